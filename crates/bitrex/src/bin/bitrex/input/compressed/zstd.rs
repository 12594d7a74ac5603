//! The frames of a zstd file.

use super::{cut_short, goes_on};
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::io::{self, BufRead, Read};

/// The window of `zstd --long=31`, which is the largest that zstd writes. Only the part that the
/// text fills takes memory.
const LARGEST_WINDOW: u64 = 2 << 30;

/// An empty block that is marked as the last, and four bytes for a checksum.
const END_OF_FRAME: [u8; 7] = [1, 0, 0, 0, 0, 0, 0];

pub struct Frames<R> {
    data: R,
    frame: FrameDecoder,
    /// What to report once the text of the frame has been read.
    fault: Option<io::Error>,
}

impl<R: BufRead> Frames<R> {
    pub fn new(data: R) -> Self {
        Self { data, frame: FrameDecoder::new(), fault: None }
    }

    fn decode_block(&mut self) {
        let one = || BlockDecodingStrategy::UptoBlocks(1);
        if let Err(error) = self.frame.decode_blocks(&mut self.data, one()) {
            self.fault = Some(self.explain(error));
            // The decoder holds back a whole window of text, often megabytes, until the frame ends.
            _ = self.frame.decode_blocks(&END_OF_FRAME[..], one());
        }
    }

    /// Opens the next frame, or passes over it if it is one to skip.
    fn open(&mut self) -> io::Result<()> {
        // A decoder that is used again takes memory for all of the new window at once.
        self.frame = FrameDecoder::new();
        self.frame.set_max_window_size(LARGEST_WINDOW);
        match self.frame.init(&mut self.data) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let skipped = io::copy(&mut (&mut self.data).take(length.into()), &mut io::sink())?;
                if skipped < length.into() { Err(cut_short()) } else { Ok(()) }
            }
            opened => opened.map_err(|error| self.explain(error)),
        }
    }

    /// The error in our own words, since the decoder's messages show its inner types.
    fn explain(&mut self, error: FrameDecoderError) -> io::Error {
        let unsupported = |cause| io::Error::new(io::ErrorKind::Unsupported, cause);
        match error {
            FrameDecoderError::WindowSizeTooBig { .. } => unsupported("its window is over 2 GiB"),
            FrameDecoderError::DictNotProvided { .. } => unsupported(
                "it needs a dictionary: unpack it into a pipe, as with zstd -dc -D FILE",
            ),
            FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::BadMagicNumber(_)) => {
                io::Error::other("what follows a frame is not zstd")
            }
            _ if self.data.fill_buf().is_ok_and(<[u8]>::is_empty) => cut_short(),
            _ => io::Error::other("a frame is not valid"),
        }
    }
}

impl<R: BufRead> Read for Frames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            if let Some(fault) = self.fault.take() {
                return Err(fault);
            } else if !self.frame.is_finished() {
                self.decode_block();
                continue;
            }
            let stated = self.frame.get_checksum_from_data();
            if stated.is_some() && stated != self.frame.get_calculated_checksum() {
                return Err(io::Error::other("the checksum is wrong"));
            } else if !goes_on(&mut self.data)? {
                return Ok(0);
            }
            self.open()?;
        }
        self.frame.read(buffer)
    }
}
