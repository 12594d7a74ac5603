//! Replacing matches, splitting at them, and filling in templates.

use crate::backend::Backend;
use crate::hit::{Match, Strand};
use crate::input::{Input, sharing_look_around};
use crate::searcher::Searcher;
use automaton_core::kernel::{self, Replacing};
use automaton_core::{Replacer, Rewritable};
use std::cell::LazyCell;

/// Unless a group has the name: the pattern's name, and the word of the pattern that the text
/// stands for.
const PATTERN: &str = "pattern";
const WORD: &str = "word";

/// What stands in place of a match, for [`Searcher::expand`]. A program with a notation of its own
/// can collect one from its pieces.
#[derive(Clone, Debug)]
pub struct Template {
    pieces: Vec<Piece>,
    is_along_strand: bool,
}

/// A piece of a [`Template`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Piece {
    /// Bytes that stand for themselves.
    Text(Vec<u8>),
    /// The group with this number.
    Number(usize),
    /// The group with this name. Unless there is one, `word` is the word of the pattern that the
    /// match stands for, and `pattern` is the pattern's name.
    Name(String),
}

impl Template {
    /// Reads `$1`, `$name`, `${name}` and `$$`. Any other `$` stands for itself.
    pub fn new(text: impl AsRef<[u8]>) -> Self {
        let piece = |piece: &kernel::Piece| match piece {
            kernel::Piece::Text(text) => Piece::Text(text.clone()),
            kernel::Piece::Number(number) => Piece::Number(*number),
            kernel::Piece::Name(name) => Piece::Name(name.clone()),
        };
        kernel::Template::new(text.as_ref()).pieces().iter().map(piece).collect()
    }

    /// Makes the groups and the word of a match on the reverse strand read along that strand, as a
    /// report wants them. Otherwise they read as the text does, so that they can go back into it.
    #[must_use]
    pub fn along_strand(self, yes: bool) -> Self {
        Self { is_along_strand: yes, ..self }
    }

    /// From left to right.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }
}

impl FromIterator<Piece> for Template {
    fn from_iter<I: IntoIterator<Item = Piece>>(pieces: I) -> Self {
        Self { pieces: pieces.into_iter().collect(), is_along_strand: false }
    }
}

impl Searcher {
    /// Matches that don't overlap: the ones that [`replace_all`](Self::replace_all) replaces.
    ///
    /// For a set, or on both strands, they are the [`winners`](Self::winners), and of a tie the
    /// first. Otherwise they are the matches of [`find_iter`](Self::find_iter), without any that
    /// overlaps an earlier one. One that crosses the origin of a [circle](crate::Options::circular)
    /// has no place in the text, and is left out.
    pub fn disjoint<'a>(&'a self, input: impl Into<Input<'a>>) -> impl Iterator<Item = Match> {
        let input = input.into();
        let (mut winners, mut spans, mut end, len) = (None, None, 0, input.scope.text.len());
        match self.0.reading.both_strands || matches!(self.backend(), Backend::Set(_)) {
            true => winners = Some(self.winners(input)),
            false => spans = Some(self.find_iter(input)),
        }
        let hits = std::iter::from_fn(move || match &mut spans {
            Some(spans) => spans.next(),
            None => winners.as_mut()?.next(),
        });
        hits.filter(move |hit| {
            let is_apart = hit.start >= end && hit.end <= len;
            end = if is_apart { hit.end } else { end };
            is_apart
        })
    }

    /// A copy of the text with its first match replaced, as by [`replace_all`](Self::replace_all).
    pub fn replace<T: Rewritable + ?Sized>(
        &self,
        text: &T,
        replacer: impl Replacer<Match>,
    ) -> T::Output {
        self.replace_some(text, self.disjoint(text).take(1), replacer)
    }

    /// A copy of the text with its [`disjoint`](Self::disjoint) matches replaced by a template or a
    /// closure: see [`Replacer`]. In a template, `$word` is the word of the pattern that the match
    /// stands for, and `$pattern` is the pattern's index, unless a group has that name.
    ///
    /// ```
    /// use bitrex::{Captures, Match, Options};
    ///
    /// let set = Options::new().max_cost(1).build_set(["Denmark", "Sweden"])?;
    /// assert_eq!(set.replace_all("Swedn, Denmrk", "$word"), "Sweden, Denmark");
    /// let code = |groups: &Captures<Match>| ["DK", "SE"][groups[0].pattern];
    /// assert_eq!(set.replace_all("Swedn, Denmrk", code), "SE, DK");
    /// # Ok::<(), bitrex::Error>(())
    /// ```
    pub fn replace_all<T: Rewritable + ?Sized>(
        &self,
        text: &T,
        replacer: impl Replacer<Match>,
    ) -> T::Output {
        self.replace_some(text, self.disjoint(text), replacer)
    }

    fn replace_some<T: Rewritable + ?Sized>(
        &self,
        text: &T,
        hits: impl Iterator<Item = Match>,
        replacer: impl Replacer<Match>,
    ) -> T::Output {
        let text = text.as_ref();
        let other = &|hit: Match, name: &str| match name {
            PATTERN => hit.pattern.to_string().into_bytes(),
            WORD => {
                let mut word = Vec::new();
                self.append_word(text, hit, false, &mut word);
                word
            }
            _ => Vec::new(),
        };
        let captures = &|hit| self.captures_of(text, hit);
        let replacing = Replacing { text, range: Match::range, captures, other };
        sharing_look_around(text, || replacing.all::<T>(hits, replacer))
    }

    /// The pieces of the text before, between and after its [`disjoint`](Self::disjoint) matches.
    pub fn split<'a, T: Rewritable + ?Sized>(
        &'a self,
        text: &'a T,
    ) -> impl Iterator<Item = &'a T::Piece> {
        kernel::split(text, self.disjoint(text).map(|hit| hit.range()))
    }

    /// Appends a template, filled in for a match that was found in `text`. `name` is the name of
    /// the match's pattern, if patterns have names.
    ///
    /// A group that took no part stands for nothing. So does a piece that names what the pattern
    /// lacks, and the first such piece is returned.
    ///
    /// # Panics
    ///
    /// If the match's range is not within `text`.
    pub fn expand<'p>(
        &self,
        template: &'p Template,
        text: &[u8],
        hit: Match,
        name: Option<&[u8]>,
        out: &mut Vec<u8>,
    ) -> Option<&'p Piece> {
        let (groups, mut lacking) = (LazyCell::new(|| self.captures_of(text, hit)), None);
        let names = || self.capture_names_of(hit.pattern);
        for piece in &template.pieces {
            let group = match (piece, name) {
                (Piece::Text(own), _) => {
                    out.extend_from_slice(own);
                    None
                }
                (Piece::Number(0), _) => Some(hit),
                (Piece::Number(number), _) if *number < names().len() => {
                    groups.as_ref().and_then(|all| all.get(*number))
                }
                (Piece::Name(own), _) if names().any(|name| name == Some(own)) => {
                    groups.as_ref().and_then(|all| all.name(own))
                }
                (Piece::Name(own), _) if own == WORD => {
                    self.append_word(text, hit, template.is_along_strand, out);
                    None
                }
                (Piece::Name(own), Some(name)) if own == PATTERN => {
                    out.extend_from_slice(name);
                    None
                }
                _ => {
                    lacking.get_or_insert(piece);
                    None
                }
            };
            match group.map(|group| group.bytes_in(text)).as_deref() {
                Some(bytes) if template.is_along_strand && hit.strand == Strand::Reverse => {
                    self.0.reading.append_reversed(bytes, hit, out)
                }
                bytes => out.extend_from_slice(bytes.unwrap_or_default()),
            }
        }
        lacking
    }

    fn append_word(&self, text: &[u8], hit: Match, is_along_strand: bool, out: &mut Vec<u8>) {
        let alignment = self.align(text, hit);
        match is_along_strand || hit.strand == Strand::Forward {
            true => out.extend_from_slice(alignment.word()),
            false => self.0.reading.append_reversed(alignment.word(), hit, out),
        }
    }
}
