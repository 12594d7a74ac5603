//! One chunk of a column, in any of Arrow's layouts for text. No layout is copied.

use crate::text::Text;
use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayAccessor, ArrayRef};
use arrow_buffer::NullBuffer;
use arrow_schema::DataType;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

pub struct Cells {
    len: usize,
    nulls: Option<NullBuffer>,
    values: Box<dyn Values>,
}

trait Values: Send + Sync {
    fn get(&self, index: usize) -> Option<&[u8]>;
}

macro_rules! plain_values {
    ($($array:ident),*) => {$(
        impl Values for arrow_array::$array {
            fn get(&self, index: usize) -> Option<&[u8]> {
                Some(ArrayAccessor::value(&self, index).as_ref())
            }
        }
    )*};
}

plain_values!(
    StringArray,
    LargeStringArray,
    StringViewArray,
    BinaryArray,
    LargeBinaryArray,
    BinaryViewArray,
    FixedSizeBinaryArray
);

impl Values for Vec<Option<Text>> {
    fn get(&self, index: usize) -> Option<&[u8]> {
        self[..].get(index)?.as_ref().map(Text::bytes)
    }
}

/// The keys of a categorical column, and its categories.
impl Values for (Vec<usize>, Cells) {
    fn get(&self, index: usize) -> Option<&[u8]> {
        self.1.get(self.0[index])
    }
}

/// The one column of a table.
impl Values for Cells {
    fn get(&self, index: usize) -> Option<&[u8]> {
        Cells::get(self, index)
    }
}

/// What a column holds, by its type.
pub enum Content {
    Strings,
    Bytes,
    Nulls,
    Other(DataType),
}

/// Refuses a table, unless it has one column.
pub fn content(kind: &DataType) -> PyResult<Content> {
    use DataType::*;
    match kind {
        Utf8 | LargeUtf8 | Utf8View => Ok(Content::Strings),
        Binary | LargeBinary | BinaryView | FixedSizeBinary(_) => Ok(Content::Bytes),
        Null => Ok(Content::Nulls),
        Dictionary(_, values) => content(values),
        Struct(fields) if fields.len() == 1 => content(fields[0].data_type()),
        Struct(fields) => Err(PyTypeError::new_err(format!(
            "expected one column of text, got a table of {} columns",
            fields.len()
        ))),
        other => Ok(Content::Other(other.clone())),
    }
}

impl Content {
    /// Why a pattern of bytes, or of characters, can't search the column.
    pub fn refusal(&self, is_bytes: bool) -> Option<String> {
        Some(match self {
            Self::Strings if is_bytes => "cannot use a bytes pattern on a column of strings".into(),
            Self::Bytes if !is_bytes => "cannot use a string pattern on a column of bytes".into(),
            Self::Other(kind) => format!("expected a column of text, got one of {kind}"),
            _ => return None,
        })
    }
}

impl Cells {
    pub fn of_list(texts: Vec<Option<Text>>) -> Self {
        Self { len: texts.len(), nulls: None, values: Box::new(texts) }
    }

    pub fn of_nulls(len: usize) -> Self {
        Self { len, nulls: None, values: Box::new(Vec::new()) }
    }

    /// For an array whose [`content`] is strings or bytes.
    pub fn of_array(array: &ArrayRef) -> Self {
        let values: Box<dyn Values> = match array.data_type() {
            DataType::Utf8 => Box::new(array.as_string::<i32>().clone()),
            DataType::LargeUtf8 => Box::new(array.as_string::<i64>().clone()),
            DataType::Utf8View => Box::new(array.as_string_view().clone()),
            DataType::Binary => Box::new(array.as_binary::<i32>().clone()),
            DataType::LargeBinary => Box::new(array.as_binary::<i64>().clone()),
            DataType::BinaryView => Box::new(array.as_binary_view().clone()),
            DataType::FixedSizeBinary(_) => Box::new(array.as_fixed_size_binary().clone()),
            DataType::Struct(_) => Box::new(Self::of_array(array.as_struct().column(0))),
            _ => match array.as_any_dictionary_opt().filter(|all| !all.values().is_empty()) {
                Some(all) => Box::new((all.normalized_keys(), Self::of_array(all.values()))),
                None => Box::new(Vec::new()),
            },
        };
        Self { len: array.len(), nulls: array.nulls().cloned(), values }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// `None` for a null.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&[u8]> {
        self.nulls
            .as_ref()
            .is_none_or(|nulls| nulls.is_valid(index))
            .then(|| self.values.get(index))?
    }
}
