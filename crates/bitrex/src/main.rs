//! The `bitrex` command.

fn main() {}
