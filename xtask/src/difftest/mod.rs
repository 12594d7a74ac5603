//! Running the engines against the oracles.
//!
//! [`Plan`] draws batches of cases. A [`Trial`] works out the oracle's answers for one batch, and
//! compares each engine's answers with them. The first [`Disagreement`] is shrunk, and printed as
//! the arguments of a [`Replay`].

mod coverage;
mod lengths;
mod replay;
mod run;
mod shrink;
mod trial;

pub use coverage::Coverage;
pub use lengths::every_length;
pub use replay::Replay;
pub use run::Plan;
pub use trial::{Disagreement, Trial};
