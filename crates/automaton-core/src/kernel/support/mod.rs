//! Helpers that know nothing of patterns.
//!
//! Three of them shape the kernels. A [`Pool`] lends each search its working memory. A
//! [`StepCache`] holds the states of every lazy DFA. An [`Account`] decides when a fast path, such
//! as a prefilter that passes every line, is turned off for a while.

mod account;
mod bits;
pub mod dot;
mod interrupt;
mod pool;
mod rate;
mod sort;
mod stack;
mod step_cache;
mod tables;
pub mod tally;
mod template;
#[cfg(feature = "rayon")]
mod threads;

pub use account::{Account, Rotation, Terms};
pub use bits::{BitMatrix, OnesList, list_ones, ones};
pub use interrupt::{Pace, checkpoint, interruptible};
pub use pool::{Pool, Pooled};
pub use rate::share_of;
pub use sort::{distinct, order_by, sort_by_key, sort_words};
pub use stack::with_stack;
pub use step_cache::{Row, StepCache};
pub use tables::check_tables;
pub use template::{Piece, Template};
#[cfg(feature = "rayon")]
pub use threads::par_map;
