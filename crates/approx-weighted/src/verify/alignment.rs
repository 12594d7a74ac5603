//! How a match lines up with a word of the pattern.

use crate::costs::{EditKind, StringPair};
use automaton_core::Class;
use automaton_core::kernel::{Encoding, Pace, Symbol};
use std::fmt;
use std::iter::repeat_n;
use std::ops::Range;
use std::sync::OnceLock;

/// So many columns are written out at once, as one step between two checkpoints.
const LONGEST_RUN: usize = 256;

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
    /// What it costs. The first column of a gap also has the cost of
    /// [opening](crate::Costs::with_gap_open) it.
    pub cost: u32,
    /// If the column belongs to a [pair of strings](crate::Costs::with_pair), its place among the
    /// pair's columns, from 0. A pair's columns are wrong for the length of its shorter string, and
    /// then extra or missing. Its first column has the whole cost.
    pub place_in_pair: Option<u8>,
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
#[derive(Clone, Debug, Default)]
pub struct Alignment {
    columns: Vec<PackedEdit>,
    /// Where the first column starts, in the haystack and in the word.
    origin: (usize, usize),
    /// The columns in full, once they are asked for.
    edits: OnceLock<Vec<Edit>>,
    pub(crate) word: Vec<u8>,
    cost: Option<u32>,
    overhang: (usize, usize),
}

/// An [`Edit`] in 8 bytes rather than 40: its kind, the lengths of its symbols in the text and the
/// word, its cost, and its place in a pair of strings, counted from 1.
#[derive(Clone, Copy, Debug)]
struct PackedEdit(EditKind, u8, u8, u32, u8);

impl Eq for Alignment {}
impl PartialEq for Alignment {
    fn eq(&self, other: &Self) -> bool {
        (&self.word, self.cost, self.overhang) == (&other.word, other.cost, other.overhang)
            && self.columns().eq(other.columns())
    }
}

impl Alignment {
    /// The columns, from left to right. The first call stores them at 40 bytes each, which
    /// [`columns`](Self::columns) spares a long match.
    pub fn edits(&self) -> &[Edit] {
        self.edits.get_or_init(|| self.columns().collect())
    }

    /// The columns, from left to right, each made as it is needed.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = Edit> + '_ {
        let (mut at, mut pace) = (self.origin, Pace::default());
        self.columns.iter().map(move |&PackedEdit(kind, text_len, word_len, cost, place)| {
            pace.step();
            let (text, word) = at;
            at = (text + usize::from(text_len), word + usize::from(word_len));
            let place_in_pair = place.checked_sub(1);
            Edit { kind, text: text..at.0, word: word..at.1, cost, place_in_pair }
        })
    }

    /// The word of the pattern, with any symbols that hang over. It is valid UTF-8 unless the
    /// engine is in byte mode. Where case or accents are ignored, a letter of the pattern is spelt
    /// as it was typed.
    pub fn word(&self) -> &[u8] {
        &self.word
    }

    /// The sum of the columns' costs and the overhang's. `None`, with no columns and no word, if
    /// the span is not a match of this engine in this text.
    pub fn cost(&self) -> Option<u32> {
        self.cost
    }

    /// How many symbols of the word [hang over](crate::Builder::overhang) the edges of the text:
    /// before the span, and after it. They have no columns.
    pub fn overhang(&self) -> (usize, usize) {
        self.overhang
    }

    /// The same alignment, with these symbols of the word hanging over before it and after it.
    pub(super) fn between(mut self, [before, after]: [Vec<char>; 2], encoding: Encoding) -> Self {
        let (mut word, symbol) = (Vec::new(), |&member: &char| Symbol(member.into()));
        before.iter().for_each(|member| encoding.push(symbol(member), &mut word));
        self.origin.1 = word.len();
        word.append(&mut self.word);
        after.iter().for_each(|member| encoding.push(symbol(member), &mut word));
        Self { word, overhang: (before.len(), after.len()), ..self }
    }
}

/// Writes out an alignment, column by column.
pub(crate) struct Speller<'a> {
    encoding: Encoding,
    /// The text from the next column on.
    rest: &'a [u8],
    alignment: Alignment,
    pace: Pace,
}

impl<'a> Speller<'a> {
    #[inline(always)]
    pub fn new(encoding: Encoding, text: &'a [u8], start: usize, columns: usize) -> Self {
        let (word, columns) = (Vec::with_capacity(columns), Vec::with_capacity(columns));
        let alignment = Alignment { columns, origin: (start, 0), word, ..Alignment::default() };
        Self { encoding, rest: &text[start..], alignment, pace: Pace::default() }
    }

    /// How a position with this set spells the symbol that `text` starts with, and that symbol's
    /// length.
    #[inline(always)]
    fn matched(&self, text: &[u8], set: &Class) -> (Option<char>, usize) {
        let (symbol, len) = self.encoding.first(text).unwrap_or((Symbol::INVALID, 0));
        (char::from_u32(symbol.0).map(|member| set.spell_matched(member)), len)
    }

    /// Adds a column for each of `sets`, which hold the next symbols of the text. It may stop
    /// early, and returns the number of columns that it has added: at least one, if there is a set.
    #[inline(always)]
    pub fn same<'s>(&mut self, sets: impl Iterator<Item = &'s Class>) -> usize {
        // Most symbols are ASCII and are spelt in the word as in the text, so a run of such
        // symbols is copied at once.
        let mut run = 0;
        for (set, &byte) in sets.zip(&self.rest[..self.rest.len().min(LONGEST_RUN)]) {
            // Respellings ascend, so those of ASCII symbols come first.
            let mut respelt = set.respellings().iter().map(|each| u32::from(each.member));
            if byte.is_ascii() && respelt.find(|&it| it >= byte.into()) != Some(byte.into()) {
                run += 1;
            } else if run == 0 {
                self.edit(EditKind::Same, 0, self.matched(self.rest, set).0);
                return 1;
            } else {
                break;
            }
        }
        let (copied, rest) = self.rest.split_at(run);
        self.alignment.word.extend_from_slice(copied);
        self.alignment.columns.extend(repeat_n(PackedEdit(EditKind::Same, 1, 1, 0, 0), run));
        self.rest = rest;
        self.pace.step();
        run
    }

    /// Adds the two columns of a swap: the next two symbols of the text are members of the word's
    /// two sets, in the other order.
    pub fn swap(&mut self, cost: u32, [first, second]: [&Class; 2]) {
        let (later, len) = self.matched(self.rest, second);
        self.edit(EditKind::Swapped, cost, self.matched(&self.rest[len..], first).0);
        self.edit(EditKind::Swapped, 0, later);
    }

    /// Adds the columns of a pair of strings. The next symbols of the text are the pair's text, and
    /// the pair's word stands at positions with these sets.
    pub fn pair<'s>(&mut self, pair: &StringPair, sets: impl Iterator<Item = &'s Class>) {
        let mut word = pair.word.iter().zip(sets).map(|(&symbol, set)| set.spell_edited(symbol));
        for place in 0..pair.text.len().max(pair.word.len()) {
            let symbol = word.next();
            let kind = match symbol {
                None => EditKind::Extra,
                Some(_) if place < pair.text.len() => EditKind::Wrong,
                Some(_) => EditKind::Missing,
            };
            self.edit(kind, if place == 0 { pair.cost } else { 0 }, symbol);
            self.alignment.columns.last_mut().into_iter().for_each(|it| it.4 = place as u8 + 1);
        }
    }

    /// Adds one column. `symbol` is the word's symbol, or `None` if the text's symbol is extra.
    #[inline(always)]
    pub fn edit(&mut self, kind: EditKind, cost: u32, symbol: Option<char>) {
        let (Alignment { columns, word, .. }, encoding) = (&mut self.alignment, self.encoding);
        let read = encoding.first(self.rest).filter(|_| kind != EditKind::Missing);
        let (text_len, before) = (read.map_or(0, |read| read.1), word.len());
        symbol.into_iter().for_each(|symbol| encoding.push(Symbol(symbol.into()), word));
        columns.push(PackedEdit(kind, text_len as u8, (word.len() - before) as u8, cost, 0));
        self.rest = &self.rest[text_len..];
        self.pace.step();
    }

    #[inline(always)]
    pub fn finish(self, cost: u32) -> Alignment {
        Alignment { cost: Some(cost), ..self.alignment }
    }
}

impl fmt::Display for Alignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.columns.is_empty() {
            return f.write_str("*");
        }
        // Written a buffer at a time: a call of the formatter for each run would take longer than
        // finding the alignment does.
        let (mut buffer, mut len) = ([0; 128], 0);
        let mut flush = |bytes: &[u8]| f.write_str(str::from_utf8(bytes).or(Err(fmt::Error))?);
        let operation = |edit: &PackedEdit| match edit.0 {
            EditKind::Same => b'=',
            EditKind::Wrong | EditKind::Swapped => b'X',
            EditKind::Extra => b'I',
            EditKind::Missing => b'D',
        };
        for run in self.columns.chunk_by(|a, b| operation(a) == operation(b)) {
            let (mut count, digits) = (run.len(), run.len().ilog10() as usize + 1);
            if len + digits >= buffer.len() {
                flush(&buffer[..std::mem::take(&mut len)])?;
            }
            for digit in buffer[len..len + digits].iter_mut().rev() {
                (*digit, count) = (b'0' + (count % 10) as u8, count / 10);
            }
            buffer[len + digits] = operation(&run[0]);
            len += digits + 1;
        }
        flush(&buffer[..len])
    }
}
