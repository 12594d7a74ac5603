//! Classes that ignore accents.
//!
//! A letter's *base* is the first character of its canonical decomposition, and letters with one
//! base match each other. So `e` is widened to `[eèéêë…]`, and so is `é`. As with case, a class is
//! widened before it is negated: `[^a]` holds no `á`.

use automaton_core::Error;
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetBinaryOpKind, ClassSetItem};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};
use std::collections::BTreeMap;
use std::sync::LazyLock;
use unicode_normalization::char::{decompose_canonical, is_combining_mark};

/// For each base letter, its *family*: the base itself, and then every letter that decomposes into
/// the base and combining marks.
static FAMILIES: LazyLock<BTreeMap<char, Vec<char>>> = LazyLock::new(|| {
    let mut families = BTreeMap::new();
    // The gaps have unified ideographs, which don't decompose, and Hangul syllables, whose parts
    // are no marks.
    let letters = ('À'..'\u{3400}').chain('\u{F900}'..'\u{20000}').chain('\u{2F800}'..'\u{2FA20}');
    for letter in letters {
        if let Some(base) = base_of(letter) {
            families.entry(base).or_insert_with(|| vec![base]).push(letter);
        }
    }
    families
});

/// `None` unless `letter` decomposes into another letter and marks.
fn base_of(letter: char) -> Option<char> {
    let (mut base, mut has_only_marks) = (None, true);
    decompose_canonical(letter, |part| match base {
        None => base = Some(part),
        Some(_) => has_only_marks &= is_combining_mark(part),
    });
    base.filter(|&base| base != letter && base.is_alphabetic() && has_only_marks)
}

/// The letters that have the base letter of `symbol`, that base first. Empty if no other symbol has
/// it.
pub fn accent_family(symbol: char) -> &'static [char] {
    FAMILIES.get(&base_of(symbol).unwrap_or(symbol)).map_or(&[], Vec::as_slice)
}

pub(crate) fn class_from(members: impl IntoIterator<Item = char>) -> ClassUnicode {
    ClassUnicode::new(members.into_iter().map(|member| ClassUnicodeRange::new(member, member)))
}

pub(crate) fn holds(class: &ClassUnicode, symbol: char) -> bool {
    let ranges = class.ranges();
    ranges
        .get(ranges.partition_point(|range| range.end() < symbol))
        .is_some_and(|range| range.start() <= symbol)
}

/// The characters that a translated leaf matches. A byte above 0x7F is left out.
pub(crate) fn members(leaf: &Hir) -> ClassUnicode {
    match leaf.kind() {
        HirKind::Class(Class::Unicode(class)) => class.clone(),
        HirKind::Class(Class::Bytes(class)) => {
            let bytes = class.iter().flat_map(|range| range.start()..=range.end().min(0x7F));
            class_from(bytes.map(char::from))
        }
        HirKind::Literal(literal) => class_from(str::from_utf8(&literal.0).unwrap_or("").chars()),
        // Under `(?i)`, `o|0` is a choice between a class and a literal.
        HirKind::Alternation(choices) => {
            ClassUnicode::new(choices.iter().flat_map(|choice| members(choice).ranges().to_vec()))
        }
        _ => ClassUnicode::empty(),
    }
}

/// Makes the class of a leaf with accents ignored. It is only for leaves under the Unicode flag.
pub(crate) struct Widener<'a> {
    /// Translates a leaf as if accents mattered.
    pub translate: &'a dyn Fn(&Ast) -> Result<Hir, Error>,
    pub ignores_case: bool,
}

impl Widener<'_> {
    /// The class of a character, a choice of single characters or a class. `None` for any other
    /// leaf.
    pub fn class_of(&self, leaf: &Ast) -> Option<Result<ClassUnicode, Error>> {
        Some(match leaf {
            Ast::Literal(_) | Ast::Alternation(_) => self.widened(leaf, false),
            Ast::ClassUnicode(class) => self.widened(leaf, class.is_negated()),
            Ast::ClassBracketed(class) => self.of_bracketed(class),
            _ => return None,
        })
    }

    fn of_bracketed(&self, class: &ast::ClassBracketed) -> Result<ClassUnicode, Error> {
        let mut members = self.of_set(&class.kind)?;
        if class.negated {
            members.negate();
        }
        Ok(members)
    }

    fn of_set(&self, set: &ClassSet) -> Result<ClassUnicode, Error> {
        let operation = match set {
            ClassSet::Item(item) => return self.of_item(item),
            ClassSet::BinaryOp(operation) => operation,
        };
        let (mut left, right) = (self.of_set(&operation.lhs)?, self.of_set(&operation.rhs)?);
        match operation.kind {
            ClassSetBinaryOpKind::Intersection => left.intersect(&right),
            ClassSetBinaryOpKind::Difference => left.difference(&right),
            ClassSetBinaryOpKind::SymmetricDifference => left.symmetric_difference(&right),
        }
        Ok(left)
    }

    fn of_item(&self, item: &ClassSetItem) -> Result<ClassUnicode, Error> {
        let is_negated = match item {
            ClassSetItem::Bracketed(class) => return self.of_bracketed(class),
            ClassSetItem::Union(all) => {
                let mut ranges = Vec::new();
                for item in &all.items {
                    ranges.extend_from_slice(self.of_item(item)?.ranges());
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
        self.widened(&Ast::class_bracketed(alone), is_negated)
    }

    /// The class of a leaf that has no other class nested in it, with accents ignored.
    fn widened(&self, leaf: &Ast, is_negated: bool) -> Result<ClassUnicode, Error> {
        let mut class = members(&(self.translate)(leaf)?);
        if is_negated {
            class.negate();
        }
        // Accents and case take turns until neither adds a letter: `İ` brings `I`, `I` brings `i`,
        // and `i` brings `í`.
        let mut added = class.clone();
        while !added.ranges().is_empty() {
            added = families_of(&added);
            added.difference(&class);
            class.union(&added);
            if !self.ignores_case {
                break;
            }
            added.case_fold_simple();
            added.difference(&class);
            class.union(&added);
        }
        if is_negated {
            class.negate();
        }
        Ok(class)
    }
}

/// Every letter that has the base letter of a member of `class`.
fn families_of(class: &ClassUnicode) -> ClassUnicode {
    const MOST_LOOKED_UP: usize = 8;
    let symbols = class.iter().flat_map(|range| range.start()..=range.end());
    if class.iter().map(ClassUnicodeRange::len).sum::<usize>() <= MOST_LOOKED_UP {
        return class_from(symbols.flat_map(accent_family).copied());
    }
    let is_touched = |family: &&Vec<char>| family.iter().any(|&letter| holds(class, letter));
    class_from(FAMILIES.values().filter(is_touched).flatten().copied())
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
    fn case_and_accents_are_ignored_together() {
        for (pattern, held) in [
            ("e|=", "eéE="),
            ("=|á|ø", "aáÁø="),
            ("≠|=", "=≠"),
            ("[É=]", "eéE="),
            ("[^É=]", "aáÁøoßйи가각≠"),
            ("(?-i:e|=)", "eé="),
        ] {
            assert_eq!(members(Parser::new().case_insensitive(true), pattern), held, "{pattern}");
        }
    }

    /// A symbol with no other case and no family has a class of its own, and no other class holds
    /// it.
    #[test]
    fn letters_that_match_each_other_have_one_class() {
        let has_kin = |&symbol: &char| {
            symbol.to_lowercase().ne([symbol])
                || symbol.to_uppercase().ne([symbol])
                || !super::accent_family(symbol).is_empty()
        };
        let letters = Vec::from_iter(('\0'..='\u{30000}').filter(has_kin));
        for ignores_case in [false, true] {
            let parser = Parser::new().ignore_accents(true).case_insensitive(ignores_case);
            let class_of = |letter: char| {
                parser.parse(&letter.to_string()).unwrap().as_class().unwrap().unspelt()
            };
            let classes = super::BTreeMap::from_iter(letters.iter().map(|&c| (c, class_of(c))));
            for (&letter, class) in &classes {
                assert!(class.contains(letter), "{letter}");
                for member in class.ranges().flatten().filter_map(char::from_u32) {
                    assert_eq!(classes.get(&member), Some(class), "{letter} matches {member}");
                }
            }
            assert_eq!(classes[&'İ'].contains('í'), ignores_case);
            assert!(!classes[&'İ'].contains('ı'));
        }
    }

    #[test]
    fn every_member_that_a_range_gains_is_spelt_as_it_was_typed() {
        let parser = Parser::new().ignore_accents(true).case_insensitive(true);
        for letter in ('A'..'\u{2200}').filter(|letter| letter.is_alphabetic()) {
            let expr = parser.parse(&format!("[{letter}-{letter}]")).unwrap();
            let class = expr.as_class().unwrap();
            for member in class.ranges().flatten().filter_map(char::from_u32) {
                assert_eq!(class.spell_edited(member), letter, "{member:?}");
            }
        }
    }

    #[test]
    fn no_accented_letter_is_left_out() {
        let known = std::collections::HashSet::<_>::from_iter(super::FAMILIES.values().flatten());
        for letter in '\0'..=char::MAX {
            let parts = Vec::from_iter(letter.nfd());
            let is_accented = parts[0] != letter
                && parts[0].is_alphabetic()
                && parts[1..].iter().all(|&part| super::is_combining_mark(part));
            assert!(!is_accented || known.contains(&letter), "{letter}");
        }
    }
}
