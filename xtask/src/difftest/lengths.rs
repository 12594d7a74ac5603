//! Every kernel on haystacks of every length, for a memory checker to watch.
//!
//! A vector kernel is likeliest to read too far at the end of a text. So each query runs on texts
//! of 0, 1, 2 and more bytes, each in an allocation of exactly its length, where valgrind sees any
//! read past the end.

use super::coverage::Cases;
use super::{Coverage, Trial};
use crate::case::{Query, Text, unescape};
use crate::engines::{ENGINES, Engine, Setting, levels};
use crate::generate::Batch;
use anyhow::Result;
use automaton_core::kernel::tally;
use automaton_core::{Kernel, Simd};
use std::time::Instant;

const WIDE: &str = "a м東 мир東 😀 — and plain text, for a while";

/// A pattern, its costs, and a text to repeat. Between them they reach every kernel.
const QUERIES: [(&str, Option<&str>, &str); 8] = [
    ("ab", None, "-{90}ab"),
    ("needle", None, "-{84}needle"),
    ("garden|window|candle", None, "={62}a window"),
    (r"\bм[а-я]+東", None, WIDE),
    ("x(ab|c)+y{0,70}z", None, "-{90}xabcyz"),
    ("needle", Some("1,1,1,1"), "-{84}nedle"),
    (r"\bм[а-я]+東", Some("1,1,1,1"), WIDE),
    ("needle", Some("60000,50000,70000,70000"), "-{90}nee-dle"),
];

/// For the kernels that the defaults keep for other patterns.
const MORE_SETTINGS: [&str; 2] = ["dual-pa,paper,auto,group=1", "bille,paper,auto,structure=1"];

/// Compares every kernel with the oracle on each length up to `longest`. Each haystack fills an
/// allocation, so that a read past either end leaves it.
pub fn every_length(longest: usize) -> Result<Coverage> {
    tally::enable();
    let mut coverage = Coverage::new(&["every length"], &Vec::from_iter(ENGINES));
    let mut settings =
        MORE_SETTINGS.map(str::parse).into_iter().collect::<Result<Vec<Setting>>>()?;
    // The kernels that can be forced are tried at each level, and the others at one.
    let is_needed = |setting: &Setting| match setting.kernel {
        Kernel::Auto | Kernel::Paper => setting.simd == Simd::Auto,
        _ => levels().contains(&setting.simd),
    };
    settings.extend(ENGINES.iter().flat_map(Engine::plain_settings).filter(is_needed));
    for (pattern, costs, unit) in QUERIES {
        let (started, unit) = (Instant::now(), unescape(unit)?);
        let text = |len| {
            let bytes: Box<[u8]> = unit.iter().copied().cycle().take(len).collect();
            Text {
                bytes: bytes.into(),
                chunks: vec![len / 2 + 1],
                share: len / 2 + 1,
                range: 1..len,
            }
        };
        let query =
            Query { prices: costs.map(str::parse).transpose()?, ..Query::parse(pattern, false)? };
        let batch = Batch { query, texts: (0..=longest).map(text).collect() };
        let trial = Trial::new(&batch);
        for setting in &settings {
            coverage.add_work(setting, trial.run(setting)?);
        }
        coverage.add_cases(0, Cases::of(&batch, &trial, started.elapsed()));
    }
    Ok(coverage)
}
