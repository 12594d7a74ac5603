//! Random texts: words of the pattern, edited, with filler that moves them onto the edges.
//!
//! The edges are where a kernel passes from one vector, chunk or window to the next. So a word of
//! the pattern is often placed to straddle offset 64 or 4,096, say, with filler before it.

use super::{Palette, any_scale, one_in, pick};
use crate::case::{Text, Tree, push_symbol};
use fastrand::Rng;

/// Vectors and lanes end at multiples of these.
const STRIDES: [usize; 6] = [16, 64, 64, 256, 512, 1024];
/// A block of the bit-stream kernel at each vector level.
const BLOCKS: [usize; 3] = [1024, 2048, 4096];
/// Where the windows of a lazy iterator end.
const WINDOW_ENDS: [usize; 3] = [4 << 10, 36 << 10, 292 << 10];

/// A text of up to about `longest` bytes.
pub fn random(rng: &mut Rng, palette: &Palette, tree: &Tree, longest: usize) -> Text {
    let is_short = longest < 64;
    let len = rng.usize(if is_short { 0 } else { longest / 10 }..=longest);
    let mut writer = Writer {
        longest_gap: pick(rng, &[1, 3, len / 16, len / 16, len / 3, len]),
        block: pick(rng, &BLOCKS).min((len / 4).next_power_of_two()),
        longest_loop: if one_in(rng, 3) { len } else { 4 },
        edit_odds: pick(rng, &[4, 8, 20, 100, u32::MAX]),
        filler: rng.u32(..6),
        share: any_scale(rng, len).max(len / 24),
        rng,
        palette,
        tree,
    };
    let mut bytes = Vec::new();
    if one_in(writer.rng, 12) {
        bytes = writer.word();
    } else {
        while bytes.len() < len {
            writer.append(&mut bytes, len);
        }
    }
    let (share, block) = (writer.share, writer.block);
    if one_in(rng, 4) {
        let stride = if rng.bool() { block } else { pick(rng, &STRIDES) };
        let near_edge = (len / stride * stride + rng.usize(..3)).saturating_sub(1);
        bytes.truncate(if len > stride { near_edge } else { len });
    }
    with_cuts(rng, bytes, share)
}

/// A text with the chunks of a stream and a range drawn for it. `share` is for a parallel search.
pub fn with_cuts(rng: &mut Rng, bytes: Vec<u8>, share: usize) -> Text {
    let len = bytes.len();
    let mut chunks = Vec::from_iter((0..rng.u32(..5)).map(|_| any_scale(rng, len) - 1));
    chunks.push(if rng.bool() { share } else { any_scale(rng, len).max(len / 200) });
    let start = any_scale(rng, len + 2) - 1;
    let end = if rng.bool() {
        start + any_scale(rng, len) - 1
    } else {
        len + 2 - any_scale(rng, len / 2 + 2)
    };
    Text { bytes, chunks, share, range: start..end }
}

/// Draws the words and the filler of one text.
struct Writer<'a> {
    rng: &'a mut Rng,
    palette: &'a Palette,
    tree: &'a Tree,
    longest_gap: usize,
    /// Many words lie across multiples of this.
    block: usize,
    longest_loop: usize,
    /// One symbol in this many is edited.
    edit_odds: u32,
    /// The kind of filler that most gaps have.
    filler: u32,
    share: usize,
}

impl Writer<'_> {
    /// Appends a gap and a word.
    fn append(&mut self, text: &mut Vec<u8>, len: usize) {
        let word = self.word();
        let least_gap = usize::from(word.is_empty());
        let mut start = text.len() + self.rng.usize(..=self.longest_gap).max(least_gap);
        if self.longest_gap > 16 && !one_in(self.rng, 4) {
            let window = WINDOW_ENDS.into_iter().find(|&end| end > text.len() && end < start);
            let stride = match self.rng.u32(..6) {
                0 => self.share,
                1 | 2 => pick(self.rng, &STRIDES),
                _ => self.block,
            };
            let edge = window.unwrap_or(start.next_multiple_of(stride));
            if edge < len {
                start = (edge + 1).saturating_sub(self.rng.usize(..=word.len() + 2));
            }
        }
        self.fill(text, start.min(len));
        text.extend(word);
    }

    fn fill(&mut self, text: &mut Vec<u8>, len: usize) {
        if text.len() >= len {
            return;
        }
        let filler = if one_in(self.rng, 8) { self.rng.u32(..6) } else { self.filler };
        let mut unit = Vec::new();
        match filler {
            0 => self.palette.push_outsider(self.rng, &mut unit),
            1 => self.palette.push_any(self.rng, &mut unit),
            // A near miss, again and again.
            2 => {
                unit = self.word();
                unit.truncate(self.rng.usize(..=unit.len()).min(len - text.len()));
            }
            _ => {}
        }
        while text.len() < len {
            match filler {
                _ if !unit.is_empty() => text.extend_from_slice(&unit),
                3 => self.palette.push_outsider(self.rng, text),
                _ => self.palette.push_any(self.rng, text),
            }
        }
    }

    /// A word of the pattern, with edits.
    fn word(&mut self) -> Vec<u8> {
        let (mut symbols, mut word) = (Vec::new(), Vec::new());
        self.spell(self.tree, &mut symbols);
        // A long word with edits all through would never match.
        let edit_odds = self.edit_odds.saturating_mul(symbols.len().div_ceil(24) as u32);
        for at in 1..symbols.len() {
            if one_in(self.rng, edit_odds.saturating_mul(3)) {
                symbols.swap(at - 1, at);
            }
        }
        for symbol in symbols {
            let edit = if one_in(self.rng, edit_odds) { self.rng.u32(1..5) } else { 0 };
            if edit < 2 {
                push_symbol(symbol, self.palette.bytes, &mut word);
            }
            for _ in 0..[0, any_scale(self.rng, 3), 1, 1, 0][edit as usize] {
                self.palette.push_any(self.rng, &mut word);
            }
        }
        word
    }

    fn spell(&mut self, tree: &Tree, word: &mut Vec<char>) {
        match tree {
            Tree::Set(set) => word.extend(self.palette.member(self.rng, set)),
            Tree::Look(_) | Tree::Around(..) => {}
            Tree::Group(child) | Tree::Lazy(child) | Tree::Part(child, _) => {
                self.spell(child, word)
            }
            Tree::Concat(parts) => parts.iter().for_each(|part| self.spell(part, word)),
            Tree::Union(choices) => {
                let choice = &choices[self.rng.usize(..choices.len())];
                self.spell(choice, word);
            }
            Tree::Repeat(body, min, max) => {
                let more = match max {
                    Some(max) if self.rng.bool() => max - min,
                    Some(max) => self.rng.u32(..=max - min),
                    None if self.rng.bool() => self.rng.u32(..self.longest_loop.max(1) as u32),
                    None => any_scale(self.rng, self.longest_loop) as u32 - 1,
                };
                (0..*min).for_each(|_| self.spell(body, word));
                for _ in 0..more {
                    let before = word.len();
                    self.spell(body, word);
                    if word.len() == before || (max.is_none() && word.len() > self.longest_loop + 8)
                    {
                        break;
                    }
                }
            }
        }
    }
}
