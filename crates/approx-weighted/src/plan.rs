//! Every choice that is made when an engine is built, and why.
//!
//! A [`Plan`] holds the kernels that were chosen for one pattern, and prints as its `Info`. What is left to a
//! search is only which of them takes each window, since that depends on the window's length and its text.

use crate::bank::{Bank, BankEnds, LeastEnds, Listed, Member, MemberKernel};
use crate::ends::{Counters, LaneKernel, Lanes, Myers, Navarro, Scalar, Verified, levels};
use crate::filter::set::{SetFilter, Skeleton, Skeletons, Slices};
use crate::filter::{ChainFilter, Prefiltered, Relaxed};
use crate::model::{Chain, End, Graphs, Model, Reach, Settings, Spec, parts};
use crate::spans::{AlignedGroups, Finder};
use crate::verify::{Band, LongGaps, Memos, Planes, Quick, Rigid, Verifier};
use automaton_core::kernel::vector::Codes;
use automaton_core::kernel::{
    List, Overlapped, Pattern, Program, Scanner, factored, tally, with_stack,
};
use automaton_core::{Error, Info, Kernel, Limits, Options};
use bit_streams::kernel::{Hybrid, Streams};
use std::sync::Arc;

/// With more levels than this, streams are slower than lanes on nearly any text.
const LEVELS_AGAINST_LANES: usize = 16;
/// Fewer patterns than this are searched sooner in turn than through one filter.
const FEWEST_IN_BANK: usize = 4;
/// The same, for the words of one alternation, which the stream machine can take together.
const FEWEST_IN_LIST: usize = 24;
/// The most bytes of remembered steps: for an engine, and for each of the many members of a bank.
const MEMO_BYTES: usize = 4 << 20;
const MEMBER_MEMO_BYTES: usize = 16 << 10;

/// How one pattern is searched for.
pub(crate) struct Plan {
    pub finder: Finder,
    ends: EndsPlan,
    options: Options,
}

/// How its ends are found.
enum EndsPlan {
    /// By kernels that hand windows to each other. The streams come with their number of levels.
    Kernels { host: Box<Prefiltered>, streams: Option<(Streams, usize)> },
    /// As those of a set of its words.
    List(Arc<Bank>),
    /// By the general verifier, behind the search for a relaxed pattern if there is one.
    Verified(Option<Box<Plan>>),
}

/// A pattern with its verifiers, before the search for its ends is chosen.
struct Compiled {
    finder: Finder,
    chain: Option<Arc<Chain>>,
    /// What one more kernel may take.
    memory: usize,
}

/// Whether the paper's kernel is to take the pattern, with nothing done to it first.
fn is_as_written(options: &Options, settings: &Settings) -> bool {
    options.kernel == Kernel::Paper || settings.tables.is_some()
}

/// Compiles a pattern that has been checked, and calls `finish` with stack enough to recurse over it.
fn compile<T: Send>(
    spec: Spec<'_>,
    memo_bytes: usize,
    finish: impl FnOnce(Compiled) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let Spec { expr, options, settings, .. } = spec;
    // Sharing the starts and ends of alternatives leaves fewer positions, but would move a part's edges.
    let is_kept = is_as_written(&options, settings) || spec.has_parts();
    let plain = if is_kept { expr.plain() } else { factored(&expr.plain(), &options.limits) };
    Pattern::compile(&plain, &options, &settings.costs.text_classes(), |pattern| {
        let model = Arc::new(Model::new(&pattern, &settings.costs, spec.cap(), &options.limits)?);
        let memory = options.limits.memory.saturating_sub(pattern.bytes() + model.bytes()) / 2;
        let chain = (!is_kept).then(|| Chain::new(&model, memory)).flatten().map(Arc::new);
        let verifier = verifier(spec, model, chain.as_ref(), memo_bytes.min(memory / 8))?;
        let groups = AlignedGroups::new(expr, &options, spec.allowance());
        let finder = Finder { verifier: Arc::new(verifier), overlaps: settings.overlaps, groups };
        finish(Compiled { finder, chain, memory })
    })
}

/// The band's step doesn't grow with the cost, so it takes a chain. Planes take any other shape at a small
/// cost. Neither can count the edits in parts: there a row is checked in place, and remembered steps give the
/// starts of any other pattern.
fn verifier(
    spec: Spec<'_>,
    model: Arc<Model>,
    chain: Option<&Arc<Chain>>,
    memo_bytes: usize,
) -> Result<Verifier, Error> {
    let (pattern, allowance) = (&model.pattern, spec.allowance());
    let reach = match allowance.outside {
        true => Reach::new(&model),
        false => Reach::by_edits(pattern, parts::edits_within(spec.expr)),
    };
    let expr = if spec.has_parts() { spec.expr } else { pattern.source().0 };
    let graphs = Graphs::new(model.clone(), expr.clone(), allowance);
    let (mut quick, mut rigid) = (Vec::<Arc<dyn Quick>>::new(), None);
    if spec.has_parts() {
        let program = Program::new(expr, pattern.clone(), false, false)?;
        rigid = Rigid::new(&program, &model, allowance.outside).map(Arc::new);
        quick.extend(rigid.clone().map(|rigid| rigid as _));
        quick.push(Arc::new(Memos::new(memo_bytes)));
    } else if let Some(chain) = chain {
        quick.push(Arc::new(Band(chain.clone())));
    } else {
        quick.extend(LongGaps::new(&graphs, reach).map(|gaps| Arc::new(gaps) as _));
        quick.push(Arc::new(Planes::default()));
    }
    Ok(Verifier {
        graphs,
        ties: spec.settings.ties,
        reach,
        quick,
        rigid: rigid.filter(|rigid| !rigid.is_loose),
        memos: Memos::new(memo_bytes),
    })
}

impl Plan {
    pub fn new(spec: Spec<'_>) -> Result<Self, Error> {
        spec.check()?;
        compile(spec, MEMO_BYTES, |compiled| {
            let ends = if spec.has_parts() {
                EndsPlan::Verified(relaxed(spec, compiled.memory).map(Box::new))
            } else if let Some(bank) = list(spec, compiled.memory) {
                EndsPlan::List(Arc::new(bank))
            } else {
                kernels(spec, &compiled)?
            };
            Ok(Self { finder: compiled.finder, ends, options: spec.options })
        })
    }

    pub fn info(&self) -> Info {
        let mut info = self.ends_info();
        if self.options.kernel != Kernel::Paper {
            let quick = self.finder.verifier.quick.iter().map(|quick| quick.name());
            info.kernel += &format!("; spans by {}", Vec::from_iter(quick).join(", or "));
        }
        info
    }

    fn ends_info(&self) -> Info {
        let mut info = Info::new("approx", String::new(), 0, 0);
        match &self.ends {
            EndsPlan::Kernels { host, streams } => {
                let (Lanes { scalar, vectors }, mut names) = (&host.lanes, Vec::new());
                info.table_bytes = scalar.model().bytes() + scalar.bytes();
                let mut add = |name: String, simd, bytes| {
                    names.push(name);
                    (info.simd, info.table_bytes) = (Some(simd), info.table_bytes + bytes);
                };
                if let Some((streams, levels)) = streams {
                    add(format!("bit streams of {levels} levels"), streams.simd(), streams.bytes());
                }
                if let Some(filter) = &host.filter {
                    add("Myers' filter".into(), filter.simd(), filter.bytes());
                }
                if let Some(lanes) = vectors {
                    add(
                        format!("{} lanes of byte counters", lanes.lanes()),
                        lanes.simd(),
                        lanes.bytes(),
                    );
                }
                names.push(match scalar {
                    Scalar::Tables(navarro) => format!("packed counters, t = {}", navarro.tables()),
                    Scalar::Plain(_) if self.options.kernel == Kernel::Paper => {
                        "plain counters, since the paper's tables pass the memory limit".into()
                    }
                    Scalar::Plain(_) => "plain counters".into(),
                    Scalar::Chain(_) => "Myers' bit vectors".into(),
                });
                info.kernel = names.join(", or ");
            }
            EndsPlan::List(bank) => {
                info.kernel = format!("a list: {}", bank.filter.name());
                (info.simd, info.table_bytes) = (Some(bank.filter.simd()), bank.filter.bytes());
            }
            EndsPlan::Verified(Some(relaxed)) => {
                info = relaxed.ends_info();
                info.kernel += "; then the general verifier";
            }
            EndsPlan::Verified(None) => info.kernel += "the general verifier",
        }
        info
    }

    /// Puts the kernels to work.
    pub fn start(self) -> (Finder, Scanner<End>) {
        let Self { finder, ends, options } = self;
        let encoding = options.encoding();
        let verified = Verified { verifier: finder.verifier.clone(), is_anchored: false };
        let scanner = match ends {
            EndsPlan::Kernels { host, streams: None } => Scanner::new(*host, encoding),
            EndsPlan::Kernels { host, streams: Some((streams, _)) } => Scanner::new(
                Hybrid::new(*host, streams, options.kernel == Kernel::Streams),
                encoding,
            ),
            EndsPlan::List(bank) => {
                Scanner::new(Overlapped(LeastEnds(BankEnds(bank)), encoding), encoding)
            }
            EndsPlan::Verified(None) => Scanner::new(verified, encoding),
            EndsPlan::Verified(Some(relaxed)) => {
                let (Finder { verifier, .. }, scanner) = relaxed.start();
                Scanner::new(Relaxed { verified, scanner, verifier }, encoding)
            }
        };
        (finder, scanner)
    }
}

/// At the positions that the text really reaches, streams pay a little for each level, and lanes pay
/// more, but once. So streams go first, and hand over to the lanes when the text makes them slower. For a
/// chain at large k, Myers' filter takes the place of the lanes. The scalar kernel takes the windows that are
/// too short for any of them: Myers' bit vectors for a chain, and otherwise the paper's tables if they are
/// small.
fn kernels(spec: Spec<'_>, compiled: &Compiled) -> Result<EndsPlan, Error> {
    let (model, Options { kernel, simd, limits, .. }) =
        (compiled.finder.verifier.model(), spec.options);
    let is_paper = kernel == Kernel::Paper;
    let scalar = match &compiled.chain {
        Some(chain) => Scalar::Chain(Myers(chain.clone())),
        None => Navarro::new(model, spec.settings.tables, is_paper, &limits)?.map_or_else(
            || Scalar::Plain(Counters::new(model.clone())),
            |tables| Scalar::Tables(Box::new(tables)),
        ),
    };
    if is_paper && matches!(scalar, Scalar::Plain(_)) {
        tally::note("navarro past the limit", None);
    }
    let (mut vectors, mut filter, mut streams) = (None, None, None);
    if let Some(codes) = (!is_paper).then(|| Codes::new(&model.pattern)).flatten().map(Arc::new) {
        let memory =
            limits.memory.saturating_sub(model.pattern.bytes() + model.bytes() + scalar.bytes())
                / 2;
        if kernel != Kernel::Streams {
            vectors = LaneKernel::new(model, &codes, simd, memory, kernel == Kernel::Lanes);
        }
        if let (Kernel::Auto, Some(chain)) = (kernel, &compiled.chain) {
            filter = ChainFilter::new(chain, &codes, simd, false);
        }
        let has_rival = vectors.is_some() || filter.is_some();
        if kernel != Kernel::Lanes
            && let Some(edits) = levels::edits(model, &codes)
            && (!has_rival || edits.levels.len() <= LEVELS_AGAINST_LANES)
        {
            streams = Streams::new(codes, &edits, simd, memory).zip(Some(edits.levels.len()));
        }
    }
    Ok(EndsPlan::Kernels {
        host: Box::new(Prefiltered { lanes: Lanes { scalar, vectors }, filter }),
        streams,
    })
}

/// The search that goes before the general verifier, if one fits in `memory`. With a k it is for the same
/// pattern without its parts. Otherwise it is for as much of the pattern as has a bound on its edits.
fn relaxed(spec: Spec<'_>, memory: usize) -> Option<Plan> {
    let marked = spec.expr.marked();
    let (expr, costs, k) = match spec.max_cost {
        Some(_) => (spec.expr.plain(), spec.settings.costs.clone(), spec.cap()),
        None => with_stack(marked.depth(), || Ok(parts::relaxed(&marked))).ok()??,
    };
    let (settings, mut options) =
        (Settings { costs, tables: spec.settings.tables, ..Settings::default() }, spec.options);
    options.limits.memory = memory;
    Plan::new(Spec { expr: &expr, max_cost: Some(k), options, settings: &settings }).ok()
}

/// The other kernels take time for each word of a long alternation, and a bank hardly does. It pays if all the
/// words can join it, and most offsets are the end of none.
fn list(spec: Spec<'_>, memory: usize) -> Option<Bank> {
    let list = List::of(spec.expr, &spec.options.limits)?;
    if spec.options.kernel != Kernel::Auto || list.words.len() < FEWEST_IN_LIST {
        return None;
    }
    let entry = |(pattern, word)| Listed {
        pattern,
        expr: list.around(word),
        max_cost: spec.max_cost,
        bytes: 0,
    };
    let entries = list.words.iter().enumerate().map(entry).collect();
    let (bank, _) = bank(spec.options, spec.settings, entries, (true, list.words.len()), memory);
    bank.filter(|bank| bank.filter.is_sparse())
}

/// Which patterns of a set share a bank within `memory`, and which need engines of their own. A pattern joins
/// if its skeleton lets little through; or, where a vector kernel is asked for by name, if it has one.
pub(crate) fn set(
    options: Options,
    settings: &Settings,
    entries: Vec<Listed>,
    memory: usize,
) -> (Option<Bank>, Vec<Listed>) {
    let wanted = if options.kernel == Kernel::Auto { (false, FEWEST_IN_BANK) } else { (true, 1) };
    bank(options, settings, entries, wanted, memory)
}

/// A bank, if `fewest` patterns join it, and the patterns that don't.
fn bank(
    options: Options,
    settings: &Settings,
    entries: Vec<Listed>,
    (takes_any, fewest): (bool, usize),
    memory: usize,
) -> (Option<Bank>, Vec<Listed>) {
    let specs = Vec::from_iter(entries.iter().map(|entry| entry.spec(options, settings)));
    let drawn = (!is_as_written(&options, settings)).then(|| Skeletons::new(&specs));
    let Some(Skeletons { letters, odds, mut each }) = drawn.flatten() else {
        return (None, entries);
    };
    for (skeleton, entry) in each.iter_mut().zip(&entries) {
        skeleton.take_if(|skeleton| {
            !takes_any && !skeleton.pays(&odds, entry.expr.positions() as usize)
        });
    }
    if each.iter().flatten().count() < fewest {
        return (None, entries);
    }
    let (mut inside, mut rest) = (Vec::new(), Vec::new());
    for (entry, skeleton) in entries.into_iter().zip(&each) {
        if skeleton.is_some() { &mut inside } else { &mut rest }.push(entry);
    }
    // `Kernel::Streams` asks for slices whatever the window, and `Kernel::Lanes` for seeds wherever they can
    // be made and otherwise for patterns abreast.
    let (level, always_slices) = (
        letters.level(),
        (options.kernel != Kernel::Auto).then_some(options.kernel == Kernel::Streams),
    );
    let rival = |skeleton: &Skeleton| match always_slices {
        Some(true) => 0.0,
        Some(false) => 1e6,
        // Short windows are much dearer to slice, and no dearer to seed.
        None => 1.5 * Slices::cycles_for(skeleton, &odds, level),
    };
    let skeletons = each.into_iter().flatten().collect();
    let filter = SetFilter::new(letters, &odds, skeletons, &rival, always_slices, memory / 2);
    let (spare, settings) = (memory.saturating_sub(filter.bytes()), settings.clone());
    let compile = Box::new(move |entry: &Listed| member(entry.spec(options, &settings)));
    (Some(Bank::new(inside, filter, options.encoding(), compile, spare)), rest)
}

/// A member only ever searches short stretches, so it gets a kernel that takes no time to build. Its pattern
/// has a skeleton, so all that could be refused has been checked.
fn member(mut spec: Spec<'_>) -> Member {
    let memory = &mut spec.options.limits.memory;
    *memory = (*memory).max(Limits::default().memory).saturating_mul(2);
    let built = compile(spec, MEMBER_MEMO_BYTES, |Compiled { finder, chain, .. }| {
        let verifier = finder.verifier.clone();
        let kernel = match chain {
            _ if spec.has_parts() => {
                MemberKernel::Verified(Verified { verifier, is_anchored: false })
            }
            Some(chain) => MemberKernel::Scalar(Scalar::Chain(Myers(chain))),
            None => MemberKernel::Scalar(Scalar::Plain(Counters::new(verifier.model().clone()))),
        };
        Ok(Member { finder, kernel })
    });
    built.expect("the pattern was checked when its set was built")
}
