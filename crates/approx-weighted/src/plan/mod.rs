//! Every choice that is made when an engine is built, and why.
//!
//! A [`Plan`] holds the kernels that were chosen for one pattern, and prints as its `Info`. What is left to a
//! search is only when each is built and which takes each window, since that depends on the text.

mod factors;
mod keys;
mod long;
mod sets;

pub(crate) use factors::{FEWEST_IN_LIST, FilteredPlan, own_options, set};
pub(crate) use sets::{list_words, may_split, set_words, takes_words};

use crate::costs::{Costs, LEVENSHTEIN};
use crate::ends::{
    Built, Counters, Earned, Kernels, LaneKernel, Lanes, Myers, Navarro, Scalar, Tier, Tiers,
    Verified, levels,
};
use crate::filter::{ChainFilter, Prefiltered, Relaxed};
use crate::filtered::{BoundedEnds, Filtered, LeastEnds};
use crate::model::{Chain, End, Graphs, Model, Reach, Settings, Spec, parts, swaps, with_edges};
use crate::spans::{AlignedGroups, Finder};
use crate::verify::{
    AtStart, Band, Hanging, LongGaps, Memos, Planes, Quick, Rigid, Tagged, VectorCounters,
    VectorVerifier, Verifier, with_loops,
};
use automaton_core::kernel::vector::Codes;
use automaton_core::kernel::{
    Attempts, Encoding, LONGEST_WINDOW, LookArounds, Overlapped, Pattern, Program, Scanner,
    Superset, factored, tally, with_stack,
};
use automaton_core::{Error, Expr, Info, Kernel, MatchKind, Options};
use bit_streams::kernel::{Hybrid, Streams};
use long::LongPlan;
use std::sync::Arc;

/// With more levels than this, streams are slower than lanes on nearly any text.
const LEVELS_AGAINST_LANES: usize = 16;
/// The most bytes of remembered steps: for one pattern, and for each of the many members of a set.
const MEMO_BYTES: usize = 4 << 20;
const MEMBER_MEMO_BYTES: usize = 16 << 10;
/// The kernels are many times slower on a gap of so many optional positions than on a loop.
const SLOW_GAP: u32 = if cfg!(test) { 4 } else { 128 };
/// With more positions than this, the paper's tables are slower than the vector counters.
const MOST_FOR_TABLES: usize = 64;

/// Roughly the processor cycles to build a plan, Myers' filter, and all the kernels.
const PLAN_CYCLES: BuildCycles = BuildCycles { fixed: 10_000, each: 150 };
const FILTER_CYCLES: BuildCycles = BuildCycles { fixed: 12_000, each: 50 };
const KERNELS_CYCLES: BuildCycles = BuildCycles { fixed: 100_000, each: 5_000 };

struct BuildCycles {
    fixed: usize,
    /// For each position.
    each: usize,
}

impl BuildCycles {
    fn of(&self, model: &Model) -> usize {
        self.fixed + self.each * model.cells.len()
    }
}

/// Roughly the processor cycles for one symbol, with the vector counters or else with plain ones.
fn scalar_cycles(model: &Model, counters: Option<&VectorCounters>) -> usize {
    counters.map_or(8 + 8 * model.cells.len(), VectorCounters::usual_cycles)
}

/// How one pattern is searched for.
pub(crate) struct Plan {
    pub finder: Finder,
    pub rungs: Rungs,
    ends: EndsPlan,
    pub options: Options,
}

/// The lower values of k at which the best match is looked for first, ascending, in a text of so many bytes
/// or more.
#[derive(Default)]
pub(crate) struct Rungs {
    pub costs: Vec<u32>,
    pub shortest_text: usize,
}

/// How its ends are found.
enum EndsPlan {
    /// By kernels that hand windows to each other.
    Kernels(Arc<Tiers>),
    /// As those of a set of its words.
    List(Arc<Filtered>),
    /// By the general verifier, behind the search for a relaxed pattern if there is one.
    Verified(Option<Box<Plan>>),
    /// By the general verifier, from the start of the text alone.
    Anchored,
    /// Behind a filter for its long factors. The other plan takes the text that defeats the filter.
    Long(LongPlan, Box<EndsPlan>),
}

/// What a pattern is compiled for.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Alone,
    /// To stand, with wider classes, for a pattern with swaps, whose shape it must keep.
    Widened,
    /// To verify the candidates of a set.
    Member,
    /// To align the hits of another pattern.
    Aligning,
}

/// A pattern with its verifiers, before the search for its ends is chosen.
struct Compiled {
    finder: Finder,
    chain: Option<Arc<Chain>>,
    counters: Option<Arc<VectorCounters>>,
    long: Option<LongPlan>,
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
    role: Role,
    finish: impl FnOnce(Compiled) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let Spec { expr, options, settings, .. } = spec;
    // Sharing the starts and ends of alternatives leaves fewer positions, but would move a part's edges.
    let is_kept = is_as_written(&options, settings) || spec.needs_marks();
    let plain = if is_kept || role == Role::Widened {
        expr.plain()
    } else {
        factored(&expr.plain(), &options.limits)
    };
    let (mut whole, mut loose) = (plain.clone(), options);
    if settings.overhang.is_some() {
        // It is the pattern as it was given that must be within the limits.
        (whole, loose.limits.depth) = (with_edges(&plain), options.limits.depth.saturating_add(3));
        loose.limits.memory = usize::MAX;
    }
    Pattern::compile(&whole, &loose, &settings.costs.text_classes(), |pattern| {
        let model = Arc::new(Model::new(&pattern, settings, spec.cap(), &options.limits)?);
        let memory = options.limits.memory.saturating_sub(pattern.bytes() + model.bytes()) / 2;
        let chain = (!is_kept).then(|| Chain::new(&model, memory)).flatten().map(Arc::new);
        let memo_bytes = match role {
            Role::Alone | Role::Widened => MEMO_BYTES,
            Role::Member => MEMBER_MEMO_BYTES,
            Role::Aligning => 0,
        };
        let mut verifier =
            verifier(spec, &plain, model, chain.as_ref(), memo_bytes.min(memory / 8))?;
        let takes_vectors =
            !is_as_written(&options, settings) && chain.is_none() && role != Role::Aligning;
        let counters =
            takes_vectors.then(|| VectorCounters::new(&verifier.graphs, options.simd, memory));
        let counters = counters.flatten().map(Arc::new);
        let exact = counters.as_ref().filter(|counters| counters.budget.is_exact);
        let long;
        (verifier.vectors, long) = match exact {
            Some(counters) if role == Role::Member => {
                (Some(Arc::new(VectorVerifier::new(counters.clone()))), None)
            }
            Some(counters) if role == Role::Alone => long::plan(spec, counters),
            _ => (None, None),
        };
        let groups = AlignedGroups::new(expr, &options, spec.allowance());
        let finder = Finder { verifier: Arc::new(verifier), overlaps: settings.overlaps, groups };
        finish(Compiled { finder, chain, counters, long, memory })
    })
}

/// The band's step doesn't grow with the cost, so it takes a chain. Planes take any other shape at a small
/// cost. Neither knows parts, swaps or overhang: there remembered steps give the starts, unless a row with parts can be
/// checked in place. They also take a loop where its ends crowd, since one sweep must then serve them all. Behind a
/// kernel that is asked for by name, the general verifier takes each step of its sweeps.
fn verifier(
    spec: Spec<'_>,
    plain: &Expr,
    model: Arc<Model>,
    chain: Option<&Arc<Chain>>,
    memo_bytes: usize,
) -> Result<Verifier, Error> {
    let (pattern, allowance) = (&model.pattern, spec.allowance());
    let reach = match allowance.outside {
        true => Reach::new(&model),
        false => Reach::by_edits(&model, parts::edits_within(spec.expr)),
    };
    let expr = if spec.needs_marks() { spec.expr } else { plain };
    let graphs = Graphs::new(model.clone(), expr.clone(), allowance);
    let (mut quick, mut rigid) = (Vec::<Arc<dyn Quick>>::new(), None);
    let looks_around = spec.expr.has_look_around();
    if spec.needs_graph() {
        if spec.settings.allows_only(LEVENSHTEIN) && !looks_around {
            let program = Program::new(expr, pattern.clone(), false, false)?;
            rigid = Rigid::new(&program, &model, allowance.outside).map(Arc::new);
        }
        quick.extend(rigid.clone().map(|rigid| rigid as _));
    } else if let Some(chain) = chain {
        quick.push(Arc::new(Band(chain.clone())));
    } else {
        quick.extend(LongGaps::new(&graphs, reach).map(|gaps| Arc::new(gaps) as _));
        quick.push(Arc::new(Planes::default()));
    }
    let rigid = rigid.filter(|rigid| !rigid.is_loose);
    let at_start =
        AtStart::new(spec).filter(|_| rigid.is_none() && spec.options.kernel == Kernel::Auto);
    let knows_starts = at_start.is_some() || rigid.is_some();
    quick.splice(..0, at_start.map(|at_start| Arc::new(at_start) as _));
    let often_sweeps = spec.needs_graph() || reach.longest.is_none();
    let remembers = often_sweeps && spec.options.kernel == Kernel::Auto && !looks_around;
    let attempts = ((looks_around || spec.options.match_kind != MatchKind::Longest)
        && spec.has_exact_spans())
    .then(|| Attempts::new(spec.expr, &Superset::bare(spec.expr, &spec.options)).map(Box::new))
    .transpose()?;
    let look_arounds = match &attempts {
        Some(attempts) => attempts.look_arounds.clone(),
        None => looks_around
            .then(|| LookArounds::new(spec.expr, &spec.options).map(Arc::new))
            .transpose()?,
    };
    Ok(Verifier {
        attempts,
        look_arounds,
        graphs,
        ties: spec.settings.ties,
        reach,
        quick,
        knows_starts,
        rigid,
        vectors: None,
        memos: [memo_bytes, memo_bytes / 2].map(Memos::new),
        tagged: remembers.then(|| Tagged::new(memo_bytes)),
        plain: None,
        hanging: None,
    })
}

/// Most hits need no swap and touch no edge, so the quick verifiers of the search without those can align them. That
/// pattern is the smaller one, so it is within the limits.
fn add_plain(finder: &mut Finder, spec: Spec<'_>) {
    let wants_one = spec.needs_graph() && !spec.needs_marks();
    let Some(verifier) = Arc::get_mut(&mut finder.verifier).filter(|_| wants_one) else { return };
    let costs = spec.settings.costs.clone().with_swap(Costs::FORBIDDEN);
    let settings = Settings { costs, overhang: None, ..spec.settings.clone() };
    let Ok(Compiled { finder, chain, .. }) =
        compile(Spec { settings: &settings, ..spec }, Role::Aligning, Ok)
    else {
        return;
    };
    let rate = spec.settings.overhang.filter(|_| verifier.model().swap.is_none());
    verifier.hanging =
        chain.zip(rate).and_then(|(chain, rate)| Hanging::new(chain, rate)).map(Arc::new);
    verifier.quick.splice(..0, verifier.hanging.clone().map(|hanging| hanging as _));
    verifier.plain = Some(finder.verifier);
}

impl Plan {
    pub fn new(spec: Spec<'_>) -> Result<Self, Error> {
        Self::widened(spec, None)
    }

    /// `narrow` is the model with swaps, if the pattern is that one's with its classes widened.
    fn widened(spec: Spec<'_>, narrow: Option<Arc<Model>>) -> Result<Self, Error> {
        spec.check()?;
        let role = if narrow.is_some() { Role::Widened } else { Role::Alone };
        compile(spec, role, |mut compiled| {
            let ends = if spec.needs_graph() {
                add_plain(&mut compiled.finder, spec);
                // Within the few edits of parts, the verifier soon knows its steps, and stops where the matches do.
                let is_anchored = AtStart::new(spec).is_some() && !spec.options.lines;
                match is_anchored
                    && !spec.allowance().outside
                    && compiled.finder.verifier.rigid.is_none()
                {
                    true => EndsPlan::Anchored,
                    false => EndsPlan::Verified(relaxed(spec, compiled.memory).map(Box::new)),
                }
            } else if let Some(list) = factors::list(spec, compiled.memory) {
                EndsPlan::List(Arc::new(list))
            } else {
                EndsPlan::Kernels(Arc::new(tiers(spec, &compiled, narrow)?))
            };
            let ends = match compiled
                .long
                .take()
                .filter(|_| !matches!(ends, EndsPlan::List(_) | EndsPlan::Anchored))
            {
                Some(long) => EndsPlan::Long(long, Box::new(ends)),
                None => ends,
            };
            let rungs = rungs(spec, &compiled);
            Ok(Self { finder: compiled.finder, rungs, ends, options: spec.options })
        })
    }

    /// It builds every kernel.
    pub fn info(&self) -> Info {
        let mut info = self.ends.info();
        if self.options.kernel != Kernel::Paper && !self.finder.verifier.quick.is_empty() {
            let quick = self.finder.verifier.quick.iter().map(|quick| quick.name());
            info.kernel += &format!("; spans by {}", Vec::from_iter(quick).join(", or "));
        }
        info
    }

    /// Puts the kernels to work.
    pub fn scanner(&self) -> Scanner<End> {
        self.ends.scanner(&self.finder.verifier, self.options.encoding())
    }
}

impl EndsPlan {
    fn info(&self) -> Info {
        let mut info = Info::new("approx", String::new(), 0, 0);
        match self {
            EndsPlan::Long(_, unfiltered) => {
                info = unfiltered.info();
                info.kernel = format!("long factors, then vector counters; or {}", info.kernel);
            }
            EndsPlan::Kernels(tiers) => info = tiers.get(Tier::All).info.clone(),
            EndsPlan::List(list) => {
                info.kernel = format!("a list: {}", list.index.name());
                (info.simd, info.table_bytes) = (Some(list.index.simd()), list.index.bytes());
            }
            EndsPlan::Verified(Some(relaxed)) => {
                info = relaxed.ends.info();
                info.kernel += "; then the general verifier";
            }
            EndsPlan::Verified(None) | EndsPlan::Anchored => info.kernel += "the general verifier",
        }
        info
    }

    fn scanner(&self, verifier: &Arc<Verifier>, encoding: Encoding) -> Scanner<End> {
        let verified = || Verified { verifier: verifier.clone(), is_anchored: false };
        match self {
            EndsPlan::Long(long, unfiltered) => Scanner::new(
                long.search(verifier, unfiltered.scanner(verifier, encoding)),
                encoding,
            ),
            EndsPlan::Kernels(tiers) => Scanner::new(Earned(tiers.clone()), encoding),
            EndsPlan::List(list) => {
                Scanner::new(Overlapped(LeastEnds(BoundedEnds(list.clone())), encoding), encoding)
            }
            EndsPlan::Verified(None) => Scanner::new(verified(), encoding),
            EndsPlan::Anchored => {
                Scanner::new(Verified { is_anchored: true, ..verified() }, encoding)
            }
            EndsPlan::Verified(Some(relaxed)) => {
                let (verifier, scanner) = (relaxed.finder.verifier.clone(), relaxed.scanner());
                Scanner::new(Relaxed { verified: verified(), scanner, verifier }, encoding)
            }
        }
    }
}

/// All that the kernels of a pattern without parts are built from.
struct Recipe {
    model: Arc<Model>,
    /// Streams know enough of swaps to take this in place of the widened model.
    narrow: Option<Arc<Model>>,
    chain: Option<Arc<Chain>>,
    counters: Option<Arc<VectorCounters>>,
    options: Options,
    tables: Option<usize>,
}

/// Kernels that are asked for by name are built at once, so that they can be refused. The others can only turn
/// out not to fit, and wait until scanning has taken as long as building them would.
fn tiers(spec: Spec<'_>, compiled: &Compiled, narrow: Option<Arc<Model>>) -> Result<Tiers, Error> {
    let (model, chain) = (compiled.finder.verifier.model().clone(), compiled.chain.clone());
    let (options, tables, counters) =
        (spec.options, spec.settings.tables, compiled.counters.clone());
    let [filter_cycles, all_cycles] =
        [FILTER_CYCLES, KERNELS_CYCLES].map(|cycles| cycles.of(&model));
    let prices = match &chain {
        // Myers' filter takes about a cycle a symbol, and one more for each 16 edits.
        Some(chain) => {
            [filter_cycles / Myers(chain.clone()).cycles(), all_cycles / (1 + chain.edits / 16)]
        }
        None => [usize::MAX, all_cycles / scalar_cycles(&model, counters.as_deref())],
    };
    let longest_window = chain.as_deref().map_or(LONGEST_WINDOW, ChainFilter::longest_window);
    let recipe = Recipe { model: model.clone(), narrow, chain, counters, options, tables };
    let tier =
        if options.kernel == Kernel::Auto && tables.is_none() { Tier::Scalar } else { Tier::All };
    let first = kernels(&recipe, tier)?;
    let depth = model.pattern.source().0.depth();
    let later = Box::new(move |tier| with_stack(depth, || kernels(&recipe, tier)).ok());
    Ok(Tiers::new(model, (tier, first), (later, prices), longest_window))
}

/// At the positions that the text really reaches, streams pay a little for each level, and lanes pay
/// more, but once. So streams go first, and hand over to the lanes when the text makes them slower. For a
/// chain at large k, Myers' filter takes the place of the lanes. The scalar kernel takes the windows that are
/// too short for any of them: Myers' bit vectors for a chain, and otherwise the paper's tables if they are
/// small.
fn kernels(recipe: &Recipe, tier: Tier) -> Result<Built, Error> {
    let Recipe { model, narrow, chain, counters, options, tables } = recipe;
    let (Options { kernel, simd, ref limits, .. }, is_paper) =
        (*options, options.kernel == Kernel::Paper);
    let takes_tables =
        tier == Tier::All && (counters.is_none() || model.cells.len() <= MOST_FOR_TABLES);
    let counters = || match counters {
        Some(counters) => Scalar::Vectors(counters.clone()),
        None => Scalar::Plain(Counters::new(model.clone())),
    };
    let scalar = match chain {
        Some(chain) => Scalar::Chain(Myers(chain.clone())),
        None if !takes_tables => counters(),
        None => Navarro::new(model, *tables, is_paper, limits)?
            .map_or_else(counters, |tables| Scalar::Tables(Box::new(tables))),
    };
    if is_paper && matches!(scalar, Scalar::Plain(_)) {
        tally::note("navarro past the limit", None);
    }
    let (mut vectors, mut filter, mut streams) = (None, None, None);
    let codes = (!is_paper && tier > Tier::Scalar).then(|| Codes::new(&model.pattern));
    if let Some(codes) = codes.flatten().map(Arc::new) {
        let memory =
            limits.memory.saturating_sub(model.pattern.bytes() + model.bytes() + scalar.bytes())
                / 2;
        if kernel != Kernel::Streams && tier == Tier::All {
            vectors = LaneKernel::new(model, &codes, simd, memory, kernel == Kernel::Lanes);
        }
        if let (Kernel::Auto, Some(chain)) = (kernel, chain) {
            filter = ChainFilter::new(chain, &codes, simd, false);
        }
        let has_rival = vectors.is_some() || filter.is_some();
        if (kernel != Kernel::Lanes && tier == Tier::All)
            && let Some(codes) =
                narrow.as_ref().map_or(Some(codes), |own| Codes::new(&own.pattern).map(Arc::new))
            && let Some(edits) =
                levels::edits(narrow.as_ref().unwrap_or(model), &codes, &model.pattern)
            && (!has_rival || edits.levels.len() <= LEVELS_AGAINST_LANES)
        {
            streams = Streams::new(codes, &edits, simd, memory).zip(Some(edits.levels.len()));
        }
    }
    let host = Prefiltered { lanes: Lanes { scalar, vectors }, filter };
    let mut info = Info::new("approx", String::new(), 0, 0);
    if tier == Tier::All {
        describe(&host, streams.as_ref(), is_paper, &mut info);
    }
    let kernels: Arc<dyn Kernels> = match streams {
        Some((streams, _)) => Arc::new(Hybrid::new(host, streams, kernel == Kernel::Streams)),
        None => Arc::new(host),
    };
    Ok(Built { kernels, info })
}

/// The streams come with their number of levels.
fn describe(
    host: &Prefiltered,
    streams: Option<&(Streams, usize)>,
    is_paper: bool,
    info: &mut Info,
) {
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
        add(format!("{} lanes of byte counters", lanes.lanes()), lanes.simd(), lanes.bytes());
    }
    names.push(match scalar {
        Scalar::Tables(navarro) => format!("packed counters, t = {}", navarro.tables()),
        Scalar::Plain(_) if is_paper => {
            "plain counters, since the paper's tables pass the memory limit".into()
        }
        Scalar::Plain(_) => "plain counters".into(),
        Scalar::Chain(_) => "Myers' bit vectors".into(),
        Scalar::Vectors(_) => "vector counters".into(),
    });
    info.kernel = names.join(", or ");
}

/// A scan takes longer the greater k is, and the best match mostly costs far less. So it is first looked for at
/// values that triple, up to a quarter of k; all those that find nothing add half the time at most. Below an
/// eighth of the length of a chain or a long pattern, or 32 edits, its filter gets little quicker. Past half the length of the shortest
/// word, nearly every offset is an end either way.
fn rungs(spec: Spec<'_>, compiled: &Compiled) -> Rungs {
    let (model, unit) = (compiled.finder.verifier.model(), spec.settings.costs.least_not_free());
    if spec.options.kernel != Kernel::Auto || spec.max_cost.is_none() {
        return Rungs::default();
    }
    let shortest = model.pattern.extent().shortest(model.pattern.root()) as u32;
    let first = if compiled.chain.is_some() || compiled.finder.verifier.vectors.is_some() {
        (shortest / 8).clamp(2, 32)
    } else {
        1
    };
    let cycles = match &compiled.chain {
        Some(chain) => Myers(chain.clone()).cycles(),
        None => scalar_cycles(model, compiled.counters.as_deref()),
    };
    let most = (model.max_cost / unit / 4).min(shortest / 2);
    let edits = std::iter::successors(Some(first), |edits| edits.checked_mul(3));
    Rungs {
        costs: edits.take_while(|&edits| edits <= most).map(|edits| edits * unit).collect(),
        shortest_text: 2 * PLAN_CYCLES.of(model) / cycles,
    }
}

/// The search that goes before the general verifier, if one fits in `memory`. With a k it is for the same
/// pattern without its parts. Otherwise it is for as much of the pattern as has a bound on its edits. Wider classes
/// stand for swaps. A pattern with parts and a long gap is first searched for with a loop in place of the gap.
fn relaxed(spec: Spec<'_>, memory: usize) -> Option<Plan> {
    let marked = spec.expr.marked();
    if spec.has_parts()
        && !spec.expr.has_look_around()
        && let Some(looped) =
            with_stack(marked.depth(), || Ok(with_loops(&marked, SLOW_GAP, &mut Vec::new())))
                .ok()?
    {
        let mut options = spec.options;
        (options.limits.memory, options.match_kind) = (memory, MatchKind::Longest);
        return Plan::new(Spec { expr: &looped, options, ..spec }).ok();
    }
    let (expr, costs, k) = if spec.allowance().outside {
        (spec.expr.plain(), spec.settings.costs.clone(), spec.cap())
    } else {
        let (expr, costs, k) =
            with_stack(marked.depth(), || Ok(parts::relaxed(&marked))).ok()??;
        // A part that allows a swap allows a wrong symbol too.
        let swap = if spec.settings.has_swaps() { costs.wrong('a', 'b') } else { Costs::FORBIDDEN };
        (expr, costs.with_swap(swap), k)
    };
    let mut options = spec.options;
    (options.limits.memory, options.match_kind) = (memory, MatchKind::Longest);
    let with_costs =
        |costs| Settings { costs, tables: spec.settings.tables, ..Settings::default() };
    let (expr, costs, narrow) = if costs.swap() <= k {
        let (expr, own) =
            (factored(&expr, &options.limits), with_costs(costs.wrong_at_most_a_swap()));
        let model = |pattern| Model::new(&pattern, &own, k, &options.limits);
        let narrow = Pattern::compile(&expr, &options, &own.costs.text_classes(), model).ok()?;
        (swaps::widened(&expr), own.costs, Some(Arc::new(narrow)))
    } else {
        (expr, costs, None)
    };
    let settings = &with_costs(costs.with_swap(Costs::FORBIDDEN));
    Plan::widened(Spec { expr: &expr, max_cost: Some(k), options, settings }, narrow).ok()
}
