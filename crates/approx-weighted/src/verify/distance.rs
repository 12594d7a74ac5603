//! The edit distance between a chain and a whole text, unless it is more than k allows. This serves
//! `fullmatch`.
//!
//! Costs never fall along a diagonal of the table of distances, and most texts are nothing like the
//! pattern. So only the diagonal that leads to the last cell is watched. Between `London` and
//! `Madrid` at k = 2, it passes k at the third symbol, and the rest is never read.

use super::diagonals::{Diagonals, run};
use super::quick::BitColumn;
use crate::model::Chain;
use crate::model::myers::Deltas;
use automaton_core::kernel::{ClassId, Encoding};

/// The bit of a sliding word that lies on the diagonal of the last cell.
const MIDDLE: usize = 32;

#[inline(always)]
pub(super) fn distance(chain: &Chain, text: &[u8]) -> Option<usize> {
    let alphabet = chain.model.pattern.alphabet();
    // A symbol has one to four bytes.
    if text.len() + chain.edits < chain.len || text.len() / 4 > chain.len + chain.edits {
        return None;
    }
    if !is_ascii(text) && alphabet.encoding() == Encoding::Utf8 {
        return of_characters(chain, text);
    }
    if text.len() > chain.len + chain.edits {
        return None;
    }
    let classes = text.iter().map(|&byte| alphabet.of_byte(byte));
    match chain.words() {
        1 => in_one_word(chain, text.len(), classes),
        _ if chain.edits >= MIDDLE => in_a_band(chain, text.len(), classes),
        _ => {
            let suffix = agreeing(chain, (0..chain.len).rev(), classes.clone().rev());
            in_a_sliding_word(chain, text.len(), classes, suffix)
        }
    }
}

/// Whether more than k of the text's first few symbols are held by no position within k of their
/// own place. Each such symbol needs an edit.
///
/// The test tells little unless the chain has many more classes than the 2k + 1 positions that are
/// near one symbol.
#[inline(always)]
fn starts_amiss(chain: &Chain, text: &[u8]) -> bool {
    let (alphabet, k) = (chain.model.pattern.alphabet(), chain.edits);
    if 4 * k + 2 > alphabet.count().min(64) {
        return false;
    }
    let (mut near, mut strays, mut at) = (u64::MAX >> (63 - k), 0, 0);
    for symbols in 0..chain.len.saturating_sub(k).min(2 * k + 4) {
        let (class, len) = alphabet.read(text, at);
        strays += usize::from(chain.masks.words()[class.index() * chain.words()] & near == 0);
        (near, at) = (near << 1 | u64::from(symbols < k), at + len);
    }
    strays > k
}

/// The distance to a text that isn't ASCII. The diagonal to watch is only known once all its
/// characters have been counted, so the first few characters are tested before that.
#[inline(never)]
fn of_characters(chain: &Chain, text: &[u8]) -> Option<usize> {
    if starts_amiss(chain, text) {
        return None;
    }
    let (alphabet, mut at) = (chain.model.pattern.alphabet(), 0);
    let classes = std::iter::from_fn(move || {
        let (class, len) = alphabet.read(text, at);
        at += len;
        (len > 0).then_some(class)
    });
    let symbols = classes.clone().count();
    match chain.words() {
        _ if chain.len.abs_diff(symbols) > chain.edits => None,
        1 => in_one_word(chain, symbols, classes),
        _ if chain.edits >= MIDDLE => in_a_band(chain, symbols, classes),
        _ => in_a_sliding_word(chain, symbols, classes, 0),
    }
}

#[inline(always)]
fn in_one_word(
    chain: &Chain,
    symbols: usize,
    classes: impl Iterator<Item = ClassId>,
) -> Option<usize> {
    let (mut word, masks) = (Deltas::RISING, chain.masks.words());
    let mut spare = chain.edits - chain.len.abs_diff(symbols);
    for (position, class) in (chain.len as isize - symbols as isize..).zip(classes) {
        let same = word.advance(masks[class.index()], Deltas::ONE_UP).1;
        let edit = usize::from(position >= 0) & (!same >> (position & 63)) as usize;
        spare = spare.checked_sub(edit).filter(|_| class != ClassId::EDGE)?;
    }
    Some(chain.edits - spare)
}

/// How many symbols in a row the positions hold.
#[inline(always)]
fn agreeing(
    chain: &Chain,
    positions: impl Iterator<Item = usize>,
    classes: impl Iterator<Item = ClassId>,
) -> usize {
    classes
        .zip(positions)
        .take_while(|&(class, position)| chain.masks.get(class.index(), position))
        .count()
}

/// The distance when the band has more diagonals than a machine word holds.
#[inline(never)]
fn in_a_band(
    chain: &Chain,
    symbols: usize,
    mut classes: impl Iterator<Item = ClassId> + Clone,
) -> Option<usize> {
    let (band, mut edits) = (Diagonals::between_corners(chain.len, symbols, chain.edits), 0);
    let (text, reached) = (classes.clone().map(|class| (class, ())), |(), last| edits = last);
    run((chain, &chain.masks), &mut BitColumn::new(), band, text, |_, _| {}, reached);
    (edits <= chain.edits && classes.all(|class| class != ClassId::EDGE)).then_some(edits)
}

/// The distance to a long chain, by one machine word that slides down the band.
///
/// Symbols that agree with the chain at its start or its end take no step. `suffix` is the number
/// that are known to agree at the end.
#[inline(never)]
fn in_a_sliding_word(
    chain: &Chain,
    symbols: usize,
    classes: impl Iterator<Item = ClassId> + Clone,
    suffix: usize,
) -> Option<usize> {
    let prefix = agreeing(chain, 0..chain.len.min(symbols) - suffix, classes.clone());
    // The word slides down the column, and `first` is where it ends at first. Above the last
    // position that agrees, costs rise upwards.
    let first = chain.len + 64 - MIDDLE - symbols;
    let rising = u64::MAX << (64 - first);
    let (mut word, masks, words) =
        (Deltas { up: rising, down: !rising }, chain.masks.words(), chain.words());
    let mut spare = chain.edits - chain.len.abs_diff(symbols);
    for (end, class) in (first + prefix..first + symbols - suffix).zip(classes.skip(prefix)) {
        let own = |word: usize| if word < words { masks[class.index() * words + word] } else { 0 };
        let both = u128::from(own(end / 64)) << 64 | u128::from(own((end / 64).wrapping_sub(1)));
        let edit = (!word.slide((both >> (end % 64)) as u64) >> MIDDLE & 1) as usize;
        spare = spare.checked_sub(edit).filter(|_| class != ClassId::EDGE)?;
    }
    Some(chain.edits - spare)
}

/// As `is_ascii`, with fewer branches on a few bytes.
#[inline(always)]
fn is_ascii(text: &[u8]) -> bool {
    let Some(last) = text.last_chunk() else { return text.is_ascii() };
    let words = text.as_chunks().0.iter().chain([last]);
    words.fold(0, |all, &word| all | u64::from_ne_bytes(word)) & 0x8080_8080_8080_8080 == 0
}
