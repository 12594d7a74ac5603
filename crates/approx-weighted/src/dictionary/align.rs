//! The alignment of a word's match, from its waves. Ties are broken as the general verifier breaks
//! them.
//!
//! `\bcat\b` at k = 1 matches all of `cat,` with the comma as an extra symbol beyond the word's
//! assertion. So the word is first *placed* between the places where its assertions hold, and then
//! traced back.

use super::{Dictionary, Wanted, WordScratch};
use crate::costs::{EditKind, shown_member};
use crate::model::words::{Edge, Word};
use crate::model::{Match, Spelling, Ties};
use crate::verify::{Alignment, Price, Reached, Speller, Waves};
use automaton_core::Expr;
use automaton_core::kernel::{Window, tally};

/// The best way for a word to match all of a text. Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Placing {
    price: Price,
    /// `start` and `end` are the places at which the word's assertions hold. The symbols outside
    /// them are extra. The order of the fields breaks ties.
    end: usize,
    pattern: usize,
    start: usize,
}

impl Dictionary {
    /// Whether [`align`](Self::align) takes a pattern of a set.
    pub fn aligns(&self, pattern: usize) -> bool {
        let word = self.words.list.of_pattern(pattern).filter(|_| self.costs.is_some());
        word.is_some_and(|word| self.limits[word.shape].waves.is_some())
    }

    /// The alignment of a span with the word of `pattern`; or, with no `pattern`, with the first of
    /// the words that fit best. `None` if the span is not a match.
    pub fn align(&self, bytes: &[u8], hit: Match, pattern: Option<usize>) -> Option<Alignment> {
        let found = self.align_by((&self.waves, 0), bytes, hit, pattern)?;
        let has_swap = |_: &_| found.columns().any(|edit| edit.kind == EditKind::Swapped);
        let plain = self.plain_waves.as_ref().filter(has_swap);
        let plain = plain.and_then(|waves| self.align_by((waves, 2), bytes, hit, pattern));
        Some(plain.filter(|plain| plain.cost() == found.cost()).unwrap_or(found))
    }

    /// [`align`](Self::align) by one set of waves, which comes with the index of its working memory
    /// in `reached`.
    fn align_by(
        &self,
        (waves, room): (&Waves, usize),
        bytes: &[u8],
        hit: Match,
        pattern: Option<usize>,
    ) -> Option<Alignment> {
        tally::note("waves' traceback", None);
        let is_boundary = |at| self.encoding().floor(bytes, at) == at;
        bytes.get(hit.range()).filter(|_| is_boundary(hit.start) && is_boundary(hit.end))?;
        (hit.range().len() <= self.longest * self.encoding().widest()).then_some(())?;
        let (work, list) = (&mut *self.work.get(), &self.words.list);
        let window = Window::whole(bytes).around(hit.range(), self.encoding());
        let len = hit.range().len();
        work.found.clear();
        if pattern.is_none() {
            self.find(
                work,
                window,
                0..self.encoding().ceil(window.bytes, self.slack().min(len)) + 1,
                Wanted::Words,
            );
        }
        let WordScratch { text, reached, found, columns, .. } = work;
        let reached = &mut reached[room];
        text.read(&self.words, window, 0..window.bytes.len() + 1, 0);
        let symbols = text.ends.checked_sub(1).filter(|&last| text.reach(0, last).end > last)?;
        let patterns = found.iter().map(|found| found.pattern as usize).chain(pattern);
        let fits = patterns
            .filter_map(|pattern| self.fit(text, (waves, reached), list.of_pattern(pattern)?));
        let Placing { price, start, end, pattern } = fits.min()?;

        let word = list.of_pattern(pattern)?;
        let count = waves.count(price.cost)?;
        if !found.is_empty() {
            waves.run(reached, word, &text.padded[start..], [count, 0]);
        }
        columns.clear();
        columns.resize(symbols - end, EditKind::Extra);
        waves.trace(reached, (word.codes(), &text.padded[start..end]), count, columns)?;
        columns.extend(std::iter::repeat_n(EditKind::Extra, start));

        let ([extra, missing, wrong, swap], mut kinds) = (self.costs?, columns.iter().rev());
        let mut sets = list.typed(word).filter_map(Expr::as_class);
        let mut speller = Speller::new(self.encoding(), bytes, hit.start, columns.len());
        while let Some(&kind) = kinds.next() {
            match kind {
                EditKind::Same => _ = speller.same([sets.next()?].into_iter()),
                EditKind::Wrong => speller.edit(kind, wrong, shown_member(sets.next()?)),
                EditKind::Extra => speller.edit(kind, extra, None),
                EditKind::Missing => speller.edit(kind, missing, shown_member(sets.next()?)),
                EditKind::Swapped => {
                    speller.swap(swap, kinds.next().and(sets.next().zip(sets.next()))?.into())
                }
            }
        }
        Some(speller.finish(price.cost))
    }

    fn fit(
        &self,
        text: &Spelling,
        (waves, reached): (&Waves, &mut Reached),
        word: Word<'_>,
    ) -> Option<Placing> {
        let ([extra, ..], limit, last) = (self.costs?, self.limits[word.shape], text.ends - 1);
        let ([opening, closing], count) =
            (self.words.list.shapes[word.shape].edges, waves.count(limit.cap)?);
        let start = (0..=last).find(|&place| text.is_at(opening, place))?;
        waves.run(reached, word, &text.padded[start..], [count, 0]).then_some(())?;
        let ends = start.max(last.saturating_sub(limit.gaps))..=last;
        let has_closing = closing != Edge::ANYWHERE;
        let ends =
            ends.filter(|&end| end == last || has_closing).filter(|&end| text.is_at(closing, end));
        let fit = |end: usize| {
            let Price { cost, gaps } =
                waves.price(waves.first(reached, word.len, count, end - start)?);
            let beyond = (start + last - end) as u32;
            let cost =
                cost.checked_add(extra.checked_mul(beyond)?).filter(|&cost| cost <= limit.cap)?;
            let gaps = if self.ties == Ties::FewestGaps { gaps + beyond } else { 0 };
            Some(Placing { price: Price { cost, gaps }, end, pattern: word.pattern, start })
        };
        ends.filter_map(fit).min()
    }
}
