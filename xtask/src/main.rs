//! Differential testing and upkeep.

fn main() {}
