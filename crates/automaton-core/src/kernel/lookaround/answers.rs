//! Whether a look-around holds at an offset.
//!
//! Most look-arounds are settled within a few symbols, by a *probe*: a DFA of the body runs from
//! the offset, forwards for a look-ahead and backwards for a look-behind, until it matches or dies.
//! But for `a(?=.*x)`, probes would read to the end of the line from every `a`. So their steps are
//! counted. Once they add up to twice the length of the text, one pass in the opposite direction
//! fills a *table* with the answer at every offset: a look-ahead holds where the reversed body has
//! an end, and a look-behind where the body itself has one. So a look-around takes a few steps for
//! each symbol of the text.
//!
//! Two things spare most probes. The symbol next to the offset often settles the answer, as it
//! always does for `(?!\d)`. And a look-ahead whose body holds a string, as `(?=.*water)` does,
//! can't match until shortly before that string.

use super::list::{Body, bodies, leaves};
use crate::kernel::dfa::{Begin, Dfa, Firsts, Table};
use crate::kernel::pattern::{ClassId, Pattern, Program, Reading};
use crate::kernel::prefilter::{literal, most_bytes};
use crate::kernel::scan::Window;
use crate::kernel::support::{Pool, tally};
use crate::{Error, Expr, Options};
use memchr::memmem::Finder;
use std::sync::{Arc, OnceLock};

/// A body that can't match more than this many bytes is always probed and never gets a table,
/// unless it holds a look-around itself.
const LONGEST_ALWAYS_PROBED: usize = 128;
/// Starting a probe takes about as long as this many steps of a DFA.
const STEPS_TO_START: usize = 4;
/// Probes may take this many steps for each byte of the text before a table is filled. Filling
/// takes one step a byte, but its steps are slower.
const STEPS_PER_BYTE: usize = 2;
/// The search for a body's required string passes this many bytes in the time of one step.
const BYTES_PER_STEP: usize = 16;
/// The test of a look-around calls the tests of those nested in it, down to this depth. Deeper
/// look-arounds get tables, filled from the innermost outwards, so that the stack stays bounded.
const MOST_LEVELS: usize = 32;
/// A thread keeps the tables of this many texts, so that searches of different texts may take
/// turns.
const TEXTS_KEPT: usize = 4;

/// The look-arounds of one pattern, ready to be tested.
pub struct LookArounds {
    pub(super) all: Vec<Compiled>,
    /// A pattern that has the sets and assertions of the whole expression and of every body.
    pattern: Arc<Pattern>,
    dfa_bytes: usize,
    work: Pool<AnswerScratch>,
}

/// A search for a string that every match of a body holds, and the body compiled without its own
/// look-around.
type RequiredString = (Finder<'static>, Arc<Pattern>);

/// One look-around, with its tables and automata. Each is built when it is first needed.
pub(super) struct Compiled {
    pub body: Body,
    is_always_probed: bool,
    /// By the class of the first symbol that a probe would read: whether the body matches, if that
    /// symbol tells.
    by_next_symbol: OnceLock<Box<[Option<bool>]>>,
    /// For a look-ahead: a string that every match of the body holds, if there is one.
    string: OnceLock<Option<Box<RequiredString>>>,
    /// The body's DFA for reading forwards, and its DFA for reading backwards.
    dfas: [OnceLock<Dfa>; 2],
    /// The body's program, with steps for the edges of its groups.
    pub with_groups: OnceLock<Program>,
}

impl Compiled {
    #[inline]
    fn dfa(&self, all: &LookArounds, is_backward: bool) -> &Dfa {
        let build = || {
            Dfa::of_program(
                all.program(&self.body, Reading { is_backward, saves: false }),
                is_backward,
            )
        };
        self.dfas[usize::from(is_backward)].get_or_init(build)
    }
}

/// One thread's working memory.
#[derive(Default)]
struct AnswerScratch {
    /// By look-around and direction, the states of its DFA. A run takes them out, since it may ask
    /// questions too.
    states: Vec<[Option<Box<Table>>; 2]>,
    /// The latest text first: its serial, and what is known of each look-around in it.
    texts: [(u64, Vec<Known>); TEXTS_KEPT],
}

/// What is known of one look-around in one text.
enum Known {
    /// There is no table yet, and probes have `spent` so many steps.
    Probed { spent: usize, ahead: Ahead },
    /// A bit for each offset, which is set where the body matches.
    Filled(Vec<u64>),
}

/// What the last search for a body's required string has shown. The body matches at no offset in
/// `from..possible`, and the offsets in `possible..until` need a probe.
#[derive(Clone, Copy, Default)]
struct Ahead {
    from: usize,
    possible: usize,
    until: usize,
}

impl LookArounds {
    /// For a pattern that has passed [`check`](Self::check).
    pub fn new(expr: &Expr, options: &Options) -> Result<Self, Error> {
        let bodies = bodies(expr);
        let pattern = leaves(expr, &bodies).pattern(options)?;
        let is_short = |body: &Expr| {
            body.depth() <= MOST_LEVELS
                && most_bytes(body, options.encoding())
                    .is_some_and(|bytes| bytes <= LONGEST_ALWAYS_PROBED)
        };
        let compiled = |body: Body| Compiled {
            is_always_probed: !body.around.body.has_look_around() && is_short(&body.around.body),
            by_next_symbol: OnceLock::new(),
            string: OnceLock::new(),
            dfas: Default::default(),
            with_groups: OnceLock::new(),
            body,
        };
        Ok(Self {
            dfa_bytes: Dfa::share_of_memory(options.limits.memory, 2 * bodies.len() + 2),
            all: bodies.into_iter().map(compiled).collect(),
            pattern,
            work: Pool::new(AnswerScratch::default),
        })
    }

    /// A pattern with all the sets and assertions that a program of the whole pattern, or of a
    /// body, needs.
    pub(crate) fn pattern(&self) -> &Arc<Pattern> {
        &self.pattern
    }

    /// The bytes that the states of one DFA may take.
    pub(crate) fn dfa_bytes(&self) -> usize {
        self.dfa_bytes
    }

    pub(super) fn program(&self, body: &Body, reading: Reading) -> Program {
        Program::numbered(&body.around.body, body.numbers, self.pattern.clone(), reading)
            .expect("the pattern was built with as deep a stack")
    }

    /// Whether the look-around with some number holds at an offset of the window, which must be
    /// [numbered](Window::numbered).
    #[inline]
    pub fn holds(&self, window: &Window<'_>, number: usize, at: usize) -> bool {
        debug_assert_ne!(window.serial, 0);
        let (text, place) = window.surrounded();
        let matches = self.answer_by_next_symbol(&text, number, place + at);
        let matches = matches.unwrap_or_else(|| {
            self.work.with(|work| self.matches(work, &text, number, place + at))
        });
        matches != self.all[number].body.around.is_negated
    }

    /// As [`holds`](Self::holds), at an offset of a whole text.
    fn ask(&self, work: &mut AnswerScratch, text: &Window<'_>, number: usize, at: usize) -> bool {
        let matches = self
            .answer_by_next_symbol(text, number, at)
            .unwrap_or_else(|| self.matches(work, text, number, at));
        matches != self.all[number].body.around.is_negated
    }

    /// Whether a body matches at an offset, if the symbol next to the offset tells.
    #[inline(always)]
    fn answer_by_next_symbol(&self, text: &Window<'_>, number: usize, at: usize) -> Option<bool> {
        let alphabet = self.pattern.alphabet();
        let (class, _) = match self.all[number].body.around.is_behind {
            true => alphabet.read_last(&text.bytes[..at]),
            false => alphabet.read(text.bytes, at),
        };
        self.answer_by_class(number, class)
    }

    /// Whether a look-ahead holds before every symbol of a class, or before none. `None` for a
    /// look-behind, and if that depends on more than the symbol.
    pub(crate) fn holds_before(&self, number: usize, class: ClassId) -> Option<bool> {
        let around = &self.all[number].body.around;
        (!around.is_behind && class != ClassId::EDGE).then_some(())?;
        Some(self.answer_by_class(number, class)? != around.is_negated)
    }

    /// Whether a body matches, if the class of the first symbol that a probe would read tells.
    #[inline(always)]
    fn answer_by_class(&self, number: usize, class: ClassId) -> Option<bool> {
        let (own, alphabet) = (&self.all[number], self.pattern.alphabet());
        let is_behind = own.body.around.is_behind;
        let verdicts = own.by_next_symbol.get_or_init(|| {
            let firsts = Firsts::new(own.dfa(self, is_behind).program());
            let is_one_class = own.body.around.body.as_class().is_some()
                && !own.body.around.body.has_look_around();
            let verdict = |class| {
                Some(firsts.ever_allow(class)).filter(|&may_match| is_one_class || !may_match)
            };
            alphabet.classes().map(verdict).collect()
        });
        verdicts[class.index()]
    }

    /// Whether a body matches at an offset.
    fn matches(
        &self,
        work: &mut AnswerScratch,
        text: &Window<'_>,
        number: usize,
        at: usize,
    ) -> bool {
        let own = &self.all[number];
        if own.is_always_probed {
            return self.probe(work, text, number, at).0;
        }
        match *self.known(work, text, number) {
            Known::Filled(ref bits) => return bits[at / 64] >> (at % 64) & 1 == 1,
            Known::Probed { ahead, .. } if (ahead.from..ahead.possible).contains(&at) => {
                return false;
            }
            _ if own.body.level > MOST_LEVELS => {
                let nested = usize::from(own.body.around.body.marks().look_arounds);
                (number..=number + nested).rev().for_each(|inner| self.fill(work, text, inner));
            }
            Known::Probed { spent, .. } if spent > STEPS_PER_BYTE * text.bytes.len() => {
                self.fill(work, text, number)
            }
            Known::Probed { mut spent, mut ahead } => {
                if !(ahead.possible..ahead.until).contains(&at) {
                    ahead = self.find_required_string(own, text.bytes, at, &mut spent);
                }
                let (matches, steps) = if at < ahead.possible {
                    (false, 0)
                } else {
                    self.probe(work, text, number, at)
                };
                *self.known(work, text, number) =
                    Known::Probed { spent: spent + STEPS_TO_START + steps, ahead };
                return matches;
            }
        }
        // The table has just been filled, and now gives the answer.
        self.matches(work, text, number, at)
    }

    /// Searches for the body's required string from `at`. The more steps have been `spent` on
    /// probes, the further it looks. It adds its own work to `spent`.
    fn find_required_string(
        &self,
        own: &Compiled,
        text: &[u8],
        at: usize,
        spent: &mut usize,
    ) -> Ahead {
        const FIRST_BYTES: usize = 256;
        let string = own.string.get_or_init(|| {
            let around = Some(&own.body.around).filter(|around| !around.is_behind)?;
            let pattern =
                Pattern::compile(&around.body.plain(), self.pattern.source().1, &[], Ok).ok()?;
            Some(Box::new((Finder::new(&literal(&pattern, false)?.bytes).into_owned(), pattern)))
        });
        let Some((finder, pattern)) = string.as_deref() else {
            return Ahead { until: usize::MAX, ..Ahead::default() };
        };
        let (alphabet, len) = (pattern.alphabet(), finder.needle().len());
        let seen = &text[at..text.len().min(at + len + FIRST_BYTES + BYTES_PER_STEP * *spent)];
        let place = match finder.find(seen) {
            Some(ahead) => at + ahead,
            None if at + seen.len() == text.len() => {
                *spent += seen.len() / BYTES_PER_STEP;
                return Ahead { from: at, possible: usize::MAX, until: usize::MAX };
            }
            None => alphabet.encoding().floor(text, at + seen.len() - len),
        };
        let earliest = pattern.extent().earliest_start(alphabet, text, at, place);
        *spent += (place - at) / BYTES_PER_STEP + place - earliest;
        Ahead { from: at, possible: earliest, until: place + 1 }
    }

    /// What is known of a look-around in a text. The text becomes the latest of those that are
    /// kept, and takes the place of the oldest if it is new.
    #[inline]
    fn known<'w>(
        &self,
        work: &'w mut AnswerScratch,
        text: &Window<'_>,
        number: usize,
    ) -> &'w mut Known {
        if work.texts[0].0 != text.serial || work.texts[0].1.is_empty() {
            let kept =
                work.texts.iter().position(|known| known.0 == text.serial && !known.1.is_empty());
            work.texts[..=kept.unwrap_or(TEXTS_KEPT - 1)].rotate_right(1);
            if kept.is_none() {
                let (serial, each) = &mut work.texts[0];
                *serial = text.serial;
                each.clear();
                each.resize_with(self.all.len(), || Known::Probed {
                    spent: 0,
                    ahead: Ahead::default(),
                });
            }
        }
        &mut work.texts[0].1[number]
    }

    /// Calls `run` with a DFA of a body, its states, and the rest of the working memory.
    #[inline(always)]
    fn with_dfa<T>(
        &self,
        work: &mut AnswerScratch,
        (number, is_backward): (usize, bool),
        run: impl FnOnce(&Dfa, &mut Table, &mut AnswerScratch) -> T,
    ) -> T {
        let (own, way) = (&self.all[number], usize::from(is_backward));
        let dfa = own.dfa(self, is_backward);
        if work.states.is_empty() {
            work.states.resize_with(self.all.len(), Default::default);
        }
        let kept = work.states[number][way].take();
        let mut states = kept.unwrap_or_else(|| Box::new(dfa.growing_table(self.dfa_bytes)));
        let result = run(dfa, &mut states, work);
        work.states[number][way] = Some(states);
        result
    }

    /// Whether a body matches at an offset, and how many bytes it took to tell.
    #[inline]
    fn probe(
        &self,
        work: &mut AnswerScratch,
        text: &Window<'_>,
        number: usize,
        at: usize,
    ) -> (bool, usize) {
        let is_behind = self.all[number].body.around.is_behind;
        let run = self.with_dfa(work, (number, is_behind), |dfa, states, work| {
            let ask = &mut |inner, at| self.ask(work, text, inner, at);
            match is_behind {
                true => dfa.backward_from::<true>(states, text, [0, at], Begin::Here, ask),
                false => dfa.forward_from::<true>(states, text, at, Begin::Here, ask),
            }
        });
        (run.matched.is_some(), run.stopped.abs_diff(at))
    }

    /// Fills the table of a look-around, by one pass in the direction opposite to its probes.
    #[cold]
    fn fill(&self, work: &mut AnswerScratch, text: &Window<'_>, number: usize) {
        tally::note("a table of look-around", None);
        let is_behind = self.all[number].body.around.is_behind;
        let mut bits = vec![0u64; text.bytes.len() / 64 + 1];
        self.with_dfa(work, (number, !is_behind), |dfa, states, work| {
            let ask = &mut |inner, at| self.ask(work, text, inner, at);
            let set = |at: usize| bits[at / 64] |= 1 << (at % 64);
            match is_behind {
                true => {
                    _ = dfa.each_end(
                        states,
                        text,
                        (Begin::Anywhere, None),
                        0..=usize::MAX,
                        ask,
                        set,
                    )
                }
                false => dfa.each_start(states, text, 0, ask, set),
            }
        });
        *self.known(work, text, number) = Known::Filled(bits);
    }
}
