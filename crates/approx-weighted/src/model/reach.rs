//! Bounds on the length of a match within k. `colou?r` at k = 1 has matches of four to seven
//! symbols.

use super::Model;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    /// No match has fewer symbols.
    pub shortest: usize,
    /// No match has more bytes, if there is such a bound.
    pub longest: Option<usize>,
}

impl Reach {
    /// The bounds for a match of at most so many edits, whatever they cost.
    pub fn by_edits(model: &Model, edits: Option<u32>) -> Self {
        let (pattern, hung) = (&model.pattern, most_hung(model, model.max_cost));
        let (extent, edits) = (pattern.extent(), edits.map_or(usize::MAX, |edits| edits as usize));
        let [more, fewer] = most_change(model).map(|each| each.max(1).saturating_mul(edits));
        let symbols = extent
            .longest(pattern.root())
            .and_then(|_| extent.most_outside_loops().checked_add(more));
        Self {
            shortest: extent.shortest(pattern.root()).saturating_sub(fewer).saturating_sub(hung),
            longest: symbols
                .and_then(|symbols| symbols.checked_mul(pattern.alphabet().encoding().widest())),
        }
    }

    /// No match of at most this cost has fewer symbols.
    pub fn shortest_within(model: &Model, max_cost: u32) -> usize {
        let (positions, least) = model.required;
        let in_pairs = most_pairs(model, max_cost).saturating_mul(most_change(model)[1]);
        let missed = in_pairs.saturating_add((max_cost / least) as usize);
        positions.saturating_sub(missed.saturating_add(most_hung(model, max_cost)))
    }

    pub fn new(model: &Model) -> Self {
        let pattern = &model.pattern;
        // A symbol is at a position outside loops, or else is extra or at one inside a loop.
        let alphabet = pattern.alphabet();
        let symbols =
            pattern.extent().most_outside_loops() + (model.max_cost / model.least_surplus) as usize;
        let pairs = most_pairs(model, model.max_cost).min(pattern.extent().most_outside_loops());
        let symbols = symbols + pairs * most_change(model)[0];
        let bytes = symbols.saturating_mul(alphabet.encoding().widest());
        let is_bounded = !alphabet.classes().any(|class| model.is_free(class))
            && (model.pairs().is_empty() || pattern.extent().longest(pattern.root()).is_some());
        Self {
            shortest: Self::shortest_within(model, model.max_cost),
            longest: is_bounded.then_some(bytes),
        }
    }
}

/// The most pairs of strings within a cost.
fn most_pairs(model: &Model, max_cost: u32) -> usize {
    max_cost.checked_div(model.costs.least_string_pair()).map_or(usize::MAX, |most| most as usize)
}

/// The most symbols by which a pair of strings makes the text longer than the word, and shorter.
fn most_change(model: &Model) -> [usize; 2] {
    model.pairs().iter().fold([0; 2], |[more, fewer], pair| {
        let (text, word) = (pair.text.len(), pair.word.len());
        [more.max(text.saturating_sub(word)), fewer.max(word.saturating_sub(text))]
    })
}

/// A bound on the symbols that hang over both edges within a cost.
fn most_hung(model: &Model, max_cost: u32) -> usize {
    model
        .overhang
        .map_or(0, |rate| (2.0 * ((f64::from(max_cost) + 1.0) / rate.abs()).ceil()) as usize)
}
