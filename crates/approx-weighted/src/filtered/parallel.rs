//! The hits of the filtered patterns, on rayon's threads.
//!
//! The threads first find the hits of factors, each in a share of the text. Those are joined into
//! candidates, which the threads then verify.

use super::{Filtered, FilteredScratch, Reported};
use automaton_core::kernel::{Window, par_map};

/// A thread takes so many candidates at a time.
const CANDIDATES_AT_ONCE: usize = 64;

impl Filtered {
    /// The hits in a whole text, in no order, for the members that are wanted. A share has
    /// `share_len` bytes.
    pub fn par_hits<H: Reported>(
        &self,
        text: &[u8],
        share_len: usize,
        is_wanted: &dyn Fn(usize) -> bool,
    ) -> Vec<H> {
        let window = Window::whole(text).numbered();
        let edge = |at: usize| {
            if at < text.len() { self.encoding().ceil(text, at) } else { text.len() + 1 }
        };
        let share = |index: usize| {
            let offsets =
                if index == 0 { 0 } else { edge(index * share_len) }..edge((index + 1) * share_len);
            self.work.get().search.hits_at(self, window, offsets)
        };
        let mut hits = par_map(text.len() / share_len + 1, share).concat();
        hits.sort();

        let mut candidates = Vec::new();
        for own in hits.chunk_by(|a, b| a.0 == b.0).filter(|own| is_wanted(own[0].0)) {
            let open = self.join_all(text, 0, own, None, &mut candidates);
            candidates.extend(open.map(|open| self.closed(text, open, text.len())));
        }
        let shares = Vec::from_iter(candidates.chunks(CANDIDATES_AT_ONCE));
        let verify = |index: usize| {
            let FilteredScratch { verifiers, found, .. } = &mut *self.work.get();
            found.clear();
            shares[index]
                .iter()
                .for_each(|&candidate| self.verify::<H>(verifiers, window, candidate, found));
            Vec::from_iter(found.drain(..).map(H::of))
        };
        par_map(shares.len(), verify).concat()
    }
}
