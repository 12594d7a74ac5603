#![doc = include_str!("../README.md")]

mod assertion;
mod automaton;
mod builder;
mod captures;
mod class;
mod ends;
mod error;
mod expr;
mod input;
#[doc(hidden)]
pub mod kernel;
mod lazy;
mod limits;
mod mark;
mod matcher;
mod options;
mod replace;
mod search;
mod span;
mod spelling;

pub use assertion::Assertion;
pub use automaton::{Automaton, Condition, Offset, View};
pub use captures::Captures;
pub use class::Class;
pub use ends::Ends;
pub use error::{Error, ErrorKind, Setting};
pub use expr::Expr;
pub use input::Input;
#[doc(inline)]
pub use kernel::{Stream, interruptible};
pub use limits::Limits;
pub use mark::Budget;
pub use matcher::Matcher;
pub use options::{Info, Kernel, MatchKind, Options, Simd};
pub use replace::{Replacer, Rewritable};
pub use search::{Search, Spans};
pub use span::Span;
