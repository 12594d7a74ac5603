//! What a pattern means when accents are ignored.

use super::{Set, Tree};
use std::collections::BTreeMap;
use std::sync::LazyLock;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// By base letter, that letter and all that decompose into it and marks.
static FAMILIES: LazyLock<BTreeMap<char, Vec<char>>> = LazyLock::new(|| {
    let mut families = BTreeMap::new();
    for letter in '\u{80}'..'\u{30000}' {
        let mut parts = letter.nfd();
        let base = parts.next().filter(|&base| base != letter && base.is_alphabetic());
        if let Some(base) = base.filter(|_| parts.all(is_combining_mark)) {
            families.entry(base).or_insert_with(|| vec![base]).push(letter);
        }
    }
    families
});

impl Set {
    /// A set that has the last character is taken to be negated. It is widened first, so it loses each family of which it
    /// lacks a member.
    fn ignoring_accents(&self) -> Self {
        let is_negated = self.contains(char::MAX);
        let changes =
            |family: &&Vec<char>| family.iter().any(|&kin| self.contains(kin) != is_negated);
        let changed = FAMILIES.values().filter(changes).flatten();
        let toggled = changed.filter(|&&kin| self.contains(kin) == is_negated);
        let ends = |(low, high): (char, char)| [u32::from(low), u32::from(high) + 1];
        let mut edges = Vec::from_iter(
            self.ranges.iter().copied().chain(toggled.map(|&kin| (kin, kin))).flat_map(ends),
        );
        edges.sort_unstable();
        let edges = edges.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1);
        let edges = Vec::from_iter(edges.map(|same| same[0]));
        let range = |&[low, end]: &[u32; 2]| char::from_u32(low).zip(char::from_u32(end - 1));
        let ranges = edges.as_chunks().0.iter().map(range).collect::<Option<_>>();
        Self { ranges: ranges.expect("no edge is a surrogate"), name: None }
    }
}

impl Tree {
    /// The same pattern, with each letter standing for all that have its base letter.
    pub fn ignoring_accents(&self) -> Self {
        let one = |child: &Self| Box::new(child.ignoring_accents());
        let all = |children: &[Self]| children.iter().map(Self::ignoring_accents).collect();
        match self {
            Self::Set(set) => Self::Set(set.ignoring_accents()),
            Self::Look(look) => Self::Look(*look),
            Self::Concat(parts) => Self::Concat(all(parts)),
            Self::Union(choices) => Self::Union(all(choices)),
            Self::Repeat(body, min, max) => Self::Repeat(one(body), *min, *max),
            Self::Group(child) => Self::Group(one(child)),
            Self::Lazy(child) => Self::Lazy(one(child)),
            Self::Part(child, budget) => Self::Part(one(child), *budget),
        }
    }
}
