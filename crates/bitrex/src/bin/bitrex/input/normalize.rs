//! Accents can be typed in two ways: `é` is one character, or `e` and a combining mark.

use memchr::memmem::Finder;
use std::collections::BTreeSet;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use unicode_normalization::UnicodeNormalization;

/// A text in Unicode's composed form, NFC. Bytes that aren't UTF-8 stay as they are.
pub struct Composed<R> {
    text: BufReader<R>,
    /// What the next bytes may yet combine with.
    held: Vec<u8>,
    ready: Cursor<Vec<u8>>,
}

impl<R: Read> Composed<R> {
    pub fn new(text: R) -> Self {
        Self {
            text: BufReader::with_capacity(64 << 10, text),
            held: Vec::new(),
            ready: Cursor::default(),
        }
    }
}

impl<R: Read> Read for Composed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.fill_buf()?.is_empty() {
            let (more, known) = (self.text.fill_buf()?, self.held.len());
            // An ASCII character combines with nothing before it, and a newline with nothing after.
            let settled = match more.iter().rposition(u8::is_ascii) {
                _ if more.is_empty() && known == 0 => return Ok(0),
                _ if more.is_empty() => known,
                Some(last) => known + last + usize::from(more[last] == b'\n'),
                None => 0,
            };
            self.held.extend_from_slice(more);
            self.text.consume(self.held.len() - known);
            let mut ready = Vec::with_capacity(settled);
            for chunk in self.held[..settled].utf8_chunks() {
                match unicode_normalization::is_nfc(chunk.valid()) {
                    true => ready.extend_from_slice(chunk.valid().as_bytes()),
                    false => ready.extend_from_slice(composed(chunk.valid()).as_bytes()),
                }
                ready.extend_from_slice(chunk.invalid());
            }
            self.held.drain(..settled);
            self.ready = Cursor::new(ready);
        }
        self.ready.read(buffer)
    }
}

fn composed(text: &str) -> String {
    text.nfc().collect()
}

/// Characters that show a text to have a pattern's accents in their other form.
#[derive(Default)]
pub struct OtherForms(BTreeSet<char>);

impl OtherForms {
    /// No more characters than this are looked for, since each takes a pass over the text.
    const MOST: usize = 16;

    pub fn add(&mut self, pattern: &str) {
        if !pattern.is_ascii() && self.0.len() < Self::MOST {
            // A letter without its accent proves nothing.
            let marks = pattern.chars().flat_map(|symbol| symbol.nfd().skip(1));
            self.0.extend(marks.chain(pattern.nfc()).filter(|&other| !pattern.contains(other)));
        }
    }

    pub fn finders(&self) -> Vec<Finder<'static>> {
        self.0
            .iter()
            .take(Self::MOST)
            .map(|sign| Finder::new(&sign.to_string()).into_owned())
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_of_any_length_give_the_composed_text() {
        let text = "a\u{301}\u{323} e\u{301}\n\u{1112}\u{1161}\u{11AB}и\u{306}".repeat(9);
        for cut in 0..text.len() {
            let (mut read, (first, rest)) = (String::new(), text.as_bytes().split_at(cut));
            Composed::new(first.chain(rest)).read_to_string(&mut read).unwrap();
            assert_eq!(read, composed(&text));
        }
    }
}
