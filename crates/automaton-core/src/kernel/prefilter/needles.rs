//! Literal extraction: what the first bytes of a match can be, in any script and with or without
//! case.
//!
//! A *needle* is a sequence of sets of bytes, and every match starts with one of a pattern's
//! needles. For `(?i)да|no` they are `[D0][94 B4][D0][90 B0]` and `[Nn][Oo]`.

use crate::kernel::pattern::{Encoding, Kind, Symbol};
use crate::kernel::support::ones;
use crate::{Class, Expr};

/// A class with more members than this ends a needle.
const MOST_MEMBERS: usize = 128;
const MOST_DEPTH: usize = 16;

/// A set of bytes, as one bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ByteSet([u64; 4]);

impl ByteSet {
    pub const ALL: Self = Self([u64::MAX; 4]);

    #[inline]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    fn add(&mut self, byte: u8) {
        self.0[usize::from(byte / 64)] |= 1 << (byte % 64);
    }

    pub fn or(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }

    pub fn is_ascii(&self) -> bool {
        self.0[2..] == [0; 2]
    }

    /// A quick test `[bits, value]`, which a byte passes if `byte | bits == value`. Every member
    /// passes it, and perhaps other bytes do. For `[Aa]` it is `[0x20, b'a']`.
    pub fn test(&self) -> Option<[u8; 2]> {
        let first = self.members().next()?;
        let varying = self.members().fold(0, |bits, byte| bits | (byte ^ first));
        Some([varying, first | varying])
    }

    pub fn members(&self) -> impl Iterator<Item = u8> {
        ones(&self.0).map(|byte| byte as u8)
    }

    /// A guess at how often a byte of text is in it, where the text is in the set's own script.
    pub fn share(&self) -> f64 {
        let share = |byte: u8| match byte {
            0xC0.. => 0.4,
            b' ' => 0.15,
            b'e' | b't' | b'a' | b'o' | b'i' | b'n' | b's' | b'r' => 0.06,
            b'h' | b'l' | b'd' | b'c' | b'u' | b'm' | b'\n' | 0x80.. => 0.025,
            b'j' | b'k' | b'q' | b'v' | b'x' | b'z' => 0.004,
            b'a'..=b'z' | b',' | b'.' => 0.015,
            _ => 0.003,
        };
        self.members().map(share).sum::<f64>().min(1.0)
    }
}

/// A sequence of sets of bytes that a match may start with.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Needle {
    pub sets: Vec<ByteSet>,
    /// Whether the needle covers all of the pattern that has been read so far, so that the next
    /// item may extend it.
    is_open: bool,
}

/// The limits on the needles that are extracted.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub encoding: Encoding,
    /// The most bytes in a needle.
    pub longest: usize,
    /// More needles than this are merged.
    pub most: usize,
    /// Whether a needle has one set for each symbol, with only its members in ASCII.
    pub is_by_symbol: bool,
}

/// Needles, one of which every match of the items starts with.
pub(super) fn needles(items: &[Expr], bounds: Bounds) -> Vec<Needle> {
    extend_by_sequence(
        items.iter(),
        vec![Needle { sets: Vec::new(), is_open: true }],
        bounds,
        MOST_DEPTH,
    )
}

fn closed(mut needles: Vec<Needle>) -> Vec<Needle> {
    needles.iter_mut().for_each(|needle| needle.is_open = false);
    needles
}

/// Extends the open needles by each of `items` in turn.
fn extend_by_sequence<'a>(
    items: impl Iterator<Item = &'a Expr>,
    mut needles: Vec<Needle>,
    bounds: Bounds,
    depth: usize,
) -> Vec<Needle> {
    for item in items {
        if !needles.iter().any(|needle| needle.is_open) {
            break;
        }
        needles = extend_by(item, needles, bounds, depth);
    }
    needles
}

/// Extends the open needles by what `expr` can match. Where that can't be spelt out, it closes
/// them.
fn extend_by(expr: &Expr, needles: Vec<Needle>, bounds: Bounds, depth: usize) -> Vec<Needle> {
    let (children, Some(depth)) = (expr.children(), depth.checked_sub(1)) else {
        return closed(needles);
    };
    let (mut all, open): (Vec<_>, Vec<_>) =
        needles.iter().cloned().partition(|needle| !needle.is_open);
    match *expr.kind() {
        Kind::Assertion(..) => return needles,
        Kind::Concat | Kind::Marked(_) => {
            return extend_by_sequence(children.iter(), needles, bounds, depth);
        }
        Kind::Repeat { min, max } => {
            let copies = std::iter::repeat_n(&children[0], bounds.longest.min(min as usize));
            let needles = extend_by_sequence(copies, needles, bounds, depth);
            return match max.filter(|_| min as usize <= bounds.longest).map(|max| max - min) {
                Some(0) => needles,
                Some(1) => with_optional(&children[0], needles, bounds, depth),
                _ => closed(needles),
            };
        }
        Kind::Union if children.is_empty() || children.len() > 8 * bounds.most => {
            return closed(needles);
        }
        Kind::Union => children
            .iter()
            .for_each(|child| all.extend(extend_by(child, open.clone(), bounds, depth))),
        Kind::Class(ref class) => {
            let Some(encodings) = encodings(class, bounds) else { return closed(needles) };
            for (needle, sets) in
                open.iter().flat_map(|needle| encodings.iter().map(move |sets| (needle, sets)))
            {
                let sets =
                    Vec::from_iter(needle.sets.iter().chain(sets).copied().take(bounds.longest));
                all.push(Needle { is_open: sets.len() < bounds.longest, sets });
            }
        }
    }
    if all.len() <= bounds.most {
        return all;
    }
    let merge = |some: &[Needle]| {
        let at = |place: usize| {
            some.iter()
                .try_fold(ByteSet::default(), |all, needle| Some(all.or(*needle.sets.get(place)?)))
        };
        Needle { sets: (0..bounds.longest).map_while(at).collect(), is_open: false }
    };
    all.chunks(all.len().div_ceil(bounds.most / 2)).map(merge).collect()
}

/// The needles both with an optional `item` appended and without it. If they would be too many, the
/// needles are closed instead.
fn with_optional(
    item: &Expr,
    mut needles: Vec<Needle>,
    bounds: Bounds,
    depth: usize,
) -> Vec<Needle> {
    let open = needles.iter().filter(|needle| needle.is_open).cloned().collect();
    let longer = extend_by(item, open, bounds, depth);
    if needles.len() + longer.len() > bounds.most {
        return closed(needles);
    }
    needles.extend(longer);
    needles
}

/// The encodings of a class's members, as one sequence of sets of bytes for each length that they
/// have. `None` if the class is empty or too large.
fn encodings(class: &Class, bounds: Bounds) -> Option<Vec<Vec<ByteSet>>> {
    let (mut by_len, mut bytes) = (vec![Vec::new(); 4], Vec::new());
    for (count, member) in class.ranges().flatten().enumerate() {
        (count < MOST_MEMBERS).then_some(())?;
        bytes.clear();
        bounds.encoding.push(Symbol(member), &mut bytes);
        let sets = &mut by_len[bytes.len() - 1];
        sets.resize(bytes.len(), ByteSet::default());
        sets.iter_mut().zip(&bytes).for_each(|(set, &byte)| set.add(byte));
    }
    by_len.truncate(if bounds.is_by_symbol { 1 } else { 4 });
    by_len.retain(|sets| !sets.is_empty());
    Some(by_len).filter(|all| !all.is_empty())
}
