//! The patterns of a set, kept as text so that another engine can be built from them later. Their
//! expressions would take ten times the memory.

use crate::options::MaxCost;

/// A pattern's text, with its own k if it has one.
pub(crate) type Entry<'a> = (&'a str, Option<MaxCost>);

#[derive(Default)]
pub(crate) struct PatternList {
    /// All the patterns, one after the other, and where each ends.
    text: String,
    ends: Vec<usize>,
    /// By pattern, as far as the last one that has a k of its own.
    max_costs: Vec<Option<MaxCost>>,
}

impl PatternList {
    #[inline]
    pub fn push(&mut self, (pattern, k): Entry<'_>) {
        if k.is_some() {
            self.max_costs.resize(self.ends.len(), None);
            self.max_costs.push(k);
        }
        self.text.push_str(pattern);
        self.ends.push(self.text.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.ends[..])
    }

    #[inline]
    pub fn get(&self, index: usize) -> Entry<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        (&self.text[start..self.ends[index]], self.max_costs.get(index).copied().flatten())
    }

    pub fn iter(&self) -> impl Iterator<Item = Entry<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The patterns that have these indices.
    pub fn subset(&self, indices: &[usize]) -> Self {
        let mut subset = Self::default();
        indices.iter().for_each(|&index| subset.push(self.get(index)));
        subset
    }
}
