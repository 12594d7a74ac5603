//! The index of many plain words: keys, of which a word and each of its matches share one.
//!
//! Two strings within d edits are the same once d symbols or fewer are taken out of each (Mor and
//! Fraenkel, 1982), and that holds for their first symbols too: `recieve` and `receive` both start
//! with `rec_e`. A word gets enough windows that its edits must leave one with at most d. With d =
//! 0 the keys are the usual seeds, and a long word needs no more. A short word has one window, and
//! many keys.
//!
//! Where a word must start or end at an edge, only the windows beside such places are looked up.

mod probe;
mod search;

pub(crate) use probe::{Anchor, MOST_DELETIONS, Probe};
pub(crate) use search::{KeyScratch, WordCandidate};

use super::table::{Sink, Table};
use crate::model::words::{Word, Words};
use probe::Keys;
use rustc_hash::FxHashMap;

/// Which keys the words get.
pub(crate) struct KeyLayout {
    pub probes: Vec<Probe>,
    /// The bits of a code that go into a key.
    pub bits: usize,
    /// The symbols between two windows: 1 where a swap could spoil both, and otherwise 0.
    pub apart: usize,
    /// By shape, the most edits of a match, and the most extra and missing symbols.
    pub edits: Vec<usize>,
    pub gaps: Vec<usize>,
    /// By a word's shape and length, the number of its probe.
    pub usual: FxHashMap<(usize, usize), usize>,
    /// By its place, a word that has another probe, with where each of its windows starts.
    pub special: FxHashMap<u32, (usize, Vec<usize>)>,
}

impl KeyLayout {
    pub fn probe_of(&self, word: Word<'_>) -> usize {
        self.usual[&(word.shape, word.len)]
    }
}

#[derive(Clone, Copy, Default)]
struct Posting {
    /// The index of the word's header in the array of words.
    place: u32,
    /// The low half of the key's hash.
    tag: u16,
    /// Under an anchor, the word's length. Otherwise, the number of its symbols before the window.
    codes: u16,
}

pub(crate) struct Index {
    keys: Vec<Keys>,
    table: Table<Posting>,
    /// By probe, the most symbols in a word, and the most extra and missing symbols in a match.
    longest: Vec<usize>,
    gaps: Vec<usize>,
}

impl Index {
    pub const BYTES_PER_KEY: usize = Table::<Posting>::BYTES_PER_ENTRY;

    pub fn new(words: &Words, layout: &KeyLayout) -> Self {
        let make = |(number, &probe)| Keys::new(probe, number, layout.bits);
        let keys = Vec::from_iter(layout.probes.iter().enumerate().map(make));
        let (mut longest, mut gaps, mut count) = (vec![0; keys.len()], vec![0; keys.len()], 0);
        for word in words.list.iter() {
            let number = layout.special.get(&word.place).map_or(layout.probe_of(word), |own| own.0);
            let probe = layout.probes[number];
            longest[number] = word.len.max(longest[number]);
            gaps[number] = layout.gaps[word.shape].max(gaps[number]);
            count += probe.keys() * probe.stride * windows(probe, layout.edits[word.shape]);
        }
        let all = |sink: Sink<'_, Posting>| {
            // A batch of entries is filed at once, so that its loads overlap.
            let mut batch = Vec::new();
            for word in words.list.iter() {
                spell(&keys, layout, word, &mut batch);
                if batch.len() >= 1 << 10 {
                    sink(&batch);
                    batch.clear();
                }
            }
            sink(&batch);
        };
        Self { table: Table::new(count, &all), keys, longest, gaps }
    }

    pub fn bytes(&self) -> usize {
        self.table.bytes()
    }

    pub fn len(&self) -> usize {
        self.table.entries.len()
    }

    /// For the average key of a word, how many other entries have that key. A text that is like the
    /// words gets about so many candidates for each key that it looks up.
    pub fn sharing(&self) -> f64 {
        let (mut pairs, mut tags) = (0, Vec::new());
        for slot in self.table.slots().filter(|slot| slot.len() > 1) {
            tags.clear();
            tags.extend(slot.iter().map(|entry| entry.tag));
            tags.sort_unstable();
            let runs = tags.chunk_by(|a, b| a == b);
            pairs += runs.map(|run| run.len() * (run.len() - 1)).sum::<usize>();
        }
        pairs as f64 / self.len().max(1) as f64
    }

    /// The places of the words in each slot that has more than `most`.
    pub fn crowds(&self, most: usize) -> impl Iterator<Item = impl ExactSizeIterator<Item = u32>> {
        let crowded = self.table.slots().filter(move |slot| slot.len() > most);
        crowded.map(|slot| slot.iter().map(|entry| entry.place))
    }
}

/// The number of windows that a word needs. If the keys have no symbols, one window serves for any
/// number of edits.
pub(crate) fn windows(probe: Probe, edits: usize) -> usize {
    if probe.len == 0 { 1 } else { probe.windows_for(edits) }
}

/// Appends the entries of a word.
#[inline]
fn spell(keys: &[Keys], layout: &KeyLayout, word: Word<'_>, entries: &mut Vec<(u32, Posting)>) {
    let special = (!layout.special.is_empty()).then(|| layout.special.get(&word.place)).flatten();
    let keys = &keys[special.map_or_else(|| layout.probe_of(word), |own| own.0)];
    let (codes, count) = (word.codes(), windows(keys.probe, layout.edits[word.shape]));
    for (nth, shift) in (0..count).flat_map(|nth| (0..keys.probe.stride).map(move |by| (nth, by))) {
        let skipped = nth * (keys.probe.window() + layout.apart);
        let (window, codes, nth) = match keys.probe.anchor {
            Some(anchor) if anchor.is_at_end() => {
                (keys.pack(codes.iter().rev().skip(skipped)), word.len, nth)
            }
            Some(_) => (keys.pack(codes[skipped..].iter()), word.len, nth),
            None => {
                let before = shift
                    + special.map_or(nth * (word.len + layout.apart) / count, |own| own.1[nth]);
                (keys.pack(codes[before..].iter()), before, 0)
            }
        };
        keys.distinct(window, |key, is_new| {
            let hash = keys.hash(key, nth);
            let entry = Posting { place: word.place, tag: hash as u16, codes: codes as u16 };
            entries.extend(is_new.then_some((hash, entry)));
        });
    }
}
