//! A pattern that is one row of positions, and whose parts allow only wrong symbols, as a tag before a
//! linker does.
//!
//! Every match then has as many symbols as the row, each at its own position. So an end gives the start,
//! the cost and the groups, and no automaton has to run.

use crate::Match;
use crate::model::Model;
use crate::text::Text;
use automaton_core::kernel::{Look, Pattern, Program, SetId, Step, tally};
use std::ops::Range;

/// A bit for each position.
type Positions = u128;

#[derive(Debug)]
pub(crate) struct Rigid {
    sets: Vec<SetId>,
    /// Each assertion, with the number of positions before it.
    looks: Vec<(usize, Look)>,
    /// Stretches, each with the most wrong symbols in it. The first is all that is in no part.
    limits: Vec<(Positions, u32)>,
    /// For the eight positions from each of some: the least and the greatest of a range of bytes that each
    /// holds. Most symbols of a match are in range, and so are checked a word at a time.
    ranges: Vec<(usize, [u64; 2])>,
}

impl Rigid {
    /// For a pattern that takes no edits outside its parts. `None` if it is of another shape, or too long.
    pub fn new(program: &Program) -> Option<Self> {
        let mut rigid =
            Self { sets: Vec::new(), looks: Vec::new(), limits: vec![(0, 0)], ranges: Vec::new() };
        let mut open = Vec::new();
        for &step in &program.steps {
            match step {
                Step::Symbol(set) => {
                    let bit = Positions::checked_shl(1, rigid.sets.len() as u32)?;
                    let around = if open.is_empty() { &[0][..] } else { &open };
                    around.iter().for_each(|&part| rigid.limits[part].0 |= bit);
                    rigid.sets.push(set);
                }
                Step::Look(look) => rigid.looks.push((rigid.sets.len(), look)),
                Step::Enter(part) => {
                    let budget = program.budgets[part as usize];
                    let has_gaps = budget.kinds[..2] != [Some(0); 2] && budget.total != Some(0);
                    (!has_gaps || !open.is_empty()).then_some(())?;
                    let most = budget.kinds[2].into_iter().chain(budget.total).min();
                    open.push(rigid.limits.len());
                    rigid.limits.push((0, most.unwrap_or(u32::MAX)));
                }
                Step::Leave => _ = open.pop(),
                Step::Accept | Step::Save(_) => {}
                Step::Fork(_) | Step::Fail => return None,
            }
        }
        let ranges =
            Vec::from_iter(rigid.sets.iter().map(|&set| widest_range(&program.pattern, set)));
        if let Some(last) = ranges.len().checked_sub(8) {
            // The last word may overlap the one before, and any byte passes there.
            for first in (0..ranges.len()).step_by(8) {
                let at = first.min(last);
                let range =
                    |byte: usize| if at + byte < first { [0, 0x7F] } else { ranges[at + byte] };
                let word =
                    |side: usize| u64::from_le_bytes(std::array::from_fn(|byte| range(byte)[side]));
                rigid.ranges.push((at, [0, 1].map(word)));
            }
        }
        (!rigid.sets.is_empty()).then_some(rigid)
    }

    /// The symbols in a match.
    #[inline]
    pub fn len(&self) -> usize {
        self.sets.len()
    }

    /// The match that starts at `start`, if one does.
    #[inline(always)]
    pub fn fit<'a>(&'a self, model: &'a Model, text: Text<'a>, start: usize) -> Option<Fit<'a>> {
        tally::note("rigid", None);
        let bytes = text.window.bytes.get(start..start + self.len())?;
        let is_narrow = !self.ranges.is_empty() && bytes.is_ascii();
        let (mut fit, mut count) =
            (Fit { sets: &self.sets, model, text, start, is_narrow, wrong: 0, cost: 0 }, 0);
        let mut check = |position: usize, class| {
            let set = self.sets[position];
            if !model.pattern.holds(set, class) {
                (fit.wrong, count) = (fit.wrong | 1 << position, count + 1);
                fit.cost = fit.cost.saturating_add(model.wrong(class, set));
            }
        };
        if is_narrow {
            for &(at, range) in &self.ranges {
                let mut suspects = outside(u64::from_le_bytes(*bytes[at..].first_chunk()?), range);
                while suspects != 0 {
                    let position = at + suspects.trailing_zeros() as usize / 8;
                    check(position, text.after(start + position).0);
                    suspects &= suspects - 1;
                }
            }
        } else {
            (0..self.len()).fold(start, |at, position| {
                let (class, len) = text.after(at);
                check(position, class);
                at + len
            });
        }
        let is_kept = |&(stretch, most): &(Positions, u32)| {
            count <= most || fit.wrong & stretch == 0 || (fit.wrong & stretch).count_ones() <= most
        };
        let holds =
            |&(position, look): &(usize, Look)| text.looks(fit.offset(position)).contains(look);
        (fit.cost <= model.max_cost
            && self.limits.iter().all(is_kept)
            && self.looks.iter().all(holds))
        .then_some(fit)
    }
}

/// The top bit of each of eight ASCII bytes that is not between its own `low` and `high`.
#[inline(always)]
fn outside(bytes: u64, [low, high]: [u64; 2]) -> u64 {
    const TOPS: u64 = u64::from_le_bytes([0x80; 8]);
    !(((bytes | TOPS) - low) & ((high | TOPS) - bytes)) & TOPS
}

/// A match of a [`Rigid`].
pub(crate) struct Fit<'a> {
    sets: &'a [SetId],
    model: &'a Model,
    text: Text<'a>,
    start: usize,
    /// Whether each symbol is known to be one byte.
    is_narrow: bool,
    wrong: Positions,
    pub cost: u32,
}

impl Fit<'_> {
    /// The offset after so many positions.
    #[inline(always)]
    pub fn offset(&self, positions: usize) -> usize {
        match self.is_narrow {
            true => self.start + positions,
            false => (0..positions).fold(self.start, |at, _| at + self.text.after(at).1),
        }
    }

    /// What stands at some of the positions.
    #[inline(always)]
    pub fn part(&self, positions: Range<usize>) -> Match {
        let (mut wrong, mut cost) = (self.wrong, 0);
        if positions.len() == self.sets.len() {
            (wrong, cost) = (0, self.cost);
        }
        while let position = wrong.trailing_zeros() as usize
            && position < positions.end
        {
            if position >= positions.start {
                cost +=
                    self.model.wrong(self.text.after(self.offset(position)).0, self.sets[position]);
            }
            wrong &= wrong - 1;
        }
        Match { start: self.offset(positions.start), end: self.offset(positions.end), cost }
    }
}

/// The least and the greatest of the longest run of ASCII bytes that a set holds; or an empty range.
fn widest_range(pattern: &Pattern, set: SetId) -> [u8; 2] {
    let holds = |byte: &u8| pattern.holds(set, pattern.alphabet().read(&[*byte], 0).0);
    let ascii: [u8; 0x80] = std::array::from_fn(|byte| byte as u8);
    match ascii.split(|byte| !holds(byte)).max_by_key(|run| run.len()) {
        Some(run @ [low, ..]) => [*low, run[run.len() - 1]],
        _ => [1, 0],
    }
}

#[cfg(all(test, feature = "parse"))]
mod tests {
    use crate::{Approx, Costs, Ties};
    use fastrand::Rng;

    /// A row of items with groups and parts among them, and a word of it.
    fn row(rng: &mut Rng, depth: u32) -> (String, String) {
        let item = |rng: &mut Rng| match rng.u32(..if depth == 0 { 40 } else { 60 }) {
            0 => (r"\B".into(), String::new()),
            1 => ("é".into(), "é".into()),
            2..8 => (".".into(), "c".into()),
            8..12 => ("[ace]".into(), "c".into()),
            kind @ 40.. => {
                let (inner, word) = row(rng, depth - 1);
                let suffix = ["", "{s<=1}", "{s<=2}", "{~0}", "{#~2}"][kind as usize % 5];
                (format!("({inner}){suffix}"), word)
            }
            _ => {
                let letter = rng.char('a'..='c').to_string();
                (letter.clone(), letter)
            }
        };
        (0..rng.usize(1..7)).map(|_| item(rng)).unzip()
    }

    #[test]
    fn it_finds_what_the_product_does() {
        let (mut rng, mut found) = (Rng::with_seed(1), 0);
        for _ in 0..300 {
            let (pattern, word) = row(&mut rng, 2);
            let ties = [Ties::Longest, Ties::Shortest, Ties::FewestGaps][rng.usize(..3)];
            let builder = Approx::builder().costs(Costs::uniform(1, 1, rng.u32(1..3))).ties(ties);
            // A choice that can't be taken gives the same matches another shape.
            let [rigid, plain] = ["", r"(?:\b\B)?"]
                .map(|more| builder.build(&format!("{pattern}(a){{s<=1}}{more}")).unwrap());
            assert!(plain.0.finder.rigid.is_none());
            let letters = (word + "a").repeat(12);
            let damaged = |letter| {
                if rng.u32(..12) == 0 {
                    ['a', 'b', 'é', ' ', '\n'][rng.usize(..5)]
                } else {
                    letter
                }
            };
            let text = String::from_iter(letters.chars().map(damaged));
            let answer = |re: &Approx| {
                Vec::from_iter(re.find_iter(&text).map(|hit| (hit, re.captures(&text, hit))))
            };
            assert_eq!(answer(&rigid), answer(&plain), "{pattern} in {text:?}");
            let (mut stream, mut ends) = (rigid.stream(), Vec::new());
            text.as_bytes()
                .chunks(rng.usize(1..60))
                .for_each(|chunk| ends.extend(stream.feed(chunk)));
            ends.extend(stream.finish());
            assert_eq!(ends, Vec::from_iter(plain.ends(&text)), "{pattern} in {text:?}");
            found += usize::from(rigid.0.finder.rigid.is_some()) * ends.len();
        }
        assert!(found > 1000, "{found}");
    }
}
