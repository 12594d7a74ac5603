//! A lazy DFA, forwards or backwards, for the short runs around a match.
//!
//! An engine's scan is made for long texts, and takes time to set up. Small questions, such as
//! where a match starts or whether one line has a match, are answered sooner by a DFA whose states
//! are built as they are met. If a scan finds that `\d+px` ends at offset 7 of `w: 12px`, the
//! backward DFA reads `x`, `p`, `2` and `1`, dies at the space, and so gives the start 3.
//!
//! A state is the set of the [`Program`]'s steps that the last symbol led to, together with that
//! symbol's [`Side`]. The next symbol therefore settles every assertion, and the state's *entry*
//! for that symbol says both which state follows and whether a match ended before the symbol. The
//! table is bounded, and is emptied when full, so a symbol takes O(m) time at worst.
//!
//! Where a step meets a look-around, the entry is a *question*: it names the look-around, and has
//! an entry for each answer. A run gets the answers from a function `ask`, which takes the
//! look-around's number and an offset of the window.

mod closure;
mod everywhere;
mod firsts;
mod learn;
mod successive;

pub(crate) use closure::{Closure, OnAccept};
pub(crate) use firsts::Firsts;

use crate::kernel::pattern::{Alphabet, ClassId, Pattern, Program, Side};
use crate::kernel::scan::Window;
use crate::kernel::support::{Pace, Row, StepCache};
use crate::{Expr, MatchKind};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

/// An engine that may take less memory than this has no DFA.
pub(crate) const LEAST_MEMORY: usize = 16 << 20;
const CACHE_BYTES: usize = 1 << 20;

/// An entry is the row of the next state, with marks in its top bits. This mark says that a match
/// ended before the symbol.
const MATCHED: u32 = 1 << 31;
/// The mark of an entry after which no step is active.
const EMPTY: u32 = 1 << 30;
/// An entry of this value or more is [`UNKNOWN`], or else is this value plus the index of a
/// [`Question`]. Either way it has every mark, so any test for a mark catches it.
const ASKS: u32 = 7 << 29;
const UNKNOWN: u32 = u32::MAX;

/// An entry that depends on a look-around.
struct Question {
    look_around: usize,
    /// The entry if the look-around doesn't hold, and if it does.
    then: [u32; 2],
}

/// The `ask` of a pattern that has no look-around.
pub(crate) fn no_look_around(_: usize, _: usize) -> bool {
    unreachable!("the pattern has no look-around")
}

/// After this many bytes, a run may well be in a loop such as `.*`, so it checks whether its state
/// leads to itself. While the state does, the look-ups need not wait for each other, which is worth
/// a mispredicted branch at the loop's end.
const LONG_RUN: usize = 12;

/// Which matches a run follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Begin {
    /// The matches that begin where the run does.
    Here,
    /// The matches that begin where the run does, and that the pattern prefers to every match which
    /// has already ended.
    First,
    /// As `First`, but with no empty match.
    FirstNotEmpty,
    /// The matches that begin at any offset of the run.
    Anywhere,
    /// The matches that are already under way where the run begins: every step starts active.
    Midway,
    /// One match at a time, each beginning where the one before has ended or failed.
    Successive,
}

/// A pattern, ready to be run in one direction. Its states are in a [`Table`].
pub struct Dfa {
    program: Program,
    is_backward: bool,
    /// The kind of run whose last match is the span from an offset: `Here` for the longest match,
    /// and `First` for the first match.
    for_spans: Begin,
    known_answer: Option<KnownAnswer>,
}

/// Whether the look-around with some number holds before a symbol of a class, if the class tells.
type KnownAnswer =
    Box<dyn Fn(usize, ClassId) -> Option<bool> + Send + Sync + UnwindSafe + RefUnwindSafe>;

impl std::fmt::Debug for Dfa {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.program.fmt(f)
    }
}

/// The states that one DFA has met.
pub struct Table {
    entries: StepCache<u32>,
    /// The row of the start state, for each [`Begin`] and each [`Side`] of the symbol behind the
    /// run.
    firsts: [[u32; Side::ALL.len()]; 6],
    questions: Vec<Question>,
    /// Working memory for a new entry.
    closure: Closure,
    key: Vec<u64>,
    pace: Pace,
}

/// How far a run got.
pub struct Run {
    /// The last offset at which a match was complete.
    pub matched: Option<usize>,
    /// The offset at which nothing was active any more, or the run's limit.
    pub stopped: usize,
}

impl Table {
    /// Roughly the bytes that it has taken so far.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.entries.bytes()
    }

    /// The fast loop of a run. It takes transitions while the symbol is one byte, its entry is
    /// known, and the entry has none of the marks `stops`. Returns how many bytes it read, and how
    /// many of them came before the last match that it passed.
    #[inline(always)]
    fn run_over<'a>(
        &self,
        alphabet: &Alphabet,
        row: &mut u32,
        mut bytes: impl Iterator<Item = &'a u8> + Clone,
        stops: u32,
    ) -> (usize, Option<usize>) {
        let entry = |row, byte: &u8| self.entries.get(Row(row), alphabet.index_of(*byte));
        let (mut steps, mut matched) = (0, usize::MAX);
        'run: loop {
            let mut last = 0;
            for _ in 0..LONG_RUN {
                let Some(next) = bytes
                    .next()
                    .and_then(|byte| entry(*row, byte))
                    .filter(|next| next & stops == 0)
                else {
                    break 'run;
                };
                matched = if next & MATCHED != 0 { steps } else { matched };
                (last, *row, steps) = (next, next & !MATCHED, steps + 1);
            }
            let same = bytes.clone().take_while(|byte| entry(*row, byte) == Some(last)).count();
            steps += same;
            matched = if last & MATCHED != 0 { steps - 1 } else { matched };
            _ = same.checked_sub(1).map(|last| bytes.nth(last));
        }
        (steps, (matched != usize::MAX).then_some(matched))
    }
}

impl Dfa {
    /// `pattern` must have all the sets and assertions of `expr`. `None` if there is no stack for
    /// it.
    pub fn new(expr: &Expr, pattern: &Arc<Pattern>, is_backward: bool) -> Option<Self> {
        let heeds_laziness = !is_backward && pattern.source().1.match_kind != MatchKind::Longest;
        let tree =
            if heeds_laziness || expr.has_look_around() { expr.clone() } else { expr.plain() };
        Some(Self::of_program(
            Program::new(&tree, pattern.clone(), is_backward, false).ok()?,
            is_backward,
        ))
    }

    pub(crate) fn of_program(program: Program, is_backward: bool) -> Self {
        let is_longest = program.pattern.source().1.match_kind == MatchKind::Longest;
        Self {
            program,
            is_backward,
            for_spans: if is_longest { Begin::Here } else { Begin::First },
            known_answer: None,
        }
    }

    /// The DFA with the answers that a symbol's class settles built into its steps. For
    /// `[a-z]+(?=ing)`, it then asks about the look-ahead only before an `i`.
    pub(crate) fn with_known_answers(self, known: KnownAnswer) -> Self {
        Self { known_answer: Some(known), ..self }
    }

    pub(crate) fn program(&self) -> &Program {
        &self.program
    }

    /// A table that takes all its memory now, so that no search allocates.
    pub fn table(&self) -> Table {
        let table = self.growing_table(CACHE_BYTES);
        Table { entries: table.entries.reserved(self.program.steps.len() + 1), ..table }
    }

    /// A table that takes memory as it meets states, up to about `bytes`.
    pub fn growing_table(&self, bytes: usize) -> Table {
        Table {
            entries: StepCache::new(self.program.pattern.alphabet().count(), UNKNOWN, bytes),
            firsts: [[UNKNOWN; _]; _],
            questions: Vec::new(),
            closure: Closure::new(self.program.steps.len()),
            key: Vec::with_capacity(self.program.steps.len() + 1),
            pace: Pace::default(),
        }
    }

    /// The bytes that each growing table may take, where `dfas` DFAs share a memory limit.
    pub(crate) fn share_of_memory(memory: usize, dfas: usize) -> usize {
        const LEAST_BYTES: usize = 16 << 10;
        (memory / 2 / dfas).clamp(LEAST_BYTES, CACHE_BYTES)
    }

    /// The row of the start state. `side` gives the [`Side`] of the symbol behind the run.
    #[inline(always)]
    fn first(&self, table: &mut Table, begin: Begin, side: impl FnOnce() -> Side) -> u32 {
        let side = if self.program.pattern.looks().is_empty() { Side::Other } else { side() };
        match table.firsts[begin as usize][side as usize] {
            UNKNOWN => self.learn_first(table, begin, side),
            row => row,
        }
    }

    /// The entry of a state for a symbol. `ask` says whether the look-around with some number holds
    /// before the symbol.
    #[inline(always)]
    fn entry(
        &self,
        table: &mut Table,
        row: u32,
        class: ClassId,
        mut ask: impl FnMut(usize) -> bool,
    ) -> u32 {
        let mut entry = table.entries.step(Row(row), class.index());
        while entry >= ASKS {
            let Some(question) = table.questions.get((entry - ASKS) as usize) else {
                return self.learn(table, row, class, &mut ask);
            };
            entry = question.then[usize::from(ask(question.look_around))];
        }
        entry
    }

    /// Runs from `at` until the span that begins there is known: the longest match or the first, as
    /// the pattern's options say. With `EARLIEST`, it stops where any match ends.
    #[inline(always)]
    pub fn forward<const EARLIEST: bool>(
        &self,
        table: &mut Table,
        window: &Window<'_>,
        at: usize,
    ) -> Run {
        self.forward_from::<EARLIEST>(table, window, at, self.for_spans, &mut no_look_around)
    }

    /// Whether a whole text matches.
    #[inline]
    pub(crate) fn matches_all(
        &self,
        table: &mut Table,
        text: &[u8],
        ask: &mut impl FnMut(usize, usize) -> bool,
    ) -> bool {
        self.forward_from::<false>(table, &Window::whole(text), 0, Begin::Here, ask).matched
            == Some(text.len())
    }

    /// Runs from `at` until nothing is active. With `EARLIEST`, it stops where any match ends.
    #[inline(always)]
    pub(crate) fn forward_from<const EARLIEST: bool>(
        &self,
        table: &mut Table,
        window: &Window<'_>,
        mut at: usize,
        begin: Begin,
        ask: &mut impl FnMut(usize, usize) -> bool,
    ) -> Run {
        let (alphabet, bytes) = (self.program.pattern.alphabet(), window.bytes);
        let (mut row, mut matched) =
            (self.first(table, begin, || window.side_before(alphabet, at)), usize::MAX);
        let stops = if EARLIEST { EMPTY | MATCHED } else { EMPTY };
        loop {
            let (steps, last_match) = table.run_over(alphabet, &mut row, bytes[at..].iter(), stops);
            (matched, at) = (last_match.map_or(matched, |steps| at + steps), at + steps);
            if at == bytes.len() && !window.last {
                break;
            }
            let (class, len) = alphabet.read(bytes, at);
            let entry = self.entry(table, row, class, |number| ask(number, at));
            matched = if entry & MATCHED != 0 { at } else { matched };
            if entry & stops != 0 {
                break;
            }
            (row, at) = (entry & !MATCHED, at + len);
        }
        Run { matched: (matched != usize::MAX).then_some(matched), stopped: at }
    }

    /// Runs back from `at` until nothing is active, or as far as `floor`. Unless the window is the
    /// last, `at` must be before its end.
    #[inline]
    pub(crate) fn backward(
        &self,
        table: &mut Table,
        window: &Window<'_>,
        floor: usize,
        at: usize,
        begin: Begin,
    ) -> Run {
        self.backward_from::<false>(table, window, [floor, at], begin, &mut no_look_around)
    }

    /// As [`backward`](Self::backward). With `EARLIEST`, it stops where any match starts.
    #[inline(always)]
    pub(crate) fn backward_from<const EARLIEST: bool>(
        &self,
        table: &mut Table,
        window: &Window<'_>,
        [floor, mut at]: [usize; 2],
        begin: Begin,
        ask: &mut impl FnMut(usize, usize) -> bool,
    ) -> Run {
        let stops = if EARLIEST { EMPTY | MATCHED } else { EMPTY };
        let (alphabet, bytes) = (self.program.pattern.alphabet(), window.bytes);
        let (mut row, mut matched) =
            (self.first(table, begin, || alphabet.side(alphabet.read(bytes, at).0)), None);
        loop {
            let (steps, last_match) =
                table.run_over(alphabet, &mut row, bytes[floor.min(at)..at].iter().rev(), stops);
            (matched, at) = (last_match.map(|steps| at - steps).or(matched), at - steps);
            let (class, len) = window.read_before(alphabet, at);
            let entry = self.entry(table, row, class, |number| ask(number, at));
            matched = if entry & MATCHED != 0 { Some(at) } else { matched };
            if entry & stops != 0 || at <= floor {
                return Run { matched, stopped: at };
            }
            (row, at) = (entry & !MATCHED, at - len);
        }
    }

    /// Whether a match lies anywhere in a text. With nothing active, `skip` gives the next offset
    /// that one may start at, and `None` if there is none.
    #[inline(always)]
    pub(crate) fn finds(
        &self,
        table: &mut Table,
        text: &[u8],
        skip: Option<impl Fn(usize) -> Option<usize>>,
    ) -> bool {
        let (alphabet, window, mut at) = (self.program.pattern.alphabet(), Window::whole(text), 0);
        loop {
            let Some(start) = skip.as_ref().map_or(Some(at), |skip| skip(at)) else { return false };
            let mut row =
                self.first(table, Begin::Anywhere, || window.side_before(alphabet, start));
            let stops = if skip.is_some() { MATCHED | EMPTY } else { MATCHED };
            at = start;
            loop {
                let (class, len) = alphabet.read(text, at);
                let mut entry = table.entries.step(Row(row), class.index());
                if entry & stops != 0 || len == 0 {
                    entry = self.entry(table, row, class, |number| no_look_around(number, at));
                    if entry & MATCHED != 0 || len == 0 {
                        return entry & MATCHED != 0;
                    } else if entry & stops != 0 {
                        at += len;
                        break;
                    }
                }
                (row, at) = (entry & !EMPTY, at + len);
            }
        }
    }
}
