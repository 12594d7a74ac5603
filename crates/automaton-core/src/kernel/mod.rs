//! What the engines are made of. This module is for the crates of the bitrex workspace, which pin
//! each other's versions; it is outside the compatibility promise.
//!
//! Each folder is a stage, and imports only from those above it:
//!
//! | Folder | Holds |
//! | --- | --- |
//! | `support` | helpers that know nothing of patterns |
//! | `pattern` | an [`Expr`](crate::Expr) made into a [`Pattern`], with its alphabet |
//! | `vector` | the steps that turn text into vectors |
//! | `scan` | the two traits that an engine implements, [`Stepper`] and [`Scan`], and their drivers |
//! | `dfa` | a lazy DFA, for the short runs around a match |
//! | `prefilter` | skipping text in front of a [`Scan`] |
//! | `lookaround` | all that look-around needs |
//! | `spans` | from the ends that a scan finds to exact spans |
//! | `groups` | from a span to its groups |

mod dfa;
mod groups;
mod lookaround;
mod pattern;
mod prefilter;
mod scan;
mod spans;
mod support;
pub mod vector;

pub use crate::matcher::Scans;
pub use crate::replace::{Replacing, split};
pub use dfa::{Dfa, Run as DfaRun, Table as DfaTable};
pub use groups::{Groups, group_names};
pub(crate) use lookaround::{ConfirmedEnds, SupersetSearch, bodies};
pub use lookaround::{Crossed, LookArounds, Superset, held_back};
pub use pattern::*;
pub use prefilter::{FOLD, Grams, Prefilter, PrefixSet, first_bytes};
pub use scan::*;
pub(crate) use spans::{
    Anchored, AttemptSpans, DfaSpans, LiteralSpans, Resumable, ShiftAnd, Shortcuts,
};
pub use spans::{Attempts, CoveredBytes, OverlapResolver, Progress, Source, SpanFinder};
pub use support::*;
