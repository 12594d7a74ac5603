//! The search of one input, by lines, by records, as one haystack or by sequences.

mod delimited;
mod haystack;
mod job;
mod lines;
mod pipeline;
mod results;
mod select;
mod sequences;
mod settings;
mod strands;
mod threads;

pub use job::{Searcher, Tally};
pub use settings::{Report, Settings, Unit};
pub use threads::Threads;

use crate::input::Input;
use crate::print::Output;
use anyhow::{Result, ensure};
use job::Job;

impl Searcher<'_> {
    pub fn search(self, input: &Input, output: &mut Output) -> Result<Tally> {
        // What it printed would be read again, and printed again, until the disk was full.
        ensure!(
            self.report != Report::Results || !input.is_the_output(),
            "it is also the output, so it is not searched"
        );
        let limit = match (self.report, self.settings.max_count) {
            (Report::LeastCost, _) => u64::MAX,
            (Report::NameIf(_) | Report::Nothing, limit) => limit.min(1),
            (_, limit) => limit,
        };
        let tally = Tally { count: 0, least_cost: None, limit };
        let mut job = Job { searcher: self, input, output, tally };
        match (self.settings.unit, self.delimiter) {
            (Unit::Sequences, _) => sequences::search(&mut job),
            (Unit::Haystack, _) => haystack::search(&mut job),
            (_, Some(delimiter)) => delimited::search(&mut job, delimiter),
            (_, None) => lines::search(&mut job),
        }?;
        let tally = job.tally;
        if self.report == Report::Count {
            self.style.path(output, input.name(), ":");
            output.number(tally.count).write("\n");
        } else if self.report == Report::NameIf(tally.count > 0) {
            output.write(input.name()).write("\n");
        }
        Ok(tally)
    }
}
