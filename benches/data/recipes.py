"""How often the manual's recipes for scans and quotations are right, on damage drawn by a seed.

Usage: recipes.py SEED ENGLISH_TEXT
"""

import random
import sys
from pathlib import Path
from typing import Any

import bitrex

TRIALS = 1000
# What a scanner reads, and what the page has.
SLIPS = [("0", "O"), ("O", "0"), ("S", "5"), ("l", "1"), ("1", "l"), ("B", "8"), ("rn", "m")]
LIGATURES = {"ffi": "ﬃ", "fi": "ﬁ", "fl": "ﬂ", "'": "’", "-": "–"}


def scanned(rng: random.Random, line: str) -> str:
    """A line after two slips, each where the line has the symbol for it."""
    for _ in range(2):
        read, meant = rng.choice(SLIPS)
        if places := [at for at in range(len(line)) if line.startswith(meant, at)]:
            at = rng.choice(places)
            line = line[:at] + read + line[at + len(meant) :]
    return line


def fields(rng: random.Random) -> None:
    """A sum is whole if its group spans all of it, and right if the group's word is the sum."""
    costs = bitrex.Costs(3, 3, 3, pairs=dict.fromkeys(SLIPS, 1))
    ways: dict[str, Any] = {
        "unit costs": {"max_cost": 2},
        "unit costs and fewest-gaps": {"max_cost": 2, "ties": "fewest-gaps"},
        "the scanner's costs and fewest-gaps": {
            "max_cost": 4,
            "costs": costs,
            "ties": "fewest-gaps",
        },
    }
    sums = [f"{rng.randrange(10, 1000)}.{rng.randrange(100):02}" for _ in range(TRIALS)]
    lines = [scanned(rng, f"Total amount: ${own} due") for own in sums]
    for name, keywords in ways.items():
        field = bitrex.compile(r"amount: \$(?P<sum>[0-9]+\.[0-9]{2})", **keywords)
        found = field.best_each(lines, include=["groups", "group_words"]).to_pydict()
        read = [line.partition("$")[2].split()[0] for line in lines]
        whole = sum(it == {"sum": own} for it, own in zip(found["groups"], read, strict=True))
        right = sum(it == {"sum": own} for it, own in zip(found["group_words"], sums, strict=True))
        print(f"fields, {name}: {whole / TRIALS:.1%} whole, {right / TRIALS:.1%} right")


def typeset(rng: random.Random, words: list[str]) -> str:
    """Words with ligatures, curly quotes and line breaks."""
    text = "".join(word + ("\n    " if rng.random() < 0.1 else " ") for word in words)
    for plain, printed in LIGATURES.items():
        text = text.replace(plain, printed)
    return text


def quotations(rng: random.Random, words: list[str]) -> None:
    """A quotation of 30 words less ten is right if both its edges are within two symbols."""
    folds = ("letters", "space", "punctuation")
    ways: dict[str, Any] = {
        "unit costs": {},
        "folds": {"fold": folds},
        "folds and gap_open": {"fold": folds, "costs": bitrex.Costs(1, 6, 6, gap_open=10)},
    }
    right = dict.fromkeys(ways, 0)
    for _ in range(TRIALS // 5):
        first, cut = rng.randrange(len(words) - 330), rng.randint(8, 12)
        before, source, after = (
            words[first + a : first + b] for a, b in [(0, 150), (150, 180), (180, 330)]
        )
        start, middle = typeset(rng, before), typeset(rng, source)
        page, span = (
            start + middle + typeset(rng, after),
            (len(start), len(start + middle.rstrip())),
        )
        quotation = " ".join(source[:cut] + source[cut + 10 :])
        for name, keywords in ways.items():
            m = bitrex.best(quotation, page, syntax="literal", max_cost=200, **keywords)
            right[name] += m is not None and all(
                abs(a - b) <= 2 for a, b in zip(m.span(), span, strict=True)
            )
    for name, count in right.items():
        print(f"quotations, {name}: {count / (TRIALS // 5):.1%}")


if __name__ == "__main__":
    drawn = random.Random(int(sys.argv[1]))
    fields(drawn)
    quotations(drawn, Path(sys.argv[2]).read_text(errors="replace")[: 3 << 20].split())
