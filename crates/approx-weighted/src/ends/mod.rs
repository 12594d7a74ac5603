//! The kernels that give exact ends. All but [`Verified`] keep one [`State`](crate::model::State), so each can
//! take over from another at any offset. The stream machine is a crate of its own, and [`levels`] feeds it.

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
