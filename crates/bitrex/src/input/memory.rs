//! A file in memory without a copy, for those too large to copy.

use super::Input;
use memmap2::Mmap;

/// A smaller file is read, so that nothing done to it meanwhile can stop the search.
const LEAST_BYTES: u64 = 1 << 30;

pub fn mapped(input: &Input) -> Option<Mmap> {
    let file = (input.size? > LEAST_BYTES).then(|| input.file())?.ok()??;
    #[cfg(unix)]
    report_shrinking();
    // SAFETY: the map is only read. If another process changes the file meanwhile the results are
    // arbitrary, and if it shrinks the search ends with an error: the price of searching files larger
    // than memory.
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
