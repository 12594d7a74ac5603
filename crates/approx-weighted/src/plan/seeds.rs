//! Which factors of an index get seeds, and which seeds.
//!
//! With seeds of four codes, `Stockholm` within one edit gets `Stoc`, and the rarer of `khol` and
//! `holm`. A factor whose seeds would be met too often, as those of 23 bases at k = 4 would, is
//! left to the bit slices or the lanes. Each length of seed takes one pass over the text, so the
//! factors are made to share a few lengths.

use crate::filter::factors::{CodeMap, Factor, Odds};
use crate::filter::index::{Cut, FactorLanes, IndexLayout, LONGEST_SEED, SeedRows, Slices};
use crate::tuning::{
    COMPARE_CYCLES, EXTEND_CYCLES, LOOK_UP_CYCLES, SEED_CYCLES, SLICES_AGAINST_SEEDS,
};
use automaton_core::Kernel;
use automaton_core::kernel::vector::Level;
use std::ops::Range;

/// No factor has more seeds than this.
const MOST_SEEDS: f64 = 1024.0;
/// The lengths of seeds are chosen from so many factors.
const MOST_SAMPLED: usize = 256;
const BYTES_PER_SEED: usize = 32;

/// Roughly the processor cycles that a factor adds for a symbol, whichever kernel takes it. With k
/// edits it has k + 1 seeds, each as rare as its share of the factor's positions.
pub(super) fn cycles_for(factor: &Factor, odds: &Odds, level: Level) -> f64 {
    let pieces = (factor.edits + 1) as f64;
    let by_seeds = pieces * odds.rate(&factor.rows, 0).powf(1.0 / pieces) * EXTEND_CYCLES;
    by_seeds.min(Slices::cycles_for(factor, odds, level))
}

/// Gives seeds to each factor that they serve more quickly than the other kernels do, as far as
/// `memory` goes. [`Kernel::Streams`] asks for no seeds, and [`Kernel::Lanes`] for all that can be
/// made.
pub(super) fn layout(
    (codes, odds): (&CodeMap, &Odds),
    factors: &[&Factor],
    has_swaps: bool,
    kernel: Kernel,
    memory: usize,
) -> IndexLayout {
    let by_tables = |factor: &&Factor| match has_swaps || factor.edits == 0 {
        true => FactorLanes::cycles_for(factor, codes.level()),
        false => SLICES_AGAINST_SEEDS * Slices::cycles_for(factor, odds, codes.level()),
    };
    let mut rivals = Vec::from_iter(factors.iter().map(by_tables));
    let tables_cycles = rivals.iter().sum();
    match kernel {
        // Padding matches any position, so it would multiply the seeds.
        _ if kernel == Kernel::Streams || codes.has_padding() => rivals.fill(0.0),
        Kernel::Lanes => rivals.fill(1e6),
        _ => {}
    }
    let cutter = |number: usize| {
        let (factor, own) =
            (factors[number], SeedRows::new(factors[number], codes.count, has_swaps));
        Cutter { factor, chances: odds.chances(&own.rows).collect(), own }
    };
    let has_edits = factors.iter().any(|factor| factor.edits > 0);
    let cuts = choose_cuts(&cutter, &rivals, has_edits, memory);
    IndexLayout { cuts, has_swaps, tables_cycles, kernel }
}

/// The cut of each factor, if it is to have seeds. `rivals` has each factor's cycles for a symbol
/// without them.
fn choose_cuts<'a>(
    cutter: &dyn Fn(usize) -> Cutter<'a>,
    rivals: &[f64],
    has_edits: bool,
    mut memory: usize,
) -> Vec<Option<Cut>> {
    // With too few factors, no table can pay.
    let count = if rivals.iter().sum::<f64>() > LOOK_UP_CYCLES.into() { rivals.len() } else { 0 };
    // Factors with edits are slow to cut, so the lengths are chosen from a sample, in which each
    // factor stands for `stride` of them. The stride is odd, since patterns often come in pairs,
    // such as the two strands of a primer.
    let stride = if has_edits { count.div_ceil(MOST_SAMPLED).max(1) | 1 } else { 1 };
    let costs = Vec::from_iter((0..count).step_by(stride).map(|number| {
        let cuts = cutter(number).cuts(rivals[number], &[true; _]);
        cuts.map(|cut| cut.map_or(f32::INFINITY, |cut| cut.cycles as f32 * stride as f32))
    }));
    let sampled = Vec::from_iter(rivals.iter().step_by(stride).map(|rival| rival * stride as f64));
    let lengths = choose_lengths(&costs, &sampled);

    // Even one factor without seeds takes a further pass over the text. So if the factors whose
    // seeds are poor cost less than that pass, they get seeds too.
    let least = |costs: &[f32; LONGEST_SEED]| {
        costs.iter().zip(lengths).filter(|it| it.1).map(|it| *it.0).fold(f32::INFINITY, f32::min)
    };
    let poor =
        costs.iter().map(least).zip(&sampled).filter(|&(cost, &rival)| f64::from(cost) >= rival);
    let takes_all = poor.map(|(cost, _)| cost).sum::<f32>() < LOOK_UP_CYCLES;

    let cut_of = |(number, &rival): (usize, &f64)| {
        let cutter = lengths.contains(&true).then(|| cutter(number))?;
        let bytes = |priced: &PricedCut| priced.seeds as usize * BYTES_PER_SEED;
        let all = cutter.cuts(rival, &lengths).into_iter().flatten();
        let fitting = all.filter(|priced| lengths[priced.cut.len - 1] && bytes(priced) <= memory);
        let best = fitting.min_by(|a, b| a.cycles.total_cmp(&b.cycles))?;
        (best.cycles < rival || takes_all).then_some(())?;
        memory -= bytes(&best);
        Some(best.cut)
    };
    rivals.iter().enumerate().map(cut_of).collect()
}

/// Which lengths of seed get a table, indexed by the length less one.
///
/// `costs` has the cycles of each factor with seeds of each length, and `rivals` has its cycles
/// without seeds. The table that saves most is added, again and again, until no further table
/// repays its pass over the text.
fn choose_lengths(costs: &[[f32; LONGEST_SEED]], rivals: &[f64]) -> [bool; LONGEST_SEED] {
    let (mut chosen, mut least) =
        ([false; _], Vec::from_iter(rivals.iter().map(|&rival| rival as f32)));
    loop {
        let mut savings = [0.0; LONGEST_SEED];
        for (costs, least) in costs.iter().zip(&least) {
            savings
                .iter_mut()
                .zip(costs)
                .for_each(|(saving, cost)| *saving += (least - cost).max(0.0));
        }
        let paying = (0..LONGEST_SEED).filter(|&index| savings[index] > LOOK_UP_CYCLES);
        let Some(best) = paying.max_by(|&a, &b| savings[a].total_cmp(&savings[b])) else {
            return chosen;
        };
        chosen[best] = true;
        least.iter_mut().zip(costs).for_each(|(least, costs)| *least = least.min(costs[best]));
    }
}

/// A cut, with roughly how many seeds it has, and the processor cycles that they cause for each
/// symbol of text.
#[derive(Clone, Copy)]
struct PricedCut {
    cut: Cut,
    seeds: f64,
    cycles: f64,
}

/// A factor that is to be cut.
struct Cutter<'a> {
    factor: &'a Factor,
    own: SeedRows,
    /// As [`Odds::chances`] gives them.
    chances: Vec<[f64; 3]>,
}

impl Cutter<'_> {
    /// The best cut for each length of seed, indexed by the length less one. Without seeds, the
    /// factor would take `rival` cycles a symbol. Only the cuts for the lengths that are `wanted`
    /// need be the best.
    fn cuts(&self, rival: f64, wanted: &[bool; LONGEST_SEED]) -> [Option<PricedCut>; LONGEST_SEED] {
        let mut best = self.cuts_of_kind(false, &[true; _]);
        // Seeds with an edit are numerous, so they are only taken if they halve the time. They are
        // not even tried where the others already take a sixteenth of the rival's.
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
    ) -> [Option<PricedCut>; LONGEST_SEED] {
        let (pieces, all) = ((self.factor.edits >> usize::from(has_edit)) + 1, self.own.rows.len());
        let mut cuts = std::array::from_fn(|less_one| {
            let cut = Cut { len: less_one + 1, has_edit, windows: [0; _], pieces };
            Some(PricedCut { cut, seeds: 0.0, cycles: 0.0 })
        });
        // One position between two pieces keeps a swap from spoiling both.
        let apart = usize::from(self.own.has_swaps);
        for piece in 0..pieces {
            let [start, next] = [piece, piece + 1].map(|piece| piece * (all + apart) / pieces);
            // With a symbol missing, a piece must still fill a seed.
            let windows = self.best_windows(
                start..next.saturating_sub(apart + usize::from(has_edit)),
                has_edit,
                wanted,
            );
            for (priced, window) in cuts.iter_mut().zip(windows) {
                *priced = priced.zip(window).and_then(|(mut priced, (cycles, seeds, start))| {
                    priced.cut.windows[piece] = start;
                    (priced.cycles, priced.seeds) = (priced.cycles + cycles, priced.seeds + seeds);
                    (priced.seeds <= MOST_SEEDS).then_some(priced)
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
        let hit_cycles = if self.factor.edits == 0 { COMPARE_CYCLES } else { EXTEND_CYCLES };
        let (mut best, strings_at) =
            ([None; _], |at: usize| f64::from(self.own.rows[at].count_ones()));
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
                    seeds *= strings_at(at + 1) * (2 * len * self.own.code_count) as f64;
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
}
