//! Bounds on the length of a match within k.

use super::Model;
use automaton_core::kernel::Pattern;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    /// No match has fewer symbols.
    pub shortest: usize,
    /// No match has more bytes, if there is such a bound.
    pub longest: Option<usize>,
}

impl Reach {
    /// For a match of at most so many edits, whatever they cost.
    pub fn by_edits(pattern: &Pattern, edits: Option<u32>) -> Self {
        let (extent, edits) = (pattern.extent(), edits.map_or(usize::MAX, |edits| edits as usize));
        let symbols =
            extent.longest(pattern.root()).and_then(|_| extent.straight().checked_add(edits));
        Self {
            shortest: extent.shortest(pattern.root()).saturating_sub(edits),
            longest: symbols
                .and_then(|symbols| symbols.checked_mul(pattern.alphabet().encoding().widest())),
        }
    }

    pub fn new(model: &Model) -> Self {
        let pattern = &model.pattern;
        let cheapest = pattern.set_ids().map(|set| model.missing(set)).min().unwrap_or(0);
        let missed = model.max_cost.checked_div(cheapest).map_or(usize::MAX, |most| most as usize);

        // A symbol is at a position outside loops, or else is extra or at one inside a loop.
        let alphabet = pattern.alphabet();
        let symbols = pattern.extent().straight() + (model.max_cost / model.least_surplus) as usize;
        let bytes = symbols.saturating_mul(alphabet.encoding().widest());
        Self {
            shortest: pattern.extent().shortest(pattern.root()).saturating_sub(missed),
            longest: (!alphabet.classes().any(|class| model.is_free(class))).then_some(bytes),
        }
    }
}
