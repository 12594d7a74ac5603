//! The search with no k. A low ceiling on the cost is much faster than a high one, so the ceiling
//! starts at 0 and doubles until something is found. Each ceiling has an engine of its own.

use crate::backend::Backend;
use crate::choice;
use crate::error::Error;
use crate::list::PatternList;
use crate::options::{MaxCost, Options};
use crate::parse;
use crate::parse::Notes;
use automaton_core::Expr;
use std::sync::{Arc, OnceLock};

pub(crate) enum Patterns {
    One(Expr),
    Set(Arc<PatternList>),
}

/// What it takes to build a search again, under any ceiling.
pub(crate) struct Recipe {
    pub options: Options,
    pub patterns: Patterns,
}

impl Recipe {
    pub fn options_under(&self, ceiling: Option<u32>) -> Options {
        Options { ceiling, ..self.options.clone() }
    }

    pub fn build(&self, ceiling: Option<u32>) -> Result<(Backend, Notes), Error> {
        let options = &self.options_under(ceiling);
        match &self.patterns {
            Patterns::One(expr) => Ok((choice::one(options, expr)?, Notes::of(options, expr))),
            Patterns::Set(all) => build_set(options, all.iter()),
        }
    }

    /// The ceiling that leaves out no match.
    pub fn highest(&self) -> u32 {
        match (self.options.max_cost, &self.patterns) {
            (Some(k), Patterns::One(expr)) => k.of(expr),
            (Some(MaxCost::Cost(k)), _) => k,
            _ => self.options.shared.limits.max_cost,
        }
    }

    /// Roughly the most symbols in a word of any pattern.
    fn longest(&self) -> u64 {
        match &self.patterns {
            Patterns::One(expr) => expr.positions(),
            Patterns::Set(all) => all.iter().map(|own| own.0.len() as u64).max().unwrap_or(0),
        }
    }
}

/// The engine for the texts of a set's patterns.
pub(crate) fn build_set<P: AsRef<str>>(
    options: &Options,
    patterns: impl Iterator<Item = (P, Option<MaxCost>)>,
) -> Result<(Backend, Notes), Error> {
    let mut notes = Notes::of_words(options, 0);
    let backend = choice::set(options, &mut parse::each(options, patterns, &mut notes)?)?;
    Ok((backend, notes))
}

/// The ceiling to try after `ceiling`.
pub(crate) fn doubled(ceiling: u32) -> u32 {
    ceiling.saturating_mul(2).max(1)
}

/// The engines under the ceilings below a search's own. Each is built when a text first needs it.
pub(crate) struct Lower(Vec<(u32, OnceLock<Option<Backend>>)>);

impl Lower {
    /// A ceiling that pays for editing every symbol of a word rules nothing out, so none is tried
    /// beyond that.
    pub fn new(recipe: &Recipe, top: u32) -> Self {
        let (extra, missing, wrong) = recipe.options.costs.defaults();
        let useful = recipe.longest().saturating_mul(extra.min(missing).min(wrong).max(1).into());
        let ceilings = std::iter::successors(Some(0), |&ceiling| Some(doubled(ceiling)))
            .take_while(|&ceiling| ceiling < top && u64::from(ceiling) < useful);
        Self(ceilings.map(|ceiling| (ceiling, OnceLock::new())).collect())
    }

    /// The ceilings that are at least `cost`, with their engines, the lowest first. An engine that
    /// can't be built is passed over, since any higher ceiling finds all that it would.
    pub fn at_least<'a>(
        &'a self,
        recipe: &'a Recipe,
        cost: u32,
    ) -> impl Iterator<Item = (u32, &'a Backend)> {
        self.0.iter().filter(move |own| own.0 >= cost).filter_map(|(ceiling, engine)| {
            let engine = engine.get_or_init(|| Some(recipe.build(Some(*ceiling)).ok()?.0));
            Some((*ceiling, engine.as_ref()?))
        })
    }
}
