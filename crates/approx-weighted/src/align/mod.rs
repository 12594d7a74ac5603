//! Finding the alignment of a match.
//!
//! Every kernel breaks ties alike. Going back from the end, it reads a symbol if that is cheapest,
//! else takes one as extra, else misses one; and it takes the earliest alternative.

mod alignment;
#[cfg(test)]
pub(crate) mod plain;
mod traceback;

pub use alignment::{Alignment, Edit, EditKind};

use crate::Match;
use crate::chain::{Band, Chain};
use crate::circuit::Circuit;
use crate::model::Model;
use crate::text::Text;
use automaton_core::kernel::{ClassId, SetId, Symbol, Window};
use traceback::Traceback;

/// One column of an alignment, as a kernel finds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Column {
    /// A symbol of the text stands for a position with this set.
    Read(SetId),
    Extra,
    Missing(SetId),
}

/// What alignments are found with.
#[derive(Clone, Copy)]
pub(crate) struct Aligner<'a> {
    pub circuit: &'a Circuit,
    pub chain: Option<&'a Chain>,
    /// Whether, among the cheapest alignments, one with the fewest gaps is wanted.
    pub counts_gaps: bool,
}

/// Working memory.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    classes: Vec<ClassId>,
    /// The last first.
    columns: Vec<Column>,
    band: Band,
    traceback: Traceback,
}

impl Aligner<'_> {
    /// `None` if the span is not a match.
    pub fn align(self, scratch: &mut Scratch, bytes: &[u8], hit: Match) -> Option<Alignment> {
        let model = &*self.circuit.model;
        let text = Text { pattern: &model.pattern, window: Window::whole(bytes) };
        let is_boundary = |at| text.alphabet().encoding().floor(bytes, at) == at;
        let span =
            bytes.get(hit.range()).filter(|_| is_boundary(hit.start) && is_boundary(hit.end))?;
        text.alphabet().classify(span, &mut scratch.classes);
        // The less the cost allowed, the less the work. But the caller's figure may be too low.
        let claimed = hit.cost.min(model.max_cost);
        let cost = match self.trace(scratch, text, hit.start, claimed) {
            None if claimed < model.max_cost => {
                self.trace(scratch, text, hit.start, model.max_cost)?
            }
            cost => cost?,
        };
        Some(spell(model, span, hit.start, scratch, cost))
    }

    /// Fills the columns and returns their cost, unless that is above `max_cost`.
    #[inline]
    fn trace(
        self,
        scratch: &mut Scratch,
        text: Text<'_>,
        start: usize,
        max_cost: u32,
    ) -> Option<u32> {
        let Scratch { classes, columns, band, traceback } = scratch;
        columns.clear();
        if let Some(chain) = self.chain.filter(|_| !self.counts_gaps || max_cost == 0) {
            let most = (max_cost / chain.unit) as usize;
            if Band::can_align(chain, classes.len(), most) {
                return band
                    .align(chain, classes, most, columns)
                    .map(|edits| edits as u32 * chain.unit);
            }
        }
        traceback.align(self, (text, start), classes, max_cost, columns)
    }
}

/// Writes out the columns for the bytes `span`, which lie at `offset` in the haystack.
fn spell(model: &Model, span: &[u8], offset: usize, scratch: &Scratch, cost: u32) -> Alignment {
    let (pattern, count) = (&*model.pattern, scratch.columns.len());
    let (alphabet, encoding) = (pattern.alphabet(), pattern.alphabet().encoding());
    let mut word = Vec::with_capacity(span.len() + count - scratch.classes.len());
    let mut at = 0;
    let edit = |&column: &Column| {
        let (start, word_start) = (at, word.len());
        let (class, len) = alphabet.read(span, at);
        let (kind, cost) = match column {
            Column::Read(set) if pattern.holds(set, class) => {
                match span[at..at + len] {
                    [byte] => word.push(byte),
                    ref bytes => word.extend_from_slice(bytes),
                }
                (EditKind::Same, 0)
            }
            Column::Read(set) => {
                encoding.push(Symbol(model.stand_in(class, set).into()), &mut word);
                (EditKind::Wrong, model.wrong(class, set))
            }
            Column::Extra => (EditKind::Extra, model.extra(class)),
            Column::Missing(set) => {
                encoding.push(Symbol(model.missed(set).into()), &mut word);
                (EditKind::Missing, model.missing(set))
            }
        };
        at += if kind == EditKind::Missing { 0 } else { len };
        Edit { kind, text: offset + start..offset + at, word: word_start..word.len(), cost }
    };
    let edits = scratch.columns.iter().rev().map(edit).collect();
    Alignment { edits, word, cost: Some(cost) }
}
