//! The patterns of `--patterns`. They are kept as text, which takes a tenth of what their expressions would.

use super::Settings;
use super::frame::Frame;
use super::named::Row;
use crate::explain::explain;
use crate::max_cost::MaxCost;
use anyhow::{Context, Result};
use re_syntax::Expr;
use re_syntax::kernel::Reader;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Default)]
pub struct Listed {
    rows: Vec<Row>,
    /// Each file, with the index after its last row.
    files: Vec<(PathBuf, usize)>,
    /// For each pattern that has groups, the name of each.
    pub(super) group_names: Vec<Vec<Option<Arc<str>>>>,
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
    pub fn place_of(&self, index: usize) -> String {
        let (path, _) = &self.files[self.files.partition_point(|file| file.1 <= index)];
        format!("{}: line {}", path.display(), self.rows[index].line)
    }

    /// Each pattern, with its own k if it has one.
    pub fn exprs(
        &self,
        settings: &Settings,
    ) -> Result<impl Iterator<Item = Result<(Expr, Option<MaxCost>)>>> {
        let (mut reader, frame) = (Reader::new(settings.parser()), Frame::new(settings)?);
        Ok(self.rows.iter().enumerate().map(move |(index, row)| {
            let expr =
                reader.parse(&row.pattern).map_err(explain).and_then(|expr| frame.around(expr));
            Ok((expr.with_context(|| self.place_of(index))?, row.max_cost))
        }))
    }
}
