//! What a user should hear about an input: that it is not the plain UTF-8 text they may think.

use super::compressed::{self, Compression};
use super::{Endings, Input, Text};
use crate::output::{Note, Output};
use memchr::memchr;
use memchr::memmem::Finder;

/// Watches the text of one input go by.
pub struct Inspector<'a> {
    input: &'a Input,
    checks_utf8: bool,
    /// Searchers for signs that the text spells the pattern's accents in their other form.
    other_forms: &'a [Finder<'static>],
    /// Whether the start of the text has a NUL byte.
    pub is_binary: bool,
    /// The start of a character whose end is in the next chunk.
    partial: Vec<u8>,
}

impl<'a> Inspector<'a> {
    pub fn new(
        input: &'a Input,
        text: &Text,
        checks_utf8: bool,
        other_forms: &'a [Finder<'static>],
    ) -> Self {
        let is_binary = memchr(0, text.head()).is_some();
        let other_forms = if is_binary { &[] } else { other_forms };
        Self {
            input,
            other_forms,
            checks_utf8: checks_utf8 && !is_binary,
            is_binary,
            partial: Vec::new(),
        }
    }

    /// Says so if the text is of a kind that needs another way of reading.
    pub fn hint(&self, text: &Text, output: &mut Output) {
        let label = || self.input.label();
        if let Some(compression) = text.compression() {
            let kind = if let Compression::Gzip = compression {
                "gzipped".to_owned()
            } else {
                format!("compressed with {}", compression.name())
            };
            let advice = "give -z, or --sequences for FASTA and FASTQ";
            output.note(Note::Compressed, format!("hint: {} is {kind}: {advice}", label()));
        } else if let Some(format) = sequence_format(text.head()) {
            let advice = "--sequences finds matches across its wrapped lines";
            output
                .note(Note::Sequences, format!("hint: {} looks like {format}: {advice}", label()));
        }
    }

    /// Warns if the next chunk of text is not UTF-8 or has other accents, where that matters.
    pub fn check(&mut self, chunk: &[u8], output: &mut Output) {
        if self.other_forms.iter().any(|finder| finder.find(chunk).is_some()) {
            self.other_forms = &[];
            let cause = "has accents in another form than the pattern, which may hide matches";
            output.note(
                Note::OtherForm,
                format!("warning: {} {cause}: give --normalize", self.input.label()),
            );
        }
        if !self.checks_utf8 {
            return;
        }
        let mut joined = std::mem::take(&mut self.partial);
        if !joined.is_empty() {
            joined.extend_from_slice(chunk);
        }
        let chunk = if joined.is_empty() { chunk } else { &joined };
        match simdutf8::compat::from_utf8(chunk) {
            Ok(_) => {}
            Err(cut) if cut.error_len().is_none() => {
                self.partial = chunk[cut.valid_up_to()..].to_vec()
            }
            Err(_) => {
                self.checks_utf8 = false;
                let message = format!(
                    "warning: {} is not valid UTF-8, which may hide matches: \
                     name its encoding, as in --encoding latin1",
                    self.input.label()
                );
                output.note(Note::InvalidUtf8, message);
            }
        }
    }
}

/// Says so if a text that was to be decompressed is packed in a way that we can't read.
pub fn warn_if_packed(input: &Input, text: &Text, output: &mut Output) {
    if let Some((format, command)) = compressed::unsupported(text.head()) {
        let message = format!(
            "warning: {} is packed with {format}, and is searched as it is: \
             unpack it into a pipe, as with {command}",
            input.label()
        );
        output.note(Note::Packed(format), message);
    }
}

fn sequence_format(head: &[u8]) -> Option<&'static str> {
    let line_end = if Endings::of(head) == Endings::Cr { b'\r' } else { b'\n' };
    let mut lines = head.split(|&byte| byte == line_end).map(<[u8]>::trim_ascii_end);
    let marker = *lines.next()?.first().filter(|marker| b">@".contains(marker))?;
    let sequence = lines.next().filter(|line| !line.is_empty())?;
    let is_sequence = sequence.iter().all(|byte| b"ACGTUNacgtun-".contains(byte))
        || sequence.iter().all(|byte| byte.is_ascii_uppercase() || b"*-".contains(byte));
    match marker {
        b'>' => is_sequence.then_some("FASTA"),
        _ => (is_sequence && lines.next()?.starts_with(b"+")).then_some("FASTQ"),
    }
}
