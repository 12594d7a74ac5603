//! From a pattern and its keywords to an engine.

use crate::engine::Engine;
use crate::options::{EngineName, Keywords};
use approx_weighted::{Error, ErrorKind, ExactAligner, Expr, Setting, Syntax, Ties};
use glushkov_bitpar::Search;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use re_syntax::Parser;

pyo3::create_exception!(
    bitrex._native,
    Refusal,
    PyValueError,
    "The cause, its offset in the pattern's UTF-8, and the pattern's index in a set. `bitrex.error` is made of these."
);

pub fn refusal(error: Error) -> PyErr {
    let advice = match error.setting() {
        Some(Setting::Positions) => " (raise limit_positions)",
        Some(Setting::Depth) => " (raise limit_depth)",
        Some(Setting::Memory) => " (raise limit_memory)",
        Some(Setting::MaxCost) => " (raise limit_cost)",
        Some(Setting::Bytes) => " (use a bytes pattern)",
        _ => "",
    };
    Refusal::new_err((
        error.reason().to_owned() + advice,
        error.span().map(|span| span.start),
        error.pattern(),
    ))
}

fn exact(engine: impl Search) -> Engine {
    Engine::Exact(engine.matcher().clone(), ExactAligner::new(engine.matcher().source()))
}

impl Keywords {
    pub fn parser(&self) -> Parser {
        let parser =
            Parser::new().syntax(self.syntax).bytes(self.options.bytes).limits(self.options.limits);
        parser.case_insensitive(self.ignores_case).ignore_accents(self.ignores_accents)
    }

    /// Whether a lazy repetition in the pattern deserves a warning.
    pub fn misleads(&self, expr: &Expr) -> bool {
        self.engine != EngineName::Shortest
            && self.ties != Ties::Shortest
            && expr.lazy_may_shorten()
    }

    fn approx(&self) -> approx_weighted::Builder {
        let mut costs = self.costs.clone().unwrap_or_default();
        let ignores_case =
            self.ignores_case || matches!(self.syntax, Syntax::Iupac | Syntax::Prosite);
        costs = match (ignores_case, self.ignores_accents) {
            (true, true) => costs.ignoring_case_and_accents(),
            (true, false) => costs.ignoring_case(),
            (false, true) => costs.ignoring_accents(),
            (false, false) => costs,
        };
        let costs = self.swap.into_iter().fold(costs, |costs, swap| costs.with_swap(swap));
        let builder = approx_weighted::Builder::from(self.options)
            .costs(costs)
            .ties(self.ties)
            .overlapping(self.overlaps);
        let builder = self.max_cost.into_iter().fold(builder, |b, k| b.max_cost(k));
        let builder = self.error_rate.into_iter().fold(builder, |b, rate| b.error_rate(rate));
        let builder = self.overhang.into_iter().fold(builder, |b, rate| b.overhang(rate));
        self.tables.into_iter().fold(builder, |b, t| b.tables(t))
    }

    /// What only approximate search can give, if anything is asked for.
    fn needs_edits(&self, expr: &Expr) -> Option<&'static str> {
        let all = [
            (self.max_cost > Some(0), "a max_cost above 0"),
            (self.error_rate.is_some(), "error_rate"),
            (expr.allows_edits(), "a part that allows an edit"),
            (self.costs.is_some(), "costs"),
            (self.swap.is_some(), "swap"),
            (self.overhang.is_some(), "overhang"),
            (self.ties == Ties::Shortest, "ties='shortest'"),
            (self.overlaps, "overlapping"),
        ];
        all.iter().find(|(is_given, _)| *is_given).map(|(_, what)| *what)
    }

    /// Refuses a paper's parameter that the engine doesn't have.
    fn check_parameters(&self, name: EngineName) -> PyResult<()> {
        use EngineName::{Approx, Bille, DualPa, Glushkov};
        let all = [
            (
                self.tables,
                matches!(name, Glushkov | Approx),
                "tables needs engine='glushkov' or 'approx'",
            ),
            (self.group_size, name == DualPa, "group_size needs engine='dual-pa'"),
            (self.cluster_size, name == Bille, "cluster_size needs engine='bille'"),
        ];
        let unfit = all.iter().find(|(value, fits, _)| value.is_some() && !fits);
        unfit.map_or(Ok(()), |&(.., message)| Err(PyValueError::new_err(message)))
    }

    pub fn build(&self, expr: &Expr) -> PyResult<Engine> {
        let name = match (self.engine, self.needs_edits(expr)) {
            (EngineName::Auto, None) => EngineName::Glushkov,
            (EngineName::Auto | EngineName::Approx, _) => EngineName::Approx,
            (name, None) => name,
            (_, Some(what)) => {
                let message = format!(
                    "this engine finds exact matches only, so it cannot take {what}: use 'approx' or 'auto'"
                );
                return Err(PyValueError::new_err(message));
            }
        };
        self.check_parameters(name)?;
        match self.build_by(name, expr) {
            // A long pattern passes the memory limit only in Glushkov's quadratic tables.
            Err(error)
                if self.engine != name
                    && name == EngineName::Glushkov
                    && error.kind() == ErrorKind::Limit =>
            {
                self.build_by(EngineName::Bille, expr)
            }
            built => built,
        }
        .map_err(refusal)
    }

    fn build_by(&self, name: EngineName, expr: &Expr) -> Result<Engine, Error> {
        match name {
            EngineName::Thompson => {
                thompson::Builder::from(self.options).build_expr(expr).map(exact)
            }
            EngineName::Glushkov => {
                let builder = glushkov_bitpar::Builder::from(self.options);
                self.tables
                    .into_iter()
                    .fold(builder, |b, t| b.tables(t))
                    .build_expr(expr)
                    .map(exact)
            }
            EngineName::DualPa => {
                let builder = dual_pa::Builder::from(self.options);
                self.group_size
                    .into_iter()
                    .fold(builder, |b, k| b.group_size(k))
                    .build_expr(expr)
                    .map(exact)
            }
            EngineName::Bille => {
                let builder = bille_sim::Builder::from(self.options);
                self.cluster_size
                    .into_iter()
                    .fold(builder, |b, x| b.cluster_size(x))
                    .build_expr(expr)
                    .map(exact)
            }
            EngineName::Shortest => shortest_substring::Builder::from(self.options)
                .build_expr(expr)
                .map(|engine| Engine::Shortest(engine, ExactAligner::new((expr, &self.options)))),
            EngineName::Auto | EngineName::Approx => {
                self.approx().build_expr(expr).map(Engine::Approx)
            }
        }
    }

    /// A pattern that has no k of its own gets that of the keywords.
    pub fn build_set<'a>(
        &self,
        patterns: impl Iterator<Item = (&'a str, Option<u32>)>,
    ) -> PyResult<Engine> {
        if !matches!(self.engine, EngineName::Auto | EngineName::Approx) {
            return Err(PyValueError::new_err("only engine='approx' takes a set of patterns"));
        }
        self.check_parameters(EngineName::Approx)?;
        let builder = self
            .approx()
            .syntax(self.syntax)
            .case_insensitive(self.ignores_case)
            .ignore_accents(self.ignores_accents);
        builder
            .build_set(patterns.map(|(text, own)| (text, own.or(self.max_cost))))
            .map(Engine::Set)
            .map_err(refusal)
    }
}
