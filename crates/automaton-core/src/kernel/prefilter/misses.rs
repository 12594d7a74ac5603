//! Misses: the places where a probe stops, and no needle starts.

/// What a miss costs, in steps of a kernel.
pub(super) const MISS_COST: usize = 8;
/// After so many misses a probe takes the next place on trust, so that its caller can think again.
pub(super) const MOST_MISSES: usize = 64;
