//! The `regex` crate's syntax, through `regex-syntax`.

use crate::Parser;
use automaton_core::kernel::with_stack;
use automaton_core::{Assertion, Class, Error, ErrorKind, Expr};
use regex_syntax::hir::{self, Hir, HirKind, Look};
use regex_syntax::{ast, utf8::Utf8Sequences};
use std::sync::LazyLock;

pub(crate) fn parse(parser: &Parser, pattern: &str) -> Result<Expr, Error> {
    let depth = parser.limits.depth;
    let at = |span: &ast::Span| span.start.offset..span.end.offset;
    let tree = ast::parse::ParserBuilder::new()
        .nest_limit(depth.try_into().unwrap_or(u32::MAX))
        .build()
        .parse(pattern)
        .map_err(|error| match error.kind() {
            ast::ErrorKind::NestLimitExceeded(_) => {
                let found = format!("the pattern's nesting depth reaches {}", depth + 1);
                Error::limit(found, depth, "depth")
            }
            cause => Error::syntax(pattern, at(error.span()), cause),
        })?;
    let hir = hir::translate::TranslatorBuilder::new()
        .unicode(!parser.bytes)
        .utf8(!parser.bytes)
        .case_insensitive(parser.case_insensitive)
        .build()
        .translate(pattern, &tree)
        .map_err(|error| {
            let cause = match error.kind() {
                hir::ErrorKind::InvalidUtf8 => {
                    "this can match a raw byte above 0x7F, which needs byte mode".to_owned()
                }
                hir::ErrorKind::UnicodeNotAllowed => {
                    "Unicode classes are not available in byte mode or under (?-u)".to_owned()
                }
                cause => cause.to_string(),
            };
            Error::syntax(pattern, at(error.span()), cause)
        })?;
    with_stack(depth.min(pattern.len()), || convert(&hir, parser.bytes))
}

fn byte_range(low: u8, high: u8) -> Expr {
    Expr::class(Class::bytes([low..=high]))
}

fn char_class(class: &hir::ClassUnicode) -> Class {
    Class::chars(class.iter().map(|range| range.start()..=range.end()))
}

fn convert(hir: &Hir, bytes: bool) -> Result<Expr, Error> {
    let all =
        |subs: &[Hir]| subs.iter().map(|sub| convert(sub, bytes)).collect::<Result<Vec<_>, _>>();
    Ok(match hir.kind() {
        HirKind::Empty => Expr::empty(),
        HirKind::Literal(hir::Literal(literal)) => match str::from_utf8(literal) {
            Ok(text) if !bytes => Expr::literal(text),
            _ => Expr::concat(literal.iter().map(|&byte| byte_range(byte, byte))),
        },
        HirKind::Class(class) => convert_class(class, bytes),
        HirKind::Look(look) => convert_look(*look, bytes)?,
        HirKind::Repetition(repeat) => convert(&repeat.sub, bytes)?.repeat(repeat.min, repeat.max),
        HirKind::Capture(group) => convert(&group.sub, bytes)?,
        HirKind::Concat(parts) => Expr::concat(all(parts)?),
        HirKind::Alternation(choices) => Expr::union(all(choices)?),
    })
}

fn convert_class(class: &hir::Class, bytes: bool) -> Expr {
    match class {
        _ if class.is_empty() => Expr::nothing(),
        hir::Class::Bytes(class) => {
            Expr::class(Class::bytes(class.iter().map(|range| range.start()..=range.end())))
        }
        // In byte mode `(?u:[α-ω])` stands for the bytes that encode those characters.
        hir::Class::Unicode(class) if bytes && !class.is_ascii() => Expr::union(
            class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end())).map(
                |sequence| Expr::concat(sequence.into_iter().map(|r| byte_range(r.start, r.end))),
            ),
        ),
        hir::Class::Unicode(class) => Expr::class(char_class(class)),
    }
}

static UNICODE_WORDS: LazyLock<Class> =
    LazyLock::new(|| match regex_syntax::parse(r"\w").map(Hir::into_kind) {
        Ok(HirKind::Class(hir::Class::Unicode(class))) => char_class(&class),
        _ => unreachable!("\\w is a Unicode class"),
    });

fn convert_look(look: Look, bytes: bool) -> Result<Expr, Error> {
    let assertion = match look {
        Look::Start => Assertion::TextStart,
        Look::End => Assertion::TextEnd,
        Look::StartLF => Assertion::LineStart,
        Look::EndLF => Assertion::LineEnd,
        Look::StartCRLF => Assertion::CrlfLineStart,
        Look::EndCRLF => Assertion::CrlfLineEnd,
        Look::WordAscii | Look::WordUnicode => Assertion::WordBoundary,
        Look::WordAsciiNegate | Look::WordUnicodeNegate => Assertion::NotWordBoundary,
        Look::WordStartAscii | Look::WordStartUnicode => Assertion::WordStart,
        Look::WordEndAscii | Look::WordEndUnicode => Assertion::WordEnd,
        Look::WordStartHalfAscii | Look::WordStartHalfUnicode => Assertion::WordStartHalf,
        Look::WordEndHalfAscii | Look::WordEndHalfUnicode => Assertion::WordEndHalf,
    };
    match (hir::LookSet::singleton(look).contains_word_unicode(), bytes) {
        (false, _) => Ok(Expr::assertion(assertion)),
        (true, false) => Ok(Expr::word_assertion(assertion, UNICODE_WORDS.clone())),
        (true, true) => {
            let message = format!("(?u:{assertion}) needs characters, which byte mode lacks");
            Err(Error::new(ErrorKind::Unsupported, message))
        }
    }
}
