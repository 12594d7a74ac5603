//! The library's searcher, with the names of its patterns.

use crate::pattern::Listed;
use bitrex::{Match, Searcher};
use std::ops::Deref;
use std::sync::Arc;

pub struct Engine {
    pub searcher: Searcher,
    /// The patterns of a set.
    pub listed: Option<Arc<Listed>>,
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

    /// The match that gives a record its `cost`. It is empty if no other is as cheap.
    pub fn match_at_cost(&self, record: &[u8], cost: u32) -> Option<Match> {
        self.best(record).filter(|best| best.cost == cost).or_else(|| self.best_end(record))
    }
}
