//! Bounds on the length of a match within k.

use super::Model;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    /// No match has fewer symbols.
    pub shortest: usize,
    /// No match has more bytes, if there is such a bound.
    pub longest: Option<usize>,
}

impl Reach {
    /// For a match of at most so many edits, whatever they cost.
    pub fn by_edits(model: &Model, edits: Option<u32>) -> Self {
        let (pattern, hung) = (&model.pattern, most_hung(model, model.max_cost));
        let (extent, edits) = (pattern.extent(), edits.map_or(usize::MAX, |edits| edits as usize));
        let symbols =
            extent.longest(pattern.root()).and_then(|_| extent.straight().checked_add(edits));
        Self {
            shortest: extent.shortest(pattern.root()).saturating_sub(edits).saturating_sub(hung),
            longest: symbols
                .and_then(|symbols| symbols.checked_mul(pattern.alphabet().encoding().widest())),
        }
    }

    /// No match of at most this cost has fewer symbols.
    pub fn shortest_within(model: &Model, max_cost: u32) -> usize {
        let (positions, least) = model.required;
        let missed = (max_cost / least) as usize;
        positions.saturating_sub(missed.saturating_add(most_hung(model, max_cost)))
    }

    pub fn new(model: &Model) -> Self {
        let pattern = &model.pattern;
        // A symbol is at a position outside loops, or else is extra or at one inside a loop.
        let alphabet = pattern.alphabet();
        let symbols = pattern.extent().straight() + (model.max_cost / model.least_surplus) as usize;
        let bytes = symbols.saturating_mul(alphabet.encoding().widest());
        Self {
            shortest: Self::shortest_within(model, model.max_cost),
            longest: (!alphabet.classes().any(|class| model.is_free(class))).then_some(bytes),
        }
    }
}

/// A bound on the symbols that hang over both edges within a cost.
fn most_hung(model: &Model, max_cost: u32) -> usize {
    model
        .overhang
        .map_or(0, |rate| (2.0 * ((f64::from(max_cost) + 1.0) / rate.abs()).ceil()) as usize)
}
