//! The strings of a Python list, copied into one buffer.
//!
//! Python's strings lie all over memory, so each pass over 100,000 of them takes as many misses of
//! the cache. A set's patterns and names are read several times, and pay for that only once here.

use pyo3::prelude::*;
use pyo3::types::PyString;

pub struct Strings {
    joined: String,
    /// The offset at which each string starts, and then the end of the last.
    starts: Vec<usize>,
}

impl Strings {
    /// A `TypeError` if some item is no `str`.
    pub fn of(items: &Bound<'_, PyAny>) -> PyResult<Self> {
        Self::copied(items, |item| Ok(item.cast_into()?))
    }

    /// As [`of`](Self::of), but a subclass of `str` is a `TypeError` too.
    pub fn of_exact(items: &Bound<'_, PyAny>) -> PyResult<Self> {
        Self::copied(items, |item| Ok(item.cast_into_exact()?))
    }

    fn copied<'py>(
        items: &Bound<'py, PyAny>,
        cast: fn(Bound<'py, PyAny>) -> PyResult<Bound<'py, PyString>>,
    ) -> PyResult<Self> {
        let (mut joined, mut starts) = (String::new(), Vec::with_capacity(items.len()? + 1));
        starts.push(0);
        for item in items.try_iter()? {
            joined.push_str(cast(item?)?.to_str()?);
            starts.push(joined.len());
        }
        Ok(Self { joined, starts })
    }

    /// The bytes of all the strings together.
    pub fn bytes(&self) -> usize {
        self.joined.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        &self.joined[self.starts[index]..self.starts[index + 1]]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.starts.len() - 1).map(|index| self.get(index))
    }
}
