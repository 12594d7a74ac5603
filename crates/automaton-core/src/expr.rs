//! The expression tree that parsers make and engines are built from.
//!
//! The tree is immutable and its subtrees are shared. `(ab){1000}` is four nodes: a repetition, a
//! concatenation and two classes. Each node knows its size once expanded, here 2,000 positions, so
//! limits are checked before any memory is taken.

use crate::mark::{Budget, LookAround, Mark, Marks};
use crate::{Assertion, Class};
use std::fmt;
use std::mem::discriminant;
use std::sync::Arc;

/// A regular expression. Clones are cheap, and repetitions stay unexpanded until an engine is
/// built, so making one takes no more memory than its text.
///
/// ```
/// use automaton_core::Expr;
///
/// // colou?r
/// let expr = Expr::concat([Expr::literal("colo"), Expr::literal("u").optional(), Expr::literal("r")]);
/// assert_eq!(expr.positions(), 6);
/// ```
#[derive(Clone)]
pub struct Expr(
    Arc<Inner>,
    /// A second copy of the tree that keeps the [marks](crate::mark), if there are any. The first
    /// field is the tree without them.
    Option<Arc<Inner>>,
);

/// One node of the tree.
struct Inner {
    kind: Kind,
    children: Vec<Expr>,
    /// The sizes once repetitions are expanded. They saturate.
    positions: u64,
    nodes: u64,
    /// The symbols in its shortest word, or `u32::MAX` if it has none.
    shortest: u32,
    depth: usize,
    marks: Marks,
}

/// The operator at the top of an expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One symbol.
    Class(Class),
    /// The word symbols are ASCII's unless a class is given.
    Assertion(Assertion, Option<Class>),
    /// With no children, ε.
    Concat,
    /// With no children, ∅.
    Union,
    /// Copies of its one child.
    Repeat {
        /// The fewest copies.
        min: u32,
        /// The most copies, if there is a bound.
        max: Option<u32>,
    },
    /// Its one child, with a mark. Only [`Expr::marked`] has these.
    Marked(Mark),
}

impl Expr {
    fn new(kind: Kind, children: Vec<Expr>) -> Self {
        let copies = match kind {
            Kind::Repeat { min, max } => u64::from(max.unwrap_or(min).max(1)),
            _ => 1,
        };
        let (mut positions, mut nodes, mut depth) = (0u64, 0u64, 0);
        for Expr(child, _) in &children {
            positions = positions.saturating_add(child.positions);
            (nodes, depth) = (nodes.saturating_add(child.nodes), depth.max(child.depth + 1));
        }
        let each = children.iter().map(|child| child.0.shortest);
        let shortest = match kind {
            Kind::Class(ref class) if class.ranges().len() == 0 => u32::MAX,
            Kind::Class(_) => 1,
            Kind::Union => each.min().unwrap_or(u32::MAX),
            Kind::Repeat { min, .. } => each.fold(min, u32::saturating_mul),
            _ => each.fold(0, u32::saturating_add),
        };
        let mark = if let Kind::Marked(mark) = &kind { Some(mark) } else { None };
        Self(
            Arc::new(Inner {
                shortest,
                marks: Marks::of(mark, children.iter().map(|child| child.0.marks)),
                positions: positions
                    .saturating_mul(copies)
                    .max(matches!(kind, Kind::Class(_)).into()),
                nodes: nodes.saturating_mul(copies).saturating_add(1),
                depth,
                kind,
                children,
            }),
            None,
        )
    }

    /// ε: matches the empty string.
    pub fn empty() -> Self {
        Self::new(Kind::Concat, Vec::new())
    }

    /// ∅: matches nothing.
    pub fn nothing() -> Self {
        Self::new(Kind::Union, Vec::new())
    }

    /// Any one symbol of `class`.
    pub fn class(class: Class) -> Self {
        Self::new(Kind::Class(class), Vec::new())
    }

    /// The characters of `text`, in order.
    pub fn literal(text: &str) -> Self {
        Self::concat(text.chars().map(|c| Self::class(c.into())))
    }

    /// An assertion. Word symbols are `[0-9A-Za-z_]`.
    pub fn assertion(assertion: Assertion) -> Self {
        Self::new(Kind::Assertion(assertion, None), Vec::new())
    }

    /// An assertion whose word symbols are `[0-9A-Za-z_]` and the non-ASCII symbols of `words`.
    /// All such assertions in one expression must have the same class.
    pub fn word_assertion(assertion: Assertion, words: Class) -> Self {
        Self::new(Kind::Assertion(assertion, Some(words)), Vec::new())
    }

    /// Each of `parts`, one after the other.
    pub fn concat(parts: impl IntoIterator<Item = Expr>) -> Self {
        Self::list(Kind::Concat, parts)
    }

    /// Any one of `choices`.
    pub fn union(choices: impl IntoIterator<Item = Expr>) -> Self {
        Self::list(Kind::Union, choices)
    }

    fn list(kind: Kind, items: impl IntoIterator<Item = Expr>) -> Self {
        // Splicing keeps `a·b·c` flat however it was bracketed. The cap keeps an expression that
        // is doubled again and again from being expanded here, before any limit is checked.
        const MOST_SPLICED: usize = 1 << 12;
        let append = |children: &mut Vec<Expr>, item: Expr| {
            if discriminant(&item.0.kind) == discriminant(&kind)
                && item.0.children.len() <= MOST_SPLICED
            {
                children.extend_from_slice(&item.0.children)
            } else {
                children.push(item)
            }
        };
        let items = items.into_iter();
        let (mut plain, mut marked) = (Vec::with_capacity(items.size_hint().0), None);
        for item in items {
            if item.1.is_some() || marked.is_some() {
                append(marked.get_or_insert_with(|| plain.clone()), item.marked());
            }
            append(&mut plain, Self(item.0, None));
        }
        let join = |children| match <[Expr; 1]>::try_from(children) {
            Ok([only]) => only.0,
            Err(children) => Self::new(kind.clone(), children).0,
        };
        Self(join(plain), marked.map(join))
    }

    /// From `min` to `max` copies, or any number from `min` up. With `max < min` it is ∅.
    pub fn repeat(self, min: u32, max: Option<u32>) -> Self {
        let plain = self.plain().repeat_plain(min, max);
        if self.1.is_none() {
            return plain;
        }
        // Groups keep their numbers even where they can take no part.
        let body = self.marked();
        let copies = |min, max| Self::new(Kind::Repeat { min, max }, vec![body.clone()]);
        let marked = match max {
            Some(max) if max < min => Self::concat([Self::nothing(), copies(0, Some(0))]),
            _ if body.positions() == 0 && !body.marks().allows_edits => {
                copies(min.min(1), Some(max.map_or(1, |max| max.min(1))))
            }
            _ => copies(min, max),
        };
        Self(plain.0, Some(marked.0))
    }

    fn repeat_plain(self, min: u32, max: Option<u32>) -> Self {
        match (min, max) {
            (_, Some(max)) if max < min => Self::nothing(),
            (_, Some(0)) => Self::empty(),
            (1, Some(1)) => self,
            // What consumes no symbol gains nothing from a second copy.
            (1.., _) if self.0.positions == 0 => self,
            (0, Some(2..)) if self.0.positions == 0 => self.optional(),
            _ => Self::new(Kind::Repeat { min, max }, vec![self]),
        }
    }

    /// As [`repeat`](Self::repeat), but fewer copies are preferred, as in `{2,5}?`.
    pub fn lazy_repeat(self, min: u32, max: Option<u32>) -> Self {
        let repeated = self.repeat(min, max);
        if max == Some(min) { repeated } else { repeated.with_mark(Mark::Lazy) }
    }

    /// The expression as a group. Groups are numbered from 1 by where they open.
    pub fn group(self) -> Self {
        self.with_mark(Mark::Group(None))
    }

    /// The expression as a group with a name.
    pub fn named_group(self, name: &str) -> Self {
        self.with_mark(Mark::Group(Some(name.into())))
    }

    /// The expression as a part, with limits of its own on the edits of an approximate match.
    pub fn part(self, budget: Budget) -> Self {
        self.with_mark(Mark::Part(budget))
    }

    /// Whether some part allows an edit, so that only approximate search takes it.
    pub fn allows_edits(&self) -> bool {
        self.marks().allows_edits
    }

    /// `(?=body)`: the empty string, where a match of `body` starts.
    pub fn look_ahead(body: Expr) -> Self {
        Self::look_around(LookAround { body, is_behind: false, is_negated: false })
    }

    /// `(?!body)`: the empty string, where no match of `body` starts.
    pub fn negative_look_ahead(body: Expr) -> Self {
        Self::look_around(LookAround { body, is_behind: false, is_negated: true })
    }

    /// `(?<=body)`: the empty string, where a match of `body` ends.
    pub fn look_behind(body: Expr) -> Self {
        Self::look_around(LookAround { body, is_behind: true, is_negated: false })
    }

    /// `(?<!body)`: the empty string, where no match of `body` ends.
    pub fn negative_look_behind(body: Expr) -> Self {
        Self::look_around(LookAround { body, is_behind: true, is_negated: true })
    }

    fn look_around(around: LookAround) -> Self {
        Self::empty().with_mark(Mark::Around(Arc::new(around)))
    }

    /// Whether it has a look-ahead or a look-behind, so that a match may depend on text that is far
    /// from it.
    pub fn has_look_around(&self) -> bool {
        self.marks().look_arounds > 0
    }

    /// The expression with a mark on it.
    #[doc(hidden)]
    pub fn with_mark(self, mark: Mark) -> Self {
        Self(self.0.clone(), Some(Self::new(Kind::Marked(mark), vec![self.marked()]).0))
    }

    /// The tree that has the marks.
    #[doc(hidden)]
    pub fn marked(&self) -> Self {
        Self(self.1.as_ref().unwrap_or(&self.0).clone(), None)
    }

    /// The expression with no marks.
    #[doc(hidden)]
    pub fn plain(&self) -> Self {
        Self(self.0.clone(), None)
    }

    /// Whether it has a group, a part, a lazy repetition or look-around.
    #[doc(hidden)]
    pub fn has_marks(&self) -> bool {
        self.1.is_some()
    }

    #[doc(hidden)]
    pub fn marks(&self) -> Marks {
        self.1.as_ref().unwrap_or(&self.0).marks
    }

    /// Any number of copies: `*`.
    pub fn star(self) -> Self {
        self.repeat(0, None)
    }

    /// One copy or more: `+`.
    pub fn plus(self) -> Self {
        self.repeat(1, None)
    }

    /// One copy or none: `?`.
    pub fn optional(self) -> Self {
        self.repeat(0, Some(1))
    }

    /// The number of characters and classes once repetitions are expanded: the papers' m. Those
    /// within look-around don't count.
    pub fn positions(&self) -> u64 {
        self.0.positions
    }

    /// Whether it matches the empty string where its assertions all hold.
    #[doc(hidden)]
    pub fn is_nullable(&self) -> bool {
        self.0.shortest == 0
    }

    /// The symbols in its shortest word, if it has any word.
    pub(crate) fn shortest(&self) -> Option<usize> {
        (self.0.shortest < u32::MAX).then_some(self.0.shortest as usize)
    }

    /// k at an error rate from 0 to 1: that share of the symbols in its shortest word, rounded
    /// down.
    pub fn cost_at(&self, rate: f64) -> u32 {
        crate::kernel::share_of(rate, self.shortest().unwrap_or(0) as u64)
    }

    /// Whether some class names particular non-ASCII symbols, rather than all of them or none.
    #[doc(hidden)]
    pub fn names_non_ascii(&self) -> bool {
        let bodies = crate::kernel::bodies(self);
        let mut pending = Vec::from_iter(bodies.iter().map(|body| &body.around.body).chain([self]));
        while let Some(expr) = pending.pop() {
            if let Kind::Class(class) = expr.kind()
                && !class.is_ascii()
                && !class.contains(char::MAX)
            {
                return true;
            }
            pending.extend(expr.children());
        }
        false
    }

    #[doc(hidden)]
    #[inline]
    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    #[doc(hidden)]
    #[inline]
    pub fn children(&self) -> &[Expr] {
        &self.0.children
    }

    /// The expressions that this one matches one after the other: its children if it is a
    /// concatenation, and otherwise itself.
    #[doc(hidden)]
    #[inline]
    pub fn sequence(&self) -> &[Expr] {
        if matches!(self.kind(), Kind::Concat) {
            self.children()
        } else {
            std::slice::from_ref(self)
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn as_class(&self) -> Option<&Class> {
        if let Kind::Class(class) = self.kind() { Some(class) } else { None }
    }

    /// Whether it is a plain sequence of one class or more, as `a[bc]d` is.
    #[doc(hidden)]
    pub fn is_word(&self) -> bool {
        self.depth() <= 1
            && self.positions() > 0
            && self.sequence().iter().all(|item| item.as_class().is_some())
    }

    #[doc(hidden)]
    pub fn nodes(&self) -> u64 {
        self.0.nodes
    }

    #[doc(hidden)]
    pub fn depth(&self) -> usize {
        self.0.depth
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, depth_left: usize) -> fmt::Result {
        let (open, between, close) = match self.kind() {
            _ if depth_left == 0 => return f.write_str("…"),
            Kind::Class(class) => return write!(f, "{class}"),
            Kind::Assertion(assertion, _) => return write!(f, "{assertion}"),
            Kind::Concat if self.children().is_empty() => return f.write_str("ε"),
            Kind::Union if self.children().is_empty() => return f.write_str("∅"),
            Kind::Concat => ("(", "", ")".to_owned()),
            Kind::Marked(_) => ("(", "", ")".to_owned()),
            Kind::Union => ("(", "|", ")".to_owned()),
            Kind::Repeat { min, max: None } => ("", "", format!("{{{min},}}")),
            Kind::Repeat { min, max: Some(max) } => ("", "", format!("{{{min},{max}}}")),
        };
        f.write_str(open)?;
        for (index, child) in self.children().iter().enumerate() {
            f.write_str(if index > 0 { between } else { "" })?;
            child.write(f, depth_left - 1)?;
        }
        f.write_str(&close)
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, 64)
    }
}

/// Without recursion: a tree built in code may be deeper than any stack.
impl Drop for Inner {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.children);
        self.give_up_body(&mut pending);
        while let Some(child) = pending.pop() {
            if let Some(mut inner) = Arc::into_inner(child.0) {
                pending.append(&mut inner.children);
                inner.give_up_body(&mut pending);
            }
        }
    }
}

impl Inner {
    /// If this is the last use of a look-around, moves the two trees of its body to `pending`.
    #[inline]
    fn give_up_body(&mut self, pending: &mut Vec<Expr>) {
        if matches!(self.kind, Kind::Marked(Mark::Around(_)))
            && let Kind::Marked(Mark::Around(around)) =
                std::mem::replace(&mut self.kind, Kind::Concat)
            && let Some(LookAround { body: Expr(plain, marked), .. }) = Arc::into_inner(around)
        {
            pending.extend(marked.into_iter().chain([plain]).map(|tree| Expr(tree, None)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_counted_without_expanding() {
        let thousand = |e: Expr| e.repeat(1000, Some(1000));
        assert_eq!(thousand(thousand(thousand(Expr::literal("a")))).positions(), 1_000_000_000);
        let doubled = (0..200).fold(Expr::literal("a"), |e, _| Expr::concat([e.clone(), e]));
        assert_eq!(doubled.positions(), u64::MAX);
    }

    #[test]
    fn a_very_deep_tree_drops() {
        let deep = (0..500_000).fold(Expr::literal("a"), |e, _| e.star());
        assert_eq!(deep.depth(), 500_000);
        assert!(
            (0..200_000).fold(Expr::literal("a"), |e, _| Expr::look_ahead(e)).has_look_around()
        );
    }
}
