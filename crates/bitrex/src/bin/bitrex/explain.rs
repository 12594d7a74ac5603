//! A library's error in the command's terms.

use approx_weighted::{Error, Setting};

/// The error, with the flag that would mend it in place of the library's setting.
pub fn explain(error: Error) -> anyhow::Error {
    let advice = match error.setting() {
        Some(Setting::Positions) => "raise it with --limit-positions",
        Some(Setting::Depth) => "raise it with --limit-depth",
        Some(Setting::Memory) => "raise it with --limit-memory",
        Some(Setting::MaxCost) => "raise it with --limit-cost",
        Some(Setting::Bytes) => "--bytes",
        _ => return error.into(),
    };
    error.with_advice(advice).into()
}
