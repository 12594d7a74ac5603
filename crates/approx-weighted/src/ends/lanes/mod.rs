//! The lanes kernel: Navarro's counters as saturating bytes, for up to 256 stretches of text side
//! by side.
//!
//! A window of 256 KiB is cut into 256 stretches of 1 KiB, and one step reads a symbol of each. A
//! position costs the same for any k up to 254 and any matrix, and positions that no lane reaches
//! are skipped.
//!
//! Only the first stretch starts in the true state. Each other lane starts in that state as a
//! guess, a little before its own stretch. After that *warm-up* its state has nearly always become
//! the true one. To be sure, it is compared with the state in which the previous stretch ends.
//! Where the two differ, the scalar kernel scans the stretch again, and later windows get a longer
//! warm-up.

mod machine;
mod program;

use super::{Scalar, ScalarScratch};
use crate::model::{End, Model, State};
use automaton_core::Simd;
use automaton_core::kernel::vector::{self, Codes, Decoder, Level, dispatch};
use automaton_core::kernel::{Window, ones, tally};
use machine::{LaneMachine, LaneText, Record, RunLanes, Split, VECTORS};
use program::{LaneProgram, OVER, counter};
use std::sync::Arc;

/// Lanes where they are quicker, and the scalar kernel elsewhere.
pub(crate) struct Lanes {
    pub scalar: Scalar,
    pub vectors: Option<LaneKernel>,
}

/// A pattern compiled for the lanes.
pub(crate) struct LaneKernel {
    program: LaneProgram,
    codes: Arc<Codes>,
    level: Level,
    lanes: usize,
    /// The operations to expect for one offset, before any text has been seen.
    usual_work: usize,
    /// Whether even the shortest window goes to the lanes.
    always: bool,
}

const FIRST_WARM_UP: usize = 32;
const LONGEST_WARM_UP: usize = 2048;
/// The lanes are not used if their counters would take more bytes than this.
const MOST_BYTES: usize = 8 << 20;

impl LaneKernel {
    /// `None` if k is too large for a byte, or if the counters would pass `memory`.
    pub fn new(
        model: &Model,
        codes: &Arc<Codes>,
        simd: Simd,
        memory: usize,
        always: bool,
    ) -> Option<Self> {
        let level = vector::level(simd);
        let lanes = VECTORS * vector::width(level);
        // Each node takes at most three counters or registers in each lane, and one table.
        let bytes = model.pattern.nodes().len() * 4 * lanes;
        if model.max_cost >= OVER.into() || bytes > memory.min(MOST_BYTES) {
            return None;
        }
        let program = LaneProgram::new(model, codes);
        // In random text a match gets about two positions further for each edit that it can afford.
        let usual_reach = 10 + 2 * (model.max_cost / model.least_surplus.max(1)) as usize;
        let usual_work = program.work(|_| usual_reach);
        Some(Self { program, codes: codes.clone(), level, lanes, usual_work, always })
    }

    pub fn lanes(&self) -> usize {
        self.lanes
    }

    pub fn simd(&self) -> Simd {
        vector::name(self.level)
    }

    pub fn bytes(&self) -> usize {
        self.program.bytes()
    }

    /// Roughly the processor cycles for a window, given the `work` for one offset if it is known.
    fn cycles(&self, symbols: usize, warm_up: usize, work: Option<usize>) -> usize {
        let per_table = if self.lanes > 16 * VECTORS { 8 } else { self.lanes };
        let step =
            40 + 7 * work.unwrap_or(self.usual_work) + per_table * (1 + self.program.tables());
        (symbols / self.lanes + warm_up) * step
            + 1000
            + self.lanes * self.program.positions.len() / 4
    }

    fn split(&self, symbols: usize, warm_up: usize) -> Split {
        let warm_up = warm_up.min(symbols / 2);
        Split { symbols, stride: (symbols - warm_up).div_ceil(self.lanes), warm_up }
    }
}

#[derive(Default)]
pub(crate) struct LanesScratch {
    pub scalar: ScalarScratch,
    machine: Option<Box<dyn RunLanes>>,
    decoder: Decoder,
    /// Whether the last window had text beyond ASCII, so that this one probably does.
    was_wide: bool,
    record: Record,
    /// The symbols that each lane reads before its own stretch. It grows when guesses prove wrong.
    warm_up: usize,
}

impl Lanes {
    /// Roughly the cycles for a window, with the quicker of the lanes and the scalar kernel.
    pub fn least_cycles(&self, symbols: usize, scratch: Option<&LanesScratch>) -> usize {
        let work = scratch.and_then(|scratch| scratch.record.work);
        let by_lanes =
            self.vectors.as_ref().map(|vectors| vectors.cycles(symbols, FIRST_WARM_UP, work));
        by_lanes.unwrap_or(usize::MAX).min(symbols * self.scalar.cycles())
    }

    /// Scans the window's symbols, but not its end. Returns false, having done nothing, if there
    /// are too few to split.
    fn scan_lanes(
        &self,
        vectors: &LaneKernel,
        state: &mut State,
        scratch: &mut LanesScratch,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) -> bool {
        let LanesScratch { scalar, machine, decoder, was_wide, record, warm_up } = scratch;
        let (model, program) = (self.scalar.model(), &vectors.program);
        let machine = machine.get_or_insert_with(
            || dispatch!(vectors.level, isa => Box::new(LaneMachine::new(isa, program, state.len())) as Box<dyn RunLanes>),
        );
        let initial: &State = state;
        let mut run = |codes: &[u8], must_be_ascii: bool| {
            let split = vectors.split(codes.len(), *warm_up);
            record.initial.clear();
            record.initial.extend(initial.iter().map(|&cost| counter(model, cost)));
            record.before = model.pattern.alphabet().side_of(window.before) as u8;
            let text = LaneText { codes, must_be_ascii, bytes: window.bytes };
            (split.warm_up > 0 && machine.run(program, model.max_cost as u8, text, split, record))
                .then_some(split)
        };
        let undecoded =
            if *was_wide { None } else { run(window.bytes, vectors.codes.needs_decoding()) };
        let decoded = || {
            let symbols = decoder.decode(vectors.level, &vectors.codes, window.bytes, usize::MAX);
            run(decoder.codes(symbols), false)
        };
        let Some(split) = undecoded.or_else(decoded) else { return false };
        *was_wide = split.symbols < window.bytes.len();
        let mut offset = |symbol: usize| if *was_wide { decoder.offset(symbol) } else { symbol };
        tally::note("lanes", Some(vectors.simd()));

        let mut wrong_guess = [false; 256];
        for (entering, leaving) in
            record.entering.chunks(vectors.lanes).zip(record.leaving.chunks(vectors.lanes))
        {
            let pairs = entering[1..].iter().zip(leaving);
            wrong_guess[1..].iter_mut().zip(pairs).for_each(|(wrong, (a, b))| *wrong |= a != b);
        }
        let load = |state: &mut State, leaving: &[u8], lane: usize| {
            let counters = leaving.iter().skip(lane).step_by(vectors.lanes);
            state
                .iter_mut()
                .zip(counters)
                .for_each(|(cost, &c)| *cost = model.over().min(c.into()));
        };
        // Whether `state` is the true one at the start of the lane, after a repair.
        let (mut repaired, mut repairs) = (false, 0);
        for (lane, wrong_guess) in wrong_guess.into_iter().enumerate().take(split.last_lane() + 1) {
            let stretch = split.stretch(lane);

            if repaired {
                let mut guess = model.cold();
                load(&mut guess, &record.entering, lane);
                self.scalar.normalize(&mut guess, scalar);
                repaired = guess != *state;
            } else if wrong_guess {
                load(state, &record.leaving, lane - 1);
                repaired = true;
            }
            if repaired {
                let bytes = offset(stretch.start)..offset(stretch.end);
                self.scalar.scan(
                    state,
                    scalar,
                    window.part(bytes, model.pattern.alphabet().encoding()),
                    hits,
                );
                repairs += 1;
                continue;
            }
            let first_word = stretch.start / 64;
            let words = &record.ends[first_word..stretch.end.div_ceil(64)];
            if words.iter().fold(0, |any, word| any | word) == 0 {
                continue;
            }
            let ends = ones(words).map(|bit| 64 * first_word + bit);
            for symbol in ends.filter(|symbol| stretch.contains(symbol)) {
                let end = window.offset + offset(symbol);
                hits.push(End { end, cost: record.costs[symbol].into() });
            }
        }
        if !repaired {
            load(state, &record.leaving, split.last_lane());
        }
        // A repair costs about as much as doubling a short warm-up does.
        *warm_up = match repairs * split.stride * self.scalar.cycles()
            > vectors.cycles(0, *warm_up, record.work)
        {
            true => LONGEST_WARM_UP.min(2 * *warm_up),
            false => FIRST_WARM_UP.max(*warm_up - *warm_up / 16),
        };
        true
    }

    /// As [`Scan::scan`](automaton_core::kernel::Scan::scan).
    pub fn scan(
        &self,
        state: &mut State,
        scratch: &mut LanesScratch,
        mut window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        let len = window.bytes.len();
        scratch.warm_up = scratch.warm_up.max(FIRST_WARM_UP);
        let pays = |vectors: &&LaneKernel| {
            vectors.always
                || 2 * vectors.cycles(len, scratch.warm_up.min(len / 2), None)
                    < len * self.scalar.cycles()
        };
        if let Some(vectors) = self.vectors.as_ref().filter(|_| len > 0).filter(pays)
            && self.scan_lanes(vectors, state, scratch, window, hits)
        {
            window = window.rest(len, self.scalar.model().pattern.alphabet().encoding());
        }
        if window.last || !window.bytes.is_empty() {
            self.scalar.scan(state, &mut scratch.scalar, window, hits);
        }
    }
}
