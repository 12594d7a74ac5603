//! A text from Python, as bytes that no other thread can change.

use crate::offsets::Cursor;
use crate::sequences::letters_of;
use bitrex::Input;
use pyo3::buffer::PyUntypedBuffer;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyBytes, PyMemoryView, PyString};
use pyo3::{PyTraverseError, PyVisit};
use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

pub struct Text {
    /// What the caller gave.
    pub object: Py<PyAny>,
    data: Data,
    /// As Python counts.
    len: usize,
}

enum Data {
    Str(PyBackedStr),
    Surrogates(Arc<WithSurrogates>),
    /// The very object that the caller gave.
    Bytes(PyBackedBytes),
    /// A copy of a buffer that might change.
    Copy(PyBackedBytes),
    /// A read-only `mmap`, or a view of one or of `bytes`. It is contiguous.
    View(Arc<PyUntypedBuffer>),
}

/// A `str` that has lone surrogates, and so no UTF-8.
struct WithSurrogates {
    /// As the error handler `surrogatepass` encodes it.
    own: Vec<u8>,
    /// Valid UTF-8 with the same offsets, in which other characters stand in for the surrogates.
    searched: Vec<u8>,
}

/// What the arguments `pos` and `endpos` leave to be searched. As in `re`, the text ends at the
/// second, but doesn't begin at the first.
#[derive(Clone, Copy)]
pub struct Scope {
    pub pos: Cursor,
    pub endpos: Cursor,
}

impl Scope {
    pub fn is_backwards(&self) -> bool {
        self.pos.index > self.endpos.index
    }

    pub fn bytes(&self) -> usize {
        self.endpos.byte.saturating_sub(self.pos.byte)
    }
}

thread_local! {
    /// The hash and the length of the last long string that was searched from a `pos`, and that
    /// place. Without it, a loop of such searches would count from the start each time.
    static LAST_POS: Cell<Option<((isize, usize), Cursor)>> = const { Cell::new(None) };
}

/// The `str` or the `bytes` with these bytes.
#[inline]
pub fn object_of<'py>(
    py: Python<'py>,
    bytes: &[u8],
    is_bytes: bool,
) -> PyResult<Bound<'py, PyAny>> {
    Ok(if is_bytes {
        PyBytes::new(py, bytes).into_any()
    } else {
        PyString::from_bytes(py, bytes).or_else(|_| with_surrogates(py, bytes))?.into_any()
    })
}

#[cold]
fn with_surrogates<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyString>> {
    PyString::from_encoded_object(&PyBytes::new(py, bytes), Some(c"utf-8"), Some(c"surrogatepass"))
}

impl Text {
    /// For a pattern of bytes, or of characters.
    #[inline(always)]
    pub fn new(object: &Bound<'_, PyAny>, is_bytes: bool) -> PyResult<Self> {
        let (len, data) = match object.cast::<PyString>() {
            Ok(_) if is_bytes => {
                return Err(PyTypeError::new_err(
                    "cannot use a bytes pattern on a string-like object",
                ));
            }
            Ok(string) => (Some(string.code_point_len()?), Data::Str(string.clone().try_into()?)),
            Err(_) => match Data::of_buffer(object, is_bytes) {
                Ok(data) => (None, data),
                Err(error) => return Self::of_sequence(object, is_bytes, error),
            },
        };
        Ok(Self { object: object.clone().unbind(), len: len.unwrap_or(data.bytes().len()), data })
    }

    /// For a `str` with lone surrogates. `mask` puts other characters of three bytes in their
    /// place.
    #[cold]
    pub fn with_surrogates(
        string: &Bound<'_, PyString>,
        mask: impl FnOnce(&mut [u8]),
    ) -> PyResult<Self> {
        let encode = string.py().get_type::<PyString>().getattr("encode")?;
        let own = encode.call1((string, "utf-8", "surrogatepass"))?.cast_into::<PyBytes>()?;
        let (own, mut searched) = (own.as_bytes().to_vec(), own.as_bytes().to_vec());
        mask(&mut searched);
        let data = Data::Surrogates(Arc::new(WithSurrogates { own, searched }));
        Ok(Self { object: string.clone().into_any().unbind(), data, len: string.code_point_len()? })
    }

    #[inline]
    pub fn has_surrogates(&self) -> bool {
        matches!(self.data, Data::Surrogates(_))
    }

    /// The bytes to copy from. They differ from those that are searched only where it has lone
    /// surrogates.
    #[inline]
    pub fn own_bytes(&self) -> &[u8] {
        if let Data::Surrogates(text) = &self.data { &text.own } else { self.bytes() }
    }

    /// The text of a sequence of Biopython. Any other object gets the `refusal`.
    #[cold]
    fn of_sequence(object: &Bound<'_, PyAny>, is_bytes: bool, refusal: PyErr) -> PyResult<Self> {
        Self::new(&letters_of(object, is_bytes)?.ok_or(refusal)?, is_bytes)
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        self.data.bytes()
    }

    /// What the library is to search.
    #[inline]
    pub fn input(&self, scope: Scope) -> Input<'_> {
        Input::new(&self.bytes()[..scope.endpos.byte]).range(scope.pos.byte..)
    }

    #[inline]
    pub fn cursor(&self) -> Cursor {
        Cursor::new(self.len != self.bytes().len())
    }

    #[inline]
    pub fn slice<'py>(&self, py: Python<'py>, range: Range<usize>) -> PyResult<Bound<'py, PyAny>> {
        self.object_like(py, &self.own_bytes()[range])
    }

    /// A `str` if the text is one, and otherwise `bytes`.
    #[inline]
    pub fn object_like<'py>(&self, py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
        object_of(py, bytes, !matches!(self.data, Data::Str(_) | Data::Surrogates(_)))
    }

    #[inline]
    pub fn whole(&self) -> Scope {
        let (pos, mut endpos) = (self.cursor(), self.cursor());
        (endpos.byte, endpos.index) = (self.bytes().len(), self.len);
        Scope { pos, endpos }
    }

    #[inline(always)]
    pub fn scope(&self, py: Python<'_>, pos: isize, endpos: Option<isize>) -> PyResult<Scope> {
        if pos <= 0 && endpos.is_none() { Ok(self.whole()) } else { self.part(py, pos, endpos) }
    }

    fn part(&self, py: Python<'_>, pos: isize, endpos: Option<isize>) -> PyResult<Scope> {
        const LONG: usize = 1 << 12;
        let (mut scope, clamped) =
            (self.whole(), |index: isize| self.len.min(index.max(0) as usize));
        if pos > 0 {
            let object = self.object.bind(py);
            let is_far = clamped(pos) > LONG
                && self.len != self.bytes().len()
                && object.is_exact_instance_of::<PyString>();
            let key =
                is_far.then(|| object.hash()).transpose()?.map(|hash| (hash, self.bytes().len()));
            scope.pos =
                LAST_POS.get().filter(|last| Some(last.0) == key).map_or(scope.pos, |last| last.1);
            scope.pos.seek(self.bytes(), clamped(pos));
            key.into_iter().for_each(|key| LAST_POS.set(Some((key, scope.pos))));
        }
        if let Some(endpos) = endpos.map(clamped) {
            if endpos.abs_diff(scope.pos.index) < self.len - endpos {
                scope.endpos = scope.pos;
            }
            scope.endpos.seek(self.bytes(), endpos);
        }
        Ok(scope)
    }

    /// What a match of some bytes keeps of the text, and where that starts. Of a buffer it is a
    /// copy of those bytes and the `context` on each side that assertions read, so that a match
    /// holds no large copy, and doesn't stop a file from being closed. Only where the context has
    /// no bound does it keep the buffer itself.
    #[inline]
    pub fn kept(&self, py: Python<'_>, range: Range<usize>, context: usize) -> (Self, usize) {
        let around =
            range.start.saturating_sub(context)..self.len.min(range.end.saturating_add(context));
        let (data, kept) = match &self.data {
            Data::Str(string) => (Data::Str(string.clone_ref(py)), 0..self.len),
            Data::Surrogates(text) => (Data::Surrogates(text.clone()), 0..self.len),
            Data::Bytes(bytes) => (Data::Bytes(bytes.clone_ref(py)), 0..self.len),
            Data::Copy(bytes) if around.len() == self.len => {
                (Data::Copy(bytes.clone_ref(py)), around)
            }
            Data::View(view) if context == usize::MAX => (Data::View(view.clone()), around),
            Data::Copy(_) | Data::View(_) => {
                (Data::Copy(PyBytes::new(py, &self.bytes()[around.clone()]).into()), around)
            }
        };
        (Self { object: self.object.clone_ref(py), data, len: kept.len() }, kept.start)
    }

    /// As [`kept`](Self::kept), for the only match of a search.
    #[inline]
    pub fn into_kept(self, py: Python<'_>, range: Range<usize>, context: usize) -> (Self, usize) {
        match self.data {
            Data::Str(_) | Data::Bytes(_) => (self, 0),
            _ => self.kept(py, range, context),
        }
    }

    /// Shows the garbage collector each reference that may be in a cycle, as an instance of a
    /// subclass of `str` may. The collector counts these references, so no two Python objects may
    /// share a `Text`.
    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.object)?;
        match self.data {
            // A borrowed string or bytes holds a second reference to the object.
            Data::Str(_) | Data::Bytes(_) => visit.call(&self.object),
            Data::Surrogates(_) | Data::Copy(_) | Data::View(_) => Ok(()),
        }
    }
}

impl Data {
    fn of_buffer(object: &Bound<'_, PyAny>, is_bytes: bool) -> PyResult<Self> {
        let py = object.py();
        if let (Ok(bytes), true) = (object.cast::<PyBytes>(), is_bytes) {
            return Ok(Self::Bytes(bytes.clone().into()));
        }
        let view = PyMemoryView::from(object).map_err(|error| {
            match error.is_instance_of::<PyTypeError>(py) {
                true => {
                    let name =
                        object.get_type().name().map_or(String::new(), |name| name.to_string());
                    PyTypeError::new_err(format!(
                        "expected string or bytes-like object, got '{name}'"
                    ))
                }
                false => error,
            }
        })?;
        if !is_bytes {
            return Err(PyTypeError::new_err("cannot use a string pattern on a bytes-like object"));
        }
        let (owner, buffer) = (view.getattr("obj")?, PyUntypedBuffer::get(&view)?);
        let is_fixed = owner.is_exact_instance_of::<PyBytes>()
            || owner.get_type().is(py.import("mmap")?.getattr("mmap")?)
                && PyUntypedBuffer::get(&owner)?.readonly();
        Ok(match is_fixed && buffer.is_c_contiguous() && buffer.len_bytes() > 0 {
            true => Self::View(Arc::new(buffer)),
            false => Self::Copy(view.call_method0("tobytes")?.cast_into::<PyBytes>()?.into()),
        })
    }

    #[inline]
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Str(string) => string.as_bytes(),
            Self::Surrogates(text) => &text.searched,
            Self::Bytes(bytes) | Self::Copy(bytes) => bytes,
            // SAFETY: the buffer is contiguous, not empty, and exported for as long as `self`
            // lives, so it is neither freed nor resized. Its owner offers no way to write to it; as
            // with any mapped file, other writers must leave the file alone. A copy instead would
            // make each `search(mapped, pos)` take time for the whole file.
            #[allow(unsafe_code)]
            Self::View(buffer) => unsafe {
                std::slice::from_raw_parts(buffer.buf_ptr().cast(), buffer.len_bytes())
            },
        }
    }
}
