#![doc = include_str!("../README.md")]
#![allow(dead_code)]

mod costs;

pub use automaton_core::{Error, ErrorKind};
pub use costs::Costs;
