//! The general verifier: Navarro's recurrence (1) on a [`Graph`], for only the states within a
//! cost.
//!
//! A state's *weight* is the least cost of reaching it, with further bits that break ties. The
//! [`Frontier`] holds the weights at one offset. For `abc` at k = 1, after reading `a` from one
//! offset, three states are live: the start at a cost of 1, since `a` may be extra; `a` at 0; and
//! `ab` at 1, since `b` may be missing.
//!
//! A search from one offset keeps about 2k + 1 states alive in a row of positions, however long the
//! row is. A step visits the live states and the states that they lead to, in order. Missing
//! symbols may run round a loop, so a state that gains from a backward transition is settled in a
//! further pass (Myers and Miller).
//!
//! Where several ways to a state cost the same, the state keeps the first of: a symbol that is
//! read, an extra symbol, an ε-transition from the earliest state, and a missing symbol. That order
//! places gaps as far left as they can be.

use crate::model::{Exit, Graph, Reading};
use automaton_core::kernel::{ClassId, Look, Pace, ones};
use std::hint::select_unpredictable;
use std::ops::{Add, Shl, Shr};

/// A cost in the high bits, and below it whatever breaks ties. Less is better.
pub(super) trait Weight:
    Copy
    + Ord
    + Default
    + Add<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
    + From<u64>
{
    const BITS: u32;
    /// The weight of a dead state. It is above every k, and leaves room to add two costs.
    const DEAD: Self;
    /// Its low 64 bits.
    fn low(self) -> u64;

    /// The bits that are left below the costs of a graph.
    #[inline(always)]
    fn spare_bits(graph: &Graph) -> u32 {
        Self::BITS - 4 - graph.model.over().ilog2()
    }
}

impl Weight for u64 {
    const BITS: u32 = 64;
    const DEAD: Self = 1 << 61;

    #[inline(always)]
    fn low(self) -> u64 {
        self
    }
}

impl Weight for u128 {
    const BITS: u32 = 128;
    const DEAD: Self = 1 << 125;

    #[inline(always)]
    fn low(self) -> u64 {
        self as u64
    }
}

/// How a state got its weight at one offset: one of these, or the state that an ε-transition left.
pub(super) mod way {
    pub const READ: u32 = u32::MAX;
    pub const EXTRA: u32 = u32::MAX - 1;
    pub const MISSING: u32 = u32::MAX - 2;
    /// The state keeps the way that an earlier pass at this offset gave it.
    pub const KEPT: u32 = u32::MAX - 3;
    /// The state was reached by hanging over an edge. The index of the hang is added to this value.
    pub const HUNG: u32 = 1 << 31;
}

/// Takes note of the [ways](way), for a traceback. Of two notes about one state at one offset, the
/// later holds.
pub(super) trait Log {
    fn note(&mut self, state: u32, way: u32);
}

impl Log for () {
    #[inline(always)]
    fn note(&mut self, _: u32, _: u32) {}
}

/// The states that a pass has yet to visit, as a set of bits with a summary. Finding the first of
/// them takes a time that hardly depends on how sparse the set is.
#[derive(Clone, Debug, Default)]
struct Agenda {
    words: Vec<u64>,
    /// A bit for each word that is not 0.
    summary: Vec<u64>,
}

impl Agenda {
    #[inline(always)]
    fn add(&mut self, word: usize, bits: u64) {
        self.words[word] |= bits;
        self.summary[word / 64] |= u64::from(bits != 0) << (word % 64);
    }

    #[inline(always)]
    fn insert(&mut self, state: u32) {
        self.add(state as usize / 64, 1 << (state % 64));
    }

    #[inline(always)]
    fn first_word(&self) -> Option<usize> {
        let index = self.summary.iter().position(|&bits| bits != 0)?;
        Some(64 * index + self.summary[index].trailing_zeros() as usize)
    }

    #[inline(always)]
    fn remove_word(&mut self, word: usize) {
        self.words[word] = 0;
        self.summary[word / 64] &= !(1 << (word % 64));
    }
}

/// The weight of every state at one offset.
#[derive(Clone, Debug, Default)]
struct Layer<W> {
    /// By state. The weights are cleared eight at a time, and so are padded to a multiple of eight.
    weights: Vec<W>,
    /// The states that are not dead, as the index of a word and its bits. A state may come twice.
    live: Vec<(usize, u64)>,
}

impl<W: Weight> Layer<W> {
    #[inline(always)]
    fn clear(&mut self) {
        while let Some((word, bits)) = self.live.pop() {
            let (first, last) =
                (bits.trailing_zeros() as usize, 63 - bits.leading_zeros() as usize);
            let eights = self.weights[64 * word..].as_chunks_mut::<8>().0;
            eights[first / 8..=last / 8].iter_mut().for_each(|eight| *eight = [W::DEAD; 8]);
        }
    }
}

/// The live states at one offset.
#[derive(Clone, Debug, Default)]
pub(super) struct Frontier<W> {
    now: Layer<W>,
    /// The weights at the previous offset during a step. At other times all its states are dead.
    before: Layer<W>,
    /// The states that this pass must visit.
    agenda: Agenda,
    /// The states that a further pass must visit.
    returned: Vec<u32>,
    /// The states that the next step must visit although they are neither live nor next in order
    /// after a live state.
    readers: Vec<u32>,
    /// The bits below the cost in a weight.
    shift: u32,
    /// A state with this weight or more is dead.
    bound: W,
    /// What an extra or a missing symbol adds to a weight, beside its cost.
    gap: W,
    /// What the symbols that hang over one edge add to a weight, beside their cost.
    pub hang: W,
    /// The readings of one symbol, if the model has no table of them.
    row: Vec<Reading>,
    pace: Pace,
}

impl<W: Weight> Frontier<W> {
    /// Readies the frontier for a graph, with every state dead. `gap` is added to a weight for each
    /// extra or missing symbol.
    pub fn prepare(&mut self, graph: &Graph, max_cost: u32, gap: W) {
        self.clear();
        let (states, words) = (
            graph.states.len().next_multiple_of(8),
            graph.states.len().next_multiple_of(8) / 64 + 2,
        );
        if self.now.weights.len() != states {
            self.now.weights.resize(states, W::DEAD);
            self.before.weights.resize(states, W::DEAD);
            self.agenda.words.resize(words, 0);
            self.agenda.summary.resize(words.div_ceil(64), 0);
        }
        (self.gap, self.shift) = (gap, W::spare_bits(graph));
        self.allow(max_cost);
    }

    #[inline(always)]
    pub fn weight(&self, cost: u32) -> W {
        W::from(cost.into()) << self.shift
    }

    #[inline(always)]
    pub fn cost(&self, weight: W) -> u32 {
        (weight >> self.shift).low() as u32
    }

    /// From here on, drops the states that cost more than `max_cost`.
    #[inline]
    pub fn allow(&mut self, max_cost: u32) {
        self.bound = self.weight(max_cost + 1);
    }

    /// Makes every state dead.
    pub fn clear(&mut self) {
        self.now.clear();
        self.readers.clear();
    }

    #[inline]
    pub fn is_dead(&self) -> bool {
        self.now.live.is_empty()
    }

    /// The weight of the best match that is complete here.
    #[inline]
    pub fn accepted(&self, graph: &Graph) -> Option<W> {
        Some(self.now.weights[graph.accept as usize]).filter(|&weight| weight < self.bound)
    }

    #[inline]
    pub fn weight_of(&self, state: u32) -> W {
        self.now.weights[state as usize]
    }

    /// Calls `each` with every live state and its weight, in no order and perhaps twice.
    pub fn live(&self, mut each: impl FnMut(u32, W)) {
        for &(word, bits) in &self.now.live {
            for state in ones(&[bits]).map(|bit| 64 * word + bit) {
                each(state as u32, self.now.weights[state]);
            }
        }
    }

    /// Lowers a state's weight. [`close`](Self::close) must follow.
    #[inline]
    pub fn offer(&mut self, state: u32, weight: W) {
        if weight < self.now.weights[state as usize].min(self.bound) {
            self.now.weights[state as usize] = weight;
            self.agenda.insert(state);
        }
    }

    /// Follows missing symbols, ε-transitions and the assertions `looks` from the states that were
    /// offered.
    #[inline]
    pub fn close(&mut self, graph: &Graph, looks: &dyn Fn(Look) -> bool, log: &mut impl Log) {
        self.settle(graph, (ClassId::EDGE, &[]), W::default(), looks, log);
    }

    /// Reads one symbol. `looks` tells which assertions hold at the offset that the step leads to.
    /// If a match may begin at that offset, `begun` is its first weight.
    #[inline]
    pub fn step(
        &mut self,
        graph: &Graph,
        class: ClassId,
        begun: Option<W>,
        looks: &dyn Fn(Look) -> bool,
        log: &mut impl Log,
    ) {
        self.pace.step();
        std::mem::swap(&mut self.now, &mut self.before);
        begun.into_iter().for_each(|weight| self.offer(0, weight));
        for &(word, bits) in &self.before.live {
            self.agenda.add(word, bits | bits << 1);
            if bits >> 63 == 1 {
                self.agenda.add(word + 1, 1);
            }
        }
        while let Some(state) = self.readers.pop() {
            self.agenda.insert(state);
        }
        let mut row = std::mem::take(&mut self.row);
        let extra = self.weight(graph.model.extra(class)) + self.gap;
        self.settle(graph, (class, graph.model.readings(class, &mut row)), extra, looks, log);
        self.row = row;
        self.before.clear();
    }

    /// Visits the states of the agenda, and all that they lead to.
    #[inline(never)]
    fn settle(
        &mut self,
        graph: &Graph,
        (class, readings): (ClassId, &[Reading]),
        extra: W,
        looks: &dyn Fn(Look) -> bool,
        log: &mut impl Log,
    ) {
        let (shift, weigh) = (self.shift, |cost: u32| W::from(cost.into()));
        let Self { now, before, agenda, returned, readers, bound, gap, hang, .. } = self;
        let (states, bound, gap) = (&graph.states[..], *bound, *gap);
        let (old, new) = (&before.weights[..states.len()], &mut now.weights[..states.len()]);
        loop {
            let Some(word) = agenda.first_word() else {
                if returned.is_empty() {
                    return;
                }
                returned.drain(..).for_each(|state| agenda.insert(state));
                continue;
            };
            let (mut bit, mut live) = (agenda.words[word].trailing_zeros(), 0u64);
            while bit < 64 {
                let number = 64 * word as u32 + bit;
                let (state, known) = (&states[number as usize], new[number as usize]);
                let reading = readings.get(state.set.index()).copied().unwrap_or_default();
                let source = select_unpredictable(reading.is_wrong(), state.wrong, state.same);
                let mut read = old[source as usize] + (weigh(reading.cost()) << shift);
                let mut stayed = old[state.extra as usize] + extra;
                if graph.bars(number, class) {
                    let is_edit = reading.is_wrong() || graph.reads_for_pair(number);
                    (read, stayed) = (if is_edit { W::DEAD } else { read }, W::DEAD);
                }
                let missed =
                    new[state.missing as usize] + ((weigh(state.missing_cost) << shift) + gap);
                let (arrived, kept) = (read.min(stayed), read.min(stayed).min(known));
                let weight = kept.min(missed);
                if weight >= bound || weight == known && agenda.words[word] >> bit & 1 == 0 {
                    bit += 1 + (agenda.words[word] >> bit >> 1).trailing_zeros();
                    continue;
                }
                let way = select_unpredictable(stayed < read, way::EXTRA, way::READ);
                let way = select_unpredictable(known < arrived, way::KEPT, way);
                log.note(number, select_unpredictable(missed < kept, way::MISSING, way));
                (new[number as usize], live, bit) = (weight, live | 1 << bit, bit + 1);
                if state.exits.is_empty() {
                    continue;
                }
                for &exit in graph.exits(state) {
                    let (to, weight, look, way) = match exit {
                        Exit::Free(to, look) => (to, weight, look, number),
                        Exit::Paid(to, cost) => (to, weight + (weigh(cost) << shift), None, number),
                        Exit::Hang(index) => {
                            let own = &graph.hangs[index as usize];
                            let weight = weight + (weigh(own.cost) << shift) + *hang;
                            (own.to, weight, Some(own.look), way::HUNG + index)
                        }
                        Exit::Reader(to) => {
                            readers.push(to);
                            if to > number {
                                agenda.insert(to);
                            }
                            continue;
                        }
                    };
                    if weight < new[to as usize].min(bound) && look.is_none_or(looks) {
                        new[to as usize] = weight;
                        log.note(to, way);
                        if to > number { agenda.insert(to) } else { returned.push(to) }
                    }
                }
            }
            agenda.remove_word(word);
            if live != 0 {
                now.live.push((word, live));
            }
            if live >> 63 == 1 {
                agenda.add(word + 1, 1);
            }
        }
    }
}
