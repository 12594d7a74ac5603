//! Whether a look-around holds at an offset.
//!
//! Most are settled within a few symbols, by a *probe*: a DFA of the body runs from the offset, forwards for a
//! look-ahead and backwards for a look-behind, until it matches or dies. But for `a(?=.*x)`, probes would read to the end
//! of the line from every `a`. So their steps are counted. Once they add up to the length of the text, one pass in the
//! opposite direction fills a *table* with the answer at every offset: a look-ahead holds where the reversed body has an
//! end, and a look-behind where the body itself has one. So a look-around takes a few steps for each symbol of the text.

use super::list::{Body, bodies, leaves};
use crate::kernel::dfa::{Begin, Dfa, Table};
use crate::kernel::pattern::{Pattern, Program, Reading};
use crate::kernel::prefilter::most_bytes;
use crate::kernel::scan::Window;
use crate::kernel::support::{Pool, tally};
use crate::{Error, Expr, Options};
use std::sync::{Arc, OnceLock};

/// A probe of a body with no longer match than so many bytes is never worth a table, unless it asks questions itself.
const LONGEST_ALWAYS_PROBED: usize = 128;
/// Starting a probe takes about as long as so many steps.
const STEPS_TO_START: usize = 4;
/// Questions recurse no deeper than this. Below it, the tables are filled from the innermost outwards.
const MOST_LEVELS: usize = 32;
/// A thread keeps the tables of so many texts, so that searches may take turns.
const TEXTS_KEPT: usize = 4;
/// The least and the most bytes for the states of one DFA.
const DFA_BYTES: [usize; 2] = [16 << 10, 1 << 20];

/// The look-arounds of one pattern, ready to be tested.
pub struct LookArounds {
    pub(super) all: Vec<Compiled>,
    /// It has the sets and assertions of the pattern and of every body.
    pattern: Arc<Pattern>,
    dfa_bytes: usize,
    work: Pool<Asking>,
}

pub(super) struct Compiled {
    pub body: Body,
    is_always_probed: bool,
    /// For reading forwards, and backwards.
    dfas: [OnceLock<Dfa>; 2],
    /// With steps for the edges of its groups.
    pub with_groups: OnceLock<Program>,
}

/// One thread's working memory.
#[derive(Default)]
struct Asking {
    /// By look-around and direction, the states of its DFA. A run takes them out, since it may ask questions too.
    states: Vec<[Option<Box<Table>>; 2]>,
    /// The latest text first: its serial, and what is known of each look-around in it.
    texts: [(u64, Vec<Known>); TEXTS_KEPT],
}

enum Known {
    /// The steps that probes have taken.
    Probed(usize),
    /// A bit for each offset, which is set where the body matches.
    Filled(Vec<u64>),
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
            dfas: Default::default(),
            with_groups: OnceLock::new(),
            body,
        };
        Ok(Self {
            dfa_bytes: (options.limits.memory / (4 * bodies.len() + 4))
                .clamp(DFA_BYTES[0], DFA_BYTES[1]),
            all: bodies.into_iter().map(compiled).collect(),
            pattern,
            work: Pool::new(Asking::default),
        })
    }

    /// A pattern with all the sets and assertions that a program of the whole pattern, or of a body, needs.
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
    pub fn holds(&self, window: &Window<'_>, number: usize, at: usize) -> bool {
        debug_assert_ne!(window.serial, 0);
        let (text, place) = window.surrounded();
        self.work.with(|work| self.ask(work, &text, number, place + at))
    }

    /// As [`holds`](Self::holds), at an offset of a whole text.
    fn ask(&self, work: &mut Asking, text: &Window<'_>, number: usize, at: usize) -> bool {
        let own = &self.all[number];
        let is_negated = own.body.around.is_negated;
        if own.is_always_probed {
            return self.probe(work, text, number, at).0 != is_negated;
        }
        match *self.known(work, text, number) {
            Known::Filled(ref bits) => return (bits[at / 64] >> (at % 64) & 1 == 1) != is_negated,
            _ if own.body.level > MOST_LEVELS => {
                let nested = usize::from(own.body.around.body.marks().look_arounds);
                (number..=number + nested).rev().for_each(|inner| self.fill(work, text, inner));
            }
            Known::Probed(spent) if spent > text.bytes.len() => self.fill(work, text, number),
            Known::Probed(spent) => {
                let (matches, steps) = self.probe(work, text, number, at);
                *self.known(work, text, number) = Known::Probed(spent + STEPS_TO_START + steps);
                return matches != is_negated;
            }
        }
        self.ask(work, text, number, at)
    }

    #[inline]
    fn known<'w>(&self, work: &'w mut Asking, text: &Window<'_>, number: usize) -> &'w mut Known {
        if work.texts[0].0 != text.serial || work.texts[0].1.is_empty() {
            let kept =
                work.texts.iter().position(|known| known.0 == text.serial && !known.1.is_empty());
            work.texts[..=kept.unwrap_or(TEXTS_KEPT - 1)].rotate_right(1);
            if kept.is_none() {
                let (serial, each) = &mut work.texts[0];
                *serial = text.serial;
                each.clear();
                each.resize_with(self.all.len(), || Known::Probed(0));
            }
        }
        &mut work.texts[0].1[number]
    }

    /// Calls `run` with a DFA of a body, its states, and the rest of the working memory.
    #[inline(always)]
    fn with_dfa<T>(
        &self,
        work: &mut Asking,
        (number, is_backward): (usize, bool),
        run: impl FnOnce(&Dfa, &mut Table, &mut Asking) -> T,
    ) -> T {
        let (own, way) = (&self.all[number], usize::from(is_backward));
        let dfa = own.dfas[way].get_or_init(|| {
            Dfa::of_program(
                self.program(&own.body, Reading { is_backward, saves: false }),
                is_backward,
            )
        });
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
        work: &mut Asking,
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

    #[cold]
    fn fill(&self, work: &mut Asking, text: &Window<'_>, number: usize) {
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
