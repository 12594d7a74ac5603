//! Our engines behind one type.

use crate::workload::{Job, Workload};
use anyhow::{Context, Result};
use approx_weighted::Approx;
use automaton_core::{Info, Kernel, Matcher, Options, Search};
use shortest_substring::Shortest;

/// One of our engines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is named for its crate")]
pub enum Engine {
    Glushkov,
    DualPa,
    Bille,
    Thompson,
    Approx,
    Shortest,
}

/// An engine built for a workload.
#[derive(Debug)]
#[allow(missing_docs, reason = "each is named for its kind of search")]
pub enum Built {
    Exact(Matcher),
    Approx(Approx),
    Shortest(Shortest),
}

impl Engine {
    /// The engines that can do a job, the usual choice first.
    pub fn all_for(job: Job) -> &'static [Self] {
        match job {
            Job::Exact => &[Self::Glushkov, Self::DualPa, Self::Bille, Self::Thompson],
            Job::Approx | Job::Weighted => &[Self::Approx],
            Job::Shortest => &[Self::Shortest],
        }
    }

    /// The usual choice for a job.
    pub fn for_job(job: Job) -> Self {
        Self::all_for(job)[0]
    }

    /// Its crate.
    pub fn name(self) -> &'static str {
        match self {
            Self::Glushkov => "glushkov-bitpar",
            Self::DualPa => "dual-pa",
            Self::Bille => "bille-sim",
            Self::Thompson => "thompson",
            Self::Approx => "approx-weighted",
            Self::Shortest => "shortest-substring",
        }
    }

    /// Builds it with default settings but for the kernel.
    pub fn with_kernel(self, row: &Workload, kernel: Kernel) -> Result<Built> {
        let mut options = Options::default();
        options.kernel = kernel;
        self.build(row, options)
    }

    /// Builds it from the row's pattern.
    pub fn build(self, row: &Workload, options: Options) -> Result<Built> {
        let pattern = &row.pattern;
        let built = match self {
            Self::Glushkov => glushkov_bitpar::Builder::from(options).build(pattern).map(exact),
            Self::DualPa => dual_pa::Builder::from(options).build(pattern).map(exact),
            Self::Bille => bille_sim::Builder::from(options).build(pattern).map(exact),
            Self::Thompson => thompson::Builder::from(options).build(pattern).map(exact),
            Self::Approx => {
                let builder = approx_weighted::Builder::from(options).max_cost(row.k);
                builder.costs(row.costs.clone()).build(pattern).map(Built::Approx)
            }
            Self::Shortest => {
                shortest_substring::Builder::from(options).build(pattern).map(Built::Shortest)
            }
        };
        built.with_context(|| format!("{} refuses {}", self.name(), row.name))
    }
}

/// Erases the type of an exact engine.
pub fn exact(engine: impl Search) -> Built {
    Built::Exact(engine.matcher().clone())
}

impl Built {
    /// What the engine chose.
    pub fn info(&self) -> &Info {
        match self {
            Self::Exact(re) => re.info(),
            Self::Approx(re) => re.info(),
            Self::Shortest(re) => re.info(),
        }
    }

    /// The number of ends, or of shortest matches.
    pub fn count(&self, text: &[u8]) -> usize {
        match self {
            Self::Exact(re) => re.ends(text).count(),
            Self::Approx(re) => re.ends(text).count(),
            Self::Shortest(re) => re.find_iter(text).count(),
        }
    }

    /// [`count`](Self::count), on rayon's threads.
    pub fn par_count(&self, text: &[u8]) -> usize {
        match self {
            Self::Exact(re) => re.par_ends(text).len(),
            Self::Approx(re) => re.par_ends(text).len(),
            Self::Shortest(re) => re.par_find_all(text).len(),
        }
    }

    /// The number of spans.
    pub fn count_spans(&self, text: &[u8]) -> usize {
        match self {
            Self::Exact(re) => re.find_iter(text).count(),
            Self::Approx(re) => re.find_iter(text).count(),
            Self::Shortest(re) => re.find_iter(text).count(),
        }
    }
}
