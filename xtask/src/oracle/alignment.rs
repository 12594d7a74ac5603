//! Checking an engine's alignments.

use super::automaton::{Column, State, Way};
use super::{Hit, Line, Linear};
use crate::case::FORBIDDEN;
use std::ops::Range;

/// One column of an alignment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// One symbol of the text, or none.
    pub text: Range<usize>,
    /// The bytes of one symbol of the pattern's word, or none.
    pub word: Vec<u8>,
    /// What the engine says that it costs.
    pub cost: u32,
}

impl Linear {
    /// Checks that each alignment covers its span, costs what the span does, and spells a word of
    /// the pattern whose assertions hold where they are crossed.
    pub fn check_alignments(
        &self,
        text: &[u8],
        aligned: &[(Hit, Vec<Step>)],
    ) -> Result<(), String> {
        let lines = Line::split(&self.query, text);
        aligned.iter().try_for_each(|(span, steps)| {
            let line = &lines[lines.partition_point(|line| line.offsets[0] <= span.start) - 1];
            let fault = self.check_alignment(line, *span, steps);
            fault.map_err(|fault| format!("{fault}: {span:?} is aligned as {steps:?}"))
        })
    }

    fn check_alignment(&self, line: &Line, span: Hit, steps: &[Step]) -> Result<(), &'static str> {
        let [mut column, mut next] = [(); 2].map(|()| Column::new(self.forward.states.len(), 0));
        let never_missing = vec![FORBIDDEN; self.sets.len()];
        let mut at =
            line.offsets.binary_search(&span.start).or(Err("it starts inside a symbol"))?;
        let first = at;
        column.offer(self.forward.start, Way { cost: 0, gaps: None, rank: 0 });
        for step in steps {
            column.close(&self.forward, &never_missing, line, at);
            let after = at + usize::from(!step.text.is_empty());
            if step.text.start != line.offsets[at]
                || line.offsets.get(after) != Some(&step.text.end)
            {
                return Err("an edit is not at the text's next symbol");
            }
            let word = Line::new(&step.word, 0, self.query.bytes).symbols;
            let cost = match (&line.symbols[at..after], &word[..]) {
                (&[text], []) => self.prices.extra(text),
                ([], &[Some(pattern)]) => self.prices.missing(pattern),
                (&[text], &[Some(pattern)]) => self.prices.standing_for(text, pattern),
                _ => return Err("an edit is not of one symbol"),
            };
            if cost != step.cost {
                return Err("an edit has the wrong cost");
            }
            for (state, way) in column.drain() {
                match (&word[..], &self.forward.states[state]) {
                    ([], _) => next.offer(self.forward.after[state].extra, way),
                    (&[Some(symbol)], &State::Symbol(set, to))
                        if self.sets[set].contains(symbol) =>
                    {
                        let to = match line.symbols[at..after] {
                            [] => self.forward.after[state].missing,
                            [text] if text == Some(symbol) => Some(to),
                            _ => self.forward.after[state].wrong,
                        };
                        next.offer(to, way);
                    }
                    _ => {}
                }
            }
            std::mem::swap(&mut column, &mut next);
            at = after;
        }
        column.close(&self.forward, &never_missing, line, at);
        let total = steps.iter().map(|step| step.cost).fold(0, u32::saturating_add);
        let gaps = steps.iter().filter(|step| step.text.is_empty() || step.word.is_empty()).count();
        let fewest = self.fewest_gaps(line, first..at);
        match column.accepted() {
            _ if line.offsets[at] != span.end => Err("the edits do not cover the span"),
            _ if total != span.cost => Err("the edits do not add up to the span's cost"),
            _ if fewest.is_some_and(|fewest| fewest as usize != gaps) => {
                Err("another has fewer gaps")
            }
            None => Err("the word is not one of the pattern's, or passes a budget"),
            Some(_) => Ok(()),
        }
    }
}
