//! The map between the offsets of a folded text and those of its original.
//!
//! It lists only the places where the two shift against each other. `a  né` folds to `a ne`, and
//! has two: the second space is gone, and `é` has lost a byte.

use crate::hit::Match;
use rustc_hash::FxHashMap;

/// Bytes of the original that the folded text doesn't have one for one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shift {
    /// The offset after those bytes, in the folded text and in the original.
    pub folded: usize,
    pub original: usize,
    pub cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    /// A symbol has become one of another length.
    Replaced,
    /// A symbol has become several, which have so many bytes.
    Expanded(u8),
    /// Some bytes have gone, and belong to the symbol before them: a mark, or the rest of a run of
    /// white space.
    Joined,
    /// A symbol has gone, and belongs to neither neighbour.
    Dropped,
}

#[derive(Debug)]
pub(crate) struct Offsets {
    /// The shifts, by ascending offsets. The first is the start of both texts, or else the last
    /// shift that has been forgotten.
    pub(super) shifts: Vec<Shift>,
    /// The length of each text so far.
    pub(super) folded_len: usize,
    pub(super) original_len: usize,
    /// Whether the folded text so far ends with a space that further white space would join.
    pub(super) ends_with_space: bool,
}

impl Offsets {
    /// For a folded text that starts at an offset of the original.
    pub fn new(start: usize) -> Self {
        let shifts = vec![Shift { folded: 0, original: start, cause: Cause::Replaced }];
        Self { shifts, folded_len: 0, original_len: start, ends_with_space: false }
    }

    /// The length of the folded text so far.
    pub fn len(&self) -> usize {
        self.folded_len
    }

    /// The index of the last shift that ends at or before a folded offset.
    #[inline]
    fn index_at(&self, folded: usize) -> usize {
        self.shifts.partition_point(|shift| shift.folded <= folded).saturating_sub(1)
    }

    /// The edges of the expansion that a folded offset lies strictly within, or else the offset
    /// twice.
    #[inline]
    fn edges(&self, folded: usize, index: usize) -> [usize; 2] {
        match self.shifts.get(index + 1) {
            Some(&Shift { folded: end, cause: Cause::Expanded(len), .. })
                if end - usize::from(len) < folded =>
            {
                [end - usize::from(len), end]
            }
            _ => [folded; 2],
        }
    }

    /// The greatest folded offset up to this one that lies between the images of two symbols.
    pub fn floor(&self, folded: usize) -> usize {
        self.edges(folded, self.index_at(folded))[0]
    }

    /// The least such offset from this one on.
    pub fn ceil(&self, folded: usize) -> usize {
        self.edges(folded, self.index_at(folded))[1]
    }

    /// Where in the original a span starts that starts at a folded offset, and the folded bytes
    /// that it thereby gains.
    #[inline]
    pub fn start(&self, folded: usize) -> (usize, u8) {
        let index = self.index_at(folded);
        let (shift, [edge, _]) = (self.shifts[index], self.edges(folded, index));
        (shift.original + edge.saturating_sub(shift.folded), (folded - edge) as u8)
    }

    /// Where in the original a span ends that ends at a folded offset, and the folded bytes that it
    /// thereby gains.
    #[inline]
    pub fn end(&self, folded: usize) -> (usize, u8) {
        let mut index = self.index_at(folded);
        let [_, edge] = self.edges(folded, index);
        if edge > folded {
            index = self.index_at(edge);
        }
        while index > 0
            && (self.shifts[index].folded, self.shifts[index].cause) == (edge, Cause::Dropped)
        {
            index -= 1;
        }
        let shift = self.shifts[index];
        (shift.original + edge.saturating_sub(shift.folded), (edge - folded) as u8)
    }

    /// A hit of the folded text as one of the original. It takes all of each symbol that it has a
    /// part of.
    #[inline]
    pub fn restore(&self, hit: Match) -> Match {
        let (end, after) = self.end(hit.end);
        let (start, before) = if hit.is_empty() { (end, 0) } else { self.start(hit.start) };
        Match { trimmed: [before, after], ..hit.with_range(start..end) }
    }

    /// The folded offset of an offset between two symbols of the original.
    pub fn folded(&self, original: usize) -> usize {
        let after = self.shifts.partition_point(|shift| shift.original <= original);
        let shift = self.shifts[after.saturating_sub(1)];
        let folded = shift.folded + original.saturating_sub(shift.original);
        self.shifts.get(after).map_or(folded, |next| folded.min(next.folded))
    }

    /// Whether the symbol at an offset of the original belongs to one before it.
    pub fn is_continued_at(&self, original: usize) -> bool {
        let (after, folded) =
            (self.shifts.partition_point(|it| it.original <= original), self.folded(original));
        let mut later = self.shifts[after..].iter().take_while(|shift| shift.folded == folded);
        folded > 0 && later.any(|shift| shift.cause == Cause::Joined)
    }

    /// Lets go of what is only needed for the folded offsets below this one.
    pub fn forget_before(&mut self, folded: usize) {
        self.shifts.drain(..self.shifts.partition_point(|it| it.folded < folded).saturating_sub(1));
    }
}

/// Puts restored hits back in order. Two hits of one pattern may now share a symbol, as those of
/// `s` do in `ß`. Of two with the same span, or of two that overlap where that is not allowed, only
/// the cheaper stays, or else the first.
pub(crate) fn tidy(hits: &mut Vec<Match>, may_overlap: bool) {
    if hits.iter().all(|hit| hit.trimmed == [0; 2]) {
        return;
    }
    hits.sort();
    let (mut latest, mut kept) =
        (FxHashMap::<usize, usize>::default(), Vec::<Option<Match>>::new());
    for &hit in hits.iter() {
        let clashes =
            |other: &Match| other.range() == hit.range() || !may_overlap && hit.start < other.end;
        let previous = latest.get(&hit.pattern).map(|&index| &mut kept[index]);
        if let Some(previous) = previous.filter(|other| other.as_ref().is_some_and(clashes))
            && previous.take_if(|other| other.cost > hit.cost).is_none()
        {
            continue;
        }
        latest.insert(hit.pattern, kept.len());
        kept.push(Some(hit));
    }
    *hits = kept.into_iter().flatten().collect();
}
