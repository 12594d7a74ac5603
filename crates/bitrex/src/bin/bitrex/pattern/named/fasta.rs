//! Patterns as the records of a FASTA file.

use super::likeness::is_bases;
use super::{Row, Rows, nonblank_lines};
use anyhow::{Result, bail, ensure};

/// `None` unless the text is FASTA: a header, with only comments or a title above it.
pub fn fasta(text: &str, are_sequences: bool) -> Result<Option<Rows>> {
    let lines = nonblank_lines(text)
        .map(|(line, number)| (line.trim_start_matches('\u{FEFF}').trim(), number));
    let mut lines =
        lines.filter(|(line, _)| !line.is_empty() && !line.starts_with(['#', ';'])).peekable();
    let is_title = |(line, _): &(&str, usize)| {
        !line.starts_with('>') && line.contains(' ') && !line.contains('\t')
    };
    let titles = Vec::from_iter(std::iter::from_fn(|| lines.next_if(is_title)));
    let (mut rows, mut sequence) = (Vec::<Row>::new(), String::new());
    while let Some((text, line)) = lines.next() {
        let Some(header) = text.strip_prefix('>') else { return Ok(None) };
        sequence.clear();
        while let Some((text, _)) = lines.next_if(|(text, _)| !text.starts_with('>')) {
            sequence.extend(text.split_whitespace());
        }
        let name = header.split_whitespace().next().unwrap_or_default().into();
        rows.push(Row { line, name, pattern: sequence.as_str().into(), max_cost: None });
    }
    let Some(first) = rows.first().map(|row| row.line) else { return Ok(None) };
    if let Some((_, line)) = titles.iter().find(|(title, _)| are_sequences && is_bases(title)) {
        bail!("line {line}: the sequence has no header: put a line such as >name above it");
    }
    for row in &mut rows {
        let Row { line, name, pattern, .. } = row;
        ensure!(!pattern.is_empty(), "line {line}: the record {name} has no sequence");
        if name.is_empty() {
            name.clone_from(pattern);
        }
    }
    let doubt = (!titles.is_empty()).then(|| {
        format!(
            "the file is taken for FASTA, and the text above line {first} is skipped as a title; \
             start a title with #, or give --columns to read a table"
        )
    });
    Ok(Some(Rows { rows, doubt }))
}
