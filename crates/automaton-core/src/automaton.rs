//! What an engine outside this workspace implements.
//!
//! The engine reads an expression through [`Expr::view`] and implements [`Automaton`], which is one
//! step on one symbol. [`Matcher::build`] derives every search from that step. To search `ab`, it
//! calls the step three times: before `a`, before `b` and at the end of the text.

use crate::kernel::{ClassId, ContextId, Kind, Look, Pattern, Stepper, Superset};
use crate::{Assertion, Class, Error, Expr, Info, Matcher, Options};
use std::sync::Arc;

/// The top of an [`Expr`], as [`Expr::view`] gives it. Groups and laziness don't show, since they
/// change no match. Nor does look-around, which the core tests apart.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum View<'a> {
    /// Any one symbol of the class.
    Class(&'a Class),
    /// The empty string, where the condition holds.
    Condition(Condition),
    /// A concatenation: each expression in turn. With no expressions, it is ε.
    Concat(&'a [Expr]),
    /// An alternation: any one of the expressions. With no expressions, it is ∅.
    Union(&'a [Expr]),
    /// Copies of `body`.
    Repeat {
        /// What is repeated.
        body: &'a Expr,
        /// The fewest copies.
        min: u32,
        /// The most copies, if there is a bound.
        max: Option<u32>,
    },
}

/// An assertion of a pattern. [`Offset::holds`] tests it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Condition(Look);

impl Condition {
    /// Which assertion it is.
    pub fn assertion(self) -> Assertion {
        self.0.assertion
    }
}

impl Expr {
    /// The expression's top operator, and that operator's operands.
    pub fn view(&self) -> View<'_> {
        let children = self.children();
        match self.kind() {
            Kind::Class(class) => View::Class(class),
            Kind::Assertion(assertion, words) => {
                View::Condition(Condition(Look::new(*assertion, words.is_some())))
            }
            Kind::Concat | Kind::Marked(_) => View::Concat(children),
            Kind::Union => View::Union(children),
            &Kind::Repeat { min, max } => View::Repeat { body: &children[0], min, max },
        }
    }
}

/// A place in the text between two symbols, or at an edge.
#[derive(Clone, Copy, Debug)]
pub struct Offset<'a> {
    pattern: &'a Pattern,
    may_start: bool,
    context: ContextId,
    next: ClassId,
}

impl Offset<'_> {
    /// Whether a match may begin here.
    #[inline]
    pub fn may_start(self) -> bool {
        self.may_start
    }

    /// Whether one of the pattern's conditions holds here.
    #[inline]
    pub fn holds(self, condition: Condition) -> bool {
        self.pattern.contexts().looks(self.context).contains(condition.0)
    }

    /// The symbol after this offset, or another symbol that each of the pattern's classes treats
    /// alike: a code point, or in byte mode a byte. `None` where nothing can be taken: at the end
    /// of the text or of a line that is searched alone, and before a byte that isn't valid UTF-8.
    #[inline]
    pub fn symbol(self) -> Option<u32> {
        (self.next > ClassId::INVALID).then(|| self.pattern.alphabet().member(self.next).0)
    }
}

/// An algorithm for exact search, one symbol at a time. [`Matcher::build`] gives it all the calls
/// of [`Search`](crate::Search).
pub trait Automaton: Send + Sync + 'static {
    /// The set of states that the last symbol led to. Equal sets must compare equal.
    type State: Clone + PartialEq + Send + Sync + 'static;

    /// The engine's name.
    const NAME: &'static str;

    /// The empty set.
    fn dead(&self) -> Self::State;

    /// Crosses one offset: adds the initial state if a match may start there, follows the moves
    /// that take no symbol, and then takes the next one. Returns whether a match ended at the
    /// offset, before that symbol. The step of a union of sets must be the union of their steps.
    fn step(&self, state: &mut Self::State, at: Offset<'_>) -> bool;
}

/// A user's [`Automaton`], with its pattern, as the core's [`Stepper`].
struct Adapted<A>(A, Arc<Pattern>);

impl<A: Automaton> Stepper for Adapted<A> {
    type State = A::State;
    type Scratch = ();

    fn name(&self) -> &'static str {
        A::NAME
    }

    fn dead(&self) -> A::State {
        self.0.dead()
    }

    fn scratch(&self) {}

    #[inline(always)]
    fn step(
        &self,
        state: &mut A::State,
        (): &mut (),
        may_start: bool,
        context: ContextId,
        next: ClassId,
    ) -> bool {
        self.0.step(state, Offset { pattern: &self.1, may_start, context, next })
    }
}

impl Matcher {
    /// An engine that runs an [`Automaton`] of your own. `make` is called once the expression is
    /// known to be within the limits, with stack enough to recurse over it.
    ///
    /// With [`Kernel::Paper`](crate::Kernel::Paper), every search takes only that automaton's
    /// steps. With [`Kernel::Auto`](crate::Kernel::Auto), prefilters and a lazy DFA do as much of
    /// the work as they can. For a pattern with look-around, `make` gets a pattern without
    /// look-around that matches more, and the core confirms each hit.
    ///
    /// # Errors
    ///
    /// If the expression passes a limit, names symbols that the mode lacks, or has a part that
    /// allows an edit.
    pub fn build<A: Automaton>(
        expr: &Expr,
        options: Options,
        make: impl FnOnce(&Expr) -> A + Send,
    ) -> Result<Self, Error> {
        if expr.has_look_around() {
            let superset = Superset::of(expr, &options)?;
            return Self::build(superset.expr(), options, make)?.confirming(expr, superset);
        }
        Pattern::compile(expr, &options, &[], |pattern| {
            let info = Info::new(A::NAME, "its own step".into(), pattern.positions().len(), 0);
            Ok(Self::new(Adapted(make(expr), pattern.clone()), pattern, &options, info))
        })
    }
}
