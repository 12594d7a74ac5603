//! The parts of a run. Each gives a [`Report`].

mod answers;
mod calls;
mod claims;
mod cliffs;
mod command;
mod costs;
mod hit_costs;
mod kernels;
mod linear;
mod lists;
mod long;
mod more_edits;
mod parts;
mod perl;
mod processes;
mod python;
mod real_text;
mod rivals;
mod rules;
mod sets;
mod small;

use crate::corpus::{Corpora, Corpus};
use crate::engine::{Built, Engine};
use crate::peers::{Counts, Outcome, Peer, Peers};
use crate::report::{Report, number};
use crate::timing::{self, Timed};
use crate::workload::Workload;
use anyhow::Result;
use automaton_core::kernel::vector;
use automaton_core::{Kernel, Options, Simd};
use std::cell::RefCell;

/// Seconds for one run of something that is slow by nature. More would not change its speed.
const BRIEF: f64 = 0.04;
const PREFIX_NOTE: &str = "† marks a run on a prefix of the corpus.";

/// A part of a run, with its marks in the manual.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Section {
    /// The processor and the compiler.
    Machine,
    /// The workloads beside the peers.
    Main,
    /// Further workloads beside the peers.
    More,
    /// Approximate spans with their alignments, beside sassy and edlib.
    Answers,
    /// What one approximate hit costs, by the kind of pattern.
    Hits,
    /// Whole commands that print every hit, on one thread and on two.
    Processes,
    /// Sets of patterns, beside sassy.
    Sets,
    /// Real lists of regular expressions beside Vectorscan, and sets with edits beside plain words.
    Rules,
    /// One long pattern with one thing changed, beside the plain string.
    Long,
    /// Lists of words, beside ripgrep and ugrep.
    Words,
    /// Large lists drawn by a seed, beside guide-counter, cutadapt and symspell_rs.
    Lists,
    /// Budgets for parts, and groups.
    Parts,
    /// Swaps, overhang and accents, on patterns drawn by a seed.
    Edits,
    /// Folding, pairs of strings and the opening of gaps, beside the same searches without them.
    RealText,
    /// Exact spans, short calls and building, beside regex.
    Exact,
    /// The first match beside the longest, and look-around beside PCRE2, resharp and Python's
    /// regex.
    Perl,
    /// Small jobs drawn by a seed, beside edlib, rapidfuzz and regex.
    Small,
    /// Searches drawn by a seed, beside the same with one thing changed.
    Cliffs,
    /// The Python package, beside regex, fuzzysearch, RapidFuzz, edlib and re.
    Python,
    /// The papers' kernels beside the PikeVM and TRE.
    Papers,
    /// AVX2 and the portable path beside AVX-512 and the paper's kernel.
    Vectors,
    /// Two threads beside one.
    Threads,
    /// The time to build an engine.
    Build,
    /// One call on 100 bytes.
    Call,
    /// Peak memory.
    Memory,
    /// Claim: the dual automaton's tables shrink as the alphabet grows.
    TableSize,
    /// Claim: speed against the number of tables t.
    Tables,
    /// Claim: speed against the group size K.
    GroupSize,
    /// Claim: ReachState beside the classical construction.
    Construction,
    /// Claim: Bille beside Thompson as the pattern grows.
    Bille,
    /// Claim: shortest-substring time is linear in the pattern.
    Shortest,
    /// Hard texts at 1× and 10×.
    Linear,
    /// The command beside tre-agrep and ugrep.
    Command,
    /// Every paper's kernel on the whole of every corpus. It is slow, so it runs only if named.
    Counts,
}

/// What the sections work with.
pub struct Bench {
    /// The texts.
    pub corpora: Corpora,
    /// The chosen rows of the main table.
    pub rows: Vec<Workload>,
    /// The chosen rows of the further table.
    pub more_rows: Vec<Workload>,
    /// Parts of the names of the chosen rows, in the sections that have rows of their own.
    pub filters: Vec<String>,
    /// The settings for our engines, where a section has none of its own.
    pub options: Options,
    /// For the sections that draw their patterns and texts.
    pub seed: u64,
    /// The peers, unless they are left out.
    pub peers: Option<Peers>,
    /// Each count that was wrong.
    pub faults: RefCell<Vec<String>>,
}

impl Bench {
    /// Runs one section.
    pub fn run(&self, section: Section) -> Result<Report> {
        match section {
            Section::Machine => Ok(machine()),
            Section::Main => rivals::compare(self, &self.rows, "main"),
            Section::More => rivals::compare(self, &self.more_rows, "more"),
            Section::Answers => answers::compare(self),
            Section::Hits => hit_costs::compare(self),
            Section::Processes => processes::compare(self),
            Section::Sets => sets::compare(self),
            Section::Rules => rules::compare(self),
            Section::Long => long::compare(self),
            Section::Words => sets::words(self),
            Section::Lists => lists::compare(self),
            Section::Parts => parts::compare(self),
            Section::Edits => more_edits::compare(self),
            Section::RealText => real_text::compare(self),
            Section::Exact => calls::compare(self),
            Section::Perl => perl::compare(self),
            Section::Small => small::compare(self),
            Section::Cliffs => cliffs::hunt(self),
            Section::Python => python::compare(self),
            Section::Papers => kernels::papers(self),
            Section::Vectors => kernels::vectors(self),
            Section::Threads => kernels::threads(self),
            Section::Build => costs::build(self),
            Section::Call => costs::call(self),
            Section::Memory => costs::memory(self),
            Section::TableSize => claims::table_size(),
            Section::Tables => claims::tables(self),
            Section::GroupSize => claims::group_size(self),
            Section::Construction => claims::construction(),
            Section::Bille => claims::bille(self),
            Section::Shortest => claims::shortest(self),
            Section::Linear => linear::compare(self),
            Section::Command => command::compare(self),
            Section::Counts => kernels::counts(self),
        }
    }

    /// The options, with no vectors wider than AVX2.
    fn avx2(&self) -> Options {
        let mut options = self.options;
        options.simd = Simd::Avx2;
        options
    }

    fn picks(&self, name: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| name.contains(filter))
    }

    fn check(&self, holds: bool, fault: impl FnOnce() -> String) {
        if !holds {
            let fault = fault();
            eprintln!("WRONG: {fault}");
            self.faults.borrow_mut().push(fault);
        }
    }

    fn case<'a>(&'a self, row: &'a Workload) -> Result<Case<'a>> {
        let (engine, corpus) = (Engine::for_job(row.job), self.corpora.get(&row.corpus)?);
        Ok(Case { bench: self, row, corpus, engine, built: engine.build(row, self.options)? })
    }
}

/// A row with its corpus and the usual engine for it. Every run through it has its count checked.
struct Case<'a> {
    bench: &'a Bench,
    row: &'a Workload,
    corpus: &'a Corpus,
    engine: Engine,
    built: Built,
}

impl Case<'_> {
    /// Checks a count against the table's, or on a prefix against the usual engine's.
    fn check(&self, who: &str, bytes: usize, count: usize, counts: Counts) {
        let text = &self.corpus.text[..bytes];
        let expected = match counts {
            Counts::Spans => self.built.count_spans(text),
            _ if bytes == self.corpus.text.len() => self.row.count,
            _ => self.built.count(text),
        };
        let holds = match counts {
            Counts::Ends | Counts::Spans => count == expected,
            Counts::MoreEnds => count >= expected,
            Counts::Fewer => (expected.min(1)..=expected).contains(&count),
            Counts::Lines => count <= expected,
            Counts::Other => true,
        };
        let name = &self.row.name;
        let fault = || format!("{name}: {who} counts {count} in {bytes} bytes, against {expected}");
        self.bench.check(holds, fault);
    }

    /// Times one of our engines, on a prefix if a run would take well over `limit` seconds.
    fn time(&self, built: &Built, limit: f64) -> Timed {
        let count = |text: &[u8]| built.count(text);
        let text = &self.corpus.text;
        let timed = if limit.is_finite() {
            timing::within(limit, text, count)
        } else {
            timing::whole(text, count)
        };
        let who = format!("{} ({})", built.info().engine, built.info().kernel);
        self.check(&who, timed.bytes, timed.count, Counts::Ends);
        timed
    }

    fn time_paper(&self, engine: Engine) -> Result<Timed> {
        Ok(self.time(&engine.with_kernel(self.row, Kernel::Paper)?, BRIEF))
    }

    fn time_peer(&self, peer: Peer, limit: f64) -> Outcome {
        let run = |peers: &Peers| peers.run(peer, self.row, self.corpus, limit);
        let outcome = self.bench.peers.as_ref().map_or(Outcome::Missing, run);
        if let Outcome::Ran(timed, counts) = outcome {
            self.check(peer.name(), timed.bytes, timed.count, counts);
        }
        outcome
    }

    fn cell(&self, timed: Timed) -> String {
        number(timed.speed()) + if timed.bytes < self.corpus.text.len() { "†" } else { "" }
    }

    fn peer_cell(&self, outcome: Outcome) -> String {
        match outcome {
            Outcome::Missing => "missing".into(),
            Outcome::Refuses => "refuses".into(),
            Outcome::Ran(timed, _) => self.cell(timed),
        }
    }
}

fn machine() -> Report {
    let about = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = about.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map_or("unknown", |(_, value)| value.trim())
    };
    let rustc = crate::output_of(std::process::Command::new("rustc").arg("--version"));
    let markdown = format!(
        "Processor: {} (family {}, model {}), {} threads, widest vectors {}. \
         System: {} on {}. Compiler: {}.\n",
        field("model name"),
        field("cpu family"),
        field("model"),
        std::thread::available_parallelism().map_or(1, usize::from),
        vector::name(vector::level(Simd::Auto)),
        std::env::consts::OS,
        std::env::consts::ARCH,
        rustc.as_deref().map_or("unknown", str::trim),
    );
    Report::of_text(markdown)
}
