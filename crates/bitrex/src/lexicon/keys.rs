//! An index of words of one length, which names those that may be within k edits of a text.
//!
//! Cut each word into k + r pieces. Any k edits leave r of them as they are, so the word is filed
//! under each choice of r pieces, its *keys*. With k = 1 and r = 2, `lundberg` is filed under
//! `lu·ndb·___`, `lu·___·erg` and `__·ndb·erg`, and the text `lundbrg` has the first. A larger r
//! makes more keys, each of which fewer words share.
//!
//! The pieces that stay may have moved. But they can always be chosen so that each run of n others
//! has n edits at most, and so moves all that follows by n symbols at most. That bounds the
//! *probes*: the places of the text at which to look for each key.

use super::codes::Code;
use std::ops::Range;

/// The most pieces in a key.
const MOST_KEPT: usize = 3;
/// No index has more probes than this, for all lengths of text together.
const MOST_PROBES: usize = 1 << 14;
/// Roughly the processor cycles to file one key, to make one probe, and to deal with one word that
/// a probe names.
const FILING_CYCLES: f64 = 40.0;
const PROBE_CYCLES: f64 = 30.0;
const CANDIDATE_CYCLES: f64 = 10.0;

/// Any odd number with well-mixed bits will do.
const BASE: u64 = 0x9E37_79B9_7F4A_7C15;
/// So many low bits of an entry's mark are a set of codes. The other bits come from the hash of the
/// entry's key.
const CODE_BITS: u32 = 24;

/// What a word may differ by from a text that it must be found for.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    pub edits: usize,
    /// The extra and missing symbols among those edits.
    pub gaps: usize,
    /// A swap could spoil two pieces that touch, so with swaps a symbol is left out between them.
    pub has_swaps: bool,
}

/// Where the pieces of a key are, in a word or a text. Those that a key lacks are empty, and come
/// last.
#[derive(Clone, Debug)]
pub(super) struct Probe {
    pieces: [Range<usize>; MOST_KEPT],
    /// By piece, `BASE` to the power of its length.
    powers: [u64; MOST_KEPT],
    /// What tells one choice of pieces from another.
    salt: u64,
}

/// Replaces `hashes` with the polynomial hash of each prefix of some codes. The hash of any piece
/// follows from those of two prefixes.
#[inline]
pub(super) fn hash_prefixes(codes: &[Code], hashes: &mut Vec<u64>) {
    let mut hash = 0u64;
    hashes.clear();
    hashes.push(hash);
    hashes.extend(codes.iter().map(|&code| {
        hash = hash.wrapping_mul(BASE).wrapping_add(code.into());
        hash
    }));
}

impl Probe {
    #[inline(always)]
    pub fn hash(&self, prefixes: &[u64]) -> u64 {
        self.pieces.iter().zip(self.powers).fold(self.salt, |hash, (piece, power)| {
            let own = prefixes[piece.end].wrapping_sub(prefixes[piece.start].wrapping_mul(power));
            (hash.rotate_left(32) ^ own).wrapping_mul(BASE)
        })
    }

    /// Some bits of the key's hash, above the set of the codes that are outside its pieces. Each
    /// edit adds one code to that set at most, and takes one away at most, which rules out most
    /// words that only share the key.
    #[inline(always)]
    fn mark(&self, codes: &[Code], hash: u64) -> u32 {
        let add = |set: u32, &code: &Code| set | 1 << (u32::from(code) % CODE_BITS);
        let (mut set, mut from) = (0, 0);
        for piece in &self.pieces {
            set = codes[std::mem::replace(&mut from, piece.end)..piece.start].iter().fold(set, add);
        }
        codes[from..].iter().fold(set, add) | tag_of(hash) << CODE_BITS
    }
}

#[inline(always)]
fn tag_of(hash: u64) -> u32 {
    hash as u32 >> CODE_BITS
}

/// The keys of words of one length, and the probes for them.
struct Scheme {
    keys: Vec<Probe>,
    /// By the length of a text, from `shortest_text` on.
    probes: Vec<Vec<Probe>>,
    shortest_text: usize,
}

impl Scheme {
    /// With `kept` pieces in a key. `None` if that takes too many probes.
    fn new(len: usize, tolerance: Tolerance, kept: usize) -> Option<Self> {
        let Tolerance { edits, gaps, has_swaps } = tolerance;
        let (count, shortest_text) = (edits + kept, len.saturating_sub(gaps));
        let piece = |nth: usize| {
            let [start, end] = [nth, nth + 1].map(|nth| nth * len / count);
            start..end - usize::from(has_swaps && edits > 0 && start < end && nth + 1 < count)
        };
        let mut scheme = Self {
            keys: Vec::new(),
            probes: vec![Vec::new(); len + gaps + 1 - shortest_text],
            shortest_text,
        };
        // Each partial probe has its pieces so far, each with how far it has moved, and the gaps
        // that moved them.
        let mut partial = vec![(Vec::<(usize, isize)>::new(), 0)];
        for done in 0..=kept {
            let mut longer = Vec::new();
            for (chosen, used) in &partial {
                let (next, moved) = chosen.last().map_or((0, 0), |&(nth, moved)| (nth + 1, moved));
                // After the last piece of a key comes the end of the word, as if it were one more.
                for nth in if done == kept { count..=count } else { next..=edits + done } {
                    let most = (nth - next).min(gaps - used) as isize;
                    longer.extend((-most..=most).map(|by| {
                        ([&chosen[..], &[(nth, moved + by)]].concat(), used + by.unsigned_abs())
                    }));
                }
                (longer.len() <= MOST_PROBES).then_some(())?;
            }
            partial = longer;
        }
        for (chosen, used) in partial {
            let Some(text_len) = len.checked_add_signed(chosen[kept].1) else { continue };
            let Some(probe) = probe_at(&chosen[..kept], &piece, text_len) else { continue };
            scheme.keys.extend((used == 0).then(|| probe.clone()));
            scheme.probes[text_len - shortest_text].push(probe);
        }
        Some(scheme)
    }

    /// Roughly the cycles for one word and one text. How many words share a key is measured on a
    /// sample of them, since names are far from random: thousands may start with `Maria`.
    fn cycles(&self, words: &[Code], len: usize) -> f64 {
        let (count, mut prefixes, mut hashes) = (words.len() / len, Vec::new(), Vec::new());
        let sample = (4 * count.isqrt()).min(count);
        // Neighbours in a sorted list are alike, so the sample is spread unevenly over all of it.
        let mut places = Vec::from_iter((0..sample as u64).map(|nth| {
            let mixed = (nth * nth).wrapping_mul(BASE) >> 32;
            ((mixed * count as u64) >> 32) as usize
        }));
        places.sort_unstable();
        places.dedup();
        for &place in &places {
            hash_prefixes(&words[place * len..][..len], &mut prefixes);
            hashes.extend(self.keys.iter().map(|key| key.hash(&prefixes)));
        }
        hashes.sort_unstable();
        let pairs: usize = hashes.chunk_by(u64::eq).map(|run| run.len() * (run.len() - 1)).sum();
        let sharing = pairs as f64 / hashes.len() as f64 * count as f64 / places.len() as f64;
        let probes = self.probes.iter().map(Vec::len).sum::<usize>() as f64;
        self.keys.len() as f64 * FILING_CYCLES
            + probes * (PROBE_CYCLES + sharing * CANDIDATE_CYCLES)
    }
}

/// The probe for some pieces that have each moved so far. `None` if they then overlap, or leave the
/// text.
fn probe_at(
    chosen: &[(usize, isize)],
    piece: &dyn Fn(usize) -> Range<usize>,
    text_len: usize,
) -> Option<Probe> {
    let (mut pieces, mut from, mut salt) = ([const { 0..0 }; MOST_KEPT], 0, 0u64);
    for (slot, range) in pieces.iter_mut().enumerate() {
        *range = from..from;
        if let Some(&(nth, moved)) = chosen.get(slot) {
            let start = piece(nth).start.checked_add_signed(moved).filter(|&at| at >= from)?;
            *range = start..start + piece(nth).len();
            salt = (salt.rotate_left(32) ^ (nth as u64 + 1)).wrapping_mul(BASE);
        }
        from = range.end;
    }
    let powers = pieces.each_ref().map(|piece| BASE.wrapping_pow(piece.len() as u32));
    (from <= text_len).then_some(Probe { pieces, powers, salt })
}

/// A word under one of its keys.
#[derive(Clone, Copy, Default)]
struct Entry {
    word: u32,
    mark: u32,
}

/// A hash table of the keys of some words. The entries of a slot are in a row.
pub(super) struct Keys {
    scheme: Scheme,
    pub edits: usize,
    /// By slot, where its entries start.
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

impl Keys {
    pub const BYTES_PER_KEY: usize = size_of::<Entry>() + size_of::<u32>();

    /// For words of `len` codes each, with at most `most_keys` keys for a word if so few will do.
    /// `None` unless it is quicker than a scan that takes `rival_cycles` for each text.
    pub fn new(
        words: &[Code],
        len: usize,
        tolerance: Tolerance,
        most_keys: usize,
        rival_cycles: f64,
    ) -> Option<Self> {
        let (mut best, mut least) = (None, rival_cycles);
        for kept in 1..=if tolerance.edits == 0 { 1 } else { MOST_KEPT } {
            let Some(scheme) = Scheme::new(len, tolerance, kept) else { break };
            let entries = scheme.keys.len() * (words.len() / len);
            let overhead = scheme.probes.iter().map(Vec::len).sum::<usize>() as f64 * PROBE_CYCLES;
            if overhead >= least
                || kept > 1 && scheme.keys.len() > most_keys
                || u32::try_from(entries).is_err()
            {
                break;
            }
            let cycles = scheme.cycles(words, len);
            if cycles < least {
                (best, least) = (Some(scheme), cycles);
            }
        }
        Some(Self::filed(words, len, best?, tolerance.edits))
    }

    fn filed(words: &[Code], len: usize, scheme: Scheme, edits: usize) -> Self {
        let count = scheme.keys.len() * (words.len() / len);
        let (mut starts, mut entries) = (vec![0u32; count + 1], vec![Entry::default(); count]);
        let (mut prefixes, mut slots_and_marks) = (Vec::new(), Vec::with_capacity(count));
        let mut pace = automaton_core::kernel::Pace::default();
        for word in words.chunks_exact(len) {
            pace.step();
            hash_prefixes(word, &mut prefixes);
            slots_and_marks.extend(scheme.keys.iter().map(|key| {
                let hash = key.hash(&prefixes);
                (slot_of(hash, count) as u32, key.mark(word, hash))
            }));
        }
        slots_and_marks.iter().for_each(|&(slot, _)| starts[slot as usize] += 1);
        (1..starts.len()).for_each(|slot| starts[slot] += starts[slot - 1]);
        for (word, own) in (0..).zip(slots_and_marks.chunks_exact(scheme.keys.len())) {
            for &(slot, mark) in own {
                starts[slot as usize] -= 1;
                entries[starts[slot as usize] as usize] = Entry { word, mark };
            }
        }
        Self { scheme, edits, starts, entries }
    }

    /// The probes for a text of so many symbols.
    #[inline]
    pub fn probes(&self, len: usize) -> &[Probe] {
        let nth = len.wrapping_sub(self.scheme.shortest_text);
        self.scheme.probes.get(nth).map_or(&[], Vec::as_slice)
    }

    /// Where the entries with a hash are, among those of other hashes.
    #[inline(always)]
    pub fn slot(&self, hash: u64) -> Range<u32> {
        let bounds = &self.starts[slot_of(hash, self.entries.len())..][..2];
        bounds[0]..bounds[1]
    }

    /// Whether a slot may have an entry with a hash. It has no branch, so the loads of many calls
    /// overlap.
    #[inline(always)]
    pub fn may_hold(&self, slot: &Range<u32>, hash: u64) -> bool {
        let tag_at =
            |at: u32| self.entries[(at as usize).min(self.entries.len() - 1)].mark >> CODE_BITS;
        let (first, second) = (tag_at(slot.start), tag_at(slot.start + 1));
        let (len, tag) = (slot.end - slot.start, tag_of(hash));
        (len > 2) | (len > 0) & (first == tag) | (len > 1) & (second == tag)
    }

    /// Calls `each` with the words in a probe's slot that may be near a text, which is longer by
    /// `surplus` symbols.
    #[inline(always)]
    pub fn candidates(
        &self,
        (probe, hash, slot): (&Probe, u64, Range<u32>),
        text: &[Code],
        surplus: isize,
        mut each: impl FnMut(u32),
    ) {
        // An extra symbol takes no code away, and a missing one adds none.
        let most_lost = (self.edits as isize - surplus.max(0)) as u32;
        let most_added = (self.edits as isize + surplus.min(0)) as u32;
        let own = probe.mark(text, hash);
        for &Entry { word, mark } in &self.entries[slot.start as usize..slot.end as usize] {
            if ((mark ^ own) >> CODE_BITS == 0)
                & ((mark & !own).count_ones() <= most_lost)
                & ((own & !mark).count_ones() <= most_added)
            {
                each(word);
            }
        }
    }
}

#[inline(always)]
fn slot_of(hash: u64, slots: usize) -> usize {
    (((hash >> 32) * slots as u64) >> 32) as usize
}
