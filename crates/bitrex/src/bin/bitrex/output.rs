//! Standard output and standard error, or a place to hold a file's output until its turn.

mod progress;

pub use progress::Progress;

use std::fmt::{self, Display};
use std::io::{self, IsTerminal, Write};

/// A failure of standard output, which ends the run. A failure to read only ends that file.
#[derive(Debug)]
pub struct WriteError(io::Error);

impl WriteError {
    pub fn is_closed_pipe(&self) -> bool {
        self.0.kind() == io::ErrorKind::BrokenPipe
    }
}

impl Display for WriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot write the output: {}", self.0)
    }
}

impl std::error::Error for WriteError {}

/// Writes a line on standard error. If that fails, there is no one left to tell.
pub fn complain(message: impl Display) {
    _ = io::stderr().write_all(format!("bitrex: {message}\n").as_bytes());
}

/// A user's text for a message: in quotes, and on one line.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", String::from_utf8_lossy(Output::default().cell(text).buffer()))
}

/// The kinds of remark. Each is made once a run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Note {
    Sequences,
    Compressed,
    /// With the name of a format that is not read.
    Packed(&'static str),
    InvalidUtf8,
    OtherForm,
}

const GROUP_SEPARATOR: &str = "--\n";

#[derive(Default)]
pub struct Output {
    buffer: Vec<u8>,
    /// What to keep out of the way of when writing. `None` if the output is held.
    terminal: Option<Progress>,
    notes: Vec<(Note, String)>,
    has_group: bool,
}

impl Output {
    pub fn stdout() -> Self {
        Self::below(Progress::default())
    }

    /// Standard output, sharing the terminal with a progress bar.
    pub fn below(progress: Progress) -> Self {
        Self { terminal: Some(progress), ..Self::default() }
    }

    pub fn buffer(&mut self) -> &mut Vec<u8> {
        &mut self.buffer
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.buffer.extend_from_slice(bytes.as_ref());
        self
    }

    /// Writes a name or a path so that it stays in its column and its row: a tab becomes `\t`, and
    /// a line end `\n` or `\r`.
    pub fn cell(&mut self, text: impl AsRef<[u8]>) -> &mut Self {
        let mut rest = text.as_ref();
        while let Some(at) = memchr::memchr3(b'\t', b'\n', b'\r', rest) {
            self.write(&rest[..at]).buffer.extend(rest[at].escape_ascii());
            rest = &rest[at + 1..];
        }
        self.write(rest)
    }

    pub fn number(&mut self, number: impl itoa::Integer) -> &mut Self {
        self.write(itoa::Buffer::new().format(number))
    }

    /// Starts a run of records with their context.
    pub fn begin_group(&mut self) {
        if std::mem::replace(&mut self.has_group, true) {
            self.write(GROUP_SEPARATOR);
        }
    }

    /// Marks the end of a result, where the buffer may be written.
    pub fn end_result(&mut self) -> Result<(), WriteError> {
        if self.buffer.len() >= 64 << 10 { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> Result<(), WriteError> {
        self.write_through(&[])
    }

    /// Adds `bytes` and flushes, with no copy unless the output is held.
    pub fn write_through(&mut self, bytes: &[u8]) -> Result<(), WriteError> {
        let Some(progress) = &self.terminal else {
            self.write(bytes);
            return Ok(());
        };
        if self.buffer.is_empty() && bytes.is_empty() {
            return Ok(());
        }
        let mut stdout = io::stdout().lock();
        let mut write = || {
            for part in [&self.buffer[..], bytes] {
                // A console of Windows takes only valid UTF-8, and would refuse a line of Latin-1.
                match cfg!(windows) && stdout.is_terminal() {
                    true => stdout.write_all(String::from_utf8_lossy(part).as_bytes()),
                    false => stdout.write_all(part),
                }?;
            }
            stdout.flush()
        };
        let result = progress.suspend(&mut write);
        self.buffer.clear();
        result.map_err(WriteError)
    }

    pub fn note(&mut self, kind: Note, message: String) {
        if self.notes.iter().all(|note| note.0 != kind) {
            self.complain(&message);
            self.notes.push((kind, message));
        }
    }

    /// Writes on standard error, unless the output is held.
    pub fn complain(&self, message: impl Display) {
        if let Some(progress) = &self.terminal {
            progress.suspend(|| complain(message));
        }
    }

    /// Takes over what was held for one file.
    pub fn append(&mut self, held: Output) -> Result<(), WriteError> {
        held.notes.into_iter().for_each(|(kind, message)| self.note(kind, message));
        if held.has_group {
            self.begin_group();
        }
        self.write(held.buffer).end_result()
    }
}
