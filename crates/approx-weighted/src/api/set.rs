//! Many patterns at once.
//!
//! Plain words form a [dictionary](crate::dictionary), if they are many. The other patterns that
//! have useful factors are [filtered](crate::filtered) together. Any that is left has an engine of
//! its own.

use super::set_ends::Merged;
use super::set_hits::{AllHits, EndSource, SetEnds, SetMatches, Source, SpanSource, Winners};
use super::set_own::WithEngines;
use super::{Approx, Builder};
use crate::dictionary::{Dictionary, WordSpans};
use crate::filtered::{Filtered, Member};
use crate::model::{Match, SetEnd, SetMatch};
use crate::verify::{Alignment, VerifierScratch};
use automaton_core::kernel::{Encoding, Pool, Replacing, Scanner, Window, held_back};
use automaton_core::{
    Captures, Expr, Info, Input, Matcher, Options, Replacer, Rewritable, Search, Span, Stream,
};
use std::fmt;
use std::sync::{Arc, OnceLock};

/// Search for many patterns at once, each within its own cost. Clones are cheap.
///
/// Each pattern gives exactly what an [`Approx`] of it gives, so the hits of different patterns may
/// overlap. The worst case of a call is the sum of theirs.
///
/// ```
/// # #[cfg(feature = "parse")] {
/// let set = approx_weighted::ApproxSet::new(["GATTACA", "TTGCAGG", "CCCCCCC"], 1)?;
/// let text = "CGATTACATTGAGG";
/// let hits: Vec<_> = set.find_iter(text).map(|hit| (hit.pattern, hit.range(), hit.cost)).collect();
/// assert_eq!(hits, [(0, 1..8, 0), (1, 8..14, 1)]);
/// assert_eq!(set.matching(text), [0, 1]);
/// assert_eq!(set.align(text, set.best(text)[0]).to_string(), "7=");
/// # }
/// # Ok::<(), approx_weighted::Error>(())
/// ```
#[derive(Clone)]
pub struct ApproxSet(pub(super) Arc<SetShared>);

pub(super) struct SetShared {
    pub info: OnceLock<Info>,
    pub positions: usize,
    pub len: usize,
    pub encoding: Encoding,
    /// The dictionary, with the search for its ends.
    pub words: Option<(Arc<Dictionary>, Scanner<SetEnd>)>,
    pub filtered: Option<WithEngines>,
    /// The patterns that have engines of their own, by ascending index.
    pub alone: Vec<(usize, Approx)>,
    /// The search for the ends of all the patterns in a stream.
    pub scanner: OnceLock<Scanner<SetEnd>>,
    /// The patterns that have look-around, which a stream must hold text back for.
    pub looking_around: (Vec<Expr>, Options),
    pub aligning: Pool<VerifierScratch>,
}

impl SetShared {
    pub fn filtered(&self) -> Option<&Filtered> {
        self.filtered.as_ref().map(|set| &*set.filtered)
    }

    /// The hits of the patterns that have engines of their own.
    #[inline]
    fn hits_alone<'a, H, S: Source<'a, H>>(&'a self, input: Input<'a>) -> impl Iterator<Item = S> {
        self.alone.iter().map(move |(pattern, engine)| S::alone(*pattern, engine, input.clone()))
    }

    /// How the filtered patterns are to search a window. Usually that is through their shared
    /// prefilter. If each of them is quicker with an engine of its own, it is by those engines,
    /// approximate or exact, each with its pattern's index.
    fn filtered_or_engines(&self, window: Window<'_>) -> Searches<'_> {
        let Some(set) = &self.filtered else { return (None, Vec::new(), &[]) };
        if let Some(exact) = set.exact_in(window) {
            return (None, Vec::new(), exact);
        }
        match set.alone_in(window) {
            all if all.len() == set.filtered.entries.len() => {
                (None, all.into_iter().map(|member| set.engine(member)).collect(), &[])
            }
            _ => (Some(&set.filtered), Vec::new(), &[]),
        }
    }
}

type Searches<'a> = (Option<&'a Filtered>, Vec<(usize, &'a Approx)>, &'a [(usize, Matcher)]);

impl ApproxSet {
    /// Builds the set from patterns in regex syntax, for at most `k` edits of cost 1 in each.
    ///
    /// # Errors
    ///
    /// As [`Builder::build_set`].
    #[cfg(feature = "parse")]
    pub fn new(
        patterns: impl IntoIterator<Item: AsRef<str>>,
        k: u32,
    ) -> Result<Self, automaton_core::Error> {
        Self::builder().build_set(patterns.into_iter().map(|pattern| (pattern, k)))
    }

    /// A builder with the default settings. Its `build_set` takes a k for each pattern.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// The kernels that were chosen and the size of their tables. As [`Approx::info`] does, it
    /// builds them.
    pub fn info(&self) -> &Info {
        self.0.info.get_or_init(|| {
            let SetShared { words, alone, len, positions, .. } = &*self.0;
            let filter = self.0.filtered().map(|filtered| &filtered.index);
            let own = (!alone.is_empty() || *len == 0)
                .then(|| format!("{} with kernels of their own", alone.len()));
            let shared = words.iter().map(|(words, _)| (words.name(), words.bytes()));
            let shared = shared.chain(filter.map(|filter| (filter.name(), filter.bytes())));
            let kernels = Vec::from_iter(shared.clone().map(|part| part.0).chain(own));
            let infos = || alone.iter().map(|(_, engine)| engine.info());
            let bytes = infos().map(|info| info.table_bytes).chain(shared.map(|part| part.1));
            let mut info = Info::new(
                "approx",
                format!("a set: {}", kernels.join(", ")),
                *positions,
                bytes.sum(),
            );
            info.simd = filter.map(|filter| filter.simd()).or(infos().find_map(|info| info.simd));
            info
        })
    }

    /// The number of patterns.
    pub fn len(&self) -> usize {
        self.0.len
    }

    /// Whether it has no pattern.
    pub fn is_empty(&self) -> bool {
        self.0.len == 0
    }

    /// Whether any pattern matches.
    pub fn is_match<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> bool {
        !self.some_matching(text.as_ref(), 1).is_empty()
    }

    /// The indices of the patterns that match, ascending.
    pub fn matching<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<usize> {
        let mut found = self.some_matching(text.as_ref(), usize::MAX);
        found.sort_unstable();
        found
    }

    /// The indices of the patterns that match, in no order. The search stops once it has found
    /// `most` patterns.
    fn some_matching(&self, text: &[u8], most: usize) -> Vec<usize> {
        let (window, mut words) =
            (Window::whole(text).numbered(), std::collections::BTreeSet::new());
        if let Some((dictionary, scanner)) = &self.0.words {
            let mut ends = scanner.hits(window);
            while words.len() < most.min(dictionary.words.list.len)
                && let Some(end) = ends.next()
            {
                words.insert(end.pattern);
            }
        }
        let (filtered, engines, exact) = self.0.filtered_or_engines(window);
        let mut found = filtered.map_or(Vec::new(), |set| set.matching(window, most - words.len()));
        found.extend(
            exact.iter().filter(|it| it.1.is_match(text)).map(|it| it.0).take(most - words.len()),
        );
        found.extend(words);
        let engines = engines
            .into_iter()
            .chain(self.0.alone.iter().map(|(pattern, engine)| (*pattern, engine)));
        found.extend(
            engines
                .filter(|(_, engine)| engine.is_match(text))
                .map(|it| it.0)
                .take(most - found.len()),
        );
        found
    }

    /// The first [span](Self::find_iter) of the earliest pattern in the set that has one, as in a
    /// list of rules of which the first that matches wins. Once a pattern has matched, no later one
    /// is tried.
    ///
    /// ```
    /// # #[cfg(feature = "parse")] {
    /// let rules = approx_weighted::ApproxSet::new([r"Edg/\d+", r"Chrome/\d+"], 0)?;
    /// let hit = rules.first("Chrome/120 Edg/119").unwrap();
    /// assert_eq!((hit.pattern, hit.range()), (0, 11..18));
    /// # }
    /// # Ok::<(), approx_weighted::Error>(())
    /// ```
    pub fn first<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Option<SetMatch> {
        self.first_in(Input::new(text))
    }

    /// As [`first`](Self::first), for the matches that an [`Input`] allows.
    pub fn first_in(&self, input: Input<'_>) -> Option<SetMatch> {
        if input.is_anchored() {
            return self.find_iter_in(input).min_by_key(|hit| hit.pattern);
        }
        let window = input.window(self.0.encoding);
        let bound = |first: Option<SetMatch>| first.map_or(usize::MAX, |hit| hit.pattern);
        let words = self.0.words.iter().flat_map(|(words, _)| WordSpans::new(words, window));
        let mut first = words.min_by_key(|hit| hit.pattern).map(SetMatch::from);
        let (filtered, engines, exact) = self.0.filtered_or_engines(window);
        first = filtered.and_then(|set| set.first(window, bound(first))).or(first);
        let span_of = |&(pattern, ref engine): &(usize, Matcher)| {
            let Span { start, end } = engine.find_iter_in(input.clone()).next()?;
            Some(SetMatch { start, end, pattern, cost: 0 })
        };
        first = exact.iter().take_while(|it| it.0 < bound(first)).find_map(span_of).or(first);
        for (pattern, engine) in engines
            .into_iter()
            .chain(self.0.alone.iter().map(|(pattern, engine)| (*pattern, engine)))
        {
            if pattern < bound(first) {
                first = engine
                    .find_iter_in(input.clone())
                    .next()
                    .map(|hit| SetMatch::new(pattern, hit))
                    .or(first);
            }
        }
        first
    }

    /// The whole text as a match of each pattern that it is one of: the cheapest first, and then by
    /// index.
    ///
    /// ```
    /// # #[cfg(feature = "parse")] {
    /// let set = approx_weighted::ApproxSet::new(["Austria", "Australia", "Ria"], 2)?;
    /// let fits: Vec<_> = set.full_match("Australa").iter().map(|hit| (hit.pattern, hit.cost)).collect();
    /// assert_eq!(fits, [(1, 1), (0, 2)]);
    /// # }
    /// # Ok::<(), approx_weighted::Error>(())
    /// ```
    pub fn full_match<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<SetMatch> {
        let text = text.as_ref();
        let ends = self.anchored_ends(Window::whole(text)).into_iter();
        let whole = |SetEnd { end, pattern, cost }| SetMatch { start: 0, end, pattern, cost };
        let mut hits = Vec::from_iter(ends.filter(|hit| hit.end == text.len()).map(whole));
        for (pattern, engine) in &self.0.alone {
            hits.extend(engine.full_match(text).map(|hit| SetMatch::new(*pattern, hit)));
        }
        hits.sort_unstable_by_key(|hit| (hit.cost, hit.pattern));
        hits
    }

    /// The [ends](Approx::ends) of every pattern, by offset and then pattern.
    pub fn ends<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> SetEnds<'a> {
        self.ends_in(Input::new(text))
    }

    /// As [`ends`](Self::ends), for the matches that an [`Input`] allows.
    pub fn ends_in<'a>(&'a self, input: Input<'a>) -> SetEnds<'a> {
        let (window, is_anchored) = (input.window(self.0.encoding), input.is_anchored());
        let shared = match is_anchored {
            true => Some(EndSource::Listed(self.anchored_ends(window).into_iter())),
            false => {
                self.0.words.as_ref().map(|(_, scanner)| EndSource::Words(scanner.hits(window)))
            }
        };
        let filtered = self.0.filtered.as_ref().filter(|_| !is_anchored);
        SetEnds(AllHits::new(window, filtered, shared.into_iter().chain(self.0.hits_alone(input))))
    }

    /// The first hit of [`find_iter`](Self::find_iter).
    pub fn find<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Option<SetMatch> {
        self.find_iter(text).next()
    }

    /// The [spans](Approx::find_iter) of every pattern, by start, then end, then pattern. The hits
    /// beside one pattern's unbroken run of matches are held until that run ends.
    pub fn find_iter<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> SetMatches<'a> {
        self.find_iter_in(Input::new(text))
    }

    /// As [`find_iter`](Self::find_iter), for the matches that an [`Input`] allows.
    pub fn find_iter_in<'a>(&'a self, input: Input<'a>) -> SetMatches<'a> {
        let (window, is_anchored) = (input.window(self.0.encoding), input.is_anchored());
        let shared = match is_anchored {
            true => Some(SpanSource::Listed(self.anchored_spans(window).into_iter())),
            false => self
                .0
                .words
                .as_ref()
                .map(|(words, _)| SpanSource::Words(WordSpans::new(words, window))),
        };
        let filtered = self.0.filtered.as_ref().filter(|_| !is_anchored);
        SetMatches(AllHits::new(
            window,
            filtered,
            shared.into_iter().chain(self.0.hits_alone(input)),
        ))
    }

    /// One reading of each place. The hits of [`find_iter`](Self::find_iter) are ordered by their
    /// length in symbols less their cost, the greatest first, and then by cost and start. The first
    /// wins, with any that have its span and cost, so that a tie shows. All that overlap it are
    /// dropped, and so on. They come in the order of `find_iter`.
    ///
    /// ```
    /// # #[cfg(feature = "parse")] {
    /// let set = approx_weighted::ApproxSet::new(["Maria", "Maria Lundberg"], 1)?;
    /// let winners: Vec<_> = set.winners("Dr Maria Lundbrg").map(|hit| (hit.pattern, hit.range())).collect();
    /// assert_eq!(winners, [(1, 3..16)]);
    /// # }
    /// # Ok::<(), approx_weighted::Error>(())
    /// ```
    pub fn winners<'a, T: AsRef<[u8]> + ?Sized>(&'a self, text: &'a T) -> Winners<'a> {
        Winners::new(self.find_iter(text), text.as_ref(), self.0.encoding)
    }

    /// A copy of the text with the [winners](Self::winners) replaced, and of a tie the first. In a
    /// template, `$word` is the word of the pattern that the text stands for and `$pattern` is the
    /// pattern's index, unless a group has that name.
    ///
    /// ```
    /// # #[cfg(feature = "parse")] {
    /// use approx_weighted::{ApproxSet, Captures, SetMatch};
    ///
    /// let set = ApproxSet::new(["Denmark", "Sweden"], 1)?;
    /// assert_eq!(set.replace_all("Swedn, Denmrk", "$word"), "Sweden, Denmark");
    /// let code = |groups: &Captures<SetMatch>| ["DK", "SE"][groups[0].pattern];
    /// assert_eq!(set.replace_all("Swedn, Denmrk", code), "SE, DK");
    /// # }
    /// # Ok::<(), approx_weighted::Error>(())
    /// ```
    pub fn replace_all<T: Rewritable + ?Sized>(
        &self,
        text: &T,
        replacer: impl Replacer<SetMatch>,
    ) -> T::Output {
        let captures = &|hit: SetMatch| {
            Some(self.captures(text, hit)?.map(|group| SetMatch::new(hit.pattern, group)))
        };
        let other = &|hit: SetMatch, name: &str| match name {
            "pattern" => hit.pattern.to_string().into_bytes(),
            "word" => self.align(text, hit).word,
            _ => Vec::new(),
        };
        let replacing = Replacing { text: text.as_ref(), range: SetMatch::range, captures, other };
        Window::whole(text.as_ref()).lend(|| replacing.all::<T>(self.winners(text), replacer))
    }

    /// All the hits of [`find_iter`](Self::find_iter) that cost least, so that a tie shows.
    pub fn best<T: AsRef<[u8]> + ?Sized>(&self, text: &T) -> Vec<SetMatch> {
        let mut best: Vec<SetMatch> = Vec::new();
        for hit in self.find_iter(text) {
            match best.first().map(|first| hit.cost.cmp(&first.cost)) {
                Some(std::cmp::Ordering::Greater) => continue,
                Some(std::cmp::Ordering::Less) => best.clear(),
                _ => {}
            }
            best.push(hit);
        }
        best
    }

    /// As [`Approx::align`], for the hit's pattern.
    pub fn align<T: AsRef<[u8]> + ?Sized>(&self, text: &T, hit: SetMatch) -> Alignment {
        let text = text.as_ref();
        let alignment = match (self.aligner_of(hit.pattern), self.engine_of(hit.pattern)) {
            (Some(words), _) => words.align(text, hit.into(), Some(hit.pattern)),
            (_, Some(engine)) => Some(engine.align(text, hit.into())),
            _ => self
                .with_member(hit.pattern, |member| {
                    member.finder.verifier.align(&mut self.0.aligning.get(), text, hit.into())
                })
                .flatten(),
        };
        alignment.unwrap_or_default()
    }

    /// As [`Approx::captures`], for the hit's pattern.
    pub fn captures<T: AsRef<[u8]> + ?Sized>(
        &self,
        text: &T,
        hit: SetMatch,
    ) -> Option<Captures<Match>> {
        let text = text.as_ref();
        match (self.aligner_of(hit.pattern), self.engine_of(hit.pattern)) {
            (Some(_), _) => {
                let cost = self.align(text, hit).cost()?;
                Some(Captures::whole(Match { cost, ..hit.into() }))
            }
            (_, Some(engine)) => engine.captures(text, hit.into()),
            _ => self.with_member(hit.pattern, |member| {
                member.finder.captures(&self.0.aligning, text, hit.into())
            })?,
        }
    }

    /// As [`Approx::groups_in_word`], for the hit's pattern.
    #[doc(hidden)]
    pub fn groups_in_word(&self, text: &[u8], hit: SetMatch) -> Option<Captures> {
        let alignment = self.align(text, hit);
        match self.engine_of(hit.pattern) {
            Some(engine) => engine.groups_in_word(text, hit.into()),
            None => self.with_member(hit.pattern, |it| {
                it.finder.groups.in_word(text, hit.into(), &alignment)
            })?,
        }
    }

    /// The dictionary, if it can align a pattern.
    #[inline]
    fn aligner_of(&self, pattern: usize) -> Option<&Dictionary> {
        self.0.words.as_ref().map(|(words, _)| &**words).filter(|words| words.aligns(pattern))
    }

    #[inline]
    pub(super) fn engine_of(&self, pattern: usize) -> Option<&Approx> {
        let index = self.0.alone.binary_search_by_key(&pattern, |alone| alone.0).ok()?;
        Some(&self.0.alone[index].1)
    }

    /// Calls `call` with the kernels of a word of the dictionary or of a filtered pattern. `None`
    /// if the pattern has an engine of its own.
    #[inline]
    pub(super) fn with_member<T>(
        &self,
        pattern: usize,
        call: impl FnOnce(&Member) -> T,
    ) -> Option<T> {
        match self
            .0
            .words
            .as_ref()
            .filter(|(words, _)| words.words.list.of_pattern(pattern).is_some())
        {
            Some((words, _)) => words.with_member(pattern, call),
            None => self.0.filtered()?.with_pattern(pattern, call),
        }
    }

    /// A search for [`ends`](Self::ends) in a text that comes in chunks.
    pub fn stream(&self) -> Stream<SetEnd> {
        let scanner =
            self.0.scanner.get_or_init(|| Scanner::new(Merged::new(&self.0), self.0.encoding));
        held_back(scanner.stream(), &self.0.looking_around.0, &self.0.looking_around.1)
    }

    /// Whether a match may be empty, and so have an end but no span.
    pub fn can_match_empty(&self) -> bool {
        self.0.words.as_ref().is_some_and(|(words, _)| words.can_match_empty)
            || self.0.alone.iter().any(|(_, engine)| engine.can_match_empty())
    }
}

impl fmt::Debug for ApproxSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ApproxSet").field(self.info()).finish()
    }
}
