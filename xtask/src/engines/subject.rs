//! Every call of each engine's API, with the results in one form.
//!
//! A *subject* is a built engine under test. It makes all its calls on a text, and gives each
//! result as an [`Answer`]. `ends`, `par_ends` and a stream all give an `Answer::Ends`, so one
//! comparison with the oracle serves for the three.

use crate::case::{Prices, Rule, Text};
use crate::oracle::{BruteForce, Groups, Hit, Job, Role, Scope, Step};
use approx_weighted::{Approx, Costs, EditKind, End, Match, Ties};
use automaton_core::kernel::with_share_len;
use automaton_core::{Captures, Input, Matcher, Search, Span};
use shortest_substring::Shortest;
use std::ops::Range;

/// A built engine.
pub trait Subject {
    /// Makes every call that it has on the text. A referee makes none on a text that it can't take.
    fn replies(&self, text: &Text) -> Vec<Reply>;
}

/// The name of a call, and what it returned.
pub type Reply = (&'static str, Answer);

/// What a call claims about a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// Whether there is an end.
    IsMatch(bool),
    /// Whether the whole text matches.
    IsFullMatch(bool),
    /// The number of ends.
    Count(usize),
    /// Each end with its cost.
    Ends(Vec<(usize, u32)>),
    /// The spans.
    Spans(Vec<Hit>),
    /// The first span.
    First(Option<Hit>),
    /// The span that comes first by cost and the rule for ties.
    Best(Option<Hit>),
    /// An answer for the text's range, not anchored.
    Within(Box<Answer>),
    /// An answer for the text's range, anchored.
    Anchored(Box<Answer>),
    /// Some spans, each with its alignment if it may have edits, and with its groups.
    Groups(Vec<(Hit, Vec<Step>, Groups)>),
    /// Some spans, each with an alignment.
    Alignments(Vec<(Hit, Vec<Step>)>),
}

impl From<Span> for Hit {
    fn from(span: Span) -> Self {
        Self { start: span.start, end: span.end, cost: 0 }
    }
}

impl From<Match> for Hit {
    fn from(hit: Match) -> Self {
        Self { start: hit.start, end: hit.end, cost: hit.cost }
    }
}

impl From<Rule> for Ties {
    fn from(rule: Rule) -> Self {
        match rule {
            Rule::Longest | Rule::First => Self::Longest,
            Rule::Shortest => Self::Shortest,
            Rule::FewestGaps => Self::FewestGaps,
        }
    }
}

impl From<&Prices> for Costs {
    fn from(prices: &Prices) -> Self {
        let [extra, missing, wrong] = prices.defaults;
        let with = |costs: Self, (&pair, &cost): (&_, &_)| match pair {
            (Some(text), Some(pattern)) => costs.with_wrong(text, pattern, cost),
            (Some(text), None) => costs.with_extra(text, cost),
            (None, Some(pattern)) => costs.with_missing(pattern, cost),
            (None, None) => costs,
        };
        let with_pair = |costs: Self, ((text, word), &cost): (&(Vec<char>, Vec<char>), &u32)| {
            let [text, word] = [text, word].map(String::from_iter);
            costs.with_pair(&text, &word, cost).expect("each side has one to four symbols")
        };
        let costs = Self::uniform(extra, missing, wrong).with_swap(prices.swap);
        let costs = prices.pairs.iter().fold(costs.with_gap_open(prices.open), with_pair);
        prices.listed.iter().fold(costs, with)
    }
}

impl FromIterator<End> for Answer {
    fn from_iter<I: IntoIterator<Item = End>>(ends: I) -> Self {
        Self::Ends(ends.into_iter().map(|end| (end.end, end.cost)).collect())
    }
}

impl FromIterator<usize> for Answer {
    fn from_iter<I: IntoIterator<Item = usize>>(ends: I) -> Self {
        Self::Ends(ends.into_iter().map(|end| (end, 0)).collect())
    }
}

impl<H: Into<Hit>> FromIterator<H> for Answer {
    fn from_iter<I: IntoIterator<Item = H>>(spans: I) -> Self {
        Self::Spans(spans.into_iter().map(H::into).collect())
    }
}

/// This many spans of each text have their alignments and groups checked.
pub(super) const MOST_ALIGNED: usize = 6;

pub(super) fn groups<S: Copy + Into<Hit>>(span: S, captures: Option<Captures<S>>) -> Groups {
    let captures = captures.expect("a span has groups");
    assert_eq!(captures.get(0).map(S::into), Some(span.into()), "group 0");
    captures.iter().skip(1).map(|(_, group)| group.map(S::into)).collect()
}

/// The calls that all engines have. A macro, because they are not of one trait.
macro_rules! shared_replies {
    ($engine:expr, $text:expr, $steps:expr) => {{
        let (engine, bytes) = ($engine, &$text.bytes);
        let mut stream = engine.stream();
        let mut streamed = Vec::new();
        $text.pieces().for_each(|piece| streamed.extend(stream.feed(piece)));
        let (par_ends, par_spans) =
            with_share_len($text.share, || (engine.par_ends(bytes), engine.par_find_all(bytes)));
        let within = || Input::new(bytes).range($text.range.clone());
        let anchored = || within().anchored(true);
        let grouped = engine
            .find_iter(bytes)
            .take(MOST_ALIGNED)
            .map(|span| (span.into(), $steps(span), groups(span, engine.captures(bytes, span))));
        vec![
            ("captures", Answer::Groups(grouped.collect())),
            ("ends_in", Answer::Within(Box::new(engine.ends_in(within()).collect()))),
            ("find_iter_in", Answer::Within(Box::new(engine.find_iter_in(within()).collect()))),
            ("anchored ends_in", Answer::Anchored(Box::new(engine.ends_in(anchored()).collect()))),
            (
                "anchored find_iter_in",
                Answer::Anchored(Box::new(engine.find_iter_in(anchored()).collect())),
            ),
            ("ends", engine.ends(bytes).collect()),
            ("is_match", Answer::IsMatch(engine.is_match(bytes))),
            ("ends().count", Answer::Count(engine.ends(bytes).count())),
            ("is_full_match", Answer::IsFullMatch(engine.is_full_match(bytes))),
            ("find_iter", engine.find_iter(bytes).collect()),
            ("find", Answer::First(engine.find(bytes).map(Hit::from))),
            ("stream", streamed.into_iter().chain(stream.finish()).collect()),
            ("par_ends", Answer::from_iter(par_ends)),
            ("par_find_all", Answer::from_iter(par_spans)),
        ]
    }};
}

impl Subject for Matcher {
    fn replies(&self, text: &Text) -> Vec<Reply> {
        shared_replies!(self, text, |_| Vec::new())
    }
}

impl Subject for Shortest {
    fn replies(&self, text: &Text) -> Vec<Reply> {
        shared_replies!(self, text, |_| Vec::new())
    }
}

impl Subject for Approx {
    fn replies(&self, text: &Text) -> Vec<Reply> {
        let mut replies = shared_replies!(self, text, |hit| steps(self, &text.bytes, hit));
        let aligned = self.find_iter(&text.bytes).take(MOST_ALIGNED);
        let aligned = aligned.map(|hit| (hit.into(), steps(self, &text.bytes, hit))).collect();
        replies.push(("best", Answer::Best(self.best(&text.bytes).map(Hit::from))));
        let whole = self.ends_in(Input::new(&text.bytes).anchored(true)).last();
        let whole = whole.filter(|hit| hit.end == text.bytes.len());
        let whole = whole.map(|End { end, cost }| Match { start: 0, end, cost });
        assert_eq!(self.full_match(&text.bytes), whole, "full_match, beside an anchored scan");
        replies.push(("align", Answer::Alignments(aligned)));
        replies
    }
}

fn steps(engine: &Approx, text: &[u8], hit: Match) -> Vec<Step> {
    let alignment = engine.align(text, hit);
    assert_eq!(alignment.cost(), Some(hit.cost), "the alignment's cost");
    let edits = alignment
        .edits()
        .iter()
        .cloned()
        .map(|it| (it.kind, it.text, it.word, it.cost, it.place_in_pair));
    let (word, overhang) = (alignment.word(), alignment.overhang());
    Aligned { edits: edits.collect(), word, overhang, cigar: alignment.to_string() }
        .steps(text, hit.into())
}

/// One column of an alignment: its kind, its bytes in the text and in the word, its cost, and its
/// place in a pair of strings.
type Column = (EditKind, Range<usize>, Range<usize>, u32, Option<u8>);

/// What an engine or the library says of a hit's alignment.
pub(super) struct Aligned<'a> {
    pub edits: Vec<Column>,
    pub word: &'a [u8],
    pub overhang: (usize, usize),
    pub cigar: String,
}

impl Aligned<'_> {
    /// The kinds of edit, the word and the CIGAR must agree with each other; the oracle checks the
    /// rest.
    pub fn steps(self, text: &[u8], hit: Hit) -> Vec<Step> {
        let Self { edits, word: whole_word, overhang: (before, after), cigar: own_cigar } = self;
        let overhang = |bytes: &[u8], count: usize, at: usize| {
            let symbols = match bytes.len() == count {
                true => Vec::from_iter(bytes.iter().map(|&byte| vec![byte])),
                false => {
                    str::from_utf8(bytes).unwrap().chars().map(|c| c.to_string().into()).collect()
                }
            };
            assert_eq!(symbols.len(), count, "the symbols that hang over");
            symbols.into_iter().map(move |word| Step {
                text: at..at,
                word,
                cost: 0,
                role: Role::Hung,
            })
        };
        let (mut steps, mut operations) = (Vec::new(), Vec::new());
        steps.extend(overhang(&whole_word[..edits[0].2.start], before, hit.start));
        for (own_kind, in_text, in_word, cost, place_in_pair) in edits.iter().cloned() {
            let word = &whole_word[in_word];
            let (kind, operation) = match &text[in_text.clone()] {
                [] => (EditKind::Missing, 'D'),
                _ if own_kind == EditKind::Swapped => (own_kind, 'X'),
                _ if word.is_empty() => (EditKind::Extra, 'I'),
                _ if place_in_pair.is_some() => (EditKind::Wrong, 'X'),
                symbol if symbol == word || own_kind == EditKind::Same => (EditKind::Same, '='),
                _ => (EditKind::Wrong, 'X'),
            };
            assert_eq!(own_kind, kind, "the kind of an edit");
            let role = match (steps.last().map(|step| step.role), kind) {
                (Some(Role::FirstSwapped), EditKind::Swapped) => Role::SecondSwapped,
                (_, EditKind::Swapped) => Role::FirstSwapped,
                (_, EditKind::Same) if text[in_text.clone()] != *word => Role::Respelt,
                _ => place_in_pair.map_or(Role::Alone, |place| Role::InPair(place.into())),
            };
            steps.push(Step { text: in_text, word: word.to_vec(), cost, role });
            operations.push(operation);
        }
        steps.extend(overhang(&whole_word[edits[edits.len() - 1].2.end..], after, hit.end));
        assert!(steps.iter().flat_map(|step| &step.word).eq(whole_word), "the word aligned");
        let cigar =
            operations.chunk_by(|a, b| a == b).map(|run| format!("{}{}", run.len(), run[0]));
        assert_eq!(own_cigar, cigar.collect::<String>(), "the CIGAR");
        steps
    }
}

impl Subject for (BruteForce, Job) {
    fn replies(&self, text: &Text) -> Vec<Reply> {
        const LONGEST_TEXT: usize = 8;
        if text.bytes.len() > LONGEST_TEXT {
            return Vec::new();
        }
        let truth = self.0.search(self.1, &text.bytes);
        let [within, anchored] = [false, true].map(|is_anchored| {
            self.0.search_in(self.1, &text.bytes, &Scope { range: text.range.clone(), is_anchored })
        });
        vec![
            ("ends in a range", Answer::Within(Box::new(Answer::Ends(within.ends)))),
            ("spans in a range", Answer::Within(Box::new(Answer::Spans(within.spans)))),
            ("anchored ends", Answer::Anchored(Box::new(Answer::Ends(anchored.ends)))),
            ("anchored spans", Answer::Anchored(Box::new(Answer::Spans(anchored.spans)))),
            ("ends", Answer::Ends(truth.ends)),
            ("best", Answer::Best(truth.best)),
            ("spans", Answer::Spans(truth.spans)),
            ("is_full_match", Answer::IsFullMatch(truth.is_full_match)),
        ]
    }
}
