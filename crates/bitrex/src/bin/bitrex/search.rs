//! The search of one input, by lines, by records, as one haystack or by sequences.

mod bounds;
mod delimited;
mod first;
mod haystack;
mod job;
mod lines;
mod pipeline;
mod protein;
mod results;
mod select;
mod sequences;
mod settings;
mod threads;

pub use job::{Searcher, Tally};
pub use settings::{Report, Settings, Unit};
pub use threads::Threads;

use crate::input::{Fault, Input};
use crate::output::Output;
use anyhow::{Result, ensure};
use job::Job;

impl Searcher<'_> {
    /// Returns what was found, and how the search ended. What stands before a fault still counts.
    pub fn search(self, input: &Input, output: &mut Output) -> (Tally, Result<()>) {
        let limit = match (self.report, self.settings.max_count) {
            (Report::LeastCost, _) => u64::MAX,
            (Report::NameIf(_) | Report::Nothing, limit) => limit.min(1),
            (_, limit) => limit,
        };
        let tally = Tally { count: 0, least_cost: None, limit };
        let mut job = Job { searcher: self, input, output, tally, fault: Fault::default() };
        let ending = self.search_by_unit(&mut job);
        let tally = job.tally;
        // A file that failed with no result may have had one after the fault.
        let is_known = ending.is_ok() || tally.count > 0;
        if is_known && self.report == Report::Count {
            self.style.path(output, input.name(), ":");
            output.number(tally.count).write("\n");
        } else if is_known && self.report == Report::NameIf(tally.count > 0) {
            output.write(input.name()).write("\n");
        }
        (tally, ending)
    }

    fn search_by_unit(self, job: &mut Job) -> Result<()> {
        // If the output file were searched, what is printed would be read and printed again, until
        // the disk was full.
        ensure!(
            self.report != Report::Results || !job.input.is_the_output(),
            "it is also the output, so it is not searched"
        );
        match (self.settings.unit, self.delimiter) {
            (Unit::Sequences, _) => sequences::search(job),
            (Unit::Haystack, _) => haystack::search(job),
            (_, Some(delimiter)) => delimited::search(job, delimiter),
            (_, None) => lines::search(job),
        }?;
        // A search that has all it wants has only met a fault by reading ahead.
        if job.tally.count > 0 && job.tally.is_full() { Ok(()) } else { job.fault.check() }
    }
}
