//! Random patterns, of each shape that some kernel or prefilter treats in its own way.
//!
//! A tree drawn evenly would seldom be a plain string or a long list of words. So a shape is drawn
//! first: a literal such as `abba`, a list such as `ab|ba|bb`, a motif such as `a[ab]{2}b`, or any
//! tree.

use super::{Palette, any_scale, one_in, pick};
use crate::case::{Set, Tree};
use fastrand::Rng;
use regex_syntax::hir::LookSet;

/// A pattern of up to about `most` positions.
pub fn random(rng: &mut Rng, palette: &Palette, most: usize) -> Tree {
    // Either side of the sizes at which a state takes another word.
    let edges = [31, 32, 33, 63, 64, 65, 127, 128, 129, 255, 256, 257, 511, 512, 513];
    let edge =
        rng.choice(Vec::from_iter(edges.into_iter().filter(|e| (most / 4..=most).contains(e))));
    let size = edge.filter(|_| one_in(rng, 3)).unwrap_or(rng.usize(most / 4..=most).max(1));
    let has_looks = one_in(rng, 3);
    let is_list = most >= 30 && one_in(rng, 8);
    let mut maker = Maker { rng, palette, has_looks };
    let mut parts = vec![if is_list { maker.dictionary() } else { maker.shape(size) }];
    if has_looks && maker.rng.bool() {
        parts.insert(0, maker.look());
    }
    if has_looks && maker.rng.bool() {
        parts.push(maker.look());
    }
    Tree::Concat(parts)
}

/// One row of about `size` positions with no choice in it, and perhaps assertions.
pub fn row(rng: &mut Rng, palette: &Palette, size: usize) -> Tree {
    let mut maker = Maker { rng, palette, has_looks: true };
    let item = |_| if one_in(maker.rng, 30) { maker.look() } else { maker.set() };
    Tree::Concat((0..size).map(item).collect())
}

/// Two short words with a bounded gap between them, which is mostly of any symbols.
pub fn gapped(rng: &mut Rng, palette: &Palette) -> Tree {
    let any = Set {
        ranges: [('\0', if palette.bytes { '\u{FF}' } else { char::MAX })].into(),
        name: None,
        typed: None,
    };
    let set = if one_in(rng, 3) { palette.class(rng) } else { any };
    let (least, lengths) = (rng.u32(..4), [rng.usize(1..8), rng.usize(1..8)]);
    let gap = Tree::Set(set).repeat(least, Some(least + rng.u32(20..70)));
    let [first, last] = lengths.map(|len| Maker { rng, palette, has_looks: false }.literal(len));
    Tree::Concat(vec![first, gap, last])
}

/// Draws the parts of one pattern.
struct Maker<'a> {
    rng: &'a mut Rng,
    palette: &'a Palette,
    has_looks: bool,
}

impl Maker<'_> {
    fn shape(&mut self, size: usize) -> Tree {
        match self.rng.u32(..14) {
            0 => self.literal(size),
            1 | 2 => self.word_list(size),
            3..6 => self.motif(size),
            6 | 7 if size > 3 => {
                let around = self.rng.usize(1..=size / 3);
                let middle = size - 2 * around;
                let middle =
                    if self.rng.bool() { self.literal(middle) } else { self.word_list(middle) };
                Tree::Concat(vec![self.tree(around), middle, self.tree(around)])
            }
            8..11 if size > 2 => {
                let (body, min) = (self.rng.usize(1..size - 1).min(9), self.rng.u32(..2));
                let before = self.rng.usize(1..size - body);
                let after = size - body - before;
                let body = if self.rng.bool() { self.shape(body) } else { self.word_list(body) };
                Tree::Concat(vec![self.motif(before), body.repeat(min, None), self.motif(after)])
            }
            _ => self.tree(size),
        }
    }

    fn literal(&mut self, size: usize) -> Tree {
        let folds = one_in(self.rng, 5);
        // The parser takes a choice of single symbols as one leaf, and widens that in a way of its
        // own.
        if self.palette.folding.is_on() && size > 1 && self.rng.bool() {
            let other = if self.rng.bool() { '0' } else { self.palette.symbol(self.rng) };
            let choice = [self.palette.symbol(self.rng), other].map(Tree::symbol);
            return Tree::Concat(vec![Tree::Union(choice.into()), self.word(size - 2, folds)]);
        }
        self.word(size, folds)
    }

    /// Plain words, and enough of them for the engines that treat a list in a way of its own.
    fn dictionary(&mut self) -> Tree {
        let (folds, shortest) = (one_in(self.rng, 4), any_scale(self.rng, 12));
        let word = |_| {
            let len = self.rng.usize(shortest..shortest + 4);
            self.word(len, folds)
        };
        Tree::Union((0..70).map(word).collect())
    }

    fn word(&mut self, size: usize, folds: bool) -> Tree {
        let symbol = |_| match self.palette.symbol(self.rng) {
            c if folds => Tree::Set(Set::of([c.to_ascii_lowercase(), c.to_ascii_uppercase()])),
            c => Tree::symbol(c),
        };
        Tree::Concat((0..size).map(symbol).collect())
    }

    fn word_list(&mut self, mut size: usize) -> Tree {
        let shortest = self.rng.usize(1..10);
        let mut words = Vec::new();
        while size > 0 {
            let len = self.rng.usize(shortest..shortest + 4);
            let len = if size < len + shortest { size } else { len };
            words.push(if one_in(self.rng, 8) { self.motif(len) } else { self.literal(len) });
            size -= len;
        }
        Tree::Union(words)
    }

    /// Symbols and classes in a row, some of them repeated.
    fn motif(&mut self, mut size: usize) -> Tree {
        let mut parts = Vec::new();
        while size > 0 {
            let set = self.set();
            parts.push(if one_in(self.rng, 4) { self.repeat(set, size) } else { set });
            size -= parts.last().map_or(0, Tree::size);
            if self.has_looks && one_in(self.rng, 8) {
                parts.push(self.look());
            }
        }
        Tree::Concat(parts)
    }

    fn tree(&mut self, size: usize) -> Tree {
        match self.rng.u32(..20) {
            ..5 => {
                let copies = if self.rng.bool() { 1 } else { any_scale(self.rng, size) };
                let body = self.tree(size / copies);
                self.repeat(body, copies)
            }
            5 => self.tree(size).group(),
            6 | 7 if self.has_looks => self.join(Self::look, size),
            8 if one_in(self.rng, 3) => self.join(|_| Tree::EMPTY, size),
            9 if one_in(self.rng, 8) => self.join(|_| Tree::Set(Set::of([])), size),
            _ if size <= 1 => self.set(),
            10..15 if self.palette.folding.is_on() => self.literal(size),
            _ => {
                let other = self.rng.usize(1..size);
                self.join(|maker| maker.tree(other), size - other)
            }
        }
    }

    /// What `other` makes, before, after or instead of a tree of `size` positions.
    fn join(&mut self, other: impl FnOnce(&mut Self) -> Tree, size: usize) -> Tree {
        let mut both = vec![other(self), self.tree(size)];
        self.rng.shuffle(&mut both);
        if one_in(self.rng, 3) { Tree::Union(both) } else { Tree::Concat(both) }
    }

    /// A repetition that expands to `most` copies or fewer.
    fn repeat(&mut self, body: Tree, most: usize) -> Tree {
        let copies = if one_in(self.rng, 4) { most } else { any_scale(self.rng, most) } as u32;
        let (min, max) = match self.rng.u32(..9) {
            0 | 1 => (0, None),
            2 | 3 => (1, None),
            4 => (0, Some(1)),
            5 => (copies, None),
            6 => (copies, Some(copies)),
            _ => (self.rng.u32(..copies), Some(copies)),
        };
        body.repeat(min, max)
    }

    fn set(&mut self) -> Tree {
        if one_in(self.rng, 4) {
            Tree::Set(self.palette.class(self.rng))
        } else {
            Tree::symbol(self.palette.symbol(self.rng))
        }
    }

    fn look(&mut self) -> Tree {
        let allowed =
            |&look: &_| !(self.palette.bytes && LookSet::singleton(look).contains_word_unicode());
        let looks: Vec<_> = (0..18)
            .filter_map(|bit| regex_syntax::hir::Look::from_repr(1 << bit))
            .filter(allowed)
            .collect();
        Tree::Look(pick(self.rng, &looks))
    }
}
