//! edlib, from its shared library. It gives only the matches of least cost, and aligns one of them.
#![allow(unsafe_code, reason = "calls into C")]

use anyhow::Result;
use libloading::Library;
use std::ffi::{c_int, c_void};

/// `EDLIB_MODE_HW`: the pattern may lie anywhere in the text.
const INFIX: c_int = 2;
/// `EDLIB_TASK_PATH`.
const WITH_ALIGNMENT: c_int = 2;

/// `EdlibAlignConfig`.
#[repr(C)]
struct Config {
    k: c_int,
    mode: c_int,
    task: c_int,
    equalities: *const c_void,
    equalities_len: c_int,
}

/// `EdlibAlignResult`.
#[repr(C)]
struct Found {
    status: c_int,
    distance: c_int,
    ends: *mut c_int,
    starts: *mut c_int,
    locations: c_int,
    alignment: *mut u8,
    alignment_len: c_int,
    alphabet_len: c_int,
}

pub struct Edlib {
    align: unsafe extern "C" fn(*const u8, c_int, *const u8, c_int, Config) -> Found,
    free: unsafe extern "C" fn(Found),
    _library: Library,
}

impl Edlib {
    /// Loads the library of Debian's `libedlib1`.
    pub fn load() -> Result<Self> {
        // SAFETY: the types are those of edlib.h, and the library outlives the pointers into it.
        unsafe {
            let library = Library::new("libedlib.so.1")?;
            let (align, free) =
                (*library.get("edlibAlign")?, *library.get("edlibFreeAlignResult")?);
            Ok(Self { align, free, _library: library })
        }
    }

    /// The least cost of a match, unless it is above a k.
    pub fn least_cost(&self, pattern: &[u8], text: &[u8], k: Option<u32>) -> Option<u32> {
        let len = |bytes: &[u8]| c_int::try_from(bytes.len()).expect("the corpora are under 2 GiB");
        let config = Config {
            k: k.map_or(-1, |k| k as c_int),
            mode: INFIX,
            task: WITH_ALIGNMENT,
            equalities: std::ptr::null(),
            equalities_len: 0,
        };
        // SAFETY: each pointer comes with its length, and the result is freed once.
        unsafe {
            let found =
                (self.align)(pattern.as_ptr(), len(pattern), text.as_ptr(), len(text), config);
            let distance = found.distance;
            (self.free)(found);
            distance.try_into().ok()
        }
    }
}
