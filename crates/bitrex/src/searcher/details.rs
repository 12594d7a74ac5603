//! What can be asked of a match once it has been found: its text, its groups and its edits.

use super::{Searcher, Shared};
use crate::alignment::{Alignment, Cigar, Edit};
use crate::backend::Backend;
use crate::fold::Folded;
use crate::hit::{Match, Strand};
use crate::input::Input;
use crate::spellings::Spellings;
use automaton_core::Captures;
use automaton_core::kernel::Window;
use std::borrow::Cow;
use std::fmt::Display;

impl Searcher {
    /// The quickest engine that finds a hit.
    #[inline]
    pub(super) fn backend_of(&self, hit: Match) -> &Backend {
        match self.is_best_only() {
            true => self.ceilings_from(hit.cost).next().map_or_else(|| self.backend(), |own| own.1),
            false => self.backend(),
        }
    }

    /// The groups of the first match. Group 0 is the match itself.
    pub fn captures<'t>(&self, input: impl Into<Input<'t>>) -> Option<Captures<Match>> {
        let input = input.into();
        let text = input.scope.text;
        self.captures_of(text, self.find(input)?)
    }

    /// The groups of each match of [`find_iter`](Self::find_iter).
    pub fn captures_iter<'a>(
        &'a self,
        input: impl Into<Input<'a>>,
    ) -> impl Iterator<Item = Captures<Match>> {
        let input = input.into();
        let whole = Window::whole(input.scope.text).numbered();
        self.find_iter(input)
            .filter_map(move |hit| whole.lend(|| self.captures_of(whole.bytes, hit)))
    }

    /// The groups of a match that was found in `text`, each with its own cost; or `None` if it is
    /// no match there.
    ///
    /// With no edit they are the groups that the `regex` crate prefers for that span, and otherwise
    /// those of the match's [alignment](Self::align).
    pub fn captures_of<T: AsRef<[u8]> + ?Sized>(
        &self,
        text: &T,
        hit: Match,
    ) -> Option<Captures<Match>> {
        let turns = if self.0.reading.is_circular { 2 } else { 1 };
        (hit.start <= hit.end && hit.end <= turns * text.as_ref().len()).then_some(())?;
        let Some(folding) = &self.0.notes.folding else {
            return self.captures_as_given(text.as_ref(), hit);
        };
        let (folded, own) = folding.fold_hit(text.as_ref(), hit);
        let restored = |group: Match| match group.range() == own.range() {
            true => Match { cost: group.cost, ..hit },
            false if group.is_empty() && group.start == own.start => {
                group.with_range(hit.start..hit.start)
            }
            false => folded.offsets.restore(group),
        };
        Some(self.captures_as_given(&folded.text, own)?.map(restored))
    }

    fn captures_as_given(&self, text: &[u8], hit: Match) -> Option<Captures<Match>> {
        let greedy = self.0.notes.greedy.as_ref().filter(|_| self.0.is_plain && hit.cost == 0);
        if let Some(groups) = greedy.and_then(|greedy| greedy.find(text, hit)) {
            return Some(groups);
        }
        self.0.reading.with_hit(text, hit, |seen, own, place| {
            self.backend_of(hit).captures(seen, own, |group| {
                let group =
                    Match { cost: group.cost, ..hit.with_range(place.in_text(group.range())) };
                if self.0.reading.is_circular { group.on_circle(text.len()) } else { group }
            })
        })
    }

    /// The name of each group of a pattern, from group 0. `pattern` is an index as in
    /// [`Match::pattern`].
    pub fn capture_names_of(&self, pattern: usize) -> impl ExactSizeIterator<Item = Option<&str>> {
        self.0.notes.group_names(pattern).iter().map(Option::as_deref)
    }

    /// The edits that turn a match that was found in `text` into a word of its pattern.
    ///
    /// # Panics
    ///
    /// If the match's range is not within `text`.
    pub fn align<T: AsRef<[u8]> + ?Sized>(&self, text: &T, hit: Match) -> Alignment {
        let Some((folded, own, spellings)) = self.folded_hit(text.as_ref(), hit) else {
            return self.align_as_given(text.as_ref(), hit);
        };
        let matched = &folded.text[own.range()];
        self.align_as_given(&folded.text, own).restored(hit, &folded.offsets, spellings, matched)
    }

    /// If the search folds its text: the folded text around a hit, the hit as it was found there,
    /// and what was typed for the pattern's letters.
    #[inline]
    fn folded_hit<'t>(
        &self,
        text: &'t [u8],
        hit: Match,
    ) -> Option<(Folded<'t>, Match, &Spellings)> {
        let (folded, own) = self.0.notes.folding.as_ref()?.fold_hit(text, hit);
        Some((folded, own, self.0.notes.spellings.as_ref()?))
    }

    fn align_as_given(&self, text: &[u8], hit: Match) -> Alignment {
        let Shared { reading, notes, .. } = &self.0;
        reading.with_hit(text, hit, |seen, own, place| {
            let spelt = || notes.speller.as_ref()?.align(seen, own.range());
            match self.backend_of(hit).align(seen, own).or_else(spelt) {
                Some(edits) => Alignment::edited(edits, place),
                None => Alignment::exact(&seen[own.range()], hit, reading.encoding),
            }
        })
    }

    /// For each group of a match that was found in `text`, from group 0, the part of the match's
    /// [word](Alignment::word) that it stands for; or `None` for a group that took no part.
    ///
    /// ```
    /// let re = bitrex::Options::new().max_cost(1).build(r"(Total): (\d+)")?;
    /// let words = re.group_words("Totl: 12", re.find("Totl: 12").unwrap());
    /// assert_eq!(words[1..], [Some(b"Total".to_vec()), Some(b"12".to_vec())]);
    /// # Ok::<(), bitrex::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If the match's range is not within `text`.
    pub fn group_words<T: AsRef<[u8]> + ?Sized>(
        &self,
        text: &T,
        hit: Match,
    ) -> Vec<Option<Vec<u8>>> {
        let Some((folded, own, spellings)) = self.folded_hit(text.as_ref(), hit) else {
            return self.group_words_as_given(text.as_ref(), hit);
        };
        let typed = |word: Vec<u8>| {
            let mut typed = Vec::new();
            spellings.append(&word, &folded.text, &mut typed);
            typed
        };
        self.group_words_as_given(&folded.text, own)
            .into_iter()
            .map(|word| word.map(typed))
            .collect()
    }

    fn group_words_as_given(&self, text: &[u8], hit: Match) -> Vec<Option<Vec<u8>>> {
        let (alignment, groups) =
            (self.align_as_given(text, hit), self.captures_as_given(text, hit));
        let edits = Vec::from_iter(alignment.edits());
        // A symbol of the word that has none in the text could be on either side of a group's edge.
        let is_unclear =
            alignment.overhang() != (0, 0) || edits.iter().any(|edit| edit.text.is_empty());
        let ask = |seen: &[u8], own, _| self.backend_of(hit).groups_in_word(seen, own);
        let known = is_unclear.then(|| self.0.reading.with_hit(text, hit, ask)).flatten();
        let word_of = |(number, (_, group)): (usize, (_, Option<Match>))| {
            let (group, word) = (group?, alignment.word());
            if group.start < hit.start || group.end > hit.end {
                // The group is in a look-around, which is matched exactly.
                return Some(self.matched(text, group).into_owned());
            }
            if let Some(span) = known.as_ref().and_then(|all| all.get(number)) {
                return Some(word[span.range()].to_vec());
            }
            let is_inside =
                |edit: &&Edit| group.start <= edit.text.start && edit.text.end <= group.end;
            Some(
                edits
                    .iter()
                    .filter(is_inside)
                    .flat_map(|edit| &word[edit.word.clone()])
                    .copied()
                    .collect(),
            )
        };
        groups.iter().flat_map(Captures::iter).enumerate().map(word_of).collect()
    }

    /// The CIGAR string that the match's [alignment](Self::align) prints as. In exact search it is
    /// quicker to get.
    ///
    /// # Panics
    ///
    /// If the match's range is not within `text`.
    pub fn cigar<T: AsRef<[u8]> + ?Sized>(&self, text: &T, hit: Match) -> impl Display + use<T> {
        let folded = self.folded_hit(text.as_ref(), hit);
        let (text, hit) =
            folded.as_ref().map_or((text.as_ref(), hit), |(it, own, _)| (&it.text, *own));
        let (backend, reading) = (self.backend_of(hit), &self.0.reading);
        let edited = || reading.with_hit(text, hit, |seen, own, _| backend.align(seen, own));
        match backend.allows_edits().then(edited).flatten() {
            Some(edits) => Cigar::Edited(edits),
            None => Cigar::Same(reading.encoding.count(&hit.bytes_in(text))),
        }
    }

    /// The text of a match or a group, read along its strand: [its bytes](Match::bytes_in), or
    /// their reverse complement.
    ///
    /// # Panics
    ///
    /// If the match's range is not within `text`.
    #[inline]
    pub fn matched<'t, T: AsRef<[u8]> + ?Sized>(&self, text: &'t T, hit: Match) -> Cow<'t, [u8]> {
        let bytes = hit.bytes_in(text);
        if hit.strand == Strand::Forward {
            return bytes;
        }
        let mut reversed = Vec::with_capacity(bytes.len());
        self.0.reading.append_reversed(&bytes, hit, &mut reversed);
        reversed.into()
    }
}
