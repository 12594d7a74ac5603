//! From an expression and the flags to an engine, or to a drawing of its automaton.

use crate::args::{Args, Automaton, EngineName, Unit};
use crate::engine::Engine;
use crate::input;
use crate::pattern::{self, Pattern};
use anyhow::{Context, Result, anyhow, bail, ensure};
use approx_weighted::{Approx, Costs, Error, ErrorKind, Expr, Kernel, Options};
use bille_sim::Bille;
use dual_pa::DualPa;
use glushkov_bitpar::{Glushkov, Matcher, Search};
use re_syntax::Syntax;
use thompson::Thompson;

/// A library's error, with its settings called by the names of their flags.
pub fn explain(error: Error) -> anyhow::Error {
    let flags = [
        ("setting: Limits::positions", "raise it with --limit-positions"),
        ("setting: Limits::depth", "raise it with --limit-depth"),
        ("setting: Limits::memory", "raise it with --limit-memory"),
        ("setting: Limits::max_cost", "raise it with --limit-cost"),
        ("needs byte mode", "needs byte mode (--bytes)"),
    ];
    anyhow!(flags.iter().fold(error.to_string(), |text, (old, new)| text.replacen(old, new, 1)))
}

pub fn options(args: &Args) -> Options {
    let mut options = Options::default();
    options.bytes = args.bytes();
    options.lines =
        matches!(args.unit(), Unit::Lines | Unit::Sequences) && args.engine.dot.is_none();
    options.kernel = if args.engine.paper { Kernel::Paper } else { Kernel::Auto };
    options.simd = args.engine.simd;
    options.limits = args.engine.limits();
    options
}

pub fn costs(args: &Args) -> Result<Costs> {
    let flags = &args.costs;
    let matrix = flags.matrix.as_ref().map(|path| input::read_costs(path, args.input.encoding));
    let mut costs = matrix.transpose()?.unwrap_or_default();
    // A small letter in these notations stands for both cases.
    if args.ignores_case() || matches!(args.pattern.syntax, Syntax::Iupac | Syntax::Prosite) {
        costs = costs.ignoring_case();
    }
    Ok(costs.with_defaults(flags.insert_cost, flags.delete_cost, flags.substitute_cost))
}

/// The engine that the flags choose, for matches that cost at most `max_cost`.
pub fn engine(args: &Args, expr: &Expr, costs: &Costs, max_cost: u32) -> Result<Engine> {
    let flags = &args.costs;
    let edits = [flags.insert_cost, flags.delete_cost, flags.substitute_cost];
    let needs_edits = [
        (flags.best_match, "-B"),
        (max_cost > 0, "a maximum cost above 0"),
        (edits.contains(&0), "an edit of cost 0"),
        (flags.matrix.is_some(), "--costs"),
    ];
    let needs_edits = needs_edits.iter().find(|(given, _)| *given).map(|(_, what)| what);
    let builder = Builder { args, expr, options: options(args) };
    if args.mode.shortest {
        if let Some(what) = needs_edits {
            bail!("--shortest finds exact matches only, so it cannot take {what}");
        }
        ensure!(
            args.engine.name == EngineName::Auto,
            "--shortest has its own engine: leave out --engine"
        );
        refuse_parameters(args, EngineName::Auto)?;
        let shortest = shortest_substring::Builder::from(builder.options).build_expr(expr);
        return shortest.map(Engine::Shortest).map_err(explain);
    }
    let name = match (args.engine.name, needs_edits) {
        (EngineName::Auto, None) => EngineName::Glushkov,
        (EngineName::Auto | EngineName::Approx, _) => EngineName::Approx,
        (name, None) => name,
        (_, Some(what)) => {
            bail!(
                "this --engine finds exact matches only, so it cannot take {what}: use approx or auto"
            )
        }
    };
    refuse_parameters(args, name)?;
    match name {
        EngineName::Thompson => builder.thompson().map(exact),
        EngineName::Glushkov => builder.glushkov().map(exact).or_else(|error| {
            if args.engine.name != EngineName::Auto || error.kind() != ErrorKind::Limit {
                return Err(error);
            }
            // A long list of words passes the memory limit only in Glushkov's quadratic tables.
            // Approx is the next fastest, but its spans are never empty.
            if expr.is_nullable() {
                builder.bille().map(exact)
            } else {
                builder.approx(costs, 0).map(Engine::Approx)
            }
        }),
        EngineName::DualPa => builder.dual_pa().map(exact),
        EngineName::Bille => builder.bille().map(exact),
        EngineName::Auto | EngineName::Approx => {
            builder.approx(costs, max_cost).map(Engine::Approx)
        }
    }
    .map_err(explain)
}

fn exact(engine: impl Search) -> Engine {
    Engine::Exact(engine.matcher().clone())
}

/// Refuses a paper's parameter that the engine doesn't have.
fn refuse_parameters(args: &Args, name: EngineName) -> Result<()> {
    use EngineName::{Approx, Bille, DualPa, Glushkov};
    for (value, fits, message) in [
        (
            args.engine.tables,
            matches!(name, Glushkov | Approx),
            "--tables needs --engine glushkov or approx",
        ),
        (args.engine.group_size, name == DualPa, "--group-size needs --engine dual-pa"),
        (args.engine.cluster_size, name == Bille, "--cluster-size needs --engine bille"),
    ] {
        ensure!(value.is_none() || fits, message);
    }
    Ok(())
}

/// The matcher of `-d`, in which `^` and `$` hold at every line.
pub fn delimiter(args: &Args, text: &str) -> Result<Matcher> {
    let parser = pattern::regex_parser(args);
    let expr = parser.parse(text).and_then(|_| parser.parse(&format!("(?m){text}")));
    let builder = glushkov_bitpar::Builder::from(options(args));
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
pub fn dot(args: &Args, automaton: Automaton) -> Result<String> {
    ensure!(args.paths.is_empty(), "--dot draws the pattern, and takes no file");
    let builder = Builder { args, expr: &Pattern::read(args)?.expr, options: options(args) };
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
    args: &'a Args,
    expr: &'a Expr,
    options: Options,
}

impl Builder<'_> {
    fn thompson(&self) -> Result<Thompson, Error> {
        thompson::Builder::from(self.options).build_expr(self.expr)
    }

    fn glushkov(&self) -> Result<Glushkov, Error> {
        let (builder, tables) =
            (glushkov_bitpar::Builder::from(self.options), self.args.engine.tables);
        tables.into_iter().fold(builder, |b, t| b.tables(t)).build_expr(self.expr)
    }

    fn approx(&self, costs: &Costs, max_cost: u32) -> Result<Approx, Error> {
        let builder = approx_weighted::Builder::from(self.options).costs(costs.clone());
        let builder = self.args.engine.tables.into_iter().fold(builder, |b, t| b.tables(t));
        builder.max_cost(max_cost).build_expr(self.expr)
    }

    fn dual_pa(&self) -> Result<DualPa, Error> {
        let (builder, size) = (dual_pa::Builder::from(self.options), self.args.engine.group_size);
        size.into_iter().fold(builder, |b, k| b.group_size(k)).build_expr(self.expr)
    }

    fn bille(&self) -> Result<Bille, Error> {
        let (builder, size) =
            (bille_sim::Builder::from(self.options), self.args.engine.cluster_size);
        size.into_iter().fold(builder, |b, x| b.cluster_size(x)).build_expr(self.expr)
    }
}
