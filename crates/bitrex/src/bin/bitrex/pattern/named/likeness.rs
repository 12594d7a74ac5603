//! How much a cell, or a column, looks like a pattern for sequences.
//!
//! Letters alone don't tell: `Strand`, `sgRNA` and `DATA` are all spelt in nucleotide codes, and
//! any word could be a peptide.

use super::cells::{Line, rows};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// No sequence is written so: `20`, `NC_000001.11`.
    None,
    /// Words, unless they are a peptide in small letters: `forward`, `sgRNA`.
    Prose,
    /// Too short to tell: `NGG`, `RGD`.
    Short,
    /// A peptide, or a pattern with operators: `MKLLEE`, `C-x(2,4)-C`.
    Residues,
    /// Bases, in whatever notation: `gtc gct`, `5'-GTGYCAGC-3'`, `GAT{1,2}ACA`.
    Bases,
}

impl Likeness {
    pub fn of(cell: &str) -> Self {
        let is_plain = |c: char| c.is_ascii_alphabetic() || c.is_whitespace() || "-.<>".contains(c);
        let is_word = |word: &str| {
            word.len() > 3 && word.bytes().skip(1).all(|byte| byte.is_ascii_lowercase())
        };
        if is_bases(cell) {
            Self::Bases
        } else if cell.contains(['[', '(', '{', '\\', '|', '*', '+', '?', '^', '$']) {
            // `Homo sapiens (human)` has brackets too.
            if cell.split_whitespace().any(is_word) { Self::Prose } else { Self::Residues }
        } else if !cell.chars().all(is_plain) {
            Self::None
        } else if is_nucleic_acid(cell) || is_capitalised(cell) {
            Self::Prose
        } else if has_only_codes(cell) {
            if cell.len() < 5 { Self::Short } else { Self::Residues }
        } else if cell.contains(|c: char| c.is_lowercase() && c != 'x') {
            Self::Prose
        } else if cell.len() < 5 {
            Self::Short
        } else {
            Self::Residues
        }
    }

    /// The likeness that half of the cells reach. It is at least `Prose` if any cell may be a
    /// sequence at all.
    pub fn of_cells<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        const SAMPLE: usize = 1000;
        let mut all = Vec::from_iter(cells.take(SAMPLE).map(Self::of));
        all.sort_unstable();
        let Some(&best) = all.last() else { return Self::Prose };
        all[all.len() / 2].max(best.min(Self::Prose))
    }

    pub fn of_column(lines: &[Line], column: usize) -> Self {
        Self::of_cells(rows(lines).filter_map(|line| line.cell(column)))
    }
}

/// Whether a letter is one of IUPAC's for nucleotides.
pub fn is_code(letter: u8) -> bool {
    b"ACGTURYSWKMBDHVN".contains(&letter.to_ascii_uppercase())
}

pub fn has_only_codes(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(is_code)
}

/// Whether the first word is written as `Peptide` is.
pub fn is_capitalised(cell: &str) -> bool {
    let mut letters = cell.split_whitespace().next().unwrap_or_default().chars();
    letters.next().is_some_and(char::is_uppercase)
        && letters.as_str().len() > 1
        && letters.all(char::is_lowercase)
}

/// Whether it is a word such as `DNA` or `sgRNA`.
fn is_nucleic_acid(cell: &str) -> bool {
    let start = cell.strip_suffix("DNA").or(cell.strip_suffix("RNA"));
    start.is_some_and(|start| start.bytes().all(|byte| byte.is_ascii_lowercase()))
}

/// Whether a cell is beyond fair doubt a sequence of bases.
pub fn is_bases(cell: &str) -> bool {
    // What stands in braces, in a group's name or between slashes, as in `/5Phos/`, is no base.
    let mut closer = None;
    let bare = String::from_iter(cell.replace("?<", "{").chars().filter(|&c| {
        let was_inside = closer.is_some();
        closer = match closer {
            Some(end) => Some(end).filter(|&end| c != end && c != '>'),
            None => [('{', '}'), ('/', '/')].iter().find(|pair| pair.0 == c).map(|pair| pair.1),
        };
        !was_inside
    }));
    let letters = bare.to_ascii_uppercase().replace(|c: char| !c.is_alphabetic(), "");
    let (len, plain) = (letters.len(), letters.matches(['A', 'C', 'G', 'T', 'U', 'N']).count());
    // `Tag count` has both T and U, and `GATA1` is a gene.
    let may_be_word = letters.contains('T') && letters.contains('U');
    let may_be_name = bare.contains(|c: char| c.is_numeric() || c == '_') || is_capitalised(cell);
    match len {
        _ if may_be_word && len < 12 => false,
        8.. if 5 * plain >= 4 * len => true,
        _ if may_be_name || !has_only_codes(&letters) => false,
        5.. => 5 * plain > 3 * len,
        _ => len == 4 && plain == 4,
    }
}

/// Whether some cell of a row is a sequence of bases.
pub fn holds_bases(line: &Line) -> bool {
    line.cells.iter().any(|cell| is_bases(cell))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_names_and_sequences_are_told_apart() {
        let bases = [
            "ACGT",
            "gtc gct gag c",
            "GANTC",
            "/5Phos/ACGTAC",
            "5'-GTGYCAGCMGCC-3'",
            "ACGTIACGTA",
            "(?<tag>.{6})(TTGG){s<=1}",
        ];
        for (likeness, cells) in [
            (Likeness::None, &["20", "NC_000001.11", "GATA1", "BC01", "n/a"][..]),
            (
                Likeness::Prose,
                &["forward", "Strand", "sgRNA", "DNA", "Tag count", "Homo sapiens (human)"],
            ),
            (Likeness::Short, &["NGG", "RGD", "a", "DATA"]),
            (Likeness::Residues, &["MKLLEE", "C-x(2,4)-C", "[ST]P.[RK]"]),
            (Likeness::Bases, &bases),
        ] {
            cells.iter().for_each(|cell| assert_eq!(Likeness::of(cell), likeness, "{cell}"));
        }
    }
}
