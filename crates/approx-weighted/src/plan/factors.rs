//! Which patterns share the index of factors: those of a set, and the words of one long list.
//!
//! A pattern joins if verifying the hits of its factors takes less time than its own engine would.
//! `Stockholm` at k = 1 joins. `cat` at k = 2 does not, since nearly every offset would be a hit.

use super::{Compiled, Plan, Role, add_plain, compile, is_as_written, scalar_cycles, seeds};
use crate::costs::WITH_SWAPS;
use crate::ends::{Counters, Myers, Scalar, Verified};
use crate::filter::factors::{Analysis, Factors};
use crate::filter::index::FactorIndex;
use crate::filtered::{
    Filtered, Listed, Member, MemberFacts, MemberKernel, Members, ShortLiteral, VerifiedBy,
};
use crate::model::{Settings, Spec, Ties};
use crate::tuning::{
    CHEAP_COSTS_TRIED, COUNTERS_CYCLES, FEWEST_IN_LIST, FEWEST_SHARED, FILTER_CYCLES, HIT_CYCLES,
    KERNELS_CYCLES, MEMBER_DFA_BYTES, MOST_EXACT_IN_TURN, MOST_HITS_PER_WORD, OWN_CYCLES,
    PLAN_CYCLES, POSITION_CYCLES,
};
use automaton_core::kernel::{ListedWord, listed_words};
use automaton_core::{Expr, Kernel, Limits, Options};
use std::sync::Arc;

/// The patterns that share an index.
pub(crate) struct FilteredPlan {
    pub filtered: Filtered,
    /// The members that engines of their own would search for more quickly in a long text. They
    /// ascend.
    pub alone_in_long_text: Vec<usize>,
}

/// An index for the words of a long alternation, if one pays. The other kernels take time for each
/// word, and the index hardly does. It pays if all the words can join it, and each word is expected
/// at few offsets.
pub(super) fn list(spec: Spec<'_>, memory: usize) -> Option<Filtered> {
    let list = listed_words(spec.expr, &spec.options.limits)?;
    let len = list.clone().count();
    if spec.options.kernel != Kernel::Auto || len < FEWEST_IN_LIST {
        return None;
    }
    let entry = |(pattern, word): (_, ListedWord<'_>)| Listed {
        pattern,
        expr: Expr::concat(word.concat()),
        max_cost: spec.max_cost,
        bytes: 0,
    };
    let entries = list.enumerate().map(entry).collect();
    let (shared, _) = share(spec.options, spec.settings, entries, (true, len), memory);
    let is_sparse = |filtered: &Filtered| filtered.index.rate < MOST_HITS_PER_WORD * len as f64;
    Some(shared?.filtered)
        .filter(|filtered| is_sparse(filtered) && filtered.unbounded().next().is_none())
}

/// Which patterns of a set share an index within `memory`, and which need engines of their own. A
/// pattern joins if its factors let little through; or, where a vector kernel is asked for by name,
/// if it has any.
pub(crate) fn set(
    options: Options,
    settings: &Settings,
    entries: Vec<Listed>,
    memory: usize,
) -> (Option<FilteredPlan>, Vec<Listed>) {
    let wanted = if options.kernel == Kernel::Auto { (false, FEWEST_SHARED) } else { (true, 1) };
    share(options, settings, entries, wanted, memory)
}

/// The factors of some patterns, under whichever costs make the search quickest.
///
/// A factor's budget counts every edit as one. If `0` for `O` costs 1 and any other edit 3, a match
/// within 6 may have six edits. But with that pair taken as free it has only two, and the factors
/// merely hold `[O0]` in place of `O`. Lower costs lose no match, so either analysis is safe.
fn analyse(options: Options, settings: &Settings, entries: &[Listed]) -> Option<Analysis> {
    let under = |settings: &Settings| {
        let specs = Vec::from_iter(entries.iter().map(|entry| entry.spec(options, settings)));
        Analysis::new(&specs, verify_cycles)
    };
    let (mut best, mut least) = (under(settings)?, None);
    for cheap in settings.costs.cheap_wrongs(CHEAP_COSTS_TRIED).0 {
        let least = least.get_or_insert_with(|| search_cycles(&best));
        if *least <= OWN_CYCLES[0] {
            break;
        }
        let costs = settings.costs.with_wrongs_free_up_to(cheap);
        let Some(other) = under(&Settings { costs, ..settings.clone() }) else { continue };
        let cycles = search_cycles(&other);
        if cycles < *least {
            (best, *least) = (other, cycles);
        }
    }
    Some(best)
}

/// Roughly the processor cycles to verify one hit of a pattern whose matches have at most so many
/// edits. It follows the choice of a kernel in [`member`].
pub(crate) fn verify_cycles(spec: &Spec<'_>, edits: u32) -> f64 {
    let positions = spec.expr.positions() as f64;
    let [by_vectors, by_graph] = POSITION_CYCLES.map(|each| each * positions);
    let step = if edits == 0 {
        return HIT_CYCLES[0];
    } else if spec.expr.is_word() && !spec.needs_graph() {
        by_vectors
    } else if spec.needs_marks() || !spec.settings.allows_only(WITH_SWAPS) {
        by_graph
    } else {
        // For swaps, the vector counters keep three layers.
        (COUNTERS_CYCLES + by_vectors) * if spec.needs_graph() { 3.0 } else { 1.0 }
    };
    HIT_CYCLES[1] + step * (positions + f64::from(edits))
}

/// Roughly the processor cycles for each symbol of text, to search for all the patterns.
fn search_cycles(Analysis { codes, odds, each }: &Analysis) -> f64 {
    let of_pattern = |factors: &Factors| {
        let to_find =
            factors.any_of.iter().map(|factor| seeds::cycles_for(factor, odds, codes.level()));
        OWN_CYCLES[1].min(factors.wasted_cycles + to_find.sum::<f64>())
    };
    each.iter().map(|factors| factors.as_ref().map_or(OWN_CYCLES[1], of_pattern)).sum()
}

/// Sorts patterns into those that join an index and those that don't. The index is only made if at
/// least `fewest` join, or if some join that DFAs verify. With `takes_any`, every pattern that has
/// factors joins.
fn share(
    options: Options,
    settings: &Settings,
    entries: Vec<Listed>,
    (takes_any, fewest): (bool, usize),
    memory: usize,
) -> (Option<FilteredPlan>, Vec<Listed>) {
    let analysis =
        (!is_as_written(&options, settings)).then(|| analyse(options, settings, &entries));
    let Some(Analysis { codes, odds, mut each }) = analysis.flatten() else {
        return (None, entries);
    };
    let has_dfas =
        options.kernel == Kernel::Auto && settings.ties != Ties::Shortest && !settings.overlaps;
    // DFAs are quicker than an engine even if every offset is a candidate.
    let pays =
        |is_exact: bool, cycles: f64, own: f64| takes_any || has_dfas && is_exact || cycles <= own;
    for factors in &mut each {
        factors.take_if(|factors| !pays(factors.is_exact, factors.wasted_cycles, OWN_CYCLES[1]));
    }
    let (count, exact) = (
        each.iter().flatten().count(),
        each.iter().flatten().filter(|it| has_dfas && it.is_exact).count(),
    );
    if count < fewest && (takes_any || exact == 0) {
        return (None, entries);
    }

    let are_few = !takes_any && (count < fewest || exact == count && count <= MOST_EXACT_IN_TURN);
    let (mut inside, mut facts, mut any_of, mut alone_in_long_text, mut rest) =
        (vec![], vec![], vec![], vec![], vec![]);
    for (entry, factors) in entries.into_iter().zip(each) {
        let Some(factors) = factors else {
            rest.push(entry);
            continue;
        };
        if are_few || !pays(factors.is_exact, factors.wasted_cycles, OWN_CYCLES[0]) {
            alone_in_long_text.push(inside.len());
        }
        let looks_around = entry.expr.has_look_around();
        facts.push(MemberFacts {
            pattern: entry.pattern,
            before: factors.before,
            verify_cycles: factors.verify_cycles as usize,
            after: factors.after,
            longest: factors
                .longest
                .filter(|_| !looks_around)
                .and_then(|symbols| symbols.try_into().ok()),
            verified_by: match has_dfas && factors.is_exact {
                true => ShortLiteral::new(&entry.expr, &options)
                    .filter(|_| !looks_around)
                    .map_or(VerifiedBy::Dfas, VerifiedBy::Comparing),
                false => VerifiedBy::OwnKernels,
            },
        });
        any_of.push(factors.any_of);
        inside.push(entry);
    }
    let (all, has_swaps) = (Vec::from_iter(any_of.iter().flatten()), settings.has_swaps());
    let layout = seeds::layout((&codes, &odds), &all, has_swaps, options.kernel, memory / 2);
    let index = FactorIndex::new((codes, odds), any_of, layout);
    let members = members(options, settings, inside.len(), memory.saturating_sub(index.bytes()));
    (
        Some(FilteredPlan {
            filtered: Filtered::new((inside, facts), index, options, members),
            alone_in_long_text,
        }),
        rest,
    )
}

/// The options for compiling one pattern of a set after the set has been built, when it is too late
/// to refuse.
pub(crate) fn own_options(mut options: Options) -> Options {
    options.limits.memory = options.limits.memory.max(Limits::default().memory).saturating_mul(2);
    options
}

/// The kernels of so many patterns, each compiled when it is first needed.
pub(super) fn members(
    options: Options,
    settings: &Settings,
    count: usize,
    memory: usize,
) -> Members {
    let settings = Arc::new(settings.clone());
    Members::new(count, Box::new(move |entry| member(entry, options, &settings)), memory)
}

/// Compiles one member. A member mostly searches short stretches, so it gets a kernel that takes no
/// time to build. Building can't fail: the pattern has factors or is a plain word, so all that
/// could be refused has been checked.
fn member(entry: &Listed, options: Options, settings: &Arc<Settings>) -> Member {
    let (expr, max_cost, own) = (entry.expr.clone(), entry.max_cost, settings.clone());
    let alone = Box::new(move || {
        Some(Plan::new(Spec { expr: &expr, max_cost, options, settings: &own }).ok()?.scanner())
    });
    let spec = entry.spec(own_options(options), settings);
    let built = compile(spec, Role::Member, |Compiled { mut finder, chain, counters, .. }| {
        add_plain(&mut finder, spec, MEMBER_DFA_BYTES);
        let verifier = finder.verifier.clone();
        let long_stretch = match &chain {
            Some(chain) => {
                let [plan, filter] =
                    [PLAN_CYCLES, FILTER_CYCLES].map(|cycles| cycles.of(&chain.model));
                2 * (plan + filter) / Myers(chain.clone()).cycles()
            }
            None => {
                2 * KERNELS_CYCLES.of(verifier.model())
                    / scalar_cycles(verifier.model(), counters.as_deref())
            }
        };
        let kernel = match (chain, counters) {
            (_, Some(counters)) => MemberKernel::Vectors(counters),
            _ if spec.needs_graph() => {
                MemberKernel::Verified(Verified { verifier, is_anchored: false })
            }
            (Some(chain), _) => MemberKernel::Scalar(Scalar::Chain(Myers(chain))),
            (None, _) => {
                MemberKernel::Scalar(Scalar::Plain(Counters::new(verifier.model().clone())))
            }
        };
        Ok(Member { finder, kernel, long_stretch, alone })
    });
    built.expect("the pattern was checked when its set was built")
}
