//! Printing one result, in whichever format is asked for.

use super::hit::{Hit, Origin};
use super::style::{Format, Record, Style};
use super::{align, json};
use crate::output::{Output, WriteError};
use bitrex::Match;
use std::io::Write;

impl Style<'_> {
    /// Prints what stands above the results of all the files.
    pub fn header(&self, output: &mut Output) {
        if self.format() == Format::Table && self.settings.template.is_none() {
            output.write("record\tstart\tend\tstrand\tcost\tmatch\tcigar");
            output.write(if self.engine.listed.is_some() { "\tpattern" } else { "" });
            self.headings.iter().for_each(|heading| _ = output.write("\t").write(heading));
            output.write(if self.settings.path_column { "\tpath" } else { "" });
            output.write(if self.settings.overhang {
                "\toverhang_before\toverhang_after\n"
            } else {
                "\n"
            });
        }
    }

    /// Prints a selected record, or its matches. It has no `cost` if it was selected by `-v`.
    pub fn selected(
        &self,
        output: &mut Output,
        path: &[u8],
        record: Record,
        cost: Option<u32>,
    ) -> Result<(), WriteError> {
        let (engine, text) = (self.engine, record.text);
        match engine.takes_first {
            true => {
                self.selected_with(output, path, record, cost, || engine.first(text).into_iter())
            }
            false => self.selected_with(output, path, record, cost, || engine.find_iter(text)),
        }
    }

    /// Prints a record that has been selected, given a way to get its spans.
    pub fn selected_with<I: Iterator<Item = Match>>(
        &self,
        output: &mut Output,
        path: &[u8],
        record: Record,
        cost: Option<u32>,
        spans: impl FnOnce() -> I,
    ) -> Result<(), WriteError> {
        // In a line, a template also stands for an empty match.
        let shows_empty = self.format() == Format::Records && self.settings.template.is_some();
        let spans = || spans().filter(|span| span.start < span.end || shows_empty);
        bitrex::sharing_look_around(record.text, || match self.selects() {
            true => self.shown(output, path, record, cost, || {
                self.select(record.text, spans()).into_iter()
            }),
            false => self.shown(output, path, record, cost, spans),
        })
    }

    fn shown<I: Iterator<Item = Match>>(
        &self,
        output: &mut Output,
        path: &[u8],
        record: Record,
        cost: Option<u32>,
        spans: impl FnOnce() -> I,
    ) -> Result<(), WriteError> {
        let best = || self.engine.match_at_cost(record.text, cost?);
        let origin = Origin::Record { number: record.number, offset: record.offset };
        if self.format() != Format::Records {
            let mut spans = spans().peekable();
            // A record that only matches the empty string is still a result.
            let empty = (spans.peek().is_none() && self.format() != Format::Matches).then(best);
            return spans.chain(empty.flatten()).try_for_each(|span| {
                self.hit(output, Hit { path, origin, text: record.text, span })
            });
        }
        let replaces = self.settings.template.is_some();
        let only_best = self.settings.highlights_best && !replaces;
        let best = (self.settings.positions || only_best).then(best).flatten();
        self.place(output, path, record.number, record.offset, ":");
        self.measures(output, cost, best.map_or(0..record.text.len(), |best| best.range()));
        output.write(record.before);
        let mut written = 0;
        let mut highlight = |mut span: Match| {
            // Spans may overlap, and each byte is written once.
            if written <= span.start || written < span.end && !replaces {
                span.start = span.start.max(written);
                output.write(&record.text[written..span.start]);
                self.replaced(output, &Hit { path, origin, text: record.text, span });
                written = span.end;
            }
        };
        if only_best {
            best.into_iter().for_each(highlight);
        } else if (self.settings.highlight.is_some() || replaces) && cost.is_some() {
            spans().for_each(&mut highlight);
        }
        output.write(&record.text[written..]).write(record.after).end_result()
    }

    /// Prints a record that stands near a selected one.
    pub fn context(
        &self,
        output: &mut Output,
        path: &[u8],
        record: Record,
    ) -> Result<(), WriteError> {
        self.place(output, path, record.number, record.offset, "-");
        output.write(record.before).write(record.text).write(record.after).end_result()
    }

    pub fn hit(&self, output: &mut Output, hit: Hit) -> Result<(), WriteError> {
        let Match { start, end, cost, strand, .. } = hit.span;
        let matched = || self.engine.matched(hit.text, hit.span);
        let pattern = self.engine.name_of(&hit.span);
        let pattern_column = |output: &mut Output| {
            pattern.into_iter().for_each(|name| _ = output.write("\t").cell(name))
        };
        match (self.format(), hit.origin) {
            (Format::Json, _) => json::write(self, output, &hit),
            (_, Origin::Sequence { .. }) if self.settings.template.is_some() => {
                self.replaced(output, &hit)
            }
            (Format::Align, _) => align::draw(self, output, &hit),
            (Format::Bed, Origin::Sequence { name, number }) => {
                const GREATEST_SCORE: u32 = 1000;
                // BED must have a chrom.
                match name {
                    [] => output.write("unnamed_").number(number),
                    _ => output.write(name),
                };
                output.write("\t").number(start).write("\t").number(end).write("\t");
                write_bed_name(
                    output,
                    &pattern.map_or_else(matched, |name| name.as_bytes().into()),
                );
                output.write("\t").number(cost.min(GREATEST_SCORE));
                output.write("\t").write(strand.sign());
            }
            (_, Origin::Sequence { name, .. }) => {
                output.write(name).write("\t").number(start).write("\t").number(end).write("\t");
                output.write(strand.sign()).write("\t").number(cost).write("\t");
                let aligned = self.settings.overhang.then(|| self.engine.align(hit.text, hit.span));
                let buffer = output.write(matched()).write("\t").buffer();
                let written = match &aligned {
                    Some(alignment) => write!(buffer, "{alignment}"),
                    None => write!(buffer, "{}", self.engine.cigar(hit.text, hit.span)),
                };
                written.expect("a Vec takes any bytes");
                pattern_column(output);
                self.group_columns(output, &hit);
                if self.settings.path_column {
                    output.write("\t").cell(hit.path);
                }
                if let Some((before, after)) = aligned.map(|alignment| alignment.overhang()) {
                    output.write("\t").number(before).write("\t").number(after);
                }
            }
            (Format::Ends | Format::Spans, _) => {
                if self.shows_paths {
                    output.cell(hit.path).write(":");
                }
                if self.format() == Format::Spans {
                    output.number(start).write("\t");
                }
                pattern_column(output.number(end).write("\t").number(cost));
            }
            (_, Origin::Record { number, offset }) => {
                self.place(output, hit.path, number, offset + start as u64, ":");
                self.measures(output, Some(cost), start..end);
                pattern.into_iter().for_each(|name| _ = output.cell(name).write(":"));
                self.replaced(output, &hit);
            }
        }
        output.write("\n").end_result()
    }
}

/// Writes as much of a name as BED allows.
fn write_bed_name(output: &mut Output, name: &[u8]) {
    const MOST_CHARACTERS: usize = 255;
    let start = output.buffer().len();
    let buffer = output.cell(name).buffer();
    if buffer.len() - start > MOST_CHARACTERS {
        let widths = buffer[start..].utf8_chunks().flat_map(|chunk| {
            chunk.valid().chars().map(char::len_utf8).chain(chunk.invalid().iter().map(|_| 1))
        });
        let len: usize = widths.take(MOST_CHARACTERS).sum();
        buffer.truncate(start + len);
    }
}
