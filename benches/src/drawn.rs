//! Texts and patterns drawn from the corpora by a seed.

use crate::corpus::Corpora;
use anyhow::{Context, Result};
use fastrand::Rng;

/// One corpus to draw from.
pub struct Source<'a> {
    pub rng: Rng,
    pub text: &'a str,
}

impl<'a> Source<'a> {
    /// It has the first few megabytes of the corpus, as far as they are valid UTF-8.
    pub fn new(corpora: &'a Corpora, name: &str, seed: u64) -> Result<Self> {
        let all = crate::timing::prefix(&corpora.get(name)?.text, 3 << 20);
        let text = all.utf8_chunks().next().context("the corpus is empty")?.valid();
        Ok(Self { rng: Rng::with_seed(seed), text })
    }

    /// About `len` bytes of the corpus.
    pub fn page(&mut self, len: usize) -> &'a str {
        piece(&mut self.rng, self.text, len)
    }

    /// A number from two thirds of `size` to four thirds.
    pub fn about(&mut self, size: usize) -> usize {
        self.rng.usize(2 * size / 3..=4 * size / 3)
    }

    /// A word of the text with a number of letters in a range. Frequent words come up more often.
    pub fn word(&mut self, letters: std::ops::RangeInclusive<usize>) -> &'a str {
        loop {
            let mut words = self.page(400).split(|c: char| !c.is_alphabetic()).skip(1);
            if let Some(word) = words.find(|word| letters.contains(&word.chars().count())) {
                return word;
            }
        }
    }

    /// `text` after so many edits, half of them substitutions. New symbols are its own.
    pub fn damaged(&mut self, text: &str, edits: usize) -> String {
        let mut symbols = Vec::from_iter(text.chars());
        for _ in 0..edits.min(symbols.len().saturating_sub(1)) {
            let (at, new) =
                (self.rng.usize(..symbols.len()), symbols[self.rng.usize(..symbols.len())]);
            match self.rng.u32(..4) {
                0 => symbols.insert(at, new),
                1 => _ = symbols.remove(at),
                _ => symbols[at] = new,
            }
        }
        String::from_iter(symbols)
    }
}

/// About `len` bytes of a text, in whole characters.
pub fn piece<'t>(rng: &mut Rng, text: &'t str, len: usize) -> &'t str {
    let start = rng.usize(..=text.len().saturating_sub(len));
    let edge = |at: usize| crate::timing::prefix(text.as_bytes(), at).len();
    &text[edge(start)..edge(start + len)]
}

/// English with an ideograph for each pair of letters: a script of three bytes a character, with a
/// natural spread of frequencies. The corpora have no text in one.
pub fn ideographs(english: &str) -> String {
    let ideograph = |pair: &[u8]| match pair {
        [first, second] if pair.iter().all(u8::is_ascii_alphabetic) => {
            let number = u32::from(first % 32) * 32 + u32::from(second % 32);
            char::from_u32(0x4E00 + 19 * number)
        }
        _ => pair.contains(&b',').then_some('、'),
    };
    english.as_bytes().chunks(2).filter_map(ideograph).collect()
}
