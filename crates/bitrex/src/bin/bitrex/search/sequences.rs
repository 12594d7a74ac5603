//! Search in the records of FASTA and FASTQ files.

use super::first;
use super::job::{Job, Searcher};
use super::pipeline;
use super::protein::refuse_protein;
use super::results::Results;
use crate::input::{BLOCK, Batch, Fastx, Keeping, make_room};
use crate::print::{Format, Hit, Origin};
use anyhow::Result;
use bitrex::{Input, Match};
use rayon::prelude::*;

/// The hits that one thread prints at a time, where a batch is shared.
const HITS_IN_A_PART: usize = 1 << 10;

/// A batch of records, and what a thread has made of it.
#[derive(Default)]
struct Desk {
    batch: Batch,
    /// Lent to the search, for the other strand.
    buffer: Vec<u8>,
    /// In the order of the report.
    hits: Vec<Found>,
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
    let read = |Desk { batch, .. }: &mut Desk, _: &mut Vec<Results>| {
        let has_records = records.read(batch, searcher.share_len())?;
        if has_records && searcher.settings.both_strands && std::mem::take(&mut is_first) {
            refuse_protein(batch)?;
        }
        Ok(has_records.then_some(batch.text.len()))
    };
    let work = |desk: &mut Desk, results: &mut Vec<Results>| {
        // A long record is shared out again, among the threads that have nothing else to do.
        let is_shared =
            desk.batch.text.len() > 4 * searcher.share_len() && searcher.threads.start() > 1;
        desk.find(&searcher, is_shared);
        if are_whole {
            return desk.select(&searcher, results);
        }
        desk.hits.truncate(limit.try_into().unwrap_or(usize::MAX));
        desk.print(&searcher, path, is_shared, results);
    };
    pipeline::run(threads, read, work, |results| {
        results.iter_mut().try_for_each(|results| results.hand_in(job))?;
        Ok(!job.tally.is_full())
    })
}

impl Desk {
    fn find(&mut self, searcher: &Searcher, is_shared: bool) {
        let Self { batch, buffer, hits } = self;
        if searcher.settings.both_strands {
            _ = make_room(buffer, batch.text.capacity());
        }
        hits.clear();
        if searcher.engine.takes_first {
            let mut record = 0;
            return first::in_lines(searcher.engine, &batch.text, |sequence, span| {
                while batch.range(record).end < sequence.end {
                    record += 1;
                }
                hits.extend((!span.is_empty()).then_some(Found { record, span }));
            });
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
            for &Found { record, span } in hits {
                if searcher.prints_results() {
                    let (name, number) = (batch.name(record), batch.number(record));
                    let (origin, text) =
                        (Origin::Sequence { name, number }, &batch.text[batch.range(record)]);
                    // Output that is held can't fail.
                    _ = searcher.style.hit(&mut results.output, Hit { path, origin, text, span });
                }
                results.mark(span.cost);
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
