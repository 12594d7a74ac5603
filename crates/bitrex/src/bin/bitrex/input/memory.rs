//! Memory for large inputs: huge pages for a copy, and a map for a file that is too large to copy.

use super::Input;
use memmap2::Mmap;
use std::collections::TryReserveError;

/// A smaller file is read, so that nothing done to it meanwhile can stop the search.
const LEAST_BYTES: u64 = 1 << 30;
/// Two huge pages.
#[cfg(unix)]
const LARGE: usize = 4 << 20;

/// Makes room for `len` bytes in all. Where Linux allows, megabytes of it come in huge pages, which
/// spares a genome thousands of page faults.
pub fn make_room(bytes: &mut Vec<u8>, len: usize) -> Result<(), TryReserveError> {
    if bytes.capacity() >= len {
        return Ok(());
    }
    bytes.try_reserve(len - bytes.len())?;
    ask_for_huge_pages(bytes);
    Ok(())
}

#[allow(
    unused_variables,
    clippy::ptr_arg,
    reason = "only Linux takes the advice, and it is for all the capacity"
)]
fn ask_for_huge_pages(bytes: &mut Vec<u8>) {
    #[cfg(target_os = "linux")]
    if bytes.capacity() >= LARGE {
        // SAFETY: `sysconf` takes no pointer, and may be called at any time.
        #[allow(unsafe_code)]
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) };
        let Ok(page @ 1..) = usize::try_from(page) else { return };
        let askew = bytes.as_ptr().addr() % page;
        let start = bytes.as_mut_ptr().wrapping_sub(askew);
        // SAFETY: the first and last page may also hold other allocations, but this advice changes
        // no page's contents or protection. They are included because advice on a part of a mapping
        // splits it, and then it can't grow in place.
        #[allow(unsafe_code)]
        unsafe {
            libc::madvise(start.cast(), askew + bytes.capacity(), libc::MADV_HUGEPAGE)
        };
    }
}

/// A copy of a large file that all threads share the making of. `None` if it must be read in the
/// plain way, which also names any fault.
#[cfg(unix)]
pub fn copied(input: &Input, has_threads: impl FnOnce() -> bool) -> Option<Vec<u8>> {
    use rayon::prelude::*;
    use std::os::unix::fs::FileExt;

    let len = usize::try_from(input.size?).ok().filter(|&len| len >= LARGE && has_threads())?;
    // `vec!` would end the process where the memory is refused.
    Vec::<u8>::new().try_reserve(len).ok()?;
    let mut bytes = vec![0; len];
    ask_for_huge_pages(&mut bytes);
    // Handles to the copy of a pipe share one offset, so no thread may seek.
    let file = input.file().ok()??;
    let read = |(index, part)| file.read_exact_at(part, (index * LARGE) as u64);
    bytes.par_chunks_mut(LARGE).enumerate().try_for_each(read).ok()?;
    (file.metadata().ok()?.len() == len as u64).then_some(bytes)
}

#[cfg(not(unix))]
pub fn copied(_: &Input, _: impl FnOnce() -> bool) -> Option<Vec<u8>> {
    None
}

pub fn mapped(input: &Input) -> Option<Mmap> {
    let file = (input.size? > LEAST_BYTES).then(|| input.file())?.ok()??;
    #[cfg(unix)]
    report_shrinking();
    // SAFETY: this is sound only while no other process writes to the file, which nothing here can
    // ensure: bytes that change under a shared reference are undefined behaviour. That is the price
    // of searching files larger than memory, so smaller ones are copied, and the manual warns of
    // it. On Unix, a file that shrinks ends the search with an error.
    #[allow(unsafe_code)]
    unsafe { Mmap::map(&file) }.ok()
}

/// Reading past the end of a mapped file raises SIGBUS, which would kill the process with no word.
#[cfg(unix)]
#[allow(unsafe_code)]
fn report_shrinking() {
    extern "C" fn report(_: libc::c_int) {
        const MESSAGE: &str =
            "bitrex: a file was cut short, or failed, while it was being searched\n";
        // SAFETY: both calls are allowed in a signal handler, and the message is static.
        unsafe {
            libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
            libc::_exit(2);
        }
    }
    // SAFETY: the handler has the signature that `signal` needs, and never returns.
    unsafe {
        libc::signal(libc::SIGBUS, report as extern "C" fn(libc::c_int) as libc::sighandler_t)
    };
}
