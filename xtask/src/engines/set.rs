//! A set of patterns as a subject.
//!
//! The case's pattern is put into a set, together with pieces of itself: for `ant|bee`, the set
//! also has `ant` and `bee`. The results of the case's pattern go to the oracle. Every pattern's
//! results in the set must also equal the results that it gives alone.

use super::{Answer, Order, Reply, Subject};
use crate::case::{Prices, Text, Tree};
use approx_weighted::{Approx, ApproxSet, Builder, End, Match, SetEnd, SetMatch};
use automaton_core::kernel::with_share_len;
use automaton_core::{Error, Expr, Kernel, Limits};

/// The index of the case's own pattern.
const OWN: usize = 1;

/// A set, and each of its patterns built alone.
struct WithOthers {
    set: ApproxSet,
    alone: Vec<Approx>,
}

pub fn build(order: &Order<'_>, builder: Builder) -> Result<Box<dyn Subject>, Error> {
    let (query, k) = (order.query, order.query.prices.as_ref().and_then(Prices::cap));
    let half = Some(k.map_or(2, |k| k / 2));
    let parser = query.parser();
    let mut patterns = vec![(order.expr.clone(), half), (order.expr.clone(), k)];
    for (piece, k) in pieces(&query.tree).into_iter().zip([k, Some(0), half].into_iter().cycle()) {
        // Some stand between assertions, as under the command's `-w`, `-x` and `--anchor`.
        let frames = [["", ""], ["", ""], ["^", ""], ["", ""], [r"\b", r"\b"], ["", "(?m:$)"]];
        let frame = if query.tree.size() % 5 == 0 {
            ["(?m:^)", ""]
        } else {
            frames[patterns.len() % frames.len()]
        };
        let [before, after] = frame.map(|text| parser.parse(text));
        patterns
            .push((Expr::concat([before?, parser.parse(&piece.spell(query.bytes))?, after?]), k));
    }
    let set = builder.build_set_exprs(patterns.clone())?;
    // The papers' kernel takes alternatives as written, so it may align a tie otherwise.
    let kernel = if order.options.kernel == Kernel::Paper { Kernel::Paper } else { Kernel::Auto };
    let mut limits = Limits::default();
    limits.memory = 16 << 20;
    let plain = builder.kernel(kernel).limits(limits);
    let alone = patterns
        .iter()
        .map(|(expr, k)| k.iter().fold(plain.clone(), |b, &k| b.max_cost(k)).build_expr(expr));
    Ok(Box::new(WithOthers { set, alone: alone.collect::<Result<_, _>>()? }))
}

/// Pieces of a pattern, which the texts made for it will match: its largest list of choices, or
/// stretches of its longest row.
fn pieces(tree: &Tree) -> Vec<Tree> {
    const MOST: usize = 24;
    let (mut widest, mut pending) = (tree, vec![tree]);
    while let Some(tree) = pending.pop() {
        widest = if tree.children().len() > widest.children().len() { tree } else { widest };
        pending.extend(tree.children());
    }
    match widest {
        Tree::Concat(row) => {
            let len = (2 * row.len()).div_ceil(3).max(1);
            row.windows(len).take(MOST / 4).map(|part| Tree::Concat(part.to_vec())).collect()
        }
        _ => widest.children().iter().take(MOST).cloned().collect(),
    }
}

impl Subject for WithOthers {
    fn replies(&self, text: &Text) -> Vec<Reply> {
        let (set, bytes) = (&self.set, &text.bytes);
        let (spans, ends) = (Vec::from_iter(set.find_iter(bytes)), Vec::from_iter(set.ends(bytes)));
        assert!(spans.is_sorted() && ends.is_sorted(), "the order of a set's hits");
        let spans_of = |pattern| spans.iter().filter(move |hit| hit.pattern == pattern);
        let ends_of = |pattern| {
            let own = ends.iter().filter(move |hit| hit.pattern == pattern);
            own.map(|&SetEnd { end, cost, .. }| End { end, cost })
        };
        for (pattern, alone) in self.alone.iter().enumerate() {
            let found = spans_of(pattern).map(|&hit| Match::from(hit));
            assert!(found.eq(alone.find_iter(bytes)), "the spans of pattern {pattern}");
            assert!(ends_of(pattern).eq(alone.ends(bytes)), "the ends of pattern {pattern}");
            let is_alike = |&hit: &SetMatch| {
                set.align(bytes, hit) == alone.align(bytes, hit.into())
                    && set.captures(bytes, hit) == alone.captures(bytes, hit.into())
            };
            assert!(spans_of(pattern).take(3).all(is_alike), "the alignments of pattern {pattern}");
        }
        let matching = (0..self.alone.len()).filter(|&pattern| ends_of(pattern).next().is_some());
        assert_eq!(set.matching(bytes), Vec::from_iter(matching), "matching");
        assert_eq!(set.is_match(bytes), !ends.is_empty(), "is_match");
        let least = spans.iter().map(|hit| hit.cost).min();
        assert!(
            set.best(bytes).iter().eq(spans.iter().filter(|hit| Some(hit.cost) == least)),
            "best"
        );

        let (mut stream, mut streamed) = (set.stream(), Vec::new());
        text.pieces().for_each(|piece| streamed.extend(stream.feed(piece)));
        assert!(streamed.into_iter().chain(stream.finish()).eq(ends.iter().copied()), "stream");
        let shared = with_share_len(text.share, || (set.par_find_all(bytes), set.par_ends(bytes)));
        assert!(shared.0 == spans && shared.1 == ends, "the parallel searches");
        vec![
            ("ends", ends_of(OWN).collect()),
            ("find_iter", Answer::from_iter(spans_of(OWN).map(|&hit| Match::from(hit)))),
        ]
    }
}
