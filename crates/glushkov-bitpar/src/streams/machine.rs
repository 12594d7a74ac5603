//! Running a program over the text, a chunk at a time.

use super::classes::GROUP;
use super::program::{Kind, Op, Program, Value};
use super::stream::{self, Stream, chunk_len};
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{COLUMNS, Codes, Decoder, Isa, prefetch, transpose};
use automaton_core::kernel::{Window, ones, tally, vector};

/// The ends that a run found, and the cost of each if there is more than one level.
pub(super) struct Found<'a> {
    pub ends: &'a mut Vec<usize>,
    pub costs: &'a mut Vec<u32>,
}

/// A [`Machine`] of any instruction set.
pub(super) trait Run: Send {
    /// By operation, the bit that comes into the next chunk.
    fn carries(&mut self) -> &mut [bool];

    /// Scans the window's symbols and returns how many bytes that was. It stops early at a chunk
    /// whose loops would repeat more than `patience` operations.
    fn run(
        &mut self,
        program: &Program,
        codes: &Codes,
        window: Window<'_>,
        patience: usize,
        found: Found<'_>,
    ) -> usize;
}

pub(super) struct Machine<S: Isa> {
    isa: S,
    columns: [S::u8s; COLUMNS],
    slots: Vec<Stream<S>>,
    /// False only for a slot that is all zero.
    live: Vec<bool>,
    carries: Vec<bool>,
    next_carries: Vec<bool>,
    decoder: Decoder,
    /// Whether the last chunk had text beyond ASCII, so that this one probably does.
    was_wide: bool,
}

/// One chunk of text, once its codes are in the columns.
#[derive(Clone, Copy)]
struct Chunk {
    symbols: usize,
    bytes: usize,
    /// Whether no code is above 0x7F.
    ascii: bool,
}

impl<S: Isa> Machine<S> {
    pub fn new(isa: S, program: &Program) -> Self {
        let mut slots = vec![stream::filled(isa, 0); program.slots];
        let mut live = vec![true; program.slots];
        slots[Value::ALL.index()] = stream::filled(isa, u64::MAX);
        slots[Value::WITHIN.index()] = stream::filled(isa, u64::MAX);
        live[Value::NONE.index()] = false;
        Self {
            isa,
            columns: [S::u8s::splat(isa, 0); COLUMNS],
            slots,
            live,
            carries: vec![false; program.ops.len()],
            next_carries: vec![false; program.ops.len()],
            decoder: Decoder::default(),
            was_wide: false,
        }
    }

    /// Transposes a chunk's worth of codes, and returns whether none is above 0x7F.
    fn transpose(isa: S, codes: &[u8], columns: &mut [S::u8s; COLUMNS]) -> bool {
        isa.vectorize(
            #[inline(always)]
            || transpose(isa, codes, COLUMNS, columns).simd_lt(0x80).all_true(),
        )
    }

    /// Puts the first chunk of `text` into the columns.
    #[inline(always)]
    fn load(&mut self, codes: &Codes, text: &[u8]) -> Chunk {
        let (isa, len) = (self.isa, chunk_len::<S>());
        if text.len() >= len && !self.was_wide {
            let ascii = Self::transpose(isa, text, &mut self.columns);
            if ascii || !codes.needs_decoding() {
                return Chunk { symbols: len, bytes: len, ascii };
            }
        }
        let decoder = &mut self.decoder;
        let symbols = isa.vectorize(
            #[inline(always)]
            || decoder.decode(isa, codes, text, len),
        );
        let bytes = decoder.offset(symbols);
        self.was_wide = bytes > symbols;
        if self.was_wide {
            tally::note("utf8", Some(vector::name(isa.level())));
        }
        Chunk { symbols, bytes, ascii: Self::transpose(isa, decoder.codes(len), &mut self.columns) }
    }

    /// Runs the program on the chunk in the columns, while fetching the text that is `ahead`.
    /// Returns false if the loops run out of patience.
    #[inline(always)]
    fn execute(
        &mut self,
        program: &Program,
        chunk: Chunk,
        mut patience: usize,
        ahead: &mut Ahead<'_>,
    ) -> bool {
        let isa = self.isa;
        let ops = &program.ops[..];
        let slots = &mut self.slots[..];
        let live = &mut self.live[..slots.len()];
        let (carries, next_carries) =
            (&self.carries[..ops.len()], &mut self.next_carries[..ops.len()]);
        let (mut groups, mut unsettled) = (0, false);
        let mut index = 0;
        while let Some(op) = ops.get(index) {
            let (at, carry, result) = (index, carries[index], op.result.index());
            index += 1;
            let edited = live[op.wrong.index()] | live[op.extra.index()] | live[op.plus.index()];
            if !(live[op.from.index()] | edited | carry) {
                if let Kind::Repeat(start) = op.kind
                    && std::mem::take(&mut unsettled)
                {
                    index = start as usize;
                    let Some(left) = patience.checked_sub(at - index) else { return false };
                    patience = left;
                } else if std::mem::take(&mut live[result]) {
                    slots[result] = stream::filled(isa, 0);
                }
                next_carries[at] = false;
                continue;
            }
            while groups < op.groups as usize {
                let streams = &mut slots[Value::FIRST_CLASS + groups * GROUP..];
                program.groups[groups].fill(isa, &self.columns, chunk.ascii, streams);
                groups += 1;
                ahead.fetch(isa, 16);
            }
            ahead.fetch(isa, 2);
            let (stream, carry) = compute(isa, op, slots, edited, carry, &mut unsettled);
            live[result] = stream::any::<S>(&stream);
            next_carries[at] = carry;
            slots[result] = stream;
            if chunk.symbols < chunk_len::<S>() && matches!(op.kind, Kind::Step | Kind::Star) {
                next_carries[at] = stream::bit::<S>(&slots[result], chunk.symbols);
            }
        }
        true
    }

    #[inline(always)]
    fn report(&mut self, program: &Program, chunk: Chunk, offset: usize, found: &mut Found<'_>) {
        let Some(&(_, all)) = program.outputs.last().filter(|all| self.live[all.1.index()]) else {
            return;
        };
        let all = &self.slots[all.index()];
        for run in ones(stream::summary::<S>(all).as_slice()) {
            let in_run =
                (0..8).fold(0, |bits, r| bits | u64::from(stream::bit::<S>(all, 8 * run + r)) << r);
            for symbol in
                ones(&[in_run]).map(|r| 8 * run + r).filter(|&symbol| symbol < chunk.symbols)
            {
                let plain = chunk.bytes == chunk.symbols;
                found.ends.push(offset + if plain { symbol } else { self.decoder.offset(symbol) });
                if program.outputs.len() > 1 {
                    let misses = |level: &(u32, Value)| {
                        !stream::bit::<S>(&self.slots[level.1.index()], symbol)
                    };
                    found.costs.push(program.outputs[program.outputs.partition_point(misses)].0);
                }
            }
        }
    }

    #[inline(always)]
    fn run_chunks(
        &mut self,
        program: &Program,
        codes: &Codes,
        window: Window<'_>,
        patience: usize,
        mut found: Found<'_>,
    ) -> usize {
        let mut done = 0;
        while done < window.bytes.len() {
            let text = &window.bytes[done..];
            let mut ahead = Ahead { text, at: 2 * chunk_len::<S>(), end: 3 * chunk_len::<S>() };
            ahead.fetch(self.isa, 16);
            let chunk = self.load(codes, text);
            let short = chunk.symbols < chunk_len::<S>();
            if short {
                self.slots[Value::WITHIN.index()] = stream::below(self.isa, chunk.symbols);
            }
            let settled = self.execute(program, chunk, patience, &mut ahead);
            if short {
                self.slots[Value::WITHIN.index()] = self.slots[Value::ALL.index()];
            }
            if !settled {
                break;
            }
            self.report(program, chunk, window.offset + done, &mut found);
            std::mem::swap(&mut self.carries, &mut self.next_carries);
            while ahead.at < ahead.end {
                ahead.fetch(self.isa, 2);
            }
            done += chunk.bytes;
        }
        done
    }
}

/// The text to fetch from memory while a chunk is worked on. The transposition reads it out of
/// order, which the processor's own prefetcher follows badly.
struct Ahead<'a> {
    text: &'a [u8],
    at: usize,
    end: usize,
}

impl Ahead<'_> {
    #[inline(always)]
    fn fetch<S: Isa>(&mut self, isa: S, lines: usize) {
        if self.at < self.end {
            (0..lines).for_each(|line| prefetch(isa, self.text, self.at + 64 * line));
            self.at += 64 * lines;
        }
    }
}

/// The result of one operation, and the bit that it carries out. Unless `edited`, only `from` of
/// its inputs has any bit set.
#[inline(always)]
fn compute<S: Isa>(
    isa: S,
    op: &Op,
    slots: &[Stream<S>],
    edited: bool,
    carry: bool,
    unsettled: &mut bool,
) -> (Stream<S>, bool) {
    /// A stream with the given vector at each index.
    macro_rules! each {
        ($r:ident => $vector:expr) => {{
            let mut stream = stream::filled(isa, 0);
            for $r in 0..8 {
                stream[$r] = $vector;
            }
            stream
        }};
    }
    let (from, class) = (&slots[op.from.index()], &slots[op.class.index()]);
    if op.kind == Kind::Step && !edited {
        return stream::advance::<S>(each!(r => from[r] & class[r]), carry);
    }
    let (wrong, extra, plus) =
        (&slots[op.wrong.index()], &slots[op.extra.index()], &slots[op.plus.index()]);
    let (moved, carry) = match op.kind {
        Kind::Step if op.open == Value::ALL => {
            stream::advance::<S>(each!(r => from[r] & class[r] | wrong[r] | extra[r]), carry)
        }
        Kind::Step => {
            let open = &slots[op.open.index()];
            stream::advance::<S>(
                each!(r => from[r] & class[r] | (wrong[r] | extra[r]) & open[r]),
                carry,
            )
        }
        Kind::Star => stream::run_on(isa, &each!(r => from[r] & class[r] | wrong[r]), class, carry),
        Kind::Gate => (each!(r => from[r] & class[r]), false),
        Kind::Grow => {
            *unsettled |= stream::any::<S>(&each!(r => from[r] & !wrong[r]));
            (*from, false)
        }
        Kind::Or | Kind::Clear | Kind::Repeat(_) => (*from, false),
    };
    (each!(r => moved[r] | plus[r]), carry)
}

impl<S: Isa> Run for Machine<S> {
    fn carries(&mut self) -> &mut [bool] {
        &mut self.carries
    }

    fn run(
        &mut self,
        program: &Program,
        codes: &Codes,
        window: Window<'_>,
        patience: usize,
        found: Found<'_>,
    ) -> usize {
        self.isa.vectorize(
            #[inline(always)]
            || self.run_chunks(program, codes, window, patience, found),
        )
    }
}
