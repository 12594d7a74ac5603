//! What the engines are made of. This module is for the crates of the bitrex workspace, which pin
//! each other's versions; it is outside the compatibility promise.
//!
//! An [`Expr`](crate::Expr) becomes a [`Pattern`]. An engine turns that into tables and implements
//! [`Stepper`] (one step a symbol) or [`Scan`] (one call a window of text). Iterators, spans,
//! streams and parallel search are written over those two traits.

mod alphabet;
mod bits;
mod builder;
pub mod dot;
mod encoding;
mod extent;
mod factor;
mod grams;
mod literals;
mod look;
#[cfg(feature = "rayon")]
mod parallel;
mod pattern;
mod pool;
mod prefilter;
mod scan;
mod spans;
mod stack;
mod stepper;
pub mod tally;
pub mod vector;

pub use alphabet::{Alphabet, ClassId};
pub use bits::{BitMatrix, ones};
pub use encoding::{Encoding, Symbol};
pub use extent::Extent;
pub use factor::factored;
pub use look::{ContextId, Contexts, Look, LookSet, Side};
#[cfg(feature = "rayon")]
pub use parallel::with_share_len;
pub use pattern::{Node, NodeId, Pattern, Position, SetId};
pub use pool::{Pool, Pooled};
pub use prefilter::Prefilter;
pub use scan::{FEW_HITS, Hits, LONGEST_WINDOW, Scan, Scanner, Window};
pub use stack::with_stack;
pub use stepper::{Stepped, Stepper, run_steps};

pub(crate) use scan::Cursor;
pub(crate) use spans::{Anchored, SpanFinder};
