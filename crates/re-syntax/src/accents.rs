//! Classes that ignore accents. As with case, a class is widened before it is negated: `[^a]` holds no `á`.

use automaton_core::Error;
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetBinaryOpKind, ClassSetItem};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};
use std::collections::HashMap;
use std::sync::LazyLock;
use unicode_normalization::char::{decompose_canonical, is_combining_mark};

/// Each base letter, with all the letters that decompose into it and marks.
static FAMILIES: LazyLock<Vec<Vec<char>>> = LazyLock::new(|| {
    let mut families = HashMap::new();
    // The gaps have unified ideographs, which don't decompose, and Hangul syllables, whose parts are no marks.
    let letters = ('À'..'\u{3400}').chain('\u{F900}'..'\u{20000}').chain('\u{2F800}'..'\u{2FA20}');
    for letter in letters {
        let (mut base, mut has_only_marks) = (None, true);
        decompose_canonical(letter, |part| match base {
            None => base = Some(part),
            Some(_) => has_only_marks &= is_combining_mark(part),
        });
        if let Some(base) =
            base.filter(|&base| base != letter && base.is_alphabetic() && has_only_marks)
        {
            families.entry(base).or_insert_with(|| vec![base]).push(letter);
        }
    }
    families.into_values().collect()
});

/// Translates a leaf as if accents mattered.
pub(crate) type Translate<'a> = &'a dyn Fn(&Ast) -> Result<Hir, Error>;

/// The class of a character, a choice of single characters or a class, under the Unicode flag. `None` for any other leaf.
pub(crate) fn class_of(
    leaf: &Ast,
    translate: Translate<'_>,
) -> Option<Result<ClassUnicode, Error>> {
    Some(match leaf {
        Ast::Literal(_) | Ast::Alternation(_) => widened(leaf, false, translate),
        Ast::ClassUnicode(class) => widened(leaf, class.is_negated(), translate),
        Ast::ClassBracketed(class) => of_bracketed(class, translate),
        _ => return None,
    })
}

fn of_bracketed(
    class: &ast::ClassBracketed,
    translate: Translate<'_>,
) -> Result<ClassUnicode, Error> {
    let mut members = of_set(&class.kind, translate)?;
    if class.negated {
        members.negate();
    }
    Ok(members)
}

fn of_set(set: &ClassSet, translate: Translate<'_>) -> Result<ClassUnicode, Error> {
    let operation = match set {
        ClassSet::Item(item) => return of_item(item, translate),
        ClassSet::BinaryOp(operation) => operation,
    };
    let (mut left, right) =
        (of_set(&operation.lhs, translate)?, of_set(&operation.rhs, translate)?);
    match operation.kind {
        ClassSetBinaryOpKind::Intersection => left.intersect(&right),
        ClassSetBinaryOpKind::Difference => left.difference(&right),
        ClassSetBinaryOpKind::SymmetricDifference => left.symmetric_difference(&right),
    }
    Ok(left)
}

fn of_item(item: &ClassSetItem, translate: Translate<'_>) -> Result<ClassUnicode, Error> {
    let is_negated = match item {
        ClassSetItem::Bracketed(class) => return of_bracketed(class, translate),
        ClassSetItem::Union(all) => {
            let mut ranges = Vec::new();
            for item in &all.items {
                ranges.extend_from_slice(of_item(item, translate)?.ranges());
            }
            return Ok(ClassUnicode::new(ranges));
        }
        ClassSetItem::Ascii(class) => class.negated,
        ClassSetItem::Perl(class) => class.negated,
        ClassSetItem::Unicode(class) => class.is_negated(),
        ClassSetItem::Empty(_) | ClassSetItem::Literal(_) | ClassSetItem::Range(_) => false,
    };
    let alone = ast::ClassBracketed {
        span: *item.span(),
        negated: false,
        kind: ClassSet::Item(item.clone()),
    };
    widened(&Ast::class_bracketed(alone), is_negated, translate)
}

/// For a leaf with no class inside it.
fn widened(leaf: &Ast, is_negated: bool, translate: Translate<'_>) -> Result<ClassUnicode, Error> {
    let single = |member| ClassUnicodeRange::new(member, member);
    let mut class = match translate(leaf)?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => class,
        HirKind::Literal(literal) => {
            ClassUnicode::new(String::from_utf8_lossy(&literal.0).chars().map(single))
        }
        _ => ClassUnicode::empty(),
    };
    if is_negated {
        class.negate();
    }
    let holds = |&letter: &char| {
        let ranges = class.ranges();
        ranges
            .get(ranges.partition_point(|range| range.end() < letter))
            .is_some_and(|range| range.start() <= letter)
    };
    let kin = FAMILIES.iter().filter(|family| family.iter().any(holds)).flatten();
    class.union(&ClassUnicode::new(kin.copied().map(single)));
    if is_negated {
        class.negate();
    }
    Ok(class)
}

#[cfg(test)]
mod tests {
    use crate::{Parser, Syntax};
    use unicode_normalization::UnicodeNormalization;

    fn members(parser: Parser, pattern: &str) -> String {
        let expr = parser.ignore_accents(true).parse(pattern).unwrap();
        "aáÁeéEøoßйи가각=≠"
            .chars()
            .filter(|&symbol| expr.as_class().unwrap().contains(symbol))
            .collect()
    }

    #[test]
    fn a_class_is_widened_before_it_is_negated() {
        for (pattern, held) in [
            ("á", "aá"),
            ("(?i)a", "aáÁ"),
            ("á|e", "aáeé"),
            ("[a-e]", "aáeé"),
            ("[^a]", "ÁeéEøoßйи가각=≠"),
            ("[[:^lower:]]", "ÁEøßйи가각=≠"),
            (r"[\p{ASCII}--[éo]]", "aáÁE="),
            (r"\P{ASCII}", "øßйи가각≠"),
            ("(?-u:a)", "a"),
            ("й", "йи"),
            ("가", "가"),
            ("=", "="),
        ] {
            assert_eq!(members(Parser::new(), pattern), held, "{pattern}");
        }
        for syntax in [Syntax::Literal, Syntax::Textbook] {
            assert_eq!(members(Parser::new().syntax(syntax), "e"), "eé");
        }
        let error = Parser::new().ignore_accents(true).bytes(true).parse("a").unwrap_err();
        assert!(error.to_string().contains("byte mode"), "{error}");
    }

    #[test]
    fn no_accented_letter_is_left_out() {
        let known = std::collections::HashSet::<_>::from_iter(super::FAMILIES.iter().flatten());
        for letter in '\0'..=char::MAX {
            let parts = Vec::from_iter(letter.nfd());
            let is_accented = parts[0] != letter
                && parts[0].is_alphabetic()
                && parts[1..].iter().all(|&part| super::is_combining_mark(part));
            assert!(!is_accented || known.contains(&letter), "{letter}");
        }
    }
}
