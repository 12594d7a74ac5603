//! The first match where U is read as T.
//!
//! A search looks through all of its range for a U before it begins. A loop that asks for the first
//! match from one offset after another would then take quadratic time. So where matches have a
//! bound on their length, the first one is looked for in a window at a time.

use super::Searcher;
use crate::hit::Match;
use crate::input::{Input, Scope};

const LEAST_WINDOW: usize = 4 << 10;

impl Searcher {
    /// An anchored input, without the text that no match can reach.
    #[inline]
    pub(super) fn within_reach<'t>(&self, mut input: Input<'t>) -> Input<'t> {
        if let Some(reach) = self.0.notes.window_reach.filter(|_| input.scope.is_anchored) {
            input.scope.end = input.scope.end.min(input.scope.start.saturating_add(reach));
        }
        input
    }

    /// The first match, given that none is longer than `reach` bytes.
    pub(super) fn find_by_windows(&self, input: Input<'_>, reach: usize) -> Option<Match> {
        let mut rest = self.within_reach(input).scope;
        let mut len = reach.saturating_mul(4).max(LEAST_WINDOW);
        loop {
            let scope = Scope { end: rest.end.min(rest.start.saturating_add(len)), ..rest };
            let window = || Input { scope, buffer: None };
            match self.find_at_once(window()) {
                first if scope.end == rest.end => return first,
                Some(first) if self.is_settled(first, window(), reach) => return Some(first),
                Some(_) => {}
                None => rest.start = scope.end - reach,
            }
            len = len.saturating_mul(2);
        }
    }

    /// Whether the first match in a window is the first in the text, whatever follows the window.
    fn is_settled(&self, first: Match, window: Input<'_>, reach: usize) -> bool {
        let window_end = window.scope.end;
        if !self.backend().allows_edits() {
            return first.start + reach <= window_end;
        }
        // A cheaper match can displace one that displaces another. Such a chain breaks where no
        // match ends for longer than any match is.
        let mut last = first.end;
        let mut later = self.ends(window).map(|end| end.end).filter(|&end| end > first.end);
        later.any(|end| end - std::mem::replace(&mut last, end) > reach)
            || window_end - last > reach
    }
}
