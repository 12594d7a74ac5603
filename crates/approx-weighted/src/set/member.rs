//! One pattern of a bank, with the kernels that search a short stretch for it.

use crate::model::State;
use crate::scalar::{self, Scalar};
use crate::spans::Finder;
use crate::{Builder, End};
use automaton_core::kernel::{Scan, Window};
use automaton_core::{Expr, Limits};
use std::ops::Range;

pub(super) struct Member {
    pub finder: Finder,
    scalar: Scalar,
}

/// Working memory, which serves any member.
#[derive(Default)]
pub(super) struct Scratch {
    state: State,
    scalar: scalar::Scratch,
    /// What [`Member::search`] found.
    pub ends: Vec<End>,
}

impl Member {
    /// The pattern has an outline, so the bank's builder has checked all that could be refused.
    pub fn new(builder: &Builder, expr: &Expr, max_cost: u32) -> Self {
        let mut builder = builder.clone().max_cost(max_cost);
        builder.options.limits.memory =
            builder.options.limits.memory.max(Limits::default().memory).saturating_mul(2);
        let built = builder.compile(expr, |finder, chain, _| {
            Ok(Self { scalar: Scalar::without_tables(&finder.model, chain), finder })
        });
        built.expect("the pattern was checked when its set was built")
    }

    /// Roughly the bytes that it takes.
    pub fn bytes(&self) -> usize {
        const FIXED: usize = 4 << 10;
        let model = &self.finder.model;
        FIXED
            + model.pattern.alphabet().bytes()
            + model.pattern.bytes()
            + model.bytes()
            + self.scalar.bytes()
    }

    /// Finds the ends of the matches within some bytes of `window`, and returns the part of the
    /// window that was scanned.
    #[inline]
    pub fn search<'t>(
        &self,
        scratch: &mut Scratch,
        window: Window<'t>,
        bytes: Range<usize>,
    ) -> Window<'t> {
        let (model, Scratch { state, scalar, ends }) = (&self.finder.model, scratch);
        let encoding = model.pattern.alphabet().encoding();
        // With no assertions, a stretch can end as a haystack does.
        let part = match model.pattern.looks().is_empty() && bytes.end < window.bytes.len() {
            true => Window { last: true, ..window.part(bytes, encoding) },
            false => window.around(bytes, encoding),
        };
        state.clear();
        state.resize(model.cells.len(), model.over());
        ends.clear();
        self.scalar.scan(state, scalar, part, ends);
        part
    }
}
