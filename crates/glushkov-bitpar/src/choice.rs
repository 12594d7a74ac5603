//! Which kernel runs.

use crate::memo::Memoized;
use crate::narrow::Narrow;
use crate::tables::{Plain, Tables};
use crate::wide::Wide;
use automaton_core::kernel::vector::Codes;
use automaton_core::kernel::{LONGEST_WINDOW, Pattern, Prefilter, Side, Stepped};
use automaton_core::{Error, ErrorKind, Info, Kernel, Matcher, Options};
use bit_streams::kernel::{Edits, Host, Hybrid, Streams};
use std::sync::Arc;
use thompson::Nfa;

/// Refuses a number of tables, t, that nothing can be split into.
pub fn check_tables(tables: Option<usize>) -> Result<(), Error> {
    if tables == Some(0) {
        return Err(Error::new(ErrorKind::Unsupported, "the number of tables must be at least 1"));
    }
    Ok(())
}

/// The tables are always there. Unless the paper's kernel is asked for, wide ones remember their
/// steps, the stream machine takes the long windows, and a prefilter goes first if it pays.
pub(crate) fn matcher(
    nfa: &Nfa,
    options: &Options,
    tables: Option<usize>,
) -> Result<Matcher, Error> {
    check_tables(tables)?;
    let (pattern, limits) = (nfa.pattern(), &options.limits);
    let mut memory = limits.memory.saturating_sub(pattern.bytes());
    if pattern.positions().len() <= 64 {
        let narrow = Stepped::new(Narrow::new(nfa, tables, limits)?, pattern.clone());
        return Ok(around(narrow.clone(), Plain(narrow), pattern, options, memory));
    }
    let wide = Stepped::new(Wide::new(nfa, tables, limits)?, pattern.clone());
    let remembers =
        options.kernel == Kernel::Auto && memory >= wide.stepper().bytes() + Memoized::BYTES;
    let Some(memoized) = Memoized::new(Plain(wide.clone())).filter(|_| remembers) else {
        return Ok(around(wide.clone(), Plain(wide), pattern, options, memory));
    };
    memory -= Memoized::BYTES;
    Ok(around(wide, memoized, pattern, options, memory))
}

/// Puts the vector kernel and a prefilter in front of `host`, which runs on the tables of `stepped`.
fn around<T: Tables>(
    stepped: Stepped<T>,
    host: impl Host<Hit = usize>,
    pattern: &Arc<Pattern>,
    options: &Options,
    memory: usize,
) -> Matcher {
    let tables = stepped.stepper();
    let kernel = format!("Follow tables, t = {}", tables.tables());
    let mut info = Info::new("glushkov", kernel, pattern.positions().len(), tables.bytes());
    let is_auto = options.kernel == Kernel::Auto;
    let streams = (is_auto || options.kernel == Kernel::Streams).then(|| {
        let codes =
            if only_sees_ascii(pattern) { Codes::bytewise(pattern) } else { Codes::new(pattern)? };
        let edits = Edits::none(&codes);
        Streams::new(Arc::new(codes), &edits, options.simd, memory.saturating_sub(tables.bytes()))
    });
    let Some(streams) = streams.flatten() else {
        return Matcher::with_scan(
            stepped,
            host,
            is_auto.then(|| Prefilter::new(pattern)).flatten(),
            info,
        );
    };
    let short = host.cycles(LONGEST_WINDOW);
    let prefilter = is_auto
        .then(|| Prefilter::against(pattern, streams.cycles(LONGEST_WINDOW).min(short), short));
    info.kernel = format!("bit streams, {} operations", streams.operations());
    info.simd = Some(streams.simd());
    info.table_bytes += streams.bytes();
    Matcher::with_scan(stepped, Hybrid::new(host, streams, !is_auto), prefilter.flatten(), info)
}

/// Whether a character beyond ASCII is to the pattern just what a run of invalid bytes is.
fn only_sees_ascii(pattern: &Pattern) -> bool {
    let alphabet = pattern.alphabet();
    !pattern.extent().is_nullable()
        && pattern.sets().iter().flat_map(|set| set.ranges()).all(|range| *range.end() < 0x80)
        && alphabet.classes().all(|class| alphabet.side(class) != Side::WideWord)
}
