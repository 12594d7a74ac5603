//! The quick verifier for Hamming distance: a row of classes whose parts allow wrong symbols and no
//! other edit.
//!
//! A match of `(.{8})(?:GTGGCC){s<=1}` has exactly fourteen symbols, each at its own position. So
//! an end gives the start, and one comparison of the text with the row gives the cost, the
//! alignment and the groups.

use super::quick::{Column, Declined, OnStart, Quick, QuickScratch, Task};
use crate::costs::LEVENSHTEIN;
use crate::model::{Match, Model, Text};
use automaton_core::kernel::{ClassId, Look, Pattern, Program, SetId, Step, tally};
use smallvec::SmallVec;
use std::ops::Range;

#[derive(Debug)]
pub(crate) struct HammingRow {
    sets: Vec<SetId>,
    /// Each assertion, with the number of positions before it.
    looks: Vec<(usize, Look)>,
    /// Stretches of positions, each with the most wrong symbols in it.
    limits: Vec<(Range<usize>, u32)>,
    /// For each block of eight positions: its first position, and for each of the eight the bounds
    /// of a range of bytes that the position holds. Most symbols of a match are in range, and so
    /// are checked eight at a time.
    ranges: Vec<(usize, [u64; 2])>,
}

impl HammingRow {
    /// For a pattern whose edits fall only within its parts. `None` if the pattern is no row; or if
    /// a part has a test, or allows gaps or any number of edits.
    pub fn new(program: &Program, model: &Model) -> Option<Self> {
        model.costs.allows_only(LEVENSHTEIN).then_some(())?;
        let (sets, looks, limits, ranges) = Default::default();
        let mut hamming = Self { sets, looks, limits, ranges };
        // The parts that have been entered, and where the current stretch of positions outside all
        // parts began.
        let (mut open, mut outside) = (Vec::new(), 0);
        for &step in &program.steps {
            let here = hamming.sets.len();
            if matches!(step, Step::Enter(_) | Step::Accept) && open.is_empty() {
                hamming.limits.extend((outside < here).then_some((outside..here, 0)));
            }
            match step {
                Step::Symbol(set) => hamming.sets.push(set),
                Step::Look(look) => hamming.looks.push((here, look)),
                Step::Enter(part) => {
                    let (budget, None) = program.budgets[part as usize] else { return None };
                    let has_gaps = budget.kinds[..2] != [Some(0); 2] && budget.total != Some(0);
                    if open.is_empty() && (has_gaps || budget.most().is_none()) {
                        return None;
                    }
                    open.push((here, budget.kinds[2].into_iter().chain(budget.total).min()));
                }
                Step::Leave => {
                    let (first, most) = open.pop()?;
                    hamming.limits.extend(most.map(|most| (first..here, most)));
                    outside = here;
                }
                Step::Accept | Step::Save(_) => {}
                Step::Fork(_) | Step::Fail => return None,
            }
        }
        let of_set =
            Vec::from_iter(model.pattern.set_ids().map(|set| widest_range(&model.pattern, set)));
        let ranges = Vec::from_iter(hamming.sets.iter().map(|set| of_set[set.index()]));
        if let Some(last) = ranges.len().checked_sub(8) {
            // The last block may overlap the one before it. Any byte passes in the overlap, so that
            // no symbol is counted twice.
            for first in (0..ranges.len()).step_by(8) {
                let at = first.min(last);
                let range =
                    |byte: usize| if at + byte < first { [0, 0x7F] } else { ranges[at + byte] };
                let word =
                    |side: usize| u64::from_le_bytes(std::array::from_fn(|byte| range(byte)[side]));
                hamming.ranges.push((at, [0, 1].map(word)));
            }
        }
        (!hamming.sets.is_empty()).then_some(hamming)
    }

    /// The symbols in a match.
    #[inline]
    pub fn len(&self) -> usize {
        self.sets.len()
    }

    /// The match without gaps that starts at `start`, if one does.
    #[inline(always)]
    pub fn fit<'a>(&self, model: &Model, text: Text<'a>, start: usize) -> Option<HammingMatch<'a>> {
        tally::note("Hamming distance", None);
        let bytes = text.window.bytes.get(start..start + self.len())?;
        let is_narrow = !self.ranges.is_empty() && bytes.is_ascii();
        let mut fit = HammingMatch { text, start, is_narrow, wrong: SmallVec::new(), cost: 0 };
        let mut check = |position: usize, class| {
            let set = self.sets[position];
            if !model.pattern.holds(set, class) {
                let cost = model.wrong(class, set);
                fit.wrong.push((position as u32, cost));
                fit.cost = fit.cost.saturating_add(cost);
            }
        };
        if is_narrow {
            for &(at, range) in &self.ranges {
                let mut suspects = outside(u64::from_le_bytes(*bytes[at..].first_chunk()?), range);
                while suspects != 0 {
                    let position = at + suspects.trailing_zeros() as usize / 8;
                    check(position, text.after(start + position).0);
                    suspects &= suspects - 1;
                }
            }
        } else {
            (0..self.len()).fold(start, |at, position| {
                let (class, len) = text.after(at);
                check(position, class);
                at + len
            });
        }
        let is_kept = |(stretch, most): &(Range<usize>, u32)| {
            fit.wrong.len() <= *most as usize || fit.wrong_in(stretch).len() <= *most as usize
        };
        let holds =
            |&(position, look): &(usize, Look)| text.looks(fit.offset(position)).contains(look);
        (fit.cost <= model.max_cost
            && self.limits.iter().all(is_kept)
            && self.looks.iter().all(holds))
        .then_some(fit)
    }
}

impl Quick for HammingRow {
    fn name(&self) -> &'static str {
        "Hamming distance"
    }

    fn starts(
        &self,
        task: &Task<'_>,
        end_cost: u32,
        _: &mut QuickScratch,
        found: OnStart<'_>,
    ) -> Result<(), Declined> {
        let start = task.text.skip_back(task.bytes.start, task.bytes.end, self.len());
        start.into_iter().for_each(|start| found(start, self.len(), end_cost));
        Ok(())
    }

    fn align(
        &self,
        task: &Task<'_>,
        classes: &[ClassId],
        _: &mut QuickScratch,
        columns: &mut Vec<Column>,
    ) -> Result<Option<u32>, Declined> {
        let model = &*task.graphs.model;
        let fit =
            (classes.len() == self.len()).then(|| self.fit(model, task.text, task.bytes.start));
        let cost = fit.flatten().map(|fit| fit.cost).filter(|&cost| cost <= task.max_cost);
        columns.extend(self.sets.iter().rev().map(|&set| Column::Read(set)));
        Ok(cost)
    }
}

/// The top bit of each of eight ASCII bytes that is not between its own `low` and `high`.
#[inline(always)]
fn outside(bytes: u64, [low, high]: [u64; 2]) -> u64 {
    const TOPS: u64 = u64::from_le_bytes([0x80; 8]);
    !(((bytes | TOPS) - low) & ((high | TOPS) - bytes)) & TOPS
}

/// A match of a [`HammingRow`].
pub(crate) struct HammingMatch<'a> {
    text: Text<'a>,
    start: usize,
    /// Whether each symbol is known to be one byte.
    is_narrow: bool,
    /// Each position that has a wrong symbol, ascending, with its cost.
    wrong: SmallVec<[(u32, u32); 4]>,
    pub cost: u32,
}

impl HammingMatch<'_> {
    /// The offset after so many positions.
    #[inline(always)]
    pub fn offset(&self, positions: usize) -> usize {
        match self.is_narrow {
            true => self.start + positions,
            false => (0..positions).fold(self.start, |at, _| at + self.text.after(at).1),
        }
    }

    #[inline(always)]
    fn wrong_in(&self, positions: &Range<usize>) -> &[(u32, u32)] {
        let before =
            |position: usize| self.wrong.partition_point(|wrong| (wrong.0 as usize) < position);
        &self.wrong[before(positions.start)..before(positions.end)]
    }

    /// The stretch of the match that stands at some of the positions, with its cost.
    #[inline(always)]
    pub fn part(&self, positions: Range<usize>) -> Match {
        let cost = self.wrong_in(&positions).iter().map(|wrong| wrong.1).sum();
        Match { start: self.offset(positions.start), end: self.offset(positions.end), cost }
    }
}

/// The least and the greatest of the longest run of ASCII bytes that a set holds; or an empty
/// range.
fn widest_range(pattern: &Pattern, set: SetId) -> [u8; 2] {
    let holds = |byte: &u8| pattern.holds(set, pattern.alphabet().read(&[*byte], 0).0);
    let ascii: [u8; 0x80] = std::array::from_fn(|byte| byte as u8);
    match ascii.split(|byte| !holds(byte)).max_by_key(|run| run.len()) {
        Some(run @ [low, ..]) => [*low, run[run.len() - 1]],
        _ => [1, 0],
    }
}
