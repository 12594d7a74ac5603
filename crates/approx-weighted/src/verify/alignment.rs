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
    pub(crate) overhang: (usize, usize),
}

impl Alignment {
    /// The columns, from left to right.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// The word of the pattern, with any symbols that hang over. It is valid UTF-8 unless the engine is in byte mode.
    pub fn word(&self) -> &[u8] {
        &self.word
    }

    /// The sum of the columns' costs and the overhang's. `None`, with no columns and no word, if the span is not a
    /// match of this engine in this text.
    pub fn cost(&self) -> Option<u32> {
        self.cost
    }

    /// How many symbols of the word [hang over](crate::Builder::overhang) the edges of the text: before the span,
    /// and after it. They have no columns.
    pub fn overhang(&self) -> (usize, usize) {
        self.overhang
    }

    /// With these symbols hanging over.
    pub(super) fn between(mut self, [before, after]: [Vec<char>; 2], encoding: Encoding) -> Self {
        let (mut word, symbol) = (Vec::new(), |&member: &char| Symbol(member.into()));
        before.iter().for_each(|member| encoding.push(symbol(member), &mut word));
        for edit in &mut self.edits {
            edit.word = word.len() + edit.word.start..word.len() + edit.word.end;
        }
        word.append(&mut self.word);
        after.iter().for_each(|member| encoding.push(symbol(member), &mut word));
        Self { word, overhang: (before.len(), after.len()), ..self }
    }
}

/// Writes out an alignment, column by column.
pub(crate) struct Speller<'a> {
    encoding: Encoding,
    text: &'a [u8],
    /// Where the next column starts, in the text and in the word.
    pub at: usize,
    word_at: usize,
    /// The text is copied into the word only where an edit ends a run of it. It has been up to here.
    copied: usize,
    /// The first symbol of a swap, until the second has come.
    swapped: Option<Range<usize>>,
    word: Vec<u8>,
    edits: Vec<Edit>,
}

impl<'a> Speller<'a> {
    #[inline(always)]
    pub fn new(encoding: Encoding, text: &'a [u8], start: usize, columns: usize) -> Self {
        let (word, edits) = (Vec::with_capacity(columns), Vec::with_capacity(columns));
        Self { encoding, text, at: start, word_at: 0, copied: start, swapped: None, word, edits }
    }

    /// A symbol of so many bytes, which the word has too.
    #[inline(always)]
    pub fn same(&mut self, len: usize) {
        self.push(EditKind::Same, 0, len, self.word_at + len);
    }

    /// Any other column. `member` is the word's symbol, if that is a wrong or a missing one. Both columns of a swap
    /// come with its cost.
    #[inline(always)]
    pub fn edit(&mut self, kind: EditKind, mut cost: u32, len: usize, member: Option<char>) {
        let Self { encoding, text, at, .. } = *self;
        self.word.extend_from_slice(&text[self.copied..at]);
        if let Some(first) = self.swapped.take() {
            self.word.extend_from_slice(&text[first]);
            cost = 0;
        } else if kind == EditKind::Swapped {
            let second = encoding.first(&text[at + len..]).map_or(0, |symbol| symbol.1);
            self.word.extend_from_slice(&text[at + len..][..second]);
            self.swapped = Some(at..at + len);
        }
        member.into_iter().for_each(|member| encoding.push(Symbol(member.into()), &mut self.word));
        self.copied = at + len;
        self.push(kind, cost, len, self.word.len());
    }

    #[inline(always)]
    fn push(&mut self, kind: EditKind, cost: u32, len: usize, word_end: usize) {
        let (text, word) = (self.at..self.at + len, self.word_at..word_end);
        (self.at, self.word_at) = (text.end, word.end);
        self.edits.push(Edit { kind, text, word, cost });
    }

    #[inline(always)]
    pub fn finish(mut self, cost: u32) -> Alignment {
        self.word.extend_from_slice(&self.text[self.copied..self.at]);
        Alignment { edits: self.edits, word: self.word, cost: Some(cost), overhang: (0, 0) }
    }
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
        let letter = |edit: &Edit| match edit.kind {
            EditKind::Same => b'=',
            EditKind::Wrong | EditKind::Swapped => b'X',
            EditKind::Extra => b'I',
            EditKind::Missing => b'D',
        };
        for run in self.edits.chunk_by(|a, b| letter(a) == letter(b)) {
            let (mut count, digits) = (run.len(), run.len().ilog10() as usize + 1);
            if len + digits >= buffer.len() {
                flush(&buffer[..std::mem::take(&mut len)])?;
            }
            for digit in buffer[len..len + digits].iter_mut().rev() {
                (*digit, count) = (b'0' + (count % 10) as u8, count / 10);
            }
            buffer[len + digits] = letter(&run[0]);
            len += digits + 1;
        }
        flush(&buffer[..len])
    }
}
