//! The small files that are read whole: patterns and cost matrices.

use super::decode::{Encoding, Text};
use super::sources::Input;
use anyhow::{Context, Result, anyhow};
use approx_weighted::Costs;
use std::io::Read;
use std::path::Path;

pub fn read_patterns(path: &Path, encoding: Encoding) -> Result<String> {
    read(path, encoding, |bytes| Ok(utf8(bytes)?.to_owned()))
}

pub fn read_costs(path: &Path, encoding: Encoding) -> Result<Costs> {
    read(path, encoding, |bytes| match utf8(bytes) {
        Ok(text) => Ok(text.parse()?),
        // A title or a comment may be in any code page. The invalid bytes are in one if it makes
        // no difference what they stand for.
        Err(error) => {
            match ['\u{E000}', '\u{E001}'].map(|stand_in| patched(bytes, stand_in).parse()) {
                [Ok(costs), Ok::<Costs, _>(other)] if costs == other => Ok(costs),
                _ => Err(error),
            }
        }
    })
}

/// `--encoding` is meant for the text, so here it only applies to a file that is not UTF-8.
fn read<T>(path: &Path, encoding: Encoding, parse: impl Fn(&[u8]) -> Result<T>) -> Result<T> {
    let input = Input::named(path);
    let read = || {
        let (mut raw, mut bytes) = (Vec::new(), Vec::new());
        Text::new(input.open()?)?.decompressed(&input.label())?.read_to_end(&mut raw)?;
        let applies = str::from_utf8(&raw).is_err() && encoding != Encoding::Raw;
        let text = Text::new(Box::new(&raw[..]))?.decoded(if applies {
            encoding
        } else {
            Encoding::Auto
        })?;
        text.without_mark().read_to_end(&mut bytes)?;
        parse(&bytes)
    };
    read().with_context(|| input.label().into_owned())
}

fn utf8(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(|error| {
        let line = memchr::memchr_iter(b'\n', &bytes[..error.valid_up_to()]).count() + 1;
        anyhow!("line {line} is not valid UTF-8: save the file as UTF-8, or give --encoding")
    })
}

fn patched(bytes: &[u8], stand_in: char) -> String {
    let chunks = bytes.utf8_chunks();
    chunks
        .flat_map(|chunk| {
            chunk.valid().chars().chain(chunk.invalid().iter().map(move |_| stand_in))
        })
        .collect()
}
