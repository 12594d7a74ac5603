//! Which kernel runs.

use crate::narrow::Narrow;
use crate::streams::{Edits, Host, Hybrid, Streams};
use crate::wide::Wide;
use automaton_core::kernel::vector::Codes;
use automaton_core::kernel::{LONGEST_WINDOW, Pattern, Prefilter, Side, Stepped, Stepper};
use automaton_core::{Error, ErrorKind, Info, Kernel, Matcher, Options};
use std::sync::Arc;
use thompson::Nfa;

/// A table kernel, with a bit of state for each position.
pub(crate) trait Tables: Stepper {
    /// t.
    fn tables(&self) -> usize;
    fn bytes(&self) -> usize;
    /// Roughly the processor cycles for one step.
    fn cycles(&self) -> usize;
    fn words(state: &Self::State) -> &[u64];
    fn words_mut(state: &mut Self::State) -> &mut [u64];
}

pub(crate) fn matcher(
    nfa: &Nfa,
    options: &Options,
    tables: Option<usize>,
) -> Result<Matcher, Error> {
    if tables == Some(0) {
        return Err(Error::new(ErrorKind::Unsupported, "the number of tables must be at least 1"));
    }
    let pattern = nfa.pattern();
    Ok(match pattern.positions().len() {
        ..=64 => around(Narrow::new(nfa, tables, options)?, pattern, options),
        _ => around(Wide::new(nfa, tables, options)?, pattern, options),
    })
}

/// Puts the vector kernel and a prefilter in front of the tables, as far as the options allow.
fn around<T: Tables>(tables: T, pattern: &Arc<Pattern>, options: &Options) -> Matcher {
    let kernel = format!("Follow tables, t = {}", tables.tables());
    let mut info = Info::new("glushkov", kernel, pattern.positions().len(), tables.bytes());
    let memory = options.limits.memory.saturating_sub(pattern.bytes() + tables.bytes());
    let streams = matches!(options.kernel, Kernel::Auto | Kernel::Streams).then(|| {
        let codes =
            if only_sees_ascii(pattern) { Codes::bytewise(pattern) } else { Codes::new(pattern)? };
        let edits = Edits::none(&codes);
        Streams::new(Arc::new(codes), &edits, options.simd, memory)
    });
    let Some(streams) = streams.flatten() else {
        return Matcher::new(tables, pattern.clone(), options, info);
    };
    let prefilter = (options.kernel == Kernel::Auto).then(|| {
        Prefilter::against(
            pattern,
            streams.cycles(LONGEST_WINDOW),
            LONGEST_WINDOW * tables.cycles(),
        )
    });
    info.kernel = format!("bit streams, {} operations", streams.operations());
    info.simd = Some(streams.simd());
    info.table_bytes += streams.bytes();
    let stepped = Stepped::new(tables, pattern.clone());
    let hybrid = Hybrid::new(stepped.clone(), streams, options.kernel == Kernel::Streams);
    Matcher::with_scan(stepped, hybrid, prefilter.flatten(), info)
}

/// Whether a character beyond ASCII is to the pattern just what a run of invalid bytes is.
fn only_sees_ascii(pattern: &Pattern) -> bool {
    let alphabet = pattern.alphabet();
    !pattern.extent().is_nullable()
        && pattern.sets().iter().flat_map(|set| set.ranges()).all(|range| *range.end() < 0x80)
        && alphabet.classes().all(|class| alphabet.side(class) != Side::WideWord)
}

impl<T: Tables> Host for Stepped<T> {
    const STREAMS: &'static str = "streams";

    fn cycles(&self, symbols: usize) -> usize {
        symbols * self.stepper().cycles()
    }

    fn reaches(state: &T::State, position: usize, _: u32) -> bool {
        T::words(state)[position / 64] >> (position % 64) & 1 == 1
    }

    fn restore(&self, state: &mut T::State, reached: impl Iterator<Item = (usize, u32)>) {
        let words = T::words_mut(state);
        words.fill(0);
        reached.for_each(|(position, _)| words[position / 64] |= 1 << (position % 64));
    }

    fn collect(
        hits: &mut Vec<usize>,
        spare: &mut (Vec<usize>, Vec<u32>),
        _: u32,
        find: impl FnOnce(&mut Vec<usize>, &mut Vec<u32>),
    ) {
        find(hits, &mut spare.1);
    }
}
