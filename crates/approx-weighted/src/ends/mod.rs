//! The kernels that give exact ends.
//!
//! | Module | Its kernel |
//! | --- | --- |
//! | [`navarro`] | the paper's packed counters and tables |
//! | [`counters`] | the paper's recurrence with no tables |
//! | [`myers`] | Myers' bit vectors, for a chain |
//! | [`lanes`] | byte counters for many stretches of text at once |
//! | [`levels`] | the costs for the stream machine, which is a crate of its own |
//! | [`verified`] | the general verifier, for what no other kernel takes |
//!
//! All but the last keep one [`State`](crate::model::State), so each can take over from another at
//! any offset. [`tiers`] builds the quicker kernels once they would pay.

mod counters;
mod lanes;
pub(crate) mod levels;
mod myers;
mod navarro;
mod scalar;
mod tiers;
mod verified;

pub(crate) use counters::Counters;
#[cfg(test)]
pub(crate) use counters::Link;
pub(crate) use lanes::{LaneKernel, Lanes, LanesScratch};
pub(crate) use myers::Myers;
pub(crate) use navarro::Navarro;
pub(crate) use scalar::{Scalar, ScalarScratch};
pub(crate) use tiers::{Built, Kernels, Tier, Tiered, Tiers};
pub(crate) use verified::{Verified, VerifiedState};
