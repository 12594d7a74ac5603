//! Which single patterns are searched for through their long factors.
//!
//! A pattern is long from 64 positions on. It gets a filter for its pieces unless chance would get
//! through them so often that the unfiltered kernels are several times quicker, as for 100 bases at
//! k = 40.

use crate::filter::long::{Budgets, LongFactors, LongSearch, WideLoops};
use crate::model::{End, Spec};
use crate::tuning::{KERNELS_CYCLES, LONG_PATTERN, MOST_SLOWER};
use crate::verify::{Runner, VectorCounters, VectorVerifier, Verifier};
use automaton_core::Kernel;
use automaton_core::kernel::Scanner;
use automaton_core::kernel::vector;
use std::sync::Arc;

pub(super) struct LongPlan {
    vectors: Arc<VectorVerifier>,
    factors: Arc<LongFactors>,
    budgets: Budgets,
    /// Roughly the processor cycles for one symbol with no filter. `None` if k is too large for the
    /// vector kernels, so that the vector counters would scan the text anyway.
    unfiltered_cycles: Option<f64>,
}

/// For a long pattern that the vector counters take: its verifier of starts, and its filter if one
/// pays. A short pattern gets neither.
pub(super) fn plan(
    spec: Spec<'_>,
    counters: &Arc<VectorCounters>,
) -> (Option<Arc<VectorVerifier>>, Option<LongPlan>) {
    let model = &counters.graphs.model;
    let positions = model.pattern.positions().len();
    // The cut-off spares nothing in a pattern that is mostly gaps.
    let is_mostly_gaps = 2 * counters.in_gaps > positions;
    if positions < LONG_PATTERN || spec.options.kernel != Kernel::Auto || is_mostly_gaps {
        return (None, None);
    }
    let (factors, budgets) = LongFactors::new(counters).map(|it| (Arc::new(it.0), it.1)).unzip();
    let loops = factors.as_ref().and_then(WideLoops::new);
    let runner = loops.map_or_else(|| counters.clone() as Arc<dyn Runner>, |it| Arc::new(it));
    let vectors = Arc::new(VectorVerifier::new(runner));

    // In random text a match gets about two positions further for each edit. At each of those
    // positions, lanes take about 2 cycles for a vector of bytes, and streams 3 for a vector of
    // bits at each level. Swaps double the edits that matter.
    let max_cost =
        f64::from(counters.budget.max_cost) * if model.swap.is_some() { 2.0 } else { 1.0 };
    let (edits, bytes) =
        (max_cost / f64::from(model.costs.least_not_free()), vector::width(counters.level) as f64);
    let by_kernels = (10.0 + 2.0 * edits) * f64::min(2.0, 3.0 * (edits + 1.0) / 8.0) / bytes;
    let unfiltered_cycles = (counters.budget.max_cost < u8::MAX.into()).then_some(by_kernels);
    let rival =
        unfiltered_cycles.map_or(counters.usual_cycles() as f64, |it| MOST_SLOWER * it.max(1.0));
    let budgets = budgets.flatten().filter(|budgets| budgets.cycles < rival);
    let long = factors.zip(budgets).map(|(factors, budgets)| LongPlan {
        vectors: vectors.clone(),
        factors,
        budgets,
        unfiltered_cycles,
    });
    (Some(vectors), long)
}

impl LongPlan {
    pub fn search(&self, verifier: &Arc<Verifier>, unfiltered: Scanner<End>) -> LongSearch {
        let model = verifier.model();
        LongSearch {
            verifier: verifier.clone(),
            vectors: self.vectors.clone(),
            factors: self.factors.clone(),
            cover: self.factors.cover(&self.budgets),
            unfiltered: self.unfiltered_cycles.map(|cycles| (unfiltered, cycles)),
            build_cycles: KERNELS_CYCLES.of(model),
            longest_window: LongSearch::longest_window(model.pattern.positions().len()),
        }
    }
}
