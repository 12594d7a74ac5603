//! Searching for a *cover*: the pieces of a long pattern that have been given [budgets].
//!
//! Each piece is verified in a hierarchy. For a piece of 400 bases with a budget of 20, the
//! [q-grams](crate::filter::grams) go first, and [Myers' filter](crate::filter::myers) looks only
//! at what they let through. With a budget of 100, chance would get through the q-grams, so Myers'
//! filter reads all the text.

use super::budgets::{self, Budgets, PieceChooser, PieceIndex};
use super::pieces::{Piece, Pieces};
use crate::filter::grams::{LazyGrams, QGrams};
use crate::filter::myers::{MyersFilter, RunFilter};
use crate::filter::plain_row::PlainRow;
use crate::filter::{Stretch, merge};
use crate::tuning::SPARE_ROWS;
use crate::verify::VectorCounters;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{ByteMap, Codes, Decoder, Isa, dispatch};
use automaton_core::kernel::{SetId, tally};
use std::ops::Range;
use std::sync::Arc;

/// Offsets in a text with erased symbols are kept for one symbol in so many.
const CHUNK: usize = 64;

/// The pieces of one pattern, with all that a search for them needs.
pub(crate) struct LongFactors {
    pub(super) counters: Arc<VectorCounters>,
    /// The pieces in each view of the pattern. All the views erase the same symbols.
    pub(super) views: Vec<Pieces>,
    codes: Codes,
    /// By code, whether the code is erased. `None` if no code is.
    pub(super) erased: Option<ByteMap>,
}

/// The search for one piece.
struct PieceSearch {
    place: PieceIndex,
    budget: usize,
    myers: MyersFilter,
    grams: LazyGrams,
}

pub(crate) struct PieceCover(Vec<PieceSearch>);

/// Working memory, for one cover.
#[derive(Default)]
pub(super) struct CoverScratch {
    machines: Vec<Box<dyn RunFilter>>,
    decoder: Decoder,
    /// `kept` has the codes that are not erased. `kept_before` has, for each chunk of the original
    /// codes, how many kept codes come before it.
    kept: Vec<u8>,
    kept_before: Vec<usize>,
    counts: Vec<u32>,
    sampled: Vec<Stretch>,
    found: Vec<Stretch>,
}

impl LongFactors {
    /// The pattern's pieces, and budgets that cover all its matches if there are such budgets.
    /// `None` if the alphabet is too large for the filters. It recurses over the pattern.
    pub fn new(counters: &Arc<VectorCounters>) -> Option<(Self, Option<Budgets>)> {
        let model = &*counters.graphs.model;
        let codes = model.is_tabulated().then(|| Codes::new(&model.pattern))??;
        let mut views = budgets::views(counters);
        let choose = |views: &[Pieces]| {
            PieceChooser { counters, views, items: 0..usize::MAX }.within(counters.budget.max_cost)
        };
        let mut budgets = choose(&views);
        let view =
            budgets.as_ref().and_then(|budgets| budgets.each.first()).map_or(0, |it| it.0[0]);
        let (is_erased, count) = (views.get(view)?.is_erased.clone(), views.len());
        views.retain(|view| view.is_erased == is_erased);
        if views.len() < count {
            budgets = choose(&views);
        }
        let of_code = |code: u8| is_erased[codes.class_of(code).index()].into();
        let erased = is_erased.contains(&true).then(|| ByteMap::new(of_code));
        Some((Self { counters: counters.clone(), views, codes, erased }, budgets))
    }

    /// Budgets for the matches of some items of the pattern's sequence, within a cost.
    pub(super) fn budgets(&self, max_cost: u32, items: Range<usize>) -> Option<Budgets> {
        PieceChooser { counters: &self.counters, views: &self.views, items }.within(max_cost)
    }

    pub fn cover(&self, budgets: &Budgets) -> PieceCover {
        let search = |&(place, budget): &(PieceIndex, usize)| {
            // Myers' filter takes enough positions that chance seldom gets through them.
            let piece = self.piece(place);
            let telling = 1.15 * budget as f64 / piece.error_level() + SPARE_ROWS as f64;
            let wanted = (telling * piece.sets.len() as f64 / piece.telling as f64) as usize;
            let myers = self.with_row(place, budget, |row| {
                MyersFilter::new(row, wanted, &self.codes, self.counters.level)
            });
            PieceSearch { place, budget, myers, grams: LazyGrams::new(piece.sets.len()) }
        };
        PieceCover(budgets.each.iter().map(search).collect())
    }

    fn piece(&self, [view, branch, index]: PieceIndex) -> &Piece {
        &self.views[view].branches[branch][index]
    }

    fn with_row<T>(
        &self,
        place: PieceIndex,
        edits: usize,
        build: impl FnOnce(PlainRow<'_>) -> T,
    ) -> T {
        let matching = &|set: SetId| self.views[place[0]].matching[set.index()].clone();
        let has_swaps = self.counters.graphs.model.swap.is_some();
        build(PlainRow { sets: &self.piece(place).sets, matching, edits, has_swaps })
    }

    /// Calls `each` with a piece and a range of bytes, for enough ranges that every match of every
    /// piece lies within one. Returns roughly the processor cycles spent.
    pub(super) fn mark(
        &self,
        cover: &PieceCover,
        scratch: &mut CoverScratch,
        bytes: &[u8],
        mut each: impl FnMut(&Piece, Range<usize>),
    ) -> usize {
        let CoverScratch { machines, decoder, kept, kept_before, counts, sampled, found } = scratch;
        let (level, mut cycles) = (self.counters.level, 0);
        let is_decoded = self.codes.needs_decoding() && !bytes.is_ascii();
        let symbols = if is_decoded {
            decoder.decode(level, &self.codes, bytes, usize::MAX)
        } else {
            bytes.len()
        };
        let mut text = if is_decoded { decoder.codes(symbols) } else { bytes };
        if let Some(erased) = &self.erased {
            tally::note("erased symbols", None);
            text = dispatch!(level, isa => erase(isa, erased, text, kept, kept_before));
        }
        found.clear();
        machines.extend(cover.0[machines.len()..].iter().map(|search| search.myers.machine()));
        for (number, (search, machine)) in cover.0.iter().zip(machines).enumerate() {
            let by_myers = search.myers.cycles(text.len());
            let build =
                || self.with_row(search.place, search.budget, |row| QGrams::new(row, &self.codes));
            let grams = search.grams.get(by_myers, build);
            let grams = grams.filter(|grams| grams.cycles(text.len()) < by_myers);
            sampled.clear();
            cycles += grams
                .and_then(|grams| grams.mark(text, by_myers, counts, sampled))
                .unwrap_or_else(|| {
                    sampled.push((0..text.len()).into());
                    0
                });
            merge(sampled);
            for Stretch { range, .. } in sampled.iter().filter(|it| it.range.start < text.len()) {
                let known = found.len();
                cycles += machine.mark(
                    &search.myers,
                    &text[range.start..range.end.min(text.len())],
                    found,
                );
                for Stretch { pattern, range: own } in &mut found[known..] {
                    (*pattern, *own) = (number, range.start + own.start..range.start + own.end);
                }
            }
        }
        merge(found);
        for Stretch { pattern, range } in &*found {
            let (mut start, mut end) = (range.start, range.end);
            if self.erased.is_some() {
                start = CHUNK * kept_before.partition_point(|&kept| kept < start).saturating_sub(1);
                end = CHUNK * kept_before.partition_point(|&kept| kept <= end);
            }
            let [start, end] = [start, end].map(|symbol| match is_decoded {
                true => decoder.offset(symbol.min(symbols)),
                false => symbol.min(symbols),
            });
            each(self.piece(cover.0[*pattern].place), start..end);
        }
        cycles
    }
}

/// The codes that are not erased. `before` gets the number of them before each chunk.
#[inline(always)]
fn erase<'a, S: Isa>(
    isa: S,
    erased: &ByteMap,
    codes: &[u8],
    kept: &'a mut Vec<u8>,
    before: &mut Vec<usize>,
) -> &'a [u8] {
    let ((chunks, rest), mut count) = (codes.as_chunks::<CHUNK>(), 0);
    kept.resize(kept.len().max(codes.len() + CHUNK), 0);
    before.clear();
    for chunk in chunks {
        before.push(count);
        for bytes in chunk.chunks_exact(S::u8s::LEN) {
            let vector = S::u8s::from_slice(isa, bytes);
            let is_kept = erased.look_up(isa, [vector], false)[0].simd_eq(0);
            vector.compress(is_kept).store_slice(&mut kept[count..][..S::u8s::LEN]);
            count += is_kept.to_bitmask().count_ones() as usize;
        }
    }
    before.push(count);
    for &code in rest {
        kept[count] = code;
        count += usize::from(erased.get(code) == 0);
    }
    &kept[..count]
}
