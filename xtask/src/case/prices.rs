//! The tests' own table of edit costs.
//!
//! The oracles price edits with this rather than with the engines' `Costs`, so that a fault in
//! `Costs` shows. `2,1,1,3` allows a cost of 2 in all, where an extra or a missing symbol costs 1
//! and a wrong one costs 3.

use super::Set;
use anyhow::{Context, Error, Result, bail};
use std::collections::BTreeMap;
use std::fmt;

/// The cost of an edit that no match may use.
pub const FORBIDDEN: u32 = u32::MAX;

/// The value of k that means that no k is given.
pub const NO_CAP: u32 = u32::MAX / 2 - 1;

/// The greatest cost k and the cost of each edit.
///
/// It is written `k,extra,missing,wrong`, then `,TEXT/PATTERN=COST` for each edit that has a cost
/// of its own. Symbols are in hexadecimal; `-` is no symbol, or as a cost, forbidden. `,swap=COST`
/// allows swaps, `,hang=PERCENT` allows overhang, and `,rate=PERCENT` takes the place of k.
/// `,open=COST` is added for each run of gaps, and `,72+6E:6D=COST` is a pair of strings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prices {
    /// The greatest cost of a match.
    pub k: u32,
    /// The costs of extra, missing and wrong symbols that are not listed.
    pub defaults: [u32; 3],
    /// The edits that have costs of their own, by the text's symbol and the pattern's symbol. The
    /// two differ, and `None` is no symbol.
    pub listed: BTreeMap<(Option<char>, Option<char>), u32>,
    /// The cost of a swap.
    pub swap: u32,
    /// The costs of pairs of strings, by the text's string and the word's string. The two differ,
    /// and at least one has several symbols.
    pub pairs: BTreeMap<(Vec<char>, Vec<char>), u32>,
    /// What each run of extra symbols costs beyond its symbols, and each run of missing ones.
    pub open: u32,
    /// The cost of 100 symbols of overhang, if overhang is allowed. Overhang is a part of the
    /// pattern that lies beyond an edge of the text.
    pub hang: Option<u32>,
    /// The error rate in percent, if that gives k.
    pub rate: Option<u32>,
}

impl Prices {
    /// One cost for each kind of edit: extra, missing and wrong.
    pub fn uniform(k: u32, defaults: [u32; 3]) -> Self {
        let (listed, pairs) = Default::default();
        Self { k, defaults, listed, swap: FORBIDDEN, pairs, open: 0, hang: None, rate: None }
    }

    /// Whether Navarro's paper has all its edits.
    pub fn is_levenshtein(&self) -> bool {
        self.swap == FORBIDDEN && self.hang.is_none() && self.pairs.is_empty() && self.open == 0
    }

    /// The cost of an overhang of `symbols` symbols at one edge of the text.
    pub fn hanging(&self, symbols: usize) -> u32 {
        let cost = |percent: u32| (u64::from(percent) * symbols as u64 / 100).try_into().ok();
        if symbols == 0 { 0 } else { self.hang.and_then(cost).unwrap_or(FORBIDDEN) }
    }

    /// k, if it is given.
    pub fn cap(&self) -> Option<u32> {
        Some(self.k).filter(|&k| k != NO_CAP && self.rate.is_none())
    }

    /// The cost of a symbol in the text only. `None` is an invalid byte.
    pub fn extra(&self, text: Option<char>) -> u32 {
        *self.listed.get(&(text, None)).unwrap_or(&self.defaults[0])
    }

    /// The cost of a symbol in the pattern only.
    pub fn missing(&self, pattern: char) -> u32 {
        *self.listed.get(&(None, Some(pattern))).unwrap_or(&self.defaults[1])
    }

    /// The cost of `text` standing for `pattern`. `None` is an invalid byte.
    pub fn standing_for(&self, text: Option<char>, pattern: char) -> u32 {
        match text {
            None => self.defaults[2],
            Some(text) if text == pattern => 0,
            _ => *self.listed.get(&(text, Some(pattern))).unwrap_or(&self.defaults[2]),
        }
    }

    /// The least cost of missing a member of `set`.
    pub fn missing_from(&self, set: &Set) -> u32 {
        self.cheapest(set, None, |member| self.missing(member))
    }

    /// The least cost of `text` standing for a member of `set`.
    pub fn standing_in(&self, text: Option<char>, set: &Set) -> u32 {
        self.cheapest(set, text, |member| self.standing_for(text, member))
    }

    /// The least `cost` of a member of `set`. Apart from the listed members and `text` itself, all
    /// members cost alike, so only one of those is tried.
    fn cheapest(&self, set: &Set, text: Option<char>, cost: impl Fn(char) -> u32) -> u32 {
        let listed = self.listed.keys().filter(|key| key.0 == text).filter_map(|key| key.1);
        let special: Vec<char> = listed.chain(text).filter(|&c| set.contains(c)).collect();
        let ordinary = set.members().find(|member| !special.contains(member));
        special.into_iter().chain(ordinary).map(cost).min().unwrap_or(FORBIDDEN)
    }
}

impl fmt::Display for Prices {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cost = |cost: u32| if cost == FORBIDDEN { "-".to_owned() } else { cost.to_string() };
        let symbol = |c: Option<char>| c.map_or("-".to_owned(), |c| format!("{:X}", u32::from(c)));
        write!(f, "{},{}", self.k, self.defaults.map(cost).join(","))?;
        if self.swap != FORBIDDEN {
            write!(f, ",swap={}", self.swap)?;
        }
        if self.open > 0 {
            write!(f, ",open={}", cost(self.open))?;
        }
        let string = |all: &[char]| Vec::from_iter(all.iter().map(|&c| symbol(Some(c)))).join("+");
        for ((text, word), &own) in &self.pairs {
            write!(f, ",{}:{}={}", string(text), string(word), cost(own))?;
        }
        self.hang.iter().try_for_each(|percent| write!(f, ",hang={percent}"))?;
        self.rate.iter().try_for_each(|percent| write!(f, ",rate={percent}"))?;
        self.listed.iter().try_for_each(|(&(text, pattern), &listed)| {
            write!(f, ",{}/{}={}", symbol(text), symbol(pattern), cost(listed))
        })
    }
}

impl std::str::FromStr for Prices {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        let cost = |field: &str| match field {
            "-" => Ok(FORBIDDEN),
            _ => field.parse().with_context(|| format!("`{field}` is no cost")),
        };
        let symbol = |field: &str| match field {
            "-" => Ok(None),
            _ => (u32::from_str_radix(field, 16).ok().and_then(char::from_u32).map(Some))
                .with_context(|| format!("`{field}` is no symbol in hexadecimal")),
        };
        let fields: Vec<&str> = written.split(',').collect();
        let [k, extra, missing, wrong, listed @ ..] = &fields[..] else {
            bail!("costs start with K,EXTRA,MISSING,WRONG");
        };
        let mut prices = Self::uniform(cost(k)?, [cost(extra)?, cost(missing)?, cost(wrong)?]);
        for entry in listed {
            if let Some(swap) = entry.strip_prefix("swap=") {
                prices.swap = cost(swap)?;
                continue;
            } else if let Some(open) = entry.strip_prefix("open=") {
                prices.open = cost(open)?;
                continue;
            } else if let Some((text, rest)) = entry.split_once(':') {
                let (word, own) = rest.split_once('=').context("a pair is TEXT:WORD=COST")?;
                let string = |side: &str| -> Result<Vec<char>> {
                    side.split('+').map(|one| symbol(one)?.context("a pair has no `-`")).collect()
                };
                prices.pairs.insert((string(text)?, string(word)?), cost(own)?);
                continue;
            } else if let Some(percent) = entry.strip_prefix("hang=") {
                prices.hang = Some(cost(percent)?);
                continue;
            } else if let Some(percent) = entry.strip_prefix("rate=") {
                prices.rate = Some(cost(percent)?);
                continue;
            }
            let [text, pattern, listed] = entry.split(['/', '=']).collect::<Vec<_>>()[..] else {
                bail!("`{entry}` is not TEXT/PATTERN=COST");
            };
            if symbol(text)? == symbol(pattern)? {
                bail!("`{entry}` is no edit");
            }
            prices.listed.insert((symbol(text)?, symbol(pattern)?), cost(listed)?);
        }
        Ok(prices)
    }
}
