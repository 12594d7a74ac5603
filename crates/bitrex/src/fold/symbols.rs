//! What each symbol folds to. The facts come from Unicode's decompositions and combining classes:
//! `ǆ` decomposes to `d`, `z` and a caron, and the caron is a diacritic, so `ǆ` folds to `dz`.

use crate::options::{Fold, Options};
use automaton_core::Simd;
use automaton_core::kernel::vector::{self, ByteMap, Level};
use std::sync::OnceLock;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::canonical_combining_class;

/// Letters with a stroke, or without their dot, have no decomposition. Each stands above its plain
/// letter.
const STROKED: &str = "ȺⱥɃƀȻȼĐđɆɇǤǥĦħƗɨıɈɉȷŁłØøɌɍŦŧɎɏƵƶ";
const UNSTROKED: &str = "AaBbCcDdEeGgHhIiiJjjLlOoRrTtYyZz";
/// The soft hyphen, and the three spaces of no width.
const INVISIBLE: [char; 4] = ['\u{AD}', '\u{200B}', '\u{2060}', '\u{FEFF}'];

/// The table is filled a block of code points at a time, as texts need them. No code point past the
/// last block folds.
const BLOCK: usize = 128;
const BLOCKS: usize = 0x3_0000 / BLOCK;
/// The first bytes of most letters in Greek, Cyrillic, Hebrew and Arabic. Few of those letters
/// fold, so the scan for symbols that may fold looks at their second bytes too.
const COMMON_FIRST_BYTES: [u8; 7] = [0xCE, 0xCF, 0xD0, 0xD1, 0xD7, 0xD8, 0xD9];

/// What becomes of a symbol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Image {
    Same,
    /// Another symbol, in UTF-8 and padded with zeros, and its length.
    Symbol([u8; 4], u8),
    Several(Box<str>),
    /// A space, unless one comes just before.
    Space,
    /// Nothing, and the symbol belongs to the letter before it.
    Mark,
    /// Nothing, and the symbol belongs to neither neighbour.
    Invisible,
}

/// One choice of what is folded, with its tables.
pub(crate) struct Folder {
    pub(super) letters: bool,
    pub(super) space: bool,
    pub(super) punctuation: bool,
    /// Whether diacritics that stand as marks of their own go. That is part of `letters`.
    marks: bool,
    /// In a search by lines, a newline is no white space.
    pub(super) keeps_newlines: bool,
    blocks: Box<[OnceLock<Box<[Image; BLOCK]>>]>,
    /// For a symbol's first byte and its second. If the two entries share no bit, the symbol
    /// doesn't fold.
    pub(super) filters: [ByteMap; 2],
    /// No symbol beyond ASCII that folds has a lower first byte.
    pub(super) least_first_byte: u8,
    pub(super) level: Level,
}

impl Folder {
    /// The folder that some options ask for, if any.
    pub fn of(options: &Options) -> Option<&'static Self> {
        static ALL: [OnceLock<Folder>; 32] = [const { OnceLock::new() }; _];
        let [letters, space, punctuation] =
            [Fold::Letters, Fold::Space, Fold::Punctuation].map(|kind| options.folds(kind));
        let marks = letters || options.skips_marks();
        let choices = [letters, space, punctuation, marks, space && options.shared.lines];
        let index = choices.iter().fold(0, |bits, &choice| 2 * bits + usize::from(choice));
        (index > 0).then(|| ALL[index].get_or_init(|| Self::new(choices, Simd::Auto)))
    }

    pub(super) fn new(choices: [bool; 5], simd: Simd) -> Self {
        let [letters, space, punctuation, marks, keeps_newlines] = choices;
        let (blocks, level) = ((0..BLOCKS).map(|_| OnceLock::new()).collect(), vector::level(simd));
        let filters = [(); 2].map(|()| ByteMap::new(|_| 0));
        let this = Self {
            letters,
            space,
            punctuation,
            marks,
            keeps_newlines,
            blocks,
            filters,
            least_first_byte: 0,
            level,
        };
        let folds = |first: u8, second: u8| {
            *this.image(u32::from(first & 0x1F) << 6 | u32::from(second & 0x3F)) != Image::Same
        };
        // Each common first byte has a bit, and the others share the highest.
        let of_first = |first| match COMMON_FIRST_BYTES.iter().position(|&common| common == first) {
            Some(index) => 1 << index,
            None => match first {
                0xC2..=0xDF => u8::from((0x80..0xC0).any(|second| folds(first, second))) << 7,
                // The bytes between these start only ideographs and Hangul syllables.
                0xE0..=0xE3 | 0xEA | 0xEF | 0xF0 => 1 << 7,
                _ => 0,
            },
        };
        let of_second = |second| match second {
            0x80..0xC0 => COMMON_FIRST_BYTES
                .iter()
                .rfold(1, |bits, &first| bits << 1 | u8::from(folds(first, second))),
            _ => 0,
        };
        let least_first_byte = (0xC2..0xE0).find(|&first| of_first(first) != 0).unwrap_or(0xE0);
        Self {
            filters: [ByteMap::new(of_first), ByteMap::new(of_second)],
            least_first_byte,
            ..this
        }
    }

    /// What becomes of a code point. Any other number stays the same.
    #[inline]
    pub(super) fn image(&self, symbol: u32) -> &Image {
        let (block, place) = (symbol as usize / BLOCK, symbol as usize % BLOCK);
        let fill = || {
            let image =
                |place| char::from_u32((block * BLOCK + place) as u32).map(|c| self.work_out(c));
            Box::new(std::array::from_fn(|place| image(place).unwrap_or(Image::Same)))
        };
        self.blocks.get(block).map_or(&Image::Same, |images| &images.get_or_init(fill)[place])
    }

    /// Whether a symbol leaves something in the folded text, whatever comes before it.
    pub(super) fn stands_alone(&self, symbol: u32) -> bool {
        !matches!(self.image(symbol), Image::Space | Image::Mark | Image::Invisible)
    }

    fn work_out(&self, symbol: char) -> Image {
        if self.space && symbol.is_whitespace() && !(self.keeps_newlines && symbol == '\n') {
            return Image::Space;
        } else if self.space && INVISIBLE.contains(&symbol) {
            return Image::Invisible;
        } else if self.marks && is_diacritic(symbol) {
            return Image::Mark;
        }
        let plain = |own| if self.punctuation { plain_punctuation(own) } else { own };
        match self.letters.then(|| plain_letters(symbol)).flatten() {
            Some(letters) if letters.is_empty() => Image::Mark,
            Some(letters) => Image::of(letters.chars().map(plain).collect()),
            None if plain(symbol) == symbol => Image::Same,
            None => Image::of(plain(symbol).into()),
        }
    }
}

impl Image {
    fn of(text: String) -> Self {
        let Ok(only) = text.parse::<char>() else { return Self::Several(text.into()) };
        let mut bytes = [0; 4];
        let len = only.encode_utf8(&mut bytes).len();
        Self::Symbol(bytes, len as u8)
    }

    /// What stands for the symbol in a folded text, unless that is the symbol itself.
    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Same => None,
            Self::Symbol(bytes, len) => str::from_utf8(&bytes[..usize::from(*len)]).ok(),
            Self::Several(text) => Some(text),
            Self::Space => Some(" "),
            Self::Mark | Self::Invisible => Some(""),
        }
    }
}

/// Accents, tone and stress marks, and the points of Hebrew and Arabic. The vowel signs and viramas
/// of India and South-East Asia are marks too, but without them a word is another word. So is `=`
/// without the stroke that makes it `≠`.
fn is_diacritic(symbol: char) -> bool {
    const VOWELS_AND_VIRAMAS: [u8; 8] = [9, 84, 91, 103, 118, 129, 130, 132];
    let class = canonical_combining_class(symbol);
    class > 0 && !VOWELS_AND_VIRAMAS.contains(&class) && symbol != '\u{338}'
}

/// What [`Fold::Letters`] makes of a symbol, unless it leaves the symbol alone.
fn plain_letters(symbol: char) -> Option<String> {
    let mut plain = String::new();
    for part in symbol.nfkd().filter(|&part| !is_diacritic(part)) {
        let unstroked = STROKED.chars().zip(UNSTROKED.chars()).find(|pair| pair.0 == part);
        match part {
            'ß' => plain += "ss",
            'ẞ' => plain += "SS",
            _ => plain.push(unstroked.map_or(part, |pair| pair.1)),
        }
    }
    // An accent that stands by itself, such as `´`, decomposes to a space and a mark.
    let is_lone_accent = plain.starts_with(' ') && !symbol.is_whitespace();
    let plain = String::from_iter(plain.nfc());
    (!is_lone_accent && !plain.chars().eq([symbol])).then_some(plain)
}

fn plain_punctuation(symbol: char) -> char {
    match symbol {
        '‘'..='‛' => '\'',
        '“'..='‟' => '"',
        '‐'..='―' | '−' | '⸺' | '⸻' | '﹘' | '﹣' | '－' => '-',
        _ => symbol,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_folded_once_stays_so_and_passes_the_filter() {
        let folder = Folder::new([true, true, true, true, false], Simd::Auto);
        for symbol in '\u{80}'..=char::MAX {
            let (image, bytes) = (folder.work_out(symbol), symbol.to_string().into_bytes());
            let Some(text) = image.text() else { continue };
            assert_eq!(folder.image(symbol.into()), &image, "{symbol:?}");
            assert_ne!(
                folder.filters[0].get(bytes[0]) & folder.filters[1].get(bytes[1]),
                0,
                "{symbol:?}"
            );
            assert!(text.len() < 64 && (text == " " || text.trim() == text), "{symbol:?}");
            let stays = |part: char| part == ' ' || *folder.image(part.into()) == Image::Same;
            assert!(text.chars().all(stays), "{symbol:?}");
        }
    }
}
