//! The streams of an xz file.
//!
//! The library has two decoders. `XzStream` gives nearly all the text before a fault, but refuses a
//! block with a long chain: more than two filters, as from `xz --x86 --delta --lzma2`. `XzReader`
//! takes any chain, but loses up to 64 kB of data at a fault. So each stream starts with the first,
//! and the second takes over at a block with a long chain.

use super::goes_on;
use super::pieces::{Decoder, Pieces};
use lzma_rust2::{Action, XzReader, XzStream};
use std::io::{self, BufRead, Chain, Cursor, Read};

/// The length of a stream's header, and of its footer.
const FRAME: usize = 12;
const LONGEST_BLOCK_HEADER: usize = 1024;

/// `None` once the file has ended.
pub struct Streams<R: Read>(Option<Stage<R>>);

enum Stage<R: Read> {
    Usual(Box<Pieces<R, Stepper>>),
    /// The rest of a stream, behind the stream's header and the header of a block with a long
    /// chain.
    LongChain {
        reader: Box<XzReader<Chain<Cursor<Vec<u8>>, R>>>,
        lacks_blocks: bool,
    },
}

impl<R: BufRead> Streams<R> {
    pub fn new(data: R) -> Self {
        Self(Some(Stage::Usual(Box::new(Pieces::new(data, "")))))
    }
}

impl<R: BufRead> Read for Streams<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !buffer.is_empty()
            && let Some(mut stage) = self.0.take()
        {
            let outcome = match &mut stage {
                Stage::Usual(pieces) => pieces.read(buffer),
                Stage::LongChain { reader, .. } => reader.read(buffer),
            };
            match (outcome, stage) {
                (Ok(read @ 1..), stage) => {
                    self.0 = Some(stage);
                    return Ok(read);
                }
                (Ok(_), Stage::Usual(_)) => {}
                (Err(fault), Stage::Usual(pieces)) => {
                    let (data, stepper) = pieces.into_parts();
                    let block_header = stepper.long_chain().ok_or(fault)?;
                    let headers = [&stepper.header, block_header].concat();
                    let lacks_blocks = stepper.stream.total_in() > headers.len() as u64;
                    let reader = Box::new(XzReader::new(Cursor::new(headers).chain(data), false));
                    self.0 = Some(Stage::LongChain { reader, lacks_blocks });
                }
                (outcome, Stage::LongChain { reader, lacks_blocks }) => {
                    let (_, mut data) = reader.into_inner().into_inner();
                    // A reader that has missed the first blocks refuses the index, which counts
                    // them. The footer comes next if that is its only complaint.
                    if outcome.is_err() && !(lacks_blocks && reads_footer(&mut data)) {
                        return outcome;
                    } else if goes_on(&mut data)? {
                        *self = Self::new(data);
                    }
                }
            }
        }
        Ok(0)
    }
}

fn crc32(bytes: &[u8]) -> [u8; 4] {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum().to_le_bytes()
}

/// A footer has a checksum, the six bytes that it covers, and `YZ`.
fn reads_footer(data: &mut impl Read) -> bool {
    let mut footer = [0; FRAME];
    data.read_exact(&mut footer).is_ok()
        && footer.starts_with(&crc32(&footer[4..10]))
        && footer.ends_with(b"YZ")
}

/// `XzStream`, with the bytes that `XzReader` needs to take over.
struct Stepper {
    stream: XzStream,
    header: Vec<u8>,
    /// The last bytes that the stream has taken: enough for any block's header.
    recent: Vec<u8>,
}

impl Stepper {
    /// The header of a block with a long chain, if the stream has stopped at the end of one.
    fn long_chain(&self) -> Option<&[u8]> {
        let (covered, checksum) = self.recent.split_last_chunk::<4>()?;
        // The first byte is the number of words that the checksum covers. The two low bits of the
        // second byte are the number of filters, less one.
        let is_header = |bytes: &[u8]| {
            matches!(*bytes, [words, flags, ..] if 4 * usize::from(words) == bytes.len() && flags & 3 > 1)
                && crc32(bytes) == *checksum
        };
        let start = (0..covered.len()).find(|&start| is_header(&covered[start..]))?;
        Some(&self.recent[start..])
    }

    fn decode(&mut self, mut data: &[u8], mut text: &mut [u8]) -> io::Result<bool> {
        // The decoder loses its output for the call in which it meets damage, so each call gets
        // only so many bytes.
        const PORTION: usize = 1 << 10;
        let action = if data.is_empty() { Action::Finish } else { Action::Run };
        loop {
            let step = self.stream.process(&data[..data.len().min(PORTION)], text, action)?;
            (data, text) = (&data[step.bytes_consumed..], &mut text[step.bytes_produced..]);
            let has_ended = step.status == lzma_rust2::Status::StreamEnd;
            if has_ended || step.bytes_consumed == 0 || data.is_empty() || text.is_empty() {
                return Ok(has_ended);
            }
        }
    }
}

impl Decoder for Stepper {
    fn new() -> Self {
        Self { stream: XzStream::new(false), header: Vec::new(), recent: Vec::new() }
    }

    fn step(&mut self, data: &[u8], text: &mut [u8]) -> io::Result<bool> {
        let before = self.stream.total_in();
        let outcome = self.decode(data, text);
        let taken = &data[..(self.stream.total_in() - before) as usize];
        self.header.extend(taken.iter().take(FRAME - self.header.len()));
        self.recent.extend_from_slice(&taken[taken.len().saturating_sub(LONGEST_BLOCK_HEADER)..]);
        self.recent.drain(..self.recent.len().saturating_sub(LONGEST_BLOCK_HEADER));
        outcome
    }

    fn totals(&self) -> [u64; 2] {
        [self.stream.total_in(), self.stream.total_out()]
    }
}
