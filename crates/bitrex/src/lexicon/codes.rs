//! Reading plain words, and texts, as rows of small numbers.
//!
//! A *code* is a number for the symbols that one character of a pattern matches. Where case is
//! ignored, `a` and `A` have one code. No symbol has two codes, so a word matches a text exactly if
//! they have the same codes.

use crate::fold::{Folder, Offsets};
use crate::list::Entry;
use crate::options::{MaxCost, Options};
use crate::parse::Parsing;
use automaton_core::Expr;
use automaton_core::kernel::Encoding;
use re_syntax::Syntax;
use rustc_hash::FxHashMap;

/// Codes start from 1. In a text, 0 stands for any symbol that is in no word.
pub(super) type Code = u16;

/// The code of each symbol.
pub(super) struct Codebook {
    encoding: Encoding,
    /// For the symbols below 256, and for the others.
    narrow: [Code; 256],
    wide: FxHashMap<u32, Code>,
    /// By code, how many symbols it has.
    sizes: Vec<usize>,
}

impl Codebook {
    /// The number of codes, with 0.
    pub fn len(&self) -> usize {
        self.sizes.len()
    }

    #[inline]
    fn of(&self, symbol: u32) -> Code {
        let code = self.narrow.get(symbol as usize).or_else(|| self.wide.get(&symbol));
        code.copied().unwrap_or(0)
    }

    /// Replaces `out` with the codes of a text.
    #[inline]
    pub fn read(&self, mut text: &[u8], out: &mut Vec<Code>) {
        out.clear();
        if self.encoding == Encoding::Bytes || text.is_ascii() {
            return out.extend(text.iter().map(|&byte| self.narrow[usize::from(byte)]));
        }
        while let Some((symbol, len)) = self.encoding.first(text) {
            out.push(self.of(symbol.0));
            text = &text[len..];
        }
    }

    /// The code that has just these symbols. `None` if another code has only some of them.
    fn add(&mut self, symbols: &[u32]) -> Option<Code> {
        let known = self.of(*symbols.first()?);
        symbols.iter().all(|&symbol| self.of(symbol) == known).then_some(())?;
        if known > 0 {
            return (self.sizes[usize::from(known)] == symbols.len()).then_some(known);
        }
        let code = Code::try_from(self.sizes.len()).ok()?;
        self.sizes.push(symbols.len());
        for &symbol in symbols {
            match self.narrow.get_mut(symbol as usize) {
                Some(slot) => *slot = code,
                None => _ = self.wide.insert(symbol, code),
            }
        }
        Some(code)
    }
}

/// Tells the plain words among the patterns of a set. It asks the parser only once for each
/// distinct character.
pub(super) struct WordReader<'o> {
    options: &'o Options,
    parsing: Parsing,
    folder: Option<&'static Folder>,
    pub codes: Codebook,
    /// For each character of a pattern that has been met, its code; or 0 if it can't stand in a
    /// plain word.
    ascii: [Option<Code>; 128],
    others: FxHashMap<char, Code>,
    /// By the bits of an error rate and a length, the k that they come to.
    rated: FxHashMap<(u64, usize), u32>,
    /// The codes of the last pattern, if it was a word.
    pub word: Vec<Code>,
}

/// What a plain word has besides its codes.
pub(super) struct Word {
    /// The word's k, or the ceiling if that is lower.
    pub max_cost: u32,
    /// Whether it stands between assertions, as `^word$` does.
    pub has_anchors: bool,
}

impl<'o> WordReader<'o> {
    pub fn new(options: &'o Options) -> Self {
        let (encoding, wide) = (options.shared.encoding(), FxHashMap::default());
        Self {
            options,
            parsing: Parsing::for_many(options),
            folder: Folder::of(options),
            codes: Codebook { encoding, narrow: [0; _], wide, sizes: vec![0] },
            ascii: [None; _],
            others: FxHashMap::default(),
            rated: FxHashMap::default(),
            word: Vec::new(),
        }
    }

    /// `None` unless the pattern is a plain word within the limits. `^` before a word and `$` after
    /// it hold at the edges of every text, so they make no difference to a match of all of one.
    #[inline]
    pub fn read(&mut self, (pattern, own): Entry<'_>) -> Option<Word> {
        let Options { syntax, composes, ceiling, shared, .. } = *self.options;
        let body = match syntax {
            _ if composes && !pattern.is_ascii() => return None,
            Syntax::Literal => pattern,
            Syntax::Regex | Syntax::Iupac => without_anchors(pattern),
            _ => return None,
        };
        let has_anchors = body.len() < pattern.len();
        let folded = self.folder.filter(|it| it.changes(body.as_bytes())).map(|folder| {
            let mut folded = Vec::new();
            folder.append(body.as_bytes(), &mut folded, &mut Offsets::new(0));
            folded
        });
        // A backslash may have come from folding, or escape a symbol that has gone.
        let body = match &folded {
            Some(folded) => str::from_utf8(folded).ok().filter(|folded| !folded.contains('\\'))?,
            None => body,
        };
        self.word.clear();
        let mut characters = body.chars();
        while let Some(character) = characters.next() {
            let known = self.ascii.get(character as usize).copied().flatten();
            let code = match known {
                Some(code @ 1..) => code,
                _ if character == '\\' && syntax == Syntax::Regex => {
                    let is_itself = |&c: &char| regex_syntax::is_escapeable_character(c);
                    self.code_of(characters.next().filter(is_itself)?)
                }
                _ => self.unescaped(character),
            };
            self.word.push((code > 0).then_some(code)?);
        }
        let len = self.word.len();
        (1..=shared.limits.positions).contains(&len).then_some(())?;
        let k = match own.or(self.options.max_cost) {
            Some(MaxCost::Cost(k)) => Some(k),
            Some(MaxCost::Rate(rate)) => Some(self.cost_at(rate, len)?),
            None => None,
        };
        k.is_none_or(|k| k <= shared.limits.max_cost).then_some(())?;
        let max_cost = k.into_iter().chain(ceiling).min().unwrap_or(0);
        Some(Word { max_cost, has_anchors })
    }

    fn cost_at(&mut self, rate: f64, len: usize) -> Option<u32> {
        let copies = u32::try_from(len).ok().filter(|_| (0.0..1.0).contains(&rate))?;
        let of_word = || Expr::literal("a").repeat(copies, Some(copies)).cost_at(rate);
        Some(*self.rated.entry((rate.to_bits(), len)).or_insert_with(of_word))
    }

    /// The code of a character that has no backslash before it, or 0.
    fn unescaped(&mut self, character: char) -> Code {
        let is_plain = match self.options.syntax {
            Syntax::Regex => !r"\.+*?()|[]{}^$".contains(character),
            // Any other IUPAC letter holds several bases, and so overlaps one of these five.
            Syntax::Iupac => "ACGTU".contains(character.to_ascii_uppercase()),
            _ => true,
        };
        let code = if is_plain { self.code_of(character) } else { 0 };
        if let Some(slot) = self.ascii.get_mut(character as usize) {
            *slot = Some(code);
        }
        code
    }

    /// The code of a character that stands for itself, or 0.
    fn code_of(&mut self, character: char) -> Code {
        let Self { options, parsing, codes, others, .. } = self;
        *others.entry(character).or_insert_with(|| {
            let mut text = character.to_string();
            if options.syntax == Syntax::Regex {
                text = regex_syntax::escape(&text);
            }
            let parsed = parsing.parse(&text).ok();
            let class = parsed.as_ref().and_then(Expr::as_class);
            let symbols = Vec::from_iter(class.into_iter().flat_map(|it| it.ranges().flatten()));
            codes.add(&symbols).unwrap_or(0)
        })
    }
}

/// A regex without a first `^` or `\A`, and a last `$` or `\z` that no backslash may escape.
#[inline]
fn without_anchors(pattern: &str) -> &str {
    let rest = pattern.strip_prefix('^').or(pattern.strip_prefix(r"\A")).unwrap_or(pattern);
    let body = rest.strip_suffix('$').or(rest.strip_suffix(r"\z"));
    body.filter(|body| !body.ends_with('\\')).unwrap_or(rest)
}
