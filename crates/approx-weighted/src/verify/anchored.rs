//! The quick verifier for a pattern that starts with `^`. Its matches can only start where the text
//! does, or in a search by lines where their line does. So an end gives the start with no search.

use super::quick::{Declined, OnStart, Quick, QuickScratch, Task};
use crate::model::Spec;
use automaton_core::Assertion;
use automaton_core::kernel::{ClassId, Kind, tally};

pub(crate) struct AtStart {
    is_by_lines: bool,
}

impl AtStart {
    /// `None` unless the pattern starts with `^` and every match must pass that assertion, which a
    /// match that hangs over need not.
    pub fn new(spec: Spec<'_>) -> Option<Self> {
        let is_anchored = matches!(
            spec.expr.sequence().first()?.kind(),
            Kind::Assertion(Assertion::TextStart, _)
        );
        (is_anchored && spec.settings.overhang.is_none())
            .then_some(Self { is_by_lines: spec.options.lines })
    }
}

impl Quick for AtStart {
    fn name(&self) -> &'static str {
        "the anchor"
    }

    fn starts(
        &self,
        task: &Task<'_>,
        end_cost: u32,
        scratch: &mut QuickScratch,
        found: OnStart<'_>,
    ) -> Result<(), Declined> {
        if task.counts_gaps {
            return Err(Declined);
        }
        tally::note("start at the anchor", None);
        let bytes = task.text.window.bytes.get(task.bytes.clone()).unwrap_or_default();
        let line_break = self.is_by_lines.then(|| memchr::memrchr(b'\n', bytes)).flatten();
        let skipped = line_break.map_or(0, |line_break| line_break + 1);
        let (start, span) = (task.bytes.start + skipped, &bytes[skipped..]);
        scratch.spend(span.len() / 16)?;
        if !span.is_empty() && task.text.before(start).0 == ClassId::EDGE {
            found(start, task.text.alphabet().encoding().count(span), end_cost);
        }
        Ok(())
    }
}
