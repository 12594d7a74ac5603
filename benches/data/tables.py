"""The jobs of `python.py` on tables: fuzzy joins, and fields from a column.

Each call builds its own patterns, and runs on one thread. Lists are drawn when a job first runs.
"""

import functools
import itertools
import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from math import inf
from pathlib import Path

# The peers read these when they are imported.
os.environ.update(POLARS_MAX_THREADS="1", RAYON_NUM_THREADS="1")

import numpy as np
import polars as pl
import pyarrow as pa
import symscan
from jobs import Call, Job, Source
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

import bitrex

MEMORY = "the memory of a join of a million names with a million"
Lists = Callable[[], tuple[list[str], list[str]]]


def names(source: Source, count: int) -> list[str]:
    """Distinct names of two words. As with people, a few first names are very common."""
    words = sorted({word.title() for word in re.findall(r"\b[^\W\d_]{3,10}\b", source.text)})

    def drawn(size: int, flatness: int) -> Iterator[str]:
        pool = source.rng.sample(words, min(size, len(words)))
        sums = list(itertools.accumulate(1 / (flatness + rank) for rank in range(len(pool))))
        while True:
            yield from source.rng.choices(pool, cum_weights=sums, k=count)

    found: dict[str, None] = {}
    for first, last in zip(drawn(3_000, 10), drawn(50_000, 100), strict=True):
        found[f"{first} {last}"] = None
        if len(found) == count:
            break
    return list(found)


def two_lists(source: Source, count: int, texts: int) -> Lists:
    """Names to look up, and texts. Half of the texts are those names with up to three edits."""
    seed = source.rng.getrandbits(32)

    @functools.cache
    def draw() -> tuple[list[str], list[str]]:
        source.rng.seed(seed)
        drawn = names(source, count + texts // 2)
        source.rng.shuffle(drawn)
        copies = source.rng.choices(drawn[:count], k=texts - texts // 2)
        column = [source.damaged(name, n % 4) for n, name in enumerate(copies)] + drawn[count:]
        return drawn[:count], source.rng.sample(column, texts)

    return draw


def pairs_within(lists: Lists, k: int) -> int:
    known, column = lists()
    return len(bitrex.PatternSet(known, max_cost=k).nearest_each(column, None, threads=1))


def total_cost(hits: bitrex.Columns) -> int:
    """It counts each hit too."""
    costs = pa.table(hits)["cost"].drop_null().to_numpy()
    return int(costs.sum()) + len(costs)


def all_pairs(source: Source) -> Iterator[Job]:
    def by_symscan(lists: Lists, k: int) -> int:
        known, column = lists()
        return len(symscan.get_neighbors_across(column, known, max_distance=k)[0])

    # symscan takes only ASCII.
    for count in (10_000, 100_000, 1_000_000) if source.text.isascii() else ():
        lists = two_lists(source, count, count)
        for k in (1, 2):
            ours, theirs = (functools.partial(by, lists, k) for by in (pairs_within, by_symscan))
            yield f"all pairs: {count:,} names, k = {k}", "symscan", ours, theirs, True


def nearest(source: Source) -> Iterator[Job]:
    def by_set(lists: Lists, n: int) -> int:
        known, column = lists()
        return total_cost(bitrex.PatternSet(known, max_cost=inf).nearest_each(column, n, threads=1))

    def by_cdist(lists: Lists, n: int) -> int:
        known, column = lists()
        table = cdist(column, known, scorer=Levenshtein.distance, dtype=np.uint8)
        total = n * len(column)
        # For so few, taking the least of each row again and again is quicker than partitioning it.
        for _ in range(n):
            places = np.arange(len(column)), table.argmin(axis=1)
            total += int(table[places].sum())
            table[places] = 255
        return total

    for count, texts in [(1_000, 20_000), (10_000, 10_000), (200_000, 1_000)]:
        lists = two_lists(source, count, texts)
        for n in (1, 3):
            ours, theirs = (functools.partial(by, lists, n) for by in (by_set, by_cdist))
            yield f"the nearest: {n} of {count:,} names", "cdist", ours, theirs, True


def whole_names(source: Source) -> Iterator[Job]:
    matrix = bitrex.Costs(2, 2, 2, pairs={("c", "e"): 1, ("с", "е"): 1})
    kinds = {
        "10,000 names, k = 1": (10_000, 1, None),
        "10,000 names, k = 2": (10_000, 2, None),
        "100,000 names, k = 2": (100_000, 2, None),
        "10,000 names, a cost matrix": (10_000, 2, matrix),
    }

    def calls(count: int, k: int, costs: bitrex.Costs | None) -> tuple[Call, Call]:
        lists = two_lists(source, count, 50_000)
        anchored = functools.cache(lambda: [f"^{name}$" for name in lists()[0]])

        def search(patterns: list[str]) -> int:
            built = bitrex.PatternSet(patterns, max_cost=k, costs=costs)
            return total_cost(built.fullmatch_each(lists()[1], threads=1))

        return lambda: search(lists()[0]), lambda: search(anchored())

    for kind, settings in kinds.items():
        yield f"fullmatch_each of a set: {kind}", "^…$", *calls(*settings), True


def groups(source: Source) -> Iterator[Job]:
    """Each row has words around a labelled record, which one row in five lacks."""
    rng, rows = source.rng, 100_000
    label, other = source.words(source.text, 2)
    people = functools.cache(lambda: names(source, rows))
    shapes: dict[str, tuple[str, Callable[[str], str]]] = {
        "a sum": (
            rf"{label}: (?P<sum>\d+)\.(?P<cents>\d\d)",
            lambda _: f"{label}: {rng.randrange(10_000)}.{rng.randrange(100):02}",
        ),
        "a date": (
            rf"{other} (\d{{4}})-(\d\d)-(\d\d)",
            lambda _: (
                f"{other} {rng.randint(1900, 2030)}-0{rng.randint(1, 9)}-{rng.randint(10, 28)}"
            ),
        ),
        "a name": (rf"{label} (?P<first>\w+) (?P<last>\w+);", lambda name: f"{label} {name};"),
        "an address": (r"(\w+)@(\w+)\.org", lambda name: f" {name.replace(' ', '@')}.org"),
    }

    def calls(pattern: str, record: Callable[[str], str], k: int) -> tuple[Call, Call]:
        seed = rng.getrandbits(32)

        @functools.cache
        def column() -> tuple[list[str], pl.Series]:
            rng.seed(seed)
            records = (source.damaged(record(name), rng.randint(0, k)) for name in people())
            texts = [
                source.page(12) + it * (n % 5 > 0) + source.page(12) for n, it in enumerate(records)
            ]
            return texts, pl.Series(texts)

        def ours() -> int:
            hits = bitrex.compile(pattern, max_cost=k).best_each(
                column()[1], include=["groups"], threads=1
            )
            return rows - int(pa.table(hits)["groups"].null_count)

        def by_loop() -> int:
            best = bitrex.compile(pattern, max_cost=k).best
            return len([m.groups() for text in column()[0] if (m := best(text))])

        def by_polars() -> int:
            return rows - column()[1].str.extract_groups(pattern).struct[0].null_count()

        return ours, by_loop if k else by_polars

    for shape, (pattern, record) in shapes.items():
        yield f"exact groups of a column: {shape}", "Polars", *calls(pattern, record, 0), True
        yield f"groups of a column: {shape}, k = 1", "a loop", *calls(pattern, record, 1), True


KINDS = (all_pairs, nearest, whole_names, groups)


def peak_of_a_join(corpus: str, seed: int) -> int:
    """The greatest memory of a process that draws two lists and joins them at k = 1, in bytes."""
    return int(subprocess.check_output([sys.executable, __file__, corpus, str(seed)]))


if __name__ == "__main__":
    pairs_within(two_lists(Source(sys.argv[1], int(sys.argv[2])), 1_000_000, 1_000_000), 1)
    # The figure of `getrusage` would count the memory that the parent had.
    print(1024 * int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]))
