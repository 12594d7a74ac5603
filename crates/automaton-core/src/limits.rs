//! What building may take.

/// What building may take. Each limit is checked before the memory is.
///
/// ```
/// let mut limits = automaton_core::Limits::default();
/// limits.positions = 500;
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Characters and classes, once repetitions are expanded. The default is 100,000.
    pub positions: usize,
    /// Nesting depth. The default is 250.
    pub depth: usize,
    /// Bytes for one engine. The default is 256 MiB.
    pub memory: usize,
    /// The greatest cost k of an approximate search. The default is 65,535.
    pub max_cost: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self { positions: 100_000, depth: 250, memory: 256 << 20, max_cost: 65_535 }
    }
}
