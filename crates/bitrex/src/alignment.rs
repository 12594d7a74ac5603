//! How a match lines up with a word of the pattern.

use crate::fold::Offsets;
use crate::hit::{Match, Strand};
use crate::spellings::Spellings;
use crate::strands::Place;
use approx_weighted::EditKind;
use automaton_core::kernel::Encoding;
use smallvec::SmallVec;
use std::fmt;
use std::ops::Range;

/// A cheapest way to turn a match into a word of the pattern. It reads in the pattern's direction,
/// so for a match on the reverse strand it runs from the match's end to its start.
///
/// It prints as a CIGAR string that counts symbols, with the word as the reference: `=` same, `X`
/// wrong or swapped, `I` in the text only, `D` in the word only. One with no columns prints as `*`.
///
/// ```
/// let re = bitrex::Options::new().max_cost(1).build("colou?r")?;
/// let text = "a collor chart";
/// let alignment = re.align(text, re.find(text).unwrap());
/// assert_eq!((alignment.word(), &*alignment.to_string()), (&b"color"[..], "2=1I3="));
/// # Ok::<(), bitrex::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Alignment(Body);

#[derive(Clone, Debug)]
enum Body {
    /// The match is its own word.
    Exact { word: SmallVec<[u8; 32]>, hit: Match, encoding: Encoding },
    /// An engine's alignment, with the place in the text of the copy that was aligned.
    Edited { edits: approx_weighted::Alignment, place: Place },
    /// The alignment in a folded text, with its columns and its word as they are for the original.
    Folded { folded: Box<Alignment>, edits: Vec<Edit>, word: Vec<u8> },
}

/// One column of an [`Alignment`]: a symbol of the text, of the word, or of both.
///
/// Under [`fold`](crate::Options::fold), a column is of a folded symbol, and its bytes are those of
/// the original. A letter's marks and a run of white space are in one column. Of the columns for
/// `ﬁ`, the first has all its bytes and the second none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// What it does.
    pub kind: EditKind,
    /// The symbol's bytes in the text. Empty if it is missing.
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

impl Alignment {
    #[inline]
    pub(crate) fn exact(word: &[u8], hit: Match, encoding: Encoding) -> Self {
        Self(Body::Exact { word: SmallVec::from_slice(word), hit, encoding })
    }

    #[inline]
    pub(crate) fn edited(edits: approx_weighted::Alignment, place: Place) -> Self {
        Self(Body::Edited { edits, place })
    }

    /// This alignment of a hit in a folded text, for the `hit` of the original. `matched` is the
    /// folded hit's text.
    pub(crate) fn restored(
        self,
        hit: Match,
        offsets: &Offsets,
        spellings: &Spellings,
        matched: &[u8],
    ) -> Self {
        let (mut edits, mut word) = (Vec::from_iter(self.edits()), Vec::new());
        let (mut read, mut spelt) = (hit.start, 0);
        let last = edits.iter().rposition(|edit| !edit.text.is_empty());
        for (index, edit) in edits.iter_mut().enumerate() {
            let end = match edit.text.is_empty() {
                true => read,
                false if Some(index) == last => hit.end,
                false => offsets.start(offsets.ceil(edit.text.end)).0.clamp(read, hit.end),
            };
            edit.text = std::mem::replace(&mut read, end)..end;
            spellings.append(&self.word()[spelt..edit.word.start], matched, &mut word);
            let start = word.len();
            spellings.append(&self.word()[edit.word.clone()], matched, &mut word);
            (spelt, edit.word) = (edit.word.end, start..word.len());
        }
        spellings.append(&self.word()[spelt..], matched, &mut word);
        Self(Body::Folded { folded: self.into(), edits, word })
    }

    /// The word of the pattern, with any symbols that hang over. It is valid UTF-8 unless symbols
    /// are bytes. Where case or accents are ignored, its letters are spelt as they were typed.
    #[inline]
    pub fn word(&self) -> &[u8] {
        match &self.0 {
            Body::Exact { word, .. } => word,
            Body::Edited { edits, .. } => edits.word(),
            Body::Folded { word, .. } => word,
        }
    }

    /// The columns, in the order of the word.
    pub fn edits(&self) -> impl Iterator<Item = Edit> {
        let (mut same, mut edited, mut restored) = (None, None, &[][..]);
        match &self.0 {
            Body::Folded { edits, .. } => restored = edits,
            Body::Exact { word, hit, encoding } => same = Some(same_columns(word, *hit, *encoding)),
            Body::Edited { edits, place } => {
                edited = Some(edits.columns().map(|edit| Edit {
                    kind: edit.kind,
                    text: place.in_text(edit.text),
                    word: edit.word,
                    cost: edit.cost,
                    place_in_pair: edit.place_in_pair,
                }))
            }
        }
        same.into_iter()
            .flatten()
            .chain(edited.into_iter().flatten())
            .chain(restored.iter().cloned())
    }

    /// How many symbols of the word [hang over](crate::Options::overhang) the edges of the text:
    /// before the match, and after it. They have no columns.
    pub fn overhang(&self) -> (usize, usize) {
        match &self.0 {
            Body::Exact { .. } => (0, 0),
            Body::Edited { edits, .. } => edits.overhang(),
            Body::Folded { folded, .. } => folded.overhang(),
        }
    }
}

/// A column for each symbol of a match that is its own word.
fn same_columns(word: &[u8], hit: Match, encoding: Encoding) -> impl Iterator<Item = Edit> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end;
        end += encoding.first(&word[start..])?.1;
        let text = match hit.strand {
            Strand::Forward => hit.start + start..hit.start + end,
            Strand::Reverse => hit.end - end..hit.end - start,
        };
        Some(Edit { kind: EditKind::Same, text, word: start..end, cost: 0, place_in_pair: None })
    })
}

/// What prints as a CIGAR string.
pub(crate) enum Cigar<A> {
    /// So many symbols, and no edit.
    Same(usize),
    Edited(A),
}

impl<A: fmt::Display> fmt::Display for Cigar<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Same(0) => f.write_str("*"),
            Self::Same(symbols) => symbols.fmt(f).and_then(|()| f.write_str("=")),
            Self::Edited(edits) => edits.fmt(f),
        }
    }
}

impl fmt::Display for Alignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Body::Exact { word, encoding, .. } => Cigar::Same(encoding.count(word)),
            Body::Edited { edits, .. } => Cigar::Edited(edits),
            Body::Folded { folded, .. } => return folded.fmt(f),
        }
        .fmt(f)
    }
}
