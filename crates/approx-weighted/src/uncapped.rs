//! A pattern with a long bounded gap, such as `.{100,2000}`, read as if the gap had no cap.
//!
//! The gap is then one loop rather than thousands of choices, and [`Planes`] can follow it. A match that is
//! too short to fill the gap costs the same either way.

use crate::circuit::{Circuit, Direction};
use crate::front::Declined;
use crate::model::Model;
use crate::planes::Planes;
use crate::spans::Reach;
use automaton_core::kernel::{ClassId, SetId, tally};
use std::sync::Arc;

pub(crate) struct Uncapped {
    pub forward: Circuit,
    /// By direction.
    pub planes: [Planes; 2],
    /// Those of the gaps.
    sets: Vec<SetId>,
    /// No match of up to this many symbols passes a cap.
    safe: usize,
    /// No match that keeps to the caps has more symbols.
    longest: usize,
}

impl Uncapped {
    /// `None` unless the pattern has such a gap and no loop of its own.
    pub fn new(model: &Arc<Model>, reach: Reach) -> Option<Self> {
        let longest = reach.longest? / model.pattern.alphabet().encoding().widest();
        let (forward, gaps) = Circuit::uncapped(model, Direction::Forward);
        let safe =
            reach.shortest + gaps.iter().map(|gap| gap.1).min().filter(|_| reach.shortest > 0)?;
        let planes = [
            Planes::new(&forward)?,
            Planes::new(&Circuit::uncapped(model, Direction::Backward).0)?,
        ];
        let mut sets = Vec::from_iter(gaps.iter().map(|gap| gap.0));
        sets.dedup();
        Some(Self { forward, planes, sets, safe, longest })
    }

    /// As [`Planes::starts`]. It declines if it meets a match that may pass a cap, and leaves that one out.
    pub fn starts(
        &self,
        text: impl Iterator<Item = (ClassId, usize)>,
        max_cost: u32,
        budget: &mut usize,
        mut found: impl FnMut(usize, usize, u32),
    ) -> Result<(), Declined> {
        tally::note("uncapped", None);
        let mut are_safe = true;
        let check = |start, symbols, cost| {
            are_safe &= symbols <= self.safe;
            if are_safe {
                found(start, symbols, cost);
            }
        };
        self.planes[Direction::Backward as usize].starts(
            text.take(self.longest),
            max_cost,
            budget,
            check,
        )?;
        are_safe.then_some(()).ok_or(Declined)
    }

    /// Whether a span has the same alignment here as with the caps. An edit inside a gap could be placed
    /// differently, so the gaps must hold every symbol.
    pub fn aligns(&self, classes: &[ClassId]) -> bool {
        let holds_all = |&set: &SetId| {
            classes.iter().all(|&class| self.forward.model.pattern.holds(set, class))
        };
        classes.len() <= self.safe && self.sets.iter().all(holds_all)
    }
}
