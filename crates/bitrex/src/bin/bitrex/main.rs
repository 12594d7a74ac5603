//! The `bitrex` command. It reads flags and files and prints results, and leaves each search to the
//! library.
//!
//! [`args`] become the settings of each stage. A [`pattern`] is [`compile`]d to an [`engine`], and
//! the [`run`] hands each [`input`] to one kind of [`search`], which gives what it finds to
//! [`print`](mod@print).

mod args;
mod compile;
mod engine;
mod explain;
mod input;
mod max_cost;
mod output;
mod pattern;
mod print;
mod run;
mod search;

use anyhow::Result;
use args::Args;
use output::{Output, WriteError};
use run::Status;
use std::process::ExitCode;

fn main() -> ExitCode {
    let status = execute(Args::from_command_line()).unwrap_or_else(|error| {
        if error.downcast_ref().is_some_and(WriteError::is_closed_pipe) {
            return Status::Found;
        }
        output::complain(format_args!("{error:#}"));
        Status::Failed
    });
    ExitCode::from(status as u8)
}

fn execute(args: Args) -> Result<Status> {
    let mut output = Output::stdout();
    if let Some(shell) = args.about.completions {
        clap_complete::generate(shell, &mut Args::definition(), "bitrex", output.buffer());
    } else if args.about.man {
        clap_mangen::Man::new(Args::manual()).render(output.buffer())?;
    } else if let Some(automaton) = args.engine.dot {
        let settings = args.settings()?;
        let wanted = pattern::Pattern::read(&settings.pattern)?.wanted;
        output.write(compile::dot(&settings.engine, &wanted, automaton.into())?);
    } else {
        return run::run(&args.settings()?);
    }
    output.flush()?;
    Ok(Status::Found)
}
