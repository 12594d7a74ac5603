//! Every kernel on haystacks of every length, for a memory checker to watch.

use super::Trial;
use crate::case::{Prices, Query, Text};
use crate::engines::{ENGINES, Engine};
use crate::generate::Batch;
use anyhow::Result;
use automaton_core::kernel::tally;
use std::collections::BTreeSet;

/// Patterns for the prefilters and for each way of decoding, with a text to repeat.
const CASES: [(&str, &str); 3] = [
    (
        "needle",
        "------------------------------------------------------------------------------------needle",
    ),
    (
        "garden|window|candle",
        "==============================================================a window",
    ),
    (r"\bм[а-я]+東", "a м東 мир東 😀 — and plain text, for a while"),
];

/// Compares every kernel with the oracle on each length up to `longest`, and returns the kernels
/// that ran. Each haystack fills an allocation, so that a read past either end leaves it.
pub fn every_length(longest: usize) -> Result<BTreeSet<String>> {
    tally::enable();
    for (pattern, unit) in CASES {
        let text = |len| {
            let bytes: Box<[u8]> = unit.bytes().cycle().take(len).collect();
            Text { bytes: bytes.into(), chunks: vec![len / 2 + 1], share: len / 2 + 1 }
        };
        for prices in [None, Some(Prices::uniform(1, [1; 3]))] {
            let query = Query { prices, ..Query::parse(pattern, false)? };
            let batch = Batch { query, texts: (0..=longest).map(text).collect() };
            let trial = Trial::new(&batch);
            for setting in ENGINES.iter().flat_map(Engine::plain_settings) {
                trial.run(&setting)?;
            }
        }
    }
    Ok(tally::take().into_keys().map(super::coverage::spell).collect())
}
