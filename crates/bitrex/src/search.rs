//! The search of one input, by lines, by records, as one haystack or by sequences.

mod delimited;
mod haystack;
mod lines;
mod select;
mod sequences;
mod strands;

use crate::args::{Args, Encoding, Unit};
use crate::engine::Engine;
use crate::input::{BLOCK, Buffer, Endings, Input, Inspector, Text};
use crate::print::{Output, Progress, Style};
use anyhow::Result;
use glushkov_bitpar::Matcher;

/// What is said of each file.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Report {
    Results,
    Count,
    /// Its name, if whether it has a match is this.
    NameIf(bool),
    Nothing,
    /// Nothing, but all of it is read to find the least cost.
    LeastCost,
}

impl Report {
    pub fn new(args: &Args) -> Self {
        let flags = &args.output;
        let choices = [
            (flags.quiet, Self::Nothing),
            (flags.files_with_matches, Self::NameIf(true)),
            (flags.files_without_match, Self::NameIf(false)),
            (flags.count, Self::Count),
        ];
        choices.iter().find(|choice| choice.0).map_or(Self::Results, |choice| choice.1)
    }
}

/// The results of one file so far.
pub struct Tally {
    pub count: u64,
    pub least_cost: Option<u32>,
    /// The count at which the search of the file stops.
    limit: u64,
}

impl Tally {
    fn add(&mut self, cost: Option<u32>) {
        self.count += 1;
        self.least_cost = self.least_cost.into_iter().chain(cost).min();
    }

    fn is_full(&self) -> bool {
        self.count >= self.limit
    }
}

/// What the searches of all inputs share.
#[derive(Clone, Copy)]
pub struct Searcher<'a> {
    pub args: &'a Args,
    pub engine: &'a Engine,
    pub delimiter: Option<&'a Matcher>,
    pub style: Style<'a>,
    pub report: Report,
    pub progress: &'a Progress,
    pub needs_unicode: bool,
    /// The threads that one input may use.
    pub threads: usize,
}

/// The search of one input.
struct Job<'a> {
    searcher: Searcher<'a>,
    input: &'a Input,
    output: &'a mut Output,
    tally: Tally,
}

impl Searcher<'_> {
    pub fn search(self, input: &Input, output: &mut Output) -> Result<Tally> {
        let limit = match (self.report, self.args.output.max_count.unwrap_or(u64::MAX)) {
            (Report::LeastCost, _) => u64::MAX,
            (Report::NameIf(_) | Report::Nothing, limit) => limit.min(1),
            (_, limit) => limit,
        };
        let tally = Tally { count: 0, least_cost: None, limit };
        let mut job = Job { searcher: self, input, output, tally };
        match (self.args.unit(), self.delimiter) {
            (Unit::Sequences, _) => sequences::search(&mut job),
            (Unit::Haystack, _) => haystack::search(&mut job),
            (_, Some(delimiter)) => delimited::search(&mut job, delimiter),
            (_, None) => lines::search(&mut job),
        }?;
        let tally = job.tally;
        if self.report == Report::Count {
            self.style.path(output, input.name(), ":");
            output.number(tally.count).write("\n");
        } else if self.report == Report::NameIf(tally.count > 0) {
            output.write(input.name()).write("\n");
        }
        Ok(tally)
    }

    fn prints_results(&self) -> bool {
        self.report == Report::Results
    }

    /// How much text to search at once: enough to be worth waking the threads for.
    fn block_size(&self) -> usize {
        if self.threads > 1 { 2 * BLOCK * self.threads.min(16) } else { BLOCK }
    }
}

impl<'a> Job<'a> {
    /// Opens the input as text, and says what there is to say about its start.
    fn open(&mut self) -> Result<(Text<'a>, Inspector<'a>)> {
        let Searcher { args, progress, report, needs_unicode, .. } = self.searcher;
        let mut text = Text::new(progress.watch(self.input.open()?))?;
        if args.mode.sequences {
            text = text.decompressed()?;
        }
        // Raw bytes may start with anything, so in byte mode nothing is guessed.
        let encoding = args.input.encoding;
        if encoding != Encoding::Raw && (encoding != Encoding::Auto || !args.pattern.bytes) {
            text = text.decoded(encoding)?;
            if args.unit() != Unit::Haystack {
                text = text.without_mark();
            }
        }
        let inspector =
            Inspector::new(self.input, &text, needs_unicode && encoding == Encoding::Auto);
        if !args.mode.sequences && report != Report::Nothing {
            inspector.hint(&text, self.output);
        }
        Ok((text, inspector))
    }

    fn buffer(&self, text: Text<'a>, block: usize) -> Buffer<'a> {
        let args = self.searcher.args;
        let endings = match args.input.encoding {
            Encoding::Raw => Endings::None,
            _ if args.pattern.bytes => Endings::Crlf,
            _ => Endings::of(text.head()),
        };
        Buffer::new(text, self.input.size, block, endings)
    }
}
