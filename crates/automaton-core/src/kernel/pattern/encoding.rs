//! How bytes divide into symbols.
//!
//! In UTF-8, a symbol is a character or else one invalid byte. The bytes `61 C3 A9 FF` are three
//! symbols: `a`, `é` and an invalid one. In byte mode they are four.

/// A code point, a byte in byte mode, or [`Symbol::INVALID`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub u32);

impl Symbol {
    /// A byte that is no part of a valid UTF-8 sequence.
    pub const INVALID: Symbol = Symbol(0x11_0000);
}

/// How bytes divide into symbols.
///
/// A lead byte always starts a symbol, so the division can be found from any offset by looking
/// three bytes back, and a slice cut between symbols divides as it did in the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// A valid sequence is a symbol, and so is each other byte.
    Utf8,
    /// Each byte is a symbol.
    Bytes,
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

impl Encoding {
    /// The most bytes in a symbol.
    pub fn widest(self) -> usize {
        if self == Self::Utf8 { 4 } else { 1 }
    }

    /// The first symbol and its length.
    #[inline]
    pub fn first(self, bytes: &[u8]) -> Option<(Symbol, usize)> {
        let lead = *bytes.first()?;
        if lead < 0x80 || self == Self::Bytes {
            return Some((Symbol(lead.into()), 1));
        }
        let tail = |at: usize| {
            bytes.get(at).filter(|&&byte| is_continuation(byte)).map(|&byte| u32::from(byte & 0x3F))
        };
        let high = u32::from(lead);
        let decode = || match lead {
            0xC2..=0xDF => Some(((high & 0x1F) << 6 | tail(1)?, 2)),
            0xE0..=0xEF => Some(((high & 0xF) << 12 | tail(1)? << 6 | tail(2)?, 3))
                .filter(|(code, _)| matches!(code, 0x800..0xD800 | 0xE000..)),
            0xF0..=0xF4 => Some(((high & 7) << 18 | tail(1)? << 12 | tail(2)? << 6 | tail(3)?, 4))
                .filter(|(code, _)| matches!(code, 0x1_0000..0x11_0000)),
            _ => None,
        };
        Some(decode().map_or((Symbol::INVALID, 1), |(code, len)| (Symbol(code), len)))
    }

    /// The last symbol and its length.
    #[inline]
    pub fn last(self, bytes: &[u8]) -> Option<(Symbol, usize)> {
        self.first(&bytes[self.floor(bytes, bytes.len().checked_sub(1)?)..])
    }

    /// The greatest offset between symbols that is at most `at`.
    #[inline]
    pub fn floor(self, bytes: &[u8], at: usize) -> usize {
        if self == Self::Bytes || !bytes.get(at).is_some_and(|&byte| is_continuation(byte)) {
            return at.min(bytes.len());
        }
        let lead = (at.saturating_sub(3)..at).rfind(|&lead| !is_continuation(bytes[lead]));
        let covers = |&lead: &usize| self.first(&bytes[lead..]).is_some_and(|s| lead + s.1 > at);
        lead.filter(covers).unwrap_or(at)
    }

    /// The least offset between symbols that is at least `at`, or else the end.
    #[inline]
    pub fn ceil(self, bytes: &[u8], at: usize) -> usize {
        let start = self.floor(bytes, at);
        if start == at { at } else { start + self.first(&bytes[start..]).map_or(0, |s| s.1) }
    }

    /// The symbols in some bytes.
    #[inline]
    pub fn count(self, bytes: &[u8]) -> usize {
        if self == Self::Bytes || bytes.is_ascii() {
            return bytes.len();
        }
        bytes.utf8_chunks().map(|chunk| chunk.valid().chars().count() + chunk.invalid().len()).sum()
    }

    /// How many leading bytes divide the same way whatever follows them.
    pub(crate) fn settled(self, bytes: &[u8]) -> usize {
        let unfinished = |&start: &usize| {
            str::from_utf8(&bytes[start..])
                .is_err_and(|error| error.valid_up_to() == 0 && error.error_len().is_none())
        };
        let tail = if self == Self::Utf8 { 3 } else { 0 };
        (bytes.len().saturating_sub(tail)..bytes.len()).find(unfinished).unwrap_or(bytes.len())
    }

    /// Appends the bytes of a symbol that a class holds.
    #[inline]
    pub fn push(self, symbol: Symbol, out: &mut Vec<u8>) {
        match (self, char::from_u32(symbol.0)) {
            (Self::Utf8, Some(c @ '\u{80}'..)) => {
                out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes())
            }
            _ => out.push(symbol.0 as u8),
        }
    }

    /// The number of bytes in a symbol that a class holds.
    pub fn len_of(self, symbol: Symbol) -> usize {
        match (self, symbol.0) {
            (Self::Bytes, _) | (_, ..0x80) => 1,
            (_, ..0x800) => 2,
            (_, ..0x1_0000) => 3,
            _ => 4,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every string of four bytes drawn from the edges of UTF-8's ranges.
    #[test]
    fn agrees_with_the_standard_library() {
        let edges = [
            0x41, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC1, 0xC2, 0xDF, 0xE0, 0xE1, 0xED, 0xF0,
            0xF4, 0xF5,
        ];
        for pick in 0..1usize << 16 {
            let bytes: [u8; 4] = std::array::from_fn(|i| edges[pick >> (4 * i) & 15]);
            let symbols = bytes.utf8_chunks().flat_map(|chunk| {
                let valid = chunk.valid().chars().map(|c| (Symbol(c.into()), c.len_utf8()));
                valid.chain(chunk.invalid().iter().map(|_| (Symbol::INVALID, 1)))
            });
            let mut at = 0;
            for (symbol, len) in symbols {
                assert_eq!(Encoding::Utf8.first(&bytes[at..]), Some((symbol, len)));
                assert_eq!(Encoding::Utf8.last(&bytes[..at + len]), Some((symbol, len)));
                for inside in at..at + len {
                    assert_eq!(Encoding::Utf8.floor(&bytes, inside), at);
                    assert_eq!(Encoding::Utf8.ceil(&bytes, inside + 1), at + len);
                }
                at += len;
            }
        }
    }
}
