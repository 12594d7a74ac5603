//! The table that a call on a column gives.

use arrow_array::cast::AsArray;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::types::Int64Type;
use arrow_array::{Array, ArrayRef, RecordBatch, RecordBatchIterator};
use arrow_schema::{DataType, SchemaRef};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyDict, PyList};

/// Appends the cells of an array as Python's objects. A struct is a dict.
fn append_cells(list: &Bound<'_, PyList>, array: &ArrayRef) -> PyResult<()> {
    let py = list.py();
    match array.data_type() {
        DataType::Int64 => {
            array.as_primitive::<Int64Type>().iter().try_for_each(|cell| list.append(cell))
        }
        DataType::LargeUtf8 => {
            array.as_string::<i64>().iter().try_for_each(|cell| list.append(cell))
        }
        DataType::Struct(fields) => {
            let dicts = Vec::from_iter(
                (0..array.len()).map(|row| array.is_valid(row).then(|| PyDict::new(py))),
            );
            for (field, values) in fields.iter().zip(array.as_struct().columns()) {
                let (name, cells) = (field.name().into_pyobject(py)?, PyList::empty(py));
                append_cells(&cells, values)?;
                for (dict, cell) in dicts.iter().zip(cells) {
                    dict.iter().try_for_each(|dict| dict.set_item(&name, &cell))?;
                }
            }
            dicts.into_iter().try_for_each(|dict| list.append(dict))
        }
        _ => array.as_binary::<i64>().iter().try_for_each(|cell| list.append(cell)),
    }
}

/// An array in slices, each short enough to be made into objects between two looks for Ctrl-C.
fn pieces(array: &ArrayRef) -> impl Iterator<Item = ArrayRef> {
    const ROWS: usize = 1 << 16;
    (0..array.len()).step_by(ROWS).map(|first| array.slice(first, ROWS.min(array.len() - first)))
}

/// A table of hits: `start`, `end`, `cost` and `text`, with `row` where a text may have several,
/// `strand` under `both_strands`, `name` from a set, and the columns that `include` asked for.
///
/// It has Arrow's PyCapsule interface, so `polars.DataFrame`, `pyarrow.table`,
/// `pandas.DataFrame.from_arrow` and DuckDB take it without a copy, as often as you like.
#[pyclass(frozen, module = "bitrex")]
pub struct Columns {
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
    /// The index of the searched column, if that was from pandas; and otherwise `None`.
    index: Py<PyAny>,
}

impl Columns {
    pub(super) fn new(
        schema: SchemaRef,
        batches: Vec<RecordBatch>,
        column: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let py = column.py();
        let index = match column.is_exact_instance_of::<PyList>() {
            true => py.None(),
            false => py.import("bitrex._frames")?.call_method1("index_of", (column,))?.unbind(),
        };
        Ok(Self { schema, batches, index })
    }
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
                append_cells(&list, &array)?;
                py.check_signals()?;
            }
            dict.set_item(field.name(), list)?;
        }
        Ok(dict)
    }

    /// A frame of pandas, with nullable integers. If the column was from pandas, each row has the
    /// label of its text.
    fn to_pandas<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        let Self { schema, index, .. } = this.get();
        let numbers = schema.fields().iter().filter(|field| *field.data_type() == DataType::Int64);
        let numbers = Vec::from_iter(numbers.map(|field| field.name()));
        this.py().import("bitrex._frames")?.call_method1("to_pandas", (this, numbers, index))
    }

    fn __len__(&self) -> usize {
        self.batches.iter().map(RecordBatch::num_rows).sum()
    }

    fn __repr__(&self) -> String {
        let names = Vec::from_iter(self.schema.fields().iter().map(|field| field.name().as_str()));
        format!("<bitrex.Columns; {} rows of {}>", self.__len__(), names.join(", "))
    }
}
