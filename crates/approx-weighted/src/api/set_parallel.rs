//! A set's searches on rayon's threads.

use super::ApproxSet;
use crate::bank::BankSpans;
use crate::model::{SetEnd, SetMatch};
use automaton_core::kernel::Window;
use rayon::prelude::*;

impl ApproxSet {
    /// [`ends`](Self::ends), found on rayon's threads.
    pub fn par_ends<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<SetEnd> {
        let text = text.as_ref();
        let mut ends =
            Vec::from_iter(self.0.shared_scanners().flat_map(|scanner| scanner.parallel(text)));
        for &(pattern, ref engine) in &self.0.alone {
            ends.extend(engine.par_ends(text).into_iter().map(|end| SetEnd::new(pattern, end)));
        }
        ends.sort();
        ends
    }

    /// The hits of [`find_iter`](Self::find_iter), found on rayon's threads.
    pub fn par_find_all<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<SetMatch> {
        let (text, mut hits) = (text.as_ref(), Vec::new());
        if let Some((bank, scanner)) = &self.0.bank {
            let len = scanner.share_len(text);
            let share = |index: usize| {
                BankSpans::new(bank, Window::whole(text), index * len..(index + 1) * len)
            };
            hits.par_extend((0..text.len().div_ceil(len)).into_par_iter().flat_map_iter(share));
        }
        if let Some((words, scanner)) = &self.0.words {
            hits.extend(
                words.par_spans(text, scanner.share_len(text)).into_iter().map(SetMatch::from),
            );
        }
        for (pattern, engine) in &self.0.alone {
            hits.extend(
                engine.par_find_all(text).into_iter().map(|hit| SetMatch::new(*pattern, hit)),
            );
        }
        hits.sort();
        hits
    }
}
