//! The costs of pairs of strings, such as a scanner's `rn` for `m`.

use super::Costs;
use super::kinship::{cases, cases_and_family, family};
use automaton_core::kernel::sort_by_key;
use automaton_core::{Class, Error, ErrorKind};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The most symbols on one side of a pair.
const LONGEST_SIDE: usize = 4;

/// The pairs as they were listed.
#[derive(Clone, Debug, Default, Eq)]
pub(super) struct StringPairs {
    /// By the text's string, then the word's.
    pub listed: Arc<BTreeMap<(String, String), u32>>,
    /// What is ignored in the text's strings. Listing every form of a string instead could take a
    /// million entries.
    pub ignores_case: bool,
    pub ignores_accents: bool,
}

impl PartialEq for StringPairs {
    fn eq(&self, other: &Self) -> bool {
        let ignored = |pairs: &Self| (pairs.ignores_case, pairs.ignores_accents);
        self.listed == other.listed && (self.listed.is_empty() || ignored(self) == ignored(other))
    }
}

/// A pair as a search uses it.
#[derive(Debug)]
pub(crate) struct StringPair {
    /// For each symbol of the text's string, the forms that it may have.
    pub text: Vec<Class>,
    pub word: Vec<char>,
    pub cost: u32,
}

impl StringPairs {
    /// The pairs that are not forbidden, the cheapest first.
    pub fn compile(&self) -> Vec<StringPair> {
        let forms = |symbol: char| {
            let all = match (self.ignores_case, self.ignores_accents) {
                (false, false) => Vec::new(),
                (true, false) => cases(symbol),
                (false, true) => family(symbol),
                (true, true) => cases_and_family(symbol),
            };
            Class::chars(all.into_iter().chain([symbol]).map(|form| form..=form))
        };
        let allowed = self.listed.iter().filter(|(_, cost)| **cost != Costs::FORBIDDEN);
        let mut pairs = Vec::from_iter(allowed.map(|((text, word), &cost)| StringPair {
            text: text.chars().map(forms).collect(),
            word: word.chars().collect(),
            cost,
        }));
        sort_by_key(&mut pairs, |pair| pair.cost);
        pairs
    }
}

impl Costs {
    /// Sets the cost of the string `text` standing where the pattern's word has the string
    /// `pattern`. None of their symbols is edited again, and no assertion or edge of a part stands
    /// within them. In a part the pair counts as one wrong symbol. With one symbol on each side,
    /// this is [`with_wrong`](Self::with_wrong).
    ///
    /// ```
    /// # #[cfg(feature = "parse")] {
    /// use approx_weighted::{Approx, Costs};
    ///
    /// let costs = Costs::uniform(3, 3, 3).with_pair("rn", "m", 1)?.with_pair("m", "rn", 1)?;
    /// let re = Approx::builder().max_cost(2).costs(costs).build("modern")?;
    /// let hit = re.full_match("rnodem").unwrap();
    /// assert_eq!((hit.cost, re.align("rnodem", hit).to_string()), (2, "1X1I3=1X1D".into()));
    /// # }
    /// # Ok::<(), approx_weighted::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless each string has one to four symbols.
    pub fn with_pair(mut self, text: &str, pattern: &str, cost: u32) -> Result<Self, Error> {
        let problem = match [text, pattern].map(|side| side.chars().count()) {
            [0, 0] => "is empty on both sides",
            [0, _] | [_, 0] => "is empty on one side",
            lengths if lengths.iter().any(|&len| len > LONGEST_SIDE) => "is too long",
            [1, 1] => {
                let symbols = text.chars().zip(pattern.chars());
                return Ok(symbols.fold(self, |costs, (t, p)| costs.with_wrong(t, p, cost)));
            }
            _ if text == pattern => return Ok(self),
            _ => {
                Arc::make_mut(&mut self.pairs.listed).insert((text.into(), pattern.into()), cost);
                return Ok(self.changed());
            }
        };
        let message = format!(
            "the pair of {text:?} and {pattern:?} {problem}: each string must have 1 to {LONGEST_SIDE} symbols"
        );
        Err(Error::new(ErrorKind::Costs, message))
    }

    /// The pairs of strings that cost at most so much.
    pub(crate) fn string_pairs(&self, max_cost: u32) -> &[StringPair] {
        let all = &self.summary().string_pairs;
        &all[..all.partition_point(|pair| pair.cost <= max_cost)]
    }

    pub(crate) fn least_string_pair(&self) -> u32 {
        self.summary().string_pairs.first().map_or(Self::FORBIDDEN, |pair| pair.cost)
    }

    /// The most symbols of the text that one edit within a cost accounts for, counting a swap as
    /// two edits.
    #[doc(hidden)]
    pub fn widest_edit(&self, max_cost: u32) -> u32 {
        self.string_pairs(max_cost).iter().map(|pair| pair.text.len() as u32).max().unwrap_or(1)
    }
}
