//! Searching each text of a column.

mod arrow;
mod cells;
mod input;
mod output;
mod threads;

pub use input::arrow_cells;
pub use output::Columns;

use crate::offsets::Cursor;
use crate::searcher::Searcher;
use cells::Cells;
use output::{Layout, Row};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// The most texts in one share of the work, which is also one batch of the result.
const LARGEST_SHARE: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Best,
    First,
    Whole,
    All,
}

/// Some texts of one chunk, whose first text has the index `base` in the column.
struct Share<'a> {
    cells: &'a Cells,
    base: usize,
    indices: Range<usize>,
}

impl<'a> Share<'a> {
    fn search(
        &self,
        engine: &bitrex::Searcher,
        is_bytes: bool,
        wanted: Wanted,
        stop: &AtomicBool,
    ) -> Vec<Row<'a>> {
        // A copy of its own is known not to change, so its fields are read once for all the texts.
        let engine = engine.clone();
        match wanted {
            Wanted::Best => self.rows(is_bytes, stop, move |text| engine.best(text).into_iter()),
            Wanted::First => self.rows(is_bytes, stop, move |text| engine.first(text).into_iter()),
            Wanted::Whole => {
                self.rows(is_bytes, stop, move |text| engine.full_match(text).into_iter())
            }
            Wanted::All => self.rows(is_bytes, stop, |text| engine.find_iter(text)),
        }
    }

    /// It is compiled once for each kind of search, since a short text takes only some dozen nanoseconds.
    #[inline(never)]
    fn rows<I: Iterator<Item = bitrex::Match>>(
        &self,
        is_bytes: bool,
        stop: &AtomicBool,
        search: impl Fn(&'a [u8]) -> I,
    ) -> Vec<Row<'a>> {
        let mut rows = Vec::new();
        for index in self.indices.clone().take_while(|_| !stop.load(Ordering::Relaxed)) {
            let Some(text) = self.cells.get(index) else { continue };
            let mut cursor = Cursor::new(!is_bytes);
            for hit in search(text) {
                rows.push(Row {
                    index: self.base + index,
                    span: cursor.span(text, hit.range()),
                    cost: hit.cost,
                    strand: hit.strand,
                    pattern: hit.pattern,
                    text: &text[hit.range()],
                });
            }
        }
        rows
    }
}

pub fn search(
    this: &Bound<'_, Searcher>,
    column: &Bound<'_, PyAny>,
    threads: Option<isize>,
    wanted: Wanted,
) -> PyResult<Columns> {
    let threads = match threads {
        None => None,
        Some(threads @ 1..) => Some(threads as usize),
        Some(threads) => {
            return Err(PyValueError::new_err(format!(
                "threads must be at least 1, not {threads}"
            )));
        }
    };
    let (py, searcher) = (this.py(), this.get());
    if searcher.names.is_some() && searcher.name_cells.get().is_none() {
        _ = searcher.name_cells.set(this.call_method0("_name_cells")?.extract()?);
    }
    let (chunks, layout) =
        (input::chunks(column, searcher.is_bytes)?, Layout::new(searcher, wanted == Wanted::All));
    let texts: usize = chunks.iter().map(Cells::len).sum();
    let mut bytes = chunks
        .iter()
        .flat_map(|cells| (0..cells.len()).map(|index| cells.get(index)))
        .scan(0, |sum, text| {
            *sum += 8 + text.map_or(0, <[u8]>::len);
            Some(*sum)
        });
    let is_long = bytes.any(|bytes| searcher.is_long(bytes));
    let all = || std::thread::available_parallelism().map_or(1, Into::into);
    let threads = if is_long { threads.unwrap_or_else(all) } else { 1 };
    let size =
        if threads == 1 { LARGEST_SHARE } else { (texts / threads / 16).clamp(1, LARGEST_SHARE) };
    let (mut shares, mut base) = (Vec::new(), 0);
    for cells in &chunks {
        let share =
            |first: usize| Share { cells, base, indices: first..cells.len().min(first + size) };
        shares.extend((0..cells.len()).step_by(size).map(share));
        base += cells.len();
    }
    let work = |share: &Share<'_>, stop: &AtomicBool| {
        let rows = share.search(&searcher.engine, searcher.is_bytes, wanted, stop);
        layout.batch(&rows, share.base + share.indices.start..share.base + share.indices.end)
    };
    let batches = match is_long {
        true => py.detach(|| threads::map(&shares, threads, &work))?,
        false => searcher.run(py, 0, |_| {
            shares.iter().map(|share| work(share, &AtomicBool::new(false))).collect()
        })?,
    };
    layout.finish(batches)
}
