//! Folding a text. Vectors find the few symbols that may change, and all that lies between those
//! symbols is copied.
//!
//! In `de  l’été`, they find the second space and the three symbols beyond ASCII. They don't find a
//! lone tab or newline: that keeps its length, so one pass over the copy makes it a space.

use super::offsets::{Cause, Offsets, Shift};
use super::symbols::{Folder, Image};
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{Isa, dispatch};
use automaton_core::kernel::{Encoding, checkpoint};
use std::ops::RangeInclusive;

/// A word has a bit for each byte of a block.
const BLOCK: usize = 64;
/// The candidates in so many bytes are listed before any is folded, which keeps the two loops'
/// branches apart.
const BATCH: usize = 64 * BLOCK;

/// The first bytes of the scripts from Greek to Arabic, in which the folder's filters are worth
/// their time; and those of the ideographs, none of which folds.
const COMMON_SCRIPTS: RangeInclusive<u8> = 0xCE..=0xD9;
const IDEOGRAPHS: RangeInclusive<u8> = 0xE4..=0xE9;

/// For each kind of byte, a bit for each byte of a block that is of that kind.
struct Masks {
    /// The first byte of a symbol beyond ASCII that may fold.
    wide: u64,
    /// White space of ASCII, and the space itself.
    white: u64,
    spaces: u64,
}

impl Folder {
    #[inline(always)]
    fn is_white(&self, byte: u8) -> bool {
        let is_kept = self.keeps_newlines & (byte == b'\n');
        (byte == b' ') | (byte.wrapping_sub(b'\t') < 5) & !is_kept
    }

    /// The masks of the block at an offset. The text may end within the block.
    #[inline(always)]
    fn masks<S: Isa>(&self, isa: S, text: &[u8], at: usize) -> Masks {
        let mut padded;
        let block: &[u8; BLOCK + 1] = match text[at..].first_chunk() {
            Some(block) => block,
            None => {
                padded = [0; _];
                padded[..text.len() - at].copy_from_slice(&text[at..]);
                &padded
            }
        };
        let (width, mut masks) = (S::u8s::LEN, Masks { wide: 0, white: 0, spaces: 0 });
        let (mut highest, mut common) = (S::u8s::splat(isa, 0), S::u8s::splat(isa, u8::MAX));
        for start in (0..BLOCK).step_by(width) {
            let bytes = S::u8s::from_slice(isa, &block[start..][..width]);
            (highest, common) = (highest.max(bytes), common.min(bytes - *COMMON_SCRIPTS.start()));
            if self.space {
                let spaces = bytes.simd_eq(b' ');
                let kept = bytes.simd_eq(if self.keeps_newlines { b'\n' } else { 0 });
                masks.spaces |= spaces.to_bitmask() << start;
                masks.white |= (spaces | (bytes - b'\t').simd_lt(5) & !kept).to_bitmask() << start;
            }
        }
        if !highest.simd_ge(self.least_first_byte).any_true() {
            return masks;
        }
        let has_common = common.simd_le(COMMON_SCRIPTS.end() - COMMON_SCRIPTS.start()).any_true();
        for start in (0..BLOCK).step_by(width) {
            let first = S::u8s::from_slice(isa, &block[start..][..width]);
            let may_fold = if has_common {
                let second = S::u8s::from_slice(isa, &block[start + 1..][..width]);
                let [first] = self.filters[0].look_up(isa, [first], false);
                (first & self.filters[1].look_up(isa, [second], false)[0]).simd_ne(0)
            } else {
                let is_ideograph =
                    (first - *IDEOGRAPHS.start()).simd_le(IDEOGRAPHS.end() - IDEOGRAPHS.start());
                first.simd_ge(self.least_first_byte) & !is_ideograph
            };
            masks.wide |= may_fold.to_bitmask() << start;
        }
        masks
    }

    /// Whether folding would change a text.
    #[inline]
    pub fn changes(&self, text: &[u8]) -> bool {
        (self.space || !text.is_ascii()) && self.scan_for_change(text)
    }

    #[inline(never)]
    fn scan_for_change(&self, text: &[u8]) -> bool {
        dispatch!(self.level, isa => self.finds_change(isa, text))
    }

    #[inline(always)]
    fn finds_change<S: Isa>(&self, isa: S, text: &[u8]) -> bool {
        let mut carry = 0;
        for at in (0..text.len()).step_by(BLOCK) {
            let Masks { mut wide, white, spaces } = self.masks(isa, text, at);
            if white & (!spaces | white << 1 | carry) != 0 {
                return true;
            }
            carry = white >> 63;
            while wide != 0 {
                let symbol = Encoding::Utf8.first(&text[at + wide.trailing_zeros() as usize..]);
                if symbol.is_some_and(|(symbol, _)| *self.image(symbol.0) != Image::Same) {
                    return true;
                }
                wide &= wide - 1;
            }
        }
        false
    }

    /// Appends a text to `out`, folded. It goes on from where `offsets` has come to, and must not
    /// end within a symbol unless the whole text does.
    #[inline(never)]
    pub fn append(&self, text: &[u8], out: &mut Vec<u8>, offsets: &mut Offsets) {
        dispatch!(self.level, isa => self.append_with(isa, text, out, offsets))
    }

    #[inline(always)]
    fn append_with<S: Isa>(&self, isa: S, text: &[u8], out: &mut Vec<u8>, offsets: &mut Offsets) {
        out.reserve(text.len());
        // The writer owns all that it changes, which lets the compiler keep that in registers.
        let mut writer = Writer {
            folder: self,
            text,
            copied: 0,
            batch: &mut [0; BATCH + 2 * BLOCK],
            written: 0,
            flushed: offsets.folded_len,
            start: offsets.original_len,
            shifts: std::mem::take(&mut offsets.shifts),
            follows_space: offsets.ends_with_space,
        };
        writer.join_white_space(isa);
        let (mut candidates, mut carries) = ([0u16; BATCH + 8], [0; 2]);
        for batch in (0..text.len()).step_by(BATCH) {
            checkpoint();
            let (end, mut count) = (text.len().min(batch + BATCH), 0);
            for at in (batch..end).step_by(BLOCK) {
                let Masks { wide, white, .. } = self.masks(isa, text, at);
                // Of a run of white space, only the second byte is a candidate.
                let repeated = white & (white << 1 | carries[0]);
                let mut found = wide | repeated & !(repeated << 1 | carries[1]);
                carries = [white >> 63, repeated >> 63];
                // Writing four at a time, wanted or not, saves a branch that can't be foreseen.
                let total = count + found.count_ones() as usize;
                loop {
                    for slot in &mut candidates[count..count + 4] {
                        *slot = (at - batch) as u16 + found.trailing_zeros() as u16;
                        found &= found.wrapping_sub(1);
                    }
                    count += 4;
                    if count >= total {
                        break;
                    }
                }
                count = total;
            }
            for &candidate in &candidates[..count] {
                writer.fold_at(isa, batch + usize::from(candidate), out);
            }
            writer.copy_until(Encoding::Utf8.ceil(text, end).max(writer.copied));
            writer.flush(out);
        }
        (offsets.folded_len, offsets.original_len) = (writer.flushed, writer.start + text.len());
        (offsets.shifts, offsets.ends_with_space) = (writer.shifts, writer.follows_space);
    }
}

/// The folding of one text, which is done as far as `copied`.
struct Writer<'a> {
    folder: &'a Folder,
    text: &'a [u8],
    copied: usize,
    /// The folded bytes that have not been flushed, of which there are `written`. They never
    /// outnumber the original bytes, since a symbol that may grow is flushed at once.
    batch: &'a mut [u8; BATCH + 2 * BLOCK],
    written: usize,
    /// The length of the folded text before `batch`, and that of the original before `text`.
    flushed: usize,
    start: usize,
    shifts: Vec<Shift>,
    /// Whether the folded text before `batch` ends with a space.
    follows_space: bool,
}

impl Writer<'_> {
    #[inline(always)]
    fn copy_until(&mut self, end: usize) {
        let (rest, len) = (&self.text[self.copied..], end - self.copied);
        // A copy of a fixed length needs no call and no branch.
        match rest.first_chunk::<BLOCK>().filter(|_| len <= BLOCK) {
            Some(block) => self.write(block, len),
            None => self.write(&rest[..len], len),
        }
        self.copied = end;
    }

    /// Appends the first `len` of some bytes.
    #[inline(always)]
    fn write(&mut self, bytes: &[u8], len: usize) {
        self.batch[self.written..][..bytes.len()].copy_from_slice(bytes);
        self.written += len;
    }

    #[inline(always)]
    fn flush(&mut self, out: &mut Vec<u8>) {
        let (folder, batch) = (self.folder, &self.batch[..self.written]);
        match folder.space {
            true => out
                .extend(batch.iter().map(|&byte| if folder.is_white(byte) { b' ' } else { byte })),
            false => out.extend_from_slice(batch),
        }
        self.follows_space = self.ends_with_space();
        self.flushed += std::mem::take(&mut self.written);
    }

    #[inline(always)]
    fn note(&mut self, cause: Cause) {
        let (folded, original) = (self.flushed + self.written, self.start + self.copied);
        self.shifts.push(Shift { folded, original, cause });
    }

    #[inline(always)]
    fn ends_with_space(&self) -> bool {
        let is_space = |&last: &u8| self.folder.space && self.folder.is_white(last);
        self.batch[..self.written].last().map_or(self.follows_space, is_space)
    }

    /// Passes over the white space of ASCII that comes next, if a space has just been written.
    #[inline(always)]
    fn join_white_space<S: Isa>(&mut self, isa: S) {
        let is_next = self.text.get(self.copied).is_some_and(|&next| self.folder.is_white(next));
        if is_next && self.ends_with_space() {
            self.skip_white_space(isa);
        }
    }

    #[inline(always)]
    fn skip_white_space<S: Isa>(&mut self, isa: S) {
        // Most runs are a newline and an indent, which one vector of spaces covers.
        self.copied += 1;
        if let Some(next) = self.text.get(self.copied..self.copied + S::u8s::LEN) {
            self.copied +=
                S::u8s::from_slice(isa, next).simd_eq(b' ').to_bitmask().trailing_ones() as usize;
        }
        while self.text.get(self.copied).is_some_and(|&next| self.folder.is_white(next)) {
            self.copied += 1;
        }
        self.note(Cause::Joined);
    }

    #[inline(always)]
    fn fold_at<S: Isa>(&mut self, isa: S, at: usize, out: &mut Vec<u8>) {
        if at < self.copied {
            return;
        } else if self.text[at].is_ascii() {
            self.copy_until(at);
            return self.skip_white_space(isa);
        }
        let Some((symbol, len)) = Encoding::Utf8.first(&self.text[at..]) else { return };
        let image = self.folder.image(symbol.0);
        if matches!(image, Image::Same) {
            return;
        }
        self.copy_until(at);
        self.copied += len;
        let cause = match image {
            &Image::Symbol(ref bytes, own) if usize::from(own) <= len => {
                self.write(bytes, own.into());
                if usize::from(own) < len {
                    self.note(Cause::Replaced);
                }
                return;
            }
            Image::Symbol(..) | Image::Several(_) => {
                let symbols = image.text().unwrap_or_default().as_bytes();
                self.write(symbols, symbols.len());
                self.flush(out);
                Cause::Expanded(symbols.len() as u8)
            }
            Image::Space if !self.ends_with_space() => {
                self.write(b" ", 1);
                Cause::Replaced
            }
            Image::Space | Image::Mark => Cause::Joined,
            Image::Invisible | Image::Same => Cause::Dropped,
        };
        self.note(cause);
        self.join_white_space(isa);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use automaton_core::Simd;

    /// The folded text, and for each symbol of the original that leaves something, its offset in
    /// both.
    fn one_symbol_at_a_time(folder: &Folder, text: &[u8]) -> (Vec<u8>, Vec<[usize; 2]>) {
        let (mut out, mut starts, mut at) = (Vec::new(), Vec::new(), 0);
        while let Some((symbol, len)) = Encoding::Utf8.first(&text[at..]) {
            let own = match folder.image(symbol.0) {
                Image::Space if out.last() == Some(&b' ') => &[],
                image => image.text().map_or(&text[at..at + len], str::as_bytes),
            };
            starts.extend((!own.is_empty()).then_some([at, out.len()]));
            out.extend_from_slice(own);
            at += len;
        }
        (out, starts)
    }

    #[test]
    fn vectors_fold_a_text_as_one_symbol_at_a_time_does() {
        let pieces = Vec::from_iter(
            "a|word| |  |\n|\t|é|ж|й|’|ß|ﬁ|½|\u{301}|\u{AD}|\u{A0}|漢|𝐤|א\u{5B8}".split('|'),
        );
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..48 {
            let choices = [rng.bool(), rng.bool(), rng.bool(), true, rng.bool()];
            let folder = Folder::new(choices, [Simd::Avx512, Simd::Avx2, Simd::None][round % 3]);
            for _ in 0..40 {
                let (kinds, mut text) = (rng.usize(1..=pieces.len()), Vec::new());
                for _ in 0..rng.choice([0, 1, 3, 40, 3000]).unwrap() {
                    text.extend(
                        pieces[rng.usize(..kinds)].bytes().chain((rng.u8(..) == 0).then_some(0xC3)),
                    );
                }
                let (expected, starts) = one_symbol_at_a_time(&folder, &text);
                let (mut out, mut offsets) = (Vec::new(), Offsets::new(0));
                let (first, rest) =
                    text.split_at(Encoding::Utf8.floor(&text, rng.usize(..=text.len())));
                [first, rest].iter().for_each(|part| folder.append(part, &mut out, &mut offsets));
                assert_eq!(
                    (&out, folder.changes(&text)),
                    (&expected, expected != text),
                    "{choices:?}"
                );
                for [original, folded] in starts {
                    assert_eq!(
                        (offsets.start(folded), offsets.folded(original)),
                        ((original, 0), folded)
                    );
                }
            }
        }
    }
}
