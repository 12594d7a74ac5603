//! Groups, laziness and parts, put on a pattern at random.
//!
//! The tree is drawn first, with no marks. `ab*c` may then become `(a)b*?(?:c){~1}`.

use super::{one_in, pick};
use crate::case::{Budget, Tree};
use fastrand::Rng;

/// Puts marks on `tree`. `left` has how many groups and parts may yet be added, and `depth`
/// how many parts may yet nest.
pub fn marked(rng: &mut Rng, tree: Tree, left: &mut [u32; 2], depth: u32) -> Tree {
    let is_part =
        depth > 0 && left[1] > 0 && one_in(rng, if tree.children().is_empty() { 16 } else { 3 });
    left[1] -= u32::from(is_part);
    let mut inner = |rng: &mut Rng, tree| marked(rng, tree, left, depth - u32::from(is_part));
    let mut tree = match tree {
        Tree::Concat(mut row) => {
            if row.len() > 2 && rng.bool() {
                let start = rng.usize(..row.len() - 1);
                let stretch =
                    Tree::Concat(row.drain(start..rng.usize(start + 2..=row.len())).collect());
                row.insert(start, stretch);
            }
            Tree::Concat(row.into_iter().map(|item| inner(rng, item)).collect())
        }
        Tree::Union(choices) => {
            Tree::Union(choices.into_iter().map(|choice| inner(rng, choice)).collect())
        }
        Tree::Repeat(body, min, max) if one_in(rng, 3) => {
            Tree::Lazy(Box::new(inner(rng, *body).repeat(min, max)))
        }
        Tree::Repeat(body, min, max) => inner(rng, *body).repeat(min, max),
        tree => tree,
    };
    if left[0] > 0 && one_in(rng, 3) {
        (tree, left[0]) = (tree.group(), left[0] - 1);
    }
    if is_part { Tree::Part(Box::new(tree), budget(rng)) } else { tree }
}

/// Puts groups on a row, and parts that allow only wrong symbols.
pub fn without_gaps(rng: &mut Rng, row: Tree, depth: u32) -> Tree {
    let Tree::Concat(mut items) = row else { return row };
    for _ in 0..rng.u32(1..=2).min(depth) {
        let start = rng.usize(..items.len());
        let inner = Tree::Concat(items.drain(start..=rng.usize(start..items.len())).collect());
        let inner = if one_in(rng, 3) { without_gaps(rng, inner, depth - 1) } else { inner };
        let budget = Budget {
            named: [None, None, Some(Some(rng.u32(..3))), None],
            is_python: rng.bool(),
            test: None,
        };
        items.insert(start, Tree::Part(Box::new(inner), budget));
    }
    Tree::Concat(
        items.into_iter().map(|item| if one_in(rng, 4) { item.group() } else { item }).collect(),
    )
}

fn budget(rng: &mut Rng) -> Budget {
    let mut named = [None; 4];
    for _ in 0..pick(rng, &[1, 1, 2, 3]) {
        named[pick(rng, &[0, 1, 2, 3, 3])] =
            Some(pick(rng, &[Some(0), Some(1), Some(1), Some(1), Some(2), None]));
    }
    Budget { named, is_python: rng.bool(), test: None }
}
