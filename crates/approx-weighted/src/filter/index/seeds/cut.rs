//! Cutting a factor into pieces, and spelling the seeds of each piece.
//!
//! `Stockholm` within one edit is cut into `Stoc` and `kholm`, of which one must be whole. With
//! seeds of four codes, the first piece gives `Stoc`, and the second gives the rarer of `khol` and
//! `holm`.

use crate::filter::factors::{Factor, MOST_ROWS, Odds};
use crate::filter::index::extend;
use automaton_core::kernel::ones;
use automaton_core::kernel::vector::ReducedAlphabet;
use smallvec::SmallVec;
use std::ops::Range;

/// The codes that fit in a machine word.
pub(super) const LONGEST_SEED: usize = 12;
/// No factor has more seeds than this.
const MOST_SEEDS: f64 = 1024.0;
/// Roughly the processor cycles to compare an exact factor with the text, with finding the place.
pub(super) const COMPARE_CYCLES: f64 = 30.0;
/// The processor cycles that one more seed in the table adds for each symbol of text, through its
/// building and the cache that it takes.
const SEED_CYCLES: f64 = 2e-5;

/// One way to get seeds from a factor. Each piece of the factor has a window, whose strings of
/// codes are seeds.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    /// The codes in a seed.
    pub len: usize,
    /// Whether the strings within one edit of a window are seeds too.
    has_edit: bool,
    /// By piece, the first position of its window.
    windows: [u8; 16],
    pieces: usize,
    /// Roughly how many seeds there are, and the processor cycles that they cause for each symbol
    /// of text.
    pub seeds: f64,
    pub cycles: f64,
}

/// A factor that is to be cut.
pub(super) struct Cutter<'a> {
    factor: &'a Factor,
    /// The factor's positions. An exact factor gets one more, which holds any code, so that it can
    /// share a table with longer factors.
    rows: SmallVec<[u32; MOST_ROWS]>,
    /// As [`Odds::chances`] gives them.
    chances: Vec<[f64; 3]>,
    code_count: usize,
    has_swaps: bool,
}

impl<'a> Cutter<'a> {
    pub fn new(factor: &'a Factor, odds: &Odds, code_count: usize, has_swaps: bool) -> Self {
        let mut rows = SmallVec::from_slice(&factor.rows);
        if factor.edits == 0 && rows.len() < LONGEST_SEED && !factor.ends_with_context {
            rows.push(u32::MAX >> (32 - code_count));
        }
        Self { factor, chances: odds.chances(&rows).collect(), rows, code_count, has_swaps }
    }

    /// The best cut for each length of seed, indexed by the length less one. Without seeds, the
    /// factor would take `rival` cycles a symbol. Only the cuts for the lengths that are `wanted`
    /// need be the best.
    pub fn cuts(&self, rival: f64, wanted: &[bool; LONGEST_SEED]) -> [Option<Cut>; LONGEST_SEED] {
        let mut best = self.cuts_of_kind(false, &[true; _]);
        // Seeds with an edit are numerous, so they are only taken if they are much quicker.
        let least = best.iter().flatten().map(|cut| cut.cycles).fold(rival, f64::min);
        if self.factor.edits > 0 && 16.0 * least >= rival {
            for (best, edited) in best.iter_mut().zip(self.cuts_of_kind(true, wanted)) {
                *best = edited.filter(|cut| 2.0 * cut.cycles < least).or(*best);
            }
        }
        best
    }

    fn cuts_of_kind(
        &self,
        has_edit: bool,
        wanted: &[bool; LONGEST_SEED],
    ) -> [Option<Cut>; LONGEST_SEED] {
        let (pieces, all) = ((self.factor.edits >> usize::from(has_edit)) + 1, self.rows.len());
        let mut cuts = std::array::from_fn(|less_one| {
            Some(Cut {
                len: less_one + 1,
                has_edit,
                windows: [0; _],
                pieces,
                seeds: 0.0,
                cycles: 0.0,
            })
        });
        // One position between two pieces keeps a swap from spoiling both.
        let apart = usize::from(self.has_swaps);
        for piece in 0..pieces {
            let [start, next] = [piece, piece + 1].map(|piece| piece * (all + apart) / pieces);
            // With a symbol missing, a piece must still fill a seed.
            let windows = self.best_windows(
                start..next.saturating_sub(apart + usize::from(has_edit)),
                has_edit,
                wanted,
            );
            for (cut, window) in cuts.iter_mut().zip(windows) {
                *cut = cut.zip(window).and_then(|(mut cut, (cycles, seeds, start))| {
                    (cut.cycles, cut.seeds, cut.windows[piece]) =
                        (cut.cycles + cycles, cut.seeds + seeds, start);
                    (cut.seeds <= MOST_SEEDS).then_some(cut)
                });
            }
        }
        cuts
    }

    /// The cheapest window of each length within some positions, indexed by the length less one:
    /// its cycles, its number of seeds and its start.
    fn best_windows(
        &self,
        within: Range<usize>,
        has_edit: bool,
        wanted: &[bool; LONGEST_SEED],
    ) -> [Option<(f64, f64, u8)>; LONGEST_SEED] {
        let hit_cycles = if self.factor.edits == 0 { COMPARE_CYCLES } else { extend::CYCLES };
        let (mut best, strings_at) = ([None; _], |at: usize| f64::from(self.rows[at].count_ones()));
        for start in within.clone() {
            let (mut rate, mut strings) = (1.0, 1.0);
            for (less_one, (at, best)) in (start..within.end).zip(&mut best).enumerate() {
                (rate, strings) =
                    (rate * self.chances[at][less_one.min(2)], strings * strings_at(at));
                if strings > MOST_SEEDS {
                    break;
                } else if !wanted[less_one] {
                    continue;
                }
                let (len, mut seeds) = (less_one + 1, strings);
                if has_edit {
                    seeds *= strings_at(at + 1) * (2 * len * self.code_count) as f64;
                }
                let cycles =
                    hit_cycles * Odds::with_edits(rate, len, has_edit.into()) + SEED_CYCLES * seeds;
                if best.is_none_or(|(least, _, _)| cycles < least) {
                    *best = Some((cycles, seeds, start as u8));
                }
            }
        }
        best
    }

    /// Where the window of each piece starts.
    pub fn windows(cut: &Cut) -> impl Iterator<Item = usize> {
        cut.windows[..cut.pieces].iter().map(|&start| start.into())
    }

    /// Appends the seeds of one window. Some may come twice.
    pub fn spell(&self, cut: &Cut, start: usize, seeds: &mut Vec<u64>) {
        let rows = &self.rows[start..][..cut.len + usize::from(cut.has_edit)];
        strings(rows[..cut.len].iter().copied(), 0, seeds);
        let any = [u32::MAX >> (32 - self.code_count)];
        for at in 0..if cut.has_edit { cut.len } else { 0 } {
            let ((before, rest), swapped) = (rows.split_at(at), [rows[at + 1], rows[at]]);
            let mut edited = |middle: &[u32], after: &[u32]| {
                strings(before.iter().chain(middle).chain(after).copied().take(cut.len), 0, seeds);
            };
            // At the window's start, the strings with a missing symbol also cover those with a
            // wrong or an extra one.
            edited(&[], &rest[1..]);
            if at > 0 {
                edited(&any, &rest[1..]);
                edited(&any, rest);
            }
            if self.has_swaps {
                edited(&swapped, &rest[2..]);
            }
        }
    }
}

/// Appends each string that starts with `prefix` and has one code of each row.
fn strings(mut rows: impl Iterator<Item = u32> + Clone, mut prefix: u64, seeds: &mut Vec<u64>) {
    while let Some(row) = rows.next() {
        if !row.is_power_of_two() {
            return ones(&[row.into()]).for_each(|code| {
                strings(rows.clone(), prefix << ReducedAlphabet::BITS | code as u64, seeds)
            });
        }
        prefix = prefix << ReducedAlphabet::BITS | u64::from(row.ilog2());
    }
    seeds.push(prefix);
}
