//! The pattern that an engine scans for in place of one with look-around, and the regions around
//! its hits.
//!
//! Leaving the look-around out gives a superset of the matches. But `(?<=Mr\. )\w+` would then have
//! a hit in every word. So what a positive look-around at an edge of the pattern asks for is
//! written out as *context*, as far as that has a bound: the scan is for `Mr\. \w+`. And only the
//! starts of the true matches are wanted, so a loop at the end is cut short: the scan is for
//! `Mr\. \w`, which has one end in each name.

use super::LookArounds;
use crate::kernel::dfa::{Begin, Dfa, Table};
use crate::kernel::pattern::{Kind, Mark, Pattern};
use crate::kernel::prefilter::most_bytes;
use crate::kernel::scan::Window;
use crate::{Error, Expr, Options};
use std::ops::RangeInclusive;
use std::sync::Arc;

/// A context has at most this many positions. A pattern with more gets no context, since a long
/// list of words must stay a plain list.
const MOST_POSITIONS: u64 = 256;
/// A context is only looked for in trees of at most this depth.
const MOST_DEPTH: usize = 32;

/// A pattern with no look-around that has a match for each match of the true pattern. Apart from
/// the context written before it, that match starts where the true match does. Apart from the
/// context written after it, it ends no later.
pub struct Superset {
    expr: Expr,
    pub(crate) options: Options,
    /// The most bytes of context before a true match, and after it.
    pub(crate) margins: [usize; 2],
    /// The fewest bytes that a match of the superset has before the start of the true match, and
    /// the fewest that it has from that start on.
    least: [usize; 2],
}

impl Superset {
    /// The superset of a pattern with look-around, for an exact engine.
    pub fn of(expr: &Expr, options: &Options) -> Result<Self, Error> {
        if expr.allows_edits() {
            Pattern::check_shape(expr, &options.limits)?;
        }
        LookArounds::check(expr, options)?;
        let marked = expr.marked();
        let is_small = expr.positions() <= MOST_POSITIONS
            && marked.depth() <= MOST_DEPTH
            && options.limits.depth > 2 * MOST_DEPTH;
        let [before, after] = [true, false].map(|is_behind| {
            is_small.then(|| context(&marked, is_behind)).flatten().unwrap_or_else(Expr::empty)
        });
        let margins =
            [&before, &after].map(|context| most_bytes(context, options.encoding()).unwrap_or(0));
        let rest = if after.is_nullable() {
            cut_short(expr.plain())
        } else {
            Expr::concat([expr.plain(), after])
        };
        let least = [&before, &rest].map(|part| part.shortest().unwrap_or(0));
        Ok(Self { expr: Expr::concat([before, rest]), options: *options, margins, least })
    }

    /// The pattern with its look-around left out, and no context.
    pub fn bare(expr: &Expr, options: &Options) -> Self {
        Self { expr: expr.plain(), options: *options, margins: [0; 2], least: [0; 2] }
    }

    /// The pattern to scan for.
    pub fn expr(&self) -> &Expr {
        &self.expr
    }
}

/// An expression that every match of `plain` starts with, and that doesn't end in a loop.
fn cut_short(plain: Expr) -> Expr {
    let mut items = plain.sequence();
    while let Some(last) = items.iter().rposition(|item| item.positions() > 0) {
        match *items[last].kind() {
            _ if items[last].is_nullable() => items = &items[..last],
            Kind::Repeat { min, max: None } => {
                let required = items[last].children()[0].clone().repeat(min, Some(min));
                return Expr::concat(items[..last].iter().cloned().chain([required]));
            }
            _ => break,
        }
    }
    Expr::concat(items.iter().cloned())
}

/// An expression for the text that positive look-around requires directly before every match of a
/// marked tree, or without `is_behind` directly after. `None` if nothing is required there.
fn context(marked: &Expr, is_behind: bool) -> Option<Expr> {
    let children = marked.children();
    let context = match marked.kind() {
        Kind::Marked(Mark::Around(around)) => {
            let asks = around.is_behind == is_behind
                && !around.is_negated
                && around.body.depth() <= MOST_DEPTH;
            asks.then(|| near_edge(&around.body.plain(), is_behind).0)?
        }
        Kind::Concat => {
            let mut inwards = Vec::from_iter(children);
            if !is_behind {
                inwards.reverse();
            }
            let at_edge = 1 + inwards.iter().take_while(|item| item.positions() == 0).count();
            inwards.into_iter().take(at_edge).find_map(|item| context(item, is_behind))?
        }
        Kind::Union => Expr::union(
            children.iter().map(|child| context(child, is_behind)).collect::<Option<Vec<_>>>()?,
        ),
        Kind::Marked(_) | Kind::Repeat { min: 1.., .. } => context(&children[0], is_behind)?,
        _ => return None,
    };
    (!context.is_nullable() && context.positions() <= MOST_POSITIONS).then_some(context)
}

/// An expression with no loop that every match of `body` starts with, or with `is_end` ends with;
/// and whether that is the whole body.
fn near_edge(body: &Expr, is_end: bool) -> (Expr, bool) {
    let children = body.children();
    match *body.kind() {
        Kind::Concat => {
            let (mut items, mut positions, mut is_whole) = (Vec::new(), 0, true);
            for index in 0..children.len() {
                let item;
                (item, is_whole) = near_edge(
                    &children[if is_end { children.len() - 1 - index } else { index }],
                    is_end,
                );
                positions += item.positions();
                is_whole &= positions <= MOST_POSITIONS;
                items.extend((positions <= MOST_POSITIONS).then_some(item));
                if !is_whole {
                    break;
                }
            }
            if is_end {
                items.reverse();
            }
            (Expr::concat(items), is_whole)
        }
        Kind::Union => {
            let (choices, are_whole): (Vec<_>, Vec<_>) =
                children.iter().map(|child| near_edge(child, is_end)).unzip();
            (Expr::union(choices), are_whole.into_iter().all(|is_whole| is_whole))
        }
        Kind::Repeat { min, max } => match near_edge(&children[0], is_end) {
            (_, true) if max.is_some() => (body.clone(), true),
            (once, is_whole) => {
                let copies = if is_whole { min } else { min.min(1) };
                (once.repeat(copies, Some(copies)), false)
            }
        },
        _ => (body.clone(), true),
    }
}

/// Finds where true matches may start, from the ends of the superset.
pub(crate) struct Regions {
    /// The backward DFA of the superset.
    pub backward: Dfa,
    /// Copies of the [`Superset`]'s fields `margins` and `least`.
    pub margins: [usize; 2],
    pub least: [usize; 2],
}

impl Regions {
    /// `pattern` must have the sets and assertions of the superset.
    pub fn new(superset: &Superset, pattern: &Arc<Pattern>) -> Self {
        let backward = Dfa::new(&superset.expr, pattern, true);
        Self {
            backward: backward.expect("the pattern was built with as deep a stack"),
            margins: superset.margins,
            least: superset.least,
        }
    }

    /// The text to scan for the superset, for the true matches within a window. Its offsets are
    /// those of the window's surroundings.
    #[inline]
    pub fn scanned<'a>(&self, window: &Window<'a>) -> Window<'a> {
        let ((text, place), [before, after]) = (window.surrounded(), self.margins);
        let encoding = self.backward.program().pattern.alphabet().encoding();
        text.around(place.saturating_sub(before)..place + window.bytes.len() + after, encoding)
    }

    /// The next offsets of a window, from `at` on, at which a true match may start. `None` if there
    /// is none.
    ///
    /// `ends` gives the next end of the superset in the [scanned](Self::scanned) text, as
    /// [`Source::next_from`](crate::kernel::Source::next_from) does.
    #[inline]
    pub fn next(
        &self,
        table: &mut Table,
        window: &Window<'_>,
        at: usize,
        ends: impl FnOnce(usize, usize) -> Option<usize>,
    ) -> Option<RangeInclusive<usize>> {
        let ((text, place), alphabet) =
            (window.surrounded(), self.backward.program().pattern.alphabet());
        let (floor, [before, rest], encoding) = (place + at, self.least, alphabet.encoding());
        let end =
            ends(encoding.floor(text.bytes, floor.saturating_sub(self.margins[0])), floor + rest)?;
        // A match with a later end may start sooner, so the run is for all the matches that reach
        // this one.
        let run = self.backward.backward(table, &text, floor, end, Begin::Midway);
        Some(match run.matched.filter(|_| run.stopped > floor) {
            Some(start) => {
                let start = encoding.ceil(text.bytes, end.min(start + before));
                start - place..=end.saturating_sub(rest).max(start) - place
            }
            None => at..=end - place,
        })
    }
}
