//! The groups of one match.
//!
//! When `(\d+)-(\d+)` matches `10-250`, group 0 is `0..6`, group 1 is `0..2` and group 2 is `3..6`.

use crate::Span;
use std::ops::Index;
use std::sync::Arc;

/// Where each group of the pattern lies within one match.
///
/// Groups are numbered from 1 by their opening brackets, and group 0 is the whole match. A group
/// that is repeated has the span of its last round.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Captures<S = Span> {
    spans: Vec<Option<S>>,
    names: Arc<[Option<Arc<str>>]>,
}

impl<S: Copy> Captures<S> {
    pub(crate) fn new(spans: Vec<Option<S>>, names: Arc<[Option<Arc<str>>]>) -> Self {
        Self { spans, names }
    }

    /// A group by its number. `None` if it took no part in the match, or there is no such group.
    pub fn get(&self, number: usize) -> Option<S> {
        *self.spans.get(number)?
    }

    /// The number of groups in the pattern, with group 0.
    #[allow(clippy::len_without_is_empty, reason = "group 0 is always there")]
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// A group by its name.
    #[inline]
    pub fn name(&self, name: &str) -> Option<S> {
        self.iter().find_map(|(own, span)| span.filter(|_| own == Some(name)))
    }

    /// The name and the span of each group, from group 0.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Option<&str>, Option<S>)> {
        self.names.iter().map(Option::as_deref).zip(self.spans.iter().copied())
    }

    /// The groups of a match of a pattern that has only group 0.
    #[doc(hidden)]
    pub fn whole(span: S) -> Self {
        Self::new(vec![Some(span)], [None].into())
    }

    /// Whether the pattern has a group of this name, even one that took no part.
    #[doc(hidden)]
    pub fn has_name(&self, name: &str) -> bool {
        self.names.iter().flatten().any(|own| **own == *name)
    }

    /// A copy of the groups, with each span converted.
    pub fn map<T>(self, mut convert: impl FnMut(S) -> T) -> Captures<T> {
        Captures {
            spans: self.spans.into_iter().map(|span| span.map(&mut convert)).collect(),
            names: self.names,
        }
    }
}

/// A group by its number.
///
/// # Panics
///
/// If it took no part in the match, or there is no such group. [`get`](Captures::get) doesn't.
impl<S> Index<usize> for Captures<S> {
    type Output = S;

    fn index(&self, number: usize) -> &S {
        let group = self.spans.get(number).and_then(Option::as_ref);
        group.unwrap_or_else(|| panic!("the match has no group {number}"))
    }
}

/// A group by its name.
///
/// # Panics
///
/// If it took no part in the match, or there is no such group. [`name`](Captures::name) doesn't.
impl<S> Index<&str> for Captures<S> {
    type Output = S;

    fn index(&self, name: &str) -> &S {
        let mut all = self.names.iter().zip(&self.spans);
        let group =
            all.find_map(|(own, span)| span.as_ref().filter(|_| own.as_deref() == Some(name)));
        group.unwrap_or_else(|| panic!("the match has no group named {name}"))
    }
}
