//! The `bitrex` command.
//!
//! [`args`] become an expression ([`pattern`]) and an [`engine`]. The [`run`] hands each [`input`]
//! to one kind of [`search`], which gives what it finds to [`print`](mod@print).

mod args;
mod compile;
mod engine;
mod input;
mod pattern;
mod print;
mod run;
mod search;
mod words;

use anyhow::Result;
use args::Args;
use print::{Output, WriteError};
use std::process::ExitCode;

/// How the command ends.
#[derive(Clone, Copy)]
enum Status {
    Found = 0,
    NotFound = 1,
    Failed = 2,
}

fn main() -> ExitCode {
    let status = execute(&Args::from_command_line()).unwrap_or_else(|error| {
        if error.downcast_ref().is_some_and(WriteError::is_closed_pipe) {
            return Status::Found;
        }
        print::complain(format_args!("{error:#}"));
        Status::Failed
    });
    ExitCode::from(status as u8)
}

fn execute(args: &Args) -> Result<Status> {
    let mut output = Output::stdout();
    if let Some(shell) = args.about.completions {
        clap_complete::generate(shell, &mut Args::definition(), "bitrex", output.buffer());
    } else if args.about.man {
        clap_mangen::Man::new(Args::manual()).render(output.buffer())?;
    } else if let Some(automaton) = args.engine.dot {
        output.write(compile::dot(args, automaton)?);
    } else {
        return run::run(args);
    }
    output.flush()?;
    Ok(Status::Found)
}
