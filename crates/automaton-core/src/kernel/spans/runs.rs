//! The spans of one repeated class, such as `\w+` or `[^,]+`, read off a vector.
//!
//! With a bit for each byte that belongs to a member, starts and ends are where the bits change.
//! For `\w+`, the text `to be.` gives `110110`, whose bits change at 0, 2, 3 and 5.

use crate::MatchKind;
use crate::kernel::pattern::{Alphabet, Encoding, Node, Pattern};
use crate::kernel::scan::{Pass, Queue};
use crate::kernel::support::tally;
use crate::kernel::vector::{self, ByteMap, Isa, Level, dispatch};

const BLOCK: usize = 64;
/// A pass ends after this many blocks with no member.
const MOST_QUIET: usize = 3;

/// The tables for finding the runs of one class.
pub(super) struct Runs {
    /// For each class of the alphabet, whether the repeated class holds it.
    members: Vec<bool>,
    /// Bit 0 is set for a byte that is a member by itself, and bit 1 for one that must be decoded.
    kinds: ByteMap,
    level: Level,
}

impl Runs {
    /// `None` unless the pattern is one repeated class, and takes all that it can.
    pub fn new(pattern: &Pattern) -> Option<Self> {
        let (expr, options) = pattern.source();
        (options.match_kind == MatchKind::Longest || !expr.has_lazy()).then_some(())?;
        let &Node::Plus(body) = pattern.node(pattern.root()) else { return None };
        let &Node::Symbol(position) = pattern.node(body) else { return None };
        let (alphabet, set) = (pattern.alphabet(), pattern.positions()[position.index()]);
        let members = Vec::from_iter(alphabet.classes().map(|class| pattern.holds(set, class)));
        let kinds = ByteMap::new(|byte| match alphabet.encoding() {
            Encoding::Utf8 if !byte.is_ascii() => 2,
            _ => members[alphabet.read(&[byte], 0).0.index()].into(),
        });
        Some(Self { members, kinds, level: vector::level(pattern.source().1.simd) })
    }

    /// Fills `queue` with the spans from `from` on.
    #[inline(never)]
    pub fn successive(
        &self,
        alphabet: &Alphabet,
        bytes: &[u8],
        from: usize,
        queue: &mut Queue,
    ) -> Pass {
        tally::note("runs", None);
        dispatch!(self.level, isa => self.pass(isa, alphabet, bytes, from, queue))
    }

    #[inline(always)]
    fn pass<S: Isa>(
        &self,
        isa: S,
        alphabet: &Alphabet,
        bytes: &[u8],
        mut at: usize,
        queue: &mut Queue,
    ) -> Pass {
        let (mut edges, mut quiet) = (0, 0);
        while edges < 2 * Queue::ROOM
            && quiet < MOST_QUIET
            && let Some(block) = bytes[at..].first_chunk::<BLOCK>()
        {
            let mut masks = [0; 2];
            self.kinds.masks(isa, block, 2, |bit, mask| masks[bit] = mask);
            let ([mut held, mut wide], mut len) = (masks, BLOCK);
            while wide != 0 {
                let first = wide.trailing_zeros() as usize;
                let (class, own) = alphabet.read(bytes, at + first);
                let bits = ((1 << own) - 1) << first;
                held |= bits * u64::from(self.members[class.index()]);
                (wide, len) = (wide & !bits, len.max(first + own));
            }
            let mut changes = held ^ (held << 1 | edges as u64 & 1);
            while changes != 0 {
                queue.set(edges, at + changes.trailing_zeros() as usize);
                (edges, changes) = (edges + 1, changes & (changes - 1));
            }
            (at, quiet) = (at + len, if held == 0 { quiet + 1 } else { 0 });
        }
        queue.hold(edges / 2);
        let unfinished = if edges % 2 == 1 { queue.edge(edges - 1) } else { at };
        Pass { unfinished, stopped: at, is_stuck: edges < 2 * Queue::ROOM }
    }
}
