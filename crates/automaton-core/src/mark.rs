//! What a pattern says beyond its words: groups, laziness, and budgets for parts.
//!
//! Searches see none of it. An [`Expr`](crate::Expr) keeps a second tree that has the marks, so `(a)(b)` is still
//! the plain word `ab` to every kernel.

use std::sync::Arc;

/// What is said of the one child of a marked node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mark {
    /// It is a group, perhaps with a name.
    Group(Option<Arc<str>>),
    /// It is a repetition that prefers fewer copies.
    Lazy,
    /// It is a part.
    Part(Budget),
}

/// The most edits in a part. `None` is no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Budget {
    /// Of extra, missing and wrong symbols.
    pub kinds: [Option<u32>; 3],
    /// Of all.
    pub total: Option<u32>,
    /// Whether it names some of those kinds, and so forbids any other.
    pub names_kinds: bool,
}

impl Budget {
    /// The most edits of all kinds together.
    pub fn most(&self) -> Option<u32> {
        let sum = self.kinds.iter().try_fold(0u32, |sum, &kind| sum.checked_add(kind?));
        sum.into_iter().chain(self.total).min()
    }
}

/// The marks in a tree.
#[derive(Clone, Copy, Debug, Default)]
pub struct Marks {
    /// The groups, as they are written. It saturates.
    pub groups: u32,
    /// Whether it has a part.
    pub has_parts: bool,
    /// Whether some part allows an edit.
    pub allows_edits: bool,
}

impl Marks {
    /// The marks of a node that has the mark `own`, if any, and children with these marks.
    pub(crate) fn of(own: Option<&Mark>, children: impl Iterator<Item = Marks>) -> Self {
        let own = match own {
            Some(Mark::Group(_)) => Self { groups: 1, ..Self::default() },
            Some(Mark::Part(budget)) => {
                Self { groups: 0, has_parts: true, allows_edits: budget.most() != Some(0) }
            }
            Some(Mark::Lazy) | None => Self::default(),
        };
        children.fold(own, |all, child| Self {
            groups: all.groups.saturating_add(child.groups),
            has_parts: all.has_parts || child.has_parts,
            allows_edits: all.allows_edits || child.allows_edits,
        })
    }
}
