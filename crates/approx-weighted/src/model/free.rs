//! How far a match can reach when it may take any number of some symbols for nothing.
//!
//! In `John\s+Smith` at k = 2, white space is *free*: a match may have any amount of it. But it has
//! at most eleven other symbols, nine at positions and two more as edits. So counting those in the
//! text gives a bound, with no search.

use super::{Direction, Model, Text};
use automaton_core::kernel::vector::{ByteMap, Isa, Level, dispatch};
use automaton_core::kernel::{Alphabet, ClassId, Encoding, Symbol};
use smallvec::SmallVec;

/// A set of bytes that a text can be searched for, a vector at a time.
pub(crate) struct FlaggedBytes {
    map: ByteMap,
    level: Level,
}

impl FlaggedBytes {
    /// `is_flagged` gets a byte, and the classes that a symbol which starts with the byte may have.
    pub fn new(
        alphabet: &Alphabet,
        level: Level,
        is_flagged: impl Fn(u8, &[ClassId]) -> bool,
    ) -> Self {
        let flag = |byte: u8| {
            if byte.is_ascii() || alphabet.encoding() == Encoding::Bytes {
                return is_flagged(byte, &[alphabet.of_byte(byte)]);
            }
            let lead = u32::from(byte);
            let characters = match byte {
                0xC2..=0xDF => Some(((lead & 0x1F) << 6, 1 << 6)),
                0xE0..=0xEF => Some(((lead & 0x0F) << 12, 1 << 12)),
                0xF0..=0xF4 => Some(((lead & 0x07) << 18, 1 << 18)),
                _ => None,
            };
            let valid = characters.into_iter().flat_map(|(first, count): (u32, u32)| {
                alphabet.classes_in(first.max(0x80), (first + count - 1).min(char::MAX.into()))
            });
            is_flagged(byte, &SmallVec::<[_; 8]>::from_iter(valid.chain([ClassId::INVALID])))
        };
        Self { map: ByteMap::new(|byte| flag(byte).into()), level }
    }

    /// The index of the flagged byte that has `others` flagged bytes before it, or after it when
    /// going backwards.
    #[inline(never)]
    pub fn nth(&self, bytes: &[u8], direction: Direction, others: usize) -> Option<usize> {
        dispatch!(self.level, isa => self.nth_by(isa, bytes, direction, others))
    }

    #[inline(always)]
    fn nth_by<S: Isa>(
        &self,
        isa: S,
        bytes: &[u8],
        direction: Direction,
        mut others: usize,
    ) -> Option<usize> {
        let is_forward = direction == Direction::Forward;
        let mut rest = 0..bytes.len();
        while rest.len() >= 64 {
            let first = if is_forward { rest.start } else { rest.end - 64 };
            let mut count = 0;
            self.map
                .masks(isa, bytes[first..].first_chunk()?, 1, |_, bits| count = bits.count_ones());
            let Some(left) = others.checked_sub(count as usize) else { break };
            others = left;
            rest = if is_forward { first + 64..rest.end } else { rest.start..first };
        }
        let mut flagged = rest.filter(|&index| self.map.get(bytes[index]) != 0);
        if is_forward { flagged.nth(others) } else { flagged.nth_back(others) }
    }
}

/// A bound on the symbols of a match that are not free.
pub(crate) struct CountedReach {
    /// The bytes with which a symbol that is not free starts.
    counted: FlaggedBytes,
    /// `most` bounds the counted symbols in a match. `surplus` bounds those of them that stand in
    /// loops or are extra.
    most: usize,
    surplus: usize,
}

impl CountedReach {
    /// The bound for matches of at most `max_cost`.
    pub fn new(model: &Model, max_cost: u32, level: Level) -> Self {
        let (pattern, alphabet) = (&model.pattern, model.pattern.alphabet());
        let mut least_paid = model.least_surplus;
        let takes_counted = Vec::from_iter(pattern.set_ids().map(|set| {
            let costs = alphabet.classes().filter(|&class| !model.is_free(class));
            costs.map(|class| model.wrong(class, set)).fold(false, |is_unpaid, cost| {
                least_paid = if cost > 0 { least_paid.min(cost) } else { least_paid };
                is_unpaid || cost == 0
            })
        }));
        let unpaid = pattern.positions().iter().filter(|set| takes_counted[set.index()]).count();
        let surplus = (max_cost / model.least_surplus) as usize;
        let is_counted = |byte: u8, classes: &[ClassId]| {
            let is_inner = byte & 0xC0 == 0x80 && alphabet.encoding() == Encoding::Utf8;
            !is_inner && classes.iter().all(|&class| !model.is_free(class))
        };
        Self {
            counted: FlaggedBytes::new(alphabet, level, is_counted),
            most: (pattern.extent().most_outside_loops() + surplus)
                .min(unpaid + (max_cost / least_paid) as usize),
            surplus,
        }
    }

    /// An offset, in a direction and up to a limit, beyond which no match that crosses `at`
    /// reaches. The caller knows that on that side of `at` a match takes at most `straight`
    /// positions outside loops.
    pub fn farthest(
        &self,
        text: Text<'_>,
        (direction, limit): (Direction, usize),
        at: usize,
        straight: usize,
    ) -> usize {
        let (bytes, alphabet) = (text.window.bytes, text.alphabet());
        let most = self.most.min(straight.saturating_add(self.surplus));
        let is_by_lines = alphabet.class_of(Symbol(b'\n'.into())) == ClassId::EDGE;
        if direction == Direction::Forward {
            let end = self
                .counted
                .nth(&bytes[at..limit], direction, most)
                .map_or(limit, |index| at + index);
            let line_break = is_by_lines.then(|| memchr::memchr(b'\n', &bytes[at..end])).flatten();
            return line_break.map_or(end, |line_break| at + line_break);
        }
        let start = self
            .counted
            .nth(&bytes[limit..at], direction, most)
            .map_or(limit, |index| limit + index + 1);
        let line_break = is_by_lines.then(|| memchr::memrchr(b'\n', &bytes[start..at])).flatten();
        alphabet
            .encoding()
            .ceil(bytes, line_break.map_or(start, |line_break| start + line_break + 1))
    }
}
