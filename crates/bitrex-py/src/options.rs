//! From the keywords of `compile` to the library's options.

use crate::costs::{Costs, cost};
use crate::errors::about;
use crate::values::{named, rate, size, switch, whole};
use bitrex::{Anchor, Engine, Fold, Kernel, Limits, MatchKind, Options, Simd, Syntax, Ties};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

const ANCHORS: &[(&str, Anchor)] =
    &[("start", Anchor::Start), ("end", Anchor::End), ("both", Anchor::Both)];
const ENGINES: &[(&str, Engine)] = &[
    ("auto", Engine::Auto),
    ("thompson", Engine::Thompson),
    ("glushkov", Engine::Glushkov),
    ("dual-pa", Engine::DualPa),
    ("bille", Engine::Bille),
    ("approx", Engine::Approx),
    ("shortest", Engine::Shortest),
];
const FOLDS: &[(&str, Fold)] =
    &[("letters", Fold::Letters), ("space", Fold::Space), ("punctuation", Fold::Punctuation)];
const SYNTAXES: &[(&str, Syntax)] = &[
    ("regex", Syntax::Regex),
    ("literal", Syntax::Literal),
    ("textbook", Syntax::Textbook),
    ("iupac", Syntax::Iupac),
    ("prosite", Syntax::Prosite),
];
const TIES: &[(&str, (Ties, MatchKind))] = &[
    ("longest", (Ties::Longest, MatchKind::Longest)),
    ("shortest", (Ties::Shortest, MatchKind::Longest)),
    ("fewest-gaps", (Ties::FewestGaps, MatchKind::Longest)),
    ("first", (Ties::Longest, MatchKind::First)),
];
const KERNELS: &[(&str, Kernel)] = &[
    ("auto", Kernel::Auto),
    ("paper", Kernel::Paper),
    ("streams", Kernel::Streams),
    ("lanes", Kernel::Lanes),
];
const LEVELS: &[(&str, Simd)] = &[
    ("auto", Simd::Auto),
    ("avx512", Simd::Avx512),
    ("avx2", Simd::Avx2),
    ("neon", Simd::Neon),
    ("none", Simd::None),
];

/// The library's options, and what Python must know of them.
pub struct Keywords {
    pub options: Options,
    pub is_bytes: bool,
    pub both_strands: bool,
    pub is_circular: bool,
    pub all_spans: bool,
    /// Whether the matches are short ones anyway, so that a lazy repetition deserves no warning.
    pub finds_short: bool,
}

/// The keywords that are only settled once all have been read.
#[derive(Default)]
struct Pending {
    costs: bitrex::Costs,
    swap: Option<u32>,
    limits: Limits,
    /// How many of `max_cost` and `error_rate` are given.
    bounds: u32,
    both_strands: bool,
    is_circular: bool,
    all_spans: bool,
    finds_short: bool,
}

impl Keywords {
    /// A keyword that is `None` counts as not given.
    pub fn new(given: &Bound<'_, PyDict>, is_bytes: bool, ignores_case: bool) -> PyResult<Self> {
        let mut options = Options::new().bytes(is_bytes).case_insensitive(ignores_case);
        let mut pending = Pending::default();
        for (name, value) in given.iter().filter(|(_, value)| !value.is_none()) {
            let name = name.extract()?;
            options = pending
                .read(options, name, &value)
                .map_err(|error| about(given.py(), name, error))?;
        }
        let Pending {
            costs,
            swap,
            limits,
            bounds,
            both_strands,
            is_circular,
            all_spans,
            finds_short,
        } = pending;
        if bounds > 1 {
            return Err(PyValueError::new_err("give max_cost or error_rate, not both"));
        }
        let costs = swap.into_iter().fold(costs, bitrex::Costs::with_swap);
        let options = options.costs(costs).limits(limits).both_strands(both_strands);
        let options = options.circular(is_circular).all_spans(all_spans);
        Ok(Self {
            options,
            is_bytes,
            both_strands,
            is_circular,
            all_spans,
            finds_short: finds_short || all_spans,
        })
    }
}

impl Pending {
    /// Reads one keyword. Most go straight into the options; the rest are kept here until all have
    /// been read.
    fn read(
        &mut self,
        options: Options,
        name: &str,
        value: &Bound<'_, PyAny>,
    ) -> PyResult<Options> {
        Ok(match name {
            "max_cost" => {
                self.bounds += 1;
                match whole::<u32>(value) {
                    Err(_) if matches!(value.extract(), Ok(f64::INFINITY)) => {
                        options.best_only(true)
                    }
                    k => options.max_cost(k?),
                }
            }
            "error_rate" => {
                let rate = rate(value)?;
                self.bounds += u32::from(rate.is_some());
                rate.into_iter().fold(options, Options::error_rate)
            }
            "ties" => {
                let (ties, kind) = named(value, TIES)?;
                self.finds_short |= ties == Ties::Shortest || kind == MatchKind::First;
                options.ties(ties).match_kind(kind)
            }
            "engine" => {
                let engine = named(value, ENGINES)?;
                self.finds_short |= engine == Engine::Shortest;
                options.engine(engine)
            }
            "overhang" => options.overhang(rate(value)?),
            "overlapping" if value.is_instance_of::<PyString>() && value.eq("all")? => {
                self.all_spans = true;
                options
            }
            "overlapping" => options.overlapping(switch(value).map_err(|_| {
                PyTypeError::new_err(format!("expected True or False, or 'all', got {value:?}"))
            })?),
            "ignore_accents" => options.ignore_accents(switch(value)?),
            "fold" if value.is_instance_of::<PyString>() => options.fold([named(value, FOLDS)?]),
            "fold" => {
                let refusal = |_| {
                    PyTypeError::new_err(format!(
                        "expected a list such as ['letters', 'space'], got {value:?}"
                    ))
                };
                let kinds = value.try_iter().map_err(refusal)?.map(|kind| named(&kind?, FOLDS));
                options.fold(kinds.collect::<PyResult<Vec<_>>>()?)
            }
            "whole_words" => options.whole_words(switch(value)?),
            "anchor" => options.anchor(named(value, ANCHORS)?),
            "syntax" => options.syntax(named(value, SYNTAXES)?),
            "lines" => options.lines(switch(value)?),
            "kernel" => options.kernel(named(value, KERNELS)?),
            "simd" => options.simd(named(value, LEVELS)?),
            "tables" => options.tables(size::<usize>(value)?),
            "group_size" => options.group_size(size::<usize>(value)?),
            "cluster_size" => options.cluster_size(size::<usize>(value)?),
            _ => self.keep(name, value).map(|()| options)?,
        })
    }

    fn keep(&mut self, name: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        match name {
            "costs" => self.costs = value.cast::<Costs>()?.get().0.clone(),
            "swap" => self.swap = Some(cost(value)?),
            "both_strands" => self.both_strands = switch(value)?,
            "circular" => self.is_circular = switch(value)?,
            "limit_positions" => self.limits.positions = size(value)?,
            "limit_depth" => self.limits.depth = size(value)?,
            "limit_memory" => self.limits.memory = size(value)?,
            "limit_cost" => self.limits.max_cost = size(value)?,
            _ => return Err(PyTypeError::new_err("there is no such keyword argument")),
        }
        Ok(())
    }
}
