//! The costs as the bit-stream kernel needs them. It keeps a stream for each *level*: each sum of
//! edit costs up to k. Costs of 23, 19 and 13 within 40 make nine levels, not forty-one.

use crate::model::Model;
use automaton_core::kernel::vector::{CodeSet, Codes};
use automaton_core::kernel::{ClassId, Pattern, SetId, distinct};
use bit_streams::kernel::{Edits, Swaps};

/// With more levels than this, streams are no quicker than the paper's kernel.
const MOST_LEVELS: usize = 256;

/// `None` if there are too many levels, or if some extra symbol is free: a level may then depend on
/// itself at every position. For a model with swaps, `widened` has the same positions with wider
/// classes.
pub(crate) fn edits(model: &Model, codes: &Codes, widened: &Pattern) -> Option<Edits> {
    let mut classes = Vec::new();
    for class in (0..=u8::MAX).map(|code| codes.class_of(code)) {
        if !classes.contains(&class) {
            classes.push(class);
        }
    }
    // Each cost that occurs, with the codes that cost no more.
    let grades = |cost: &dyn Fn(ClassId) -> u32, always: Option<u32>| -> Vec<(u32, CodeSet)> {
        let mut costs = distinct(classes.iter().map(|&class| cost(class)).chain(always));
        costs.retain(|&cost| cost <= model.max_cost);
        costs.iter().map(|&most| (most, codes.set(|class| cost(class) <= most))).collect()
    };
    let extra = grades(&|class| model.extra(class), None);
    if extra.first().is_some_and(|grade| grade.0 == 0) {
        return None;
    }
    let sets = || model.pattern.set_ids();
    let wrong: Vec<_> =
        sets().map(|set| grades(&|class| model.wrong(class, set), Some(0))).collect();
    let missing: Vec<u32> = sets().map(|set| model.missing(set)).collect();

    let graded = wrong.iter().flatten().chain(&extra).map(|grade| grade.0);
    let costs = distinct(graded.chain(missing.iter().copied()));
    // The next level is the least sum of a level and a cost that is above the last.
    let next = |levels: &[u32]| {
        let last = levels.last()?;
        let above = |level: &u32| {
            level.checked_add(*costs.get(costs.partition_point(|cost| *cost <= last - level))?)
        };
        levels.iter().filter_map(above).min().filter(|&level| level <= model.max_cost)
    };
    let mut levels = vec![0];
    while let Some(level) = next(&levels) {
        if levels.len() == MOST_LEVELS {
            return None;
        }
        levels.push(level);
    }
    let swaps = model.swap.map(|cost| {
        let wider = |(&own, wide): (_, &SetId)| {
            let wide = &widened.sets()[wide.index()];
            let holds = |class| {
                class != ClassId::EDGE && wide.contains(model.pattern.alphabet().member(class).0)
            };
            codes.set(|class| model.wrong(class, own) == 0 || holds(class))
        };
        Swaps {
            level: levels[levels.partition_point(|&level| level <= cost) - 1],
            codes: model.pattern.positions().iter().zip(widened.positions()).map(wider).collect(),
        }
    });
    Some(Edits { levels, missing, wrong, extra, swaps })
}
