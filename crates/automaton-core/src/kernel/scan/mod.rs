//! Running a kernel over a haystack: lazily, in chunks, or on several threads.
//!
//! A kernel implements [`Scan`], which takes one [`Window`] of text and carries a state to the
//! next. Or it implements only [`Stepper`], which takes one symbol. Because the state is all that a
//! kernel remembers, a text can be cut anywhere: `ca` and then `t` give the same end as `cat`.
//! Iterators, streams and parallel search are written once on that basis.

mod bounded;
#[cfg(feature = "rayon")]
mod parallel;
mod queue;
mod scanner;
mod stepper;
mod stream;
mod window;

pub use bounded::{Bounded, Overlapped};
#[cfg(feature = "rayon")]
pub use parallel::{share_len, with_share_len};
pub(crate) use queue::{Pass, Queue};
pub use scanner::{Cursor, FEW_HITS, Hits, LONGEST_WINDOW, Scan, Scanner};
pub use stepper::{FromStart, Stepped, Stepper, run_steps};
pub use stream::Stream;
pub use window::Window;
