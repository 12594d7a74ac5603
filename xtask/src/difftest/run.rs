//! A run: numbered batches, each made from the seed and its number, shared among the threads.
//!
//! A batch depends on nothing else, so `--seed 3 --batch 41` repeats batch 41 of that run,
//! whichever thread first tried it.

use super::coverage::Cases;
use super::{Coverage, Disagreement, Trial};
use crate::case::{Query, Rule};
use crate::engines::{Engine, Setting};
use crate::generate::{self, AIMS, Aim, Batch, Exhaustive, Length};
use crate::oracle::Job;
use automaton_core::Kernel;
use automaton_core::kernel::tally;
use fastrand::Rng;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, OnceLock};
use std::time::{Duration, Instant};

/// The small patterns have up to this many nodes.
const MOST_NODES: usize = 6;
const SOURCES: [&str; 7] = [
    "every small case",
    "random, short",
    "random, medium",
    "random, long",
    "random, huge",
    "real size",
    "aimed at a rare path",
];
const AIMED: usize = SOURCES.len() - 1;

/// Compares every engine with the oracles
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Plan {
    /// The seed of the random cases
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Stop after this many cases. A case is one pattern, with its costs, on one text
    #[arg(long, value_name = "N")]
    pub cases: Option<u64>,
    /// Stop after this long [default: 60, unless --cases is given]
    #[arg(long, value_name = "SECONDS")]
    pub time: Option<u64>,
    /// Only texts of this length
    #[arg(long)]
    pub length: Option<Length>,
    /// Only random cases, with none of the exhaustive small ones
    #[arg(long)]
    pub random: bool,
    /// Only the kernels that each engine chooses itself, in one setting a case. Long texts then
    /// take far less time
    #[arg(long)]
    pub auto: bool,
    /// Only the batch with this number: one pattern and its texts
    #[arg(long, value_name = "N")]
    pub batch: Option<u64>,
}

/// What the threads of one run share.
struct Run<'a> {
    plan: &'a Plan,
    /// Three pools of settings for each engine: the settings with default parameters; the paper's
    /// kernel with at most one parameter set; and all settings. If only the last pool were drawn
    /// from, the fallbacks of the paper's kernel would seldom run.
    settings: Vec<[Vec<Setting>; 3]>,
    exhaustive: Exhaustive,
    started: Instant,
    next_batch: AtomicU64,
    coverage: Mutex<Coverage>,
    found: OnceLock<Disagreement>,
}

impl Plan {
    /// Runs on rayon's threads until the plan is done or an engine disagrees, which is then shrunk.
    /// `progress` is called after each batch.
    pub fn run(
        &self,
        engines: &[&'static Engine],
        progress: impl Fn(Duration, u64) + Sync,
    ) -> (Coverage, Option<Disagreement>) {
        tally::enable();
        let run = Run {
            plan: self,
            settings: engines.iter().map(|&engine| pools(engine, self.auto)).collect(),
            exhaustive: Exhaustive::new(MOST_NODES),
            started: Instant::now(),
            next_batch: AtomicU64::new(self.batch.unwrap_or(0)),
            coverage: Mutex::new(Coverage::new(&SOURCES, engines)),
            found: OnceLock::new(),
        };
        // Every thread stays in a loop of its own, so no thread takes up a part of another's
        // parallel search. The kernels tallied on a thread are therefore those of the engine that
        // the thread is trying.
        rayon::broadcast(|_| {
            tally::take();
            let watchdog = watchdog();
            while let Some(number) = run.take_number() {
                _ = watchdog.send(number);
                if let Err(found) = run.try_batch(number) {
                    run.found.get_or_init(|| Disagreement { batch: Some(number), ..*found });
                }
                progress(run.started.elapsed(), run.coverage().total().cases);
            }
        });
        let mut coverage = run.coverage.into_inner().expect("no thread has panicked");
        if self.has_small_cases() && self.batch.is_none() {
            let small_batches = small_before(run.next_batch.into_inner());
            coverage.nodes = run.exhaustive.nodes_covered(small_batches);
        }
        (coverage, run.found.into_inner().map(Disagreement::shrunk))
    }

    fn has_small_cases(&self) -> bool {
        !self.random && matches!(self.length, None | Some(Length::Short))
    }
}

fn pools(engine: &'static Engine, only_auto: bool) -> [Vec<Setting>; 3] {
    if only_auto {
        let mut auto = engine.plain_settings();
        auto.retain(|setting| setting.kernel == Kernel::Auto);
        return std::array::from_fn(|_| auto.clone());
    }
    let (plain, all) = (engine.plain_settings(), engine.settings());
    let is_paper =
        |setting: &&Setting| setting.kernel == Kernel::Paper && setting.parameters.len() <= 1;
    let paper = Vec::from_iter(all.iter().filter(is_paper).cloned());
    let paper = if paper.is_empty() { plain.clone() } else { paper };
    [plain, paper, all]
}

/// Starts a thread that names a batch which seems to hang. Each batch's number is sent to it, and
/// it ends when the sender is dropped.
fn watchdog() -> Sender<u64> {
    const LONGEST: Duration = Duration::from_secs(120);
    let (sender, numbers) = mpsc::channel();
    std::thread::spawn(move || {
        let mut current = 0;
        loop {
            match numbers.recv_timeout(LONGEST) {
                Ok(number) => current = number,
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => {
                    eprintln!(
                        "one batch has run for over {LONGEST:?}: --batch {current} repeats it"
                    );
                }
            }
        }
    });
    sender
}

/// How many of the batches before `number` are exhaustive small ones. Two in three are, since they
/// are far the cheapest.
fn small_before(number: u64) -> usize {
    (number - number.div_ceil(3)) as usize
}

/// The aim of the batch with this number, if it has one. Every third batch is random. The first
/// random batches take each aim twice, so that a run reaches the rare paths early however slow the
/// machine is. After that, one random batch in five has an aim.
fn aim_of(number: u64) -> Option<&'static Aim> {
    let nth = number.is_multiple_of(3).then_some((number / 3) as usize)?;
    let turn = if nth < 2 * AIMS.len() { nth } else { nth.is_multiple_of(5).then_some(nth / 5)? };
    Some(&AIMS[turn % AIMS.len()])
}

impl Run<'_> {
    fn coverage(&self) -> MutexGuard<'_, Coverage> {
        self.coverage.lock().expect("no thread has panicked")
    }

    /// The number of the next batch, unless the run is over.
    fn take_number(&self) -> Option<u64> {
        let Plan { cases, time, batch, .. } = *self.plan;
        let time = time.or(cases.is_none().then_some(60));
        let is_over = self.found.get().is_some()
            || time.is_some_and(|time| self.started.elapsed().as_secs() >= time)
            || cases.is_some_and(|cases| self.coverage().total().cases >= cases);
        let number = (!is_over).then(|| self.next_batch.fetch_add(1, Ordering::Relaxed));
        number.filter(|&number| batch.is_none_or(|only| only == number))
    }

    fn has_engine_for(&self, is_approximate: bool) -> bool {
        let mut jobs = self.settings.iter().map(|[plain, ..]| plain[0].engine.job);
        jobs.any(|job| (job == Job::Approximate) == is_approximate)
    }

    fn try_batch(&self, number: u64) -> Result<(), Box<Disagreement>> {
        let mut rng =
            Rng::with_seed(Rng::with_seed(self.plan.seed).u64(..) ^ Rng::with_seed(number).u64(..));
        if let Some(aim) = aim_of(number).filter(|_| self.plan.length.is_none()) {
            return self.try_aim(aim, &mut rng);
        }
        let (source, batch) = if self.plan.has_small_cases() && !number.is_multiple_of(3) {
            (0, self.exhaustive.batch(small_before(number)))
        } else {
            let length = self.plan.length.unwrap_or(match rng.u32(..200) {
                ..56 => Length::Short,
                56..120 => Length::Medium,
                120..150 => Length::Long,
                150..198 => Length::Real,
                _ => Length::Huge,
            });
            let is_approximate =
                self.has_engine_for(true) && (rng.bool() || !self.has_engine_for(false));
            let batch = generate::random(&mut rng, length, is_approximate);
            (1 + length as usize, Some(generate::varied(&mut rng, batch)))
        };
        match batch.filter(|batch| self.has_engine_for(batch.query.prices.is_some())) {
            Some(batch) => self.compare(&batch, source, &mut rng),
            None => Ok(()),
        }
    }

    /// Tries a batch on the settings that it aims at, if the run has any of them.
    fn try_aim(&self, aim: &Aim, rng: &mut Rng) -> Result<(), Box<Disagreement>> {
        let all = self.settings.iter().flat_map(|[.., all]| all);
        let settings = Vec::from_iter(all.filter(|setting| aim.is_for(setting)));
        if settings.is_empty() {
            return Ok(());
        }
        let drawn = (aim.draw)(rng);
        // The paths of exact search serve the first match too.
        let first = drawn.query.prices.is_none().then(|| Batch {
            query: Query { rule: Rule::First, ..drawn.query.clone() },
            ..drawn.clone()
        });
        for batch in [drawn].into_iter().chain(first) {
            let (started, trial) = (Instant::now(), Trial::new(&batch));
            for setting in &settings {
                let answered = trial.run(setting)?;
                self.coverage().add_work(setting, answered);
            }
            self.coverage().add_cases(AIMED, Cases::of(&batch, &trial, started.elapsed()));
        }
        Ok(())
    }

    /// Tries a batch on every engine, in one setting each, or three if it has vector kernels and
    /// the texts are long enough to fill a vector.
    fn compare(
        &self,
        batch: &Batch,
        source: usize,
        rng: &mut Rng,
    ) -> Result<(), Box<Disagreement>> {
        let (started, trial) = (Instant::now(), Trial::new(batch));
        let is_short = batch.texts.iter().all(|text| text.bytes.len() < 128);
        for [plain, paper, all] in &self.settings {
            let is_once = is_short || self.plan.auto || all[0].engine.vector_code.is_empty();
            for _ in 0..if is_once { 1 } else { 3 } {
                let settings = [plain, plain, paper, all, all][rng.usize(..5)];
                let setting = &settings[rng.usize(..settings.len())];
                let answered = trial.run(setting)?;
                self.coverage().add_work(setting, answered);
            }
        }
        let cases = Cases::of(batch, &trial, started.elapsed());
        self.coverage().add_cases(source, cases);
        Ok(())
    }
}
