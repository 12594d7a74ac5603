//! Which records are printed: `-v`, `-m`, context, and the notice for a binary file.

use super::job::Job;
use crate::print::{Format, Record};
use anyhow::Result;
use std::collections::VecDeque;

/// A record that a later match may want as context.
#[derive(Default)]
struct Kept {
    /// The text, with the delimiter before it and after it.
    parts: [Vec<u8>; 3],
    number: u64,
    offset: u64,
}

pub struct Selector<'j, 'a> {
    pub job: &'j mut Job<'a>,
    /// How many records of context are printed before and after a selected one.
    pub before: usize,
    after: usize,
    separates_groups: bool,
    kept: VecDeque<Kept>,
    /// How many of the next records are still context.
    trailing: usize,
    last_printed: Option<u64>,
    /// Whether a NUL byte makes the input binary.
    minds_nul: bool,
    /// The offset from which records are not printed.
    binary_from: Option<u64>,
}

impl<'j, 'a> Selector<'j, 'a> {
    /// `starts_binary` is `None` if a NUL is no sign of a binary file.
    pub fn new(job: &'j mut Job<'a>, starts_binary: Option<bool>) -> Self {
        let (searcher, settings) = (job.searcher, job.searcher.settings);
        let prints = |format| searcher.prints_results() && searcher.style.format() == format;
        let passes = settings.passes_through && searcher.prints_results();
        let context = |side: Option<usize>| side.filter(|_| prints(Format::Records) && !passes);
        let (before, after) = (context(settings.before), context(settings.after));
        let prints_raw = prints(Format::Records) || prints(Format::Matches);
        let minds_nul = prints_raw && !searcher.settings.prints_binary && starts_binary.is_some();
        Self {
            job,
            before: before.unwrap_or(0),
            after: if passes { usize::MAX } else { after.unwrap_or(0) },
            separates_groups: before.or(after).is_some(),
            kept: VecDeque::new(),
            trailing: if passes { usize::MAX } else { 0 },
            last_printed: None,
            minds_nul,
            binary_from: (minds_nul && starts_binary == Some(true)).then_some(0),
        }
    }

    /// Looks at text that starts at `offset` before its records are taken.
    pub fn preview(&mut self, text: &[u8], offset: u64) {
        if self.minds_nul && self.binary_from.is_none() {
            self.binary_from = memchr::memchr(0, text).map(|nul| offset + nul as u64);
        }
    }

    pub fn needs_numbers(&self) -> bool {
        self.separates_groups || self.job.searcher.style.needs_numbers()
    }

    /// Whether the records that match are printed, with all the others or with none, as far as has
    /// been previewed.
    pub fn is_plain(&self) -> bool {
        let searcher = &self.job.searcher;
        searcher.prints_results()
            && !searcher.settings.inverts
            && !searcher.settings.finds_all
            && !self.separates_groups
            && (!searcher.settings.passes_through || self.job.tally.limit == u64::MAX)
            && self.binary_from.is_none()
    }

    /// Whether the next record matters even if it doesn't match.
    pub fn wants_any_record(&self) -> bool {
        self.trailing > 0 || (self.job.searcher.settings.inverts && !self.job.tally.is_full())
    }

    pub fn is_done(&self) -> bool {
        self.job.tally.is_full() && self.trailing == 0
    }

    /// Takes the next record, with its cost if it matches.
    #[inline]
    pub fn take(&mut self, record: Record, cost: Option<u32>) -> Result<()> {
        let Job { searcher, tally, .. } = &mut *self.job;
        let is_selected = cost.is_some() != searcher.settings.inverts && !tally.is_full();
        if is_selected {
            tally.add(cost);
        }
        if searcher.prints_results() { self.print(record, is_selected, cost) } else { Ok(()) }
    }

    fn print(&mut self, record: Record, is_selected: bool, cost: Option<u32>) -> Result<()> {
        let Job { searcher, input, output, tally, .. } = &mut *self.job;
        let (style, path) = (&searcher.style, input.name());
        if self.binary_from.is_some_and(|from| from <= record.offset + record.text.len() as u64) {
            self.trailing = 0;
            if is_selected {
                tally.limit = tally.count;
                output.write("Binary file ").write(path).write(" matches\n");
            }
        } else if is_selected {
            let first = self.kept.front().map_or(record.number, |kept| kept.number);
            if self.separates_groups && self.last_printed.is_none_or(|last| last + 1 < first) {
                output.begin_group();
            }
            while let Some(Kept { parts: [before, text, after], number, offset }) =
                &self.kept.pop_front()
            {
                style.context(
                    output,
                    path,
                    Record { text, before, after, number: *number, offset: *offset },
                )?;
            }
            style.selected(output, path, record, cost)?;
            (self.trailing, self.last_printed) = (self.after, Some(record.number));
        } else if self.trailing > 0 {
            style.context(output, path, record)?;
            (self.trailing, self.last_printed) = (self.trailing - 1, Some(record.number));
        } else if self.before > 0 {
            self.keep(record);
        }
        Ok(())
    }

    fn keep(&mut self, record: Record) {
        let oldest = if self.kept.len() == self.before { self.kept.pop_front() } else { None };
        let mut parts = oldest.unwrap_or_default().parts;
        for (part, bytes) in parts.iter_mut().zip([record.before, record.text, record.after]) {
            bytes.clone_into(part);
        }
        self.kept.push_back(Kept { parts, number: record.number, offset: record.offset });
    }
}
