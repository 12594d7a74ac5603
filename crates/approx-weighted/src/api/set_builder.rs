//! Building a set, and sharing its memory among the patterns.

use super::set::SetShared;
use super::set_own::WithEngines;
use super::{Approx, ApproxSet, Builder};
use crate::dictionary::{Dictionary, WordEnds};
use crate::filtered::Listed;
use crate::model::Spec;
use crate::model::words::WordList;
use crate::plan;
use crate::verify::VerifierScratch;
use automaton_core::kernel::{Overlapped, Pattern, Pool, Scanner, sort_by_key};
use automaton_core::{Error, Expr};
use std::sync::{Arc, OnceLock};

/// Generous figures for a pattern's expression and its place in the index.
const BYTES_PER_ENTRY: usize = 400;
const BYTES_PER_NODE: usize = 16;

/// The bytes that a set takes to keep a pattern that has been checked. Its repetitions are not
/// expanded.
fn bytes_of(expr: &Expr) -> usize {
    let (mut nodes, mut pending) = (1, vec![expr]);
    while let Some(expr) = pending.pop() {
        nodes += expr.children().len();
        pending.extend(expr.children().iter().filter(|child| child.depth() > 0));
    }
    BYTES_PER_ENTRY + BYTES_PER_NODE * nodes
}

impl Builder {
    /// Builds a set from the text of each pattern, with its own k. A k of `None` is as if
    /// [`max_cost`](Self::max_cost) had not been called, so that the [error rate](Self::error_rate)
    /// gives it if there is one.
    ///
    /// # Errors
    ///
    /// If a pattern is malformed, or [`build_set_exprs`](Self::build_set_exprs) refuses.
    #[cfg(feature = "parse")]
    pub fn build_set<P: AsRef<str>, K: Into<Option<u32>>>(
        &self,
        patterns: impl IntoIterator<Item = (P, K)>,
    ) -> Result<ApproxSet, Error> {
        let mut reader = re_syntax::kernel::Reader::new(self.parser());
        let parse = |(index, (text, k)): (usize, (P, K))| {
            Ok((
                reader.parse(text.as_ref()).map_err(|error| error.in_pattern(Some(index)))?,
                k.into(),
            ))
        };
        self.set_of(&mut patterns.into_iter().enumerate().map(parse))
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
        self.set_of(&mut patterns.into_iter().map(|(expr, k)| Ok((expr, k.into()))))
    }

    fn set_of(
        &self,
        patterns: &mut dyn Iterator<Item = Result<(Expr, Option<u32>), Error>>,
    ) -> Result<ApproxSet, Error> {
        self.settings.check(&self.options)?;
        let (limits, mut entries, mut words) =
            (self.options.limits, Vec::new(), WordList::default());
        let (mut len, mut positions, mut taken) = (0, 0, 0);
        let takes_words = plan::takes_words(&self.options, &self.settings);
        for (pattern, parsed) in patterns.enumerate() {
            let (expr, max_cost) = parsed?;
            let max_cost = self.settings.cost_for(&expr, max_cost);
            let bytes =
                Spec { expr: &expr, max_cost, options: self.options, settings: &self.settings }
                    .check()
                    .map_err(|error| error.in_pattern(Some(pattern)))?;
            (len, positions) = (len + 1, positions + expr.positions() as usize);
            let is_plain = takes_words && !expr.has_marks();
            if !is_plain || !words.push(pattern, WordList::row_of(&expr), max_cost) {
                taken += bytes_of(&expr);
                entries.push(Listed { pattern, expr, max_cost, bytes });
            }
            limits.check_memory("the set's patterns", taken + words.bytes())?;
        }
        let memory = limits.memory - taken;
        let words = plan::set_words(
            self.options,
            &self.settings,
            words,
            (entries.len(), memory),
            &mut |list, word| {
                let (expr, max_cost) = (list.expr(word), list.shapes[word.shape].max_cost);
                taken += bytes_of(&expr);
                let entry = Listed {
                    pattern: word.pattern,
                    bytes: Pattern::bytes_for(&expr),
                    expr,
                    max_cost,
                };
                entries.extend((taken <= limits.memory).then_some(entry));
            },
        );
        taken += words.as_ref().map_or(0, Dictionary::bytes);
        limits.check_memory("the set's patterns", taken)?;
        sort_by_key(&mut entries, |entry| entry.pattern);
        let looking_around =
            entries.iter().map(|entry| &entry.expr).filter(|expr| expr.has_look_around());
        let looking_around = (looking_around.cloned().collect(), self.options);
        let (shared, rest) =
            plan::set(self.options, &self.settings, entries, (limits.memory - taken) / 2);

        // Each pattern that is searched alone gets the memory that it needs, and an equal share of
        // what is left.
        taken += shared.as_ref().map_or(0, |shared| shared.filtered.most_bytes());
        taken += rest.iter().map(|entry| entry.bytes).sum::<usize>();
        if let Err(error) = limits.check_memory("the set's patterns", taken) {
            // The real cause may be one class that is invalid in the mode, since that keeps every
            // pattern out of the index.
            let refusal = |entry: &Listed| {
                let error = Pattern::compile(&entry.expr.plain(), &self.options, &[], Ok).err()?;
                Some(error.in_pattern(Some(entry.pattern)))
            };
            return Err(rest.iter().find_map(refusal).unwrap_or(error));
        }
        let build = |entry: &Listed| {
            let mut spec = entry.spec(self.options, &self.settings);
            spec.options.limits.memory = entry.bytes + (limits.memory - taken) / rest.len();
            Ok((
                entry.pattern,
                Approx::of(spec).map_err(|error| error.in_pattern(Some(entry.pattern)))?,
            ))
        };
        let alone = rest.iter().map(build).collect::<Result<Vec<_>, Error>>()?;

        let encoding = self.options.encoding();
        let with_scanner = |words: Arc<Dictionary>| {
            (words.clone(), Scanner::new(Overlapped(WordEnds(words), encoding), encoding))
        };
        Ok(ApproxSet(Arc::new(SetShared {
            info: OnceLock::new(),
            positions,
            len,
            encoding,
            words: words.map(Arc::new).map(with_scanner),
            filtered: shared.map(|shared| WithEngines::new(shared, self.options, &self.settings)),
            alone,
            looking_around,
            scanner: OnceLock::new(),
            aligning: Pool::new(VerifierScratch::default),
        })))
    }
}
