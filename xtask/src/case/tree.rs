//! The tests' own pattern tree, so that the oracles depend on nothing that they check.
//!
//! The generators build a tree, and spell it as text for the engines to parse. So `a|b*` reaches
//! the engines as a string, and the oracles as a union of a set and a repetition.

use super::Budget;
use anyhow::Result;
use regex_syntax::hir::{Class, Hir, HirKind, Look};
use std::sync::Arc;

/// `regex-syntax` reads no part, so the nth is given to it as a repetition of this count plus n.
const FIRST_PART: usize = 4_000_000_000;

/// `regex-syntax` reads no look-around either, so each is given to it as a group whose name starts
/// with this.
const AROUND: &str = "look_around_";

/// The symbols of one position. In byte mode `'\0'` to `'\u{FF}'` stand for the bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Set {
    /// Inclusive, ascending and disjoint.
    pub ranges: Arc<[(char, char)]>,
    /// How the set is written, if it has a name such as `\w`.
    pub name: Option<&'static str>,
    /// If this set comes from ignoring case or accents, the set as it was written.
    pub typed: Option<Arc<Set>>,
}

impl Set {
    /// The set of `symbols`.
    pub fn of(symbols: impl IntoIterator<Item = char>) -> Self {
        let symbols: std::collections::BTreeSet<char> = symbols.into_iter().collect();
        Self {
            ranges: symbols.into_iter().map(|symbol| (symbol, symbol)).collect(),
            name: None,
            typed: None,
        }
    }

    /// Whether `symbol` is a member.
    pub fn contains(&self, symbol: char) -> bool {
        let index = self.ranges.partition_point(|range| range.1 < symbol);
        self.ranges.get(index).is_some_and(|range| range.0 <= symbol)
    }

    /// The members, ascending.
    pub fn members(&self) -> impl Iterator<Item = char> {
        self.ranges.iter().flat_map(|&(low, high)| low..=high)
    }
}

/// A regular expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    /// One symbol. With no members, ∅.
    Set(Set),
    /// An assertion.
    Look(Look),
    /// With no parts, ε.
    Concat(Vec<Tree>),
    /// One choice or more.
    Union(Vec<Tree>),
    /// From a least to a greatest number of copies.
    Repeat(Box<Tree>, u32, Option<u32>),
    /// A capturing group.
    Group(Box<Tree>),
    /// A repetition that prefers fewer copies.
    Lazy(Box<Tree>),
    /// A part.
    Part(Box<Tree>, Budget),
    /// A look-around.
    Around(Box<Tree>, Facing),
}

/// A kind of look-around.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facing {
    /// Whether its body is to end at the offset, rather than start there.
    pub is_behind: bool,
    /// Whether its body must not match.
    pub is_negated: bool,
}

impl Facing {
    /// Every kind.
    pub const ALL: [Facing; 4] = [
        Self { is_behind: false, is_negated: false },
        Self { is_behind: false, is_negated: true },
        Self { is_behind: true, is_negated: false },
        Self { is_behind: true, is_negated: true },
    ];

    /// How it opens in regex syntax.
    pub fn opening(self) -> &'static str {
        ["(?=", "(?!", "(?<=", "(?<!"]
            [2 * usize::from(self.is_behind) + usize::from(self.is_negated)]
    }
}

impl Tree {
    /// ε.
    pub const EMPTY: Tree = Tree::Concat(Vec::new());

    /// One symbol.
    pub fn symbol(symbol: char) -> Self {
        Self::Set(Set { ranges: [(symbol, symbol)].into(), name: None, typed: None })
    }

    /// From `min` to `max` copies.
    pub fn repeat(self, min: u32, max: Option<u32>) -> Self {
        Self::Repeat(Box::new(self), min, max)
    }

    /// In a capturing group.
    pub fn group(self) -> Self {
        Self::Group(Box::new(self))
    }

    /// Reads regex syntax, for cases that are written down rather than generated.
    pub fn parse(pattern: &str, bytes: bool) -> Result<Self> {
        let mut parser = regex_syntax::ParserBuilder::new().unicode(!bytes).utf8(!bytes).build();
        // Each suffix becomes a count that no real pattern has.
        let (mut pieces, mut budgets) = (pattern.split('{'), Vec::new());
        let mut plain = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let suffix = piece
                .split_once('}')
                .and_then(|(inside, rest)| Some((Budget::read(inside)?, rest)));
            plain += &suffix.map_or(format!("{{{piece}"), |(_, rest)| {
                format!("{{{}}}{rest}", FIRST_PART + budgets.len())
            });
            budgets.extend(suffix.map(|suffix| suffix.0));
        }
        // Each look-around becomes a group whose name tells its kind.
        for (kind, facing) in Facing::ALL.into_iter().enumerate() {
            while let Some(at) = plain.find(facing.opening()) {
                plain.replace_range(
                    at..at + facing.opening().len(),
                    &format!("(?<{AROUND}{kind}_{at}>"),
                );
            }
        }
        Ok(Self::from_hir(&parser.parse(&plain)?, bytes, &budgets))
    }

    fn from_hir(hir: &Hir, bytes: bool, budgets: &[Budget]) -> Self {
        let one = |hir: &Hir| Self::from_hir(hir, bytes, budgets);
        let set = |ranges| Self::Set(Set { ranges, name: None, typed: None });
        let spelt =
            |text: &[u8]| Self::Concat(text.iter().map(|&b| Self::symbol(b.into())).collect());
        match hir.kind() {
            HirKind::Empty => Self::EMPTY,
            HirKind::Literal(literal) if bytes => spelt(&literal.0),
            HirKind::Literal(literal) => Self::Concat(
                String::from_utf8_lossy(&literal.0).chars().map(Self::symbol).collect(),
            ),
            HirKind::Class(Class::Bytes(class)) => {
                set(class.iter().map(|r| (r.start().into(), r.end().into())).collect())
            }
            HirKind::Class(Class::Unicode(class)) if bytes && !class.is_ascii() => {
                let members = class.iter().flat_map(|r| r.start()..=r.end());
                Self::Union(members.map(|member| spelt(member.to_string().as_bytes())).collect())
            }
            HirKind::Class(Class::Unicode(class)) => {
                set(class.iter().map(|r| (r.start(), r.end())).collect())
            }
            HirKind::Look(look) => Self::Look(*look),
            HirKind::Repetition(repeat) => {
                match budgets.get((repeat.min as usize).wrapping_sub(FIRST_PART)) {
                    Some(&budget) => Self::Part(Box::new(one(&repeat.sub)), budget),
                    None if repeat.greedy => one(&repeat.sub).repeat(repeat.min, repeat.max),
                    None => Self::Lazy(Box::new(one(&repeat.sub).repeat(repeat.min, repeat.max))),
                }
            }
            HirKind::Capture(group) => {
                match group.name.as_deref().and_then(|name| name.strip_prefix(AROUND)) {
                    Some(rest) => Self::Around(
                        Box::new(one(&group.sub)),
                        Facing::ALL[usize::from(rest.as_bytes()[0] - b'0')],
                    ),
                    None => one(&group.sub).group(),
                }
            }
            HirKind::Concat(parts) => Self::Concat(parts.iter().map(one).collect()),
            HirKind::Alternation(choices) => Self::Union(choices.iter().map(one).collect()),
        }
    }

    /// The subtrees directly below.
    pub fn children(&self) -> &[Tree] {
        match self {
            Self::Set(_) | Self::Look(_) => &[],
            Self::Concat(children) | Self::Union(children) => children,
            Self::Repeat(child, ..)
            | Self::Group(child)
            | Self::Lazy(child)
            | Self::Around(child, _)
            | Self::Part(child, _) => std::slice::from_ref(child),
        }
    }

    /// Whether it can match the empty string, where its assertions hold.
    pub fn is_nullable(&self) -> bool {
        match self {
            Self::Set(_) => false,
            Self::Repeat(_, 0, _) | Self::Around(..) => true,
            Self::Union(choices) => choices.iter().any(Self::is_nullable),
            _ => self.children().iter().all(Self::is_nullable),
        }
    }

    /// The symbols in its shortest word, if it has any word.
    pub fn shortest(&self) -> Option<usize> {
        let each = self.children().iter().map(Self::shortest);
        match self {
            Self::Set(set) => (!set.ranges.is_empty()).then_some(1),
            Self::Repeat(_, 0, _) | Self::Around(..) => Some(0),
            Self::Repeat(body, min, _) => Some(body.shortest()? * *min as usize),
            Self::Union(_) => each.flatten().min(),
            _ => each.sum(),
        }
    }

    /// Whether it has a part.
    pub fn has_parts(&self) -> bool {
        matches!(self, Self::Part(..)) || self.children().iter().any(Self::has_parts)
    }

    /// Whether it has an item that matches nothing, such as `[a&&b]`.
    pub fn has_impossible_item(&self) -> bool {
        match self {
            Self::Set(set) => set.ranges.is_empty(),
            Self::Union(choices) if choices.is_empty() => true,
            _ => self.children().iter().any(Self::has_impossible_item),
        }
    }

    /// Whether it has look-around.
    pub fn has_look_around(&self) -> bool {
        matches!(self, Self::Around(..)) || self.children().iter().any(Self::has_look_around)
    }

    /// A node like this one, with other subtrees. Unless it is a concatenation or a union, it must
    /// get as many as it has.
    pub fn with_children(&self, mut children: Vec<Tree>) -> Self {
        let mut only = || Box::new(children.remove(0));
        match *self {
            Self::Set(_) | Self::Look(_) => self.clone(),
            Self::Repeat(_, min, max) => Self::Repeat(only(), min, max),
            Self::Group(_) => Self::Group(only()),
            Self::Lazy(_) => match only() {
                repeat if matches!(*repeat, Self::Repeat(..)) => Self::Lazy(repeat),
                other => *other,
            },
            Self::Part(_, budget) => Self::Part(only(), budget),
            Self::Around(_, facing) => Self::Around(only(), facing),
            Self::Union(_) => Self::Union(children),
            Self::Concat(_) => Self::Concat(children),
        }
    }

    /// The number of groups, as they are written.
    pub fn groups(&self) -> usize {
        usize::from(matches!(self, Self::Group(_)))
            + self.children().iter().map(Self::groups).sum::<usize>()
    }

    /// The number of leaves once repetitions are expanded.
    pub fn size(&self) -> usize {
        let once = self.children().iter().map(Self::size).fold(0, usize::saturating_add).max(1);
        match *self {
            Self::Repeat(_, min, max) => once.saturating_mul(max.unwrap_or(min).max(1) as usize),
            _ => once,
        }
    }
}
