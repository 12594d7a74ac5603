"""Usage: python.py SEED ENGLISH RUSSIAN [FILTER…]. Times the Python package beside its peers.

Each line has a job, its text, its peer, our seconds, the peer's, and our hits, with tabs between.
The last has only a job, and its greatest memory in bytes.
"""

import re
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import edlib
import fuzzysearch
import pyarrow as pa
import regex
import regexes
import tables
from jobs import Call, Job, Source
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

import bitrex


def long_texts(source: Source) -> Iterator[Job]:
    """Each search gets a new copy of the text, so that it pays for making UTF-8 of it."""
    page = source.page(1_000_000)
    stored = page.encode()[:1_000_000].decode(errors="ignore") + " "
    words = source.words(stored, 4)

    def all_matches(search: Callable[[str, str], list[object]]) -> Call:
        return lambda: sum(len(search(word, stored[:-1])) for word in words)

    ours = all_matches(lambda word, text: list(bitrex.finditer(word, text, max_cost=2)))
    theirs = all_matches(lambda word, text: list(regex.finditer(f"(?:{word}){{e<=2}}", text)))
    yield "all matches in 1 MB, k = 2", "regex", ours, theirs, False
    near = all_matches(lambda word, text: fuzzysearch.find_near_matches(word, text, max_l_dist=2))
    yield "all matches in 1 MB, k = 2", "fuzzysearch", ours, near, False

    def findall(compiled: bitrex.Pattern[str] | re.Pattern[str]) -> Call:
        return lambda: len(compiled.findall(stored[:-1]))

    letters = "a-z" if stored.isascii() else "а-я"
    shapes = {
        "a word": words[0],
        "a word in any case": f"(?i){words[1]}",
        "one of four words": "|".join(words),
        "words with an ending": rf"\b\w+{words[2][-3:]}\b",
        "groups around a mark": rf"(\w+), ([{letters}]+)",
        "every word": r"\w+",
    }
    for shape, pattern in shapes.items():
        yield (
            f"exact findall in 1 MB: {shape}",
            "re",
            findall(bitrex.compile(pattern)),
            findall(re.compile(pattern)),
            True,
        )


def fields(source: Source) -> Iterator[Job]:
    each = [(word, source.fields(word, 2_000)) for word in source.words(source.text, 4)]

    def searches(build: Callable[[str], Callable[[str], object]]) -> Call:
        built = [(build(word), own) for word, own in each]
        return lambda: sum(1 for search, own in built for field in own if search(field))

    ours = searches(lambda word: bitrex.compile(word, max_cost=2).search)
    theirs = searches(lambda word: regex.compile(f"(?:{word}){{e<=2}}").search)
    yield "one search for each field", "regex", ours, theirs, False

    query = source.page(24)
    listed = source.fields(query, 1_000_000)
    column, whole = pa.array(listed), bitrex.compile(query, syntax="literal", max_cost=2)

    def by_cdist() -> int:
        distances = cdist([query], listed, scorer=Levenshtein.distance, score_cutoff=2)
        return int((distances <= 2).sum())

    def count(hits: bitrex.Columns) -> int:
        return len(hits) - int(pa.table(hits)["cost"].null_count)

    def by_column(threads: int) -> Call:
        return lambda: count(whole.fullmatch_each(column, threads=threads))

    def best(threads: int) -> Call:
        return lambda: count(whole.best_each(column, threads=threads))

    yield "fullmatch_each on a column", "cdist", by_column(1), by_cdist, True
    yield "fullmatch_each on two threads", "one thread", by_column(2), by_column(1), True
    yield "best_each on two threads", "one thread", best(2), best(1), True


def new_patterns(source: Source) -> Iterator[Job]:
    """More patterns than the cache holds, each with its alignment."""
    pages = [source.page(3_000) for _ in range(1_000)]
    sizes = [source.rng.randint(20, 120) for _ in pages]
    jobs = [
        (source.damaged(source.page(size, page), size // 12), page, size // 5)
        for page, size in zip(pages, sizes, strict=True)
    ]

    def ours() -> int:
        found = (bitrex.best(q, page, syntax="literal", max_cost=k) for q, page, k in jobs)
        return sum(m.cost + 1 for m in found if m and m.cigar)

    def theirs() -> int:
        found = (edlib.align(q, page, mode="HW", task="path", k=k) for q, page, k in jobs)
        return sum(m["editDistance"] + 1 for m in found)

    yield "a new pattern for each page", "edlib", ours, theirs, True


def timed(calls: tuple[Call, Call]) -> tuple[list[float], list[int]]:
    """The least times by the clock, in turns. A round that takes many seconds is not repeated."""
    # The first call may draw its inputs.
    calls[0]()
    least, counts, begun, rounds = [float("inf")] * 2, [0, 0], time.perf_counter(), 0
    while rounds < 200 and time.perf_counter() < begun + (10 if rounds < 3 else 1):
        for side, call in enumerate(calls):
            start = time.perf_counter()
            counts[side] = call()
            least[side] = min(least[side], time.perf_counter() - start)
        rounds += 1
    return least, counts


def main(seed: str, english: str, russian: str, *filters: str) -> None:
    def jobs() -> Iterator[tuple[str, Job]]:
        for name, path in [("english", english), ("russian", russian)]:
            for kind in (long_texts, fields, new_patterns, *tables.KINDS):
                yield from ((name, job) for job in kind(Source(path, int(seed))))
        for own in regexes.KINDS:
            name = {"user_agents": "agents", "linkers": "dna"}.get(own.__name__, "english")
            yield from (
                (name, job) for job in own(Source(english, int(seed)), Path(english).parent)
            )

    for name, (job, peer, ours, theirs, must_agree) in jobs():
        if filters and not any(part in job for part in filters):
            continue
        least, counts = timed((ours, theirs))
        if not counts[0] or (must_agree and counts[0] != counts[1]):
            sys.exit(f"{job} in {name}: we count {counts[0]}, and {peer} {counts[1]}")
        print(job, name, peer, *least, counts[0], sep="\t", flush=True)
    if not filters or any(part in tables.MEMORY for part in filters):
        print(tables.MEMORY, tables.peak_of_a_join(english, int(seed)), sep="\t")


if __name__ == "__main__":
    main(*sys.argv[1:])
