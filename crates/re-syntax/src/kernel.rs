//! What the crate `bitrex` needs of the parser beyond its public calls. It is outside the
//! compatibility promise.
//!
//! For example, the command warns that `page{i}` may be a placeholder rather than a budget. The
//! expression no longer shows how the pattern was typed, so [`spelling`] reports that.

pub use crate::accents::accent_family;
pub use crate::compose::composed;
pub use crate::list::Reader;

use crate::{Parser, Syntax, tree};
use regex_syntax::ast::{self, Ast, ClassSetItem, Visitor};
use std::ops::Range;

/// Changes to what a pattern means where it doesn't say.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    /// As if the pattern began with `(?m)`.
    pub multi_line: bool,
    /// As if it began with `(?s)`.
    pub dot_matches_new_line: bool,
    /// The IUPAC code U is T, and matches no U.
    pub reads_u_as_t: bool,
    /// Under `(?i)`, even a letter with no other case, such as `ﬁ`, gets a respelling. It is for a
    /// symbol that the class lacks, so it changes no spelling. Whatever rewrites the letter
    /// afterwards can tell from it that case is to be ignored.
    pub notes_ignored_case: bool,
}

/// What a pattern's spelling shows and its expression doesn't.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spelling {
    /// White space may be there for layout alone, as under `(?x)`.
    pub skips_white_space: bool,
    /// It names a character beyond ASCII or a Unicode class, as `é` and `\pL` do and `\w` doesn't.
    pub names_unicode: bool,
    /// The bytes of its first `[=o=]` or `[.o.]` inside a class, which POSIX reads in another way.
    pub posix_element: Option<Range<usize>>,
    /// The bytes of its first budget that may be meant as a placeholder, as in `page{i}`: one
    /// letter with no number, after one character.
    pub placeholder: Option<Range<usize>>,
    /// The bytes of its first `*+` or the like, which Perl takes for a possessive repetition.
    pub possessive: Option<Range<usize>>,
}

/// `parser`, reading patterns in a dialect.
pub fn with_dialect(parser: Parser, dialect: Dialect) -> Parser {
    Parser { dialect, ..parser }
}

/// How a pattern is spelt. A regex that is malformed has none of the properties.
pub fn spelling(parser: &Parser, pattern: &str) -> Spelling {
    if parser.syntax != Syntax::Regex {
        let skips_white_space = parser.syntax != Syntax::Literal;
        let names_unicode = !pattern.is_ascii();
        return Spelling { skips_white_space, names_unicode, ..Spelling::default() };
    }
    let tree = tree::parse(parser, pattern, false).ok();
    let speller = Speller(Spelling::default(), pattern);
    tree.and_then(|tree| ast::visit(&tree.ast, speller).ok()).unwrap_or_default()
}

/// What has been seen so far, and the pattern.
struct Speller<'p>(Spelling, &'p str);

impl Visitor for Speller<'_> {
    type Output = Spelling;
    type Err = ();

    fn finish(self) -> Result<Spelling, ()> {
        Ok(self.0)
    }

    fn visit_pre(&mut self, tree: &Ast) -> Result<(), ()> {
        let skips =
            |flags: &ast::Flags| flags.flag_state(ast::Flag::IgnoreWhitespace) == Some(true);
        match tree {
            Ast::Flags(set) => self.0.skips_white_space |= skips(&set.flags),
            Ast::Group(group) => self.0.skips_white_space |= group.flags().is_some_and(skips),
            Ast::Literal(literal) => self.0.names_unicode |= !literal.c.is_ascii(),
            Ast::ClassUnicode(_) => self.0.names_unicode = true,
            Ast::Repetition(outer) if outer.op.kind == ast::RepetitionKind::OneOrMore => {
                if let Ast::Repetition(inner) = &*outer.ast
                    && let signs = (inner.op.span.start.offset..outer.op.span.end.offset)
                    && self.1[signs.clone()].chars().all(|sign| "*+?{,}0123456789".contains(sign))
                    && !self.1[signs.clone()].starts_with("{+")
                {
                    self.0.possessive.get_or_insert(signs);
                }
            }
            Ast::Repetition(repetition) if matches!(*repetition.ast, Ast::Literal(_)) => {
                let suffix = tree::bytes_of(&repetition.op.span);
                if ["{i}", "{d}", "{s}", "{e}"].contains(&&self.1[suffix.clone()]) {
                    self.0.placeholder.get_or_insert(suffix);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), ()> {
        if let ClassSetItem::Bracketed(class) = item {
            let bytes = tree::bytes_of(&class.span);
            if let [b'[', open @ (b'=' | b'.'), _, .., close, b']'] =
                self.1[bytes.clone()].as_bytes()
                && open == close
            {
                self.0.posix_element.get_or_insert(bytes);
            }
        }
        self.0.names_unicode |= match item {
            ClassSetItem::Literal(literal) => !literal.c.is_ascii(),
            ClassSetItem::Range(range) => !range.end.c.is_ascii(),
            ClassSetItem::Unicode(_) => true,
            _ => false,
        };
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_meant_counts() {
        let read = |pattern| {
            let Spelling { skips_white_space, names_unicode, .. } =
                spelling(&Parser::new(), pattern);
            (skips_white_space, names_unicode)
        };
        assert_eq!(["(?ix)a b", r"a(?x:[\x{e0}-\x{ff}])"].map(read), [(true, false), (true, true)]);
        assert_eq!([r"\(?x", "[(?x]", "(?-x)a", r"\x41\w", r"\\p"].map(read), [(false, false); 5]);
        assert_eq!(["é", r"\pL", r"[\P{Greek}]"].map(read), [(false, true); 3]);
    }

    #[test]
    fn habits_of_other_tools_are_found_where_they_stand() {
        let read = |pattern| {
            let Spelling { posix_element, placeholder, .. } = spelling(&Parser::new(), pattern);
            posix_element.or(placeholder)
        };
        assert_eq!(["C[[=o=]]", "[a[.-.]]", "p_{i}"].map(read), [2..7, 2..7, 2..5].map(Some));
        for plain in ["[=o=]", r"[\[=o=]", "[[==]]", "(ab){i}", "a{i<=1}", r"a\{i}", "[a{i}]"] {
            assert_eq!(read(plain), None, "{plain}");
        }
    }
}
