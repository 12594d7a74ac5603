//! The patterns of `-e` and `-f`, which make one alternation.

use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Alternatives {
    /// All the patterns, one after the other.
    text: String,
    /// For each pattern, where it ends in `text`, and its line in its file.
    ends: Vec<(usize, usize)>,
    /// Each file, with the index of its first pattern. The patterns before them all are arguments.
    files: Vec<(PathBuf, usize)>,
}

impl Alternatives {
    /// Says which file the next patterns come from.
    pub(super) fn begin_file(&mut self, path: &Path) {
        self.files.push((path.to_owned(), self.ends.len()));
    }

    pub(super) fn add(&mut self, pattern: &str, line: usize) {
        self.text.push_str(pattern);
        self.ends.push((self.text.len(), line));
    }

    pub fn patterns(&self) -> impl ExactSizeIterator<Item = &str> {
        let mut start = 0;
        self.ends.iter().map(move |&(end, _)| &self.text[std::mem::replace(&mut start, end)..end])
    }

    /// The file and line of a pattern, for a message. `None` for an argument.
    pub(super) fn place_of(&self, index: usize) -> Option<String> {
        let (path, _) = self.files.iter().rfind(|file| file.1 <= index)?;
        Some(format!("{}: line {}", path.display(), self.ends[index].1))
    }
}
