//! The symbols that a match can begin with.
//!
//! One look-up in this table spares most offsets a run of the DFA, and the run's questions about
//! look-around. For `\b(?!the)[a-z]+`, a run is only worth starting at a small letter that follows
//! no word symbol.

use super::{Closure, OnAccept};
use crate::kernel::pattern::{ClassId, ContextId, Look, Program};

/// By context and class: whether a match may begin with such a symbol, or be empty before it, if
/// every look-around holds.
#[derive(Debug)]
pub(crate) struct Firsts {
    may_begin: Vec<bool>,
    classes: usize,
}

impl Firsts {
    pub fn new(program: &Program) -> Self {
        let (pattern, mut closure, mut next) =
            (&*program.pattern, Closure::new(program.steps.len()), Vec::new());
        let mut may_begin = Vec::new();
        for looks in pattern.contexts().all() {
            may_begin.extend(pattern.alphabet().classes().map(|class| {
                let holds = &mut |look: Look| look.look_around().is_some() || looks.contains(look);
                closure.begin();
                next.clear();
                closure.advance((program, class), &[0], OnAccept::Stop, holds, &mut next)
                    || !next.is_empty()
            }));
        }
        Self { may_begin, classes: pattern.alphabet().count() }
    }

    /// Whether a match may begin at an offset that has this context, where the program is to read a
    /// symbol of `class`.
    #[inline(always)]
    pub fn allow(&self, context: ContextId, class: ClassId) -> bool {
        self.may_begin[context.index() * self.classes + class.index()]
    }

    /// Whether a match may begin with a symbol of `class` in any context.
    pub fn ever_allow(&self, class: ClassId) -> bool {
        self.may_begin.iter().skip(class.index()).step_by(self.classes).any(|&may_begin| may_begin)
    }
}
