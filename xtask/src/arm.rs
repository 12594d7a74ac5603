//! Running cargo for 64-bit ARM on a Linux machine of another kind, under qemu. It shows results,
//! not speed.
//!
//! `cargo xtask arm test -p thompson` builds that crate's tests for ARM, and runs them in the
//! emulator.

use crate::{cargo, output, root};
use anyhow::{Context, Result, ensure};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

const TARGET: &str = "aarch64-unknown-linux-gnu";
const LINKER: &str = "aarch64-linux-gnu-gcc";
const EMULATOR: &str = "qemu-aarch64";
/// Where the linker's package keeps the C library for ARM.
const C_LIBRARY: &str = "/usr/aarch64-linux-gnu";

/// Cargo starts each test through the emulator. This tells a test to do so with the programs that
/// it starts.
const EMULATOR_VARIABLE: &str = "BITREX_EMULATOR";

/// The emulator that our programs must be started through, if this process runs under [`arm`].
pub fn emulator() -> Option<OsString> {
    std::env::var_os(EMULATOR_VARIABLE)
}

/// Runs `cargo` with these arguments, building for ARM into `target/arm`.
pub fn arm(arguments: &[OsString]) -> Result<()> {
    for tool in [LINKER, EMULATOR] {
        output(Command::new(tool).arg("--version")).with_context(|| {
            format!("{tool} is missing: on Debian, install gcc-aarch64-linux-gnu and qemu-user")
        })?;
    }
    let (folder, mut cargo) = (root().join("target/arm"), cargo());
    if !has_library(Path::new("rustc")) {
        let unpacked = folder.join("debian");
        let tools = debian_rust(&unpacked).with_context(|| {
            format!("no standard library for ARM: try `rustup target add {TARGET}`")
        })?;
        cargo.env("RUSTC", tools.join("rustc")).env("RUSTDOC", tools.join("rustdoc"));
    }
    let setting = |name| format!("CARGO_TARGET_{}_{name}", TARGET.replace('-', "_").to_uppercase());
    cargo.env("CARGO_TARGET_DIR", folder).env("CARGO_BUILD_TARGET", TARGET);
    cargo.env(setting("LINKER"), LINKER).env(setting("RUNNER"), EMULATOR);
    cargo.env(EMULATOR_VARIABLE, EMULATOR);
    // A child that qemu forks can hang on a lock that another test's thread held.
    cargo.env("RUST_TEST_THREADS", "1");
    let status = cargo.env("QEMU_LD_PREFIX", C_LIBRARY).args(arguments).status()?;
    ensure!(status.success(), "cargo ended with {status}");
    Ok(())
}

fn has_library(rustc: &Path) -> bool {
    let folder = output(Command::new(rustc).args(["--print", "target-libdir", "--target", TARGET]));
    folder.is_ok_and(|folder| Path::new(folder.trim()).is_dir())
}

/// Where rustup's library is absent, Debian's will do, but only with the compiler that built it.
/// Both are unpacked into `folder`, and nothing is installed. Returns the folder of `rustc` and
/// `rustdoc`.
fn debian_rust(folder: &Path) -> Result<PathBuf> {
    let tools = folder.join("tools");
    if has_library(&tools.join("rustc")) {
        return Ok(tools);
    }
    eprintln!("unpacking Debian's Rust into {}", folder.display());
    for needed in ["lists/partial", "tools"] {
        std::fs::create_dir_all(folder.join(needed))?;
    }
    let own = output(Command::new("dpkg").arg("--print-architecture"))?;
    let apt = |program: &str, arguments: &[&str]| {
        let options = [
            format!("Dir::State::Lists={}", folder.join("lists").display()),
            format!("Dir::Cache={}", folder.display()),
            format!("APT::Architectures={},arm64", own.trim()),
        ];
        output(
            Command::new(program)
                .current_dir(folder)
                .args(options.map(|option| format!("-o{option}")))
                .args(arguments),
        )
    };
    let needed_by = |package: &str, prefixes: &[&str]| {
        let listed = apt("apt-cache", &["depends", package])?;
        let names = listed.lines().filter_map(|line| line.trim().strip_prefix("Depends: "));
        let wanted = names.filter(|name| prefixes.iter().any(|prefix| name.starts_with(prefix)));
        anyhow::Ok(Vec::from_iter(wanted.map(str::to_owned)))
    };
    apt("apt-get", &["update", "-qq"])?;
    let mut packages = Vec::from(
        ["rustc-web", "libstd-rust-web-dev", "libstd-rust-web-dev:arm64"].map(str::to_owned),
    );
    for library in needed_by("libstd-rust-web-dev", &["libstd"])? {
        for llvm in needed_by(&library, &["libllvm"])? {
            packages.extend(needed_by(&llvm, &["libz3", "libedit", "libxml"])?);
            packages.push(llvm);
        }
        packages.push(library);
    }
    packages
        .iter()
        .try_for_each(|package| apt("apt-get", &["download", "-qq", package]).map(drop))?;
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "deb") {
            output(Command::new("dpkg").arg("-x").arg(&path).arg(folder))?;
        }
    }
    for tool in ["rustc", "rustdoc"] {
        let script = format!(
            "#!/bin/sh\nusr=$(dirname \"$0\")/../usr\n\
             LD_LIBRARY_PATH=$usr/lib/$(uname -m)-linux-gnu exec \"$usr/bin/{tool}\" --sysroot \"$usr\" \"$@\"\n"
        );
        std::fs::write(tools.join(tool), script)?;
        output(Command::new("chmod").arg("+x").arg(tools.join(tool)))?;
    }
    ensure!(has_library(&tools.join("rustc")), "Debian's Rust does not run here");
    Ok(tools)
}
