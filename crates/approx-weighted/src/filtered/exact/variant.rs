//! The DFAs of one exact pattern, or of a simpler pattern that stands for it in most text.
//!
//! Two things make a real rule dear. A class such as `\w` has hundreds of ranges beyond ASCII,
//! which take time and memory to compile. And a long counted repetition such as `.{0,200}` gives a
//! DFA new states for each count. So in ASCII text the classes are cut down to ASCII; and in a
//! short text `.{0,200}` is *relaxed* to `.*`, which is the same unless the text has more than 200
//! such symbols in a row.

use crate::filter::factors::Symbols;
use automaton_core::kernel::{
    Dfa, DfaTable, Kind, Mark, Pattern, first_bytes, sort_by_key, with_stack,
};
use automaton_core::{Assertion, Class, Expr, MatchKind, Options};
use memchr::memmem::Finder;
use std::sync::Arc;

/// A repetition of one class is relaxed if it has at least so many counts.
const MANY_COUNTS: u32 = 16;
/// A string that every match holds is looked for first if it has `SHORTEST_REQUIRED` bytes, and the
/// candidate has `SHORTEST_CANDIDATE`.
const SHORTEST_REQUIRED: usize = 3;
const SHORTEST_CANDIDATE: usize = 32;
/// The most bytes in the table of one DFA.
const TABLE_BYTES: usize = 1 << 20;

/// How a pattern is simplified.
#[derive(Clone, Copy)]
pub(super) struct Simplified {
    pub is_ascii: bool,
    pub is_relaxed: bool,
}

/// Where a match can start.
enum Starts {
    Anywhere,
    /// At the start of the text or of a line.
    OfLines,
    /// At one of these bytes.
    AtBytes(Box<[bool; 256]>),
}

pub(super) struct Variant {
    pattern: Arc<Pattern>,
    pub forward: (Dfa, DfaTable),
    backward: Option<Box<(Dfa, DfaTable)>>,
    starts: Starts,
    /// Strings that every match holds, beside its factor.
    required: Vec<Finder<'static>>,
    /// The symbols of each repetition that was relaxed, and the most copies that it really allows.
    limits: Vec<(Symbols, usize)>,
}

fn dfa(pattern: &Arc<Pattern>, is_backward: bool) -> (Dfa, DfaTable) {
    let dfa = Dfa::new(pattern.source().0, pattern, is_backward)
        .expect("a pattern with factors is shallow");
    let table = dfa.growing_table(TABLE_BYTES);
    (dfa, table)
}

/// The longest two runs of ASCII characters in a row of items.
fn required_strings(expr: &Expr) -> Vec<Finder<'static>> {
    let byte = |item: &Expr| {
        let mut ranges = item.as_class()?.ranges();
        let (first, last) = ranges.next().filter(|_| ranges.len() == 0)?.into_inner();
        (first == last && first < 0x80).then_some(first as u8)
    };
    let runs = expr
        .sequence()
        .split(|item| byte(item).is_none())
        .filter(|run| run.len() >= SHORTEST_REQUIRED);
    let mut runs = Vec::from_iter(runs.map(|run| Vec::from_iter(run.iter().filter_map(byte))));
    sort_by_key(&mut runs, Vec::len);
    runs.iter().rev().take(2).map(|run| Finder::new(run).into_owned()).collect()
}

impl Simplified {
    /// The simpler pattern. The repetitions that are relaxed are added to `limits`.
    fn of(self, expr: &Expr, limits: &mut Vec<(Symbols, usize)>) -> Expr {
        let mut children = expr.children().iter().map(|child| self.of(child, limits));
        match *expr.kind() {
            Kind::Class(ref class)
                if self.is_ascii && class.ranges().any(|range| *range.end() > 0x7F) =>
            {
                let ranges = class.ranges().take_while(|range| *range.start() <= 0x7F);
                Expr::class(Class::bytes(
                    ranges.map(|range| *range.start() as u8..=0x7F.min(*range.end()) as u8),
                ))
            }
            Kind::Assertion(assertion, _) if self.is_ascii => Expr::assertion(assertion),
            Kind::Marked(Mark::Lazy) => Expr::concat(children).with_mark(Mark::Lazy),
            Kind::Concat | Kind::Marked(_) => Expr::concat(children),
            Kind::Union => Expr::union(children),
            Kind::Repeat { min, max } => {
                let body = children.next().unwrap_or_else(Expr::empty);
                let long = max.filter(|&max| self.is_relaxed && max - min >= MANY_COUNTS);
                let limit = body
                    .as_class()
                    .zip(long)
                    .map(|(class, max)| (Symbols::of(class), max as usize));
                limits.extend(limit);
                body.repeat(min, max.filter(|_| limit.is_none()))
            }
            _ => expr.clone(),
        }
    }
}

impl Variant {
    /// Compiles a variant of a pattern that has been checked.
    pub fn new(expr: &Expr, options: &Options, how: Simplified) -> Self {
        let (mut limits, mut loose) = (Vec::new(), *options);
        (loose.limits.positions, loose.limits.memory) = (usize::MAX, usize::MAX);
        let tree =
            if options.match_kind == MatchKind::Longest { expr.plain() } else { expr.marked() };
        let expr = with_stack(tree.depth(), || Ok(how.of(&tree, &mut limits)))
            .expect("its set was built with as deep a stack");
        let pattern = Pattern::compile(&expr, &loose, &[], Ok)
            .expect("the pattern was checked when its set was built");
        let starts = match expr.sequence().first().map(Expr::kind) {
            Some(Kind::Assertion(Assertion::TextStart | Assertion::LineStart, _)) => {
                Starts::OfLines
            }
            _ => first_bytes(&pattern)
                .map_or(Starts::Anywhere, |bytes| Starts::AtBytes(Box::new(bytes))),
        };
        Self {
            forward: dfa(&pattern, false),
            backward: None,
            starts,
            required: required_strings(&expr),
            limits,
            pattern,
        }
    }

    pub fn backward(&mut self) -> &mut (Dfa, DfaTable) {
        self.backward.get_or_insert_with(|| Box::new(dfa(&self.pattern, true)))
    }

    /// Roughly the bytes that the variant takes by now, with the steps that its DFAs have learnt.
    #[inline]
    pub fn bytes(&self) -> usize {
        let tables = self.forward.1.bytes()
            + self.backward.as_ref().map_or(0, |backward| backward.1.bytes());
        size_of::<Self>()
            + size_of_val(&self.required[..])
            + self.pattern.alphabet().bytes()
            + self.pattern.bytes() / 2
            + tables
    }

    /// Whether a text lacks a string that every match holds. A search for the string is quicker
    /// than a run of the DFA.
    #[inline]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        text.len() >= SHORTEST_CANDIDATE
            && self.required.iter().any(|string| string.find(text).is_none())
    }

    /// The first offset from `at` to `last` at which a match may start, judging only by one byte of
    /// the text.
    #[inline]
    pub fn next_start(&self, text: &[u8], at: usize, last: usize) -> Option<usize> {
        let rest = text.get(at..text.len().min(last + 1)).filter(|rest| !rest.is_empty())?;
        match &self.starts {
            Starts::OfLines if at > 0 => {
                Some(at + memchr::memchr(b'\n', &text[at - 1..][..rest.len()])?)
            }
            Starts::AtBytes(firsts) => {
                Some(at + rest.iter().position(|&byte| firsts[usize::from(byte)])?)
            }
            _ => Some(at),
        }
    }

    /// Whether every match of this variant within `text` is surely one of the pattern itself.
    #[inline]
    pub fn is_faithful_in(&self, text: &[u8]) -> bool {
        self.limits.iter().all(|&(symbols, most)| {
            text.len() <= most
                || text.split(|&byte| !symbols.contains(byte)).all(|run| run.len() <= most)
        })
    }
}
