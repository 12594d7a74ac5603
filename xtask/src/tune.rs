//! Measuring one of the numbers in `approx-weighted/src/tuning` again.
//!
//! `cargo xtask tune SAMPLE_CYCLES` builds the benchmark three times in a copy of the working tree:
//! with the number halved, as it is, and doubled. It then runs the rows that the number's comment
//! names. The number is well set if neither neighbour is clearly quicker.

use crate::{cargo, output, root, snapshot, target_folder};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

const FOLDER: &str = "crates/approx-weighted/src/tuning";
const FACTORS: [f64; 3] = [0.5, 1.0, 2.0];

/// Runs the benchmark with one of the tuning numbers halved, as it is, and doubled
#[derive(Debug, clap::Parser)]
pub struct Tune {
    /// The name of a constant in crates/approx-weighted/src/tuning
    name: String,
    /// Further arguments for the benchmark, such as --seed 3
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<String>,
}

/// One constant, as its file spells it.
struct Number {
    name: String,
    /// The file, from the root of the workspace; and the bytes of it that hold the value.
    file: PathBuf,
    value: Range<usize>,
    comment: String,
}

impl Number {
    fn all() -> Result<Vec<Self>> {
        const START: &str = "pub(crate) const ";
        let mut all = Vec::new();
        for entry in fs::read_dir(root().join(FOLDER))? {
            let file = Path::new(FOLDER).join(entry?.file_name());
            let text = fs::read_to_string(root().join(&file))?;
            for (at, _) in text.match_indices(START) {
                let after = |mark: &str| text[at..].find(mark).map(|index| at + index);
                let [colon, equals, end] = [":", "=", ";\n"].map(after);
                let (colon, (equals, end)) =
                    colon.zip(equals.zip(end)).context("a bad constant")?;
                let lines = text[..at].lines().rev().map_while(|line| line.strip_prefix("/// "));
                all.push(Self {
                    name: text[at + START.len()..colon].into(),
                    file: file.clone(),
                    value: equals + 1..end,
                    comment: lines.fold(String::new(), |rest, line| format!("{line} {rest}")),
                });
            }
        }
        Ok(all)
    }

    /// The arguments of each run of the benchmark that the comment names.
    fn rows(&self) -> Vec<&str> {
        let list = self.comment.split_once("Rows: ").map_or("", |(_, list)| list);
        list.split('`').skip(1).step_by(2).collect()
    }
}

/// A value with each of its literals multiplied. An integer is rounded up, so that it stays above
/// 0.
fn scaled(value: &str, factor: f64) -> String {
    let is_in_word = |c: char| c.is_alphanumeric() || "_.".contains(c);
    let scale = |piece: &str| {
        let word = piece.trim_end_matches(|c| !is_in_word(c));
        let rest = &piece[word.len()..];
        match word.replace('_', "").parse::<f64>() {
            Ok(number) if word.contains('.') => format!("{:?}{rest}", number * factor),
            Ok(number) => format!("{}{rest}", (number * factor).ceil()),
            Err(_) => piece.into(),
        }
    };
    value.split_inclusive(|c| !is_in_word(c)).map(scale).collect()
}

impl Tune {
    /// Prints the benchmark's tables for each of the three values.
    pub fn run(&self) -> Result<()> {
        let number = Number::all()?.into_iter().find(|number| number.name == self.name);
        let number = number.with_context(|| format!("{FOLDER} has no constant {}", self.name))?;
        ensure!(!number.rows().is_empty(), "{} is set by a rule: {}", self.name, number.comment);

        let (folder, scratch) = (target_folder().join("tune"), tempfile::tempdir()?);
        let (tree, build) = (folder.join("tree"), folder.join("build"));
        _ = fs::remove_dir_all(&tree);
        output(Command::new("git").args(["clone", &snapshot(scratch.path())?]).arg(&tree))?;
        let text = fs::read_to_string(tree.join(&number.file))?;
        let mut programs = Vec::new();
        for factor in FACTORS {
            let (value, mut changed) = (scaled(&text[number.value.clone()], factor), text.clone());
            changed.replace_range(number.value.clone(), &value);
            fs::write(tree.join(&number.file), changed)?;
            eprintln!("building with {} ={value}", self.name);
            let mut cargo = cargo();
            cargo.current_dir(&tree).env("CARGO_TARGET_DIR", &build);
            output(cargo.args("build --profile=bench -p benches --bin bench".split(' ')))?;
            let name = format!("bench{}", std::env::consts::EXE_SUFFIX);
            let program = scratch.path().join(format!("{factor}-{name}"));
            fs::copy(build.join("release").join(name), &program)?;
            programs.push((value, program));
        }
        let corpora = std::env::var_os("BITREX_CORPORA");
        let corpora = corpora.unwrap_or(root().join("target/corpora").into());
        for rows in number.rows() {
            for (value, program) in &programs {
                println!("# {} ={value}\n", self.name);
                let mut bench = Command::new(program);
                bench.args(rows.split(' ')).args(&self.arguments).env("BITREX_CORPORA", &corpora);
                ensure!(bench.status()?.success(), "the benchmark failed");
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_literal_of_a_value_is_scaled() {
        assert_eq!(scaled(" [1.0, 0.000_02]", 2.0), " [2.0, 4e-5]");
        assert_eq!(scaled(" Cycles { u8: 10_000, each: 1 }", 0.5), " Cycles { u8: 5000, each: 1 }");
    }

    #[test]
    fn every_number_has_a_rule_or_rows_that_can_be_run() {
        let (all, sections) = (Number::all().unwrap(), root().join("docs/measurements.md"));
        let sections = fs::read_to_string(sections).unwrap();
        assert!(all.len() > 40);
        for number in all {
            let (name, rows) = (&number.name, number.rows());
            assert_ne!(number.comment.contains("Rule: "), !rows.is_empty(), "{name}");
            let text = fs::read_to_string(root().join(&number.file)).unwrap();
            assert!(rows.is_empty() || !text[number.value.clone()].contains("<<"), "{name}");
            for section in rows.iter().filter_map(|rows| rows.split(' ').next()) {
                assert!(sections.contains(&format!("<!-- bench:{section} ")), "{name}: {section}");
            }
        }
    }
}
