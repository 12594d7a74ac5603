//! The searches that a pattern and a set both have.

mod batches;
mod details;
mod every_span;
mod large;
mod nearest;
#[cfg(feature = "rayon")]
mod parallel;
mod pieces;
mod windows;

use crate::backend::Backend;
use crate::ceilings::{Lower, Patterns, Recipe};
use crate::choice;
use crate::circle::{Choice, Circle};
use crate::error::Error;
use crate::fold::Folding;
use crate::hit::{Match, Strand};
use crate::input::{Input, Scope};
use crate::matches::{Matches, Source};
use crate::options::{Engine, Options};
use crate::parse::Notes;
use crate::select::{Winners, cheapest, winners_on_circle};
use crate::strands::Reading;
use crate::substrings::Bounded;
use automaton_core::{Expr, Info};
use batches::ByLines;
use nearest::Deferred;
use std::fmt;
use std::sync::Arc;

/// The calls of a [`Regex`](crate::Regex) and of a [`RegexSet`](crate::RegexSet). Both dereference
/// to it, and convert into it for a program that may hold either. Clones are cheap, and threads can
/// share one.
///
/// Each search takes a `&str`, a `&[u8]`, anything else that holds bytes, or an [`Input`].
#[derive(Clone)]
pub struct Searcher(pub(crate) Shared);

/// The engine is held in place, so that a short call follows no more pointers than the engine's own
/// call does.
#[derive(Clone)]
pub(crate) struct Shared {
    /// The engine; under `best_only`, the one with the highest ceiling. If it is `None`, `deferred`
    /// builds it.
    backend: Option<Backend>,
    deferred: Option<Arc<Deferred>>,
    /// For one pattern with edits, the second engine that searches many short texts at once.
    by_lines: Option<Arc<ByLines>>,
    pub reading: Reading,
    pub notes: Arc<Notes>,
    ceilings: Option<Arc<Ceilings>>,
    choice: Choice,
    pub finding: Finding,
    has_all_spans: bool,
    /// Whether every search is [direct](Searcher::direct), whatever its text.
    is_plain: bool,
}

/// How [`Searcher::find`] gets its match.
#[derive(Clone, Copy)]
pub(crate) enum Finding {
    AtOnce,
    /// The match is looked for in one window after another. No match has so many bytes.
    ByWindows(usize),
    /// The match is the cheapest one, as the flag `(?b)` asks.
    Best,
}

/// What a search with a ceiling keeps.
struct Ceilings {
    recipe: Arc<Recipe>,
    /// The ceiling of the search's own engine.
    own: u32,
    /// Under `best_only`, the engines to try before that one.
    lower: Option<Lower>,
}

/// Appends the hits of one engine on one strand.
type Call<'c> = &'c dyn Fn(&Backend, Scope<'_>, &mut Vec<Match>);
type PlainCall = fn(&Backend, Scope<'_>, &mut Vec<Match>);

fn spans_of(backend: &Backend, scope: Scope<'_>, hits: &mut Vec<Match>) {
    backend.spans(scope).for_each(|hit| hits.push(hit))
}

fn ends_of(backend: &Backend, scope: Scope<'_>, hits: &mut Vec<Match>) {
    hits.extend(backend.ends(scope))
}

fn first_end_of(backend: &Backend, scope: Scope<'_>, hits: &mut Vec<Match>) {
    hits.extend(backend.ends(scope).next())
}

impl Searcher {
    pub(crate) fn new(options: &Options, (backend, notes): (Backend, Notes)) -> Self {
        Self::with_parts(options, Some(backend), notes)
    }

    /// The search for one pattern, with no ceiling.
    pub(crate) fn of_one(options: &Options, expr: &Expr) -> Result<Self, Error> {
        let backend = choice::one(options, expr)?;
        let by_lines = ByLines::new(options, expr, &backend).map(Arc::new);
        Ok(Self(Shared { by_lines, ..Self::new(options, (backend, Notes::of(options, expr))).0 }))
    }

    fn with_parts(options: &Options, backend: Option<Backend>, notes: Notes) -> Self {
        let reading = Reading::new(options, notes.look_around_reach);
        let choice = match (options.engine, options.overlapping) {
            (Engine::Shortest, _) => Choice::Innermost,
            (_, true) => Choice::Overlapping(options.ties),
            (_, false) => Choice::Disjoint(options.ties),
        };
        Self(Shared {
            backend,
            deferred: None,
            by_lines: None,
            reading,
            finding: notes.window_reach.map_or(Finding::AtOnce, Finding::ByWindows),
            ceilings: None,
            choice,
            has_all_spans: options.all_spans,
            is_plain: !(reading.both_strands
                || reading.reads_u_as_t
                || reading.is_circular
                || notes.folding.is_some()
                || options.best_only),
            notes: notes.into(),
        })
    }

    /// Under `best_only` the engine with the highest ceiling is built first, so that no search can
    /// fail.
    pub(crate) fn of(recipe: Recipe) -> Result<Self, Error> {
        let ceiling =
            recipe.options.ceiling.or_else(|| recipe.options.best_only.then(|| recipe.highest()));
        Self::under(Arc::new(recipe), ceiling)
    }

    /// A search under a ceiling, if it has one.
    fn under(recipe: Arc<Recipe>, ceiling: Option<u32>) -> Result<Self, Error> {
        let mut searcher = match &recipe.patterns {
            Patterns::One(_) => Self::new(&recipe.options, recipe.build(ceiling)?),
            Patterns::Set(list) => {
                let (deferred, backend, notes) =
                    Deferred::new(recipe.options_under(ceiling), list.clone())?;
                let shared = Self::with_parts(&recipe.options, backend, notes).0;
                Self(Shared { deferred: Some(deferred.into()), ..shared })
            }
        };
        searcher.0.ceilings = ceiling.map(|own| {
            let lower = recipe.options.best_only.then(|| Lower::new(&recipe, own));
            Arc::new(Ceilings { recipe, own, lower })
        });
        Ok(searcher)
    }

    #[inline(always)]
    pub(crate) fn backend(&self) -> &Backend {
        let deferred =
            || self.0.deferred.as_ref().expect("a search has its engine, or builds it").backend();
        self.0.backend.as_ref().unwrap_or_else(deferred)
    }

    fn bounded<'a>(&self, backend: &'a Backend) -> Bounded<'a> {
        let Reading { encoding, by_lines, context, .. } = self.0.reading;
        Bounded { backend, encoding, by_lines, context, reach: self.0.notes.reach }
    }

    /// Whether a scope is all of a circle, so that matches may cross its origin.
    #[inline]
    fn is_round(&self, scope: Scope<'_>) -> bool {
        self.0.reading.is_circular && scope.is_whole()
    }

    #[inline]
    fn is_best_only(&self) -> bool {
        self.0.ceilings.as_ref().is_some_and(|ceilings| ceilings.lower.is_some())
    }

    /// The engine, if one call of it on the text as it stands is the whole search.
    #[inline]
    pub(crate) fn direct(&self, input: &Input<'_>) -> Option<&Backend> {
        let is_direct = self.0.is_plain || !self.is_best_only() && self.takes_as_given(input.scope);
        is_direct.then(|| self.backend())
    }

    /// Whether an engine can search a text as it stands. A long text is assumed to need folding,
    /// without being looked through.
    #[inline]
    fn takes_as_given(&self, scope: Scope<'_>) -> bool {
        const LONGEST_LOOKED_THROUGH: usize = 1 << 10;
        let stays = |it: &Folding| {
            scope.text.len() <= LONGEST_LOOKED_THROUGH && !it.folder.changes(scope.text)
        };
        self.0.notes.folding.as_ref().is_none_or(stays) && self.0.reading.is_direct(scope)
    }

    /// Whether two spans of one pattern on one strand may overlap.
    fn may_overlap(&self) -> bool {
        !matches!(self.0.choice, Choice::Disjoint(_))
    }

    /// As [`direct`](Self::direct), if the engine's spans are the search's too.
    #[inline]
    fn direct_for_spans(&self, input: &Input<'_>) -> Option<&Backend> {
        self.direct(input).filter(|_| !self.0.has_all_spans)
    }

    /// The engines that find the hits of a cost, the quickest first, each with its ceiling.
    fn ceilings_from(&self, cost: u32) -> impl Iterator<Item = (u32, &Backend)> {
        let ceilings = self.0.ceilings.as_deref();
        let lower = ceilings.and_then(|all| Some(all.lower.as_ref()?.at_least(&all.recipe, cost)));
        lower.into_iter().flatten().chain(std::iter::once_with(|| (u32::MAX, self.backend())))
    }

    /// The hits of a search that is not [direct](Self::direct): in the folded text, on each strand,
    /// and under each ceiling in turn. On all of a circle they are its spans, whatever the call.
    pub(crate) fn listed(&self, input: Input<'_>, call: Call<'_>) -> Vec<Match> {
        match &self.0.notes.folding {
            Some(folding) => self.folded(folding, input, |input| self.listed_as_given(input, call)),
            None => self.listed_as_given(input, call),
        }
    }

    /// As [`listed`](Self::listed), for a text that is not to be folded, or has been.
    fn listed_as_given(&self, Input { scope, buffer }: Input<'_>, call: Call<'_>) -> Vec<Match> {
        let (mut own_buffer, reading) = (Vec::new(), &self.0.reading);
        let buffer = buffer.unwrap_or(&mut own_buffer);
        let mut each = self.ceilings_from(0).map(|(_, backend)| {
            reading.search(scope, buffer, &|scope, hits| match self.is_round(scope) {
                true => {
                    let (engine, choice) = (self.bounded(backend), self.0.choice);
                    hits.extend(Circle { engine, choice, text: scope.text }.spans())
                }
                false => reading.on_arc(scope, hits, &|scope, hits| call(backend, scope, hits)),
            })
        });
        let hits = each.find(|hits| !hits.is_empty()).unwrap_or_default();
        if self.is_best_only() { cheapest(hits) } else { hits }
    }

    /// The spans of a search that is not direct, as they are without `all_spans`.
    fn chosen_spans(&self, input: Input<'_>) -> Vec<Match> {
        self.listed(input, &spans_of)
    }

    /// Whether anything matches. With edits, even the empty string may.
    #[inline]
    pub fn is_match<'t>(&self, input: impl Into<Input<'t>>) -> bool {
        let input = input.into();
        match self.direct(&input) {
            Some(backend) => backend.is_match(input.scope),
            None => match self.in_pieces(input.scope, first_end_of) {
                Some(mut ends) => ends.next().is_some(),
                None => !self.listed(input, &first_end_of).is_empty(),
            },
        }
    }

    /// The first match of [`find_iter`](Self::find_iter). With edits, [`best`](Self::best) gives
    /// the cheapest, and so does this call for one pattern with the flag `(?b)`.
    #[inline(always)]
    pub fn find<'t>(&self, input: impl Into<Input<'t>>) -> Option<Match> {
        match self.0.finding {
            Finding::AtOnce => self.find_at_once(input.into()),
            Finding::ByWindows(reach) => self.find_by_windows(input.into(), reach),
            Finding::Best => self.find_best(input.into()),
        }
    }

    #[inline(never)]
    fn find_best(&self, input: Input<'_>) -> Option<Match> {
        self.best(input)
    }

    #[inline(always)]
    fn find_at_once(&self, input: Input<'_>) -> Option<Match> {
        match self.direct_for_spans(&input) {
            Some(backend) => backend.find(input.scope),
            None if self.0.has_all_spans => self.every_span(input.scope).next(),
            None => self.find_indirectly(input),
        }
    }

    #[inline(never)]
    fn find_indirectly(&self, input: Input<'_>) -> Option<Match> {
        // An exact span can't be displaced by a later one that shares a folded symbol with it.
        let first_span_of = |backend: &Backend, scope: Scope<'_>, hits: &mut Vec<Match>| {
            hits.extend(backend.spans(scope).take(if backend.allows_edits() {
                usize::MAX
            } else {
                1
            }))
        };
        match self.in_pieces(input.scope, first_span_of) {
            Some(mut spans) => spans.next(),
            None => self.chosen_spans(input).first().copied(),
        }
    }

    /// The matches, in order.
    ///
    /// Exact ones are leftmost-longest, or of the [kind](Options::match_kind) that was set. They
    /// don't overlap, and an empty one directly after another is skipped. With edits they are
    /// chosen by taking the cheapest, dropping all that overlap it, and repeating; and none is
    /// empty. Each pattern of a set, and each strand, gives its own, so those may overlap. A set
    /// gives no empty match.
    #[inline]
    pub fn find_iter<'a>(&'a self, input: impl Into<Input<'a>>) -> Matches<'a> {
        let input = input.into();
        Matches(match self.direct_for_spans(&input) {
            Some(backend) => Source::Spans(backend.spans(input.scope)),
            None if self.0.has_all_spans => Source::Own(self.every_span(input.scope)),
            None => match self.in_pieces(input.scope, spans_of) {
                Some(spans) => Source::Own(Box::new(spans)),
                None => Source::Listed(self.chosen_spans(input).into_iter()),
            },
        })
    }

    /// The cheapest match of [`find_iter`](Self::find_iter). Of equally cheap ones it is the first:
    /// for one pattern on one strand, the first by the rule for ties. The time then follows the
    /// match's cost rather than k.
    #[inline(always)]
    pub fn best<'t>(&self, input: impl Into<Input<'t>>) -> Option<Match> {
        let input = self.within_reach(input.into());
        match self.direct(&input) {
            Some(backend) => backend.best(input.scope),
            None if self.0.reading.both_strands => {
                self.chosen_spans(input).into_iter().min_by_key(|hit| hit.cost)
            }
            None => {
                let best_of: PlainCall = |backend, scope, hits| hits.extend(backend.best(scope));
                // An anchored match lies in the first piece.
                match self.in_pieces(input.scope, best_of).filter(|_| input.scope.is_anchored) {
                    Some(mut best) => best.next(),
                    None => self.listed(input, &best_of).into_iter().min_by_key(|hit| hit.cost),
                }
            }
        }
    }

    /// Of the matches of [`find_iter`](Self::find_iter), the first of the earliest pattern that has
    /// one. A set is then a list of rules, of which the first that matches wins. For one pattern
    /// this is [`find`](Self::find).
    ///
    /// The patterns after one that has matched are not tried, unless the search is on
    /// [both strands](Options::both_strands) or for the [least cost](Options::best_only).
    ///
    /// ```
    /// let rules = bitrex::RegexSet::new([r"Edg/\d+", r"Chrome/\d+"])?;
    /// let hit = rules.first("Chrome/120 Edg/119").unwrap();
    /// assert_eq!((hit.pattern, hit.range()), (0, 11..18));
    /// # Ok::<(), bitrex::Error>(())
    /// ```
    #[inline]
    pub fn first<'t>(&self, input: impl Into<Input<'t>>) -> Option<Match> {
        let input = input.into();
        let hits = match self.direct_for_spans(&input) {
            Some(backend) => return backend.first(input.scope),
            None if self.0.has_all_spans => {
                let scope = input.scope;
                let earliest = self.chosen_spans(input).iter().map(|hit| hit.pattern).min()?;
                return self.every_span(scope).find(|hit| hit.pattern == earliest);
            }
            // The reverse strand's first span is its last in the text, and a later pattern may be
            // the cheapest.
            None if self.0.reading.both_strands || self.is_best_only() => self.chosen_spans(input),
            None => self.listed(input, &|backend, scope, hits| hits.extend(backend.first(scope))),
        };
        hits.into_iter().min_by_key(|hit| hit.pattern)
    }

    /// All of the input as a match, at its least cost. In a set it is of the first pattern that has
    /// that cost.
    #[inline(always)]
    pub fn full_match<'t>(&self, input: impl Into<Input<'t>>) -> Option<Match> {
        let input = input.into();
        match self.0.deferred.is_none().then(|| self.direct(&input)).flatten() {
            Some(backend) => backend.full_match(input.scope),
            None => self.nearest_by_strand(input, 1).into_iter().min_by_key(|hit| hit.cost),
        }
    }

    /// One reading of each place, from the matches of [`find_iter`](Self::find_iter).
    ///
    /// The match whose length in symbols less its cost is greatest wins, then the cheapest, then
    /// the leftmost; with any that have its span and cost, so that a tie shows. All that overlap it
    /// are dropped, and so on. An empty match never wins.
    pub fn winners<'a>(&'a self, input: impl Into<Input<'a>>) -> impl Iterator<Item = Match> {
        let input = input.into();
        let text = input.scope.text;
        self.winners_among(text, self.find_iter(input))
    }

    /// The [`winners`](Self::winners) among matches in `text` that have been found already. They
    /// must come in order.
    pub fn winners_among<'t, I: IntoIterator<Item = Match>>(
        &self,
        text: &'t [u8],
        hits: I,
    ) -> impl Iterator<Item = Match> + use<'t, I> {
        let (hits, encoding) = (hits.into_iter(), self.0.reading.encoding);
        let (round, straight) = match self.0.reading.is_circular {
            true => (winners_on_circle(hits.collect(), text, encoding), None),
            false => (Vec::new(), Some(Winners::new(hits, text, encoding))),
        };
        round.into_iter().chain(straight.into_iter().flatten())
    }

    /// Each offset where some match ends, with the least cost of one that does, for each pattern
    /// and strand. A match on the reverse strand ends at its left. Finding ends is quicker than
    /// finding matches.
    ///
    /// On all of a [circle](Options::circular), they are only the ends of the spans.
    pub fn ends<'a>(&'a self, input: impl Into<Input<'a>>) -> Matches<'a> {
        let input = input.into();
        Matches(match self.direct(&input) {
            Some(backend) => Source::Ends(backend.ends(input.scope)),
            None => match self.in_pieces(input.scope, ends_of) {
                Some(ends) => Source::Own(Box::new(ends)),
                None => Source::Listed(self.listed_ends(input).into_iter()),
            },
        })
    }

    fn listed_ends(&self, input: Input<'_>) -> Vec<Match> {
        let is_round = self.is_round(input.scope);
        let mut hits = self.listed(input, &ends_of);
        if is_round {
            for hit in &mut hits {
                let end = if hit.strand == Strand::Forward { hit.end } else { hit.start };
                *hit = hit.with_range(end..end);
            }
            hits.sort();
        }
        hits
    }

    /// The first of the [`ends`](Self::ends) that cost least.
    #[inline]
    pub fn best_end<'t>(&self, input: impl Into<Input<'t>>) -> Option<Match> {
        let input = input.into();
        match self.direct(&input) {
            Some(backend) => backend.best_end(input.scope),
            None => self.listed_ends(input).into_iter().min_by_key(|end| end.cost),
        }
    }

    /// Some of the [`ends`](Self::ends), among which is a cheapest one of each line that has any.
    /// In a search by [`lines`](Options::lines), that is the quickest way to find the lines that
    /// match.
    pub fn line_ends<'a>(&'a self, input: impl Into<Input<'a>>) -> Matches<'a> {
        let input = input.into();
        let call: Call<'_> = &|backend, scope, hits| hits.extend(backend.line_ends(scope));
        Matches(match self.direct(&input) {
            Some(backend) => Source::Ends(backend.line_ends(input.scope)),
            None if self.is_round(input.scope) => {
                Source::Listed(self.listed_ends(input).into_iter())
            }
            None => Source::Listed(self.listed(input, call).into_iter()),
        })
    }

    /// Whether a text may have an end at some cost, and no match of [`find_iter`](Self::find_iter)
    /// at that cost. That is so where the empty string may match, with edits or in a set.
    pub fn can_match_without_span(&self) -> bool {
        self.backend().can_match_without_span()
    }

    /// The most bytes on each side of a match that its assertions can read. It is `usize::MAX` for
    /// look-around with no bound, and where the text is folded. A program that keeps only a part of
    /// the text for a match's groups or edits must keep these too.
    pub fn context_len(&self) -> usize {
        if self.0.notes.folding.is_some() { usize::MAX } else { self.0.reading.context }
    }

    /// The engine and the kernels that were chosen, with the size of their tables. Asking builds
    /// them all.
    pub fn info(&self) -> &Info {
        self.backend().info()
    }
}

impl fmt::Debug for Searcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Searcher").field(self.info()).finish()
    }
}
