//! Telling gzip, xz, zstd and bzip2 by their first bytes, and reading them. A file may be several
//! compressed pieces, one after the other. Each reader gives all the text before a fault, and then
//! the fault.

mod pieces;
mod xz;
mod zstd;

use pieces::{Bzip2, Gzip, Pieces};
use std::io::{self, BufRead, BufReader, Read};

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Xz,
    Zstd,
    Bzip2,
}

/// What each kind of file starts with.
const SIGNATURES: [(&[u8], Compression); 4] = [
    (b"\x1F\x8B\x08", Compression::Gzip),
    (b"\xFD7zXZ\0", Compression::Xz),
    (b"\x28\xB5\x2F\xFD", Compression::Zstd),
    (b"BZh", Compression::Bzip2),
];

/// A zstd frame that is to be skipped starts with any byte from 0x50 to 0x5F, and then these.
const SKIPPABLE: &[u8] = b"\x2A\x4D\x18";

/// The formats that are not read: what a file starts with, its name, and a command that unpacks it.
const UNSUPPORTED: [(&[u8], &str, &str); 7] = [
    (b"PK\x03\x04", "zip", "unzip -p"),
    (b"\x04\x22\x4D\x18", "lz4", "lz4 -dc"),
    (b"\x02\x21\x4C\x18", "lz4", "lz4 -dc"),
    (b"\x5D\0\0", "lzma", "xz -dc"),
    (b"LZIP\x01", "lzip", "lzip -dc"),
    (b"7z\xBC\xAF\x27\x1C", "7z", "7z x -so"),
    (b"\x1F\x9D", "compress", "gzip -dc"),
];

/// The name of the format that a file is packed in, if we don't read it, and a command that does.
pub fn unsupported(head: &[u8]) -> Option<(&'static str, &'static str)> {
    let found = UNSUPPORTED.iter().find(|format| head.starts_with(format.0));
    found.map(|&(_, name, command)| (name, command))
}

/// Whether more bytes may yet show a file that starts so to be packed.
pub fn is_undecided(head: &[u8]) -> bool {
    let begins = |part: &[u8], whole: &[u8]| part.len() < whole.len() && whole.starts_with(part);
    SIGNATURES.iter().any(|format| begins(head, format.0))
        || UNSUPPORTED.iter().any(|format| begins(head, format.0))
        || matches!(head, [0x50..=0x5F, rest @ ..] if begins(rest, SKIPPABLE))
        || head.len() < 6 && head.starts_with(b"BZh")
}

impl Compression {
    pub fn of(head: &[u8]) -> Option<Self> {
        if matches!(head, [0x50..=0x5F, rest @ ..] if rest.starts_with(SKIPPABLE)) {
            return Some(Self::Zstd);
        }
        let (_, kind) = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature))?;
        // Text may start with `BZh`, but hardly with a block size and the mark of a block or of the
        // end.
        let is_block =
            matches!(head.get(3..6), Some([b'1'..=b'9', b'1', b'A'] | [b'1'..=b'9', 0x17, 0x72]));
        (is_block || !matches!(kind, Self::Bzip2)).then_some(*kind)
    }

    pub fn name(self) -> &'static str {
        ["gzip", "xz", "zstd", "bzip2"][self as usize]
    }

    /// `label` names the input in a warning.
    pub fn reader<'a, R: Read + Send + 'a>(
        self,
        data: R,
        label: &str,
    ) -> Box<dyn Read + Send + 'a> {
        let data = BufReader::with_capacity(64 << 10, data);
        let reader: Box<dyn Read + Send> = match self {
            Self::Gzip => Box::new(Pieces::<_, Gzip>::new(data, label)),
            Self::Xz => Box::new(xz::Streams::new(data)),
            Self::Zstd => Box::new(zstd::Frames::new(data)),
            Self::Bzip2 => Box::new(Pieces::<_, Bzip2>::new(data, label)),
        };
        Box::new(Blamed(reader, self))
    }
}

/// Says in its errors that it is the compression that failed.
struct Blamed<R>(R, Compression);

impl<R: Read> Read for Blamed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|cause| {
            let state = match cause.kind() {
                io::ErrorKind::Unsupported | io::ErrorKind::OutOfMemory => "cannot be read",
                _ => "is damaged or cut short",
            };
            io::Error::new(cause.kind(), format!("the {} data {state}: {cause}", self.1.name()))
        })
    }
}

fn cut_short() -> io::Error {
    io::Error::new(io::ErrorKind::UnexpectedEof, "it ends too soon")
}

/// Skips the zeros that tapes and archives pad a file with. Returns whether anything follows.
fn goes_on(data: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let held = data.fill_buf()?;
        match held.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!held.is_empty()),
            zeros => data.consume(zeros),
        }
    }
}
