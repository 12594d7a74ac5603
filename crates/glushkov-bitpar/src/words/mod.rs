//! Long lists of words, in time and memory that grow only with the list.
//!
//! A list's position automaton is a trie once shared prefixes are merged, so it needs no Follow
//! sets: `car|cart|cat` is five nodes below the root. A filter names the offsets where a word may
//! start, and the trie is walked from each. Where those walks add up to much more than the text,
//! [failure links](links) take over.

mod calls;
mod links;
mod trie;
mod trigrams;

use automaton_core::kernel::vector::{ReducedAlphabet, ReducedText};
use automaton_core::kernel::{
    Cell, ClassCounts, Grams, Groups, List, Pattern, PrefixSet, Symbol, Window, tally,
};
use automaton_core::{Error, Expr, Info, Limits, MatchKind, Matcher, Options};
use links::Links;
use std::ops::Range;
use std::sync::{Arc, OnceLock};
use trie::{Node, Trie};
use trigrams::TrigramFilter;

/// With fewer words, the vector kernel is faster.
const FEWEST_WORDS: usize = 64;
/// A list of at most this many words, each of at least [`SHORTEST_FOR_GRAMS`] bytes, is filtered by
/// q-grams. Few q-grams of the text then belong to a word, and words of seven bytes or more need
/// only every second or third offset looked up. That is several times as fast as reading each
/// trigram.
const MOST_FOR_GRAMS: usize = 1 << 10;
const SHORTEST_FOR_GRAMS: usize = 6;

/// Walks of the trie may take this many steps, and [`STEPS_PER_BYTE`] more for each byte that the
/// search has advanced. Beyond that, the failure links take over.
const FIRST_STEPS: usize = 1 << 12;
const STEPS_PER_BYTE: usize = 4;

/// What names the offsets where a word may start.
enum StartFilter {
    Grams(Grams),
    Trigrams(Box<ReducedAlphabet>, TrigramFilter),
}

impl StartFilter {
    fn bytes(&self) -> usize {
        match self {
            Self::Grams(grams) => grams.bytes(),
            Self::Trigrams(_, starts) => starts.bytes(),
        }
    }
}

/// A list of words, as a trie behind a filter.
struct Words {
    /// A small pattern that has the list's assertions and one position for each distinct set. It is
    /// there for its alphabet and its contexts.
    pattern: Arc<Pattern>,
    /// For each class of the alphabet, the number of the one set that holds it, if any does.
    sets: Vec<Option<u32>>,
    /// For each context, whether the assertions before a word hold. `closes` says whether the
    /// assertions after a word hold.
    opens: Vec<bool>,
    closes: Vec<bool>,
    trie: Trie,
    /// For the first match: by node, the index of the earliest word that ends there. For the
    /// longest it is empty.
    ranks: Vec<u32>,
    starts: StartFilter,
    /// The most bytes in a word.
    longest: usize,
    /// The numbers of the sets of all the words, one word after the other. `lengths` has the length
    /// of each word.
    spelling: Vec<u32>,
    lengths: Vec<u32>,
    /// The failure links for reading forwards, and for reading backwards. Each may take
    /// `links_memory` bytes.
    links: [OnceLock<Option<Links>>; 2],
    links_memory: usize,
}

/// The engine for an expression, if that is a long list whose distinct sets don't overlap.
pub(crate) fn matcher(expr: &Expr, options: &Options) -> Result<Option<Matcher>, Error> {
    let limits = &options.limits;
    let is_long = |list: &List| {
        list.words.len() >= FEWEST_WORDS && limits.memory > TrigramFilter::LEAST_BYTES
    };
    let Some(list) = List::of(expr, limits).filter(is_long) else { return Ok(None) };
    Pattern::check_shape(expr, limits)?;
    let Some(words) = Words::new(list, options)? else { return Ok(None) };
    let bytes = words.trie.bytes() + words.starts.bytes() + size_of_val(&words.ranks[..]);
    let filter = if let StartFilter::Grams(_) = words.starts { "q-grams" } else { "trigrams" };
    let kernel = format!("{filter}, then a trie of {} words", list.words.len());
    let info = Info::new("glushkov", kernel, expr.positions() as usize, bytes);
    Ok(Some(calls::matcher(words, info, Groups::new(expr, options))))
}

impl Words {
    fn new(list: List<'_>, options: &Options) -> Result<Option<Self>, Error> {
        let mut class_counts = ClassCounts::default();
        let items = list.words.iter().flat_map(Expr::sequence);
        let mut spelling = Vec::from_iter(
            items.filter_map(Expr::as_class).map(|set| class_counts.count(set) as u32),
        );
        let merged = class_counts.merge_spellings();
        spelling.iter_mut().for_each(|number| *number = merged[*number as usize] as u32);
        let mut loose = *options;
        loose.limits.positions = usize::MAX;
        let pattern = Pattern::compile(&list.around(&class_counts.choices()), &loose, &[], Ok)?;
        let alphabet = pattern.alphabet();
        let mut sets = vec![None; alphabet.count()];
        for (&(set, _), number) in class_counts.seen.iter().zip(0..) {
            if alphabet
                .classes_of(set)
                .iter()
                .any(|class| sets[class.index()].replace(number).is_some())
            {
                return Ok(None);
            }
        }
        let codes = ReducedAlphabet::assign_codes(&Vec::from_iter(
            class_counts.seen.iter().map(|seen| seen.1 as f64),
        ));
        let top = |set: &automaton_core::Class| {
            Symbol(set.ranges().last().map_or(0, |range| *range.end()))
        };
        let widths = Vec::from_iter(
            class_counts.seen.iter().map(|seen| alphabet.encoding().len_of(top(seen.0))),
        );
        let mut rest = &spelling[..];
        let words = list.words.iter().filter_map(|word| rest.split_off(..word.sequence().len()));
        let words = Vec::from_iter(words);
        let prefixes = (words.len() <= MOST_FOR_GRAMS).then(|| {
            PrefixSet::new(
                &[Expr::union(list.words.iter().cloned())],
                alphabet.encoding(),
                4 * words.len(),
            )
        });
        let starts = match prefixes.filter(|prefixes| prefixes.len >= SHORTEST_FOR_GRAMS) {
            Some(prefixes) => StartFilter::Grams(Grams::new(&prefixes)),
            None => {
                let of_class = sets.iter().map(|set| set.map_or(0, |set| codes[set as usize]));
                let of_text = ReducedAlphabet::new(alphabet, of_class.collect(), options.simd);
                StartFilter::Trigrams(Box::new(of_text), TrigramFilter::new(&words, &codes))
            }
        };
        let trie = Trie::new(&words, |bytes| {
            Limits::check_memory(&options.limits, "the list of words", bytes + starts.bytes())
        })?;
        let holding = |cells: &[Cell]| {
            let holds = |looks: &automaton_core::kernel::LookSet| {
                cells.iter().all(|cell| matches!(*cell, Cell::Look(look) if looks.contains(look)))
            };
            Vec::from_iter(pattern.contexts().all().iter().map(holds))
        };
        let width = |word: &&[u32]| word.iter().map(|&set| widths[set as usize]).sum();
        Ok(Some(Self {
            opens: holding(&pattern.cells()[..list.before.len()]),
            closes: holding(&pattern.cells()[pattern.cells().len() - list.after.len()..]),
            longest: words.iter().map(width).max().unwrap_or(0),
            lengths: words.iter().map(|word| word.len() as u32).collect(),
            links: Default::default(),
            links_memory: options.limits.memory.saturating_sub(trie.bytes() + starts.bytes()) / 2,
            ranks: if options.match_kind == MatchKind::Longest {
                Vec::new()
            } else {
                trie.ranks(&words)
            },
            spelling,
            trie,
            starts,
            sets,
            pattern,
        }))
    }

    /// The end of the span that starts at an offset of the window. The steps of the walk are added
    /// to `steps`.
    #[inline]
    fn span_from(&self, window: &Window<'_>, at: usize, steps: &mut usize) -> Option<usize> {
        let words = self.words_from(window, at, steps);
        let word = if self.ranks.is_empty() {
            words.last()
        } else {
            words.min_by_key(|word| self.ranks[word.1.index()])
        };
        Some(word?.0)
    }

    /// The matches that start at an offset of the window, each as its end and its node, ascending.
    /// The steps of the walk are added to `steps`.
    #[inline]
    fn words_from(
        &self,
        window: &Window<'_>,
        mut at: usize,
        steps: &mut usize,
    ) -> impl Iterator<Item = (usize, Node)> {
        let mut node = self.opens[window.context(&self.pattern, at).index()].then_some(Trie::ROOT);
        std::iter::from_fn(move || {
            loop {
                let from = node?;
                let (class, len) = self.pattern.alphabet().read(window.bytes, at);
                node = self.trie.child(from, self.sets[class.index()]?);
                (at, *steps) = (at + len, *steps + 1);
                if node?.is_word()
                    && (at < window.bytes.len() || window.last)
                    && self.closes[window.context(&self.pattern, at).index()]
                {
                    return Some((at, node?));
                }
            }
        })
    }

    /// The failure links, if `steps` steps of walking are too many for `bytes` bytes of text.
    #[inline]
    fn links_after(&self, steps: usize, bytes: usize, is_backward: bool) -> Option<&Links> {
        let build = || {
            let mut spelling = self.spelling.clone();
            let mut rest = &mut spelling[..];
            let words = self.lengths.iter().filter_map(|&len| rest.split_off_mut(..len as usize));
            let words = words.map(|word| {
                if is_backward {
                    word.reverse();
                }
                &*word
            });
            Links::new(&Vec::from_iter(words), self.links_memory)
        };
        let is_over = steps > FIRST_STEPS + 2 * self.longest + STEPS_PER_BYTE * bytes;
        is_over.then(|| self.links[usize::from(is_backward)].get_or_init(build).as_ref())?
    }

    /// Within some bytes of the window, the longest match that ends at each offset, from the left;
    /// or with the backward links, the longest that starts at each, from the right.
    #[cold]
    fn by_links(
        &self,
        (links, is_backward): (&Links, bool),
        window: &Window<'_>,
        bytes: Range<usize>,
    ) -> Vec<Range<usize>> {
        tally::note("words by links", None);
        let (alphabet, context) =
            (self.pattern.alphabet(), |at| window.context(&self.pattern, at).index());
        let after = |&at: &usize| (at < bytes.end).then(|| at + alphabet.read(window.bytes, at).1);
        let mut offsets = Vec::from_iter(std::iter::successors(Some(bytes.start), after));
        if is_backward {
            offsets.reverse();
        }
        let between = |one: usize, other: usize| one.min(other)..one.max(other);
        let fits = |word: &Range<usize>| {
            (word.end < window.bytes.len() || window.last)
                && self.opens[context(word.start)]
                && self.closes[context(word.end)]
        };
        let (mut node, mut found) = (Trie::ROOT, Vec::new());
        for read in 1..offsets.len() {
            let class =
                alphabet.read(window.bytes, between(offsets[read - 1], offsets[read]).start).0;
            node = self.sets[class.index()].map_or(Trie::ROOT, |set| links.step(node, set));
            let mut words =
                links.lengths(node).map(|len| between(offsets[read - len], offsets[read]));
            found.extend(words.find(fits));
        }
        found
    }

    /// Calls `visit` with ascending offsets of `bytes`, which include the start of every word
    /// within `bytes`. `visit` may return a later offset to go on from.
    #[inline]
    fn each_start(
        &self,
        text: &mut ReducedText,
        bytes: &[u8],
        mut visit: impl FnMut(usize) -> Option<usize>,
    ) {
        match &self.starts {
            StartFilter::Trigrams(alphabet, starts) => {
                tally::note("words by trigrams", None);
                alphabet.encode(bytes, text);
                starts.each(text, |start| {
                    visit(text.offset(start)).map(|next| text.symbols_before(next))
                });
            }
            StartFilter::Grams(grams) => {
                tally::note("words by q-grams", None);
                // In the last few bytes, where the q-grams can't tell, every offset is visited.
                let mut at = 0;
                while let Ok(start) | Err(start) = grams.find(bytes, at)
                    && start < bytes.len()
                {
                    at = visit(start).unwrap_or(start + 1);
                }
            }
        }
    }
}
