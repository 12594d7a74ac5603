//! A set's searches on rayon's threads.

use super::{Approx, ApproxSet};
use crate::filtered::Reported;
use crate::model::{SetEnd, SetMatch};
use automaton_core::kernel::{LONGEST_WINDOW, Window, share_len};

impl ApproxSet {
    /// [`ends`](Self::ends), found on rayon's threads.
    pub fn par_ends<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<SetEnd> {
        let text = text.as_ref();
        let of_words =
            self.0.words.as_ref().map_or(Vec::new(), |(_, scanner)| scanner.parallel(text));
        self.par_hits(text, of_words, &|pattern, engine| {
            engine.par_ends(text).into_iter().map(|end| SetEnd::new(pattern, end)).collect()
        })
    }

    /// The hits of [`find_iter`](Self::find_iter), found on rayon's threads.
    pub fn par_find_all<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<SetMatch> {
        let text = text.as_ref();
        let words = self
            .0
            .words
            .iter()
            .flat_map(|(words, scanner)| words.par_spans(text, scanner.share_len(text)));
        self.par_hits(text, words.map(SetMatch::from).collect(), &|pattern, engine| {
            engine.par_find_all(text).into_iter().map(|hit| SetMatch::new(pattern, hit)).collect()
        })
    }

    /// All the hits in order, given those of the dictionary. `by_engine` gives those of a pattern
    /// that has an engine.
    fn par_hits<H: Reported>(
        &self,
        text: &[u8],
        mut hits: Vec<H>,
        by_engine: &dyn Fn(usize, &Approx) -> Vec<H>,
    ) -> Vec<H> {
        if let Some(set) = &self.0.filtered {
            let alone = set.alone_in(Window::whole(text));
            if alone.len() < set.filtered.entries.len() {
                let is_wanted = |member| alone.binary_search(&member).is_err();
                hits.extend(set.filtered.par_hits::<H>(
                    text,
                    share_len(text, LONGEST_WINDOW),
                    &is_wanted,
                ));
            }
            for (pattern, engine) in alone.into_iter().map(|member| set.engine(member)) {
                hits.extend(by_engine(pattern, engine));
            }
        }
        for (pattern, engine) in &self.0.alone {
            hits.extend(by_engine(*pattern, engine));
        }
        hits.sort();
        hits
    }
}
