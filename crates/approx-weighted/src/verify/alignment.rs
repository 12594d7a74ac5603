//! How a match lines up with a word of the pattern.

use crate::costs::EditKind;
use automaton_core::kernel::{Encoding, Symbol};
use std::fmt;
use std::ops::Range;

/// One column of an [`Alignment`]: a symbol of the text, of the word, or of both.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// What it does.
    pub kind: EditKind,
    /// The symbol's bytes in the haystack. Empty if it is missing.
    pub text: Range<usize>,
    /// The symbol's bytes in [`Alignment::word`]. Empty if it is extra.
    pub word: Range<usize>,
    /// What it costs.
    pub cost: u32,
}

/// A cheapest way to turn a span of text into a word of the pattern.
///
/// It prints as a CIGAR string that counts symbols, with the word as the reference. One with no
/// columns prints as `*`.
///
/// ```
/// # #[cfg(feature = "parse")] {
/// let re = approx_weighted::Approx::new("colou?r", 1)?;
/// let text = "a collor chart";
/// let alignment = re.align(text, re.best(text).unwrap());
/// assert_eq!(alignment.word(), b"color");
/// assert_eq!(alignment.to_string(), "2=1I3=");
/// # }
/// # Ok::<(), approx_weighted::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Alignment {
    pub(crate) edits: Vec<Edit>,
    pub(crate) word: Vec<u8>,
    pub(crate) cost: Option<u32>,
}

impl Alignment {
    /// The columns, from left to right.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// The word of the pattern. It is valid UTF-8 unless the engine is in byte mode.
    pub fn word(&self) -> &[u8] {
        &self.word
    }

    /// The sum of the columns' costs. `None`, with no columns and no word, if the span is not a
    /// match of this engine in this text.
    pub fn cost(&self) -> Option<u32> {
        self.cost
    }
}

/// The alignment of a span that starts at `start` in `text`. Each column comes with its cost, the bytes of its symbol
/// in the text, and the word's symbol if that is another.
#[inline(always)]
pub(crate) fn spell(
    encoding: Encoding,
    text: &[u8],
    start: usize,
    columns: impl ExactSizeIterator<Item = (EditKind, u32, usize, Option<char>)>,
    cost: u32,
) -> Alignment {
    let (mut word, mut edits) =
        (Vec::with_capacity(columns.len()), Vec::with_capacity(columns.len()));
    // The text is copied into the word only where an edit ends a run of it.
    let (mut at, mut copied, mut word_at) = (start, start, 0);
    for (kind, cost, len, member) in columns {
        let mut word_end = word_at + len;
        if kind != EditKind::Same {
            word.extend_from_slice(&text[copied..at]);
            member.into_iter().for_each(|member| encoding.push(Symbol(member.into()), &mut word));
            (copied, word_end) = (at + len, word.len());
        }
        edits.push(Edit { kind, text: at..at + len, word: word_at..word_end, cost });
        (at, word_at) = (at + len, word_end);
    }
    word.extend_from_slice(&text[copied..at]);
    Alignment { edits, word, cost: Some(cost) }
}

impl fmt::Display for Alignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.edits.is_empty() {
            return f.write_str("*");
        }
        // Written a buffer at a time: a call of the formatter for each run would take longer than
        // finding the alignment does.
        let (mut buffer, mut len) = ([0; 128], 0);
        let mut flush = |bytes: &[u8]| f.write_str(str::from_utf8(bytes).or(Err(fmt::Error))?);
        for run in self.edits.chunk_by(|a, b| a.kind == b.kind) {
            let (mut count, digits) = (run.len(), run.len().ilog10() as usize + 1);
            if len + digits >= buffer.len() {
                flush(&buffer[..std::mem::take(&mut len)])?;
            }
            for digit in buffer[len..len + digits].iter_mut().rev() {
                (*digit, count) = (b'0' + (count % 10) as u8, count / 10);
            }
            buffer[len + digits] = match run[0].kind {
                EditKind::Same => b'=',
                EditKind::Wrong => b'X',
                EditKind::Extra => b'I',
                EditKind::Missing => b'D',
            };
            len += digits + 1;
        }
        flush(&buffer[..len])
    }
}
