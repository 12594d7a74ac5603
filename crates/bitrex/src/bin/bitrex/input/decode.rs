//! From the bytes of a file to UTF-8: the one place that knows of compression, marks and encodings.

use super::compressed::{self, Compression};
use super::normalize::Composed;
use anyhow::{Result, anyhow, ensure};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, Cursor, Read};
use std::sync::{Arc, OnceLock};

const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";
const UTF_32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];
/// How much of the start of a file tells what it is.
const HEAD: usize = 32 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// UTF-8, unless the input shows itself to be UTF-16.
    Auto,
    /// The bytes as they are, byte-order mark and carriage returns included.
    Raw,
    Named(&'static encoding_rs::Encoding),
}

/// How the bytes of an input become text.
#[derive(Clone, Copy)]
pub struct Decoding {
    pub encoding: Encoding,
    /// Whether marks, UTF-16 and lone CRs are looked for. Raw bytes may start with anything.
    pub guesses: bool,
    pub decompresses: bool,
    pub normalizes: bool,
}

/// Why a text ended early, if it did.
///
/// A fault in reading is kept here, and the text just ends. So every stage after it gives up what
/// it holds, as at any other end, and the good part of a cut file is searched.
#[derive(Clone, Default)]
pub struct Fault(Arc<OnceLock<io::Error>>);

impl Fault {
    pub fn check(&self) -> Result<()> {
        self.0.get().map_or(Ok(()), |error| Err(anyhow!("{error}")))
    }
}

/// An input whose start has been read, to be looked at. Reading it never fails: see [`Fault`].
pub struct Text<'a> {
    head: Cursor<Vec<u8>>,
    rest: Box<dyn Read + Send + 'a>,
    pub fault: Fault,
    /// Whether the bytes are no longer those of the file.
    pub is_converted: bool,
}

impl<'a> Text<'a> {
    pub fn new(bytes: Box<dyn Read + Send + 'a>, fault: Fault) -> Self {
        let mut text = Self { head: Cursor::default(), rest: bytes, fault, is_converted: false };
        let (mut head, mut len) = (vec![0; HEAD], 0);
        // A pipe is only waited for while what it has given may be the start of a signature.
        let marks = [UTF_8_MARK, UTF_32_MARKS[0], UTF_32_MARKS[1], b"\xFE\xFF"];
        let is_undecided = |head: &[u8]| {
            marks.iter().any(|mark| mark.len() > head.len() && mark.starts_with(head))
                || compressed::is_undecided(head)
        };
        while is_undecided(&head[..len])
            && let read @ 1.. = text.read_rest(&mut head[len..])
        {
            len += read;
        }
        head.truncate(len);
        Self { head: Cursor::new(head), ..text }
    }

    fn read_rest(&mut self, buffer: &mut [u8]) -> usize {
        loop {
            match self.rest.read(buffer) {
                Ok(0) if !buffer.is_empty() => break,
                Ok(read) => return read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // The first fault is the cause of any later one.
                Err(error) => {
                    _ = self.fault.0.set(error);
                    break;
                }
            }
        }
        self.rest = Box::new(io::empty());
        0
    }

    /// The first bytes, until something is read.
    pub fn head(&self) -> &[u8] {
        &self.head.get_ref()[self.head.position() as usize..]
    }

    pub(super) fn compression(&self) -> Option<Compression> {
        Compression::of(self.head())
    }

    /// `label` names the input in a warning.
    pub fn decompressed(self, label: &str) -> Self {
        match self.compression() {
            Some(compression) => self.converted(|text| compression.reader(text, label)),
            None => self,
        }
    }

    /// The text with its accents composed.
    pub fn normalized(self) -> Self {
        self.converted(Composed::new)
    }

    /// The text in UTF-8. A byte-order mark overrides `encoding`.
    pub fn decoded(self, encoding: Encoding) -> Result<Self> {
        let marked = encoding_rs::Encoding::for_bom(self.head()).map(|(encoding, _)| encoding);
        let encoding = match encoding {
            Encoding::Raw => return Ok(self),
            Encoding::Auto => marked.or_else(|| unmarked_utf16(self.head())),
            Encoding::Named(named) => marked.or(Some(named)),
        };
        ensure!(
            !UTF_32_MARKS.iter().any(|mark| self.head().starts_with(mark)),
            "UTF-32 is not supported: convert the file to UTF-8, or read its bytes with --encoding none"
        );
        let mut decoder = DecodeReaderBytesBuilder::new();
        Ok(match encoding.filter(|&encoding| encoding != UTF_8) {
            None => self,
            encoding => self.converted(|text| decoder.encoding(encoding).build(text)),
        })
    }

    /// The text without a UTF-8 byte-order mark.
    pub fn without_mark(mut self) -> Self {
        if self.head().starts_with(UTF_8_MARK) {
            self.head.set_position(UTF_8_MARK.len() as u64);
        }
        self
    }

    fn converted<R: Read + Send + 'a>(self, convert: impl FnOnce(Self) -> R) -> Self {
        let fault = self.fault.clone();
        Self { is_converted: true, ..Self::new(Box::new(convert(self)), fault) }
    }
}

impl Read for Text<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(match self.head.read(buffer)? {
            0 => self.read_rest(buffer),
            read => read,
        })
    }
}

/// UTF-16 with no mark shows itself by its ASCII characters, each with a zero byte on one side.
fn unmarked_utf16(head: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let (pairs, _) = head[..head.len().min(1024)].as_chunks::<2>();
    let is_text = |unit: fn([u8; 2]) -> u16| {
        let units = || pairs.iter().map(|&pair| unit(pair));
        let ascii = units().filter(|&unit| unit < 0x80).count();
        // What UTF-8 or the other byte order would give: two ASCII bytes, or one in the high half.
        let is_printable = |byte| matches!(byte, b' '..=b'~');
        let is_unlikely =
            |[high, low]: [u8; 2]| is_printable(high) && (low == 0 || is_printable(low));
        let unlikely = units().map(u16::to_be_bytes).filter(|&unit| is_unlikely(unit)).count();
        // The bell, backspace, escape and the end mark of DOS all turn up in text.
        let is_control = |unit| matches!(unit, 0..=6 | 0x0E..=0x19 | 0x1C..=0x1F);
        let is_enough = pairs.len() >= 16 || (pairs.len() >= 3 && units().any(|unit| unit == 0x0A));
        is_enough && 8 * ascii >= pairs.len() && 4 * unlikely < ascii && !units().any(is_control)
    };
    is_text(u16::from_le_bytes)
        .then_some(UTF_16LE)
        .or(is_text(u16::from_be_bytes).then_some(UTF_16BE))
}
