//! Choosing the group sizes Kₐ of §4.2, which trade the table's size against look-ups a symbol.
//!
//! A symbol with 12 states takes 4,096 rows and one look-up as a single group. With Kₐ = 4 it takes
//! 48 rows and three look-ups. By default the groups are as few as keep the table in the
//! processor's cache.

use crate::layout::Layout;
use crate::re_to_dpa::{SymbolStates, Translation};
use automaton_core::kernel::{ClassId, Pattern, Symbol};
use automaton_core::{Class, Error, ErrorKind, Limits, Setting};
use std::collections::{BTreeMap, HashMap};

/// The paper's bound on K, the word length.
const LARGEST: usize = 64;
/// A table of this size stays in the second-level cache, and is filled in well under 1 ms.
const CACHE_BUDGET: usize = 256 << 10;
/// No group of more states than this fits [`CACHE_BUDGET`].
const LARGEST_CACHED: usize = 15;
/// Groups of up to this size may pass the cache budget, since they take at most twice the room of
/// the smallest groups.
const SMALL_GROUP: usize = 4;
/// Past the cache budget, the table may be this many times the size of the automaton. It would only
/// be larger where wide classes put each position in many Qₐ. The bound keeps a short pattern quick
/// to build.
const MOST_GROWTH: usize = 1024;
/// The table may always take this many bytes. It is [`MOST_GROWTH`] times the automaton of a
/// pattern of 64 positions, which has 64 rows of 16 bytes.
const LEAST_CEILING: usize = 1 << 20;

/// The sizes that the user set.
#[derive(Clone, Debug, Default)]
pub struct GroupSizes {
    pub all: Option<usize>,
    pub each: BTreeMap<char, usize>,
}

impl GroupSizes {
    /// Checks the settings. Returns the symbols that have group sizes of their own, each of which
    /// must be a symbol class by itself.
    pub fn symbols(&self, bytes: bool) -> Result<Vec<Class>, Error> {
        let refuse = |message: String| Err(Error::new(ErrorKind::Unsupported, message));
        let range = format!("a group holds from 1 to {LARGEST} states");
        if let Some(size @ (0 | 65..)) = self.all {
            return refuse(format!("the group size is {size}, but {range}"));
        }
        for (&symbol, &size) in &self.each {
            if !(1..=LARGEST).contains(&size) {
                return refuse(format!("the group size for {symbol:?} is {size}, but {range}"));
            }
            if bytes && u8::try_from(symbol).is_err() {
                return refuse(format!("a group size is set for {symbol:?}, which is not a byte"));
            }
        }
        Ok(self.each.keys().map(|&symbol| symbol.into()).collect())
    }

    /// The table to build, or none if the engine should go without.
    pub fn plan(
        &self,
        pattern: &Pattern,
        limits: &Limits,
    ) -> Result<Option<(SymbolStates, Layout)>, Error> {
        let next_bytes = Translation::next_bytes(pattern);
        let beside = pattern.bytes().saturating_add(next_bytes);
        let room = limits.memory.saturating_sub(beside);
        let is_set = self.all.is_some() || !self.each.is_empty();
        let ceiling = match is_set {
            true => room,
            false => room.min(next_bytes.saturating_mul(MOST_GROWTH).max(LEAST_CEILING)),
        };
        // The smallest table has two rows for each state, and a bit for each state in a row.
        let Some(states) = SymbolStates::new(pattern, 2 * ceiling.isqrt() + 2) else {
            let least = limits.memory.saturating_add(1);
            let found = format!("with any group size the table would take {least} bytes or more");
            let error = Error::over_limit(found, Setting::Memory, least as u64, limits);
            return if is_set { Err(error) } else { Ok(None) };
        };

        let class = |symbol: char| pattern.alphabet().class_of(Symbol(symbol.into()));
        let own: HashMap<ClassId, usize> =
            self.each.iter().map(|(&symbol, &size)| (class(symbol), size)).collect();
        let layout = |size: usize| {
            Layout::new(pattern, &states, |class, count| {
                own.get(&class).copied().or(self.all).unwrap_or_else(|| balanced_size(count, size))
            })
        };
        let widest = states.by_class().iter().map(Vec::len).max().unwrap_or(0);
        let fits = |&size: &usize| {
            let layout = layout(size);
            layout.total_bytes() <= ceiling
                && (size <= SMALL_GROUP || layout.bytes() <= CACHE_BUDGET)
        };
        let size = (1..=widest.clamp(1, LARGEST_CACHED)).rev().find(fits);
        if size.is_none() && !is_set {
            return Ok(None);
        }
        let layout = layout(size.map_or(1, |size| balanced_size(widest, size)));
        let needed = beside.saturating_add(layout.total_bytes());
        let bound = if needed == usize::MAX { ", at the least," } else { "" };
        limits.check_memory(&format!("the table for the group sizes set{bound}"), needed)?;
        Ok(Some((states, layout)))
    }
}

/// The least size that cuts `states` into no more groups than `size` does.
fn balanced_size(states: usize, size: usize) -> usize {
    states.div_ceil(states.div_ceil(size).max(1)).max(1)
}
