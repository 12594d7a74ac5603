//! Building a set: which patterns go into the bank, and how the memory is shared.

use super::bank::{Bank, Ends, Entry, LeastEnds};
use super::filter::{Filter, MOST_EDITS, MOST_ROWS, Odds, Skeleton};
use super::merged::Merged;
use super::outline::{Item, outline};
use super::{ApproxSet, Shared};
use crate::{Builder, End, parts};
use automaton_core::kernel::vector::Letters;
use automaton_core::kernel::{Census, List, Overlapped, Pattern, Scanner};
use automaton_core::{Error, Expr, Info, Kernel};
use std::sync::Arc;

/// Fewer patterns than this are searched sooner in turn.
const FEWEST_IN_BANK: usize = 4;
/// The same, for the words of one alternation.
const FEWEST_IN_LIST: usize = 24;
/// Generous figures for a pattern's expression and its place in the bank.
const BYTES_PER_ENTRY: usize = 400;
const BYTES_PER_NODE: usize = 16;

impl Builder {
    /// Builds a set from the text of each pattern, with its own k. A k of `None` is as if
    /// [`max_cost`](Self::max_cost) had not been called.
    ///
    /// # Errors
    ///
    /// If a pattern is malformed, or [`build_set_exprs`](Self::build_set_exprs) refuses.
    #[cfg(feature = "parse")]
    pub fn build_set<P: AsRef<str>, K: Into<Option<u32>>>(
        &self,
        patterns: impl IntoIterator<Item = (P, K)>,
    ) -> Result<ApproxSet, Error> {
        let mut reader = re_syntax::kernel::Reader::new(
            self.parser.bytes(self.options.bytes).limits(self.options.limits),
        );
        let parse = |(index, (text, k)): (usize, (P, K))| {
            Ok((
                reader.parse(text.as_ref()).map_err(|error| error.in_pattern(Some(index)))?,
                k.into(),
            ))
        };
        self.set_of(patterns.into_iter().enumerate().map(parse))
    }

    /// Builds a set from each pattern's expression, with its own k. The memory limit applies to the
    /// whole set, and the other limits to each pattern.
    ///
    /// # Errors
    ///
    /// If the set passes the memory limit, or [`build_expr`](Self::build_expr) would refuse a
    /// pattern. [`Error::pattern`] then says which.
    pub fn build_set_exprs(
        &self,
        patterns: impl IntoIterator<Item = (Expr, impl Into<Option<u32>>)>,
    ) -> Result<ApproxSet, Error> {
        self.set_of(patterns.into_iter().map(|(expr, k)| Ok((expr, k.into()))))
    }

    fn set_of(
        &self,
        patterns: impl Iterator<Item = Result<(Expr, Option<u32>), Error>>,
    ) -> Result<ApproxSet, Error> {
        let (limits, mut entries, mut taken) = (self.options.limits, Vec::new(), 0);
        for (pattern, parsed) in patterns.enumerate() {
            let (expr, max_cost) = parsed?;
            let bytes =
                self.check(&expr, max_cost).map_err(|error| error.in_pattern(Some(pattern)))?;
            taken += BYTES_PER_ENTRY + BYTES_PER_NODE * expr.nodes() as usize;
            limits.check_memory("the set's patterns", taken)?;
            entries.push(Entry { pattern, expr, max_cost, bytes });
        }
        let (len, positions) =
            (entries.len(), entries.iter().map(|entry| entry.expr.positions() as usize).sum());
        let is_forced = self.options.kernel != Kernel::Auto;
        let fewest = if is_forced { 1 } else { FEWEST_IN_BANK };
        let (bank, rest) = self.bank(entries, is_forced, fewest, (limits.memory - taken) / 2);

        // Each of the others gets what its pattern needs, and an equal share of what is left.
        taken += bank.as_ref().map_or(0, Bank::most_bytes);
        taken += rest.iter().map(|entry| entry.bytes).sum::<usize>();
        limits.check_memory("the set's patterns", taken)?;
        let build = |Entry { pattern, expr, max_cost, bytes }: &Entry| {
            let mut builder = self.clone();
            builder.settings.max_cost = *max_cost;
            builder.options.limits.memory = bytes + (limits.memory - taken) / rest.len();
            let engine =
                builder.build_expr(expr).map_err(|error| error.in_pattern(Some(*pattern)))?;
            Ok((*pattern, engine))
        };
        let alone = rest.iter().map(build).collect::<Result<Vec<_>, Error>>()?;

        let own = (!alone.is_empty() || len == 0)
            .then(|| format!("{} with kernels of their own", alone.len()));
        let kernels = Vec::from_iter(bank.iter().map(|bank| bank.filter.name()).chain(own));
        let infos = || alone.iter().map(|(_, engine)| engine.info());
        let bytes = infos()
            .map(|info| info.table_bytes)
            .chain(bank.as_ref().map(|bank| bank.filter.bytes()));
        let mut info =
            Info::new("approx", format!("a set: {}", kernels.join(", ")), positions, bytes.sum());
        info.simd =
            bank.as_ref().map(|bank| bank.filter.simd()).or(infos().find_map(|info| info.simd));
        let (bank, encoding) = (bank.map(Arc::new), self.options.encoding());
        let ends =
            |bank: &Arc<Bank>| Scanner::new(Overlapped(Ends(bank.clone()), encoding), encoding);
        let scanner =
            Scanner::new(Merged { bank: bank.as_ref().map(ends), alone: alone.clone() }, encoding);
        let bank = bank.map(|bank| (bank.clone(), ends(&bank)));
        Ok(ApproxSet(Arc::new(Shared { info, len, bank, alone, scanner })))
    }

    /// A bank within `memory`, if `fewest` patterns suit one, and the patterns that are not in it. With
    /// `is_forced` it takes even those that let much through.
    fn bank(
        &self,
        entries: Vec<Entry>,
        is_forced: bool,
        fewest: usize,
        memory: usize,
    ) -> (Option<Bank>, Vec<Entry>) {
        let drawn = (!self.is_as_written()).then(|| self.skeletons(&entries, is_forced)).flatten();
        let Some((letters, odds, skeletons)) =
            drawn.filter(|drawn| drawn.2.iter().flatten().count() >= fewest)
        else {
            return (None, entries);
        };
        let (mut inside, mut rest) = (Vec::new(), Vec::new());
        for (entry, skeleton) in entries.into_iter().zip(&skeletons) {
            if skeleton.is_some() { &mut inside } else { &mut rest }.push(entry);
        }
        let skeletons = skeletons.into_iter().flatten().collect();
        let filter = Filter::new(letters, &odds, skeletons, self.options.kernel, memory / 2);
        let spare = memory.saturating_sub(filter.bytes());
        (Some(Bank::new(self.clone(), inside, filter, spare)), rest)
    }

    /// `None` if some gap is free, or some class is not one for the mode.
    fn skeletons(
        &self,
        entries: &[Entry],
        is_forced: bool,
    ) -> Option<(Letters, Odds, Vec<Option<Skeleton>>)> {
        let (costs, mut census) = (&self.settings.costs, Census::default());
        let least_cost = costs.least_paid()?;
        let outlines = Vec::from_iter(
            entries.iter().map(|entry| outline(&entry.expr, &mut census, self.options.bytes)),
        );
        let mut loose = self.options;
        (loose.limits.positions, loose.limits.depth) = (usize::MAX, 1);
        let pattern =
            Pattern::compile(&census.choices(), &loose, &costs.text_classes(), Ok).ok()?;
        let alphabet = pattern.alphabet();

        // A set holds, as far as a filter is concerned, whatever can stand in for it for nothing.
        let held = Vec::from_iter(census.seen.iter().map(|&(set, _)| {
            let mut classes = alphabet.classes_of(set);
            classes.extend(costs.free_stand_ins(set).map(|symbol| alphabet.class_of(symbol)));
            classes
        }));
        let mut weights = vec![0.0; alphabet.count()];
        for (classes, &(_, count)) in held.iter().zip(&census.seen) {
            classes
                .iter()
                .for_each(|class| weights[class.index()] += count as f64 / classes.len() as f64);
        }
        let of_class = Letters::deal(&weights);
        let odds = Odds::new(&of_class, &weights);
        let letters_in = |classes: &Vec<_>| {
            let bit = |class: &automaton_core::kernel::ClassId| 1u32 << of_class[class.index()];
            classes.iter().map(bit).fold(0, |all, bit| all | bit)
        };
        let rows = Vec::from_iter(held.iter().map(letters_in));
        let draw = |(items, entry): (Option<Vec<Item>>, &Entry)| {
            let by_cost = self.cap(&entry.expr, entry.max_cost) / least_cost;
            let is_by_parts = entry.max_cost.is_none() && entry.expr.marks().has_parts;
            let edits = is_by_parts
                .then(|| parts::edits_within(&entry.expr))
                .flatten()
                .map_or(by_cost, |edits| edits.min(by_cost)) as usize;
            let skeleton = skeleton(&items?, &rows, &odds, edits)?;
            (is_forced || skeleton.pays(&odds, entry.expr.positions() as usize)).then_some(skeleton)
        };
        let skeletons = outlines.into_iter().zip(entries).map(draw).collect();
        Some((Letters::new(alphabet, of_class, self.options.simd), odds, skeletons))
    }
}

/// The row of an outline that chance is least likely to match. `rows` has the letters of each class.
fn skeleton(items: &[Item], rows: &[u32], odds: &Odds, edits: usize) -> Option<Skeleton> {
    let row =
        |item: &Item| if let Item::One(class) = *item { Some(rows[class as usize]) } else { None };
    // For each end of a row: the start of the longest that fits, and the information in that.
    let (mut start, mut bits, mut best) = (0, 0.0, (0.0, 0..0));
    for (index, item) in items.iter().enumerate() {
        let Some(letters) = row(item) else {
            (start, bits) = (index + 1, 0.0);
            continue;
        };
        bits += odds.bits(letters);
        if index - start == MOST_ROWS {
            bits -= row(&items[start]).map_or(0.0, |letters| odds.bits(letters));
            start += 1;
        }
        if bits > best.0 + 1e-6 || best.1.is_empty() {
            best = (bits, start..index + 1);
        }
    }
    let (_, range) = best;
    let longest = |items: &[Item]| items.iter().map(Item::longest).sum::<usize>();
    (edits < range.len() && edits <= MOST_EDITS).then(|| Skeleton {
        rows: items[range.clone()].iter().filter_map(row).collect(),
        edits,
        before: longest(&items[..range.end]) + edits,
        after: if range.end == items.len() { 0 } else { longest(&items[range.end..]) + edits },
    })
}

/// For a long list of words, a search for its ends that treats it as a set.
pub(crate) fn list_scanner(
    builder: &Builder,
    expr: &Expr,
    memory: usize,
) -> Option<(Scanner<End>, Info)> {
    let list = List::of(expr, &builder.options.limits)?;
    if builder.options.kernel != Kernel::Auto || list.words.len() < FEWEST_IN_LIST {
        return None;
    }
    let max_cost = builder.settings.max_cost;
    let entry = |(pattern, word)| Entry { pattern, expr: list.around(word), max_cost, bytes: 0 };
    let entries = list.words.iter().enumerate().map(entry).collect();
    let bank = builder
        .bank(entries, true, list.words.len(), memory)
        .0
        .filter(|bank| bank.filter.is_sparse())?;
    let mut info =
        Info::new("approx", format!("a list: {}", bank.filter.name()), 0, bank.filter.bytes());
    info.simd = Some(bank.filter.simd());
    let encoding = builder.options.encoding();
    Some((Scanner::new(Overlapped(LeastEnds(Ends(Arc::new(bank))), encoding), encoding), info))
}
