//! The small files that are read whole: patterns and cost matrices.

use super::compressed;
use super::decode::{Encoding, Fault, Text};
use super::sources::Input;
use anyhow::{Context, Result, anyhow, bail};
use bitrex::Costs;
use std::io::Read;
use std::path::Path;

pub fn read_patterns(path: &Path, encoding: Encoding) -> Result<String> {
    read(path, encoding, |bytes| Ok(utf8(bytes)?.to_owned()))
}

pub fn read_costs(path: &Path, encoding: Encoding) -> Result<Costs> {
    read(path, encoding, |bytes| match utf8(bytes) {
        Ok(text) => Ok(text.parse().inspect(|_| warn_of_unknown_directive(path, text))?),
        // A title or a comment may be in any code page. If the file reads the same whatever the
        // invalid bytes stand for, they lie in such a line.
        Err(error) => {
            match ['\u{E000}', '\u{E001}'].map(|stand_in| patched(bytes, stand_in).parse()) {
                [Ok(costs), Ok::<Costs, _>(other)] if costs == other => Ok(costs),
                _ => Err(error),
            }
        }
    })
}

/// A line that starts with `#` is a comment, so a slip in `#!pair` or `#!defaults` would go
/// unnoticed.
fn warn_of_unknown_directive(path: &Path, matrix: &str) {
    let is_unknown = |line: &&str| {
        let word = line.trim_start_matches(['"', ' ', '\u{FEFF}']).strip_prefix("#!");
        let name =
            word.and_then(|word| word.split(|c: char| !c.is_alphanumeric() && c != '/').next());
        name.is_some_and(|name| !["pair", "defaults"].contains(&name) && !name.starts_with('/'))
    };
    if let Some(line) = matrix.split(['\n', '\r']).find(is_unknown) {
        let advice = "is only a comment: a line with costs starts with #!pair or #!defaults";
        crate::output::complain(format_args!(
            "warning: {}: {} {advice}",
            path.display(),
            crate::output::quoted(line)
        ));
    }
}

/// `--encoding` is meant for the text, so here it only applies to a file that is not UTF-8.
fn read<T>(path: &Path, encoding: Encoding, parse: impl Fn(&[u8]) -> Result<T>) -> Result<T> {
    let input = Input::named(path);
    let read = || {
        let (mut raw, mut bytes) = (Vec::new(), Vec::new());
        let fault = Fault::default();
        Text::new(input.open()?, fault.clone())
            .decompressed(&input.label())
            .read_to_end(&mut raw)?;
        fault.check()?;
        refuse_packed(&raw)?;
        let applies = str::from_utf8(&raw).is_err() && encoding != Encoding::Raw;
        let text = Text::new(Box::new(&raw[..]), fault).decoded(if applies {
            encoding
        } else {
            Encoding::Auto
        })?;
        text.without_mark().read_to_end(&mut bytes)?;
        parse(&bytes)
    };
    read().with_context(|| input.label().into_owned())
}

/// Names a workbook or an archive, which would otherwise be refused for its encoding.
fn refuse_packed(bytes: &[u8]) -> Result<()> {
    // A zip file has the names of its members as plain text.
    let has = |member: &str| memchr::memmem::find(bytes, member.as_bytes()).is_some();
    let workbook = match compressed::unsupported(bytes) {
        Some(("zip", _)) if has("xl/workbook") => "an Excel workbook (.xlsx)",
        Some(("zip", _)) if has("opendocument.spreadsheet") => "a spreadsheet (.ods)",
        Some((format, command)) => {
            bail!("it is packed with {format}: unpack it, as with {command}")
        }
        None if bytes.starts_with(b"\xD0\xCF\x11\xE0") => {
            "an Office file, such as an .xls workbook"
        }
        None => return Ok(()),
    };
    bail!("it is {workbook}, not text: save the sheet as CSV")
}

fn utf8(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(|error| {
        let line_end = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
        let line = memchr::memchr_iter(line_end, &bytes[..error.valid_up_to()]).count() + 1;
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
