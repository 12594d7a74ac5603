//! One match, in each of the formats that print matches rather than records.

use super::{Format, Output, Style, WriteError, align, json};
use approx_weighted::{Alignment, Match};
use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strand {
    Forward,
    Reverse,
}

impl Strand {
    pub fn sign(self) -> &'static str {
        if self == Self::Forward { "+" } else { "-" }
    }

    /// A range of this strand of a sequence of `len` bases, on the forward one.
    pub fn forward(self, range: Range<usize>, len: usize) -> Range<usize> {
        if self == Self::Forward { range } else { len - range.end..len - range.start }
    }
}

/// What the text of a [`Hit`] is.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    /// A record that starts at `offset`, or the whole input with the number of the hit's line.
    Record { number: u64, offset: u64 },
    /// One strand of a sequence. `searched` is the text as the engine saw it.
    Sequence { name: &'a [u8], strand: Strand, searched: &'a [u8] },
}

#[derive(Clone, Copy)]
pub struct Hit<'a> {
    pub path: &'a [u8],
    pub origin: Origin<'a>,
    /// What `span` is a part of. The formats that only print offsets don't read it.
    pub text: &'a [u8],
    pub span: Match,
}

impl Hit<'_> {
    pub(super) fn matched(&self) -> &[u8] {
        &self.text[self.span.range()]
    }

    /// The span as it is reported: for a sequence, on the forward strand.
    pub(super) fn range(&self) -> Range<usize> {
        match self.origin {
            Origin::Record { .. } => self.span.range(),
            Origin::Sequence { strand, .. } => strand.forward(self.span.range(), self.text.len()),
        }
    }
}

/// The edits of a hit. With no `alignment` the hit is exact, and is its own word.
pub(super) struct Edits {
    pub alignment: Option<Alignment>,
    pub cigar: String,
}

impl Style<'_> {
    /// Prints what stands above the results of all the files.
    pub fn header(&self, output: &mut Output) {
        if self.format == Format::Table {
            output.write("record\tstart\tend\tstrand\tcost\tmatch\tcigar");
            output.write(if self.args.output.with_filename { "\tpath\n" } else { "\n" });
        }
    }

    pub fn hit(&self, output: &mut Output, hit: Hit) -> Result<(), WriteError> {
        let (Range { start, end }, cost) = (hit.range(), hit.span.cost);
        match (self.format, hit.origin) {
            (Format::Json, _) => json::write(output, &hit, &self.edits(&hit)),
            (Format::Align, _) => align::draw(self, output, &hit, &self.edits(&hit)),
            (Format::Bed, Origin::Sequence { name, strand, .. }) => {
                const GREATEST_SCORE: u32 = 1000;
                output.write(name).write("\t").number(start).write("\t").number(end).write("\t");
                output.write(hit.matched()).write("\t").number(cost.min(GREATEST_SCORE));
                output.write("\t").write(strand.sign());
            }
            (_, Origin::Sequence { name, strand, .. }) => {
                output.write(name).write("\t").number(start).write("\t").number(end).write("\t");
                output.write(strand.sign()).write("\t").number(cost).write("\t");
                output.write(hit.matched()).write("\t").write(self.edits(&hit).cigar);
                if self.args.output.with_filename {
                    output.write("\t").write(hit.path);
                }
            }
            (Format::Ends | Format::Spans, _) => {
                self.path(output, hit.path, ":");
                if self.format == Format::Spans {
                    output.number(start).write("\t");
                }
                output.number(end).write("\t").number(cost);
            }
            (_, Origin::Record { number, offset }) => {
                self.place(output, hit.path, number, offset + start as u64, ":");
                self.measures(output, Some(cost), start..end);
                self.highlighted(output, hit.matched());
            }
        }
        output.write("\n").end_result()
    }

    fn edits(&self, hit: &Hit) -> Edits {
        let searched = match hit.origin {
            Origin::Record { .. } => hit.text,
            Origin::Sequence { searched, .. } => searched,
        };
        let alignment = self.engine.align(searched, hit.span);
        let cigar = match (&alignment, hit.matched()) {
            (Some(alignment), _) => alignment.to_string(),
            (None, []) => "*".to_owned(),
            (None, text) => format!("{}=", self.symbols(text).count()),
        };
        Edits { alignment, cigar }
    }

    /// The symbols of an exact match, which holds no invalid UTF-8 unless they are bytes.
    pub(super) fn symbols<'t>(&self, text: &'t [u8]) -> impl Iterator<Item = &'t [u8]> + use<'t> {
        let are_bytes = self.args.bytes();
        text.chunk_by(move |_, next| !are_bytes && next & 0xC0 == 0x80)
    }
}
