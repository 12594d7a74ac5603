//! The numbers for a set or a long alternation: which patterns share an index of factors, which
//! factors each gets, and which kernel of the index finds each factor.

use super::DFA_BYTES;

// Which patterns share an index.

/// Fewer patterns with edits than this are searched sooner in turn than through one index. Rows:
/// `cliffs`.
pub(crate) const FEWEST_SHARED: usize = 4;
/// An alternation of fewer branches than this is searched sooner by the stream machine, which takes
/// them together. Rows: `words`.
pub(crate) const FEWEST_IN_LIST: usize = 24;
/// From so many branches on, an exact alternation is searched sooner as a set of its branches than
/// by an exact engine's one automaton. Rows: `cliffs`.
pub(crate) const FEWEST_EXACT_BRANCHES: usize = 100;
/// Gaps keep many positions of one automaton active at once. With so many optional positions in its
/// gaps, an exact alternation of fewer branches is searched as a set too. Rows: `cliffs`.
pub(crate) const MOST_IN_GAPS: u64 = 1_000;
/// An alternation's plain words are set apart from its other branches if there are so many. Rule:
/// that is the number from which an exact engine takes words as a list.
pub(crate) const FEWEST_WORDS_APART: usize = if cfg!(test) { 24 } else { 64 };
/// An alternation goes to the index of factors only if each of its words is expected at less than
/// this share of the offsets. Rule: to verify a hit takes some hundreds of cycles, so at this share
/// a word costs what a kernel would take for it anyway.
pub(crate) const MOST_HITS_PER_WORD: f64 = 0.01;
/// In a long text, up to so many exact patterns are searched sooner in turn by this crate's
/// engines. Rows: `rules --rows patterns`.
pub(crate) const MOST_EXACT_IN_TURN: usize = 8;
/// Up to so many exact patterns are searched sooner in turn by exact engines, if the library has
/// lent any: in a short text, and in a long one. Rows: `rules --rows patterns`.
pub(crate) const MOST_LENT_IN_TURN: [usize; 2] = [8, 32];
/// From so many bytes on, a text is long enough for an engine's vector kernels. Rule: it is one
/// chunk of the widest bit streams.
pub(crate) const LONG_TEXT: usize = 4 << 10;
/// Roughly the processor cycles that a pattern's own engine takes for one symbol: with its vector
/// kernels in a long text, and with its scalar kernel in a short one. Rows: `rules` and `sets`.
pub(crate) const OWN_CYCLES: [f64; 2] = [1.0, 100.0];
/// A member is handed over to an engine of its own once its candidates without a match have taken
/// too many processor cycles. Rule: the first figure pays for building all the kernels of 200
/// positions, and the second, for each byte of text, is twice what those kernels take.
pub(crate) const WASTED_CYCLES: [usize; 2] = [if cfg!(test) { 1 << 12 } else { 1 << 20 }, 2];
/// The most bytes of one lazy DFA of a member. Rule: 256 members take what one pattern does.
pub(crate) const MEMBER_DFA_BYTES: usize = DFA_BYTES / 256;

// Which factors a pattern gets.

/// So many of a matrix's cheapest costs may be taken as free in finding factors. Each try is one
/// more analysis of all the patterns. Rows: `cliffs`.
pub(crate) const CHEAP_COSTS_TRIED: usize = 2;
/// Roughly the processor cycles that one more factor adds for each symbol of text: an exact one,
/// and one with edits. Rows: `rules`.
pub(crate) const FACTOR_CYCLES: [f64; 2] = [0.001, 0.05];
/// Roughly the processor cycles to verify one hit: of an exact pattern, by its DFA; and of a
/// pattern with edits, apart from its steps. Rows: `rules`.
pub(crate) const HIT_CYCLES: [f64; 2] = [200.0, 300.0];
/// Each symbol near the hit of a pattern with edits takes a step. This is roughly the processor
/// cycles of a step for each position: by Myers' bit vectors or the vector counters, and by the
/// general verifier. Rows: `rules` and `cliffs`.
pub(crate) const POSITION_CYCLES: [f64; 2] = [1.0, 16.0];
/// The further cycles of a step of the vector counters, with their runs for a match's start and
/// end. Rows: `rules` and `cliffs`.
pub(crate) const COUNTERS_CYCLES: f64 = 100.0;
/// Roughly the processor cycles that are wasted on a hit of a factor which is its whole pattern,
/// and so is nearly always a match. Rows: `sets`.
pub(crate) const WHOLE_HIT_CYCLES: f64 = 16.0;

// Which kernel of the index finds a factor.

/// Roughly the processor cycles to look one symbol up in one table of seeds. Rows: `rules` and
/// `sets`.
pub(crate) const LOOK_UP_CYCLES: f32 = 3.0;
/// The processor cycles that one more seed in a table adds for each symbol of text, through its
/// building and the cache that it takes. Rows: `sets`.
pub(crate) const SEED_CYCLES: f64 = 0.000_02;
/// Roughly the processor cycles for a place at which a seed is met: to compare an exact factor with
/// the text. Rows: `rules`.
pub(crate) const COMPARE_CYCLES: f64 = 30.0;
/// Roughly the processor cycles for a place at which a seed of a factor with edits is met, to take
/// a first look in a lane. Rows: `sets`.
pub(crate) const EXTEND_CYCLES: f64 = 80.0;
/// Roughly the processor cycles to check all of a factor with edits at one place. Rows: `sets`.
pub(crate) const CHECK_CYCLES: f64 = 250.0;
/// Roughly the processor cycles for one cell of the bit slices. Rows: `sets`.
pub(crate) const SLICE_CELL_CYCLES: f64 = 2.6;
/// Slices take much longer for each symbol of a short text, and seeds do not. So beside seeds they
/// are counted as so many times dearer. Rows: `sets`.
pub(crate) const SLICES_AGAINST_SEEDS: f64 = 1.5;
/// Roughly the processor cycles for one symbol in one vector of factors: for exact factors, and for
/// factors with edits. Rows: `sets`.
pub(crate) const LANE_STEP_CYCLES: [usize; 2] = [2, 8];
