//! The strings D_α of §4: for each cluster and each symbol class α, the states that α enters. For
//! `aba`, D_a has two bits and D_b has one.
//!
//! A table of all these strings is linear in the pattern only while the alphabet is small. Past
//! that, each cluster keeps the symbol classes that it names, to be found by binary search as §6
//! suggests.

use crate::parse_tree::Operator;
use crate::structure::Mapping;
use crate::tnfa::{Tnfa, ends};
use crate::word::Bits;
use automaton_core::kernel::{ClassId, Pattern, SetId, Symbol};
use std::sync::Arc;

/// The table is made for alphabets up to this size, or if it has no more than `SMALL_TABLE` words.
const SMALL_ALPHABET: usize = 32;
const SMALL_TABLE: usize = 1 << 13;
/// A position's set with no more symbols than this is listed under the class of each symbol.
const SMALL_CLASS: usize = 4;

/// The strings D_α of all clusters, as one table or as a list for each cluster.
pub enum Dictionary<W> {
    /// A row of `clusters` words for each symbol class.
    Table {
        words: Vec<W>,
        clusters: usize,
    },
    Lists {
        lists: Vec<List<W>>,
        pattern: Arc<Pattern>,
    },
}

/// The transitions of one cluster.
#[derive(Default)]
pub struct List<W> {
    /// The states that each symbol class enters, sorted by class and with each class once.
    by_class: Vec<(ClassId, W)>,
    /// The sets of more than [`SMALL_CLASS`] symbols, each with the state that it enters. They are
    /// tested one by one.
    large_sets: Vec<(SetId, W)>,
}

fn is_tabled(pattern: &Pattern, clusters: usize) -> bool {
    let classes = pattern.alphabet().count();
    classes <= SMALL_ALPHABET || classes.saturating_mul(clusters) <= SMALL_TABLE
}

impl<W: Bits> Dictionary<W> {
    /// The most bytes that the dictionary of this many clusters takes.
    pub fn bytes_for(pattern: &Pattern, clusters: usize) -> usize {
        if is_tabled(pattern, clusters) {
            return pattern.alphabet().count() * clusters * size_of::<W>();
        }
        let entries = pattern.positions().len() * SMALL_CLASS;
        clusters * size_of::<List<W>>() + entries * size_of::<(ClassId, W)>()
    }

    pub fn new(pattern: &Arc<Pattern>, clusters: &[Tnfa], mappings: &[Mapping]) -> Self {
        let lists = clusters.iter().zip(mappings).map(|(tnfa, map)| List::new(pattern, tnfa, map));
        if !is_tabled(pattern, clusters.len()) {
            return Self::Lists { lists: lists.collect(), pattern: pattern.clone() };
        }
        let mut words = vec![W::ZERO; pattern.alphabet().count() * clusters.len()];
        for (cluster, list) in lists.enumerate() {
            for class in pattern.alphabet().classes() {
                words[class.index() * clusters.len() + cluster] = list.entered(pattern, class);
            }
        }
        Self::Table { words, clusters: clusters.len() }
    }

    pub fn bytes(&self) -> usize {
        let list =
            |list: &List<W>| size_of_val(&list.by_class[..]) + size_of_val(&list.large_sets[..]);
        match self {
            Self::Table { words, .. } => size_of_val(&words[..]),
            Self::Lists { lists, .. } => {
                size_of_val(&lists[..]) + lists.iter().map(list).sum::<usize>()
            }
        }
    }

    /// D_α of a cluster.
    #[inline(always)]
    pub fn entered(&self, cluster: usize, class: ClassId) -> W {
        match self {
            Self::Table { words, clusters } => words[class.index() * clusters + cluster],
            Self::Lists { lists, pattern } => lists[cluster].entered(pattern, class),
        }
    }
}

impl<W: Bits> List<W> {
    fn new(pattern: &Pattern, tnfa: &Tnfa, mapping: &Mapping) -> Self {
        let mut list = Self::default();
        for (node, operator) in tnfa.operators() {
            let Operator::Symbol(position) = operator else { continue };
            let state = mapping.single(ends(node)[1]);
            let symbols = || pattern.set_at(position).ranges().flatten().map(Symbol);
            if symbols().nth(SMALL_CLASS).is_some() {
                list.large_sets.push((pattern.positions()[position.index()], state));
                continue;
            }
            let classes = symbols().map(|symbol| pattern.alphabet().class_of(symbol));
            for class in classes.filter(|&class| class > ClassId::INVALID) {
                match list.by_class.binary_search_by_key(&class, |entry| entry.0) {
                    Ok(index) => list.by_class[index].1 |= state,
                    Err(index) => list.by_class.insert(index, (class, state)),
                }
            }
        }
        list.by_class.shrink_to_fit();
        list.large_sets.shrink_to_fit();
        list
    }

    fn entered(&self, pattern: &Pattern, class: ClassId) -> W {
        let found = self.by_class.binary_search_by_key(&class, |entry| entry.0);
        let named = found.map_or(W::ZERO, |index| self.by_class[index].1);
        let holding = self.large_sets.iter().filter(|(set, _)| pattern.holds(*set, class));
        holding.fold(named, |states, &(_, state)| states | state)
    }
}
