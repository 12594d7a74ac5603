//! Cutting a haystack into shares that threads can search apart.
//!
//! At an offset that no match crosses, the spans on one side don't depend on the other. So each
//! thread can take a whole share, with its ends, its spans and whatever is done with them.

use super::Approx;
use super::approx::Body;
#[cfg(feature = "rayon")]
use crate::model::Match;
use automaton_core::Input;
use automaton_core::kernel::{ClassId, LONGEST_WINDOW, Window};
use std::ops::Range;

/// How many offsets are tried for one cut: if the length of a match has a bound, and if it has
/// none.
const ATTEMPTS: [usize; 2] = [64, 4];

impl Approx {
    /// Whether a match may be empty, and so have an end but no span.
    pub fn can_match_empty(&self) -> bool {
        match &self.0.body {
            Body::Pattern(plan) => plan.finder.verifier.reach.shortest == 0,
            Body::Words(list) => list.dictionary.can_match_empty,
            Body::Branches(branches) => branches.can_match_empty(),
        }
    }

    /// Roughly the fewest bytes between two [cuts](Self::cut) that are worth a thread's while.
    pub fn least_share(&self) -> usize {
        let Body::Pattern(plan) = &self.0.body else { return self.longest_window() };
        let verifier = &plan.finder.verifier;
        // If the length of a match has no bound, finding one cut can take m steps of m states.
        let cut = if verifier.reach.longest.is_none() {
            verifier.model().cells.len().saturating_pow(2)
        } else {
            0
        };
        self.scanner().longest_window().max(cut.saturating_mul(8).min(16 << 20))
    }

    fn longest_window(&self) -> usize {
        if let Body::Branches(_) = self.0.body {
            LONGEST_WINDOW
        } else {
            self.scanner().longest_window()
        }
    }

    /// An offset within `near` that no match crosses, if one is soon found. The spans of the text
    /// are those of the [ranges](Input::range) on its two sides, so a program can share a text
    /// among threads of its own.
    ///
    /// ```
    /// # #[cfg(feature = "parse")] {
    /// use approx_weighted::{Approx, Input};
    ///
    /// let (re, text) = (Approx::new("needle", 1)?, format!("a neddle, {} a needle", "hay, ".repeat(20)));
    /// let at = re.cut(&text, 4..20).unwrap();
    /// let [left, right] = [0..at, at..text.len()].map(|range| re.find_iter_in(Input::new(&text).range(range)));
    /// assert!(at >= 8 && left.chain(right).eq(re.find_iter(&text)));
    /// # }
    /// # Ok::<(), approx_weighted::Error>(())
    /// ```
    pub fn cut<T: AsRef<[u8]> + ?Sized>(&self, text: &T, near: Range<usize>) -> Option<usize> {
        let text = text.as_ref();
        (near.start <= near.end.min(text.len())).then(|| self.cut_bytes(text, near))?
    }

    fn cut_bytes(&self, text: &[u8], near: Range<usize>) -> Option<usize> {
        let encoding = self.0.encoding;
        let [mut at, end] = [near.start, near.end].map(|at| encoding.ceil(text, at));
        let (is_by_lines, longest) = match &self.0.body {
            Body::Pattern(plan) => {
                (plan.finder.verifier.is_by_lines(), plan.finder.verifier.reach.longest)
            }
            Body::Words(list) => (
                list.dictionary.words.alphabet().read(b"\n", 0).0 == ClassId::EDGE,
                Some(list.dictionary.longest * encoding.widest()),
            ),
            Body::Branches(branches) => {
                let reach = Some(branches.reach(None)).filter(|reach| !reach.has_loop());
                (
                    branches.is_by_lines(),
                    reach.map(|reach| reach.symbols as usize * encoding.widest()),
                )
            }
        };
        if is_by_lines && let Some(line_break) = memchr::memchr(b'\n', &text[at..end]) {
            return Some(at + line_break);
        }
        for _ in 0..ATTEMPTS[usize::from(longest.is_none())] {
            let around = match longest {
                Some(longest) => at.saturating_sub(longest)..at.saturating_add(longest),
                None => self.unbounded_around(text, at)?,
            };
            match self.ends_in(Input::new(text).range(around)).last() {
                Some(last) if last.end >= end => break,
                Some(last) if last.end > at => at = last.end,
                _ => return Some(at),
            }
        }
        None
    }

    /// Bytes that hold every match which crosses `at`, if partial matches soon die on both sides.
    fn unbounded_around(&self, text: &[u8], at: usize) -> Option<Range<usize>> {
        let Body::Pattern(plan) = &self.0.body else { return None };
        let (verifier, encoding) = (&*plan.finder.verifier, self.0.encoding);
        // A partial match that lives longer than this probably never ends.
        let patience = 1024 + 4 * verifier.model().cells.len();
        let within =
            encoding.floor(text, at.saturating_sub(patience))..encoding.ceil(text, at + patience);
        self.0.batches.get().around(verifier, verifier.text(Window::whole(text)), at, within)
    }

    /// The matches of [`find_iter`](Self::find_iter), found on rayon's threads at the same worst
    /// case. Text is shared out only at offsets that no match crosses.
    #[cfg(feature = "rayon")]
    pub fn par_find_all<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<Match> {
        use automaton_core::kernel::{par_map, share_len};
        let text = text.as_ref();
        let len = share_len(text, self.longest_window());
        let near = |share: usize| share * len..share * len + len / 4 + 1;
        let edges = text.len().div_ceil(len).saturating_sub(1);
        let inner = par_map(edges, |edge| self.cut(text, near(edge + 1)));
        let mut cuts = Vec::from_iter(inner.into_iter().flatten().chain([0, text.len()]));
        cuts.sort_unstable();
        let search = |share: usize| {
            Vec::from_iter(self.find_iter_in(Input::new(text).range(cuts[share]..cuts[share + 1])))
        };
        par_map(cuts.len() - 1, search).concat()
    }
}
