//! What a pattern means when case or accents are ignored.
//!
//! The oracles know of neither. They get a pattern in which each letter has been replaced by the
//! set of all the letters that it matches. With both ignored, `é` becomes `[EeÈÉèé…]`.

use super::{Set, Tree};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Which differences between letters are ignored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Folding {
    /// The differences that simple case folding removes. In byte mode, only ASCII letters have a
    /// case.
    pub case: bool,
    /// The marks of a canonical decomposition.
    pub accents: bool,
}

/// For each letter that matches some other letter, its *family*: all the letters that it matches.
type Families = BTreeMap<char, Arc<BTreeSet<char>>>;

impl Folding {
    /// Whether anything is ignored.
    pub fn is_on(self) -> bool {
        self.case || self.accents
    }

    /// The symbols that `symbol` matches, itself included.
    pub fn kin(self, symbol: char) -> Vec<char> {
        self.families().get(&symbol).map_or(vec![symbol], |all| all.iter().copied().collect())
    }

    /// The connected components of the graph that links each letter to its other cases and its base
    /// letter.
    fn families(self) -> &'static Families {
        static KNOWN: [OnceLock<Families>; 4] = [const { OnceLock::new() }; 4];
        KNOWN[2 * usize::from(self.case) + usize::from(self.accents)].get_or_init(|| {
            let mut families = Families::new();
            for letter in 'A'..'\u{30000}' {
                let cases = if self.case { other_cases(letter) } else { Vec::new() };
                for other in cases.into_iter().chain(base(letter).filter(|_| self.accents)) {
                    let known = [letter, other].into_iter().filter_map(|end| families.get(&end));
                    let known = known.flat_map(|family| family.iter().copied());
                    let joined = Arc::new(BTreeSet::from_iter(known.chain([letter, other])));
                    families.extend(joined.iter().map(|&member| (member, joined.clone())));
                }
            }
            families
        })
    }
}

fn other_cases(letter: char) -> Vec<char> {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
    class.case_fold_simple();
    class.iter().flat_map(|range| range.start()..=range.end()).filter(|&c| c != letter).collect()
}

fn base(letter: char) -> Option<char> {
    let mut parts = letter.nfd();
    let base = parts.next().filter(|&base| base != letter && base.is_alphabetic());
    base.filter(|_| parts.all(is_combining_mark))
}

impl Set {
    /// The set with case or accents ignored. A set that holds the greatest symbol is taken to be
    /// negated. Widening comes before negation, so a negated set loses each family of which it
    /// lacks a member.
    fn folded(&self, folding: Folding, bytes: bool) -> Self {
        let is_negated = self.contains(if bytes { '\u{FF}' } else { char::MAX });
        let counts = |letter: char| !bytes || letter.is_ascii();
        let families = folding.families();
        let named: Vec<_> = match is_negated {
            true => families.iter().filter(|(letter, _)| !self.contains(**letter)).collect(),
            false => {
                self.ranges.iter().flat_map(|&(low, high)| families.range(low..=high)).collect()
            }
        };
        let changed = named.into_iter().filter(|(letter, _)| counts(**letter));
        let changed = changed.flat_map(|(_, family)| family.iter().copied());
        let toggled = BTreeSet::from_iter(
            changed.filter(|&kin| counts(kin) && self.contains(kin) == is_negated),
        );
        let ends = |(low, high): (char, char)| [u32::from(low), u32::from(high) + 1];
        let mut edges = Vec::from_iter(
            self.ranges.iter().copied().chain(toggled.iter().map(|&kin| (kin, kin))).flat_map(ends),
        );
        edges.sort_unstable();
        let edges = edges.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1);
        let edges = Vec::from_iter(edges.map(|same| same[0]));
        let range = |&[low, end]: &[u32; 2]| char::from_u32(low).zip(char::from_u32(end - 1));
        let ranges = edges.as_chunks().0.iter().map(range).collect::<Option<_>>();
        let ranges = ranges.expect("no edge is a surrogate");
        Self { ranges, name: None, typed: Some(Arc::new(self.clone())) }
    }

    /// Whether an alignment's word may have `shown` at a position with this set. `matched` is the
    /// text's symbol, if it is there as a member.
    pub fn may_show(&self, shown: char, matched: Option<char>) -> bool {
        let typed = self.typed.as_deref().unwrap_or(self);
        let is_one_symbol = typed.members().nth(1).is_none();
        self.contains(shown)
            && match matched {
                Some(symbol) if typed.contains(symbol) => shown == symbol,
                Some(symbol) if shown == symbol => self.contains(symbol) && !is_one_symbol,
                Some(symbol) => self.contains(symbol) && typed.contains(shown),
                None => typed.contains(shown),
            }
    }
}

impl Tree {
    /// A copy of the pattern in which each letter stands for all the letters that it matches under
    /// `folding`.
    pub fn folded(&self, folding: Folding, bytes: bool) -> Self {
        match self {
            Self::Set(set) => Self::Set(set.folded(folding, bytes)),
            _ => self.with_children(
                self.children().iter().map(|child| child.folded(folding, bytes)).collect(),
            ),
        }
    }
}
