//! An expression made ready for an engine: checked, expanded, and with its alphabet.
//!
//! `a{2}[bc]` becomes the concatenation of three positions, numbered 0 to 2. The first two share
//! the set `a`. Every engine builds its automaton from this form.

use super::alphabet::{Alphabet, ClassId};
use super::empty_rounds::check_empty_rounds;
use super::expand::Expander;
use super::extent::Extent;
use super::list::counted_positions;
use super::look::{Contexts, Look, LookSet};
use super::tree::{Cell, CellId, Node, NodeId, Position, SetId};
use crate::kernel::support::with_stack;
use crate::{Class, Error, ErrorKind, Expr, Limits, Options, Setting};
use std::sync::Arc;

/// An expression within the limits, with repetitions expanded and positions numbered.
#[derive(Debug)]
pub struct Pattern {
    nodes: Box<[Node]>,
    positions: Box<[SetId]>,
    cells: Box<[Cell]>,
    cells_before: Box<[CellId]>,
    sets: Vec<Class>,
    /// For each set, a bit for each of the alphabet's first 64 classes that the set holds.
    early_classes: Vec<u64>,
    looks: Vec<Look>,
    words: Option<Class>,
    alphabet: Alphabet,
    contexts: Contexts,
    extent: Extent,
    source: (Expr, Options),
}

/// A generous figure for one node, with the Thompson states and working sets made from it.
const BYTES_PER_NODE: usize = 192;

impl Pattern {
    /// Checks and expands `expr`, then calls `build` with stack enough to recurse over the tree.
    /// The alphabet also tells the symbols of each class in `distinct` from all others, as it does
    /// for the pattern's own classes.
    pub fn compile<T: Send>(
        expr: &Expr,
        options: &Options,
        distinct: &[Class],
        build: impl FnOnce(Arc<Pattern>) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        Self::check(expr, &options.limits)?;
        check_empty_rounds(expr, options)?;
        with_stack(expr.depth(), || build(Arc::new(Self::new(expr, options, distinct)?)))
    }

    /// The checks of [`compile`](Self::compile), which take no time. An engine that can tell from
    /// `expr` alone that it would take too much memory calls this first, and then refuses at once.
    pub fn check(expr: &Expr, limits: &Limits) -> Result<(), Error> {
        Self::check_shape(expr, limits)?;
        let nodes = usize::try_from(expr.nodes()).unwrap_or(usize::MAX);
        limits.check_memory("the expanded pattern", Self::bytes_for(expr))?;
        if nodes > (u32::MAX / 8) as usize {
            let message = format!("the pattern expands to {nodes} nodes, too many to number");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(())
    }

    /// Roughly what [`bytes`](Self::bytes) would be.
    pub fn bytes_for(expr: &Expr) -> usize {
        usize::try_from(expr.nodes()).unwrap_or(usize::MAX).saturating_mul(BYTES_PER_NODE)
    }

    /// The checks that hold whether or not the expression is to be expanded: it has no edits and no
    /// look-around, and passes [`check_size`](Self::check_size).
    pub fn check_shape(expr: &Expr, limits: &Limits) -> Result<(), Error> {
        if expr.marks().allows_edits {
            let message =
                "a part that allows an edit needs approximate search: use approx-weighted";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        if expr.has_look_around() {
            return Err(Error::new(ErrorKind::Unsupported, "this engine takes no look-around"));
        }
        Self::check_size(expr, limits)
    }

    /// The checks of depth, positions and marks. They leave out the bodies of look-around.
    pub fn check_size(expr: &Expr, limits: &Limits) -> Result<(), Error> {
        const BYTES_PER_MARKED_NODE: u64 = 16;
        if expr.depth() > limits.depth {
            let found = format!("the pattern's nesting depth is {}", expr.depth());
            return Err(Error::over_limit(found, Setting::Depth, expr.depth() as u64, limits));
        }
        let positions = counted_positions(expr, limits);
        if positions > limits.positions as u64 {
            let bound = if positions == u64::MAX { "at least " } else { "" };
            let found = format!("the pattern expands to {bound}{positions} positions");
            return Err(Error::over_limit(found, Setting::Positions, positions, limits));
        }
        let marks = expr
            .marked()
            .nodes()
            .saturating_sub(expr.nodes())
            .saturating_mul(BYTES_PER_MARKED_NODE);
        limits.check_memory("the pattern's groups", marks.try_into().unwrap_or(usize::MAX))
    }

    fn new(expr: &Expr, options: &Options, distinct: &[Class]) -> Result<Self, Error> {
        let mut expander = Expander::with_room_for(expr);
        expander.expand(expr);
        let Expander { nodes, positions, cells, cells_before, sets, looks, words, .. } = expander;
        check_classes(sets.iter(), &words, options.bytes)?;

        let encoding = options.encoding();
        let wide_words = words.first().cloned();
        let words = (!looks.is_empty()).then(|| wide_words.clone().unwrap_or(Class::chars([])));
        let words = words.as_ref();
        let alphabet = Alphabet::new(sets.iter().chain(distinct), words, encoding, options.lines);
        let early = |set: &Class| {
            let bit = |class: ClassId| 1u64.unbounded_shl(class.index() as u32);
            alphabet.held_by(set).fold(0, |bits, class| bits | bit(class))
        };
        Ok(Self {
            source: (expr.clone(), *options),
            early_classes: sets.iter().map(early).collect(),
            contexts: Contexts::new(&looks),
            extent: Extent::new(&nodes, &positions, &sets, &alphabet, expr.is_nullable()),
            nodes: nodes.into(),
            positions: positions.into(),
            cells: cells.into(),
            cells_before: cells_before.into(),
            sets,
            looks,
            words: wide_words,
            alphabet,
        })
    }

    /// The expression and the options that the pattern was compiled from.
    pub fn source(&self) -> (&Expr, &Options) {
        (&self.source.0, &self.source.1)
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
    #[inline]
    pub fn positions(&self) -> &[SetId] {
        &self.positions
    }

    /// The cells, in the order of their numbers. Every kernel of approximate search keeps its
    /// state in this order, so that one can take over from another.
    #[inline]
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The cell of a node that is a symbol or an assertion.
    pub fn cell_of(&self, leaf: NodeId) -> CellId {
        self.cells_before[leaf.index()]
    }

    /// The distinct sets, in the order of their numbers.
    #[inline]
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
    #[inline]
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
    #[inline]
    pub fn extent(&self) -> &Extent {
        &self.extent
    }

    /// Roughly the bytes that the pattern and its Thompson automaton take.
    pub fn bytes(&self) -> usize {
        self.nodes.len() * BYTES_PER_NODE
    }
}

/// Refuses a class that the mode lacks, and more than one distinct class of word symbols.
pub(super) fn check_classes<'a>(
    sets: impl Iterator<Item = &'a Class>,
    words: &'a [Class],
    bytes: bool,
) -> Result<(), Error> {
    if words.len() > 1 {
        let message = "the word assertions of one pattern must share one class of word symbols";
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    sets.chain(words).try_for_each(|set| check_mode(set, bytes))
}

fn check_mode(set: &Class, bytes: bool) -> Result<(), Error> {
    let cause = match (bytes, set.has_raw_bytes()) {
        (false, true) => "names a raw byte above 0x7F, which needs byte mode",
        (true, false) if !set.is_ascii() => "names a non-ASCII character, which byte mode lacks",
        _ => return Ok(()),
    };
    let error = Error::new(ErrorKind::Unsupported, format!("the class {set} {cause}"));
    Err(if bytes { error } else { error.needing(Setting::Bytes) })
}
