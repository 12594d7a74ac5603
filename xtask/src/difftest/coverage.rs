//! What a run covered.
//!
//! Agreement means little if a kernel never ran. So each kernel notes its name in the core's tally,
//! and a run reports how often it saw each name. If `shift-and` is listed for an engine and is
//! never noted, a full run fails.

use super::Trial;
use crate::engines::{Engine, Setting, levels};
use crate::generate::Batch;
use crate::oracle::Job;
use automaton_core::kernel::tally;
use std::collections::{HashMap, HashSet};
use std::fmt;
use std::time::Duration;

/// A count of cases.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cases {
    /// Patterns, with their modes and costs.
    pub queries: u64,
    /// Pairs of a query and a text.
    pub cases: u64,
    /// The cases that have an end.
    pub matching: u64,
    /// The bytes of their texts.
    pub bytes: u64,
    /// The time that they took, over all threads.
    pub time: Duration,
}

/// What one engine did.
#[derive(Debug)]
struct Work {
    engine: &'static Engine,
    /// A case counts once for each setting that it ran on.
    cases: u64,
    settings: HashSet<String>,
    paths: HashMap<tally::Key, Reach>,
}

/// How often a path was taken.
#[derive(Clone, Copy, Debug, Default)]
struct Reach {
    /// The pairs of a batch and a setting that took the path. One batch may scan thousands of
    /// windows, so this count, and not `windows`, shows whether another seed could miss the path.
    batches: u64,
    windows: u64,
}

/// The cases of a run, and the code that they reached.
#[derive(Debug)]
pub struct Coverage {
    /// The count of cases from each source.
    sources: Vec<(&'static str, Cases)>,
    engines: Vec<Work>,
    /// Every pattern of up to this many nodes has been tried.
    pub(super) nodes: usize,
}

impl Coverage {
    pub(super) fn new(sources: &[&'static str], engines: &[&'static Engine]) -> Self {
        let work =
            |&engine| Work { engine, cases: 0, settings: HashSet::new(), paths: HashMap::new() };
        Self {
            sources: sources.iter().map(|&source| (source, Cases::default())).collect(),
            engines: engines.iter().map(work).collect(),
            nodes: 0,
        }
    }

    pub(super) fn add_cases(&mut self, source: usize, more: Cases) {
        let cases = &mut self.sources[source].1;
        *cases = cases.plus(more);
    }

    /// Credits a setting with `cases`, and with the code that has run on this thread.
    pub(super) fn add_work(&mut self, setting: &Setting, cases: usize) {
        let windows = tally::take();
        let work = self.engines.iter_mut().find(|work| work.engine.name == setting.engine.name);
        if let (Some(work), 1..) = (work, cases) {
            work.cases += cases as u64;
            work.settings.insert(setting.to_string());
            for (code, count) in windows {
                let reach = work.paths.entry(code).or_default();
                *reach = Reach { batches: reach.batches + 1, windows: reach.windows + count };
            }
        }
    }

    /// The cases of all sources.
    pub fn total(&self) -> Cases {
        self.sources.iter().fold(Cases::default(), |total, source| total.plus(source.1))
    }

    /// The engines and kernels that this processor can run, and that never did. Engines share code,
    /// so a path counts as run whichever of them took it.
    pub fn never_ran(&self) -> Vec<String> {
        let mut never_ran = Vec::new();
        for Work { engine, cases, .. } in &self.engines {
            let at_each_level = |&code| levels().into_iter().map(move |level| (code, Some(level)));
            let expected = (engine.scalar_code.iter().map(|&code| (code, None)))
                .chain(engine.vector_code.iter().flat_map(at_each_level));
            let absent = expected
                .filter(|code| self.engines.iter().all(|work| !work.paths.contains_key(code)));
            never_ran.extend(absent.map(|code| format!("{} of {}", spell(code), engine.name)));
            never_ran.extend((*cases == 0).then(|| engine.name.to_owned()));
        }
        never_ran
    }
}

impl Cases {
    pub(super) fn of(batch: &Batch, trial: &Trial<'_>, time: Duration) -> Self {
        let job = if batch.query.prices.is_some() { Job::Approximate } else { Job::Exact };
        Self {
            queries: 1,
            cases: batch.texts.len() as u64,
            matching: trial.truths(job).iter().filter(|t| !t.ends.is_empty()).count() as u64,
            bytes: batch.texts.iter().map(|text| text.bytes.len() as u64).sum(),
            time,
        }
    }

    fn plus(self, more: Self) -> Self {
        Self {
            queries: self.queries + more.queries,
            cases: self.cases + more.cases,
            matching: self.matching + more.matching,
            bytes: self.bytes + more.bytes,
            time: self.time + more.time,
        }
    }
}

fn spell((code, level): tally::Key) -> String {
    level.map_or(code.to_owned(), |level| format!("{code} ({level})"))
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{:<22}{:>12}{:>12}{:>14}{:>14}{:>10}",
            "source", "patterns", "cases", "with a match", "bytes", "seconds"
        )?;
        for (source, of) in self.sources.iter().chain([&("all", self.total())]) {
            let Cases { queries, cases, matching, bytes, time } = *of;
            let share = 100.0 * matching as f64 / cases.max(1) as f64;
            writeln!(
                f,
                "{source:<22}{queries:>12}{cases:>12}{share:>13.0}%{bytes:>14}{:>10.1}",
                time.as_secs_f64()
            )?;
        }
        if self.nodes > 0 {
            writeln!(f, "The small patterns include all of up to {} nodes.", self.nodes)?;
        }
        write!(
            f,
            "\n{:<22}{:>12}{:>12}  path: batches, windows scanned",
            "engine", "settings", "runs"
        )?;
        for Work { engine, cases, settings, paths } in &self.engines {
            let settings = format!("{} of {}", settings.len(), engine.settings().len());
            write!(f, "\n{:<22}{settings:>12}{cases:>12}", engine.name)?;
            let line = |(&code, reach): (&tally::Key, &Reach)| {
                format!("  {}: {}, {}", spell(code), reach.batches, reach.windows)
            };
            let mut lines = Vec::from_iter(paths.iter().map(line));
            lines.sort();
            f.write_str(&lines.join(&format!("\n{:46}", "")))?;
        }
        Ok(())
    }
}
