//! The release's own tests and doc examples, as a user's package that depends on today's crates.
//!
//! If the release's README calls `Glushkov::new`, that very example must still compile and pass
//! against today's `glushkov-bitpar`.

use super::{LIBRARIES, Tree, files};
use anyhow::{Result, ensure};
use std::fmt::Write;
use std::fs;
use std::path::Path;

/// The dependencies that the release's tests have beside our crates.
const OTHER_DEPENDENCIES: &str = "\
allocation-counter = '0.8'
fastrand = '2'
flate2 = { version = '1', default-features = false, features = ['zlib-rs'] }
quickcheck = { version = '1.1', default-features = false }
rustix = { version = '1', features = ['pty'] }
serde_json = '1'
shlex = '2'
tempfile = '3'
";

/// Writes the package into `folder`, runs it, and returns how many tests passed. The tests named in
/// `lifted` are skipped.
pub fn check(
    release: &Tree,
    today: &Tree,
    lifted: &[(&str, &str)],
    folder: &Path,
) -> Result<usize> {
    fs::create_dir_all(folder)?;
    fs::write(folder.join("Cargo.toml"), manifest(release, today)?)?;
    fs::write(folder.join("lib.rs"), doc_examples(release)?)?;
    fs::copy(today.sources.join("Cargo.lock"), folder.join("Cargo.lock"))?;
    let mut cargo = today.cargo("test");
    cargo.current_dir(folder).env("CARGO_BIN_EXE_bitrex", today.command()?);
    cargo.args(["--no-fail-fast", "--"]).args(lifted.iter().flat_map(|test| ["--skip", test.0]));
    let printed = crate::output(&mut cargo)?;
    let counts = printed.lines().filter_map(|line| line.strip_prefix("test result: ok. "));
    let passed = counts.filter_map(|rest| rest.split(' ').next()?.parse::<usize>().ok()).sum();
    ensure!(passed > 100, "only {passed} tests ran:\n{printed}");
    Ok(passed)
}

fn manifest(release: &Tree, today: &Tree) -> Result<String> {
    let mut manifest = format!(
        "[workspace]\n[package]\nname = 'released-examples'\nedition = '2024'\n[lib]\npath = 'lib.rs'\n\
         [features]\ndefault = ['parse', 'rayon']\nparse = []\nrayon = []\n[dependencies]\n{OTHER_DEPENDENCIES}"
    );
    for name in LIBRARIES {
        let path = today.sources.join("crates").join(name);
        let features = if name == "re-syntax" { "" } else { "'rayon'" };
        writeln!(manifest, "{name} = {{ path = {path:?}, features = [{features}] }}")?;
    }
    let crates = release.sources.join("crates");
    let mut tests = vec![crates.join("bitrex/tests/command/main.rs")];
    for name in LIBRARIES {
        tests.extend(files(&crates.join(name).join("tests"), "rs")?);
    }
    for (number, path) in tests.iter().enumerate() {
        // The hidden items are outside the promise.
        if !fs::read_to_string(path)?.contains("::kernel::") {
            writeln!(manifest, "[[test]]\nname = 'released-{number}'\npath = {path:?}")?;
        }
    }
    Ok(manifest)
}

/// A library whose docs are the release's pages and doc comments.
fn doc_examples(release: &Tree) -> Result<String> {
    let mut pages = vec![release.sources.join("README.md")];
    pages.extend(files(&release.sources.join("docs"), "md")?);
    pages.extend(files(&release.sources.join("crates"), "md")?);
    let mut docs = pages.iter().map(fs::read_to_string).collect::<Result<Vec<_>, _>>()?;
    for name in LIBRARIES {
        for path in files(&release.sources.join("crates").join(name).join("src"), "rs")? {
            let source = fs::read_to_string(path)?;
            let comments = source.lines().map(|line| line.trim_start().strip_prefix("///"));
            docs.push(comments.flatten().flat_map(|line| [line, "\n"]).collect());
        }
    }
    // xtask is not published.
    let examples = docs.iter().filter(|text| text.contains("```") && !text.contains("xtask::"));
    Ok(examples
        .enumerate()
        .map(|(n, text)| format!("#[doc = {text:?}] pub mod page_{n} {{}}\n"))
        .collect())
}
