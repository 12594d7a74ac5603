//! Search by `D ← J[D] & B[c]` (Navarro, §2) when the state D fits one word.
//!
//! D has a bit for each active position. J\[D\] is the union of the Follow sets of the positions in
//! D, and B\[c\] has the positions that hold the symbol c. A search also adds First at each step,
//! since a match may begin anywhere. For `ab*c`, with the positions written as their symbols:
//!
//! ```text
//! D = {a}    J[D] = {b, c}    B[c] = {c}    the next D is {c}, which accepts
//! ```
//!
//! One table J would have 2^m entries. So D is cut into t groups of bits, each of which indexes a
//! table of its own: O(t) time a symbol, and O(t 2^⌈m/t⌉) words.

use crate::re_to_glu::{FollowSets, position_masks};
use crate::tables::Tables;
use automaton_core::kernel::{BitMatrix, ClassId, ContextId, Pattern, Stepper, Window, run_steps};
use automaton_core::{Error, Limits};
use thompson::Nfa;

/// Each default table is indexed by at most this many bits.
const WIDEST: usize = 14;
/// The default tables together take at most this many bytes.
const BUDGET: usize = 512 << 10;
/// For each number of tables up to this, the search loop is compiled separately.
const UNROLLED: usize = 4;

/// The tables J and B for a pattern of at most 64 positions.
pub(crate) struct Narrow {
    /// The bits that index one table.
    width: usize,
    tables: usize,
    contexts: Vec<Context>,
    /// The paper's B: for each class of the alphabet, the positions that hold it.
    masks: Vec<u64>,
    /// B, cut into the groups of the first tables.
    group_masks: Vec<[usize; UNROLLED]>,
}

/// The tables for one way that the pattern's assertions can come out.
struct Context {
    /// J: the tables, from the low bits of D up.
    follow: Vec<Vec<u64>>,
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
            let mut follow = vec![vec![0; 1 << width]; tables];
            for position in 0..m {
                let table = &mut follow[position / width];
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
        let masks: Vec<u64> =
            pattern.alphabet().classes().map(|class| masks.row(class.index())[0]).collect();
        let group = |mask: u64, table: usize| {
            mask.unbounded_shr((table * width) as u32) as usize & ((1 << width) - 1)
        };
        let group_masks =
            masks.iter().map(|&mask| std::array::from_fn(|table| group(mask, table))).collect();
        Ok(Self { width, tables, contexts, masks, group_masks })
    }

    /// Completes one step, given the tables of the context and `follow`, which is J\[D\]. Returns
    /// whether a match ended before the symbol.
    #[inline(always)]
    fn advance(
        &self,
        state: &mut u64,
        context: &Context,
        follow: u64,
        start: bool,
        next: ClassId,
    ) -> bool {
        let accepts = (*state & context.last != 0) | (start & context.nullable);
        *state = (follow | if start { context.first } else { 0 }) & self.masks[next.index()];
        accepts
    }

    /// The search with `T` tables. Each look-up must wait for the step before, so that chain sets
    /// the speed. The groups of D are kept in separate variables and cut straight from J\[D\],
    /// which takes one operation out of the chain.
    #[inline(never)]
    fn run_with<const T: usize>(
        &self,
        pattern: &Pattern,
        state: &mut u64,
        window: Window<'_>,
        hits: &mut Vec<usize>,
    ) {
        let width = self.width;
        let mut groups: [usize; T] = std::array::from_fn(|table| self.group(*state, table));
        run_steps(
            pattern,
            state,
            window,
            hits,
            #[inline(always)]
            |state, context, next| {
                let context = &self.contexts[context.index()];
                let mut follow = context.first;
                for (table, group) in groups.iter().enumerate() {
                    follow |= context.follow[table][*group];
                }
                for (table, group) in groups.iter_mut().enumerate() {
                    *group = (follow >> (table * width)) as usize
                        & self.group_masks[next.index()][table];
                }
                self.advance(state, context, follow, true, next)
            },
        );
    }

    #[inline(always)]
    fn group(&self, state: u64, table: usize) -> usize {
        (state >> (table * self.width)) as usize & ((1 << self.width) - 1)
    }
}

impl Tables for Narrow {
    fn tables(&self) -> usize {
        self.tables
    }

    fn bytes(&self) -> usize {
        8 * (self.masks.len() + ((self.contexts.len() * self.tables) << self.width))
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
        let follow =
            (0..self.tables).fold(0, |union, t| union | context.follow[t][self.group(*state, t)]);
        self.advance(state, context, follow, start, next)
    }

    fn run(
        &self,
        pattern: &Pattern,
        state: &mut u64,
        _: &mut (),
        window: Window<'_>,
        hits: &mut Vec<usize>,
    ) {
        match self.tables {
            1 => self.run_with::<1>(pattern, state, window, hits),
            2 => self.run_with::<2>(pattern, state, window, hits),
            3 => self.run_with::<3>(pattern, state, window, hits),
            UNROLLED => self.run_with::<UNROLLED>(pattern, state, window, hits),
            _ => run_steps(pattern, state, window, hits, |state, context, next| {
                self.step(state, &mut (), true, context, next)
            }),
        }
    }
}
