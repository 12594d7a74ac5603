//! The figures that sum a section up. A run prints them beside their targets; the manual has them
//! alone.

use crate::report::{Report, Table, number};
use automaton_core::Simd;
use automaton_core::kernel::vector;

/// A bound on a figure.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal {
    AtLeast(f64),
    AtMost(f64),
}

/// One kind of job, as the manual shows it.
#[derive(Debug, Default)]
struct Job {
    what: String,
    rows: usize,
    mean: String,
    worst: String,
}

/// Figures and their targets.
#[derive(Debug)]
pub(crate) struct Targets {
    /// With each target, and whether it is met.
    scores: Table,
    jobs: Vec<Job>,
}

fn geometric_mean(rows: &[(String, f64)]) -> Option<f64> {
    (!rows.is_empty())
        .then(|| (rows.iter().map(|row| row.1.ln()).sum::<f64>() / rows.len() as f64).exp())
}

impl Targets {
    pub fn new() -> Self {
        Self { scores: Table::new(["Figure", "Measured", "Target", "Met"]), jobs: Vec::new() }
    }

    /// A section's report, with these figures above its rows.
    pub fn report(&self, rows: &[&Table], note: &str) -> Report {
        Report::new(Some(&self.scores), Some(self.figures()), rows, note)
    }

    fn score(&mut self, figure: String, value: f64, goal: Goal, unit: &str) {
        let (met, target) = match goal {
            Goal::AtLeast(bound) => (value >= bound, format!("≥ {bound}{unit}")),
            Goal::AtMost(bound) => (value <= bound, format!("≤ {bound}{unit}")),
        };
        let met = if met { "yes" } else { "**no**" };
        self.scores.row([figure, number(value) + unit, target, met.into()]);
    }

    fn job(&mut self, what: &str, rows: &[(String, f64)], unit: &str) -> &mut Job {
        let index = self.jobs.iter().position(|job| job.what == what).unwrap_or_else(|| {
            let mean = geometric_mean(rows).filter(|_| unit == "×");
            let mean = mean.map(|mean| number(mean) + unit).unwrap_or_default();
            self.jobs.push(Job { what: what.into(), rows: rows.len(), mean, ..Job::default() });
            self.jobs.len() - 1
        });
        &mut self.jobs[index]
    }

    /// The geometric mean of the rows' ratios, if there are any.
    pub fn mean(&mut self, what: &str, rows: &[(String, f64)], at_least: f64) {
        if let Some(mean) = geometric_mean(rows) {
            let figure = format!("{what}: geometric mean of {}", rows.len());
            self.score(figure, mean, Goal::AtLeast(at_least), "×");
            self.job(what, rows, "×");
        }
    }

    /// The last mean again, with our vectors held to AVX2 where the processor has wider ones. It
    /// has no target.
    pub fn mean_with_avx2(&mut self, rows: &[(String, f64)]) {
        const WHAT: &str = "the same, with ours held to AVX2";
        let is_held = vector::name(vector::level(Simd::Auto)) == Simd::Avx512;
        if let Some(mean) = geometric_mean(rows).filter(|_| is_held) {
            let mean = number(mean) + "×";
            self.scores.row([WHAT, &mean, "", ""]);
            self.jobs.push(Job { what: WHAT.into(), rows: rows.len(), mean, ..Job::default() });
        }
    }

    /// The row that is furthest on the wrong side, if there are any.
    pub fn worst(&mut self, what: &str, rows: &[(String, f64)], goal: Goal, unit: &str) {
        let by_value = |a: &&(String, f64), b: &&(String, f64)| a.1.total_cmp(&b.1);
        let worst = match goal {
            Goal::AtLeast(_) => rows.iter().min_by(by_value),
            Goal::AtMost(_) => rows.iter().max_by(by_value),
        };
        if let Some((name, value)) = worst {
            self.score(format!("{what}: worst ({name})"), *value, goal, unit);
            self.job(what, rows, unit).worst = number(*value) + unit;
        }
    }

    /// A row for each kind of job, with no target.
    fn figures(&self) -> Table {
        let mut table = Table::new(["Job", "Rows", "Mean", "Worst"]);
        for Job { what, rows, mean, worst } in &self.jobs {
            table.row([what, &rows.to_string(), mean, worst]);
        }
        table
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missed_target_is_marked_in_the_scores_and_absent_from_the_figures() {
        let rows = [("a".to_owned(), 0.5), ("b".to_owned(), 32.0)];
        let mut targets = Targets::new();
        targets.mean("all", &rows, 2.0);
        targets.worst("all", &rows, Goal::AtLeast(1.0), "×");
        assert_eq!(
            targets.scores.data(),
            "Figure\tMeasured\tTarget\tMet\nall: geometric mean of 2\t4.00\t≥ 2×\tyes\n\
             all: worst (a)\t0.50\t≥ 1×\t**no**\n"
        );
        assert_eq!(targets.figures().data(), "Job\tRows\tMean\tWorst\nall\t2\t4.00\t0.50\n");
    }
}
