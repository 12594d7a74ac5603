//! One case as a command line.
//!
//! `cargo xtask replay --pattern=ab --text=xab` tries that case on every setting of every engine. A
//! disagreement is printed in this form, so it can be repeated without the run that found it.

use super::{Disagreement, Trial};
use crate::case::{Folding, Prices, Query, Rule, Text, escape, unescape};
use crate::engines::{self, Setting};
use crate::generate::Batch;
use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::path::PathBuf;

/// A longer text goes into a file.
const LONGEST_INLINE: usize = 2000;

/// Tries one case, as `difftest` prints it
#[derive(Debug, clap::Parser)]
pub struct Replay {
    /// ENGINE,KERNEL,SIMD and any ,PARAMETER=VALUE [default: every setting of every engine]
    #[arg(long)]
    setting: Option<Setting>,
    /// The pattern, in regex syntax
    #[arg(long)]
    pattern: String,
    /// The text: \xFF is a byte, and a{500} is a run
    #[arg(long, default_value = "")]
    text: String,
    /// Read the text from a file, as it is
    #[arg(long, conflicts_with = "text")]
    text_file: Option<PathBuf>,
    /// K,EXTRA,MISSING,WRONG and any ,TEXT/PATTERN=COST, with symbols in hexadecimal
    #[arg(long)]
    costs: Option<Prices>,
    /// The rule for ties in an approximate search, or `first` in any that allows no edit
    #[arg(long, default_value = "longest")]
    ties: Rule,
    /// Let the spans of an approximate search overlap
    #[arg(long)]
    overlapping: bool,
    /// Byte mode
    #[arg(long)]
    bytes: bool,
    /// Search each line as if it were the whole text
    #[arg(long)]
    lines: bool,
    /// Ignore case
    #[arg(long)]
    ignore_case: bool,
    /// Ignore accents
    #[arg(long)]
    accents: bool,
    /// The lengths of a stream's chunks, used round and round
    #[arg(long, value_delimiter = ',', default_value = "1")]
    chunks: Vec<usize>,
    /// The length of each thread's share
    #[arg(long, default_value_t = 64)]
    share: usize,
    /// The bytes for searches of a range
    #[arg(long, value_name = "START..END", default_value = "1..9", value_parser = range)]
    range: Range<usize>,
}

fn range(written: &str) -> Result<Range<usize>> {
    let (start, end) = written.split_once("..").context("a range is START..END")?;
    Ok(start.parse()?..end.parse()?)
}

impl Replay {
    /// The case.
    pub fn batch(&self) -> Result<Batch> {
        ensure!(self.chunks.iter().any(|&len| len > 0), "some chunk must be longer than 0");
        let bytes = match &self.text_file {
            Some(path) => std::fs::read(path).with_context(|| path.display().to_string())?,
            None => unescape(&self.text)?,
        };
        let query = Query::parse(&self.pattern, self.bytes)?;
        Ok(Batch {
            query: Query {
                lines: self.lines,
                folding: Folding { case: self.ignore_case, accents: self.accents },
                prices: self.costs.clone(),
                rule: self.ties,
                overlaps: self.overlapping,
                ..query
            },
            texts: vec![Text {
                bytes,
                chunks: self.chunks.clone(),
                share: self.share,
                range: self.range.clone(),
            }],
        })
    }

    /// How many settings agree with the oracle. A disagreement is the error.
    pub fn run(&self) -> Result<usize> {
        let batch = self.batch()?;
        let trial = Trial::new(&batch);
        let settings = match &self.setting {
            Some(setting) => vec![setting.clone()],
            None => engines::all().flat_map(engines::Engine::settings).collect(),
        };
        let agreeing = settings.iter().map(|setting| trial.run(setting)).sum::<Result<_, _>>()?;
        ensure!(agreeing > 0, "the engine does not take this case");
        Ok(agreeing)
    }
}

impl Disagreement {
    /// The arguments of `cargo xtask replay` for this case. A long text is written to a file.
    pub fn replay_arguments(&self) -> Vec<String> {
        let Self { setting, query, text, .. } = self;
        let mut arguments =
            vec![format!("--setting={setting}"), format!("--pattern={}", query.pattern)];
        arguments.extend(query.prices.iter().map(|prices| format!("--costs={prices}")));
        let rule = query.rule.to_possible_value().filter(|_| query.rule != Rule::Longest);
        arguments.extend(rule.map(|rule| format!("--ties={}", rule.get_name())));
        arguments.extend(query.overlaps.then(|| "--overlapping".to_owned()));
        arguments.extend(query.bytes.then(|| "--bytes".to_owned()));
        arguments.extend(query.lines.then(|| "--lines".to_owned()));
        arguments.extend(query.folding.case.then(|| "--ignore-case".to_owned()));
        arguments.extend(query.folding.accents.then(|| "--accents".to_owned()));
        let escaped = escape(&text.bytes);
        arguments.push(match (escaped.len() > LONGEST_INLINE).then(|| save(&text.bytes)) {
            Some(Ok(path)) => format!("--text-file={}", path.display()),
            _ => format!("--text={escaped}"),
        });
        let chunks: Vec<String> = text.chunks.iter().map(usize::to_string).collect();
        arguments.extend([
            format!("--chunks={}", chunks.join(",")),
            format!("--share={}", text.share),
            format!("--range={:?}", text.range),
        ]);
        arguments
    }
}

fn save(text: &[u8]) -> std::io::Result<PathBuf> {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    let folder = crate::root().join("target/difftest");
    let path = folder.join(format!("{:016x}.txt", hasher.finish()));
    std::fs::create_dir_all(folder)?;
    std::fs::write(&path, text).map(|()| path)
}

impl fmt::Display for Disagreement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} disagrees with the oracle\n  {}", self.setting, self.fault)?;
        if let Some(batch) = self.batch {
            writeln!(f, "  It needs the searches before it: repeat this run with --batch {batch}")?;
        }
        write!(f, "  cargo xtask replay")?;
        self.replay_arguments().iter().try_for_each(|argument| match argument.split_once('=') {
            Some((flag @ ("--pattern" | "--text" | "--text-file"), value)) => {
                write!(f, " {flag}='{}'", value.replace('\'', r"'\''"))
            }
            _ => write!(f, " {argument}"),
        })
    }
}

impl std::error::Error for Disagreement {}
