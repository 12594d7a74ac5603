//! The quick verifier for one match of a chain: its starts and its alignment, by Myers' bit
//! vectors.
//!
//! A match with c edits stays within c diagonals of the one that it began on, so only that
//! [band](super::diagonals) of the table of distances is worked out. The starts come from a run of
//! the reversed chain, backwards from the end. For an alignment, a forward run notes two bits for
//! each cell, which say whether the cell can be reached by reading a symbol or by an extra one. The
//! traceback follows those bits from the last cell.

use super::diagonals::{Diagonals, run, width};
use super::distance::distance;
use super::quick::{Column, Declined, OnStart, Quick, QuickScratch, Task};
use crate::model::Chain;
use automaton_core::kernel::{ClassId, tally};
use std::ops::Range;
use std::sync::Arc;

/// An alignment whose bits would fill more machine words than this is left to the general verifier,
/// which keeps only one block at a time.
const MOST_TRACED: usize = 1 << 21;

/// The quick verifier for a chain, by Myers' bit vectors.
pub(crate) struct Band(pub Arc<Chain>);

impl Quick for Band {
    fn name(&self) -> &'static str {
        "Myers' band"
    }

    fn whole(&self, text: &[u8]) -> Result<Option<u32>, Declined> {
        tally::note("band's whole text", None);
        Ok(distance(&self.0, text).map(|edits| edits as u32 * self.0.unit))
    }

    fn starts(
        &self,
        task: &Task<'_>,
        end_cost: u32,
        scratch: &mut QuickScratch,
        found: OnStart<'_>,
    ) -> Result<(), Declined> {
        task.unless_gaps_count()?;
        tally::note("band", None);
        let (chain, Range { start: floor, end }) = (&*self.0, task.bytes.clone());
        // A match of cost 0 has exactly the chain's length, so its start needs no search.
        if task.max_cost == 0 {
            let start = task.text.skip_back(floor, end, chain.len).filter(|_| end_cost == 0);
            start.into_iter().for_each(|start| found(start, chain.len, 0));
            return Ok(());
        }
        let most = (task.max_cost / chain.unit) as usize;
        let band = Diagonals { behind: most, ahead: most };
        scratch.spend((chain.len + most).saturating_mul(width(chain, band)))?;
        let text = task.text.back(floor, end);
        let text = text.take(chain.len + most).take_while(|symbol| symbol.0 != ClassId::EDGE);
        let marked = text.zip(1..).map(|((class, start), symbols)| (class, (start, symbols)));
        let reached = |(start, symbols), edits| {
            if edits <= most {
                found(start, symbols, edits as u32 * chain.unit);
            }
        };
        run((chain, &chain.reversed_masks), &mut scratch.column, band, marked, |_, _| {}, reached);
        Ok(())
    }

    fn align(
        &self,
        task: &Task<'_>,
        classes: &[ClassId],
        scratch: &mut QuickScratch,
        columns: &mut Vec<Column>,
    ) -> Result<Option<u32>, Declined> {
        task.unless_gaps_count()?;
        tally::note("band's traceback", None);
        let (chain, max_cost) = (&*self.0, task.max_cost);
        let (len, symbols, most) = (chain.len, classes.len(), (max_cost / chain.unit) as usize);
        let (pattern, sets) = (&chain.model.pattern, chain.model.pattern.positions());
        if len.abs_diff(symbols) > most || classes.contains(&ClassId::EDGE) {
            return Ok(None);
        }
        if most == 0 {
            columns.extend(sets.iter().rev().map(|&set| Column::Read(set)));
            return Ok(sets
                .iter()
                .zip(classes)
                .all(|(&set, &class)| pattern.holds(set, class))
                .then_some(0));
        }
        let band = Diagonals::between_corners(len, symbols, most);
        let width = width(chain, band);
        if symbols.saturating_mul(width) > MOST_TRACED {
            return Err(Declined);
        }
        if scratch.choices.len() < symbols * width {
            scratch.choices.resize(symbols * width, [0; 2]);
        }
        let (trace, mut edits) = (&mut scratch.choices[..], len);
        let text = classes.iter().map(|&class| (class, ()));
        let note = |place, choices| trace[place] = choices;
        run((chain, &chain.masks), &mut scratch.column, band, text, note, |(), last| edits = last);
        if edits > most {
            return Ok(None);
        }
        let (mut position, mut symbols) = (len, symbols);
        while position > 0 && symbols > 0 {
            let word =
                if width > 1 { (position - 1) / 64 - band.words(chain, symbols).start } else { 0 };
            let [reads, is_extra] = trace[(symbols - 1) * width + word]
                .map(|bits| bits >> ((position - 1) % 64) & 1 == 1);
            if reads {
                (position, symbols) = (position - 1, symbols - 1);
                columns.push(Column::Read(sets[position]));
            } else if is_extra {
                symbols -= 1;
                columns.push(Column::Extra);
            } else {
                position -= 1;
                columns.push(Column::Missing(sets[position]));
            }
        }
        columns.extend(std::iter::repeat_n(Column::Extra, symbols));
        columns.extend(sets[..position].iter().rev().map(|&set| Column::Missing(set)));
        Ok(Some(edits as u32 * chain.unit))
    }
}
