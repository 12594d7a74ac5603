//! A window that slides over a text, with its line ends turned into LF on the way in.

use super::Text;
use memchr::{memchr, memchr2, memchr3, memrchr};
use std::io::{self, Read};

/// A block that stays in the processor's second-level cache between the read and the search.
pub const BLOCK: usize = 256 << 10;

/// What ends a line, beside LF.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Endings {
    None,
    Crlf,
    /// CRLF, or CR alone.
    Cr,
    /// CRLF or CR may end lines, but the first line has not ended yet, so it is not known which.
    Unknown,
}

/// So much text with no LF must follow the CR after a long first line, for that CR to end the line.
const LOOK_AHEAD: usize = 256 << 10;

impl Endings {
    /// A CR alone only ends lines in a text whose start has no other line end, and is not binary.
    pub fn of(head: &[u8]) -> Self {
        let inner = &head[..head.len().saturating_sub(1)];
        match (memchr2(b'\n', 0, head), memchr(b'\r', inner)) {
            (Some(_), _) => Self::Crlf,
            (None, Some(_)) => Self::Cr,
            (None, None) => Self::Unknown,
        }
    }
}

/// Whole lines, in memory that is used again.
#[derive(Default)]
pub struct Block {
    bytes: Vec<u8>,
    len: usize,
}

impl Block {
    pub fn lines(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

pub struct Buffer<'a> {
    text: Text<'a>,
    bytes: Vec<u8>,
    /// What has been read and not consumed is `bytes[start..end]`.
    start: usize,
    end: usize,
    block: usize,
    /// Whether to read until the block is full, which a pipe may never let it be.
    fills_blocks: bool,
    endings: Endings,
    keeps_crlf: bool,
    is_finished: bool,
}

impl<'a> Buffer<'a> {
    /// `size` is the length of the file, if `text` comes from a regular one.
    pub fn new(text: Text<'a>, size: Option<u64>, block: usize, endings: Endings) -> Self {
        let needed = size.map_or(block, |size| (size + 4096).min(block as u64) as usize);
        Self {
            text,
            bytes: Vec::new(),
            start: 0,
            end: 0,
            block: needed,
            fills_blocks: size.is_some(),
            endings,
            keeps_crlf: false,
            is_finished: false,
        }
    }

    /// Leaves each CR before an LF where it is, unless a CR alone ends lines.
    pub fn keep_crlf(&mut self) {
        self.keeps_crlf = true;
    }

    /// The byte that a newline stands for in the lines that have been read.
    pub fn line_end(&self) -> u8 {
        if self.endings == Endings::Cr { b'\r' } else { b'\n' }
    }

    /// Fails if the text has ended at a fault.
    pub fn check_end(&self) -> anyhow::Result<()> {
        self.text.fault.check()
    }

    /// What has been read and not consumed.
    pub fn pending(&self) -> &[u8] {
        &self.bytes[self.start..self.end]
    }

    /// Drops the first `len` bytes. If the last byte read is a CR, it must not be dropped until the
    /// text has ended.
    pub fn consume(&mut self, len: usize) {
        self.start += len;
    }

    /// Reads about one block more. Returns false at the end of the text.
    pub fn fill(&mut self) -> io::Result<bool> {
        if self.start > 0 {
            self.bytes.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        let old_end = self.end;
        let has_more = self.read_block()?;
        if self.endings == Endings::Unknown {
            self.endings = self.endings_after(old_end)?;
        }
        let from = old_end.saturating_sub(1);
        if self.endings == Endings::Cr || self.endings == Endings::Crlf && !self.keeps_crlf {
            self.end = from + drop_returns(&mut self.bytes[from..self.end]);
        }
        if self.endings == Endings::Cr {
            // An LF may yet follow the last byte.
            let settled = &mut self.bytes[from..self.end - usize::from(has_more)];
            settled.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
        Ok(has_more)
    }

    /// Reads up to one block, as the text has it. Returns false at the end of the text.
    fn read_block(&mut self) -> io::Result<bool> {
        let old_end = self.end;
        if self.bytes.len() - old_end <= self.block / 2 {
            self.bytes.resize(old_end + self.block, 0);
        }
        let stop = self.bytes.len().min(old_end + self.block);
        while !self.is_finished && self.end < stop && (self.fills_blocks || self.end == old_end) {
            let read = self.text.read(&mut self.bytes[self.end..stop])?;
            self.end += read;
            self.is_finished = read == 0;
        }
        Ok(self.end > old_end)
    }

    /// What ends lines, if the first line ends in the bytes from `from` on. After a CR, this reads
    /// on until it is clear.
    fn endings_after(&mut self, from: usize) -> io::Result<Endings> {
        let Some(len) = memchr3(b'\n', b'\r', 0, &self.bytes[from..self.end]) else {
            return Ok(Endings::Unknown);
        };
        let (mut searched, stop) = (from + len, from + len + LOOK_AHEAD);
        while memchr2(b'\n', 0, &self.bytes[searched..self.end.min(stop)]).is_none() {
            searched = self.end;
            if searched >= stop || !self.read_block()? {
                return Ok(Endings::Cr);
            }
        }
        Ok(Endings::Crlf)
    }

    /// Puts the next whole lines in `block`, each with its newline, even if the text lacks the last
    /// one. Returns false at the end of the text.
    pub fn lines(&mut self, block: &mut Block) -> io::Result<bool> {
        // The next lines are read straight into the block's memory, behind the start of a line kept
        // from before.
        self.trade(block);
        let len = self.fill_lines();
        block.len = *len.as_ref().unwrap_or(&0);
        self.consume(block.len);
        self.trade(block);
        Ok(len? > 0)
    }

    /// Swaps memory with a block, and moves the pending bytes into the memory that it gets.
    fn trade(&mut self, block: &mut Block) {
        std::mem::swap(&mut self.bytes, &mut block.bytes);
        let pending = &block.bytes[self.start..self.end];
        self.bytes.resize(self.bytes.len().max(pending.len()), 0);
        self.bytes[..pending.len()].copy_from_slice(pending);
        (self.start, self.end) = (0, pending.len());
    }

    /// Reads until a line ends, and returns the length of the whole lines.
    fn fill_lines(&mut self) -> io::Result<usize> {
        Ok(loop {
            let searched = self.pending().len().saturating_sub(1);
            if self.fill()? {
                if let Some(newline) = memrchr(b'\n', &self.pending()[searched..]) {
                    break searched + newline + 1;
                }
            } else if self.pending().is_empty() {
                break 0;
            } else {
                self.bytes[self.end] = b'\n';
                self.end += usize::from(!self.pending().ends_with(b"\n"));
                break self.pending().len();
            }
        })
    }
}

/// Removes each CR that an LF follows, and returns the new length.
fn drop_returns(bytes: &mut [u8]) -> usize {
    let (mut kept, mut copied, mut searched) = (0, 0, 0);
    while let Some(found) = memchr(b'\r', &bytes[searched..]) {
        searched += found + 1;
        if bytes.get(searched) == Some(&b'\n') {
            bytes.copy_within(copied..searched - 1, kept);
            kept += searched - 1 - copied;
            copied = searched;
        }
    }
    if copied > kept {
        bytes.copy_within(copied.., kept);
    }
    kept + bytes.len() - copied
}

#[cfg(test)]
mod tests {
    use super::*;
    use quickcheck::{Gen, QuickCheck};

    #[test]
    fn blocks_of_any_size_give_the_clean_lines() {
        fn property(picks: Vec<u8>, block: u8, is_file: bool, kind: u8) -> bool {
            let raw: String =
                picks.iter().map(|&n| ['a', 'b', '\r', '\n'][n as usize % 4]).collect();
            let text = Text::new(Box::new(raw.as_bytes()), Default::default());
            let size = is_file.then_some(raw.len() as u64);
            let endings = [Endings::Cr, Endings::Crlf, Endings::Unknown][kind as usize % 3];
            let is_cr =
                endings == Endings::Cr || endings == Endings::Unknown && !raw.contains('\n');
            let mut buffer = Buffer::new(text, size, block as usize % 9 + 1, endings);
            let (mut read, mut block) = (Vec::new(), Block::default());
            while buffer.lines(&mut block).unwrap() {
                assert!(block.lines().ends_with(b"\n"));
                read.extend_from_slice(block.lines());
            }
            let clean = raw.replace("\r\n", "\n").replace('\r', if is_cr { "\n" } else { "\r" });
            let lines = clean.split_terminator('\n').map(|line| format!("{line}\n"));
            read == lines.collect::<String>().as_bytes()
        }
        let mut check = QuickCheck::new().rng(Gen::from_size_and_seed(40, 1)).tests(3000);
        check.quickcheck(property as fn(Vec<u8>, u8, bool, u8) -> bool);
    }
}
