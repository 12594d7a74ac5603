//! Eleven bytes for the setting, the mode, the costs, the further edits, the options and the cuts;
//! then a pattern in regex syntax with look-around, a line feed, and a text.
#![no_main]

use std::sync::LazyLock;
use xtask::case::{FORBIDDEN, Folding, Prices, Query, Rule, Text};
use xtask::difftest::Trial;
use xtask::engines::{ENGINES, Setting};
use xtask::generate::Batch;
use xtask::oracle::Job;

/// The oracle takes a step for each leaf at each symbol.
const MOST_LEAVES: usize = 300;
const MOST_STEPS: usize = 20_000;

static SETTINGS: LazyLock<Vec<Vec<Setting>>> =
    LazyLock::new(|| ENGINES.iter().map(|engine| engine.settings()).collect());

fn case(input: &[u8]) -> Option<(&'static Setting, Batch)> {
    let (&[engine, setting, mode, k, extra, missing, wrong, more, options, chunk, share], rest) =
        input.split_first_chunk()?;
    let settings = &SETTINGS[usize::from(engine) % SETTINGS.len()];
    let setting = &settings[usize::from(setting) % settings.len()];
    let (pattern, text) = rest.split_at(rest.iter().position(|&byte| byte == b'\n')?);
    let (pattern, bytes) = (str::from_utf8(pattern).ok()?, mode & 1 == 1);

    let expr = re_syntax::Parser::new().bytes(bytes).look_around(true).parse(pattern).ok()?;
    (expr.positions() <= MOST_LEAVES as u64).then_some(())?;
    // The oracle reads only its own spelling of a budget, and finds look-around by its text alone.
    let has_opening = ["(?=", "(?!", "(?<=", "(?<!"].iter().any(|it| pattern.contains(it));
    (!has_opening || !pattern.contains(['[', '#']) && !pattern.contains(r"\(")).then_some(())?;
    let mut query = Query::parse(pattern, bytes).ok()?;
    let leaves = Some(query.tree.size()).filter(|&leaves| leaves <= MOST_LEAVES)?;
    // The other engines rightly refuse a part that allows an edit.
    (setting.engine.job == Job::Approximate || !query.tree.has_parts()).then_some(())?;
    query.lines = mode & 2 == 2;
    // Ignoring case or accents widens each letter, but the oracle takes a typed class as it stands.
    // So only a pattern with no class is searched for with either ignored.
    if pattern.chars().all(|symbol| symbol.is_alphanumeric() || "()|*+? ".contains(symbol))
        && !pattern.contains("(?")
    {
        query.folding = Folding { case: options & 1 == 1, accents: options & 2 == 2 && !bytes };
    }
    let is_first = options & 4 == 4 && !query.tree.has_parts();
    query.rule = if is_first { Rule::First } else { Rule::Longest };
    let cost = |cost| if cost == u8::MAX { FORBIDDEN } else { u32::from(cost) };
    if setting.engine.job == Job::Approximate && is_first {
        query.prices = Some(Prices::uniform(0, [1; 3]));
    } else if setting.engine.job == Job::Approximate {
        let mut prices = Prices::uniform(k.into(), [extra, missing, wrong].map(cost));
        prices.swap = [FORBIDDEN, 0, 1, 2][usize::from(more & 3)];
        prices.hang = [None, Some(0), Some(50), Some(150)][usize::from(more >> 2 & 3)];
        prices.rate = (more >> 4 == 15).then_some(u32::from(k) % 100);
        prices.open = [0, 0, 1, 3][usize::from(options >> 3 & 3)];
        for (bit, text, word, cost) in
            [(32, "rn", "m", 1), (64, "a", "aba", 2), (128, "ab", "c", 0)]
        {
            let pair = (text.chars().collect(), word.chars().collect());
            prices.pairs.extend((options & bit != 0).then_some((pair, cost)));
        }
        query.prices = Some(prices);
        query.rule = Rule::ALL[usize::from(mode >> 2 & 3) % Rule::ALL.len()];
        query.overlaps = mode & 16 == 16;
    }

    // Copies make a short input reach the edges of blocks.
    let mut bytes = text[1..].repeat(1 << (mode >> 5));
    bytes.truncate(MOST_STEPS / leaves);
    let [chunk, share] =
        [chunk, share].map(|len| 1 + usize::from(len).pow(2) / 8 + bytes.len() / 32);
    Some((
        setting,
        Batch {
            query,
            texts: vec![Text { bytes, chunks: vec![chunk, 1], share, range: chunk..chunk + share }],
        },
    ))
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some((setting, batch)) = case(input)
        && let Err(found) = Trial::new(&batch).run(setting)
    {
        panic!("{}", found.shrunk());
    }
});
