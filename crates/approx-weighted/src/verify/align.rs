//! Finding the alignment of a match.

use super::alignment::{Alignment, Edit};
use super::quick::Column;
use super::{Verifier, VerifierScratch};
use crate::costs::EditKind;
use crate::model::{Match, Model};
use automaton_core::kernel::{Symbol, Window};

impl Verifier {
    /// `None` if the span is not a match.
    pub fn align(
        &self,
        scratch: &mut VerifierScratch,
        bytes: &[u8],
        hit: Match,
    ) -> Option<Alignment> {
        let (model, text) = (self.model(), self.text(Window::whole(bytes)));
        let is_boundary = |at| text.alphabet().encoding().floor(bytes, at) == at;
        let span =
            bytes.get(hit.range()).filter(|_| is_boundary(hit.start) && is_boundary(hit.end))?;
        let VerifierScratch { classes, columns, quick: room, traceback, .. } = scratch;
        text.alphabet().classify(span, classes);
        let mut trace = |max_cost| {
            let task = self.task(text, hit.range(), max_cost);
            for quick in &self.quick {
                columns.clear();
                if let Ok(cost) = quick.align(&task, classes, room, columns) {
                    return cost;
                }
            }
            columns.clear();
            traceback.align(&task, classes, columns)
        };
        // The less the cost allowed, the less the work. But the caller's figure may be too low.
        let claimed = hit.cost.min(model.max_cost);
        let cost = trace(claimed)
            .or_else(|| (claimed < model.max_cost).then(|| trace(model.max_cost))?)?;
        Some(spell(model, span, hit.start, scratch, cost))
    }
}

/// Writes out the columns for the bytes `span`, which lie at `offset` in the haystack.
#[inline]
fn spell(
    model: &Model,
    span: &[u8],
    offset: usize,
    scratch: &VerifierScratch,
    cost: u32,
) -> Alignment {
    let (pattern, VerifierScratch { columns, classes, .. }) = (&*model.pattern, scratch);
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
