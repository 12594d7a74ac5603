//! From the flags to the plain settings of each stage. Nothing after this sees a flag.

use super::Args;
use super::values::{self, Color, EngineName, Overlap};
use crate::input::{Decoding, Encoding, Walk};
use crate::max_cost::MaxCost;
use crate::pattern::Shown;
use crate::print::Format;
use crate::search::{Report, Unit};
use crate::{compile, pattern, print, run, search};
use anyhow::{Result, ensure};
use bitrex::{Anchor, Engine, Fold, Kernel, Options, Syntax, Template, Ties};
use std::env;
use std::io::{self, IsTerminal};

impl Args {
    /// All that a search or a drawing needs to know.
    pub fn settings(self) -> Result<run::Settings> {
        let is_drawing = self.engine.dot.is_some();
        ensure!(!is_drawing || self.paths.is_empty(), "--dot draws the pattern, and takes no file");
        ensure!(
            is_drawing || !self.mode.shortest || self.engine.name == EngineName::Auto,
            "--shortest has its own engine: leave out --engine"
        );
        ensure!(
            !(self.mode.sequences && self.mode.invert_match) || self.output.records,
            "--invert-match cannot be used with --sequences, unless --records is given"
        );
        ensure!(
            !self.costs.first_rule
                || matches!(self.engine.name.into(), Engine::Auto | Engine::Approx),
            "--first searches for a set of patterns: use approx or auto as the --engine"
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

    fn normalizes(&self) -> bool {
        self.input.normalize || self.pattern.ignore_accents
    }

    /// Whether every substring that matches is a hit. A record that has such a hit has one of the
    /// usual kind too.
    fn finds_all(&self) -> bool {
        self.costs.overlapping == Some(Overlap::All) && !self.output.records
    }

    /// The options that the delimiter of records shares with the patterns.
    fn shared_options(&self) -> Options {
        Options::new()
            .bytes(self.bytes())
            .compose(self.normalizes())
            .match_kind(self.costs.ties.1)
            .kernel(if self.engine.paper { Kernel::Paper } else { Kernel::Auto })
            .simd(self.engine.simd)
            .limits(self.engine.limits())
    }

    /// The library's options for the patterns, but for the costs.
    fn options(&self) -> Options {
        let Self { pattern, costs, mode, engine, .. } = self;
        let unit = self.unit();
        let anchor = match pattern.anchor {
            _ if pattern.line_regexp && unit != Unit::Haystack => Some(Anchor::Both),
            Some(values::Anchor::Start) => Some(Anchor::Start),
            Some(values::Anchor::End) => Some(Anchor::End),
            None => None,
        };
        let options = self
            .shared_options()
            .syntax(pattern.syntax)
            .case_insensitive(pattern.ignore_case || mode.sequences)
            .ignore_accents(pattern.ignore_accents)
            .fold(pattern.fold.iter().copied())
            .lines(
                matches!(unit, Unit::Lines | Unit::Sequences)
                    && engine.dot.is_none()
                    && !mode.circular,
            )
            .circular(mode.circular)
            // Within a record, agrep's dot takes a newline like any other symbol.
            .dot_matches_new_line(unit == Unit::Delimited)
            .anchor(anchor)
            .whole_lines(pattern.line_regexp)
            .whole_words(pattern.word_regexp && !pattern.line_regexp)
            .both_strands(mode.both_strands)
            .overhang(costs.overhang)
            .ties(costs.ties.0)
            .overlapping(costs.overlapping == Some(Overlap::Sites))
            .all_spans(self.finds_all())
            .engine(if mode.shortest { Engine::Shortest } else { engine.name.into() })
            .tables(engine.tables)
            .group_size(engine.group_size)
            .cluster_size(engine.cluster_size);
        let options = costs.max_errors.into_iter().fold(options, Options::max_cost);
        // `-B` raises the ceiling until something is found.
        if costs.best_match { options.ceiling(0) } else { options }
    }

    /// What the output shows of a match that a lazy repetition might be meant to shorten.
    fn shown(&self, print: &print::Settings) -> Shown {
        let needs_no_laziness = self.mode.shortest
            || self.costs.ties.0 == Ties::Shortest
            || self.costs.ties == values::FIRST
            || self.pattern.line_regexp
            || self.finds_all();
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
        } else if print.groups || print.template.as_ref().is_some_and(print::names_groups) {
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
            wrap: flags.wrap.clone(),
            has_weights: costs.matrix.is_some() || cheapest > 1,
            delimiter: self.mode.delimiter.clone(),
            finds_first: costs.ties == values::FIRST,
            shown,
            normalizes: self.normalizes(),
            are_sequences: self.mode.sequences,
            encoding: self.input.encoding,
            syntax: flags.syntax,
            is_bytes: self.bytes(),
            needs_unicode: flags.ignore_accents || !flags.fold.is_empty(),
            folds_letters: flags.fold.contains(&Fold::Letters),
            error_rate: costs
                .max_errors
                .filter(|k| matches!(k, MaxCost::Rate(_)) && !costs.first_rule),
            splits_at_newlines: self.unit() == Unit::Lines,
            are_whole: flags.line_regexp || flags.word_regexp,
            options: self.options(),
        }
    }

    fn engine_settings(&self) -> compile::Settings {
        let costs = &self.costs;
        compile::Settings {
            options: self.options(),
            delimiter: self.shared_options().multi_line(true).engine(Engine::Glushkov),
            finds_shortest: self.mode.shortest,
            finds_best: costs.best_match,
            takes_first: costs.first_rule,
            edit_costs: [costs.insert_cost, costs.delete_cost, costs.substitute_cost],
            swap: costs.swap,
            gap_open: costs.gap_open,
            matrix: costs.matrix.clone().map(|path| (path, self.input.encoding)),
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
            finds_shortest: mode.shortest,
            finds_all: self.finds_all(),
            both_strands: mode.both_strands,
            is_circular: mode.circular,
            keeps_stops: self.pattern.syntax != Syntax::Prosite,
        }
    }

    fn print_settings(&self) -> print::Settings {
        let flags = &self.output;
        let variable = |name| env::var(name).ok().filter(|value| !value.is_empty());
        // A console of Windows shows escape codes as text until it is told otherwise.
        let takes_colors = flags.color != Color::Never
            && anstyle_query::windows::enable_ansi_colors() != Some(false);
        let is_colored = match flags.color {
            Color::Never => false,
            Color::Always | Color::Best => true,
            Color::Auto => {
                let is_dumb = variable("TERM").is_some_and(|terminal| terminal == "dumb");
                io::stdout().is_terminal()
                    && variable("NO_COLOR").is_none()
                    && !is_dumb
                    && takes_colors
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
                .map(|text| Template::new(text.as_encoded_bytes()).along_strand(true)),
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
