//! The same options give the same hits through the library, the command and Python.
//!
//! `BITREX_PYTHON` names an interpreter that has the package, as it does under
//! `cargo xtask python`. Without it, Python is left out.

use bitrex::{Anchor, Costs, Fold, Match, Options, Searcher, Syntax, Ties, cheapest};
use fastrand::Rng;
use serde_json::{Map, Value, json};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// What the command searches.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Unit {
    Haystack,
    Lines,
    Sequence,
}

/// One search, in the terms of each of the three.
#[derive(Debug)]
struct Case {
    unit: Unit,
    text: String,
    /// Each has one group.
    patterns: Vec<String>,
    is_set: bool,
    ignores_case: bool,
    /// Python's name for the call.
    call: &'static str,
    options: Options,
    flags: Vec<String>,
    keywords: Map<String, Value>,
}

fn drawn(rng: &mut Rng, alphabet: &str, len: std::ops::Range<usize>) -> String {
    let symbols = Vec::from_iter(alphabet.chars());
    (0..rng.usize(len)).map(|_| symbols[rng.usize(..symbols.len())]).collect()
}

impl Case {
    fn draw(rng: &mut Rng) -> Self {
        let unit = [Unit::Haystack, Unit::Lines, Unit::Sequence][rng.usize(..3)];
        let is_iupac = rng.u32(..5) < if unit == Unit::Sequence { 3 } else { 1 };
        let (letters, symbols) = match (unit, is_iupac) {
            (Unit::Sequence, false) => ("ACGT", ["ACGTacgtN", "ACGUacgu"][rng.usize(..2)]),
            (Unit::Sequence, true) => ("ACGTURN", ["ACGTacgtN", "ACGUacgu"][rng.usize(..2)]),
            (_, true) => ("ACGTURN", "ACGTUu \n"),
            (_, false) => ("abcé=ß", "abcéeA=  \nsß"),
        };
        let is_set = rng.bool();
        let pattern = |_| {
            let [before, inside, after] = [0..3, 1..3, 0..2].map(|len| drawn(rng, letters, len));
            format!("{before}({inside}){}{after}", ["", "", "+", "?"][rng.usize(..4)])
        };
        let mut case = Self {
            unit,
            patterns: (0..if is_set { 3 } else { 1 }).map(pattern).collect(),
            text: drawn(rng, symbols, 20..60) + &letters[..1],
            is_set,
            ignores_case: unit == Unit::Sequence || rng.u32(..3) == 0,
            call: "finditer",
            options: Options::new(),
            flags: Vec::new(),
            keywords: Map::new(),
        };
        case.options = case.options.case_insensitive(case.ignores_case);
        case.flags.extend(case.ignores_case.then(|| "-i".into()));
        match unit {
            Unit::Haystack => case.flags.push("--spans".into()),
            Unit::Lines => case.set("", "lines", true, |it| it.lines(true)),
            Unit::Sequence => case.flags.push("--sequences".into()),
        }
        if is_iupac {
            case.set("--syntax iupac", "syntax", "iupac", |it| it.syntax(Syntax::Iupac));
        }
        case.draw_edits(rng);
        case.draw_places(rng);
        case
    }

    fn draw_edits(&mut self, rng: &mut Rng) {
        let k = rng.u32(..3);
        match rng.u32(..8) {
            // By lines, the command's least cost is that of a line, which may match by the empty
            // string.
            0 | 1 if self.unit != Unit::Lines => {
                self.set("-B", "max_cost", "inf", |it| it.best_only(true))
            }
            2 => self.set("-E 34%", "error_rate", 0.34, |it| it.error_rate(0.34)),
            3 => {}
            _ => self.set(&format!("-E {k}"), "max_cost", k, |it| it.max_cost(k)),
        }
        let [extra, missing, wrong] = [(); 3].map(|()| rng.u32(1..3));
        match rng.u32(..5) {
            0 => {
                let flags = format!("-I {extra} -D {missing} -S {wrong}");
                let costs = Costs::uniform(extra, missing, wrong);
                self.set(&flags, "costs", [extra, missing, wrong], |it| it.costs(costs))
            }
            1 => self.set("--swap 1", "swap", 1, |it| it.costs(Costs::default().with_swap(1))),
            _ => {}
        }
        match rng.u32(..10) {
            0 => self.set("--ties shortest", "ties", "shortest", |it| it.ties(Ties::Shortest)),
            1 => self
                .set("--ties fewest-gaps", "ties", "fewest-gaps", |it| it.ties(Ties::FewestGaps)),
            2 => self.set("--overlapping", "overlapping", true, |it| it.overlapping(true)),
            3 => self.set("--overhang 0.5", "overhang", 0.5, |it| it.overhang(0.5)),
            4 if self.unit != Unit::Sequence => {
                self.set("--ignore-accents", "ignore_accents", true, |it| it.ignore_accents(true))
            }
            6 | 7 if self.unit != Unit::Sequence => {
                let kinds = [Fold::Letters, Fold::Space];
                self.set("--fold letters,space", "fold", ["letters", "space"], |it| it.fold(kinds))
            }
            5 => self.set("--overlapping=all", "overlapping", "all", |it| it.all_spans(true)),
            _ => {}
        }
    }

    fn draw_places(&mut self, rng: &mut Rng) {
        if self.unit == Unit::Sequence && rng.u32(..3) > 0 {
            self.set("--both-strands", "both_strands", true, |it| it.both_strands(true));
        }
        match rng.u32(..10) {
            0 => self.set("--anchor start", "anchor", "start", |it| it.anchor(Anchor::Start)),
            1 => self.set("--anchor end", "anchor", "end", |it| it.anchor(Anchor::End)),
            2 | 3 if self.unit == Unit::Lines => {
                self.set("-x", "anchor", "both", |it| it.anchor(Anchor::Both))
            }
            2..7 if self.unit == Unit::Sequence && !self.keywords.contains_key("overhang") => {
                self.set("--circular", "circular", true, |it| it.circular(true))
            }
            4..7 if self.unit != Unit::Sequence => {
                self.set("-w", "whole_words", true, |it| it.whole_words(true))
            }
            _ => {}
        }
        let (call, flag) = match rng.u32(..3) {
            0 if self.is_set => ("winners", "--winners"),
            1 if self.is_set && self.unit != Unit::Lines => ("best", "--top"),
            _ => return,
        };
        self.call = call;
        self.flags.push(flag.into());
    }

    /// Gives one option to all three.
    fn set(
        &mut self,
        flags: &str,
        keyword: &str,
        value: impl Into<Value>,
        option: impl FnOnce(Options) -> Options,
    ) {
        self.flags.extend(flags.split_whitespace().map(String::from));
        self.keywords.insert(keyword.into(), value.into());
        self.options = option(self.options.clone());
    }

    /// For each hit that is not empty: its span, strand, pattern, cost, CIGAR and word, and the
    /// span of its group.
    fn by_library(&self) -> Value {
        let searcher: Searcher = match self.is_set {
            true => self.options.build_set(&self.patterns).unwrap().into(),
            false => self.options.build(&self.patterns[0]).unwrap().into(),
        };
        let text = &self.text;
        let hits: Vec<Match> = match self.call {
            "winners" => searcher.winners(text).collect(),
            "best" => cheapest(searcher.find_iter(text)),
            _ => searcher.find_iter(text).collect(),
        };
        let row = |hit: Match| {
            let alignment = searcher.align(text, hit);
            let (cigar, word) = (alignment.to_string(), str::from_utf8(alignment.word()).unwrap());
            let group =
                searcher.captures_of(text, hit).unwrap().get(1).map(|it| [it.start, it.end]);
            json!([
                [hit.start, hit.end],
                hit.strand.sign(),
                hit.pattern,
                hit.cost,
                cigar,
                word,
                group
            ])
        };
        hits.into_iter().filter(|hit| !hit.is_empty()).map(row).collect()
    }

    fn by_command(&self, folder: &Path) -> Value {
        let header = if self.unit == Unit::Sequence { ">s\n" } else { "" };
        fs::write(folder.join("text"), format!("{header}{}", self.text)).unwrap();
        let rows = self.patterns.iter().enumerate().map(|(index, it)| format!("{index}\t{it}\n"));
        fs::write(folder.join("set"), "name\tpattern\n".to_owned() + &String::from_iter(rows))
            .unwrap();
        let program = crate::manual::command();
        let mut command = Command::new(xtask::emulator().map_or(program.clone(), Into::into));
        command.args(xtask::emulator().map(|_| program)).current_dir(folder).args(&self.flags);
        match self.is_set {
            true => command.args(["--patterns", "set", "--columns", "name,pattern"]),
            false => command.arg("--regexp").arg(&self.patterns[0]),
        };
        let run = command.args(["--json", "--groups", "text"]).output().unwrap();
        assert!(run.status.code() < Some(2), "{}{self:?}", String::from_utf8_lossy(&run.stderr));
        let row = |line: &str| {
            let hit: Value = serde_json::from_str(line).unwrap();
            let start = hit["span"]["start"].as_u64().unwrap();
            let base = hit["offset"].as_u64().map_or(0, |offset| offset - start);
            let span =
                |of: &Value| Some([base + of["start"].as_u64()?, base + of["end"].as_u64()?]);
            let pattern = hit["pattern"].as_str().map_or(0, |name| name.parse().unwrap());
            let (strand, group) = (hit["strand"].as_str().unwrap_or("+"), span(&hit["groups"][0]));
            let own = span(&hit["span"]).filter(|[start, end]| start < end)?;
            Some(json!([own, strand, pattern, hit["cost"], hit["alignment"], hit["word"], group]))
        };
        str::from_utf8(&run.stdout).unwrap().lines().filter_map(row).collect()
    }
}

fn by_python(cases: &[Case], folder: &Path) -> Option<Vec<Value>> {
    let python = env::var_os("BITREX_PYTHON")?;
    let given = cases.iter().map(|Case { text, patterns, is_set, ignores_case, call, keywords, .. }| {
        json!({"text": text, "patterns": patterns, "is_set": is_set, "ignores_case": ignores_case, "call": call, "keywords": keywords})
    });
    fs::write(folder.join("cases"), Value::from_iter(given).to_string()).unwrap();
    let mut command = Command::new(python);
    command.args(["-X", "utf8"]).arg(xtask::root().join("xtask/programs/fronts.py"));
    let run = command.stdin(fs::File::open(folder.join("cases")).unwrap()).output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    Some(serde_json::from_slice(&run.stdout).unwrap())
}

#[test]
fn the_library_the_command_and_python_give_the_same_hits() {
    let (mut rng, folder) = (Rng::with_seed(1), tempfile::tempdir().unwrap());
    let cases = Vec::from_iter((0..400).map(|_| Case::draw(&mut rng)));
    let (of_python, mut with_hits) = (by_python(&cases, folder.path()), 0);
    for (index, case) in cases.iter().enumerate() {
        let hits = case.by_library();
        assert_eq!(
            case.by_command(folder.path()).to_string(),
            hits.to_string(),
            "the command: {case:?}"
        );
        if let Some(all) = &of_python {
            assert_eq!(all[index].to_string(), hits.to_string(), "Python: {case:?}");
        }
        with_hits += usize::from(hits != json!([]));
    }
    assert!(with_hits > cases.len() / 2, "{with_hits}");
}
