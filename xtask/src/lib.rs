//! Differential testing and upkeep of the workspace. `docs/testing.md` says how to use it.
//!
//! [`generate`] makes [cases](case), [`oracle`] says what the answers are by definition,
//! [`engines`] lists what is tested, and [`difftest`] compares the two and shrinks what differs.

pub mod case;
pub mod difftest;
pub mod engines;
pub mod generate;
pub mod oracle;
mod release_check;

/// The Rust examples in README.md and docs/.
#[cfg(doctest)]
mod manual {
    include!(concat!(env!("OUT_DIR"), "/manual.rs"));
}

pub use release_check::release_check;

use std::path::Path;

/// The root of the workspace.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("this package is in the workspace")
}

/// The `cargo` that is running this program, to be run from the root of the workspace.
pub fn cargo() -> std::process::Command {
    let mut cargo = std::process::Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(root());
    cargo
}
