//! gzip, xz and bzip2, each driven a step at a time.
//!
//! The libraries' own readers drop the text that they have made in the call that meets a fault: for
//! a small file, all of it.

use super::{cut_short, goes_on};
use crate::output::complain;
use std::io::{self, BufRead, Read};

/// The decoder of one compressed piece.
pub trait Decoder {
    fn new() -> Self;

    /// Decodes some of `data` into `text`. Returns whether the piece has ended.
    fn step(&mut self, data: &[u8], text: &mut [u8]) -> io::Result<bool>;

    /// How many bytes the decoder has taken, and how many it has given, including in a step that
    /// failed.
    fn totals(&self) -> [u64; 2];

    /// What to warn of if the file ends with this piece.
    fn doubt_as_last(&self) -> Option<&'static str> {
        None
    }
}

pub struct Pieces<R, D> {
    data: R,
    decoder: D,
    /// How the last step left the piece: going on, ended, or at a fault.
    has_ended: io::Result<bool>,
    /// The input's name, until it has had a warning.
    label: Option<String>,
}

impl<R, D: Decoder> Pieces<R, D> {
    pub fn new(data: R, label: &str) -> Self {
        Self { data, decoder: D::new(), has_ended: Ok(false), label: Some(label.to_owned()) }
    }

    /// The data that is still to be read, and the decoder of the last piece.
    pub fn into_parts(self) -> (R, D) {
        (self.data, self.decoder)
    }
}

impl<R: BufRead, D: Decoder> Read for Pieces<R, D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !buffer.is_empty() {
            if std::mem::replace(&mut self.has_ended, Ok(true))? {
                if !goes_on(&mut self.data)? {
                    if let Some((doubt, label)) =
                        self.decoder.doubt_as_last().zip(self.label.take())
                    {
                        complain(format_args!("warning: {label} {doubt}"));
                    }
                    break;
                }
                self.decoder = D::new();
            }
            let (data, before) = (self.data.fill_buf()?, self.decoder.totals());
            self.has_ended = self.decoder.step(data, buffer);
            let after = self.decoder.totals();
            let [taken, given] = [0, 1].map(|side| (after[side] - before[side]) as usize);
            self.data.consume(taken);
            if given > 0 {
                return Ok(given);
            } else if taken == 0 && matches!(self.has_ended, Ok(false)) {
                return Err(cut_short());
            }
        }
        Ok(0)
    }
}

pub struct Gzip {
    inflater: flate2::Decompress,
    /// The start of the member's header.
    header: Vec<u8>,
}

impl Gzip {
    /// A header has this many bytes up to the end of the name of its first extra field.
    const HEADER: usize = 14;
}

impl Decoder for Gzip {
    fn new() -> Self {
        Self { inflater: flate2::Decompress::new_gzip(15), header: Vec::new() }
    }

    fn step(&mut self, data: &[u8], text: &mut [u8]) -> io::Result<bool> {
        self.header.extend(data.iter().take(Self::HEADER - self.header.len()));
        match self.inflater.decompress(data, text, flate2::FlushDecompress::None) {
            Ok(status) => Ok(status == flate2::Status::StreamEnd),
            Err(error) => Err(io::Error::other(error.message().unwrap_or("it is not valid"))),
        }
    }

    fn totals(&self) -> [u64; 2] {
        [self.inflater.total_in(), self.inflater.total_out()]
    }

    /// BGZF has an extra field named `BC`, and ends with a member that holds no text.
    fn doubt_as_last(&self) -> Option<&'static str> {
        let is_bgzf = matches!(self.header[..], [_, _, _, flags, .., b'B', b'C'] if flags & 4 != 0);
        (is_bgzf && self.inflater.total_out() > 0)
            .then_some("lacks the end marker of BGZF: is it cut short?")
    }
}

pub struct Bzip2(bzip2::Decompress);

impl Decoder for Bzip2 {
    fn new() -> Self {
        Self(bzip2::Decompress::new(false))
    }

    fn step(&mut self, data: &[u8], text: &mut [u8]) -> io::Result<bool> {
        Ok(self.0.decompress(data, text).map_err(io::Error::other)? == bzip2::Status::StreamEnd)
    }

    fn totals(&self) -> [u64; 2] {
        [self.0.total_in(), self.0.total_out()]
    }
}
