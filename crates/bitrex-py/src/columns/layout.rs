//! From the hits in a column to Arrow's record batches.

use super::arrow::arrow_error;
use super::details::Details;
use crate::searcher::{NameCells, Searcher};
use arrow_array::{
    ArrayRef, Int64Array, LargeBinaryArray, LargeStringArray, RecordBatch, StructArray,
};
use arrow_buffer::{BooleanBufferBuilder, NullBuffer, OffsetBuffer};
use arrow_schema::Field;
use pyo3::prelude::*;
use std::ops::Range;
use std::sync::Arc;

/// A hit in the text that has an index in the column.
pub struct Row<'a> {
    pub index: usize,
    pub text: &'a [u8],
    pub hit: bitrex::Match,
    /// The hit's span as Python counts it: in characters for a string.
    pub span: (usize, usize),
}

/// Which cells of an array have values. Most texts have no hit, so an array is filled by visiting
/// only the cells that have one.
pub struct Slots {
    len: usize,
    /// The indices of the cells that have values, ascending.
    places: Vec<usize>,
    nulls: Option<NullBuffer>,
}

impl Slots {
    pub fn new(len: usize, places: impl Iterator<Item = usize>) -> Self {
        let places = Vec::from_iter(places);
        let nulls = (places.len() < len).then(|| {
            let mut valid = BooleanBufferBuilder::new(len);
            valid.append_n(len, false);
            places.iter().for_each(|&place| valid.set_bit(place, true));
            NullBuffer::new(valid.finish())
        });
        Self { len, places, nulls }
    }

    /// Only the values that have these numbers.
    pub fn only(&self, numbers: &[usize]) -> Self {
        Self::new(self.len, numbers.iter().map(|&nth| self.places[nth]))
    }

    /// `of` gives each value from its number. They are signed, since Spark has no other integers.
    pub fn numbers(&self, of: impl Fn(usize) -> i64) -> ArrayRef {
        let mut values = vec![0; self.len];
        self.places.iter().enumerate().for_each(|(nth, &place)| values[place] = of(nth));
        Arc::new(Int64Array::new(values.into(), self.nulls.clone()))
    }

    /// `write` appends each value, given its number.
    pub fn texts(
        &self,
        is_bytes: bool,
        mut write: impl FnMut(usize, &mut Vec<u8>),
    ) -> PyResult<ArrayRef> {
        let (mut offsets, mut values) = (Vec::with_capacity(self.len + 1), Vec::new());
        for (nth, &place) in self.places.iter().enumerate() {
            offsets.resize(place + 1, values.len() as i64);
            write(nth, &mut values);
        }
        offsets.resize(self.len + 1, values.len() as i64);
        let (offsets, values, nulls) =
            (OffsetBuffer::new(offsets.into()), values.into(), self.nulls.clone());
        Ok(match is_bytes {
            true => {
                Arc::new(LargeBinaryArray::try_new(offsets, values, nulls).map_err(arrow_error)?)
            }
            false => {
                Arc::new(LargeStringArray::try_new(offsets, values, nulls).map_err(arrow_error)?)
            }
        })
    }

    /// Each value has a field from each of some arrays.
    pub fn structs(&self, names: &[String], arrays: Vec<ArrayRef>) -> PyResult<ArrayRef> {
        let fields = names
            .iter()
            .zip(&arrays)
            .map(|(name, array)| Field::new(name, array.data_type().clone(), true));
        let array = StructArray::try_new(fields.collect(), arrays, self.nulls.clone());
        Ok(Arc::new(array.map_err(arrow_error)?))
    }
}

/// A batch of named columns, any of which may have nulls.
pub fn table(columns: Vec<(&str, ArrayRef)>) -> PyResult<RecordBatch> {
    let columns = columns.into_iter().map(|(name, array)| (name, array, true));
    RecordBatch::try_from_iter_with_nullable(columns).map_err(arrow_error)
}

/// Which columns a result has.
pub struct Layout<'a> {
    searcher: &'a Searcher,
    /// Whether the result has a row for each hit, rather than for each text.
    is_by_hit: bool,
    details: Details,
}

impl<'a> Layout<'a> {
    pub fn new(searcher: &'a Searcher, is_by_hit: bool, details: Details) -> Self {
        Self { searcher, is_by_hit, details }
    }

    /// For the hits in the texts with these indices.
    pub fn batch(&self, rows: &[Row<'_>], indices: Range<usize>) -> PyResult<RecordBatch> {
        let (searcher, mut columns) = (self.searcher, Vec::new());
        let slots = match self.is_by_hit {
            true => Slots::new(rows.len(), 0..rows.len()),
            false => Slots::new(indices.len(), rows.iter().map(|row| row.index - indices.start)),
        };
        columns
            .extend(self.is_by_hit.then(|| ("row", slots.numbers(|nth| rows[nth].index as i64))));
        let text = |nth: usize, out: &mut Vec<u8>| {
            out.extend_from_slice(&rows[nth].hit.bytes_in(rows[nth].text))
        };
        columns.extend([
            ("start", slots.numbers(|nth| rows[nth].span.0 as i64)),
            ("end", slots.numbers(|nth| rows[nth].span.1 as i64)),
            ("cost", slots.numbers(|nth| rows[nth].hit.cost.into())),
            ("text", slots.texts(searcher.is_bytes, text)?),
        ]);
        if searcher.both_strands {
            let sign =
                |nth: usize, out: &mut Vec<u8>| out.extend(rows[nth].hit.strand.sign().bytes());
            columns.push(("strand", slots.texts(false, sign)?));
        }
        match searcher.name_cells.get() {
            Some(NameCells::Texts(names)) => {
                let name = |nth: usize, out: &mut Vec<u8>| {
                    out.extend_from_slice(names.get(rows[nth].hit.pattern).as_bytes())
                };
                columns.push(("name", slots.texts(false, name)?))
            }
            Some(NameCells::Numbers(names)) => {
                columns.push(("name", slots.numbers(|nth| names[rows[nth].hit.pattern])))
            }
            None => {}
        }
        columns.extend(self.details.columns(searcher, &slots, rows)?);
        table(columns)
    }
}
