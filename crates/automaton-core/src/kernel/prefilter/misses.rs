//! Misses: the false candidates of a probe, where its vector test passes but no needle starts.
//!
//! A probe for `quiz` that tests only `q`, `i` and `z` has a miss at `qaiz`.

/// What a miss costs, in steps of a kernel.
pub(super) const MISS_COST: usize = 8;
/// After this many misses, a probe returns its next candidate unchecked, so that its caller gets a
/// chance to give the probe up.
pub(super) const MOST_MISSES: usize = 64;
