//! One way to set an engine up.
//!
//! A setting is an engine, a kernel, a vector level and any parameters. It is written as in
//! `glushkov,paper,auto,tables=2`, which is how a report names it and how `replay` reads it.

use super::{Engine, MEMORY, Order, Subject};
use crate::case::{Prices, Query, Rule, Tree};
use crate::oracle::Job;
use anyhow::{Context, Result, bail};
use automaton_core::kernel::Pattern;
use automaton_core::{Error, ErrorKind, Expr, Kernel, MatchKind, Options, Simd};
use std::fmt;
use unicode_normalization::char::is_combining_mark;

const KERNELS: [Kernel; 4] = [Kernel::Auto, Kernel::Paper, Kernel::Streams, Kernel::Lanes];
const LEVELS: [Simd; 4] = [Simd::Auto, Simd::Avx512, Simd::Avx2, Simd::None];

/// The memory limit of a setting that has parameters. Without it, a parameter such as one table for
/// 25 positions would spend the run on filling tables.
const MEMORY_WITH_PARAMETERS: usize = 2 << 20;

/// An engine with a kernel, a vector level and its parameters: `glushkov,paper,auto,tables=2`.
#[derive(Clone, Debug)]
pub struct Setting {
    /// The engine.
    pub engine: &'static Engine,
    /// The kernel asked for.
    pub kernel: Kernel,
    /// The vector level asked for.
    pub simd: Simd,
    /// The parameters that are not left to their defaults.
    pub parameters: Vec<(&'static str, usize)>,
}

/// The vector levels that this processor has, found without the engines' help.
pub fn levels() -> Vec<Simd> {
    #[cfg(target_arch = "x86_64")]
    let wide = [
        (Simd::Avx512, is_x86_feature_detected!("avx512vbmi2")),
        (Simd::Avx2, is_x86_feature_detected!("avx2")),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let wide: [(Simd, bool); 0] = [];
    let portable = if cfg!(target_arch = "aarch64") { Simd::Neon } else { Simd::None };
    wide.into_iter().filter_map(|(level, has)| has.then_some(level)).chain([portable]).collect()
}

impl Engine {
    /// Every kernel at every vector level, with the default parameters.
    pub fn plain_settings(&'static self) -> Vec<Setting> {
        let at_each_level = |&kernel| {
            let has_vectors = !self.vector_code.is_empty() && kernel != Kernel::Paper;
            let levels = if has_vectors { &LEVELS[..] } else { &LEVELS[..1] };
            levels.iter().map(move |&simd| Setting {
                engine: self,
                kernel,
                simd,
                parameters: vec![],
            })
        };
        self.kernels.iter().flat_map(at_each_level).collect()
    }

    /// Every kernel at every vector level, with every value of every parameter, but for the
    /// combinations that the engine refuses whatever the pattern.
    pub fn settings(&'static self) -> Vec<Setting> {
        let mut settings = self.plain_settings();
        for &(name, values) in self.parameters {
            for setting in settings.clone() {
                settings.extend(values.iter().map(|&value| Setting {
                    parameters: [&setting.parameters[..], &[(name, value)]].concat(),
                    ..setting
                }));
            }
        }
        let mut query = Query::new(Tree::symbol('a'), false);
        query.prices = (self.job == Job::Approximate).then(|| Prices::uniform(0, [1; 3]));
        let refusal = |setting: &Setting| setting.build(&query, &Expr::literal("a")).err();
        settings.retain(|setting| {
            setting.parameters.is_empty()
                || refusal(setting).is_none_or(|error| error.kind() != ErrorKind::Unsupported)
        });
        settings
    }
}

impl Setting {
    /// Builds the engine for a query, of which `expr` is the pattern.
    pub fn build(&self, query: &Query, expr: &Expr) -> Result<Box<dyn Subject>, Error> {
        let mut options = Options::default();
        (options.bytes, options.lines) = (query.bytes, query.lines);
        (options.kernel, options.simd) = (self.kernel, self.simd);
        if query.rule == Rule::First {
            options.match_kind = MatchKind::First;
        }
        if !self.parameters.is_empty() {
            let memory = self.parameters.iter().find(|(name, _)| *name == MEMORY);
            options.limits.memory = memory.map_or(MEMORY_WITH_PARAMETERS, |&(_, kib)| {
                Pattern::bytes_for(expr).saturating_add(kib << 10)
            });
        }
        (self.engine.build)(&Order { query, expr, options, parameters: &self.parameters })
    }

    /// Whether the engine has the job of a query, and the settings that it needs.
    pub fn suits(&self, query: &Query) -> bool {
        let (is_first, looks_around) = (query.rule == Rule::First, query.tree.has_look_around());
        let lacks = match self.engine.name {
            "regex-automata" => looks_around,
            name if name.starts_with("brute-force") => is_first,
            _ => looks_around && self.kernel == Kernel::Paper,
        };
        self.engine.job.suits(query) && !lacks
    }

    /// Whether the subject would leave combining marks out of a text, which the oracles don't. Only
    /// the library does that, and its own tests of folding cover it.
    pub fn skips_marks_in(&self, query: &Query, text: &[u8]) -> bool {
        query.folding.accents
            && self.engine.name.starts_with("library")
            && String::from_utf8_lossy(text).chars().any(is_combining_mark)
    }

    /// Whether an error in building may be due to this setting's parameters, and so is no fault.
    pub fn excuses(&self, error: &Error) -> bool {
        !self.parameters.is_empty() && error.kind() == ErrorKind::Limit
    }
}

fn name(kernel: Kernel) -> String {
    format!("{kernel:?}").to_lowercase()
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{},{}", self.engine.name, name(self.kernel), self.simd)?;
        self.parameters.iter().try_for_each(|(name, value)| write!(f, ",{name}={value}"))
    }
}

impl std::str::FromStr for Setting {
    type Err = anyhow::Error;

    fn from_str(written: &str) -> Result<Self> {
        let [engine, kernel, simd, parameters @ ..] = &written.split(',').collect::<Vec<_>>()[..]
        else {
            bail!("a setting is ENGINE,KERNEL,SIMD, then any number of ,PARAMETER=VALUE");
        };
        let engine = super::all().find(|known| known.name == *engine).context("no such engine")?;
        let parameter = |written: &&str| {
            let (name, value) = written.split_once('=')?;
            Some((engine.parameters.iter().find(|known| known.0 == name)?.0, value.parse().ok()?))
        };
        Ok(Self {
            engine,
            kernel: KERNELS.into_iter().find(|&k| name(k) == *kernel).context("no such kernel")?,
            simd: LEVELS.into_iter().find(|l| l.to_string() == *simd).context("no such level")?,
            parameters: (parameters.iter().map(parameter).collect::<Option<_>>())
                .context("no such parameter, or its value is no number")?,
        })
    }
}
