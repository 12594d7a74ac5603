"""Joins, further columns, rewritten columns and frames of pandas, each beside a loop."""

import math
import random
import signal
import sys
import threading

import drawn
import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from rapidfuzz.distance import OSA, Levenshtein

import bitrex

DETAILS = ["cigar", "word", "groups", "group_costs", "group_words"]


def rows(table, *names):
    columns = table.to_pydict()
    return list(zip(*(columns[name] for name in names), strict=True))


def test_the_cases_that_users_met():
    total = bitrex.compile(r"Total: (?P<sum>\d+)", max_cost=1)
    groups = total.best_each(["Totl: 12", "none"], include=["groups"]).to_pydict()["groups"]
    assert groups == [{"sum": "12"}, None]
    lands = bitrex.PatternSet(["Niger", "Nigeria"])
    assert lands.winners_each(["Lagos, Nigeria"]).to_pydict()["name"] == ["Nigeria"]
    towns = bitrex.PatternSet(["Bergen", "Oslo", "Berlin"], max_cost=math.inf)
    assert rows(towns.nearest_each(["Berlen"], 2), "name", "cost") == [("Bergen", 1), ("Berlin", 1)]


@pytest.mark.parametrize("k", [0, 1, 2, 5, math.inf])
@pytest.mark.parametrize("swap", [None, 1])
def test_the_nearest_are_those_of_rapidfuzz(k, swap):
    rng, distance = random.Random(1), (OSA if swap else Levenshtein).distance
    names = [drawn.text(rng, 4, 20, "abcdé東😀") for _ in range(1500)]
    column = [None, "", *(drawn.damaged(rng, rng.choice(names), n % 4) for n in range(40))]
    built = bitrex.PatternSet(dict(enumerate(names)), max_cost=k, swap=swap)
    each = [sorted((distance(t, name), n) for n, name in enumerate(names)) for t in column[1:]]
    for n in (0, 1, 3, None):
        expected = [
            (row, cost, name, len(column[row]))
            for row, own in enumerate(each, 1)
            for cost, name in own[:n]
            if cost <= k
        ]
        assert (
            rows(built.nearest_each(column, n, threads=2), "row", "cost", "name", "end") == expected
        )


def test_a_list_too_long_for_an_engine_each_has_its_nearest():
    built = bitrex.PatternSet([f"name {n * 7919:09}" for n in range(200_000)], max_cost=math.inf)
    hits = built.nearest_each(["name 00007919", "nobody"], 1, include=["cigar"])
    assert rows(hits, "cost", "name") == [(1, "name 000007919"), (13, "name 000000000")]


@pytest.mark.filterwarnings("ignore:.*empty or blank")
@pytest.mark.parametrize("is_bytes", [False, True])
def test_further_columns_are_those_of_each_match(is_bytes):
    rng, checked = random.Random(2), 0
    symbols, like = ("abc ", str.encode) if is_bytes else (drawn.SYMBOLS, str)
    for _ in range(60):
        patterns = [like(f"({drawn.solid(rng, 3, symbols)})") for _ in range(3)]
        built = bitrex.PatternSet(dict(enumerate(patterns)), max_cost=rng.randrange(2))
        column = [None, *(like(drawn.text(rng, 0, 12, symbols)) for _ in range(6))]
        for call, each in [(built.find_each, built.finditer), (built.winners_each, built.winners)]:
            found = [(row, m) for row, text in enumerate(column) if text for m in each(text)]
            table = rows(call(column, include=DETAILS), "row", "start", "name", *DETAILS)
            for (row, m), (*own, groups, costs, words) in zip(found, table, strict=True):
                assert own == [row, m.start(), m.name, m.cigar, m.word]
                alone = bitrex.compile(patterns[m.name])
                names = {number: name for name, number in alone.groupindex.items()}
                numbers = {names.get(n, str(n)): n for n in range(1, alone.groups + 1)}
                assert groups == {f: m[numbers[f]] if f in numbers else None for f in groups}
                assert costs == {
                    f: m.group_cost(numbers[f]) if f in numbers else None for f in groups
                }
                for field, word in words.items():
                    assert word == groups[field] or (costs[field] and word in m.word)
                checked += 1
    assert checked > 1000


def test_groups_are_those_of_polars():
    column, pattern = pl.Series(["a=1", "b=", None, "none"]), r"(?P<key>\w)=(\d)?"
    hits = bitrex.compile(pattern).best_each(column, include="groups")
    assert (
        pl.DataFrame(hits)["groups"]
        .struct.unnest()
        .equals(column.str.extract_groups(pattern).struct.unnest())
    )
    assert duckdb.sql('select groups.key, "end" from hits').fetchall()[:2] == [("a", 3), ("b", 2)]
    pa.table(hits).validate(full=True)


@pytest.mark.parametrize("call", ["best", "fullmatch", "find", "first", "winners", "nearest"])
def test_every_call_takes_include(call):
    built = bitrex.PatternSet([r"(?P<town>Oslo) (\d)"], max_cost=1)

    def table(column, include):
        return getattr(built, f"{call}_each")(column, *[1] * (call == "nearest"), include=include)

    groups = [{"town": "Osl", "2": "7"}, {"town": 1, "2": 0}, {"town": "Oslo", "2": "7"}]
    assert rows(table(["Osl 7"], DETAILS * 2), *DETAILS) == [("3=1D2=", "Oslo 7", *groups)]
    assert pa.table(table([], DETAILS)).schema == pa.table(table(["Osl 7"], DETAILS)).schema
    with pytest.raises(
        ValueError, match="'group' is none of 'cigar', 'word', 'groups', 'group_costs'"
    ):
        table(["Oslo"], ["group"])


def test_bad_arguments_are_named():
    built = bitrex.PatternSet(["Oslo"])
    with pytest.raises(ValueError, match="needs a pattern that has a group"):
        built.best_each(["Oslo"], include=["groups"])
    with pytest.raises(TypeError, match="include"):
        built.best_each(["Oslo"], include=True)
    with pytest.raises(ValueError, match="n: -1 is negative"):
        built.nearest_each(["Oslo"], -1)
    with pytest.raises(TypeError, match="takes a template"):
        built.sub_each(str, ["Oslo"])
    with pytest.raises(IndexError, match="no group 1"):
        built.sub_each(r"\1", ["Oslo"])


@pytest.mark.filterwarnings("ignore:.*empty or blank")
def test_sub_each_is_sub_on_each_text():
    rng = random.Random(3)
    for _ in range(40):
        patterns = [f"({drawn.solid(rng, 2)})" for _ in range(2)]
        column = [None, "", *(drawn.text(rng, 0, 30) for _ in range(300)), None]
        one = bitrex.compile(patterns[0], max_cost=rng.randrange(2))
        many = bitrex.PatternSet(dict(enumerate(patterns)), max_cost=rng.randrange(2))
        for built, template in [(one, r"<\1\g<word>>"), (many, r"\g<pattern>é\1")]:
            expected = [text and built.sub(template, text) for text in column]
            assert built.sub_each(template, pa.array(column), threads=2).to_pydict() == {
                "text": expected
            }
    assert bitrex.compile(b"\xff").sub_each(b"-", [b"a\xff"]).to_pydict() == {"text": [b"a-"]}


@pytest.mark.parametrize("has_arrow", [True, False])
def test_a_filtered_frame_keeps_its_index(has_arrow, monkeypatch):
    frame = pd.DataFrame(
        {"town": ["x", "Oslo, Bergn", None, "x", "Rome"]}, list("vwxyz"), dtype=object
    )
    towns, kept = bitrex.PatternSet(["(Oslo)", "Bergen"], max_cost=1), frame[frame["town"] != "x"]
    best, each = towns.best_each(kept, include=["groups"]), towns.find_each(kept["town"])
    rewritten, bare = towns.sub_each("_", kept["town"]), towns.find_each(["Rome", "Oslo"])
    none = towns.find_each(kept["town"][1:])
    if not has_arrow:
        monkeypatch.setitem(sys.modules, "pyarrow", None)
    best, each, rewritten, bare, none = (
        it.to_pandas() for it in (best, each, rewritten, bare, none)
    )
    monkeypatch.undo()
    assert frame.join(best)["cost"].tolist() == [pd.NA, 0, pd.NA, pd.NA, pd.NA]
    assert best["cost"].dtype == none["cost"].dtype == pd.Int64Dtype()
    assert best["groups"]["w"] == {"1": "Oslo"}
    assert (list(each.index), list(each["row"])) == (["w", "w"], [0, 0])
    assert rewritten["text"].dropna().to_dict() == {"w": "_, _", "z": "Rome"}
    assert (list(bare.index), list(bare["row"]), len(none)) == ([0], [1], 0)


def slow_join():
    rng = random.Random(4)
    names = [drawn.text(rng, 90, 100, "ACGT") for _ in range(5_000)]
    return bitrex.PatternSet(names, max_cost=math.inf).nearest_each, names * 100, 3


SLOW = {
    "nearest_each": slow_join,
    "sub_each": lambda: (
        bitrex.compile("(a+)b", max_cost=1).sub_each,
        r"\1",
        ["aaac" * 50_000] * 5_000,
    ),
    "all spans": lambda: (bitrex.compile("a|a.*b", overlapping="all").findall, "a" * 1_000_000),
    "a circle": lambda: (
        bitrex.compile("a.*", circular=True, overlapping=True).findall,
        "a" * 100_000,
    ),
}


@pytest.mark.parametrize("job", SLOW)
def test_ctrl_c_ends_a_long_call(job, request):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    call, *arguments = SLOW[job]()
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        call(*arguments)
    timer.join()
