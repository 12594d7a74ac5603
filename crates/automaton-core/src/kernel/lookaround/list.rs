//! The look-arounds of a pattern as a list, and their limits.
//!
//! They are numbered from 0 by where they open. In `(?=a(?!b))(?<=c)`, number 1 is `(?!b)`.

use super::LookArounds;
use crate::kernel::pattern::{
    Kind, Leaves, LookAround, Mark, Numbers, Pattern, check_empty_rounds, counted_positions,
};
use crate::{Error, ErrorKind, Expr, Kernel, Options, Setting};
use std::sync::Arc;

/// One look-around, with its place in the pattern.
pub(crate) struct Body {
    pub around: Arc<LookAround>,
    /// The numbers of the first group and of the first look-around within the body.
    pub(super) numbers: Numbers,
    /// How many look-arounds it stands in, itself included.
    pub(super) level: usize,
}

/// The look-arounds of a pattern, in the order of their numbers. There is one for each that the
/// pattern's marks count.
pub(crate) fn bodies(expr: &Expr) -> Vec<Body> {
    let (mut all, count) = (Vec::new(), usize::from(expr.marks().look_arounds));
    let mut pending = Vec::from_iter((count > 0).then(|| (expr.marked(), Numbers::FIRST, 0)));
    while let Some((node, mut numbers, level)) = pending.pop().filter(|_| all.len() < count) {
        match node.kind() {
            Kind::Marked(Mark::Around(around)) => {
                numbers.look_around += 1;
                all.push(Body { around: around.clone(), numbers, level: level + 1 });
                pending.push((around.body.marked(), numbers, level + 1));
            }
            Kind::Marked(Mark::Group(_)) => numbers.group = numbers.group.saturating_add(1),
            _ => {}
        }
        let known = pending.len();
        for child in node.children() {
            pending.extend(child.has_look_around().then(|| (child.clone(), numbers, level)));
            numbers = numbers.after(child);
        }
        pending[known..].reverse();
    }
    all
}

/// The leaves of a pattern and of its look-arounds.
pub(super) fn leaves<'a>(expr: &'a Expr, bodies: &'a [Body]) -> Leaves<'a> {
    Leaves::of(bodies.iter().map(|body| &body.around.body).chain([expr]))
}

impl LookArounds {
    /// The most symbols on one side of a match that a pattern's look-around can pass over, if there
    /// is a bound.
    pub fn reach(expr: &Expr) -> Option<usize> {
        // For each level of nesting, the most symbols that the latest look-around at that level and
        // the look-arounds that enclose it can pass together.
        let (mut sums, mut most) = (vec![0usize], 0);
        for Body { around, level, .. } in bodies(expr) {
            let (mut pending, mut is_bounded) = (vec![&around.body], true);
            while let Some(node) = pending.pop() {
                is_bounded &= !matches!(node.kind(), Kind::Repeat { max: None, .. });
                pending.extend(node.children());
            }
            let own = usize::try_from(around.body.positions()).ok().filter(|_| is_bounded)?;
            sums.truncate(level);
            sums.push(sums[level - 1].checked_add(own)?);
            most = most.max(sums[level]);
        }
        Some(most)
    }

    /// Refuses a pattern whose look-arounds can't be searched for with these options. The positions
    /// of their bodies count towards the pattern's limit. Returns roughly the bytes that the
    /// look-arounds need.
    pub fn check(expr: &Expr, options: &Options) -> Result<usize, Error> {
        let (refuse, limits) =
            (|message| Err(Error::new(ErrorKind::Unsupported, message)), &options.limits);
        if !expr.has_look_around() {
            return check_empty_rounds(expr, options).map(|()| 0);
        } else if options.kernel == Kernel::Paper {
            let why = "the papers' automata read the text only once";
            return Err(Error::beyond_the_paper("look-around", why));
        }
        let bodies = bodies(expr);
        let depth =
            bodies.iter().map(|body| body.level + body.around.body.depth()).fold(0, usize::max);
        if depth > limits.depth {
            let found = format!("the pattern's nesting depth is {depth}");
            return Err(Error::over_limit(found, Setting::Depth, depth as u64, limits));
        } else if bodies.len() == usize::from(u16::MAX) {
            return refuse("the pattern has 65535 look-arounds or more, too many to number");
        }
        let trees = || bodies.iter().map(|body| &body.around.body);
        if trees().any(|body| body.marks().has_parts) {
            return refuse("look-around is matched exactly, so it cannot hold a part");
        }
        let positions = trees().chain([expr]).map(|tree| counted_positions(tree, limits));
        let positions = positions.fold(0, u64::saturating_add);
        if positions > limits.positions as u64 {
            let found =
                format!("with its look-around, the pattern expands to {positions} positions");
            return Err(Error::over_limit(found, Setting::Positions, positions, limits));
        }
        let bytes =
            trees().map(|body| Pattern::bytes_for(&body.marked())).fold(0, usize::saturating_add);
        limits.check_memory("the pattern's look-around", bytes)?;
        for tree in trees().chain([expr]) {
            Pattern::check_size(tree, limits)?;
            Pattern::check(&tree.plain(), limits)?;
            check_empty_rounds(tree, options)?;
        }
        leaves(expr, &bodies).check(options).map(|()| bytes)
    }
}
