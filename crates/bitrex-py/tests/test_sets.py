import math
import random

import drawn
import pytest

import bitrex


@pytest.mark.parametrize("count", [3, 300])
def test_each_pattern_gives_what_it_gives_alone(count):
    rng = random.Random(count)
    words = {number: (drawn.text(rng, 7, 12), rng.randrange(3)) for number in range(count)}
    text = "".join(drawn.damaged(rng, rng.choice(words)[0], rng.randrange(3)) for _ in range(200))
    alone = [
        (m.span(), name, m.cost, m.cigar)
        for name, (word, k) in words.items()
        for m in bitrex.finditer(word, text, max_cost=k, engine="approx")
    ]
    all_words = bitrex.PatternSet(words)
    assert [(m.span(), m.name, m.cost, m.cigar) for m in all_words.finditer(text)] == sorted(alone)
    assert [(m.span(), m.name) for m in all_words.best(text)] == [
        hit[:2] for hit in sorted(alone) if hit[2] == 0
    ]
    assert len(alone) > 50


def test_winners_are_replaced():
    names = bitrex.PatternSet({"first": "Maria", "full": "Maria (?P<last>Lundberg)"}, max_cost=1)
    text = "Märia och Maria Lundbrg"
    assert [(m.name, m.index, m.span(), m.lastgroup) for m in names.winners(text)] == [
        ("first", 0, (0, 5), None),
        ("full", 1, (10, 23), "last"),
    ]
    assert names.sub(r"\g<pattern>:\g<word>", text) == "first:Maria och full:Maria Lundberg"
    assert names.subn(lambda m: m.name, text, 1) == ("first och Maria Lundbrg", 1)
    assert names.sub(r"\g<last>", "Maria Lundbrg") == "Lundbrg"
    with pytest.raises(IndexError, match="has no group last"):
        names.sub(r"\g<last>", text)
    assert repr(names.best("Maria")) == (
        "[<bitrex.Match object; span=(0, 5), match='Maria', cost=0, name='first'>]"
    )


def test_a_tie_shows_and_its_first_is_replaced():
    codes = bitrex.PatternSet([b"ACGT", b"ACGA"], max_cost=1)
    assert [m.name for m in codes.winners(b"..ACGC..")] == [b"ACGT", b"ACGA"]
    assert codes.sub(rb"<\g<pattern>>", bytearray(b"..ACGC..")) == b"..<ACGT>.."


def test_the_first_rule_that_matches_wins():
    rules = bitrex.PatternSet({"edge": r"Edg/(\d+)", "chrome": r"Chrome/(\d+)"})
    text = "Chrome/120 Edg/119"
    assert rules.first(text).groups() == ("119",)
    assert rules.first(text, endpos=14).name == "chrome"
    assert rules.first("é" + text, 2).span(1) == (16, 19)
    assert [rules.first(text, 12), rules.first(text, 11, 3), rules.first("")] == [None] * 3
    assert bitrex.PatternSet([]).first(text) is None


@pytest.mark.parametrize(
    "keywords",
    [{}, {"max_cost": 1}, {"max_cost": math.inf}, {"max_cost": 1, "both_strands": True}],
)
def test_first_is_the_earliest_pattern_of_finditer(keywords):
    rng = random.Random(1)

    def bases(least, most):
        return "".join(rng.choices("ACGT", k=rng.randint(least, most)))

    def facts(m):
        return m and (*m.span(), m.cost, m.name)

    def plain(text, *bounds):
        return facts(min(rules.finditer(text, *bounds), key=lambda m: m.index, default=None))

    rules = bitrex.PatternSet([bases(3, 5) + "[AC]+" for _ in range(6)], **keywords)
    texts = ["é" * rng.randrange(2) + bases(0, 40) for _ in range(100)]
    for text in texts:
        assert facts(rules.first(text)) == plain(text)
        assert facts(rules.first(text, 3, 20)) == plain(text, 3, 20)
    table = rules.first_each([*texts, None], threads=2).to_pydict()
    rows = list(zip(table["start"], table["end"], table["cost"], table["name"], strict=True))
    assert rows == [plain(text) or (None,) * 4 for text in texts] + [(None,) * 4]
    assert len(set(table["name"])) > 3


def test_an_empty_set_finds_nothing():
    empty = bitrex.PatternSet([])
    assert (len(empty), list(empty.finditer("a")), empty.sub("b", "a")) == (0, [], "a")
    assert empty.best_each(["a"]).to_pydict()["name"] == [None]
