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
use crate::circuit::{Circuit, Direction};
use crate::front::Declined;
use crate::model::Model;
use crate::parts::{Graph, Trail};
use crate::planes::{Planes, Trace};
use crate::text::Text;
use crate::uncapped::Uncapped;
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
    pub planes: Option<&'a Planes>,
    pub uncapped: Option<&'a Uncapped>,
    pub product: Option<Graph<'a>>,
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
    planes: Trace,
    traceback: Traceback,
    trail: Trail,
}

impl Aligner<'_> {
    /// `None` if the span is not a match.
    pub fn align(mut self, scratch: &mut Scratch, bytes: &[u8], hit: Match) -> Option<Alignment> {
        let model = &*self.circuit.model;
        let text = Text { pattern: &model.pattern, window: Window::whole(bytes) };
        let is_boundary = |at| text.alphabet().encoding().floor(bytes, at) == at;
        let span =
            bytes.get(hit.range()).filter(|_| is_boundary(hit.start) && is_boundary(hit.end))?;
        text.alphabet().classify(span, &mut scratch.classes);
        if let Some(uncapped) = self.uncapped.filter(|uncapped| uncapped.aligns(&scratch.classes)) {
            (self.circuit, self.planes) =
                (&uncapped.forward, Some(&uncapped.planes[Direction::Forward as usize]));
        }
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
        let Scratch { classes, columns, band, planes, traceback, trail } = scratch;
        columns.clear();
        if let Some(graph) = self.product {
            return trail.align(
                graph,
                (text, start),
                classes,
                (max_cost, self.counts_gaps),
                columns,
            );
        }
        let quick = match (self.chain, self.planes) {
            _ if self.counts_gaps && max_cost > 0 => Err(Declined),
            (Some(chain), _) => band.align(chain, classes, max_cost, columns),
            (None, Some(tables)) => tables.align(planes, classes, max_cost, columns),
            (None, None) => Err(Declined),
        };
        quick.unwrap_or_else(|Declined| {
            columns.clear();
            traceback.align(self, (text, start), classes, max_cost, columns)
        })
    }
}

/// Writes out the columns for the bytes `span`, which lie at `offset` in the haystack.
#[inline]
fn spell(model: &Model, span: &[u8], offset: usize, scratch: &Scratch, cost: u32) -> Alignment {
    let (pattern, Scratch { columns, classes, .. }) = (&*model.pattern, scratch);
    let (alphabet, is_narrow) = (pattern.alphabet(), classes.len() == span.len());
    let mut word = Vec::with_capacity(span.len() + columns.len() - classes.len());
    let mut edits = Vec::with_capacity(columns.len());
    // The text is copied into the word only where an edit ends a run of it.
    let (mut at, mut symbols, mut copied, mut word_at) = (0, 0, 0, 0);
    for &column in columns.iter().rev() {
        let class = classes.get(symbols).copied().unwrap_or_default();
        let len = if is_narrow { 1 } else { alphabet.read(span, at).1 };
        let (kind, cost, len, member) = match column {
            Column::Read(set) if pattern.holds(set, class) => {
                edits.push(Edit {
                    kind: EditKind::Same,
                    text: offset + at..offset + at + len,
                    word: word_at..word_at + len,
                    cost: 0,
                });
                (at, symbols, word_at) = (at + len, symbols + 1, word_at + len);
                continue;
            }
            Column::Read(set) => {
                (EditKind::Wrong, model.wrong(class, set), len, Some(model.stand_in(class, set)))
            }
            Column::Extra => (EditKind::Extra, model.extra(class), len, None),
            Column::Missing(set) => {
                (EditKind::Missing, model.missing(set), 0, Some(model.missed(set)))
            }
        };
        word.extend_from_slice(&span[copied..at]);
        member
            .into_iter()
            .for_each(|member| alphabet.encoding().push(Symbol(member.into()), &mut word));
        edits.push(Edit {
            kind,
            text: offset + at..offset + at + len,
            word: word_at..word.len(),
            cost,
        });
        (at, symbols, word_at) = (at + len, symbols + usize::from(len > 0), word.len());
        copied = at;
    }
    word.extend_from_slice(&span[copied..]);
    Alignment { edits, word, cost: Some(cost) }
}
