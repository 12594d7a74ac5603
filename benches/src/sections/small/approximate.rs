//! The small jobs of approximate search.

use super::Rows;
use crate::drawn::{Source, piece};
use crate::sections::answers::answer;
use anyhow::Result;
use approx_weighted::{Builder, Syntax, Ties};
use rapidfuzz::distance::levenshtein::{Args, BatchComparator};
use std::hint::black_box;

/// A new pattern for each search: a piece of the text, with one symbol in twelve damaged.
pub fn once(rows: &mut Rows<'_>) -> Result<()> {
    let bench = rows.bench;
    let Some(edlib) = bench.peers.as_ref().and_then(|peers| peers.edlib.as_ref()) else {
        return Ok(());
    };
    // The corpus, the lengths of the pattern and the text, and k in percent of the pattern.
    let sizes = [
        ("english", 12, 200, Some(17)),
        ("english", 25, 3_000, Some(16)),
        ("english", 120, 5_000, Some(20)),
        ("english", 400, 60_000, Some(20)),
        ("english", 2_000, 400_000, Some(15)),
        ("english", 20, 1_000, None),
        ("english", 200, 30_000, None),
        ("dna", 22, 5_000, Some(14)),
        ("dna", 60, 400, Some(20)),
        ("dna", 150, 30_000, Some(10)),
        ("dna", 3_000, 50_000, None),
    ];
    for (corpus, len, text_len, percent) in sizes {
        let mut source = Source::new(&bench.corpora, corpus, bench.seed)?;
        let draw = |_| {
            let (len, text_len) = (source.about(len), source.about(text_len));
            let text = source.page(text_len);
            let quoted = piece(&mut source.rng, text, len);
            let k = percent.map(|percent| (len * percent).div_ceil(100) as u32);
            // edlib counts bytes.
            text.is_ascii().then(|| (source.damaged(quoted, len / 12), text, k))
        };
        let jobs = Vec::from_iter((0..).filter_map(draw).take((400_000 / text_len).clamp(6, 200)));
        let ours = |(pattern, text, k): &(String, &str, Option<u32>)| {
            let builder = Builder::from(bench.options).syntax(Syntax::Literal);
            let re = builder.max_cost(k.unwrap_or(pattern.len() as u32)).build(pattern).ok()?;
            black_box(re.align(text, re.best(text)?)).cost()
        };
        let theirs = |(pattern, text, k): &(String, &str, Option<u32>)| {
            edlib.least_cost(pattern.as_bytes(), text.as_bytes(), *k)
        };
        let k = percent.map_or("any cost".into(), |percent| format!("k = {percent}%"));
        rows.time(
            format!("once: {len} in {text_len} of {corpus}, {k}"),
            (jobs.len(), true),
            &|| jobs.iter().filter_map(ours).map(|cost| cost as usize + 1).sum(),
            &|| jobs.iter().filter_map(theirs).map(|cost| cost as usize + 1).sum(),
        );
    }
    Ok(())
}

/// One pattern against each field of a column. One field in eight is a damaged copy of it.
pub fn fields(rows: &mut Rows<'_>) -> Result<()> {
    const PATTERNS: usize = 16;
    const FIELDS: usize = 2_000;
    let bench = rows.bench;
    let sizes = [
        ("english", 12, 1),
        ("english", 24, 2),
        ("english", 40, 6),
        ("english", 120, 12),
        ("russian", 32, 2),
        ("dna", 16, 2),
    ];
    for (corpus, len, k) in sizes {
        let (mut source, mut jobs) = (Source::new(&bench.corpora, corpus, bench.seed)?, Vec::new());
        for _ in 0..PATTERNS {
            // Barcodes all have one length.
            let size = |source: &mut Source| if corpus == "dna" { len } else { source.about(len) };
            let pattern_len = size(&mut source);
            let pattern = source.page(pattern_len);
            let field = |number: usize| match (size(&mut source), number % 8) {
                (_, 0) => source.damaged(pattern, number / 8 % (k + 2)),
                (len, _) => source.page(len).to_owned(),
            };
            let mut fields = Vec::from_iter((0..FIELDS).map(field));
            source.rng.shuffle(&mut fields);
            let builder = Builder::from(bench.options).syntax(Syntax::Literal).max_cost(k as u32);
            // The peer gets bytes where it can, which is quicker for it.
            let by_bytes = (pattern.is_ascii() && fields.iter().all(|field| field.is_ascii()))
                .then(|| BatchComparator::new(pattern.bytes()));
            let peer = (by_bytes, BatchComparator::new(pattern.chars()));
            jobs.push((builder.build(pattern)?, peer, fields));
        }
        let cut_off = Args::default().score_cutoff(k);
        let theirs = |weight: usize| {
            let each = jobs.iter().map(|(_, (by_bytes, by_chars), fields)| {
                let distances = fields.iter().filter_map(|field| match by_bytes {
                    Some(peer) => peer.distance_with_args(field.bytes(), &cut_off),
                    None => by_chars.distance_with_args(field.chars(), &cut_off),
                });
                distances.map(|distance| 1 + weight * distance).sum::<usize>()
            });
            each.sum()
        };
        let name = |call| format!("fields: `{call}`, {len} bytes of {corpus}, k = {k}");
        let matching = || {
            let each = jobs.iter().map(|(re, _, fields)| {
                fields.iter().filter(|field| re.is_full_match(field)).count()
            });
            each.sum()
        };
        rows.time(name("is_full_match"), (PATTERNS * FIELDS, true), &matching, &|| theirs(0));
        let costs = || {
            let each = jobs.iter().map(|(re, _, fields)| {
                let hits = fields.iter().filter_map(|field| re.full_match(field));
                hits.map(|hit| 1 + hit.cost as usize).sum::<usize>()
            });
            each.sum()
        };
        rows.time(name("full_match"), (PATTERNS * FIELDS, true), &costs, &|| theirs(1));
    }
    Ok(())
}

/// A part with a limit for each kind of edit, beside the same part with only the most edits that
/// those allow.
pub fn limits(rows: &mut Rows<'_>) -> Result<()> {
    const PATTERNS: usize = 6;
    let bench = rows.bench;
    type Shape = fn(&mut Source<'_>) -> String;
    let shapes: [(&str, &str, Shape); 4] = [
        ("a phrase", "english", |source| regex::escape(source.page(24))),
        ("loops around words", "english", |source| {
            format!(r"\w+{} {} \w+", source.word(5..=7), source.word(2..=4))
        }),
        ("an address", "english", |source| {
            let [a, b, c] = [(); 3].map(|()| source.word(3..=5));
            format!(r"[a-z.]+@[a-z]+\.({a}|{b}|{c})")
        }),
        ("a primer", "dna", |source| source.page(24).to_owned()),
    ];
    let budgets = [("i<=1,d<=1,s<=2", 4), ("i<=1,d<=1,s<=2,e<=2", 2), ("i<=1,s<=1", 2)];
    for (shape, corpus, draw) in shapes {
        let mut source = Source::new(&bench.corpora, corpus, bench.seed)?;
        let patterns = [(); PATTERNS].map(|()| draw(&mut source));
        // So that each has a hit, the text ends with a word of it.
        let word = |pattern: &String| {
            let plain = pattern.replace(r"\w+", "x").replace("[a-z.]+@[a-z]+", "x@y");
            plain.replace(['\\', '('], "")
        };
        let text = source.page(200_000).to_owned() + &String::from_iter(patterns.iter().map(word));
        for (limits, total) in budgets {
            let build = |budget: String| {
                let each = patterns.iter().map(|pattern| {
                    Builder::from(bench.options).build(&format!("(?:{pattern}){{{budget}}}"))
                });
                each.collect::<Result<Vec<_>, _>>()
            };
            let [ours, theirs] = [build(limits.into())?, build(format!("e<={total}"))?];
            rows.time(
                format!("limits: {shape}, `{{{limits}}}`"),
                (PATTERNS, false),
                &|| ours.iter().map(|re| answer(re, text.as_bytes())).sum(),
                &|| theirs.iter().map(|re| answer(re, text.as_bytes())).sum(),
            );
        }
    }
    Ok(())
}

/// Sets that their filter can do little for, beside the same patterns one after another. Both are
/// built, search once, and are dropped.
pub fn sets(rows: &mut Rows<'_>) -> Result<()> {
    let bench = rows.bench;
    type Shape = fn(&mut Source<'_>, &str) -> String;
    // The number of patterns, k, and whether they and the text share a run of a short unit.
    let shapes: [(&str, usize, u32, bool, Shape); 5] = [
        ("a loop in each", 70, 9, false, |source, _| {
            let piece = source.page(200);
            format!(r"{}\w*{}", &piece[..100], &piece[100..])
        }),
        ("an option in each", 200, 1, false, |source, _| {
            let piece = source.page(16);
            format!("{}?{}", &piece[..8], &piece[8..])
        }),
        ("a run at the start of each", 500, 1, true, |source, run| {
            run[..12].to_owned() + source.page(20)
        }),
        ("a long run in each", 50, 3, true, |source, run| {
            run[..32].to_owned() + &source.page(40).replace('A', "N")
        }),
        ("a long run and an option in each", 50, 3, true, |source, run| {
            format!("{}N?{}", &run[..32], source.page(16))
        }),
    ];
    for (shape, count, k, has_runs, draw) in shapes {
        let mut source = Source::new(&bench.corpora, "dna", bench.seed)?;
        source.text = source.page(200_000);
        let unit_len = source.rng.usize(1..=3);
        let run = source.page(unit_len).repeat(100_000 / unit_len);
        let patterns = Vec::from_iter((0..count).map(|_| draw(&mut source, &run)));
        let planted = patterns[0].replace('?', "");
        let text =
            if has_runs { [&run, source.text, &planted].concat() } else { source.text.into() };
        let builder = Builder::from(bench.options).max_cost(k).ties(Ties::FewestGaps);
        let together = || {
            let set = builder.build_set(patterns.iter().map(|pattern| (pattern, k)));
            set.map_or(0, |set| set.find_iter(&text).count())
        };
        let alone =
            |pattern: &String| builder.build(pattern).map_or(0, |re| re.find_iter(&text).count());
        let name = format!("set: {count} with {shape}, k = {k}");
        rows.time(name, (1, true), &together, &|| patterns.iter().map(alone).sum());
    }
    Ok(())
}
