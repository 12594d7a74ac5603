"""Every keyword beside values of other types."""

import math
import pickle

import numpy as np
import pytest

import bitrex

SWITCHES = ["overlapping", "ignore_accents", "lines", "whole_words", "both_strands"]
SIZES = ["tables", "group_size", "cluster_size"] + [
    f"limit_{what}" for what in ("positions", "depth", "memory", "cost")
]


@pytest.mark.parametrize("keyword", bitrex.Keywords.__annotations__)
def test_a_wrong_type_is_refused_by_name(keyword):
    is_name = keyword in ("ties", "anchor", "syntax", "engine", "kernel", "simd")
    wrong = [b"1", [], [1], {}, object(), *([0, 1.5] if is_name else ["", "no", "1"])]
    if keyword == "fold":
        wrong = [b"1", [1], object(), 0, True]
    wrong += [False, True] * (is_name or keyword in [*SIZES, "costs"])
    wrong += [math.nan, 0.5] * (keyword in [*SWITCHES, *SIZES, "max_cost"])
    for value in wrong:
        with pytest.raises(TypeError, match=f"^{keyword}: "):
            bitrex.compile("ab", **{keyword: value})
        with pytest.raises(TypeError, match=f"^{keyword}: "):
            bitrex.PatternSet(["ab"], **{keyword: value})


@pytest.mark.parametrize("no", [False, np.False_])
def test_false_turns_an_edit_off(no):
    for keyword, text in [("swap", "ba"), ("overhang", "b")]:
        free, off = (bitrex.compile("ab", **{keyword: value}) for value in (0, no))
        assert free.search(text) and not off.search(text) and free != off
        assert not bitrex.PatternSet(["ab"], **{keyword: no}).best(text)
        assert bitrex.search("ab", "ab", engine="thompson", **{keyword: no})
    assert not bitrex.search("ab", "ba", costs=bitrex.Costs(swap=0), swap=no)
    assert bitrex.search("ab", "b", max_cost=1, error_rate=no)
    for kind in ("extra", "missing", "wrong", "swap"):
        assert bitrex.Costs(**{kind: no}) == bitrex.Costs(**{kind: math.inf})


def test_true_is_1_and_an_integer_is_a_switch():
    assert bitrex.fullmatch("ab", "ba", max_cost=True, swap=True).cost == 1
    for yes, no in [(True, False), (1, 0), (np.True_, np.False_), (np.int64(1), None)]:
        assert bitrex.search("e", "é", ignore_accents=yes)
        assert not bitrex.search("e", "é", ignore_accents=no)
    assert bitrex.search("a", "A", np.int64(bitrex.I)).re.flags == bitrex.I


@pytest.mark.parametrize(
    ("keyword", "value"),
    [
        *((kind, "1") for kind in ("extra", "missing", "wrong", "swap")),
        ("pairs", "ab"),
        ("pairs", 7),
        ("pairs", {("a", "b"): "1"}),
        ("pairs", {("a", "b"): False}),
        ("matrix", b" a"),
    ],
)
def test_a_wrong_type_of_cost_is_refused_by_name(keyword, value):
    with pytest.raises(TypeError, match=f"^{keyword}: "):
        bitrex.Costs(**{keyword: value})


def test_a_pickle_with_a_loose_type_opens():
    class Stored:
        def __init__(self, *fields):
            self.fields = fields

        def __reduce__(self):
            return bitrex._pickles.restore, (1, *self.fields)

    costs = Stored("Costs", (), {"pairs": {("0", "o"): False}})
    keywords = {"ignore_accents": "yes", "limit_cost": True, "costs": costs}
    assert pickle.loads(pickle.dumps(Stored("Pattern", ("eo", 0), keywords))).fullmatch("é0")
