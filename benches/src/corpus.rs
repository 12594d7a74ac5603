//! The texts that workloads search.

use anyhow::{Context, Result};
use std::cell::OnceCell;
use std::path::PathBuf;
use std::process::Command;

/// Each script in `data/`, and the texts that it writes.
const SCRIPTS: [(&str, &[&str]); 4] = [
    ("accents", &["spanish", "french"]),
    ("corpora", &["english", "dna", "protein", "russian", "markup"]),
    ("reads", &["nanopore", "cdna", "illumina", "adapters"]),
    ("rules", &["agents"]),
];

fn names() -> impl Iterator<Item = &'static str> {
    SCRIPTS.iter().flat_map(|script| script.1).copied()
}

/// One text, in memory.
#[derive(Debug)]
pub struct Corpus {
    /// Its file.
    pub path: PathBuf,
    /// Its bytes.
    pub text: Vec<u8>,
    /// Whether it is all ASCII, so that peers may leave Unicode off.
    pub ascii: bool,
}

/// A directory of texts, each read when it is first needed.
#[derive(Debug)]
pub struct Corpora {
    dir: PathBuf,
    loaded: Vec<OnceCell<Corpus>>,
}

impl Corpora {
    /// The corpora in `dir`, or else in `$BITREX_CORPORA` or `target/corpora`. If one is missing,
    /// a script in `data/` writes them there.
    pub fn prepare(dir: Option<PathBuf>) -> Result<Self> {
        let dir = dir.or_else(|| std::env::var_os("BITREX_CORPORA").map(PathBuf::from));
        let dir = dir.unwrap_or_else(|| crate::target_dir().join("corpora"));
        let corpora = Self { dir, loaded: names().map(|_| OnceCell::new()).collect() };
        for (script, names) in SCRIPTS {
            if names.iter().all(|name| corpora.path(name).exists()) {
                continue;
            }
            eprintln!("writing the corpora to {}", corpora.dir.display());
            let script = crate::root().join("benches/data").join(script);
            crate::output_of(Command::new("bash").arg(script).arg(&corpora.dir)).context(
                "cannot prepare the corpora, which needs pip and Debian's package lists (apt-get update); \
                 --corpora DIR takes a copy made elsewhere",
            )?;
        }
        Ok(corpora)
    }

    /// One of the files that the scripts write.
    pub fn file(&self, name: &str) -> PathBuf {
        self.dir.join(name)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.file(&format!("{name}.txt"))
    }

    /// The corpus of that name.
    pub fn get(&self, name: &str) -> Result<&Corpus> {
        let index = names().position(|known| known == name);
        let cell = &self.loaded[index.with_context(|| format!("no corpus is called {name}"))?];
        if let Some(corpus) = cell.get() {
            return Ok(corpus);
        }
        let path = self.path(name);
        let text =
            std::fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(cell.get_or_init(|| Corpus { ascii: text.is_ascii(), path, text }))
    }
}
