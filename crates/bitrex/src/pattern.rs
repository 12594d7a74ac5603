//! From the patterns on the command line and in files to one expression.

use crate::args::{Args, Unit};
use crate::compile::explain;
use crate::{input, words};
use anyhow::{Context, Result};
use re_syntax::{Assertion, Error, Expr, Parser, Syntax};

/// All that is searched for.
pub struct Pattern {
    pub expr: Expr,
    /// Whether text in an unexpected encoding could hide a match.
    pub needs_unicode: bool,
}

impl Pattern {
    pub fn read(args: &Args) -> Result<Self> {
        let mut choices = Choices { args, exprs: Vec::new(), positions: 0, needs_unicode: false };
        for text in &args.pattern.regexp {
            let text = text.to_str().context(
                "the pattern is not valid UTF-8: to search for raw bytes, write them as \\xFF with --bytes",
            )?;
            if is_list(args, text) {
                nonblank_lines(text).try_for_each(|(line, _)| choices.add(line))?;
            } else {
                choices.add(text)?;
            }
        }
        for path in &args.pattern.file {
            let text = input::read_patterns(path, args.input.encoding)?;
            for (line, number) in nonblank_lines(&text) {
                choices.add(line).with_context(|| format!("{}: line {number}", path.display()))?;
            }
        }
        let expr = Expr::union(choices.exprs);
        let expr = if args.pattern.line_regexp {
            let [start, end] = match args.unit() {
                Unit::Haystack => [Assertion::CrlfLineStart, Assertion::CrlfLineEnd],
                _ => [Assertion::TextStart, Assertion::TextEnd],
            };
            Expr::concat([Expr::assertion(start), expr, Expr::assertion(end)])
        } else if args.pattern.word_regexp {
            words::whole(args, expr).map_err(explain)?
        } else {
            expr
        };
        Ok(Self { expr, needs_unicode: choices.needs_unicode && !args.bytes() })
    }
}

/// No line holds a newline, so one in a pattern separates patterns, as in grep.
fn is_list(args: &Args, text: &str) -> bool {
    let skips_newlines = match args.pattern.syntax {
        Syntax::Literal => false,
        Syntax::Regex => text.split("(?").skip(1).any(|group| {
            group.chars().take_while(char::is_ascii_alphabetic).any(|flag| flag == 'x')
        }),
        _ => true,
    };
    args.unit() == Unit::Lines && text.contains('\n') && !skips_newlines
}

fn nonblank_lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let lines = text.split(if text.contains('\n') { '\n' } else { '\r' });
    lines.map(|line| line.trim_end_matches('\r')).zip(1..).filter(|(line, _)| !line.is_empty())
}

/// A parser of regex syntax for the symbols and limits that the flags ask for.
pub fn regex_parser(args: &Args) -> Parser {
    Parser::new().bytes(args.bytes()).limits(args.engine.limits())
}

struct Choices<'a> {
    args: &'a Args,
    exprs: Vec<Expr>,
    positions: u64,
    needs_unicode: bool,
}

impl Choices<'_> {
    fn add(&mut self, text: &str) -> Result<()> {
        let (args, syntax) = (self.args, self.args.pattern.syntax);
        let parser = regex_parser(args).syntax(syntax).case_insensitive(args.ignores_case());
        // Parsed as typed first, so that an error points into what the user wrote.
        let mut expr = parser.parse(text).map_err(explain)?;
        if args.reads_u_as_t() && text.contains(['U', 'u']) {
            expr = parser.parse(&text.replace(['U', 'u'], "T")).map_err(explain)?;
        }
        // Within a record, agrep's dot takes a newline like any other symbol.
        if args.unit() == Unit::Delimited && matches!(syntax, Syntax::Regex | Syntax::Iupac) {
            expr = parser.parse(&format!("(?s){text}")).map_err(explain)?;
        }
        let has_escape = [r"\x", r"\u", r"\U", r"\p"].iter().any(|escape| text.contains(escape));
        self.needs_unicode |= (has_escape || !text.is_ascii()) && expr.names_non_ascii();
        // Checked here too, so that a long list is refused before all of it has taken memory.
        self.positions += expr.positions();
        let limit = args.engine.limit_positions;
        if self.positions > limit as u64 {
            let found = format!("the patterns so far expand to {} positions", self.positions);
            return Err(explain(Error::limit(found, limit, "positions")));
        }
        self.exprs.push(expr);
        Ok(())
    }
}
