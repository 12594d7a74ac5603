//! The costs as the bit-stream kernel needs them. It keeps a stream for each *level*: each sum of
//! edit costs up to k. Costs of 23, 19 and 13 within 40 make nine levels, not forty-one.

use crate::model::Model;
use automaton_core::kernel::ClassId;
use automaton_core::kernel::vector::{CodeSet, Codes};
use bit_streams::kernel::Edits;
use std::collections::BTreeSet;

/// With more levels than this, streams are no quicker than the paper's kernel.
const MOST_LEVELS: usize = 256;

/// `None` if there are too many levels, or if some extra symbol is free: a level may then depend
/// on itself at every position.
pub(crate) fn edits(model: &Model, codes: &Codes) -> Option<Edits> {
    let mut classes: Vec<ClassId> = (0..=u8::MAX).map(|code| codes.class_of(code)).collect();
    classes.sort_unstable();
    classes.dedup();
    // Each cost that occurs, with the codes that cost no more.
    let grades = |cost: &dyn Fn(ClassId) -> u32, always: Option<u32>| -> Vec<(u32, CodeSet)> {
        let costs: BTreeSet<u32> = classes.iter().map(|&class| cost(class)).chain(always).collect();
        costs
            .range(..=model.max_cost)
            .map(|&most| (most, codes.set(|class| cost(class) <= most)))
            .collect()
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
    let costs: BTreeSet<u32> =
        graded.chain(missing.iter().copied()).filter(|&cost| cost > 0).collect();
    let (mut levels, mut pending) = (Vec::new(), BTreeSet::from([0]));
    while let Some(level) = pending.pop_first() {
        if levels.len() == MOST_LEVELS {
            return None;
        }
        levels.push(level);
        pending.extend(costs.range(..=model.max_cost - level).map(|cost| level + cost));
    }
    Some(Edits { levels, missing, wrong, extra })
}
