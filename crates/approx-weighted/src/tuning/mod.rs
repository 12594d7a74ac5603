//! The numbers behind the choices of kernels, verifiers and filters. None of them can change a
//! result, only the time that a search takes.
//!
//! Most choices compare two estimates in processor cycles. For example, an engine for 20 positions
//! takes about 200,000 cycles to build all its kernels. If its first kernel takes 50 cycles a
//! symbol, it builds them after 4,000 symbols. An estimate that is wrong by half then costs little,
//! since near the threshold both ways take about as long.
//!
//! Each number's comment ends with where the number comes from. *Rule* is an argument that a reader
//! can check. *Rows* are the arguments of `cargo xtask bench` for the jobs that depend on the
//! number. `cargo xtask tune NAME` runs those with the number halved, as it is, and doubled.
//!
//! | Module | Its numbers are for |
//! | --- | --- |
//! | [`patterns`] | building, and the kernels and filters of one pattern |
//! | [`sets`] | which patterns share an index of factors, and that index |
//! | [`words`] | a dictionary, and whether it beats the index of factors |

mod patterns;
mod sets;
mod words;

pub(crate) use patterns::*;
pub(crate) use sets::*;
pub(crate) use words::*;
