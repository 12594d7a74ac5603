//! Search by `D ← J[D] & B[c]` (Navarro, §2) when the state D fits one word.
//!
//! J\[D\] is the union of the Follow sets of the positions in D. D is cut into t groups of bits,
//! each of which indexes a table of its own: t look-ups a symbol.

use crate::choice::Tables;
use crate::re_to_glu::{FollowSets, position_masks};
use automaton_core::kernel::{BitMatrix, ClassId, ContextId, Stepper};
use automaton_core::{Error, Limits};
use thompson::Nfa;

/// The default tables have at most this many index bits, and together at most this many bytes.
const WIDEST: usize = 12;
const BUDGET: usize = 256 << 10;

pub(crate) struct Narrow {
    /// The bits that index one table.
    width: usize,
    tables: usize,
    contexts: Vec<Context>,
    /// B.
    masks: Vec<u64>,
}

struct Context {
    /// J: the tables one after the other.
    follow: Vec<u64>,
    first: u64,
    last: u64,
    nullable: bool,
}

impl Narrow {
    pub fn new(nfa: &Nfa, tables: Option<usize>, limits: &Limits) -> Result<Self, Error> {
        let pattern = nfa.pattern();
        let m = pattern.positions().len();
        let width_for = |t: usize| m.div_ceil(t).max(1);
        let bytes_for = |t: usize| {
            let entries = 1usize.checked_shl(width_for(t) as u32).unwrap_or(usize::MAX);
            entries.saturating_mul(8 * m.div_ceil(width_for(t)) * pattern.contexts().count())
        };
        let fixed = pattern.bytes() + BitMatrix::bytes_for(pattern.alphabet().count(), m);
        let budget = BUDGET.min(limits.memory.saturating_sub(fixed));
        let fits = |&t: &usize| width_for(t) <= WIDEST && bytes_for(t) <= budget;
        let t = tables.or_else(|| (1..m).find(fits)).unwrap_or(m.max(1));
        limits.check_memory("the Follow tables", bytes_for(t).saturating_add(fixed))?;

        let (width, tables) = (width_for(t), m.div_ceil(width_for(t)));
        let sets = FollowSets::new(nfa);
        let context = |rows: BitMatrix| {
            let mut follow = vec![0; tables << width];
            for position in 0..m {
                let table = &mut follow[(position / width) << width..];
                let (without, with) = table.split_at_mut(1 << (position % width));
                let row = rows.row(position)[0];
                with.iter_mut().zip(without).for_each(|(with, without)| *with = *without | row);
            }
            let last = (0..m).fold(0, |last, i| last | u64::from(rows.get(i, m)) << i);
            Context { follow, first: rows.row(m)[0], last, nullable: rows.get(m, m) }
        };
        let all = pattern.contexts().all().iter();
        let contexts = all.map(|looks| context(sets.given(|look| looks.contains(look)))).collect();
        let masks = position_masks(pattern);
        let masks = pattern.alphabet().classes().map(|class| masks.row(class.index())[0]).collect();
        Ok(Self { width, tables, contexts, masks })
    }

    #[inline(always)]
    fn follow(&self, follow: &[u64], state: u64, tables: usize) -> u64 {
        let mask = (1 << self.width) - 1;
        let entry =
            |t: usize| follow[(t << self.width) + (state >> (t * self.width) & mask) as usize];
        (0..tables).fold(0, |union, table| union | entry(table))
    }
}

impl Tables for Narrow {
    fn tables(&self) -> usize {
        self.tables
    }

    fn bytes(&self) -> usize {
        8 * (self.masks.len() + self.contexts.iter().map(|c| c.follow.len()).sum::<usize>())
    }

    fn cycles(&self) -> usize {
        7 + self.tables
    }

    fn words(state: &Self::State) -> &[u64] {
        std::slice::from_ref(state)
    }

    fn words_mut(state: &mut Self::State) -> &mut [u64] {
        std::slice::from_mut(state)
    }
}

impl Stepper for Narrow {
    type State = u64;
    type Scratch = ();

    fn name(&self) -> &'static str {
        "glushkov"
    }

    fn dead(&self) -> u64 {
        0
    }

    fn scratch(&self) {}

    #[inline(always)]
    fn step(
        &self,
        state: &mut u64,
        _: &mut (),
        start: bool,
        context: ContextId,
        next: ClassId,
    ) -> bool {
        let context = &self.contexts[context.index()];
        let accepts = (*state & context.last != 0) | (start & context.nullable);
        // The small counts are spelled out so that their loops unroll.
        let follow = match self.tables {
            1 => context.follow[*state as usize],
            2 => self.follow(&context.follow, *state, 2),
            3 => self.follow(&context.follow, *state, 3),
            tables => self.follow(&context.follow, *state, tables),
        };
        *state = (follow | if start { context.first } else { 0 }) & self.masks[next.index()];
        accepts
    }
}
