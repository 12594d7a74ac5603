//! Vectorscan, from its shared library.
#![allow(unsafe_code, reason = "calls into C")]

use crate::workload::Workload;
use anyhow::Result;
use libloading::Library;
use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_void};
use std::ptr::{null, null_mut};

const MODE_BLOCK: c_uint = 1;
const UTF8_WITH_PROPERTIES: c_uint = 32 | 64;
const EXT_EDIT_DISTANCE: u64 = 8;

/// `hs_expr_ext_t`.
#[repr(C)]
#[derive(Default)]
struct Extended {
    flags: u64,
    min_offset: u64,
    max_offset: u64,
    min_length: u64,
    edit_distance: c_uint,
    hamming_distance: c_uint,
}

/// `hs_compile_error_t`.
#[repr(C)]
struct CompileError {
    message: *const c_char,
    expression: c_int,
}

type Handle = *mut c_void;
type OnMatch = extern "C" fn(c_uint, u64, u64, c_uint, &mut usize) -> c_int;
type Compile = unsafe extern "C" fn(
    *const *const c_char,
    *const c_uint,
    *const c_uint,
    *const &Extended,
    c_uint,
    c_uint,
    *const c_void,
    &mut Handle,
    &mut *mut CompileError,
) -> c_int;
type Scan =
    unsafe extern "C" fn(Handle, *const u8, c_uint, c_uint, Handle, OnMatch, &mut usize) -> c_int;
type Free = unsafe extern "C" fn(Handle) -> c_int;

/// The loaded library.
pub struct Vectorscan {
    compile: Compile,
    alloc_scratch: unsafe extern "C" fn(Handle, &mut Handle) -> c_int,
    scan: Scan,
    free_error: Free,
    free_scratch: Free,
    free_database: Free,
    _library: Library,
}

/// Why some patterns were not compiled.
#[derive(Debug)]
pub struct Refusal {
    /// The index of the pattern that is the cause, if one is.
    pub pattern: Option<usize>,
    message: String,
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Refusal {}

/// Compiled patterns.
pub struct Database<'a> {
    library: &'a Vectorscan,
    database: Handle,
    scratch: Handle,
}

impl Vectorscan {
    /// Loads the library of Debian's `libvectorscan5`.
    pub fn load() -> Result<Self> {
        // SAFETY: the types are those of hs.h, and the library outlives the pointers into it.
        unsafe {
            let library = Library::new("libhs.so.5")?;
            Ok(Self {
                compile: *library.get("hs_compile_ext_multi")?,
                alloc_scratch: *library.get("hs_alloc_scratch")?,
                scan: *library.get("hs_scan")?,
                free_error: *library.get("hs_free_compile_error")?,
                free_scratch: *library.get("hs_free_scratch")?,
                free_database: *library.get("hs_free_database")?,
                _library: library,
            })
        }
    }

    /// Compiles a row's pattern with its k as the edit distance, for a text that is `ascii` or
    /// else valid UTF-8.
    pub fn compile(&self, row: &Workload, ascii: bool) -> Result<Database<'_>> {
        let flags = if ascii { 0 } else { UTF8_WITH_PROPERTIES };
        Ok(self.database(&[super::without_unicode_flag(&row.pattern).to_string()], flags, row.k)?)
    }

    /// Compiles a list of exact patterns, for a text that is read as bytes.
    pub fn compile_all(&self, patterns: &[String]) -> Result<Database<'_>, Refusal> {
        self.database(patterns, 0, 0)
    }

    fn database(
        &self,
        patterns: &[String],
        flags: c_uint,
        k: u32,
    ) -> Result<Database<'_>, Refusal> {
        let with_nul = |(index, pattern): (usize, &String)| {
            CString::new(&**pattern)
                .map_err(|error| Refusal { pattern: Some(index), message: error.to_string() })
        };
        let patterns = patterns.iter().enumerate().map(with_nul).collect::<Result<Vec<_>, _>>()?;
        let extended = Extended {
            flags: if k > 0 { EXT_EDIT_DISTANCE } else { 0 },
            edit_distance: k,
            ..Extended::default()
        };
        let (count, texts) =
            (patterns.len(), Vec::from_iter(patterns.iter().map(|pattern| pattern.as_ptr())));
        let (flags, ids, extended) =
            (vec![flags; count], Vec::from_iter(0..count as c_uint), vec![&extended; count]);
        let mut compiled = Database { library: self, database: null_mut(), scratch: null_mut() };
        let mut error = null_mut();
        // SAFETY: each array has the number of elements declared, and a failure sets `error`.
        unsafe {
            let status = (self.compile)(
                texts.as_ptr(),
                flags.as_ptr(),
                ids.as_ptr(),
                extended.as_ptr(),
                count as c_uint,
                MODE_BLOCK,
                null(),
                &mut compiled.database,
                &mut error,
            );
            if status != 0 {
                let message = CStr::from_ptr((*error).message).to_string_lossy().into_owned();
                let pattern = (*error).expression.try_into().ok();
                (self.free_error)(error.cast());
                return Err(Refusal { pattern, message });
            }
            match (self.alloc_scratch)(compiled.database, &mut compiled.scratch) {
                0 => Ok(compiled),
                status => Err(Refusal {
                    pattern: None,
                    message: format!("hs_alloc_scratch returned {status}"),
                }),
            }
        }
    }
}

impl Database<'_> {
    /// The number of ends.
    pub fn count(&mut self, text: &[u8]) -> usize {
        extern "C" fn tally(_: c_uint, _: u64, _: u64, _: c_uint, count: &mut usize) -> c_int {
            *count += 1;
            0
        }
        let len = text.len().try_into().expect("a corpus is under 4 GiB");
        let mut count = 0;
        // SAFETY: the scratch was made for this database, and `&mut self` keeps it to one scan.
        let status = unsafe {
            (self.library.scan)(
                self.database,
                text.as_ptr(),
                len,
                0,
                self.scratch,
                tally,
                &mut count,
            )
        };
        assert_eq!(status, 0, "hs_scan failed");
        count
    }
}

impl Drop for Database<'_> {
    fn drop(&mut self) {
        // SAFETY: each handle is null or from this library, and is not used again.
        unsafe {
            (self.library.free_scratch)(self.scratch);
            (self.library.free_database)(self.database);
        }
    }
}
