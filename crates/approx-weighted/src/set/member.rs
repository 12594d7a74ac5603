//! One pattern of a bank, with the kernels that search a short stretch for it.

use crate::groups::AlignedGroups;
use crate::model::State;
use crate::parts::Budgeted;
use crate::scalar::{self, Scalar};
use crate::spans::Finder;
use crate::{Builder, End};
use automaton_core::kernel::{Scan, Window};
use automaton_core::{Expr, Limits};
use std::ops::Range;
use std::sync::Arc;

pub(super) struct Member {
    pub finder: Arc<Finder>,
    pub groups: AlignedGroups,
    kernel: Kernel,
}

enum Kernel {
    Scalar(Scalar),
    Budgeted(Budgeted),
}

/// Working memory, which serves any member.
#[derive(Default)]
pub(super) struct Scratch {
    state: State,
    scalar: scalar::Scratch,
    budgeted: (<Budgeted as Scan>::State, <Budgeted as Scan>::Scratch),
    /// What [`Member::search`] found.
    pub ends: Vec<End>,
}

impl Member {
    /// The pattern has an outline, so the bank's builder has checked all that could be refused.
    pub fn new(builder: &Builder, expr: &Expr, max_cost: Option<u32>) -> Self {
        let mut builder = builder.clone();
        (builder.settings.max_cost, builder.settings.is_member) = (max_cost, true);
        builder.options.limits.memory =
            builder.options.limits.memory.max(Limits::default().memory).saturating_mul(2);
        let built = builder.compile(expr, |finder, chain, _| {
            let finder = Arc::new(finder);
            let kernel = match expr.marks().has_parts {
                true => Kernel::Budgeted(Budgeted {
                    finder: finder.clone(),
                    filter: None,
                    is_anchored: false,
                }),
                false => Kernel::Scalar(Scalar::without_tables(&finder.model, chain)),
            };
            Ok(Self { finder, groups: builder.groups(expr), kernel })
        });
        built.expect("the pattern was checked when its set was built")
    }

    /// Roughly the bytes that it takes beyond its pattern.
    pub fn bytes(&self) -> usize {
        const FIXED: usize = 4 << 10;
        let model = &self.finder.model;
        FIXED + model.pattern.alphabet().bytes() + 2 * model.bytes()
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
        let (model, Scratch { state, scalar, budgeted, ends }) = (&self.finder.model, scratch);
        let encoding = model.pattern.alphabet().encoding();
        // With no assertions, a stretch can end as a haystack does.
        let part = match model.pattern.looks().is_empty() && bytes.end < window.bytes.len() {
            true => Window { last: true, ..window.part(bytes, encoding) },
            false => window.around(bytes, encoding),
        };
        ends.clear();
        match &self.kernel {
            Kernel::Scalar(kernel) => {
                state.clear();
                state.resize(model.cells.len(), model.over());
                kernel.scan(state, scalar, part, ends);
            }
            Kernel::Budgeted(kernel) => {
                budgeted.0.clone_from(&kernel.cold());
                kernel.scan(&mut budgeted.0, &mut budgeted.1, part, ends);
            }
        }
        part
    }
}
