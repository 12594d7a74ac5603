//! A table with no header that we know: each row has a name, a pattern and k, in that order.

use super::super::Request;
use super::super::advice;
use super::super::cells::{Line, number, rows};
use super::super::cost::{self, Evidence};
use super::super::headings::{Headings, MOST_TITLES};
use super::super::layout::{Layout, no_pattern};
use super::super::likeness::{Likeness, has_only_codes, holds_bases, is_capitalised};
use super::{other_meaning, rivals, skipped};
use anyhow::{Result, bail};

pub fn layout(lines: &[Line], request: Request, doubts: &mut Vec<String>) -> Result<Layout> {
    let are_sequences = request.are_sequences;
    let first = titles(lines, are_sequences);
    let (top, body) = lines.split_at(first);
    let indent = rows(body).map(Line::indent).min().unwrap_or(0);
    let last_skipped = top.iter().rposition(|line| !line.is_comment);
    let header = last_skipped.filter(|&at| top[at].filled().len() > 1 && !top[at].is_prose);
    let mut layout = Layout {
        header,
        body: first..lines.len(),
        name: Some(indent),
        pattern: indent + 1,
        max_cost: Some(indent + 2),
        takes_lone_patterns: true,
    };
    // `p1,` is a name that lacks its pattern, where `Primers,` is a title that a spreadsheet
    // padded.
    if let Some(line) = last_skipped.map(|at| &top[at])
        && matches!(line.filled(), [word] if !word.contains(' ') && !is_capitalised(word))
        && line.cells.len() > indent + 1
        && body.first().is_some_and(|next| next.number == line.number + 1)
    {
        bail!(no_pattern(line));
    }
    if let Some(line) = rows(body).find(|line| line.width() > indent + 3) {
        bail!(
            "line {}: a row has a name, a pattern and k at most, unless a header names them: quote a pattern that holds the separator, or else {}",
            line.number,
            advice::way_out(lines)
        );
    }
    layout.check_lone_patterns(lines, are_sequences)?;

    doubts.extend(skipped(top, if header.is_some() { "a title or a header" } else { "a title" }));
    if are_sequences {
        layout.check_sequences(lines)?;
        let others = layout.others_with_bases(lines);
        doubts.extend(rivals(&layout, lines, "the patterns", layout.pattern, &others));
    }
    doubts.extend(searched_header(&layout, lines, are_sequences));
    if !are_sequences {
        doubts.extend(other_meaning::doubt(body));
    }
    let evidence = if header.is_some() { Evidence::Word } else { Evidence::Place };
    cost::settle(&mut layout, lines, evidence, request, doubts)?;
    Ok(layout)
}

/// The cell that is a row's pattern.
fn pattern(line: &Line) -> &str {
    line.filled().get(1).unwrap_or(&line.filled()[0])
}

/// How many lines at the top are titles, comments or a header in words that we don't know.
fn titles(lines: &[Line], are_sequences: bool) -> usize {
    let has_names = rows(lines).any(|line| line.filled().len() > 1);
    let has_cost = |line: &Line| line.filled().get(2).map(|cell| number(cell).is_some());
    let is_prose = |line: &Line| {
        let cell = pattern(line);
        !holds_bases(line)
            && cell.contains(char::is_lowercase)
            && !cell.contains(['[', '|', '*', '+', '?', '{', '\\', '^'])
            && Likeness::of(cell) <= Likeness::Prose
    };
    // What the patterns are below the prose at the top, if they are sequences.
    let rest = rows(lines).skip_while(|line| is_prose(line)).map(pattern);
    let likeness = Likeness::of_cells(rest.clone());
    let are_bases = likeness == Likeness::Bases
        || rest.clone().next().is_some() && rest.clone().all(has_only_codes);
    let prose = rows(lines).find(|line| !is_prose(line)).map_or(0, |line| line.number);

    let is_title = |(index, line): &(usize, &Line)| {
        let is_sequence = holds_bases(line) || has_only_codes(pattern(line)) && !is_prose(line);
        let mut below = rows(&lines[index + 1..]).peekable();
        match line.filled() {
            _ if line.is_comment => true,
            _ if are_sequences && is_sequence => false,
            [cell] if cell.contains(' ') && has_names => true,
            // Above peptides, a word in small letters may be one more of them.
            _ if are_sequences
                && is_prose(line)
                && (are_bases
                    || line.number < prose
                        && likeness == Likeness::Residues
                        && is_capitalised(pattern(line))) =>
            {
                true
            }
            _ => {
                has_cost(line) == Some(false)
                    && below.peek().is_some()
                    && below.all(|row| has_cost(row) == Some(true))
            }
        }
    };
    lines.iter().enumerate().take_while(is_title).count()
}

/// What to say if a row at the top is searched for, though it has the look of a header.
fn searched_header(layout: &Layout, lines: &[Line], are_sequences: bool) -> Option<String> {
    let mut body = layout.body(lines);
    let first = body.next()?;
    let headings = Headings::of(first);
    let has_heading = (0..first.width()).any(|at| headings.is_plain(at));
    let is_unlike = are_sequences
        && Likeness::of_cells(body.clone().map(pattern)) == Likeness::Bases
        && Likeness::of(pattern(first)) < Likeness::Bases
        && !pattern(first).contains(|c: char| c.is_ascii_punctuation())
        && !has_only_codes(pattern(first));
    let is_first = is_unlike
        || has_heading
            && layout.header.is_none()
            && !(are_sequences && Likeness::of(pattern(first)) > Likeness::Prose);
    let later = body.take(MOST_TITLES).find(|line| Headings::of(line).are_a_plain_header());
    let line = later.or(is_first.then_some(first))?;
    let columns = [line.indent(), line.width().min(line.indent() + 2) - 1];
    Some(format!(
        "line {} is searched for, though it may be a header, which --columns {} would skip",
        line.number,
        advice::spelt(Some(line), &columns)
    ))
}
