//! The library's errors in the command's terms.

use bitrex::{Error, Setting};

/// The error, with the flag that would mend it in place of the library's setting.
pub fn explain(error: Error, finds_shortest: bool) -> anyhow::Error {
    let needs_approx = |flags: &str| match finds_shortest {
        true => format!("{flags}: leave out --shortest"),
        false => format!("{flags}: use approx or auto as the --engine"),
    };
    let advice = match error.setting() {
        Some(Setting::PositionLimit) => "raise it with --limit-positions".into(),
        Some(Setting::DepthLimit) => "raise it with --limit-depth".into(),
        Some(Setting::MemoryLimit) => "raise it with --limit-memory".into(),
        Some(Setting::CostLimit) => "raise it with --limit-cost".into(),
        Some(Setting::Bytes) => "--bytes".into(),
        Some(Setting::BothStrands) => "leave out --both-strands".into(),
        Some(Setting::Engine) if finds_shortest => "leave out --shortest".into(),
        Some(Setting::Engine) => "only --engine approx or auto can".into(),
        Some(Setting::MaxCost) => needs_approx("for -E"),
        Some(Setting::BestOnly) => needs_approx("for -B"),
        Some(Setting::Costs) => needs_approx("for a 0 in -I, -D, -S, --swap or --costs"),
        Some(Setting::Overhang) => needs_approx("for --overhang"),
        Some(Setting::Ties) => needs_approx("for --ties shortest"),
        Some(Setting::MatchKind) => "leave out -P or --ties first".into(),
        Some(Setting::Circular) => "leave out --circular, or write a count such as {0,100}".into(),
        Some(Setting::Overlapping) => needs_approx("for --overlapping"),
        Some(Setting::Tables) => "--tables needs --engine glushkov or approx".into(),
        Some(Setting::GroupSize) => "--group-size needs --engine dual-pa".into(),
        Some(Setting::ClusterSize) => "--cluster-size needs --engine bille".into(),
        Some(Setting::Kernel) => "leave out --paper".into(),
        _ => return error.into(),
    };
    error.with_advice(advice).into()
}
