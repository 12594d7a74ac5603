//! Choosing among hits: the cheapest, and the winners.

use crate::hit::Match;
use automaton_core::kernel::{Encoding, OverlapResolver};
use std::cmp::Ordering;
use std::iter::Peekable;

/// The hits that cost least, in their order, so that a tie shows.
///
/// ```
/// let set = bitrex::Options::new().max_cost(1).build_set(["cart", "care", "curd"])?;
/// let best: Vec<_> = bitrex::cheapest(set.find_iter("a car")).iter().map(|hit| hit.pattern).collect();
/// assert_eq!(best, [0, 1]);
/// # Ok::<(), bitrex::Error>(())
/// ```
pub fn cheapest(hits: impl IntoIterator<Item = Match>) -> Vec<Match> {
    let mut kept: Vec<Match> = Vec::new();
    for hit in hits {
        match kept.first().map(|first| hit.cost.cmp(&first.cost)) {
            Some(Ordering::Greater) => continue,
            Some(Ordering::Less) => kept.clear(),
            _ => {}
        }
        kept.push(hit);
    }
    kept
}

/// The winners among hits on a circle, in order. The hit that ranks first wins, and no other winner
/// crosses its start, so the circle can be cut there.
pub(crate) fn winners_on_circle(hits: Vec<Match>, text: &[u8], encoding: Encoding) -> Vec<Match> {
    let rank = |hit: &&Match| {
        (i64::from(hit.cost) - encoding.count(&hit.bytes_in(text)) as i64, hit.cost, hit.start)
    };
    let Some(&Match { start: cut, .. }) = hits.iter().min_by_key(rank) else { return hits };
    let moved = |hit: Match, by: usize| {
        hit.with_range(hit.start + by..hit.end + by).within_one_turn(text.len())
    };
    let mut hits = Vec::from_iter(hits.into_iter().map(|hit| moved(hit, text.len() - cut)));
    hits.retain(|hit| hit.end <= text.len());
    hits.sort();
    let line = [&text[cut..], &text[..cut]].concat();
    let mut winners =
        Vec::from_iter(Winners::new(hits.into_iter(), &line, encoding).map(|hit| moved(hit, cut)));
    winners.sort();
    winners
}

/// The winners among hits that come by their starts. Only one run of hits that overlap is held at a
/// time.
pub(crate) struct Winners<'t, I: Iterator> {
    hits: Peekable<I>,
    text: &'t [u8],
    encoding: Encoding,
    resolver: OverlapResolver,
    /// The winners of the last run of overlapping hits, from right to left.
    run: Vec<Match>,
}

impl<'t, I: Iterator<Item = Match>> Winners<'t, I> {
    pub fn new(hits: I, text: &'t [u8], encoding: Encoding) -> Self {
        Self {
            hits: hits.peekable(),
            text,
            encoding,
            resolver: OverlapResolver::default(),
            run: Vec::new(),
        }
    }
}

impl<I: Iterator<Item = Match>> Iterator for Winners<'_, I> {
    type Item = Match;

    fn next(&mut self) -> Option<Match> {
        let Self { hits, text, encoding, resolver, run } = self;
        while run.is_empty() {
            let first = hits.next()?;
            let mut end = first.end;
            if !first.is_empty() && hits.peek().is_none_or(|next| next.start >= end) {
                return Some(first);
            }
            run.push(first);
            while let Some(hit) = hits.next_if(|hit| hit.start < end) {
                end = end.max(hit.end);
                run.push(hit);
            }
            resolver.keep_winners(run, text, *encoding, |hit| (hit.range(), hit.cost));
            run.reverse();
        }
        run.pop()
    }
}
