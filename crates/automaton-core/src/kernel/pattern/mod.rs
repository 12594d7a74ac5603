//! From an expression to a [`Pattern`]: checked, expanded, and with its alphabet.
//!
//! [`compiled`] runs the stages: [`expand`] writes out repetitions, [`alphabet`] groups the
//! symbols, [`look`] lists the ways that assertions can come out, and [`extent`] bounds the length
//! of a match. [`program`] is a second form, a list of instructions that keeps groups and
//! preference.

mod alphabet;
mod compiled;
mod empty_rounds;
mod encoding;
mod expand;
mod extent;
mod factor;
mod leaves;
mod list;
mod look;
mod program;
mod tree;

pub use crate::expr::Kind;
pub use crate::mark::{Budget, LookAround, Mark, Marks};
pub use crate::spelling::Respelling;
pub use alphabet::{Alphabet, ClassId};
pub use compiled::Pattern;
pub(crate) use empty_rounds::check_empty_rounds;
pub use encoding::{Encoding, Symbol};
pub use extent::Extent;
pub use factor::factored;
pub(crate) use leaves::Leaves;
pub use list::{ClassCounts, List, ListedWord, counted_positions, listed_words};
pub use look::{ContextId, Contexts, Look, LookSet, Side};
pub(crate) use program::{Numbers, Reading};
pub use program::{Program, Step};
pub use tree::{Cell, CellId, Node, NodeId, Position, SetId};
