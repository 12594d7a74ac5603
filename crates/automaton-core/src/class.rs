//! Sets of symbols.
//!
//! A set is kept as sorted ranges of code points or bytes, so `[a-cx]` is `97..=99` and
//! `120..=120`. A test of membership is a binary search.

use crate::kernel::order_by;
use crate::spelling::Respelling;
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// A set of characters, or of bytes. In a pattern it is one position.
///
/// A class of ASCII symbols serves in both Unicode and byte mode. Any other serves only in the
/// mode that it was made for.
///
/// ```
/// use automaton_core::Class;
///
/// let hex = Class::chars(['0'..='9', 'a'..='f']);
/// assert!(hex.contains('c'));
/// assert_eq!(hex.to_string(), "[0-9a-f]");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Class {
    /// Sorted, inclusive, and neither overlapping nor adjacent.
    ranges: Arc<[(u32, u32)]>,
    raw_bytes: bool,
    /// What was typed for the members that ignoring case or accents added; the list is never empty.
    /// Two classes with different respellings are unequal, so that no position takes the spelling
    /// of another.
    pub(crate) respellings: Option<Arc<Vec<Respelling>>>,
}

impl Class {
    /// The characters in any of `ranges`.
    pub fn chars(ranges: impl IntoIterator<Item = RangeInclusive<char>>) -> Self {
        let pairs = ranges.into_iter().map(|r| (u32::from(*r.start()), u32::from(*r.end())));
        Self::from_pairs(pairs.collect(), false)
    }

    /// The bytes in any of `ranges`.
    pub fn bytes(ranges: impl IntoIterator<Item = RangeInclusive<u8>>) -> Self {
        let pairs = ranges.into_iter().map(|r| (u32::from(*r.start()), u32::from(*r.end())));
        Self::from_pairs(pairs.collect(), true)
    }

    /// The union of `classes`, for use as a set of numbers in either mode.
    pub(crate) fn joined<'a>(classes: impl Iterator<Item = &'a Class>) -> Self {
        Self::from_pairs(classes.flat_map(Class::pairs).copied().collect(), false)
    }

    /// The union of the two classes.
    #[doc(hidden)]
    pub fn or(&self, other: &Self) -> Self {
        Self::from_pairs([self.pairs(), other.pairs()].concat(), self.raw_bytes || other.raw_bytes)
    }

    fn from_pairs(mut pairs: Vec<(u32, u32)>, bytes: bool) -> Self {
        pairs.retain(|(low, high)| low <= high);
        if !pairs.is_sorted() {
            pairs = order_by(pairs.len(), &|at| pairs[at].0).iter().map(|&at| pairs[at]).collect();
        }
        pairs.dedup_by(|next, kept| {
            let joins = next.0 <= kept.1 + 1;
            if joins {
                kept.1 = kept.1.max(next.1);
            }
            joins
        });
        let raw_bytes = bytes && pairs.last().is_some_and(|range| range.1 > 0x7F);
        Self { ranges: pairs.into(), raw_bytes, respellings: None }
    }

    /// Whether the class holds a character, or a byte.
    pub fn contains(&self, symbol: impl Into<u32>) -> bool {
        let symbol = symbol.into();
        let index = self.ranges.partition_point(|range| range.1 < symbol);
        self.ranges.get(index).is_some_and(|range| range.0 <= symbol)
    }

    /// The code points or byte values, as ascending ranges.
    pub fn ranges(&self) -> impl ExactSizeIterator<Item = RangeInclusive<u32>> + '_ {
        self.ranges.iter().map(|&(low, high)| low..=high)
    }

    pub(crate) fn pairs(&self) -> &[(u32, u32)] {
        &self.ranges
    }

    pub(crate) fn is_ascii(&self) -> bool {
        self.ranges.last().is_none_or(|range| range.1 < 0x80)
    }

    pub(crate) fn has_raw_bytes(&self) -> bool {
        self.raw_bytes
    }

    fn write_symbol(&self, f: &mut fmt::Formatter<'_>, symbol: u32) -> fmt::Result {
        match char::from_u32(symbol) {
            _ if self.raw_bytes && symbol > 0x7F => write!(f, "\\x{symbol:02X}"),
            Some(c @ ('[' | ']' | '-' | '^' | '\\')) => write!(f, "\\{c}"),
            Some(c) if c.is_ascii_graphic() || c.is_alphanumeric() => write!(f, "{c}"),
            Some(c @ ('\n' | '\r' | '\t')) => write!(f, "{}", c.escape_default()),
            _ => write!(f, "\\x{{{symbol:X}}}"),
        }
    }
}

impl From<char> for Class {
    fn from(symbol: char) -> Self {
        Self::chars([symbol..=symbol])
    }
}

/// A short label for people: a class of many ranges ends in `…`.
impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 8;
        let top = if self.raw_bytes { 0xFF } else { u32::from(char::MAX) };
        let mut ranges = self.ranges.to_vec();
        let negated = ranges.len() > 1 && ranges[0].0 == 0 && ranges[ranges.len() - 1].1 == top;
        match ranges[..] {
            [(low, high)] if low == high => return self.write_symbol(f, low),
            [(0, high)] if high == top => return f.write_str("(?s:.)"),
            _ if negated => ranges = ranges.windows(2).map(|w| (w[0].1 + 1, w[1].0 - 1)).collect(),
            _ => {}
        }
        f.write_str(if negated { "[^" } else { "[" })?;
        for &(low, high) in ranges.iter().take(SHOWN) {
            self.write_symbol(f, low)?;
            if high > low {
                f.write_str(if high > low + 1 { "-" } else { "" })?;
                self.write_symbol(f, high)?;
            }
        }
        f.write_str(if ranges.len() > SHOWN { "…]" } else { "]" })
    }
}

impl fmt::Debug for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_are_sorted_and_joined() {
        let class = Class::chars(['x'..='z', 'a'..='c', 'b'..='d', 'e'..='e']);
        assert_eq!(class.ranges().collect::<Vec<_>>(), [97..=101, 120..=122]);
        assert!(class.contains('e') && !class.contains('f'));
    }

    #[test]
    fn only_ascii_classes_are_the_same_in_both_modes() {
        assert_eq!(Class::from('a'), Class::bytes([b'a'..=b'a']));
        assert_ne!(Class::from('é'), Class::bytes([0xE9..=0xE9]));
    }

    #[test]
    fn labels() {
        assert_eq!(Class::chars(['\0'..='\t', '\x0B'..=char::MAX]).to_string(), r"[^\n]");
        assert_eq!(Class::bytes([0xFE..=0xFF]).to_string(), r"[\xFE\xFF]");
    }
}
