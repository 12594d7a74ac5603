//! The bit-stream kernel: the automaton turned on its side, as in Parabix.
//!
//! A *stream* has one bit for each offset of a chunk of text. There is one for each position of
//! the pattern and each cost level, and it is computed from its predecessors' by a few operations
//! on whole vectors, so no pattern blows it up. With P the predecessors' streams, M the stream of
//! the position's class and `adv` a shift by one offset:
//!
//! ```text
//! R[d] = adv(P[d] & M | P[d − wrong] | R[d − extra]) | P[d − missing]
//! ```
//!
//! Exact search is the case of one level and no edits. `compile` turns a pattern into a `program`
//! of such operations, and `machine` runs it, skipping each one whose inputs are empty: in real
//! text that is most of them (see `plan`). The bits that cross from chunk to chunk are the table kernel's
//! state, so `hybrid` can pass the scan between the two at any offset.

mod allocate;
mod assembler;
mod classes;
mod compile;
mod execute;
mod hybrid;
mod machine;
mod plan;
mod program;
mod stream;

pub use compile::Edits;
pub use hybrid::{Host, Hybrid, Streams};
