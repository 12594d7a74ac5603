"""Columns of every layout, beside one call for each string."""

import enum
import random
import subprocess
import sys

import drawn
import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import bitrex

WORD = "é東😀 abba東é"
SEARCHERS = {
    "exact": bitrex.compile("é東+|.*😀 a.*"),
    "approximate": bitrex.compile(WORD, max_cost=2),
    "set": bitrex.PatternSet({"one": WORD, "other": WORD[:7], "third": "b{3,}"}, max_cost=1),
}


def texts(count):
    rng = random.Random(count)

    def cell():
        copy = drawn.damaged(rng, WORD, rng.randrange(4))
        return rng.choice([None, "", copy, drawn.text(rng, 0, 30) + copy, drawn.text(rng, 1, 9)])

    return [cell() for _ in range(count)]


def rows(columns):
    return list(zip(*columns.to_pydict().values(), strict=True))


def expected(searcher, cells):
    """The rows of `best_each`, `fullmatch_each` and `find_each`."""
    is_set = isinstance(searcher, bitrex.PatternSet)

    def row(m, name=None):
        fields = (*m.span(), m.cost, m[0], name or m.name) if m else (None,) * 5
        return fields[: 4 + is_set]

    def best(text):
        return row(next(iter(searcher.best(text)), None) if is_set else searcher.best(text))

    def whole(text):
        if not is_set:
            return row(searcher.fullmatch(text))
        each = zip(searcher.patterns, searcher.names, strict=True)
        fits = [(m, name) for p, name in each if (m := bitrex.fullmatch(p, text, max_cost=1))]
        return row(*min(fits, key=lambda fit: fit[0].cost, default=[None]))

    present = [(index, text) for index, text in enumerate(cells) if text is not None]
    return [
        *([row(None) if text is None else call(text) for text in cells] for call in (best, whole)),
        [(index, *row(m)) for index, text in present for m in searcher.finditer(text)],
    ]


def found(searcher, make, **keywords):
    calls = searcher.best_each, searcher.fullmatch_each, searcher.find_each
    return [rows(call(make(), **keywords)) for call in calls]


def in_duckdb(cells):
    table = pa.table({"n": range(len(cells)), "s": pa.array(cells, pa.string())})
    return duckdb.from_arrow(table).order("n").select("s")


def sliced(cells, kind):
    return pa.array([WORD, None, WORD, *cells, WORD], kind)[3:-1]


LAYOUTS = {
    "list": list,
    "generator": iter,
    "string": lambda cells: pa.array(cells, pa.string()),
    "large string": lambda cells: pa.array(cells, pa.large_string()),
    "string view": lambda cells: pa.array(cells, pa.string_view()),
    "slice": lambda cells: sliced(cells, pa.string()),
    "slice of views": lambda cells: sliced(cells, pa.string_view()),
    "chunks": lambda cells: pa.chunked_array([cells[:7], [], sliced(cells[7:], pa.string())]),
    "dictionary": lambda cells: sliced(cells, pa.string()).dictionary_encode(),
    "table": lambda cells: pa.table({"s": sliced(cells, pa.string())}),
    "sliced batch": lambda cells: pa.record_batch({"s": [WORD, *cells]})[1:],
    "pandas": lambda cells: pd.Series(cells, index=range(5, 5 + len(cells))),
    "pandas objects": lambda cells: pd.Series(cells, dtype=object),
    "pandas categories": lambda cells: pd.Series(cells, dtype="category"),
    "pandas as a list": lambda cells: list(pd.Series(cells, dtype="string")),
    "numpy": lambda cells: pd.Series(cells).to_numpy(),
    "polars": pl.Series,
    "polars chunks": lambda cells: pl.Series([WORD, *cells[:9]]).append(pl.Series(cells[9:]))[1:],
    "polars categories": lambda cells: pl.Series(cells, dtype=pl.Categorical),
    "duckdb": in_duckdb,
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("kind", SEARCHERS)
def test_every_layout(kind, layout):
    cells = texts(300)
    right = expected(SEARCHERS[kind], cells)
    assert found(SEARCHERS[kind], lambda: LAYOUTS[layout](cells)) == right
    assert all(sum(row[1] is not None for row in each) > 10 for each in right)


@pytest.mark.parametrize("threads", [1, 2, 7, None])
def test_threads_keep_the_order(threads):
    cells = texts(70_000)
    column = pa.chunked_array([cells[:100], cells[100:]])
    searcher = SEARCHERS["approximate"]
    assert found(searcher, lambda: column, threads=threads) == expected(searcher, cells)


@pytest.mark.parametrize("kind", [pa.binary(), pa.large_binary(), pa.binary_view(), pa.binary(3)])
def test_bytes_count_bytes(kind):
    column = pa.array(["éa".encode(), None, b"\xff\xffb"], kind)
    assert rows(bitrex.compile(b"a|\xffb").find_each(column)) == [
        (0, 2, 3, 0, b"a"),
        (2, 1, 3, 0, b"\xffb"),
    ]


@pytest.mark.parametrize(
    "column",
    [
        [],
        [None],
        pa.nulls(2),
        pl.Series([None]),
        pl.DataFrame({"s": [None]}),
        pa.chunked_array([], pa.string()),
    ],
)
def test_a_column_with_no_text(column):
    result = SEARCHERS["set"].best_each(column)
    assert rows(result) == [(None,) * 5] * len(column)
    assert pl.DataFrame(result).shape == (len(column), 5)


def test_every_library_takes_the_result():
    cells = texts(100_000)
    hits = bitrex.PatternSet({7: WORD, 9: "b{4}"}, max_cost=1).best_each(cells, threads=2)
    table = pa.table(hits)
    table.validate(full=True)
    assert table.to_pydict() == hits.to_pydict() == pl.DataFrame(hits).to_dict(as_series=False)
    assert table.column_names == ["start", "end", "cost", "text", "name"]
    assert set(table["name"].to_pylist()) == {7, 9, None} and len(hits) == len(cells)
    assert pd.DataFrame.from_arrow(hits)["text"].count() == len(cells) - table["text"].null_count
    assert duckdb.sql("select * from hits").fetchall() == rows(hits)


def test_a_column_is_not_copied_and_is_let_go():
    before = pa.total_allocated_bytes()
    column = pa.array(["a needle"] * 100_000)
    hits = bitrex.compile("needle").best_each(column)
    del column
    assert pa.total_allocated_bytes() == before and hits.to_pydict()["text"][-1] == "needle"


@pytest.mark.parametrize(
    ("column", "cause"),
    [
        ("one text", "got 'str'"),
        (7, "got 'int'"),
        ({"a": "b"}, "got 'dict'"),
        (["a", 7], "row 1: expected string or bytes-like object, got 'int'"),
        (["a", b"b"], "row 1: cannot use a string pattern on a bytes-like object"),
        (pa.array([1]), "got one of Int64"),
        (pa.array([b"a"]), "string pattern on a column of bytes"),
        (pl.Series([["a"]]), "expected a column of text"),
        (pl.Series([], dtype=pl.Float64), "got one of Float64"),
        (pd.Series([1.5]), "got one of Float64"),
        (pd.Series(["a", 1]), "row 1"),
        (pd.DataFrame({"a": ["x"], "b": ["y"]}), "a table of 2 columns"),
        (duckdb.sql("select 1"), "got one of Int32"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_column_that_is_not_text(column, cause):
    with pytest.raises(TypeError, match=cause):
        SEARCHERS["exact"].best_each(column)


def test_a_stream_that_fails_gives_its_cause():
    def batches():
        yield pa.record_batch({"s": ["a"]})
        raise OSError("the disk is gone")

    reader = pa.RecordBatchReader.from_batches(pa.schema([("s", pa.string())]), batches())
    with pytest.raises(ValueError, match="the disk is gone"):
        SEARCHERS["exact"].find_each(reader)
    with pytest.raises(ValueError, match="threads must be at least 1"):
        SEARCHERS["exact"].find_each([], threads=0)


def test_no_other_package_is_needed():
    program = """
import sys
sys.modules["pyarrow"] = None
import bitrex
assert not {"numpy", "pandas", "polars"} & set(sys.modules)
import pandas
print(bitrex.compile("a").best_each(pandas.Series(["ba", None])).to_pydict()["start"])
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[1, None]\n"


def test_a_name_that_is_no_plain_string_is_shown_as_it_prints():
    kind = enum.Enum("Kind", {"CAT": "cat"}, type=str)
    hits = bitrex.PatternSet({kind.CAT: "cat"}).best_each(["a cat"])
    assert pa.table(hits)["name"].to_pylist() == ["Kind.CAT"]


def test_an_empty_set_has_strings_for_names():
    hits = bitrex.PatternSet([]).best_each(["a cat"])
    assert pa.table(hits)["name"].type == pa.large_string()
