//! Patterns that match more than a given one, and are simpler to search for: they have no swaps, no
//! pairs of strings, or no long gaps.
//!
//! A fast kernel searches for the wider pattern, and the general verifier then runs only around its
//! hits. For example, `a.{5,60}b` is widened to `a.{5,}b`.

use crate::costs::StringPair;
use automaton_core::kernel::{Kind, Mark, with_stack};
use automaton_core::{Class, Error, Expr};
use rustc_hash::FxHashMap;

/// An expression in which the pairs of strings are free choices. With `rn` for `m` and `m` for
/// `rn`, `modern` becomes `(m|rn)ode[rm]n?`. Of the marks of `tree`, it keeps only the parts. It
/// fails only if there is no stack for it.
pub(crate) fn for_pairs(tree: &Expr, pairs: &[StringPair], is_bytes: bool) -> Result<Expr, Error> {
    if pairs.is_empty() {
        return Ok(tree.clone());
    }
    let choices = PairChoices { pairs, is_bytes };
    with_stack(tree.depth(), || Ok(choices.widen(tree, [Neighbour::Nothing; 2]).marked()))
}

/// The number of optional positions, if the expression is a *gap*: a bounded repetition of one
/// class, such as `.{5,60}`.
pub(crate) fn optional_in_gap(expr: &Expr) -> Option<u32> {
    let &Kind::Repeat { min, max: Some(max) } = expr.kind() else { return None };
    expr.children()[0].as_class().map(|_| max - min)
}

/// The expression with a loop in place of each gap of `least` optional positions or more, so that
/// `a.{5,60}b` becomes `a.{5,}b`. `None` if it has no such gap. It recurses over the expression.
pub(crate) fn for_gaps(expr: &Expr, least: u32) -> Option<Expr> {
    let children = expr.children();
    if let &Kind::Repeat { min, .. } = expr.kind()
        && optional_in_gap(expr).is_some_and(|optional| optional >= least)
    {
        return Some(children[0].clone().repeat(min, None));
    }
    let changed =
        Vec::from_iter(children.iter().filter(|_| expr.depth() > 1).map(|it| for_gaps(it, least)));
    changed.iter().any(Option::is_some).then_some(())?;
    let children =
        changed.into_iter().zip(children).map(|(new, old)| new.unwrap_or_else(|| old.clone()));
    Some(match *expr.kind() {
        Kind::Union => Expr::union(children),
        Kind::Repeat { min, max } => Expr::concat(children).repeat(min, max),
        Kind::Marked(ref mark) => Expr::concat(children).with_mark(mark.clone()),
        _ => Expr::concat(children),
    })
}

/// What may stand next to an item in a word, and within one pair of strings.
#[derive(Clone, Copy)]
enum Neighbour<'a> {
    Nothing,
    OneOf(&'a Class),
    Anything,
}

impl<'a> Neighbour<'a> {
    fn of(item: &'a Expr) -> Self {
        match item.kind() {
            Kind::Class(class) => Self::OneOf(class),
            Kind::Assertion(..) => Self::Nothing,
            _ => Self::Anything,
        }
    }

    /// Whether the neighbour suits a pair that needs `symbol` next to the position. `None` needs
    /// nothing.
    fn suits(self, symbol: Option<&char>) -> bool {
        symbol.is_none_or(|&symbol| match self {
            Self::Nothing => false,
            Self::OneOf(class) => class.contains(symbol),
            Self::Anything => true,
        })
    }
}

struct PairChoices<'a> {
    pairs: &'a [StringPair],
    is_bytes: bool,
}

impl PairChoices<'_> {
    fn widen(&self, expr: &Expr, sides @ [before, after]: [Neighbour<'_>; 2]) -> Expr {
        let children = expr.children();
        match *expr.kind() {
            Kind::Class(ref class) => self.position(class, sides).unwrap_or_else(|| expr.clone()),
            Kind::Assertion(..) => expr.clone(),
            Kind::Union => Expr::union(children.iter().map(|choice| self.widen(choice, sides))),
            Kind::Repeat { min, max } => {
                let sides = if max == Some(1) { sides } else { [Neighbour::Anything; 2] };
                self.widen(&children[0], sides).repeat(min, max)
            }
            Kind::Marked(Mark::Part(budget)) => {
                self.widen(&children[0], [Neighbour::Nothing; 2]).part(budget)
            }
            Kind::Concat | Kind::Marked(_) => Expr::concat((0..children.len()).map(|at| {
                let before = children[..at].last().map_or(before, Neighbour::of);
                let after = children.get(at + 1).map_or(after, Neighbour::of);
                self.widen(&children[at], [before, after])
            })),
        }
    }

    /// The choices for a position that some pair may take in. Each position of the pair stands for
    /// the text's symbol at the same place, if there is one, and the last position for all that are
    /// left.
    fn position(&self, class: &Class, [before, after]: [Neighbour<'_>; 2]) -> Option<Expr> {
        // By the number of the text's symbols, the classes of each.
        let mut rows = std::collections::BTreeMap::<usize, Vec<Class>>::new();
        for StringPair { text, word, .. } in self.pairs {
            for at in (0..word.len()).filter(|&at| class.contains(word[at])) {
                if before.suits(word[..at].last()) && after.suits(word.get(at + 1)) {
                    let end =
                        if at + 1 == word.len() { text.len() } else { text.len().min(at + 1) };
                    let own = text.get(at..end).unwrap_or_default();
                    let row = rows.entry(own.len()).or_insert_with(|| own.to_vec());
                    row.iter_mut().zip(own).for_each(|(all, own)| *all = all.or(own));
                }
            }
        }
        (!rows.is_empty()).then_some(())?;
        let is_optional = rows.remove(&0).is_some();
        let alone = rows.remove(&1).map_or(class.clone(), |row| class.or(&self.in_mode(&row[0])));
        let row =
            |row: Vec<Class>| Expr::concat(row.iter().map(|it| Expr::class(self.in_mode(it))));
        let choices =
            Expr::union([Expr::class(alone)].into_iter().chain(rows.into_values().map(row)));
        Some(if is_optional { choices.optional() } else { choices })
    }

    /// In byte mode, a pair's symbols up to `'\u{FF}'` stand for the bytes.
    fn in_mode(&self, class: &Class) -> Class {
        let bytes = class.ranges().filter_map(|range| {
            Some(u8::try_from(*range.start()).ok()?..=u8::try_from(*range.end()).unwrap_or(u8::MAX))
        });
        if self.is_bytes { Class::bytes(bytes) } else { class.clone() }
    }
}

/// A plain expression of the same shape, in which each position also holds the symbols of those
/// just before it. A swap is then no more than one wrong symbol. It recurses over the expression.
pub(crate) fn for_swaps(expr: &Expr) -> Expr {
    widen(expr, &Class::chars([]), &mut FxHashMap::default())
}

/// `before` has the symbols that may come just before the expression. `known` lets equal classes
/// share one node.
fn widen(expr: &Expr, before: &Class, known: &mut FxHashMap<Class, Expr>) -> Expr {
    let children = expr.children().iter();
    match *expr.kind() {
        Kind::Class(ref class) => known
            .entry(class.or(before))
            .or_insert_with_key(|class| Expr::class(class.clone()))
            .clone(),
        Kind::Assertion(..) => expr.clone(),
        Kind::Union => Expr::union(children.map(|choice| widen(choice, before, known))),
        Kind::Repeat { min, max } => {
            let body = &expr.children()[0];
            let before =
                if max == Some(1) { before.clone() } else { before.or(&last_symbols(body)) };
            widen(body, &before, known).repeat(min, max)
        }
        Kind::Concat | Kind::Marked(_) => {
            Expr::concat(children.scan(before.clone(), |before, item| {
                let (wide, last) = (widen(item, before, known), last_symbols(item));
                *before = if item.is_nullable() { before.or(&last) } else { last };
                Some(wide)
            }))
        }
    }
}

/// The symbols that a word may end with.
fn last_symbols(expr: &Expr) -> Class {
    let children = expr.children();
    let first = match expr.kind() {
        Kind::Class(class) => return class.clone(),
        Kind::Concat => children.iter().rposition(|item| !item.is_nullable()).unwrap_or(0),
        _ => 0,
    };
    children[first..].iter().fold(Class::chars([]), |all, item| all.or(&last_symbols(item)))
}
