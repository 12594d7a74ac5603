//! Long lists of words, in time and memory that grow only with the list.
//!
//! A list's position automaton is a trie once shared prefixes are merged, so it needs no Follow
//! sets. A filter names the offsets where a word may start, and the trie is walked from each.

mod calls;
mod starts;
mod trie;

use automaton_core::kernel::vector::{LetterText, Letters};
use automaton_core::kernel::{
    Cell, Census, Grams, Groups, List, Pattern, PrefixSet, Symbol, Window, tally,
};
use automaton_core::{Error, Expr, Info, Limits, Matcher, Options};
use starts::Starts;
use std::sync::Arc;
use trie::Trie;

/// With fewer words, the vector kernel is faster.
const FEWEST_WORDS: usize = 64;
/// Where the words are few and long, q-grams of the text are seldom theirs, and only every second or third
/// offset is looked up. That is several times as fast as reading each trigram.
const MOST_FOR_GRAMS: usize = 1 << 10;
const SHORTEST_FOR_GRAMS: usize = 6;

/// What names the offsets where a word may start.
enum StartFilter {
    Grams(Grams),
    Trigrams(Box<Letters>, Starts),
}

impl StartFilter {
    fn bytes(&self) -> usize {
        match self {
            Self::Grams(grams) => grams.bytes(),
            Self::Trigrams(_, starts) => starts.bytes(),
        }
    }
}

struct Words {
    /// It has the list's assertions and one position for each distinct set, and gives the alphabet.
    pattern: Arc<Pattern>,
    /// By class, the one set that holds it.
    sets: Vec<Option<u32>>,
    /// By context, whether the assertions before a word hold, and whether those after it do.
    opens: Vec<bool>,
    closes: Vec<bool>,
    trie: Trie,
    starts: StartFilter,
    /// The most bytes in a word.
    longest: usize,
}

/// The engine for an expression, if that is a long list whose distinct sets don't overlap.
pub(crate) fn matcher(expr: &Expr, options: &Options) -> Result<Option<Matcher>, Error> {
    let limits = &options.limits;
    let is_long =
        |list: &List| list.words.len() >= FEWEST_WORDS && limits.memory > Starts::LEAST_BYTES;
    let Some(list) = List::of(expr, limits).filter(is_long) else { return Ok(None) };
    Pattern::check_shape(expr, limits)?;
    let Some(words) = Words::new(list, options)? else { return Ok(None) };
    let bytes = words.trie.bytes() + words.starts.bytes();
    let filter = if let StartFilter::Grams(_) = words.starts { "q-grams" } else { "trigrams" };
    let kernel = format!("{filter}, then a trie of {} words", list.words.len());
    let info = Info::new("glushkov", kernel, expr.positions() as usize, bytes);
    Ok(Some(calls::matcher(words, info, Groups::new(expr, options))))
}

impl Words {
    fn new(list: List<'_>, options: &Options) -> Result<Option<Self>, Error> {
        let mut census = Census::default();
        let items = list.words.iter().flat_map(Expr::sequence);
        let spelling =
            Vec::from_iter(items.filter_map(Expr::as_class).map(|set| census.count(set) as u32));
        let mut loose = *options;
        loose.limits.positions = usize::MAX;
        let pattern = Pattern::compile(&list.around(&census.choices()), &loose, &[], Ok)?;
        let alphabet = pattern.alphabet();
        let mut sets = vec![None; alphabet.count()];
        for (&(set, _), number) in census.seen.iter().zip(0..) {
            if alphabet
                .classes_of(set)
                .iter()
                .any(|class| sets[class.index()].replace(number).is_some())
            {
                return Ok(None);
            }
        }
        let letters = Letters::deal(&Vec::from_iter(census.seen.iter().map(|seen| seen.1 as f64)));
        let top = |set: &automaton_core::Class| {
            Symbol(set.ranges().last().map_or(0, |range| *range.end()))
        };
        let widths =
            Vec::from_iter(census.seen.iter().map(|seen| alphabet.encoding().len_of(top(seen.0))));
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
                let of_class = sets.iter().map(|set| set.map_or(0, |set| letters[set as usize]));
                let of_text = Letters::new(alphabet, of_class.collect(), options.simd);
                StartFilter::Trigrams(Box::new(of_text), Starts::new(&words, &letters))
            }
        };
        let check = |bytes| {
            Limits::check_memory(&options.limits, "the list of words", bytes + starts.bytes())
        };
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
            trie: Trie::new(&words, check)?,
            longest: words.iter().map(width).max().unwrap_or(0),
            starts,
            sets,
            pattern,
        }))
    }

    /// The ends of the matches that start at an offset of the window, ascending.
    #[inline]
    fn ends_from(&self, window: &Window<'_>, mut at: usize) -> impl Iterator<Item = usize> {
        let mut node = self.opens[window.context(&self.pattern, at).index()].then_some(Trie::ROOT);
        std::iter::from_fn(move || {
            loop {
                let from = node?;
                let (class, len) = self.pattern.alphabet().read(window.bytes, at);
                node = self.trie.child(from, self.sets[class.index()]?);
                at += len;
                if node?.is_word()
                    && (at < window.bytes.len() || window.last)
                    && self.closes[window.context(&self.pattern, at).index()]
                {
                    return Some(at);
                }
            }
        })
    }

    /// Calls `visit` with offsets of `bytes`, ascending, among which are the starts of all the words
    /// within it. It may return a later offset to go on from.
    #[inline]
    fn each_start(
        &self,
        text: &mut LetterText,
        bytes: &[u8],
        mut visit: impl FnMut(usize) -> Option<usize>,
    ) {
        match &self.starts {
            StartFilter::Trigrams(letters, starts) => {
                tally::note("words by trigrams", None);
                letters.spell(bytes, text);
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
