//! Verifying a candidate of an exact pattern, by lazy DFAs unless it is a [short string](literal).
//!
//! A forward run from each offset at which a match may start gives the spans. Most candidates have
//! one such offset. Where many runs fail, one backward pass lists the true starts. Runs can still
//! add up to quadratic time, as those of `a|a.*b` do, so they are counted, and past a multiple of
//! the text the DFAs give up.
//!
//! Each thread compiles a pattern when it first has a candidate, and keeps a bounded number of
//! them.

mod literal;
mod variant;

pub(crate) use literal::ShortLiteral;

use super::candidates::CandidateRange;
use crate::model::{End, Match};
use automaton_core::kernel::{Encoding, Window, tally};
use automaton_core::{Expr, Options};
use variant::{Simplified, Variant};

/// The most bytes of DFAs that one thread keeps.
const MOST_BYTES: usize = if cfg!(test) { 64 << 10 } else { 64 << 20 };
/// In a longer candidate, counted repetitions are not [relaxed](variant) to loops.
const LONGEST_RELAXED: usize = 1 << 10;
/// Starting a run takes about as long as so many of its steps.
const STEPS_TO_START: usize = 4;
/// The steps that may be taken in vain before the DFAs give up: for any candidate, and for each of
/// its bytes.
const WASTE: [usize; 2] = [if cfg!(test) { 64 } else { 1 << 12 }, 16];

/// The spans from this offset on are left to the pattern's own kernels.
pub(super) struct GaveUp {
    pub at: usize,
}

/// The DFAs that one thread has compiled.
#[derive(Default)]
pub(super) struct ExactVerifiers {
    /// By member, and then by how the pattern is simplified.
    variants: Vec<[Option<Box<Variant>>; 4]>,
    bytes: usize,
    /// The offsets at which matches start, from right to left.
    starts: Vec<usize>,
}

/// One candidate, with its pattern.
#[derive(Clone, Copy)]
struct ExactTask<'a> {
    source: (&'a Expr, &'a Options),
    member: usize,
    is_ascii: bool,
    /// The text up to the candidate's end, and one symbol more for the assertions.
    window: Window<'a>,
}

impl<'a> ExactTask<'a> {
    #[inline]
    fn new(source: (&'a Expr, &'a Options), window: Window<'a>, candidate: CandidateRange) -> Self {
        let (encoding, text) = (source.1.encoding(), window.bytes);
        let bytes = &text[..encoding.ceil(text, candidate.end + 1)];
        let follows_ascii =
            candidate.start > 0 || window.before.is_none_or(|symbol| symbol.0 < 0x80);
        Self {
            source,
            member: candidate.member,
            is_ascii: follows_ascii && bytes[candidate.start.saturating_sub(1)..].is_ascii(),
            window: Window { bytes, last: window.last && candidate.end == text.len(), ..window },
        }
    }

    fn encoding(&self) -> Encoding {
        self.source.1.encoding()
    }
}

impl ExactVerifiers {
    /// Calls `run` with a variant of the task's pattern, and with room for its starts.
    #[inline(always)]
    fn with<T>(
        &mut self,
        task: &ExactTask<'_>,
        is_relaxed: bool,
        run: impl FnOnce(&mut Variant, &mut Vec<usize>) -> T,
    ) -> T {
        if self.variants.len() <= task.member || self.bytes > MOST_BYTES {
            self.make_room(task.member);
        }
        let slot = &mut self.variants[task.member]
            [2 * usize::from(task.is_ascii) + usize::from(is_relaxed)];
        let known = slot.as_ref().map_or(0, |variant| variant.bytes());
        let how = Simplified { is_ascii: task.is_ascii, is_relaxed };
        let variant =
            slot.get_or_insert_with(|| Box::new(Variant::new(task.source.0, task.source.1, how)));
        let result = run(variant, &mut self.starts);
        self.bytes = self.bytes + variant.bytes() - known;
        result
    }

    #[cold]
    fn make_room(&mut self, member: usize) {
        tally::note("exact candidates", None);
        if self.bytes > MOST_BYTES {
            self.variants.clear();
            self.bytes = 0;
        }
        self.variants.resize_with(self.variants.len().max(member + 1), Default::default);
    }

    /// Calls `each` with the spans within a candidate, in order, until that returns false.
    #[inline]
    pub fn spans(
        &mut self,
        source: (&Expr, &Options),
        window: Window<'_>,
        candidate: CandidateRange,
        each: &mut impl FnMut(Match) -> bool,
    ) -> Result<(), GaveUp> {
        let task = ExactTask::new(source, window, candidate);
        let (mut at, mut is_relaxed) =
            (candidate.start, candidate.bytes().len() <= LONGEST_RELAXED);
        loop {
            let rest = CandidateRange { start: at, ..candidate };
            match self.with(&task, is_relaxed, |variant, starts| {
                spans_by(variant, starts, &task, rest, each)
            }) {
                Ok(()) => return Ok(()),
                Err(GaveUp { at: stopped }) if is_relaxed && !source.0.has_look_around() => {
                    (at, is_relaxed) = (stopped, false)
                }
                Err(gave_up) => {
                    tally::note("DFAs given up", None);
                    return Err(gave_up);
                }
            }
        }
    }

    /// Calls `each` with the ends within a candidate, in order.
    pub fn ends(
        &mut self,
        source: (&Expr, &Options),
        window: Window<'_>,
        candidate: CandidateRange,
        mut each: impl FnMut(End),
    ) {
        let task = ExactTask::new(source, window, candidate);
        for is_relaxed in [true, false] {
            let is_done = self.with(&task, is_relaxed, |variant, ends| {
                ends.clear();
                if variant.rules_out(&window.bytes[candidate.bytes()]) {
                    return true;
                }
                let (dfa, table) = &mut variant.forward;
                dfa.ends(table, &task.window, candidate.start, ends);
                ends.last().is_none_or(|&last| {
                    variant.is_faithful_in(&window.bytes[candidate.start..last])
                })
            });
            if is_done {
                return self
                    .starts
                    .iter()
                    .for_each(|end| each(End { end: window.offset + end, cost: 0 }));
            }
        }
    }
}

/// Calls `each` with the spans in a candidate. It gives up at a span that the variant matches and
/// the true pattern may not, or once it has wasted too many steps.
#[inline(always)]
fn spans_by(
    variant: &mut Variant,
    starts: &mut Vec<usize>,
    task: &ExactTask<'_>,
    candidate: CandidateRange,
    each: &mut impl FnMut(Match) -> bool,
) -> Result<(), GaveUp> {
    let (window, len) = (&task.window, candidate.bytes().len());
    if variant.rules_out(&window.bytes[candidate.bytes()]) {
        return Ok(());
    }
    let (mut at, mut wasted, mut knows_starts) = (candidate.start, 0, false);
    loop {
        let next = match knows_starts {
            true => std::iter::from_fn(|| starts.pop()).find(|&start| start >= at),
            false => variant.next_start(window.bytes, at, candidate.last_hit),
        };
        let Some(start) = next.map(|start| task.encoding().ceil(window.bytes, start)) else {
            return Ok(());
        };
        if wasted > WASTE[0] + WASTE[1] * len {
            return Err(GaveUp { at: start });
        } else if wasted > len + 8 * STEPS_TO_START && !knows_starts {
            tally::note("starts by a backward pass", None);
            let (dfa, table) = variant.backward();
            starts.clear();
            dfa.starts(table, window, start, starts);
            knows_starts = true;
            continue;
        }
        let (dfa, table) = &mut variant.forward;
        let run = dfa.forward::<false>(table, window, start);
        wasted += STEPS_TO_START + run.stopped - run.matched.unwrap_or(start);
        at = run.matched.unwrap_or(start + 1);
        match run.matched {
            Some(end)
                if task.source.0.has_look_around()
                    || !variant.is_faithful_in(&window.bytes[start..end]) =>
            {
                return Err(GaveUp { at: start });
            }
            Some(end)
                if !each(Match {
                    start: window.offset + start,
                    end: window.offset + end,
                    cost: 0,
                }) =>
            {
                return Ok(());
            }
            _ => {}
        }
    }
}
