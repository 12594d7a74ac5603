//! TRE, from its shared library. It tells whether a text matches, so it is called once a line, as
//! `tre-agrep` calls it.
#![allow(unsafe_code, reason = "calls into C")]

use super::{Counts, Outcome};
use crate::corpus::Corpus;
use crate::timing;
use crate::workload::Workload;
use anyhow::Result;
use libloading::Library;
use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

const EXTENDED_WITHOUT_GROUPS: c_int = 1 | 8;
/// TRE takes no cost matrix. Such a row is compared with a search for this many unit edits.
const K_WITHOUT_MATRIX: u32 = 3;

/// `regex_t`.
#[repr(C)]
struct Regex {
    groups: usize,
    value: *mut c_void,
}

/// `regaparams_t`.
#[repr(C)]
#[derive(Clone, Copy)]
struct Params {
    costs: [c_int; 3],
    max_cost: c_int,
    max_edits: [c_int; 4],
}

/// `regamatch_t`.
#[repr(C)]
struct Found {
    groups: usize,
    spans: *mut c_void,
    cost_and_edits: [c_int; 4],
}

pub struct Tre {
    compile: unsafe extern "C" fn(&mut Regex, *const u8, usize, c_int) -> c_int,
    search: unsafe extern "C" fn(&Regex, *const u8, usize, &mut Found, Params, c_int) -> c_int,
    free: unsafe extern "C" fn(&mut Regex),
    _library: Library,
}

impl Tre {
    /// Loads the library of Debian's `libtre5`.
    pub fn load() -> Result<Self> {
        // SAFETY: the types are those of tre.h, and the library outlives the pointers into it.
        unsafe {
            let library = Library::new("libtre.so.5")?;
            Ok(Self {
                compile: *library.get("tre_regncomp")?,
                search: *library.get("tre_reganexec")?,
                free: *library.get("tre_regfree")?,
                _library: library,
            })
        }
    }

    pub fn run(&self, row: &Workload, corpus: &Corpus, limit: f64) -> Outcome {
        let (costs, k, counts) = match row.uniform {
            Some(costs) => (costs, row.k, Counts::Lines),
            None => ([1; 3], K_WITHOUT_MATRIX, Counts::Other),
        };
        let params = Params {
            costs: costs.map(|cost| cost as c_int),
            max_cost: k as c_int,
            max_edits: [c_int::MAX; 4],
        };
        let locale = if corpus.ascii { c"C" } else { c"C.UTF-8" };
        let pattern = super::without_unicode_flag(&row.pattern);
        let mut regex = Regex { groups: 0, value: null_mut() };
        // SAFETY: no other thread reads the locale, and the length is the pattern's.
        let compiled = unsafe {
            !libc::setlocale(libc::LC_CTYPE, locale.as_ptr()).is_null()
                && (self.compile)(
                    &mut regex,
                    pattern.as_ptr(),
                    pattern.len(),
                    EXTENDED_WITHOUT_GROUPS,
                ) == 0
        };
        if !compiled {
            return Outcome::Refuses;
        }
        let matches = |line: &&[u8]| {
            let mut found = Found { groups: 0, spans: null_mut(), cost_and_edits: [0; 4] };
            // SAFETY: `regex` is compiled, the length is the line's, and no spans are asked for.
            unsafe { (self.search)(&regex, line.as_ptr(), line.len(), &mut found, params, 0) == 0 }
        };
        let lines = |text: &[u8]| text.split(|&byte| byte == b'\n').filter(matches).count();
        let timed = timing::within(limit, &corpus.text, lines);
        // SAFETY: `regex` is compiled, and is not used again.
        unsafe { (self.free)(&mut regex) };
        Outcome::Ran(timed, counts)
    }
}
