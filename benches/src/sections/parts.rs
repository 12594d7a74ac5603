//! Budgets for parts and groups, beside sassy, Python's `regex` and the `regex` crate.

use super::Bench;
use crate::process::{self, command};
use crate::report::{Report, Table, number, times, whole};
use crate::targets::{Goal, Targets};
use crate::{chart, made, timing};
use anyhow::{Context, Result};
use approx_weighted::Builder;
use glushkov_bitpar::Search;
use std::hint::black_box;
use std::process::Command;

/// A corpus, a pattern with parts, and the k of the same pattern without them.
const SCANS: [(&str, &str, u32); 5] = [
    ("dna", "(?:GTCACCTCCAATGACTAGGG){~4}[ACGT]GG", 4),
    ("dna", "(?:TTGACAGC){s<=1}[ACGT]{15,19}(?:TATAATGC){s<=1}", 2),
    ("dna", "(?:(?:CCCTAA){~1}){4,}", 4),
    ("english", "(?:international){+1-1#1~2} (?:law){~0}", 2),
    ("english", r"\b(?:mathemat){~1}[a-z]+", 1),
];

const LOGS: [(&str, &str); 5] = [
    ("access", r#"(?m)^(\S+) \S+ (\S+) \[([^\]]+)\] "(\w+) (\S+) [^"]*" (\d{3}) (\d+)$"#),
    (
        "syslog",
        r"(?m)^(?<month>\w{3}) +(?<day>\d+) (?<time>[\d:]+) (?<host>\S+) (?<program>\w+)\[(?<pid>\d+)\]: (?<text>.*)$",
    ),
    ("level", r"(\d{4})-(\d\d)-(\d\d)T([\d:]+)Z (INFO|WARN|ERROR) ([\w:]+)"),
    ("pairs", r"([a-z]+)=([^ \n]+)"),
    ("address", r"(\d{1,3})\.(\d{1,3})\.(\d{1,3})\.(\d{1,3})"),
];

const LINKER: &str = "GTGGCCGATGTTTCGCATCG";

type Ratios = Vec<(String, f64)>;

pub fn compare(bench: &Bench) -> Result<Report> {
    let mut table = Table::new(["Job", "Hits", "bitrex, ms", "Beside", "Its ms", "Ratio"]);
    let mut row = |name: &str, hits: usize, peer: &str, [ours, theirs]: [f64; 2]| {
        table.row([
            name.into(),
            whole(hits),
            number(ours * 1e3),
            peer.into(),
            number(theirs * 1e3),
            times(theirs / ours),
        ]);
        (name.to_owned(), theirs / ours)
    };
    let [mut scans, mut groups, mut guides, mut tags]: [Ratios; 4] = Default::default();
    let suffix = regex::Regex::new(r"\{[~+s][^}]*\}")?;
    for (corpus, pattern, k) in SCANS.into_iter().filter(|_| bench.picks("scans")) {
        let (text, builder) = (
            timing::prefix(&bench.corpora.get(corpus)?.text, 16 << 20),
            Builder::from(bench.options),
        );
        let plain = suffix.replace_all(pattern, "");
        let engines = [builder.build(pattern)?, builder.max_cost(k).build(&plain)?];
        let least =
            timing::in_turns(2, |which| timing::on_thread(|| engines[which].ends(text).count()).0);
        scans.push(row(
            &format!("`{pattern}`"),
            engines[0].ends(text).count(),
            &format!("ourselves, k = {k}"),
            [least[0], least[1]],
        ));
    }
    let logs = made::logs(&bench.corpora.get("english")?.text);
    for (name, pattern) in LOGS.into_iter().filter(|log| bench.picks(log.0)) {
        let (ours, theirs) = (
            glushkov_bitpar::Builder::from(bench.options).build(pattern)?,
            regex::bytes::Regex::new(pattern)?,
        );
        let our_groups = || ours.find_iter(&logs).filter_map(|span| ours.captures(&logs, span));
        let alike = our_groups().zip(theirs.captures_iter(&logs)).filter(|(ours, theirs)| {
            ours.iter()
                .map(|group| Some(group.1?.range()))
                .eq(theirs.iter().map(|group| Some(group?.range())))
        });
        let hits = alike.count();
        bench.check(hits == theirs.find_iter(&logs).count(), || {
            format!("{name}: the groups differ from regex's")
        });
        let least = timing::in_turns(2, |which| match which {
            0 => timing::on_thread(|| our_groups().map(black_box).count()).0,
            _ => timing::on_thread(|| theirs.captures_iter(&logs).map(black_box).count()).0,
        });
        groups.push(row(&format!("log groups: {name}"), hits, "`regex`", [least[0], least[1]]));
    }
    let mut race =
        |name: &str, peer: &str, mut commands: [Command; 2], ratios: &mut Ratios| -> Result<_> {
            let mut runs = process::in_turns(&mut commands)?;
            let (theirs, ours) =
                (runs.pop().flatten(), runs.pop().flatten().context("bitrex failed")?);
            let hits = ours.printed.lines().count();
            ratios.extend(
                theirs.as_ref().map(|theirs| row(name, hits, peer, [ours.seconds, theirs.seconds])),
            );
            Ok((ours, theirs))
        };
    let (bitrex, dna, list) = (
        process::bitrex()?,
        &bench.corpora.get("dna")?.text,
        crate::target_dir().join("patterns.txt"),
    );
    if bench.picks("guides") {
        let sites = dna.chunks_exact(5003).filter(|site| {
            site[21..23] == *b"GG" && site[..20].iter().all(|base| b"ACGT".contains(base))
        });
        let sites = Vec::from_iter(
            sites.step_by(10).take(20).map(|site| String::from_utf8_lossy(&site[..20])),
        );
        let (theirs, fasta) = (list.with_extension("sassy"), bench.corpora.file("dna.fasta"));
        std::fs::write(
            &list,
            String::from_iter(sites.iter().map(|guide| format!("({guide}){{~4}}NGG\n"))),
        )?;
        std::fs::write(
            &theirs,
            String::from_iter(sites.iter().map(|guide| format!("{guide}NGG\n"))),
        )?;
        let mut commands = [
            command(&bitrex, "-j1 --sequences --both-strands --syntax iupac --bed", &fasta),
            command("sassy", "crispr -j1 -k4 --max-n-frac 0", &fasta),
        ];
        commands[0].arg("--patterns").arg(&list);
        commands[1].arg("--guide").arg(&theirs);
        race("20 guides, k = 4", "`sassy crispr`", commands, &mut guides)?;
    }
    for (name, anchor, budget) in
        [("tags anywhere", "", "e<=2"), ("tags at the start", "^", "s<=1")]
    {
        if bench.picks(name) {
            std::fs::write(&list, made::tagged_reads(dna, LINKER, 100_000, !anchor.is_empty()))?;
            let pattern = format!("{anchor}(?<tag>.{{8}})(?:{LINKER}){{{budget}}}");
            let mut python = Command::new("python3");
            // Without `(?b)` it takes the first match within the budget, and not the cheapest.
            python
                .arg(crate::workload::data("tags.py"))
                .arg(format!("{}{pattern}", if anchor.is_empty() { "(?b)" } else { "" }))
                .arg(&list);
            let commands =
                [command(&bitrex, &format!("-j1 -o --replace $tag {pattern}"), &list), python];
            let (ours, theirs) = race(name, "Python's `regex`", commands, &mut tags)?;
            let counts = [Some(ours), theirs]
                .map(|run| run.map_or(100_000, |run| run.printed.lines().count()));
            bench.check(counts == [100_000; 2], || format!("{name}: {counts:?} tags"));
        }
    }
    let mut targets = Targets::new();
    targets.worst("guides, over sassy", &guides, Goal::AtLeast(2.0), "×");
    targets.worst("ends with parts, beside one k", &scans, Goal::AtLeast(0.5), "×");
    targets.worst("tags, over Python", &tags, Goal::AtLeast(20.0), "×");
    targets.mean("exact groups, over regex", &groups, 0.7);
    let note = "One thread. Guides, on both strands, and tags, in 100,000 reads, are timed as whole processes. \
                The log and the tags are generated.";
    let mut report = targets.report(&[&table], note);
    if !groups.is_empty() {
        let bars = [("sassy crispr", guides), ("Python's regex", tags), ("regex", groups)];
        report.charts.push(("parts".into(), chart::ratios("Parts and groups", &bars)?));
    }
    Ok(report)
}
