//! The members that have been compiled.
//!
//! Most patterns of a large set never come near a match, so each is compiled when it first does. It is kept while
//! there is memory to spare.

use super::{Listed, Member};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// Compiles one pattern.
pub(crate) type Compile = Box<dyn Fn(&Listed) -> Member + Send + Sync + RefUnwindSafe + UnwindSafe>;

/// The places for members come in pages, which are made when first needed.
const PAGE: usize = 64;
type Page = [OnceLock<Box<Member>>; PAGE];

pub(crate) struct Members {
    compile: Compile,
    pages: Box<[OnceLock<Box<Page>>]>,
    /// The bytes that they may take.
    pub allowance: usize,
    spent: AtomicUsize,
}

impl Members {
    /// For members with numbers below `count`.
    pub fn new(count: usize, compile: Compile, allowance: usize) -> Self {
        let pages = (0..count.div_ceil(PAGE)).map(|_| OnceLock::new()).collect();
        Self { compile, pages, allowance, spent: AtomicUsize::new(0) }
    }

    /// Calls `search` with a member, which `entry` describes.
    #[inline]
    pub fn with<T>(
        &self,
        number: usize,
        entry: impl FnOnce() -> Listed,
        search: impl FnOnce(&Member) -> T,
    ) -> T {
        let page = &self.pages[number / PAGE];
        let fresh;
        search(match page.get().and_then(|page| page[number % PAGE].get()) {
            Some(member) => member,
            None => {
                let entry = entry();
                fresh = Box::new((self.compile)(&entry));
                let bytes = entry.bytes + fresh.bytes() + size_of::<Page>();
                let spend = |spent: usize| Some(spent + bytes).filter(|&sum| sum <= self.allowance);
                match self.spent.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend) {
                    Ok(_) => {
                        let page = page.get_or_init(|| Box::new([const { OnceLock::new() }; PAGE]));
                        page[number % PAGE].get_or_init(|| fresh)
                    }
                    Err(_) => &fresh,
                }
            }
        })
    }
}
