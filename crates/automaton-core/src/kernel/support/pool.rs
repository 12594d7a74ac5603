//! Working memory that searches borrow and hand back, so that only the first one allocates.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Spare values, made on demand.
pub struct Pool<T> {
    spare: Mutex<Vec<T>>,
    make: Box<dyn Fn() -> T + Send + Sync>,
}

impl<T> Pool<T> {
    /// An empty pool that calls `make` when it has no spare.
    pub fn new(make: impl Fn() -> T + Send + Sync + 'static) -> Self {
        Self { spare: Mutex::new(Vec::new()), make: Box::new(make) }
    }

    /// A value as its last user left it. It returns to the pool when dropped.
    pub fn get(&self) -> Pooled<'_, T> {
        let spare = self.spare().pop();
        Pooled { pool: self, value: Some(spare.unwrap_or_else(&self.make)) }
    }

    fn spare(&self) -> MutexGuard<'_, Vec<T>> {
        self.spare.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

// A search resets whatever it borrows, so a panic elsewhere leaves nothing to observe.
impl<T> std::panic::UnwindSafe for Pool<T> {}
impl<T> std::panic::RefUnwindSafe for Pool<T> {}

/// A value on loan from a [`Pool`].
pub struct Pooled<'a, T> {
    pool: &'a Pool<T>,
    /// `None` once the loan has ended.
    value: Option<T>,
}

impl<T> Pooled<'_, T> {
    /// Takes the value out of the pool for good.
    pub(crate) fn keep(mut self) -> T {
        self.value.take().expect("the loan has not ended")
    }
}

impl<T> Deref for Pooled<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.value.as_ref().expect("the loan has not ended")
    }
}

impl<T> DerefMut for Pooled<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.value.as_mut().expect("the loan has not ended")
    }
}

impl<T> Drop for Pooled<'_, T> {
    fn drop(&mut self) {
        self.pool.spare().extend(self.value.take());
    }
}

impl<T> std::fmt::Debug for Pooled<'_, T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("..")
    }
}
