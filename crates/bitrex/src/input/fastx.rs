//! FASTA and FASTQ, read into batches of one sequence a line.
//!
//! The usual parsers give one record a call, and refuse wrapped FASTQ and blank lines. A batch lets
//! an engine scan thousands of short reads in one call, with the newline as the wall between them.

use super::Buffer;
use anyhow::{Result, anyhow};
use memchr::{memchr_iter, memchr3};
use std::ops::Range;

/// Whole records.
#[derive(Default)]
pub struct Batch {
    /// The sequences, with a newline between each two.
    pub text: Vec<u8>,
    names: Vec<u8>,
    /// Where each record starts in `text` and in `names`.
    starts: Vec<(usize, usize)>,
}

impl Batch {
    pub fn len(&self) -> usize {
        self.starts.len()
    }

    /// The index of the record that holds an offset of `text`.
    pub fn record_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|start| start.0 <= offset) - 1
    }

    /// Where a record's sequence is in `text`.
    pub fn range(&self, index: usize) -> Range<usize> {
        self.starts[index].0..self.starts.get(index + 1).map_or(self.text.len(), |next| next.0 - 1)
    }

    /// A record's header up to the first white space.
    pub fn name(&self, index: usize) -> &[u8] {
        let end = self.starts.get(index + 1).map_or(self.names.len(), |next| next.1);
        &self.names[self.starts[index].1..end]
    }

    fn begin(&mut self, header: &[u8]) {
        if !self.starts.is_empty() {
            self.text.push(b'\n');
        }
        self.starts.push((self.text.len(), self.names.len()));
        let name = header.trim_ascii_start().split(u8::is_ascii_whitespace).next();
        self.names.extend_from_slice(name.unwrap_or_default());
    }

    fn clear(&mut self) {
        self.text.clear();
        self.names.clear();
        self.starts.clear();
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Before the first record, or after a FASTQ record.
    Between,
    Fasta,
    /// In a FASTQ sequence.
    Bases,
    /// This many quality values are still to come.
    Qualities(usize),
}

/// A parser, fed one line at a time.
pub struct Fastx {
    state: State,
    line_number: u64,
    batch: Batch,
}

impl Fastx {
    /// Gives `search` the records in batches of at least `size` bytes, until it returns false.
    /// The records before a malformed one are searched before the error is returned.
    pub fn read(
        mut buffer: Buffer,
        size: usize,
        mut search: impl FnMut(&Batch) -> Result<bool>,
    ) -> Result<()> {
        let mut parser = Self { state: State::Between, line_number: 0, batch: Batch::default() };
        let result = 'read: loop {
            let lines = match buffer.lines() {
                Ok(Some(lines)) => lines,
                Ok(None) => break parser.finish(),
                Err(error) => break Err(error.into()),
            };
            // Most blocks of a genome have no white space, which spares a look at each line.
            let has_spaces = memchr3(b' ', b'\t', b'\r', lines).is_some();
            let mut start = 0;
            for end in memchr_iter(b'\n', lines) {
                let line = lines[start..end].trim_ascii();
                start = end + 1;
                let batch = &parser.batch;
                if batch.text.len() + batch.names.len() >= size && parser.starts_record(line) {
                    if !search(&parser.batch)? {
                        return Ok(());
                    }
                    parser.batch.clear();
                }
                if let Err(error) = parser.line(line, has_spaces) {
                    break 'read Err(error);
                }
            }
        };
        if parser.batch.len() > 0 {
            search(&parser.batch)?;
        }
        result
    }

    fn starts_record(&self, line: &[u8]) -> bool {
        matches!(
            (self.state, line.first()),
            (State::Between, Some(b'>' | b'@')) | (State::Fasta, Some(b'>'))
        )
    }

    fn line(&mut self, line: &[u8], has_spaces: bool) -> Result<()> {
        self.line_number += 1;
        let Some((&first, rest)) = line.split_first() else { return Ok(()) };
        self.state = match (self.state, first) {
            _ if self.starts_record(line) => {
                self.batch.begin(rest);
                if first == b'>' { State::Fasta } else { State::Bases }
            }
            (State::Between | State::Fasta, b';' | b'#') => self.state,
            // Files that were joined keep their byte-order marks.
            (State::Between | State::Fasta, _) if line.starts_with("\u{FEFF}".as_bytes()) => {
                self.line_number -= 1;
                return self.line(&line[3..], has_spaces);
            }
            (State::Between, _) => {
                return Err(self.error("expected a FASTA header (>) or a FASTQ header (@)"));
            }
            (State::Fasta | State::Bases, b'@') | (State::Bases, b'>') => {
                return Err(self.error("a header stands inside a record: is a + line missing, or are FASTA and FASTQ mixed?"));
            }
            (State::Bases, b'+') => expecting(self.batch.range(self.batch.len() - 1).len()),
            (State::Fasta | State::Bases, _) => {
                if has_spaces && memchr3(b' ', b'\t', b'\r', line).is_some() {
                    self.batch.text.extend(line.iter().filter(|byte| !byte.is_ascii_whitespace()));
                } else {
                    self.batch.text.extend_from_slice(line);
                }
                self.state
            }
            (State::Qualities(left), _) => {
                left.checked_sub(line.len()).map(expecting).ok_or_else(|| {
                    self.error("the FASTQ record's quality values and bases differ in number")
                })?
            }
        };
        Ok(())
    }

    fn finish(&self) -> Result<()> {
        match self.state {
            State::Between | State::Fasta => Ok(()),
            _ => {
                Err(self
                    .error("the last FASTQ record lacks quality values: is the file cut short?"))
            }
        }
    }

    fn error(&self, cause: &str) -> anyhow::Error {
        anyhow!("line {}: {cause}", self.line_number)
    }
}

fn expecting(qualities: usize) -> State {
    if qualities == 0 { State::Between } else { State::Qualities(qualities) }
}
