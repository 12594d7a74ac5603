"""The frames and series that Arrow's interface, or iteration, would give wrongly.

No library is imported to read a column: an object can only come from one that is loaded already.
"""

import importlib
import sys
from typing import Any

from bitrex import _native


def column_of(column: Any) -> Any:
    """A column in a form whose export, or else whose iteration, gives its cells."""
    if _is_polars(column, "DataFrame") and column.width == 1:
        column = column.to_series()
    elif _is_pandas(column) and column.ndim == 2:
        # A frame iterates over its headings, and exports its index as one more column.
        if (width := len(column.columns)) != 1:
            raise TypeError(f"expected one column of text, got a table of {width} columns")
        column = column.iloc[:, 0]
    if _is_polars(column, "Series") and column.dtype == sys.modules["polars"].Object:
        # Polars exports the objects' addresses.
        return column.to_list()
    # A filter may leave no row of a column of blanks, whose type pandas takes for floats.
    return [] if _is_pandas(column) and len(column) == 0 else column


def cells_of(column: Any) -> list[Any]:
    """The cells of a column or the items of any iterable, as Python's own objects."""
    column = column_of(column)
    # A series may hold tuples and compiled patterns, which have no form in Arrow.
    if _is_pandas(column) or _is_polars(column, "Series"):
        return list(column.to_list())
    cells = _native.arrow_cells(column)
    return list(column) if cells is None else cells


def index_of(column: Any) -> Any:
    """The index of a column of pandas. Any other column has none."""
    return column.index if _is_pandas(column) else None


def to_pandas(table: _native.Columns, numbers: list[str], index: Any) -> Any:
    """A result as a frame, given the names of its columns of integers and its input's index."""
    pandas = importlib.import_module("pandas")
    try:
        arrow = importlib.import_module("pyarrow")
    except ImportError:
        kinds = dict.fromkeys(numbers, "Int64")
        columns = table.to_pydict().items()
        frame = pandas.DataFrame({k: pandas.Series(v, dtype=kinds.get(k)) for k, v in columns})
    else:

        def kind_of(kind: Any) -> Any:
            if arrow.types.is_struct(kind):
                return pandas.ArrowDtype(kind)
            return pandas.Int64Dtype() if arrow.types.is_integer(kind) else None

        frame = arrow.table(table).to_pandas(types_mapper=kind_of)
    if index is not None:
        frame.index = index.take(frame["row"].to_numpy("int64")) if "row" in numbers else index
    return frame


def is_sequence(item: object) -> bool:
    """Whether it is a `Seq` or a `MutableSeq` of Biopython."""
    module = sys.modules.get("Bio.Seq")
    return module is not None and isinstance(item, (module.Seq, module.MutableSeq))


def as_pattern(item: Any) -> Any:
    """A sequence of Biopython as a string, and anything else as it is."""
    return str(item) if is_sequence(item) else item


def is_null(cell: object) -> bool:
    """Whether a cell is `None`, NaN or pandas' `NA`."""
    is_nan = isinstance(cell, float) and cell != cell
    return cell is None or is_nan or type(cell).__name__ == "NAType"


def _is_pandas(column: object) -> bool:
    """Whether it is a frame or a series of pandas, or of a library with the same calls."""
    return hasattr(type(column), "iloc")


def _is_polars(column: object, kind: str) -> bool:
    return isinstance(column, getattr(sys.modules.get("polars"), kind, ()))
