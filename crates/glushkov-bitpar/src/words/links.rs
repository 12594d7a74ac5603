//! The failure links of Aho and Corasick, for text on which walking the trie from each start takes
//! too long.
//!
//! In `aaaa…`, every walk towards a word `aaa…ab` goes its whole length. With the links, each
//! symbol is read once. A node's link leads to the longest proper suffix of its string that is also
//! in the trie: with `she` and `hers`, the link of `she` leads to `he`.
//!
//! The links take as long to build as the trie, and are slower on ordinary text, so they are only
//! built when they are needed.

use super::trie::{Node, Trie};

/// A trie, with an entry for each node.
pub(super) struct Links {
    trie: Trie,
    entries: Vec<Entry>,
}

/// The links of one node.
#[derive(Clone, Copy)]
struct Entry {
    /// The length of the node's string, in symbols.
    depth: u32,
    /// The node of the longest proper suffix of that string that is in the trie. `word` is the node
    /// of the longest proper suffix that is a word, or the root if none is.
    suffix: Node,
    word: Node,
}

impl Links {
    /// Each word is a sequence of the numbers of sets. `None` if the trie would pass `memory`.
    pub fn new(words: &[&[u32]], memory: usize) -> Option<Self> {
        let trie =
            Trie::new(words, |bytes| if 2 * bytes <= memory { Ok(()) } else { Err(()) }).ok()?;
        let root = Entry { depth: 0, suffix: Trie::ROOT, word: Trie::ROOT };
        let mut links = Self { entries: vec![root; trie.nodes()], trie };
        // A link leads to a shallower node, so the words are taken one depth at a time.
        let mut walks = Vec::from_iter(words.iter().map(|&word| (Trie::ROOT, word)));
        while !walks.is_empty() {
            for (node, rest) in &mut walks {
                let (parent, &set) = (links.entries[node.index()], rest.split_off_first()?);
                let suffix =
                    if parent.depth == 0 { Trie::ROOT } else { links.step(parent.suffix, set) };
                *node = links.trie.child(*node, set)?;
                let word =
                    if suffix.is_word() { suffix } else { links.entries[suffix.index()].word };
                links.entries[node.index()] = Entry { depth: parent.depth + 1, suffix, word };
            }
            walks.retain(|(_, rest)| !rest.is_empty());
        }
        Some(links)
    }

    /// The node of the longest suffix, once one more symbol has been read.
    pub fn step(&self, mut node: Node, set: u32) -> Node {
        loop {
            match self.trie.child(node, set) {
                Some(child) => return child,
                None if node == Trie::ROOT => return node,
                None => node = self.entries[node.index()].suffix,
            }
        }
    }

    /// The lengths of the words that end at a node, the longest first.
    pub fn lengths(&self, node: Node) -> impl Iterator<Item = usize> {
        let shorter =
            |node: &Node| Some(self.entries[node.index()].word).filter(|node| node.is_word());
        let longest = if node.is_word() { Some(node) } else { shorter(&node) };
        std::iter::successors(longest, shorter)
            .map(|node| self.entries[node.index()].depth as usize)
    }
}
