//! From the patterns to the library's searcher, or to a drawing of its automaton.

use crate::engine::Engine;
use crate::explain::explain;
use crate::input::{self, Encoding};
use crate::pattern::Wanted;
use anyhow::{Context, Result, bail, ensure};
use bitrex::{Costs, Diagram, Error, Options, Regex, RegexSet};
use std::path::PathBuf;

/// What is built.
pub struct Settings {
    /// All but the costs, which may be in a file.
    pub options: Options,
    /// The options of the regex that separates records.
    pub delimiter: Options,
    pub finds_shortest: bool,
    pub finds_best: bool,
    /// Whether the patterns are rules, of which the first that matches a record wins.
    pub takes_first: bool,
    /// Extra, missing and wrong. They take the place of a matrix's defaults.
    pub edit_costs: [Option<u32>; 3],
    pub swap: Option<u32>,
    pub gap_open: Option<u32>,
    /// A file of costs, and its encoding if it is not UTF-8.
    pub matrix: Option<(PathBuf, Encoding)>,
}

impl Settings {
    /// The error in the command's terms, after the file and line of the pattern at fault.
    pub fn explain(&self, error: Error, wanted: &Wanted) -> anyhow::Error {
        let place = error.pattern().and_then(|index| wanted.place_of(index));
        let error = explain(error.without_index(), self.finds_shortest);
        place.into_iter().fold(error, anyhow::Error::context)
    }

    fn costs(&self) -> Result<Costs> {
        let matrix =
            self.matrix.as_ref().map(|(path, encoding)| input::read_costs(path, *encoding));
        let costs = matrix.transpose()?.unwrap_or_default();
        let ([extra, missing, wrong], own) = (self.edit_costs, costs.defaults());
        let (swap, gap_open) =
            (self.swap.unwrap_or(costs.swap()), self.gap_open.unwrap_or(costs.gap_open()));
        Ok(costs
            .with_defaults(extra.unwrap_or(own.0), missing.unwrap_or(own.1), wrong.unwrap_or(own.2))
            .with_swap(swap)
            .with_gap_open(gap_open))
    }
}

pub fn engine(settings: &Settings, wanted: &Wanted) -> Result<Engine> {
    let options = settings.options.clone().costs(settings.costs()?);
    let (takes_first, of_set) = (settings.takes_first, |set: RegexSet| (set.len(), set.into()));
    let (built, listed) = match wanted {
        Wanted::Any(all) if takes_first => (options.build_set(all.patterns()).map(of_set), None),
        Wanted::Any(all) => (options.build_any(all.patterns()).map(|one| (1, one.into())), None),
        Wanted::Each(listed) => {
            (options.build_set_with_costs(listed.patterns()).map(of_set), Some(listed.clone()))
        }
    };
    let (patterns, searcher) = built.map_err(|error| settings.explain(error, wanted))?;
    Ok(Engine { searcher, patterns, listed, takes_first })
}

/// The regex of `-d`.
pub fn delimiter(settings: &Settings, text: &str) -> Result<Regex> {
    let delimiter = settings.delimiter.build(text).map_err(|error| match error.setting() {
        Some(bitrex::Setting::Engine | bitrex::Setting::MatchKind) => {
            anyhow::anyhow!("it must have no part that allows an edit")
        }
        _ => explain(error, false),
    });
    let delimiter = delimiter.context("the record delimiter")?;
    let is_empty_in = |text| delimiter.find_iter(text).any(|span| span.is_empty());
    let properties = delimiter.properties();
    let is_empty_elsewhere = properties.has_look_around() && properties.may_match_empty();
    ensure!(
        !is_empty_elsewhere && !["", "a"].into_iter().any(is_empty_in),
        "the record delimiter must not match the empty string"
    );
    Ok(delimiter)
}

/// An automaton of the pattern, in the DOT language.
pub fn dot(settings: &Settings, wanted: &Wanted, diagram: Diagram) -> Result<String> {
    let Wanted::Any(all) = wanted else {
        bail!("--dot draws one pattern, so it cannot take --patterns");
    };
    settings.options.draw(all.patterns(), diagram).map_err(|error| settings.explain(error, wanted))
}
