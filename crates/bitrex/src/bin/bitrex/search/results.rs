//! Results that a thread has found and printed ahead of their turn.

use super::job::Job;
use crate::output::{Output, WriteError};

#[derive(Default)]
pub struct Results {
    /// What the results print, if anything.
    pub output: Output,
    /// For each result, its cost and where its output ends.
    marks: Vec<(u32, usize)>,
}

impl Results {
    pub fn clear(&mut self) {
        self.output.buffer().clear();
        self.marks.clear();
    }

    /// Ends one result.
    pub fn mark(&mut self, cost: u32) {
        self.marks.push((cost, self.output.buffer().len()));
    }

    /// Counts and prints as many as are still wanted.
    pub fn hand_in(&mut self, job: &mut Job) -> Result<(), WriteError> {
        let wanted = usize::try_from(job.tally.limit - job.tally.count).unwrap_or(usize::MAX);
        let marks = &self.marks[..wanted.min(self.marks.len())];
        marks.iter().for_each(|&(cost, _)| job.tally.add(Some(cost)));
        let (are_all, printed) = (marks.len() == self.marks.len(), self.output.buffer());
        let end = if are_all { printed.len() } else { marks.last().map_or(0, |mark| mark.1) };
        job.output.write_through(&printed[..end])
    }
}
