//! k as a user writes it: `2`, or `20%` of each pattern's shortest word.

pub use bitrex::MaxCost;

/// `None` unless the text ends with `%`.
pub fn percentage(text: &str) -> Option<Result<MaxCost, &'static str>> {
    // Dividing by 100 would round a second time.
    let rate = format!("{}e-2", text.strip_suffix('%')?.trim().replace(',', ".")).parse();
    let rate = rate.ok().filter(|rate| (0.0..1.0).contains(rate));
    Some(rate.map(MaxCost::Rate).ok_or("an error rate is a number from 0% to below 100%"))
}
