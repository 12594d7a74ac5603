//! Sharing a letter's costs with its other cases and accents.
//!
//! If `0` for `O` costs 1 and case is ignored, `0` for `o` must cost 1 too. Otherwise the cost of a
//! match would depend on a case that the user has said doesn't matter.

use super::Costs;
use automaton_core::kernel::distinct;
use rustc_hash::FxHashMap;
use std::sync::Arc;

impl Costs {
    /// Gives each letter's costs to its other case too, where that has none of its own, as a
    /// case-insensitive pattern needs. Otherwise `(?i)a` would pay the default for its `a`
    /// wherever that is less than the cost set for its `A`.
    pub fn ignoring_case(mut self) -> Self {
        self.pairs.ignores_case = true;
        self.shared_with(&[cases])
    }

    /// Gives each letter's costs to all with its base letter that have none of their own, as a
    /// pattern that ignores accents needs. Otherwise its `a` would pay the default for `á` wherever
    /// that is less than the cost set for `a`.
    #[cfg(feature = "parse")]
    pub fn ignoring_accents(mut self) -> Self {
        self.pairs.ignores_accents = true;
        self.shared_with(&[family])
    }

    /// For a pattern that ignores both. One call after the other would miss some letters, such as
    /// `i` for `İ`.
    #[cfg(feature = "parse")]
    pub fn ignoring_case_and_accents(mut self) -> Self {
        (self.pairs.ignores_case, self.pairs.ignores_accents) = (true, true);
        self.shared_with(&[cases, family, cases_and_family])
    }

    /// Gives each listed symbol's costs to the related symbols that have none. Each of `kinships`
    /// lists the symbols that are related to a given one, and they are applied in turn. If several
    /// symbols could give a cost, the least symbol does.
    fn shared_with(mut self, kinships: &[fn(char) -> Vec<char>]) -> Self {
        let listed = self.clone();
        for kinship in kinships {
            let mut known = FxHashMap::default();
            let mut kin = |symbol| known.entry(symbol).or_insert_with(|| kinship(symbol)).clone();
            for (own, map) in
                [(&listed.extra, &mut self.extra), (&listed.missing, &mut self.missing)]
            {
                for (&symbol, &cost) in own {
                    kin(symbol)
                        .into_iter()
                        .for_each(|symbol| _ = map.entry(symbol).or_insert(cost));
                }
            }
            let wrong = Arc::make_mut(&mut self.wrong);
            for (&(text, pattern), &cost) in listed.wrong.iter() {
                let patterns = kin(pattern);
                let pairs =
                    kin(text).into_iter().flat_map(|t| patterns.iter().map(move |&p| (t, p)));
                pairs
                    .filter(|(t, p)| t != p)
                    .for_each(|pair| _ = wrong.entry(pair).or_insert(cost));
            }
        }
        self.changed()
    }
}

/// The letters that have the base letter of `symbol`, that base first.
#[cfg(feature = "parse")]
pub(super) fn family(symbol: char) -> Vec<char> {
    let family = re_syntax::kernel::accent_family(symbol);
    if family.is_empty() { vec![symbol] } else { family.to_vec() }
}

/// Without the parser, no accents can be ignored.
#[cfg(not(feature = "parse"))]
pub(super) fn family(symbol: char) -> Vec<char> {
    vec![symbol]
}

/// The letters that have the base letter of `symbol`, in any case.
pub(super) fn cases_and_family(symbol: char) -> Vec<char> {
    cases(family(symbol)[0]).into_iter().flat_map(family).collect()
}

/// The characters that simple case folding makes equal to `symbol`.
pub(super) fn cases(symbol: char) -> Vec<char> {
    /// Letters that are not the capital of their small form, or the reverse. Greek's title case is
    /// added to them.
    const VARIANTS: &str = "\u{212A}\u{212B}\u{2126}\u{1FBE}\u{345}ſςµϐϑϕϖϰϱϴϵẞẛǅǈǋǲᲀᲁᲂᲃᲄᲅᲆᲇᲈ";
    fn mapped<I: ExactSizeIterator<Item = char>>(symbol: char, map: fn(char) -> I) -> char {
        map(symbol).next().filter(|_| map(symbol).len() == 1 && symbol != 'ı').unwrap_or(symbol)
    }
    let small = |symbol| mapped(mapped(symbol, char::to_uppercase), char::to_lowercase);
    let usual = [small(symbol), mapped(small(symbol), char::to_uppercase)];
    let variants = VARIANTS.chars().chain('ᾈ'..='ῼ');
    let all = variants.filter(|&variant| small(variant) == usual[0]).chain(usual);
    distinct(all.chain([symbol]).map(u32::from)).into_iter().filter_map(char::from_u32).collect()
}
