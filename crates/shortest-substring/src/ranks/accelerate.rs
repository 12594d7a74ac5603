//! Accelerated states: skipping, with vectors, the runs of text that leave a state as it is.
//!
//! Inside a quoted string, the state of `"([^"\\]|\\.)*"` leads to itself on every symbol but `"`
//! and `\`. So a vector search for those two replaces a step for each symbol.

use super::{Cache, MISS_COST, Ranked, Step};
use crate::run::{Marks, Members, Run};
use automaton_core::kernel::vector::Isa;
use automaton_core::kernel::{Account, Alphabet, ClassId, Row, Terms};

/// Accelerating a state takes a step for each symbol class, so alphabets of more classes than this
/// are not accelerated.
pub(super) const MOST_CLASSES_TO_SKIP: usize = 64;
/// The steps into an accelerated state are looked for only among this many states, the first that
/// were met.
const MOST_SEARCHED: usize = 64;
/// A skip costs as much as this many steps. A state that loses by it never skips again.
const SKIP_COST: usize = 4;
const SKIPPING: Terms =
    Terms { opening: 512, ceiling: 512, first_rest: usize::MAX, longest_rest: usize::MAX };

/// The skip of one state over a run of symbols. Either the symbols all leave the state as it is, or
/// they all lead to a state that they then leave as it is.
pub(super) struct Accelerator {
    run: Run,
    /// The step on the first symbol of the run.
    pub first: Step,
    marks: Marks,
    /// The value of `Cache::passes` when `marks` were made. Marks of another pass are stale.
    pass: u64,
    /// What skipping has saved, in steps.
    account: Account,
}

impl Accelerator {
    /// The end of the run from `at`, and whether skipping still pays.
    #[inline(always)]
    pub fn skip<S: Isa>(
        &mut self,
        isa: S,
        alphabet: &Alphabet,
        (bytes, pass): (&[u8], u64),
        at: usize,
    ) -> (usize, bool) {
        if self.pass != pass {
            self.pass = pass;
            self.marks.forget();
        }
        let end = self.run.end(isa, alphabet, bytes, at, &mut self.marks);
        (end, self.account.settle(end - at, SKIP_COST))
    }
}

impl Ranked {
    /// Accelerates a state over the symbols that leave it as it is. It also accelerates each state
    /// from which all of those symbols lead to that state by one step.
    #[cold]
    pub(super) fn try_skipping(&self, cache: &mut Cache, row: Row) {
        // A run has only symbols that a class of the pattern could hold.
        let is_self_loop = |(class, step): (ClassId, Step)| {
            step.next == row && step.moves == Step::NO_MOVES && class > ClassId::INVALID
        };
        let classes = self.paper.pattern().alphabet().classes();
        let members = Vec::from_iter(classes.zip(self.all_steps(cache, row)).map(is_self_loop));
        self.let_skip(cache, row, &members);
        for number in 0..cache.accelerators.len().min(MOST_SEARCHED) {
            let from = self.row_numbered(number);
            if cache.accelerators[number].is_some()
                || cache
                    .steps
                    .steps_mut(from)
                    .iter()
                    .all(|step| step.next != row || step.moves == Step::UNKNOWN.moves)
            {
                continue;
            }
            let steps = self.all_steps(cache, from).into_iter().zip(&members);
            let mut steps =
                steps.filter_map(|(step, is_member)| is_member.then_some((step.next, step.moves)));
            if steps.next().is_some_and(|first| first.0 == row && steps.all(|step| step == first)) {
                self.let_skip(cache, from, &members);
            }
        }
    }

    fn row_numbered(&self, number: usize) -> Row {
        Row((number * self.classes) as u32)
    }

    /// The step from a state on each class, worked out if need be.
    fn all_steps(&self, cache: &mut Cache, row: Row) -> Vec<Step> {
        let step = |class: ClassId| {
            if cache.steps.step(row, class.index()).moves == Step::UNKNOWN.moves {
                self.learn(cache, row, class);
            }
            cache.steps.step(row, class.index())
        };
        self.paper.pattern().alphabet().classes().map(step).collect()
    }

    /// Makes the steps into a state skip a run of `members`, which all take the same step from it.
    fn let_skip(&self, cache: &mut Cache, row: Row, members: &Members) {
        let run = Run::new(members.clone(), self.paper.pattern().alphabet(), self.simd);
        let first =
            cache.steps.step(row, members.iter().position(|&is_member| is_member).unwrap_or(0));
        let (number, account) = (cache.steps.number(row), Account::new(SKIPPING));
        cache.accelerators[number] =
            Some(Box::new(Accelerator { run, first, marks: Marks::new(), pass: 0, account }));
        for from in (0..cache.accelerators.len().min(MOST_SEARCHED)).chain([number]) {
            let steps = cache.steps.steps_mut(self.row_numbered(from)).iter_mut();
            steps.filter(|step| step.next == row).for_each(|step| step.accelerator = number as u32);
        }
        cache.side_bytes += 2 * size_of::<Accelerator>();
        cache.account.settle(0, MISS_COST * MOST_CLASSES_TO_SKIP);
    }
}
