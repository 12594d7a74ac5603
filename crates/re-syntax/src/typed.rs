//! What was typed for each member that a class gains by ignoring case or accents.

use crate::accents::{accent_family, class_from, holds};
use automaton_core::kernel::Respelling;
use regex_syntax::ast::{Ast, ClassSet, ClassSetItem};
use regex_syntax::hir::ClassUnicode;

/// The respellings of the class `widened`, which `leaf` has become. `strict` is its class where case and accents matter.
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
            .map(|member| Respelling { member, typed: literal.c, is_letter: true })
            .collect();
    }
    let mut letters = Vec::new();
    push_letters(leaf, &mut letters);
    let letters = class_from(letters.into_iter().filter(|&letter| holds(strict, letter)));
    let respell = |member| {
        let family = |symbol| if ignores_accents { accent_family(symbol) } else { &[] };
        let cases = |symbol| if ignores_case { cases(symbol) } else { vec![symbol] };
        // The nearest come first: for `É`, they are `é`, then `E`, `È` and so on, then `e`, `è` and so on.
        let base = family(member).first().copied();
        let farthest = base.into_iter().flat_map(cases).flat_map(family).copied();
        let kin = Vec::from_iter(
            cases(member).into_iter().chain(family(member).to_vec()).chain(farthest),
        );
        let nearest = |class, is_letter| {
            let typed = *kin.iter().find(|&&symbol| holds(class, symbol))?;
            Some(Respelling { member, typed, is_letter })
        };
        nearest(&letters, true).or_else(|| nearest(strict, false))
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
fn push_letters(leaf: &Ast, letters: &mut Vec<char>) {
    match leaf {
        Ast::Literal(literal) => letters.push(literal.c),
        Ast::Alternation(choices) => {
            choices.asts.iter().for_each(|choice| push_letters(choice, letters))
        }
        Ast::ClassBracketed(class) => push_set(&class.kind, letters),
        _ => {}
    }
}

fn push_set(set: &ClassSet, letters: &mut Vec<char>) {
    match set {
        ClassSet::Item(item) => push_item(item, letters),
        ClassSet::BinaryOp(operation) => {
            push_set(&operation.lhs, letters);
            push_set(&operation.rhs, letters);
        }
    }
}

fn push_item(item: &ClassSetItem, letters: &mut Vec<char>) {
    match item {
        ClassSetItem::Literal(literal) => letters.push(literal.c),
        ClassSetItem::Union(all) => all.items.iter().for_each(|item| push_item(item, letters)),
        ClassSetItem::Bracketed(class) => push_set(&class.kind, letters),
        _ => {}
    }
}
