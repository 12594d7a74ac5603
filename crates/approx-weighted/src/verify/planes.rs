//! One match at a small cost: its starts, and its alignment. It is Wu and Manber's search, with
//! weights and from one offset.
//!
//! Each cost up to the match's own has a *plane*: a word with a bit for each position that is
//! reached at no more than that cost. A step takes no branch that depends on the text, so it is
//! several times as quick as the general verifier's.
//!
//! The word covers one *page* of 64 positions, which is turned as the match moves along a longer
//! pattern. A match that needs more at once, as one of `A.{0,500}B` does, is declined.

use super::pages::{MOST_UNITS, Page, Pages, Plane, TURN};
use super::quick::{Column, Declined, OnStart, Quick, QuickScratch, Task};
use crate::model::Direction;
use automaton_core::kernel::{ClassId, checkpoint, tally};
use std::sync::OnceLock;

/// An alignment keeps so many planes at once. A longer span is cut into blocks, and each but the last is run twice.
const MOST_TRACED: usize = if cfg!(test) { 1 << 6 } else { 1 << 16 };
/// The bit of the start, on the first page.
const START: u64 = 1;

/// The quick verifier for small costs. Its tables for each direction are made when a match first needs them.
#[derive(Default)]
pub(crate) struct Planes([OnceLock<Option<Box<Pages>>>; 2]);

/// The plane that is `by` cheaper than `cost`.
#[inline(always)]
fn cheaper(planes: &[Plane], cost: usize, by: usize) -> Plane {
    cost.checked_sub(by).map_or(Plane::default(), |cost| planes[cost])
}

impl Page {
    #[inline(always)]
    fn plane(&self, reached: u64) -> Plane {
        let jump =
            |&[from, to]: &[u64; 2]| std::hint::select_unpredictable(reached & from != 0, to, 0);
        Plane {
            reached,
            next: self.jumps.iter().fold((reached & self.steps) << 1, |next, way| next | jump(way)),
        }
    }

    /// The positions that a missing symbol leads to at a cost, given the cheaper planes.
    #[inline(always)]
    fn missed(&self, planes: &[Plane], cost: usize) -> u64 {
        self.missing
            .iter()
            .fold(0, |all, &(by, positions)| all | cheaper(planes, cost, by).next & positions)
    }

    /// The least cost at which a match is complete.
    #[inline(always)]
    fn complete(&self, planes: &[Plane]) -> Option<usize> {
        let is_complete = |plane: &Plane| plane.reached & self.last != 0;
        planes
            .last()
            .filter(|plane| is_complete(plane))
            .map(|_| planes.iter().filter(|plane| !is_complete(plane)).count())
    }
}

impl Pages {
    /// How many planes a cost needs.
    fn count(&self, max_cost: u32) -> Result<usize, Declined> {
        Some((max_cost / self.unit) as usize + 1)
            .filter(|&count| count <= MOST_UNITS + 1)
            .ok_or(Declined)
    }

    /// Fills the planes where a match begins, and returns their page.
    fn begin(&self, planes: &mut [Plane]) -> Result<usize, Declined> {
        let page = &self.pages[0];
        for cost in 0..planes.len() {
            planes[cost] = page.plane(START | page.missed(planes, cost));
        }
        self.turn(0, planes)
    }

    /// Moves on to the next page if the positions reached are near the end of this one.
    #[inline(always)]
    fn turn(&self, number: usize, planes: &mut [Plane]) -> Result<usize, Declined> {
        let reached = planes[planes.len() - 1].reached;
        if reached & self.pages[number].escapes != 0 {
            return Err(Declined);
        }
        let must_turn = reached >> (64 - TURN) != 0 && reached << (64 - TURN) == 0;
        let Some(page) = self.pages.get(number + 1).filter(|_| must_turn) else {
            return Ok(number);
        };
        planes.iter_mut().for_each(|plane| *plane = page.plane(plane.reached >> TURN));
        if reached >> TURN & page.escapes == 0 { Ok(number + 1) } else { Err(Declined) }
    }

    #[inline(always)]
    fn reads<'a>(&self, page: &'a Page, class: ClassId) -> &'a [u64] {
        &page.reads[class.index() * self.reading.len()..][..self.reading.len()]
    }

    /// Reads a symbol that is no wall, and returns the page of the new planes.
    #[inline(always)]
    fn step(
        &self,
        number: usize,
        old: &[Plane],
        new: &mut [Plane],
        class: ClassId,
    ) -> Result<usize, Declined> {
        let page = &self.pages[number];
        let reads = self.reads(page, class);
        if self.is_uniform {
            let mut edited = 0;
            for (old, new) in old.iter().zip(&mut *new) {
                *new = page.plane(old.next & reads[0] | edited);
                edited = old.next | old.reached | new.next;
            }
        } else {
            let extra = self.extra[class.index()];
            for cost in 0..new.len() {
                let ways = self.reading.iter().zip(reads);
                let read = ways
                    .fold(0, |all, (&by, positions)| all | cheaper(old, cost, by).next & positions);
                new[cost] =
                    page.plane(read | cheaper(old, cost, extra).reached | page.missed(new, cost));
            }
        }
        self.turn(number, new)
    }

    fn starts(
        &self,
        task: &Task<'_>,
        scratch: &mut QuickScratch,
        found: OnStart<'_>,
    ) -> Result<(), Declined> {
        tally::note("planes", None);
        let (text, max_cost) = (task.text.back(task.bytes.start, task.bytes.end), task.max_cost);
        let count = self.count(max_cost)?;
        let [mut old, mut new] = [[Plane::default(); MOST_UNITS + 1]; 2];
        let (mut old, mut new) = (&mut old[..count], &mut new[..count]);
        let mut page = self.begin(old)?;
        for ((class, start), symbols) in
            text.take_while(|symbol| symbol.0 != ClassId::EDGE).zip(1..)
        {
            scratch.spend(1)?;
            page = self.step(page, old, new, class)?;
            if let Some(cost) = self.pages[page].complete(new) {
                found(start, symbols, cost as u32 * self.unit);
            } else if new[count - 1].reached == 0 {
                break;
            }
            (old, new) = (new, old);
        }
        Ok(())
    }

    /// Fills a row of `count` planes for each symbol, after the first row, which is on the page `number`. `pages` gets
    /// the page of each row.
    fn run(
        &self,
        classes: &[ClassId],
        mut number: usize,
        count: usize,
        scratch: &mut QuickScratch,
    ) -> Result<(), Declined> {
        let QuickScratch { planes, pages, .. } = scratch;
        pages.clear();
        pages.push(number);
        for (symbols, &class) in classes.iter().enumerate() {
            let (old, new) = planes[symbols * count..][..2 * count].split_at_mut(count);
            number = self.step(number, old, new, class)?;
            pages.push(number);
        }
        Ok(())
    }

    fn align(
        &self,
        classes: &[ClassId],
        max_cost: u32,
        scratch: &mut QuickScratch,
        columns: &mut Vec<Column>,
    ) -> Result<Option<u32>, Declined> {
        tally::note("planes' traceback", None);
        let count =
            if classes.contains(&ClassId::EDGE) { Err(Declined) } else { self.count(max_cost) }?;
        let block = (MOST_TRACED / count).min(classes.len());
        scratch.planes.resize(scratch.planes.len().max(count * (block + 1)), Plane::default());
        // The scratch has the rows from `first` symbols on. `starts` has the page and first row of each earlier block.
        let (mut first, mut starts) = (0, Vec::new());
        self.run(&classes[..block], self.begin(&mut scratch.planes[..count])?, count, scratch)?;
        while first + block < classes.len() {
            checkpoint();
            starts.push((scratch.pages[0], scratch.planes[..count].to_vec()));
            scratch.planes.copy_within(block * count..(block + 1) * count, 0);
            first += block;
            let end = classes.len().min(first + block);
            self.run(&classes[first..end], scratch.pages[block], count, scratch)?;
        }
        let (mut symbols, mut number) = (classes.len(), scratch.pages[classes.len() - first]);
        let last = &scratch.planes[(symbols - first) * count..][..count];
        let Some(total) = self.pages[number].complete(last) else { return Ok(None) };

        // The path is at one of the positions `among`, after so many symbols and at this cost.
        let (mut among, mut cost) = (self.pages[number].last, total);
        loop {
            if symbols == first
                && let Some((page, row)) = starts.pop()
            {
                checkpoint();
                scratch.planes[..count].copy_from_slice(&row);
                first -= block;
                self.run(&classes[first..symbols], page, count, scratch)?;
            }
            let QuickScratch { planes, pages, .. } = &*scratch;
            let ways = among & planes[(symbols - first) * count + cost].reached;
            if !self.is_ordered && !ways.is_power_of_two() {
                return Err(Declined);
            }
            let bit = ways.trailing_zeros() as usize;
            let slot = TURN * number + bit;
            if slot == 0 {
                columns.extend(std::iter::repeat_n(Column::Extra, symbols));
                return Ok(Some(total as u32 * self.unit));
            }
            let set = self.sets[slot];
            if let Some(earlier) = symbols.checked_sub(1) {
                let (class, row) = (classes[earlier], earlier - first);
                let old = &planes[row * count..][..count];
                let (page, bit) = (&self.pages[pages[row]], slot - TURN * pages[row]);
                let mut ways = self.reading.iter().zip(self.reads(page, class));
                let read = ways.find(|&(&by, positions)| {
                    (cheaper(old, cost, by).next & positions) >> bit & 1 == 1
                });
                let extra = self.extra[class.index()];
                let way = match read {
                    Some((&by, _)) => Some((Column::Read(set), page.before[bit], by)),
                    None => (cheaper(old, cost, extra).reached >> bit & 1 == 1).then_some((
                        Column::Extra,
                        1 << bit,
                        extra,
                    )),
                };
                if let Some((column, from, by)) = way {
                    columns.push(column);
                    (among, symbols, cost, number) = (from, earlier, cost - by, pages[row]);
                    continue;
                }
            }
            columns.push(Column::Missing(set));
            let page = &self.pages[number];
            among = page.before[bit];
            cost -= page.missing.iter().find(|grade| grade.1 >> bit & 1 == 1).ok_or(Declined)?.0;
        }
    }
}

impl Planes {
    #[inline]
    fn pages(&self, task: &Task<'_>, direction: Direction) -> Result<&Pages, Declined> {
        task.unless_gaps_count()?;
        let make = || Pages::new(task.graphs.get(direction)).map(Box::new);
        self.0[direction as usize].get_or_init(make).as_deref().ok_or(Declined)
    }
}

impl Quick for Planes {
    fn name(&self) -> &'static str {
        "bit planes"
    }

    fn starts(
        &self,
        task: &Task<'_>,
        _: u32,
        scratch: &mut QuickScratch,
        found: OnStart<'_>,
    ) -> Result<(), Declined> {
        self.pages(task, Direction::Backward)?.starts(task, scratch, found)
    }

    fn align(
        &self,
        task: &Task<'_>,
        classes: &[ClassId],
        scratch: &mut QuickScratch,
        columns: &mut Vec<Column>,
    ) -> Result<Option<u32>, Declined> {
        self.pages(task, Direction::Forward)?.align(classes, task.max_cost, scratch, columns)
    }
}
