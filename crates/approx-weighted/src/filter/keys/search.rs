//! Looking up the keys of a text.
//!
//! The text's keys are hashed, and nearly all fail the table's first test. Those that pass are
//! followed to their entries, which name a word and where it would start. Each stage takes a batch
//! at a time, so that its loads overlap and it has few branches.

use super::probe::Keys;
use super::{Anchor, Index};
use crate::model::Spelling;
use crate::model::words::{AT_ONCE, Edge};
use automaton_core::kernel::{ones, tally};

/// `BATCH` keys wait before they are followed. `ROOM` leaves space for a batch and for all the keys
/// of one more place.
const BATCH: usize = 256;
const ROOM: usize = 1 << 10;
/// A key is *crowded* once it has turned up so often, and at one place in so many.
const CROWDED: [usize; 2] = [64, 32];

/// A word that may match at about some place in the text.
#[derive(Clone, Copy, Debug)]
pub(crate) enum WordCandidate {
    /// The word at `place` in its array starts at `start` in the text, if it matches.
    At { place: u32, start: u32 },
    /// The word starts at `start`, give or take its extra and missing symbols.
    Near { place: u32, start: i32 },
    /// The word may start anywhere, since one of its keys is crowded.
    Anywhere { place: u32 },
}

/// Working memory.
pub(crate) struct KeyScratch {
    /// The hashes that passed the table's first test, each with its place in the text or its index
    /// in `edges`.
    passed: Box<[(u32, u32); ROOM]>,
    count: usize,
    edges: Vec<u32>,
    /// For each of `edges`, a bit for each length that a match from there may have. The last bit
    /// stands for all greater lengths too.
    lengths: Vec<u64>,
    /// Two small caches. `named` has words that were lately candidates, each with its start, to
    /// drop repeats. `counted` has keys with their counts, to notice crowded ones.
    named: Box<[u64; 512]>,
    counted: Box<[(u32, u32); 256]>,
    candidates: Vec<WordCandidate>,
}

impl Default for KeyScratch {
    fn default() -> Self {
        Self {
            passed: Box::new([(0, 0); _]),
            count: 0,
            edges: Vec::new(),
            lengths: Vec::new(),
            named: Box::new([0; _]),
            counted: Box::new([(0, 0); _]),
            candidates: Vec::new(),
        }
    }
}

/// One probe's pass over a text.
struct LookUp<'a> {
    index: &'a Index,
    keys: &'a Keys,
    gaps: usize,
    text: &'a Spelling,
    scratch: &'a mut KeyScratch,
    may_crowd: bool,
    follow: &'a mut dyn FnMut(&[WordCandidate]),
}

impl Index {
    /// Hands `follow` candidates for all the matches that start where `text` allows. Unless
    /// `may_crowd` is set, none is [`WordCandidate::Anywhere`].
    pub fn find(
        &self,
        scratch: &mut KeyScratch,
        text: &Spelling,
        may_crowd: bool,
        follow: &mut dyn FnMut(&[WordCandidate]),
    ) {
        for (number, keys) in self.keys.iter().enumerate().filter(|(at, _)| self.longest[*at] > 0) {
            scratch.named.fill(u64::MAX);
            scratch.candidates.clear();
            scratch.count = 0;
            let gaps = self.gaps[number];
            let mut pass = LookUp { index: self, keys, gaps, text, scratch, may_crowd, follow };
            match keys.probe.anchor {
                Some(anchor) => pass.at_edges(anchor, self.longest[number] + gaps),
                None if keys.probe.stride > 1 => pass.in_strides(),
                None => pass.everywhere(),
            }
            pass.flush();
        }
    }
}

impl LookUp<'_> {
    #[inline(always)]
    fn add(&mut self, hash: u32, origin: usize, is_new: bool) {
        let KeyScratch { passed, count, .. } = self.scratch;
        passed[*count % ROOM] = (hash, origin as u32);
        *count += self.index.table.may_hold(hash) & usize::from(is_new);
    }

    #[inline(always)]
    fn flush_if_full(&mut self) {
        if self.scratch.count >= BATCH {
            self.flush();
        }
    }

    fn in_strides(&mut self) {
        tally::note("keys in strides", None);
        self.scratch.counted.fill((0, 0));
        let (keys, table, codes) = (self.keys, &self.index.table, &self.text.padded);
        let Some(rest) = codes.get(keys.probe.len..) else { return };
        let mut window = keys.pack(codes.iter());
        for (first, block) in (0..).step_by(BATCH * AT_ONCE).zip(rest.as_chunks().0.chunks(BATCH)) {
            let (passed, mut count) = (&mut *self.scratch.passed, self.scratch.count);
            for (nth, &next) in (0..).zip(block) {
                let hash = keys.hash(window, 0);
                passed[count % ROOM] = (hash, first + nth * AT_ONCE as u32);
                count += table.may_hold(hash);
                window = keys.stride(window, next);
            }
            self.scratch.count = count;
            self.flush_if_full();
        }
    }

    fn everywhere(&mut self) {
        tally::note("keys everywhere", None);
        self.scratch.counted.fill((0, 0));
        let (keys, text, table) = (self.keys, self.text, &self.index.table);
        let Some(last) = keys.probe.window().checked_sub(1) else {
            return (0..text.starts).for_each(|place| {
                self.add(keys.hash(0, 0), place, true);
                self.flush_if_full();
            });
        };
        let (codes, top) = (&text.padded[..text.len], keys.bits * last);
        let mut window = keys.pack(codes.iter().take(last)) << keys.bits;
        let mut next = |code| {
            window = window >> keys.bits | keys.low_bits(code) << top;
            window
        };
        let rest = codes.get(last..).unwrap_or_default();
        if keys.probe.deletions == 0 {
            for (first, block) in (0..).step_by(BATCH).zip(rest.chunks(BATCH)) {
                let (passed, mut count) = (&mut *self.scratch.passed, self.scratch.count);
                for (place, &code) in (first..).zip(block) {
                    let hash = keys.hash(next(code), 0);
                    passed[count % ROOM] = (hash, place);
                    count += table.may_hold(hash);
                }
                self.scratch.count = count;
                self.flush_if_full();
            }
            return;
        }
        // With symbols missing, a match may end before the window does.
        let beyond = std::iter::repeat_n(&0, keys.probe.deletions);
        let short = last.saturating_sub(text.len);
        for (place, &code) in rest.iter().chain(beyond).skip(short).enumerate() {
            let (passed, mut count) = (&mut *self.scratch.passed, self.scratch.count);
            keys.all(next(code), |key, _| {
                let hash = keys.hash(key, 0);
                passed[count % ROOM] = (hash, place as u32);
                count += table.may_hold(hash);
            });
            self.scratch.count = count;
            self.flush_if_full();
        }
    }

    /// Looks up only the windows beside edges. No match has more than `longest` symbols.
    fn at_edges(&mut self, anchor: Anchor, longest: usize) {
        tally::note(if anchor.is_at_end() { "keys at ends" } else { "keys at starts" }, None);
        let (keys, text, [opening, closing]) = (self.keys, self.text, anchor.edges);
        let (codes, window) = (&text.padded[..text.len], keys.probe.window());
        match anchor.is_at_end() {
            true => text.find_edges(closing, text.ends, &mut self.scratch.edges),
            false => text.find_edges(opening, text.starts, &mut self.scratch.edges),
        }
        self.scratch.lengths.clear();
        for number in 0..self.scratch.edges.len() {
            let edge = self.scratch.edges[number] as usize;
            let lengths = match anchor.edges.contains(&Edge::ANYWHERE) {
                true => u64::MAX,
                false => text.reach(edge, longest).fold(0, |lengths, end| {
                    lengths | u64::from(text.is_at(closing, end)) << (end - edge).min(63)
                }),
            };
            self.scratch.lengths.push(lengths);
            let mut look_up = |window: u64, nth: usize| {
                keys.distinct(window, |key, is_new| self.add(keys.hash(key, nth), number, is_new));
                self.flush_if_full();
            };
            if anchor.pads() {
                let (whole, short) = (keys.pack(codes[edge..].iter()), (1 << window.min(63)) - 1);
                for len in ones(&[lengths & short]) {
                    look_up(whole & ((1 << (keys.bits * len)) - 1), 0);
                }
                if lengths & !short != 0 {
                    look_up(whole, 0);
                }
                continue;
            }
            for nth in 0..if lengths == 0 { 0 } else { anchor.windows } {
                let gaps = if nth == 0 { 0 } else { anchor.gaps };
                let usual = nth * (window + anchor.apart);
                for skipped in usual.saturating_sub(gaps)..=usual + gaps {
                    let packed = match anchor.is_at_end() {
                        true => keys.pack(codes[..edge.saturating_sub(skipped)].iter().rev()),
                        false => keys.pack(codes[text.len.min(edge + skipped)..].iter()),
                    };
                    look_up(packed, nth);
                }
            }
        }
    }

    /// Follows the hashes that are waiting.
    #[inline(never)]
    fn flush(&mut self) {
        let KeyScratch { passed, count, edges, lengths, named, counted, candidates } = self.scratch;
        let (table, anchor, gaps) = (&self.index.table, self.keys.probe.anchor, self.gaps);
        let mut slots = [const { (0..0, 0) }; BATCH / 4];
        for passed in passed[..std::mem::take(count)].chunks(slots.len()) {
            for (slot, &(hash, _)) in slots.iter_mut().zip(passed) {
                slot.0 = table.slot(hash);
            }
            for (range, tag) in &mut slots[..passed.len()] {
                *tag = table.entries.get(range.start).map_or(0, |first| first.tag);
            }
            for ((range, tag), &(hash, origin)) in slots.iter().zip(passed) {
                if range.len() == 1 && *tag != hash as u16 {
                    continue;
                }
                let entries =
                    table.entries[range.clone()].iter().filter(|it| it.tag == hash as u16);
                let mut is_new = |place: u32, start: u32| {
                    let name = u64::from(place) << 32 | u64::from(start);
                    let slot = (name.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 55) as usize;
                    std::mem::replace(&mut named[slot], name) != name
                };
                let mut near = |place: u32, start: i32| {
                    is_new(place, start as u32).then_some(WordCandidate::Near { place, start })
                };
                match anchor {
                    None => {
                        let seen = &mut counted[hash as usize % 256];
                        *seen = (hash, if seen.0 == hash { seen.1 + 1 } else { 0 });
                        let most = CROWDED[0] + self.text.len / CROWDED[1];
                        if !self.may_crowd || (seen.1 as usize) < most {
                            let start = |codes: u16| origin as i32 - i32::from(codes);
                            candidates
                                .extend(entries.filter_map(|it| near(it.place, start(it.codes))));
                        } else if seen.1 as usize == most {
                            tally::note("crowded key", None);
                            candidates.extend(
                                entries.map(|it| WordCandidate::Anywhere { place: it.place }),
                            );
                        }
                    }
                    Some(anchor) if anchor.is_at_end() => {
                        let start = |len: u16| edges[origin as usize] as i32 - i32::from(len);
                        candidates.extend(entries.filter_map(|it| near(it.place, start(it.codes))));
                    }
                    Some(_) => {
                        let (start, lengths) = (edges[origin as usize], lengths[origin as usize]);
                        let band = u64::MAX >> 63usize.saturating_sub(2 * gaps);
                        for entry in entries {
                            let least = usize::from(entry.codes).saturating_sub(gaps).min(63);
                            if lengths >> least & band != 0 && is_new(entry.place, start) {
                                candidates.push(WordCandidate::At { place: entry.place, start });
                            }
                        }
                    }
                }
            }
            (self.follow)(candidates);
            candidates.clear();
        }
    }
}
