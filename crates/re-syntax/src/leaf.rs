//! Characters, classes and assertions, translated by `regex-syntax` one at a time.
//!
//! Translating a whole pattern would give every `\w` its own copy of some 800 ranges before any
//! limit could be checked. Here each distinct leaf is translated once, and shared: `\w+ \w+` holds
//! those ranges once.

use crate::accents::{Widener, class_from, members};
use crate::tree::{Flags, bytes_of};
use crate::{Parser, respelling};
use automaton_core::kernel::Respelling;
use automaton_core::{Assertion, Class, Error, ErrorKind, Expr, Setting};
use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::{self, Hir, HirKind, Look};
use regex_syntax::utf8::Utf8Sequences;
use std::collections::HashMap;
use std::sync::LazyLock;

/// The leaves of one pattern.
pub(crate) struct Leaves<'p> {
    parser: &'p Parser,
    pattern: &'p str,
    known: HashMap<(Flags, &'p str), Expr>,
    /// The bytes that the distinct leaves take so far.
    memory: usize,
    /// The positions beyond one for each leaf. Only byte mode makes any, where `é` is two
    /// positions.
    surplus: u64,
}

impl<'p> Leaves<'p> {
    pub(crate) fn new(parser: &'p Parser, pattern: &'p str) -> Self {
        Self { parser, pattern, known: HashMap::new(), memory: 0, surplus: 0 }
    }

    /// The character `symbol`, which stands at `offset` in the pattern, taken literally.
    pub(crate) fn character(&mut self, offset: usize, symbol: char) -> Result<Expr, Error> {
        if symbol.is_ascii() && !self.parser.case_insensitive && !self.parser.ignores_accents {
            return Ok(ASCII[symbol as usize].clone());
        }
        let at = |offset| ast::Position::new(offset, 1, 1);
        let span = ast::Span::new(at(offset), at(offset + symbol.len_utf8()));
        let literal = ast::Literal { span, kind: ast::LiteralKind::Verbatim, c: symbol };
        self.get(&Ast::literal(literal), Flags::new(self.parser))
    }

    /// The meaning of `leaf` under `flags`.
    pub(crate) fn get(&mut self, leaf: &Ast, flags: Flags) -> Result<Expr, Error> {
        if let Ast::Literal(literal) = leaf
            && literal.c.is_ascii()
            && !flags.case_insensitive
            && !self.parser.ignores_accents
        {
            return Ok(ASCII[literal.c as usize].clone());
        }
        let bridged = crate::surrogates::bridged(leaf);
        let leaf = bridged.as_ref().unwrap_or(leaf);
        let key = (flags, &self.pattern[bytes_of(leaf.span())]);
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let translate = |leaf: &Ast| self.translate(leaf, flags);
        let widens = self.parser.ignores_accents && flags.unicode;
        let widener = Widener { translate: &translate, ignores_case: flags.case_insensitive };
        let hir = match widens.then(|| widener.class_of(leaf)).flatten() {
            Some(class) => Hir::class(hir::Class::Unicode(class?)),
            None => translate(leaf)?,
        };
        let respellings = self.respellings(leaf, flags, &hir)?;
        self.memory += class_bytes(&hir) + size_of_val(&respellings[..]);
        self.parser.limits.check_memory("the pattern's classes", self.memory)?;
        let mut expr = convert(&hir, self.parser.bytes, &respellings)?;
        if let (Ast::Literal(letter), HirKind::Literal(_)) = (leaf, hir.kind())
            && self.parser.dialect.notes_ignored_case
            && flags.case_insensitive
            && !letter.c.is_ascii()
        {
            let note = Respelling { member: char::MAX, typed: letter.c, is_literal: true };
            expr = Expr::class(Class::from(letter.c).respelt(vec![note]));
        }
        self.surplus += expr.positions().saturating_sub(1);
        self.parser.check_positions(self.surplus, true)?;
        self.known.insert(key, expr.clone());
        Ok(expr)
    }

    /// What was typed for the members that `leaf`, translated as `hir`, has gained by ignoring case
    /// or accents.
    fn respellings(&self, leaf: &Ast, flags: Flags, hir: &Hir) -> Result<Vec<Respelling>, Error> {
        let strict = match leaf {
            _ if !flags.case_insensitive && !self.parser.ignores_accents => return Ok(Vec::new()),
            Ast::Literal(literal) => class_from([literal.c]),
            Ast::Alternation(_) | Ast::ClassBracketed(_) | Ast::ClassUnicode(_) => {
                members(&self.translate(leaf, flags.heeding_case())?)
            }
            _ => return Ok(Vec::new()),
        };
        let mut all = respelling::respellings(
            leaf,
            &strict,
            members(hir),
            flags.case_insensitive,
            self.parser.ignores_accents,
        );
        all.retain(|each| !self.parser.bytes || each.member.is_ascii() && each.typed.is_ascii());
        Ok(all)
    }

    fn translate(&self, leaf: &Ast, flags: Flags) -> Result<Hir, Error> {
        let mut translator = hir::translate::TranslatorBuilder::new()
            .utf8(!self.parser.bytes)
            .unicode(flags.unicode)
            .case_insensitive(flags.case_insensitive)
            .multi_line(flags.multi_line)
            .dot_matches_new_line(flags.dot_matches_new_line)
            .crlf(flags.crlf)
            .build();
        translator.translate(self.pattern, leaf).map_err(|error| {
            let refuse = |cause: &str| Error::syntax(self.pattern, bytes_of(error.span()), cause);
            match error.kind() {
                hir::ErrorKind::InvalidUtf8 => {
                    refuse("this can match a raw byte above 0x7F, which needs byte mode")
                        .needing(Setting::Bytes)
                }
                hir::ErrorKind::UnicodeNotAllowed => {
                    refuse("Unicode classes are not available in byte mode or under (?-u)")
                }
                cause => refuse(&cause.to_string()),
            }
        })
    }
}

/// The memory that the ranges of a class of characters take.
pub(crate) fn class_bytes(hir: &Hir) -> usize {
    match hir.kind() {
        HirKind::Class(hir::Class::Unicode(class)) => size_of_val(class.ranges()),
        _ => 0,
    }
}

fn byte_range(low: u8, high: u8) -> Expr {
    Expr::class(Class::bytes([low..=high]))
}

fn char_class(class: &hir::ClassUnicode) -> Class {
    Class::chars(class.iter().map(|range| range.start()..=range.end()))
}

fn convert(hir: &Hir, bytes: bool, respellings: &[Respelling]) -> Result<Expr, Error> {
    Ok(match hir.kind() {
        HirKind::Literal(hir::Literal(literal)) => match str::from_utf8(literal) {
            Ok(text) if !bytes => Expr::literal(text),
            _ => Expr::concat(literal.iter().map(|&byte| byte_range(byte, byte))),
        },
        HirKind::Class(class) => convert_class(class, bytes, respellings),
        HirKind::Look(look) => convert_look(*look, bytes)?,
        HirKind::Alternation(choices) => {
            let choices = choices.iter().map(|choice| convert(choice, bytes, respellings));
            Expr::union(choices.collect::<Result<Vec<_>, _>>()?)
        }
        kind => unreachable!("a leaf is never {kind:?}"),
    })
}

fn convert_class(class: &hir::Class, bytes: bool, respellings: &[Respelling]) -> Expr {
    let spelt = |class: Class| {
        let own = respellings.iter().filter(|each| class.contains(each.member)).copied().collect();
        Expr::class(class.respelt(own))
    };
    match class {
        _ if class.is_empty() => Expr::nothing(),
        hir::Class::Bytes(class) => {
            spelt(Class::bytes(class.iter().map(|range| range.start()..=range.end())))
        }
        // In byte mode `(?u:[α-ω])` stands for the bytes that encode those characters.
        hir::Class::Unicode(class) if bytes && !class.is_ascii() => Expr::union(
            class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end())).map(
                |sequence| Expr::concat(sequence.into_iter().map(|r| byte_range(r.start, r.end))),
            ),
        ),
        hir::Class::Unicode(class) => spelt(char_class(class)),
    }
}

/// The expression of each ASCII character. Most leaves are such characters, and they have one
/// meaning in every mode.
static ASCII: LazyLock<[Expr; 128]> =
    LazyLock::new(|| std::array::from_fn(|code| byte_range(code as u8, code as u8)));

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
