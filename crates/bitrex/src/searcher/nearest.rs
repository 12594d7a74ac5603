//! Matching all of a text against a set: the nearest patterns, as in a fuzzy join.
//!
//! A set keeps the text of its patterns. At the first such call, its plain words go into a
//! [`Lexicon`], and the others into a smaller set. A long list of words alone may never be asked to
//! search within a text, so the engine for that is only built when it is first needed.

use super::Searcher;
use crate::backend::Backend;
use crate::ceilings::{Patterns, Recipe, build_set};
use crate::error::Error;
use crate::hit::Match;
use crate::input::{Input, Scope};
use crate::lexicon::{Lexicon, Survey, TEXTS_AT_ONCE};
use crate::list::PatternList;
use crate::options::{Anchor, Options};
use crate::parse::Notes;
use automaton_core::kernel::checkpoint;
use smallvec::SmallVec;
use std::sync::{Arc, OnceLock};

/// The engine for fewer words than this is built at once, since that takes no time to speak of.
const FEWEST_DEFERRED: usize = 256;

/// What a set builds when a call first needs it.
pub(super) struct Deferred {
    /// The set's options, with its ceiling.
    options: Options,
    list: Arc<PatternList>,
    backend: OnceLock<Backend>,
    wholes: OnceLock<Wholes>,
}

/// What matches all of a text.
struct Wholes {
    words: Option<Lexicon>,
    others: Others,
}

/// What has the patterns that are not in the lexicon.
enum Others {
    None,
    /// The set's own engine, and then there is no lexicon.
    Own,
    /// A set of those patterns, and the index that each has in the whole set.
    Subset(Searcher, Vec<usize>),
}

impl Deferred {
    /// Keeps a set's patterns, and also builds the set's engine unless that can wait. The engine
    /// can wait if it is sure to be built without an error: the patterns are plain words with
    /// memory to spare, and the engine for the longest of them alone can be built.
    pub fn new(
        options: Options,
        list: Arc<PatternList>,
    ) -> Result<(Self, Option<Backend>, Notes), Error> {
        let can_wait = |survey: Survey| {
            survey.engine_bytes <= options.shared.limits.memory
                && build_set(&options, [list.get(survey.longest)].into_iter()).is_ok()
        };
        let may_wait = list.len() >= FEWEST_DEFERRED && !options.needs_reach();
        let (backend, notes) = if may_wait && Survey::of(&options, &list).is_some_and(can_wait) {
            (None, Notes::of_words(&options, list.len()))
        } else {
            build_set(&options, list.iter()).map(|(backend, notes)| (Some(backend), notes))?
        };
        Ok((
            Self { options, list, backend: OnceLock::new(), wholes: OnceLock::new() },
            backend,
            notes,
        ))
    }

    #[cold]
    pub fn backend(&self) -> &Backend {
        self.backend.get_or_init(|| {
            let (mut options, all) = (self.options.clone(), || self.list.iter());
            // A search can't fail, so if the survey's figure for the memory was too low, the limit
            // gives way.
            let built = build_set(&options, all()).or_else(|_| {
                options.shared.limits.memory = usize::MAX / 4;
                build_set(&options, all())
            });
            built.expect("the words were checked when their set was built").0
        })
    }

    fn wholes(&self) -> &Wholes {
        self.wholes.get_or_init(|| {
            let (words, indices) = Lexicon::new(&self.options, &self.list);
            if indices.is_empty() {
                return Wholes { words, others: Others::None };
            }
            // An engine looks words up sooner if it knows that they are anchored. It takes one
            // assertion at each end.
            let (list, mut options) = (self.list.subset(&indices), self.options.clone());
            let takes_anchors = !options.whole_words
                && options.anchor != Some(Anchor::Both)
                && Survey::of(&options, &list).is_some_and(|survey| !survey.has_anchors);
            if takes_anchors {
                options = options.anchor(Anchor::Both);
            }
            let recipe = Recipe { options, patterns: Patterns::Set(list.into()) };
            let subset = (takes_anchors || words.is_some()).then(|| Searcher::of(recipe));
            match subset {
                Some(Ok(subset)) => Wholes { words, others: Others::Subset(subset, indices) },
                _ => Wholes { words: None, others: Others::Own },
            }
        })
    }
}

impl Searcher {
    /// All of the input as a match of each of the `n` patterns for which that costs least, within
    /// k. They come by cost, and then in the order of the set. `usize::MAX` gives all that are
    /// within k.
    ///
    /// Under [`best_only`](Options::best_only) with no k, they are the `n` nearest at any cost. A
    /// pattern that matches on both strands comes once, with its cheaper strand.
    ///
    /// ```
    /// let towns = bitrex::Options::new().best_only(true).build_set(["Bergen", "Oslo", "Berlin"])?;
    /// let hits = towns.nearest("Berlim", 2);
    /// assert_eq!(Vec::from_iter(hits.iter().map(|hit| (hit.pattern, hit.cost))), [(2, 1), (0, 3)]);
    /// # Ok::<(), bitrex::Error>(())
    /// ```
    pub fn nearest<'t>(&self, input: impl Into<Input<'t>>, n: usize) -> Vec<Match> {
        let mut hits = if n == 0 { Vec::new() } else { self.nearest_by_strand(input.into(), n) };
        if self.0.reading.both_strands {
            hits.sort_unstable_by_key(|hit| (hit.pattern, hit.cost, hit.strand));
            hits.dedup_by_key(|hit| hit.pattern);
            keep_nearest(&mut hits, n);
        }
        hits
    }

    /// The [`nearest`](Self::nearest) patterns of each text, with the text's index, in order. In a
    /// large set this is quicker than a loop, since several texts are looked up at once.
    pub fn nearest_each<T: AsRef<[u8]>>(&self, texts: &[T], n: usize) -> Vec<(usize, Match)> {
        let wholes = self.0.deferred.as_ref().filter(|_| n > 0).map(|set| set.wholes());
        let mut all = Vec::new();
        for (first, chunk) in (0..).step_by(TEXTS_AT_ONCE).zip(texts.chunks(TEXTS_AT_ONCE)) {
            checkpoint();
            let chunk = SmallVec::<[_; TEXTS_AT_ONCE]>::from_iter(chunk.iter().map(T::as_ref));
            let are_direct = chunk.iter().all(|text| self.takes_as_given(Scope::whole(text)));
            let mut add =
                |nth: usize, hits: &[Match]| all.extend(hits.iter().map(|&hit| (first + nth, hit)));
            match wholes.and_then(|wholes| wholes.words.as_ref()).filter(|_| are_direct) {
                Some(lexicon) => lexicon.nearest(&chunk, n, &mut |nth, hits| {
                    self.add_others(wholes, Scope::whole(chunk[nth]), n, hits);
                    add(nth, hits)
                }),
                None => (0..chunk.len()).for_each(|nth| add(nth, &self.nearest(chunk[nth], n))),
            }
        }
        all
    }

    /// The [`nearest`](Self::nearest) patterns of each strand.
    pub(super) fn nearest_by_strand(&self, input: Input<'_>, n: usize) -> Vec<Match> {
        let whole = input.scope.start..input.scope.end;
        let Some(folding) = &self.0.notes.folding else { return self.nearest_as_given(input, n) };
        let mut hits = self.folded(folding, input, |input| self.nearest_as_given(input, n));
        // A span would leave out a soft hyphen at its edge, but a whole match covers all of the
        // input.
        hits.iter_mut().for_each(|hit| *hit = hit.with_range(whole.clone()));
        hits
    }

    fn nearest_as_given(&self, Input { scope, buffer }: Input<'_>, n: usize) -> Vec<Match> {
        let reading = &self.0.reading;
        if reading.is_direct(scope) {
            return self.nearest_on_strand(scope, n);
        }
        reading.search(scope, buffer.unwrap_or(&mut Vec::new()), &|scope, hits| {
            reading
                .on_arc(scope, hits, &|scope, hits| hits.extend(self.nearest_on_strand(scope, n)))
        })
    }

    fn nearest_on_strand(&self, scope: Scope<'_>, n: usize) -> Vec<Match> {
        let is_whole = scope.start == 0 && scope.end == scope.text.len();
        let wholes = self.0.deferred.as_ref().filter(|_| is_whole).map(|set| set.wholes());
        let mut hits = Vec::new();
        if let Some(lexicon) = wholes.and_then(|wholes| wholes.words.as_ref()) {
            lexicon.nearest(&[scope.text], n, &mut |_, words| hits = std::mem::take(words));
        }
        self.add_others(wholes, scope, n, &mut hits);
        hits
    }

    /// Makes the nearest words of the lexicon into the nearest patterns of the whole set.
    fn add_others(
        &self,
        wholes: Option<&Wholes>,
        scope: Scope<'_>,
        n: usize,
        hits: &mut Vec<Match>,
    ) {
        let (searcher, indices) = match wholes.map(|wholes| &wholes.others) {
            Some(Others::None) => return,
            Some(Others::Subset(subset, indices)) => (subset, Some(indices)),
            Some(Others::Own) | None => (self, None),
        };
        let words = std::mem::take(hits);
        for (ceiling, backend) in searcher.ceilings_from(0) {
            *hits = backend.full_matches(scope);
            for hit in hits.iter_mut() {
                hit.pattern = indices.map_or(hit.pattern, |indices| indices[hit.pattern]);
            }
            hits.extend(&words);
            keep_nearest(hits, n);
            if hits.get(n - 1).is_some_and(|last| last.cost <= ceiling) {
                break;
            }
        }
    }
}

#[inline]
fn keep_nearest(hits: &mut Vec<Match>, n: usize) {
    hits.sort_unstable_by_key(|hit| (hit.cost, hit.pattern));
    hits.truncate(n);
}
