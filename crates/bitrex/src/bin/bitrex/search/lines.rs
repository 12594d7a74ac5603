//! Search by lines. The engine scans a block of many lines in one call, in which no match crosses a
//! newline, and only the lines around its hits are ever cut out.

use super::bounds::{line_around, line_end};
use super::first;
use super::job::{Job, Searcher};
use super::pipeline;
use super::results::Results;
use super::select::Selector;
use crate::input::Block;
use crate::output::Output;
use crate::print::{Record, Style};
use anyhow::Result;
use bitrex::Match;
use memchr::{memchr_iter, memrchr_iter};
use std::ops::Range;

/// What a block longer than this prints is not held in memory.
const LONGEST_PRINTED: usize = 8 << 20;

/// A line of a block, without its newline, and its cost: the least of a match in it, or that of
/// `--first`'s hit.
struct Matching {
    line: Range<usize>,
    cost: u32,
}

/// A block, and what a thread has made of it.
#[derive(Default)]
struct Share {
    block: Block,
    /// The number and the byte offset of the block's first line.
    number: u64,
    offset: u64,
    found: Vec<Matching>,
    spans: Vec<Match>,
    /// Whether `results` has what the lines that match print.
    is_printed: bool,
    results: Results,
}

pub(super) fn search(job: &mut Job) -> Result<()> {
    let (searcher, path, threads) = (job.searcher, job.input.name(), job.readers());
    let (text, mut inspector) = job.open()?;
    let mut buffer = job.buffer(text, searcher.share_len());
    let selector = Selector::new(job, Some(inspector.is_binary));
    if selector.is_done() {
        return Ok(());
    }
    let (needs_numbers, is_plain) = (selector.needs_numbers(), selector.is_plain());
    let mut lines = Lines { selector, number: 1, offset: 0 };

    let (mut number, mut offset) = (1, 0);
    let read = |(): &mut (), share: &mut Share| {
        let has_lines = buffer.lines(&mut share.block)?;
        let block = share.block.lines();
        (share.number, share.offset) = (number, offset);
        number += if needs_numbers { count(block) } else { 0 };
        offset += block.len() as u64;
        Ok(has_lines.then_some(block.len()))
    };
    let work = |(): &mut (), share: &mut Share| {
        share.is_printed = is_plain && share.block.lines().len() <= LONGEST_PRINTED;
        let has_spans = share.is_printed
            && searcher.style.needs_spans()
            && !searcher.engine.can_match_without_span();
        share.find(&searcher, has_spans);
        if share.is_printed {
            share.print(&searcher, path, has_spans);
        }
    };
    let hand_in = |share: &mut Share| {
        let block = share.block.lines();
        inspector.check(block, lines.selector.job.output);
        lines.selector.preview(block, share.offset);
        if share.is_printed && lines.selector.is_plain() {
            share.results.hand_in(lines.selector.job)?;
        } else {
            (lines.number, lines.offset) = (share.number, share.offset);
            lines.take_all(block, &share.found)?;
        }
        // The next read may keep us waiting.
        lines.selector.job.output.flush()?;
        Ok(!lines.selector.is_done())
    };
    pipeline::run(threads, read, work, hand_in)
}

impl Share {
    /// Finds the lines that match: from their spans, which are kept, or else from their ends.
    fn find(&mut self, searcher: &Searcher, by_spans: bool) {
        // After the last newline the engine would see one more, empty line.
        let text = &self.block.lines()[..self.block.lines().len() - 1];
        let found = &mut self.found;
        found.clear();
        self.spans.clear();
        if searcher.engine.takes_first {
            return first::in_lines(searcher.engine, text, |line, mut span| {
                (span.start, span.end) = (line.start + span.start, line.start + span.end);
                self.spans.extend(by_spans.then_some(span));
                found.push(Matching { line, cost: span.cost });
            });
        }
        let mut note = |end: usize, cost: u32| match found.last_mut() {
            Some(last) if end <= last.line.end => last.cost = last.cost.min(cost),
            _ => found.push(Matching { line: line_around(text, end), cost }),
        };
        if by_spans {
            searcher.engine.find_iter(text).for_each(|span| {
                note(span.end, span.cost);
                self.spans.push(span);
            });
        } else {
            searcher.engine.line_ends(text).for_each(|hit| note(hit.end, hit.cost));
        }
    }

    fn print(&mut self, searcher: &Searcher, path: &[u8], has_spans: bool) {
        let (block, style) = (self.block.lines(), &searcher.style);
        let (mut number, mut counted, mut spans) = (self.number, 0, &self.spans[..]);
        self.results.clear();
        let mut passed = 0;
        for Matching { line, cost } in &self.found {
            if searcher.settings.passes_through {
                let place = [number + u64::from(passed > 0), self.offset + passed as u64];
                pass_through(
                    style,
                    path,
                    &mut self.results.output,
                    &block[passed..line.start],
                    place,
                );
                passed = line.end + 1;
            }
            if style.needs_numbers() {
                number += count(&block[counted..line.start]);
                counted = line.start;
            }
            let (text, offset) = (&block[line.clone()], self.offset + line.start as u64);
            let (record, output) = (
                Record { text, before: b"", after: b"\n", number, offset },
                &mut self.results.output,
            );
            let own;
            (own, spans) =
                spans.split_at(spans.iter().take_while(|span| span.end <= line.end).count());
            let in_line = |span: &Match| span.relative_to(line.start);
            // Output that is held can't fail.
            _ = match has_spans {
                true => style
                    .selected_with(output, path, record, Some(*cost), || own.iter().map(in_line)),
                false => style.selected(output, path, record, Some(*cost)),
            };
            self.results.mark(*cost);
        }
        if searcher.settings.passes_through {
            let place = [number + u64::from(passed > 0), self.offset + passed as u64];
            pass_through(style, path, &mut self.results.output, &block[passed..], place);
        }
    }
}

/// Prints whole lines as context. The first has this number and offset.
fn pass_through(
    style: &Style,
    path: &[u8],
    output: &mut Output,
    lines: &[u8],
    [mut number, mut offset]: [u64; 2],
) {
    let mut start = 0;
    for end in memchr_iter(b'\n', lines) {
        let text = &lines[start..end];
        // Output that is held can't fail.
        _ = style.context(output, path, Record { text, before: b"", after: b"\n", number, offset });
        (start, number, offset) = (end + 1, number + 1, offset + text.len() as u64 + 1);
    }
}

/// Numbers the lines on their way to the selector.
struct Lines<'j, 'a> {
    selector: Selector<'j, 'a>,
    /// The number and the byte offset of the next line.
    number: u64,
    offset: u64,
}

impl Lines<'_, '_> {
    fn take_all(&mut self, block: &[u8], found: &[Matching]) -> Result<()> {
        let mut done = 0;
        for Matching { line, cost } in found {
            self.pass(&block[done..line.start])?;
            done = line.end + 1;
            self.take(&block[line.clone()], Some(*cost))?;
        }
        self.pass(&block[done..])
    }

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
    bytecount::count(lines, b'\n') as u64
}
