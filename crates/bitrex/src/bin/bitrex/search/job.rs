//! What every kind of search works with: the engine, one input, its output and its count.

use super::settings::{Report, Settings, Unit};
use super::threads::Threads;
use crate::engine::Engine;
use crate::input::{
    self, BLOCK, Buffer, Decoding, Encoding, Endings, Fault, Input, Inspector, Text,
};
use crate::output::{Output, Progress};
use crate::print::Style;
use anyhow::Result;
use bitrex::Regex;
use memchr::memmem::Finder;
use std::time::Instant;

/// The results of one file so far.
pub struct Tally {
    pub count: u64,
    pub least_cost: Option<u32>,
    /// The count at which the search of the file stops.
    pub(super) limit: u64,
}

impl Tally {
    pub(super) fn add(&mut self, cost: Option<u32>) {
        self.count += 1;
        self.least_cost = self.least_cost.into_iter().chain(cost).min();
    }

    pub(super) fn is_full(&self) -> bool {
        self.count >= self.limit
    }
}

/// What the searches of all inputs share.
#[derive(Clone, Copy)]
pub struct Searcher<'a> {
    pub settings: &'a Settings,
    pub engine: &'a Engine,
    pub delimiter: Option<&'a Regex>,
    pub style: Style<'a>,
    pub report: Report,
    pub progress: &'a Progress,
    pub needs_unicode: bool,
    pub other_forms: &'a [Finder<'static>],
    /// The threads that one input may use.
    pub threads: Threads,
}

/// The search of one input.
pub(super) struct Job<'a> {
    pub searcher: Searcher<'a>,
    pub input: &'a Input,
    pub output: &'a mut Output,
    pub tally: Tally,
    pub fault: Fault,
}

impl Searcher<'_> {
    pub(super) fn prints_results(&self) -> bool {
        self.report == Report::Results
    }

    /// How much text a thread takes at once.
    pub(super) fn share_len(&self) -> usize {
        self.engine.least_share().max(BLOCK)
    }
}

impl<'a> Job<'a> {
    /// The threads to read ahead with. One that waited on a pipe would keep a search from ending.
    pub(super) fn readers(&self) -> impl Fn() -> usize + use<'a> {
        let may_stop_early = self.tally.limit < u64::MAX && self.input.size.is_none();
        self.sharers(if may_stop_early {
            self.searcher.threads.alone()
        } else {
            self.searcher.threads
        })
    }

    /// A function that says how many of `threads` are to share the rest of the input, judging by
    /// the speed of the search from now on.
    pub(super) fn sharers(&self, threads: Threads) -> impl Fn() -> usize + use<'a> {
        let (progress, size) = (self.searcher.progress, self.input.size);
        let (known, began) = (progress.bytes(), Instant::now());
        move || threads.for_rest(size, progress.bytes() - known, began.elapsed())
    }

    /// Opens the input as text, and says what there is to say about its start.
    pub(super) fn open(&mut self) -> Result<(Text<'a>, Inspector<'a>)> {
        let Searcher { settings, progress, report, needs_unicode, .. } = self.searcher;
        let mut text = Text::new(progress.watch(self.input.open()?), self.fault.clone());
        let Decoding { encoding, guesses, decompresses, normalizes } = settings.decoding;
        if decompresses {
            text = text.decompressed(&self.input.label());
            input::warn_if_packed(self.input, &text, self.output);
        }
        if guesses || matches!(encoding, Encoding::Named(_)) {
            text = text.decoded(encoding)?;
            if settings.unit != Unit::Haystack {
                text = text.without_mark();
            }
        }
        if normalizes {
            text = text.normalized();
        }
        let inspector = Inspector::new(
            self.input,
            &text,
            needs_unicode && encoding == Encoding::Auto,
            self.searcher.other_forms,
        );
        if settings.unit != Unit::Sequences && report != Report::Nothing {
            inspector.hint(&text, self.output);
        }
        Ok((text, inspector))
    }

    pub(super) fn buffer(&self, text: Text<'a>, block: usize) -> Buffer<'a> {
        let Decoding { encoding, guesses, .. } = self.searcher.settings.decoding;
        let endings = match encoding {
            Encoding::Raw => Endings::None,
            _ if !guesses => Endings::Crlf,
            _ => Endings::of(text.head()),
        };
        Buffer::new(text, self.input.size, block, endings)
    }
}
