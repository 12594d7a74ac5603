//! What spares a call the scan: the text's length, an anchor, a literal, and a [`Dfa`].
//!
//! A scan takes time to start, which a call on one line can't win back. `^\d{4}$` can't match a
//! text of three bytes, so its length answers. `\d+ apples` can't match a text without ` apples`,
//! so `memmem` answers. Most other short texts are run through the lazy DFA.

use super::runs::Runs;
use super::shift_and::ShiftAnd;
use crate::kernel::dfa::{Begin, Dfa, LEAST_MEMORY, Table};
use crate::kernel::pattern::{Kind, Pattern};
use crate::kernel::prefilter::{RequiredFactor, factors, first_bytes, literal};
use crate::kernel::scan::Window;
use crate::kernel::support::{Pool, tally};
use crate::{Assertion, Expr, Kernel, Span};
use memchr::memmem::Finder;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

/// Up to this many bytes, a DFA is done before a scan has started.
const SHORT_TEXT: usize = 512;

/// A probe takes as long to make as this many calls do.
const CALLS_BEFORE_A_PROBE: usize = 100;
/// A probe is used on short texts only if it is likely to pass less than this share of offsets.
const RARE: f64 = 1.0 / 500.0;
/// A probe is used for landmarks only if it is likely to pass less than this share of offsets.
const UNCOMMON: f64 = 1.0 / 50.0;

/// What is known of one pattern that can spare a call the scan. The costly parts are built on first
/// use.
pub(crate) struct Shortcuts {
    pub(super) pattern: Arc<Pattern>,
    /// The lengths, in bytes, that a text with a match can have.
    lengths: RangeInclusive<usize>,
    /// Whether every match starts where the text does, and whether every one ends where it does.
    pub starts_text: bool,
    ends_text: bool,
    /// A string that every match has, and whether it is the whole pattern.
    pub(super) literal: Option<(Finder<'static>, bool)>,
    dfas: OnceLock<Option<Box<Dfas>>>,
    factors: OnceLock<Vec<RequiredFactor>>,
    runs: OnceLock<Option<Box<Runs>>>,
    /// The index of the factor whose probe suits short texts. It is chosen once there have been
    /// [`CALLS_BEFORE_A_PROBE`] calls on short texts.
    rare_factor: OnceLock<Option<usize>>,
    /// Shift-And for the pattern. It is made when `rare_factor` is chosen, if no factor is rare.
    shift_and: OnceLock<Option<Box<ShiftAnd>>>,
    /// The states of the two DFAs, and how many calls have used those states.
    tables: Pool<Option<([Table; 2], usize)>>,
}

/// A pattern's lazy DFAs in both directions.
pub(super) struct Dfas {
    pub forward: Dfa,
    pub backward: Dfa,
    /// Whether a match can start with each byte, if few can.
    pub firsts: Option<[bool; 256]>,
}

impl Dfas {
    pub fn tables(&self) -> [Table; 2] {
        [self.forward.table(), self.backward.table()]
    }
}

/// Whether every match starts with an assertion, or with `is_end` ends with it.
fn is_anchored(expr: &Expr, assertion: Assertion, is_end: bool) -> bool {
    let (children, anchors) = (expr.children(), |child| is_anchored(child, assertion, is_end));
    match *expr.kind() {
        Kind::Assertion(own, _) => own == assertion,
        Kind::Concat => {
            (if is_end { children.last() } else { children.first() }).is_some_and(anchors)
        }
        Kind::Union | Kind::Repeat { min: 1.., .. } => children.iter().all(anchors),
        _ => false,
    }
}

impl Shortcuts {
    /// `None` if the options allow no shortcuts. It recurses over the pattern.
    pub fn new(pattern: &Arc<Pattern>) -> Option<Arc<Self>> {
        let ((expr, options), extent) = (pattern.source(), pattern.extent());
        if options.kernel != Kernel::Auto
            || options.limits.memory < LEAST_MEMORY + 2 * pattern.bytes()
        {
            return None;
        }
        let anchored = |assertion, is_end| !options.lines && is_anchored(expr, assertion, is_end);
        let (starts_text, ends_text) =
            (anchored(Assertion::TextStart, false), anchored(Assertion::TextEnd, true));
        let longest = extent.longest(pattern.root()).filter(|_| starts_text && ends_text);
        let literal = literal(pattern, false).filter(|literal| {
            literal.is_all || literal.bytes.len() >= 3 && !starts_text && !ends_text
        });
        Some(Arc::new(Self {
            pattern: pattern.clone(),
            lengths: extent.shortest(pattern.root())..=longest.unwrap_or(usize::MAX),
            starts_text,
            ends_text,
            literal: literal
                .map(|literal| (Finder::new(&literal.bytes).into_owned(), literal.is_all)),
            dfas: OnceLock::new(),
            factors: OnceLock::new(),
            runs: OnceLock::new(),
            rare_factor: OnceLock::new(),
            shift_and: OnceLock::new(),
            tables: Pool::new(|| None),
        }))
    }

    #[inline]
    pub(super) fn dfas(&self) -> Option<&Dfas> {
        let build = || {
            let dfa = |is_backward| Dfa::new(self.pattern.source().0, &self.pattern, is_backward);
            Some(Box::new(Dfas {
                forward: dfa(false)?,
                backward: dfa(true)?,
                firsts: first_bytes(&self.pattern),
            }))
        };
        self.dfas.get_or_init(build).as_deref()
    }

    /// Searches for literals that every match holds, the most promising first.
    #[inline]
    pub(super) fn factors(&self) -> &[RequiredFactor] {
        self.factors.get_or_init(|| factors(&self.pattern, UNCOMMON))
    }

    #[inline]
    pub(super) fn runs(&self) -> Option<&Runs> {
        self.runs.get_or_init(|| Runs::new(&self.pattern).map(Box::new)).as_deref()
    }

    /// Builds now what only some texts' spans need, so that no later search allocates it.
    pub fn prepare_for_spans(&self) {
        _ = (self.factors(), self.runs());
    }

    #[inline(always)]
    fn with_dfas<T>(&self, run: impl FnOnce(&Dfas, &mut ([Table; 2], usize)) -> T) -> Option<T> {
        let dfas = self.dfas()?;
        Some(self.tables.with(
            #[inline(always)]
            |tables| run(dfas, tables.get_or_insert_with(|| (dfas.tables(), 0))),
        ))
    }

    /// Whether the text has a match, unless a scan would tell that sooner. On a short field a call
    /// takes as long as the answer, so this is always inlined.
    #[inline(always)]
    pub fn is_match(&self, text: &[u8]) -> Option<bool> {
        if !self.lengths.contains(&text.len()) {
            return Some(false);
        }
        let is_short = text.len() <= SHORT_TEXT;
        if let Some((finder, is_all)) = self.literal.as_ref().filter(|_| is_short) {
            let is_there = finder.find(text).is_some();
            if !is_there || *is_all {
                return Some(is_there);
            }
        }
        if is_short && self.probed(text) == Some(None) {
            return Some(false);
        }
        (is_short || self.starts_text || self.ends_text).then(|| self.run(text))?
    }

    fn run(&self, text: &[u8]) -> Option<bool> {
        let window = Window::whole(text);
        self.with_dfas(
            #[inline(always)]
            |dfas, ([forward, backward], calls)| match &dfas.firsts {
                _ if self.starts_text => {
                    dfas.forward.forward::<true>(forward, &window, 0).matched.is_some()
                }
                _ if self.ends_text => dfas
                    .backward
                    .backward(backward, &window, 0, text.len(), Begin::Here)
                    .matched
                    .is_some(),
                firsts => {
                    *calls += 1;
                    if *calls == CALLS_BEFORE_A_PROBE && self.literal.is_none() {
                        let rare = || self.factors().iter().position(|factor| factor.share < RARE);
                        if self.rare_factor.get_or_init(rare).is_none() {
                            self.shift_and
                                .get_or_init(|| ShiftAnd::new(&self.pattern).map(Box::new));
                        }
                    }
                    let skip = firsts
                        .as_ref()
                        .map(|firsts| |at: usize| Some(at + first_of(firsts, &text[at..])?));
                    dfas.forward.finds(forward, text, skip)
                }
            },
        )
    }

    /// The first offset of a short text where the rare factor may start, or `Some(None)` if there
    /// is no such offset. `None` if no probe suits short texts.
    #[inline(always)]
    pub(super) fn probed(&self, text: &[u8]) -> Option<Option<usize>> {
        let index = (*self.rare_factor.get()?)?;
        let factor = &self.factors()[index];
        tally::note("probe of a short text", None);
        Some(factor.probe.first_in(text))
    }

    /// The search for spans that suits a text best, if that is Shift-And.
    #[inline]
    pub fn shift_and(&self, text: &[u8]) -> Option<&ShiftAnd> {
        self.shift_and.get()?.as_deref().filter(|_| text.len() <= SHORT_TEXT)
    }

    /// Answers a search for spans at once, where there can be one span at most: `Some` of that
    /// span, or `Some(None)` if there is no span. `None` if a full search is needed.
    #[inline]
    pub fn known_span(&self, text: &[u8]) -> Option<Option<Span>> {
        if !self.lengths.contains(&text.len()) {
            return Some(None);
        } else if self.starts_text {
            return Some(self.end_of_span_at(text, 0)?.map(|end| Span { start: 0, end }));
        } else if self.ends_text || text.len() > SHORT_TEXT {
            return self.only_span(text);
        }
        let is_ruled_out = match &self.literal {
            Some((finder, _)) => finder.find(text).is_none(),
            None => match self.probed(text) {
                Some(place) => place.is_none(),
                None => !self.run(text)?,
            },
        };
        is_ruled_out.then_some(None)
    }

    /// The end of the span that starts at an offset, if there is one. `None` if there is no DFA.
    #[inline]
    pub fn end_of_span_at(&self, text: &[u8], start: usize) -> Option<Option<usize>> {
        self.with_dfas(|dfas, ([table, _], _)| {
            dfas.forward.forward::<false>(table, &Window::whole(text), start).matched
        })
    }

    /// If every match ends where the text does: the only span, if there is one.
    #[inline]
    pub fn only_span(&self, text: &[u8]) -> Option<Option<Span>> {
        let leftmost = |dfas: &Dfas, ([_, table], _): &mut ([Table; 2], usize)| {
            dfas.backward.backward(table, &Window::whole(text), 0, text.len(), Begin::Here).matched
        };
        let start = self.ends_text.then(|| self.with_dfas(leftmost))??;
        Some(start.map(|start| Span { start, end: text.len() }))
    }
}

/// The index of the first byte that a match can start with.
#[inline(always)]
pub(super) fn first_of(firsts: &[bool; 256], bytes: &[u8]) -> Option<usize> {
    let is_first = |byte: &u8| firsts[usize::from(*byte)];
    let quiet = 8 * bytes
        .as_chunks::<8>()
        .0
        .iter()
        .take_while(|eight| !eight.iter().fold(false, |any, byte| any | is_first(byte)))
        .count();
    Some(quiet + bytes[quiet..].iter().position(is_first)?)
}
