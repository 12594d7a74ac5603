//! How often chance matches a row of positions, if the text has the patterns' own mix of letters.

use automaton_core::kernel::ones;
use automaton_core::kernel::vector::Letters;

#[derive(Clone)]
pub(crate) struct Odds {
    /// By letter, its share of the text, and the information in it.
    shares: [f64; 1 << Letters::BITS],
    bits: [f64; 1 << Letters::BITS],
    letter_count: usize,
}

impl Odds {
    /// No letter is taken to be rarer than this.
    const RAREST: f64 = 0.01;

    /// Each class has a letter and a weight.
    pub fn new(letters: &[u8], weights: &[f64]) -> Self {
        let (mut shares, total) = ([0.0; _], weights.iter().sum::<f64>().max(1.0));
        letters
            .iter()
            .zip(weights)
            .for_each(|(&letter, weight)| shares[usize::from(letter)] += weight / total);
        let letter_count = letters.iter().max().map_or(1, |&last| usize::from(last) + 1);
        Self { shares, bits: shares.map(Self::bits_in), letter_count }
    }

    fn bits_in(share: f64) -> f64 {
        -share.clamp(Self::RAREST, 1.0).log2()
    }

    /// The letters in use are those below this.
    pub fn letter_count(&self) -> usize {
        self.letter_count
    }

    /// The information in a symbol's being one of some letters.
    #[inline]
    pub fn bits(&self, letters: u32) -> f64 {
        match letters.is_power_of_two() {
            true => self.bits[letters.ilog2() as usize],
            false => Self::bits_in(ones(&[letters.into()]).map(|letter| self.shares[letter]).sum()),
        }
    }

    /// Roughly the share of offsets where `rows` end within so many edits.
    pub fn rate(&self, rows: &[u32], edits: usize) -> f64 {
        let each = rows.iter().map(|&row| self.bits(row));
        let (count, bits) = each
            .fold((0, 0.0), |(count, sum), bits| (count + usize::from(bits > 0.25), sum + bits));
        if edits >= count {
            return 1.0;
        }
        // An edit spares one of the positions, and the text can then differ in two ways.
        let gain = 2.0 * (bits / count as f64).exp2() - 1.0;
        let ways: f64 =
            (0..edits).map(|edit| gain * (count - edit) as f64 / (edit + 1) as f64).product();
        (ways * (-bits).exp2()).min(1.0)
    }
}
