//! What is tested. An engine is one entry in [`ENGINES`].
//!
//! An entry says how to build the engine, which kernels and parameters it has, and which paths of
//! its code a run must reach. The entry `glushkov` has the parameter `tables`, so
//! `glushkov,paper,auto,tables=2` is one of its [`Setting`]s.

mod library;
mod peer;
mod set;
mod setting;
mod subject;

pub use setting::{Setting, levels};
pub use subject::{Answer, Reply, Subject};

use crate::case::{Prices, Query};
use crate::oracle::{BruteForce, Job, Linear};
use automaton_core::{Error, ErrorKind, Expr, Kernel, Options, Search, Simd};

/// The parameter that lowers the memory limit. Its value is the KiB that are allowed beyond the
/// expanded pattern.
pub const MEMORY: &str = "memory";

/// An engine, with every way to set it up.
#[derive(Debug)]
pub struct Engine {
    /// Its name in settings and reports.
    pub name: &'static str,
    /// What it looks for.
    pub job: Job,
    /// The kernels that it can be asked for.
    pub kernels: &'static [Kernel],
    /// The paper's parameters, each with the values to try beside its default.
    pub parameters: &'static [(&'static str, &'static [usize])],
    /// The names that its scalar code gives `tally::note`. Each must be noted in a run.
    pub scalar_code: &'static [&'static str],
    /// The names that must be noted at each vector level that the processor has.
    pub vector_code: &'static [&'static str],
    /// Builds the engine.
    pub build: fn(&Order<'_>) -> Result<Box<dyn Subject>, Error>,
}

/// What an engine is built from.
pub struct Order<'a> {
    /// The pattern as written, and the costs.
    pub query: &'a Query,
    /// The pattern, parsed.
    pub expr: &'a Expr,
    /// The mode, the kernel and the vector level.
    pub options: Options,
    /// The parameters that are not left to their defaults.
    pub parameters: &'a [(&'static str, usize)],
}

impl Order<'_> {
    /// Calls `set` on `builder` if the parameter has a value.
    pub fn with<B>(&self, builder: B, parameter: &str, set: impl FnOnce(B, usize) -> B) -> B {
        match self.parameters.iter().find(|(name, _)| *name == parameter) {
            Some(&(_, value)) => set(builder, value),
            None => builder,
        }
    }
}

/// Any engine that implements [`Search`], as a subject.
pub fn exact(engine: impl Search) -> Box<dyn Subject> {
    Box::new(engine.matcher().clone())
}

/// The engines of the workspace.
pub const ENGINES: &[Engine] = &[
    Engine {
        name: "thompson",
        job: Job::Exact,
        kernels: &[Kernel::Auto, Kernel::Paper],
        // Without a wide shuffle, other prefilters are chosen.
        parameters: &[("portable", &[1])],
        scalar_code: &[
            "thompson",
            "literal",
            "probe",
            "q-gram",
            "dfa",
            "dfa in turn",
            "landmarks",
            "runs",
            "probe of a short text",
            "probe of symbols",
            "confirmed ends",
            "a table of look-around",
            "doomed steps",
        ],
        vector_code: &[],
        build: |order| {
            let builder = thompson::Builder::from(order.options);
            order
                .with(builder, "portable", |builder, _| builder.simd(Simd::None))
                .build_expr(order.expr)
                .map(exact)
        },
    },
    Engine {
        name: "glushkov",
        job: Job::Exact,
        kernels: &[Kernel::Auto, Kernel::Paper, Kernel::Streams],
        parameters: &[("tables", &[1, 2, 3, 10, 100]), (MEMORY, &[96])],
        scalar_code: &[
            "glushkov",
            "glushkov-wide",
            "glushkov-memo",
            "words by trigrams",
            "words by q-grams",
            "probe of a literal",
            "shift-and",
        ],
        vector_code: &["streams", "utf8"],
        build: |order| {
            use glushkov_bitpar::Builder;
            let builder = order.with(Builder::from(order.options), "tables", Builder::tables);
            builder.build_expr(order.expr).map(exact)
        },
    },
    Engine {
        name: "dual-pa",
        job: Job::Exact,
        kernels: &[Kernel::Auto, Kernel::Paper],
        parameters: &[
            ("group", &[1, 2, 3, 7]),
            ("group-for-a", &[1, 5]),
            (MEMORY, &[0, 2, 16, 96]),
        ],
        scalar_code: &[
            "dual-pa compact",
            "dual-pa partial",
            "dual-pa wide partial",
            "dual-pa past the limit",
        ],
        vector_code: &[],
        build: |order| {
            use dual_pa::Builder;
            let builder = order.with(Builder::from(order.options), "group", Builder::group_size);
            let builder = order.with(builder, "group-for-a", |b, size| b.group_size_for('a', size));
            builder.build_expr(order.expr).map(exact)
        },
    },
    Engine {
        name: "bille",
        job: Job::Exact,
        kernels: &[Kernel::Auto, Kernel::Paper],
        parameters: &[
            ("cluster", &[6, 7, 10, 16, 40]),
            ("word", &[64, 128]),
            ("structure", &[0, 1, 2]),
        ],
        scalar_code: &[
            "bille multiplication",
            "bille separator",
            "bille tabulated",
            "bille sparse",
        ],
        vector_code: &[],
        build: |order| {
            use bille_sim::{Builder, Structure, Word};
            let builder =
                order.with(Builder::from(order.options), "cluster", Builder::cluster_size);
            let builder = order.with(builder, "word", |builder, bits| {
                builder.word(if bits == 64 { Word::Bits64 } else { Word::Bits128 })
            });
            let builder = order.with(builder, "structure", |builder, which| {
                builder.structure(
                    [Structure::Multiplication, Structure::Separator, Structure::Tabulated]
                        [which.min(2)],
                )
            });
            builder.build_expr(order.expr).map(exact)
        },
    },
    Engine {
        name: "approx",
        job: Job::Approximate,
        kernels: &[Kernel::Auto, Kernel::Paper, Kernel::Streams, Kernel::Lanes],
        parameters: &[("tables", &[1, 2, 3, 10, 100]), (MEMORY, &[2, 4, 8, 96]), ("built", &[1])],
        scalar_code: &[
            "navarro",
            "counters",
            "myers",
            "relaxed",
            "overhang",
            "a chain that hangs over",
            "verified ends",
            "list",
            "chain's q-grams",
            "sweep",
            "wide sweep",
            "traceback",
            "band",
            "band's traceback",
            "band's whole text",
            "iterative deepening",
            "long gaps",
            "Hamming distance",
            "remembered sweep",
            "remembered traceback",
            "navarro past the limit",
            "branches",
            "start at the anchor",
            "long factors",
            "erased symbols",
            "skipping in a wide loop",
            "starts by vector counters",
        ],
        vector_code: &["approx-streams", "lanes", "Myers' filter", "vector counters", "utf8"],
        build: |order| {
            let cap = order.query.prices.as_ref().and_then(Prices::cap);
            let builder = cap.into_iter().fold(approx_builder(order), |b, k| b.max_cost(k));
            // An engine builds its vector kernels only once it has scanned enough text, which these
            // tests may not give it. `info` builds them at once.
            let built = |engine: approx_weighted::Approx, _| {
                engine.info();
                engine
            };
            // For a long pattern no text here is long enough, so its kernels are always built. The
            // engine `set` tests long patterns without them.
            let engine = builder.build_expr(order.expr)?;
            let is_long = order.expr.positions() >= 200;
            Ok(Box::new(if is_long {
                built(engine, 1)
            } else {
                order.with(engine, "built", built)
            }))
        },
    },
    Engine {
        name: "set",
        job: Job::Approximate,
        kernels: &[Kernel::Auto, Kernel::Paper, Kernel::Streams, Kernel::Lanes],
        parameters: &[(MEMORY, &[512])],
        scalar_code: &[
            "seeds",
            "seeds given up",
            "crowded factors",
            "exact candidates",
            "starts by a backward pass",
            "a member handed over",
            "a member alone",
            "keys everywhere",
            "keys in strides",
            "the starts of lines",
            "keys at starts",
            "keys at ends",
            "a word's stretch",
            "waves' traceback",
        ],
        vector_code: &["slices", "factors in lanes"],
        build: |order| set::build(order, approx_builder(order)),
    },
    Engine {
        name: "shortest",
        job: Job::Shortest,
        kernels: &[Kernel::Auto, Kernel::Paper, Kernel::Streams],
        parameters: &[],
        scalar_code: &["shortest paper", "shortest ranks"],
        vector_code: &["shortest chains", "shortest stretches"],
        build: |order| {
            Ok(Box::new(shortest_substring::Builder::from(order.options).build_expr(order.expr)?))
        },
    },
];

fn approx_builder(order: &Order<'_>) -> approx_weighted::Builder {
    use approx_weighted::Builder;
    let builder = order.with(Builder::from(order.options), "tables", Builder::tables);
    let prices = order.query.prices.as_ref().expect("an approximate search has costs");
    let builder = builder.ties(order.query.rule.into()).overlapping(order.query.overlaps);
    let hang = |builder: Builder, percent| builder.overhang(f64::from(percent) / 100.0);
    let rate =
        |builder: approx_weighted::Builder, percent| builder.error_rate(f64::from(percent) / 100.0);
    let builder = prices.rate.into_iter().fold(builder, rate);
    prices.hang.into_iter().fold(builder.costs(prices.into()), hang)
}

/// The library `bitrex`, once for each job. It chooses among the engines, whose own entries try
/// their kernels.
pub const LIBRARY: &[Engine] = &[
    Engine {
        // With little memory, a long pattern falls back from Glushkov's tables.
        parameters: &[(MEMORY, &[16, 96])],
        ..plain("library-exact", Job::Exact, |order| library::build(order, Job::Exact))
    },
    Engine {
        parameters: &[(library::BEST_ONLY, &[1])],
        ..plain("library-approx", Job::Approximate, |order| library::build(order, Job::Approximate))
    },
    plain("library-shortest", Job::Shortest, |order| library::build(order, Job::Shortest)),
];

/// Independent implementations that check the linear oracle itself. They run as engines do.
pub const REFEREES: &[Engine] = &[
    plain("regex-automata", Job::Exact, peer::build),
    plain("brute-force-exact", Job::Exact, |order| brute_force(order, Job::Exact)),
    plain("brute-force-approx", Job::Approximate, |order| brute_force(order, Job::Approximate)),
    plain("brute-force-shortest", Job::Shortest, |order| brute_force(order, Job::Shortest)),
];

/// An entry with one kernel and no parameter.
const fn plain(
    name: &'static str,
    job: Job,
    build: fn(&Order<'_>) -> Result<Box<dyn Subject>, Error>,
) -> Engine {
    let kernels = &[Kernel::Auto];
    Engine { name, job, kernels, parameters: &[], scalar_code: &[], vector_code: &[], build }
}

fn brute_force(order: &Order<'_>, job: Job) -> Result<Box<dyn Subject>, Error> {
    if job == Job::Shortest && Linear::new(order.query).can_match_empty() {
        return Err(Error::new(ErrorKind::Unsupported, "the pattern can match the empty string"));
    }
    if order.query.tree.has_parts() {
        return Err(Error::new(ErrorKind::Unsupported, "the brute force takes no parts"));
    }
    Ok(Box::new((BruteForce::new(order.query), job)))
}

/// The engines, the library, and then the referees.
pub fn all() -> impl Iterator<Item = &'static Engine> {
    ENGINES.iter().chain(LIBRARY).chain(REFEREES)
}
