//! The words as a trie, with its edges in one hash table.

use rustc_hash::FxHashMap;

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
    /// With the table's spare room, just after it has doubled.
    const BYTES_PER_EDGE: usize = 30;

    /// Each word is a row of sets' numbers. `check` may refuse the bytes that it is about to take.
    pub fn new<E>(words: &[&[u32]], check: impl Fn(usize) -> Result<(), E>) -> Result<Self, E> {
        let mut edges = FxHashMap::default();
        // Lists are often sorted, so each word starts from where it parts with the one before.
        let (mut last, mut path): (&[u32], _) = (&[], vec![0]);
        for word in words {
            let shared =
                word[..word.len() - 1].iter().zip(last).take_while(|(a, b)| a == b).count();
            let most = edges.len() + word.len() - shared;
            check(if most < 1 << 31 { most * Self::BYTES_PER_EDGE } else { usize::MAX / 2 })?;
            path.truncate(shared + 1);
            for (depth, &set) in word.iter().enumerate().skip(shared) {
                let fresh = Node(2 * (edges.len() as u32 + 1));
                let child = edges.entry((path[depth], set)).or_insert(fresh);
                child.0 |= u32::from(depth + 1 == word.len());
                path.push(child.0 / 2);
            }
            last = word;
        }
        Ok(Self(edges))
    }

    #[inline]
    pub fn child(&self, node: Node, set: u32) -> Option<Node> {
        self.0.get(&(node.0 / 2, set)).copied()
    }

    pub fn nodes(&self) -> usize {
        self.0.len() + 1
    }

    pub fn bytes(&self) -> usize {
        self.0.len() * Self::BYTES_PER_EDGE
    }
}
