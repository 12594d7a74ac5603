//! A search from start to finish: the engine is built, and the inputs are searched in order.

mod files;

use crate::engine::Engine;
use crate::input::{Sources, Walk};
use crate::output::{Output, Progress};
use crate::pattern::Pattern;
use crate::print::Style;
use crate::search::{Report, Searcher, Threads};
use crate::{compile, pattern, print, search};
use anyhow::Result;
use bitrex::{Regex, Trace};
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// The settings of every stage, and the run's own.
pub struct Settings {
    pub pattern: pattern::Settings,
    pub engine: compile::Settings,
    pub search: search::Settings,
    pub print: print::Settings,
    pub paths: Vec<PathBuf>,
    pub walk: Option<Walk>,
    /// Whether results are prefixed with their files' paths. `None` shows the paths if there may be
    /// several files.
    pub shows_paths: Option<bool>,
    pub shows_progress: bool,
    pub shows_stats: bool,
    /// 0 is one for each core.
    pub threads: usize,
}

/// How the command ends.
#[derive(Clone, Copy)]
pub enum Status {
    Found = 0,
    NotFound = 1,
    Failed = 2,
}

pub fn run(settings: &Settings) -> Result<Status> {
    if settings.shows_stats {
        Trace::start();
    }
    let started = Instant::now();
    let pattern = Pattern::read(&settings.pattern)?;
    let engine = compile::engine(&settings.engine, &pattern.wanted)?;
    let delimiter = settings.pattern.delimiter.as_ref();
    let delimiter = delimiter.map(|text| compile::delimiter(&settings.engine, text)).transpose()?;
    settings.print.template.iter().try_for_each(|own| print::check_template(own, &engine))?;
    let headings = if settings.print.groups { print::headings(&engine) } else { Vec::new() };
    let build_time = started.elapsed();

    let mut sources = Sources::new(&settings.paths, settings.walk);
    if settings.engine.finds_best {
        sources.make_rereadable()?;
    }
    let is_typed = sources.has_stdin() && io::stdin().is_terminal();
    let is_silent = !settings.shows_progress || is_typed;
    let progress =
        if is_silent { Progress::default() } else { Progress::shown(sources.total_size()) };
    let threads = Threads::new(settings.threads, sources.total_size());
    let run = Run { settings, pattern, headings, delimiter, sources, progress, threads };
    let result = run.search(engine);
    run.progress.finish();
    let (status, engine, search_time) = result?;
    if settings.shows_stats {
        print_stats(&engine, build_time, run.progress.bytes(), search_time);
    }
    // The process is about to end, and freeing a long list word by word takes a while.
    std::mem::forget((run.pattern, engine));
    Ok(status)
}

struct Run<'a> {
    settings: &'a Settings,
    pattern: Pattern,
    headings: Vec<String>,
    delimiter: Option<Regex>,
    sources: Sources,
    progress: Progress,
    threads: Threads,
}

impl Run<'_> {
    /// Also returns the engine that was used in the end, and the time that it searched for.
    fn search(&self, mut engine: Engine) -> Result<(Status, Engine, Duration)> {
        if self.settings.engine.finds_best {
            engine = self.engine_for_best(engine)?;
        }
        let started = Instant::now();
        let searcher = self.searcher(&engine, self.settings.search.report);
        let mut output = Output::below(self.progress.clone());
        if searcher.report == Report::Results {
            searcher.style.header(&mut output);
        }
        let totals = files::search_all(searcher, &self.sources, &mut output)?;
        output.flush()?;
        let status = match (totals.is_found, totals.has_failed) {
            (true, _) if searcher.report == Report::Nothing => Status::Found,
            (_, true) => Status::Failed,
            (true, false) => Status::Found,
            (false, false) => Status::NotFound,
        };
        if let (Status::NotFound, Some(hint)) = (status, &self.pattern.hint)
            && searcher.report != Report::Nothing
        {
            output.complain(hint);
        }
        Ok((status, engine, started.elapsed()))
    }

    /// `-B`: the engine whose ceiling is the least cost in all the inputs.
    fn engine_for_best(&self, engine: Engine) -> Result<Engine> {
        let least_cost = |searcher: &bitrex::Searcher| -> Result<Option<u32>> {
            // The least cost may be that of a pattern which `--first` would pass over.
            let engine =
                Engine { searcher: searcher.clone(), takes_first: false, ..engine.clone() };
            let searcher = self.searcher(&engine, Report::LeastCost);
            let totals = files::search_all(searcher, &self.sources, &mut Output::default())?;
            // With no text, a higher ceiling would find no more.
            let is_empty = self.progress.bytes() == 0;
            self.progress.restart();
            Ok(totals.least_cost.or(is_empty.then_some(0)))
        };
        let searcher =
            engine.raise_ceiling(least_cost).map_err(|error| match error.downcast() {
                Ok(error) => self.settings.engine.explain(error, &self.pattern.wanted),
                Err(other) => other,
            })?;
        Ok(Engine { searcher, ..engine })
    }

    fn searcher<'a>(&'a self, engine: &'a Engine, report: Report) -> Searcher<'a> {
        let shows_paths = self.settings.shows_paths.unwrap_or_else(|| self.sources.are_several());
        Searcher {
            settings: &self.settings.search,
            engine,
            delimiter: self.delimiter.as_ref(),
            style: Style {
                settings: &self.settings.print,
                engine,
                shows_paths,
                headings: &self.headings,
            },
            report,
            progress: &self.progress,
            needs_unicode: self.pattern.needs_unicode,
            other_forms: &self.pattern.other_forms,
            threads: self.threads,
        }
    }
}

fn print_stats(engine: &Engine, build_time: Duration, bytes: u64, search_time: Duration) {
    let (trace, info) = (Trace::take(), engine.info());
    let listed = |all: Vec<String>| if all.is_empty() { "none".into() } else { all.join(", ") };
    let passed =
        |(filter, share): &(&str, f64)| format!("{filter} let {:.2}% through", 100.0 * share);
    let milliseconds = |time: Duration| format!("{:.3} ms", time.as_secs_f64() * 1e3);
    let speed = bytes as f64 / 1e6 / search_time.as_secs_f64().max(1e-9);
    let rows = [
        ("engine", info.engine.to_owned()),
        ("kernel", listed(trace.kernels.into_iter().map(String::from).collect())),
        ("filter", listed(trace.filters.iter().map(passed).collect())),
        ("simd", info.simd.map_or("not used".to_owned(), |simd| simd.to_string())),
        ("positions", info.positions.to_string()),
        ("table bytes", info.table_bytes.to_string()),
        ("build time", milliseconds(build_time)),
        ("bytes read", bytes.to_string()),
        ("search time", milliseconds(search_time)),
        ("speed", format!("{speed:.1} MB/s")),
    ];
    // As with any message, there is no one to tell if this fails.
    _ = rows.iter().try_for_each(|(name, value)| writeln!(io::stderr(), "{name}: {value}"));
}
