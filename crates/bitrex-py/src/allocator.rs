//! The allocator on Linux, which is mimalloc. The cache frees patterns in another order than they
//! were built in, and glibc's allocator is slow at that.

use std::ffi::{c_int, c_long};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `mi_option_arena_reserve` of `mimalloc.h`, for which the crate has no constant.
const ARENA_RESERVE: c_int = 23;

/// The address space that mimalloc reserves at a time. Its default of 1 GiB counts against
/// `ulimit -v`, which clusters set.
const ARENA_KIB: c_long = 32 << 10;

// SAFETY: this is the signature in `mimalloc.h`. The call checks the option's number, and stores
// the value.
#[allow(unsafe_code)]
unsafe extern "C" {
    safe fn mi_option_set_default(option: c_int, value: c_long);
}

extern "C" fn use_small_arenas() {
    mi_option_set_default(ARENA_RESERVE, ARENA_KIB);
}

/// Run by the loader, since the first allocation reserves an arena, and PyO3 allocates before any
/// of the module's code runs.
// SAFETY: the section holds pointers to C functions, and this function needs nothing to be
// initialised.
#[allow(unsafe_code)]
#[unsafe(link_section = ".init_array")]
#[used]
static ON_LOAD: extern "C" fn() = use_small_arenas;
