//! Running a [`LaneProgram`] on all the stretches of a window at once.
//!
//! The text is transposed, so that one vector holds the next symbol of each of up to 64 stretches.
//! Each operation of the program then works on a counter for every stretch.

use super::program::{Action, LaneProgram, OVER};
use automaton_core::kernel::ones;
use automaton_core::kernel::vector::fearless_simd::prelude::*;
use automaton_core::kernel::vector::{COLUMNS, Isa, prefetch, transpose};

/// Vectors that are worked on together, which hides the latency from one position to the next.
pub(super) const VECTORS: usize = 4;

/// A counter for each lane.
type LaneCounters<S> = [<S as Isa>::u8s; VECTORS];

/// How a window is split up. Lane `l` reads from symbol `l × stride`, and its own stretch begins
/// `warm_up` symbols later; lane 0 owns its warm-up too.
#[derive(Clone, Copy, Debug)]
pub(super) struct Split {
    pub symbols: usize,
    pub stride: usize,
    pub warm_up: usize,
}

impl Split {
    /// The lane that owns the last symbol.
    pub fn last_lane(&self) -> usize {
        (self.symbols - self.warm_up - 1) / self.stride
    }

    /// The symbols that a lane owns.
    pub fn stretch(&self, lane: usize) -> std::ops::Range<usize> {
        let start = if lane == 0 { 0 } else { lane * self.stride + self.warm_up };
        start..self.symbols.min((lane + 1) * self.stride + self.warm_up)
    }
}

/// The symbols of a window, a byte each.
#[derive(Clone, Copy)]
pub(super) struct LaneText<'a> {
    pub codes: &'a [u8],
    /// Whether these are the window's own bytes, which are its codes only if all are ASCII.
    pub must_be_ascii: bool,
    /// The window's own bytes. The memory after them is probably the next window, and is prefetched
    /// during the run.
    pub bytes: &'a [u8],
}

/// What a run starts from and what it finds. Counters above k are [`OVER`].
#[derive(Debug, Default)]
pub(super) struct Record {
    /// By cell: the state that every lane starts in.
    pub initial: Vec<u8>,
    /// The side before the window.
    pub before: u8,
    /// By cell and then lane: the state where the lane's own stretch begins, and where it ends.
    pub entering: Vec<u8>,
    pub leaving: Vec<u8>,
    /// `ends` has a bit for each symbol before which a match ends, and `costs` has the match's cost
    /// at that symbol's index.
    pub ends: Vec<u64>,
    pub costs: Vec<u8>,
    /// The number of operations for one offset at the end of the last run, if there has been a run.
    pub work: Option<usize>,
}

impl Record {
    /// Notes the ends that one vector of lanes has found at one step. `found` has a bit for each
    /// lane with an end.
    fn note(&mut self, split: Split, time: usize, first_lane: usize, found: u64, costs: &[u8; 64]) {
        for bit in ones(&[found]) {
            let lane = first_lane + bit;
            let symbol = lane * split.stride + time;
            if symbol < split.symbols && (time >= split.warm_up || lane == 0) {
                self.ends[symbol / 64] |= 1 << (symbol % 64);
                self.costs[symbol] = costs[bit];
            }
        }
    }
}

/// A [`LaneMachine`] of any instruction set.
pub(super) trait RunLanes: Send {
    /// Returns false, with nothing found, if the text turns out to need decoding.
    fn run(
        &mut self,
        program: &LaneProgram,
        max_cost: u8,
        text: LaneText<'_>,
        split: Split,
        record: &mut Record,
    ) -> bool;
}

pub(super) struct LaneMachine<S: Isa> {
    isa: S,
    rows: [[u8; COLUMNS]; 64],
    columns: [[S::u8s; COLUMNS]; VECTORS],
    cells: Vec<LaneCounters<S>>,
    /// By the first cell of each run of positions: how many of its counters are worked out. The
    /// rest are above k in every lane (Ukkonen's cut-off).
    reach: Vec<usize>,
    registers: Vec<LaneCounters<S>>,
    /// What each table gives for the current symbols.
    tables: Vec<LaneCounters<S>>,
}

/// The [`LaneCounters`] whose vector at each index is the given expression.
macro_rules! each {
    ($v:ident => $vector:expr) => {
        [each!($v, 0, $vector), each!($v, 1, $vector), each!($v, 2, $vector), each!($v, 3, $vector)]
    };
    ($v:ident, $index:literal, $vector:expr) => {{
        let $v = $index;
        $vector
    }};
}

#[inline(always)]
fn any_within<S: Isa>(counters: &LaneCounters<S>, max_cost: u8) -> bool {
    counters[0].min(counters[1]).min(counters[2].min(counters[3])).simd_le(max_cost).any_true()
}

impl<S: Isa> LaneMachine<S> {
    const LANES: usize = VECTORS * S::u8s::LEN;

    pub fn new(isa: S, program: &LaneProgram, cells: usize) -> Self {
        let zero = S::u8s::splat(isa, 0);
        Self {
            isa,
            rows: [[0; COLUMNS]; 64],
            columns: [[zero; COLUMNS]; VECTORS],
            cells: vec![[zero; VECTORS]; cells],
            reach: vec![0; cells],
            registers: vec![[zero; VECTORS]; program.registers],
            tables: vec![[zero; VECTORS]; program.tables()],
        }
    }

    /// Crosses one offset in every lane, and returns the accepting state's counters there.
    #[inline(always)]
    fn step(
        &mut self,
        program: &LaneProgram,
        max_cost: u8,
        codes: LaneCounters<S>,
        ascii: bool,
        before: &mut LaneCounters<S>,
    ) -> LaneCounters<S> {
        let isa = self.isa;
        let (cells, registers, tables) =
            (&mut self.cells[..], &mut self.registers[..], &mut self.tables[..]);
        for (table, map) in tables.iter_mut().zip(&program.wrong) {
            *table = map.look_up(isa, codes, ascii);
        }
        if !program.looks.is_empty() {
            let after = program.sides.look_up(isa, codes, ascii);
            let pairs = each!(v => before[v] << 3 | after[v]);
            for (table, map) in tables[program.wrong.len()..].iter_mut().zip(&program.looks) {
                *table = map.look_up(isa, pairs, true);
            }
            *before = after;
        }
        let extra = program.extra.look_up(isa, codes, ascii);

        let mut cost = [S::u8s::splat(isa, 0); VECTORS];
        for op in &program.ops {
            if let Some(register) = op.load {
                let register = &registers[register as usize];
                cost = each!(v => register[v]);
            }
            if let Some(Action::Steps { first_cell, count }) = op.work {
                let (first, end) = (first_cell as usize, (first_cell + count) as usize);
                let reach = &mut self.reach[first];
                let mut from = first;
                loop {
                    let run = from..first + *reach;
                    for (cell, &(table, missing)) in
                        cells[run.clone()].iter_mut().zip(&program.positions[run])
                    {
                        let wrong = &tables[table as usize];
                        let read = each!(v => cost[v].saturating_add(wrong[v]));
                        cost = each!(v => cell[v].min(cost[v].saturating_add(missing)));
                        *cell = each!(v => read[v].min(cost[v].saturating_add(extra[v])));
                    }
                    from = first + *reach;
                    if from == end || !any_within::<S>(&cost, max_cost) {
                        break;
                    }
                    *reach += 1;
                }
            } else if let Some(Action::Peeks { first_cell, count }) = op.work {
                let run = first_cell as usize..(first_cell + count) as usize;
                for (cell, &(_, missing)) in cells[run.clone()].iter().zip(&program.positions[run])
                {
                    cost = each!(v => cell[v].min(cost[v].saturating_add(missing)));
                }
            } else if let Some(Action::Cross { cell, table, prepare }) = op.work {
                let (cell, fails) = (&mut cells[cell as usize], &tables[table as usize]);
                cost = each!(v => cell[v].min(cost[v] | fails[v]));
                if prepare {
                    *cell = each!(v => cost[v].saturating_add(extra[v]));
                }
            } else if let Some(Action::Block) = op.work {
                cost = each!(v => cost[v] | OVER);
            }
            for register in op.min.iter().map_while(|register| *register) {
                let register = &registers[register as usize];
                cost = each!(v => cost[v].min(register[v]));
            }
            if let Some(register) = op.min_into {
                let register = &mut registers[register as usize];
                *register = each!(v => cost[v].min(register[v]));
            }
            if let Some(register) = op.store {
                registers[register as usize] = each!(v => cost[v]);
            }
        }
        cost
    }

    /// Shortens each run's `reach` to its last counter within k.
    #[inline(always)]
    fn shorten(&mut self, program: &LaneProgram, max_cost: u8, from_the_end: bool) {
        for op in &program.ops {
            if let Some(Action::Steps { first_cell, count }) = op.work {
                let (reach, cells) =
                    (&mut self.reach[first_cell as usize], &self.cells[first_cell as usize..]);
                if from_the_end {
                    *reach = count as usize;
                }
                while *reach > 0 && !any_within::<S>(&cells[*reach - 1], max_cost) {
                    *reach -= 1;
                }
            }
        }
    }

    /// Puts the next symbols of every lane into the columns, and returns whether all are ASCII.
    #[inline(always)]
    fn load(&mut self, codes: &[u8], stride: usize) -> bool {
        let mut any = S::u8s::splat(self.isa, 0);
        for (index, columns) in self.columns.iter_mut().enumerate() {
            for (lane, row) in self.rows[..S::u8s::LEN].iter_mut().enumerate() {
                let rest = codes.get((index * S::u8s::LEN + lane) * stride..).unwrap_or_default();
                match rest.first_chunk() {
                    Some(whole) => *row = *whole,
                    None => {
                        *row = [0; COLUMNS];
                        row[..rest.len()].copy_from_slice(rest);
                    }
                }
            }
            any |= transpose(self.isa, self.rows.as_flattened(), columns, || ());
        }
        any.simd_lt(0x80).all_true()
    }

    #[inline(always)]
    fn save(&self, max_cost: u8, state: &mut Vec<u8>) {
        state.resize(self.cells.len() * Self::LANES, 0);
        for (bytes, vector) in state.chunks_exact_mut(S::u8s::LEN).zip(self.cells.as_flattened()) {
            vector
                .simd_gt(max_cost)
                .select(S::u8s::splat(self.isa, OVER), *vector)
                .store_slice(bytes);
        }
    }

    #[inline(always)]
    fn run_lanes(
        &mut self,
        program: &LaneProgram,
        max_cost: u8,
        text: LaneText<'_>,
        split: Split,
        record: &mut Record,
    ) -> bool {
        let (isa, width) = (self.isa, S::u8s::LEN);
        for (cell, &initial) in self.cells.iter_mut().zip(&record.initial) {
            *cell = [S::u8s::splat(isa, initial); VECTORS];
        }
        record.ends.clear();
        record.ends.resize(split.symbols.div_ceil(64), 0);
        record.costs.resize(split.symbols, 0);
        let (steps, last_lane) = (split.stride + split.warm_up, split.last_lane());
        let mut before = [S::u8s::splat(isa, record.before); VECTORS];
        let mut ascii = true;
        for time in 0..steps {
            if time % COLUMNS == 0 {
                ascii = self.load(text.codes.get(time..).unwrap_or_default(), split.stride);
                if text.must_be_ascii && !ascii {
                    return false;
                }
            }
            if time % 16 == 0 {
                self.shorten(program, max_cost, time == 0);
            }
            for line in 0..Self::LANES / 64 {
                prefetch(isa, text.bytes, text.bytes.len() + time * Self::LANES + 64 * line);
                // A lane's next row of text spans two cache lines. The first came with its current
                // row.
                let lane = time % COLUMNS * (Self::LANES / 64) + line;
                prefetch(isa, text.codes, lane * split.stride + (time | (COLUMNS - 1)) + COLUMNS);
            }
            if time == split.warm_up {
                self.save(max_cost, &mut record.entering);
            }
            let costs = self.step(
                program,
                max_cost,
                each!(v => self.columns[v][time % COLUMNS]),
                ascii,
                &mut before,
            );
            if any_within::<S>(&costs, max_cost) {
                _ = each!(v => {
                    let mut bytes = [0; 64];
                    costs[v].store_slice(&mut bytes[..width]);
                    record.note(split, time, v * width, costs[v].simd_le(max_cost).to_bitmask(), &bytes);
                });
            }
            // The last lane may run out of text early. Its state waits in `initial`.
            if last_lane * split.stride + time + 1 == split.symbols {
                for (saved, cell) in record.initial.iter_mut().zip(&self.cells) {
                    *saved = cell[last_lane / width].as_slice()[last_lane % width];
                }
            }
        }
        self.save(max_cost, &mut record.leaving);
        record.work = Some(program.work(|first| self.reach[first]));
        for (lanes, &saved) in record.leaving.chunks_exact_mut(Self::LANES).zip(&record.initial) {
            lanes[last_lane] = if saved > max_cost { OVER } else { saved };
        }
        true
    }
}

impl<S: Isa> RunLanes for LaneMachine<S> {
    fn run(
        &mut self,
        program: &LaneProgram,
        max_cost: u8,
        text: LaneText<'_>,
        split: Split,
        record: &mut Record,
    ) -> bool {
        self.isa.vectorize(
            #[inline(always)]
            || self.run_lanes(program, max_cost, text, split, record),
        )
    }
}
