//! FASTA and FASTQ, read into batches of one sequence a line.
//!
//! The usual parsers give one record a call, and refuse wrapped FASTQ and blank lines. A batch lets
//! an engine scan thousands of short reads in one call, since no match crosses the newline between
//! two of them.

use super::buffer::{BLOCK, Block, Buffer};
use super::make_room;
use crate::output::complain;
use anyhow::{Result, anyhow};
use memchr::memchr_iter;
use std::ops::Range;

/// Whole records.
#[derive(Default)]
pub struct Batch {
    /// The sequences, with a newline between each two.
    pub text: Vec<u8>,
    names: Vec<u8>,
    /// Where each record starts in `text` and in `names`.
    starts: Vec<(usize, usize)>,
    /// The records as the file has them, if they are kept, and where each starts.
    raw: Vec<u8>,
    raw_starts: Vec<usize>,
    /// How many records of the input come before this batch.
    passed: u64,
}

impl Batch {
    pub fn len(&self) -> usize {
        self.starts.len()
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

    /// A record's number in its input, from 1.
    pub fn number(&self, index: usize) -> u64 {
        self.passed + index as u64 + 1
    }

    /// A record as the file has it.
    pub fn raw(&self, index: usize) -> &[u8] {
        &self.raw
            [self.raw_starts[index]..*self.raw_starts.get(index + 1).unwrap_or(&self.raw.len())]
    }

    fn begin(&mut self, header: &[u8]) {
        if !self.starts.is_empty() {
            self.text.push(b'\n');
        }
        self.starts.push((self.text.len(), self.names.len()));
        self.raw_starts.push(self.raw.len());
        let name =
            header.trim_ascii_start().split(u8::is_ascii_whitespace).next().unwrap_or_default();
        // A header pasted from a web page may have a no-break space.
        let word = (!name.is_ascii()).then(|| str::from_utf8(name).ok()?.split_whitespace().next());
        self.names.extend_from_slice(word.flatten().map_or(name, str::as_bytes));
    }

    fn drop_last(&mut self) {
        if let (Some((text, name)), Some(raw)) = (self.starts.pop(), self.raw_starts.pop()) {
            self.text.truncate(text.saturating_sub(1));
            self.names.truncate(name);
            self.raw.truncate(raw);
        }
    }

    fn clear(&mut self) {
        self.text.clear();
        self.names.clear();
        self.starts.clear();
        self.raw.clear();
        self.raw_starts.clear();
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

/// What a reader keeps of each record.
#[derive(Clone, Copy)]
pub struct Keeping {
    /// Whether the whole record is kept, as the file has it. A broken record is then left out, so
    /// that it is never written.
    pub raw: bool,
    /// Whether a `*` at the end of a sequence is kept. In a protein it is the stop, and no residue.
    pub stops: bool,
}

/// So many lines of titles may stand above the first header.
const MOST_TITLES: u64 = 100;

/// A record that outgrows a batch gets room for this many bytes at once. Only those that it fills
/// are memory.
const LONG_RECORD: usize = 32 << 20;

/// A reader of batches.
pub struct Fastx<'a> {
    buffer: Buffer<'a>,
    /// The lines in hand, and how far they have been parsed.
    block: Block,
    parsed: usize,
    parser: Parser,
    /// Whether records are kept as the file has them.
    keeps_raw: bool,
    /// How many records have been given out.
    count: u64,
    /// How the input ended, once it has.
    outcome: Option<Result<()>>,
}

impl<'a> Fastx<'a> {
    pub fn new(mut buffer: Buffer<'a>, keeping: Keeping, label: &str) -> Self {
        let parser = Parser {
            state: State::Between,
            line_number: 0,
            batch: Batch::default(),
            has_begun: false,
            may_have_eaten_header: false,
            first_title: None,
            keeps_stops: keeping.stops,
            label: Some(label.to_owned()),
        };
        if keeping.raw {
            buffer.keep_crlf();
        }
        Self {
            keeps_raw: keeping.raw,
            buffer,
            block: Block::default(),
            parsed: 0,
            parser,
            count: 0,
            outcome: None,
        }
    }

    /// Fills `batch` with at least `size` bytes of records, or all that are left. Returns false if
    /// none are. The records before a malformed one come before the error does.
    pub fn read(&mut self, batch: &mut Batch, size: usize) -> Result<bool> {
        batch.clear();
        if self.outcome.is_none() {
            std::mem::swap(batch, &mut self.parser.batch);
            self.outcome = self.parse(size);
            self.parser.end_record();
            std::mem::swap(batch, &mut self.parser.batch);
            let is_open = self.parser.state != State::Between || self.parser.may_have_eaten_header;
            if matches!(self.outcome, Some(Err(_))) && is_open && self.keeps_raw {
                batch.drop_last();
            }
        }
        batch.passed = self.count;
        self.count += batch.len() as u64;
        if batch.len() > 0 {
            return Ok(true);
        }
        self.outcome.replace(Ok(())).transpose().map(|_| false)
    }

    /// Returns how the input ended, unless the batch is full first.
    fn parse(&mut self, size: usize) -> Option<Result<()>> {
        let parser = &mut self.parser;
        loop {
            let (lines, first) = (self.block.lines(), self.parsed);
            for end in memchr_iter(b'\n', &lines[first..]).map(|end| first + end) {
                let raw = &lines[self.parsed..end];
                let line = raw.trim_ascii();
                if parser.batch.text.len() + parser.batch.names.len() >= size
                    && parser.starts_record(line)
                {
                    return None;
                }
                self.parsed = end + 1;
                if let Err(error) = parser.line(line) {
                    return Some(Err(error));
                }
                if self.keeps_raw {
                    parser.batch.raw.extend_from_slice(raw);
                    parser.batch.raw.push(self.buffer.line_end());
                }
            }
            if parser.batch.text.len() > size + BLOCK {
                // If the memory is refused, the batch still grows bit by bit.
                _ = make_room(&mut parser.batch.text, LONG_RECORD);
            }
            match self.buffer.lines(&mut self.block) {
                Ok(true) => self.parsed = 0,
                Ok(false) => return Some(self.buffer.check_end().and(parser.finish())),
                Err(error) => return Some(Err(error.into())),
            }
        }
    }
}

const ESCAPE: u8 = 0x1B;
const COLOURED: &str =
    "the sequences hold a terminal's colour codes: save them again without colour";

/// Reads FASTA or FASTQ, and is fed one line at a time.
struct Parser {
    state: State,
    line_number: u64,
    batch: Batch,
    has_begun: bool,
    /// Whether the last record's quality values went on in a line that starts with `@`. If no
    /// header follows, that line was the next header, and the values were too few.
    may_have_eaten_header: bool,
    first_title: Option<u64>,
    keeps_stops: bool,
    /// The input's name, until it has had a warning.
    label: Option<String>,
}

impl Parser {
    fn end_record(&mut self) {
        self.batch.text.pop_if(|last| *last == b'*' && !self.keeps_stops);
    }

    /// Appends a line that has more than letters. Numbers and comments only stand in FASTA.
    #[cold]
    fn add_mixed(&mut self, line: &[u8]) -> Result<()> {
        let is_fasta = self.state == State::Fasta;
        let residues = line.split(|&byte| is_fasta && byte == b'!').next().unwrap_or_default();
        if residues.contains(&ESCAPE) {
            return Err(self.error(COLOURED));
        }
        if let Some(label) = self.label.take_if(|_| residues.contains(&b'>')) {
            let cause = "a > stands inside a sequence: were two files joined with no line end between them?";
            complain(format_args!("warning: {label}: {}", self.error(cause)));
        }
        self.batch.text.extend(
            residues
                .iter()
                .filter(|byte| !(byte.is_ascii_whitespace() || is_fasta && byte.is_ascii_digit())),
        );
        Ok(())
    }

    fn starts_record(&self, line: &[u8]) -> bool {
        matches!(
            (self.state, line.first()),
            (State::Between, Some(b'>' | b'@')) | (State::Fasta, Some(b'>'))
        )
    }

    fn line(&mut self, line: &[u8]) -> Result<()> {
        self.line_number += 1;
        let Some((&first, rest)) = line.split_first() else { return Ok(()) };
        self.state = match (self.state, first) {
            _ if self.starts_record(line) => {
                self.end_record();
                (self.has_begun, self.may_have_eaten_header) = (true, false);
                self.batch.begin(rest);
                if first == b'>' { State::Fasta } else { State::Bases }
            }
            (State::Between | State::Fasta, b';' | b'#' | b'!') => self.state,
            // Files that were joined keep their byte-order marks.
            (State::Between | State::Fasta, _) if line.starts_with("\u{FEFF}".as_bytes()) => {
                self.line_number -= 1;
                return self.line(&line[3..]);
            }
            (State::Between, ESCAPE) => return Err(self.error(COLOURED)),
            // Bases with no header would be lost, so they are no title.
            (State::Between, _)
                if !self.has_begun && self.line_number <= MOST_TITLES && !is_bases(line) =>
            {
                self.first_title.get_or_insert(self.line_number);
                State::Between
            }
            (State::Between, _) => return Err(self.no_header()),
            (State::Fasta | State::Bases, b'@') | (State::Bases, b'>') => {
                return Err(self.error("a header stands inside a record: is a + line missing, or are FASTA and FASTQ mixed?"));
            }
            (State::Bases, b'+') => expecting(self.batch.range(self.batch.len() - 1).len()),
            (State::Fasta | State::Bases, _) => {
                if line.iter().fold(u8::MAX, |least, &byte| least.min(byte)) < b'A' {
                    self.add_mixed(line)?;
                } else {
                    self.batch.text.extend_from_slice(line);
                }
                self.state
            }
            (State::Qualities(left), _) => {
                self.may_have_eaten_header |=
                    first == b'@' && left < self.batch.range(self.batch.len() - 1).len();
                left.checked_sub(line.len()).map(expecting).ok_or_else(|| {
                    self.error("the FASTQ record's quality values and bases differ in number")
                })?
            }
        };
        Ok(())
    }

    fn finish(&self) -> Result<()> {
        match self.state {
            State::Between if !self.has_begun && self.first_title.is_some() => {
                Err(self.no_header())
            }
            State::Between | State::Fasta => Ok(()),
            _ => {
                Err(self
                    .error("the last FASTQ record lacks quality values: is the file cut short?"))
            }
        }
    }

    fn no_header(&self) -> anyhow::Error {
        let line = self.first_title.filter(|_| !self.has_begun).unwrap_or(self.line_number);
        anyhow!("line {line}: expected a FASTA header (>) or a FASTQ header (@)")
    }

    fn error(&self, cause: &str) -> anyhow::Error {
        anyhow!("line {}: {cause}", self.line_number)
    }
}

fn expecting(qualities: usize) -> State {
    if qualities == 0 { State::Between } else { State::Qualities(qualities) }
}

fn is_bases(line: &[u8]) -> bool {
    line.iter().all(|byte| b"ACGTUNacgtun".contains(byte))
        || line.len() >= 20 && line.iter().all(u8::is_ascii_uppercase)
}
