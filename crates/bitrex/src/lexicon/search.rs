//! The words that are nearest to one text.

use super::distance::Comparer;
use super::keys::hash_prefixes;
use super::lanes::{Lanes, Scan};
use super::letters::Letter;
use super::{Bucket, Lexicon};
use crate::hit::Match;
use automaton_core::kernel::vector::dispatch;
use std::collections::BinaryHeap;
use std::ops::Range;

/// Fewer words than this are compared one by one sooner than in lanes.
const FEWEST_IN_LANES: usize = 4;

/// The working memory of a search.
#[derive(Default)]
pub(super) struct Scratch {
    text: Vec<Letter>,
    prefixes: Vec<u64>,
    rows: Vec<u8>,
    look_ups: Vec<LookUp>,
    /// Each is a bucket's number above a word's.
    candidates: Vec<u64>,
    comparer: Comparer,
    nearest: Nearest,
}

/// One probe of one bucket's index.
struct LookUp {
    bucket: usize,
    probe: usize,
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
    /// What a word must come before to be among them.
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
    /// Appends the `n` words that cost least as all of a text, in no order. `n` is not 0.
    pub fn nearest(&self, text: &[u8], n: usize, hits: &mut Vec<Match>) {
        if text.len() > self.longest_text || self.by_lines && text.contains(&b'\n') {
            return;
        }
        self.scratch.with(|scratch| {
            self.letters.read(text, &mut scratch.text);
            scratch.nearest.wanted = n;
            dispatch!(self.level, _isa => self.look_up(scratch));
            self.scan(scratch);
            let found = scratch.nearest.heap.drain();
            hits.extend(found.map(|(cost, pattern)| Match::new(0, text.len(), cost, pattern)));
        });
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

    /// The least cost of a word of a bucket that its index is not sure to find, if the index is used at all.
    #[inline]
    fn beyond_index(&self, bucket: &Bucket, wanted: usize) -> Option<u64> {
        // An index of the nearer words can only spare a scan if few words are wanted.
        let is_used = !bucket.is_partly_indexed(self) || wanted < bucket.patterns.len();
        let keys = is_used.then(|| bucket.keys(self))??;
        Some((keys.edits as u64 + 1) * u64::from(self.prices.least))
    }

    /// Takes the words that the indexes name. Each stage is done for all the probes before the next begins, so that
    /// their loads from memory overlap.
    #[inline(always)]
    fn look_up(&self, scratch: &mut Scratch) {
        let Scratch { text, prefixes, look_ups, candidates, comparer, nearest, .. } = scratch;
        look_ups.clear();
        candidates.clear();
        hash_prefixes(text, prefixes);
        for (number, away) in self.buckets_near(text.len()) {
            let bucket = &self.buckets[number];
            if away > self.most_indexed_gaps as u64 {
                break;
            }
            if away > bucket.indexed.gaps as u64
                || self.beyond_index(bucket, nearest.wanted).is_none()
            {
                continue;
            }
            let Some(keys) = bucket.keys(self) else { continue };
            look_ups.extend(keys.probes(text.len()).iter().enumerate().map(|(probe, own)| {
                let hash = own.hash(prefixes);
                LookUp { bucket: number, probe, hash, slot: keys.slot(hash), may_hold: false }
            }));
        }
        for own in look_ups.chunk_by_mut(|a, b| a.bucket == b.bucket) {
            let Some(keys) = self.buckets[own[0].bucket].keys(self) else { continue };
            own.iter_mut().for_each(|it| it.may_hold = keys.may_hold(&it.slot, it.hash));
        }
        for it in look_ups.iter().filter(|it| it.may_hold) {
            let bucket = &self.buckets[it.bucket];
            let Some(keys) = bucket.keys(self) else { continue };
            let found = (&keys.probes(text.len())[it.probe], it.hash, it.slot.clone());
            keys.candidates(found, text, text.len() as isize - bucket.len as isize, |word| {
                candidates.push((it.bucket as u64) << 32 | u64::from(word))
            });
        }
        if candidates.is_empty() {
            return;
        }
        candidates.sort_unstable();
        candidates.dedup();
        comparer.start(text, self.letters.len());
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

    /// Compares the text with all the words of each bucket that may have a nearer one than its index has named.
    fn scan(&self, scratch: &mut Scratch) {
        let Scratch { text, rows, comparer, nearest, .. } = scratch;
        let (prices, mut is_ready) = (&self.prices, false);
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
                comparer.start(text, self.letters.len());
                rows.clear();
                rows.extend(text.iter().map(|&letter| self.rows[usize::from(letter)]));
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
                bucket.lanes.get_or_init(|| Lanes::new(&bucket.letters, bucket.len, &self.rows));
            let most_edits = (most / prices.least) as usize;
            lanes.scan(
                self.level,
                Scan { rows, most_edits, has_swaps: prices.has_swaps },
                &mut compare,
            );
        }
    }
}
