//! Room for recursion over trees deeper than the default limit allows.

use crate::{Error, ErrorKind, Limits};

/// Runs `build`, which recurses `depth` deep: here if the default limit allows that depth, and
/// otherwise on a thread with stack enough.
pub fn with_stack<T: Send>(
    depth: usize,
    build: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    const BYTES_PER_LEVEL: usize = 8 << 10;
    if depth <= Limits::default().depth {
        return build();
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(depth.saturating_mul(BYTES_PER_LEVEL))
            .spawn_scoped(scope, build)
            .map_err(|cause| {
                Error::new(ErrorKind::Limit, format!("no stack for nesting {depth} deep: {cause}"))
            })?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
