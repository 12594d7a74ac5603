//! Two bytes for the sizes of blocks and batches; then a FASTA or FASTQ file, which may be
//! compressed or in UTF-16.
#![no_main]

#[allow(dead_code, reason = "the command uses more of them")]
#[path = "../../crates/bitrex/src/bin/bitrex/input"]
mod input {
    pub mod buffer;
    mod compressed;
    pub mod decode;
    pub mod fastx;
    mod normalize;

    use decode::Text;

    fn make_room(bytes: &mut Vec<u8>, len: usize) -> bool {
        bytes.try_reserve(len.saturating_sub(bytes.len())).is_ok()
    }
}

mod output {
    pub fn complain(_: impl std::fmt::Display) {}
}

use input::buffer::{BLOCK, Buffer, Endings};
use input::decode::{Encoding, Fault, Text};
use input::fastx::{Batch, Fastx, Keeping};
use std::io::Read;

/// A few bytes can stand for gigabytes.
const LONGEST_TEXT: u64 = 1 << 16;

fn text(file: &[u8]) -> anyhow::Result<Vec<u8>> {
    let text = Text::new(Box::new(file), Fault::default()).decompressed("");
    // What comes before a fault is searched, so it is kept here too.
    let mut bytes = Vec::new();
    text.decoded(Encoding::Auto)?.without_mark().take(LONGEST_TEXT).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The name and sequence of each record, and the error that ends them.
fn records(
    text: &[u8],
    block: usize,
    size: usize,
    raw: bool,
) -> (Vec<[Vec<u8>; 2]>, Option<String>) {
    let opened = Text::new(Box::new(text), Fault::default());
    let buffer = Buffer::new(opened, None, block, Endings::of(text));
    let mut reader = Fastx::new(buffer, Keeping { raw, stops: false }, "");
    let (mut batch, mut records) = (Batch::default(), Vec::new());
    loop {
        match reader.read(&mut batch, size) {
            Ok(true) => {}
            ended => return (records, ended.err().map(|error| error.to_string())),
        }
        for index in 0..batch.len() {
            let (name, sequence) = (batch.name(index), &batch.text[batch.range(index)]);
            assert!(!name.iter().chain(sequence).any(u8::is_ascii_whitespace));
            assert!(!raw || batch.raw(index).len() > name.len() + sequence.len());
            records.push([name, sequence].map(<[u8]>::to_vec));
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[block, size], file)) = input.split_first_chunk() else { return };
    let Ok(text) = text(file) else { return };
    let raw = size % 2 == 1;
    let in_pieces = records(&text, 1 + usize::from(block), 1 + usize::from(size / 2), raw);
    let (mut all, error) = records(&text, BLOCK, BLOCK, false);
    // Where records are kept whole, a broken last one is left out.
    if raw && error.is_some() && all.len() == in_pieces.0.len() + 1 {
        all.pop();
    }
    assert_eq!(in_pieces, (all, error));
});
