//! The words as a trie, with its edges in one hash table.
//!
//! The table maps a node and the number of a set to a child. `at|an` has three edges: from the root
//! by `a`, and from that child by `t` and by `n`. So the memory grows with the edges, however large
//! the alphabet is.

use rustc_hash::FxHashMap;

const SIDE_BY_SIDE: usize = 256;

/// Twice the node's number, plus one if a word ends there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Node(u32);

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize / 2
    }

    #[inline]
    pub fn is_word(self) -> bool {
        self.0 & 1 == 1
    }
}

/// By a node's number and a set's, the child.
pub(super) struct Trie(FxHashMap<(u32, u32), Node>);

impl Trie {
    pub const ROOT: Node = Node(0);
    /// The bytes that one edge takes at worst: just after the hash table has doubled, with all its
    /// spare room.
    const BYTES_PER_EDGE: usize = 30;

    /// Each word is a sequence of the numbers of sets. Before the trie grows, `check` is called
    /// with the bytes that it would take, and may refuse.
    pub fn new<E>(words: &[&[u32]], check: impl Fn(usize) -> Result<(), E>) -> Result<Self, E> {
        let mut edges = FxHashMap::default();
        // A block of words is inserted one depth at a time, so that the loads for one word don't
        // wait for the loads for another.
        for block in words.chunks(SIDE_BY_SIDE) {
            let mut walks = Vec::from_iter(block.iter().map(|&word| (0, word)));
            while !walks.is_empty() {
                let most = edges.len() + walks.len();
                check(if most < 1 << 31 { most * Self::BYTES_PER_EDGE } else { usize::MAX / 2 })?;
                walks.retain_mut(|(node, rest)| {
                    let Some(&set) = rest.split_off_first() else { return false };
                    let fresh = Node(2 * (edges.len() as u32 + 1));
                    let child = edges.entry((*node, set)).or_insert(fresh);
                    child.0 |= u32::from(rest.is_empty());
                    *node = child.0 / 2;
                    !rest.is_empty()
                });
            }
        }
        Ok(Self(edges))
    }

    #[inline]
    pub fn child(&self, node: Node, set: u32) -> Option<Node> {
        self.0.get(&(node.0 / 2, set)).copied()
    }

    /// By node, the index of the earliest of the trie's words that ends there.
    pub fn ranks(&self, words: &[&[u32]]) -> Vec<u32> {
        let mut ranks = vec![u32::MAX; self.nodes()];
        for (index, word) in words.iter().enumerate().rev() {
            let node = word.iter().try_fold(Self::ROOT, |node, &set| self.child(node, set));
            ranks[node.expect("the word is in the trie").index()] = index as u32;
        }
        ranks
    }

    pub fn nodes(&self) -> usize {
        self.0.len() + 1
    }

    pub fn bytes(&self) -> usize {
        self.0.len() * Self::BYTES_PER_EDGE
    }
}
