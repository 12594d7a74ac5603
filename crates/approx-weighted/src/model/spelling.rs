//! A stretch of text in the codes of some [`Words`], which is what a dictionary compares its words
//! with.
//!
//! If the words are `cat` and `act`, the text `a cat` becomes the codes of `a`, of no word's
//! symbol, and of `c`, `a` and `t`.

use super::words::{AT_ONCE, Code, Edge, LINE_BREAK, NO_CODE, Words};
use automaton_core::kernel::{Encoding, Side, Window, tally};
use std::ops::Range;

/// Skipping the rest of a line pays if lines are so many times as long as a match.
const SKIPPED: usize = if cfg!(test) { 1 } else { 4 };

/// A *place* is a number of symbols from the start of the stretch.
#[derive(Debug, Default)]
pub(crate) struct Spelling {
    /// The code of each symbol, and [`AT_ONCE`] codes of padding.
    pub padded: Vec<Code>,
    /// The number of symbols.
    pub len: usize,
    /// Matches start at the places below this number.
    pub starts: usize,
    /// Matches end at the places below this number.
    pub ends: usize,
    /// If the words have assertions: the side of the symbol before each place, and of the symbol
    /// after the last place.
    sides: Vec<Side>,
    /// `first` is the offset of the first place in the window. `offsets` has that of each place,
    /// and is empty if every symbol is one byte.
    first: usize,
    offsets: Vec<usize>,
}

impl Spelling {
    /// Reads the text for the matches that start at the offsets `starts` of a window, and have at
    /// most `longest` symbols. The first offset is between symbols, and the last may be the
    /// window's end.
    pub fn read(
        &mut self,
        words: &Words,
        window: Window<'_>,
        starts: Range<usize>,
        longest: usize,
    ) {
        let (alphabet, bytes) = (words.alphabet(), window.bytes);
        let Self { padded, sides, offsets, .. } = self;
        padded.clear();
        sides.clear();
        offsets.clear();
        sides.push(window.side_before(alphabet, starts.start));
        let mut end = bytes.len().min(starts.end.saturating_add(longest));
        let narrow = &bytes[starts.start..end];
        // Where only the start of each line can match, the rest of a long one is left out.
        let skips = words.start_lines
            && longest > 0
            && (memchr::memchr_iter(b'\n', narrow).count() + 1) * SKIPPED * longest < narrow.len();
        if !skips && (alphabet.encoding() == Encoding::Bytes || narrow.is_ascii()) {
            let each = || narrow.iter().map(|&byte| words.of_byte[usize::from(byte)]);
            padded.extend(each().map(|symbol| symbol.0));
            if words.has_assertions() {
                sides.extend(each().map(|symbol| symbol.1));
            }
            self.starts = starts.len().min(narrow.len() + 1);
        } else {
            let (mut left, mut in_line) = (longest, 0);
            end = starts.start;
            while let (class, len @ 1..) = alphabet.read(bytes, end)
                && (end < starts.end || left > 0)
            {
                left -= usize::from(end >= starts.end);
                padded.push(words.of_class[class.index()]);
                sides.push(alphabet.side(class));
                offsets.push(end);
                in_line = if bytes[end] == b'\n' { 0 } else { in_line + 1 };
                end += len;
                if skips && in_line > longest {
                    tally::note("the starts of lines", None);
                    let rest = bytes.get(end..starts.end.min(bytes.len())).unwrap_or_default();
                    let Some(skipped) = memchr::memchr(b'\n', rest) else { break };
                    end += skipped;
                }
            }
            offsets.push(end);
            self.starts = offsets.partition_point(|&offset| offset < starts.end);
        }
        sides.push(alphabet.side(alphabet.read(bytes, end).0));
        (self.first, self.len) = (starts.start, padded.len());
        self.ends = self.len + usize::from(end < bytes.len() || window.last);
        padded.extend([NO_CODE; AT_ONCE]);
    }

    /// The offset of a place in the window.
    #[inline(always)]
    pub fn offset(&self, place: usize) -> usize {
        self.offsets.get(place).copied().unwrap_or(self.first + place)
    }

    #[inline(always)]
    pub fn is_at(&self, edge: Edge, place: usize) -> bool {
        edge == Edge::ANYWHERE || edge.holds(self.sides[place], self.sides[place + 1])
    }

    /// Replaces `places` with the places below `until` at which `edge` holds. The words must have
    /// assertions.
    pub fn find_edges(&self, edge: Edge, until: usize, places: &mut Vec<u32>) {
        const BLOCK: usize = 64;
        places.clear();
        for first in (0..until).step_by(BLOCK) {
            let (mut found, mut count) = ([0; BLOCK], 0);
            let sides = &self.sides[first..=until.min(first + BLOCK)];
            for (place, pair) in (first as u32..).zip(sides.windows(2)) {
                found[count % BLOCK] = place;
                count += usize::from(edge.holds(pair[0], pair[1]));
            }
            places.extend_from_slice(&found[..count]);
        }
    }

    /// The places at which a match from `start` with at most `most` symbols may end, without
    /// crossing a line break in a search by lines.
    #[inline]
    pub fn reach(&self, start: usize, most: usize) -> Range<usize> {
        let codes = &self.padded[start..self.len.min(start + most)];
        let open = codes.iter().position(|&code| code == LINE_BREAK).unwrap_or(codes.len());
        start..self.ends.min(start + open + 1)
    }
}
