//! Search with the whole input as one haystack: `--ends`, `--spans` and `--shortest`.

use super::job::{Job, Searcher};
use super::pipeline;
use super::results::Results;
use crate::input::{self, BLOCK, Inspector, Text};
use crate::output::{Output, WriteError};
use crate::print::{Format, Hit, Origin};
use anyhow::Result;
use bitrex::{Input, Match};
use std::io::Read;
use std::ops::Range;

/// A parallel search holds all its hits at once, so larger inputs are searched on one thread.
const PARALLEL_SIZES: Range<u64> = 1 << 18..1 << 28;

pub(super) fn search(job: &mut Job) -> Result<()> {
    let (searcher, finds_ends) = (job.searcher, job.searcher.settings.finds_ends);
    let (mut text, mut inspector) = job.open()?;
    let may_share = job.tally.limit == u64::MAX
        && job.input.size.is_some_and(|size| PARALLEL_SIZES.contains(&size));
    let is_parallel = || may_share && searcher.threads.start() > 1;
    let needs_text = searcher.prints_results()
        && !matches!(searcher.style.format(), Format::Ends | Format::Spans);
    if (finds_ends || searcher.settings.finds_shortest) && !needs_text && !is_parallel() {
        return stream(job, text, inspector);
    }

    let mapped = (!text.is_converted).then(|| input::mapped(job.input)).flatten();
    let is_copied = !text.is_converted && mapped.is_none();
    let mut copy =
        is_copied.then(|| input::copied(job.input, || searcher.threads.start() > 1)).flatten();
    // Where the file is not read through `text`, its head has been counted as read, but nothing
    // else.
    let mut counted = text.head().len();
    let haystack: &[u8] = match (&mapped, &mut copy) {
        (Some(mapped), _) => mapped,
        (None, Some(copy)) => copy,
        (None, absent) => {
            let read = absent.insert(Vec::new());
            input::make_room(read, job.input.size.unwrap_or(0) as usize)?;
            counted = text.read_to_end(read)?;
            read
        }
    };
    inspector.check(haystack, job.output);
    let mut advance = |to: usize| {
        if to >= counted + BLOCK || to == haystack.len() {
            searcher.progress.add(to.saturating_sub(counted));
            counted = to;
        }
    };
    let engine = searcher.engine;
    let is_cut = !finds_ends && !searcher.style.selects() && searcher.threads.are_several();
    if let Some(cut) = is_cut.then(|| engine.cutter(haystack)).flatten() {
        return in_shares(job, cut, haystack, advance);
    }
    let hits: Box<dyn Iterator<Item = Match>> = if engine.takes_first {
        Box::new(engine.first(haystack).into_iter())
    } else if searcher.style.selects() {
        Box::new(searcher.style.select(haystack, engine.find_iter(haystack)).into_iter())
    } else if !is_parallel() {
        Box::new(engine.find_iter(haystack))
    } else if finds_ends {
        Box::new(engine.par_ends(haystack))
    } else {
        Box::new(engine.par_find_all(haystack))
    };
    report(job, haystack, Numbering::START, hits.inspect(|hit| advance(hit.end)))?;
    advance(haystack.len());
    Ok(())
}

/// Bytes of the haystack that no match leaves.
#[derive(Default)]
struct Share {
    range: Range<usize>,
    /// The number of the line where it starts.
    number: u64,
    results: Results,
}

/// Gives each thread whole shares, with their spans, alignments and printing.
fn in_shares(
    job: &mut Job,
    cut: impl Fn(Range<usize>) -> Option<usize> + Sync,
    text: &[u8],
    mut advance: impl FnMut(usize) + Send,
) -> Result<()> {
    let (searcher, path, len) = (job.searcher, job.input.name(), job.searcher.share_len());
    let (mut start, mut numbering) = (0, Numbering::START);
    let read = |(): &mut (), share: &mut Share| {
        // Text that can't be cut at one place seldom can at the next, so the steps double.
        let places =
            std::iter::successors(Some(len), |step| step.checked_mul(2)).map(|step| start + step);
        let mut places = places.take_while(|&at| at < text.len());
        let end = places.find_map(|at| cut(at..at + len / 4)).unwrap_or(text.len());
        (share.range, share.number) = (start..end, numbering.line_of(&searcher, text, start));
        start = end;
        Ok(Some(share.range.len()).filter(|&len| len > 0))
    };
    let spans =
        |share: &Share| searcher.engine.find_iter(Input::new(text).range(share.range.clone()));
    let numbering = |share: &Share| Numbering { number: share.number, offset: share.range.start };
    // What a long share prints is not held in memory: it is searched in its turn.
    let is_held = |share: &Share| share.range.len() <= 16 * len;
    let work = |(): &mut (), share: &mut Share| {
        share.results.clear();
        let mut numbering = numbering(share);
        for span in is_held(share).then(|| spans(share)).into_iter().flatten() {
            // Output that is held can't fail.
            _ = print(&searcher, &mut share.results.output, (path, text), &mut numbering, span);
            share.results.mark(span.cost);
        }
    };
    pipeline::run(job.sharers(searcher.threads), read, work, |share| {
        share.results.hand_in(job)?;
        if !is_held(share) {
            report(job, text, numbering(share), spans(share).inspect(|hit| advance(hit.end)))?;
        }
        advance(share.range.end);
        Ok(!job.tally.is_full())
    })
}

fn stream(job: &mut Job, mut text: Text, mut inspector: Inspector) -> Result<()> {
    let mut stream = job.searcher.engine.stream()?;
    let mut chunk = vec![0; BLOCK];
    while !job.tally.is_full()
        && let len @ 1.. = text.read(&mut chunk)?
    {
        inspector.check(&chunk[..len], job.output);
        report(job, b"", Numbering::START, stream.feed(&chunk[..len]))?;
        job.output.flush()?;
    }
    report(job, b"", Numbering::START, stream.finish())
}

/// The number of the line at an offset. It is only counted where something shows it.
struct Numbering {
    number: u64,
    offset: usize,
}

impl Numbering {
    const START: Self = Self { number: 1, offset: 0 };

    /// Offsets must ascend.
    fn line_of(&mut self, searcher: &Searcher, text: &[u8], offset: usize) -> u64 {
        if searcher.style.needs_numbers() {
            self.number += bytecount::count(&text[self.offset..offset], b'\n') as u64;
            self.offset = offset;
        }
        self.number
    }
}

fn print(
    searcher: &Searcher,
    output: &mut Output,
    (path, text): (&[u8], &[u8]),
    numbering: &mut Numbering,
    span: Match,
) -> Result<(), WriteError> {
    if !searcher.prints_results() {
        return Ok(());
    }
    let origin =
        Origin::Record { number: numbering.line_of(searcher, text, span.start), offset: 0 };
    searcher.style.hit(output, Hit { path, origin, text, span })
}

fn report(
    job: &mut Job,
    text: &[u8],
    mut numbering: Numbering,
    mut hits: impl Iterator<Item = Match>,
) -> Result<()> {
    let Job { searcher, input, output, tally, .. } = job;
    bitrex::sharing_look_around(text, || {
        while !tally.is_full()
            && let Some(span) = hits.next()
        {
            tally.add(Some(span.cost));
            print(searcher, output, (input.name(), text), &mut numbering, span)?;
        }
        Ok(())
    })
}
