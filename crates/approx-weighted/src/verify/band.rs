//! One match of a chain: its starts, read backwards from its end, and its alignment.
//!
//! A match of c edits stays within c diagonals of where it began, so only the words of the column
//! that this band crosses are worked out: O(m ⌈c/w⌉) time.

use super::quick::{BitColumn, Column, Declined, OnStart, Quick, QuickScratch, Task};
use crate::model::Chain;
use crate::model::myers::Deltas;
use automaton_core::kernel::{BitMatrix, ClassId, Encoding, tally};
use std::ops::Range;
use std::sync::Arc;

/// An alignment that would keep more words than this is left to the general verifier, which has checkpoints.
const MOST_TRACED: usize = 1 << 21;

/// The quick verifier for a chain, by Myers' bit vectors.
pub(crate) struct Band(pub Arc<Chain>);

/// After j symbols, the band runs from position `j − behind` to `j + ahead`.
#[derive(Clone, Copy)]
struct Diagonals {
    behind: usize,
    ahead: usize,
}

impl Diagonals {
    /// Those that a way of at most so many edits can touch, from the start of a text to its end.
    #[inline(always)]
    fn between_corners(positions: usize, symbols: usize, most: usize) -> Self {
        Self { behind: (most + symbols - positions) / 2, ahead: (most + positions - symbols) / 2 }
    }

    /// The words that the band crosses after so many symbols.
    #[inline(always)]
    fn words(self, chain: &Chain, symbols: usize) -> Range<usize> {
        let word = |position: usize| (position.clamp(1, chain.len) - 1) / 64;
        word(symbols.saturating_sub(self.behind))..word(symbols + self.ahead) + 1
    }
}

/// Runs the band over `classes`, each with something that is handed back to `reached` along with
/// the edits at the last position, once the band has got there. `trace` gets each word's choices: the
/// positions that can be reached by reading the symbol, and those that can by taking it as extra.
#[inline(always)]
fn run<T>(
    (chain, masks): (&Chain, &BitMatrix),
    column: &mut BitColumn,
    band: Diagonals,
    classes: impl Iterator<Item = (ClassId, T)>,
    mut trace: impl FnMut(usize, [u64; 2]),
    mut reached: impl FnMut(T, usize),
) {
    let mut step = |word: &mut Deltas, place: usize, holding: u64, carry| {
        let (across, same) = word.advance(holding, carry);
        trace(place, [holding | !same, across.up]);
        across
    };
    if chain.words() == 1 {
        let (mut word, mut edits, masks) = (Deltas::RISING, chain.len, masks.words());
        for (symbols, (class, mark)) in classes.enumerate() {
            edits = step(&mut word, symbols, masks[class.index()], Deltas::ONE_UP)
                .applied(chain.len - 1, edits);
            reached(mark, edits);
        }
        return;
    }
    column.clear();
    let mut edits = 0;
    for (symbols, (class, mark)) in classes.enumerate() {
        let words = band.words(chain, symbols + 1);
        while column.len() < words.end {
            edits += chain.rows_in(column.len());
            column.push(Deltas::RISING);
        }
        // Above the band every symbol is taken as extra, which is never too low.
        let (mut across, first) = (Deltas::RISING, symbols * width(chain, band));
        let holding = &masks.row(class.index())[words.clone()];
        for (place, (word, &holding)) in
            (first..).zip(column[words.clone()].iter_mut().zip(holding))
        {
            across = step(word, place, holding, across.at(63));
        }
        edits = across.applied(chain.rows_in(words.end - 1) - 1, edits);
        if words.end == chain.words() {
            reached(mark, edits);
        }
    }
}

/// The most words that the band crosses at once.
#[inline(always)]
fn width(chain: &Chain, band: Diagonals) -> usize {
    chain.words().min((band.behind + band.ahead).div_ceil(64) + 1)
}

/// The edits between a chain and so many symbols, unless they are more than k allows.
///
/// Costs never fall along a diagonal, and most texts are nothing like the pattern. So the diagonal that leads to
/// the last cell is watched, and mostly passes k within a few symbols.
#[inline(always)]
fn distance(
    chain: &Chain,
    symbols: usize,
    mut classes: impl Iterator<Item = ClassId> + Clone,
) -> Option<usize> {
    const MIDDLE: usize = 32;
    let mut edits = Some(chain.len.abs_diff(symbols)).filter(|&edits| edits <= chain.edits)?;
    if chain.words() == 1 {
        let (mut word, masks) = (Deltas::RISING, chain.masks.words());
        for (position, class) in (chain.len as isize - symbols as isize..).zip(classes) {
            let same = word.advance(masks[class.index()], Deltas::ONE_UP).1;
            edits += usize::from(position >= 0) & (!same >> (position & 63)) as usize;
            if edits > chain.edits || class == ClassId::EDGE {
                return None;
            }
        }
        return Some(edits);
    } else if chain.edits >= MIDDLE {
        let band = Diagonals::between_corners(chain.len, symbols, chain.edits);
        let (text, reached) = (classes.clone().map(|class| (class, ())), |(), last| edits = last);
        run((chain, &chain.masks), &mut BitColumn::new(), band, text, |_, _| {}, reached);
        return (edits <= chain.edits && classes.all(|class| class != ClassId::EDGE))
            .then_some(edits);
    }
    // A word slides down the column with that diagonal in its middle, and ends here at first. Above the first position, costs rise upwards.
    let first = chain.len + 64 - MIDDLE - symbols;
    let rising = u64::MAX << (64 - first);
    let (mut word, masks, words) =
        (Deltas { up: rising, down: !rising }, chain.masks.words(), chain.words());
    for (end, class) in (first..).zip(classes) {
        let own = |word: usize| if word < words { masks[class.index() * words + word] } else { 0 };
        let both = u128::from(own(end / 64)) << 64 | u128::from(own((end / 64).wrapping_sub(1)));
        edits += (!word.slide((both >> (end % 64)) as u64) >> MIDDLE & 1) as usize;
        if edits > chain.edits || class == ClassId::EDGE {
            return None;
        }
    }
    Some(edits)
}

/// As `is_ascii`, with fewer branches on a few bytes.
#[inline(always)]
fn is_ascii(text: &[u8]) -> bool {
    let Some(last) = text.last_chunk() else { return text.is_ascii() };
    let all = text
        .as_chunks()
        .0
        .iter()
        .chain([last])
        .fold(0, |all, &word| all | u64::from_ne_bytes(word));
    all & 0x8080_8080_8080_8080 == 0
}

impl Quick for Band {
    fn name(&self) -> &'static str {
        "Myers' band"
    }

    fn whole(&self, text: &[u8]) -> Result<Option<u32>, Declined> {
        tally::note("band's whole text", None);
        let (chain, alphabet) = (&*self.0, self.0.model.pattern.alphabet());
        // No symbol has more than four bytes.
        if text.len() / 4 > chain.len + chain.edits {
            return Ok(None);
        }
        let edits = if is_ascii(text) || alphabet.encoding() == Encoding::Bytes {
            distance(chain, text.len(), text.iter().map(|&byte| alphabet.of_byte(byte)))
        } else {
            let mut at = 0;
            let classes = std::iter::from_fn(move || {
                let (class, len) = alphabet.read(text, at);
                at += len;
                (len > 0).then_some(class)
            });
            distance(chain, classes.clone().count(), classes)
        };
        Ok(edits.map(|edits| edits as u32 * chain.unit))
    }

    fn starts(
        &self,
        task: &Task<'_>,
        end_cost: u32,
        scratch: &mut QuickScratch,
        found: OnStart<'_>,
    ) -> Result<(), Declined> {
        task.unless_gaps_count()?;
        tally::note("band", None);
        let (chain, Range { start: floor, end }) = (&*self.0, task.bytes.clone());
        // An end of cost 0 is that of the pattern itself.
        if task.max_cost == 0 {
            let start = task.text.skip_back(floor, end, chain.len).filter(|_| end_cost == 0);
            start.into_iter().for_each(|start| found(start, chain.len, 0));
            return Ok(());
        }
        let most = (task.max_cost / chain.unit) as usize;
        let band = Diagonals { behind: most, ahead: most };
        scratch.spend((chain.len + most).saturating_mul(width(chain, band)))?;
        let text = task.text.back(floor, end);
        let text = text.take(chain.len + most).take_while(|symbol| symbol.0 != ClassId::EDGE);
        let marked = text.zip(1..).map(|((class, start), symbols)| (class, (start, symbols)));
        let reached = |(start, symbols), edits| {
            if edits <= most {
                found(start, symbols, edits as u32 * chain.unit);
            }
        };
        run((chain, &chain.reversed_masks), &mut scratch.column, band, marked, |_, _| {}, reached);
        Ok(())
    }

    fn align(
        &self,
        task: &Task<'_>,
        classes: &[ClassId],
        scratch: &mut QuickScratch,
        columns: &mut Vec<Column>,
    ) -> Result<Option<u32>, Declined> {
        task.unless_gaps_count()?;
        tally::note("band's traceback", None);
        let (chain, max_cost) = (&*self.0, task.max_cost);
        let (len, symbols, most) = (chain.len, classes.len(), (max_cost / chain.unit) as usize);
        let (pattern, sets) = (&chain.model.pattern, chain.model.pattern.positions());
        if len.abs_diff(symbols) > most || classes.contains(&ClassId::EDGE) {
            return Ok(None);
        }
        if most == 0 {
            columns.extend(sets.iter().rev().map(|&set| Column::Read(set)));
            return Ok(sets
                .iter()
                .zip(classes)
                .all(|(&set, &class)| pattern.holds(set, class))
                .then_some(0));
        }
        let band = Diagonals::between_corners(len, symbols, most);
        let width = width(chain, band);
        if symbols.saturating_mul(width) > MOST_TRACED {
            return Err(Declined);
        }
        if scratch.choices.len() < symbols * width {
            scratch.choices.resize(symbols * width, [0; 2]);
        }
        let (trace, mut edits) = (&mut scratch.choices[..], len);
        let text = classes.iter().map(|&class| (class, ()));
        let note = |place, choices| trace[place] = choices;
        run((chain, &chain.masks), &mut scratch.column, band, text, note, |(), last| edits = last);
        if edits > most {
            return Ok(None);
        }
        let (mut position, mut symbols) = (len, symbols);
        while position > 0 && symbols > 0 {
            let word =
                if width > 1 { (position - 1) / 64 - band.words(chain, symbols).start } else { 0 };
            let [reads, is_extra] = trace[(symbols - 1) * width + word]
                .map(|bits| bits >> ((position - 1) % 64) & 1 == 1);
            if reads {
                (position, symbols) = (position - 1, symbols - 1);
                columns.push(Column::Read(sets[position]));
            } else if is_extra {
                symbols -= 1;
                columns.push(Column::Extra);
            } else {
                position -= 1;
                columns.push(Column::Missing(sets[position]));
            }
        }
        columns.extend(std::iter::repeat_n(Column::Extra, symbols));
        columns.extend(sets[..position].iter().rev().map(|&set| Column::Missing(set)));
        Ok(Some(edits as u32 * chain.unit))
    }
}
