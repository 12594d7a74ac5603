//! Which kernel runs.
//!
//! The choice depends on the pattern's size and the options. `colou?r` has six positions, so its
//! state fits one word and it gets the [`Narrow`] tables. A pattern of more than 64 positions gets
//! the [`Wide`] ones. Bit streams and a prefilter then go in front of either.

use crate::memo::Memoized;
use crate::narrow::Narrow;
use crate::tables::{Plain, Tables};
use crate::wide::Wide;
use automaton_core::kernel::vector::Codes;
use automaton_core::kernel::{
    BitMatrix, LONGEST_WINDOW, Pattern, Prefilter, Scans, Side, Stepped, check_tables,
};
use automaton_core::{Error, Info, Kernel, Limits, Matcher, Options};
use bit_streams::kernel::{Edits, Host, Hybrid, Streams};
use std::sync::Arc;
use thompson::Nfa;

/// Builds the engine. It always has the Follow tables. Under [`Kernel::Auto`], wide tables also
/// cache their steps, the stream machine takes the long windows, and a prefilter goes first if it
/// pays.
pub(crate) fn matcher(pattern: &Arc<Pattern>, tables: Option<usize>) -> Result<Matcher, Error> {
    check_tables(tables)?;
    if pattern.positions().len() <= 64 {
        let scans = |narrow: &Stepped<Narrow>, pattern: &_, memory| {
            around(narrow, Plain(narrow.clone()), pattern, memory)
        };
        return when_needed(pattern, tables, Narrow::new, scans);
    }
    when_needed(pattern, tables, Wide::new, |wide, pattern, memory| {
        let remembers = pattern.source().1.kernel == Kernel::Auto
            && memory >= wide.stepper().bytes() + Memoized::BYTES;
        match Memoized::new(Plain(wide.clone())).filter(|_| remembers) {
            Some(memoized) => around(wide, memoized, pattern, memory - Memoized::BYTES),
            None => around(wide, Plain(wide.clone()), pattern, memory),
        }
    })
}

/// The tables and the scans take far longer to build than a short call takes. So where they are
/// sure to fit, they wait for a call that needs them.
fn when_needed<T: Tables>(
    pattern: &Arc<Pattern>,
    tables: Option<usize>,
    new: fn(&Nfa, Option<usize>, &Limits) -> Result<T, Error>,
    scans: fn(&Stepped<T>, &Arc<Pattern>, usize) -> Scans,
) -> Result<Matcher, Error> {
    /// A deeper pattern is built at once, since a search's stack may be too small to recurse over
    /// it.
    const MOST_DEPTH: usize = 32;
    let ((expr, &Options { limits, kernel, .. }), m) =
        (pattern.source(), pattern.positions().len());
    let memory = limits.memory.saturating_sub(pattern.bytes());
    let most = BitMatrix::bytes_for(
        2 * (pattern.contexts().count() + 1) * (m + 1) + pattern.alphabet().count(),
        m + 1,
    );
    let (for_tables, for_scans) = (pattern.clone(), pattern.clone());
    let build = move || {
        Ok::<_, Error>(Stepped::new(
            new(&Nfa::new(for_tables.clone()), tables, &limits)?,
            for_tables,
        ))
    };
    let scans = move |stepped: &Stepped<T>| scans(stepped, &for_scans, memory);
    if kernel == Kernel::Auto && tables.is_none() && most < memory / 2 && expr.depth() <= MOST_DEPTH
    {
        return Ok(Matcher::deferred(
            pattern,
            || build().expect("the narrowest tables fit"),
            scans,
        ));
    }
    let stepped = build()?;
    let scans = scans(&stepped);
    Ok(Matcher::deferred(pattern, || stepped, |_| scans))
}

/// Puts the vector kernel and a prefilter in front of `host`, which runs on the tables of
/// `stepped`.
fn around<T: Tables>(
    stepped: &Stepped<T>,
    host: impl Host<Hit = usize>,
    pattern: &Arc<Pattern>,
    memory: usize,
) -> Scans {
    let options = pattern.source().1;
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
        return Scans::new(stepped, host, is_auto.then(|| Prefilter::new(pattern)).flatten(), info);
    };
    let short = host.cycles(LONGEST_WINDOW);
    let prefilter = is_auto
        .then(|| Prefilter::against(pattern, streams.cycles(LONGEST_WINDOW).min(short), short));
    info.kernel = format!("bit streams, {} operations", streams.operations());
    info.simd = Some(streams.simd());
    info.table_bytes += streams.bytes();
    Scans::new(stepped, Hybrid::new(host, streams, !is_auto), prefilter.flatten(), info)
}

/// Whether the pattern treats a character beyond ASCII just as it treats a run of invalid bytes, so
/// that the text needs no decoding.
fn only_sees_ascii(pattern: &Pattern) -> bool {
    let alphabet = pattern.alphabet();
    !pattern.extent().is_nullable()
        && pattern.sets().iter().flat_map(|set| set.ranges()).all(|range| *range.end() < 0x80)
        && alphabet.classes().all(|class| alphabet.side(class) != Side::WideWord)
}
