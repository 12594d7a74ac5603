//! Room for recursion over trees deeper than the default limit allows.
//!
//! Building recurses over the expression. If the user raises the depth limit and nests 10,000
//! groups, the build runs on a thread whose stack has 8 KiB for each level.

use crate::{Error, ErrorKind, Limits};

/// Runs `build`, which recurses `depth` deep: here if the default limit allows that depth, and
/// otherwise on a thread with stack enough.
pub fn with_stack<T: Send>(
    depth: usize,
    build: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let (mut build, mut built) = (Some(build), None);
    run(depth, &mut || built = build.take().map(|build| build()))?;
    built.expect("the work has been run")
}

/// Not generic, so that starting a thread is compiled once.
fn run(depth: usize, work: &mut (dyn FnMut() + Send)) -> Result<(), Error> {
    const BYTES_PER_LEVEL: usize = 8 << 10;
    if depth <= Limits::default().depth {
        work();
        return Ok(());
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(depth.saturating_mul(BYTES_PER_LEVEL))
            .spawn_scoped(scope, work)
            .map_err(|cause| {
                Error::new(ErrorKind::Limit, format!("no stack for nesting {depth} deep: {cause}"))
            })?;
        thread.join().map_err(|panic| std::panic::resume_unwind(panic))
    })
}
