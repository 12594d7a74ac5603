//! Working memory that searches borrow and hand back, so that only the first one allocates.
//!
//! Each thread keeps one value for itself, so the usual loan takes no lock. If a thread has two
//! iterators open at once, the second borrows from a shared list behind a mutex.

use super::interrupt::interruptions;
use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};
use thread_local::ThreadLocal;

/// Spare values, made on demand.
pub struct Pool<T: Send> {
    own: ThreadLocal<Slot<T>>,
    shared: Mutex<Vec<Box<T>>>,
    make: Box<dyn Fn() -> T + Send + Sync>,
}

/// One thread's value. The threads' slots lie side by side and each loan writes to one, so it has a
/// cache line to itself. Aligning it instead would need a slower allocation.
#[repr(C)]
struct Slot<T> {
    before: [u64; 8],
    value: Cell<Option<Box<T>>>,
    after: [u64; 8],
}

impl<T> Default for Slot<T> {
    fn default() -> Self {
        Self { before: [0; 8], value: Cell::new(None), after: [0; 8] }
    }
}

impl<T: Send> Pool<T> {
    /// An empty pool that calls `make` when it has no spare.
    pub fn new(make: impl Fn() -> T + Send + Sync + 'static) -> Self {
        Self { own: ThreadLocal::new(), shared: Mutex::new(Vec::new()), make: Box::new(make) }
    }

    /// A value as its last user left it. It returns to the pool when dropped.
    #[inline]
    pub fn get(&self) -> Pooled<'_, T> {
        let own = self.own.get().and_then(|slot| slot.value.take());
        let value = own.unwrap_or_else(|| self.get_shared());
        Pooled { pool: self, value: Some(value), interruptions: interruptions() }
    }

    /// Lends a value to `work`. It looks the thread up only once, so it suits the shortest calls.
    #[inline(always)]
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let own = &self.own.get_or_default().value;
        let mut value = own.take().unwrap_or_else(|| self.get_shared());
        let result = work(&mut value);
        own.set(Some(value));
        result
    }

    #[cold]
    fn get_shared(&self) -> Box<T> {
        let spare = self.shared().pop();
        spare.unwrap_or_else(|| Box::new((self.make)()))
    }

    fn shared(&self) -> MutexGuard<'_, Vec<Box<T>>> {
        self.shared.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

// A search resets whatever it borrows, so a panic elsewhere leaves nothing to observe.
impl<T: Send> std::panic::UnwindSafe for Pool<T> {}
impl<T: Send> std::panic::RefUnwindSafe for Pool<T> {}

/// A value on loan from a [`Pool`].
pub struct Pooled<'a, T: Send> {
    pool: &'a Pool<T>,
    /// `None` once the loan has ended.
    value: Option<Box<T>>,
    /// The count of interrupted searches when the loan began.
    interruptions: usize,
}

impl<T: Send> Pooled<'_, T> {
    /// Takes the value out of the pool for good.
    pub(crate) fn keep(mut self) -> T {
        *self.value.take().expect("the loan has not ended")
    }
}

impl<T: Send> Deref for Pooled<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.value.as_ref().expect("the loan has not ended")
    }
}

impl<T: Send> DerefMut for Pooled<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.value.as_mut().expect("the loan has not ended")
    }
}

impl<T: Send> Drop for Pooled<'_, T> {
    #[inline]
    fn drop(&mut self) {
        if self.interruptions == interruptions()
            && let Some(displaced) = self.pool.own.get_or_default().value.replace(self.value.take())
        {
            self.pool.shared().push(displaced);
        }
    }
}

impl<T: Send> std::fmt::Debug for Pooled<'_, T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("..")
    }
}
