//! The regex operators, which the regex and IUPAC notations share: text to `regex-syntax`'s tree,
//! and that tree to an expression. The notation says what a leaf means.

use crate::Parser;
use automaton_core::{Error, Expr};
use regex_syntax::ast::{self, Ast, RepetitionKind, RepetitionRange};
use std::ops::Range;

/// The flags in force at one place in the pattern.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flags {
    pub case_insensitive: bool,
    pub multi_line: bool,
    pub dot_matches_new_line: bool,
    pub unicode: bool,
    pub crlf: bool,
    /// Already applied by the parser, but it changes what the text of a class means.
    ignore_whitespace: bool,
}

impl Flags {
    pub(crate) fn new(parser: &Parser) -> Self {
        Self {
            case_insensitive: parser.case_insensitive,
            multi_line: parser.dialect.multi_line,
            dot_matches_new_line: parser.dialect.dot_matches_new_line,
            unicode: !parser.bytes,
            ..Self::default()
        }
    }

    fn apply(&mut self, written: &ast::Flags) {
        for (flag, value) in [
            (ast::Flag::CaseInsensitive, &mut self.case_insensitive),
            (ast::Flag::MultiLine, &mut self.multi_line),
            (ast::Flag::DotMatchesNewLine, &mut self.dot_matches_new_line),
            (ast::Flag::Unicode, &mut self.unicode),
            (ast::Flag::CRLF, &mut self.crlf),
            (ast::Flag::IgnoreWhitespace, &mut self.ignore_whitespace),
        ] {
            *value = written.flag_state(flag).unwrap_or(*value);
        }
    }
}

pub(crate) fn bytes_of(span: &ast::Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

pub(crate) fn parse(parser: &Parser, pattern: &str, skip_spaces: bool) -> Result<Ast, Error> {
    ast::parse::ParserBuilder::new()
        .nest_limit(parser.limits.depth.try_into().unwrap_or(u32::MAX))
        .ignore_whitespace(skip_spaces)
        .build()
        .parse(pattern)
        .map_err(|error| explain(parser, pattern, &error))
}

/// Names the constructs of other engines, where `regex-syntax` only sees something malformed.
fn explain(parser: &Parser, pattern: &str, error: &ast::Error) -> Error {
    use ast::ErrorKind::*;
    let span = bytes_of(error.span());
    let (before, from) = pattern.split_at(span.start);
    let is_backreference = match error.kind() {
        NestLimitExceeded(_) => return parser.too_deep(),
        RepetitionCountDecimalEmpty | RepetitionCountUnclosed | RepetitionMissing => {
            if let Some(settings) = tre_settings(pattern, span.start) {
                let cause = "TRE's inline approximate settings, such as {~1}, are not supported: \
                             the maximum cost and the edit costs are set for the whole pattern";
                return Error::syntax(pattern, settings, cause);
            }
            false
        }
        EscapeUnrecognized => from.starts_with(r"\k") || from.starts_with(r"\g"),
        FlagUnrecognized => before.ends_with("(?") && from.starts_with("P="),
        _ => false,
    };
    let kind = if is_backreference { &UnsupportedBackreference } else { error.kind() };
    Error::syntax(pattern, span, kind)
}

/// The braces around `offset`, if they hold settings such as `{+1-1#1}` or `{ 1i + 2d < 3 }`.
fn tre_settings(pattern: &str, offset: usize) -> Option<Range<usize>> {
    let open = pattern.bytes().take(offset + 1).rposition(|byte| byte == b'{')?;
    let (inside, _) = pattern[open + 1..].split_once('}')?;
    let is_mark = |c: char| "+-#~<".contains(c);
    let fits = inside.chars().all(|c| is_mark(c) || c.is_ascii_digit() || " ,ids".contains(c));
    let braces = open..open + inside.len() + 2;
    (fits && inside.contains(is_mark) && braces.contains(&offset)).then_some(braces)
}

/// The least and the greatest number of copies.
pub(crate) fn bounds(repetition: &ast::Repetition) -> (u32, Option<u32>) {
    match repetition.op.kind {
        RepetitionKind::ZeroOrOne => (0, Some(1)),
        RepetitionKind::ZeroOrMore => (0, None),
        RepetitionKind::OneOrMore => (1, None),
        RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
        RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
        RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
    }
}

/// Whether this is like `a|b|c`, which is a leaf: as a class it takes one position.
pub(crate) fn is_class(alternation: &ast::Alternation) -> bool {
    alternation.asts.iter().all(|choice| matches!(choice, Ast::Literal(_)))
}

/// The expression of `tree`. It recurses no deeper than the nesting limit.
pub(crate) fn lower(
    tree: &Ast,
    flags: &mut Flags,
    leaf: &mut impl FnMut(&Ast, Flags) -> Result<Expr, Error>,
) -> Result<Expr, Error> {
    let mut all = |trees: &[Ast]| {
        trees.iter().map(|tree| lower(tree, flags, leaf)).collect::<Result<Vec<_>, _>>()
    };
    Ok(match tree {
        Ast::Empty(_) => Expr::empty(),
        Ast::Concat(parts) => Expr::concat(all(&parts.asts)?),
        Ast::Alternation(choices) if !is_class(choices) => Expr::union(all(&choices.asts)?),
        Ast::Repetition(repetition) => {
            let (min, max) = bounds(repetition);
            lower(&repetition.ast, flags, leaf)?.repeat(min, max)
        }
        Ast::Flags(set) => {
            flags.apply(&set.flags);
            Expr::empty()
        }
        Ast::Group(group) => {
            let mut inner = *flags;
            group.flags().into_iter().for_each(|written| inner.apply(written));
            lower(&group.ast, &mut inner, leaf)?
        }
        _ => leaf(tree, *flags)?,
    })
}
