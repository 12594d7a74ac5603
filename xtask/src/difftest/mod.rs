//! Running the engines against the oracles.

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
