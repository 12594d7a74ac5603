//! The plain twin of the kernels that find alignments: every counter of the Thompson automaton is
//! run over the span, and its choices are walked back. It fixes how ties are broken.

use crate::ends::{Counters, Link};
use crate::{Edit, EditKind};
use automaton_core::kernel::{ClassId, Symbol};
use std::ops::Range;
use thompson::kernel::Move;

/// The cost, the word and the columns of an alignment.
type Aligned = (Option<u32>, Vec<u8>, Vec<Edit>);

/// How a counter got its value at one offset.
#[derive(Clone, Copy, Debug)]
enum Choice<'a> {
    /// It had it at the offset before, and the symbol between is extra; or the span starts here.
    Stay,
    /// By this link, reading the symbol before the offset.
    Read(&'a Link),
    /// By this link, at this offset.
    Skip(&'a Link),
}

/// One offset of the span, with the classes on both sides.
#[derive(Clone, Copy)]
struct Stop {
    at: usize,
    before: ClassId,
    after: ClassId,
}

pub(crate) fn align(automaton: &Counters, text: &[u8], span: Range<usize>) -> Option<Aligned> {
    let alphabet = automaton.model.pattern.alphabet();
    if alphabet.encoding().floor(text, span.start) != span.start {
        return None;
    }
    let before = alphabet.read_last(&text[..span.start]).0;
    let first = Stop { at: span.start, before, after: alphabet.read(text, span.start).0 };
    let following = |stop: &Stop| {
        let at = stop.at + alphabet.read(text, stop.at).1;
        (stop.at < at && at <= span.end).then(|| Stop {
            at,
            before: stop.after,
            after: alphabet.read(text, at).0,
        })
    };
    let stops: Vec<Stop> = std::iter::successors(Some(first), following).collect();

    let mut counters = vec![u32::MAX; automaton.counters];
    counters[0] = 0;
    let mut choices = Vec::new();
    for (index, stop) in stops.iter().enumerate() {
        arrive(automaton, &mut counters, *stop, index > 0, &mut choices);
    }
    let cost = counters[automaton.accept];
    if cost > automaton.model.max_cost || stops[stops.len() - 1].at != span.end {
        return None;
    }

    let mut columns = Vec::new();
    let mut counter = automaton.accept;
    for (index, choices) in choices.chunks(automaton.counters).enumerate().rev() {
        let at = stops[index].at;
        while let Choice::Skip(link) = choices[counter] {
            columns.push((at..at, link.label));
            counter = link.from;
        }
        let symbol = stops[index.saturating_sub(1)].at..at;
        if let Choice::Read(link) = choices[counter] {
            columns.push((symbol, link.label));
            counter = link.from;
        } else {
            columns.push((symbol, Move::Epsilon));
        }
    }
    let mut alignment = (Some(cost), Vec::new(), Vec::new());
    columns
        .into_iter()
        .rev()
        .for_each(|(bytes, label)| spell(automaton, text, bytes, label, &mut alignment));
    Some(alignment)
}

/// Brings the counters to `stop`, and appends each one's choice. Ties go to reading a symbol, so
/// gaps are placed as far left as they can be.
fn arrive<'a>(
    automaton: &'a Counters,
    counters: &mut [u32],
    stop: Stop,
    reads: bool,
    all: &mut Vec<Choice<'a>>,
) {
    let model = &automaton.model;
    let known = all.len();
    all.resize(known + automaton.counters, Choice::Stay);
    let choices = &mut all[known..];
    if reads {
        for link in &automaton.cells {
            let through = counters[link.from].saturating_add(model.read(link.label, stop.before));
            if through <= counters[link.to].saturating_add(model.extra(stop.before)) {
                choices[link.to] = Choice::Read(link);
            }
        }
        automaton.advance(counters, stop.before);
        // Only cells keep extra symbols, so that the ties above are the only ones.
        let junctions = automaton.links.iter().filter(|link| link.label == Move::Epsilon);
        junctions.for_each(|link| counters[link.to] = u32::MAX);
    }
    let looks = model.pattern.looks_between(stop.before, stop.after);
    for link in automaton.passes() {
        let through = counters[link.from].saturating_add(model.skip(link.label, looks));
        if through < counters[link.to] {
            (counters[link.to], choices[link.to]) = (through, Choice::Skip(link));
        }
    }
}

/// Appends the column in which the text's `bytes` meet the transition `label`, if it is one.
fn spell(
    automaton: &Counters,
    text: &[u8],
    bytes: Range<usize>,
    label: Move,
    (_, word, edits): &mut Aligned,
) {
    let (pattern, costs) = (&automaton.model.pattern, &automaton.model.costs);
    let encoding = pattern.alphabet().encoding();
    let symbol = encoding.first(&text[bytes.clone()]).map(|(symbol, _)| symbol);
    let set = match label {
        Move::Symbol(position) => Some(pattern.set_at(position)),
        Move::Epsilon | Move::Look(_) => None,
    };
    let edited = |kind, cheapest: Option<(u32, char)>| {
        cheapest.map(|(cost, member)| (kind, cost, Some(Symbol(member.into()))))
    };
    let column = match (symbol, set) {
        (None, None) => None,
        (Some(symbol), None) => Some((EditKind::Extra, costs.extra_symbol(symbol), None)),
        (Some(symbol), Some(set)) if set.contains(symbol.0) => {
            Some((EditKind::Same, 0, Some(symbol)))
        }
        (Some(symbol), Some(set)) => edited(EditKind::Wrong, costs.cheapest_wrong(symbol, set)),
        (None, Some(set)) => edited(EditKind::Missing, costs.cheapest_missing(set)),
    };
    if let Some((kind, cost, member)) = column {
        let start = word.len();
        member.into_iter().for_each(|member| encoding.push(member, word));
        edits.push(Edit { kind, text: bytes, word: start..word.len(), cost, place_in_pair: None });
    }
}
