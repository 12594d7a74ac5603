//! The members that have been compiled.
//!
//! Most patterns of a large set never come near a match, so each is compiled when it first does. It
//! is kept while there is memory to spare.

use super::{Listed, Member};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Compiles one pattern.
pub(crate) type Compile = Box<dyn Fn(&Listed) -> Member + Send + Sync + RefUnwindSafe + UnwindSafe>;

/// The slots for members come on *shelves* of so many, and a shelf is allocated when its first
/// member is compiled.
const SHELF: usize = 64;
type Shelf = [OnceLock<Box<Member>>; SHELF];

pub(crate) struct Members {
    compile: Compile,
    shelves: Box<[OnceLock<Box<Shelf>>]>,
    /// The bytes that the compiled members may take.
    pub allowance: usize,
    spent: AtomicUsize,
}

impl Members {
    /// For members with numbers below `count`.
    pub fn new(count: usize, compile: Compile, allowance: usize) -> Self {
        let shelves = (0..count.div_ceil(SHELF)).map(|_| OnceLock::new()).collect();
        Self { compile, shelves, allowance, spent: AtomicUsize::new(0) }
    }

    /// Calls `search` with a member. If the member must first be compiled, `entry` gives its
    /// pattern.
    #[inline]
    pub fn with<T>(
        &self,
        number: usize,
        entry: impl FnOnce() -> Listed,
        search: impl FnOnce(&Member) -> T,
    ) -> T {
        let shelf = &self.shelves[number / SHELF];
        let fresh;
        search(match shelf.get().and_then(|shelf| shelf[number % SHELF].get()) {
            Some(member) => member,
            None => {
                let entry = entry();
                fresh = Box::new((self.compile)(&entry));
                let bytes = entry.bytes + fresh.bytes() + size_of::<Shelf>();
                let spend = |spent: usize| Some(spent + bytes).filter(|&sum| sum <= self.allowance);
                match self.spent.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend) {
                    Ok(_) => {
                        let shelf =
                            shelf.get_or_init(|| Box::new([const { OnceLock::new() }; SHELF]));
                        shelf[number % SHELF].get_or_init(|| fresh)
                    }
                    Err(_) => &fresh,
                }
            }
        })
    }
}
