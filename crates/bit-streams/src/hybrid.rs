//! The stream machine together with a *host*: a kernel that takes over where the machine would be
//! slower.
//!
//! The host takes short windows, and text where too many operations are busy or a loop takes too
//! many rounds to settle. For example, `x(ab)*y` needs one round for each `ab` after an `x`, so a
//! long run of `abab…` goes to the host. That keeps the time within a small factor of the host's on
//! any input.

use crate::compile::compile;
use crate::edits::Edits;
use crate::execute::{OP_CYCLES, PASS_CYCLES, group_cycles};
use crate::machine::{Found, Machine, Run};
use crate::program::{Carry, Op, Program};
use automaton_core::kernel::vector::{self, Codes, Level, dispatch};
use automaton_core::kernel::{Account, CellId, FEW_HITS, Scan, Terms, Window, tally};
use automaton_core::{Class, Simd};
use std::sync::Arc;

/// A kernel whose state the stream machine can read and write.
pub trait Host: Scan {
    /// The stream machine's name in the tally.
    const STREAMS: &'static str;

    /// Roughly the processor cycles that the host takes for a window of `symbols` symbols.
    fn cycles(&self, symbols: usize) -> usize;

    /// As [`cycles`](Self::cycles), but allowing for how the host has lately fared, which its
    /// working memory records.
    fn cycles_lately(&self, _scratch: &Self::Scratch, symbols: usize) -> usize {
        self.cycles(symbols)
    }

    /// The host takes every window shorter than this. It is not 0 if the host has a vector kernel
    /// of its own for such windows.
    fn keeps_below(&self) -> usize {
        0
    }

    /// Whether a cell is reached at no more than `cost`.
    fn reaches(&self, state: &Self::State, cell: CellId, cost: u32) -> bool;

    /// Makes the state say that just these cells are reached, at no more than these costs.
    fn restore(&self, state: &mut Self::State, reached: impl Iterator<Item = (CellId, u32)>);

    /// Turns the machine's results into the host's hits. It calls `find`, which appends to a list
    /// of ends and, unless every end costs `least`, to a list of costs. It then appends those
    /// results to `hits`. `spare` is working memory for the two lists.
    fn collect(
        hits: &mut Vec<Self::Hit>,
        spare: &mut (Vec<usize>, Vec<u32>),
        least: u32,
        find: impl FnOnce(&mut Vec<usize>, &mut Vec<u32>),
    );
}

/// A pattern compiled for the stream machine.
#[derive(Debug)]
pub struct Streams {
    program: Program,
    codes: Arc<Codes>,
    level: Level,
}

/// What the assembler takes for each operation, with room to spare.
const BYTES_PER_OP: usize = 256;
/// The machine's working set is held to this, so that it stays in cache.
const MOST_SLOT_BYTES: usize = 4 << 20;

impl Streams {
    /// `None` if the program or its streams would take more than `memory`.
    pub fn new(codes: Arc<Codes>, edits: &Edits, simd: Simd, memory: usize) -> Option<Self> {
        let program = compile(&codes, edits, memory / BYTES_PER_OP)?;
        let streams = Self { program, codes, level: vector::level(simd) };
        (streams.program.slots * 8 * vector::width(streams.level) <= MOST_SLOT_BYTES)
            .then_some(streams)
    }

    /// The operations in the program.
    pub fn operations(&self) -> usize {
        self.program.ops.len()
    }

    /// The vectors in use.
    pub fn simd(&self) -> Simd {
        vector::name(self.level)
    }

    /// The bytes that the program and its class tables take.
    pub fn bytes(&self) -> usize {
        self.operations() * size_of::<Op>()
            + size_of_val(&self.program.carries[..])
            + size_of_val(&self.program.groups[..])
    }

    /// Roughly the processor cycles for a long window of ordinary text.
    pub fn cycles(&self, symbols: usize) -> usize {
        let narrow = 64 / vector::width(self.level);
        // A pattern that needs characters beyond ASCII is meant for text that has them.
        let beyond_ascii = |set: &Class| set.ranges().all(|range| *range.start() > 0x7F);
        let decodes =
            self.codes.needs_decoding() && self.codes.pattern().sets().iter().any(beyond_ascii);
        let chunk = self.chunk_cycles(self.operations() / 2);
        symbols / self.chunk_len() * chunk + if decodes { symbols * narrow * narrow / 2 } else { 0 }
    }

    /// Not generic, so that the machine is compiled here and not in each engine.
    #[inline(never)]
    fn machine(&self) -> Box<dyn Run> {
        dispatch!(self.level, isa => Box::new(Machine::new(isa, &self.program)) as Box<dyn Run>)
    }

    fn chunk_cycles(&self, operations: usize) -> usize {
        PASS_CYCLES
            + self.program.groups.len() * group_cycles(vector::width(self.level))
            + OP_CYCLES * operations
    }

    fn chunk_len(&self) -> usize {
        64 * vector::width(self.level)
    }
}

/// [`Streams`] where it is quicker, and a [`Host`] elsewhere.
pub struct Hybrid<H> {
    host: H,
    streams: Streams,
    /// A shorter window goes to the host.
    shortest: usize,
    always: bool,
}

/// When the machine has first been slower than the host, the host takes this many chunks.
const FIRST_REST: usize = 8;
/// After further losses of the machine, the host takes up to this many bytes at a time.
const LONGEST_REST: usize = 16 << 20;

impl<H: Host> Hybrid<H> {
    /// With `always`, even the shortest window goes to the stream machine.
    pub fn new(host: H, streams: Streams, always: bool) -> Self {
        let chunk_cycles = streams.chunk_cycles(streams.operations());
        Self {
            shortest: if always {
                1
            } else {
                (2 * chunk_cycles / host.cycles(1))
                    .min(streams.chunk_len())
                    .max(host.keeps_below())
                    .max(1)
            },
            always,
            host,
            streams,
        }
    }

    /// Runs the stream machine, and returns how many bytes of the window it scanned.
    fn run(
        &self,
        state: &mut H::State,
        scratch: &mut Scratch<H>,
        window: Window<'_>,
        hits: &mut Vec<H::Hit>,
    ) -> usize {
        let Streams { program, codes, .. } = &self.streams;
        tally::note(H::STREAMS, Some(self.streams.simd()));
        let machine = scratch.machine.get_or_insert_with(|| self.streams.machine());
        let alphabet = codes.pattern().alphabet();
        let before = alphabet.side_of(window.before);
        let carries = machine.carries();
        carries.fill(0);
        for &(op, carry) in &program.carries {
            let set = match carry {
                Carry::Cell { cell, cost } => self.host.reaches(state, cell, cost),
                Carry::Before(sides) => Carry::has_side(sides, before),
            };
            carries[op] |= u64::from(set) << 63;
        }
        // Loops may repeat operations for as long as the host would take on a chunk.
        let first_rest = FIRST_REST * self.streams.chunk_len();
        let repeat_budget =
            self.host.cycles_lately(&scratch.host, first_rest) / FIRST_REST / OP_CYCLES;
        let mut done = 0;
        let least = program.outputs.first().map_or(0, |output| output.0);
        H::collect(hits, &mut scratch.spare, least, |ends, costs| {
            done = machine.run(program, codes, window, repeat_budget, Found { ends, costs });
        });
        if done > 0 {
            let carries = machine.carries();
            let reached = program.carries.iter().filter_map(|&(op, carry)| match carry {
                Carry::Cell { cell, cost } if carries[op] >> 63 == 1 => Some((cell, cost)),
                _ => None,
            });
            self.host.restore(state, reached);
        }
        let spent = machine.take_cycles();
        if done < window.bytes.len() {
            scratch.account.start_rest();
        } else if done >= first_rest && !self.always {
            scratch.account.settle(self.host.cycles_lately(&scratch.host, done), spent);
        }
        // Bytewise codes may stop inside a character, where nothing is active and no match ends.
        alphabet.encoding().ceil(window.bytes, done)
    }
}

/// The working memory of a [`Hybrid`].
pub struct Scratch<H: Host> {
    host: H::Scratch,
    machine: Option<Box<dyn Run>>,
    spare: (Vec<usize>, Vec<u32>),
    /// The cycles that the machine has saved over the host.
    account: Account,
}

impl<H: Host> Scan for Hybrid<H> {
    type Hit = H::Hit;
    type State = H::State;
    type Scratch = Scratch<H>;

    fn cold(&self) -> H::State {
        self.host.cold()
    }

    fn scratch(&self) -> Scratch<H> {
        let first_rest = FIRST_REST * self.streams.chunk_len();
        let longest_rest = if self.always { first_rest } else { LONGEST_REST };
        Scratch {
            host: self.host.scratch(),
            machine: None,
            spare: (Vec::with_capacity(FEW_HITS), Vec::with_capacity(FEW_HITS)),
            account: Account::new(Terms { opening: 0, ceiling: 0, first_rest, longest_rest }),
        }
    }

    fn longest_window(&self) -> usize {
        self.host.longest_window()
    }

    fn scan(
        &self,
        state: &mut H::State,
        scratch: &mut Scratch<H>,
        mut window: Window<'_>,
        hits: &mut Vec<H::Hit>,
    ) {
        let encoding = self.streams.codes.pattern().alphabet().encoding();
        while window.bytes.len() >= self.shortest {
            let done = if scratch.account.rest_left() > 0 {
                let part = window
                    .part(0..encoding.ceil(window.bytes, scratch.account.rest_left()), encoding);
                self.host.scan(state, &mut scratch.host, part, hits);
                scratch.account.rested(part.bytes.len());
                part.bytes.len()
            } else {
                // After a loss the machine only gets enough text to be judged on.
                let trial = if scratch.account.is_on_trial() {
                    2 * FIRST_REST * self.streams.chunk_len()
                } else {
                    usize::MAX
                };
                self.run(state, scratch, window.cut(trial, encoding).0, hits)
            };
            window = window.rest(done, encoding);
        }
        if window.last || !window.bytes.is_empty() {
            self.host.scan(state, &mut scratch.host, window, hits);
        }
    }
}
