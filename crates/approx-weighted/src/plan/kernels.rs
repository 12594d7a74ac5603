//! Which kernels scan for the ends of a pattern without parts, and when each is built.

use super::compile::Compiled;
use super::scalar_cycles;
use crate::ends::{
    Built, Counters, Kernels, LaneKernel, Lanes, Myers, Navarro, Scalar, Tier, Tiers, levels,
};
use crate::filter::{ChainFilter, Prefiltered};
use crate::model::{Chain, Model, Spec};
use crate::tuning::{FILTER_CYCLES, KERNELS_CYCLES, LEVELS_AGAINST_LANES, MOST_FOR_TABLES};
use crate::verify::VectorCounters;
use automaton_core::kernel::vector::Codes;
use automaton_core::kernel::{LONGEST_WINDOW, tally, with_stack};
use automaton_core::{Error, Info, Kernel, Options};
use bit_streams::kernel::{Hybrid, Streams};
use std::sync::Arc;

/// All that the kernels of a pattern without parts are built from.
struct Recipe {
    model: Arc<Model>,
    /// If `model` was widened for swaps, the model of the true pattern. The streams can use it to
    /// let less through.
    narrow: Option<Arc<Model>>,
    chain: Option<Arc<Chain>>,
    counters: Option<Arc<VectorCounters>>,
    options: Options,
    tables: Option<usize>,
}

/// Plans when each tier is built. A kernel that is asked for by name is built at once, so that the
/// builder can refuse it. Any other kernel waits until scanning has taken as long as building it
/// would; if it then doesn't fit in memory, the search goes on without it.
pub(super) fn tiers(
    spec: Spec<'_>,
    compiled: &Compiled,
    narrow: Option<Arc<Model>>,
) -> Result<Tiers, Error> {
    let (model, chain) = (compiled.finder.verifier.model().clone(), compiled.chain.clone());
    let (options, tables, counters) =
        (spec.options, spec.settings.tables, compiled.counters.clone());
    let [filter_cycles, all_cycles] =
        [FILTER_CYCLES, KERNELS_CYCLES].map(|cycles| cycles.of(&model));
    let thresholds = match &chain {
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
    Ok(Tiers::new(model, (tier, first), (later, thresholds), longest_window))
}

/// Builds the kernels of one tier.
///
/// Both vector kernels only work on the positions that the text really reaches. There, the streams
/// pay a little for each level, and the lanes pay more, but only once. So the streams go first, and
/// hand over to the lanes when the text makes them slower. For a chain at a large k, Myers' filter
/// takes the place of the lanes.
///
/// The scalar kernel takes the windows that are too short for any of those. It is Myers' bit
/// vectors for a chain; otherwise the paper's tables if they are small, or else the vector
/// counters.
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

/// Writes the kernels' names and sizes to `info`. The streams come with their number of levels.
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
