//! From an expression to an engine, or to a drawing of its automaton.

use crate::engine::Engine;
use crate::explain::explain;
use crate::input::{self, Encoding};
use crate::max_cost::MaxCost;
use crate::pattern::{self, Wanted};
use anyhow::{Context, Result, bail, ensure};
use approx_weighted::{Approx, Costs, Error, ErrorKind, ExactAligner, Expr, Options, Ties};
use bille_sim::Bille;
use clap::ValueEnum;
use dual_pa::DualPa;
use glushkov_bitpar::{Glushkov, Matcher, Search};
use re_syntax::Parser;
use re_syntax::kernel::{Dialect, with_dialect};
use std::path::PathBuf;
use thompson::Thompson;

/// Which engine is built, and how.
pub struct Settings {
    pub options: Options,
    pub name: EngineName,
    pub finds_shortest: bool,
    pub finds_best: bool,
    pub max_cost: Option<MaxCost>,
    pub ties: Ties,
    pub overlaps: bool,
    /// Extra, missing and wrong. They take the place of a matrix's defaults.
    pub edit_costs: [Option<u32>; 3],
    pub swap: Option<u32>,
    pub overhang: Option<f64>,
    /// A file of costs, and its encoding if it is not UTF-8.
    pub matrix: Option<(PathBuf, Encoding)>,
    pub costs_ignore_case: bool,
    pub costs_ignore_accents: bool,
    /// The papers' t, K and x.
    pub tables: Option<usize>,
    pub group_size: Option<usize>,
    pub cluster_size: Option<usize>,
}

impl Settings {
    /// A pattern's k. Under `-B` a maximum past the limit is no error until the search gets there.
    fn max_cost(&self, expr: &Expr) -> Option<u32> {
        let k = self.max_cost?.of(expr);
        Some(if self.finds_best { k.min(self.options.limits.max_cost) } else { k })
    }

    /// The cost up to which `-B` searches.
    pub fn greatest_cost(&self, wanted: &Wanted) -> u32 {
        match (self.max_cost, wanted) {
            (Some(k), Wanted::Any(expr)) => k.of(expr),
            (Some(MaxCost::Cost(k)), _) => k,
            _ => self.options.limits.max_cost,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum EngineName {
    Auto,
    Thompson,
    #[value(alias = "glushkov-bitpar")]
    Glushkov,
    DualPa,
    #[value(alias = "bille-sim")]
    Bille,
    #[value(alias = "approx-weighted")]
    Approx,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Automaton {
    Thompson,
    Glushkov,
    #[value(alias = "dual")]
    DualPa,
    #[value(alias = "decomposition")]
    Bille,
    #[value(alias = "separator")]
    SeparatorTree,
}

pub fn costs(settings: &Settings) -> Result<Costs> {
    let matrix =
        settings.matrix.as_ref().map(|(path, encoding)| input::read_costs(path, *encoding));
    let mut costs = matrix.transpose()?.unwrap_or_default();
    costs = match (settings.costs_ignore_case, settings.costs_ignore_accents) {
        (true, true) => costs.ignoring_case_and_accents(),
        (true, false) => costs.ignoring_case(),
        (false, true) => costs.ignoring_accents(),
        (false, false) => costs,
    };
    let ([extra, missing, wrong], own) = (settings.edit_costs, costs.defaults());
    let swap = settings.swap.unwrap_or(costs.swap());
    Ok(costs
        .with_defaults(extra.unwrap_or(own.0), missing.unwrap_or(own.1), wrong.unwrap_or(own.2))
        .with_swap(swap))
}

/// The engine that the settings choose. With a `ceiling`, no match costs more than that.
pub fn engine(
    settings: &Settings,
    source: &pattern::Settings,
    wanted: &Wanted,
    costs: &Costs,
    ceiling: Option<u32>,
) -> Result<Engine> {
    match wanted {
        Wanted::Any(expr) => one(settings, expr, costs, ceiling),
        Wanted::Each(patterns) => {
            ensure!(
                matches!(settings.name, EngineName::Auto | EngineName::Approx),
                "only --engine approx takes --patterns"
            );
            refuse_parameters(settings, EngineName::Approx)?;
            let mut fault = None;
            let exprs = patterns
                .exprs(source)?
                .map_while(|row| row.map_err(|error| fault = Some(error)).ok());
            let exprs = exprs.map(|(expr, own)| {
                let max_cost = own.map(|own| own.of(&expr)).or_else(|| settings.max_cost(&expr));
                (expr, max_cost)
            });
            let set = approx_builder(settings, costs, ceiling).build_set_exprs(exprs);
            let set = fault.map_or(Ok(set), Err)?.map_err(|error| match error.pattern() {
                Some(index) => explain(error.in_pattern(None)).context(patterns.place_of(index)),
                None => explain(error),
            })?;
            Ok(Engine::Set(set, patterns.clone()))
        }
    }
}

fn approx_builder(
    settings: &Settings,
    costs: &Costs,
    ceiling: Option<u32>,
) -> approx_weighted::Builder {
    let builder = approx_weighted::Builder::from(settings.options).costs(costs.clone());
    let builder = settings.tables.into_iter().fold(builder, |b, t| b.tables(t));
    let builder = ceiling.into_iter().fold(builder, |b, cost| b.ceiling(cost));
    let builder = settings.overhang.into_iter().fold(builder, |b, rate| b.overhang(rate));
    builder.ties(settings.ties).overlapping(settings.overlaps)
}

fn one(settings: &Settings, expr: &Expr, costs: &Costs, ceiling: Option<u32>) -> Result<Engine> {
    let needs_edits = [
        (settings.finds_best, "-B"),
        (settings.max_cost.is_some_and(|k| k.of(expr) > 0), "a maximum cost above 0"),
        (expr.allows_edits(), "a part that allows an edit"),
        (settings.edit_costs.contains(&Some(0)) || settings.swap == Some(0), "an edit of cost 0"),
        (settings.overhang.is_some(), "--overhang"),
        (settings.matrix.is_some(), "--costs"),
        (settings.ties == Ties::Shortest, "--ties shortest"),
        (settings.overlaps, "--overlapping"),
    ];
    let needs_edits = needs_edits.iter().find(|(given, _)| *given).map(|(_, what)| what);
    let builder = Builder { settings, expr };
    if settings.finds_shortest {
        if let Some(what) = needs_edits {
            bail!("--shortest finds exact matches only, so it cannot take {what}");
        }
        ensure!(
            settings.name == EngineName::Auto,
            "--shortest has its own engine: leave out --engine"
        );
        refuse_parameters(settings, EngineName::Auto)?;
        let shortest = shortest_substring::Builder::from(settings.options).build_expr(expr);
        return Ok(Engine::Shortest(
            shortest.map_err(explain)?,
            ExactAligner::new((expr, &settings.options)),
        ));
    }
    let name = match (settings.name, needs_edits) {
        (EngineName::Auto, None) => EngineName::Glushkov,
        (EngineName::Auto | EngineName::Approx, _) => EngineName::Approx,
        (name, None) => name,
        (_, Some(what)) => {
            bail!(
                "this --engine finds exact matches only, leftmost and longest, so it cannot take {what}: use approx or auto"
            )
        }
    };
    refuse_parameters(settings, name)?;
    match name {
        EngineName::Thompson => builder.thompson().map(exact),
        EngineName::Glushkov => builder.glushkov().map(exact).or_else(|error| {
            if settings.name != EngineName::Auto || error.kind() != ErrorKind::Limit {
                return Err(error);
            }
            // A long pattern passes the memory limit only in Glushkov's quadratic tables.
            // Approx is the next fastest, but its spans are never empty.
            if expr.is_nullable() {
                builder.bille().map(exact)
            } else {
                builder.approx(costs, None).map(Engine::Approx)
            }
        }),
        EngineName::DualPa => builder.dual_pa().map(exact),
        EngineName::Bille => builder.bille().map(exact),
        EngineName::Auto | EngineName::Approx => builder.approx(costs, ceiling).map(Engine::Approx),
    }
    .map_err(explain)
}

fn exact(engine: impl Search) -> Engine {
    Engine::Exact(engine.matcher().clone(), ExactAligner::new(engine.matcher().source()))
}

/// Refuses a paper's parameter that the engine doesn't have.
fn refuse_parameters(settings: &Settings, name: EngineName) -> Result<()> {
    use EngineName::{Approx, Bille, DualPa, Glushkov};
    for (value, fits, message) in [
        (
            settings.tables,
            matches!(name, Glushkov | Approx),
            "--tables needs --engine glushkov or approx",
        ),
        (settings.group_size, name == DualPa, "--group-size needs --engine dual-pa"),
        (settings.cluster_size, name == Bille, "--cluster-size needs --engine bille"),
    ] {
        ensure!(value.is_none() || fits, message);
    }
    Ok(())
}

/// The matcher of `-d`, in which `^` and `$` hold at every line.
pub fn delimiter(text: &str, options: Options) -> Result<Matcher> {
    let parser = Parser::new().bytes(options.bytes).limits(options.limits);
    let expr = with_dialect(parser, Dialect { multi_line: true, ..Dialect::default() }).parse(text);
    let builder = glushkov_bitpar::Builder::from(options);
    let delimiter = expr.and_then(|expr| builder.build_expr(&expr)).map_err(explain);
    let delimiter = delimiter.context("the record delimiter")?;
    let is_empty_in = |text| delimiter.find_iter(text).any(|span| span.start == span.end);
    ensure!(
        !["", "a"].into_iter().any(is_empty_in),
        "the record delimiter must not match the empty string"
    );
    Ok(delimiter.matcher().clone())
}

/// An automaton of the pattern, in the DOT language.
pub fn dot(settings: &Settings, expr: &Expr, automaton: Automaton) -> Result<String> {
    let builder = Builder { settings, expr };
    let drawing = || {
        Ok(match automaton {
            Automaton::Thompson => builder.thompson()?.automaton().to_dot(),
            Automaton::Glushkov => builder.glushkov()?.automaton()?.to_dot(),
            Automaton::DualPa => builder.dual_pa()?.automaton()?.to_dot(),
            Automaton::Bille => builder.bille()?.decomposition().to_dot(),
            Automaton::SeparatorTree => builder.bille()?.decomposition().separator_trees_to_dot(),
        })
    };
    drawing().map_err(explain)
}

/// Builds each engine with its paper's parameter, if that is given.
struct Builder<'a> {
    settings: &'a Settings,
    expr: &'a Expr,
}

impl Builder<'_> {
    fn thompson(&self) -> Result<Thompson, Error> {
        thompson::Builder::from(self.settings.options).build_expr(self.expr)
    }

    fn glushkov(&self) -> Result<Glushkov, Error> {
        let (builder, tables) =
            (glushkov_bitpar::Builder::from(self.settings.options), self.settings.tables);
        tables.into_iter().fold(builder, |b, t| b.tables(t)).build_expr(self.expr)
    }

    fn approx(&self, costs: &Costs, ceiling: Option<u32>) -> Result<Approx, Error> {
        let (builder, k) =
            (approx_builder(self.settings, costs, ceiling), self.settings.max_cost(self.expr));
        k.into_iter().fold(builder, |b, k| b.max_cost(k)).build_expr(self.expr)
    }

    fn dual_pa(&self) -> Result<DualPa, Error> {
        let (builder, size) =
            (dual_pa::Builder::from(self.settings.options), self.settings.group_size);
        size.into_iter().fold(builder, |b, k| b.group_size(k)).build_expr(self.expr)
    }

    fn bille(&self) -> Result<Bille, Error> {
        let (builder, size) =
            (bille_sim::Builder::from(self.settings.options), self.settings.cluster_size);
        size.into_iter().fold(builder, |b, x| b.cluster_size(x)).build_expr(self.expr)
    }
}
