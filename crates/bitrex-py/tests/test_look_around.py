"""The first match, look-around, and the notations of Python's `regex`, in `bitrex` itself."""

import pickle
import random

import drawn
import pytest
import regex

import bitrex


def test_the_first_match_and_look_around_are_those_of_regex():
    rng, found = random.Random(3), 0
    for _ in range(400):
        solid = [drawn.solid(rng, 2) for _ in range(4)]
        before, after = (rng.choice(["(?=", "(?!", "(?<=", "(?<!"]) for _ in range(2))
        pattern = f"{before}{solid[0]})(?:{solid[1]})+?(?:{solid[2]}|.){after}{solid[3]})"
        theirs, ours = regex.compile(pattern), bitrex.compile(pattern, ties="first")
        in_set = bitrex.PatternSet(["x", pattern], ties="first")
        for text in (drawn.text(rng, 0, 20) for _ in range(5)):
            right = [m.regs for m in theirs.finditer(text)]
            assert [m.regs for m in ours.finditer(text)] == right, (pattern, text)
            assert [m.regs for m in in_set.finditer(text)] == right, (pattern, text)
            found += len(right)
    assert found > 300


def test_a_number_before_a_word():
    assert bitrex.findall(r"\b\d{4}(?= edition\b)", "the 1998 edition cost 2500") == ["1998"]
    assert bitrex.search(r"(?<!x)(a)(?<=a)(b)", "ab").lastindex == 2


def test_the_groups_of_look_around_in_a_column():
    rule = bitrex.compile(r"(?<=(\d+) )(miles)(?= (\w+))", max_cost=1)
    row = rule.best_each(["12 mils north"], include=["groups", "group_words"]).to_pydict()
    assert row["groups"] == [{"1": "12", "2": "mils", "3": "north"}]
    assert row["group_words"] == [{"1": "12", "2": "miles", "3": "north"}]


def test_the_notations_of_regex():
    assert bitrex.sub(r"(?e)\m(?:Hansen){e<=1}\M", "[X]", "Mr Hanse came") == "Mr [X] came"
    assert bitrex.findall(r"(?xV1) \m a  # a comment with [", "éa a", bitrex.A) == ["a", "a"]
    text = "Hanse and Hansen"
    assert bitrex.search("(?V0)(?:Hansen){s+i+d<=1}", text).span() == (0, 6)
    assert bitrex.search("(?b)(?:Hansen){s+i+d<=1}", text).span() == (10, 16)


def test_the_first_match_pickles_and_takes_no_edit():
    quoted = pickle.loads(pickle.dumps(bitrex.compile('"(.*?)"', ties="first")))
    assert quoted.findall('"north side", "south"') == ["north side", "south"]
    for build in (bitrex.compile, lambda own, **keywords: bitrex.PatternSet([own], **keywords)):
        with pytest.raises(ValueError, match=r"first match.*leave out ties='first'"):
            build("abc", max_cost=1, ties="first")
