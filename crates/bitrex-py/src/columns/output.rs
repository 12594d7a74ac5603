//! The hits in a column, as Arrow's record batches.

use super::arrow::arrow_error;
use crate::searcher::{NameCells, Searcher};
use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::types::Int64Type;
use arrow_array::{
    ArrayRef, Int64Array, LargeBinaryArray, LargeStringArray, RecordBatch, RecordBatchIterator,
};
use arrow_buffer::{BooleanBufferBuilder, NullBuffer, OffsetBuffer};
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef};
use bitrex::Strand;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyDict, PyList};
use std::ops::Range;
use std::sync::Arc;

/// A hit in the text that has an index in the column.
pub struct Row<'a> {
    pub index: usize,
    pub span: (usize, usize),
    pub cost: u32,
    pub strand: Strand,
    pub pattern: usize,
    pub text: &'a [u8],
}

/// Which columns a result has. Numbers are signed, since Spark has no others.
pub struct Layout<'a> {
    schema: SchemaRef,
    names: Option<&'a NameCells>,
    is_bytes: bool,
    has_strands: bool,
    /// Whether it has a row for each hit, rather than for each text.
    is_by_hit: bool,
}

impl<'a> Layout<'a> {
    pub fn new(searcher: &'a Searcher, is_by_hit: bool) -> Self {
        let (names, is_bytes) = (searcher.name_cells.get(), searcher.is_bytes);
        let numbers = ["row", "start", "end", "cost"].into_iter().skip(usize::from(!is_by_hit));
        let mut fields = Vec::from_iter(numbers.map(|name| (name, DataType::Int64)));
        fields.push(("text", if is_bytes { DataType::LargeBinary } else { DataType::LargeUtf8 }));
        let has_strands = searcher.both_strands;
        fields.extend(has_strands.then_some(("strand", DataType::LargeUtf8)));
        fields.extend(names.map(|names| match names {
            NameCells::Texts(_) => ("name", DataType::LargeUtf8),
            NameCells::Numbers(_) => ("name", DataType::Int64),
        }));
        let schema = Schema::new(Vec::from_iter(
            fields.into_iter().map(|(name, kind)| Field::new(name, kind, true)),
        ));
        Self { schema: Arc::new(schema), names, is_bytes, has_strands, is_by_hit }
    }

    /// For the hits in the texts with these indices. Most texts have none, so the time goes mostly to those that do.
    pub fn batch(
        &self,
        rows: &[Row<'a>],
        indices: Range<usize>,
    ) -> Result<RecordBatch, ArrowError> {
        let len = if self.is_by_hit { rows.len() } else { indices.len() };
        let placed = || {
            rows.iter().enumerate().map(|(nth, row)| {
                (if self.is_by_hit { nth } else { row.index - indices.start }, row)
            })
        };
        let mut valid = BooleanBufferBuilder::new(len);
        valid.append_n(len, false);
        placed().for_each(|(place, _)| valid.set_bit(place, true));
        let nulls = (rows.len() < len).then(|| NullBuffer::new(valid.finish()));

        let numbers = |of: &dyn Fn(&Row<'a>) -> i64| -> ArrayRef {
            let mut values = vec![0; len];
            placed().for_each(|(place, row)| values[place] = of(row));
            Arc::new(Int64Array::new(values.into(), nulls.clone()))
        };
        let texts =
            |of: &dyn Fn(&Row<'a>) -> &'a [u8], is_bytes: bool| -> Result<ArrayRef, ArrowError> {
                let (mut offsets, mut values) = (Vec::with_capacity(len + 1), Vec::new());
                for (place, row) in placed() {
                    offsets.resize(place + 1, values.len() as i64);
                    values.extend_from_slice(of(row));
                }
                offsets.resize(len + 1, values.len() as i64);
                let (offsets, values, nulls) =
                    (OffsetBuffer::new(offsets.into()), values.into(), nulls.clone());
                Ok(match is_bytes {
                    true => Arc::new(LargeBinaryArray::try_new(offsets, values, nulls)?),
                    false => Arc::new(LargeStringArray::try_new(offsets, values, nulls)?),
                })
            };
        let mut columns = Vec::from_iter(self.is_by_hit.then(|| numbers(&|row| row.index as i64)));
        columns.extend([
            numbers(&|row| row.span.0 as i64),
            numbers(&|row| row.span.1 as i64),
            numbers(&|row| row.cost.into()),
            texts(&|row| row.text, self.is_bytes)?,
        ]);
        if self.has_strands {
            columns.push(texts(&|row| row.strand.sign().as_bytes(), false)?);
        }
        match self.names {
            Some(NameCells::Texts(names)) => {
                columns.push(texts(&|row| names[row.pattern].as_bytes(), false)?)
            }
            Some(NameCells::Numbers(names)) => columns.push(numbers(&|row| names[row.pattern])),
            None => {}
        }
        RecordBatch::try_new(self.schema.clone(), columns)
    }

    pub fn finish(&self, batches: Vec<Result<RecordBatch, ArrowError>>) -> PyResult<Columns> {
        let batches = batches.into_iter().collect::<Result<_, _>>().map_err(arrow_error)?;
        Ok(Columns { schema: self.schema.clone(), batches })
    }
}

/// An array in slices, each short enough to be made into objects between two looks for Ctrl-C.
fn pieces(array: &ArrayRef) -> impl Iterator<Item = ArrayRef> {
    const ROWS: usize = 1 << 16;
    (0..array.len()).step_by(ROWS).map(|first| array.slice(first, ROWS.min(array.len() - first)))
}

/// A table of hits: `start`, `end`, `cost` and `text`, with `row` from `find_each`, `strand` under `both_strands`, and `name` from a set.
///
/// It has Arrow's PyCapsule interface, so `polars.DataFrame`, `pyarrow.table`, `pandas.DataFrame.from_arrow` and DuckDB take
/// it without a copy, as often as you like.
#[pyclass(frozen, module = "bitrex")]
pub struct Columns {
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
}

#[pymethods]
impl Columns {
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        // The interface lets a producer keep its own types, and leaves the consumer to cast.
        drop(requested_schema);
        let reader =
            RecordBatchIterator::new(self.batches.clone().into_iter().map(Ok), self.schema.clone());
        PyCapsule::new_with_value(
            py,
            FFI_ArrowArrayStream::new(Box::new(reader)),
            c"arrow_array_stream",
        )
    }

    /// A list for each column, by its name. A null is `None`.
    fn to_pydict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let dict = PyDict::new(py);
        for (number, field) in self.schema.fields().iter().enumerate() {
            let list = PyList::empty(py);
            let arrays = self.batches.iter().map(|batch| batch.column(number));
            for array in arrays.flat_map(pieces) {
                match field.data_type() {
                    DataType::Int64 => array
                        .as_primitive::<Int64Type>()
                        .iter()
                        .try_for_each(|cell| list.append(cell)),
                    DataType::LargeUtf8 => {
                        array.as_string::<i64>().iter().try_for_each(|cell| list.append(cell))
                    }
                    _ => array.as_binary::<i64>().iter().try_for_each(|cell| list.append(cell)),
                }?;
                py.check_signals()?;
            }
            dict.set_item(field.name(), list)?;
        }
        Ok(dict)
    }

    fn __len__(&self) -> usize {
        self.batches.iter().map(RecordBatch::num_rows).sum()
    }

    fn __repr__(&self) -> String {
        let names = Vec::from_iter(self.schema.fields().iter().map(|field| field.name().as_str()));
        format!("<bitrex.Columns; {} rows of {}>", self.__len__(), names.join(", "))
    }
}
