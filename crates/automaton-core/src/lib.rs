#![doc = include_str!("../README.md")]

mod assertion;
mod class;
mod error;
mod expr;
#[doc(hidden)]
pub mod kernel;
mod options;
mod search;
mod stream;

pub use assertion::Assertion;
pub use class::Class;
pub use error::{Error, ErrorKind};
pub use expr::Expr;
pub use options::{Info, Kernel, Limits, Options, Simd};
pub use search::{Ends, Matcher, Search, Span, Spans};
pub use stream::Stream;
