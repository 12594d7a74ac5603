//! Exact ends, groups and first matches from `regex-automata`.
//!
//! The oracle is ours, so it could share a misreading with the engines. An outside library guards
//! against that, and is compared with the oracle just as an engine is. It skips the texts on which
//! it means something else, such as `\B` beside invalid UTF-8.

use super::{Answer, Order, Reply, Subject};
use crate::case::{Rule, Text};
use crate::oracle::Hit;
use automaton_core::{Error, ErrorKind};
use regex_automata::hybrid::dfa::{self, DFA, OverlappingState};
use regex_automata::nfa::thompson::pikevm::{self, PikeVM};
use regex_automata::nfa::thompson::{NFA, WhichCaptures};
use regex_automata::util::syntax;
use regex_automata::{Input, MatchKind};
use std::cell::RefCell;

/// The PikeVM takes one search for each offset.
const LONGEST_FOR_PIKEVM: usize = 40;

struct Peer {
    dfa: DFA,
    pikevm: PikeVM,
    /// A PikeVM that finds the match that `regex` does, and the number of the pattern's groups.
    first: (PikeVM, usize),
    caches: RefCell<(dfa::Cache, pikevm::Cache)>,
    bytes: bool,
    lines: bool,
    /// Whether it is to judge the first matches. It can't if an item matches nothing: that changes
    /// the order in which it tries nested loops, though no match can take the item.
    is_first: bool,
}

pub fn build(order: &Order<'_>) -> Result<Box<dyn Subject>, Error> {
    let peer = Peer::new(order).map_err(|e| Error::new(ErrorKind::Unsupported, e.to_string()))?;
    Ok(Box::new(peer))
}

impl Peer {
    fn new(order: &Order<'_>) -> anyhow::Result<Self> {
        let (bytes, lines) = (order.query.bytes, order.query.lines);
        let nfa = NFA::compiler()
            .syntax(syntax::Config::new().unicode(!bytes).utf8(false))
            .configure(NFA::config().utf8(false).which_captures(WhichCaptures::All))
            .build(&order.query.resolved().pattern)?;
        let config = DFA::config()
            .match_kind(MatchKind::All)
            .unicode_word_boundary(true)
            .skip_cache_capacity_check(true);
        let dfa = DFA::builder().configure(config).build_from_nfa(nfa.clone())?;
        let first = (PikeVM::new_from_nfa(nfa.clone())?, order.query.tree.groups());
        let config = PikeVM::config().match_kind(MatchKind::All);
        let pikevm = PikeVM::builder().configure(config).build_from_nfa(nfa)?;
        let caches = RefCell::new((dfa.create_cache(), pikevm.create_cache()));
        Ok(Self {
            dfa,
            pikevm,
            first,
            caches,
            bytes,
            lines,
            is_first: order.query.rule == Rule::First && !order.query.tree.has_impossible_item(),
        })
    }

    /// The lazy DFA gives up where a Unicode word boundary meets text that is not ASCII.
    fn ends_by_dfa(&self, line: &[u8]) -> Option<Vec<usize>> {
        let (cache, _) = &mut *self.caches.borrow_mut();
        let (mut state, mut ends) = (OverlappingState::start(), Vec::new());
        loop {
            self.dfa.try_search_overlapping_fwd(cache, &Input::new(line), &mut state).ok()?;
            match state.get_match() {
                Some(end) => ends.push(end.offset()),
                None => return Some(ends),
            }
        }
    }

    /// The ends in a line that is short and valid UTF-8. Beside an invalid byte the peer's `\B`
    /// never holds, whereas ours sees a symbol that is no word symbol.
    fn ends_by_pikevm(&self, line: &[u8]) -> Option<Vec<usize>> {
        let (_, cache) = &mut *self.caches.borrow_mut();
        let is_end = |&end: &usize| {
            self.pikevm.find(cache, Input::new(line).range(..end)).is_some_and(|m| m.end() == end)
        };
        let can_take = line.len() <= LONGEST_FOR_PIKEVM && str::from_utf8(line).is_ok();
        can_take.then(|| (0..=line.len()).filter(is_end).collect())
    }

    /// The spans of `regex`, unless the text is invalid UTF-8 or too long for a search that may
    /// take quadratic time.
    fn first_matches(&self, text: &[u8]) -> Option<Answer> {
        const LONGEST: usize = 4000;
        (self.is_first && text.len() <= LONGEST && (self.bytes || str::from_utf8(text).is_ok()))
            .then_some(())?;
        let (mut spans, mut offset, mut cache) = (Vec::new(), 0, self.first.0.create_cache());
        for line in text.split(|&byte| self.lines && byte == b'\n') {
            let found = self.first.0.find_iter(&mut cache, line);
            let found = found.filter(|hit| self.bytes || !is_inside_character(line, hit.end()));
            spans.extend(found.map(|hit| Hit {
                start: offset + hit.start(),
                end: offset + hit.end(),
                cost: 0,
            }));
            offset += line.len() + 1;
        }
        Some(Answer::Spans(spans))
    }
}

/// Whether an offset is inside a character. The peer finds empty matches at such offsets, and we
/// don't.
fn is_inside_character(line: &[u8], at: usize) -> bool {
    (at.saturating_sub(3)..at).any(|lead| {
        (at + 1..=line.len().min(lead + 4))
            .any(|end| str::from_utf8(&line[lead..end]).is_ok_and(|s| s.chars().count() == 1))
    })
}

impl Subject for Peer {
    fn replies(&self, text: &Text) -> Vec<Reply> {
        let (mut all, mut groups, mut start) = (Vec::new(), Vec::new(), 0);
        for line in text.bytes.split(|&byte| self.lines && byte == b'\n') {
            let Some(mut ends) = self.ends_by_dfa(line).or_else(|| self.ends_by_pikevm(line))
            else {
                return Vec::new();
            };
            ends.dedup();
            if !self.bytes && !line.is_ascii() {
                ends.retain(|&end| !is_inside_character(line, end));
            }
            all.extend(ends.into_iter().map(|end| start + end));
            let (first, count) = &self.first;
            if *count > 0 && line.len() <= LONGEST_FOR_PIKEVM && line.is_ascii() {
                for found in first.captures_iter(&mut first.create_cache(), line) {
                    let group = |number| {
                        found.get_group(number).map(|span| Hit {
                            start: start + span.start,
                            end: start + span.end,
                            cost: 0,
                        })
                    };
                    groups.extend(
                        group(0).map(|span| (span, Vec::new(), (1..=*count).map(group).collect())),
                    );
                }
            }
            start += line.len() + 1;
        }
        let mut replies =
            vec![("ends", all.into_iter().collect()), ("captures", Answer::Groups(groups))];
        replies.extend(self.first_matches(&text.bytes).map(|spans| ("find_iter", spans)));
        replies
    }
}
