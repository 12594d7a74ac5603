//! Other people's engines. Each is given the fastest of its settings that suit the corpus.

mod edlib;
mod native;
mod pcre2;
mod tre;
mod vectorscan;

pub use vectorscan::{Database, Vectorscan};

use crate::corpus::Corpus;
use crate::timing::{self, Timed};
use crate::workload::{Job, Workload};
use anyhow::Result;
use edlib::Edlib;
use native::Native;
use pcre2::Pcre2;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::syntax;
use std::cell::LazyCell;
use tre::Tre;

/// An engine that we compare with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is named for its project")]
pub enum Peer {
    Vectorscan,
    Regex,
    Resharp,
    Sassy,
    Tre,
    PikeVm,
}

impl Peer {
    /// Its name in the tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Vectorscan => "Vectorscan",
            Self::Regex => "regex",
            Self::Resharp => "resharp",
            Self::Sassy => "sassy",
            Self::Tre => "TRE",
            Self::PikeVm => "PikeVM",
        }
    }

    /// The peers that may be the fastest at a job.
    pub fn rivals(job: Job) -> &'static [Self] {
        match job {
            Job::Exact => &[Self::Vectorscan, Self::Regex, Self::Resharp],
            Job::Approx => &[Self::Vectorscan, Self::Sassy, Self::Tre],
            Job::Weighted => &[Self::Tre],
            Job::Shortest => &[Self::Regex],
        }
    }
}

/// What a peer's count must be, beside ours on the same text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counts {
    /// The peer counts the ends that we count.
    Ends,
    /// Our ends, and more where a symbol outside ACGT passes for a base.
    MoreEnds,
    /// Our leftmost-longest spans.
    Spans,
    /// Spans, each with an end of its own: no more than our ends, but some if we have any.
    Fewer,
    /// Lines with a match: no more than our ends.
    Lines,
    /// The peer counts the hits of an easier search, which stands in for one that the peer lacks.
    Other,
}

/// What became of a peer on a row.
#[derive(Clone, Copy, Debug)]
pub enum Outcome {
    /// The machine lacks it.
    Missing,
    /// It cannot run this search.
    Refuses,
    /// It ran.
    Ran(Timed, Counts),
}

impl Outcome {
    /// Megabytes a second, if it ran.
    pub fn speed(&self) -> Option<f64> {
        if let Self::Ran(timed, _) = self { Some(timed.speed()) } else { None }
    }

    fn fastest(runs: impl IntoIterator<Item = Timed>, counts: Counts) -> Self {
        let fastest = runs.into_iter().max_by(|a, b| a.speed().total_cmp(&b.speed()));
        fastest.map_or(Self::Refuses, |timed| Self::Ran(timed, counts))
    }
}

/// The peers that must be loaded or built, each when it is first needed.
pub struct Peers {
    pub(crate) vectorscan: LazyCell<Option<Vectorscan>>,
    tre: LazyCell<Option<Tre>>,
    pub(crate) native: LazyCell<Option<Native>>,
    pub(crate) pcre2: LazyCell<Option<Pcre2>>,
    pub(crate) edlib: LazyCell<Option<Edlib>>,
}

fn or_missing<T>(name: &str, peer: Result<T>) -> Option<T> {
    peer.inspect_err(|error| eprintln!("missing: {name}: {error:#}")).ok()
}

impl Default for Peers {
    fn default() -> Self {
        Self {
            vectorscan: LazyCell::new(|| or_missing("Vectorscan", Vectorscan::load())),
            tre: LazyCell::new(|| or_missing("TRE", Tre::load())),
            edlib: LazyCell::new(|| or_missing("edlib", Edlib::load())),
            pcre2: LazyCell::new(|| or_missing("PCRE2", Pcre2::load())),
            native: LazyCell::new(|| or_missing("sassy and resharp", Native::build())),
        }
    }
}

impl Peers {
    /// Times a peer on a row, on a prefix if one run would take well over `limit` seconds.
    pub fn run(&self, peer: Peer, row: &Workload, corpus: &Corpus, limit: f64) -> Outcome {
        let text = &corpus.text;
        let outcome = match peer {
            Peer::Vectorscan => self.vectorscan.as_ref().map(|library| {
                let database = library.compile(row, corpus.ascii).ok();
                let run = database.map(|mut db| timing::within(limit, text, |text| db.count(text)));
                Outcome::fastest(run, Counts::Ends)
            }),
            Peer::Tre => self.tre.as_ref().map(|tre| tre.run(row, corpus, limit)),
            Peer::Resharp => self.native.as_ref().map(|native| native.resharp(row, corpus, limit)),
            Peer::Sassy => self.native.as_ref().map(|native| native.sassy(row, corpus, limit)),
            Peer::Regex => Some(regex(row, corpus, limit)),
            Peer::PikeVm => Some(pike_vm(row, corpus, limit)),
        };
        outcome.unwrap_or(Outcome::Missing)
    }
}

/// The pattern for engines that lack the `u` flag, and whose `\b` is ASCII's.
fn without_unicode_flag(pattern: &str) -> String {
    pattern.replace(r"(?-u:\b)", r"\b")
}

/// With Unicode, and without it where that finds the same: whichever is faster.
fn regex(row: &Workload, corpus: &Corpus, limit: f64) -> Outcome {
    let needs_unicode = !corpus.ascii && (row.job == Job::Exact || !row.pattern.is_ascii());
    let modes: &[bool] = if needs_unicode { &[true] } else { &[true, false] };
    let runs = modes.iter().filter_map(|&unicode| {
        let mut builder = regex::bytes::RegexBuilder::new(&row.pattern);
        let re = builder.unicode(unicode).swap_greed(row.job == Job::Shortest).build().ok()?;
        Some(timing::within(limit, &corpus.text, |text| re.find_iter(text).count()))
    });
    Outcome::fastest(runs, Counts::Fewer)
}

fn pike_vm(row: &Workload, corpus: &Corpus, limit: f64) -> Outcome {
    let vm = PikeVM::builder()
        .syntax(syntax::Config::new().unicode(!corpus.ascii).utf8(false))
        .thompson(thompson::Config::new().which_captures(WhichCaptures::Implicit).utf8(false))
        .build(&row.pattern);
    let run = vm.ok().map(|vm| {
        let mut cache = vm.create_cache();
        timing::within(limit, &corpus.text, |text| vm.find_iter(&mut cache, text).count())
    });
    Outcome::fastest(run, Counts::Fewer)
}
