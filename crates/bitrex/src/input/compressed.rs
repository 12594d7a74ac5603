//! Reading gzip, xz, zstd and bzip2. A file may be several compressed pieces, one after the other.

use crate::print::complain;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::io::{self, BufRead, BufReader, Read};

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Xz,
    Zstd,
    Bzip2,
}

/// What each kind of file starts with.
pub const SIGNATURES: [(&[u8], Compression); 5] = [
    (b"\x1F\x8B\x08", Compression::Gzip),
    (b"\xFD7zXZ\0", Compression::Xz),
    (b"\x28\xB5\x2F\xFD", Compression::Zstd),
    // A frame to skip, with which pzstd starts.
    (b"\x50\x2A\x4D\x18", Compression::Zstd),
    (b"BZh", Compression::Bzip2),
];

impl Compression {
    pub fn of(head: &[u8]) -> Option<Self> {
        let (_, kind) = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature))?;
        // Text may start with `BZh`, but hardly with a block size and the mark of a block or of the end.
        let is_block =
            matches!(head.get(3..6), Some([b'1'..=b'9', b'1', b'A'] | [b'1'..=b'9', 0x17, 0x72]));
        (is_block || !matches!(kind, Self::Bzip2)).then_some(*kind)
    }

    pub fn name(self) -> &'static str {
        ["gzip", "xz", "zstd", "bzip2"][self as usize]
    }

    /// `label` names the input in a warning.
    pub fn reader<'a>(self, data: impl Read + Send + 'a, label: &str) -> impl Read + Send + 'a {
        let data = BufReader::with_capacity(64 << 10, data);
        let reader: Box<dyn Read + Send> = match self {
            Self::Gzip => Box::new(Gzip {
                member: Some(flate2::bufread::GzDecoder::new(data)),
                has_text: false,
                label: label.to_owned(),
            }),
            Self::Xz => Box::new(lzma_rust2::XzReader::new(data, true)),
            Self::Zstd => Box::new(Zstd { data, frame: FrameDecoder::new(), is_open: false }),
            Self::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(data)),
        };
        Blamed(reader, self)
    }
}

/// Says in its errors that it is the compression that failed.
struct Blamed<R>(R, Compression);

impl<R: Read> Read for Blamed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|cause| {
            io::Error::new(
                cause.kind(),
                format!("the {} data is damaged or cut short: {cause}", self.1.name()),
            )
        })
    }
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

struct Gzip<R> {
    member: Option<flate2::bufread::GzDecoder<R>>,
    /// Whether this member has given any. BGZF ends with an empty one.
    has_text: bool,
    label: String,
}

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            if let read @ 1.. = member.read(buffer)? {
                self.has_text = true;
                return Ok(read);
            }
            let is_bgzf = member
                .header()
                .and_then(|header| header.extra())
                .is_some_and(|extra| extra.starts_with(b"BC"));
            let has_more = goes_on(member.get_mut())?;
            if std::mem::take(&mut self.has_text) && is_bgzf && !has_more {
                complain(format_args!(
                    "warning: {} lacks the end marker of BGZF: is it cut short?",
                    self.label
                ));
            }
            self.member = self
                .member
                .take()
                .filter(|_| has_more)
                .map(|done| flate2::bufread::GzDecoder::new(done.into_inner()));
        }
        Ok(0)
    }
}

struct Zstd<R> {
    data: R,
    frame: FrameDecoder,
    is_open: bool,
}

impl<R: BufRead> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self { data, frame, is_open } = self;
        while !*is_open || frame.can_collect() == 0 {
            if *is_open && !frame.is_finished() {
                frame
                    .decode_blocks(&mut *data, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(io::Error::other)?;
                continue;
            }
            let stated = frame.get_checksum_from_data().filter(|_| std::mem::take(is_open));
            if stated.is_some() && stated != frame.get_calculated_checksum() {
                return Err(io::Error::other("the checksum is wrong"));
            }
            *is_open = false;
            if !goes_on(data)? {
                return Ok(0);
            }
            match frame.reset(&mut *data) {
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                    length,
                    ..
                })) => {
                    io::copy(&mut data.take(length.into()), &mut io::sink())?;
                }
                opened => *is_open = opened.map(|()| true).map_err(io::Error::other)?,
            }
        }
        frame.read(buffer)
    }
}
