//! The search for a chain's ends by Myers' bit vectors, one column a symbol.
//!
//! A word of the column is left out while all its costs are above k (Ukkonen's cut-off), so a
//! step takes about k/32 words in random DNA, however long the pattern is.

use crate::model::myers::Deltas;
use crate::model::{Chain, End, State};
use automaton_core::kernel::{ClassId, Window, tally};
use std::sync::Arc;

pub(crate) struct Myers(pub Arc<Chain>);

/// One word of the column, and the edits at its last position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    deltas: Deltas,
    edits: usize,
}

impl Myers {
    /// Roughly the processor cycles for one symbol.
    pub fn cycles(&self) -> usize {
        match self.0.words() {
            1 => 8,
            words => 8 + 7 * words.min(2 + self.0.edits / 32),
        }
    }

    /// The column where no match has begun, as far down as it is within k.
    fn restart(&self, column: &mut Vec<Block>) {
        let chain = &*self.0;
        column.clear();
        column.extend(
            (0..chain.words().min(chain.edits / 64 + 1)).map(|word| Block {
                deltas: Deltas::RISING,
                edits: 64 * word + chain.rows_in(word),
            }),
        );
    }

    /// Converts the shared state to a column. The state is overwritten.
    fn load(&self, state: &mut State, column: &mut Vec<Block>) {
        let Chain { model, unit, edits: most, .. } = &*self.0;
        if state.iter().fold(u32::MAX, |least, &cost| least.min(cost)) > model.max_cost {
            return self.restart(column);
        }
        let (over, mut above) = (*most as u32 + 1, 0);
        for cost in state.iter_mut() {
            above = if *cost > model.max_cost { over } else { *cost / unit }.min(above + 1);
            *cost = above;
        }
        // A kernel may have dropped a counter that leads to no match. This restores the bound on
        // the differences, and lowers no counter below its true cost.
        let mut below = over;
        for edits in state.iter_mut().rev() {
            below = (*edits).min(below + 1);
            *edits = below;
        }
        column.clear();
        let mut above = 0;
        for costs in state.chunks(64) {
            let mut deltas = Deltas::LEVEL;
            for (bit, &edits) in costs.iter().enumerate() {
                deltas.up |= u64::from(edits > above) << bit;
                deltas.down |= u64::from(edits < above) << bit;
                above = edits;
            }
            column.push(Block { deltas, edits: above as usize });
        }
        let last_alive = state.iter().rposition(|&edits| edits < over);
        column.truncate(last_alive.map_or(0, |position| position / 64) + 1);
    }

    /// Converts a column back to the shared state, while reading one more symbol. A column counts
    /// the symbols that are missed at its offset and a state does not, so this last step is made on
    /// plain counters.
    fn store(&self, column: &[Block], class: ClassId, state: &mut State) {
        let Chain { model, unit, edits: most, .. } = &*self.0;
        let (over, extra) = (model.over(), model.extra(class));
        let (mut edits, mut diagonal) = (0, 0);
        let alive = state.len().min(64 * column.len() + 1);
        for (position, (cost, &set)) in
            state[..alive].iter_mut().zip(model.pattern.positions()).enumerate()
        {
            edits = column
                .get(position / 64)
                .map_or(usize::MAX, |word| word.deltas.applied(position % 64, edits));
            let old = if edits > *most { over } else { edits as u32 * unit };
            *cost = (diagonal + model.wrong(class, set)).min(old + extra).min(over);
            diagonal = old;
        }
        state[alive..].fill(over);
    }

    /// Reports the ends before each symbol of the window, for a pattern of one word.
    #[inline(never)]
    fn run_short(&self, word: &mut Block, window: Window<'_>, hits: &mut Vec<End>) {
        let chain = &*self.0;
        let (alphabet, masks) = (chain.model.pattern.alphabet(), chain.masks.words());
        let (Block { mut deltas, mut edits }, mut at) = (*word, 0);
        let (last, most) = (chain.len - 1, chain.edits);
        while at < window.bytes.len() {
            if edits <= most {
                hits.push(End { end: window.offset + at, cost: edits as u32 * chain.unit });
            }
            let (class, len) = alphabet.read(window.bytes, at);
            at += len;
            if class == ClassId::EDGE {
                (deltas, edits) = after_line_break(chain.len);
                continue;
            }
            edits = deltas.advance(masks[class.index()], Deltas::LEVEL).0.applied(last, edits);
        }
        *word = Block { deltas, edits };
    }

    /// Reports the ends before each symbol of the window, for a pattern of any length.
    #[inline(never)]
    fn run_long(&self, column: &mut Vec<Block>, window: Window<'_>, hits: &mut Vec<End>) {
        let chain = &*self.0;
        let (alphabet, most) = (chain.model.pattern.alphabet(), chain.edits);
        let mut at = 0;
        while at < window.bytes.len() {
            self.report(column, window.offset + at, hits);
            let (class, len) = alphabet.read(window.bytes, at);
            at += len;
            if class == ClassId::EDGE {
                self.restart(column);
                continue;
            }
            let (words, lowest) = (column.len(), column[column.len() - 1].edits);
            if lowest <= most && words < chain.words() {
                column.push(Block { deltas: Deltas::RISING, edits: lowest + chain.rows_in(words) });
            } else if words > 1 && lowest > most + chain.rows_in(words - 1) {
                column.pop();
            }
            let mut carry = Deltas::LEVEL;
            for (index, (word, &holding)) in
                column.iter_mut().zip(chain.masks.row(class.index())).enumerate()
            {
                carry = word.deltas.advance(holding, carry).0.at(chain.rows_in(index) - 1);
                word.edits = carry.applied(0, word.edits);
            }
        }
    }

    #[inline(always)]
    fn report(&self, column: &[Block], end: usize, hits: &mut Vec<End>) {
        let last = column.get(self.0.words() - 1).filter(|word| word.edits <= self.0.edits);
        if let Some(word) = last {
            hits.push(End { end, cost: word.edits as u32 * self.0.unit });
        }
    }
}

/// The column after a line break, in a search by lines. The function is kept out of line so that
/// the test for a line break stays a branch, and doesn't lengthen each step.
#[cold]
#[inline(never)]
fn after_line_break(len: usize) -> (Deltas, usize) {
    (Deltas::RISING, len)
}

impl Myers {
    pub fn scan(
        &self,
        state: &mut State,
        column: &mut Vec<Block>,
        window: Window<'_>,
        hits: &mut Vec<End>,
    ) {
        let (class, len) = match window.last {
            true => (ClassId::EDGE, 0),
            false if window.bytes.is_empty() => return,
            false => self.0.model.pattern.alphabet().read_last(window.bytes),
        };
        tally::note("myers", None);
        self.load(state, column);
        let body = Window { bytes: &window.bytes[..window.bytes.len() - len], ..window };
        if self.0.words() == 1 {
            self.run_short(&mut column[0], body, hits);
        } else {
            self.run_long(column, body, hits);
        }
        self.report(column, body.offset + body.bytes.len(), hits);
        if !window.last {
            self.store(column, class, state);
        }
    }
}
