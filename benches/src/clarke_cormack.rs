//! The search for shortest matches of Clarke and Cormack (1997), which Yamamoto's paper improves
//! on.
//!
//! It needs an automaton with no ε-moves, here the position automaton, and follows every transition
//! out of every active state: O(m²) time a symbol at worst. It takes patterns with no assertions,
//! and reads the text as bytes.

use glushkov_bitpar::{Label, PositionAutomaton};

pub struct ClarkeCormack {
    /// By byte and state, the states that it leads to.
    moves: Vec<Vec<Vec<usize>>>,
    finals: Vec<usize>,
}

impl ClarkeCormack {
    pub fn new(automaton: &PositionAutomaton) -> Self {
        let by_state = |byte: u8| {
            let takes = |to: &usize| matches!(automaton.label(*to), Some(Label::Symbol(class)) if class.contains(byte));
            automaton
                .states()
                .map(|state| automaton.follow(state).filter(takes).collect())
                .collect()
        };
        Self { moves: (0..=u8::MAX).map(by_state).collect(), finals: automaton.last().collect() }
    }

    /// The number of shortest matches.
    pub fn count(&self, text: &[u8]) -> usize {
        // By state, one more than the latest start that reaches it; 0 if none does.
        let [mut starts, mut next] = [(); 2].map(|()| vec![0; self.moves[0].len()]);
        let mut count = 0;
        for (at, &byte) in text.iter().enumerate() {
            starts[0] = at + 1;
            next.fill(0);
            for (&start, targets) in
                starts.iter().zip(&self.moves[usize::from(byte)]).filter(|(start, _)| **start > 0)
            {
                targets.iter().for_each(|&to| next[to] = next[to].max(start));
            }
            if let Some(start @ 1..) = self.finals.iter().map(|&state| next[state]).max() {
                count += 1;
                // Whatever began no later would hold this match.
                next.iter_mut().filter(|other| **other <= start).for_each(|other| *other = 0);
            }
            std::mem::swap(&mut starts, &mut next);
        }
        count
    }
}
