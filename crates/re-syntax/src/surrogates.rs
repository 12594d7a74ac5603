//! Classes with members on both sides of the surrogates, as in `[^\x00-\uD7FF\uE000-\uFFFF]`.
//!
//! U+D7FF and U+E000 are neighbours among characters. `regex-syntax` doesn't merge two ranges that
//! meet there, and negating them then gives a class that holds both characters.

use regex_syntax::ast::{Ast, ClassSet, ClassSetItem, ClassSetRange, Literal};

/// A copy of a negated class whose members meet at the surrogates, with one more range that joins
/// the two.
pub(crate) fn bridged(leaf: &Ast) -> Option<Ast> {
    let Ast::ClassBracketed(class) = leaf else { return None };
    let (ClassSet::Item(ClassSetItem::Union(all)), true) = (&class.kind, class.negated) else {
        return None;
    };
    let ranges = || all.items.iter().filter_map(ends);
    let start = ranges().find(|(_, last)| last.c == '\u{D7FF}')?.1.clone();
    let end = ranges().find(|(first, _)| first.c == '\u{E000}')?.0.clone();
    let (mut class, mut all) = (class.clone(), all.clone());
    all.items.push(ClassSetItem::Range(ClassSetRange { span: all.span, start, end }));
    class.kind = ClassSet::union(all);
    Some(Ast::ClassBracketed(class))
}

/// The first and the last character of a range or of a single member.
fn ends(item: &ClassSetItem) -> Option<(&Literal, &Literal)> {
    match item {
        ClassSetItem::Literal(only) => Some((only, only)),
        ClassSetItem::Range(range) => Some((&range.start, &range.end)),
        _ => None,
    }
}
