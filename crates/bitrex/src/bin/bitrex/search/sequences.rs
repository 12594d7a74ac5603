//! Search in the records of FASTA and FASTQ files.

use super::job::{Job, Searcher};
use super::results::Results;
use super::{pipeline, strands};
use crate::engine::Match;
use crate::input::{BLOCK, Batch, Fastx, Keeping};
use crate::print::{Format, Hit, Origin, Strand};
use anyhow::Result;
use automaton_core::kernel::{Contest, Encoding};
use rayon::prelude::*;

/// The hits that one thread prints at a time, where a batch is shared.
const HITS_IN_A_PART: usize = 1 << 10;

/// A batch of records, and what a thread has made of it.
#[derive(Default)]
struct Desk {
    batch: Batch,
    reversed: Vec<u8>,
    /// By strand, what the engine saw, if that is not the text itself.
    converted: [Option<Vec<u8>>; 2],
    hits: Vec<Found>,
}

/// A hit, in the order of the report: by record, then by its place on the forward strand.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Found {
    record: usize,
    forward: [usize; 2],
    strand: Strand,
    pattern: usize,
    cost: u32,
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
            strands::refuse_protein(batch)?;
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
        let Self { batch, reversed, converted, hits } = self;
        hits.clear();
        let mut strands = vec![(Strand::Forward, &batch.text)];
        if searcher.settings.both_strands {
            strands::reverse_complement(batch, reversed);
            strands.push((Strand::Reverse, reversed));
        }
        for ((strand, text), converted) in strands.into_iter().zip(converted) {
            *converted = searcher.settings.reads_u_as_t.then(|| strands::as_dna(text)).flatten();
            let (engine, seen) = (searcher.engine, converted.as_ref().unwrap_or(text));
            let spans = if is_shared { engine.par_spans(seen) } else { engine.spans(seen) };
            let mut record = 0;
            for Match { start, end, cost, pattern } in spans.filter(|span| span.start < span.end) {
                while batch.range(record).end < end {
                    record += 1;
                }
                let whole = batch.range(record);
                let forward = strand.forward(start - whole.start..end - whole.start, whole.len());
                hits.push(Found {
                    record,
                    forward: [forward.start, forward.end],
                    strand,
                    pattern,
                    cost,
                });
            }
        }
        // Each strand's hits are in order already, which this sort makes use of.
        hits.sort();
        if searcher.style.settings.winners {
            let view = |&Found { record, forward: [start, end], cost, .. }: &Found| {
                let first = batch.range(record).start;
                (first + start..first + end, cost)
            };
            Contest::default().keep_winners(hits, &batch.text, Encoding::Bytes, view);
        }
        if searcher.style.settings.top {
            let mut least = vec![u32::MAX; batch.len()];
            hits.iter().for_each(|hit| least[hit.record] = least[hit.record].min(hit.cost));
            hits.retain(|hit| hit.cost == least[hit.record]);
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
                results.mark(hits.iter().map(|hit| hit.cost).min().unwrap_or(0));
            }
        }
    }

    fn print(&self, searcher: &Searcher, path: &[u8], is_shared: bool, results: &mut Vec<Results>) {
        let Self { batch, reversed, converted, hits } = self;
        let print = |(results, hits): (&mut Results, &[Found])| {
            results.clear();
            for &Found { record, forward: [start, end], strand, pattern, cost } in hits {
                if searcher.prints_results() {
                    let (whole, own) =
                        (batch.range(record), [&batch.text, &*reversed][strand as usize]);
                    let searched =
                        &converted[strand as usize].as_ref().unwrap_or(own)[whole.clone()];
                    let range = strand.forward(start..end, whole.len());
                    let span = Match { start: range.start, end: range.end, cost, pattern };
                    let (name, number) = (batch.name(record), batch.number(record));
                    let origin = Origin::Sequence { name, number, strand, searched };
                    // Output that is held can't fail.
                    _ = searcher
                        .style
                        .hit(&mut results.output, Hit { path, origin, text: &own[whole], span });
                }
                results.mark(cost);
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
