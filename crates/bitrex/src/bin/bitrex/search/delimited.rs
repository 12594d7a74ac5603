//! Search by records that a regex separates, one record a call.

use super::job::Job;
use super::select::Selector;
use crate::input::BLOCK;
use crate::print::Record;
use anyhow::Result;
use bitrex::{Input, Regex};

/// A delimiter is only believed once this much text has followed it, or all there is: until then
/// it could turn out to be part of a longer one.
const LOOK_AHEAD: usize = 64 << 10;

pub(super) fn search(job: &mut Job, delimiter: &Regex) -> Result<()> {
    let searcher = job.searcher;
    let (text, mut inspector) = job.open()?;
    let mut buffer = job.buffer(text, BLOCK);
    let mut selector =
        Selector::new(job, (!delimiter.is_match("\0")).then_some(inspector.is_binary));
    // The delimiter before the next record, in what is pending; and that record's number.
    let (mut last, mut number) = (0..0, 1);
    // The offset of what is pending, and how much of it has been inspected.
    let (mut offset, mut inspected) = (0, 0);
    let mut has_more = true;
    while has_more && !selector.is_done() {
        // What is pending is scanned again, so it must double for the time to stay linear.
        let wanted = 2 * buffer.pending().len().max(LOOK_AHEAD);
        while has_more && buffer.pending().len() < wanted {
            has_more = buffer.fill()?;
        }
        let text = buffer.pending();
        inspector.check(&text[inspected..], selector.job.output);
        selector.preview(text, offset);
        let settled = text.len() - if has_more { LOOK_AHEAD } else { 0 };
        let found = delimiter.find_iter(Input::new(text).range(last.end..));
        let found = found.filter(|span| !span.is_empty()).map(|span| span.range());
        let mut found = found.take_while(|span| span.end <= settled);
        // What follows the last delimiter is a record, unless it is empty.
        let end = || text.len()..text.len();
        while let Some(next) = found.next().or((!has_more && last.end < text.len()).then(end)) {
            let (before, after) = match searcher.settings.delimiter_follows {
                true => (&[][..], &text[next.clone()]),
                false => (&text[last.clone()], &[][..]),
            };
            let (text, offset) = (&text[last.end..next.start], offset + last.end as u64);
            let cost = searcher.engine.cost_of(text);
            selector.take(Record { text, before, after, number, offset }, cost)?;
            (last, number) = (next, number + 1);
        }
        drop(found);
        selector.job.output.flush()?;

        // The last delimiter may yet be printed. Assertions after it see its last symbol, and
        // look-behind sees more.
        let looks_around = delimiter.properties().has_look_around();
        let cut = last.start.saturating_sub(if looks_around { LOOK_AHEAD } else { 0 });
        last = last.start - cut..last.end - cut;
        (offset, inspected) = (offset + cut as u64, text.len() - cut);
        buffer.consume(cut);
    }
    Ok(())
}
