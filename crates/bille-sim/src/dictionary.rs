//! The strings D_α of §4: for each cluster and letter α, the states that α enters.
//!
//! A table of all of them is linear in the pattern only while the alphabet is small. Past that,
//! each cluster keeps the letters that it names, to be found by binary search as §6 suggests.

use crate::parse_tree::Operator;
use crate::structure::Mapping;
use crate::tnfa::{Tnfa, ends};
use crate::word::Bits;
use automaton_core::kernel::{ClassId, Pattern, SetId, Symbol};
use std::sync::Arc;

/// The table is made for alphabets up to this size, or if it has no more than `SMALL_TABLE` words.
const SMALL_ALPHABET: usize = 32;
const SMALL_TABLE: usize = 1 << 13;
/// A class with no more symbols than this is listed under each of them.
const SMALL_CLASS: usize = 4;

pub enum Dictionary<W> {
    /// A row of `clusters` words for each letter.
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
    /// Sorted, and each letter once.
    letters: Vec<(ClassId, W)>,
    /// The larger classes, which are tested one by one.
    classes: Vec<(SetId, W)>,
}

fn is_tabled(pattern: &Pattern, clusters: usize) -> bool {
    let letters = pattern.alphabet().count();
    letters <= SMALL_ALPHABET || letters.saturating_mul(clusters) <= SMALL_TABLE
}

impl<W: Bits> Dictionary<W> {
    /// The most bytes that one takes.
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
            for letter in pattern.alphabet().classes() {
                words[letter.index() * clusters.len() + cluster] = list.entered(pattern, letter);
            }
        }
        Self::Table { words, clusters: clusters.len() }
    }

    pub fn bytes(&self) -> usize {
        let list = |list: &List<W>| size_of_val(&list.letters[..]) + size_of_val(&list.classes[..]);
        match self {
            Self::Table { words, .. } => size_of_val(&words[..]),
            Self::Lists { lists, .. } => {
                size_of_val(&lists[..]) + lists.iter().map(list).sum::<usize>()
            }
        }
    }

    /// D_α of a cluster.
    #[inline(always)]
    pub fn entered(&self, cluster: usize, letter: ClassId) -> W {
        match self {
            Self::Table { words, clusters } => words[letter.index() * clusters + cluster],
            Self::Lists { lists, pattern } => lists[cluster].entered(pattern, letter),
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
                list.classes.push((pattern.positions()[position.index()], state));
                continue;
            }
            let letters = symbols().map(|symbol| pattern.alphabet().class_of(symbol));
            for letter in letters.filter(|&letter| letter > ClassId::INVALID) {
                match list.letters.binary_search_by_key(&letter, |entry| entry.0) {
                    Ok(index) => list.letters[index].1 |= state,
                    Err(index) => list.letters.insert(index, (letter, state)),
                }
            }
        }
        list.letters.shrink_to_fit();
        list.classes.shrink_to_fit();
        list
    }

    fn entered(&self, pattern: &Pattern, letter: ClassId) -> W {
        let found = self.letters.binary_search_by_key(&letter, |entry| entry.0);
        let named = found.map_or(W::ZERO, |index| self.letters[index].1);
        let holding = self.classes.iter().filter(|(set, _)| pattern.holds(*set, letter));
        holding.fold(named, |states, &(_, state)| states | state)
    }
}
