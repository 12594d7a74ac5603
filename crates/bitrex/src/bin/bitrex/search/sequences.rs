//! Search in the records of FASTA and FASTQ files.

use super::first;
use super::job::{Job, Searcher};
use super::pipeline;
use super::protein::refuse_protein;
use super::results::Results;
use crate::input::{BLOCK, Batch, Fastx, Keeping, make_room};
use crate::output::{Output, WriteError};
use crate::print::{Format, Hit, Origin};
use anyhow::Result;
use bitrex::{Input, Match};
use rayon::prelude::*;

/// The hits that one thread prints at a time, where a batch is shared.
const HITS_IN_A_PART: usize = 1 << 10;
/// Under `--overlapping=all`, the hits of a batch are held until they would print about so many
/// bytes.
const MOST_HELD: usize = 4 << 20;
const BYTES_PER_HIT: usize = 64;

/// A batch of records, and what a thread has made of it.
#[derive(Default)]
struct Desk {
    batch: Batch,
    /// Lent to the search, for the other strand.
    buffer: Vec<u8>,
    /// In the order of the report.
    hits: Vec<Found>,
}

/// What a batch prints.
#[derive(Default)]
struct Share {
    results: Vec<Results>,
    /// The batch itself, if it has too many hits to hold. It is searched again in its turn.
    unfinished: Option<Batch>,
}

/// A hit in the record with an index in the batch. Its offsets count from that record's start.
struct Found {
    record: usize,
    span: Match,
}

pub(super) fn search(job: &mut Job) -> Result<()> {
    let (searcher, path, threads, limit) =
        (job.searcher, job.input.name(), job.readers(), job.tally.limit);
    let (text, _) = job.open()?;
    let are_whole = searcher.style.format() == Format::Sequences;
    let keeping = Keeping { raw: are_whole, stops: searcher.settings.keeps_stops };
    let (mut records, mut is_first) =
        (Fastx::new(job.buffer(text, BLOCK), keeping, &job.input.label()), true);
    let read = |Desk { batch, .. }: &mut Desk, _: &mut Share| {
        let has_records = records.read(batch, searcher.share_len())?;
        if has_records && searcher.settings.both_strands && std::mem::take(&mut is_first) {
            refuse_protein(batch)?;
        }
        Ok(has_records.then_some(batch.text.len()))
    };
    let work = |desk: &mut Desk, Share { results, unfinished }: &mut Share| {
        // A long record is shared out again, among the threads that have nothing else to do.
        let is_shared =
            desk.batch.text.len() > 4 * searcher.share_len() && searcher.threads.start() > 1;
        if !desk.find(&searcher, is_shared) {
            results.clear();
            return *unfinished = Some(std::mem::take(&mut desk.batch));
        }
        if are_whole {
            return desk.select(&searcher, results);
        }
        desk.hits.truncate(limit.try_into().unwrap_or(usize::MAX));
        desk.print(&searcher, path, is_shared, results);
    };
    pipeline::run(threads, read, work, |share| {
        share.results.iter_mut().try_for_each(|results| results.hand_in(job))?;
        if let Some(batch) = share.unfinished.take() {
            print_as_found(job, &batch)?;
        }
        Ok(!job.tally.is_full())
    })
}

/// The hits of a batch, from a search of each record by itself.
fn by_record<'a>(searcher: &'a Searcher, batch: &'a Batch) -> impl Iterator<Item = Found> {
    (0..batch.len()).flat_map(move |record| {
        let (engine, text) = (searcher.engine, &batch.text[batch.range(record)]);
        let spans: Box<dyn Iterator<Item = Match>> = if engine.takes_first {
            Box::new(engine.first(text).into_iter())
        } else if searcher.style.selects() {
            Box::new(searcher.style.select(text, engine.find_iter(text)).into_iter())
        } else {
            Box::new(engine.find_iter(text))
        };
        spans.map(move |span| Found { record, span })
    })
}

fn print_as_found(job: &mut Job, batch: &Batch) -> Result<()> {
    let Job { searcher, input, output, tally, .. } = job;
    let mut hits = by_record(searcher, batch);
    while !tally.is_full()
        && let Some(hit) = hits.next()
    {
        tally.add(Some(hit.span.cost));
        hit.print(searcher, batch, input.name(), output)?;
    }
    Ok(())
}

impl Found {
    fn print(
        &self,
        searcher: &Searcher,
        batch: &Batch,
        path: &[u8],
        output: &mut Output,
    ) -> Result<(), WriteError> {
        if !searcher.prints_results() {
            return Ok(());
        }
        let Self { record, span } = *self;
        let origin = Origin::Sequence { name: batch.name(record), number: batch.number(record) };
        searcher
            .style
            .hit(output, Hit { path, origin, text: &batch.text[batch.range(record)], span })
    }
}

impl Desk {
    /// Returns false, and finds only some, if there are too many hits to hold.
    fn find(&mut self, searcher: &Searcher, is_shared: bool) -> bool {
        let Self { batch, buffer, hits } = self;
        if searcher.settings.both_strands {
            _ = make_room(buffer, batch.text.capacity());
        }
        hits.clear();
        if searcher.settings.finds_all || searcher.settings.is_circular {
            let mut held = 0;
            return by_record(searcher, batch).all(|hit| {
                held += BYTES_PER_HIT + hit.span.range().len();
                hits.push(hit);
                held < MOST_HELD || !searcher.settings.finds_all
            });
        }
        if searcher.engine.takes_first {
            let mut record = 0;
            first::in_lines(searcher.engine, &batch.text, |sequence, span| {
                while batch.range(record).end < sequence.end {
                    record += 1;
                }
                hits.extend((!span.is_empty()).then_some(Found { record, span }));
            });
            return true;
        }
        let (input, mut record) = (Input::new(&batch.text).buffer(buffer), 0);
        let add = |span: Match| {
            while batch.range(record).end < span.end {
                record += 1;
            }
            let found = Found { record, span: span.relative_to(batch.range(record).start) };
            hits.extend((!span.is_empty()).then_some(found));
        };
        match is_shared {
            true => searcher.engine.par_find_all(input).for_each(add),
            false => searcher.engine.find_iter(input).for_each(add),
        }
        if searcher.style.selects() {
            let shown = hits.chunk_by(|a, b| a.record == b.record).flat_map(|own| {
                let (record, spans) = (own[0].record, own.iter().map(|hit| hit.span));
                let shown = searcher.style.select(&batch.text[batch.range(record)], spans);
                shown.into_iter().map(move |span| Found { record, span })
            });
            *hits = shown.collect();
        }
        true
    }

    /// Prints each record that has a hit, or each that has none.
    fn select(&self, searcher: &Searcher, results: &mut Vec<Results>) {
        results.resize_with(1, Results::default);
        let (results, mut by_record) =
            (&mut results[0], self.hits.chunk_by(|a, b| a.record == b.record).peekable());
        results.clear();
        for record in 0..self.batch.len() {
            let hits = by_record.next_if(|hits| hits[0].record == record).unwrap_or_default();
            if hits.is_empty() == searcher.settings.inverts {
                results.output.write(if searcher.prints_results() {
                    self.batch.raw(record)
                } else {
                    b""
                });
                results.mark(hits.iter().map(|hit| hit.span.cost).min().unwrap_or(0));
            }
        }
    }

    fn print(&self, searcher: &Searcher, path: &[u8], is_shared: bool, results: &mut Vec<Results>) {
        let Self { batch, hits, .. } = self;
        let print = |(results, hits): (&mut Results, &[Found])| {
            results.clear();
            for own in hits.chunk_by(|a, b| a.record == b.record) {
                bitrex::sharing_look_around(&batch.text[batch.range(own[0].record)], || {
                    for hit in own {
                        // Output that is held can't fail.
                        _ = hit.print(searcher, batch, path, &mut results.output);
                        results.mark(hit.span.cost);
                    }
                })
            }
        };
        if is_shared {
            results.resize_with(hits.len().div_ceil(HITS_IN_A_PART), Results::default);
            results.par_iter_mut().zip(hits.par_chunks(HITS_IN_A_PART)).for_each(print);
        } else {
            results.resize_with(1, Results::default);
            print((&mut results[0], hits));
        }
    }
}
