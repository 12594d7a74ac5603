//! One step of a [`Program`] on a list of active steps: the ε-closure, and then a symbol.
//!
//! The closure is a depth-first search that takes the preferred branch of each fork first. So if
//! the list is in order of preference, so is the next list, as in Pike's machine. The first match
//! then only needs the search to stop where it accepts: in `a|ab`, accepting after `a` drops the
//! step that waits for `b`.

use crate::kernel::pattern::{ClassId, Look, Program, Step};

/// What a closure does where it reaches the end of the pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OnAccept {
    /// It notes a match, and goes on with the remaining steps.
    GoOn,
    /// It notes a match, and drops all that is less preferred.
    Stop,
    /// No match may end here.
    Ignore,
}

/// The working memory for computing ε-closures.
pub(crate) struct Closure {
    /// The steps still to visit, the most preferred last.
    pending: Vec<u32>,
    /// By step, the number of the last offset at which it was visited.
    visited: Vec<u64>,
    offsets: u64,
}

impl Closure {
    /// Allocates all the room that a program of `steps` steps can need.
    pub fn new(steps: usize) -> Self {
        Self { pending: Vec::with_capacity(2 * steps + 1), visited: vec![0; steps], offsets: 0 }
    }

    /// Begins an offset. Until the next call, no step is visited twice.
    pub fn begin(&mut self) {
        self.offsets += 1;
    }

    /// Appends to `next` the steps that `active` lead to by a symbol of `class`. Returns whether a
    /// match ends before that symbol.
    pub fn advance(
        &mut self,
        (program, class): (&Program, ClassId),
        active: &[u64],
        on_accept: OnAccept,
        holds: &mut dyn FnMut(Look) -> bool,
        next: &mut Vec<u64>,
    ) -> bool {
        let (Self { pending, visited, offsets }, mut has_ended) = (self, false);
        for &root in active {
            pending.clear();
            pending.push(root as u32);
            while let Some(step) = pending.pop() {
                match program.steps[step as usize] {
                    _ if std::mem::replace(&mut visited[step as usize], *offsets) == *offsets => {}
                    Step::Symbol(set) if program.pattern.holds(set, class) => {
                        next.push(u64::from(step) + 1)
                    }
                    Step::Look(look) if holds(look) => pending.push(step + 1),
                    Step::Enter(_) | Step::Leave => pending.push(step + 1),
                    Step::Fork([first, second]) => pending.extend([second, first]),
                    Step::Accept if on_accept == OnAccept::Stop => return true,
                    Step::Accept => has_ended = on_accept == OnAccept::GoOn,
                    _ => {}
                }
            }
        }
        has_ended
    }
}
