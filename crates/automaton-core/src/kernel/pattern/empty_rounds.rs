//! Python's rule for repetitions: an optional round that takes no symbol is the last.
//!
//! On `aa`, `(a*)*` takes a second round, which is empty, and so its group is `2..2`. A
//! [`Program`](super::Program) can't remember where a round began. So its steps are copied into
//! *layers*: in layer f, the f innermost rounds around a step have taken no symbol yet. Beginning a
//! round goes up a layer, and a symbol goes back to layer 0. Above layer 0, the end of a round goes
//! down a layer and leaves its repetition. No way through the result returns to a step without
//! taking a symbol, so a search that tries each step once at an offset finds what backtracking
//! finds.

use super::{Kind, Pattern, Step};
use crate::{Error, Expr, MatchKind, Options};

/// An optional round of a repetition whose body may match the empty string. The fields are the
/// numbers of steps.
pub(super) struct Round {
    /// The steps before and after its body. Each only leads to the next.
    pub begin: u32,
    pub end: u32,
    /// The step after its repetition.
    pub exit: u32,
}

/// Refuses a pattern whose layers would pass the memory limit.
pub(crate) fn check_empty_rounds(expr: &Expr, options: &Options) -> Result<(), Error> {
    /// A node has up to four steps, and a step has a place in a search's working memory too.
    const BYTES_PER_NODE: usize = 128;
    if options.match_kind != MatchKind::Python {
        return Ok(());
    }
    Pattern::check_size(expr, &options.limits)?;
    Pattern::check(&expr.plain(), &options.limits)?;
    let marked = expr.marked();
    let (mut deepest, mut nodes, mut pending) = (0, 0usize, vec![(&marked, 0, 1usize)]);
    while let Some((node, mut depth, mut copies)) = pending.pop() {
        nodes = nodes.saturating_add(copies);
        if let Kind::Repeat { min, max } = *node.kind() {
            let is_layered = node.children()[0].is_nullable();
            let rounds = max.unwrap_or(min.saturating_add(is_layered.into()).max(1));
            (depth, copies) =
                (depth + usize::from(is_layered), copies.saturating_mul(rounds as usize));
        }
        deepest = deepest.max(depth);
        pending.extend(node.children().iter().map(|child| (child, depth, copies)));
    }
    let bytes = nodes.saturating_mul(deepest * BYTES_PER_NODE);
    options.limits.check_memory("the repetitions that may take no symbol", bytes)
}

/// The steps in layers. The first is still the start, and the last still accepts.
pub(super) fn layered(steps: &[Step], rounds: &[Round]) -> Vec<Step> {
    // By step: how the depth of rounds changes after it, and the exit of the round that it ends.
    let mut edges = vec![(0, 0); steps.len()];
    for round in rounds {
        (edges[round.begin as usize], edges[round.end as usize]) = ((1, 0), (-1, round.exit));
    }
    let depths = edges.iter().scan(0, |depth, edge| {
        *depth += edge.0;
        Some(*depth)
    });
    let (top, len) = (depths.max().unwrap_or(0) as u32, steps.len() as u32);
    let place = |layer: u32, step: u32| 1 + (top - layer) * len + step;
    let jump = |layer, step| Step::Fork([place(layer, step); 2]);
    let mut all = vec![jump(0, 0)];
    for layer in (0..=top).rev() {
        all.extend((0..).zip(steps).map(|(number, &step)| match (step, edges[number as usize]) {
            (_, (1, _)) if layer == top => Step::Fail,
            (_, (1, _)) => jump(layer + 1, number + 1),
            (_, (-1, exit)) if layer > 0 => jump(layer - 1, exit),
            (Step::Fork(targets), _) => Step::Fork(targets.map(|target| place(layer, target))),
            (Step::Symbol(_) | Step::Accept, _) if layer > 0 => jump(0, number),
            _ => step,
        }));
    }
    all
}
