//! What a set's filter looks for in place of each pattern.

use super::odds::Odds;
use super::outline::{Item, outline};
use crate::costs::LEVENSHTEIN;
use crate::model::{Spec, parts};
use automaton_core::kernel::vector::Letters;
use automaton_core::kernel::{Census, ClassId, Pattern};

pub(super) const MOST_ROWS: usize = 32;
pub(crate) const MOST_EDITS: usize = 15;
/// The most symbols that a skeleton matches.
pub(crate) const LONGEST: usize = MOST_ROWS + MOST_EDITS;

/// Positions in a row, which every match of a pattern holds with few edits.
#[derive(Clone, Debug)]
pub(crate) struct Skeleton {
    /// For each position, a bit for each letter that it holds. There are more of them than edits.
    pub rows: Box<[u32]>,
    pub edits: usize,
    /// The most symbols of a match before the skeleton's end, and after.
    pub before: usize,
    pub after: usize,
}

impl Skeleton {
    /// Whether what it lets through takes less time than a search of its own would.
    pub fn pays(&self, odds: &Odds, positions: usize) -> bool {
        let rate = odds.rate(&self.rows, self.edits);
        // The ends of a whole pattern are matches, which take their time either way.
        let cycles = if self.rows.len() == positions {
            16
        } else {
            300 + positions * (self.before + self.after)
        };
        rate * cycles as f64 <= 1.0
    }
}

/// The skeletons of some patterns, in the letters that they share.
pub(crate) struct Skeletons {
    pub letters: Letters,
    pub odds: Odds,
    /// By pattern, its skeleton if it has one.
    pub each: Vec<Option<Skeleton>>,
}

impl Skeletons {
    /// The patterns share all but k. `None` if some gap is free, or some class is not one for the mode.
    pub fn new(specs: &[Spec<'_>]) -> Option<Self> {
        let first = specs.first().filter(|first| first.settings.allows_only(LEVENSHTEIN))?;
        let (costs, mut census) = (&first.settings.costs, Census::default());
        let least_cost = costs.least_paid()?;
        let outlines = Vec::from_iter(
            specs.iter().map(|spec| outline(spec.expr, &mut census, spec.options.bytes)),
        );
        let mut loose = first.options;
        (loose.limits.positions, loose.limits.depth) = (usize::MAX, 1);
        let pattern =
            Pattern::compile(&census.choices(), &loose, &costs.text_classes(), Ok).ok()?;
        let alphabet = pattern.alphabet();

        // A set holds, as far as a filter is concerned, whatever can stand in for it for nothing.
        let held = Vec::from_iter(census.seen.iter().map(|&(set, _)| {
            let mut classes = alphabet.classes_of(set);
            classes.extend(costs.free_stand_ins(set).map(|symbol| alphabet.class_of(symbol)));
            classes
        }));
        let mut weights = vec![0.0; alphabet.count()];
        for (classes, &(_, count)) in held.iter().zip(&census.seen) {
            classes
                .iter()
                .for_each(|class| weights[class.index()] += count as f64 / classes.len() as f64);
        }
        let of_class = Letters::deal(&weights);
        let odds = Odds::new(&of_class, &weights);
        let letters_in = |classes: &Vec<_>| {
            let bit = |class: &ClassId| 1u32 << of_class[class.index()];
            classes.iter().map(bit).fold(0, |all, bit| all | bit)
        };
        let rows = Vec::from_iter(held.iter().map(letters_in));
        let draw = |(items, spec): (Option<Vec<Item>>, &Spec)| {
            let by_cost = spec.cap() / least_cost;
            let by_parts = (!spec.allowance().outside).then(|| parts::edits_within(spec.expr));
            let edits = by_parts.flatten().map_or(by_cost, |edits| edits.min(by_cost));
            skeleton(&items?, &rows, &odds, edits as usize)
        };
        let each = outlines.into_iter().zip(specs).map(draw).collect();
        Some(Self { letters: Letters::new(alphabet, of_class, first.options.simd), odds, each })
    }
}

/// The row of an outline that chance is least likely to match. `rows` has the letters of each class. Where a
/// pattern's options leave only short rows, one may run across them, and their symbols count as edits.
fn skeleton(items: &[Item], rows: &[u32], odds: &Odds, edits: usize) -> Option<Skeleton> {
    const RARE: f64 = 1e-6;
    const MOST_CROSSED: usize = 2;
    let plain = best_row(items, rows, odds, [edits, 0]);
    let rate = |skeleton: &Skeleton| odds.rate(&skeleton.rows, skeleton.edits);
    if items.iter().all(|item| matches!(item, Item::One(_)))
        || plain.as_ref().is_some_and(|plain| rate(plain) < RARE)
    {
        return plain;
    }
    let crossing =
        (1..=MOST_CROSSED).filter_map(|crossed| best_row(items, rows, odds, [edits, crossed]));
    plain.into_iter().chain(crossing).min_by(|a, b| rate(a).total_cmp(&rate(b)))
}

/// The row with most information, of those that cross at most so many symbols of options.
fn best_row(
    items: &[Item],
    rows: &[u32],
    odds: &Odds,
    [edits, most_crossed]: [usize; 2],
) -> Option<Skeleton> {
    let row =
        |item: &Item| if let Item::One(class) = *item { Some(rows[class as usize]) } else { None };
    let bits_in = |item: &Item| row(item).map_or(0.0, |letters| odds.bits(letters));
    let crossed_in =
        |item: &Item| if let Item::Any(symbols) = *item { symbols as usize } else { 0 };
    // For each end of a row: the start of the longest that fits, the information in that, and what it crosses.
    let (mut start, mut bits, mut crossed, mut best) = (0, 0.0, 0, (0.0, 0..0, 0));
    for (index, item) in items.iter().enumerate() {
        (bits, crossed) = (bits + bits_in(item), crossed + crossed_in(item));
        while start <= index
            && (index - start == MOST_ROWS
                || crossed > most_crossed
                || row(&items[start]).is_none())
        {
            (bits, crossed) = (bits - bits_in(&items[start]), crossed - crossed_in(&items[start]));
            start += 1;
        }
        if row(item).is_some() && (bits > best.0 + 1e-6 || best.1.is_empty()) {
            best = (bits, start..index + 1, crossed);
        }
    }
    let (_, range, crossed) = best;
    let rows: Box<[u32]> = items[range.clone()].iter().filter_map(row).collect();
    let longest = |items: &[Item]| items.iter().map(Item::longest).sum::<usize>();
    (edits + crossed < rows.len() && edits + crossed <= MOST_EDITS).then(|| Skeleton {
        rows,
        edits: edits + crossed,
        before: longest(&items[..range.end]) + edits,
        after: if range.end == items.len() { 0 } else { longest(&items[range.end..]) + edits },
    })
}
