//! Assertions as kernels see them: a function of the kinds of symbol on each side of an offset.
//!
//! Symbols are of six kinds, called [`Side`]s. A pattern's assertions can therefore come out in at
//! most 36 ways, called *contexts*. `\bcat` has two contexts: `\b` holds or it doesn't. A kernel
//! looks up the context of each offset, and uses the tables that it has built for that context.

use crate::Assertion;

/// All that an assertion can tell about the symbol on one side of an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// No symbol: the edge of the text, or the `\n` between lines that are searched one by one.
    Edge,
    /// `\n`.
    LineFeed,
    /// `\r`.
    Return,
    /// `[0-9A-Za-z_]`.
    AsciiWord,
    /// A word symbol beyond ASCII.
    WideWord,
    /// Any other symbol.
    Other,
}

impl Side {
    /// Every side, in the order of their numbers.
    pub const ALL: [Side; 6] =
        [Self::Edge, Self::LineFeed, Self::Return, Self::AsciiWord, Self::WideWord, Self::Other];
}

/// An assertion, and whether its word symbols go beyond ASCII. In a [`Program`](super::Program) it
/// may instead be a look-around.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Look {
    /// The assertion.
    pub assertion: Assertion,
    pub(super) wide: bool,
    /// One more than the number of the look-around, or 0.
    around: u16,
}

impl Look {
    /// With `wide`, the word symbols go beyond ASCII.
    pub fn new(assertion: Assertion, wide: bool) -> Self {
        Self { assertion, wide, around: 0 }
    }

    pub(super) fn of_look_around(number: u32) -> Self {
        Self { around: number as u16 + 1, ..Self::new(Assertion::TextStart, false) }
    }

    /// If it is a look-around, its number. The two symbols beside an offset then don't tell whether
    /// it holds.
    #[inline]
    pub fn look_around(self) -> Option<usize> {
        usize::from(self.around).checked_sub(1)
    }

    /// Whether it holds between two symbols.
    pub fn holds(self, before: Side, after: Side) -> bool {
        use Side::{AsciiWord, Edge, LineFeed, Return, WideWord};
        let word = |side| side == AsciiWord || (self.wide && side == WideWord);
        match self.assertion {
            Assertion::TextStart => before == Edge,
            Assertion::TextEnd => after == Edge,
            Assertion::LineStart => matches!(before, Edge | LineFeed),
            Assertion::LineEnd => matches!(after, Edge | LineFeed),
            Assertion::CrlfLineStart => {
                matches!(before, Edge | LineFeed) || (before == Return && after != LineFeed)
            }
            Assertion::CrlfLineEnd => {
                matches!(after, Edge | Return) || (after == LineFeed && before != Return)
            }
            Assertion::WordBoundary => word(before) != word(after),
            Assertion::NotWordBoundary => word(before) == word(after),
            Assertion::WordStart => !word(before) && word(after),
            Assertion::WordEnd => word(before) && !word(after),
            Assertion::WordStartHalf => !word(before),
            Assertion::WordEndHalf => !word(after),
        }
    }

    fn bit(self) -> u32 {
        debug_assert_eq!(self.around, 0, "a set of assertions says nothing of look-around");
        1 << (2 * self.assertion as u32 + u32::from(self.wide))
    }
}

/// The assertions that hold at one offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LookSet(u32);

impl LookSet {
    /// Whether `look` holds.
    #[inline]
    pub fn contains(self, look: Look) -> bool {
        self.0 & look.bit() != 0
    }
}

/// The number of a context: one of the [`LookSet`]s that can occur for a pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ContextId(u8);

impl ContextId {
    /// From 0 up, below [`Contexts::count`].
    #[inline]
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// The distinct sets of a pattern's assertions that can hold at an offset: one if it has none,
/// and never more than 36. Within a context an assertion is ε or ∅, so a paper's algorithm
/// applies as printed, with one set of tables for each context.
#[derive(Clone, Debug)]
pub struct Contexts {
    between: [[ContextId; 6]; 6],
    sets: Vec<LookSet>,
}

impl Contexts {
    pub(super) fn new(looks: &[Look]) -> Self {
        let mut sets = Vec::new();
        let between = Side::ALL.map(|before| {
            Side::ALL.map(|after| {
                let holding = looks.iter().filter(|look| look.holds(before, after));
                let set = LookSet(holding.fold(0, |bits, look| bits | look.bit()));
                let index = sets.iter().position(|&known| known == set).unwrap_or_else(|| {
                    sets.push(set);
                    sets.len() - 1
                });
                ContextId(index as u8)
            })
        });
        Self { between, sets }
    }

    /// The number of contexts.
    pub fn count(&self) -> usize {
        self.sets.len()
    }

    /// The context between two symbols.
    #[inline]
    pub fn between(&self, before: Side, after: Side) -> ContextId {
        self.between[before as usize][after as usize]
    }

    /// The assertions that hold in a context.
    #[inline]
    pub fn looks(&self, context: ContextId) -> LookSet {
        self.sets[context.index()]
    }

    /// The assertions that hold in each context, in the order of their numbers.
    pub fn all(&self) -> &[LookSet] {
        &self.sets
    }
}
