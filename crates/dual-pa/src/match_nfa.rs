//! The dual position automaton run as it is, for patterns whose smallest table doesn't fit.
//!
//! A step joins the rows of NEXT for the active states, in O(m²/w) time, and keeps the states that
//! hold the lookahead symbol. Where even NEXT doesn't fit, the union is derived anew at each step.
//!
//! In `(00|10)*1`, if the second `0` is active, its row of NEXT has the first `0` and both `1`s.
//! With `1` as the lookahead symbol, the two `1`s stay.

use crate::re_to_dpa::{FINAL, Translation};
use automaton_core::kernel::{BitMatrix, ClassId, ContextId, Stepper, ones};
use fixedbitset::FixedBitSet;

/// The kernel that has no table of subsets.
pub struct NfaSimulation {
    /// Whether the paper's kernel was asked for, and this one runs only because no table fits.
    is_last_resort: bool,
    translation: Translation,
    /// The initial states I and the matrix NEXT, for each context. It is empty if they don't fit.
    stored: Vec<(Vec<u64>, BitMatrix)>,
}

pub struct Scratch {
    set: Vec<u64>,
    flags: Vec<bool>,
}

impl NfaSimulation {
    /// Stores the transitions if they take no more than `room` bytes.
    pub fn new(translation: Translation, room: usize, is_last_resort: bool) -> Self {
        let contexts = translation.pattern().contexts().all();
        let each = Translation::next_bytes(translation.pattern()) + 8 * translation.set_words();
        let kept = if each.saturating_mul(contexts.len()) <= room { contexts } else { &[] };
        let stored =
            kept.iter().map(|&looks| (translation.initial(looks), translation.next(looks)));
        Self { is_last_resort, stored: stored.collect(), translation }
    }

    pub fn bytes(&self) -> usize {
        self.stored.iter().map(|(initial, next)| size_of_val(&initial[..]) + next.bytes()).sum()
    }

    /// The kernel in words for people.
    pub fn describe(&self) -> String {
        let kernel = match self.stored.is_empty() {
            false => "dual automaton without a DFA",
            true => "dual automaton without a DFA, transitions derived at each step",
        };
        kernel.to_owned()
            + if self.is_last_resort {
                ", since the paper's tables pass the memory limit"
            } else {
                ""
            }
    }
}

impl Stepper for NfaSimulation {
    /// The active positions.
    type State = FixedBitSet;
    type Scratch = Scratch;

    fn name(&self) -> &'static str {
        if self.is_last_resort {
            "dual-pa past the limit"
        } else if self.stored.is_empty() {
            "dual-pa derived"
        } else {
            "dual-pa automaton"
        }
    }

    fn dead(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.translation.pattern().positions().len())
    }

    fn scratch(&self) -> Scratch {
        Scratch { set: vec![0; self.translation.set_words()], flags: self.translation.flags() }
    }

    fn step(
        &self,
        active: &mut FixedBitSet,
        Scratch { set, flags }: &mut Scratch,
        start: bool,
        context: ContextId,
        next: ClassId,
    ) -> bool {
        let pattern = self.translation.pattern();
        set.fill(0);
        if let Some((initial, rows)) = self.stored.get(context.index()) {
            let initial = start.then_some(&initial[..]);
            for row in active.ones().map(|position| rows.row(position)).chain(initial) {
                set.iter_mut().zip(row).for_each(|(word, more)| *word |= more);
            }
        } else {
            let looks = pattern.contexts().looks(context);
            self.translation.successors(start, active.ones(), looks, flags, set);
        }
        active.clear();
        let positions = ones(set).filter(|&state| state != FINAL).map(|state| state - 1);
        active.extend(positions.filter(|&at| pattern.holds(pattern.positions()[at], next)));
        set[0] >> FINAL & 1 == 1
    }
}
