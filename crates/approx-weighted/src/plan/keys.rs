//! Which keys the words of a dictionary get.
//!
//! Longer keys name fewer words, but a short word can only have long keys through deletions, which
//! multiply its keys. At k = 1, a word of twelve letters needs two keys of six, while a word of
//! five letters needs five keys of four. And each probe is one more pass over the text. So the
//! probes are chosen by a rough count of processor cycles, in a text that has the words' own mix of
//! symbols.

use crate::filter::factors::{MOST_EDITS, MOST_ROWS};
use crate::filter::keys::{Anchor, Index, KeyLayout, MOST_DELETIONS, Probe, windows};
use crate::model::words::{AT_ONCE, Code, Edge, Shape, Word, Words};
use crate::tuning::{
    ANCHORED_CYCLES, ANCHORED_WORD_CYCLES, CANDIDATE_CYCLES, EDGE_SHARES, ENTROPY_IN_CONTEXT,
    FACTOR_CELL_CYCLES, FILING_CYCLES, KEY_PAIRS_EXPONENT, LIKELY_TEXT, MEMBER_CYCLES, SCAN_CYCLES,
    UNSEEDED_WORD_CYCLES, WAVE_CELL_CYCLES,
};
use automaton_core::kernel::{Side, distinct, tally};
use rustc_hash::FxHashMap;

/// No window has more keys than this, or more symbols than this.
const MOST_KEYS: usize = 1 << 8;
const LONGEST_WINDOW: usize = 24;
/// A slot of the index with no more words than this is never treated as crowded.
const CROWD: usize = 256;

/// The index of factors, which would search for the words if a dictionary did not.
#[derive(Clone, Copy)]
pub(super) struct Rival<'a> {
    /// Whether it would keep all the words compiled. It doesn't if they are too many, or are one
    /// alternation.
    pub keeps_words: bool,
    /// By shape, the edits that its factors must allow.
    pub edits: &'a [usize],
}

/// The words of one shape and length.
struct Cohort {
    shape: usize,
    len: usize,
    count: f64,
}

struct Estimator<'a> {
    shapes: &'a [Shape],
    edits: &'a [usize],
    gaps: &'a [usize],
    /// The symbols between two windows.
    apart: usize,
    /// The information in a symbol, in bits.
    entropy: f64,
    /// The most keys that one word may have, unless it can't do with so few.
    most_keys: usize,
}

/// An index, and roughly the candidates that it gives for each symbol.
pub(super) struct Chosen {
    pub index: Index,
    pub candidates: f64,
}

/// Roughly the share of offsets at which a probe with this anchor is looked up: all, one in each
/// word, or one in each line.
fn density(anchor: Option<Anchor>) -> f64 {
    let Some(Anchor { edges, .. }) = anchor else { return 1.0 };
    let edge = edges[usize::from(edges[0] == Edge::ANYWHERE)];
    let sides = [Side::AsciiWord, Side::Other];
    let within_lines = sides.iter().any(|&one| sides.iter().any(|&other| edge.holds(one, other)));
    EDGE_SHARES[usize::from(!within_lines)]
}

/// How many windows of the text are looked up for each edge.
fn shifts(probe: Probe) -> f64 {
    match probe.anchor {
        Some(anchor) if anchor.pads() => 1.5,
        Some(Anchor { windows, gaps, .. }) => (1 + (windows - 1) * (2 * gaps + 1)) as f64,
        None => 1.0,
    }
}

/// How many keys a probe looks up, for each symbol of text.
fn look_ups(probe: Probe) -> f64 {
    probe.keys() as f64 * shifts(probe) * density(probe.anchor) / probe.stride as f64
}

/// Roughly the processor cycles to look up the keys of a probe, for each symbol of text.
fn look_up_cycles(probe: Probe) -> f64 {
    let each = if probe.anchor.is_some() { ANCHORED_CYCLES } else { SCAN_CYCLES };
    1.0 + each * look_ups(probe)
}

impl Estimator<'_> {
    /// The probes with so many symbols and deletions that suit a shape: one with an anchor if the
    /// shape has an edge, one with none, and one with a stride if it can have that.
    fn probes(&self, shape: usize, len: usize, deletions: usize) -> impl Iterator<Item = Probe> {
        let (edges, plain) = (self.shapes[shape].edges, Probe::new(len, deletions));
        let windows = windows(plain, self.edits[shape]);
        let gaps = if windows > 1 { self.gaps[shape] } else { 0 };
        let anchor = Anchor { edges, windows, gaps, apart: self.apart };
        let anchored =
            (edges != [Edge::ANYWHERE; 2]).then_some(Probe { anchor: Some(anchor), ..plain });
        let strided =
            (deletions == 0 && len >= AT_ONCE).then_some(Probe { stride: AT_ONCE, ..plain });
        anchored.into_iter().chain([plain]).chain(strided)
    }

    /// How many candidates one word of a cohort gives for each symbol of text. `None` if the probe
    /// could lose a match of the word, or needs too many keys.
    fn candidates(&self, probe: Probe, cohort: &Cohort) -> Option<f64> {
        let count = windows(probe, self.edits[cohort.shape]);
        let pads = probe.anchor.is_some_and(|anchor| anchor.pads());
        let fits = (pads
            || count * (probe.window() + probe.stride - 1 + self.apart) <= cohort.len + self.apart)
            && (probe.keys() * probe.stride == 1
                || count * probe.keys() * probe.stride <= self.most_keys)
            && self.probes(cohort.shape, probe.len, probe.deletions).any(|own| own == probe);
        // The padding of a short word tells its length, which counts as one symbol.
        let telling =
            Probe { len: probe.len.min((cohort.len + 1).saturating_sub(probe.deletions)), ..probe };
        let places = if probe.anchor.is_some() { shifts(probe) } else { count as f64 };
        fits.then(|| self.chance(telling) * places * density(probe.anchor))
    }

    /// The chance that two windows share a key.
    fn chance(&self, probe: Probe) -> f64 {
        ((probe.keys() as f64).powf(KEY_PAIRS_EXPONENT) * (-self.entropy * probe.len as f64).exp2())
            .min(1.0)
    }

    /// Roughly the processor cycles that the index of factors would add for the words of a cohort,
    /// for each symbol of text. It is 0 where that index is known to be quick. The index doesn't
    /// see assertions, and so lets through each place where a word stands within another.
    fn factors_cycles(&self, cohort: &Cohort, rival: Rival<'_>) -> f64 {
        let edits = rival.edits[cohort.shape].min(cohort.len);
        let sites = self.chance(Probe::new((cohort.len - edits).min(LONGEST_WINDOW), edits.min(8)));
        let (has_edge, has_swaps) =
            (self.shapes[cohort.shape].edges != [Edge::ANYWHERE; 2], self.apart > 0);
        let filter = if has_edge {
            ANCHORED_WORD_CYCLES
        } else if has_swaps || edits > MOST_EDITS {
            UNSEEDED_WORD_CYCLES
        } else if rival.keeps_words {
            return 0.0;
        } else {
            FACTOR_CELL_CYCLES * (cohort.len.min(MOST_ROWS) * (edits + 1)) as f64
        };
        cohort.count * (filter + sites * MEMBER_CYCLES)
    }

    fn candidate_cycles(&self, probe: Probe, shape: usize) -> f64 {
        let starts =
            probe.anchor.filter(|anchor| !anchor.is_at_end()).map_or(self.gaps[shape], |_| 0);
        let (waves, diagonals) = (self.edits[shape] + 1, self.gaps[shape] + 1 + 2 * starts);
        CANDIDATE_CYCLES + (WAVE_CELL_CYCLES * waves * diagonals) as f64
    }

    /// Roughly the processor cycles that all the words of a cohort add under a probe, for each
    /// symbol of text.
    fn cycles(&self, probe: Probe, cohort: &Cohort) -> Option<f64> {
        let keys = (probe.keys() * probe.stride * windows(probe, self.edits[cohort.shape])) as f64;
        let candidates =
            self.candidates(probe, cohort)? * self.candidate_cycles(probe, cohort.shape);
        Some(cohort.count * (candidates + keys * FILING_CYCLES / LIKELY_TEXT))
    }

    /// The probe for each cohort. Each starts with keys of no symbol, which match everywhere. Then
    /// the probe that saves most is added, again and again, until no further probe repays its pass
    /// over the text.
    fn choose(&self, cohorts: &[Cohort], longest_window: usize) -> Vec<Probe> {
        let mut options = Vec::new();
        let mut kinds = Vec::new();
        for &Cohort { shape, .. } in cohorts {
            let kind = (self.shapes[shape].edges, self.edits[shape], self.gaps[shape]);
            if kinds.contains(&kind) {
                continue;
            }
            kinds.push(kind);
            for deletions in 0..=MOST_DELETIONS.min(self.edits[shape]) {
                let all = (1..=longest_window - deletions)
                    .flat_map(|len| self.probes(shape, len, deletions));
                let is_floating = |probe: &Probe| probe.anchor.is_none();
                for probe in all.filter(|probe| probe.keys() <= MOST_KEYS) {
                    let is_known = is_floating(&probe) && options.contains(&probe);
                    options.extend(
                        (!is_known && (is_floating(&probe) || kinds.len() <= 32)).then_some(probe),
                    );
                }
            }
        }
        let row = |&probe: &Probe| {
            Vec::from_iter(
                cohorts.iter().map(|cohort| self.cycles(probe, cohort).unwrap_or(f64::MAX) as f32),
            )
        };
        let table = Vec::from_iter(options.iter().map(row));
        let first = |cohort: &Cohort| {
            let probe = self.probes(cohort.shape, 0, 0).next().expect("there is always one");
            (probe, self.cycles(probe, cohort).expect("every word has a key of no code") as f32)
        };
        let mut chosen = Vec::from_iter(cohorts.iter().map(first));
        loop {
            let saving = |option: usize| {
                let each =
                    table[option].iter().zip(&chosen).map(|(new, old)| (old.1 - new).max(0.0));
                each.sum::<f32>() - look_up_cycles(options[option]) as f32
            };
            let savings = (0..options.len()).map(|option| (saving(option), option));
            let Some((_, best)) =
                savings.filter(|it| it.0 > 0.0).max_by(|a, b| a.0.total_cmp(&b.0))
            else {
                return chosen.into_iter().map(|chosen| chosen.0).collect();
            };
            for (chosen, &cycles) in
                chosen.iter_mut().zip(&table[best]).filter(|(old, new)| **new < old.1)
            {
                *chosen = (options[best], cycles);
            }
        }
    }
}

/// An index within about `memory` bytes, unless its rival would be quicker. `edits` and `gaps` have
/// the most edits and gaps for each shape.
pub(super) fn index(
    words: &Words,
    edits: &[usize],
    gaps: &[usize],
    memory: usize,
    has_swaps: bool,
    rival: Option<Rival<'_>>,
) -> Option<Chosen> {
    let total = words.counts().sum::<u64>() as f64;
    let entropy = -words.counts().map(|count| (count as f64 / total).powi(2)).sum::<f64>().log2();
    let bits = (words.counts().len().ilog2() as usize + 1).clamp(2, 8);
    let estimator = Estimator {
        shapes: &words.list.shapes,
        edits,
        gaps,
        apart: has_swaps.into(),
        entropy: entropy
            .min(ENTROPY_IN_CONTEXT[0] + ENTROPY_IN_CONTEXT[1] * entropy)
            .min(bits as f64),
        most_keys: memory / Index::BYTES_PER_KEY / words.list.len,
    };
    let mut counts = FxHashMap::default();
    words.list.iter().for_each(|word| *counts.entry((word.shape, word.len)).or_insert(0) += 1);
    let cohort = |(&(shape, len), &count): (_, &usize)| Cohort { shape, len, count: count as f64 };
    let cohorts = Vec::from_iter(counts.iter().map(cohort));
    let chosen = estimator.choose(&cohorts, LONGEST_WINDOW.min(64 / bits));

    let (edits, gaps) = (edits.to_vec(), gaps.to_vec());
    let mut layout = KeyLayout {
        probes: Vec::new(),
        bits,
        apart: estimator.apart,
        edits,
        gaps,
        usual: counts,
        special: FxHashMap::default(),
    };
    let (mut cycles, mut candidates, mut fullest) = (0.0, 0.0, 0.0);
    for (cohort, &probe) in cohorts.iter().zip(&chosen) {
        let number = number_of(&mut layout, probe);
        layout.usual.insert((cohort.shape, cohort.len), number);
        let own = cohort.count * estimator.candidates(probe, cohort)?;
        (cycles, candidates) = (cycles + estimator.cycles(probe, cohort)?, candidates + own);
        fullest += own / density(probe.anchor) / probe.keys() as f64;
    }
    cycles += layout.probes.iter().map(|&probe| look_up_cycles(probe)).sum::<f64>();
    let by_factors =
        |rival| cohorts.iter().map(|cohort| estimator.factors_cycles(cohort, rival)).sum();
    if rival.is_some_and(|rival| cycles >= by_factors(rival)) {
        return None;
    }
    let mut index = Index::new(words, &layout);
    if spread_crowds(words, &estimator, &index, CROWD + 16 * fullest as usize, &mut layout) {
        drop(index);
        index = Index::new(words, &layout);
    }
    // The estimate takes symbols to be independent, but phrases share runs of spaces and common
    // words. Keys lie at fixed places, while the index of factors can avoid what is common.
    if let Some(rival) = rival.filter(|rival| rival.keeps_words) {
        let of_cohort = |(cohort, &probe): (&Cohort, _)| {
            let share = cohort.count / words.list.len as f64;
            share * look_ups(probe) * estimator.candidate_cycles(probe, cohort.shape)
        };
        // The cycles for a symbol of text, if each key that is looked up names one word.
        let per_word_named = cohorts.iter().zip(&chosen).map(of_cohort).sum::<f64>();
        (index.sharing() * per_word_named < by_factors(rival)).then_some(())?;
    }
    Some(Chosen { index, candidates })
}

fn number_of(layout: &mut KeyLayout, probe: Probe) -> usize {
    layout.probes.iter().position(|&known| known == probe).unwrap_or_else(|| {
        layout.probes.push(probe);
        layout.probes.len() - 1
    })
}

/// Gives other keys to words that share a long start, such as `https://www.` or the constant bases
/// around a guide. The words in slots of more than `most` get the windows that the fewest of them
/// share, if that repays one more probe. Returns whether any word got other keys.
fn spread_crowds(
    words: &Words,
    estimator: &Estimator,
    index: &Index,
    most: usize,
    layout: &mut KeyLayout,
) -> bool {
    const COUNTED_BITS: u32 = 18;
    let len =
        (26.0 / estimator.entropy).clamp(4.0, (64 / layout.bits - MOST_DELETIONS) as f64) as usize;
    let probe_for = |word: Word<'_>| {
        let fits = |probe: &Probe| {
            let count = probe.windows_for(layout.edits[word.shape]);
            count * (probe.window() + layout.apart) < word.len
                && count * probe.keys() <= estimator.most_keys.min(MOST_KEYS)
        };
        let most = layout.edits[word.shape].min(MOST_DELETIONS);
        (0..=most).rev().map(|deletions| Probe::new(len, deletions)).find(fits)
    };
    let (mut places, mut saved, mut needed) = (Vec::new(), 0.0, 0.0f64);
    for crowd in index.crowds(most) {
        // A text that is like the words has this key about as often as the words do.
        let share = crowd.len() as f64 / index.len() as f64;
        for (word, probe) in
            crowd.map(|place| words.list.at(place)).filter_map(|it| Some((it, probe_for(it)?)))
        {
            let usual = layout.probes[layout.probe_of(word)];
            saved += share * estimator.candidate_cycles(usual, word.shape) / word.len as f64;
            needed = needed.max(look_up_cycles(probe));
            places.push(word.place);
        }
    }
    if saved <= needed {
        return false;
    }
    tally::note("crowds spread", None);
    let moved = distinct(places).into_iter().map(|place| words.list.at(place));
    let moved = Vec::from_iter(moved.filter_map(|word| Some((word, probe_for(word)?))));
    let slot = |codes: &[Code]| {
        let mix = |sum: u32, &code: &Code| {
            (sum ^ u32::from(code)).wrapping_mul(0x9E37_79B9).rotate_left(13)
        };
        (codes.iter().fold(0, mix).wrapping_mul(0x9E37_79B9) >> (32 - COUNTED_BITS)) as usize
    };
    let mut counts = vec![0u32; 1 << COUNTED_BITS];
    moved
        .iter()
        .flat_map(|it| it.0.codes().windows(len))
        .for_each(|codes| counts[slot(codes)] += 1);
    for (word, probe) in moved {
        let (count, codes) = (probe.windows_for(layout.edits[word.shape]), word.codes());
        let rarest = |nth: usize| {
            let [first, end] = [nth, nth + 1].map(|nth| nth * (word.len + estimator.apart) / count);
            let starts = first..=end - probe.window() - estimator.apart;
            let load = |&at: &usize| {
                codes[at..at + probe.window()].windows(len).map(|codes| counts[slot(codes)]).max()
            };
            starts.min_by_key(load).unwrap_or(0)
        };
        let windows = Vec::from_iter((0..count).map(rarest));
        let number = number_of(layout, probe);
        layout.special.insert(word.place, (number, windows));
    }
    true
}

#[cfg(test)]
mod tests {
    use super::{KEY_PAIRS_EXPONENT, Probe};
    use std::collections::HashSet;

    /// All that can be left of a window once so many symbols are taken out.
    fn keys(window: Vec<u8>, deletions: usize) -> HashSet<Vec<u8>> {
        let without = |at: usize| [&window[..at], &window[at + 1..]].concat();
        match deletions {
            0 => HashSet::from([window]),
            _ => (0..window.len()).flat_map(|at| keys(without(at), deletions - 1)).collect(),
        }
    }

    #[test]
    fn the_exponent_for_pairs_of_keys_fits_random_windows() {
        const WINDOWS: usize = 300;
        let mut rng = fastrand::Rng::with_seed(1);
        for (symbols, len, deletions) in [(4, 6, 1), (4, 8, 2), (8, 5, 2), (16, 4, 2)] {
            let draw =
                |_| keys((0..len + deletions).map(|_| rng.u8(..symbols)).collect(), deletions);
            let all = Vec::from_iter((0..WINDOWS).map(draw));
            let pairs = (0..WINDOWS).flat_map(|one| (0..one).map(move |other| (one, other)));
            let sharing = pairs.clone().filter(|&(one, other)| !all[one].is_disjoint(&all[other]));
            let chance = sharing.count() as f64 / pairs.count() as f64;
            let independent_pairs = chance * f64::from(symbols).powi(len as i32);
            let exponent = independent_pairs.log(Probe::new(len, deletions).keys() as f64);
            println!("{symbols} symbols, keys of {len} with {deletions} taken out: {exponent:.2}");
            assert!((exponent - KEY_PAIRS_EXPONENT).abs() < 0.25);
        }
    }
}
