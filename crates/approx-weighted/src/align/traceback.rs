//! An alignment for any pattern and costs: a [`Front`] is run over the span, and its choices are
//! walked back.
//!
//! Where the choices would fill too much memory, they are kept for one block of the span at a
//! time, and each block is run again from a copy of the front: O(m√n) space for n symbols.

use super::{Aligner, Column};
use crate::circuit::{Circuit, Kind};
use crate::front::{Choice, Front, Log};
use crate::text::Text;
use crate::weight::{Counters, Weight};
use automaton_core::kernel::ClassId;

/// A block is ended once it has this many notes, and √n symbols.
const BLOCK_NOTES: usize = if cfg!(test) { 1 << 8 } else { 1 << 21 };

/// Working memory.
#[derive(Debug, Default)]
pub(super) struct Traceback {
    front: Front<u64>,
    notes: Notes,
}

/// The choices of one block.
#[derive(Debug, Default)]
struct Notes {
    /// What a note is about, and the choice or the source.
    all: Vec<(u32, u32)>,
    /// Where those of each offset begin.
    starts: Vec<usize>,
}

/// Marks a note as being about a gate, not a counter.
const GATE: u32 = 1 << 31;

impl Log for Notes {
    #[inline(always)]
    fn counter(&mut self, slot: usize, choice: Choice) {
        self.all.push((slot as u32, choice as u32));
    }

    #[inline(always)]
    fn entry(&mut self, gate: usize, source: usize) {
        self.all.push((GATE | gate as u32, source as u32));
    }
}

/// Where the way back has got to.
#[derive(Clone, Copy)]
struct Place {
    gate: usize,
    /// How many of the gate's counters lie before it: with none it is at the gate's entry.
    depth: usize,
}

/// The front at an offset: after so many symbols, and so many bytes into the haystack.
type Checkpoint = (Front<u64>, usize, usize);

impl Traceback {
    /// Appends the columns of a cheapest alignment of the symbols `classes` at `start`, the last
    /// first, and returns its cost; unless that is above `max_cost`.
    pub fn align(
        &mut self,
        aligner: Aligner<'_>,
        (text, start): (Text<'_>, usize),
        classes: &[ClassId],
        max_cost: u32,
        columns: &mut Vec<Column>,
    ) -> Option<u32> {
        let circuit = aligner.circuit;
        self.front.prepare(circuit, max_cost, aligner.counts_gaps.into());
        let mut checkpoints: Vec<Checkpoint> = Vec::new();
        let (mut symbols, mut at) = self.run(circuit, text, classes, (0, start));
        while symbols < classes.len() && !self.front.is_dead() {
            checkpoints.push((self.front.clone(), symbols, at));
            (symbols, at) = self.run(circuit, text, classes, (symbols, at));
        }
        let cost = self.front.accepted().map(Weight::cost);
        self.front.clear();
        let (cost, mut place) = (cost?, Place { gate: circuit.gates.len() - 1, depth: 0 });
        self.walk_back(circuit, &mut place, columns);
        while checkpoints.pop().is_some() {
            let from = checkpoints.last().map_or((0, start), |(front, symbols, at)| {
                self.front.clone_from(front);
                (*symbols, *at)
            });
            self.run(circuit, text, classes, from);
            self.front.clear();
            self.walk_back(circuit, &mut place, columns);
        }
        Some(cost)
    }

    /// Runs one block, and returns the symbols and the offset that it reaches.
    fn run(
        &mut self,
        circuit: &Circuit,
        text: Text<'_>,
        classes: &[ClassId],
        (first, mut at): (usize, usize),
    ) -> (usize, usize) {
        let Self { front, notes } = self;
        notes.all.clear();
        notes.starts.clear();
        if first == 0 {
            notes.starts.push(0);
            front.begin_noting(circuit, 0, text.looks(at), notes);
        }
        for (symbols, &class) in (first..).zip(&classes[first..]) {
            if notes.all.len() >= BLOCK_NOTES && symbols > first + classes.len().isqrt()
                || front.is_dead()
            {
                return (symbols, at);
            }
            at += text.after(at).1;
            notes.starts.push(notes.all.len());
            front.step_noting(circuit, class, text.looks(at), notes);
        }
        (classes.len(), at)
    }

    /// Follows the block's choices from its end to its start.
    fn walk_back(&self, circuit: &Circuit, place: &mut Place, columns: &mut Vec<Column>) {
        let mut end = self.notes.all.len();
        for &start in self.notes.starts.iter().rev() {
            let notes = &self.notes.all[start..end];
            end = start;
            let chosen = |about: u32| {
                let note = notes.iter().rfind(|note| note.0 == about);
                note.expect("a cheapest path is alive at every offset").1
            };
            // Until a symbol of the text is passed, or the start is reached.
            while place.gate > 0 || place.depth > 0 {
                let gate = &circuit.gates[place.gate];
                if place.depth == 0 {
                    let source = gate
                        .only_source
                        .unwrap_or_else(|| chosen(GATE | place.gate as u32) as usize);
                    *place = Place { gate: source, depth: circuit.gates[source].slots.len() };
                    continue;
                }
                let slot = gate.slots.start + place.depth - 1;
                let (choice, set) = (chosen(slot as u32), circuit.slots[slot].set);
                if choice == Choice::Stay as u32 {
                    columns.push(Column::Extra);
                    break;
                }
                place.depth -= 1;
                if choice == Choice::Read as u32 {
                    columns.push(Column::Read(set));
                    break;
                }
                columns.extend((gate.kind == Kind::Run).then_some(Column::Missing(set)));
            }
        }
    }
}
