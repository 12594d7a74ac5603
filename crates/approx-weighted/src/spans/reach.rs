//! Bounds on the length of a match within k.

use crate::model::Model;
use automaton_core::kernel::Encoding;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    /// No match has fewer symbols.
    pub shortest: usize,
    /// No match has more bytes, if there is such a bound.
    pub longest: Option<usize>,
}

impl Reach {
    pub fn new(model: &Model) -> Self {
        let pattern = &model.pattern;
        let cheapest = pattern.set_ids().map(|set| model.missing(set)).min().unwrap_or(0);
        let missed = model.max_cost.checked_div(cheapest).map_or(usize::MAX, |most| most as usize);

        // A symbol is at a position outside loops, or else is extra or at one inside a loop.
        let alphabet = pattern.alphabet();
        let symbols = pattern.extent().straight() + (model.max_cost / model.least_surplus) as usize;
        let bytes =
            symbols.saturating_mul(if alphabet.encoding() == Encoding::Utf8 { 4 } else { 1 });
        Self {
            shortest: pattern.extent().shortest(pattern.root()).saturating_sub(missed),
            longest: (!alphabet.classes().any(|class| model.is_free(class))).then_some(bytes),
        }
    }
}
