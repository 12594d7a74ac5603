//! The `symspell_rs` crate as a command, to time whole processes beside:
//! `symspell UNIT WANTED K LIST TEXT`.
//!
//! It looks up each of the text's `words` or `lines`, and prints `all` the entries within k or the
//! `closest`.

use anyhow::{Result, bail};
use std::io::{BufWriter, Write};
use symspell_rs::{SymSpell, Verbosity};

/// The crate's advice for the length of the prefix that it indexes.
const PREFIX: usize = 7;

fn main() -> Result<()> {
    let [_, unit, wanted, k, list, text] = &Vec::from_iter(std::env::args())[..] else {
        bail!("usage: symspell words|lines all|closest K LIST TEXT");
    };
    let (k, is_by_words) = (k.parse()?, unit == "words");
    let mut dictionary = SymSpell::new(k, None, PREFIX, 1);
    for entry in std::fs::read_to_string(list)?.lines() {
        dictionary.create_dictionary_entry(entry, 1);
    }
    let (text, mut out) =
        (std::fs::read_to_string(text)?, BufWriter::new(std::io::stdout().lock()));
    let separates = |symbol: char| symbol == '\n' || is_by_words && !symbol.is_alphanumeric();
    for field in text.split(separates).filter(|field| !field.is_empty()) {
        let verbosity = if wanted == "all" { Verbosity::All } else { Verbosity::Closest };
        for found in dictionary.lookup(field, verbosity, k, &None, None, false) {
            for piece in [&found.term, ":", field, "\n"] {
                out.write_all(piece.as_bytes())?;
            }
        }
    }
    Ok(out.flush()?)
}
