//! The span from one start after another, by plain simulation, in time linear in the text for them
//! all.
//!
//! Tried naively, `a.*b|a` would run to the end of the line from every `a`. But whatever a run has
//! active after its last match is *doomed*: it leads to no further end. Later runs follow the
//! doomed steps before their own, drop each of their own steps that is doomed too, and stop once
//! they have no other. A run passes an offset only by adding a step to the doomed steps there, so
//! no offset is passed more than m times. [`anchored`](super::anchored) does this with an engine's
//! own step, which knows neither preference nor look-around.

use crate::kernel::dfa::{Closure, OnAccept};
use crate::kernel::pattern::{Look, Program};
use crate::kernel::scan::Window;
use crate::kernel::support::{Pace, tally};

/// The steps that take a symbol at the offset `at`, and that are known to lead to no end from
/// there.
#[derive(Debug, Default)]
pub(super) struct Doomed {
    steps: Vec<u64>,
    at: usize,
}

impl Doomed {
    /// The end of the span from `start`, which must not be before the end of the last call's span,
    /// nor before its start. `on_accept` is for the start, and then for every later offset.
    pub fn attempt(
        &mut self,
        (program, closure): (&Program, &mut Closure),
        window: &Window<'_>,
        (start, on_accept): (usize, [OnAccept; 2]),
        ask: &mut dyn FnMut(usize, usize) -> bool,
    ) -> Option<usize> {
        tally::note("doomed steps", None);
        let pattern = &*program.pattern;
        let (mut active, mut next, mut pace) =
            (std::mem::take(&mut self.steps), Vec::new(), Pace::default());
        // The first `doomed` entries of `active` are the doomed steps.
        let (mut at, mut doomed, mut end) = (self.at, active.len(), None);
        loop {
            pace.step();
            at = if active.is_empty() { start } else { at };
            let (class, len) = pattern.alphabet().read(window.bytes, at);
            if len == 0 && !window.last {
                return end;
            }
            let looks = pattern.contexts().looks(window.context(pattern, at));
            let holds = &mut |look: Look| {
                look.look_around().map_or_else(|| looks.contains(look), |own| ask(own, at))
            };
            active.extend((at == start).then_some(0));
            closure.begin();
            closure.advance(
                (program, class),
                &active[..doomed],
                OnAccept::Ignore,
                holds,
                &mut next,
            );
            let (own, rule) = (&active[doomed..], on_accept[usize::from(at > start)]);
            doomed = next.len();
            let accepts = closure.advance((program, class), own, rule, holds, &mut next);
            if accepts || at == start {
                self.steps.clear();
                self.steps.extend(next.iter().map(|after_symbol| after_symbol - 1));
                (self.at, end) = (at, accepts.then_some(at));
            }
            if at >= start && next.len() == doomed {
                return end;
            }
            std::mem::swap(&mut active, &mut next);
            next.clear();
            at += len;
        }
    }
}
