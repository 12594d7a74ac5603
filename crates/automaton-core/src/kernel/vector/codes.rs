//! One byte, a *code*, for each symbol.
//!
//! Vector kernels need symbols of one width, and UTF-8 has four. But a pattern tells few characters
//! beyond ASCII apart, so each symbol class gets one byte. For `[а-я]+`, all of `а` to `я` share
//! one code, all other characters beyond ASCII share another, and ASCII stays as it is.

use super::ByteMap;
use crate::kernel::pattern::{Alphabet, ClassId, Encoding, Pattern, Symbol};
use std::sync::{Arc, OnceLock};

/// A set of codes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct CodeSet([u64; 4]);

impl CodeSet {
    /// No code.
    pub const EMPTY: CodeSet = CodeSet([0; 4]);
    /// Every code.
    pub const FULL: CodeSet = CodeSet([u64::MAX; 4]);

    /// Whether every code of this set is in `other`.
    pub fn is_subset(&self, other: &CodeSet) -> bool {
        self.0.iter().zip(other.0).all(|(word, other)| word & !other == 0)
    }

    /// Whether it holds `code`.
    pub fn contains(&self, code: u8) -> bool {
        self.0[usize::from(code / 64)] >> (code % 64) & 1 == 1
    }
}

/// The code of a byte that is not valid UTF-8.
pub(super) const INVALID: u8 = 0x80;
/// In the maps of lead and second bytes: a later byte decides.
pub(super) const UNDECIDED: u8 = 0;

/// The byte that stands for each symbol in a vector kernel. ASCII characters, and bytes in byte
/// mode, stand for themselves, so most text needs no decoding. Each alphabet class beyond ASCII
/// has a code from 0x80 up.
#[derive(Debug)]
pub struct Codes {
    pub(super) pattern: Arc<Pattern>,
    class_of: [ClassId; 256],
    /// By class, its code beyond ASCII. Empty if every byte can be taken as its own code.
    pub(super) of_class: Vec<u8>,
    /// The maps for decoding. They take longer to make than a page of text takes to search, so they
    /// are only made for a text that needs them.
    wide: OnceLock<Box<WideCodes>>,
}

/// The maps from the first bytes of a character beyond ASCII to its code.
#[derive(Debug)]
pub(super) struct WideCodes {
    /// The code by the first byte of a symbol, or [`UNDECIDED`].
    pub of_lead: ByteMap,
    /// By the low six bits of the second byte, for each lead from 0xC0 that leaves it undecided.
    pub of_second: [Option<Box<ByteMap>>; 64],
    /// By the low bits of both bytes of a two-byte character.
    pub of_pair: Box<[[u8; 64]; 32]>,
}

impl WideCodes {
    #[cold]
    fn new(alphabet: &Alphabet, of_class: &[u8]) -> Box<Self> {
        // The code shared by all the characters whose encoding starts with `prefix`.
        let decide = |prefix: &[u8]| {
            let completed = |filler: u8| {
                let mut bytes = [filler; 4];
                bytes[..prefix.len()].copy_from_slice(prefix);
                Encoding::Utf8.first(&bytes).map_or(Symbol::INVALID, |(symbol, _)| symbol)
            };
            match (completed(0x80), completed(0xBF)) {
                (Symbol::INVALID, Symbol::INVALID) => INVALID,
                (Symbol::INVALID, _) | (_, Symbol::INVALID) => UNDECIDED,
                (low, high) => {
                    let mut classes = alphabet.classes_in(low.0, high.0);
                    let first = classes.next().filter(|&first| classes.all(|class| class == first));
                    first.map_or(UNDECIDED, |class| of_class[class.index()])
                }
            }
        };
        let of_lead = ByteMap::new(|lead| if lead < 0xC0 { INVALID } else { decide(&[lead]) });
        let of_second = std::array::from_fn(|lead| {
            let lead = 0xC0 | lead as u8;
            let code = |second: u8| if second < 0x40 { decide(&[lead, 0x80 | second]) } else { 0 };
            (of_lead.get(lead) == UNDECIDED).then(|| Box::new(ByteMap::new(code)))
        });
        let of_pair = Box::new(std::array::from_fn(|lead| match &of_second[lead] {
            Some(map) => std::array::from_fn(|second| map.get(second as u8)),
            None => [of_lead.get(0xC0 | lead as u8); 64],
        }));
        Box::new(Self { of_lead, of_second, of_pair })
    }
}

impl Codes {
    /// `None` if the alphabet has more classes beyond ASCII than there are codes.
    pub fn new(pattern: &Arc<Pattern>) -> Option<Self> {
        let mut codes = Self::bytewise(pattern);
        let alphabet = pattern.alphabet();
        if alphabet.encoding() == Encoding::Bytes {
            return Some(codes);
        }
        let mut of_class = vec![INVALID; alphabet.count()];
        let mut unused = INVALID + 1..=u8::MAX;
        for class in alphabet.classes_in(0x80, char::MAX.into()) {
            if of_class[class.index()] == INVALID {
                let code = unused.next()?;
                of_class[class.index()] = code;
                codes.class_of[usize::from(code)] = class;
            }
        }
        Some(Self { of_class, ..codes })
    }

    /// The maps for decoding, or `None` if no text [needs decoding](Self::needs_decoding).
    #[inline(always)]
    pub(super) fn wide(&self) -> Option<&WideCodes> {
        let make = || WideCodes::new(self.pattern.alphabet(), &self.of_class);
        self.needs_decoding().then(|| &**self.wide.get_or_init(make))
    }

    /// Codes that take each byte beyond ASCII as an invalid symbol of its own, in Unicode mode.
    /// That is right for a search that can neither match nor count such symbols.
    pub fn bytewise(pattern: &Arc<Pattern>) -> Self {
        let (alphabet, mut class_of) = (pattern.alphabet(), [ClassId::INVALID; 256]);
        let symbols = if alphabet.encoding() == Encoding::Bytes { 256 } else { 128 };
        class_of[..symbols]
            .iter_mut()
            .zip(0..=u8::MAX)
            .for_each(|(class, byte)| *class = alphabet.of_byte(byte));
        Self { pattern: pattern.clone(), class_of, of_class: Vec::new(), wide: OnceLock::new() }
    }

    /// The pattern.
    pub fn pattern(&self) -> &Pattern {
        &self.pattern
    }

    /// Whether bytes beyond ASCII have to be decoded.
    pub fn needs_decoding(&self) -> bool {
        !self.of_class.is_empty()
    }

    /// The class that a code stands for.
    #[inline]
    pub fn class_of(&self, code: u8) -> ClassId {
        self.class_of[usize::from(code)]
    }

    /// The codes of the classes that pass `test`.
    pub fn set(&self, test: impl Fn(ClassId) -> bool) -> CodeSet {
        let word =
            |classes: &[ClassId]| classes.iter().rfold(0, |w, &c| w << 1 | u64::from(test(c)));
        CodeSet(std::array::from_fn(|index| word(&self.class_of[64 * index..][..64])))
    }
}
