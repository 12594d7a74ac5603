//! The patterns of `--patterns`, with their names.

use super::named::Row;
use bitrex::MaxCost;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Listed {
    rows: Vec<Row>,
    /// Each file, with the index after its last row.
    files: Vec<(PathBuf, usize)>,
}

impl Listed {
    pub(super) fn add(&mut self, path: &Path, mut rows: Vec<Row>) {
        match self.rows.is_empty() {
            true => self.rows = rows,
            false => self.rows.append(&mut rows),
        }
        self.files.push((path.to_owned(), self.rows.len()));
    }

    #[inline]
    pub fn name(&self, index: usize) -> &str {
        &self.rows[index].name
    }

    /// The file and line of a pattern, for a message.
    pub(super) fn place_of(&self, index: usize) -> String {
        let (path, _) = &self.files[self.files.partition_point(|file| file.1 <= index)];
        format!("{}: line {}", path.display(), self.rows[index].line)
    }

    /// Each pattern, with its own k if it has one.
    pub fn patterns(&self) -> impl ExactSizeIterator<Item = (&str, Option<MaxCost>)> {
        self.rows.iter().map(|row| (row.pattern.as_str(), row.max_cost))
    }
}
