//! One long pattern with one thing changed, beside the plain string; and a long gap beside a loop.

use super::Bench;
use crate::drawn::{Source, piece};
use crate::report::{Report, Table, times, whole};
use crate::targets::{Goal, Targets};
use crate::timing;
use anyhow::Result;
use approx_weighted::{Builder, Costs};

/// Each corpus with the bytes of it that are searched. A quotation is sought by `best`, and a gene
/// by `find_iter`.
const TEXTS: [(&str, usize); 2] = [("english", 250_000), ("dna", 1 << 20)];
/// The positions are drawn from about these, and k is each of these percentages of them.
const POSITIONS: [usize; 4] = [150, 350, 800, 1500];
const PERCENTS: [usize; 3] = [5, 10, 25];

type Ratios = Vec<(String, f64)>;

/// A pattern as a row of items, with its costs.
#[derive(Clone)]
struct Job {
    items: Vec<String>,
    is_dna: bool,
    costs: Costs,
    k: u32,
}

/// What is changed, and how. A change in one place gets the index of an item.
type Change = (&'static str, fn(&mut Job, usize));

const CHANGES: [Change; 10] = [
    ("loops", |job, at| match job.is_dna {
        true => job.items[at] += "+",
        false => {
            job.items
                .iter_mut()
                .filter(|item| item.trim().is_empty())
                .for_each(|item| *item = r"\s+".into());
            job.items.dedup_by(|one, other| one == other && one == r"\s+");
        }
    }),
    ("a wide loop", |job, at| job.items[at] = if job.is_dna { "[ACGT]+" } else { ".*" }.into()),
    ("a gap", |job, at| job.items[at] = ".{0,60}".into()),
    ("an option", |job, at| job.items[at] += "?"),
    ("a choice", |job, at| {
        let choice = format!("(?:{}|{})", job.items[at..at + 5].concat(), job.items[..7].concat());
        job.items.splice(at..at + 5, [choice]);
    }),
    ("mismatches only", |job, _| job.costs = Costs::uniform(Costs::FORBIDDEN, Costs::FORBIDDEN, 1)),
    ("dearer gaps", |job, _| job.costs = Costs::uniform(2, 2, 1)),
    // Most wrong symbols then cost 2, so k is doubled.
    ("a matrix", |job, _| {
        let cheap: &[_] = if job.is_dna {
            &[('A', 'G'), ('C', 'T')]
        } else {
            &[('e', 'c'), ('l', '1'), ('o', '0'), ('n', 'u')]
        };
        let add =
            |costs: Costs, &(a, b): &(char, char)| costs.with_wrong(a, b, 1).with_wrong(b, a, 1);
        (job.costs, job.k) = (cheap.iter().fold(Costs::uniform(3, 3, 2), add), 2 * job.k);
    }),
    ("a free edit", |job, _| {
        job.costs = Costs::default().with_extra(if job.is_dna { 'N' } else { ' ' }, 0)
    }),
    ("swaps", |job, _| job.costs = Costs::default().with_swap(1)),
];

impl Job {
    /// The seconds to build and to search, and the number of hits.
    fn run(&self, bench: &Bench, text: &str) -> (f64, Result<usize>) {
        let pattern = self.items.concat();
        timing::on_thread(|| {
            let re = Builder::from(bench.options)
                .costs(self.costs.clone())
                .max_cost(self.k)
                .build(&pattern)?;
            Ok(if self.is_dna {
                re.find_iter(text).count()
            } else {
                re.best(text).into_iter().count()
            })
        })
    }
}

/// By change, its speed beside that of the plain string in each search.
fn changed(bench: &Bench, rows: &mut Table) -> Result<[Ratios; CHANGES.len()]> {
    let mut ratios: [Ratios; CHANGES.len()] = Default::default();
    for (corpus, bytes) in TEXTS {
        let mut source = Source::new(&bench.corpora, corpus, bench.seed)?;
        let kinds = POSITIONS.into_iter().flat_map(|size| PERCENTS.map(|percent| (size, percent)));
        for ((size, percent), is_there) in kinds.flat_map(|kind| [(kind, true), (kind, false)]) {
            let (len, page) = (source.about(size), source.page(bytes + bytes / 4));
            let (text, elsewhere) = page.split_at(timing::prefix(page.as_bytes(), bytes).len());
            let (k, original) = (
                len * percent / 100,
                piece(&mut source.rng, if is_there { text } else { elsewhere }, len),
            );
            let items = source
                .damaged(original, k / 3)
                .chars()
                .map(|it| regex::escape(&it.to_string()))
                .collect();
            let plain =
                Job { items, is_dna: corpus == "dna", costs: Costs::default(), k: k as u32 };
            let search = format!(
                "{len} in {corpus}, k = {k}, {}",
                if is_there { "found" } else { "absent" }
            );
            let plain_hits = plain.run(bench, text).1?;
            bench.check(plain_hits > 0 || !is_there, || format!("{search}: no hit"));
            for ((change, apply), ratios) in CHANGES.iter().zip(&mut ratios) {
                let (mut job, name) = (plain.clone(), format!("{change}: {search}"));
                apply(&mut job, source.rng.usize(len / 20..plain.items.len() - 5));
                if bench.picks(&name) {
                    let (jobs, hits) = ([&plain, &job], job.run(bench, text).1?);
                    let seconds = timing::in_turns(2, |turn| jobs[turn].run(bench, text).0);
                    rows.row([
                        change.to_string(),
                        search.clone(),
                        whole(hits),
                        times(seconds[0] / seconds[1]),
                    ]);
                    ratios.push((name, seconds[0] / seconds[1]));
                }
            }
        }
    }
    Ok(ratios)
}

/// Two primers with a long gap between them, on reads that hold only the first, beside the same
/// with no bound on the gap.
fn primers(bench: &Bench, rows: &mut Table) -> Result<Ratios> {
    let (mut source, mut ratios) = (Source::new(&bench.corpora, "dna", bench.seed)?, Vec::new());
    for (budget, len) in [("s<=2", 250), ("e<=2", 250), ("s<=2", 1500), ("e<=3", 1500)] {
        let [first, second] = [(); 2].map(|()| source.page(19));
        let mut read = |_| source.damaged(first, 1) + source.page(len);
        let (reads, name) = (
            Vec::from_iter((0..1_000_000 / len).map(&mut read)),
            format!("{{{budget}}} in reads of {len}"),
        );
        let search = |gap: &str| {
            let pattern = format!("({first}){{{budget}}}.{gap}({second}){{{budget}}}");
            let re = Builder::from(bench.options).build(&pattern)?;
            anyhow::Ok(reads.iter().filter_map(|read| re.best(read)).count())
        };
        if bench.picks(&format!("primers: {name}")) {
            let (gaps, hits) = (["{60,}", "{60,1900}"], search("{60,1900}")?);
            let seconds = timing::in_turns(2, |turn| timing::on_thread(|| search(gaps[turn])).0);
            rows.row(["primers".into(), name.clone(), whole(hits), times(seconds[0] / seconds[1])]);
            ratios.push((name, seconds[0] / seconds[1]));
        }
    }
    Ok(ratios)
}

pub fn compare(bench: &Bench) -> Result<Report> {
    let mut rows = Table::new(["Change", "Search", "Hits", "Ratio"]);
    let (by_change, gaps) = (changed(bench, &mut rows)?, primers(bench, &mut rows)?);
    let mut targets = Targets::new();
    let mut add = |what: &str, ratios: &Ratios, [mean, worst]: [f64; 2]| {
        targets.mean(what, ratios, mean);
        targets.worst(what, ratios, Goal::AtLeast(worst), "×");
    };
    add("any change, beside the plain string", &by_change.concat(), [0.25, 0.05]);
    add("primers around a long gap, beside a loop", &gaps, [0.5, 0.3]);
    for ((change, _), ratios) in CHANGES.iter().zip(&by_change) {
        targets.mean(change, ratios, 0.25);
    }
    let note = format!(
        "One thread, with building. Patterns of 100 to 2,000 positions are cut from the text, or from beyond it, with seed {}, \
         and get a third of their k in edits. Quotations are sought by `best` in 250 kB, and genes by `find_iter` in 1 MB.",
        bench.seed
    );
    Ok(targets.report(&[&rows], &note))
}
