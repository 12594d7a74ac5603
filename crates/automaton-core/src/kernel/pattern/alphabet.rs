//! The pattern's alphabet: the classes of symbols that it cannot tell apart.
//!
//! Two symbols are equivalent if every position of the pattern holds both or neither. `[a-z]+x` has
//! three such *symbol classes*: `x`, the other small letters, and everything else. Tables then need
//! a column for each class rather than for each of Unicode's characters.

use super::encoding::{Encoding, Symbol};
use super::look::Side;
use crate::Class;
use crate::kernel::support::{distinct, order_by};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// The number of one symbol class of a pattern's alphabet: a set of symbols that the pattern treats
/// alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(u32);

impl ClassId {
    /// The end of the text, and the `\n` between lines that are searched one by one. No position
    /// holds it, and no edit takes it.
    pub const EDGE: ClassId = ClassId(0);
    /// A byte that is not valid UTF-8. No position holds it.
    pub const INVALID: ClassId = ClassId(1);
    /// In `Alphabet::of_byte`, this stands for a byte beyond ASCII, whose class is only known once
    /// its character has been decoded.
    const DECODE: ClassId = ClassId(u32::MAX);

    /// From 0 up, below [`Alphabet::count`].
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Code points below this, which take one or two bytes, are classified by direct look-up.
const DIRECT: usize = 0x800;
const BLOCK: u32 = 64;

/// A partition of all symbols into classes, numbered in the order of their least members.
#[derive(Clone, Debug)]
pub struct Alphabet {
    encoding: Encoding,
    of_byte: [ClassId; 256],
    /// The class of each code point below [`DIRECT`]. The list stops early where the last run of
    /// symbols begins, and all symbols from there on are of `last_class`.
    direct: Vec<ClassId>,
    last_class: ClassId,
    /// The first symbol of each run of symbols in one class.
    runs: Vec<(u32, ClassId)>,
    /// If there are many runs: for each block of code points that take up to three bytes, the run
    /// of its first.
    blocks: Vec<u32>,
    members: Vec<Symbol>,
    sides: Vec<Side>,
}

impl Alphabet {
    /// The coarsest partition that cuts none of `sets`. If the pattern has assertions, `words`
    /// holds its word symbols beyond ASCII, and no class mixes sides.
    pub(super) fn new<'a>(
        sets: impl Iterator<Item = &'a Class>,
        words: Option<&Class>,
        encoding: Encoding,
        lines: bool,
    ) -> Self {
        let mut extras = Vec::new();
        if let Some(words) = words {
            let ascii_words = Class::chars(['0'..='9', 'A'..='Z', '_'..='_', 'a'..='z']);
            extras.extend([ascii_words, words.clone(), '\n'.into(), '\r'.into()]);
        }
        if lines {
            extras.push('\n'.into());
        }
        // Sweep over the symbols with the sum of the keys of the sets that hold the current one.
        // Equal sums of 128-bit hashes stand for equal memberships.
        let mut events = Vec::with_capacity(1 + 2 * sets.size_hint().0);
        events.push((0, 0u128));
        let mut count = 0u64;
        let mut add = |set: &Class| {
            count += 1;
            let key = u128::from(mixed(2 * count)) << 64 | u128::from(mixed(2 * count + 1));
            for &(low, high) in set.pairs() {
                events.extend([(low, key), (high + 1, key.wrapping_neg())]);
            }
        };
        sets.for_each(&mut add);
        extras.iter().for_each(add);
        let events =
            Vec::from_iter(order_by(events.len(), &|at| events[at].0).iter().map(|&at| events[at]));

        let top = if encoding == Encoding::Bytes { 0x100 } else { Symbol::INVALID.0 };
        let likely = count as usize + 3;
        let mut members = Vec::with_capacity(likely);
        members.extend([Symbol::INVALID; 2]);
        let mut classes = FxHashMap::with_capacity_and_hasher(likely, FxBuildHasher);
        let mut runs = Vec::with_capacity(events.len() + 1);
        let mut sum = 0u128;
        for group in events.chunk_by(|a, b| a.0 == b.0).take_while(|group| group[0].0 < top) {
            let first = group[0].0;
            sum = group.iter().fold(sum, |sum, event| sum.wrapping_add(event.1));
            let class = if lines && first == u32::from(b'\n') {
                ClassId::EDGE
            } else {
                *classes.entry(sum).or_insert_with(|| {
                    members.push(Symbol(first));
                    ClassId(members.len() as u32 - 1)
                })
            };
            runs.push((first, class));
        }
        runs.push((top, ClassId::INVALID));

        let side = |member: &Symbol| match member.0 {
            0x0A => Side::LineFeed,
            0x0D => Side::Return,
            0x30..=0x39 | 0x41..=0x5A | 0x5F | 0x61..=0x7A => Side::AsciiWord,
            symbol @ 0x80.. if words.is_some_and(|words| words.contains(symbol)) => Side::WideWord,
            _ => Side::Other,
        };
        let mut sides: Vec<Side> = members.iter().map(side).collect();
        sides[ClassId::EDGE.index()] = Side::Edge;

        let (last_start, last_class) = runs[runs.len() - 2];
        let len = (last_start as usize).min(DIRECT);
        let mut direct = Vec::with_capacity(len);
        for pair in runs.windows(2) {
            direct.resize(len.min(pair[1].0 as usize), pair[0].1);
        }
        let of_byte = std::array::from_fn(|byte| match encoding {
            Encoding::Utf8 if byte >= 0x80 => ClassId::DECODE,
            _ => direct.get(byte).copied().unwrap_or(last_class),
        });
        let mut blocks = Vec::new();
        if runs.len() > 64 && encoding == Encoding::Utf8 {
            for (run, pair) in (0..).zip(runs.windows(2)) {
                blocks.resize(pair[1].0.min(0x1_0001).div_ceil(BLOCK) as usize, run);
            }
        }
        Self { encoding, of_byte, direct, last_class, runs, blocks, members, sides }
    }

    /// How bytes divide into symbols.
    #[inline]
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The number of classes, with [`ClassId::EDGE`] and [`ClassId::INVALID`].
    pub fn count(&self) -> usize {
        self.members.len()
    }

    /// The bytes that its tables take.
    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&self.direct[..])
            + size_of_val(&self.runs[..])
            + 4 * self.blocks.len()
    }

    /// Every class, ascending.
    pub fn classes(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.count() as u32).map(ClassId)
    }

    /// The class of a symbol.
    #[inline]
    pub fn class_of(&self, symbol: Symbol) -> ClassId {
        match self.direct.get(symbol.0 as usize) {
            Some(&class) => class,
            None => self.runs[self.run_of(symbol.0)].1,
        }
    }

    #[inline]
    fn run_of(&self, symbol: u32) -> usize {
        let block = (symbol / BLOCK) as usize;
        let (first, last) = match self.blocks.get(block..block + 2) {
            Some(&[first, last]) => (first as usize, last as usize),
            _ => (0, self.runs.len() - 1),
        };
        first + self.runs[first + 1..=last].partition_point(|run| run.0 <= symbol)
    }

    /// The class of the symbol at `bytes[at]`, and the symbol's length. At the end of `bytes` it
    /// is [`ClassId::EDGE`], of length 0.
    #[inline(always)]
    pub fn read(&self, bytes: &[u8], at: usize) -> (ClassId, usize) {
        match bytes.get(at).map(|&byte| self.of_byte[usize::from(byte)]) {
            Some(ClassId::DECODE) => self.read_wide(&bytes[at..]),
            Some(class) => (class, 1),
            None => (ClassId::EDGE, 0),
        }
    }

    /// The class of a byte that is a symbol by itself.
    #[inline(always)]
    pub fn of_byte(&self, byte: u8) -> ClassId {
        self.of_byte[usize::from(byte)]
    }

    /// The index of a byte's class; or if it is no symbol by itself, one beyond any table.
    #[inline(always)]
    pub(crate) fn index_of(&self, byte: u8) -> usize {
        self.of_byte[usize::from(byte)].index()
    }

    /// Two-byte characters take a few instructions here. The rest is out of line, which leaves a
    /// kernel's loop its registers.
    #[inline(always)]
    fn read_wide(&self, bytes: &[u8]) -> (ClassId, usize) {
        if let [lead @ 0xC2..=0xDF, tail @ 0x80..=0xBF, ..] = *bytes {
            let code = usize::from(lead & 0x1F) << 6 | usize::from(tail & 0x3F);
            return (self.direct.get(code).copied().unwrap_or(self.last_class), 2);
        }
        self.read_long(bytes)
    }

    #[cold]
    fn read_long(&self, bytes: &[u8]) -> (ClassId, usize) {
        let (symbol, len) = self.encoding.first(bytes).unwrap_or((Symbol::INVALID, 1));
        (self.class_of(symbol), len)
    }

    /// The class of the last symbol of `bytes`, and its length; [`ClassId::EDGE`] if there is none.
    #[inline(always)]
    pub fn read_last(&self, bytes: &[u8]) -> (ClassId, usize) {
        match bytes.last().map(|&byte| self.of_byte[usize::from(byte)]) {
            Some(ClassId::DECODE) => self.read_last_wide(bytes),
            Some(class) => (class, 1),
            None => (ClassId::EDGE, 0),
        }
    }

    /// Replaces the contents of `classes` with the class of each symbol of `bytes`.
    #[inline]
    pub fn classify(&self, bytes: &[u8], classes: &mut Vec<ClassId>) {
        classes.clear();
        if self.encoding == Encoding::Bytes || bytes.is_ascii() {
            return classes.extend(bytes.iter().map(|&byte| self.of_byte[usize::from(byte)]));
        }
        let mut at = 0;
        while let (class, len @ 1..) = self.read(bytes, at) {
            classes.push(class);
            at += len;
        }
    }

    fn read_last_wide(&self, bytes: &[u8]) -> (ClassId, usize) {
        let last = self.encoding.last(bytes);
        last.map_or((ClassId::EDGE, 0), |(symbol, len)| (self.class_of(symbol), len))
    }

    /// The least member of a class; [`Symbol::INVALID`] for the two that no position holds.
    #[inline]
    pub fn member(&self, class: ClassId) -> Symbol {
        self.members[class.index()]
    }

    /// What assertions see in a class.
    #[inline]
    pub fn side(&self, class: ClassId) -> Side {
        // With no panic here, a kernel that ignores the context doesn't pay for it.
        self.sides.get(class.index()).copied().unwrap_or(Side::Edge)
    }

    /// What assertions see in a symbol, or at the edge of the text.
    #[inline]
    pub fn side_of(&self, symbol: Option<Symbol>) -> Side {
        symbol.map_or(Side::Edge, |symbol| self.side(self.class_of(symbol)))
    }

    /// The class of each run of symbols that meets `low..=high`. A class may come more than once.
    pub fn classes_in(&self, low: u32, high: u32) -> impl Iterator<Item = ClassId> + '_ {
        let runs = self.runs[self.run_of(low)..].iter();
        runs.take_while(move |run| run.0 <= high).map(|run| run.1)
    }

    /// The classes that a position with this set holds. One may come more than once.
    pub fn held_by<'a>(&'a self, set: &'a Class) -> impl Iterator<Item = ClassId> + 'a {
        let runs = set.pairs().iter().flat_map(|&(low, high)| self.classes_in(low, high));
        runs.filter(|&class| class > ClassId::INVALID)
    }

    /// As [`held_by`](Self::held_by), but ascending and with each class once.
    pub fn classes_of(&self, set: &Class) -> Vec<ClassId> {
        distinct(self.held_by(set).map(|class| class.0)).into_iter().map(ClassId).collect()
    }
}

/// The number at index `place` in the SplitMix64 sequence.
fn mixed(place: u64) -> u64 {
    let mut bits = place.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ bits >> 31
}
