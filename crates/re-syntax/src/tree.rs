//! The regex operators, which the regex and IUPAC notations share: text to `regex-syntax`'s tree,
//! and that tree to an expression. The notation says what a leaf means.
//!
//! So `AN+` has one tree in both notations. Its leaf `N` is the letter in a regex, and any base in
//! IUPAC.

use crate::Parser;
use crate::budget::{self, Suffixes};
use crate::overlay::{self, Meaning, Overlay, Overlays};
use automaton_core::kernel::Mark;
use automaton_core::{Class, Error, Expr};
use regex_syntax::ast::{self, Ast, GroupKind, RepetitionKind, RepetitionRange};
use std::collections::BTreeMap;
use std::ops::Range;

/// The flags in force at one place in the pattern.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flags {
    pub case_insensitive: bool,
    pub multi_line: bool,
    pub dot_matches_new_line: bool,
    pub unicode: bool,
    pub crlf: bool,
    swaps_greed: bool,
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

    pub(crate) fn heeding_case(self) -> Self {
        Self { case_insensitive: false, ..self }
    }

    fn apply(&mut self, written: &ast::Flags) {
        for (flag, value) in [
            (ast::Flag::CaseInsensitive, &mut self.case_insensitive),
            (ast::Flag::MultiLine, &mut self.multi_line),
            (ast::Flag::DotMatchesNewLine, &mut self.dot_matches_new_line),
            (ast::Flag::Unicode, &mut self.unicode),
            (ast::Flag::SwapGreed, &mut self.swaps_greed),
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

/// A pattern's tree, the suffixes that stand in it as repetitions, and what else has been written
/// over.
pub(crate) struct Tree<'p> {
    pattern: &'p str,
    pub ast: Ast,
    pub suffixes: Suffixes,
    /// By the offset of its suffix, each test of the edited symbols.
    tests: BTreeMap<usize, Ast>,
    pub overlays: Overlays,
}

pub(crate) fn parse<'p>(
    parser: &Parser,
    pattern: &'p str,
    skip_spaces: bool,
) -> Result<Tree<'p>, Error> {
    let parse = |suffixes: &Suffixes, overlays: &Overlays| {
        let mut builder = ast::parse::ParserBuilder::new();
        builder
            .nest_limit(parser.limits.depth.try_into().unwrap_or(u32::MAX))
            .ignore_whitespace(skip_spaces);
        let mut text = pattern.to_owned();
        overlay::write_over(&mut text, overlays);
        budget::write_over(&mut text, suffixes);
        builder.build().parse(&text).map_err(Box::new)
    };
    // A pattern that is a regex as it stands has no further syntax, whatever is in its classes and
    // comments.
    let (mut suffixes, mut overlays) = (Suffixes::new(), Overlays::new());
    if let Ok(ast) = parse(&suffixes, &overlays) {
        return Ok(Tree { pattern, ast, suffixes, tests: BTreeMap::new(), overlays });
    }
    let (likely_suffixes, mut likely) =
        (budget::find(parser, pattern), overlay::find(parser, pattern));
    let mut ast = loop {
        match parse(&likely_suffixes, &likely) {
            Ok(ast) => break ast,
            // In `[(?!-9]`, the overlay has made a range that runs backwards.
            Err(error)
                if *error.kind() == ast::ErrorKind::ClassRangeInvalid
                    && overlay::remove_at(&mut likely, error.span().start.offset) => {}
            Err(error) => return Err(explain(parser, pattern, &error)),
        }
    };
    // The end of each look-around, by its start.
    let mut look_arounds = BTreeMap::new();
    each_node(&mut ast, |node| {
        let own = overlay::settle(pattern, node).and_then(|at| likely.remove_entry(&at));
        if let Some((_, Overlay { meaning: Meaning::LookAround(_), .. })) = own {
            look_arounds.insert(node.span().start.offset, node.span().end.offset);
        }
        overlays.extend(own);
        let escapes = overlay::settle_escapes(node, &likely);
        overlays.extend(escapes.iter().filter_map(|at| likely.remove_entry(at)));
        if let Ast::Repetition(repetition) = node {
            suffixes.extend(likely_suffixes.get_key_value(&repetition.op.span.start.offset));
        }
    });
    budget::check(pattern, &suffixes)?;
    if let Some((&open, &(end, _))) =
        look_arounds.iter().find_map(|(&start, &end)| suffixes.range(start..end).next())
    {
        return Err(Error::syntax(
            pattern,
            open..end,
            "look-around is matched exactly, so it cannot hold a part",
        ));
    }
    if !likely.is_empty() || suffixes.len() < likely_suffixes.len() {
        ast = parse(&suffixes, &overlays).map_err(|error| explain(parser, pattern, &error))?;
        each_node(&mut ast, |node| {
            overlay::settle(pattern, node);
            overlay::settle_escapes(node, &overlays);
        });
    }
    Ok(Tree { pattern, ast, tests: budget::tests(pattern, &suffixes), suffixes, overlays })
}

fn each_node(root: &mut Ast, mut visit: impl FnMut(&mut Ast)) {
    let mut pending = vec![root];
    while let Some(node) = pending.pop() {
        visit(node);
        match node {
            Ast::Concat(parts) => pending.extend(&mut parts.asts),
            Ast::Alternation(choices) => pending.extend(&mut choices.asts),
            Ast::Group(group) => pending.push(&mut group.ast),
            Ast::Repetition(repetition) => pending.push(&mut repetition.ast),
            _ => {}
        }
    }
}

/// Names the constructs of other engines, where `regex-syntax` only sees something malformed.
fn explain(parser: &Parser, pattern: &str, error: &ast::Error) -> Error {
    use ast::ErrorKind::*;
    let span = bytes_of(error.span());
    let (before, from) = pattern.split_at(span.start);
    let is_backreference = match error.kind() {
        NestLimitExceeded(_) => return parser.too_deep(),
        RepetitionMissing if budget::find(parser, pattern).contains_key(&span.start) => {
            let end = budget::find(parser, pattern)[&span.start].0;
            let cause = "a budget, such as TRE's inline {~1}, must follow the part that it is for";
            return Error::syntax(pattern, span.start..end, cause);
        }
        FlagUnrecognized if before.ends_with("(?") && from.starts_with(['>', '#', '(']) => {
            let cause = match from.as_bytes()[0] {
                b'>' => "atomic groups are not supported",
                b'#' => "a comment in brackets is not supported: under (?x), # starts one",
                _ => "conditionals are not supported",
            };
            return Error::syntax(pattern, span, cause);
        }
        EscapeUnrecognized => from.starts_with(r"\k") || from.starts_with(r"\g"),
        FlagUnrecognized => before.ends_with("(?") && from.starts_with("P="),
        _ => false,
    };
    let kind = if is_backreference { &UnsupportedBackreference } else { error.kind() };
    Error::syntax(pattern, span, kind)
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

impl Tree<'_> {
    /// The expression. It recurses no deeper than the nesting limit.
    pub fn lower(
        &self,
        parser: &Parser,
        leaf: &mut impl FnMut(&Ast, Flags) -> Result<Expr, Error>,
    ) -> Result<Expr, Error> {
        self.lower_node(&self.ast, &mut Flags::new(parser), leaf)
    }

    fn lower_node(
        &self,
        tree: &Ast,
        flags: &mut Flags,
        leaf: &mut impl FnMut(&Ast, Flags) -> Result<Expr, Error>,
    ) -> Result<Expr, Error> {
        let mut all = |trees: &[Ast]| {
            trees
                .iter()
                .map(|tree| self.lower_node(tree, flags, leaf))
                .collect::<Result<Vec<_>, _>>()
        };
        Ok(match tree {
            Ast::Empty(_) => Expr::empty(),
            Ast::Concat(parts) => Expr::concat(all(&parts.asts)?),
            Ast::Alternation(choices) if !is_class(choices) => Expr::union(all(&choices.asts)?),
            Ast::Repetition(repetition) => {
                let (body, (min, max)) =
                    (self.lower_node(&repetition.ast, flags, leaf)?, bounds(repetition));
                let open = repetition.op.span.start.offset;
                match self.suffixes.get(&open) {
                    // A `?` after a suffix makes the part optional.
                    Some(&(end, Ok(budget))) => {
                        let test = self.tests.get(&open).map(|test| leaf(test, *flags));
                        let body = match test.transpose()? {
                            None => body,
                            Some(test) => {
                                let refusal =
                                    || Error::syntax(self.pattern, open..end, budget::BAD_TEST);
                                let empty = (test.positions() == 0).then(|| Class::chars([]));
                                let class =
                                    test.as_class().cloned().or(empty).ok_or_else(refusal)?;
                                body.with_mark(Mark::Test(class))
                            }
                        };
                        body.part(budget).repeat(repetition.greedy.into(), Some(1))
                    }
                    _ if repetition.greedy == flags.swaps_greed => body.lazy_repeat(min, max),
                    _ => body.repeat(min, max),
                }
            }
            Ast::Flags(set) => {
                flags.apply(&set.flags);
                Expr::empty()
            }
            Ast::Group(group) => {
                let mut inner = *flags;
                group.flags().into_iter().for_each(|written| inner.apply(written));
                let body = self.lower_node(&group.ast, &mut inner, leaf)?;
                match &group.kind {
                    GroupKind::CaptureIndex(_) => body.group(),
                    GroupKind::CaptureName { name, .. } => body.named_group(&name.name),
                    GroupKind::NonCapturing(written) => {
                        match self.overlays.get(&written.span.start.offset) {
                            Some(&Overlay { meaning: Meaning::LookAround(make), .. }) => make(body),
                            _ => body,
                        }
                    }
                }
            }
            _ => leaf(tree, *flags)?,
        })
    }
}
