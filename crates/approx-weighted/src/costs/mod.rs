//! What each edit costs.
//!
//! This file has [`Costs`] itself, with the cost of a symbol at a class. [`pairs`] adds pairs of
//! strings, [`kinship`] shares costs among cases and accents, and [`bounds`] gives the least costs
//! and the simpler costs that filters go by. [`matrix`] and [`mod@print`] read and write the file.

mod bounds;
mod cells;
mod kinship;
mod matrix;
mod pairs;
mod print;

pub(crate) use pairs::StringPair;

use automaton_core::Class;
use automaton_core::kernel::Symbol;
use pairs::StringPairs;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

/// What one column of an [`Alignment`](crate::Alignment) does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EditKind {
    /// The text has the word's symbol, perhaps in a case or with accents that are ignored. `=` in a
    /// CIGAR string.
    Same,
    /// The text has another symbol. `X`.
    Wrong,
    /// A symbol is in the text only. `I`.
    Extra,
    /// A symbol is in the word only. `D`.
    Missing,
    /// The text has this symbol of the word and its neighbour in the other order. `X`. Such columns
    /// come in pairs, and the first has the cost.
    Swapped,
}

/// The edits of Levenshtein's distance and of Navarro's paper.
pub(crate) const LEVENSHTEIN: &[EditKind] = &[EditKind::Extra, EditKind::Missing, EditKind::Wrong];

/// The edits of the optimal string alignment distance.
pub(crate) const WITH_SWAPS: &[EditKind] =
    &[EditKind::Extra, EditKind::Missing, EditKind::Wrong, EditKind::Swapped];

/// The cost of each edit: one for each kind, and optionally one for each symbol or pair.
///
/// An *extra* symbol is in the text only, a *missing* one is in the pattern only, and a *wrong*
/// one stands in the text where the pattern has another. Any cost may be 0 or
/// [`FORBIDDEN`](Self::FORBIDDEN). In byte mode, `'\0'` to `'\u{FF}'` stand for the bytes.
///
/// ```
/// use approx_weighted::Costs;
///
/// // No gaps, and a 0 in the text is a cheap stand-in for the pattern's O.
/// let costs = Costs::uniform(Costs::FORBIDDEN, Costs::FORBIDDEN, 3).with_wrong('0', 'O', 1);
/// assert_eq!((costs.wrong('0', 'O'), costs.wrong('O', '0')), (1, 3));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Costs {
    default_extra: u32,
    default_missing: u32,
    default_wrong: u32,
    swap: u32,
    gap_open: u32,
    extra: BTreeMap<char, u32>,
    missing: BTreeMap<char, u32>,
    /// By the text's symbol, then the pattern's. The map is shared, since it may be large and each
    /// pattern of a set has a copy of the costs.
    wrong: Arc<BTreeMap<(char, char), u32>>,
    pairs: StringPairs,
    summary: LazySummary,
}

/// What compiling a pattern asks about the listed costs. With accents ignored, a matrix of the
/// alphabet has some 250,000 pairs: too many to read again for each word of a dictionary.
#[derive(Debug)]
struct Summary {
    text_classes: Vec<Class>,
    /// The pairs that cost nothing, and the least cost of any other.
    free_pairs: Vec<(char, char)>,
    least_paid_pair: u32,
    /// The pairs of strings that are not forbidden, the cheapest first.
    string_pairs: Vec<StringPair>,
}

/// A [`Summary`] that is made on first use. Clones share it, so a change to the extra or wrong
/// costs or to the pairs of strings must replace it. It is ignored when costs are compared.
#[derive(Clone, Debug, Default)]
struct LazySummary(Arc<OnceLock<Summary>>);

impl Eq for LazySummary {}
impl PartialEq for LazySummary {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// An extra, a missing and a wrong symbol each cost 1.
impl Default for Costs {
    fn default() -> Self {
        Self::uniform(1, 1, 1)
    }
}

impl Costs {
    /// The cost of an edit that no match may use.
    pub const FORBIDDEN: u32 = u32::MAX;

    /// One cost for each kind of edit. Swaps are forbidden.
    pub fn uniform(extra: u32, missing: u32, wrong: u32) -> Self {
        Self {
            default_extra: extra,
            default_missing: missing,
            default_wrong: wrong,
            swap: Self::FORBIDDEN,
            gap_open: 0,
            pairs: StringPairs::default(),
            extra: BTreeMap::new(),
            missing: BTreeMap::new(),
            wrong: Arc::default(),
            summary: LazySummary::default(),
        }
    }

    /// Sets the costs of the symbols and pairs that have none of their own.
    pub fn with_defaults(self, extra: u32, missing: u32, wrong: u32) -> Self {
        Self { default_extra: extra, default_missing: missing, default_wrong: wrong, ..self }
    }

    /// Sets the cost of `symbol` being in the text only.
    pub fn with_extra(mut self, symbol: char, cost: u32) -> Self {
        self.extra.insert(symbol, cost);
        self.changed()
    }

    /// Sets the cost of `symbol` being in the pattern only.
    pub fn with_missing(mut self, symbol: char, cost: u32) -> Self {
        self.missing.insert(symbol, cost);
        self
    }

    /// Sets the cost of `text` standing where the pattern has `pattern`. A symbol always stands
    /// for itself at no cost, so two equal symbols change nothing.
    pub fn with_wrong(mut self, text: char, pattern: char, cost: u32) -> Self {
        if text != pattern {
            Arc::make_mut(&mut self.wrong).insert((text, pattern), cost);
        }
        self.changed()
    }

    /// Sets the cost of two neighbouring symbols of the word standing in the text in the other
    /// order. Neither is edited again, and no symbol, assertion or edge of a part stands between
    /// them.
    ///
    /// ```
    /// # #[cfg(feature = "parse")] {
    /// use approx_weighted::{Approx, Costs};
    ///
    /// let re = Approx::builder().max_cost(1).costs(Costs::default().with_swap(1)).build("receive")?;
    /// let hit = re.full_match("recieve").unwrap();
    /// assert_eq!((hit.cost, re.align("recieve", hit).to_string()), (1, "3=2X2=".into()));
    /// # }
    /// # Ok::<(), approx_weighted::Error>(())
    /// ```
    pub fn with_swap(self, cost: u32) -> Self {
        Self { swap: cost, ..self }
    }

    /// Sets what each run of extra symbols costs beyond the symbols themselves, and likewise each
    /// run of missing ones, as in Gotoh's algorithm. One long gap is then cheaper than many short
    /// ones. The default is 0.
    ///
    /// ```
    /// # #[cfg(feature = "parse")] {
    /// use approx_weighted::{Approx, Costs};
    ///
    /// let costs = Costs::uniform(1, 1, 4).with_gap_open(3);
    /// let re = Approx::builder().max_cost(8).costs(costs).build("GATTACA")?;
    /// let hit = re.full_match("GATCCCCTACA").unwrap();
    /// assert_eq!((hit.cost, re.align("GATCCCCTACA", hit).to_string()), (7, "3=4I4=".into()));
    /// # }
    /// # Ok::<(), approx_weighted::Error>(())
    /// ```
    pub fn with_gap_open(self, cost: u32) -> Self {
        Self { gap_open: cost, ..self }
    }

    fn changed(self) -> Self {
        Self { summary: LazySummary::default(), ..self }
    }

    /// The cost of `symbol` being in the text only.
    pub fn extra(&self, symbol: char) -> u32 {
        self.extra.get(&symbol).copied().unwrap_or(self.default_extra)
    }

    /// The cost of `symbol` being in the pattern only.
    pub fn missing(&self, symbol: char) -> u32 {
        self.missing.get(&symbol).copied().unwrap_or(self.default_missing)
    }

    /// The cost of `text` standing where the pattern has `pattern`.
    pub fn wrong(&self, text: char, pattern: char) -> u32 {
        let default = if text == pattern { 0 } else { self.default_wrong };
        self.wrong.get(&(text, pattern)).copied().unwrap_or(default)
    }

    /// The costs of an extra, a missing and a wrong symbol that have none of their own.
    pub fn defaults(&self) -> (u32, u32, u32) {
        (self.default_extra, self.default_missing, self.default_wrong)
    }

    /// The cost of a swap.
    pub fn swap(&self) -> u32 {
        self.swap
    }

    /// What a run of extra or of missing symbols costs beyond the symbols themselves.
    pub fn gap_open(&self) -> u32 {
        self.gap_open
    }

    /// Whether some edit costs 0, so that a search is approximate even with a k of 0.
    pub fn has_free_edit(&self) -> bool {
        self.least().is_none()
    }

    /// Whether every edit that is not forbidden is of one of these kinds, at a cost of its own. A
    /// fast path asks this with the kinds that it knows, and so declines any that is added later.
    pub(crate) fn allows_only(&self, kinds: &[EditKind]) -> bool {
        let Self {
            default_extra,
            default_missing,
            default_wrong,
            swap,
            gap_open,
            extra,
            missing,
            wrong: _,
            pairs: _,
            summary: _,
        } = self;
        let Summary { free_pairs, least_paid_pair, string_pairs, .. } = self.summary();
        let least_pair = if free_pairs.is_empty() { least_paid_pair } else { &0 };
        let least = [
            (EditKind::Extra, extra.values().fold(default_extra, Ord::min)),
            (EditKind::Missing, missing.values().fold(default_missing, Ord::min)),
            (EditKind::Wrong, least_pair.min(default_wrong)),
            (EditKind::Swapped, swap),
        ];
        least.iter().all(|(kind, cost)| **cost == Self::FORBIDDEN || kinds.contains(kind))
            && *gap_open == 0
            && string_pairs.is_empty()
    }

    /// The symbols of the text that have costs of their own. Those with the same costs make one
    /// class.
    pub(crate) fn text_classes(&self) -> Vec<Class> {
        self.summary().text_classes.clone()
    }

    fn summary(&self) -> &Summary {
        self.summary.0.get_or_init(|| {
            let mut rows =
                BTreeMap::from_iter(self.extra.iter().map(|(&t, &c)| (t, vec![(None, c)])));
            self.wrong
                .iter()
                .for_each(|(&(t, p), &c)| rows.entry(t).or_default().push((Some(p), c)));
            let mut alike = BTreeMap::<_, Vec<_>>::new();
            rows.into_iter()
                .for_each(|(text, row)| alike.entry(row).or_default().push(text..=text));
            let paid = self.wrong.values().copied().filter(|&cost| cost > 0);
            let string_pairs = self.pairs.compile();
            let in_pairs = string_pairs.iter().flat_map(|pair| &pair.text).cloned();
            let in_pairs = rustc_hash::FxHashSet::from_iter(in_pairs);
            Summary {
                text_classes: alike.into_values().map(Class::chars).chain(in_pairs).collect(),
                string_pairs,
                free_pairs: self
                    .wrong
                    .iter()
                    .filter(|pair| *pair.1 == 0)
                    .map(|pair| *pair.0)
                    .collect(),
                least_paid_pair: paid.min().unwrap_or(Self::FORBIDDEN),
            }
        })
    }

    /// What an extra, a missing and a wrong symbol cost where none is listed; and a swap.
    fn unlisted(&self) -> [u32; 4] {
        [self.default_extra, self.default_missing, self.default_wrong, self.swap]
    }

    /// The symbols that are listed as free to be extra.
    pub(crate) fn free_extras(&self) -> impl Iterator<Item = Symbol> {
        self.extra.iter().filter(|(_, cost)| **cost == 0).map(|(&symbol, _)| Symbol(symbol.into()))
    }

    /// The costs of [`WITH_SWAPS`], if they are the same for all symbols and no swap is cheaper
    /// than a wrong symbol. Costs then never fall along a diagonal of the table of distances.
    pub(crate) fn by_kind(&self) -> Option<[u32; 4]> {
        let is_uniform = self.extra.is_empty() && self.missing.is_empty() && self.wrong.is_empty();
        let costs = self.unlisted();
        (is_uniform && self.allows_only(WITH_SWAPS) && self.swap >= self.default_wrong)
            .then_some(costs)
    }

    /// The symbols that are listed as standing for a member of `set` at no cost.
    pub(crate) fn free_stand_ins(&self, set: &Class) -> impl Iterator<Item = Symbol> {
        let free = self.summary().free_pairs.iter().filter(|pair| set.contains(pair.1));
        free.map(|pair| Symbol(pair.0.into()))
    }

    /// As [`extra`](Self::extra), also for an invalid byte.
    pub(crate) fn extra_symbol(&self, symbol: Symbol) -> u32 {
        char::from_u32(symbol.0).map_or(self.default_extra, |symbol| self.extra(symbol))
    }

    /// The member of `set` that is cheapest to miss, with its cost.
    pub(crate) fn cheapest_missing(&self, set: &Class) -> Option<(u32, char)> {
        let listed = self.missing.iter().map(|(&symbol, &cost)| (cost, symbol));
        cheapest(set, listed, self.default_missing, |symbol| self.missing.contains_key(symbol))
    }

    /// Whether some pair with this symbol of the text has a cost of its own.
    pub(crate) fn lists_wrong(&self, text: Symbol) -> bool {
        let has_row = |text| self.wrong.range((text, '\0')..=(text, char::MAX)).next().is_some();
        !self.wrong.is_empty() && char::from_u32(text.0).is_some_and(has_row)
    }

    /// The member of `set` that `text`, which is not one, is cheapest to stand for.
    pub(crate) fn cheapest_wrong(&self, text: Symbol, set: &Class) -> Option<(u32, char)> {
        let text = char::from_u32(text.0);
        let row = text.into_iter().flat_map(|t| self.wrong.range((t, '\0')..=(t, char::MAX)));
        let is_listed = |p: &char| text.is_some_and(|t| self.wrong.contains_key(&(t, *p)));
        cheapest(set, row.map(|(pair, &cost)| (cost, pair.1)), self.default_wrong, is_listed)
    }
}

/// The cheapest member of `set`, with its cost. A member has its listed cost, or else the default.
/// It is spelt as it was typed.
fn cheapest(
    set: &Class,
    listed: impl Iterator<Item = (u32, char)>,
    default: u32,
    is_listed: impl Fn(&char) -> bool,
) -> Option<(u32, char)> {
    // Alignments show the member, so one that prints is preferred.
    let members = |from: u32| {
        let ranges = set.ranges().flat_map(move |range| from.max(*range.start())..=*range.end());
        ranges.filter_map(char::from_u32)
    };
    let unlisted = members(u32::from('!')).chain(members(0)).find(|symbol| !is_listed(symbol));
    let listed = listed.filter(|(_, symbol)| set.contains(*symbol));
    let (cost, member) = listed.chain(unlisted.map(|symbol| (default, symbol))).min()?;
    Some((cost, set.spell_edited(member)))
}

/// The member of a set that an alignment shows, where all cost the same.
pub(crate) fn shown_member(set: &Class) -> Option<char> {
    Some(cheapest(set, std::iter::empty(), 0, |_| false)?.1)
}
