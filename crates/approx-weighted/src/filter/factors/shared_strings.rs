//! The strings that several exact patterns share.
//!
//! By its letters alone, `AppleWebKit` is as rare as `CreativeCloud`. But ten rules name the first
//! and only one names the second, so the text probably has far more of the first. Classes count
//! too: most rules have `/\d+\.\d+`.

use super::classes::Positions;
use automaton_core::Expr;
use automaton_core::kernel::Kind;
use smallvec::SmallVec;

/// The fewest and the most positions in a string that is counted.
const SHORTEST: usize = 3;
const LONGEST: usize = 12;
/// Strings are counted up to a length at which chance puts each in the patterns about once in so
/// many sets.
const RARITY: f64 = 256.0;

/// Positions in a row, as their codes. A class of several codes that comes several times in a row
/// is kept once, so `\d\d` and `\d+` look alike.
type Collapsed = SmallVec<[u32; 32]>;

fn append(row: &mut Collapsed, codes: u32) {
    if codes.is_power_of_two() || row.last() != Some(&codes) {
        row.push(codes);
    }
}

#[derive(Default)]
pub(super) struct SharedStrings {
    /// By the hash of a string, how often it stands in the patterns.
    counts: Vec<u16>,
    longest: usize,
    /// The number of positions in all the patterns.
    total: f64,
}

impl SharedStrings {
    /// Counts the strings of some patterns. `chance` is the chance that two codes of the patterns
    /// are the same.
    pub fn new(positions: &Positions, trees: &[&Expr], chance: f64) -> Self {
        if trees.is_empty() {
            return Self::default();
        }
        let total = positions.weights.iter().sum::<f64>().max(1.0);
        let longest =
            (((RARITY * total).ln() / -chance.ln()).ceil() as usize).clamp(SHORTEST, LONGEST);
        let slots = (4 * longest * total as usize).next_power_of_two().min(1 << 24);
        let mut strings = Self { counts: vec![0; slots], longest, total };
        trees.iter().for_each(|tree| strings.count(positions, tree.sequence()));
        strings
    }

    fn count(&mut self, positions: &Positions, items: &[Expr]) {
        let mut row = Collapsed::new();
        for item in items {
            let leaf = if let Kind::Repeat { min: 1.., .. } = item.kind() {
                &item.children()[0]
            } else {
                item
            };
            let Some(class) = leaf.as_class() else {
                row.clear();
                item.children().iter().for_each(|child| self.count(positions, child.sequence()));
                continue;
            };
            let known = row.len();
            append(&mut row, positions.of(class).codes);
            for len in SHORTEST..=if row.len() > known { row.len().min(self.longest) } else { 0 } {
                let slot = self.slot(&row[row.len() - len..]);
                self.counts[slot] = self.counts[slot].saturating_add(1);
            }
        }
    }

    fn slot(&self, string: &[u32]) -> usize {
        let mix = |hash: u64, &codes: &u32| {
            (hash.rotate_left(29) ^ u64::from(codes)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        (string.iter().fold(0, mix) >> 40) as usize & (self.counts.len() - 1)
    }

    /// An estimate of how often a text has `rows`: how often the other patterns have its rarest
    /// string, as a share of all their positions.
    pub fn rate(&self, rows: &[u32]) -> f64 {
        let mut row = Collapsed::new();
        rows.iter().for_each(|&codes| append(&mut row, codes));
        if row.len() < SHORTEST || self.counts.is_empty() {
            return 0.0;
        }
        let counts =
            row.windows(row.len().min(self.longest)).map(|string| self.counts[self.slot(string)]);
        f64::from(counts.min().unwrap_or(0).saturating_sub(1)) / self.total
    }
}
