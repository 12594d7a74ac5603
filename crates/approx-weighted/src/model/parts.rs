//! What can be told of a pattern with parts from its tree, before it is expanded.
//!
//! The graph has a copy of a part's states for each count of edits, so `(?:GATTACA){e<=2}` takes 21
//! positions. This module checks that size against the limits. It also makes the pattern without
//! parts that the vector kernels search for first: here `GATTACA` at k = 2.

use super::counts::Limit;
use crate::costs::Costs;
use automaton_core::kernel::{Kind, Mark, with_stack};
use automaton_core::{Class, Error, Expr, Limits, Setting};

/// The bytes for one state of the graph: in both directions, and in a search's working memory.
pub(super) const BYTES_PER_STATE: u64 = 96;

/// Refuses a pattern whose positions, each multiplied by the counts of edits that it can have, pass
/// a limit. No match has more than `most` edits. Returns the bytes that the graph takes.
pub(crate) fn check(marked: &Expr, most: Option<u32>, limits: &Limits) -> Result<usize, Error> {
    let [positions, states] = expansion(marked, most);
    if positions > limits.positions as u64 {
        let found =
            format!("with the budgets of its parts, the pattern expands to {positions} positions");
        return Err(Error::over_limit(found, Setting::Positions, positions, limits));
    }
    let bytes = if states < 1 << 31 { states * BYTES_PER_STATE } else { u64::MAX };
    let bytes = bytes.try_into().unwrap_or(usize::MAX);
    limits.check_memory("the budgets of the pattern's parts", bytes).map(|()| bytes)
}

/// The number of positions once parts are multiplied by their counts, and a bound on the number of
/// states.
pub(super) fn expansion(expr: &Expr, most: Option<u32>) -> [u64; 2] {
    if !expr.marks().has_parts {
        return [expr.positions(), expr.nodes().saturating_mul(3)];
    }
    let copies = match *expr.kind() {
        Kind::Repeat { min, max } => max.unwrap_or(min).max(1).into(),
        Kind::Marked(Mark::Part(budget)) => Limit::new(budget, most).size(),
        _ => 1,
    };
    let children = expr.children().iter().map(|child| expansion(child, most));
    let sum = children
        .fold([0, 3], |sum: [u64; 2], own| [0, 1].map(|at| sum[at].saturating_add(own[at])));
    sum.map(|once| once.saturating_mul(copies))
}

/// The classes that the parts test edited symbols by.
pub(crate) fn tests(expr: &Expr) -> Vec<Class> {
    let (marked, mut found) = (expr.marked(), Vec::new());
    let mut pending = vec![&marked];
    while let Some(expr) = pending.pop() {
        if let Kind::Marked(Mark::Test(class)) = expr.kind() {
            found.push(class.clone());
        }
        pending.extend(expr.children().iter().filter(|child| child.marks().has_tests));
    }
    found
}

/// The most edits in a match, if they fall only within parts and there is a bound.
pub(crate) fn edits_within(expr: &Expr) -> Option<u32> {
    let marked = expr.marked();
    with_stack(marked.depth(), || Ok(most_edits(&marked))).ok()?
}

fn most_edits(expr: &Expr) -> Option<u32> {
    let mut children = expr.children().iter().map(most_edits);
    match *expr.kind() {
        _ if !expr.marks().allows_edits => Some(0),
        Kind::Marked(Mark::Part(budget)) => budget.most(),
        Kind::Union => children.try_fold(0, |most, own| Some(own?.max(most))),
        Kind::Repeat { max, .. } => match children.next()?? {
            0 => Some(0),
            each => each.checked_mul(max?),
        },
        _ => children.try_fold(0u32, |sum, own| sum.checked_add(own?)),
    }
}

/// For a pattern whose edits fall only within parts: a pattern without parts, with costs and a k,
/// such that every match of the given pattern starts with a match of the new one.
pub(crate) fn relaxed(marked: &Expr) -> Option<(Expr, Costs, u32)> {
    let mut items = Vec::new();
    prefix(marked, &mut items);
    let prefix = Expr::concat(items.iter().map(unmarked));
    let edits = items.iter().try_fold(0u32, |sum, item| sum.checked_add(most_edits(item)?))?;
    let mut is_allowed = [false; 3];
    items.iter().for_each(|item| allowed_kinds(item, &mut is_allowed));
    let [extra, missing, wrong] =
        is_allowed.map(|is_allowed| if is_allowed { 1 } else { Costs::FORBIDDEN });
    (u64::from(edits) < prefix.positions())
        .then(|| (prefix, Costs::uniform(extra, missing, wrong), edits))
}

/// Appends the items that every match of `expr` starts with, as far as their edits have a bound.
/// Returns whether those items are all of `expr`.
fn prefix(expr: &Expr, items: &mut Vec<Expr>) -> bool {
    match *expr.kind() {
        _ if most_edits(expr).is_some() => {
            items.push(expr.clone());
            true
        }
        Kind::Concat | Kind::Marked(Mark::Group(_) | Mark::Lazy) => {
            expr.children().iter().all(|child| prefix(child, items))
        }
        Kind::Repeat { min, .. } => {
            _ = (0..min).all(|_| prefix(&expr.children()[0], items));
            false
        }
        _ => false,
    }
}

fn unmarked(expr: &Expr) -> Expr {
    let children = expr.children().iter().map(unmarked);
    match *expr.kind() {
        Kind::Concat | Kind::Marked(_) => Expr::concat(children),
        Kind::Union => Expr::union(children),
        Kind::Repeat { min, max } => Expr::concat(children).repeat(min, max),
        _ => expr.clone(),
    }
}

fn allowed_kinds(expr: &Expr, is_allowed: &mut [bool; 3]) {
    match expr.kind() {
        Kind::Marked(Mark::Part(budget)) if budget.most() != Some(0) => {
            is_allowed
                .iter_mut()
                .zip(budget.kinds)
                .for_each(|(is_allowed, limit)| *is_allowed |= limit != Some(0));
        }
        _ if expr.marks().allows_edits => {
            expr.children().iter().for_each(|child| allowed_kinds(child, is_allowed))
        }
        _ => {}
    }
}
