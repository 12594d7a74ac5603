//! The planes of many matches at once, for a pattern that fits one page. They tell what the matches cost,
//! but not where each began.

use super::{MOST_UNITS, Plane, Planes, START};
use crate::weight::{Counters, Weight};
use automaton_core::kernel::{ClassId, LookSet};

type Room = [Plane; MOST_UNITS + 1];

#[derive(Debug, Default)]
pub(crate) struct Stack {
    /// Those of the current offset and the last, in turns.
    planes: [Room; 2],
    current: usize,
    /// Those of a match that has just begun.
    begun: Room,
    count: usize,
    unit: u32,
    /// The positions at which a match is complete.
    last: u64,
}

impl Planes {
    /// Whether a [`Stack`] can run on them, up to a cost.
    pub fn can_stack(&self, max_cost: u32) -> bool {
        matches!(&self.pages[..], [only] if only.escapes == 0) && self.count(max_cost).is_ok()
    }
}

impl Stack {
    #[inline(always)]
    fn now(&self) -> &[Plane] {
        &self.planes[self.current][..self.count]
    }
}

impl Counters<u64> for Stack {
    type On<'a> = &'a Planes;

    fn prepare(&mut self, planes: &Planes, max_cost: u32, _: u64) {
        let page = &planes.pages[0];
        (self.unit, self.last, self.count) = (planes.unit, page.last, MOST_UNITS + 1);
        self.allow(max_cost);
        for cost in 0..self.count {
            self.begun[cost] = page.plane(START | page.missed(&self.begun, cost));
        }
    }

    #[inline]
    fn allow(&mut self, max_cost: u32) {
        if max_cost < (self.count as u32 - 1).saturating_mul(self.unit) {
            self.count = (max_cost / self.unit) as usize + 1;
        }
    }

    fn clear(&mut self) {
        self.planes[self.current] = Room::default();
    }

    fn flood(&mut self, planes: &Planes) {
        let all = u64::MAX >> (64 - planes.sets.len());
        self.planes[self.current].fill(planes.pages[0].plane(all));
    }

    #[inline]
    fn is_dead(&self) -> bool {
        self.now()[self.count - 1].reached == 0
    }

    #[inline]
    fn accepted(&self) -> Option<u64> {
        let cost = self.now().iter().position(|plane| plane.reached & self.last != 0)?;
        Some(u64::of(cost as u32 * self.unit))
    }

    #[inline]
    fn begin(&mut self, _: &Planes, _: u64, _: LookSet) {
        for (plane, begun) in self.planes[self.current].iter_mut().zip(&self.begun[..self.count]) {
            *plane =
                Plane { reached: plane.reached | begun.reached, next: plane.next | begun.next };
        }
    }

    #[inline(always)]
    fn step(&mut self, planes: &Planes, class: ClassId, _: LookSet) {
        let [even, odd] = &mut self.planes;
        let (old, new) = if self.current == 0 { (even, odd) } else { (odd, even) };
        planes.read(&planes.pages[0], &old[..self.count], &mut new[..self.count], class);
        self.current ^= 1;
        if class == ClassId::EDGE {
            self.clear();
        }
    }
}
