//! Running a program on one chunk: in full, or by a plan.
//!
//! Most streams of a long pattern are empty in most chunks: for `zebra`, a chunk with no `ze` has
//! no work for the last three positions. A full run tests each operation's inputs, and skips the
//! operation if they are all empty. A run by a [plan](crate::plan) leaves such operations out
//! beforehand, and tests nothing on the way.

use crate::classes::GROUP;
use crate::plan::{Plan, Shape};
use crate::prefetch::Prefetcher;
use crate::program::{Kind, Op, Program, Value};
use crate::stream::{self, Stream, chunk_len};
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{COLUMNS, Isa};

/// Roughly the processor cycles for one operation on a chunk.
pub(crate) const OP_CYCLES: usize = 20;
/// Roughly the cycles for testing whether an operation is needed.
const TEST_CYCLES: usize = 10;
/// Roughly the cycles for transposing a chunk, or for making the streams of one group of classes.
pub(crate) const PASS_CYCLES: usize = 250;

/// One chunk of text, once its codes are in the columns.
#[derive(Clone, Copy)]
pub(crate) struct Chunk {
    pub symbols: usize,
    pub bytes: usize,
    /// Whether no code is above 0x7F.
    pub ascii: bool,
}

/// The streams of one chunk, and the bits between chunks.
pub(crate) struct Registers<S: Isa> {
    pub columns: [S::u8s; COLUMNS],
    pub slots: Vec<Stream<S>>,
    /// For each operation, the bit that comes into this chunk, as the top bit of a word.
    /// `next_carries` has the bits that go out.
    pub carries: Vec<u64>,
    pub next_carries: Vec<u64>,
    /// For each slot in a full run, false only if its stream is all zero. `ran` says for each
    /// operation whether it ran.
    live: Vec<bool>,
    pub ran: Vec<bool>,
    /// How many groups of classes are ready.
    pub groups: usize,
    /// Roughly the processor cycles spent since the machine's caller last took this count.
    pub cycles: usize,
}

/// A stream with the given vector at each index.
macro_rules! each {
    ($r:ident => $vector:expr) => {
        each!($r, $vector, 0 1 2 3 4 5 6 7)
    };
    ($r:ident, $vector:expr, $($index:literal)*) => {
        [$({
            let $r = $index;
            $vector
        }),*]
    };
}

/// Roughly the cycles for one group of classes. Narrow vectors may have no shuffle.
pub(crate) fn group_cycles(width: usize) -> usize {
    if width > 16 { PASS_CYCLES } else { 4 * PASS_CYCLES }
}

impl<S: Isa> Registers<S> {
    pub fn new(isa: S, program: &Program) -> Self {
        let mut slots = vec![stream::filled(isa, 0); program.slots];
        slots[Value::ALL.index()] = stream::filled(isa, u64::MAX);
        slots[Value::WITHIN.index()] = stream::filled(isa, u64::MAX);
        Self {
            columns: [S::u8s::splat(isa, 0); COLUMNS],
            slots,
            carries: vec![0; program.ops.len()],
            next_carries: vec![0; program.ops.len()],
            live: vec![false; program.slots],
            ran: vec![false; program.ops.len()],
            groups: 0,
            cycles: 0,
        }
    }

    /// Makes the streams of the first `groups` groups of classes, where they are not ready yet.
    fn classify(
        &mut self,
        isa: S,
        program: &Program,
        chunk: Chunk,
        groups: usize,
        prefetcher: &mut Prefetcher<'_>,
    ) {
        isa.vectorize(
            #[inline(always)]
            || {
                for group in self.groups..groups {
                    let streams = &mut self.slots[Value::FIRST_CLASS + group * GROUP..];
                    program.groups[group].fill(
                        isa,
                        &self.columns,
                        chunk.ascii,
                        streams,
                        prefetcher,
                    );
                }
            },
        );
        self.cycles += groups.saturating_sub(self.groups) * group_cycles(S::u8s::LEN);
        self.groups = self.groups.max(groups);
    }

    /// Runs each operation that has a bit in any input. Returns false if the loops would repeat
    /// more than `repeat_budget` operations.
    pub fn run_in_full(
        &mut self,
        isa: S,
        program: &Program,
        chunk: Chunk,
        repeat_budget: usize,
        prefetcher: &mut Prefetcher<'_>,
    ) -> bool {
        self.live.fill(true);
        self.live[Value::NONE.index()] = false;
        self.ran.fill(false);
        self.next_carries.fill(0);
        let short = chunk.symbols < chunk_len::<S>();
        if short {
            self.slots[Value::WITHIN.index()] = stream::below(isa, chunk.symbols);
        }
        let settled = isa.vectorize(
            #[inline(always)]
            || self.each_live_op(isa, program, chunk, repeat_budget, prefetcher),
        );
        if short {
            self.slots[Value::WITHIN.index()] = self.slots[Value::ALL.index()];
        }
        settled
    }

    #[inline(always)]
    fn each_live_op(
        &mut self,
        isa: S,
        program: &Program,
        chunk: Chunk,
        mut repeat_budget: usize,
        prefetcher: &mut Prefetcher<'_>,
    ) -> bool {
        let (mut next, mut unsettled) = (0, false);
        while let Some(op) = program.ops.get(next) {
            let (index, carry, result) = (next, self.carries[next], op.result.index());
            next += 1;
            self.cycles += TEST_CYCLES;
            let live = &mut self.live;
            let edited = live[op.wrong.index()] | live[op.extra.index()] | live[op.plus.index()];
            if !(live[op.from.index()] | edited | (carry >> 63 == 1)) {
                if let Kind::Repeat(start) = op.kind
                    && std::mem::take(&mut unsettled)
                {
                    next = start as usize;
                    let Some(left) = repeat_budget.checked_sub(index - next) else { return false };
                    repeat_budget = left;
                } else if std::mem::take(&mut live[result]) {
                    self.slots[result] = stream::filled(isa, 0);
                }
                continue;
            }
            if self.groups < op.groups as usize {
                self.classify(isa, program, chunk, op.groups as usize, prefetcher);
            }
            self.cycles += OP_CYCLES;
            prefetcher.fetch(isa, 1);
            let (stream, carry) = compute(isa, op, &self.slots, edited, carry, &mut unsettled);
            self.live[result] = stream::any::<S>(&stream);
            (self.slots[result], self.next_carries[index], self.ran[index]) = (stream, carry, true);
            if chunk.symbols < chunk_len::<S>() && matches!(op.kind, Kind::Step | Kind::Star) {
                self.next_carries[index] =
                    u64::from(stream::bit::<S>(&self.slots[result], chunk.symbols)) << 63;
            }
        }
        true
    }

    /// Runs the plan on a whole chunk. Returns false if a watched stream has a bit, or the loops
    /// would repeat more than `repeat_budget` operations.
    pub fn run_planned(
        &mut self,
        isa: S,
        program: &Program,
        plan: &Plan,
        chunk: Chunk,
        repeat_budget: usize,
        prefetcher: &mut Prefetcher<'_>,
    ) -> bool {
        self.classify(isa, program, chunk, plan.groups, prefetcher);
        let mut left = repeat_budget;
        let complete = isa.vectorize(
            #[inline(always)]
            || {
                each_planned_op(
                    isa,
                    plan,
                    &mut self.slots,
                    &self.carries,
                    &mut self.next_carries,
                    &mut left,
                    prefetcher,
                )
            },
        );
        self.cycles += (plan.ops.len() + repeat_budget - left) * OP_CYCLES;
        complete
    }
}

#[inline(always)]
fn each_planned_op<S: Isa>(
    isa: S,
    plan: &Plan,
    slots: &mut [Stream<S>],
    carries: &[u64],
    next_carries: &mut [u64],
    repeat_budget: &mut usize,
    prefetcher: &mut Prefetcher<'_>,
) -> bool {
    let next_carries = &mut next_carries[..carries.len()];
    let (mut last, mut watched) = (stream::filled(isa, 0), S::u64s::splat(isa, 0));
    let mut unsettled = false;
    let mut ops = plan.ops.iter();
    while let Some(planned) = ops.next() {
        let (op, index) = (&planned.op, planned.index as usize);
        let (class, carry) = (&slots[op.class.index()], carries[index]);
        (last, next_carries[index]) = match planned.shape {
            Shape::Match => stream::advance::<S>(each!(r => last[r] & class[r]), carry),
            Shape::UnitEdit => {
                let (from, below) = (&slots[op.from.index()], &slots[op.plus.index()]);
                let (moved, carry) = stream::advance::<S>(
                    each!(r => from[r] & class[r] | below[r] | last[r]),
                    carry,
                );
                (each!(r => moved[r] | below[r]), carry)
            }
            Shape::RestrictedEdit => {
                let (from, below, editable) =
                    (&slots[op.from.index()], &slots[op.plus.index()], &slots[op.editable.index()]);
                let (moved, carry) = stream::advance::<S>(
                    each!(r => from[r] & class[r] | (below[r] | last[r]) & editable[r]),
                    carry,
                );
                (each!(r => moved[r] | below[r]), carry)
            }
            Shape::Substitution => {
                let (from, wrong) = (&slots[op.from.index()], &slots[op.wrong.index()]);
                stream::advance::<S>(each!(r => from[r] & class[r] | wrong[r]), carry)
            }
            Shape::Unedited => {
                stream::advance::<S>(each!(r => slots[op.from.index()][r] & class[r]), carry)
            }
            Shape::General => {
                if let Kind::Repeat(start) = op.kind {
                    if std::mem::take(&mut unsettled) {
                        let again = &plan.ops[start as usize..];
                        let Some(left) = repeat_budget.checked_sub(again.len() - ops.len()) else {
                            return false;
                        };
                        (ops, *repeat_budget) = (again.iter(), left);
                    }
                    continue;
                }
                compute(isa, op, slots, true, carry, &mut unsettled)
            }
        };
        if planned.is_stored {
            slots[op.result.index()] = last;
        }
        if planned.watched {
            watched |= stream::summary::<S>(&last);
        }
        prefetcher.fetch(isa, 1);
    }
    watched.simd_eq(0).all_true()
}

/// The result of one operation, and the bit that it carries out. Unless `edited`, only `from` of
/// its inputs has any bit set.
#[inline(always)]
fn compute<S: Isa>(
    isa: S,
    op: &Op,
    slots: &[Stream<S>],
    edited: bool,
    carry: u64,
    unsettled: &mut bool,
) -> (Stream<S>, u64) {
    let (from, class) = (&slots[op.from.index()], &slots[op.class.index()]);
    if op.kind == Kind::Step && !edited {
        return stream::advance::<S>(each!(r => from[r] & class[r]), carry);
    }
    let (wrong, extra, plus) =
        (&slots[op.wrong.index()], &slots[op.extra.index()], &slots[op.plus.index()]);
    let (moved, carry) = match op.kind {
        Kind::Step if op.editable == Value::ALL => {
            stream::advance::<S>(each!(r => from[r] & class[r] | wrong[r] | extra[r]), carry)
        }
        Kind::Step => {
            let editable = &slots[op.editable.index()];
            stream::advance::<S>(
                each!(r => from[r] & class[r] | (wrong[r] | extra[r]) & editable[r]),
                carry,
            )
        }
        Kind::Star => {
            stream::match_star(isa, &each!(r => from[r] & class[r] | wrong[r]), class, carry)
        }
        Kind::Gate => (each!(r => from[r] & class[r]), 0),
        Kind::Grow => {
            *unsettled |= stream::any::<S>(&each!(r => from[r] & !wrong[r]));
            (*from, 0)
        }
        Kind::Or | Kind::Clear | Kind::Repeat(_) => (*from, 0),
    };
    (each!(r => moved[r] | plus[r]), carry)
}
