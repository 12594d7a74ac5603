//! From the flags to the plain settings of each stage. Nothing after this sees a flag.

use super::Args;
use super::values::Color;
use crate::input::{Decoding, Encoding, Walk};
use crate::max_cost::MaxCost;
use crate::pattern::{Shown, Whole};
use crate::print::Format;
use crate::search::{Report, Unit};
use crate::{compile, pattern, print, run, search};
use anyhow::{Result, ensure};
use approx_weighted::{Kernel, Options, Ties};
use re_syntax::Syntax;
use re_syntax::kernel::Dialect;
use std::env;
use std::io::{self, IsTerminal};

impl Args {
    /// All that a search or a drawing needs to know.
    pub fn settings(self) -> Result<run::Settings> {
        let is_drawing = self.engine.dot.is_some();
        ensure!(!is_drawing || self.paths.is_empty(), "--dot draws the pattern, and takes no file");
        ensure!(
            is_drawing || !(self.mode.both_strands && self.pattern.syntax == Syntax::Prosite),
            "a PROSITE pattern is for proteins, which have no other strand: leave out --both-strands"
        );
        ensure!(
            !(self.mode.sequences && self.mode.invert_match) || self.output.records,
            "--invert-match cannot be used with --sequences, unless --records is given"
        );
        ensure!(
            !self.output.groups || self.output.json || self.mode.sequences,
            "--groups needs --json or --sequences"
        );
        let (input, output, print) = (&self.input, &self.output, self.print_settings());
        Ok(run::Settings {
            pattern: self.pattern_settings(self.shown(&print)),
            engine: self.engine_settings(),
            search: self.search_settings(),
            print,
            walk: input
                .recursive
                .then_some(Walk { hidden: input.hidden, ignored: input.no_ignore }),
            shows_paths: (output.with_filename || output.no_filename)
                .then_some(output.with_filename),
            shows_progress: !output.no_progress && !output.quiet,
            shows_stats: self.engine.stats,
            threads: self.engine.threads,
            paths: self.paths,
        })
    }

    fn unit(&self) -> Unit {
        let mode = &self.mode;
        if mode.sequences {
            Unit::Sequences
        } else if mode.ends || mode.spans || mode.shortest {
            Unit::Haystack
        } else if mode.delimiter.is_some() {
            Unit::Delimited
        } else {
            Unit::Lines
        }
    }

    /// Whether a symbol is a byte. Sequences are ASCII, for which that is all they need.
    fn bytes(&self) -> bool {
        self.pattern.bytes || self.mode.sequences
    }

    fn ignores_case(&self) -> bool {
        self.pattern.ignore_case || self.mode.sequences
    }

    fn normalizes(&self) -> bool {
        self.input.normalize || self.pattern.ignore_accents
    }

    /// Whether U is read as T, in the pattern and in the text.
    fn reads_u_as_t(&self) -> bool {
        self.mode.sequences && self.pattern.syntax == Syntax::Iupac
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.bytes = self.bytes();
        options.lines =
            matches!(self.unit(), Unit::Lines | Unit::Sequences) && self.engine.dot.is_none();
        options.kernel = if self.engine.paper { Kernel::Paper } else { Kernel::Auto };
        options.simd = self.engine.simd;
        options.limits = self.engine.limits();
        options
    }

    /// What the output shows of a match that a lazy repetition might be meant to shorten.
    fn shown(&self, print: &print::Settings) -> Shown {
        let needs_no_laziness =
            self.mode.shortest || self.costs.ties == Ties::Shortest || self.pattern.line_regexp;
        let shows_spans = match (self.report(), print.format) {
            (_, Format::Ends | Format::Sequences) => false,
            (Report::Count, _) => matches!(self.unit(), Unit::Haystack | Unit::Sequences),
            (Report::Results, Format::Records) => {
                !self.mode.invert_match
                    && (print.positions || print.highlight.is_some() || print.template.is_some())
            }
            (report, _) => report == Report::Results,
        };
        if needs_no_laziness || !shows_spans || self.engine.dot.is_some() {
            Shown::Nothing
        } else if print.groups || print.template.as_ref().is_some_and(print::Template::names_groups)
        {
            Shown::Groups
        } else {
            Shown::Spans
        }
    }

    fn pattern_settings(&self, shown: Shown) -> pattern::Settings {
        let (flags, costs) = (&self.pattern, &self.costs);
        // Missing symbols or wrong ones are enough to match a pattern anywhere.
        let cheapest = costs.delete_cost.unwrap_or(1).min(costs.substitute_cost.unwrap_or(1));
        pattern::Settings {
            texts: flags.regexp.clone(),
            files: flags.file.clone(),
            named_files: flags.patterns.clone(),
            columns: flags.columns.clone(),
            has_weights: costs.matrix.is_some() || cheapest > 1,
            delimiter: self.mode.delimiter.clone(),
            shown,
            normalizes: self.normalizes(),
            are_sequences: self.mode.sequences,
            encoding: self.input.encoding,
            syntax: flags.syntax,
            ignores_case: self.ignores_case(),
            ignores_accents: flags.ignore_accents,
            error_rate: costs.max_errors.filter(|k| matches!(k, MaxCost::Rate(_))),
            dialect: Dialect {
                // Within a record, agrep's dot takes a newline like any other symbol.
                dot_matches_new_line: self.unit() == Unit::Delimited,
                reads_u_as_t: self.reads_u_as_t(),
                multi_line: false,
            },
            splits_at_newlines: self.unit() == Unit::Lines,
            whole: match self.unit() {
                Unit::Haystack if flags.line_regexp => Some(Whole::Line),
                _ if flags.line_regexp => Some(Whole::Record),
                _ => flags.word_regexp.then_some(Whole::Word),
            },
            anchor: flags.anchor,
            options: self.options(),
        }
    }

    fn engine_settings(&self) -> compile::Settings {
        let (costs, flags) = (&self.costs, &self.engine);
        compile::Settings {
            options: self.options(),
            name: flags.name,
            finds_shortest: self.mode.shortest,
            finds_best: costs.best_match,
            max_cost: costs.max_errors,
            ties: costs.ties,
            overlaps: costs.overlapping,
            edit_costs: [costs.insert_cost, costs.delete_cost, costs.substitute_cost],
            swap: costs.swap,
            overhang: costs.overhang,
            matrix: costs.matrix.clone().map(|path| (path, self.input.encoding)),
            // A small letter in these notations stands for both cases.
            costs_ignore_case: self.ignores_case()
                || matches!(self.pattern.syntax, Syntax::Iupac | Syntax::Prosite),
            costs_ignore_accents: self.pattern.ignore_accents,
            tables: flags.tables,
            group_size: flags.group_size,
            cluster_size: flags.cluster_size,
        }
    }

    fn report(&self) -> Report {
        let flags = &self.output;
        let choices = [
            (flags.quiet, Report::Nothing),
            (flags.files_with_matches, Report::NameIf(true)),
            (flags.files_without_match, Report::NameIf(false)),
            (flags.count, Report::Count),
        ];
        first_given(choices).unwrap_or(Report::Results)
    }

    fn search_settings(&self) -> search::Settings {
        let (mode, output, encoding) = (&self.mode, &self.output, self.input.encoding);
        search::Settings {
            unit: self.unit(),
            report: self.report(),
            decoding: Decoding {
                encoding,
                guesses: !self.pattern.bytes && encoding != Encoding::Raw,
                decompresses: self.input.decompress || mode.sequences,
                normalizes: self.normalizes(),
            },
            inverts: mode.invert_match,
            max_count: output.max_count.unwrap_or(u64::MAX),
            before: output.before_context.or(output.context),
            after: output.after_context.or(output.context),
            passes_through: output.passthru,
            prints_binary: self.input.text || output.passthru,
            delimiter_follows: mode.delimiter_after,
            finds_ends: mode.ends,
            both_strands: mode.both_strands,
            keeps_stops: self.pattern.syntax != Syntax::Prosite,
            reads_u_as_t: self.reads_u_as_t(),
        }
    }

    fn print_settings(&self) -> print::Settings {
        let flags = &self.output;
        let variable = |name| env::var(name).ok().filter(|value| !value.is_empty());
        let is_colored = match flags.color {
            Color::Never => false,
            Color::Always | Color::Best => true,
            Color::Auto => {
                let is_dumb = variable("TERM").is_some_and(|terminal| terminal == "dumb");
                io::stdout().is_terminal() && variable("NO_COLOR").is_none() && !is_dumb
            }
        };
        let formats = [
            (flags.json, Format::Json),
            (flags.align, Format::Align),
            (flags.bed, Format::Bed),
            (flags.records, Format::Sequences),
            (self.mode.sequences, Format::Table),
            (self.mode.ends, Format::Ends),
            (self.mode.spans, Format::Spans),
            (flags.only_matching || self.unit() == Unit::Haystack, Format::Matches),
        ];
        let format = first_given(formats).unwrap_or(Format::Records);
        let rewrites_records = format == Format::Records && flags.replace.is_some();
        print::Settings {
            format,
            winners: self.costs.winners || rewrites_records && !self.pattern.patterns.is_empty(),
            path_column: flags.with_filename,
            top: self.costs.top,
            groups: flags.groups,
            overhang: self.costs.overhang.is_some(),
            template: flags
                .replace
                .as_ref()
                .map(|text| print::Template::new(text.as_encoded_bytes())),
            numbers: flags.record_number,
            offsets: flags.byte_offset,
            costs: flags.show_cost,
            positions: flags.show_position,
            highlight: is_colored.then(|| variable("GREP_COLOR").unwrap_or("01;31".into())),
            highlights_best: flags.color == Color::Best,
            bytes: self.bytes(),
        }
    }
}

fn first_given<T>(choices: impl IntoIterator<Item = (bool, T)>) -> Option<T> {
    choices.into_iter().find(|choice| choice.0).map(|choice| choice.1)
}
