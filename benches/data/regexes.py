"""The jobs of `python.py` on patterns that people already have: lists of rules, reads and `re`.

They are in English or in DNA, so they run once. `folder` holds the corpora.
"""

import contextlib
import functools
import re
import sys
import timeit
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any

import regex
import ua_parser_rs
from jobs import Call, Job, Source

import bitrex
import bitrex.re

sys.path.append(str(Path(__file__).parents[2] / "crates/bitrex-py/tests"))
import harvest

# So many harvested patterns are drawn, and so many around the median stand for it.
DRAWN, AROUND_THE_MEDIAN = 300, 15


def user_agents(_: Source, folder: Path) -> Iterator[Job]:
    """The peer's calls give the text of the groups too."""
    agents = (folder / "agents.txt").read_text().splitlines()

    def job(name: str, extractor: Any, fields: int) -> Job:
        rules = (folder / f"{name}.rules").read_text().splitlines()
        ours = bitrex.PatternSet(rules, bitrex.A, ties="first").first
        # The peer refuses a rule with no group, unless it is given something to report.
        flags = (None,) * (name == "devices")
        theirs = extractor(
            [
                (rule, *flags, None if re.compile(rule).groups else "-", *[None] * fields)
                for rule in rules
            ]
        ).extract
        return (
            f"the first rule with its groups: {name}",
            "ua-parser-rs",
            lambda: sum(1 for m in map(ours, agents) if m and m.groups() is not None),
            lambda: sum(1 for found in map(theirs, agents) if found),
            # The peer reads a count such as {0,100} as *, so some rules for devices match more.
            name != "devices",
        )

    yield job("browsers", ua_parser_rs.UserAgentExtractor, 4)
    yield job("systems", ua_parser_rs.OSExtractor, 4)
    yield job("devices", ua_parser_rs.DeviceExtractor, 2)


def linkers(source: Source, folder: Path) -> Iterator[Job]:
    """Reads of single cells: two barcodes around a linker, a molecule's tag, and a tail of T."""
    dna = Source(str(folder / "dna.txt"), source.rng.getrandbits(32))
    dna.text = re.sub("[^ACGT]", "", dna.text)

    def job(length: int, edits: int) -> Job:
        linker = dna.page(length)
        pattern = f"^(.{{8,11}})(?:{linker}){{e<={edits}}}(.{{8}})(.{{6}})TTT"

        def read() -> str:
            own = dna.damaged(linker, dna.rng.choice([0, 0, 1, 2, 3]))
            return dna.page(dna.rng.randint(8, 11)) + own + dna.page(14) + "T" * 12

        reads = [read() for _ in range(5_000)]

        def groups(search: Callable[[str], Any]) -> Call:
            return lambda: sum(1 for m in map(search, reads) if m and m.groups())

        ours, theirs = bitrex.compile(pattern).best, regex.compile(pattern, regex.BESTMATCH).search
        name = f"groups around a linker: {length} bases, {edits} edits"
        return name, "regex", groups(ours), groups(theirs), False

    yield from (job(22, 2), job(15, 1), job(30, 3))


def loops_of_search(source: Source, _: Path) -> Iterator[Job]:
    text = source.page(200_000)

    def job(pattern: str, k: int) -> Job:
        compiled = bitrex.compile(pattern, max_cost=k)

        def loop() -> int:
            count = pos = 0
            while found := compiled.search(text, pos):
                count, pos = count + 1, found.end()
            return count

        name = f"a loop of search: `{pattern}`, k = {k}"
        return (
            name,
            "finditer",
            loop,
            lambda: sum(1 for m in compiled.finditer(text) if m.end()),
            False,
        )

    for pattern in (r"\w+", r"[a-z]{4,}", r"\b[a-z]+ing\b", "the"):
        yield from (job(pattern, 0), job(pattern, 1))


@functools.cache
def harvested() -> list[re.Pattern[str]]:
    taken = []
    for theirs in harvest.patterns():
        with contextlib.suppress(re.error), warnings.catch_warnings(action="ignore"):
            bitrex.re.compile(theirs)
            taken += [theirs] * isinstance(theirs.pattern, str)
    return taken


def calls_of_re(source: Source, _: Path) -> Iterator[Job]:
    """Each text has words of its pattern: half of the short ones do, and a long one has ten."""

    def short(theirs: re.Pattern[str]) -> list[str]:
        words = [harvest.word(source.rng, theirs)[:60] for _ in range(10)]
        return [*words, *(source.page(source.rng.randint(10, 60)) for _ in words)] * 10

    def long(theirs: re.Pattern[str]) -> list[str]:
        return ["".join(source.page(10_000) + harvest.word(source.rng, theirs) for _ in range(10))]

    def call(module: ModuleType, name: str, theirs: re.Pattern[str], texts: list[str]) -> Call:
        method = getattr(module.compile(theirs), name)
        firsts = [["-"] * len(texts)] * (name == "sub")
        return lambda: len([*map(method, *firsts, texts)])

    @functools.cache
    def middle(name: str, draw: Callable[[re.Pattern[str]], list[str]]) -> list[list[Call]]:
        pairs = []
        for theirs in source.rng.sample(harvested(), DRAWN):
            texts = draw(theirs)
            pairs.append([call(module, name, theirs, texts) for module in (bitrex.re, re)])
        pairs.sort(key=lambda pair: least(pair[1]) / least(pair[0]))
        return pairs[(DRAWN - AROUND_THE_MEDIAN) // 2 :][:AROUND_THE_MEDIAN]

    def least(own: Call) -> float:
        first = timeit.timeit(own, number=1)
        return first if first > 0.02 else min(timeit.repeat(own, number=1, repeat=5))

    def job(size: str, name: str, draw: Callable[[re.Pattern[str]], list[str]]) -> Job:
        def side(which: int) -> Call:
            return lambda: sum(pair[which]() for pair in middle(name, draw))

        return f"bitrex.re on {size}: {name}", "re", side(0), side(1), True

    yield from (job("short strings", name, short) for name in ("match", "search", "findall", "sub"))
    yield from (job("100 kB", name, long) for name in ("search", "findall", "sub"))


KINDS = (user_agents, linkers, loops_of_search, calls_of_re)
