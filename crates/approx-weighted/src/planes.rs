//! One match of a small pattern: its starts, and its alignment. It is Wu and Manber's search, with
//! weights and from one offset.
//!
//! Each cost up to the match's own has a *plane*: a word with a bit for each position that is
//! reached at no more than that cost. A step takes no branch that depends on the text, so for up to
//! 63 positions it is several times as quick as a [`Front`](crate::front::Front)'s.

use crate::align::Column;
use crate::circuit::{Circuit, Kind};
use crate::front::Declined;
use automaton_core::kernel::{ClassId, SetId, ones};
use std::collections::BTreeMap;

/// The greatest cost, in units, that planes are kept for.
const MOST_UNITS: usize = 12;
const MOST_JUMPS: usize = 12;
const MOST_CLASSES: usize = 512;
/// A longer alignment is left to the kernel that has checkpoints.
const MOST_TRACED: usize = 1 << 16;
/// The bit of the start.
const START: u64 = 1;

/// A pattern's tables. Bits are the slots of its circuit, and costs are in units.
pub(crate) struct Planes {
    /// It divides every cost.
    unit: u32,
    /// Whether every edit costs one unit.
    is_uniform: bool,
    /// The positions that the next bit follows; and the other ways on, from any of some positions
    /// to all of some others.
    steps: u64,
    jumps: Vec<[u64; 2]>,
    last: u64,
    /// By bit: its set, and the positions that it follows.
    sets: Vec<SetId>,
    before: Vec<u64>,
    /// Each cost of reading a symbol, from 0 up; and by class, the positions that have each.
    reading: Vec<usize>,
    reads: Vec<u64>,
    /// By class.
    extra: Vec<usize>,
    /// Each cost of a missing symbol, with the positions that have it.
    missing: Vec<(usize, u64)>,
    /// Whether, of two ways of equal cost, an alignment always takes that from the earlier position.
    is_ordered: bool,
}

/// The positions that are reached at one cost, and those that follow them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Plane {
    reached: u64,
    next: u64,
}

fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// By slot, the positions that follow it; and the slots at which a match is complete.
fn follow_sets(circuit: &Circuit) -> (Vec<u64>, u64) {
    // The start follows nothing, so its bit can stand for the end.
    let mut first = vec![0; circuit.gates.len()];
    first[circuit.gates.len() - 1] = START;
    let after = |first: &[u64], gate: usize| {
        let targets = circuit.gates[gate].next.start..circuit.gates[gate].back.end;
        circuit.targets[targets].iter().fold(0, |all, &target| all | first[target])
    };
    // A path that reads nothing goes back round a loop at most once.
    for index in (0..first.len()).rev().chain((0..first.len()).rev()) {
        let gate = &circuit.gates[index];
        first[index] |=
            if gate.kind == Kind::Join { after(&first, index) } else { 1 << gate.slots.start };
    }
    let mut follow = Vec::from_iter((0..circuit.slots.len()).map(|slot| 2u64 << slot));
    for (index, gate) in
        circuit.gates.iter().enumerate().filter(|(_, gate)| gate.kind != Kind::Join)
    {
        follow[gate.slots.end - 1] = after(&first, index);
    }
    let last = follow.iter().rfold(0, |last, next| last << 1 | next & START);
    (follow.into_iter().map(|next| next & !START).collect(), last)
}

impl Planes {
    /// `None` if the pattern is too large or has assertions, or some gap is free.
    pub fn new(circuit: &Circuit) -> Option<Self> {
        let (model, slots) = (&*circuit.model, &circuit.slots);
        let (pattern, alphabet) = (&model.pattern, model.pattern.alphabet());
        if slots.len() > 64 || !pattern.looks().is_empty() || alphabet.count() > MOST_CLASSES {
            return None;
        }
        let wrong = |class| pattern.set_ids().map(move |set| (set, model.wrong(class, set)));
        let classes = || alphabet.classes().filter(|&class| class != ClassId::EDGE);
        let gaps = || {
            classes()
                .map(|class| model.extra(class))
                .chain(pattern.set_ids().map(|set| model.missing(set)))
        };
        let edits = || {
            classes().flat_map(wrong).map(|(_, cost)| cost).filter(|&cost| cost > 0).chain(gaps())
        };
        let unit = edits().filter(|&cost| cost <= model.max_cost).fold(0, gcd).max(1);
        let units =
            |cost: u32| if cost > model.max_cost { usize::MAX } else { (cost / unit) as usize };
        let having = |cost: &dyn Fn(SetId) -> u32, wanted: usize| {
            slots[1..]
                .iter()
                .rfold(0, |bits, slot| bits << 1 | u64::from(units(cost(slot.set)) == wanted))
                << 1
        };
        let grades = |costs: &mut dyn Iterator<Item = u32>| {
            let seen = costs
                .map(units)
                .filter(|&units| units <= MOST_UNITS)
                .fold(0, |bits, units| bits | 1 << units);
            Vec::from_iter(ones(&[seen]))
        };
        let reading = grades(&mut classes().flat_map(wrong).map(|(_, cost)| cost).chain([0]));
        let reads =
            alphabet.classes().flat_map(|class| reading.iter().map(move |&cost| (class, cost)));
        let missing = grades(&mut pattern.set_ids().map(|set| model.missing(set)));

        let (follow, last) = follow_sets(circuit);
        let mut jumps = BTreeMap::<u64, u64>::new();
        for (slot, next) in follow.iter().enumerate() {
            *jumps.entry(next & !(2 << slot)).or_default() |= 1 << slot;
        }
        jumps.remove(&0);
        let leading_to =
            |bit: usize| follow.iter().rfold(0, |bits, next| bits << 1 | next >> bit & 1);
        (jumps.len() <= MOST_JUMPS && gaps().all(|cost| cost > 0)).then(|| Self {
            unit,
            is_uniform: edits().all(|cost| cost == unit),
            steps: follow
                .iter()
                .enumerate()
                .fold(0, |bits, (slot, next)| bits | next >> 1 & 1 << slot),
            jumps: jumps.into_iter().map(|(to, from)| [from, to]).collect(),
            last,
            sets: slots.iter().map(|slot| slot.set).collect(),
            before: (0..slots.len()).map(leading_to).collect(),
            reads: reads
                .map(|(class, cost)| having(&|set| model.wrong(class, set), cost))
                .collect(),
            reading: reading.clone(),
            extra: alphabet.classes().map(|class| units(model.extra(class))).collect(),
            missing: missing
                .into_iter()
                .map(|cost| (cost, having(&|set| model.missing(set), cost)))
                .collect(),
            is_ordered: circuit.is_ordered,
        })
    }

    /// How many planes a cost needs.
    fn count(&self, max_cost: u32) -> Result<usize, Declined> {
        Some((max_cost / self.unit) as usize + 1)
            .filter(|&count| count <= MOST_UNITS + 1)
            .ok_or(Declined)
    }

    #[inline(always)]
    fn plane(&self, reached: u64) -> Plane {
        let jump =
            |&[from, to]: &[u64; 2]| std::hint::select_unpredictable(reached & from != 0, to, 0);
        Plane {
            reached,
            next: self.jumps.iter().fold((reached & self.steps) << 1, |next, way| next | jump(way)),
        }
    }

    /// The positions that a missing symbol leads to at a cost, given the planes below it.
    #[inline(always)]
    fn missed(&self, below: &[Plane]) -> u64 {
        let from = |&(cost, positions): &(usize, u64)| {
            below.get(below.len().wrapping_sub(cost)).map_or(0, |plane| plane.next & positions)
        };
        self.missing.iter().fold(0, |all, grade| all | from(grade))
    }

    fn begin(&self, planes: &mut [Plane]) {
        for cost in 0..planes.len() {
            planes[cost] = self.plane(START | self.missed(&planes[..cost]));
        }
    }

    #[inline(always)]
    fn reads_of(&self, class: ClassId) -> &[u64] {
        &self.reads[class.index() * self.reading.len()..][..self.reading.len()]
    }

    /// Reads a symbol that is no wall.
    #[inline(always)]
    fn step(&self, old: &[Plane], new: &mut [Plane], class: ClassId) {
        let reads = self.reads_of(class);
        if self.is_uniform {
            let mut edited = 0;
            for (old, new) in old.iter().zip(new) {
                *new = self.plane(old.next & reads[0] | edited);
                edited = old.next | old.reached | new.next;
            }
            return;
        }
        let extra = self.extra[class.index()];
        for cost in 0..new.len() {
            let cheaper =
                |by: usize| cost.checked_sub(by).map_or(Plane::default(), |cost| old[cost]);
            let read = self
                .reading
                .iter()
                .zip(reads)
                .fold(0, |all, (&by, positions)| all | cheaper(by).next & positions);
            new[cost] = self.plane(read | cheaper(extra).reached | self.missed(&new[..cost]));
        }
    }

    /// The least cost at which a match is complete.
    #[inline(always)]
    fn complete(&self, planes: &[Plane]) -> Option<usize> {
        let is_complete = |plane: &Plane| plane.reached & self.last != 0;
        planes
            .last()
            .filter(|plane| is_complete(plane))
            .map(|_| planes.iter().filter(|plane| !is_complete(plane)).count())
    }

    /// Calls `found` with each start from which the text up to an end costs at most `max_cost`, and
    /// with the number of symbols and the cost. `text` gives the class of each symbol back from that
    /// end, and the offset before it. Each symbol read is taken from `budget`.
    #[inline]
    pub fn starts(
        &self,
        text: impl Iterator<Item = (ClassId, usize)>,
        max_cost: u32,
        budget: &mut usize,
        mut found: impl FnMut(usize, usize, u32),
    ) -> Result<(), Declined> {
        let count = self.count(max_cost)?;
        let [mut old, mut new] = [[Plane::default(); MOST_UNITS + 1]; 2];
        let (mut old, mut new) = (&mut old[..count], &mut new[..count]);
        self.begin(old);
        for ((class, start), symbols) in
            text.take_while(|symbol| symbol.0 != ClassId::EDGE).zip(1..)
        {
            *budget = budget.checked_sub(1).ok_or(Declined)?;
            self.step(old, new, class);
            if let Some(cost) = self.complete(new) {
                found(start, symbols, cost as u32 * self.unit);
            } else if new[count - 1].reached == 0 {
                break;
            }
            (old, new) = (new, old);
        }
        Ok(())
    }

    /// Appends the columns of a cheapest alignment, the last first, and returns its cost; unless
    /// that is above `max_cost`. `trace` is room for the planes at every offset.
    pub fn align(
        &self,
        trace: &mut Vec<Plane>,
        classes: &[ClassId],
        max_cost: u32,
        columns: &mut Vec<Column>,
    ) -> Result<Option<u32>, Declined> {
        let count = self.count(max_cost)?;
        let len = count * (classes.len() + 1);
        if len > MOST_TRACED || classes.contains(&ClassId::EDGE) {
            return Err(Declined);
        }
        trace.resize(trace.len().max(len), Plane::default());
        self.begin(&mut trace[..count]);
        for (symbols, &class) in classes.iter().enumerate() {
            let (old, new) = trace[symbols * count..][..2 * count].split_at_mut(count);
            self.step(old, new, class);
        }
        let Some(total) = self.complete(&trace[len - count..len]) else { return Ok(None) };

        // The path is at one of `among`, after so many symbols and at this cost.
        let (mut among, mut symbols, mut cost) = (self.last, classes.len(), total);
        loop {
            let ways = among & trace[symbols * count + cost].reached;
            if !self.is_ordered && !ways.is_power_of_two() {
                return Err(Declined);
            }
            let (slot, bit) = (ways.trailing_zeros() as usize, ways & ways.wrapping_neg());
            if bit == START {
                columns.extend(std::iter::repeat_n(Column::Extra, symbols));
                return Ok(Some(total as u32 * self.unit));
            }
            let set = self.sets[slot];
            if let Some(earlier) = symbols.checked_sub(1) {
                let (class, old) = (classes[earlier], &trace[earlier * count..][..=cost]);
                let cheaper =
                    |by: usize| cost.checked_sub(by).map_or(Plane::default(), |cost| old[cost]);
                let mut reading = self.reading.iter().zip(self.reads_of(class));
                if let Some((by, _)) =
                    reading.find(|&(&by, positions)| cheaper(by).next & positions & bit != 0)
                {
                    columns.push(Column::Read(set));
                    (among, symbols, cost) = (self.before[slot], earlier, cost - by);
                    continue;
                } else if cheaper(self.extra[class.index()]).reached & bit != 0 {
                    columns.push(Column::Extra);
                    (among, symbols, cost) = (bit, earlier, cost - self.extra[class.index()]);
                    continue;
                }
            }
            columns.push(Column::Missing(set));
            among = self.before[slot];
            cost -= self.missing.iter().find(|grade| grade.1 & bit != 0).ok_or(Declined)?.0;
        }
    }
}
