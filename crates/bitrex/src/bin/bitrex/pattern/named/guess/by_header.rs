//! A table whose header names its columns in words that we know.

use super::super::Request;
use super::super::cells::{Line, number, rows};
use super::super::cost::{self, Evidence};
use super::super::headings::{Headings, MOST_TITLES, is_regex};
use super::super::layout::Layout;
use super::super::likeness::{Likeness, holds_bases};
use super::{rivals, skipped};
use anyhow::Result;
use std::cmp::Reverse;

/// The index of the header.
pub fn find(lines: &[Line], are_sequences: bool) -> Option<usize> {
    let widest = lines.iter().map(|line| line.filled().len()).max()?;
    let (mut titles, mut found) = (0, None);
    for (index, line) in lines.iter().enumerate() {
        let (below, width) = (&lines[index + 1..], line.filled().len());
        // A comment is a header only if it is the last one above the rows, and as wide as they are.
        if line.is_comment && (width != widest || below.first().is_none_or(|next| next.is_comment))
        {
            continue;
        }
        let headings = Headings::of(line);
        if (width > 1 || widest == 1) && is_header(line, &headings, below, are_sequences) {
            if headings.are_a_plain_header() {
                return Some(index);
            }
            found = found.or(Some(index));
        }
        // Nothing that could be a pattern with its name is skipped as a title.
        let may_be_title = match width {
            _ if line.is_comment => continue,
            _ if are_sequences && holds_bases(line) => false,
            1 => widest > 1 || line.filled()[0].contains(' '),
            _ => are_sequences || line.is_prose && below.first().is_some_and(|next| !next.is_prose),
        };
        titles += 1;
        if !may_be_title || titles == MOST_TITLES {
            break;
        }
    }
    found
}

fn is_header(line: &Line, headings: &Headings, below: &[Line], are_sequences: bool) -> bool {
    if !are_sequences {
        let is_data = headings.pattern().is_some_and(|at| is_regex(&line.cells[at]));
        return headings.are_a_header() && !is_data || names_and_k(line, headings, below).is_some();
    } else if holds_bases(line) {
        return headings.are_a_plain_header();
    } else if headings.are_a_header() {
        return true;
    } else if let [lone] = line.filled() {
        return !lone.contains(' ')
            && (headings.pattern().is_some() || headings.is_plain(line.indent()));
    }
    // With no word for the names, the cells below must bear the heading out. In `Barcode,Oligo`,
    // the second column keeps its place as that of the patterns.
    let second = line.indent() + 1;
    let has_bases_in_place =
        line.filled().len() <= 3 && Likeness::of_column(below, second) == Likeness::Bases;
    headings.patterns(true).into_iter().any(|at| {
        let least = if headings.says_pattern(at) { Likeness::Residues } else { Likeness::Bases };
        let first = rows(below).next().and_then(|row| row.cell(at));
        Likeness::of_column(below, at) >= least
            && first.is_none_or(|cell| Likeness::of(cell) > Likeness::Prose)
            && (at == second || !has_bases_in_place)
            && (headings.is_plain(at) || !line.is_comment)
    })
}

/// The column of names in a table such as `name,k`, which has no other place for its patterns.
fn names_and_k(line: &Line, headings: &Headings, below: &[Line]) -> Option<usize> {
    let name =
        headings.sure_name().filter(|&at| line.filled().len() == 2 && headings.is_plain(at))?;
    let k = *headings.costs(None, name).first().filter(|&&at| headings.is_plain(at))?;
    rows(below).filter_map(|row| row.cell(k)).all(|cell| number(cell).is_some()).then_some(name)
}

pub fn layout(
    lines: &[Line],
    index: usize,
    request: Request,
    doubts: &mut Vec<String>,
) -> Result<Layout> {
    let (header, body) = (&lines[index], &lines[index + 1..]);
    let headings = Headings::of(header);
    let patterns = patterns(&headings, body, request.are_sequences);
    let pattern = patterns.first().copied().or(headings.sure_name()).unwrap_or(header.indent());
    let names = headings.names(pattern);
    let costs = headings.costs(names.first().copied(), pattern);
    let is_numbers = |at| rows(body).filter_map(|row| row.cell(at)).all(|it| number(it).is_some());
    let is_spare = |&at: &usize| header.cell(at).is_some() && at != pattern && !costs.contains(&at);
    // The columns that may be names though their headings don't say so. Numbers may only be in the
    // first.
    let mut spare = Vec::from_iter((0..header.width()).filter(is_spare));
    spare.retain(|&at| at == header.indent() || !is_numbers(at));
    let numbers = Vec::from_iter(spare.extract_if(.., |at| is_numbers(*at)));
    spare.extend(numbers);
    // Under `Gene,Primer` the first column has the names. Under `Gene,Sequence,k` a pattern is its
    // own name, as the format has always had it.
    let is_whole = headings.are_a_header();
    let name = names.first().or(spare.first().filter(|_| !is_whole)).copied();
    let mut layout = Layout {
        header: Some(index),
        body: index + 1..lines.len(),
        name,
        pattern,
        max_cost: costs.first().copied(),
        takes_lone_patterns: false,
    };

    doubts.extend(skipped(&lines[..index], "a title"));
    let mut others = patterns.clone();
    if request.are_sequences {
        layout.check_sequences(lines)?;
        others.retain(|&at| {
            Some(at) != name
                && Likeness::of_column(body, at) >= Likeness::Residues
                && !is_template(body, at)
        });
        let with_bases = layout.others_with_bases(lines).into_iter();
        others.extend(with_bases.filter(|&at| !patterns.contains(&at) || Some(at) == name));
    } else if !header.is_comment
        && !name.into_iter().chain([pattern]).all(|at| headings.is_plain(at))
    {
        doubts.push(format!("line {} is taken for a header", header.number));
    }
    doubts.extend(rivals(&layout, lines, "the patterns", pattern, &others));
    doubts.extend(rivals(
        &layout,
        lines,
        "the names",
        name.unwrap_or(pattern),
        if names.is_empty() && name != Some(header.indent()) { &spare } else { &names },
    ));

    let third = pattern + 1;
    if let Some(&k) = costs.first() {
        if !headings.says_k(k) {
            cost::settle(&mut layout, lines, Evidence::Word, request, doubts)?;
        }
        doubts.extend(layout.max_cost.and_then(|k| rivals(&layout, lines, "k", k, &costs)));
    } else if !is_whole
        && name == Some(header.indent())
        && pattern == header.indent() + 1
        && header.width() <= third + 1
        && is_numbers(third)
    {
        layout.max_cost = Some(third);
        cost::settle(&mut layout, lines, Evidence::PlaceUnderHeading, request, doubts)?;
    }
    Ok(layout)
}

/// The columns whose headings may mean patterns, the likeliest first.
fn patterns(headings: &Headings, body: &[Line], are_sequences: bool) -> Vec<usize> {
    let sure = headings.patterns(false);
    if !are_sequences {
        return if sure.is_empty() { headings.patterns(true) } else { sure };
    }
    let mut found = headings.patterns(true);
    // Of the columns that hold sequences, the words decide.
    found.sort_by_cached_key(|&at| {
        Reverse(match Likeness::of_column(body, at) {
            _ if is_template(body, at) => Likeness::Short,
            // Under `Primer,Sequence`, names such as `GAPDH` don't outdo peptides in small letters.
            likeness if likeness < Likeness::Bases && !sure.contains(&at) => {
                likeness.min(Likeness::Prose)
            }
            Likeness::Short if headings.says_pattern(at) => Likeness::Residues,
            likeness => likeness.min(Likeness::Residues),
        })
    });
    found
}

/// Whether a column is the `pattern` of a 10x feature table, where `(BC)` stands for the barcode.
fn is_template(body: &[Line], at: usize) -> bool {
    rows(body).all(|row| row.cell(at).is_some_and(|cell| cell.contains("(BC)")))
}
