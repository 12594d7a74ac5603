"""Frames as users have them: as the patterns of a set, filtered, blank, or of objects."""

import io
import re
import warnings

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import bitrex

TOWNS = ["Sevilla", "Córdoba"]


def costs(column, pattern="a"):
    return bitrex.compile(pattern).best_each(column).to_pydict()["cost"]


def filtered(cells):
    frame = pd.DataFrame({"town": ["Madrid", cells[0], "Madrid", "Madrid", *cells[1:]]})
    return frame[frame["town"] != "Madrid"]


FORMS = {
    "pandas frame": lambda cells: pd.DataFrame({"town": cells}),
    "pandas series": pd.Series,
    "pandas index": pd.Index,
    "pandas categories": lambda cells: pd.DataFrame({"town": cells}, dtype="category"),
    "filtered frame": filtered,
    "frame with an index": lambda cells: pd.DataFrame({"town": cells}, list("xyz")[: len(cells)]),
    "polars frame": lambda cells: pl.DataFrame({"town": cells}),
    "polars series": pl.Series,
    "polars objects": lambda cells: pl.Series(cells, dtype=pl.Object),
    "polars frame of objects": lambda cells: pl.Series(cells, dtype=pl.Object).to_frame(),
    "polars stream": lambda cells: pl.LazyFrame({"town": cells}).collect_batches(),
    "array": pa.array,
    "chunks": lambda cells: pa.chunked_array([pa.array(cells)[:1], pa.array(cells)[1:]]),
    "table": lambda cells: pa.table({"town": cells}),
    "stream": lambda cells: pa.table({"town": cells}).to_reader(),
    "duckdb": lambda cells: duckdb.from_arrow(pa.table({"town": cells})),
    "numpy": lambda cells: np.array(cells, object),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_column_in_any_form(form):
    make = FORMS[form]
    for towns, pattern in [(TOWNS, "ll"), ([town.encode() for town in TOWNS], b"ll")]:
        assert bitrex.PatternSet(make(towns)).patterns == tuple(towns)
        assert costs(make([*towns, None]), pattern) == [0, None, None]
        assert costs(make([None] * 3), pattern) == [None] * 3
    with pytest.raises(TypeError, match="the pattern at index 2 is missing"):
        bitrex.PatternSet(make([*TOWNS, None]))


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_patterns_are_one_column_of_text(make):
    with pytest.raises(TypeError, match="a table of 2 columns"):
        bitrex.PatternSet(make({"code": ["SEV"], "town": ["Sevilla"]}))
    with pytest.raises(TypeError, match=r"got int|got one of Int64"):
        bitrex.PatternSet(make({"code": [7]}))


def test_a_series_may_hold_any_entry():
    towns = bitrex.PatternSet(pd.Series([("Sevilla", 1), re.compile("oslo", re.I)]))
    assert [m.name for m in towns.winners("Sevila, OSLO")] == ["Sevilla", "oslo"]


def test_a_column_of_blanks_has_any_type():
    frame = pd.read_csv(io.StringIO("id,town\n1,\n2,\n"))
    blank = frame["town"]
    for column in [
        blank,
        frame[["town"]],
        blank.astype("category"),
        blank.to_numpy(),
        blank.to_numpy("float32"),
        [pd.NaT, pd.NA],
        pa.table({"town": pa.nulls(2, pa.int32())}),
        pl.Series([None, None], dtype=pl.Float64),
        pa.nulls(2, pa.binary()),
    ]:
        assert costs(column) == costs(column, b"\0") == [None, None]
    assert costs(blank[frame["id"] > 2]) == []
    with pytest.raises(TypeError, match="got one of Float64"):
        costs(pa.chunked_array([[None], [1.5]], pa.float64()))


@pytest.mark.parametrize(
    "column",
    [pl.Series([object()], dtype=pl.Object), np.array([[b"a"]], object), np.array([97]), [1.5]],
    ids=["polars objects", "rows of objects", "integers", "floats"],
)
def test_machine_words_are_not_searched(column):
    with pytest.raises(TypeError, match="row 0: expected"):
        costs(column, b"a")


@pytest.mark.parametrize(
    ("names", "right"),
    [
        (np.array([7, 9]), [7, 9]),
        ([np.uint8(7), -(1 << 63)], [7, -(1 << 63)]),
        ([np.uint64(1 << 63), 9], [str(1 << 63), "9"]),
        ([True, 9], ["True", "9"]),
        ([np.True_, 9], ["True", "9"]),
        ([7.0, 9], ["7.0", "9"]),
    ],
)
def test_names_are_integers_if_all_are(names, right):
    towns = bitrex.PatternSet(dict(zip(names, TOWNS, strict=True)))
    assert towns.fullmatch_each(TOWNS).to_pydict()["name"] == right


@pytest.mark.parametrize("blank", ["", " ", "\xa0", r"\b(?:)\b", "^$", re.escape(" ")])
def test_a_blank_pattern_with_edits_warns(blank):
    with pytest.warns(bitrex.PatternWarning, match="'none': it is empty or blank") as caught:
        bitrex.PatternSet({"SEV": "Sevilla", "none": blank}, max_cost=1)
    assert caught[0].filename == __file__
    with pytest.warns(bitrex.PatternWarning, match="at index 1"):
        bitrex.PatternSet(["Sevilla", (blank, 1)])
    with warnings.catch_warnings(action="error"):
        bitrex.PatternSet(["Sevilla", blank])
        bitrex.PatternSet(["Sevilla", (blank, 0)], max_cost=1)
        bitrex.PatternSet(["()"], max_cost=1, syntax="literal")
