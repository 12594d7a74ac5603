//! The library's searcher, with the names of its patterns.

use crate::pattern::Listed;
use bitrex::{Match, Searcher};
use std::ops::Deref;
use std::sync::Arc;

#[derive(Clone)]
pub struct Engine {
    pub searcher: Searcher,
    /// How many patterns the searcher tells apart. An alternation is one.
    pub patterns: usize,
    /// The patterns of `--patterns`, with their names.
    pub listed: Option<Arc<Listed>>,
    /// Whether a record's only hit is the first of the earliest pattern that has one.
    pub takes_first: bool,
}

impl Deref for Engine {
    type Target = Searcher;

    fn deref(&self) -> &Searcher {
        &self.searcher
    }
}

impl Engine {
    /// The name of a hit's pattern, if patterns have names.
    pub fn name_of(&self, hit: &Match) -> Option<&str> {
        Some(self.listed.as_ref()?.name(hit.pattern))
    }

    /// The match that gives a record its cost under `--first`. It is empty if no pattern has a
    /// span.
    pub fn first_or_empty(&self, record: &[u8]) -> Option<Match> {
        self.first(record)
            .or_else(|| self.can_match_without_span().then(|| self.best_end(record))?)
    }

    /// The cost of a record, if it matches.
    pub fn cost_of(&self, record: &[u8]) -> Option<u32> {
        let hit =
            if self.takes_first { self.first_or_empty(record) } else { self.best_end(record) };
        hit.map(|hit| hit.cost)
    }

    /// The match that gives a record its `cost`. It is empty if no other is as cheap.
    pub fn match_at_cost(&self, record: &[u8], cost: u32) -> Option<Match> {
        if self.takes_first {
            return self.first_or_empty(record);
        }
        self.best(record).filter(|best| best.cost == cost).or_else(|| self.best_end(record))
    }
}
