//! Which engine a search gets, and building it.
//!
//! `colou?r` with no edits gets `Glushkov`. With `max_cost(1)`, or as a member of a set, it gets
//! `Approx`. The other exact engines only run when they are asked for by name.

use crate::backend::Backend;
use crate::error::{Error, Setting};
use crate::options::{Engine, MaxCost, Options};
use approx_weighted::{Approx, Ties};
use automaton_core::kernel::LookArounds;
use automaton_core::{ErrorKind, Expr, Kernel, MatchKind, Search};
use bille_sim::Bille;
use dual_pa::DualPa;
use glushkov_bitpar::Glushkov;
use re_syntax::Syntax;
use thompson::Thompson;

type Built<T> = Result<T, automaton_core::Error>;

/// The engine for one pattern.
pub(crate) fn one(options: &Options, expr: &Expr) -> Result<Backend, Error> {
    check_pattern(options, expr, None)?;
    let engine = match (options.engine, needs_approx(options, expr)) {
        (Engine::Auto, None) => Engine::Glushkov,
        (Engine::Auto | Engine::Approx, _) => Engine::Approx,
        (engine, None) => engine,
        (_, Some((setting, what))) => {
            let reason = format!("this engine finds exact matches only, so it cannot take {what}");
            return Err(Error::conflict(setting, reason));
        }
    };
    check_parameters(options, engine)?;
    if (options.engine, engine) == (Engine::Auto, Engine::Glushkov)
        && is_long_alternation(options, expr)
    {
        let list = glushkov_bitpar::list_matcher(expr, &options.shared).map(Backend::Exact);
        if let Some(backend) = list.or_else(|| approx(options, expr).ok().map(Backend::Approx)) {
            return Ok(backend);
        }
    }
    let mut built = build(options, engine, expr);
    if (options.engine, engine) == (Engine::Auto, Engine::Glushkov) {
        // A long pattern passes the memory limit only in Glushkov's quadratic tables. Approx is the
        // next fastest, but its spans are never empty.
        let approx = (!expr.is_nullable()).then_some(Engine::Approx);
        for next in approx.into_iter().chain([Engine::Bille]) {
            if built.as_ref().is_err_and(|error| error.kind() == ErrorKind::Limit) {
                built = build(options, next, expr);
            }
        }
    }
    Ok(built?)
}

/// Whether an exact pattern is quicker to search for as a set of its branches, which is what
/// `Approx` makes of it. Plain words are quicker in Glushkov's own list, so that list takes them:
/// by itself, or lent to `Approx`.
fn is_long_alternation(options: &Options, expr: &Expr) -> bool {
    let shared = &options.shared;
    Approx::suits_exact_alternation(expr)
        && (shared.kernel, shared.match_kind, options.tables)
            == (Kernel::Auto, MatchKind::Longest, None)
        && !expr.is_nullable()
        && !expr.has_look_around()
}

/// The engine for a set of patterns, each with its own k if it has one.
pub(crate) fn set(
    options: &Options,
    patterns: &mut dyn Iterator<Item = Result<(Expr, Option<MaxCost>), Error>>,
) -> Result<Backend, Error> {
    if !matches!(options.engine, Engine::Auto | Engine::Approx) {
        return Err(Error::conflict(Setting::Engine, "this engine takes no set of patterns"));
    }
    check_parameters(options, Engine::Approx)?;
    let mut fault = None;
    let patterns = patterns.enumerate().map(|(index, pattern)| {
        let (expr, own) = pattern?;
        check_pattern(options, &expr, own).map_err(|error| error.at_index(index))?;
        Ok((expr, own))
    });
    let patterns = patterns.map_while(|pattern| pattern.map_err(|error| fault = Some(error)).ok());
    let set = approx_builder(options).build_set_exprs(patterns.map(|(expr, own)| {
        let k = own.map(|own| own.of(&expr)).or_else(|| max_cost(options, &expr));
        (expr, k)
    }));
    fault.map_or_else(|| Ok(Backend::Set(set?)), Err)
}

/// The first thing asked for that only approximate search gives. A cost for an edit doesn't count
/// as such, if k can't pay it.
pub(crate) fn needs_approx(options: &Options, expr: &Expr) -> Option<(Setting, &'static str)> {
    let has_k = options.max_cost.is_some_and(|k| k.of(expr) > 0);
    let seeks_best = options.best_only || options.ceiling.is_some();
    let all = [
        (seeks_best, Setting::BestOnly, "a search for the least cost"),
        (has_k, Setting::MaxCost, "a maximum cost above 0"),
        (expr.allows_edits(), Setting::Engine, "a part that allows an edit"),
        (options.costs.has_free_edit(), Setting::Costs, "an edit of cost 0"),
        (options.overhang.is_some(), Setting::Overhang, "overhang"),
        (options.ties == Ties::Shortest, Setting::Ties, "ties that go to the shortest"),
        (options.overlapping, Setting::Overlapping, "overlapping matches"),
    ];
    all.into_iter().find_map(|(is_given, setting, what)| is_given.then_some((setting, what)))
}

/// Refuses a pattern that the options don't suit, whatever the engine. `own` is the pattern's own
/// k.
fn check_pattern(options: &Options, expr: &Expr, own: Option<MaxCost>) -> Result<(), Error> {
    if options.shared.match_kind != MatchKind::Longest {
        let options = &Options { max_cost: own.or(options.max_cost), ..options.clone() };
        if let Some((_, what)) = needs_approx(options, expr) {
            return Err(refusal_of_first(what));
        }
    }
    if options.is_circular && LookArounds::reach(expr).is_none() {
        let reason =
            "a circle has no edge to stop look-around, so that must have a bound on its length";
        return Err(Error::conflict(Setting::Circular, reason));
    }
    Ok(())
}

fn refusal_of_first(what: &str) -> Error {
    let reason = format!("the first match is for plain exact search, so it cannot take {what}");
    Error::conflict(Setting::MatchKind, reason)
}

/// Refuses the options that no pattern could be searched with.
pub(crate) fn check(options: &Options) -> Result<(), Error> {
    if options.both_strands && options.syntax == Syntax::Prosite {
        let reason = "a PROSITE pattern is for proteins, which have no other strand";
        return Err(Error::conflict(Setting::BothStrands, reason));
    }
    let unfolded = [
        (options.shared.bytes, "folding needs characters, which byte mode lacks"),
        (options.both_strands, "folding is for text, which has no other strand"),
        (options.is_circular, "folding is for text, which is no circle"),
    ];
    if let Some((_, reason)) = unfolded.iter().find(|own| own.0 && options.has_folds()) {
        return Err(Error::conflict(Setting::Fold, *reason));
    }
    let edges = [
        (options.anchor.is_some() || options.whole_lines, "a match to be anchored at"),
        (options.overhang.is_some(), "a word to hang over"),
    ];
    if let Some((_, what)) = edges.iter().find(|edge| edge.0 && options.is_circular) {
        return Err(Error::conflict(Setting::Circular, format!("a circle has no edge for {what}")));
    }
    if options.is_circular && options.shared.lines {
        let reason = "a circle is all of a text, so it cannot be searched by lines";
        return Err(Error::conflict(Setting::Circular, reason));
    }
    if options.all_spans && options.engine == Engine::Shortest {
        let reason = "this engine finds only the matches that have no other inside them, not all";
        return Err(Error::conflict(Setting::Overlapping, reason));
    }
    if options.shared.match_kind != MatchKind::Longest && options.engine == Engine::Shortest {
        return Err(refusal_of_first("the engine for shortest matches"));
    }
    check_rate(options.max_cost)
}

pub(crate) fn check_rate(k: Option<MaxCost>) -> Result<(), Error> {
    match k {
        Some(MaxCost::Rate(rate)) if !(0.0..1.0).contains(&rate) => {
            let reason = format!("the error rate must be at least 0 and below 1, not {rate}");
            Err(automaton_core::Error::new(ErrorKind::Unsupported, reason).into())
        }
        _ => Ok(()),
    }
}

/// Refuses a paper's parameter that the engine doesn't have.
fn check_parameters(options: &Options, engine: Engine) -> Result<(), Error> {
    let has_tables = matches!(engine, Engine::Glushkov | Engine::Approx);
    let all = [
        (options.tables, has_tables, Setting::Tables, "number of tables"),
        (options.group_size, engine == Engine::DualPa, Setting::GroupSize, "group size"),
        (options.cluster_size, engine == Engine::Bille, Setting::ClusterSize, "cluster size"),
    ];
    match all.into_iter().find(|(value, fits, ..)| value.is_some() && !fits) {
        Some((.., setting, what)) => {
            Err(Error::conflict(setting, format!("this engine has no {what}")))
        }
        None => Ok(()),
    }
}

fn build(options: &Options, engine: Engine, expr: &Expr) -> Built<Backend> {
    fn exact(engine: impl Search) -> Backend {
        Backend::Exact(engine.matcher().clone())
    }
    match engine {
        Engine::Thompson => thompson(options, expr).map(exact),
        Engine::Glushkov => glushkov(options, expr).map(exact),
        Engine::DualPa => dual_pa(options, expr).map(exact),
        Engine::Bille => bille(options, expr).map(exact),
        Engine::Shortest => shortest_substring::Builder::from(options.shared)
            .build_expr(expr)
            .map(Backend::Shortest),
        Engine::Auto | Engine::Approx => approx(options, expr).map(Backend::Approx),
    }
}

/// A pattern's k. Under a ceiling, a k past the limit is no error until the ceiling is raised that
/// far.
fn max_cost(options: &Options, expr: &Expr) -> Option<u32> {
    let k = options.max_cost?.of(expr);
    Some(if options.ceiling.is_some() { k.min(options.shared.limits.max_cost) } else { k })
}

fn approx_builder(options: &Options) -> approx_weighted::Builder {
    // A small letter in these notations stands for both cases.
    let ignores_case =
        options.ignores_case() || matches!(options.syntax, Syntax::Iupac | Syntax::Prosite);
    let costs = match (options.costs.clone(), ignores_case, options.widens_to_accents()) {
        (costs, true, true) => costs.ignoring_case_and_accents(),
        (costs, true, false) => costs.ignoring_case(),
        (costs, false, true) => costs.ignoring_accents(),
        (costs, false, false) => costs,
    };
    let builder = approx_weighted::Builder::from(options.shared).costs(costs).exact_engines(
        glushkov_bitpar::list_matcher,
        |expr, options| {
            Some(glushkov_bitpar::Builder::from(*options).build_expr(expr).ok()?.matcher().clone())
        },
    );
    let builder = options.tables.into_iter().fold(builder, |b, t| b.tables(t));
    let builder = options.ceiling.into_iter().fold(builder, |b, cost| b.ceiling(cost));
    let builder = options.overhang.into_iter().fold(builder, |b, rate| b.overhang(rate));
    builder.ties(options.ties).overlapping(options.overlapping)
}

fn approx(options: &Options, expr: &Expr) -> Built<Approx> {
    let k = max_cost(options, expr);
    k.into_iter().fold(approx_builder(options), |b, k| b.max_cost(k)).build_expr(expr)
}

pub(crate) fn thompson(options: &Options, expr: &Expr) -> Built<Thompson> {
    thompson::Builder::from(options.shared).build_expr(expr)
}

pub(crate) fn glushkov(options: &Options, expr: &Expr) -> Built<Glushkov> {
    let builder = glushkov_bitpar::Builder::from(options.shared);
    options.tables.into_iter().fold(builder, |b, t| b.tables(t)).build_expr(expr)
}

pub(crate) fn dual_pa(options: &Options, expr: &Expr) -> Built<DualPa> {
    let builder = dual_pa::Builder::from(options.shared);
    options.group_size.into_iter().fold(builder, |b, k| b.group_size(k)).build_expr(expr)
}

pub(crate) fn bille(options: &Options, expr: &Expr) -> Built<Bille> {
    let builder = bille_sim::Builder::from(options.shared);
    options.cluster_size.into_iter().fold(builder, |b, x| b.cluster_size(x)).build_expr(expr)
}
