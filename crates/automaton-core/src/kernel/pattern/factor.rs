//! Sharing what alternatives have in common: `CAG|CTG` becomes `C[AT]G`.
//!
//! The language is unchanged and so is the cost of every match, but there are fewer positions. The
//! papers' kernels take a pattern as it is written, so only the other kernels use this.

use crate::expr::Kind;
use crate::{Class, Expr, Limits};

/// Larger patterns and longer lists are left alone, which bounds the time and the recursion.
const MOST_NODES: u64 = 1 << 12;
const MOST_DEPTH: usize = 32;
const MOST_CHOICES: usize = 16;

/// An expression with the same matches and no more positions, and within `limits` if `expr` is.
pub fn factored(expr: &Expr, limits: &Limits) -> Expr {
    let is_small = expr.nodes() <= MOST_NODES && expr.depth() <= MOST_DEPTH;
    let factored = is_small.then(|| factor(expr));
    factored
        .filter(|new| new.depth() <= limits.depth && new.nodes() <= expr.nodes())
        .unwrap_or_else(|| expr.clone())
}

fn factor(expr: &Expr) -> Expr {
    let children = expr.children().iter().map(factor);
    match *expr.kind() {
        Kind::Union if expr.children().len() <= MOST_CHOICES => {
            choose(children.map(parts).collect())
        }
        Kind::Concat if expr.depth() > 1 => Expr::concat(children),
        Kind::Repeat { min, max } => Expr::concat(children).repeat(min, max),
        _ => expr.clone(),
    }
}

fn parts(expr: Expr) -> Vec<Expr> {
    expr.sequence().to_vec()
}

/// The class that is `skip` parts in from the start of a choice, or from its end.
fn class_at(choice: &[Expr], skip: usize, from_end: bool) -> Option<&Class> {
    let index = if from_end { choice.len().checked_sub(skip + 1)? } else { skip };
    choice.get(index)?.as_class()
}

/// The union of `choices`, each a sequence of parts, with their common prefixes and then their
/// common suffixes shared.
fn choose(mut choices: Vec<Vec<Expr>>) -> Expr {
    for from_end in [false, true] {
        let mut groups: Vec<Vec<Vec<Expr>>> = Vec::new();
        for choice in choices {
            let edge = class_at(&choice, 0, from_end);
            match groups.iter_mut().find(|g| edge.is_some() && class_at(&g[0], 0, from_end) == edge)
            {
                Some(group) => group.push(choice),
                None => groups.push(vec![choice]),
            }
        }
        choices = groups.into_iter().map(|group| share(group, from_end)).collect();
    }
    // ASCII classes join in either mode.
    let single = |choice: &[Expr]| {
        class_at(choice, 0, false).filter(|c| choice.len() == 1 && c.is_ascii()).cloned()
    };
    let singles: Vec<Class> = choices.iter().filter_map(|choice| single(choice)).collect();
    let joined = (!singles.is_empty()).then(|| Expr::class(Class::choice(&singles)));
    Expr::union(choices.into_iter().filter(|c| single(c).is_none()).map(Expr::concat).chain(joined))
}

/// Merges choices that all start with one class, or all end with one, into a single choice: `ab`
/// and `ac` give `a[bc]`.
fn share(mut group: Vec<Vec<Expr>>, from_end: bool) -> Vec<Expr> {
    if group.len() == 1 {
        return group.remove(0);
    }
    let agree = |&skip: &usize| {
        let class = class_at(&group[0], skip, from_end);
        class.is_some() && group.iter().all(|choice| class_at(choice, skip, from_end) == class)
    };
    let len = (0..).take_while(agree).count();
    let mut shared = Vec::new();
    for choice in &mut group {
        let start = if from_end { choice.len() - len } else { 0 };
        shared = choice.drain(start..start + len).collect();
    }
    let rest = parts(choose(group));
    if from_end { [rest, shared].concat() } else { [shared, rest].concat() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn starts_and_ends_are_shared() {
        let shown = |words: &[&str]| {
            let expr = Expr::union(words.iter().map(|word| Expr::literal(word)));
            format!("{:?}", factored(&expr, &Limits::default()))
        };
        assert_eq!(shown(&["CAG", "CTG"]), "(C[AT]G)");
        assert_eq!(shown(&["inter", "intra", "int"]), "(int((er)|(ra)|ε))");
        assert_eq!(shown(&["molecular", "x", "cellular"]), "((((molec)|(cell))ular)|x)");
    }
}
