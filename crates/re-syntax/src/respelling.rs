//! What was typed for each member that a class gains by ignoring case or accents.
//!
//! `(?i)[a-cX]` gains `A`, `B`, `C` and `x`. Their respellings are `a`, `b`, `c` and `X`, and only
//! `X` was typed as a literal. An alignment uses these to spell the pattern's word as its writer
//! did.

use crate::accents::{accent_family, class_from, holds};
use automaton_core::kernel::Respelling;
use regex_syntax::ast::{Ast, ClassSet, ClassSetItem};
use regex_syntax::hir::ClassUnicode;

/// The respellings of the class `widened`, which `leaf` has become. `strict` is its class where
/// case and accents matter.
pub(crate) fn respellings(
    leaf: &Ast,
    strict: &ClassUnicode,
    mut widened: ClassUnicode,
    ignores_case: bool,
    ignores_accents: bool,
) -> Vec<Respelling> {
    widened.difference(strict);
    let added = widened.iter().flat_map(|range| range.start()..=range.end());
    if let Ast::Literal(literal) = leaf {
        return added
            .map(|member| Respelling { member, typed: literal.c, is_literal: true })
            .collect();
    }
    let mut literals = Vec::new();
    push_literals(leaf, &mut literals);
    let literals = class_from(literals.into_iter().filter(|&literal| holds(strict, literal)));
    let respell = |member| {
        let cases = |symbol| if ignores_case { cases(symbol) } else { vec![symbol] };
        // The relatives of `member`, the nearest first. For `É`, they are `é`, then `E`, `È` and so
        // on, then `e`, `è` and so on.
        let mut kin = cases(member);
        if ignores_accents {
            // A symbol with no family is its own base, and may be a case of one that has a family,
            // as U+0345 is of `ι`.
            let family = accent_family(member);
            let bases = cases(family.first().copied().unwrap_or(member));
            let farthest = bases.iter().flat_map(|&base| accent_family(base));
            kin.extend(family.iter().chain(farthest).chain(&bases));
        }
        let nearest = |class, is_literal| {
            let typed = *kin.iter().find(|&&symbol| holds(class, symbol))?;
            Some(Respelling { member, typed, is_literal })
        };
        nearest(&literals, true).or_else(|| nearest(strict, false))
    };
    added.filter_map(respell).collect()
}

/// `symbol` in each of its cases.
fn cases(symbol: char) -> Vec<char> {
    let mut class = class_from([symbol]);
    class.case_fold_simple();
    class.iter().flat_map(|range| range.start()..=range.end()).collect()
}

/// Appends the characters that a leaf names one by one.
fn push_literals(leaf: &Ast, literals: &mut Vec<char>) {
    match leaf {
        Ast::Literal(literal) => literals.push(literal.c),
        Ast::Alternation(choices) => {
            choices.asts.iter().for_each(|choice| push_literals(choice, literals))
        }
        Ast::ClassBracketed(class) => push_set(&class.kind, literals),
        _ => {}
    }
}

fn push_set(set: &ClassSet, literals: &mut Vec<char>) {
    match set {
        ClassSet::Item(item) => push_item(item, literals),
        ClassSet::BinaryOp(operation) => {
            push_set(&operation.lhs, literals);
            push_set(&operation.rhs, literals);
        }
    }
}

fn push_item(item: &ClassSetItem, literals: &mut Vec<char>) {
    match item {
        ClassSetItem::Literal(literal) => literals.push(literal.c),
        ClassSetItem::Union(all) => all.items.iter().for_each(|item| push_item(item, literals)),
        ClassSetItem::Bracketed(class) => push_set(&class.kind, literals),
        _ => {}
    }
}
