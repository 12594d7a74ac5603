//! Literal extraction: what the first bytes of a match can be, in any script and with or without case.
//!
//! A *strand* is a row of sets of bytes. For `(?i)да|no` they are `[D0][94 B4][D0][90 B0]` and `[Nn][Oo]`.

use crate::kernel::pattern::{Encoding, Kind, Symbol};
use crate::kernel::support::ones;
use crate::{Class, Expr};

/// A class with more members than this ends a strand.
const MOST_MEMBERS: usize = 128;
const MOST_DEPTH: usize = 16;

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

    /// Bits to set in a byte, and what it must then be. Every member passes that test, and perhaps others do.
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

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Strand {
    pub sets: Vec<ByteSet>,
    /// Whether it spells all that has been matched so far, and so may grow.
    is_open: bool,
}

/// How far strands are spelt out.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub encoding: Encoding,
    /// The most bytes in a strand.
    pub longest: usize,
    /// More strands than this are merged.
    pub most: usize,
    /// Whether a strand has one set for each symbol, with only its members in ASCII.
    pub is_by_symbol: bool,
}

/// Strands, one of which every match of the items starts with.
pub(super) fn strands(items: &[Expr], bounds: Bounds) -> Vec<Strand> {
    in_turn(items.iter(), vec![Strand { sets: Vec::new(), is_open: true }], bounds, MOST_DEPTH)
}

fn closed(mut strands: Vec<Strand>) -> Vec<Strand> {
    strands.iter_mut().for_each(|strand| strand.is_open = false);
    strands
}

fn in_turn<'a>(
    items: impl Iterator<Item = &'a Expr>,
    mut strands: Vec<Strand>,
    bounds: Bounds,
    depth: usize,
) -> Vec<Strand> {
    for item in items {
        if !strands.iter().any(|strand| strand.is_open) {
            break;
        }
        strands = grown(item, strands, bounds, depth);
    }
    strands
}

fn grown(expr: &Expr, strands: Vec<Strand>, bounds: Bounds, depth: usize) -> Vec<Strand> {
    let (children, Some(depth)) = (expr.children(), depth.checked_sub(1)) else {
        return closed(strands);
    };
    let (mut all, open): (Vec<_>, Vec<_>) =
        strands.iter().cloned().partition(|strand| !strand.is_open);
    match *expr.kind() {
        Kind::Assertion(..) => return strands,
        Kind::Concat | Kind::Marked(_) => return in_turn(children.iter(), strands, bounds, depth),
        Kind::Repeat { min, max } => {
            let copies = std::iter::repeat_n(&children[0], bounds.longest.min(min as usize));
            let strands = in_turn(copies, strands, bounds, depth);
            return match max.filter(|_| min as usize <= bounds.longest).map(|max| max - min) {
                Some(0) => strands,
                Some(1) => with_optional(&children[0], strands, bounds, depth),
                _ => closed(strands),
            };
        }
        Kind::Union if children.is_empty() || children.len() > 8 * bounds.most => {
            return closed(strands);
        }
        Kind::Union => {
            children.iter().for_each(|child| all.extend(grown(child, open.clone(), bounds, depth)))
        }
        Kind::Class(ref class) => {
            let Some(spellings) = spellings(class, bounds) else { return closed(strands) };
            for (strand, sets) in
                open.iter().flat_map(|strand| spellings.iter().map(move |sets| (strand, sets)))
            {
                let sets =
                    Vec::from_iter(strand.sets.iter().chain(sets).copied().take(bounds.longest));
                all.push(Strand { is_open: sets.len() < bounds.longest, sets });
            }
        }
    }
    if all.len() <= bounds.most {
        return all;
    }
    let merge = |some: &[Strand]| {
        let at = |place: usize| {
            some.iter()
                .try_fold(ByteSet::default(), |all, strand| Some(all.or(*strand.sets.get(place)?)))
        };
        Strand { sets: (0..bounds.longest).map_while(at).collect(), is_open: false }
    };
    all.chunks(all.len().div_ceil(bounds.most / 2)).map(merge).collect()
}

/// The strands with one more item and without it, if there is room for both.
fn with_optional(
    item: &Expr,
    mut strands: Vec<Strand>,
    bounds: Bounds,
    depth: usize,
) -> Vec<Strand> {
    let open = strands.iter().filter(|strand| strand.is_open).cloned().collect();
    let longer = grown(item, open, bounds, depth);
    if strands.len() + longer.len() > bounds.most {
        return closed(strands);
    }
    strands.extend(longer);
    strands
}

/// For each length that its members have, the bytes that they have at each place.
fn spellings(class: &Class, bounds: Bounds) -> Option<Vec<Vec<ByteSet>>> {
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
