//! What was typed for the letters of a folded pattern, where that is not one symbol for one.
//!
//! An engine spells each position of a pattern as one symbol. Folding makes two positions of a
//! typed `ß`, and one of a typed `и́`, which is a letter and a mark. Such a position is spelt as a
//! *placeholder*, a code point that Unicode has not assigned, and the library puts the typed string
//! in its place afterwards: `ß` for the first `s`, and nothing for the second.

use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock};

const PLACEHOLDERS: Range<u32> = 0x9_0000..0xE_0000;

/// The string of each placeholder. Clones share it, since the patterns of a set may be parsed more
/// than once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spellings(Arc<RwLock<Table>>);

#[derive(Debug, Default)]
struct Table {
    strings: Vec<Box<str>>,
    placeholders: FxHashMap<Box<str>, char>,
}

impl Spellings {
    /// The symbol that is to spell a position for which `typed` was typed. `None` once the
    /// placeholders have run out.
    pub fn symbol_for(&self, typed: &str) -> Option<char> {
        if let Ok(only) = typed.parse() {
            return Some(only);
        }
        let mut table = self.0.write().unwrap_or_else(PoisonError::into_inner);
        if let Some(&known) = table.placeholders.get(typed) {
            return Some(known);
        }
        let placeholder = char::from_u32(PLACEHOLDERS.clone().nth(table.strings.len())?)?;
        table.strings.push(typed.into());
        table.placeholders.insert(typed.into(), placeholder);
        Some(placeholder)
    }

    /// Appends a part of an engine's word, with the typed string for each placeholder. `matched` is
    /// the text that the word is for: a code point that stands there too has come into the word
    /// through a class such as `.`, and stays.
    pub fn append(&self, word: &[u8], matched: &[u8], out: &mut Vec<u8>) {
        for chunk in word.utf8_chunks() {
            for (at, symbol) in chunk.valid().char_indices() {
                let own = &chunk.valid().as_bytes()[at..][..symbol.len_utf8()];
                let index = u32::from(symbol).checked_sub(PLACEHOLDERS.start);
                match index.filter(|_| memchr::memmem::find(matched, own).is_none()) {
                    Some(index) => {
                        let table = self.0.read().unwrap_or_else(PoisonError::into_inner);
                        out.extend(
                            table.strings.get(index as usize).map_or(own, |it| it.as_bytes()),
                        )
                    }
                    None => out.extend_from_slice(own),
                }
            }
            out.extend_from_slice(chunk.invalid());
        }
    }
}
