"""The frames and series that Arrow's interface, or iteration, would give wrongly.

No library is imported: an object can only come from one that is loaded already.
"""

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
        return list(column)
    cells = _native.arrow_cells(column)
    return list(column) if cells is None else cells


def is_null(cell: object) -> bool:
    """Whether a cell is `None`, NaN or pandas' `NA`."""
    is_nan = isinstance(cell, float) and cell != cell
    return cell is None or is_nan or type(cell).__name__ == "NAType"


def _is_pandas(column: object) -> bool:
    """Whether it is a frame or a series of pandas, or of a library with the same calls."""
    return hasattr(type(column), "iloc")


def _is_polars(column: object, kind: str) -> bool:
    return isinstance(column, getattr(sys.modules.get("polars"), kind, ()))
