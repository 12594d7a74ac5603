//! k as a user writes it: `2`, or `20%` of each pattern's shortest word.

use re_syntax::Expr;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MaxCost {
    Cost(u32),
    /// From 0 to below 1.
    Rate(f64),
}

impl MaxCost {
    /// `None` unless the text ends with `%`.
    pub fn percentage(text: &str) -> Option<Result<Self, &'static str>> {
        // Dividing by 100 would round a second time.
        let rate = format!("{}e-2", text.strip_suffix('%')?.trim().replace(',', ".")).parse();
        let rate = rate.ok().filter(|rate| (0.0..1.0).contains(rate));
        Some(rate.map(Self::Rate).ok_or("an error rate is a number from 0% to below 100%"))
    }

    pub fn of(self, expr: &Expr) -> u32 {
        match self {
            Self::Cost(k) => k,
            Self::Rate(rate) => expr.cost_at(rate),
        }
    }
}
