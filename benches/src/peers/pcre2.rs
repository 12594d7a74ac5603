//! PCRE2 with its JIT, from its shared library.
#![allow(unsafe_code, reason = "calls into C")]

use anyhow::{Result, ensure};
use libloading::Library;
use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

const UTF_AND_UCP: u32 = 0x8_0000 | 0x2_0000;
const JIT_COMPLETE: u32 = 1;
const NO_MATCH: c_int = -1;

type Pointer = *mut c_void;

/// The library.
pub struct Pcre2 {
    compile:
        unsafe extern "C" fn(*const u8, usize, u32, &mut c_int, &mut usize, Pointer) -> Pointer,
    jit_compile: unsafe extern "C" fn(Pointer, u32) -> c_int,
    jit_match:
        unsafe extern "C" fn(Pointer, *const u8, usize, usize, u32, Pointer, Pointer) -> c_int,
    new_match_data: unsafe extern "C" fn(u32, Pointer) -> Pointer,
    offsets: unsafe extern "C" fn(Pointer) -> *const [usize; 2],
    free_code: unsafe extern "C" fn(Pointer),
    free_match_data: unsafe extern "C" fn(Pointer),
    _library: Library,
}

/// A pattern that the JIT has compiled.
pub struct Jitted<'a> {
    library: &'a Pcre2,
    code: Pointer,
    match_data: Pointer,
}

impl Pcre2 {
    /// Loads the library of Debian's `libpcre2-8-0`.
    pub fn load() -> Result<Self> {
        // SAFETY: the types are those of pcre2.h, and the library outlives the pointers into it.
        unsafe {
            let library = Library::new("libpcre2-8.so.0")?;
            Ok(Self {
                compile: *library.get("pcre2_compile_8")?,
                jit_compile: *library.get("pcre2_jit_compile_8")?,
                jit_match: *library.get("pcre2_jit_match_8")?,
                new_match_data: *library.get("pcre2_match_data_create_8")?,
                offsets: *library.get("pcre2_get_ovector_pointer_8")?,
                free_code: *library.get("pcre2_code_free_8")?,
                free_match_data: *library.get("pcre2_match_data_free_8")?,
                _library: library,
            })
        }
    }

    /// Compiles a pattern for bytes, or else for UTF-8 with Unicode's classes.
    pub fn compile(&self, pattern: &str, is_unicode: bool) -> Result<Jitted<'_>> {
        let (options, mut error, mut place) = (if is_unicode { UTF_AND_UCP } else { 0 }, 0, 0);
        // SAFETY: the length is the pattern's. The other calls take a null pointer for no context
        // or no code.
        unsafe {
            let code = (self.compile)(
                pattern.as_ptr(),
                pattern.len(),
                options,
                &mut error,
                &mut place,
                null_mut(),
            );
            let jitted =
                Jitted { library: self, code, match_data: (self.new_match_data)(1, null_mut()) };
            ensure!(
                !code.is_null() && !jitted.match_data.is_null(),
                "PCRE2 gives error {error} for {pattern}"
            );
            ensure!((self.jit_compile)(code, JIT_COMPLETE) == 0, "PCRE2 has no JIT for {pattern}");
            Ok(jitted)
        }
    }
}

impl Jitted<'_> {
    /// The number of spans in a text, up to the first that is empty. `None` if PCRE2 gives up.
    pub fn count(&self, text: &str) -> Option<usize> {
        let (Self { library, code, match_data }, mut at, mut count) = (self, 0, 0);
        loop {
            // SAFETY: the text is valid UTF-8 and the length is its own. The offset is 0 or the end
            // of a match. The match data has room for one pair of offsets.
            let [start, end] = unsafe {
                match (library.jit_match)(
                    *code,
                    text.as_ptr(),
                    text.len(),
                    at,
                    0,
                    *match_data,
                    null_mut(),
                ) {
                    NO_MATCH => return Some(count),
                    ..0 => return None,
                    _ => *(library.offsets)(*match_data),
                }
            };
            if start == end {
                return Some(count);
            }
            (at, count) = (end, count + 1);
        }
    }
}

impl Drop for Jitted<'_> {
    fn drop(&mut self) {
        // SAFETY: each pointer is null or is the library's, and is not used again.
        unsafe {
            (self.library.free_code)(self.code);
            (self.library.free_match_data)(self.match_data);
        }
    }
}
