//! What a pattern says beyond its words: groups, laziness, budgets for parts, and look-around.
//!
//! Scans see none of it. An [`Expr`] keeps a second tree that has the marks, so `(a)(b)(?!c)` is
//! still the plain word `ab` to every kernel.

use crate::{Class, Expr};
use std::sync::Arc;

/// What is said of the one child of a marked node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mark {
    /// The child is a group, perhaps with a name.
    Group(Option<Arc<str>>),
    /// The child is a repetition that prefers fewer copies.
    Lazy,
    /// The child is a part: it has limits of its own on edits.
    Part(Budget),
    /// The child is all of a part, in which only these symbols of the text may be edited, as in
    /// `{s<=1:[0-9]}`.
    Test(Class),
    /// The child is ε, and stands for a look-around. So whatever ignores this mark finds a superset
    /// of the matches.
    Around(Arc<LookAround>),
}

/// An assertion that some text next to an offset matches an expression, or that none does.
#[derive(Debug)]
pub struct LookAround {
    /// The expression.
    pub body: Expr,
    /// Whether a match of the body is to end at the offset, rather than start there.
    pub is_behind: bool,
    /// Whether there is to be no such match.
    pub is_negated: bool,
}

/// Expressions can't be compared, so a look-around equals only itself.
impl PartialEq for LookAround {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for LookAround {}

/// The most edits in a [part](crate::Expr::part). The default has no limit.
///
/// As in a pattern's suffix, limiting one kind of edit forbids the kinds that are given no limit.
/// So `Budget::edits(2).with_wrong(2).with_extra(1)` is `{e<=2,s<=2,i<=1}`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Budget {
    /// The limits on extra, missing and wrong symbols, in that order. `None` is no limit.
    #[doc(hidden)]
    pub kinds: [Option<u32>; 3],
    /// The limit on all edits together.
    #[doc(hidden)]
    pub total: Option<u32>,
    /// Whether some kind of edit has been given a limit, which forbids the kinds that have not.
    #[doc(hidden)]
    pub names_kinds: bool,
}

impl Budget {
    /// A budget of `most` edits in all.
    pub fn edits(most: u32) -> Self {
        Self { total: Some(most), ..Self::default() }
    }

    /// Limits the symbols that are in the text only.
    #[must_use]
    pub fn with_extra(self, most: u32) -> Self {
        self.with_kind(0, Some(most))
    }

    /// Limits the symbols that are in the pattern only.
    #[must_use]
    pub fn with_missing(self, most: u32) -> Self {
        self.with_kind(1, Some(most))
    }

    /// Limits the wrong symbols.
    #[must_use]
    pub fn with_wrong(self, most: u32) -> Self {
        self.with_kind(2, Some(most))
    }

    #[doc(hidden)]
    pub fn with_kind(mut self, kind: usize, most: Option<u32>) -> Self {
        if !std::mem::replace(&mut self.names_kinds, true) {
            self.kinds = [Some(0); 3];
        }
        self.kinds[kind] = most;
        self
    }

    /// The most edits of all kinds together.
    #[doc(hidden)]
    pub fn most(&self) -> Option<u32> {
        self.sum_of_kinds().into_iter().chain(self.total).min()
    }

    #[doc(hidden)]
    pub fn sum_of_kinds(&self) -> Option<u32> {
        self.kinds.iter().try_fold(0u32, |sum, &kind| sum.checked_add(kind?))
    }
}

/// A summary of the marks in a tree.
#[derive(Clone, Copy, Debug, Default)]
pub struct Marks {
    /// The number of groups, as they are written. It saturates.
    pub groups: u32,
    /// The number of look-arounds, nested ones included. It saturates.
    pub look_arounds: u16,
    /// Whether it has a part.
    pub has_parts: bool,
    /// Whether some part allows an edit.
    pub allows_edits: bool,
    /// Whether some part has a [test](Mark::Test).
    pub has_tests: bool,
}

impl Marks {
    /// The marks of a node that has the mark `own`, if any, and children with these marks.
    pub(crate) fn of(own: Option<&Mark>, children: impl Iterator<Item = Marks>) -> Self {
        let own = match own {
            Some(Mark::Group(_)) => Self { groups: 1, ..Self::default() },
            Some(Mark::Part(budget)) => {
                Self { has_parts: true, allows_edits: budget.most() != Some(0), ..Self::default() }
            }
            Some(Mark::Around(around)) => {
                let Self { groups, look_arounds, .. } = around.body.marks();
                Self { groups, look_arounds: look_arounds.saturating_add(1), ..Self::default() }
            }
            Some(Mark::Test(_)) => Self { has_tests: true, ..Self::default() },
            Some(Mark::Lazy) | None => Self::default(),
        };
        children.fold(own, |all, child| Self {
            groups: all.groups.saturating_add(child.groups),
            look_arounds: all.look_arounds.saturating_add(child.look_arounds),
            has_parts: all.has_parts || child.has_parts,
            allows_edits: all.allows_edits || child.allows_edits,
            has_tests: all.has_tests || child.has_tests,
        })
    }
}
