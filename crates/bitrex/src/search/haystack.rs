//! Search with the whole input as one haystack: `--ends`, `--spans` and `--shortest`.

use super::job::Job;
use crate::engine::{Engine, empty_match};
use crate::input::{BLOCK, Inspector, Text};
use crate::print::{Format, Hit, Origin};
use anyhow::Result;
use approx_weighted::Match;
use memmap2::Mmap;
use std::io::Read;

/// A parallel search holds all its hits at once, so larger inputs are searched on one thread.
const PARALLEL_SIZES: std::ops::Range<u64> = 1 << 18..1 << 28;

pub(super) fn search(job: &mut Job) -> Result<()> {
    let (searcher, finds_ends) = (job.searcher, job.searcher.settings.finds_ends);
    let (mut text, mut inspector) = job.open()?;
    let is_parallel = searcher.threads > 1
        && job.tally.limit == u64::MAX
        && job.input.size.is_some_and(|size| PARALLEL_SIZES.contains(&size));
    let needs_text = searcher.prints_results()
        && !matches!(searcher.style.format(), Format::Ends | Format::Spans);
    if (finds_ends || matches!(searcher.engine, Engine::Shortest(_))) && !needs_text && !is_parallel
    {
        return stream(job, text, inspector);
    }

    let (mapped, mut read) = (map(job, &text), Vec::new());
    // Where the input is mapped, its head has been counted as read, but nothing else.
    let mut counted = text.head().len();
    let haystack = match &mapped {
        Some(mapped) => &mapped[..],
        None => {
            counted = text.read_to_end(&mut read)?;
            &read
        }
    };
    inspector.check(haystack, job.output);
    let hits = match is_parallel {
        true if finds_ends => Box::new(searcher.engine.par_ends(haystack).map(empty_match)),
        true => searcher.engine.par_spans(haystack),
        false => searcher.engine.spans(haystack),
    };
    let mut advance = |to: usize| {
        if to >= counted + BLOCK || to == haystack.len() {
            searcher.progress.add(to.saturating_sub(counted));
            counted = to;
        }
    };
    report(job, haystack, hits.inspect(|hit| advance(hit.end)))?;
    advance(haystack.len());
    Ok(())
}

/// The file in memory, without a copy, if it is large and needs no conversion.
fn map(job: &Job, text: &Text) -> Option<Mmap> {
    let is_large = job.input.size? > BLOCK as u64;
    let file = (is_large && !text.is_converted).then(|| job.input.file())?.ok()??;
    // SAFETY: the map is only read. If another process changes the file meanwhile the results are
    // arbitrary, or the process ends with SIGBUS if it shrinks: the price of searching files larger
    // than memory.
    #[allow(unsafe_code)]
    unsafe { Mmap::map(&file) }.ok()
}

fn stream(job: &mut Job, mut text: Text, mut inspector: Inspector) -> Result<()> {
    let mut stream = job.searcher.engine.stream();
    let (mut chunk, mut found) = (vec![0; BLOCK], Vec::new());
    while !job.tally.is_full()
        && let len @ 1.. = text.read(&mut chunk)?
    {
        inspector.check(&chunk[..len], job.output);
        stream.feed(&chunk[..len], &mut found);
        report(job, b"", found.drain(..))?;
        job.output.flush()?;
    }
    report(job, b"", stream.finish().into_iter())
}

fn report(job: &mut Job, text: &[u8], mut hits: impl Iterator<Item = Match>) -> Result<()> {
    let Job { searcher, input, output, tally } = job;
    let (mut number, mut numbered) = (1, 0);
    while !tally.is_full()
        && let Some(span) = hits.next()
    {
        tally.add(Some(span.cost));
        if searcher.prints_results() {
            if searcher.style.needs_numbers() {
                number += memchr::memchr_iter(b'\n', &text[numbered..span.start]).count() as u64;
                numbered = span.start;
            }
            let origin = Origin::Record { number, offset: 0 };
            searcher.style.hit(output, Hit { path: input.name(), origin, text, span })?;
        }
    }
    Ok(())
}
