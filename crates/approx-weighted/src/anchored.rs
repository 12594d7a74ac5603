//! The search for the ends of the matches that start where the scan does.

use crate::End;
use crate::circuit::Direction;
use crate::front::Front;
use crate::spans::Finder;
use crate::weight::{Counters, Weight};
use automaton_core::kernel::{ClassId, Scan, Window};
use std::sync::Arc;

pub(crate) struct FromStart(pub Arc<Finder>);

impl Scan for FromStart {
    type Hit = End;
    /// The last symbol, which the front has yet to read; or none, at the start. The front can't be
    /// compared, so it stands apart, and this scan is not one for threads.
    type State = Option<ClassId>;
    type Scratch = Front<u64>;

    fn cold(&self) -> Option<ClassId> {
        None
    }

    fn scratch(&self) -> Front<u64> {
        let mut front = Front::default();
        front.prepare(self.0.circuit(Direction::Forward), self.0.model.max_cost, 0);
        front
    }

    fn scan(
        &self,
        unread: &mut Option<ClassId>,
        front: &mut Front<u64>,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        let (circuit, pattern) = (self.0.circuit(Direction::Forward), &*self.0.model.pattern);
        window.walk_while(pattern, |end, context, next| {
            let looks = pattern.contexts().looks(context);
            match unread.replace(next) {
                Some(class) => front.step(circuit, class, looks),
                None => {
                    front.clear();
                    front.begin(circuit, 0, looks);
                }
            }
            hits.extend(front.accepted().map(|weight| End { end, cost: weight.cost() }));
            !front.is_dead()
        });
    }
}
