//! The library `bitrex` as a subject. It gets the case's pattern as text, and chooses the engine
//! itself.
//!
//! So this tests what the library adds to the engines: its choice among them, and its conversion of
//! their hits. With the parameter `best-only`, a second search must give exactly the cheapest hits
//! of the first.

use super::subject::{Aligned, MOST_ALIGNED, groups};
use super::{Answer, Order, Reply, Subject};
use crate::case::Text;
use crate::oracle::{Hit, Job};
use automaton_core::Error;
use automaton_core::kernel::with_share_len;
use bitrex::{Engine, Input, Match, MatchKind, Options, Regex, cheapest};

/// The parameter that also builds the search with `best_only`.
pub const BEST_ONLY: &str = "best-only";

struct Library {
    regex: Regex,
    job: Job,
    /// Whether it was given a widened pattern, whose words are not spelt as the case's are.
    is_widened: bool,
    /// The search built again with `best_only`, which reports only what costs least.
    best_only: Option<Regex>,
}

pub fn build(order: &Order<'_>, job: Job) -> Result<Box<dyn Subject>, Error> {
    // Where the library ignores case or accents it widens a matrix too, and the oracles don't. So
    // beside a matrix, it gets a pattern that has been widened already.
    let has_matrix = order
        .query
        .prices
        .as_ref()
        .is_some_and(|prices| !prices.listed.is_empty() || !prices.pairs.is_empty());
    let widened = (has_matrix && order.query.folding.is_on()).then(|| order.query.resolved());
    let (query, shared) = (widened.as_ref().unwrap_or(order.query), order.options);
    let mut options = Options::new()
        .bytes(shared.bytes)
        .lines(shared.lines)
        .match_kind(shared.match_kind)
        .kernel(shared.kernel)
        .simd(shared.simd)
        .limits(shared.limits)
        .case_insensitive(query.folding.case)
        .ignore_accents(query.folding.accents)
        .engine(if job == Job::Shortest { Engine::Shortest } else { Engine::Auto });
    let mut has_k = false;
    if let Some(prices) = &query.prices {
        let share = |percent| f64::from(percent) / 100.0;
        options = prices.cap().into_iter().fold(options, Options::max_cost);
        options = prices.rate.map(share).into_iter().fold(options, Options::error_rate);
        options = options.costs(prices.into()).overhang(prices.hang.map(share));
        options = options.ties(query.rule.into()).overlapping(query.overlaps);
        has_k = prices.cap().is_some() || prices.rate.is_some();
    }
    let build = |options: &Options| {
        options.build(&query.pattern).map_err(|error| Error::new(error.kind(), error.to_string()))
    };
    let is_asked =
        order.with(false, BEST_ONLY, |_, _| has_k && shared.match_kind == MatchKind::Longest);
    let best_only = is_asked.then(|| build(&options.clone().best_only(true))).transpose()?;
    Ok(Box::new(Library { regex: build(&options)?, job, is_widened: widened.is_some(), best_only }))
}

impl From<Match> for Hit {
    fn from(hit: Match) -> Self {
        Self { start: hit.start, end: hit.end, cost: hit.cost }
    }
}

fn ends(hits: impl IntoIterator<Item = Match>) -> Answer {
    Answer::Ends(hits.into_iter().map(|hit| (hit.end, hit.cost)).collect())
}

impl Subject for Library {
    fn replies(&self, text: &Text) -> Vec<Reply> {
        let (re, bytes, has_edits) = (&self.regex, &text.bytes, self.job == Job::Approximate);
        // Where k pays for no edit the library searches exactly, and so also finds the empty
        // matches.
        let counts = |hit: &Match| !has_edits || !hit.is_empty();
        let spans = |input: Input<'_>| Answer::from_iter(re.find_iter(input).filter(counts));
        let within = || Input::new(bytes).range(text.range.clone());
        let anchored = || within().anchored(true);
        let steps = |hit: Match| {
            let alignment = re.align(bytes, hit);
            assert_eq!(re.cigar(bytes, hit).to_string(), alignment.to_string(), "cigar");
            let edits = alignment
                .edits()
                .map(|edit| (edit.kind, edit.text, edit.word, edit.cost, edit.place_in_pair));
            let (word, overhang) = (alignment.word(), alignment.overhang());
            let aligned =
                Aligned { edits: edits.collect(), word, overhang, cigar: alignment.to_string() };
            if has_edits { aligned.steps(bytes, hit.into()) } else { Vec::new() }
        };
        let most_aligned = if self.is_widened { 0 } else { MOST_ALIGNED };
        let first = || re.find_iter(bytes).filter(counts).take(most_aligned);
        let grouped =
            first().map(|hit| (hit.into(), steps(hit), groups(hit, re.captures_of(bytes, hit))));

        let (mut stream, mut streamed) = (re.stream().unwrap(), Vec::new());
        text.pieces().for_each(|piece| streamed.extend(stream.feed(piece)));
        streamed.extend(stream.finish());
        let (par_ends, par_spans) = with_share_len(text.share, || {
            (ends(re.par_ends(bytes)), Answer::from_iter(re.par_find_all(bytes).filter(counts)))
        });
        assert_eq!(re.find(bytes), re.find_iter(bytes).next(), "find");
        assert_eq!(re.find(within()), re.find_iter(within()).next(), "find in a range");
        assert_eq!(re.best_end(bytes), cheapest(re.ends(bytes)).first().copied(), "best_end");
        let is_match = |input| Box::new(Answer::IsMatch(re.is_match(input)));
        let mut replies = vec![
            ("ends", ends(re.ends(bytes))),
            ("find_iter", spans(Input::new(bytes))),
            ("is_match", *is_match(Input::new(bytes))),
            ("full_match", Answer::IsFullMatch(re.full_match(bytes).is_some())),
            ("captures_of", Answer::Groups(grouped.collect())),
            ("ends in a range", Answer::Within(Box::new(ends(re.ends(within()))))),
            ("find_iter in a range", Answer::Within(Box::new(spans(within())))),
            ("is_match in a range", Answer::Within(is_match(within()))),
            ("anchored ends", Answer::Anchored(Box::new(ends(re.ends(anchored()))))),
            ("anchored find_iter", Answer::Anchored(Box::new(spans(anchored())))),
            ("par_ends", par_ends),
            ("par_find_all", par_spans),
            match self.job {
                Job::Shortest => ("stream", Answer::from_iter(streamed)),
                _ => ("stream", ends(streamed)),
            },
        ];
        if has_edits {
            let aligned = first().map(|hit| (hit.into(), steps(hit)));
            replies.push(("align", Answer::Alignments(aligned.collect())));
            for searcher in [re].into_iter().chain(&self.best_only) {
                // An empty match that comes first hides the one that the oracle has.
                let best = |input| {
                    let best = searcher.best(input);
                    best.is_none_or(|hit| !hit.is_empty())
                        .then(|| Answer::Best(best.map(Hit::from)))
                };
                replies.extend(best(Input::new(bytes)).map(|answer| ("best", answer)));
                let ranged = best(within()).map(|answer| Answer::Within(Box::new(answer)));
                replies.extend(ranged.map(|answer| ("best in a range", answer)));
            }
        }
        if let Some(best_only) = &self.best_only {
            let least = cheapest(re.find_iter(bytes).filter(counts));
            assert!(best_only.find_iter(bytes).eq(least), "the spans under best_only");
            assert!(best_only.ends(bytes).eq(cheapest(re.ends(bytes))), "the ends under best_only");
            assert_eq!(best_only.full_match(bytes), re.full_match(bytes), "full_match");
        }
        replies
    }
}
