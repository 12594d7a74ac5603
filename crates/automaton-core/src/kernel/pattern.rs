//! An expression made ready for an engine: checked, expanded, and with its alphabet.

use super::{
    Alphabet, ClassId, ContextId, Contexts, Encoding, Extent, Look, LookSet, Window, with_stack,
};
use crate::expr::Kind;
use crate::{Class, Error, ErrorKind, Expr, Limits, Options};
use std::collections::HashMap;
use std::sync::Arc;

/// One character or class of the expanded pattern. They are numbered from 0, left to right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(pub u32);

/// One of the pattern's distinct sets of symbols. Many positions may share it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SetId(u32);

/// A node of a [`Pattern`]. Children have lower numbers than their parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeId(u32);

macro_rules! index {
    ($($id:ty),*) => {$(
        impl $id {
            /// The number, to index with.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}
index!(Position, SetId, NodeId);

/// An operator or leaf of a [`Pattern`]. Lists are never empty.
#[derive(Clone, Debug)]
pub enum Node {
    /// ∅.
    Nothing,
    /// ε.
    Empty,
    /// One symbol.
    Symbol(Position),
    /// An assertion.
    Look(Look),
    /// Each child in turn. No child is itself a `Concat`.
    Concat(Vec<NodeId>),
    /// Any one child.
    Union(Vec<NodeId>),
    /// The first few children, or none: `(a(b(c)?)?)?`. Flat, so that `a{0,9999}` is not deep.
    Prefixes(Vec<NodeId>),
    /// `*`.
    Star(NodeId),
    /// `+`.
    Plus(NodeId),
}

/// An expression within the limits, with repetitions expanded and positions numbered.
#[derive(Debug)]
pub struct Pattern {
    nodes: Vec<Node>,
    positions: Vec<SetId>,
    sets: Vec<Class>,
    /// For each set, which of the first 64 classes it holds.
    early_classes: Vec<u64>,
    looks: Vec<Look>,
    words: Option<Class>,
    alphabet: Alphabet,
    contexts: Contexts,
    extent: Extent,
}

/// A generous figure for one node, with the Thompson states and working sets made from it.
const BYTES_PER_NODE: usize = 192;

impl Pattern {
    /// Checks and expands `expr`, then calls `build` with stack enough to recurse over the tree.
    /// Each of `distinct` is kept apart in the alphabet, as the pattern's own classes are.
    pub fn compile<T: Send>(
        expr: &Expr,
        options: &Options,
        distinct: &[Class],
        build: impl FnOnce(Arc<Pattern>) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        Self::check(expr, &options.limits)?;
        with_stack(expr.depth(), || build(Arc::new(Self::new(expr, options, distinct)?)))
    }

    /// The checks of [`compile`](Self::compile), which take no time. An engine that can tell from
    /// `expr` alone that it would take too much memory calls this first, and then refuses at once.
    pub fn check(expr: &Expr, limits: &Limits) -> Result<(), Error> {
        if expr.depth() > limits.depth {
            let found = format!("the pattern's nesting depth is {}", expr.depth());
            return Err(Error::limit(found, limits.depth, "depth"));
        }
        if expr.positions() > limits.positions as u64 {
            let bound = if expr.positions() == u64::MAX { "at least " } else { "" };
            let found = format!("the pattern expands to {bound}{} positions", expr.positions());
            return Err(Error::limit(found, limits.positions, "positions"));
        }
        let nodes = usize::try_from(expr.nodes()).unwrap_or(usize::MAX);
        limits.check_memory("the expanded pattern", nodes.saturating_mul(BYTES_PER_NODE))?;
        if nodes > (u32::MAX / 8) as usize {
            let message = format!("the pattern expands to {nodes} nodes, too many to number");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(())
    }

    fn new(expr: &Expr, options: &Options, distinct: &[Class]) -> Result<Self, Error> {
        let mut expander = Expander::default();
        expander.expand(expr);
        let Expander { nodes, positions, sets, looks, words, .. } = expander;
        if words.len() > 1 {
            let message = "the word assertions of one pattern must share one class of word symbols";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        sets.iter().chain(&words).try_for_each(|set| check_mode(set, options.bytes))?;

        let encoding = if options.bytes { Encoding::Bytes } else { Encoding::Utf8 };
        let (none, wide_words) = (Class::chars([]), words.first().cloned());
        let words = (!looks.is_empty()).then(|| words.first().unwrap_or(&none));
        let alphabet = Alphabet::new(sets.iter().chain(distinct), words, encoding, options.lines);
        let early = |set: &Class| {
            let held = alphabet.classes().take(64).filter(|&c| set.contains(alphabet.member(c).0));
            held.fold(0, |bits, class| bits | 1 << class.index())
        };
        Ok(Self {
            early_classes: sets.iter().map(early).collect(),
            contexts: Contexts::new(&looks),
            extent: Extent::new(&nodes, &positions, &sets, &alphabet, expr.is_nullable()),
            nodes,
            positions,
            sets,
            looks,
            words: wide_words,
            alphabet,
        })
    }

    /// The root of the tree.
    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len() as u32 - 1)
    }

    /// One node.
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// Every node, children before parents.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The nodes that `id` matches one after the other: its children if it is a `Concat`.
    pub fn sequence<'a>(&'a self, id: &'a NodeId) -> &'a [NodeId] {
        match self.node(*id) {
            Node::Concat(parts) => parts,
            _ => std::slice::from_ref(id),
        }
    }

    /// The set of each position. Its length is m.
    pub fn positions(&self) -> &[SetId] {
        &self.positions
    }

    /// The distinct sets, in the order of their numbers.
    pub fn sets(&self) -> &[Class] {
        &self.sets
    }

    /// The numbers of the distinct sets.
    pub fn set_ids(&self) -> impl Iterator<Item = SetId> + use<> {
        (0..self.sets.len() as u32).map(SetId)
    }

    /// The symbols of one position.
    pub fn set_at(&self, position: Position) -> &Class {
        &self.sets[self.positions[position.index()].index()]
    }

    /// Whether a set holds a class of the alphabet.
    #[inline]
    pub fn holds(&self, set: SetId, class: ClassId) -> bool {
        match class.index() {
            early @ ..64 => self.early_classes[set.index()] >> early & 1 == 1,
            _ => self.sets[set.index()].contains(self.alphabet.member(class).0),
        }
    }

    /// The distinct assertions.
    pub fn looks(&self) -> &[Look] {
        &self.looks
    }

    /// One of the pattern's assertions, as an expression.
    pub fn look_expr(&self, look: Look) -> Expr {
        match self.words.clone().filter(|_| look.wide) {
            Some(words) => Expr::word_assertion(look.assertion, words),
            None => Expr::assertion(look.assertion),
        }
    }

    /// The alphabet.
    #[inline]
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The combinations of assertions that can hold at an offset.
    #[inline]
    pub fn contexts(&self) -> &Contexts {
        &self.contexts
    }

    /// The assertions that hold between symbols of two classes.
    #[inline]
    pub fn looks_between(&self, before: ClassId, after: ClassId) -> LookSet {
        let sides = (self.alphabet.side(before), self.alphabet.side(after));
        self.contexts.looks(self.contexts.between(sides.0, sides.1))
    }

    /// Bounds on the length of a match.
    pub fn extent(&self) -> &Extent {
        &self.extent
    }

    /// Roughly the bytes that the pattern and its Thompson automaton take.
    pub fn bytes(&self) -> usize {
        self.nodes.len() * BYTES_PER_NODE
    }

    /// Calls `step` at the start of each symbol of the window, with that offset in the haystack,
    /// its context and the symbol's class; and at the end of the haystack with [`ClassId::EDGE`].
    #[inline(always)]
    pub fn walk(&self, window: Window<'_>, step: impl FnMut(usize, ContextId, ClassId)) {
        if self.looks.is_empty() {
            self.walk_by::<false>(window, step)
        } else {
            self.walk_by::<true>(window, step)
        }
    }

    /// Without `LOOKS` the context is a constant, so a step finds its tables once for all.
    #[inline(always)]
    fn walk_by<const LOOKS: bool>(
        &self,
        window: Window<'_>,
        mut step: impl FnMut(usize, ContextId, ClassId),
    ) {
        let mut before = self.alphabet.side_of(window.before);
        let mut context = |class| match LOOKS {
            true => {
                let after = self.alphabet.side(class);
                self.contexts.between(std::mem::replace(&mut before, after), after)
            }
            false => ContextId::default(),
        };
        let mut at = 0;
        while at < window.bytes.len() {
            let (class, len) = self.alphabet.read(window.bytes, at);
            step(window.offset + at, context(class), class);
            at += len;
        }
        if window.last {
            step(window.offset + at, context(ClassId::EDGE), ClassId::EDGE);
        }
    }
}

fn check_mode(set: &Class, bytes: bool) -> Result<(), Error> {
    let cause = match (bytes, set.has_raw_bytes()) {
        (false, true) => "names a raw byte above 0x7F, which needs byte mode",
        (true, false) if !set.is_ascii() => "names a non-ASCII character, which byte mode lacks",
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Unsupported, format!("the class {set} {cause}")))
}

#[derive(Default)]
struct Expander {
    nodes: Vec<Node>,
    positions: Vec<SetId>,
    sets: Vec<Class>,
    set_ids: HashMap<Class, SetId>,
    /// By the address of the class in the tree, so that copies of a large one are hashed once.
    seen: HashMap<*const Class, SetId>,
    looks: Vec<Look>,
    words: Vec<Class>,
}

impl Expander {
    fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() as u32 - 1)
    }

    fn expand(&mut self, expr: &Expr) -> NodeId {
        let mut parts = Vec::new();
        self.append(expr, &mut parts);
        match parts[..] {
            [] => self.push(Node::Empty),
            [only] => only,
            _ => self.push(Node::Concat(parts)),
        }
    }

    /// Appends the nodes that `expr` matches in sequence.
    fn append(&mut self, expr: &Expr, parts: &mut Vec<NodeId>) {
        let children = expr.children();
        let node = match *expr.kind() {
            Kind::Class(ref class) => self.symbol(class),
            Kind::Assertion(assertion, ref words) => {
                let look = Look { assertion, wide: words.is_some() };
                if !self.looks.contains(&look) {
                    self.looks.push(look);
                }
                self.words.extend(words.clone().filter(|words| !self.words.contains(words)));
                Node::Look(look)
            }
            Kind::Concat => return children.iter().for_each(|child| self.append(child, parts)),
            Kind::Union if children.is_empty() => Node::Nothing,
            Kind::Union => Node::Union(children.iter().map(|child| self.expand(child)).collect()),
            Kind::Repeat { min, max } => {
                let body = &children[0];
                let plain = if max.is_none() { min.saturating_sub(1) } else { min };
                (0..plain).for_each(|_| self.append(body, parts));
                match max {
                    None if min == 0 => Node::Star(self.expand(body)),
                    None => Node::Plus(self.expand(body)),
                    Some(max) if max == min => return,
                    Some(max) => Node::Prefixes((min..max).map(|_| self.expand(body)).collect()),
                }
            }
        };
        parts.push(self.push(node));
    }

    fn symbol(&mut self, class: &Class) -> Node {
        let set = *self.seen.entry(class).or_insert_with(|| {
            *self.set_ids.entry(class.clone()).or_insert_with(|| {
                self.sets.push(class.clone());
                SetId(self.sets.len() as u32 - 1)
            })
        });
        self.positions.push(set);
        Node::Symbol(Position(self.positions.len() as u32 - 1))
    }
}
