//! The groups of one match.

use crate::Span;
use std::sync::Arc;

/// Where each group of the pattern lies within one match.
///
/// Groups are numbered from 1 by their opening brackets, and group 0 is the whole match. One that is
/// repeated has its last round.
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

    /// A group by its name.
    #[inline]
    pub fn name(&self, name: &str) -> Option<S> {
        self.iter().find_map(|(own, span)| span.filter(|_| own == Some(name)))
    }

    /// The name and the span of each group, from group 0.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Option<&str>, Option<S>)> {
        self.names.iter().map(Option::as_deref).zip(self.spans.iter().copied())
    }

    #[doc(hidden)]
    pub fn map<T>(self, mut convert: impl FnMut(S) -> T) -> Captures<T> {
        Captures {
            spans: self.spans.into_iter().map(|span| span.map(&mut convert)).collect(),
            names: self.names,
        }
    }
}
