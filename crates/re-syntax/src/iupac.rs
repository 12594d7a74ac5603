//! IUPAC nucleotide codes as the leaves of a regex.
//!
//! Each code stands for a set of bases: `R` is A or G, and `N` is any base. So `GARN{2}` means
//! `GA[AG][ACGT]{2}`.

use crate::leaf::Leaves;
use crate::tree::{self, bytes_of};
use crate::{Parser, budget, letter_class};
use automaton_core::{Error, Expr};
use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};

/// The code of each set of bases. Bits 0 to 3 of the index are A, C, G and T.
const CODES: &str = " ACMGRSVTWYHKDBN";
const ALL: usize = 0b1111;

/// What one position holds.
#[derive(Clone, Copy, Default)]
struct Bases {
    bits: usize,
    small_letters: bool,
    /// Whether the code T was typed. `names_u` says whether U was.
    names_t: bool,
    names_u: bool,
}

impl Bases {
    /// What the pattern's word has for a capital base: the case that was typed, and T or U as it
    /// was typed.
    fn spell(self, base: char) -> char {
        let base = match (base, self.names_t, self.names_u) {
            ('T', false, true) => 'U',
            ('U', true, false) => 'T',
            _ => base,
        };
        if self.small_letters { base.to_ascii_lowercase() } else { base }
    }
}

pub(crate) fn parse(parser: &Parser, pattern: &str) -> Result<Expr, Error> {
    let codes = Codes { pattern };
    // With spaces skipped, the regex parser would take this for the start of a comment.
    let mut bare = pattern.to_owned();
    budget::write_over(&mut bare, &budget::find(parser, pattern));
    if let Some(at) = bare.find('#') {
        return Err(codes.unknown(at..at + 1));
    }
    let tree = tree::parse(parser, pattern, true)?;
    let mut leaves = Leaves::new(parser, pattern);
    let symbols = if is_rna(parser, pattern) { "ACGTU" } else { "ACGT" };
    tree.lower(parser, &mut |leaf, flags| {
        if matches!(leaf, Ast::Dot(_) | Ast::Assertion(_)) {
            return leaves.get(leaf, flags);
        }
        let bases = codes.leaf(leaf)?;
        let held = symbols.chars().zip([1, 2, 4, 8, 8]).filter(|(_, bit)| bases.bits & bit != 0);
        let both_cases = flags.case_insensitive || bases.small_letters;
        Ok(letter_class(held.map(|(base, _)| base), both_cases, |base| bases.spell(base)))
    })
}

/// Whether each code that holds T holds U too.
pub(crate) fn is_rna(parser: &Parser, pattern: &str) -> bool {
    !parser.dialect.reads_u_as_t && pattern.contains(['U', 'u'])
}

/// Reads the leaves of one pattern as nucleotide codes.
struct Codes<'p> {
    pattern: &'p str,
}

impl Codes<'_> {
    fn leaf(&self, leaf: &Ast) -> Result<Bases, Error> {
        match leaf {
            Ast::Literal(literal) => self.code(literal),
            Ast::Alternation(choices) => union(choices.asts.iter().map(|code| self.leaf(code))),
            Ast::ClassBracketed(class) => {
                let ClassSet::Item(item) = &class.kind else {
                    return Err(self.unknown(bytes_of(class.kind.span())));
                };
                let bases = self.item(item)?;
                Ok(if class.negated { Bases { bits: bases.bits ^ ALL, ..bases } } else { bases })
            }
            _ => Err(self.unknown(bytes_of(leaf.span()))),
        }
    }

    fn item(&self, item: &ClassSetItem) -> Result<Bases, Error> {
        match item {
            ClassSetItem::Literal(literal) => self.code(literal),
            ClassSetItem::Union(all) => union(all.items.iter().map(|item| self.item(item))),
            _ => Err(self.unknown(bytes_of(item.span()))),
        }
    }

    fn code(&self, literal: &ast::Literal) -> Result<Bases, Error> {
        let code = literal.c.to_ascii_uppercase();
        match CODES.find(if code == 'U' { 'T' } else { code }) {
            Some(bits @ 1..) => Ok(Bases {
                bits,
                small_letters: code != literal.c,
                names_t: code == 'T',
                names_u: code == 'U',
            }),
            _ => Err(self.unknown(bytes_of(&literal.span))),
        }
    }

    fn unknown(&self, span: std::ops::Range<usize>) -> Error {
        let cause = "this is not an IUPAC nucleotide code (A C G T U R Y S W K M B D H V N)";
        Error::syntax(self.pattern, span, cause)
    }
}

fn union(mut sets: impl Iterator<Item = Result<Bases, Error>>) -> Result<Bases, Error> {
    sets.try_fold(Bases::default(), |all, set| {
        let Bases { bits, small_letters, names_t, names_u } = set?;
        Ok(Bases {
            bits: all.bits | bits,
            small_letters: all.small_letters || small_letters,
            names_t: all.names_t || names_t,
            names_u: all.names_u || names_u,
        })
    })
}
