//! The groups within a match that has been found, for every engine.

mod solver;

use crate::kernel::pattern::{Census, Kind, Mark, Pattern, Program};
use crate::kernel::support::Pool;
use crate::{Captures, Expr, Limits, Options, Span};
use solver::{Cache, Solver};
use std::sync::{Arc, OnceLock};

/// A pattern's groups. Nothing is built until they are first asked for.
pub struct Groups {
    expr: Expr,
    options: Options,
    names: OnceLock<Arc<[Option<Arc<str>>]>>,
    built: OnceLock<Box<Built>>,
}

struct Built {
    solver: Arc<Solver>,
    caches: Pool<Cache>,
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
            // The alphabet needs only one copy of each class and assertion.
            let (mut census, mut looks, mut pending) =
                (Census::default(), Vec::<Expr>::new(), vec![&self.expr]);
            while let Some(expr) = pending.pop() {
                match expr.kind() {
                    Kind::Class(class) => _ = census.count(class),
                    look @ Kind::Assertion(..)
                        if looks.iter().all(|known| known.kind() != look) =>
                    {
                        looks.push(expr.plain())
                    }
                    _ => pending.extend(expr.children()),
                }
            }
            let mut options = self.options;
            options.limits =
                Limits { positions: usize::MAX, memory: usize::MAX, ..Limits::default() };
            let leaves = Expr::concat(looks.into_iter().chain([census.choices()]));
            let program = Pattern::compile(&leaves, &options, &[], |pattern| {
                Program::new(&self.expr, pattern, false, true)
            });
            let solver =
                Arc::new(Solver::new(program.expect("an engine has been built from the pattern")));
            Box::new(Built { solver: solver.clone(), caches: Pool::new(move || solver.cache()) })
        })
    }

    /// The pattern, with a step for each edge of a group.
    pub fn program(&self) -> &Arc<Program> {
        &self.built().solver.program
    }

    /// The groups of the preferred way to match a span exactly, if there is any way.
    pub fn exact(&self, text: &[u8], span: Span) -> Option<Captures> {
        let Built { solver, caches } = self.built();
        let mut cache = caches.get();
        let edges = solver.solve(&mut cache, text, span, self.count())?;
        Some(self.from_edges(edges, |start, end| Span { start, end }))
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
    let (marked, mut names) = (expr.marked(), vec![None]);
    let mut pending = vec![&marked];
    while let Some(expr) = pending.pop() {
        if let Kind::Marked(Mark::Group(name)) = expr.kind() {
            names.push(name.clone());
        }
        pending.extend(expr.children().iter().rev().filter(|child| child.marks().groups > 0));
    }
    names
}
