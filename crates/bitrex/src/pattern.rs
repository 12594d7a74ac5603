//! From the patterns on the command line and in files to one expression.

mod words;

use crate::explain::explain;
use crate::input::{self, Encoding};
use anyhow::{Context, Result};
use approx_weighted::Options;
use re_syntax::kernel::{Dialect, spelling, with_dialect};
use re_syntax::{Assertion, Error, Expr, Limits, Parser, Setting, Syntax};
use std::ffi::OsString;
use std::path::PathBuf;

/// Where the patterns are, and how they are read.
pub struct Settings {
    pub texts: Vec<OsString>,
    /// Files of patterns, and their encoding if they are not UTF-8.
    pub files: Vec<PathBuf>,
    pub encoding: Encoding,
    pub syntax: Syntax,
    pub ignores_case: bool,
    pub dialect: Dialect,
    /// No line holds a newline, so in a search by lines one separates patterns, as in grep.
    pub splits_at_newlines: bool,
    pub whole: Option<Whole>,
    pub options: Options,
}

/// What a match must fill.
#[derive(Clone, Copy)]
pub enum Whole {
    Word,
    /// A line of a haystack.
    Line,
    Record,
}

/// All that is searched for.
pub struct Pattern {
    pub expr: Expr,
    /// Whether text in an unexpected encoding could hide a match.
    pub needs_unicode: bool,
}

impl Pattern {
    pub fn read(settings: &Settings) -> Result<Self> {
        let options = settings.options;
        let parser = with_dialect(Parser::new(), settings.dialect).syntax(settings.syntax);
        let parser = parser
            .case_insensitive(settings.ignores_case)
            .bytes(options.bytes)
            .limits(options.limits);
        let mut choices = Choices {
            parser,
            limits: options.limits,
            exprs: Vec::new(),
            positions: 0,
            needs_unicode: false,
        };
        for text in &settings.texts {
            let text = text.to_str().context(
                "the pattern is not valid UTF-8: to search for raw bytes, write them as \\xFF with --bytes",
            )?;
            let is_list = settings.splits_at_newlines && text.contains('\n');
            if is_list && !spelling(&parser, text).skips_white_space {
                nonblank_lines(text).try_for_each(|(line, _)| choices.add(line))?;
            } else {
                choices.add(text)?;
            }
        }
        for path in &settings.files {
            let text = input::read_patterns(path, settings.encoding)?;
            for (line, number) in nonblank_lines(&text) {
                choices.add(line).with_context(|| format!("{}: line {number}", path.display()))?;
            }
        }
        let expr = Expr::union(choices.exprs);
        let between =
            |start, end| Expr::concat([Expr::assertion(start), expr.clone(), Expr::assertion(end)]);
        let expr = match settings.whole {
            Some(Whole::Line) => between(Assertion::CrlfLineStart, Assertion::CrlfLineEnd),
            Some(Whole::Record) => between(Assertion::TextStart, Assertion::TextEnd),
            Some(Whole::Word) => words::whole(expr, options).map_err(explain)?,
            None => expr,
        };
        Ok(Self { expr, needs_unicode: choices.needs_unicode && !options.bytes })
    }
}

fn nonblank_lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let lines = text.split(if text.contains('\n') { '\n' } else { '\r' });
    lines.map(|line| line.trim_end_matches('\r')).zip(1..).filter(|(line, _)| !line.is_empty())
}

struct Choices {
    parser: Parser,
    limits: Limits,
    exprs: Vec<Expr>,
    positions: u64,
    needs_unicode: bool,
}

impl Choices {
    fn add(&mut self, text: &str) -> Result<()> {
        let expr = self.parser.parse(text).map_err(explain)?;
        self.needs_unicode = self.needs_unicode
            || expr.names_non_ascii() && spelling(&self.parser, text).names_unicode;
        // Checked here too, so that a long list is refused before all of it has taken memory.
        self.positions += expr.positions();
        if self.positions > self.limits.positions as u64 {
            let found = format!("the patterns so far expand to {} positions", self.positions);
            return Err(explain(Error::over_limit(
                found,
                Setting::Positions,
                self.positions,
                &self.limits,
            )));
        }
        self.exprs.push(expr);
        Ok(())
    }
}
