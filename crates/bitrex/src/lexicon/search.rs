//! The words that are nearest to each of some texts.
//!
//! In a large index nearly every load misses the processor's caches. So each stage of looking up is
//! done for all the probes of several texts before the next begins, and their loads overlap.

use super::codes::Code;
use super::distance::Comparer;
use super::keys::hash_prefixes;
use super::lanes::{Lanes, Scan};
use super::{Bucket, Lexicon};
use crate::hit::Match;
use automaton_core::kernel::vector::dispatch;
use std::collections::BinaryHeap;
use std::ops::Range;

pub(crate) const TEXTS_AT_ONCE: usize = 16;
/// Fewer words than this are compared one by one sooner than in lanes.
const FEWEST_IN_LANES: usize = 4;

/// The working memory of a search.
#[derive(Default)]
pub(super) struct Scratch {
    texts: [Vec<Code>; TEXTS_AT_ONCE],
    prefixes: Vec<u64>,
    rows: Vec<u8>,
    look_ups: Vec<LookUp>,
    /// The runs of `look_ups` that are for one text in one bucket, each with the number of the text
    /// and that of the bucket.
    runs: Vec<(usize, usize, Range<usize>)>,
    /// By text, the words that the indexes name. Each has its bucket's number in the high bits, and
    /// the word's number in the low bits.
    candidates: [Vec<u64>; TEXTS_AT_ONCE],
    comparer: Comparer,
    nearest: Nearest,
}

/// One probe of one bucket's index.
struct LookUp {
    hash: u64,
    slot: Range<u32>,
    may_hold: bool,
}

/// The cost and the pattern of the nearest words so far, with the furthest on top.
#[derive(Default)]
struct Nearest {
    heap: BinaryHeap<(u32, usize)>,
    wanted: usize,
}

impl Nearest {
    /// The cost and the pattern that a word must come before, to be among the nearest.
    #[inline]
    fn bar(&self) -> (u32, usize) {
        let furthest = self.heap.peek().filter(|_| self.heap.len() == self.wanted);
        furthest.copied().unwrap_or((u32::MAX, usize::MAX))
    }

    #[inline]
    fn add(&mut self, found: (u32, usize)) {
        if found < self.bar() {
            if self.heap.len() == self.wanted {
                self.heap.pop();
            }
            self.heap.push(found);
        }
    }
}

impl Lexicon {
    /// For each of [`TEXTS_AT_ONCE`] texts at most, calls `each` with its number and the `n` words
    /// that cost least as all of it, in order. `n` is not 0.
    pub fn nearest(&self, texts: &[&[u8]], n: usize, each: &mut dyn FnMut(usize, &mut Vec<Match>)) {
        let may_match = |text: &[u8]| {
            text.len() <= self.longest_text && !(self.by_lines && text.contains(&b'\n'))
        };
        let mut pooled = self.scratch.get();
        let (scratch, mut hits) = (&mut *pooled, Vec::new());
        scratch.nearest.wanted = n;
        scratch.look_ups.clear();
        scratch.runs.clear();
        for (nth, text) in texts.iter().enumerate() {
            self.codes.read(if may_match(text) { text } else { &[] }, &mut scratch.texts[nth]);
            self.add_probes(scratch, nth);
        }
        dispatch!(self.level, _isa => self.look_up(scratch));
        for (nth, text) in texts.iter().enumerate() {
            scratch.nearest.heap.clear();
            if may_match(text) {
                self.compare_candidates(scratch, nth);
                self.scan(scratch, nth);
            }
            let found = scratch.nearest.heap.iter();
            hits.clear();
            hits.extend(found.map(|&(cost, pattern)| Match::new(0, text.len(), cost, pattern)));
            hits.sort_unstable_by_key(|hit| (hit.cost, hit.pattern));
            each(nth, &mut hits);
        }
    }

    /// The number of each bucket, by how far its length is from `len`, and with that distance.
    #[inline]
    fn buckets_near(&self, len: usize) -> impl Iterator<Item = (usize, u64)> {
        let middle = self.buckets.partition_point(|bucket| bucket.len < len);
        let (mut shorter, mut longer) = (middle.checked_sub(1), middle);
        std::iter::from_fn(move || {
            let away = |number: usize| Some(self.buckets.get(number)?.len.abs_diff(len) as u64);
            match (shorter.and_then(away), away(longer)) {
                (Some(below), above) if above.is_none_or(|above| below < above) => {
                    let number = shorter?;
                    shorter = number.checked_sub(1);
                    Some((number, below))
                }
                (_, above) => {
                    longer += 1;
                    Some((longer - 1, above?))
                }
            }
        })
    }

    /// The least cost of a word of a bucket that its index is not sure to find, if the index is
    /// used at all.
    #[inline]
    fn beyond_index(&self, bucket: &Bucket, wanted: usize) -> Option<u64> {
        // An index of the nearer words can only spare a scan if few words are wanted.
        let is_used = !bucket.is_partly_indexed(self) || wanted < bucket.patterns.len();
        let keys = is_used.then(|| bucket.keys(self))??;
        Some((keys.edits as u64 + 1) * u64::from(self.prices.least))
    }

    /// Hashes the probes of one text.
    fn add_probes(&self, scratch: &mut Scratch, nth: usize) {
        let Scratch { texts, prefixes, look_ups, runs, candidates, nearest, .. } = scratch;
        let text = &texts[nth];
        candidates[nth].clear();
        hash_prefixes(text, prefixes);
        for (number, away) in self.buckets_near(text.len()) {
            let bucket = &self.buckets[number];
            if away > self.most_indexed_gaps as u64 {
                break;
            }
            if away <= bucket.indexed.gaps as u64
                && self.beyond_index(bucket, nearest.wanted).is_some()
                && let Some(keys) = bucket.keys(self)
            {
                let (first, hashes) =
                    (look_ups.len(), keys.probes(text.len()).iter().map(|it| it.hash(prefixes)));
                look_ups.extend(hashes.map(|hash| LookUp { hash, slot: 0..0, may_hold: false }));
                runs.push((nth, number, first..look_ups.len()));
            }
        }
    }

    /// Finds the candidates of all the texts.
    #[inline(always)]
    fn look_up(&self, scratch: &mut Scratch) {
        let Scratch { texts, look_ups, runs, candidates, .. } = scratch;
        let each_run = || {
            runs.iter().filter_map(|(nth, number, run)| {
                Some((*nth, *number, self.buckets[*number].keys(self)?, run.clone()))
            })
        };
        for (.., keys, run) in each_run() {
            look_ups[run].iter_mut().for_each(|it| it.slot = keys.slot(it.hash));
        }
        for (.., keys, run) in each_run() {
            look_ups[run].iter_mut().for_each(|it| it.may_hold = keys.may_hold(&it.slot, it.hash));
        }
        for (nth, number, keys, run) in each_run() {
            let (text, bucket) = (&texts[nth], &self.buckets[number]);
            let all = keys.probes(text.len()).iter().zip(&look_ups[run]);
            for (probe, it) in all.filter(|(_, it)| it.may_hold) {
                let surplus = text.len() as isize - bucket.len as isize;
                keys.candidates((probe, it.hash, it.slot.clone()), text, surplus, |word| {
                    candidates[nth].push((number as u64) << 32 | u64::from(word))
                });
            }
        }
        // Reading a little of each candidate now brings them all into the caches together.
        let count = runs.last().map_or(0, |run| run.0 + 1);
        std::hint::black_box(candidates[..count].iter().flatten().fold(0, |sum, &candidate| {
            let (bucket, word) =
                (&self.buckets[(candidate >> 32) as usize], candidate as u32 as usize);
            sum ^ u32::from(bucket.word(word)[0] ^ bucket.word(word)[bucket.len - 1])
                ^ bucket.patterns[word]
        }));
    }

    fn compare_candidates(&self, scratch: &mut Scratch, nth: usize) {
        let Scratch { texts, candidates, comparer, nearest, .. } = scratch;
        let (text, candidates) = (&texts[nth], &mut candidates[nth]);
        if candidates.is_empty() {
            return;
        }
        candidates.sort_unstable();
        candidates.dedup();
        comparer.start(text, self.codes.len());
        for &candidate in &*candidates {
            let (bucket, word) =
                (&self.buckets[(candidate >> 32) as usize], candidate as u32 as usize);
            let sure = (bucket.indexed.edits as u64 + 1) * u64::from(self.prices.least) - 1;
            let most = sure.min(bucket.max_cost.min(nearest.bar().0).into()) as u32;
            if let Some(cost) = comparer.cost(&self.prices, bucket.word(word), most) {
                bucket.offer(word, cost).into_iter().for_each(|found| nearest.add(found));
            }
        }
    }

    /// Compares the text with all the words of each bucket that may have a nearer one than its
    /// index has named.
    fn scan(&self, scratch: &mut Scratch, nth: usize) {
        let Scratch { texts, rows, comparer, nearest, .. } = scratch;
        let (text, prices, mut is_ready) = (&texts[nth], &self.prices, false);
        for (number, away) in self.buckets_near(text.len()) {
            let (bucket, bar) = (&self.buckets[number], nearest.bar().0);
            if away * u64::from(prices.least_gap) > self.max_cost.min(bar).into() {
                break;
            }
            let most = bucket.max_cost.min(bar);
            if prices.of_lengths(text.len(), bucket.len) > most.into() {
                continue;
            }
            let is_looked_up = away <= bucket.indexed.gaps as u64;
            let floor = is_looked_up.then(|| self.beyond_index(bucket, nearest.wanted));
            let floor = floor.flatten().unwrap_or(0);
            if floor > most.into() {
                continue;
            }
            if !std::mem::replace(&mut is_ready, true) {
                comparer.start(text, self.codes.len());
                rows.clear();
                rows.extend(text.iter().map(|&code| self.rows[usize::from(code)]));
            }
            let mut compare = |word: usize, edits: usize| {
                let at_least = (edits as u32).saturating_mul(prices.least);
                if (at_least, bucket.patterns[word] as usize) < nearest.bar()
                    && let Some(cost) =
                        comparer.cost(prices, bucket.word(word), most.min(nearest.bar().0))
                    && u64::from(cost) >= floor
                {
                    bucket.offer(word, cost).into_iter().for_each(|found| nearest.add(found));
                }
                (most.min(nearest.bar().0) / prices.least) as usize
            };
            let count = bucket.patterns.len();
            if count < FEWEST_IN_LANES || Lanes::width(bucket.len).is_none() {
                (0..count).for_each(|word| _ = compare(word, away as usize));
                continue;
            }
            let lanes =
                bucket.lanes.get_or_init(|| Lanes::new(&bucket.codes, bucket.len, &self.rows));
            let most_edits = (most / prices.least) as usize;
            lanes.scan(
                self.level,
                Scan { rows, most_edits, has_swaps: prices.has_swaps },
                &mut compare,
            );
        }
    }
}
