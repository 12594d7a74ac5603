//! How often chance matches a factor, in a text that is like the patterns themselves.
//!
//! The model is a Markov chain of order two over the patterns' codes. Among English words, it knows
//! that `the` is likelier than `teh`.

use super::classes::Positions;
use automaton_core::Expr;
use automaton_core::kernel::{Kind, ones};

pub(crate) struct Odds {
    /// By code, its share of the text.
    shares: Vec<f64>,
    /// How often each string of one, two and three codes stands in the patterns. A string's index
    /// has its codes as digits, in the base of the number of codes.
    counts: [Vec<u32>; 3],
    /// The code of the padding, as a bit, which no symbol of the text has.
    wildcard: u32,
}

impl Odds {
    /// No code is taken to be rarer than this, wherever it stands.
    const RAREST: f64 = 0.01;
    /// The share of the text that a wide class gains by holding code 0, which has the symbols of no
    /// pattern.
    const UNNAMED: f64 = 0.15;
    /// The least chance of a symbol of a class after one symbol of that class, and after two.
    const IN_A_RUN: [f64; 2] = [0.25, 0.9];
    /// In smoothing, the estimate from a shorter context weighs as much as so many strings that
    /// were counted.
    const PRIOR: f64 = 8.0;

    pub(super) fn new<'a>(positions: &Positions, trees: impl Iterator<Item = &'a Expr>) -> Self {
        let (total, codes) =
            (positions.weights.iter().sum::<f64>().max(1.0), positions.weights.len());
        let mut odds = Self {
            shares: positions.weights.iter().map(|weight| weight / total).collect(),
            counts: [1, 2, 3].map(|len| vec![0; codes.pow(len)]),
            wildcard: positions.wildcard,
        };
        odds.shares[0] = Self::UNNAMED;
        trees.for_each(|tree| odds.count(positions, tree.sequence()));
        odds
    }

    fn count(&mut self, positions: &Positions, items: &[Expr]) {
        let (base, mut last) = (self.shares.len(), [None; 2]);
        for item in items {
            let code = match item.kind() {
                Kind::Class(class) => self.only_code(positions.of(class).codes),
                _ => {
                    item.children()
                        .iter()
                        .for_each(|child| self.count(positions, child.sequence()));
                    None
                }
            };
            let pair = last[0].zip(code).map(|(before, code)| before * base + code);
            let triple = last[1].zip(code).map(|(before, code)| before * base + code);
            for (counts, index) in self.counts.iter_mut().zip([code, pair, triple]) {
                index.into_iter().for_each(|index| counts[index] = counts[index].saturating_add(1));
            }
            last = [code, pair];
        }
    }

    #[inline]
    fn only_code(&self, codes: u32) -> Option<usize> {
        let codes = codes & !self.wildcard;
        codes.is_power_of_two().then(|| codes.ilog2() as usize)
    }

    /// The chance that two codes of the patterns are the same.
    pub(super) fn coincidence(&self) -> f64 {
        self.shares[1..].iter().map(|share| share * share).sum::<f64>().clamp(Self::RAREST, 0.5)
    }

    /// For each position, the chance that the text has one of its codes: with no condition, given
    /// that the text matches the position before, and given that it matches the two positions
    /// before.
    pub fn chances<'a>(&'a self, rows: &'a [u32]) -> impl Iterator<Item = [f64; 3]> + 'a {
        let (base, [singles, pairs, triples]) = (self.shares.len(), &self.counts);
        // The factor's own pattern is among those counted, and is no evidence about the text.
        let given = |string: u32, context: u32, prior: f64| {
            let [string, context] =
                [string, context].map(|count| f64::from(count.saturating_sub(1)));
            ((string + Self::PRIOR * prior) / (context + Self::PRIOR)).clamp(Self::RAREST, 1.0)
        };
        rows.iter().enumerate().scan(
            [None; 2],
            move |last: &mut [Option<usize>; 2], (index, &row)| {
                let share: f64 =
                    ones(&[(row & !self.wildcard).into()]).map(|code| self.shares[code]).sum();
                let (mut chances, code) =
                    ([share.clamp(Self::RAREST, 1.0); 3], self.only_code(row));
                let pair = last[0].zip(code).map(|(before, code)| before * base + code);
                if let (Some(before), Some(pair)) = (last[0], pair) {
                    chances[1] = given(pairs[pair], singles[before], chances[0]);
                }
                chances[2] = match last[1].zip(code) {
                    Some((before, code)) => {
                        given(triples[before * base + code], pairs[before], chances[1])
                    }
                    None => chances[1],
                };
                // The symbols of a class come in runs, as digits and white space do.
                for (back, least) in (1..=index)
                    .zip(Self::IN_A_RUN)
                    .take_while(|&(back, _)| code.is_none() && rows[index - back] == row)
                {
                    chances[back..].iter_mut().for_each(|chance| *chance = chance.max(least));
                }
                *last = [code, pair];
                Some(chances)
            },
        )
    }

    /// Roughly the share of offsets where `rows` end within so many edits.
    pub fn rate(&self, rows: &[u32], edits: usize) -> f64 {
        let (telling, exact) =
            self.chances(rows).fold((0, 1.0), |(telling, product), [alone, _, chance]| {
                (telling + usize::from(alone < 0.85), product * chance)
            });
        Self::with_edits(exact, telling, edits)
    }

    /// The share of offsets at which `len` positions end within so many edits, if they end with no
    /// edit at the share `exact`.
    pub fn with_edits(exact: f64, len: usize, edits: usize) -> f64 {
        match edits {
            0 => return exact,
            _ if edits >= len => return 1.0,
            _ => {}
        }
        // An edit frees one of the positions from matching, in one of two ways: as a wrong symbol
        // or as a gap.
        let gain = 2.0 * exact.powf(-1.0 / len as f64) - 1.0;
        let ways: f64 =
            (0..edits).map(|edit| gain * (len - edit) as f64 / (edit + 1) as f64).product();
        (ways * exact).min(1.0)
    }
}
