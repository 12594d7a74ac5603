//! From the text of patterns to expressions in their frames.

use crate::choice;
use crate::error::Error;
use crate::fold::{Barriers, Extent, Folder, Folding, PatternFolder};
use crate::frame::{Edges, Frame};
use crate::greedy::GreedyGroups;
use crate::options::{MaxCost, Options};
use crate::speller::Speller;
use crate::spellings::Spellings;
use automaton_core::kernel::{Kind, LookArounds, Mark, group_names, sort_by_key};
use automaton_core::{Budget, Expr, Limits};
use re_syntax::Parser;
use re_syntax::kernel::{Dialect, Reader, composed, with_dialect};
use std::borrow::Cow;
use std::sync::Arc;

/// The parser that the options ask for.
pub(crate) struct Parsing {
    pub parser: Parser,
    /// For many patterns, of which most may be plain words.
    reader: Option<Reader>,
    composes: bool,
    folder: Option<PatternFolder>,
}

impl std::fmt::Debug for Parsing {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.parser.fmt(f)
    }
}

impl Parsing {
    fn for_one(options: &Options) -> Self {
        let dialect = Dialect {
            multi_line: options.multi_line,
            dot_matches_new_line: options.dot_matches_new_line,
            reads_u_as_t: options.reads_u_as_t(),
            notes_ignored_case: options.has_folds(),
        };
        let parser = with_dialect(Parser::new(), dialect)
            .syntax(options.syntax)
            .look_around(true)
            .python_notations(true)
            .case_insensitive(options.ignores_case())
            .ignore_accents(options.widens_to_accents())
            .bytes(options.shared.bytes)
            .limits(options.shared.limits);
        Self { parser, reader: None, composes: options.composes, folder: pattern_folder(options) }
    }

    pub fn for_many(options: &Options) -> Self {
        let one = Self::for_one(options);
        Self { reader: Some(Reader::new(one.parser)), ..one }
    }

    pub fn parse(&mut self, pattern: &str) -> Result<Expr, Error> {
        let text = if self.composes { composed(&self.parser, pattern) } else { pattern.into() };
        let parsed = match &mut self.reader {
            Some(reader) => reader.parse(&text),
            None => self.parser.parse(&text),
        };
        // An error points into the pattern as it was typed.
        let expr = parsed.map_err(|error| match text {
            Cow::Owned(_) => self.parser.parse(pattern).err().unwrap_or(error),
            Cow::Borrowed(_) => error,
        })?;
        self.folder.iter_mut().try_fold(expr, |expr, folder| folder.fold(expr))
    }
}

pub(crate) fn pattern_folder(options: &Options) -> Option<PatternFolder> {
    Folder::of(options).map(|folder| PatternFolder::new(folder, &options.spellings))
}

/// The name of each group of a pattern, from group 0.
pub(crate) type GroupNames = Box<[Option<Arc<str>>]>;

/// What the calls on a hit need to know of the patterns, and an engine doesn't keep.
#[derive(Default)]
pub(crate) struct Notes {
    pub len: usize,
    /// The patterns that have groups, by ascending index.
    groups: Vec<(usize, GroupNames)>,
    /// For one pattern, in case its engine is an exact one.
    pub speller: Option<Speller>,
    /// For one pattern that has groups.
    pub greedy: Option<GreedyGroups>,
    /// For one IUPAC pattern on one strand: more bytes than any match has, if there is such a
    /// bound.
    pub window_reach: Option<usize>,
    /// If the options [need it](Options::needs_reach): more bytes than any match has, or
    /// `usize::MAX`.
    pub reach: usize,
    /// The most symbols on one side of a match that look-around can pass over, or `usize::MAX`.
    pub look_around_reach: usize,
    /// If the text is folded: how, and what was typed for the folded letters.
    pub folding: Option<Folding>,
    pub spellings: Option<Spellings>,
    /// For one pattern whose text is folded. A set's is the default, which bounds nothing.
    pub extent: Extent,
}

impl Notes {
    pub fn of(options: &Options, expr: &Expr) -> Self {
        let has_windows = options.reads_u_as_t()
            && Folder::of(options).is_none()
            && !(options.both_strands || options.best_only || options.needs_reach())
            && LookArounds::reach(expr).is_some();
        let window_reach = has_windows.then(|| reach(options, expr, None)).flatten();
        let mut notes = Self {
            speller: Some(Speller::new(options, expr)),
            window_reach,
            ..Self::of_words(options, 0)
        };
        notes.greedy = (expr.marks().groups > 0).then(|| GreedyGroups::new(&options.shared, expr));
        notes.add(options, expr, None);
        if let Some(folding) = &mut notes.folding {
            let [barriers, of_look_around] = Barriers::of(expr);
            folding.barriers = folding.barriers.or(of_look_around);
            let most_edited = most_edited(options, expr, None, Budget::most).and_then(|most| {
                usize::try_from(most.checked_mul(options.costs.widest_edit(u32::MAX).into())?).ok()
            });
            notes.extent = Extent { reach: reach(options, expr, None), barriers, most_edited };
        }
        notes
    }

    /// For so many plain words, where the options don't need their reach.
    pub fn of_words(options: &Options, len: usize) -> Self {
        let barriers = if options.shared.lines { Barriers::NEWLINE } else { Barriers::default() };
        let folding = Folder::of(options).map(|folder| Folding { folder, context: 1, barriers });
        Self {
            len,
            folding,
            spellings: folding.map(|_| options.spellings.clone()),
            ..Self::default()
        }
    }

    fn add(&mut self, options: &Options, expr: &Expr, own: Option<MaxCost>) {
        if expr.marks().groups > 0 {
            self.groups.push((self.len, group_names(expr).into()));
        }
        if options.needs_reach() {
            self.reach = self.reach.max(reach(options, expr, own).unwrap_or(usize::MAX));
        }
        if expr.has_look_around() {
            let own = LookArounds::reach(expr).unwrap_or(usize::MAX);
            self.look_around_reach = self.look_around_reach.max(own);
            if let Some(folding) = &mut self.folding {
                folding.context = self.look_around_reach.saturating_add(1);
            }
        }
        self.len += 1;
    }

    pub fn group_names(&self, pattern: usize) -> &[Option<Arc<str>>] {
        let found = self.groups.binary_search_by_key(&pattern, |own| own.0);
        found.map_or(&[None], |index| &self.groups[index].1)
    }
}

/// More bytes than any match has, unless a loop or the extra symbols have no bound. `own` is the
/// pattern's own k.
fn reach(options: &Options, expr: &Expr, own: Option<MaxCost>) -> Option<usize> {
    let extra = most_edited(options, expr, own, |budget| {
        budget.kinds[0].into_iter().chain(budget.total).min()
    })?;
    let mut pending = vec![expr];
    while let Some(node) = pending.pop() {
        (!matches!(node.kind(), Kind::Repeat { max: None, .. })).then_some(())?;
        pending.extend(node.children());
    }
    // In a pair of strings, one position may stand for several symbols.
    let at_positions = expr.positions().checked_mul(options.costs.widest_edit(u32::MAX).into())?;
    let symbols = usize::try_from(at_positions.checked_add(extra)? + 1).ok()?;
    symbols.checked_mul(options.shared.encoding().widest())
}

/// The most edits of some kinds in a match, if there is a bound. `in_part` gives the most that a
/// part allows of them.
fn most_edited(
    options: &Options,
    expr: &Expr,
    own: Option<MaxCost>,
    in_part: fn(&Budget) -> Option<u32>,
) -> Option<u64> {
    let k = own.or(options.max_cost).map(|k| k.of(expr));
    if k.is_some() || !expr.marks().has_parts {
        let cap = k.into_iter().chain(options.ceiling).min().unwrap_or(0);
        return (!options.costs.has_free_edit()).then_some(cap.into());
    }
    // Each node comes with the copies that the repetitions around it make.
    let (marked, mut sum) = (expr.marked(), 0u64);
    let mut pending = vec![(&marked, 1u64)];
    while let Some((node, mut copies)) = pending.pop() {
        match node.kind() {
            Kind::Repeat { max, .. } => {
                copies = copies.saturating_mul(max.map_or(u64::MAX, u64::from))
            }
            Kind::Marked(Mark::Part(budget)) => {
                sum = sum.saturating_add(copies.saturating_mul(in_part(budget)?.into()))
            }
            _ => {}
        }
        pending.extend(node.children().iter().map(|child| (child, copies)));
    }
    (sum < u64::MAX).then_some(sum)
}

pub(crate) fn one(options: &Options, pattern: &str) -> Result<Expr, Error> {
    Frame::new(options)?.around(Parsing::for_one(options).parse(pattern)?)
}

/// Whether a pattern has the flag `(?b)`.
pub(crate) fn asks_for_best(options: &Options, pattern: &str) -> bool {
    pattern.contains('?') && Parsing::for_one(options).parser.asks_for_best(pattern)
}

/// The alternation of some patterns.
pub(crate) fn any(
    options: &Options,
    patterns: impl Iterator<Item: AsRef<str>>,
) -> Result<Expr, Error> {
    let (mut parsing, mut frame) = (Parsing::for_many(options), Frame::new(options)?);
    let mut choices = Choices::default();
    for (index, pattern) in patterns.enumerate() {
        let added = parsing.parse(pattern.as_ref()).and_then(|expr| {
            let edges = frame.edges(&expr)?;
            choices.add(expr, edges, &options.shared.limits)
        });
        added.map_err(|error| error.at_index(index))?;
    }
    Ok(choices.framed(&frame, options))
}

/// The patterns of a set, which are parsed as the engine takes them. Each is added to `notes`.
pub(crate) fn each<P: AsRef<str>>(
    options: &Options,
    patterns: impl Iterator<Item = (P, Option<MaxCost>)>,
    notes: &mut Notes,
) -> Result<impl Iterator<Item = Result<(Expr, Option<MaxCost>), Error>>, Error> {
    let (mut parsing, mut frame) = (Parsing::for_many(options), Frame::new(options)?);
    Ok(patterns.enumerate().map(move |(index, (pattern, k))| {
        let expr = choice::check_rate(k)
            .and_then(|()| frame.around(parsing.parse(pattern.as_ref())?))
            .map_err(|error| error.at_index(index))?;
        notes.add(options, &expr, k);
        Ok((expr, k))
    }))
}

/// The branches of one alternation.
#[derive(Default)]
struct Choices {
    exprs: Vec<Expr>,
    /// For each branch, the edges of the pattern that it came from.
    edges: Vec<Edges>,
    nodes: usize,
}

impl Choices {
    /// A long list is refused before all of it has taken memory.
    fn add(&mut self, expr: Expr, edges: Edges, limits: &Limits) -> Result<(), Error> {
        const BYTES_PER_NODE: usize = 24;
        self.nodes = self.nodes.saturating_add(expr.nodes() as usize);
        limits.check_memory("the patterns so far", self.nodes.saturating_mul(BYTES_PER_NODE))?;
        // A long alternation would stay a level down, and the whole would then be no list.
        match expr.kind() {
            Kind::Union if expr.marked().nodes() == expr.nodes() => {
                self.exprs.extend_from_slice(expr.children())
            }
            _ => self.exprs.push(expr),
        }
        self.edges.resize(self.exprs.len(), edges);
        Ok(())
    }

    /// Each pattern keeps its own edges. The branches with the same edges share one frame, so that
    /// a list of words stays a list, or a few.
    fn framed(self, frame: &Frame, options: &Options) -> Expr {
        let loosest = [0, 1].map(|side| self.edges.iter().all(|edges| edges[side]));
        if self.edges.iter().all(|&edges| edges == loosest) {
            return frame.with_edges(Expr::union(self.exprs), loosest);
        }
        let all = Expr::union(self.exprs.iter().cloned());
        if choice::needs_approx(options, &all).is_none() {
            return frame.with_edges(all, loosest);
        }
        let mut branches = Vec::from_iter(self.edges.into_iter().zip(self.exprs));
        // Groups are numbered, and preferred, in the order of their patterns.
        if all.marks().groups == 0 {
            sort_by_key(&mut branches, |branch| branch.0);
        }
        Expr::union(branches.chunk_by(|a, b| a.0 == b.0).map(|alike| {
            frame.with_edges(Expr::union(alike.iter().map(|branch| branch.1.clone())), alike[0].0)
        }))
    }
}
