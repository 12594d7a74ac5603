//! How far back from its end a match can start.
//!
//! Going back from an end, a match can pass any number of symbols that some loop holds, but only a
//! fixed number of others. For `x\d+y`, it can pass any digits and two symbols that are `x` or `y`,
//! and any other symbol stops it. This gives a bound on the start with no automaton.

use super::alphabet::Alphabet;
use super::encoding::Symbol;
use super::tree::{Node, NodeId, SetId};
use crate::Class;

/// Where in the pattern the symbols of an alphabet class can be matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Use {
    Nowhere,
    OutsideLoops,
    InLoop,
}

/// Bounds on the length of a match.
#[derive(Clone, Debug)]
pub struct Extent {
    /// The most symbols that a match takes outside loops.
    most_outside_loops: usize,
    uses: Vec<Use>,
    looped: Class,
    /// For each node, the most bytes that it matches, if there is a bound.
    longest: Vec<Option<usize>>,
    /// For each node, the fewest symbols that it matches.
    shortest: Vec<u32>,
    nullable: bool,
}

impl Extent {
    pub(super) fn new(
        nodes: &[Node],
        positions: &[SetId],
        sets: &[Class],
        alphabet: &Alphabet,
        nullable: bool,
    ) -> Self {
        let mut most_outside_loops: Vec<usize> = Vec::with_capacity(nodes.len());
        let mut longest: Vec<Option<usize>> = Vec::with_capacity(nodes.len());
        let mut shortest: Vec<u32> = Vec::with_capacity(nodes.len());
        for node in nodes {
            let fewest = |id: &NodeId| shortest[id.index()];
            shortest.push(match node {
                Node::Symbol(_) => 1,
                Node::Concat(parts) => parts.iter().map(fewest).sum(),
                Node::Union(choices) => choices.iter().map(fewest).min().unwrap_or(0),
                Node::Plus(body) => fewest(body),
                _ => 0,
            });
            let symbols = |id: &NodeId| most_outside_loops[id.index()];
            let bytes = |id: &NodeId| longest[id.index()];
            let facts = match node {
                Node::Nothing | Node::Empty | Node::Look(_) => (0, Some(0)),
                Node::Symbol(position) => {
                    let top = sets[positions[position.index()].index()].pairs().last();
                    (1, Some(top.map_or(0, |top| alphabet.encoding().len_of(Symbol(top.1)))))
                }
                Node::Concat(parts) | Node::Prefixes(parts) => {
                    (parts.iter().map(symbols).sum(), parts.iter().map(bytes).sum())
                }
                Node::Union(choices) => (
                    choices.iter().map(symbols).max().unwrap_or(0),
                    choices.iter().try_fold(0, |most, id| Some(bytes(id)?.max(most))),
                ),
                Node::Star(_) | Node::Plus(_) => (0, None),
            };
            most_outside_loops.push(facts.0);
            longest.push(facts.1);
        }

        let mut looped = vec![false; nodes.len()];
        let mut set_looped = vec![false; sets.len()];
        for (index, node) in nodes.iter().enumerate().rev() {
            match node {
                Node::Star(body) | Node::Plus(body) => looped[body.index()] = true,
                Node::Concat(list) | Node::Union(list) | Node::Prefixes(list) => {
                    list.iter().for_each(|child| looped[child.index()] = looped[index]);
                }
                Node::Symbol(at) => set_looped[positions[at.index()].index()] |= looped[index],
                Node::Nothing | Node::Empty | Node::Look(_) => {}
            }
        }
        let in_loops =
            sets.iter().zip(set_looped).filter_map(|(set, looped)| looped.then_some(set));
        let looped = Class::joined(in_loops);
        let mut uses = vec![Use::Nowhere; alphabet.count()];
        let outside = sets.iter().map(|set| (set, Use::OutsideLoops));
        for (set, usage) in outside.chain([(&looped, Use::InLoop)]) {
            alphabet.held_by(set).for_each(|class| uses[class.index()] = usage);
        }
        let root = nodes.len() - 1;
        Self {
            most_outside_loops: most_outside_loops[root],
            uses,
            looped,
            longest,
            shortest,
            nullable,
        }
    }

    /// The most bytes that an exact match of a node takes, if there is a bound.
    pub fn longest(&self, node: NodeId) -> Option<usize> {
        self.longest[node.index()]
    }

    /// The fewest symbols that an exact match of a node takes.
    pub fn shortest(&self, node: NodeId) -> usize {
        self.shortest[node.index()] as usize
    }

    /// The most symbols that a match takes outside loops.
    pub fn most_outside_loops(&self) -> usize {
        self.most_outside_loops
    }

    /// Whether the pattern matches the empty string where its assertions all hold.
    pub fn is_nullable(&self) -> bool {
        self.nullable
    }

    /// The symbols of all positions within loops.
    pub fn looped(&self) -> &Class {
        &self.looped
    }

    /// An offset from `floor` to `end` such that no exact match that reaches `end` starts between
    /// `floor` and it. The work is the distance gone back.
    pub fn earliest_start(
        &self,
        alphabet: &Alphabet,
        text: &[u8],
        floor: usize,
        end: usize,
    ) -> usize {
        let (mut at, mut most_outside_loops) = (end, self.most_outside_loops);
        while at > floor {
            let (class, len) = alphabet.read_last(&text[..at]);
            match self.uses[class.index()] {
                Use::InLoop => {}
                Use::OutsideLoops if most_outside_loops > 0 => most_outside_loops -= 1,
                _ => break,
            }
            at -= len;
        }
        at
    }
}
