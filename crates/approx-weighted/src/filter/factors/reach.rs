//! How far a match can reach to one side of its factor.
//!
//! In `[a-z]+\d{4}-report`, a match reaches back from the factor `-report` over any number of
//! lower-case letters, and over four other symbols, which must be digits. Walking over the text by
//! that rule gives a bound.

use automaton_core::kernel::{Encoding, Kind};
use automaton_core::{Class, Expr};
use std::ops::BitOr;

/// A set of symbols, in which all from DEL up count as one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Symbols([u64; 2]);

impl Symbols {
    const LAST: u32 = 0x7F;

    /// The symbols from `first` to `last`.
    pub fn between(first: u32, last: u32) -> Self {
        let bits =
            u128::MAX << first.min(Self::LAST) & u128::MAX >> (Self::LAST - last.min(Self::LAST));
        Self([bits as u64, (bits >> 64) as u64])
    }

    pub fn of(class: &Class) -> Self {
        let each = class.ranges().map(|range| Self::between(*range.start(), *range.end()));
        each.fold(Self::default(), Self::bitor)
    }

    #[inline]
    fn len(&self) -> u32 {
        self.0[0].count_ones() + self.0[1].count_ones()
    }

    pub fn without_line_feed(self) -> Self {
        Self([self.0[0] & !(1 << b'\n'), self.0[1]])
    }

    /// Whether the set may hold the symbol that has this byte.
    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        let symbol = usize::from(byte.min(Self::LAST as u8));
        self.0[symbol / 64] >> (symbol % 64) & 1 == 1
    }
}

impl BitOr for Symbols {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }
}

/// A bound on the text that a part of a pattern matches.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FactorReach {
    /// The symbols that the text may have any number of.
    pub looped: Symbols,
    /// The most symbols that the text has beside the looped ones.
    pub symbols: u32,
    /// `held` has the symbols that some position holds. `foreign` is the most symbols in the text
    /// that no position holds.
    pub held: Symbols,
    pub foreign: u32,
}

/// In a loop, so many bytes are searched at once for a line break, before the text is walked byte
/// by byte.
const GLANCE: usize = 256;
/// A walk over up to so many symbols counts as short.
const SHORT: u32 = 40;

impl FactorReach {
    /// The reach of one position.
    pub fn one(held: Symbols) -> Self {
        Self { symbols: 1, held, ..Self::default() }
    }

    /// A bound on the text that an expression matches, where each class holds these symbols. It
    /// recurses over the expression.
    pub fn of(expr: &Expr, symbols: &impl Fn(&Class) -> Symbols) -> Self {
        let children = expr.children().iter().map(|child| Self::of(child, symbols));
        match *expr.kind() {
            Kind::Class(ref class) => Self::one(symbols(class)),
            Kind::Union => children.fold(Self::default(), Self::or),
            Kind::Repeat { max, .. } => children.fold(Self::default(), Self::then).repeated(max),
            _ => children.fold(Self::default(), Self::then),
        }
    }

    pub fn has_loop(&self) -> bool {
        self.looped != Symbols::default()
    }

    /// Whether it covers no text.
    pub fn is_empty(&self) -> bool {
        self.symbols == 0 && !self.has_loop()
    }

    /// The reach of this part followed by another.
    pub fn then(self, other: Self) -> Self {
        Self {
            symbols: self.symbols.saturating_add(other.symbols),
            foreign: self.foreign.saturating_add(other.foreign),
            ..self.or(other)
        }
    }

    /// The reach of a choice between this part and another.
    pub fn or(self, other: Self) -> Self {
        Self {
            looped: self.looped | other.looped,
            symbols: self.symbols.max(other.symbols),
            held: self.held | other.held,
            foreign: self.foreign.max(other.foreign),
        }
    }

    /// The reach of up to so many copies, or of any number.
    pub fn repeated(self, most: Option<u32>) -> Self {
        match most {
            Some(most) => Self { symbols: self.symbols.saturating_mul(most), ..self },
            None => Self { looped: self.held, symbols: 0, ..self },
        }
    }

    /// The reach with so many edits, each of which may add one symbol of any kind.
    pub fn with_edits(self, edits: u32) -> Self {
        self.then(Self { symbols: edits, foreign: edits, ..Self::default() })
    }

    pub fn with_loop(self, symbols: Symbols) -> Self {
        Self { looped: self.looped | symbols, ..self }
    }

    /// The earliest offset, not below `floor`, that a match can reach backwards from `at`.
    #[inline]
    pub fn back(&self, text: &[u8], floor: usize, at: usize, encoding: Encoding) -> usize {
        let near = &text[at.saturating_sub(self.glance()).max(floor)..at];
        let line = self.keeps_to_line().then(|| memchr::memrchr(b'\n', near)).flatten();
        match line {
            Some(line_break) => at - near.len() + line_break + 1,
            None if near.len() == at - floor && !self.is_narrow_loop() => floor,
            None if !self.has_loop() && near.len() == self.symbols as usize && near.is_ascii() => {
                at - near.len()
            }
            None => encoding.ceil(text, at - self.walk(text[floor..at].iter().rev(), encoding)),
        }
    }

    /// The latest offset, not above `ceiling`, that a match can reach forwards from `at`.
    #[inline]
    pub fn on(&self, text: &[u8], at: usize, ceiling: usize, encoding: Encoding) -> usize {
        let near = &text[at..ceiling.min(at.saturating_add(self.glance()))];
        let line = self.keeps_to_line().then(|| memchr::memchr(b'\n', near)).flatten();
        match line {
            Some(line_break) => at + line_break,
            None if near.len() == ceiling - at && !self.is_narrow_loop() => ceiling,
            None if !self.has_loop() && near.len() == self.symbols as usize && near.is_ascii() => {
                at + near.len()
            }
            None => at + self.walk(text[at..ceiling].iter(), encoding),
        }
    }

    /// How many bytes are searched at once, before any walk.
    #[inline]
    fn glance(&self) -> usize {
        if self.has_loop() { GLANCE } else { self.symbols as usize }
    }

    /// Whether the reach has a loop of few symbols, so that a walk would probably be short.
    #[inline]
    fn is_narrow_loop(&self) -> bool {
        self.has_loop() && self.symbols <= SHORT && self.looped.len() <= 2 * SHORT
    }

    /// Whether the reach is long, but can't cross a line break.
    #[inline]
    fn keeps_to_line(&self) -> bool {
        let is_long = self.symbols > SHORT || self.looped.len() > 2 * SHORT;
        is_long && self.foreign == 0 && !(self.held | self.looped).contains(b'\n')
    }

    /// How many of the bytes are within reach. A character counts at its first byte.
    #[inline]
    fn walk<'a>(&self, bytes: impl Iterator<Item = &'a u8>, encoding: Encoding) -> usize {
        let (mut symbols, mut foreign) = (i64::from(self.symbols), i64::from(self.foreign));
        let is_within = |&&byte: &&u8| {
            let is_counted =
                !self.looped.contains(byte) & (byte & 0xC0 != 0x80 || encoding == Encoding::Bytes);
            symbols -= i64::from(is_counted);
            foreign -= i64::from(is_counted & !self.held.contains(byte));
            symbols | foreign >= 0
        };
        bytes.take_while(is_within).count()
    }
}
