"""Folding, pairs of strings, the opening of gaps, and tests of the edited symbols."""

import pickle
import random

import pytest
import regex
from Bio.Align import PairwiseAligner

import bitrex

FOLDS = ["letters", "space", "punctuation"]


def test_a_quotation_is_found_in_a_typeset_page():
    page = "In the\n  “ofﬁce” — today."
    m = bitrex.search('the ("office") - today', page, fold=FOLDS)
    assert (m.span(), m[1], m.cost, m.cigar) == ((3, 24), "“ofﬁce”", 0, "20=")
    assert m.word == 'the "office" - today'
    assert "".join(column.text for column in m.alignment.columns) == m[0]
    drawn = "text     ofﬁ ce\n         ||||||\npattern  office"
    assert str(bitrex.search("office", page, fold="letters").alignment) == drawn


def test_folds_reach_sets_columns_and_pickles():
    kinds = ["letters"]
    towns = bitrex.PatternSet(["Gießen", "Łódź"], max_cost=1, fold=kinds)
    kinds.clear()
    found = pickle.loads(pickle.dumps(towns)).best_each(["in Giesen", "Lodz"], include=["word"])
    assert [found.to_pydict()[name] for name in ("end", "cost", "word")] == [
        [9, 4],
        [1, 0],
        ["Gießen", "Łódź"],
    ]
    assert bitrex.compile("a", fold=FOLDS) is bitrex.compile("a", fold=tuple(FOLDS))


def test_ignoring_accents_skips_marks():
    assert bitrex.sub("Malmo", "X", "Malmö C", ignore_accents=True) == "X C"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: bitrex.compile("a", fold=["case"]), "'case' is none of 'letters'"),
        (lambda: bitrex.compile(b"a", fold="space"), "byte mode"),
        (lambda: bitrex.Costs(pairs={("", ""): 1}), "empty on both sides"),
        (lambda: bitrex.Costs(pairs={("abcde", "a"): 1}), "too long"),
        (
            lambda: bitrex.compile("a", max_cost=4, costs=bitrex.Costs(gap_open=1), kernel="paper"),
            "gap",
        ),
    ],
)
def test_what_is_refused(call, cause):
    with pytest.raises((ValueError, bitrex.error), match=cause):
        call()


def test_two_letters_are_read_for_one():
    costs = bitrex.Costs(3, 3, 3, gap_open=1, pairs={("rn", "m"): 1, ("m", "rn"): 1})
    m = bitrex.search("modern", "a rnodem art", costs=costs, max_cost=2)
    assert (m[0], m.cost, m.cigar) == ("rnodem", 2, "1X1I3=1X1D")
    assert bitrex.Costs(matrix=str(costs)) == costs == pickle.loads(pickle.dumps(costs))


def test_the_opening_of_gaps_costs_what_it_does_in_biopython():
    rng = random.Random(1)
    for _ in range(400):
        opening, each, wrong = rng.randint(1, 6), rng.randint(1, 3), rng.randint(1, 7)
        word = "".join(rng.choices("ACGT", k=rng.randint(1, 40)))
        at, until = sorted(rng.choices(range(len(word) + 1), k=2))
        text = word[:at] + "".join(rng.choices("ACGT", k=rng.randint(1, 9))) + word[until:]
        theirs = PairwiseAligner(
            match_score=0,
            mismatch_score=-wrong,
            open_gap_score=-opening - each,
            extend_gap_score=-each,
        )
        costs = bitrex.Costs(each, each, wrong, gap_open=opening)
        m = bitrex.fullmatch(word, text, costs=costs, max_cost=200)
        assert m.cost == -theirs.score(word, text) == sum(edit.cost for edit in m.edits)


def test_only_the_tested_symbols_may_be_edited_as_in_regex():
    rng, matched = random.Random(2), 0
    for budget in ["s<=1:[0-9]", "i<=2:[0-9]", "s<=1,i<=1:1", "s<=2:[^0]"]:
        pattern = f"(?:abc){{{budget}}}"
        for _ in range(300):
            text = "".join(rng.choice([own, own, own + "1", "0", "1", "x"]) for own in "abc")
            expected = bool(regex.fullmatch(pattern, text))
            assert bool(bitrex.fullmatch(pattern, text)) == expected, (pattern, text)
            matched += expected
    assert matched > 100
