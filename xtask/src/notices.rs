//! The licences and notices of the outside crates that a program of ours links.
//!
//! `cargo-bundle-licenses` finds the text of each crate's licence. Two kinds of file are beyond it,
//! and are added here: the `NOTICE` that the Apache licence says to pass on, and the licence of C
//! code that a crate carries, as for mimalloc.

use crate::{output, target_folder};
use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const TOOL: &str = "cargo-bundle-licenses";

/// The text for the package in a folder. It has each licence once, below the crates that it is for.
pub(crate) fn of(package: &Path) -> Result<String> {
    let json = |command: &mut Command| -> Result<Value> {
        Ok(serde_json::from_str(&output(command.current_dir(package))?)?)
    };
    let bundle = json(Command::new(tool()?).args(["--format", "json"]))?;
    let metadata = json(crate::cargo().args(["metadata", "--format-version=1", "--locked"]))?;
    let mut tree = crate::cargo();
    let linked = output(tree.current_dir(package).args([
        "tree",
        "--edges=normal,no-proc-macro",
        "--prefix=none",
    ]))?;
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let (bundled, mut users) =
        (list(&bundle["third_party_libraries"]), BTreeMap::<String, BTreeSet<String>>::new());
    for own in list(&metadata["packages"]).iter().filter(|own| !own["source"].is_null()) {
        let name = format!("{} v{}", text(&own["name"]), text(&own["version"]));
        if !linked.lines().any(|line| line.trim_end_matches(" (*)") == name) {
            continue;
        }
        let is_own = |it: &&Value| {
            it["package_name"] == own["name"] && it["package_version"] == own["version"]
        };
        let licences = bundled.iter().filter(is_own).flat_map(|entry| list(&entry["licenses"]));
        let mut texts =
            Vec::from_iter(licences.map(|it| text(&it["text"])).filter(|it| it != "NOT FOUND"));
        let manifest = PathBuf::from(text(&own["manifest_path"]));
        further_texts(
            manifest.parent().context("a manifest has no folder")?,
            !own["links"].is_null() || texts.is_empty(),
            &mut texts,
        )?;
        ensure!(!texts.is_empty(), "{name} comes with no text of its licence");
        for text in texts {
            users
                .entry(text.trim().to_owned())
                .or_default()
                .insert(format!("{name} ({})", own["license"]));
        }
    }
    let section = |(text, users): (String, BTreeSet<String>)| {
        format!("\n{}\n{}\n\n{text}\n", "=".repeat(80), Vec::from_iter(users).join("\n"))
    };
    Ok(String::from("This program links the crates below, under their own licences.\n")
        + &String::from_iter(users.into_iter().map(section)))
}

/// Appends the notices in a crate's folder; and with `all`, every licence and notice at any depth.
fn further_texts(folder: &Path, all: bool, texts: &mut Vec<String>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let (path, name) =
            entry.map(|it| (it.path(), it.file_name().to_string_lossy().to_uppercase()))?;
        let is_wanted = name.starts_with("NOTICE")
            || all && (name.starts_with("LICEN") || name.starts_with("COPYING"));
        match path.is_dir() {
            true if all => further_texts(&path, all, texts)?,
            false if is_wanted => texts.push(fs::read_to_string(path)?),
            _ => {}
        }
    }
    Ok(())
}

/// Installs the tool in target/tools, unless it is there.
fn tool() -> Result<PathBuf> {
    let folder = target_folder().join("tools");
    let tool = folder.join("bin").join(TOOL).with_extension(std::env::consts::EXE_EXTENSION);
    if !tool.exists() {
        println!("installing {TOOL}");
        output(
            crate::cargo().args(["install", TOOL, "--locked", "--debug", "--root"]).arg(folder),
        )?;
    }
    Ok(tool)
}
