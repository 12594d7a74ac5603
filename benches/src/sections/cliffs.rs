//! The hunt for cliffs: a search is drawn at random, one thing about it is changed, and both are
//! timed.

use super::Bench;
use crate::drawn::{Source, piece};
use crate::report::{Report, Table, number, times, whole};
use crate::timing;
use anyhow::Result;
use approx_weighted::{Costs, Error, ErrorKind, Ties};
use std::hint::black_box;

const SEARCHES: usize = 48;
const TEXT_BYTES: usize = 400_000;
/// A hit counts as so many bytes of text, and each of its own bytes as so many.
const HIT_BYTES: [usize; 2] = [256, 16];
/// A pair is listed if it differs by more than this.
const CLIFF: f64 = 10.0;

/// One search for spans, with their alignments if k is above 0.
#[derive(Clone)]
struct Job {
    /// Each is a row of items. With several, they are a set; or an alternation, if k is 0.
    patterns: Vec<Vec<String>>,
    k: u32,
    text: String,
    costs: Costs,
    ties: Ties,
    is_caseless: bool,
    by_lines: bool,
    overlaps: bool,
}

/// What is changed, whether that needs a k above 0, and how.
type Change = (&'static str, bool, fn(&mut Job, &mut fastrand::Rng));

const CHANGES: [Change; 24] = [
    ("ignoring case", false, |job, _| job.is_caseless = true),
    ("by lines", false, |job, _| job.by_lines = true),
    ("overlapping", true, |job, _| job.overlaps = true),
    ("shortest ties", true, |job, _| job.ties = Ties::Shortest),
    ("fewest gaps", true, |job, _| job.ties = Ties::FewestGaps),
    ("dearer gaps", true, |job, _| job.costs = Costs::uniform(2, 2, 1)),
    ("mismatches only", true, |job, _| {
        job.costs = Costs::uniform(Costs::FORBIDDEN, Costs::FORBIDDEN, 1)
    }),
    ("a matrix", true, |job, _| {
        let costs = Costs::uniform(3, 3, 2).with_wrong('A', 'G', 1).with_wrong('e', 'c', 1);
        (job.costs, job.k) = (costs, 2 * job.k);
    }),
    ("a free edit", true, |job, _| job.costs = Costs::default().with_extra(' ', 0)),
    ("swaps", true, |job, _| job.costs = Costs::default().with_swap(1)),
    ("one more edit", true, |job, _| job.k += 1),
    ("a class for a letter", false, |job, rng| job.replace(rng, r"\w")),
    ("a loop for a letter", false, |job, rng| job.replace(rng, r"\w+")),
    ("a wide loop for a letter", false, |job, rng| job.replace(rng, ".*")),
    ("a gap for a letter", false, |job, rng| job.replace(rng, ".{0,60}")),
    ("a choice for a letter", false, |job, rng| job.replace(rng, "(?:the|GA)")),
    ("an optional letter", false, |job, rng| job.replace(rng, "(?:e|A)?")),
    ("a letter beyond ASCII", false, |job, rng| job.replace(rng, "[é-ü]")),
    ("word boundaries", false, |job, _| job.surround(r"\b", r"\b")),
    ("an anchor", false, |job, _| job.surround("(?m:^)", "")),
    ("a group", false, |job, _| job.surround("(", ")")),
    ("a part", true, |job, _| job.surround("(?:", &format!("){{~{}}}", job.k))),
    ("one more pattern", false, |job, rng| {
        // A piece is measured in bytes, and a symbol has at most four.
        let len = job.patterns[0].len();
        let mut other = items(piece(rng, &job.text, 4 * len));
        other.truncate(len);
        job.patterns.push(other);
    }),
    // The start of each pattern, and all of the text, repeat a few symbols.
    ("low complexity", false, |job, rng| {
        let mut unit = items(piece(rng, &job.text, 16));
        unit.truncate(rng.usize(1..=3));
        for pattern in &mut job.patterns {
            let len = 2 * pattern.len() / 5;
            pattern
                .iter_mut()
                .take(len)
                .zip(unit.iter().cycle())
                .for_each(|(a, b)| a.clone_from(b));
        }
        let unit = unit.concat().replace('\\', "");
        job.text = unit.repeat(TEXT_BYTES / unit.len());
    }),
];

fn items(text: &str) -> Vec<String> {
    text.chars().map(|symbol| regex::escape(&symbol.to_string())).collect()
}

impl Job {
    fn draw(source: &mut Source<'_>) -> Self {
        let text = source.page(TEXT_BYTES);
        let mut pick = |choices: &[usize]| choices[source.rng.usize(..choices.len())];
        let (count, len) = (pick(&[1, 1, 1, 3, 63, 400]), pick(&[12, 20, 32, 60, 150]));
        // One pattern alone may be long, and then have more edits.
        let is_long = count == 1 && pick(&[0, 1]) == 1;
        let len = if is_long { pick(&[300, 800, 2000]) } else { len };
        let k =
            (len * pick(if is_long { &[5, 10, 25] } else { &[0, 4, 8, 12] })).div_ceil(100) as u32;
        let patterns = (0..count).map(|_| items(piece(&mut source.rng, text, len))).collect();
        let (costs, ties, text) = (Costs::default(), Ties::Longest, text.to_owned());
        Self {
            patterns,
            k,
            text,
            costs,
            ties,
            is_caseless: false,
            by_lines: false,
            overlaps: false,
        }
    }

    fn replace(&mut self, rng: &mut fastrand::Rng, item: &str) {
        for pattern in &mut self.patterns {
            let at = rng.usize(..pattern.len());
            pattern[at] = item.into();
        }
    }

    fn surround(&mut self, before: &str, after: &str) {
        for pattern in &mut self.patterns {
            pattern.insert(0, before.into());
            pattern.push(after.into());
        }
    }

    /// The seconds for each byte, where hits count as bytes; and the number of hits.
    fn time(&self, bench: &Bench) -> Result<(f64, usize)> {
        let patterns = Vec::from_iter(self.patterns.iter().map(|items| items.concat()));
        let builder = approx_weighted::Builder::from(bench.options)
            .case_insensitive(self.is_caseless)
            .lines(self.by_lines)
            .costs(self.costs.clone())
            .ties(self.ties)
            .overlapping(self.overlaps);
        type Lengths = Box<dyn Fn(&[u8]) -> Vec<usize>>;
        let lengths: Lengths = if self.k == 0 {
            let options =
                bitrex::Options::new().kernel(bench.options.kernel).simd(bench.options.simd);
            let options = options.lines(self.by_lines).case_insensitive(self.is_caseless);
            let re = options.build_any(&patterns)?;
            Box::new(move |text| re.find_iter(text).map(|span| span.range().len()).collect())
        } else if let [pattern] = &patterns[..] {
            let re = builder.max_cost(self.k).build(pattern)?;
            Box::new(move |text| {
                re.find_iter(text).map(|hit| black_box(re.align(text, hit)).edits().len()).collect()
            })
        } else {
            let re = builder.build_set(patterns.iter().map(|pattern| (pattern, self.k)))?;
            Box::new(move |text| {
                re.find_iter(text).map(|hit| black_box(re.align(text, hit)).edits().len()).collect()
            })
        };
        // A slow search is timed on a prefix. The first run builds what the others use.
        let mut len = self.text.len() / 16;
        let run = |len| timing::on_thread(|| lengths(timing::prefix(self.text.as_bytes(), len)));
        if run(len).0 < 0.01 || run(len).0 < 0.002 {
            len = self.text.len();
        }
        let (first, hits) = run(len);
        let again = (0..if first < 0.02 { 3 } else { 1 }).map(|_| run(len).0);
        let work = len + HIT_BYTES[0] * hits.len() + HIT_BYTES[1] * hits.iter().sum::<usize>();
        Ok((again.fold(first, f64::min) / work as f64, hits.len()))
    }
}

fn is_past_a_limit(error: &anyhow::Error) -> bool {
    let of_library = error.downcast_ref::<bitrex::Error>().map(bitrex::Error::kind);
    of_library.or(error.downcast_ref::<Error>().map(Error::kind)) == Some(ErrorKind::Limit)
}

pub fn hunt(bench: &Bench) -> Result<Report> {
    let mut listed = Table::new(["Change", "Search", "Hits", "Before", "After", "Slower"]);
    let mut slower: [Vec<f64>; CHANGES.len()] = Default::default();
    for search in 0..SEARCHES {
        let corpus = ["english", "dna", "english", "russian"][search % 4];
        let mut source = Source::new(&bench.corpora, corpus, bench.seed << 16 | search as u64)?;
        let job = Job::draw(&mut source);
        let (count, len) = (job.patterns.len(), job.patterns[0].len());
        let name = format!("{count} of {len} in {corpus}, k = {}", job.k);
        let (before, _) = job.time(bench)?;
        for (&(change, needs_edits, apply), slower) in CHANGES.iter().zip(&mut slower) {
            let (mut changed, mut rng) = (job.clone(), source.rng.fork());
            if needs_edits && job.k == 0 || !bench.picks(&format!("{change}: {name}")) {
                continue;
            }
            apply(&mut changed, &mut rng);
            let (after, hits) = match changed.time(bench) {
                Err(error) if is_past_a_limit(&error) => {
                    listed.row(
                        [change, &name, "", &number(1e-6 / before), "past a limit", ""]
                            .map(String::from),
                    );
                    continue;
                }
                timed => timed?,
            };
            let ratio = after / before;
            slower.push(ratio);
            if !(1.0 / CLIFF..=CLIFF).contains(&ratio) {
                let [before, after] = [before, after].map(|seconds| number(1e-6 / seconds));
                listed.row([change.into(), name.clone(), whole(hits), before, after, times(ratio)]);
            }
        }
    }
    let mut summary = Table::new(["Change", "Pairs", "Slower, median", "Over ten times"]);
    for ((change, ..), mut ratios) in CHANGES.into_iter().zip(slower) {
        ratios.sort_by(f64::total_cmp);
        let cliffs = ratios.iter().filter(|&&ratio| ratio > CLIFF).count();
        if let Some(&median) = ratios.get(ratios.len() / 2) {
            summary.row([change.into(), whole(ratios.len()), times(median), whole(cliffs)]);
        }
    }
    let note = format!(
        "{SEARCHES} searches drawn with seed {}: 1 to 400 pieces of a text, exactly as the library's alternation, or with errors. The rows are \
         the pairs that differ over ten times, in MB/s, and then the median of each change. A hit counts as {} bytes, and {} more for each of its own.",
        bench.seed, HIT_BYTES[0], HIT_BYTES[1]
    );
    Ok(Report::of(&[&listed, &summary], &note))
}
