//! How far a match can reach, so that a text can be cut where none crosses.
//!
//! `colou?r` has a bound on its length. `\d+` has none, but no exact match of it holds a space, and
//! none within two edits holds three. An ASCII symbol that no class of a pattern has is a
//! *barrier*.

use automaton_core::Expr;
use automaton_core::kernel::{Kind, Mark};
use std::ops::Range;

/// A bit for each symbol of ASCII.
#[derive(Clone, Copy, Default)]
pub(crate) struct Barriers(u128);

impl Barriers {
    pub const NEWLINE: Self = Self(1 << b'\n');

    /// The barriers for a pattern's own classes, and the barriers for the classes within its
    /// look-around.
    pub fn of(expr: &Expr) -> [Self; 2] {
        // The text's U may be read as T.
        let mut all = [Self(!(1 << b'U' | 1 << b'u')); 2];
        let mut pending = vec![(expr.marked(), 0)];
        while let Some((node, side)) = pending.pop() {
            match node.kind() {
                Kind::Class(class) => {
                    let members = class.ranges().flatten().take_while(|&member| member < 0x80);
                    members.for_each(|member| all[side].0 &= !(1 << member))
                }
                Kind::Marked(Mark::Around(around)) => pending.push((around.body.marked(), 1)),
                _ => {}
            }
            pending.extend(node.children().iter().map(|child| (child.clone(), side)));
        }
        all
    }

    pub fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub fn hold(self, symbol: u32) -> bool {
        symbol < 0x80 && self.0 >> symbol & 1 == 1
    }
}

/// The bounds on a match of one pattern.
#[derive(Clone, Copy, Default)]
pub(crate) struct Extent {
    /// More bytes than any match has.
    pub reach: Option<usize>,
    pub barriers: Barriers,
    /// The most barriers that edits can take into a match.
    pub most_edited: Option<usize>,
}

impl Extent {
    /// Bytes of a text that hold every match which crosses or touches an offset, unless such a
    /// match may run to the text's end.
    pub fn around(&self, text: &[u8], at: usize) -> Option<Range<usize>> {
        fn passable<'t>(extent: &Extent, bytes: impl Iterator<Item = &'t u8>) -> Option<usize> {
            let bytes = bytes.take(extent.reach.unwrap_or(usize::MAX)).enumerate();
            let mut barriers = bytes.filter(|(_, byte)| extent.barriers.hold((**byte).into()));
            extent.most_edited.and_then(|most| Some(barriers.nth(most)?.0)).or(extent.reach)
        }
        let end = at.saturating_add(passable(self, text[at..].iter())?);
        let start = at.saturating_sub(passable(self, text[..at].iter().rev()).unwrap_or(at));
        (end < text.len()).then_some(start..end)
    }
}
