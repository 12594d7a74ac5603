//! Search in the records of FASTA and FASTQ files.

use super::job::{Job, Searcher};
use super::strands;
use crate::input::{BLOCK, Batch, Fastx};
use crate::print::{Hit, Origin, Strand};
use anyhow::Result;
use approx_weighted::Match;

pub(super) fn search(job: &mut Job) -> Result<()> {
    let (text, _) = job.open()?;
    let mut reversed = Vec::new();
    Fastx::read(job.buffer(text, BLOCK), job.searcher.block_size(), |batch| {
        let mut strands = vec![Searched::new(&job.searcher, Strand::Forward, &batch.text)];
        if job.searcher.settings.both_strands {
            strands::reverse_complement(batch, &mut reversed)?;
            strands.push(Searched::new(&job.searcher, Strand::Reverse, &reversed));
        }
        report(job, batch, &strands)?;
        job.output.flush()?;
        Ok(!job.tally.is_full())
    })
}

/// One strand of every record in a batch, and its hits.
struct Searched<'t> {
    strand: Strand,
    text: &'t [u8],
    /// What the engine saw, if that is not `text`.
    converted: Option<Vec<u8>>,
    spans: Vec<Match>,
}

impl<'t> Searched<'t> {
    fn new(searcher: &Searcher, strand: Strand, text: &'t [u8]) -> Self {
        let converted = searcher.settings.reads_u_as_t.then(|| strands::as_dna(text)).flatten();
        let (engine, seen) = (searcher.engine, converted.as_deref().unwrap_or(text));
        let is_parallel = searcher.threads > 1 && text.len() >= BLOCK;
        let spans = if is_parallel { engine.par_spans(seen) } else { engine.spans(seen) };
        let spans = spans.filter(|span| span.start < span.end).collect();
        Self { strand, text, converted, spans }
    }
}

/// Reports the hits by record, then by their place on the forward strand.
fn report(job: &mut Job, batch: &Batch, strands: &[Searched]) -> Result<()> {
    let Job { searcher, input, output, tally } = job;
    let mut hits = Vec::new();
    for searched in strands {
        hits.extend(searched.spans.iter().map(|span| {
            let record = batch.record_at(span.start);
            let whole = batch.range(record);
            let span =
                Match { start: span.start - whole.start, end: span.end - whole.start, ..*span };
            let forward = searched.strand.forward(span.range(), whole.len());
            ((record, forward.start, forward.end, searched.strand), span, searched)
        }));
    }
    hits.sort_by_key(|hit| hit.0);
    for ((record, .., strand), span, searched) in hits {
        if tally.is_full() {
            break;
        }
        tally.add(Some(span.cost));
        if searcher.prints_results() {
            let text = &searched.text[batch.range(record)];
            let searched =
                searched.converted.as_ref().map_or(text, |seen| &seen[batch.range(record)]);
            let origin = Origin::Sequence { name: batch.name(record), strand, searched };
            searcher.style.hit(output, Hit { path: input.name(), origin, text, span })?;
        }
    }
    Ok(())
}
