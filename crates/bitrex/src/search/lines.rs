//! Search by lines. The engine scans a block of many lines in one call, with the newline as a wall,
//! and only the lines around its hits are ever cut out.

use super::job::Job;
use super::select::Selector;
use crate::engine::Engine;
use crate::print::Record;
use anyhow::Result;
use memchr::{memchr, memchr_iter, memrchr, memrchr_iter};
use rayon::prelude::*;
use std::ops::Range;

/// Less text than this is not worth handing to another thread.
const LEAST_SHARE: usize = 32 << 10;

/// A line of a block, without its newline, and the least cost of a match in it.
struct Matching {
    line: Range<usize>,
    cost: u32,
}

pub(super) fn search(job: &mut Job) -> Result<()> {
    let searcher = job.searcher;
    let (text, mut inspector) = job.open()?;
    let mut buffer = job.buffer(text, searcher.block_size());
    let selector = Selector::new(job, Some(inspector.is_binary));
    let mut lines = Lines { selector, number: 1, offset: 0 };
    while !lines.selector.is_done()
        && let Some(block) = buffer.lines()?
    {
        inspector.check(block, lines.selector.job.output);
        lines.selector.preview(block, lines.offset);
        let find = |share| matching_lines(searcher.engine, block, share);
        let found: Vec<_> = match &shares(block, searcher.threads)[..] {
            [whole] => vec![find(whole.clone())],
            shares => shares.par_iter().cloned().map(find).collect(),
        };
        let mut done = 0;
        for Matching { line, cost } in found.into_iter().flatten() {
            lines.pass(&block[done..line.start])?;
            done = line.end + 1;
            lines.take(&block[line], Some(cost))?;
        }
        lines.pass(&block[done..])?;
        // The next read may keep us waiting.
        lines.selector.job.output.flush()?;
    }
    Ok(())
}

/// Cuts a block into runs of whole lines, each without its last newline: after that, the engine
/// would see one more, empty line.
fn shares(block: &[u8], threads: usize) -> Vec<Range<usize>> {
    let len =
        if threads > 1 { (block.len() / (2 * threads)).max(LEAST_SHARE) } else { block.len() };
    let mut shares = Vec::new();
    let mut start = 0;
    while start < block.len() {
        let end = line_end(block, (start + len).min(block.len() - 1));
        shares.push(start..end);
        start = end + 1;
    }
    shares
}

fn line_end(text: &[u8], from: usize) -> usize {
    memchr(b'\n', &text[from..]).map_or(text.len(), |newline| from + newline)
}

fn matching_lines(engine: &Engine, block: &[u8], share: Range<usize>) -> Vec<Matching> {
    let mut found: Vec<Matching> = Vec::new();
    engine.for_each_end(&block[share.clone()], |hit| {
        let end = share.start + hit.end;
        match found.last_mut() {
            Some(last) if end <= last.line.end => last.cost = last.cost.min(hit.cost),
            _ => {
                let start = memrchr(b'\n', &block[..end]).map_or(0, |newline| newline + 1);
                found.push(Matching { line: start..line_end(block, end), cost: hit.cost });
            }
        }
    });
    found
}

/// Numbers the lines on their way to the selector.
struct Lines<'j, 'a> {
    selector: Selector<'j, 'a>,
    /// Those of the next line.
    number: u64,
    offset: u64,
}

impl Lines<'_, '_> {
    fn take(&mut self, text: &[u8], cost: Option<u32>) -> Result<()> {
        let record =
            Record { text, before: b"", after: b"\n", number: self.number, offset: self.offset };
        self.number += 1;
        self.offset += text.len() as u64 + 1;
        self.selector.take(record, cost)
    }

    /// Passes over lines that don't match. Only those that may be printed are cut out.
    fn pass(&mut self, mut lines: &[u8]) -> Result<()> {
        let Job { searcher, tally, .. } = &mut *self.selector.job;
        if !searcher.prints_results() {
            if searcher.settings.inverts {
                tally.count = tally.limit.min(tally.count + count(lines));
            }
            return Ok(());
        }
        while self.selector.wants_any_record() && !lines.is_empty() {
            lines = self.take_first(lines)?;
        }
        let last_skipped = memrchr_iter(b'\n', lines).nth(self.selector.before);
        let skipped;
        (skipped, lines) = lines.split_at(last_skipped.map_or(0, |newline| newline + 1));
        self.offset += skipped.len() as u64;
        if self.selector.needs_numbers() {
            self.number += count(skipped);
        }
        while !lines.is_empty() {
            lines = self.take_first(lines)?;
        }
        Ok(())
    }

    fn take_first<'t>(&mut self, lines: &'t [u8]) -> Result<&'t [u8]> {
        let end = line_end(lines, 0);
        self.take(&lines[..end], None)?;
        Ok(&lines[end + 1..])
    }
}

fn count(lines: &[u8]) -> u64 {
    memchr_iter(b'\n', lines).count() as u64
}
