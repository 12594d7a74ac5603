//! The groups within a match that has been found, for every engine.
//!
//! A search finds only the span of a match, and its groups are worked out afterwards from that span
//! alone. For `(a*)(a+)` and the span `aaa`, the [`solver`] gives group 1 `aa` and group 2 `a`, as
//! a backtracking search would.

mod solver;

use crate::kernel::lookaround::LookArounds;
use crate::kernel::pattern::{Kind, Leaves, Mark, Program};
use crate::kernel::scan::Window;
use crate::kernel::support::Pool;
use crate::{Captures, Error, Expr, Options, Span};
use solver::{Cache, Solver};
use std::sync::{Arc, OnceLock};

/// A pattern's groups. Nothing is built until they are first asked for.
pub struct Groups {
    expr: Expr,
    options: Options,
    names: OnceLock<Arc<[Option<Arc<str>>]>>,
    built: OnceLock<Box<Built>>,
}

/// The parts of [`Groups`] that are built on first use.
struct Built {
    solver: Arc<Solver>,
    caches: Pool<Cache>,
    /// If the pattern has look-around, this finds the groups in place of the solver.
    look_arounds: Option<LookArounds>,
}

impl Groups {
    /// For an expression that an engine has been built from, with these options.
    pub fn new(expr: &Expr, options: &Options) -> Self {
        Self {
            expr: expr.clone(),
            options: *options,
            names: OnceLock::new(),
            built: OnceLock::new(),
        }
    }

    #[inline]
    fn built(&self) -> &Built {
        self.built.get_or_init(|| {
            let build = || {
                let look_arounds = self
                    .expr
                    .has_look_around()
                    .then(|| LookArounds::new(&self.expr, &self.options));
                let look_arounds = look_arounds.transpose()?;
                let pattern = match &look_arounds {
                    Some(look_arounds) => look_arounds.pattern().clone(),
                    None => Leaves::of([&self.expr]).pattern(&self.options)?,
                };
                Ok::<_, Error>((Program::new(&self.expr, pattern, false, true)?, look_arounds))
            };
            let (program, look_arounds) =
                build().expect("an engine has been built from the pattern");
            let solver = Arc::new(Solver::new(program));
            Box::new(Built {
                solver: solver.clone(),
                caches: Pool::new(move || solver.cache()),
                look_arounds,
            })
        })
    }

    /// The pattern's look-arounds, if it has any.
    pub fn look_arounds(&self) -> Option<&LookArounds> {
        self.built().look_arounds.as_ref()
    }

    /// The expression and the options that the groups are of.
    pub(crate) fn source(&self) -> (&Expr, &Options) {
        (&self.expr, &self.options)
    }

    /// The pattern, with a step for each edge of a group.
    pub fn program(&self) -> &Arc<Program> {
        &self.built().solver.program
    }

    /// The groups of the preferred way to match a span exactly, if there is any way.
    #[inline]
    pub fn exact(&self, text: &[u8], span: Span) -> Option<Captures> {
        self.solve(text, span, |edges, _| self.from_edges(edges, |start, end| Span { start, end }))
    }

    /// The group that closes last in the preferred way to match a span, if the span matches and
    /// some group takes part.
    pub fn last_closed(&self, text: &[u8], span: Span) -> Option<usize> {
        self.solve(text, span, |_, last_closed| last_closed).filter(|&group| group > 0)
    }

    /// Gives `take` the edges of the groups of the preferred way, and the group that closes last.
    #[inline]
    fn solve<T>(
        &self,
        text: &[u8],
        span: Span,
        take: impl FnOnce(&[usize], usize) -> T,
    ) -> Option<T> {
        let Built { solver, caches, look_arounds } = self.built();
        if let Some(look_arounds) = look_arounds {
            let text = Window::whole(text).numbered();
            let (edges, last) =
                look_arounds.edges_of(&solver.program, &text, span, self.count())?;
            return Some(take(&edges, last));
        }
        let mut cache = caches.get();
        solver.solve(&mut cache, text, span, self.count()).map(|(edges, last)| take(edges, last))
    }

    /// The groups that have these starts and ends, two for each; `usize::MAX` is none.
    pub fn from_edges<S: Copy>(
        &self,
        edges: &[usize],
        span: impl Fn(usize, usize) -> S,
    ) -> Captures<S> {
        let spans = edges
            .as_chunks()
            .0
            .iter()
            .map(|&[start, end]| (end != usize::MAX).then(|| span(start, end)));
        Captures::new(spans.collect(), self.names().clone())
    }

    /// The name of each group, from group 0.
    #[inline]
    pub fn names(&self) -> &Arc<[Option<Arc<str>>]> {
        self.names.get_or_init(|| group_names(&self.expr).into())
    }

    /// The number of groups, with group 0.
    pub fn count(&self) -> usize {
        self.names().len()
    }
}

/// The name of each group, from group 0.
pub fn group_names(expr: &Expr) -> Vec<Option<Arc<str>>> {
    let (mut pending, mut names) = (vec![expr.marked()], vec![None]);
    while let Some(expr) = pending.pop() {
        match expr.kind() {
            Kind::Marked(Mark::Group(name)) => names.push(name.clone()),
            Kind::Marked(Mark::Around(around)) => pending.push(around.body.marked()),
            _ => {}
        }
        pending
            .extend(expr.children().iter().rev().filter(|child| child.marks().groups > 0).cloned());
    }
    names
}
