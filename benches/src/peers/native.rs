//! sassy and resharp, timed in a child process that is built with `target-cpu=native`.

use super::{Counts, Outcome, without_unicode_flag};
use crate::corpus::Corpus;
use crate::timing::Timed;
use crate::workload::Workload;
use anyhow::Result;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The program of `native/`, without sassy's `avx512` feature, and then with it if it can run.
pub struct Native(Vec<PathBuf>);

impl Native {
    pub fn build() -> Result<Self> {
        eprintln!("building sassy and resharp for this processor");
        let target = crate::target_dir().join("native");
        let build = |features: &str| -> Result<PathBuf> {
            let mut cargo = crate::cargo_build(&crate::root().join("benches/native"), &target);
            cargo.args(["--features", features]).env("RUSTFLAGS", "-C target-cpu=native");
            crate::output_of(cargo.env_remove("CARGO_ENCODED_RUSTFLAGS"))?;
            let copy = target.join(format!("native-peers-with-{features}"));
            std::fs::copy(target.join("release/native-peers"), &copy)?;
            Ok(copy)
        };
        let mut programs = vec![build("")?];
        programs.extend(has_avx512().then(|| build("avx512")).transpose()?);
        Ok(Self(programs))
    }

    pub fn resharp(&self, row: &Workload, corpus: &Corpus, limit: f64) -> Outcome {
        let pattern = without_unicode_flag(&row.pattern);
        Outcome::fastest(
            run(&self.0[0], ["resharp", "one"], corpus, limit, 0, &pattern),
            Counts::Spans,
        )
    }

    pub fn sassy(&self, row: &Workload, corpus: &Corpus, limit: f64) -> Outcome {
        let is_literal = |text: &str| text.bytes().all(|b| b.is_ascii_alphanumeric() || b == b' ');
        let codes = (row.corpus == "dna").then(|| iupac(&row.pattern)).flatten();
        let (profiles, pattern, counts): (&[&str], &str, _) = match &codes {
            Some(codes) if *codes == row.pattern => (&["dna", "iupac"], codes, Counts::MoreEnds),
            Some(codes) => (&["iupac"], codes, Counts::MoreEnds),
            None => match row.pattern.strip_prefix("(?i)") {
                Some(rest) if is_literal(rest) => (&["nocase"], rest, Counts::Ends),
                None if is_literal(&row.pattern) => (&["ascii"], &row.pattern, Counts::Ends),
                _ => return Outcome::Refuses,
            },
        };
        let runs = self.0.iter().flat_map(|program| {
            let peers = profiles.iter().map(|profile| format!("sassy-{profile}"));
            peers.filter_map(|peer| run(program, [&peer, "ends"], corpus, limit, row.k, pattern))
        });
        Outcome::fastest(runs, counts)
    }

    /// sassy's `search`, which gives each match with its alignment. `call` is `one` or `each`.
    /// It has several builds and profiles, and each is timed when the iterator comes to it.
    pub fn sassy_answers(
        &self,
        call: &str,
        corpus: &Corpus,
        limit: f64,
        k: u32,
        pattern: &str,
    ) -> impl Iterator<Item = Timed> {
        let is_dna = pattern.bytes().all(|base| b"ACGT".contains(&base));
        let peers: &[&str] = if is_dna { &["sassy-dna", "sassy-iupac"] } else { &["sassy-ascii"] };
        self.0.iter().flat_map(move |program| {
            peers
                .iter()
                .filter_map(move |peer| run(program, [peer, call], corpus, limit, k, pattern))
        })
    }

    /// Times sassy's search with overhang. `call` is `each`, or `least` for a sum of costs.
    pub fn sassy_overhang(
        &self,
        call: &str,
        corpus: &Corpus,
        k: u32,
        pattern: &str,
    ) -> impl Iterator<Item = Timed> {
        self.0.iter().filter_map(move |program| {
            run(program, ["sassy-overhang", call], corpus, 60.0, k, pattern)
        })
    }

    /// Times sassy on the patterns in a file, with each of sassy's two searches for many.
    pub fn sassy_sets(
        &self,
        call: &str,
        corpus: &Corpus,
        limit: f64,
        k: u32,
        list: &Path,
    ) -> impl Iterator<Item = Timed> {
        self.0.iter().flat_map(move |program| {
            let peers = ["sassy-set", "sassy-encoded"].into_iter();
            peers.filter_map(move |peer| {
                run(program, [peer, call], corpus, limit, k, list.to_str()?)
            })
        })
    }
}

fn has_avx512() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx512bw");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

fn run(
    program: &Path,
    [peer, call]: [&str; 2],
    corpus: &Corpus,
    limit: f64,
    k: u32,
    pattern: &str,
) -> Option<Timed> {
    let mut command = Command::new(program);
    command.env("RUST_BACKTRACE", "0").args([peer, call]).arg(&corpus.path).args([
        limit.to_string(),
        k.to_string(),
        pattern.into(),
    ]);
    let output = crate::output_of(&mut command).inspect_err(|e| eprintln!("{peer}: {e}")).ok()?;
    let mut fields = output.split_whitespace();
    Some(Timed {
        bytes: fields.next()?.parse().ok()?,
        seconds: fields.next()?.parse().ok()?,
        count: fields.next()?.parse().ok()?,
    })
}

/// A pattern of bases and classes of bases, in IUPAC codes.
fn iupac(pattern: &str) -> Option<String> {
    const BY_BASES: &[u8; 16] = b"-ACMGRSVTWYHKDBN";
    let (mut codes, mut rest) = (String::new(), pattern);
    while !rest.is_empty() {
        let bases;
        (bases, rest) = match rest.strip_prefix('[') {
            Some(class) => class.split_once(']')?,
            None => rest.split_at_checked(1)?,
        };
        let set = bases.chars().try_fold(0, |set, base| Some(set | 1 << "ACGT".find(base)?))?;
        codes.push(BY_BASES[set].into());
    }
    Some(codes)
}

#[test]
fn classes_become_iupac_codes() {
    assert_eq!(iupac("GTG[CT]CAGC[AC]G[ACGT]").as_deref(), Some("GTGYCAGCMGN"));
    assert_eq!(iupac("GA(CAG)+"), None);
}
