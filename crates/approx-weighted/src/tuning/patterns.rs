//! The numbers for one pattern: when its kernels are built, and which of them and of its filters
//! runs.

use crate::model::Model;

// Building.

/// Roughly the processor cycles to build something for a pattern.
pub(crate) struct BuildCycles {
    pub fixed: usize,
    /// The further cycles for each position.
    pub each: usize,
}

impl BuildCycles {
    pub fn of(&self, model: &Model) -> usize {
        self.fixed + self.each * model.cells.len()
    }
}

/// To build a plan with its first kernel. Rows: `small --rows once`.
pub(crate) const PLAN_CYCLES: BuildCycles = BuildCycles { fixed: 10_000, each: 150 };
/// To build Myers' filter. Rows: `small --rows once`.
pub(crate) const FILTER_CYCLES: BuildCycles = BuildCycles { fixed: 12_000, each: 50 };
/// To build the q-grams, for each position. Rows: `small --rows once` and `long`.
pub(crate) const GRAMS_CYCLES: usize = 150;
/// To build all the kernels. Rows: `build` and `small --rows once`.
pub(crate) const KERNELS_CYCLES: BuildCycles = BuildCycles { fixed: 100_000, each: 5_000 };

// Kernels and verifiers.

/// The most bytes of one lazy DFA, for each thread. Rule: a cache holds at most 2¹⁴ states, and
/// this leaves 256 bytes for each.
pub(crate) const DFA_BYTES: usize = 4 << 20;
/// With more levels than this, streams are not built beside the lanes. Rule: a stream takes one bit
/// of a vector for each level, and a lane takes eight bits for all. So they do equal work at eight
/// levels, and at twice that the streams seldom win.
pub(crate) const LEVELS_AGAINST_LANES: usize = 16;
/// With more positions than this, the vector counters stand in for the paper's tables. The tables
/// take more look-ups the longer the pattern is, while the counters only work on the positions that
/// are within k. Rows: `call` and `long`.
pub(crate) const MOST_FOR_TABLES: usize = 64;
/// Roughly the processor cycles for one step of the vector counters: in all, and for each live
/// block. Rows: `long`.
pub(crate) const COUNTER_STEP_CYCLES: [usize; 2] = [30, 10];
/// From so many optional positions on, a gap is first verified as a loop, on which every kernel is
/// many times quicker. Rows: `hits --rows gap` and `long --rows primers`.
pub(crate) const SLOW_GAP: u32 = if cfg!(test) { 4 } else { 128 };

// Filters.

/// From so many positions on a pattern is *long*, and gets a filter for its pieces. Rule: up to
/// here the paper's tables are still built, and the steps of the lazy DFA repeat.
pub(crate) const LONG_PATTERN: usize = if cfg!(test) { 24 } else { MOST_FOR_TABLES };
/// The filter for a long pattern is left out if it is expected to take over so many times as long
/// as the unfiltered kernels. Up to that, it still spares a short text the building of those
/// kernels. Rows: `long`.
pub(crate) const MOST_SLOWER: f64 = 4.0;
/// Roughly the processor cycles of Myers' filter for one position in one vector. Rows: `answers`
/// and `long`.
pub(crate) const MYERS_ROW_CYCLES: usize = 10;
/// Myers' filter uses the positions that chance gets through with k edits, and so many more. Rule:
/// in DNA each further position stops about half of what chance has let through, so this leaves one
/// hit in some tens of thousands of offsets.
pub(crate) const SPARE_ROWS: usize = 16;
/// Roughly the processor cycles to look one q-gram up. Rows: `answers` and `long`.
pub(crate) const SAMPLE_CYCLES: usize = 6;
