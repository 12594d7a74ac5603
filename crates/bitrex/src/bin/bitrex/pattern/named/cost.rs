//! Whether a column of numbers is k. It may as well be a length, a melting point or a well's
//! number.

use super::Request;
use super::advice;
use super::cells::{Line, number};
use super::layout::Layout;
use anyhow::{Result, bail};

/// What speaks for the column that a layout has for k.
#[derive(Clone, Copy, PartialEq)]
pub enum Evidence {
    /// The column is the third of a table with no header, which is the place of k.
    Place,
    /// The column is the third under a header, and its heading is not one that we know.
    PlaceUnderHeading,
    /// The column's heading has a word that may mean k, as in `Distance`.
    Word,
}

/// Drops the layout's column of k if its numbers are not below the patterns' lengths: with such a
/// k, a pattern would match everywhere.
pub fn settle(
    layout: &mut Layout,
    lines: &[Line],
    evidence: Evidence,
    request: Request,
    doubts: &mut Vec<String>,
) -> Result<()> {
    let Some(at) = layout.max_cost else { return Ok(()) };
    // A percentage may as well be a primer's share of G and C.
    if layout.body(lines).any(|line| line.cell(at).is_some_and(|cell| cell.ends_with('%'))) {
        doubts.push(format!("{} is taken for the error rate", layout.column(lines, at)));
        return Ok(());
    }
    let (mut count, mut lengths, mut large) = (0, 0, Vec::new());
    for line in layout.body(lines) {
        let Some(cell) = line.cell(at) else { continue };
        // Reading the row will refuse what is no number.
        let Some((k, pattern)) = number(cell).zip(layout.searched_in(line, request)) else {
            return Ok(());
        };
        count += 1;
        let is_word = pattern.chars().all(char::is_alphanumeric);
        let length = if is_word {
            Some(pattern.chars().count() as u64)
        } else {
            (request.length_of)(pattern)
        };
        if let Some(length) =
            length.map(|length| length as f64).filter(|&length| k > 0.0 && k >= length)
        {
            lengths += usize::from(k == length);
            large.push((line.number, cell));
        }
    }
    let column = layout.column(lines, at);
    // With edits that cost 3, a k of 3 suits `104`. Under `-w`, a k of 2 for all names may meet
    // `Li`.
    let may_be_k = request.has_weights && (lengths < count || evidence == Evidence::Place)
        || request.are_whole && large.len() < count;
    match large.first() {
        _ if count == 0 => layout.max_cost = None,
        None if evidence == Evidence::Place => {}
        Some(_) if may_be_k => doubts
            .push(format!("{column} is taken for k, though it is not below the pattern's length")),
        None => doubts.push(format!("{column} is taken for k")),
        Some((line, k)) if large.len() < count => {
            let header = layout.header.map(|index| &lines[index]);
            let columns = [layout.name.unwrap_or(layout.pattern), layout.pattern, at];
            bail!(
                "line {line}: the maximum cost k is {k}, which is not below the pattern's length: \
                 give --columns {} if {column} is k, or --columns {} if it is not",
                advice::spelt(header, &columns),
                advice::spelt(header, &columns[..2])
            )
        }
        Some(_) => {
            layout.max_cost = None;
            if evidence != Evidence::PlaceUnderHeading {
                doubts.push(format!(
                    "{column} is not taken for k, as it is not below the pattern's length"
                ));
            }
        }
    }
    Ok(())
}
