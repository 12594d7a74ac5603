"""Approximate search beside `regex`, RapidFuzz and edlib."""

import math
import random

import drawn
import edlib
import pytest
import regex
from rapidfuzz.distance import OSA, Hamming, Levenshtein

import bitrex


def pairs(seed, count=400):
    rng = random.Random(seed)
    for _ in range(count):
        word = drawn.text(rng, 1, rng.choice([6, 30, 150]))
        yield rng, word, drawn.damaged(rng, word, rng.randrange(6))


def cost(m):
    return None if m is None else m.cost


def test_whole_strings_cost_what_rapidfuzz_says():
    for rng, word, text in pairs(1):
        k, (extra, missing, wrong) = rng.randrange(8), rng.choices([1, 2, 3], k=3)
        expected = [
            ({}, Levenshtein.distance(word, text)),
            ({"swap": 1}, OSA.distance(word, text)),
            (
                {"costs": bitrex.Costs(extra, missing, wrong)},
                Levenshtein.distance(word, text, weights=(extra, missing, wrong)),
            ),
            (
                {"costs": bitrex.Costs(math.inf, math.inf)},
                Hamming.distance(word, text) if len(word) == len(text) else math.inf,
            ),
        ]
        for keywords, distance in expected:
            p = bitrex.compile(word, max_cost=k, **keywords)
            assert cost(p.fullmatch(text)) == (distance if distance <= k else None), (word, text)
            assert cost(p.fullmatch(f"東{text}é", 1, 1 + len(text))) == cost(p.fullmatch(text))


def test_the_best_match_and_the_ends_are_those_of_edlib():
    for rng, word, copy in pairs(2):
        text = drawn.text(rng, 1, 300) + copy + drawn.text(rng, 0, 300)
        theirs = edlib.align(word, text, mode="HW")
        least, p = theirs["editDistance"], bitrex.compile(word, max_cost=len(word))
        assert p.best(text).cost == least
        if least < len(word):
            ends = [end for end, own in p.ends(text) if own == least]
            assert ends == [last + 1 for _, last in theirs["locations"]]


def test_a_regex_costs_what_regex_says():
    rng, inexact, missed = random.Random(3), 0, 0
    for _ in range(600):
        pattern, text = drawn.solid(rng, 2, groups=False), drawn.text(rng, 1, 5)
        within = (k for k in range(3) if regex.fullmatch(f"#(?:{pattern}){{e<={k}}}#", f"#{text}#"))
        least, m = next(within, None), bitrex.fullmatch(pattern, text, max_cost=2)
        assert cost(bitrex.fullmatch(f"(?:{pattern}){{e<=2}}", text)) == cost(m)
        if cost(m) != least:
            # `regex` misses a few matches. Ours comes with a word that proves its cost.
            assert least is None or m.cost < least, (pattern, text)
            assert regex.fullmatch(pattern, m.word) and Levenshtein.distance(m.word, text) == m.cost
            missed += 1
        inexact += bool(least)
    assert inexact > 100 and missed < 12


def test_the_edits_turn_the_text_into_the_word():
    for rng, word, copy in pairs(4):
        text = drawn.text(rng, 1, 9) + copy
        m = bitrex.best(word, text, max_cost=len(word), swap=1)
        columns = m.alignment.columns
        assert "".join(column.word for column in columns) == m.word == word
        assert "".join(column.text for column in columns) == m[0] == text[m.start() : m.end()]
        assert all(text[column.start : column.end] == column.text for column in columns)
        assert sum(edit.cost for edit in m.edits) == m.cost == m.alignment.cost
        assert [edit for edit in columns if edit.text != edit.word] == list(m.edits)


def test_a_match_tells_its_edits_and_groups():
    m = bitrex.search(r"(?P<name>Lundberg), (\d+)(!)?", "東 Lundbrg, 4l1.", max_cost=2)
    assert repr(m) == "<bitrex.Match object; span=(2, 12), match='Lundbrg, 4', cost=1>"
    assert m.edits == (bitrex.Edit("missing", 7, 7, "", "e", 1),)
    assert [m.group_cost(group) for group in ("name", 2, 3)] == [1, 0, None]
    assert (m.name, m.index, m.expand(r"\g<word> [\1]")) == (None, None, "Lundberg, 4 [Lundbrg]")
    exact = bitrex.search("é+", "aéé")
    assert (exact.cost, exact.cigar, exact.word, exact.edits) == (0, "2=", "éé", ())
    assert str(exact.alignment) == "text     éé\n         ||\npattern  éé"


def test_the_word_is_spelt_as_it_was_typed():
    m = bitrex.search("Córdoba", "CRDOBA", bitrex.I, max_cost=1, ignore_accents=True)
    assert (m.word, m.cigar) == ("Córdoba", "1=1D5=")
    assert m.edits == (bitrex.Edit("missing", 1, 1, "", "ó", 1),)
    exact = bitrex.search("(?i)McAdam", "MCADAM")
    assert (exact.word, exact.cigar, exact.edits) == ("McAdam", "6=", ())
    assert bitrex.sub("(?i)necessary", r"\g<word>", "necesary", max_cost=1) == "necessary"


def test_swaps_overhang_and_wide_symbols_are_drawn():
    m = bitrex.best("receive\t東京", "we recieve\t東", max_cost=1, swap=1, overhang=0.5)
    assert m.alignment.overhang == (0, 1)
    assert str(m.alignment).splitlines() == [
        r"text     recieve\t東",
        r"         |||><||| | .",
        r"pattern  receive\t東京",
    ]
    long = str(bitrex.fullmatch(b"a{100}\xff", b"a" * 100, max_cost=1).alignment).splitlines()
    assert [len(line) for line in long] == [79, 79, 79, 40, 39, 43]


def test_each_keyword_reaches_the_engine():
    def found(pattern, text, flags=0, **keywords):
        return bitrex.findall(pattern, text, flags, **keywords)

    assert found("elephant", "elefant", error_rate=0.25) == ["elefant"]
    assert found("elephant", "elefant", error_rate=0.2) == []
    assert found("MARTIN|HOLDER", "MARTIHOLER", max_cost=1, ties="shortest") == ["MARTI", "HOLER"]
    assert found("aba", "ababa", overlapping=True) == ["aba", "aba"]
    assert found("Cordoba", "CÓRDOBA", bitrex.I, ignore_accents=True) == ["CÓRDOBA"]
    assert found("GARTC", "GAATC GACTC", syntax="iupac") == ["GAATC"]
    assert found("C-x(2)-{P}.", "CAAP CAAG", syntax="prosite") == ["CAAG"]
    assert found("^b", "a\nb", lines=True) == ["b"]
    assert found("a.*b", "a a b b", engine="shortest") == ["a b"]
    assert [m.span() for m in bitrex.shortest("a.*?a", "a a a")] == [(0, 3), (2, 5)]
    costs = bitrex.Costs(9, 9, 9, pairs={("0", "O"): 1})
    assert found("oslo", "0SL0", bitrex.I, costs=costs, max_cost=2) == ["0SL0"]


@pytest.mark.parametrize(
    ("engine", "parameter", "shown"),
    [
        ("thompson", {}, ""),
        ("glushkov", {"tables": 3}, "t = 3"),
        ("approx", {"tables": 3}, "t = 3"),
        ("dual-pa", {"group_size": 2}, "K up to 2"),
        ("bille", {"cluster_size": 8}, "up to 8 states"),
        ("shortest", {}, "REShortSearch"),
    ],
)
def test_every_paper_runs_by_name(engine, parameter, shown):
    p = bitrex.compile(
        "(00 ∨ 10)*1000", syntax="textbook", engine=engine, kernel="paper", **parameter
    )
    assert p.ends("0010001000") == [(6, 0), (10, 0)]
    assert p.info["engine"] == engine and shown in p.info["kernel"] and p.info["simd"] is None
