//! The notations of order forms and of other tools for sequences, which a pattern takes in another
//! sense.

use super::edges::without_assertions;
use super::named::{is_bases, is_code};
use bitrex::Syntax;

/// What keeps a pattern from matching as its writer meant, and how to mend it.
pub fn doubt(pattern: &str, syntax: Syntax) -> Option<String> {
    if is_letters(without_assertions(pattern, syntax)) {
        return None;
    }
    let is_cut = |three: &[u8]| three[1] == b'^' && is_code(three[0]) && is_code(three[2]);
    let takes_spaces = matches!(syntax, Syntax::Regex | Syntax::Literal);
    let found = [
        (
            pattern.as_bytes().windows(3).any(is_cut),
            "^ is the start of the sequence and no cut mark: leave it out",
        ),
        (
            has_end_label(pattern),
            "5' and 3' are no part of the sequence: leave them out, with their hyphens",
        ),
        (
            has_modification(pattern, syntax),
            "a modification such as /5Phos/ or [FAM] is no part of the sequence: leave it out",
        ),
        (
            has_bonds(pattern),
            "* is no phosphorothioate bond: leave it out, or for a repetition write {0,}",
        ),
        (has_well_suffix(pattern), "a suffix such as -1 is no part of the barcode: leave it out"),
        (
            is_linked(pattern),
            "... does not link two adapters as in cutadapt: write .* for any bases between them, or .{3} for three",
        ),
        (
            takes_spaces && has_blocks(pattern),
            "no sequence holds white space: take it out, or give --syntax iupac, which skips it",
        ),
    ];
    let doubts = Vec::from_iter(found.iter().filter(|kind| kind.0).map(|kind| kind.1));
    if !doubts.is_empty() {
        return Some(doubts.join("; "));
    }
    // Any other mark in a pattern without operators, as in `name=ACGT` or `Total: 12`. The other
    // notations refuse it.
    let is_plain = syntax == Syntax::Literal
        || syntax == Syntax::Regex && !pattern.contains(['[', '(', '{', '\\', '|']);
    let is_stray = |c: &char| !c.is_ascii_alphabetic() && !"-.*+?^$".contains(*c);
    let stray = pattern.chars().find(is_stray).filter(|_| is_plain)?;
    Some(format!("{stray} is no base or residue: leave it out"))
}

fn is_letters(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphabetic())
}

/// `5'-ACGT-3'`, with any prime or none.
fn has_end_label(pattern: &str) -> bool {
    const PRIMES: [char; 5] = ['\'', '′', '’', '´', '`'];
    let is_label = |(at, _): (usize, &str)| pattern[..at].ends_with(['5', '3']);
    pattern.match_indices(PRIMES).any(is_label) || pattern.starts_with("5-")
}

/// `/5Phos/` anywhere, or `[FAM]` beside bases. As a class, `[FAM]` would be one of three residues.
fn has_modification(pattern: &str, syntax: Syntax) -> bool {
    let between = |open, close| {
        let (before, rest) = pattern.split_once(open)?;
        let (inside, after) = rest.split_once(close)?;
        let is_name =
            inside.len() > 2 && inside.chars().all(|c| c.is_alphanumeric() || "-_+ ".contains(c));
        is_name.then_some((before, inside, after))
    };
    let is_label = |(before, inside, after): (&str, &str, &str)| {
        let bases = [before, after.split('[').next().unwrap_or_default()].concat();
        let is_class = inside.bytes().all(is_code) || inside.len() == 3 && inside.contains('-');
        !is_class && bases.len() >= 10 && is_letters(&bases) && is_bases(&bases)
    };
    between('/', '/').is_some()
        || syntax != Syntax::Prosite && between('[', ']').is_some_and(is_label)
}

/// `T*A*AGG`, or one `*` inside a whole oligo. `GA*T` is too short to be one.
fn has_bonds(pattern: &str) -> bool {
    let bonds = pattern
        .as_bytes()
        .windows(3)
        .filter(|three| three[1] == b'*' && is_code(three[0]) && is_code(three[2]));
    let (bonds, letters) = (bonds.count(), pattern.bytes().filter(u8::is_ascii_alphabetic).count());
    let has_operators = pattern.contains(['[', '(', '{', '\\', '|', '.', '+', '?']);
    !has_operators && (bonds > 1 || bonds == 1 && letters >= 8)
}

/// `AAACCTGAGAAACCAT-1`, as 10x writes a cell's barcode.
fn has_well_suffix(pattern: &str) -> bool {
    pattern.rsplit_once('-').is_some_and(|(bases, well)| {
        well.parse::<u32>().is_ok() && is_letters(bases) && is_bases(bases)
    })
}

/// `ADAPTER...ADAPTER`. A site such as `CAC...GTG` is too short to be that.
fn is_linked(pattern: &str) -> bool {
    let bare = pattern.trim_start_matches('^').trim_end_matches('$');
    bare.split_once("...").is_some_and(|(first, second)| {
        is_letters(first)
            && is_letters(second)
            && [first, second].iter().any(|it| it.len() > 3 && is_bases(it))
    })
}

/// White space outside brackets, unless a flag such as `(?x)` may be there to skip it.
fn has_blocks(pattern: &str) -> bool {
    let mut depth = 0usize;
    let is_bare_space = |c: char| {
        depth = match c {
            '{' | '[' => depth + 1,
            '}' | ']' => depth.saturating_sub(1),
            _ => depth,
        };
        depth == 0 && c.is_whitespace()
    };
    let sets_x =
        |flags: &str| flags.chars().take_while(char::is_ascii_alphabetic).any(|flag| flag == 'x');
    pattern.contains(is_bare_space) && !pattern.split("(?").skip(1).any(sets_x)
}
