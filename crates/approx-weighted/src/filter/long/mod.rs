//! The search for the ends of one long pattern, of any shape and under any costs.
//!
//! A gene of 900 bases with one optional base is no chain, but nearly all of it is a plain row. The
//! filters for a plain string look for such [pieces]. The [vector
//! counters](crate::verify::VectorCounters) then run from wherever a match with such a piece could
//! begin, until the match is complete or has cost too much. [`budgets`] picks the pieces, [`cover`]
//! finds them, and [`loops`] skips text in a match that has no end in sight.
//!
//! A match may cross from one window into the next. Usually the text from which such a match could
//! have begun is kept, and filtered again with the next window. If that would be too much text, the
//! counters run over it and are kept instead.

mod budgets;
mod cover;
mod loops;
mod pieces;

pub(crate) use budgets::Budgets;
pub(crate) use cover::{LongFactors, PieceCover};
pub(crate) use loops::WideLoops;

use super::{Stretch, covered, merge};
use crate::model::{Direction, End};
use crate::verify::{CounterColumn, Run, VectorVerifier, Verifier};
use automaton_core::kernel::{
    Account, Cursor, LONGEST_WINDOW, Scan, Scanner, Symbol, Terms, Window, tally,
};
use cover::CoverScratch;
use pieces::Piece;
use std::sync::Arc;

/// The text that is kept may be so many times as long as the window.
const KEPT_SHARE: usize = 16;

pub(crate) struct LongSearch {
    pub verifier: Arc<Verifier>,
    pub vectors: Arc<VectorVerifier>,
    pub factors: Arc<LongFactors>,
    pub cover: PieceCover,
    /// The search with no filter, and roughly its processor cycles for one symbol. It takes the
    /// text that defeats the filter.
    pub unfiltered: Option<(Scanner<End>, f64)>,
    /// Roughly the processor cycles to build the unfiltered search. The filter may lose that many
    /// before it rests.
    pub build_cycles: usize,
    pub longest_window: usize,
}

/// All that is remembered of the text: either its last bytes, with the symbol before them; or else
/// the counters.
#[derive(Default, PartialEq)]
pub(crate) struct LongState {
    kept: Vec<u8>,
    before: Option<Symbol>,
    column: CounterColumn,
}

impl Clone for LongState {
    fn clone(&self) -> Self {
        Self { kept: self.kept.clone(), before: self.before, column: self.column.clone() }
    }

    fn clone_from(&mut self, source: &Self) {
        self.kept.clone_from(&source.kept);
        self.column.clone_from(&source.column);
        self.before = source.before;
    }
}

pub(crate) struct LongScratch {
    joined: Vec<u8>,
    work: Work,
}

/// What is known of the matches that may cross the end of a window.
#[derive(Clone, Copy)]
struct OpenEnd {
    /// No such match begins in the window before this offset.
    first: usize,
    /// Whether all such matches can be found again in the text from `first` on, and that text is
    /// short enough to keep.
    may_keep: bool,
}

struct Work {
    cover: CoverScratch,
    column: CounterColumn,
    /// The stretches in which matches may begin. Each includes its last offset.
    starts: Vec<Stretch>,
    unfiltered: Option<Box<dyn Cursor<End>>>,
    /// The cycles that the filter has saved over the unfiltered search.
    account: Account,
}

impl LongSearch {
    /// The longest window to scan at once. Lanes of Myers' filter overlap by a match's length,
    /// which must stay a small share of each lane's text.
    pub fn longest_window(symbols: usize) -> usize {
        symbols.saturating_mul(1 << 11).clamp(LONGEST_WINDOW, 16 * LONGEST_WINDOW)
    }

    /// Appends the ends, from an offset of the haystack on, of the matches within `window` and of
    /// those that `work.column` has begun. Returns whether the column is left at the end of the
    /// window, with all the matches that cross it.
    fn search(
        &self,
        work: &mut Work,
        window: Window<'_>,
        from: usize,
        open: OpenEnd,
        hits: &mut Vec<End>,
    ) -> bool {
        let Work { cover, column, starts, unfiltered, account } = work;
        let (text, len) = (self.verifier.text(window), window.bytes.len());
        let may_rest = account.rest_left() > 0 && open.may_keep && column.is_dead();
        if let Some((scanner, _)) = self.unfiltered.as_ref().filter(|_| may_rest) {
            let (cursor, known) = (unfiltered.get_or_insert_with(|| scanner.cursor()), hits.len());
            cursor.reset();
            cursor.scan(window, hits);
            hits.drain(known..known + hits[known..].partition_point(|hit| hit.end < from));
            account.rested(len);
            return false;
        }
        tally::note("long factors", None);
        let (counters, runner) = (self.vectors.runner.counters(), &*self.vectors.runner);
        let edits = (counters.budget.max_cost / self.factors.views[0].least) as usize;
        starts.clear();
        if open.first > 0 || open.may_keep {
            // The last piece that was met, with the offset of its hit and how far back a match
            // could reach from there.
            let mut known = None::<(*const Piece, usize, usize)>;
            column.cycles = self.factors.mark(&self.cover, cover, window.bytes, |piece, hit| {
                let (_, floor, earliest) =
                    known.filter(|it| std::ptr::eq(it.0, piece)).unwrap_or((piece, 0, 0));
                let first = self.vectors.reach().farthest(
                    text,
                    (Direction::Backward, floor),
                    hit.start,
                    piece.most_before,
                );
                let first = if first == floor { earliest } else { first };
                known = Some((piece, hit.start, first));
                let taken = (piece.least_before + piece.sets.len()).saturating_sub(edits);
                let last =
                    text.alphabet().encoding().floor(window.bytes, hit.end.saturating_sub(taken));
                starts.extend((first <= last).then(|| Stretch::from(first..last)));
            });
        }
        // If the whole window were kept, its hits would be verified again.
        let keeps_column = !open.may_keep || open.first == 0 && !starts.is_empty() && !window.last;
        starts.extend(keeps_column.then(|| Stretch::from(open.first..len)));
        merge(starts);
        tally::note_filtered("long factors", len, covered(starts));

        let mut report = |at: usize, cost: u32| {
            let end = window.offset + at;
            match hits.last_mut().filter(|last| last.end == end) {
                Some(last) => last.cost = last.cost.min(cost),
                None => hits.extend((end >= from).then_some(End { end, cost })),
            }
            true
        };
        let mut run = Run { text, from: 0, to: len, opens: true, begins: false };
        for Stretch { range, .. } in &*starts {
            match column.is_dead() {
                true => counters.reset(column, Direction::Forward, u32::MAX),
                false => _ = runner.run(column, Run { to: range.start, ..run }, &mut report),
            }
            let beginning =
                Run { from: range.start, to: range.end, opens: true, begins: true, text };
            (run.from, run.opens) = (runner.run(column, beginning, &mut report), false);
        }
        if !column.is_dead() {
            runner.run(column, run, &mut report);
        }
        if let Some((_, cycles)) = self.unfiltered {
            account.settle((len as f64 * cycles) as usize, column.cycles);
        }
        keeps_column
    }
}

impl Scan for LongSearch {
    type Hit = End;
    type State = LongState;
    type Scratch = LongScratch;

    fn cold(&self) -> LongState {
        LongState::default()
    }

    fn scratch(&self) -> LongScratch {
        let (cover, column, starts, joined) = Default::default();
        let (opening, ceiling) = (self.build_cycles, 4 * self.build_cycles);
        let account =
            Account::new(Terms { opening, ceiling, first_rest: 1 << 19, longest_rest: 16 << 20 });
        LongScratch { joined, work: Work { cover, column, starts, unfiltered: None, account } }
    }

    fn longest_window(&self) -> usize {
        self.longest_window
    }

    fn scan(
        &self,
        state: &mut LongState,
        scratch: &mut LongScratch,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        let LongScratch { joined, work } = scratch;
        let encoding = self.verifier.model().pattern.alphabet().encoding();
        let farthest = |window: Window<'_>, toward, at| {
            self.vectors.reach().farthest(self.verifier.text(window), toward, at, usize::MAX)
        };
        let (mut all, mut from, len) = (window, window.offset, window.bytes.len());
        if !state.kept.is_empty() {
            // Of a long window, only the start is copied: as far as a match from the kept text can
            // reach.
            let quarter = encoding.floor(window.bytes, len / 4);
            let reach = farthest(window, (Direction::Forward, quarter), 0);
            let is_long = reach < quarter;
            let head = if is_long { window.cut(reach + 1, encoding).0 } else { window };
            joined.clone_from(&state.kept);
            joined.extend_from_slice(head.bytes);
            let offset = window.offset - state.kept.len();
            let seam =
                Window { offset, before: state.before, last: head.last, ..Window::whole(joined) };
            if is_long {
                work.column.clear();
                self.search(
                    work,
                    seam,
                    from,
                    OpenEnd { first: joined.len(), may_keep: true },
                    hits,
                );
                from += head.bytes.len();
            } else {
                all = seam;
            }
        }
        let end = all.bytes.len();
        let first = if window.last { end } else { farthest(all, (Direction::Backward, 0), end) };
        let may_keep = window.last
            || (first > 0 || state.column.is_dead())
                && end - first <= (KEPT_SHARE * len).min(self.longest_window / 4);
        work.column.clone_from(&state.column);
        if self.search(work, all, from, OpenEnd { first, may_keep }, hits) {
            work.column.normalize();
            state.column.clone_from(&work.column);
            state.kept.clear();
            state.before = None;
        } else {
            let kept = all.rest(first, encoding);
            kept.bytes.clone_into(&mut state.kept);
            state.before = kept.before;
            state.column.clear();
        }
    }
}
