#![doc = include_str!("../README.md")]

mod allocate;
mod assembler;
mod classes;
mod compile;
mod edits;
mod execute;
mod hybrid;
mod machine;
mod plan;
mod prefetch;
mod program;
mod stream;

/// What the engines build on. It is outside the compatibility promise.
#[doc(hidden)]
pub mod kernel {
    pub use crate::edits::{Edits, Swaps};
    pub use crate::hybrid::{Host, Hybrid, Streams};
}
