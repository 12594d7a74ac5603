//! A long alternation, searched for as a set of its branches.
//!
//! One automaton for `ant|bee|…|colou?r` takes time for every branch at every symbol. So the
//! alternation is [split]: its plain words become one list, and each other branch becomes a pattern
//! of a set. The list and each of those patterns is a *source* of matches. An end of any source is
//! an end of the alternation, and its [spans] are chosen from theirs.
//!
//! The one automaton is still built for the calls that nothing else can answer, when the first of
//! them is made.

mod spans;
mod split;

pub(super) use spans::BranchSpans;

use super::set_hits::SetEnds;
use super::{Approx, ApproxSet, Builder, Ends};
use crate::filter::factors::{FactorReach, Symbols};
use crate::model::{End, Match, SetMatch, Settings, Spec};
use crate::plan;
use crate::spans::AlignedGroups;
use crate::verify::Alignment;
use automaton_core::kernel::{Window, with_stack};
use automaton_core::{Captures, Error, Expr, Info, Input, Matcher, Options, Search};
use std::iter::Peekable;
use std::sync::OnceLock;

pub(crate) struct Branches {
    words: Option<ListEngine>,
    others: ApproxSet,
    /// The expression of each source: the patterns of the set, and then the list of words. Last
    /// comes the whole alternation. Each comes with a bound on its matches, which is worked out
    /// when it is first needed.
    exprs: Vec<(Expr, OnceLock<FactorReach>)>,
    pub groups: AlignedGroups,
    options: Options,
    settings: Settings,
    whole: OnceLock<Approx>,
}

/// The search for all the plain words.
enum ListEngine {
    Exact(Matcher),
    Edited(Approx),
}

impl Branches {
    /// `None` unless the pattern is a long alternation that is better split.
    pub fn new(spec: Spec<'_>) -> Result<Option<Self>, Error> {
        let Spec { expr, mut options, max_cost, settings } = spec;
        let Some((words, branches)) = plan::may_split(spec).then(|| split::split(expr)).flatten()
        else {
            return Ok(None);
        };
        // The limit on positions applies to each branch, as in a set. But the one automaton must
        // still fit in memory.
        spec.check_cost()?;
        options.limits.positions = usize::MAX;
        Spec { options, ..spec }.check()?;
        let settings = Settings { max_cost, error_rate: None, ..settings.clone() };
        let mut halved = spec.options;
        halved.limits.memory /= 2;
        let search = |words: &Expr| match settings
            .exact
            .filter(|_| spec.has_exact_spans())
            .and_then(|exact| (exact.list)(words, &halved))
        {
            Some(matcher) => Ok(ListEngine::Exact(matcher)),
            None => Approx::unsplit(Spec { expr: words, options: halved, ..spec })
                .map(ListEngine::Edited),
        };
        let builder = Builder { settings: settings.clone(), ..Builder::from(halved) };
        let others = builder.build_set_exprs(branches.iter().map(|it| (it.clone(), max_cost)));
        // If a source is refused, the alternation is not split. Building it whole then either gives
        // the right error, or succeeds.
        let (Ok(others), Ok(searched)) = (others, words.as_ref().map(search).transpose()) else {
            return Ok(None);
        };
        let exprs = branches.into_iter().chain([words.unwrap_or_else(Expr::nothing), expr.clone()]);
        Ok(Some(Self {
            words: searched,
            others,
            exprs: exprs.map(|expr| (expr, OnceLock::new())).collect(),
            groups: AlignedGroups::new(expr, &spec.options, spec.allowance()),
            options,
            settings,
            whole: OnceLock::new(),
        }))
    }

    pub fn is_exact(&self) -> bool {
        self.spec().has_exact_spans()
    }

    fn spec(&self) -> Spec<'_> {
        let (expr, settings) = (&self.exprs[self.exprs.len() - 1].0, &self.settings);
        Spec { expr, max_cost: settings.max_cost, options: self.options, settings }
    }

    /// The engine with one automaton for all the branches.
    pub fn whole(&self) -> &Approx {
        let spec = Spec { options: plan::own_options(self.options), ..self.spec() };
        self.whole.get_or_init(|| Approx::unsplit(spec).expect("the pattern has been checked"))
    }

    /// A bound on the matches of one source, or else of all.
    pub fn reach(&self, source: Option<usize>) -> &FactorReach {
        let ((expr, known), costs) =
            (&self.exprs[source.unwrap_or(self.exprs.len() - 1)], &self.settings.costs);
        known.get_or_init(|| {
            let within_line =
                |all: Symbols| if self.options.lines { all.without_line_feed() } else { all };
            let exact = with_stack(expr.depth(), || {
                Ok(FactorReach::of(expr, &|class| within_line(Symbols::of(class))))
            });
            match (exact, costs.least()) {
                (Ok(exact), Some(least)) => {
                    let cap = self.spec().cap();
                    exact.with_edits((cap / least).saturating_mul(costs.widest_edit(cap)))
                }
                _ => FactorReach::default().with_loop(within_line(Symbols::between(0, u32::MAX))),
            }
        })
    }

    pub fn is_by_lines(&self) -> bool {
        self.options.lines
    }

    pub fn can_match_empty(&self) -> bool {
        let by_words =
            matches!(&self.words, Some(ListEngine::Edited(words)) if words.can_match_empty());
        by_words || self.others.can_match_empty()
    }

    pub fn info(&self) -> Info {
        let mut info = self.others.info().clone();
        if let Some(words) = &self.words {
            let own = match words {
                ListEngine::Exact(words) => words.info(),
                ListEngine::Edited(words) => words.info(),
            };
            info.kernel = format!("{}; and {}", own.kernel, info.kernel);
            info.table_bytes += own.table_bytes;
        }
        info
    }

    /// The ends of the alternation. If one end of each line will do, `by_lines` is the whole text.
    pub(super) fn ends<'a>(
        &'a self,
        input: Input<'a>,
        by_lines: Option<&'a [u8]>,
    ) -> BranchEnds<'a> {
        let words = self.words.as_ref().map(|words| match (words, by_lines) {
            (ListEngine::Exact(words), Some(text)) => ListEnds::Exact(words.line_ends(text)),
            (ListEngine::Exact(words), None) => ListEnds::Exact(words.ends_in(input.clone())),
            (ListEngine::Edited(words), _) => ListEnds::Edited(words.ends_in(input.clone())),
        });
        BranchEnds {
            words: words.unwrap_or(ListEnds::None).peekable(),
            others: self.others.ends_in(input).peekable(),
        }
    }

    /// The best match: the cheapest of the sources' spans, and of those the leftmost and then the
    /// longest.
    pub fn best(&self, input: Input<'_>) -> Option<Match> {
        let hits = spans::SourceSpans::new(self, input);
        match self.is_exact() {
            true => hits.first_exact(),
            false => hits.min_by_key(spans::order).map(Match::from),
        }
    }

    pub fn captures(&self, text: &[u8], hit: Match) -> Option<Captures<Match>> {
        let align = || Some(self.align(text, hit)).filter(|alignment| alignment.cost().is_some());
        match self.spec().expr.marks().groups {
            0 if !self.is_exact() => Some(Captures::whole(Match { cost: align()?.cost()?, ..hit })),
            _ => self.groups.find(None, text, hit, align),
        }
    }

    pub fn align(&self, text: &[u8], hit: Match) -> Alignment {
        let by_words = match &self.words {
            Some(ListEngine::Exact(_)) => return self.whole().align(text, hit),
            Some(ListEngine::Edited(words)) => words.align(text, hit),
            None => Alignment::default(),
        };
        let window = Window::whole(text).around(hit.range(), self.options.encoding());
        let ends = self.others.ends_in(Input::of_window(window).anchored(true));
        let mut fitting =
            Vec::from_iter(ends.filter(|end| end.end == hit.end && window.offset == hit.start));
        let least = fitting.iter().map(|end| end.cost).chain(by_words.cost()).min();
        fitting.retain(|end| Some(end.cost) == least);
        match fitting[..] {
            [] => by_words,
            [only] if by_words.cost() != least => {
                self.others.align(text, SetMatch::new(only.pattern, hit))
            }
            // Several branches fit equally well, and only the one automaton knows which the rule
            // for ties prefers.
            _ => self.whole().align(text, hit),
        }
    }
}

#[derive(Debug)]
enum ListEnds<'a> {
    None,
    Exact(automaton_core::Ends<'a>),
    Edited(Ends<'a>),
}

impl Iterator for ListEnds<'_> {
    type Item = End;

    #[inline]
    fn next(&mut self) -> Option<End> {
        match self {
            Self::None => None,
            Self::Exact(ends) => ends.next().map(|end| End { end, cost: 0 }),
            Self::Edited(ends) => ends.next(),
        }
    }
}

/// Each offset at which some source has an end, with the least of their costs.
#[derive(Debug)]
pub(super) struct BranchEnds<'a> {
    words: Peekable<ListEnds<'a>>,
    others: Peekable<SetEnds<'a>>,
}

impl Iterator for BranchEnds<'_> {
    type Item = End;

    fn next(&mut self) -> Option<End> {
        let next = [self.words.peek().map(|it| it.end), self.others.peek().map(|it| it.end)];
        let end = next.into_iter().flatten().min()?;
        let by_others =
            std::iter::from_fn(|| self.others.next_if(|it| it.end == end)).map(|it| it.cost);
        let cost =
            by_others.chain(self.words.next_if(|it| it.end == end).map(|it| it.cost)).min()?;
        Some(End { end, cost })
    }
}
