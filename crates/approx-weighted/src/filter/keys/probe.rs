//! One way to make keys of words and of text.
//!
//! With a length of 3 and one deletion, the window `book` has the keys `ook`, `bok` and `boo`. The
//! text `look` shares the key `ook` with it.

use crate::filter::table::hash;
use crate::model::words::{AT_ONCE, Code, Edge};

/// The most symbols that are left out of a key.
pub(crate) const MOST_DELETIONS: usize = 3;

/// A key is what is left of `len + deletions` symbols in a row, its *window*, once any `deletions`
/// are taken out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Probe {
    pub len: usize,
    pub deletions: usize,
    /// Where the text is looked up. With no anchor, that is all along it.
    pub anchor: Option<Anchor>,
    /// Only one place of the text in so many is looked up, and to make up for that a word has so
    /// many shifted copies of each window. The stride is 1, or with no anchor and no deletions it
    /// may be [`AT_ONCE`].
    pub stride: usize,
}

/// The edges at which words start and end. If a word must start at an edge, its windows lie one
/// after the other from its start. Otherwise they lie backwards from its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Anchor {
    pub edges: [Edge; 2],
    pub windows: usize,
    /// The most extra and missing symbols, by which a window after the first may have moved.
    pub gaps: usize,
    /// The symbols between two windows: 1 where a swap could spoil both, and otherwise 0.
    pub apart: usize,
}

impl Anchor {
    pub fn is_at_end(&self) -> bool {
        self.edges[0] == Edge::ANYWHERE
    }

    /// Whether both ends of a match lie at edges, and one window serves. A word or a text that is
    /// shorter than the window is then padded to fill it.
    pub fn pads(&self) -> bool {
        self.windows == 1 && !self.edges.contains(&Edge::ANYWHERE)
    }
}

impl Probe {
    /// A probe with no anchor, which looks up every place.
    pub fn new(len: usize, deletions: usize) -> Self {
        Self { len, deletions, anchor: None, stride: 1 }
    }

    pub fn window(&self) -> usize {
        self.len + self.deletions
    }

    /// The keys of one window.
    pub fn keys(&self) -> usize {
        (1..=self.deletions).fold(1, |ways, taken| ways * (self.len + taken) / taken)
    }

    /// How many windows a word needs, so that `edits` edits leave one window with no more edits
    /// than the probe has deletions.
    pub fn windows_for(&self, edits: usize) -> usize {
        edits / (self.deletions + 1) + 1
    }
}

/// A probe, for codes that are packed into a machine word with the first in its low bits. A rare
/// code may lose its high bits there.
pub(super) struct Keys {
    pub probe: Probe,
    pub bits: usize,
    /// It is added to each key, to tell this probe's keys from those of other probes.
    salt: u64,
    choices: Vec<Choice>,
}

/// One choice of the symbols to take out.
struct Choice {
    /// By distance, a mask of the key's symbols that have moved down so far, to close the gaps
    /// before them.
    moved: [u64; MOST_DELETIONS + 1],
    /// A bit for each symbol that goes while the one before it stays.
    first_of_run: u64,
}

impl Keys {
    pub fn new(probe: Probe, number: usize, bits: usize) -> Self {
        // Each entry has a bit for each symbol that is taken out, and the place after the last such
        // symbol.
        let mut sets = vec![(0u64, 0)];
        for _ in 0..probe.deletions {
            let more = |&(set, from): &(u64, usize)| {
                (from..probe.window()).map(move |at| (set | 1 << at, at + 1))
            };
            sets = sets.iter().flat_map(more).collect();
        }
        let choice = |&(set, _): &(u64, usize)| {
            let mut moved = [0; MOST_DELETIONS + 1];
            let kept = (0..probe.window()).filter(|at| set >> at & 1 == 0);
            for (to, from) in kept.enumerate() {
                moved[from - to] |= ((1 << bits) - 1) << (bits * to);
            }
            Choice { moved, first_of_run: set & !(set << 1) }
        };
        let salt = (number as u64 + 1).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        Self { probe, bits, salt, choices: sets.iter().map(choice).collect() }
    }

    #[inline(always)]
    pub fn low_bits(&self, code: Code) -> u64 {
        u64::from(code) & ((1 << self.bits) - 1)
    }

    /// The window that starts with these symbols. If there are too few, zeros fill it.
    #[inline(always)]
    pub fn pack<'a>(&self, codes: impl Iterator<Item = &'a Code>) -> u64 {
        let fields = codes.take(self.probe.window()).zip((0..).step_by(self.bits));
        fields.fold(0, |window, (&code, at)| window | self.low_bits(code) << at)
    }

    /// The window that lies [`AT_ONCE`] symbols after `window`, given the symbols that enter it.
    #[inline(always)]
    pub fn stride(&self, window: u64, codes: [Code; AT_ONCE]) -> u64 {
        let ([a, b, c, d], bits) = (codes.map(u64::from), self.bits);
        let four =
            (a | b << 16 | c << 32 | d << 48) & (self.low_bits(Code::MAX) * 0x1_0001_0001_0001);
        let pairs = (four | four >> (16 - bits)) & (((1 << (2 * bits)) - 1) * 0x1_0000_0001);
        let packed = (pairs | pairs >> (32 - 2 * bits)) & ((1 << (4 * bits)) - 1);
        window >> (AT_ONCE * bits) | packed << (bits * (self.probe.len - AT_ONCE))
    }

    /// The hash of a key of the `nth` window from an anchor.
    #[inline(always)]
    pub fn hash(&self, key: u64, nth: usize) -> u32 {
        hash(key.wrapping_add(self.salt.wrapping_mul(2 * nth as u64 + 1)))
    }

    /// Calls `each` with every key of a window.
    #[inline(always)]
    pub fn all(&self, window: u64, mut each: impl FnMut(u64, u64)) {
        let moved: [u64; MOST_DELETIONS + 1] = std::array::from_fn(|by| window >> (self.bits * by));
        for choice in &self.choices {
            let key =
                moved.iter().zip(choice.moved).fold(0, |key, (moved, mask)| key | moved & mask);
            each(key, choice.first_of_run);
        }
    }

    /// Calls `each` with every key of a window, and with whether the key is new:
    /// taking the second `o` out of `book` makes no new key.
    #[inline(always)]
    pub fn distinct(&self, window: u64, mut each: impl FnMut(u64, bool)) {
        if self.probe.deletions == 0 {
            return each(window, true);
        }
        let differences = window ^ window << self.bits;
        let repeats = |at: usize| self.low_bits((differences >> (self.bits * at)) as Code) == 0;
        let repeated =
            (1..self.probe.window()).fold(0, |all, at| all | u64::from(repeats(at)) << at);
        self.all(window, |key, first_of_run| each(key, first_of_run & repeated == 0));
    }
}
