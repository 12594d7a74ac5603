//! Exact engines that take one step a symbol, as all the papers' do.
//!
//! An engine gives only its step, as a [`Stepper`], and [`Stepped`] makes a scan of that. Because
//! assertions look at the next symbol, a step reports the match that ended *before* its symbol. For
//! `ab` in the text `abc`, the step on `c` reports the end 2.

use super::scanner::Scan;
use super::window::Window;
use crate::kernel::pattern::{ClassId, ContextId, Pattern};
use crate::kernel::support::tally;
use std::sync::Arc;

/// An automaton for exact search.
///
/// A state is what the last symbol left active, before any ε-move: the moves that follow depend
/// on the next symbol, through assertions.
pub trait Stepper: Send + Sync + 'static {
    /// The active states. Equal sets should compare equal, and `clone_from` should not allocate
    /// (a derived `Clone` does).
    type State: Clone + PartialEq + Send + Sync + 'static;
    /// Working memory for one step.
    type Scratch: Send + 'static;

    /// The kernel's name in the [`tally`].
    fn name(&self) -> &'static str;

    /// The state with nothing active.
    fn dead(&self) -> Self::State;

    /// Fresh working memory.
    fn scratch(&self) -> Self::Scratch;

    /// Crosses one offset. If `start`, a match may also begin here. Follows the ε-moves that
    /// `context` allows, then consumes a symbol of class `next`. Returns whether a match ended at
    /// the offset, before that symbol.
    fn step(
        &self,
        state: &mut Self::State,
        scratch: &mut Self::Scratch,
        start: bool,
        context: ContextId,
        next: ClassId,
    ) -> bool;

    /// Takes a step with `start` at each offset of the window, and appends the ends. An automaton
    /// may replace this to choose a variant of its step once for the whole window.
    #[inline(never)]
    fn run(
        &self,
        pattern: &Pattern,
        state: &mut Self::State,
        scratch: &mut Self::Scratch,
        window: Window<'_>,
        hits: &mut Vec<usize>,
    ) {
        run_steps(
            pattern,
            state,
            window,
            hits,
            #[inline(always)]
            |state, context, class| self.step(state, scratch, true, context, class),
        );
    }
}

/// A [`Stepper`] as a [`Scan`] for ends.
pub struct Stepped<A>(Arc<(A, Arc<Pattern>)>);

impl<A> Clone for Stepped<A> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<A> Stepped<A> {
    /// Pairs an automaton with the pattern that it was built from.
    pub fn new(stepper: A, pattern: Arc<Pattern>) -> Self {
        Self(Arc::new((stepper, pattern)))
    }

    /// The automaton.
    pub fn stepper(&self) -> &A {
        &self.0.0
    }

    /// The pattern.
    pub fn pattern(&self) -> &Pattern {
        &self.0.1
    }
}

impl<A: Stepper> Scan for Stepped<A> {
    type Hit = usize;
    type State = A::State;
    type Scratch = A::Scratch;

    fn cold(&self) -> A::State {
        self.stepper().dead()
    }

    fn scratch(&self) -> A::Scratch {
        self.stepper().scratch()
    }

    fn scan(
        &self,
        state: &mut A::State,
        scratch: &mut A::Scratch,
        window: Window<'_>,
        hits: &mut Vec<usize>,
    ) {
        tally::note(self.stepper().name(), None);
        self.stepper().run(self.pattern(), state, scratch, window, hits);
    }
}

/// A [`Stepper`] as a [`Scan`] for the ends of the matches that start where the scan does.
pub struct FromStart<A>(pub Stepped<A>);

impl<A: Stepper> Scan for FromStart<A> {
    type Hit = usize;
    /// The automaton's state, and whether the first step is still to come.
    type State = (A::State, bool);
    /// The automaton's working memory, and its dead state to compare with.
    type Scratch = (A::Scratch, A::State);

    fn cold(&self) -> Self::State {
        (self.0.cold(), true)
    }

    fn scratch(&self) -> Self::Scratch {
        (self.0.scratch(), self.0.cold())
    }

    fn scan(
        &self,
        (state, is_first): &mut Self::State,
        (scratch, dead): &mut Self::Scratch,
        window: Window<'_>,
        hits: &mut Vec<usize>,
    ) {
        window.walk_while(self.0.pattern(), |offset, context, class| {
            if self.0.stepper().step(state, scratch, std::mem::take(is_first), context, class) {
                hits.push(offset);
            }
            state != dead
        });
    }
}

/// The loop of [`Stepper::run`], for any form of the step.
#[inline(always)]
pub fn run_steps<S: Clone>(
    pattern: &Pattern,
    state: &mut S,
    window: Window<'_>,
    hits: &mut Vec<usize>,
    mut step: impl FnMut(&mut S, ContextId, ClassId) -> bool,
) {
    // A state of plain words is copied, so that it stays in registers with no store at each step.
    let mut copy = (!std::mem::needs_drop::<S>()).then(|| state.clone());
    let working = copy.as_mut().unwrap_or(state);
    window.walk(
        pattern,
        #[inline(always)]
        |offset, context, class| {
            if step(working, context, class) {
                hits.push(offset);
            }
        },
    );
    if let Some(copy) = copy {
        *state = copy;
    }
}
