//! A search from start to finish: the engine is built, and the inputs are searched in order.

mod files;

use crate::args::Args;
use crate::engine::Engine;
use crate::input::Sources;
use crate::pattern::Pattern;
use crate::print::{Output, Progress, Style};
use crate::search::{Report, Searcher};
use crate::{Status, compile};
use anyhow::{Result, ensure};
use approx_weighted::Costs;
use glushkov_bitpar::Matcher;
use re_syntax::Syntax;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

pub fn run(args: &Args) -> Result<Status> {
    ensure!(
        !(args.mode.both_strands && args.pattern.syntax == Syntax::Prosite),
        "a PROSITE pattern is for proteins, which have no other strand: leave out --both-strands"
    );
    let started = Instant::now();
    let (pattern, costs) = (Pattern::read(args)?, compile::costs(args)?);
    let delimiter =
        args.mode.delimiter.as_ref().map(|text| compile::delimiter(args, text)).transpose()?;
    let max_cost = args.costs.max_errors.filter(|_| !args.costs.best_match).unwrap_or(0);
    let engine = compile::engine(args, &pattern.expr, &costs, max_cost)?;
    let build_time = started.elapsed();

    let mut sources = Sources::new(args);
    if args.costs.best_match {
        sources.make_rereadable()?;
    }
    let is_typed = sources.has_stdin() && io::stdin().is_terminal();
    let is_silent = args.output.no_progress || args.output.quiet || is_typed;
    let progress =
        if is_silent { Progress::default() } else { Progress::shown(sources.total_size()) };
    let threads = start_threads(args, &sources);
    let run = Run { args, pattern, costs, delimiter, sources, progress, threads };
    let result = run.search(engine);
    run.progress.finish();
    let (status, engine, search_time) = result?;
    if args.engine.stats {
        print_stats(&engine, build_time, run.progress.bytes(), search_time);
    }
    Ok(status)
}

/// Returns how many threads there are, this one included.
fn start_threads(args: &Args, sources: &Sources) -> usize {
    const MOST: usize = 256;
    const LEAST_TEXT: u64 = 64 << 10;
    let threads = match args.engine.threads {
        _ if sources.total_size().is_some_and(|size| size < LEAST_TEXT) => 1,
        0 => std::thread::available_parallelism().map_or(1, usize::from),
        threads => threads.min(MOST),
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
    if threads > 1 && pool.build_global().is_ok() { threads } else { 1 }
}

struct Run<'a> {
    args: &'a Args,
    pattern: Pattern,
    costs: Costs,
    delimiter: Option<Matcher>,
    sources: Sources<'a>,
    progress: Progress,
    threads: usize,
}

impl Run<'_> {
    /// Also returns the engine that was used in the end, and the time that it searched for.
    fn search(&self, mut engine: Engine) -> Result<(Status, Engine, Duration)> {
        if self.args.costs.best_match {
            engine = self.engine_for_best(engine)?;
        }
        let started = Instant::now();
        let searcher = self.searcher(&engine, Report::new(self.args));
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
        Ok((status, engine, started.elapsed()))
    }

    /// `-B`: the engine whose maximum is the least cost in all the inputs. A small maximum is
    /// much faster than a large one, so it starts at 0 and doubles until something is found.
    fn engine_for_best(&self, mut engine: Engine) -> Result<Engine> {
        let build = |k| compile::engine(self.args, &self.pattern.expr, &self.costs, k);
        let greatest = self.args.costs.max_errors.unwrap_or(self.args.engine.limit_cost);
        let mut max_cost = 0;
        loop {
            let searcher = self.searcher(&engine, Report::LeastCost);
            let totals = files::search_all(searcher, &self.sources, &mut Output::default())?;
            let is_empty = self.progress.bytes() == 0;
            self.progress.restart();
            match totals.least_cost {
                Some(least) if least < max_cost => return build(least),
                None if max_cost < greatest && !is_empty => {
                    max_cost = max_cost.saturating_mul(2).clamp(1, greatest);
                    engine = build(max_cost)?;
                }
                _ => return Ok(engine),
            }
        }
    }

    fn searcher<'a>(&'a self, engine: &'a Engine, report: Report) -> Searcher<'a> {
        let flags = &self.args.output;
        let shows_paths = flags.with_filename || (self.sources.are_several() && !flags.no_filename);
        Searcher {
            args: self.args,
            engine,
            delimiter: self.delimiter.as_ref(),
            style: Style::new(self.args, engine, shows_paths),
            report,
            progress: &self.progress,
            needs_unicode: self.pattern.needs_unicode,
            threads: self.threads,
        }
    }
}

fn print_stats(engine: &Engine, build_time: Duration, bytes: u64, search_time: Duration) {
    let info = engine.info();
    let milliseconds = |time: Duration| format!("{:.3} ms", time.as_secs_f64() * 1e3);
    let speed = bytes as f64 / 1e6 / search_time.as_secs_f64().max(1e-9);
    let rows = [
        ("engine", info.engine.to_owned()),
        ("kernel", info.kernel.clone()),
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
