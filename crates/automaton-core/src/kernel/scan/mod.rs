//! Running a kernel over a haystack: lazily, in chunks, or on several threads.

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
