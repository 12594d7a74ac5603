//! The spans of a plain sequence of classes in a short text, by the Shift-And of Baeza-Yates and
//! Gonnet.
//!
//! For `\d\d:\d\d`, bit i of the state is set if the text ends with the first i + 1 classes. Every
//! match has the same number of symbols, so the next end gives the next span. It needs no working
//! memory, which is most of what a short call costs.

use crate::Span;
use crate::kernel::pattern::{Cell, Look, Node, Pattern};
use crate::kernel::scan::Window;
use crate::kernel::support::tally;
use std::sync::Arc;

/// The masks of Shift-And for one pattern.
#[derive(Debug)]
pub(crate) struct ShiftAnd {
    pattern: Arc<Pattern>,
    /// By class of the alphabet, the positions that hold it.
    masks: Vec<u64>,
    /// The assertions before the row, and after it.
    edges: [Vec<Look>; 2],
}

impl ShiftAnd {
    /// `None` unless the pattern is a row of up to 64 classes, with assertions only at its edges.
    pub fn new(pattern: &Arc<Pattern>) -> Option<Self> {
        let is_plain =
            |node: &Node| matches!(node, Node::Symbol(_) | Node::Look(_) | Node::Concat(_));
        let look = |cell: &Cell| if let Cell::Look(look) = *cell { Some(look) } else { None };
        let (cells, sets) = (pattern.cells(), pattern.positions());
        let edges = [
            Vec::from_iter(cells.iter().map_while(look)),
            Vec::from_iter(cells.iter().rev().map_while(look)),
        ];
        let fits = (1..=64).contains(&sets.len())
            && edges[0].len() + sets.len() + edges[1].len() == cells.len();
        (fits && pattern.nodes().iter().all(is_plain)).then_some(())?;
        let mask = |class| {
            sets.iter().rfold(0, |mask, &set| mask << 1 | u64::from(pattern.holds(set, class)))
        };
        Some(Self {
            pattern: pattern.clone(),
            masks: pattern.alphabet().classes().map(mask).collect(),
            edges,
        })
    }

    /// The first span from an offset on.
    pub fn find(&self, text: &[u8], mut at: usize) -> Option<Span> {
        tally::note("shift-and", None);
        let (alphabet, len) = (self.pattern.alphabet(), self.pattern.positions().len());
        // The state is inverted, so that a shift brings in the start of a match.
        let (mut state, last) = (u64::MAX, 1 << (len - 1));
        while at < text.len() {
            let (class, bytes) = alphabet.read(text, at);
            (state, at) = (state << 1 | !self.masks[class.index()], at + bytes);
            if state & last == 0 {
                let start = match text[at - len..at].is_ascii() {
                    true => at - len,
                    false => (0..len).fold(at, |end, _| alphabet.encoding().floor(text, end - 1)),
                };
                if self.holds(&self.edges[0], text, start) && self.holds(&self.edges[1], text, at) {
                    return Some(Span { start, end: at });
                }
            }
        }
        None
    }

    #[inline]
    fn holds(&self, looks: &[Look], text: &[u8], at: usize) -> bool {
        let holding =
            || self.pattern.contexts().looks(Window::whole(text).context(&self.pattern, at));
        looks.iter().all(|&look| holding().contains(look))
    }
}
