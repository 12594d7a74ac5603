//! Taking a window through a program, a chunk at a time.
//!
//! For each chunk, the machine decodes and transposes the text, runs the program, and reads the
//! ends off the output streams. Each operation passes one carry bit to the next chunk. If a chunk
//! ends in `ca`, the step for the `a` of `cat` carries a 1, so a `t` at the start of the next chunk
//! completes the match.

use crate::execute::{Chunk, PASS_CYCLES, Registers};
use crate::plan::Plan;
use crate::prefetch::Prefetcher;
use crate::program::{Program, Value};
use crate::stream::{self, chunk_len};
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{COLUMNS, Codes, Decoder, Isa, transpose};
use automaton_core::kernel::{OnesList, Window, tally, vector};

/// The ends that a run found, and the cost of each if there is more than one level.
pub(crate) struct Found<'a> {
    pub ends: &'a mut Vec<usize>,
    pub costs: &'a mut Vec<u32>,
}

/// A [`Machine`] of any instruction set.
pub(crate) trait Run: Send {
    /// By operation, the bit that comes into the next chunk, at the top of a word.
    fn carries(&mut self) -> &mut [u64];

    /// Roughly the processor cycles spent since the last call.
    fn take_cycles(&mut self) -> usize;

    /// Scans the window's symbols and returns how many bytes that was. It stops early at a chunk
    /// whose loops would repeat more than `repeat_budget` operations.
    fn run(
        &mut self,
        program: &Program,
        codes: &Codes,
        window: Window<'_>,
        repeat_budget: usize,
        found: Found<'_>,
    ) -> usize;
}

/// The working memory for running a program with the vectors of one instruction set.
pub(crate) struct Machine<S: Isa> {
    isa: S,
    registers: Registers<S>,
    plan: Plan,
    decoder: Decoder,
    /// Whether the last chunk had text beyond ASCII, so that this one probably does.
    was_wide: bool,
    octets: OnesList,
}

impl<S: Isa> Machine<S> {
    pub fn new(isa: S, program: &Program) -> Self {
        let (registers, plan) = (Registers::new(isa, program), Plan::new(program));
        Self { isa, registers, plan, decoder: Decoder::default(), was_wide: false, octets: [0; _] }
    }

    /// Transposes a chunk's worth of codes, and returns whether none is above 0x7F.
    fn transpose(
        isa: S,
        codes: &[u8],
        columns: &mut [S::u8s; COLUMNS],
        prefetcher: &mut Prefetcher<'_>,
    ) -> bool {
        isa.vectorize(
            #[inline(always)]
            || {
                transpose(
                    isa,
                    codes,
                    columns,
                    #[inline(always)]
                    || prefetcher.fetch(isa, S::u8s::LEN / 16),
                )
                .simd_lt(0x80)
                .all_true()
            },
        )
    }

    /// Puts the first chunk of `text` into the columns.
    fn load(&mut self, codes: &Codes, text: &[u8], prefetcher: &mut Prefetcher<'_>) -> Chunk {
        let (isa, len, columns) = (self.isa, chunk_len::<S>(), &mut self.registers.columns);
        self.registers.groups = 0;
        self.registers.cycles += PASS_CYCLES;
        if text.len() >= len && !self.was_wide {
            let ascii = Self::transpose(isa, text, columns, prefetcher);
            if ascii || !codes.needs_decoding() {
                return Chunk { symbols: len, bytes: len, ascii };
            }
        }
        let symbols = self.decoder.decode(isa.level(), codes, text, len);
        let bytes = self.decoder.offset(symbols);
        self.was_wide = bytes > symbols;
        if self.was_wide {
            tally::note("utf8", Some(vector::name(isa.level())));
        }
        Chunk {
            symbols,
            bytes,
            ascii: Self::transpose(isa, self.decoder.codes(len), columns, prefetcher),
        }
    }

    /// Appends the ends that the output streams hold, and their costs if there are several levels.
    #[inline(always)]
    fn report(
        &mut self,
        planned: bool,
        program: &Program,
        chunk: Chunk,
        offset: usize,
        found: &mut Found<'_>,
    ) {
        let outputs = if planned { &self.plan.outputs } else { &program.outputs };
        let slots = &self.registers.slots;
        let all = &slots[outputs.last().map_or(Value::NONE, |output| output.1).index()];
        for &octet in stream::busy_octets::<S>(all, &mut self.octets) {
            let mut bits = stream::octet::<S>(all, octet.into());
            loop {
                let symbol = 8 * usize::from(octet) + bits.trailing_zeros() as usize;
                if symbol >= chunk.symbols {
                    return;
                }
                let plain = chunk.bytes == chunk.symbols;
                found.ends.push(offset + if plain { symbol } else { self.decoder.offset(symbol) });
                if outputs.len() > 1 {
                    // The last level has every end, and an end's cost is the lowest level that has
                    // it. Counting the levels that lack it beats a binary search, since the loads
                    // don't wait for each other.
                    let missed: usize = (outputs[..outputs.len() - 1].iter())
                        .map(|level| {
                            usize::from(!stream::bit::<S>(&slots[level.1.index()], symbol))
                        })
                        .sum();
                    found.costs.push(outputs[missed].0);
                }
                bits &= bits - 1;
                if bits == 0 {
                    break;
                }
            }
        }
    }
}

impl<S: Isa> Run for Machine<S> {
    fn carries(&mut self) -> &mut [u64] {
        &mut self.registers.carries
    }

    fn take_cycles(&mut self) -> usize {
        std::mem::take(&mut self.registers.cycles)
    }

    fn run(
        &mut self,
        program: &Program,
        codes: &Codes,
        window: Window<'_>,
        repeat_budget: usize,
        mut found: Found<'_>,
    ) -> usize {
        let (isa, len) = (self.isa, chunk_len::<S>());
        // Whether the last chunk was run by the plan. If so, no operation outside the plan has a
        // carry bit.
        let mut planned = false;
        let mut done = 0;
        while done < window.bytes.len() {
            let text = &window.bytes[done..];
            let mut prefetcher =
                Prefetcher { text, at: PREFETCH_DISTANCE, end: PREFETCH_DISTANCE + len };
            let chunk = self.load(codes, text, &mut prefetcher);
            let (registers, plan) = (&mut self.registers, &mut self.plan);
            let try_plan = chunk.symbols == len && plan.is_ready();
            if try_plan && !planned {
                registers.next_carries.fill(0);
            }
            planned = try_plan
                && (planned || plan.admits(&registers.carries))
                && registers.run_planned(isa, program, plan, chunk, repeat_budget, &mut prefetcher);
            if !planned
                && !registers.run_in_full(isa, program, chunk, repeat_budget, &mut prefetcher)
            {
                break;
            }
            std::mem::swap(&mut registers.carries, &mut registers.next_carries);
            isa.vectorize(
                #[inline(always)]
                || self.report(planned, program, chunk, window.offset + done, &mut found),
            );
            if planned {
                self.plan.spend();
            } else if chunk.symbols == len {
                self.plan.learn(program, &self.registers.ran);
            }
            while prefetcher.at < prefetcher.end {
                prefetcher.fetch(isa, 1);
            }
            done += chunk.bytes;
        }
        done
    }
}

/// How far ahead of the chunk the text is fetched.
const PREFETCH_DISTANCE: usize = 8192;
