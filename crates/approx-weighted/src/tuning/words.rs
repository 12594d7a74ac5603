//! The numbers for plain words: which keys a dictionary gives them, and whether the index of
//! factors would be quicker.

// A dictionary.

/// Roughly the processor cycles to look one key up, where every place of the text is looked up.
/// Rows: `words` and `sets`.
pub(crate) const SCAN_CYCLES: f64 = 5.0;
/// Roughly the processor cycles to look one key up beside an edge, where the key has to be packed
/// afresh. Rows: `lists`.
pub(crate) const ANCHORED_CYCLES: f64 = 20.0;
/// Roughly the processor cycles to file one key of a word. Rows: `lists`.
pub(crate) const FILING_CYCLES: f64 = 60.0;
/// Roughly the processor cycles to fetch the word of a candidate. Rows: `lists` and `words`.
pub(crate) const CANDIDATE_CYCLES: f64 = 50.0;
/// Roughly the processor cycles for one cell of a candidate's waves. Rows: `lists` and `words`.
pub(crate) const WAVE_CELL_CYCLES: usize = 12;
/// Filing the keys is weighed against a search of so many symbols. Rows: `lists`.
pub(crate) const LIKELY_TEXT: f64 = 10_000_000.0;
/// The share of the offsets that are at the edge of a word, and of a line. Rule: a word has five
/// symbols, and a line forty.
pub(crate) const EDGE_SHARES: [f64; 2] = [1.0 / 5.0, 1.0 / 40.0];
/// Two windows with n keys each have n² pairs of keys. But the keys of one window are much alike,
/// so chance makes the windows share a key only about as often as n to this power of independent
/// pairs would. Rule: it is counted on random windows, by
/// `cargo test -p approx-weighted exponent -- --nocapture`.
pub(crate) const KEY_PAIRS_EXPONENT: f64 = 1.7;
/// In a language, each symbol follows in part from the one before. So where a symbol by itself has
/// h bits, it is taken to add no more than `a + b × h`, for these a and b. Rule: that leaves DNA
/// its 2 bits, and gives 3.1 for the 4 of English.
pub(crate) const ENTROPY_IN_CONTEXT: [f64; 2] = [0.9, 0.55];

// The index of factors, as the rival of a dictionary.

/// With more plain words than this, the index of factors spends its time on compiling the words,
/// and has no room to keep them. Rows: `sets` and `lists`.
pub(crate) const MOST_WORDS_KEPT: usize = if cfg!(test) { 24 } else { 2_048 };
/// The index of factors may take so many times the bytes of its words. Rule: it bounds memory, and
/// is no estimate of speed.
pub(crate) const FACTORS_OVER_WORDS: usize = 256;
/// Roughly the processor cycles that the index takes to verify one candidate of a word. Rows:
/// `sets` and `words`.
pub(crate) const MEMBER_CYCLES: f64 = 400.0;
/// Roughly the processor cycles that the index takes for a symbol of text, for each cell of a word:
/// its length times one more than its edits. The figure is compared with a dictionary's estimate,
/// and is about half of what 10,000 words of 24 bases at k = 3 take for each of their 960,000
/// cells. Rows: `sets`.
pub(crate) const FACTOR_CELL_CYCLES: f64 = 0.0002;
/// The index doesn't see the assertions of a word with edits, and so meets it within other words
/// too. A word with an assertion is taken to add so many processor cycles for each symbol of text.
/// Rows: `lists`.
pub(crate) const ANCHORED_WORD_CYCLES: f64 = 0.25;
/// With swaps or many edits a word seldom has good seeds, and may take a lane of a vector. Rule: a
/// vector takes eight cycles for sixteen words.
pub(crate) const UNSEEDED_WORD_CYCLES: f64 = 0.5;
