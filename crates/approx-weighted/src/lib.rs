#![doc = include_str!("../README.md")]
#![allow(dead_code)]

mod costs;
mod matrix;

pub use automaton_core::{Error, ErrorKind};
pub use costs::Costs;
