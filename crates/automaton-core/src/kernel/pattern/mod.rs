//! From an expression to a [`Pattern`]: checked, expanded, and with its alphabet.

mod alphabet;
mod compiled;
mod encoding;
mod expand;
mod extent;
mod factor;
mod list;
mod look;
mod program;
mod tree;

pub use crate::expr::Kind;
pub use crate::mark::{Budget, Mark, Marks};
pub use crate::spelling::Respelling;
pub use alphabet::{Alphabet, ClassId};
pub use compiled::Pattern;
pub use encoding::{Encoding, Symbol};
pub use extent::Extent;
pub use factor::factored;
pub use list::{Census, List, ListedWord, counted_positions, listed_words};
pub use look::{ContextId, Contexts, Look, LookSet, Side};
pub use program::{Program, Step};
pub use tree::{Cell, CellId, Node, NodeId, Position, SetId};
