//! Searching each text of a column, with the result as a table.

mod arrow;
mod cells;
mod details;
mod input;
mod layout;
mod output;
mod threads;

pub use input::arrow_cells;
pub use output::Columns;

use crate::offsets::Cursor;
use crate::searcher::{NameCells, Searcher};
use crate::template::Template;
use arrow_array::RecordBatch;
use cells::Cells;
use details::Details;
use layout::{Layout, Row, Slots};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// The most texts in one share of the work, which is also one batch of the result.
const LARGEST_SHARE: usize = 1 << 13;
/// The texts that the library gets at once, for a call that takes many.
const TEXTS_IN_A_BATCH: usize = 1 << 10;

/// Gives the hits in some texts, each with its text's index.
type BatchSearch<'s> = &'s dyn Fn(&[&[u8]]) -> Vec<(usize, bitrex::Match)>;

/// The hits of each text that get a row.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Best,
    First,
    Whole,
    All,
    Winners,
    /// The nearest patterns, up to this many.
    Nearest(usize),
}

/// The keywords that every call on a column takes, and the column.
pub struct Request<'a, 'py> {
    pub column: &'a Bound<'py, PyAny>,
    pub include: Option<&'a Bound<'py, PyAny>>,
    pub threads: Option<isize>,
}

/// Some texts of one chunk, whose first text has the index `base` in the column.
struct Share<'a> {
    cells: &'a Cells,
    base: usize,
    indices: Range<usize>,
    /// Once this is set, the result no longer matters.
    stop: &'a AtomicBool,
}

impl<'a> Share<'a> {
    /// The texts that are not null, each with its index in the column.
    #[inline]
    fn texts(&self) -> impl Iterator<Item = (usize, &'a [u8])> {
        let indices = self.indices.clone().take_while(|_| !self.stop.load(Ordering::Relaxed));
        indices.filter_map(|index| Some((self.base + index, self.cells.get(index)?)))
    }

    fn in_column(&self) -> Range<usize> {
        self.base + self.indices.start..self.base + self.indices.end
    }

    fn search(&self, searcher: &Searcher, wanted: Wanted) -> Vec<Row<'a>> {
        // The compiler knows that a local copy can't change, so it reads the fields once for all
        // the texts.
        let (engine, is_bytes) = (searcher.engine.clone(), searcher.is_bytes);
        match wanted {
            Wanted::Best => self.rows_by_batch(is_bytes, &|texts| engine.best_each(texts)),
            Wanted::First => self.rows(is_bytes, move |text| engine.first(text).into_iter()),
            // Between two strands, a whole match breaks a tie in another way than the nearest
            // patterns do.
            Wanted::Whole if searcher.names.is_some() && !searcher.both_strands => {
                self.rows_by_batch(is_bytes, &|texts| engine.nearest_each(texts, 1))
            }
            Wanted::Whole => self.rows(is_bytes, move |text| engine.full_match(text).into_iter()),
            Wanted::All => self.rows(is_bytes, |text| engine.find_iter(text)),
            Wanted::Winners => self.rows(is_bytes, |text| engine.winners(text)),
            Wanted::Nearest(n) => {
                self.rows_by_batch(is_bytes, &|texts| engine.nearest_each(texts, n))
            }
        }
    }

    fn rows_by_batch(&self, is_bytes: bool, search: BatchSearch<'_>) -> Vec<Row<'a>> {
        let (mut rows, mut rest) = (Vec::new(), self.texts());
        loop {
            let (indices, texts): (Vec<_>, Vec<_>) = rest.by_ref().take(TEXTS_IN_A_BATCH).unzip();
            if texts.is_empty() {
                return rows;
            }
            rows.extend(search(&texts).into_iter().map(|(nth, hit)| {
                let span = Cursor::new(!is_bytes).span(texts[nth], hit.range());
                Row { index: indices[nth], text: texts[nth], hit, span }
            }));
        }
    }

    /// The rows for a share of the texts. The function is generic so that each kind of search gets
    /// a loop of its own, since a short text takes only some dozen nanoseconds.
    #[inline(never)]
    fn rows<I: Iterator<Item = bitrex::Match>>(
        &self,
        is_bytes: bool,
        search: impl Fn(&'a [u8]) -> I,
    ) -> Vec<Row<'a>> {
        let mut rows = Vec::new();
        for (index, text) in self.texts() {
            let mut cursor = Cursor::new(!is_bytes);
            for hit in search(text) {
                rows.push(Row { index, text, hit, span: cursor.span(text, hit.range()) });
            }
        }
        rows
    }
}

/// The table of the hits that are wanted.
pub fn search(
    this: &Bound<'_, Searcher>,
    request: Request<'_, '_>,
    wanted: Wanted,
) -> PyResult<Columns> {
    let (py, searcher) = (this.py(), this.get());
    if let Some(names) = searcher.names.as_ref().filter(|_| searcher.name_cells.get().is_none()) {
        _ = searcher.name_cells.set(NameCells::of(this, names.bind(py))?);
    }
    let is_by_hit = matches!(wanted, Wanted::All | Wanted::Winners | Wanted::Nearest(_));
    let layout = Layout::new(searcher, is_by_hit, Details::new(py, searcher, request.include)?);
    let batches = in_shares(this, &request, &|share| {
        layout.batch(&share.search(searcher, wanted), share.in_column())
    })?;
    Columns::new(layout.batch(&[], 0..0)?.schema(), batches, request.column)
}

/// The table of the texts with their matches replaced.
pub fn rewrite(
    this: &Bound<'_, Searcher>,
    template: &Bound<'_, PyAny>,
    request: Request<'_, '_>,
) -> PyResult<Columns> {
    let searcher = this.get();
    searcher.refuse_circle("sub_each")?;
    let template = Template::new(this, template, 0..searcher.patterns(this.py()))?;
    let batch = |texts: &[(usize, &[u8])], indices: Range<usize>| {
        let slots = Slots::new(indices.len(), texts.iter().map(|text| text.0 - indices.start));
        let mut fault = Ok(());
        let column = slots.texts(searcher.is_bytes, |nth, out| {
            let (text, mut copied) = (texts[nth].1, 0);
            for hit in searcher.engine.disjoint(text) {
                out.extend_from_slice(&text[std::mem::replace(&mut copied, hit.end)..hit.start]);
                if fault.is_ok() {
                    fault = template.write(&searcher.engine, text, hit, out);
                }
            }
            out.extend_from_slice(&text[copied..]);
        })?;
        fault.and_then(|()| layout::table(vec![("text", column)]))
    };
    let batches = in_shares(this, &request, &|share| {
        batch(&Vec::from_iter(share.texts()), share.in_column())
    })?;
    Columns::new(batch(&[], 0..0)?.schema(), batches, request.column)
}

/// The batch that `work` makes of each share of the column, in order.
fn in_shares(
    this: &Bound<'_, Searcher>,
    request: &Request<'_, '_>,
    work: &(dyn Fn(&Share<'_>) -> PyResult<RecordBatch> + Sync),
) -> PyResult<Vec<RecordBatch>> {
    let threads = match request.threads {
        None => None,
        Some(threads @ 1..) => Some(threads as usize),
        Some(threads) => {
            return Err(PyValueError::new_err(format!(
                "threads must be at least 1, not {threads}"
            )));
        }
    };
    let (py, searcher) = (this.py(), this.get());
    let chunks = input::chunks(request.column, searcher.is_bytes)?;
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
        let share = |first: usize| (cells, base, first..cells.len().min(first + size));
        shares.extend((0..cells.len()).step_by(size).map(share));
        base += cells.len();
    }
    let work = |(cells, base, indices): &(&Cells, usize, Range<usize>), stop: &AtomicBool| {
        work(&Share { cells, base: *base, indices: indices.clone(), stop })
    };
    let batches: Vec<_> = match is_long {
        true => py.detach(|| threads::map(&shares, threads, &work))?,
        false => searcher.run(py, 0, |_| {
            shares.iter().map(|share| work(share, &AtomicBool::new(false))).collect()
        })?,
    };
    batches.into_iter().collect()
}
