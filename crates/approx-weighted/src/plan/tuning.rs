//! The numbers behind the plan's choices. None of them can change a result, only the time that a
//! search takes.
//!
//! Most choices compare two estimates in processor cycles. For example, an engine for 20 positions
//! takes about 200,000 cycles to build all its kernels. If its first kernel takes 50 cycles a
//! symbol, it builds them after 4,000 symbols. An estimate that is wrong by half then costs little,
//! since near the threshold both ways take about as long.
//!
//! Each number has either a rule that gives it, or the rows of the benchmark that depend on it. To
//! fit one of the latter again, run `cargo xtask bench` on those rows with the number halved and
//! doubled.
//!
//! What a kernel or a filter takes for one symbol is estimated beside its inner loop, in constants
//! named `…_CYCLES`. The filters use those estimates to lay out their own tables: which factors to
//! take, which lengths of seeds, and which pieces of a long pattern.

use crate::model::Model;

// Building.

/// Roughly the processor cycles to build something for a pattern.
pub(super) struct BuildCycles {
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
pub(super) const PLAN_CYCLES: BuildCycles = BuildCycles { fixed: 10_000, each: 150 };
/// To build Myers' filter. Rows: `small --rows once`.
pub(super) const FILTER_CYCLES: BuildCycles = BuildCycles { fixed: 12_000, each: 50 };
/// To build all the kernels. Rows: `build`, and `small --rows once`.
pub(super) const KERNELS_CYCLES: BuildCycles = BuildCycles { fixed: 100_000, each: 5_000 };

// One pattern.

/// The most bytes of one lazy DFA, for each thread. A cache holds at most 2¹⁴ states, and this
/// leaves 256 bytes for each.
pub(super) const DFA_BYTES: usize = 4 << 20;
/// The most bytes of one lazy DFA of a member of a set, so that 256 members take what one pattern
/// does.
pub(super) const MEMBER_DFA_BYTES: usize = DFA_BYTES / 256;
/// With more levels than this, streams are not built beside the lanes. A stream takes one bit of a
/// vector for each level, and a lane takes eight bits for all. So they do equal work at eight
/// levels, and at twice that the streams seldom win. Rows: `main`, with `--kernel streams` and with
/// `--kernel lanes`.
pub(super) const LEVELS_AGAINST_LANES: usize = 16;
/// With more positions than this, the vector counters stand in for the paper's tables. The tables
/// take more look-ups the longer the pattern is, while the counters only work on the positions that
/// are within k. Rows: `call` and `long`.
pub(super) const MOST_FOR_TABLES: usize = 64;
/// From so many positions on a pattern is *long*, and gets a filter for its pieces. Up to here the
/// paper's tables are still built, and the steps of the lazy DFA repeat. Rows: `long`.
pub(super) const LONG_PATTERN: usize = if cfg!(test) { 24 } else { MOST_FOR_TABLES };
/// The filter for a long pattern is left out if it is expected to take over so many times as long
/// as the unfiltered kernels. Up to that, it still spares a short text the building of those
/// kernels. Rows: `long`.
pub(super) const MOST_SLOWER: f64 = 4.0;

// Sets and long alternations.

/// Fewer patterns with edits than this are searched sooner in turn than through one index. Rows:
/// `cliffs --rows "3 of"`.
pub(super) const FEWEST_SHARED: usize = 4;
/// An alternation of fewer branches than this is searched sooner by the stream machine, which takes
/// them together. Rows: `words`.
pub(crate) const FEWEST_IN_LIST: usize = 24;
/// An alternation's plain words are set apart from its other branches if there are so many. That is
/// the number from which an exact engine takes words as a list.
pub(crate) const FEWEST_WORDS_APART: usize = if cfg!(test) { 24 } else { 64 };
/// An alternation goes to the index of factors only if each of its words is expected at less than
/// this share of the offsets. To verify a hit takes some hundreds of cycles, so at this share a
/// word costs what a kernel would take for it anyway.
pub(super) const MOST_HITS_PER_WORD: f64 = 0.01;
/// So many of a matrix's cheapest costs may be taken as free in finding factors. Each try is one
/// more analysis of all the patterns. Rows: `cliffs --rows matrix`.
pub(super) const CHEAP_COSTS_TRIED: usize = 2;
/// In a long text, up to so many exact patterns are searched sooner in turn by this crate's
/// engines. Rows: `rules --rows patterns`.
pub(super) const MOST_EXACT_IN_TURN: usize = 8;
/// Up to so many exact patterns are searched sooner in turn by exact engines, if the library has
/// lent any: in a short text, and in a long one. Rows: `rules --rows patterns`.
pub(crate) const MOST_LENT_IN_TURN: [usize; 2] = [8, 32];
/// From so many bytes on, a text is long enough for an engine's vector kernels. It is one chunk of
/// the widest bit streams.
pub(crate) const LONG_TEXT: usize = 4 << 10;
/// Roughly the processor cycles that a pattern's own engine takes for one symbol: with its vector
/// kernels in a long text, and with its scalar kernel in a short one. Rows: `main --rows approx`,
/// and `call`.
pub(super) const OWN_CYCLES: [f64; 2] = [1.0, 100.0];
/// With more plain words than this, the index of factors spends its time on compiling the words,
/// and has no room to keep them. Rows: `sets` and `lists`.
pub(super) const MOST_WORDS_KEPT: usize = if cfg!(test) { 24 } else { 1 << 11 };
/// The index of factors may take so many times the bytes of its words. It bounds memory, and is no
/// estimate of speed.
pub(super) const FACTORS_OVER_WORDS: usize = 256;

// A dictionary. The rows for all of these are `lists`, `words` and `sets`.

/// Roughly the processor cycles to look one key up, where every place of the text is looked up.
pub(super) const SCAN_CYCLES: f64 = 5.0;
/// Roughly the processor cycles to look one key up beside an edge, where the key has to be packed
/// afresh.
pub(super) const ANCHORED_CYCLES: f64 = 20.0;
/// Roughly the processor cycles to file one key of a word.
pub(super) const FILING_CYCLES: f64 = 60.0;
/// Roughly the processor cycles to fetch the word of a candidate, and for each cell of its waves.
pub(super) const CANDIDATE_CYCLES: f64 = 50.0;
pub(super) const WAVE_CELL_CYCLES: usize = 12;
/// Filing the keys is weighed against a search of so many symbols.
pub(super) const LIKELY_TEXT: f64 = 1e7;
/// The share of the offsets that are at the edge of a word, and of a line, if a word has five
/// symbols and a line forty.
pub(super) const EDGE_SHARES: [f64; 2] = [1.0 / 5.0, 1.0 / 40.0];
/// Two windows with n keys each have n² pairs of keys. But the keys of one window are much alike,
/// so chance makes the windows share a key only about as often as n to this power of independent
/// pairs would. `cargo test -p approx-weighted exponent -- --nocapture` measures it again.
pub(super) const KEY_PAIRS_EXPONENT: f64 = 1.7;
/// In a language, each symbol follows in part from the one before. So where a symbol by itself has
/// h bits, it is taken to add no more than `a + b × h`, for these a and b. That leaves DNA its 2
/// bits, and gives 3.1 for the 4 of English.
pub(super) const ENTROPY_IN_CONTEXT: [f64; 2] = [0.9, 0.55];

// The index of factors, as the rival of a dictionary.

/// Roughly the processor cycles that the index takes to verify one candidate of a word.
pub(super) const MEMBER_CYCLES: f64 = 400.0;
/// Roughly the processor cycles that the index takes for a symbol of text, for each cell of a word:
/// its length times one more than its edits. The row `sets --rows 10000x24-k3` has 960,000 cells.
/// The figure is compared with a dictionary's estimate, and has been set at about half of what that
/// row takes.
pub(super) const FACTOR_CELL_CYCLES: f64 = 0.0002;
/// The index doesn't see the assertions of a word with edits, and so meets it within other words
/// too. A word with an assertion is taken to add so many processor cycles for each symbol of text.
/// Rows: `lists`.
pub(super) const ANCHORED_WORD_CYCLES: f64 = 0.25;
/// With swaps or many edits a word seldom has good seeds, and may take a lane of a vector: eight
/// cycles for sixteen words. Rows: `cliffs --rows swaps,matrix`.
pub(super) const UNSEEDED_WORD_CYCLES: f64 = 0.5;
