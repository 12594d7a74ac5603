//! Reading a pattern as a union of chains.
//!
//! A *segment* is a part of the pattern with no loop, and its words of each length are one piece.
//! `(cat|horse).*dog` is one chain: a segment of two pieces, a gap, and a segment of one.
//! Repetitions at the pattern's edges are cut to their fewest copies, so `a+.*b` is read as `a.*b`.

use crate::run::Members;
use automaton_core::Expr;
use automaton_core::kernel::{ClassId, Look, Node, NodeId, Pattern, Position, Symbol};
use std::collections::BTreeMap;

/// The most pieces in all the chains, since each piece is one more pass over the text.
const MOST_PIECES: usize = 24;
/// The most symbols in a piece, since a scan must keep that much of the text between windows.
const LONGEST_PIECE: usize = 256;
const MOST_POSITIONS: u64 = 4096;
/// A class of more symbols than this says little about where a word is.
const LARGE_CLASS: usize = 16;

/// How many symbols a gap may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Length {
    /// Any multiple of `stride`, or with `nonempty` any but 0.
    Loop {
        stride: usize,
        nonempty: bool,
    },
    UpTo(usize),
}

/// The bytes of a string, and the assertions at offsets in it.
#[derive(Clone, Debug, Default)]
pub(super) struct Spelling {
    pub bytes: Vec<u8>,
    pub looks: Vec<(usize, Look)>,
}

impl Spelling {
    pub fn then(&self, right: &Self) -> Self {
        let moved = right.looks.iter().map(|&(at, look)| (self.bytes.len() + at, look));
        let looks = self.looks.iter().copied().chain(moved).collect();
        Self { bytes: [&self.bytes[..], &right.bytes].concat(), looks }
    }
}

/// Words of one length.
#[derive(Clone, Debug)]
pub(super) struct Words {
    pub expr: Expr,
    /// The string, if there is only one.
    pub spelling: Option<Spelling>,
    /// Whether some word may hold a symbol beyond ASCII.
    pub wide: bool,
    /// Whether some word is made only of large classes, and so may be found nearly everywhere.
    is_unselective: bool,
}

impl Words {
    fn then(&self, right: &Self) -> Self {
        let spellings = self.spelling.as_ref().zip(right.spelling.as_ref());
        Self {
            expr: Expr::concat([self.expr.clone(), right.expr.clone()]),
            spelling: spellings.map(|(left, right)| left.then(right)),
            wide: self.wide || right.wide,
            is_unselective: self.is_unselective && right.is_unselective,
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            expr: Expr::union([self.expr, other.expr]),
            spelling: None,
            wide: self.wide || other.wide,
            is_unselective: self.is_unselective || other.is_unselective,
        }
    }
}

/// A part of the pattern without loops.
#[derive(Clone, Debug)]
pub(super) struct Segment {
    /// Its words, by their number of symbols.
    pub pieces: BTreeMap<usize, Words>,
    /// Whether it matches the empty string with no assertion, and so at every offset.
    optional: bool,
}

/// Segments with a gap between each two.
#[derive(Clone, Debug)]
pub(super) struct Chain {
    pub segments: Vec<Segment>,
    pub gaps: Vec<(Members, Length)>,
}

/// Chains that have the pattern's shortest matches, if a few short ones do.
pub(super) fn chains(pattern: &Pattern) -> Option<Vec<Chain>> {
    let chains = Reader(pattern).node(pattern.root(), Edges { leading: true, trailing: true })?;
    let segments = || chains.iter().flat_map(|chain| &chain.segments);
    // In `\b[a-z]+ing` the first piece is at every word, while a match is one word long: it is
    // quicker to find the ends and look back.
    let is_unselective =
        segments().flat_map(|segment| segment.pieces.values()).any(|words| words.is_unselective);
    let wordlike = is_unselective && !pattern.extent().looped().contains(' ');
    (!wordlike && segments().all(|segment| !segment.optional)).then_some(chains)
}

impl Segment {
    fn add(&mut self, len: usize, mut words: Words) -> Option<()> {
        if let Some(known) = self.pieces.remove(&len) {
            words = known.or(words);
        }
        let fits = len <= LONGEST_PIECE && words.expr.positions() <= MOST_POSITIONS;
        self.pieces.insert(len, words);
        fits.then_some(())
    }

    fn then(&self, right: &Self) -> Option<Self> {
        let mut both = Self { pieces: BTreeMap::new(), optional: self.optional && right.optional };
        for (left_len, left) in &self.pieces {
            for (right_len, right) in &right.pieces {
                both.add(left_len + right_len, left.then(right))?;
            }
        }
        Some(both)
    }
}

impl Chain {
    fn piece(len: usize, words: Words) -> Self {
        let segment = Segment { pieces: [(len, words)].into(), optional: false };
        Self { segments: vec![segment], gaps: Vec::new() }
    }

    fn empty() -> Self {
        let words = Words {
            expr: Expr::empty(),
            spelling: Some(Spelling::default()),
            wide: false,
            is_unselective: true,
        };
        let mut chain = Self::piece(0, words);
        chain.segments[0].optional = true;
        chain
    }

    fn gap(members: Members, length: Length) -> Self {
        let segments = [Self::empty().segments, Self::empty().segments].concat();
        Self { segments, gaps: vec![(members, length)] }
    }

    fn then(&self, right: &Self) -> Option<Self> {
        let ((last, before), (first, after)) =
            (self.segments.split_last()?, right.segments.split_first()?);
        Some(Self {
            segments: [before, &[last.then(first)?], after].concat(),
            gaps: [&self.gaps[..], &right.gaps].concat(),
        })
    }
}

/// The union of `chains`. All the chains without gaps are merged into one.
fn union(chains: impl IntoIterator<Item = Option<Chain>>) -> Option<Vec<Chain>> {
    let mut all: Vec<Chain> = Vec::new();
    for chain in chains {
        let chain = chain?;
        match all.iter_mut().find(|known| known.gaps.is_empty() && chain.gaps.is_empty()) {
            Some(known) => {
                let (known, more) = (&mut known.segments[0], &chain.segments[0]);
                known.optional |= more.optional;
                more.pieces.iter().try_for_each(|(&len, words)| known.add(len, words.clone()))?;
            }
            None => all.push(chain),
        }
        let segments = all.iter().flat_map(|chain| &chain.segments);
        if segments.map(|segment| segment.pieces.len()).sum::<usize>() > MOST_PIECES {
            return None;
        }
    }
    Some(all)
}

fn concat(left: &[Chain], right: &[Chain]) -> Option<Vec<Chain>> {
    union(left.iter().flat_map(|left| right.iter().map(|right| left.then(right))))
}

/// Whether a node starts or ends the pattern. There a shortest match takes the fewest copies of a
/// repetition, since leaving one out would give a match inside it.
#[derive(Clone, Copy)]
struct Edges {
    leading: bool,
    trailing: bool,
}

impl Edges {
    const NEITHER: Self = Self { leading: false, trailing: false };

    fn any(self) -> bool {
        self.leading || self.trailing
    }
}

/// Turns each node of a pattern into a union of chains.
struct Reader<'a>(&'a Pattern);

impl Reader<'_> {
    fn node(&self, id: NodeId, edges: Edges) -> Option<Vec<Chain>> {
        let chain = match self.0.node(id) {
            Node::Nothing => return Some(Vec::new()),
            Node::Empty => Chain::empty(),
            Node::Star(_) | Node::Prefixes(_) if edges.any() => Chain::empty(),
            Node::Plus(body) if edges.any() => return self.node(*body, edges),
            Node::Symbol(position) => Chain::piece(1, self.symbol(*position)),
            Node::Look(look) => {
                let spelling = Some(Spelling { bytes: Vec::new(), looks: vec![(0, *look)] });
                Chain::piece(
                    0,
                    Words {
                        expr: self.0.look_expr(*look),
                        spelling,
                        wide: false,
                        is_unselective: true,
                    },
                )
            }
            Node::Star(body) => self.repeats(*body, false)?,
            Node::Plus(body) => self.repeats(*body, true)?,
            Node::Concat(parts) => return self.sequence(parts, edges),
            Node::Union(choices) => {
                let or = |all: Vec<Chain>, &choice: &NodeId| {
                    union(all.into_iter().chain(self.node(choice, edges)?).map(Some))
                };
                return choices.iter().try_fold(Vec::new(), or);
            }
            Node::Prefixes(parts) => match self.one_class(parts).filter(|_| parts.len() > 1) {
                Some(members) => Chain::gap(members, Length::UpTo(parts.len())),
                None => {
                    let before = |rest: Vec<Chain>, &part: &NodeId| {
                        let taken = concat(&self.node(part, Edges::NEITHER)?, &rest)?;
                        union(taken.into_iter().chain([Chain::empty()]).map(Some))
                    };
                    return parts.iter().rev().try_fold(vec![Chain::empty()], before);
                }
            },
        };
        Some(vec![chain])
    }

    fn symbol(&self, position: Position) -> Words {
        let (class, alphabet) = (self.0.set_at(position), self.0.alphabet());
        let mut members = class.ranges().flatten().map(Symbol);
        let only = members.next().filter(|_| members.next().is_none());
        let spell = |symbol| {
            let mut spelling = Spelling::default();
            alphabet.encoding().push(symbol, &mut spelling.bytes);
            spelling
        };
        Words {
            expr: Expr::class(class.clone()),
            spelling: only.filter(|&only| alphabet.class_of(only) != ClassId::EDGE).map(spell),
            is_unselective: class.ranges().flatten().nth(LARGE_CLASS).is_some(),
            wide: class.ranges().any(|range| *range.end() > 0x7F),
        }
    }

    fn sequence(&self, mut parts: &[NodeId], edges: Edges) -> Option<Vec<Chain>> {
        let optional = |id: &NodeId| matches!(self.0.node(*id), Node::Star(_) | Node::Prefixes(_));
        if edges.leading {
            parts = &parts[parts.iter().take_while(|id| optional(id)).count()..];
        }
        if edges.trailing {
            parts =
                &parts[..parts.len() - parts.iter().rev().take_while(|id| optional(id)).count()];
        }
        parts.iter().enumerate().try_fold(vec![Chain::empty()], |left, (index, &part)| {
            let leading = edges.leading && index == 0;
            let trailing = edges.trailing && index + 1 == parts.len();
            concat(&left, &self.node(part, Edges { leading, trailing })?)
        })
    }

    /// A loop over `body`, if it is a fixed number of symbols of one class.
    fn repeats(&self, body: NodeId, nonempty: bool) -> Option<Chain> {
        let symbols = self.0.sequence(&body);
        Some(Chain::gap(self.one_class(symbols)?, Length::Loop { stride: symbols.len(), nonempty }))
    }

    /// The class, if each of `parts` matches just one symbol of the same class.
    fn one_class(&self, parts: &[NodeId]) -> Option<Members> {
        let first = self.members(parts[0])?;
        parts[1..].iter().all(|&part| self.members(part).as_ref() == Some(&first)).then_some(first)
    }

    fn members(&self, id: NodeId) -> Option<Members> {
        match self.0.node(id) {
            Node::Symbol(position) => {
                let set = self.0.positions()[position.index()];
                Some(self.0.alphabet().classes().map(|class| self.0.holds(set, class)).collect())
            }
            Node::Union(choices) => {
                choices[1..].iter().try_fold(self.members(choices[0])?, |all, &choice| {
                    Some(all.iter().zip(self.members(choice)?).map(|(a, b)| a | b).collect())
                })
            }
            _ => None,
        }
    }
}
