//! Searching many inputs on many threads, with the output in the order of the inputs.
//!
//! Small files are searched side by side, and their output is held until their turn. A large file
//! or a pipe has all the threads to itself, and its output is written as it comes.

use crate::input::{Input, Sources};
use crate::output::{Output, WriteError};
use crate::search::{Report, Searcher, Tally};
use anyhow::{Context, Result};
use rayon::prelude::*;

const SMALL_FILE: u64 = 1 << 20;
/// A batch of files has a bound on its size, which also bounds the output that is held for it.
const BATCH_BYTES: u64 = 16 << 20;
const BATCH_FILES: usize = 512;

#[derive(Default)]
pub struct Totals {
    pub is_found: bool,
    pub has_failed: bool,
    pub least_cost: Option<u32>,
}

impl Totals {
    /// Takes what the search of one input found, and how it ended.
    fn add(&mut self, (tally, ending): (Tally, Result<()>), output: &mut Output) -> Result<()> {
        self.is_found |= tally.count > 0;
        self.least_cost = self.least_cost.into_iter().chain(tally.least_cost).min();
        ending.or_else(|error| self.fail(error, output))
    }

    /// Reports the error of one input. Only a failure to write ends the run.
    fn fail(&mut self, error: anyhow::Error, output: &mut Output) -> Result<()> {
        if error.is::<WriteError>() {
            return Err(error.downcast::<WriteError>()?.into());
        }
        output.flush()?;
        output.complain(format_args!("{error:#}"));
        self.has_failed = true;
        Ok(())
    }
}

pub fn search_all(searcher: Searcher, sources: &Sources, output: &mut Output) -> Result<Totals> {
    let search = |searcher: Searcher, input: &Input, output: &mut Output| {
        let (tally, ending) = searcher.search(input, output);
        (tally, ending.with_context(|| input.label().into_owned()))
    };
    let small_size = |input: &Input| input.size.filter(|&size| size <= SMALL_FILE);
    let mut inputs = sources.inputs().peekable();
    let mut totals = Totals::default();
    while !(totals.is_found && searcher.report == Report::Nothing) {
        let (mut batch, mut bytes) = (Vec::new(), 0);
        while searcher.threads.are_several()
            && !searcher.settings.finds_all
            && batch.len() < BATCH_FILES
            && bytes < BATCH_BYTES
            && let Some(Ok(input)) = inputs.next_if(|next| {
                next.as_ref().ok().and_then(small_size).is_some()
                    && (batch.is_empty() || searcher.threads.start() > 1)
            })
        {
            bytes += small_size(&input).unwrap_or_default();
            batch.push(input);
        }
        if batch.len() > 1 {
            let hold = |input| {
                let mut held = Output::default();
                (
                    search(
                        Searcher { threads: searcher.threads.alone(), ..searcher },
                        input,
                        &mut held,
                    ),
                    held,
                )
            };
            for (result, held) in batch.par_iter().map(hold).collect::<Vec<_>>() {
                output.append(held)?;
                totals.add(result, output)?;
            }
        } else if let Some(input) = batch.pop().map(Ok).or_else(|| inputs.next()) {
            match input {
                Ok(input) => totals.add(search(searcher, &input, output), output)?,
                Err(error) => totals.fail(error, output)?,
            }
        } else {
            break;
        }
        output.flush()?;
    }
    Ok(totals)
}
