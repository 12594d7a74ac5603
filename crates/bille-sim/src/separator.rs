//! The structure of §5 (Lemma 9): Close in O(1) time for each level of the separator tree.
//!
//! The separator mapping gives each partial automaton of a level an interval of the word. In all
//! the intervals at once, a subtraction finds whether the state set reaches the separator's θ or φ.
//! A second subtraction spreads that answer over the interval, to select the states that θ or φ
//! reaches. In an interval of three bits, the test bit comes first:
//!
//! ```text
//! states that reach θ and are in the set    010
//! add 011, and keep the test bit            100
//! subtract the test bit, shifted down       011    a mask for what θ reaches
//! ```
//!
//! An ε-path lies within the highest partial automaton whose separator it touches, so that level
//! finds all of it. Each level therefore starts from the given set, not from the level above's
//! result, and the processor can run them side by side.

use crate::structure::{Mapping, SimulationStructure};
use crate::tnfa::{Epsilons, Tnfa, ends};
use crate::word::{Bits, comb};
use automaton_core::kernel::ones;

/// The strings of one level, each for θ and for φ.
#[derive(Clone, Copy, Debug, Default)]
struct Level<W> {
    /// The paper's X: the states that reach the separator's θ, and those that reach its φ.
    sources: [W; 2],
    /// The paper's E: the states that θ reaches, and those that φ reaches.
    targets: [W; 2],
}

/// `LEVELS` is one more than the depth of the deepest tree that it takes.
#[derive(Clone, Debug)]
pub struct Separator<W, const LEVELS: usize> {
    /// The levels by height, with the leaves' level first.
    levels: [Level<W>; LEVELS],
}

impl<W: Bits, const LEVELS: usize> Separator<W, LEVELS> {
    /// The structure as §5.3 has it.
    #[cfg(test)]
    pub fn without_leaf_level(mut self) -> Self {
        self.levels[0] = Level::default();
        self
    }

    /// The paper's l: the length of the separator mapping, in bits.
    const LEN: usize = 3 << (LEVELS - 1);
    /// The paper's I, the test bits, for each height.
    const TESTS: [u128; LEVELS] = {
        let (mut tests, mut height) = ([0; LEVELS], 0);
        while height < LEVELS {
            let interval = 3 << height;
            tests[height] = comb(interval - 1, interval, Self::LEN / interval);
            height += 1;
        }
        tests
    };
}

impl<W: Bits, const LEVELS: usize> SimulationStructure for Separator<W, LEVELS> {
    type Set = W;

    const NAME: &'static str = "bille separator";

    fn mapping(tnfa: &Tnfa) -> Mapping {
        let mut bits = [0; 64];
        tnfa.separator_tree().map(LEVELS - 1, 0, &mut |part, _, before| {
            if part.parts.is_none() {
                for (state, position) in ends(part.separator).into_iter().zip([2, 3]) {
                    bits[state] = (Self::LEN - before - position) as u8;
                }
            }
        });
        Mapping(bits)
    }

    fn new(tnfa: &Tnfa, mapping: &Mapping, epsilons: &Epsilons) -> Self {
        let mut levels = [Level::default(); LEVELS];
        tnfa.separator_tree().map(LEVELS - 1, 0, &mut |part, height, _| {
            let states = ones(&[part.nodes.into()]).fold(0, |set, node| set | 3 << (2 * node));
            let level = &mut levels[height];
            for (end, state) in ends(part.separator).into_iter().enumerate() {
                level.sources[end] |= mapping.word(epsilons.reaching(state, states));
                level.targets[end] |= mapping.word(epsilons.reached_from(state, states));
            }
        });
        Self { levels }
    }

    #[inline(always)]
    fn close(&self, set: W) -> W {
        let mut closed = [set; 2];
        for (height, level) in self.levels.iter().enumerate() {
            let (tests, t) = (W::low(Self::TESTS[height]), (3 << height) - 1);
            for (end, closed) in closed.iter_mut().enumerate() {
                // No state is a test bit, so (Y | I) - (I >> t) is a single addition.
                let reached = (set & level.sources[end]).plus(tests.minus(tests >> t)) & tests;
                *closed |= reached.minus(reached >> t) & level.targets[end];
            }
        }
        closed[0] | closed[1]
    }
}
