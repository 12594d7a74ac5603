"""Holds the Python package to a release. `cargo xtask compat python` runs it twice.

`record FILE SEED COUNT`, with the release, stores its signatures, and for each of COUNT seeded
patterns a pickle and the results of every call. `check FILE`, with today's package, requires those
results from the same arguments and from the pickle.
"""

import inspect
import math
import pickle
import random
import re
import sys
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import bitrex

LETTERS = ["abc", "ACGT", "aeoOsnéñÉ", "мирМ東 "]
FLAGS = [re.I, re.M, re.S, re.A]
# Values of another type than a keyword's own, which a release may have taken and pickled.
LOOSE = [("swap", True), ("swap", False), ("overhang", True), ("overhang", False)]
LOOSE += [("max_cost", True), ("error_rate", False), ("lines", 1), ("overlapping", None)]


@dataclass
class Case:
    """The arguments of a pattern or a set, as plain data, and the texts to search."""

    patterns: Any
    flags: int
    keywords: dict[str, Any]
    texts: list[Any]
    has_loose_keyword: bool

    @property
    def is_set(self) -> bool:
        return isinstance(self.patterns, (list, dict))

    def build(self) -> Any:
        keywords = {**self.keywords}
        if "costs" in keywords:
            keywords["costs"] = bitrex.Costs(**keywords["costs"])
        build = bitrex.PatternSet if self.is_set else bitrex.compile
        return build(self.patterns, self.flags, **keywords)


class Correction(NamedTuple):
    """Results that a release had wrong, and that today's package may give otherwise."""

    reason: str
    applies: Callable[[Case, str], bool]


CORRECTIONS: list[Correction] = [
    Correction(
        "a letter that was typed is spelt as it was typed",
        lambda case, call: call == "words" and (folds_case(case) or folds_accents(case)),
    ),
    Correction(
        "False turned an edit on, at no cost",
        lambda case, _: any(case.keywords.get(edit) is False for edit in ("swap", "overhang")),
    ),
]


def folds_case(case: Case) -> bool:
    return bool(case.flags & re.I) or case.keywords.get("syntax") in ("iupac", "prosite")


def folds_accents(case: Case) -> bool:
    return bool(case.keywords.get("ignore_accents"))


def regex(rng: random.Random, letters: str, depth: int) -> tuple[str, str]:
    """A regex and one of its words."""
    word = "".join(rng.choices(letters, k=rng.randint(1, 5)))
    if depth == 0:
        classes = [(f"[{word}]", word[0]), (".", word[0]), (r"\d", "7"), (r"\w", word[0].strip())]
        return rng.choice([*classes, *[(word, word)] * 6, (rf"\b{word}", f" {word}")])
    (first, one), (second, other) = (regex(rng, letters, rng.randrange(depth)) for _ in range(2))
    return rng.choice(
        [
            *[(first + second, one + other)] * 3,
            (f"({first}|{second})", other),
            (f"(?P<g{rng.randrange(10**6)}>{first}){second}", one + other),
            (f"(?:{first}){rng.choice(['*', '+', '{1,3}'])}{second}", 2 * one + other),
            (f"{first}({second})?", one),
            (f"(?:{word}){rng.choice(['{e<=1}', '{s<=1}', '{i<=1,d<=1}'])}{second}", word + other),
        ]
    )


def pattern(rng: random.Random, letters: str, syntax: str) -> tuple[str, str]:
    """A pattern in a notation, and one of its words."""
    word = "".join(rng.choices(letters, k=rng.randint(4, 12)))
    match syntax:
        case "literal":
            return f"{word}.*", f"{word}.*"
        case "iupac":
            return f"{word}NR", f"{word}CA"
        case "prosite":
            return "-".join(word) + "-x(1,2)-[AC]", f"{word}GA"
        case "textbook":
            return f"({word}∨{word[:2]})*{word[-1]}", word + word[-1]
    return (word, word) if rng.random() < 0.3 else regex(rng, letters, 3)


def edits(rng: random.Random, letters: str) -> dict[str, Any]:
    """The keywords of a search with errors."""
    costs: dict[str, Any] = {"extra": rng.choice([1, 2, math.inf]), "wrong": rng.randint(1, 3)}
    costs |= rng.choice(
        [
            {"missing": 2, "swap": 1},
            {"pairs": {(letters[0], letters[1]): 0, (letters[2], ""): 1}},
            {"matrix": f"#!defaults missing=2\n  {letters[0]}\n{letters[1]} 1\n"},
        ]
    )
    limit = rng.choice([{"max_cost": 1}, {"max_cost": 2}, {"error_rate": 0.25}])
    ties = rng.choice(["longest", "shortest", "fewest-gaps"])
    more = {"costs": costs, "swap": 1, "overhang": 0.5, "ties": ties, "overlapping": True}
    return limit | {name: value for name, value in more.items() if rng.random() < 0.25}


def draw(rng: random.Random) -> Case:
    syntax = rng.choice([*["regex"] * 12, "literal", "iupac", "prosite", "textbook"])
    letters = rng.choice(LETTERS) if syntax in ("regex", "literal") else "ACGT"
    is_bytes = letters.isascii() and syntax != "textbook" and rng.random() < 0.3
    keywords = edits(rng, letters) if rng.random() < 0.7 else {}
    engine = "approx" if keywords else rng.choice(["thompson", "glushkov", "dual-pa", "bille"])
    more = {"lines": True, "engine": engine, "simd": "none", "limit_positions": 5000}
    keywords |= {name: value for name, value in more.items() if rng.random() < 0.1}
    keywords |= {"syntax": syntax} if syntax != "regex" else {}
    keywords |= {"ignore_accents": True} if not is_bytes and rng.random() < 0.15 else {}
    is_loose = rng.random() < 0.03
    keywords |= [rng.choice(LOOSE)] if is_loose else []
    flags = sum(flag for flag in FLAGS if rng.random() < (0.2 if syntax == "regex" else 0.02))

    def typed(text: str) -> str | bytes:
        return text.encode() if is_bytes else text

    def damaged(word: str) -> str:
        slips = ["", rng.choice(letters), "\n"]
        return "".join(c if rng.random() < 0.9 else rng.choice([*slips, c.upper()]) for c in word)

    sources, words = zip(*(pattern(rng, letters, syntax) for _ in range(3)), strict=True)
    first, second, third = map(typed, sources)
    sets = [[first, second, third], {"a": first, "b": (second, 1)}, {7: first, 9: third}]
    texts = [" ".join(map(damaged, rng.choices(words, k=count))) for count in (0, 2, 6)]
    texts.append(damaged(words[0]))
    patterns = rng.choice([*[first] * 6, *sets])
    return Case(patterns, flags, keywords, [*map(typed, texts)], is_loose)


def shown(match: Any) -> Any:
    """All that a match holds, but for its alignment."""
    if match is None:
        return None
    costs = [match.group_cost(group) for group in range(len(match.regs))]
    last = match.lastindex, match.lastgroup
    return match.regs, match[0], match.groupdict(), last, costs, match.name, match.index


def results(searcher: Any, case: Case) -> dict[str, Any]:
    """For each call, what it gives on each text, or the name of the exception that it raises."""

    def each(matches: Iterable[Any]) -> list[Any]:
        return [shown(match) for match in matches]

    def typed(text: str) -> str | bytes:
        return text.encode() if isinstance(case.texts[0], bytes) else text

    def alignment(match: Any) -> Any:
        steps = [(edit.kind, edit.start, edit.end, edit.cost) for edit in match.edits]
        return match.cigar, match.alignment.overhang, steps

    calls: dict[str, Callable[[Any], Any]] = {
        "finditer": lambda text: each(searcher.finditer(text)),
        "finditer in a range": lambda text: each(searcher.finditer(text, 2, 15)),
        "alignments": lambda text: [*map(alignment, searcher.finditer(text))],
        "words": lambda text: [(m.word, str(m.alignment)) for m in searcher.finditer(text)],
        "subn": lambda text: searcher.subn(typed(r"<\g<0>>"), text),
        "sub": lambda text: searcher.sub(lambda match: match[0][::-1], text, 2),
        "best_each": lambda text: searcher.best_each([text, None]).to_pydict(),
        "fullmatch_each": lambda text: searcher.fullmatch_each([text]).to_pydict(),
        "find_each": lambda text: searcher.find_each([None, text]).to_pydict(),
    }
    if case.is_set:
        calls["best"] = lambda text: each(searcher.best(text))
        calls["winners"] = lambda text: each(searcher.winners(text))
        calls["attributes"] = lambda _: (searcher.patterns, searcher.names, searcher.flags)
    else:
        for name in ("search", "match", "fullmatch", "best"):
            calls[name] = lambda text, name=name: shown(getattr(searcher, name)(text))
        calls |= {name: getattr(searcher, name) for name in ("findall", "split", "ends")}
        calls["shortest"] = lambda text: each(searcher.shortest(text))
        calls["attributes"] = lambda _: (searcher.pattern, searcher.groupindex, searcher.flags)
    return {name: [attempt(call, text) for text in case.texts] for name, call in calls.items()}


class Raised(NamedTuple):
    name: str


def attempt(call: Callable[..., Any], *arguments: Any) -> Any:
    try:
        return call(*arguments)
    except Exception as error:
        return Raised(type(error).__name__)


def public_items() -> dict[str, Any]:
    items = {name: getattr(bitrex, name) for name in bitrex.__all__}
    for owner, kind in [*items.items()]:
        if isinstance(kind, type):
            names = [name for name in dir(kind) if not name.startswith("_")]
            items |= {f"{owner}.{name}": getattr(kind, name) for name in names}
    return items | {f"the keyword {name}": None for name in bitrex.Keywords.__annotations__}


def signatures() -> dict[str, list[tuple[str, str, str | None]]]:
    """For each public item, the name, the kind and any default of each of its parameters."""

    def parameters(item: Any) -> list[tuple[str, str, str | None]]:
        signature = attempt(inspect.signature, item)
        found = [] if isinstance(signature, Raised) else signature.parameters.values()
        return [
            (p.name, p.kind.name, None if p.default is p.empty else repr(p.default)) for p in found
        ]

    return {name: parameters(item) for name, item in public_items().items()}


def takes_the_calls_of(now: list[Any], then: list[Any]) -> bool:
    """Whether each released parameter is there, in its place, and each new one is optional."""

    def positional(parameters: list[Any]) -> list[Any]:
        return [parameter for parameter in parameters if "POSITIONAL" in parameter[1]]

    new = [parameter for parameter in now if parameter not in then]
    return not then or (
        set(then) <= set(now)
        and positional(now)[: len(positional(then))] == positional(then)
        and all(default is not None or kind.startswith("VAR_") for _, kind, default in new)
    )


def record(path: Path, seed: int, count: int) -> None:
    rng, entries = random.Random(seed), []
    for case in (draw(rng) for _ in range(count)):
        if not isinstance(searcher := attempt(case.build), Raised):
            stored = pickle.dumps(searcher, rng.randint(0, pickle.HIGHEST_PROTOCOL))
            entries.append((case, stored, results(searcher, case)))
    found = sum(any(isinstance(one, list) and one for one in e[2]["finditer"]) for e in entries)
    if 2 * found < count:
        sys.exit(f"only {found} of {count} patterns found anything")
    path.write_bytes(pickle.dumps((bitrex.__file__, signatures(), entries)))


def differences(case: Case, searcher: Any, then: dict[str, Any]) -> Iterable[str]:
    if isinstance(searcher, Raised):
        yield f"it raises {searcher.name}"
        return
    for call, now in results(searcher, case).items():
        if not any(correction.applies(case, call) for correction in CORRECTIONS):
            for text, old, new in zip(case.texts, then[call], now, strict=True):
                # A call that was refused may come to be taken.
                if old != new and not isinstance(old, Raised):
                    yield f"{call} on {text!r} gave {old}, and gives {new}"


def check(path: Path) -> None:
    origin, released, entries = pickle.loads(path.read_bytes())
    if origin == bitrex.__file__:
        sys.exit(f"the release and today's package are both {origin}")
    today, faults = signatures(), []
    for name, then in released.items():
        if name not in today or not takes_the_calls_of(today[name], then):
            faults.append(f"{name} took {then}, and takes {today.get(name, 'nothing: it is gone')}")
    for case, stored, then in entries:
        ways = {"its pickle": attempt(pickle.loads, stored)}
        # A keyword of the wrong type may come to be refused, but what was stored must still open.
        ways |= {} if case.has_loose_keyword else {"its arguments": attempt(case.build)}
        for way, searcher in ways.items():
            if fault := next(iter(differences(case, searcher, then)), None):
                faults.append(f"{case}, from {way}: {fault}")
    if faults:
        sys.exit("\n".join([*faults[:20], f"{len(faults)} differ from the release"]))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    match sys.argv[1:]:
        case ["record", file, seed, count]:
            record(Path(file), int(seed), int(count))
        case ["check", file]:
            check(Path(file))
        case _:
            sys.exit(__doc__)
