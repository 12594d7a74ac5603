//! The assertions that each word of a long list may be written with.

use bitrex::Syntax;

/// A pattern without an anchor or a word boundary at either end: `ACGT` for `^ACGT\b`. It only
/// serves to tell whether the rest is a plain word, since `a\$` loses its last sign too.
pub fn without_assertions(pattern: &str, syntax: Syntax) -> &str {
    if !matches!(syntax, Syntax::Regex | Syntax::Iupac) {
        return pattern;
    }
    let start = match pattern.as_bytes() {
        [b'^', ..] => 1,
        [b'\\', b'b' | b'A' | b'<', ..] => 2,
        _ => 0,
    };
    let end = match pattern.as_bytes()[start..] {
        [.., b'$'] => 1,
        [.., b'\\', b'b' | b'z' | b'>'] => 2,
        _ => 0,
    };
    &pattern[start..pattern.len() - end]
}
