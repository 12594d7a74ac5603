//! Navarro's recurrence (1) on a [`Circuit`], for only the counters that are within a cost.
//!
//! A search from one offset reaches few counters at a time: about 2k + 1 in each run, however long
//! the run is. So a step visits only the gates that have such a counter or are led to by one, and
//! in a run only the stretch of counters that are alive.
//!
//! Missing symbols may run round a loop, but a cheapest path goes back only once, so a second pass
//! settles them (Myers and Miller). It is skipped unless something has come round.

use crate::circuit::{Circuit, Gate, Kind};
use crate::weight::{Counters, Weight};
use automaton_core::kernel::{ClassId, LookSet};

/// A quicker kernel has left a job to a [`Front`].
pub(crate) struct Declined;

/// How a counter got its value at one offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    /// From the counter before, by reading the symbol before the offset.
    Read,
    /// It had it at the offset before, and the symbol between is extra.
    Stay,
    /// From the counter before, at this offset: a symbol is missing, or an assertion holds.
    Skip,
}

/// Takes note of the choices. Of two about one thing at one offset, the later holds.
pub(crate) trait Log {
    fn counter(&mut self, slot: usize, choice: Choice);
    /// A gate with several inputs is entered from `source`.
    fn entry(&mut self, gate: usize, source: usize);
}

impl Log for () {
    fn counter(&mut self, _: usize, _: Choice) {}
    fn entry(&mut self, _: usize, _: usize) {}
}

#[derive(Clone, Copy, Debug)]
struct GateState<W> {
    /// The least weight at which it is entered at the current offset.
    entry: W,
    /// The least that has been sent to it in this pass, and by which gate.
    offered: W,
    source: usize,
    /// Its counters outside `first..end` are dead.
    first: usize,
    end: usize,
}

/// The counters at one offset.
#[derive(Clone, Debug, Default)]
pub(crate) struct Front<W> {
    counters: Vec<W>,
    gates: Vec<GateState<W>>,
    /// Bits by gate: those that the next step must visit, that this pass must, and the heads of the
    /// loops that a second pass must.
    alive: Vec<u64>,
    pending: Vec<u64>,
    looped: Vec<u64>,
    has_looped: bool,
    /// A weight from this up is too high.
    bound: W,
    /// What an extra or a missing symbol adds to a weight, beside its cost.
    gap: W,
    /// The costs of one symbol at each set, if the model has no table of them.
    row: Vec<u32>,
}

#[inline(always)]
fn set(bits: &mut [u64], index: usize) {
    bits[index / 64] |= 1 << (index % 64);
}

impl<W: Weight> Counters<W> for Front<W> {
    type On<'a> = &'a Circuit;

    fn prepare(&mut self, circuit: &Circuit, max_cost: u32, gap: W) {
        if self.counters.len() != circuit.slots.len() || self.gates.len() != circuit.gates.len() {
            self.counters.resize(circuit.slots.len(), W::DEAD);
            self.gates.resize(circuit.gates.len(), Self::IDLE);
            for bits in [&mut self.alive, &mut self.pending, &mut self.looped] {
                bits.resize(circuit.gates.len().div_ceil(64), 0);
            }
        }
        self.gap = gap;
        self.allow(max_cost);
    }

    #[inline]
    fn allow(&mut self, max_cost: u32) {
        self.bound = W::of(max_cost + 1);
    }

    fn clear(&mut self) {
        for (word, bits) in self.alive.iter_mut().enumerate() {
            while *bits != 0 {
                let state = &mut self.gates[64 * word + bits.trailing_zeros() as usize];
                self.counters[state.first.min(state.end)..state.end].fill(W::DEAD);
                (*state, *bits) = (Self::IDLE, *bits & (*bits - 1));
            }
        }
    }

    fn flood(&mut self, circuit: &Circuit) {
        self.counters.fill(W::default());
        for (index, (state, gate)) in self.gates.iter_mut().zip(&circuit.gates).enumerate() {
            state.entry = W::default();
            if !gate.slots.is_empty() {
                (state.first, state.end) = (gate.slots.start, gate.slots.end);
            }
            set(&mut self.alive, index);
        }
    }

    #[inline]
    fn is_dead(&self) -> bool {
        self.alive.iter().all(|&bits| bits == 0)
    }

    #[inline]
    fn accepted(&self) -> Option<W> {
        self.gates.last().map(|accept| accept.entry).filter(|&weight| weight < self.bound)
    }

    #[inline]
    fn begin(&mut self, circuit: &Circuit, weight: W, looks: LookSet) {
        self.begin_noting(circuit, weight, looks, &mut ());
    }

    #[inline(always)]
    fn step(&mut self, circuit: &Circuit, class: ClassId, looks: LookSet) {
        self.step_noting(circuit, class, looks, &mut ());
    }
}

impl<W: Weight> Front<W> {
    const IDLE: GateState<W> =
        GateState { entry: W::DEAD, offered: W::DEAD, source: 0, first: usize::MAX, end: 0 };

    /// As [`Counters::begin`].
    #[inline]
    pub fn begin_noting(
        &mut self,
        circuit: &Circuit,
        weight: W,
        looks: LookSet,
        log: &mut impl Log,
    ) {
        self.gates[0].offered = weight;
        set(&mut self.pending, 0);
        self.close(circuit, looks, log);
        self.go_round(circuit, looks, log);
    }

    /// As [`Counters::step`].
    #[inline(always)]
    pub fn step_noting(
        &mut self,
        circuit: &Circuit,
        class: ClassId,
        looks: LookSet,
        log: &mut impl Log,
    ) {
        let mut row = std::mem::take(&mut self.row);
        let wrong = circuit.model.wrong_row(class, &mut row);
        let extra = W::of(circuit.model.extra(class)) + self.gap;
        std::mem::swap(&mut self.alive, &mut self.pending);
        let mut word = 0;
        while let Some(index) = self.next_pending(&mut word) {
            let gate = &circuit.gates[index];
            let looped = gate.tail.map_or(W::DEAD, |tail| self.peek(circuit, tail, wrong, extra));
            let entry = self.take_offer(gate, index, looped, W::DEAD, log);
            let before = std::mem::replace(&mut self.gates[index].entry, entry);
            let exit = match gate.kind {
                Kind::Run => self.step_run(circuit, index, [before, entry], wrong, extra, log),
                Kind::Wait(look) => {
                    let stay = self.counters[gate.slots.start] + extra;
                    log.counter(gate.slots.start, Choice::Stay);
                    let holds = look.is_none_or(|look| looks.contains(look));
                    self.wait(gate, index, stay, if holds { entry } else { W::DEAD }, log)
                }
                Kind::Join => entry,
            };
            self.send(circuit, index, exit);
        }
        self.row = row;
        self.go_round(circuit, looks, log);
    }

    #[inline(always)]
    fn next_pending(&mut self, word: &mut usize) -> Option<usize> {
        loop {
            let bits = self.pending.get_mut(*word)?;
            if *bits != 0 {
                let index = 64 * *word + bits.trailing_zeros() as usize;
                *bits &= *bits - 1;
                return Some(index);
            }
            *word += 1;
        }
    }

    /// The least of what a gate has been offered, what comes round its loop, and its `known` entry.
    #[inline(always)]
    fn take_offer(
        &mut self,
        gate: &Gate,
        index: usize,
        looped: W,
        known: W,
        log: &mut impl Log,
    ) -> W {
        let state = &mut self.gates[index];
        let offered = std::mem::replace(&mut state.offered, W::DEAD);
        let least = offered.min(looped);
        if least >= known.min(self.bound) {
            return known;
        }
        if gate.only_source.is_none() {
            log.entry(index, gate.tail.filter(|_| looped < offered).unwrap_or(state.source));
        }
        least
    }

    /// What the last counter of a gate will be once it has read the symbol. Taking that round a
    /// loop at once spares most steps their second pass.
    #[inline(always)]
    fn peek(&self, circuit: &Circuit, index: usize, wrong: &[u32], extra: W) -> W {
        let Gate { kind, slots, .. } = &circuit.gates[index];
        let Some(last) = slots.clone().last() else { return W::DEAD };
        let stay = self.counters[last] + extra;
        if *kind != Kind::Run {
            return stay;
        }
        let before =
            if slots.len() > 1 { self.counters[last - 1] } else { self.gates[index].entry };
        stay.min(before + W::of(wrong[circuit.slots[last].set.index()]))
    }

    /// Steps a run, given its entry at the last offset and at this one. Returns its last counter.
    /// Ties go to reading a symbol, which places gaps as far left as they can be.
    #[inline(always)]
    fn step_run(
        &mut self,
        circuit: &Circuit,
        index: usize,
        [mut diagonal, mut above]: [W; 2],
        wrong: &[u32],
        extra: W,
        log: &mut impl Log,
    ) -> W {
        let (slots, state) = (&circuit.gates[index].slots, &mut self.gates[index]);
        let (counters, positions) = (&mut self.counters[..slots.end], &circuit.slots[..slots.end]);
        let (bound, gap, old_end) = (self.bound, self.gap, state.end);
        let mut slot = if diagonal.min(above) < W::DEAD { slots.start } else { state.first };
        let (mut first, mut end) = (usize::MAX, 0);
        while slot < counters.len() && (slot < old_end || diagonal.min(above) < bound) {
            let (old, position) = (counters[slot], positions[slot]);
            let (read, stay) = (diagonal + W::of(wrong[position.set.index()]), old + extra);
            let (arrived, skip) = (read.min(stay), above + (W::of(position.missing) + gap));
            let by_symbol = if stay < read { Choice::Stay } else { Choice::Read };
            log.counter(slot, if skip < arrived { Choice::Skip } else { by_symbol });
            (diagonal, above) = (old, arrived.min(skip));
            let is_alive = above < bound;
            counters[slot] = std::hint::select_unpredictable(is_alive, above, W::DEAD);
            first = first.min(std::hint::select_unpredictable(is_alive, slot, usize::MAX));
            end = std::hint::select_unpredictable(is_alive, slot + 1, end);
            slot += 1;
        }
        (state.first, state.end) = (first, end);
        counters[slots.end - 1]
    }

    /// Sets the one counter of a gate to the lesser of two weights, and returns it.
    #[inline(always)]
    fn wait(&mut self, gate: &Gate, index: usize, stay: W, skip: W, log: &mut impl Log) -> W {
        let (slot, state) = (gate.slots.start, &mut self.gates[index]);
        if skip < stay {
            log.counter(slot, Choice::Skip);
        }
        let least = stay.min(skip);
        (self.counters[slot], state.first, state.end) = match least < self.bound {
            true => (least, slot, slot + 1),
            false => (W::DEAD, usize::MAX, 0),
        };
        self.counters[slot]
    }

    /// Offers what leaves a gate to the gates after it.
    #[inline(always)]
    fn send(&mut self, circuit: &Circuit, index: usize, exit: W) {
        let (gate, state) = (&circuit.gates[index], &self.gates[index]);
        if state.end == 0 && state.entry == W::DEAD {
            return;
        }
        set(&mut self.alive, index);
        for &head in &circuit.targets[gate.back.clone()] {
            set(&mut self.alive, head);
            if exit < self.gates[head].entry.min(self.bound) {
                set(&mut self.looped, head);
                self.has_looped = true;
            }
        }
        if exit < self.bound {
            for &next in &circuit.targets[gate.next.clone()] {
                let target = &mut self.gates[next];
                if exit < target.offered {
                    (target.offered, target.source) = (exit, index);
                }
                set(&mut self.pending, next);
            }
        }
    }

    /// The second pass.
    #[inline(always)]
    fn go_round(&mut self, circuit: &Circuit, looks: LookSet, log: &mut impl Log) {
        while std::mem::take(&mut self.has_looped) {
            std::mem::swap(&mut self.looped, &mut self.pending);
            self.close(circuit, looks, log);
        }
    }

    /// Follows missing symbols, and assertions that hold, from the pending gates.
    fn close(&mut self, circuit: &Circuit, looks: LookSet, log: &mut impl Log) {
        let mut word = 0;
        while let Some(index) = self.next_pending(&mut word) {
            let (gate, known) = (&circuit.gates[index], self.gates[index].entry);
            let looped = gate.tail.map_or(W::DEAD, |tail| self.exit(circuit, tail));
            let mut weight = self.take_offer(gate, index, looped, known, log);
            if weight == known {
                continue;
            }
            self.gates[index].entry = weight;
            match gate.kind {
                Kind::Run => {
                    let state = &mut self.gates[index];
                    for slot in gate.slots.clone() {
                        weight = weight + W::of(circuit.slots[slot].missing) + self.gap;
                        if weight >= self.counters[slot].min(self.bound) {
                            break;
                        }
                        self.counters[slot] = weight;
                        (state.first, state.end) = (state.first.min(slot), state.end.max(slot + 1));
                        log.counter(slot, Choice::Skip);
                    }
                }
                Kind::Wait(look) if look.is_none_or(|look| looks.contains(look)) => {
                    self.wait(gate, index, self.counters[gate.slots.start], weight, log);
                }
                Kind::Wait(_) | Kind::Join => {}
            }
            self.send(circuit, index, self.exit(circuit, index));
        }
    }

    /// What leaves a gate at the current offset.
    #[inline(always)]
    fn exit(&self, circuit: &Circuit, index: usize) -> W {
        let last = circuit.gates[index].slots.clone().last();
        last.map_or(self.gates[index].entry, |last| self.counters[last])
    }
}
