"""Whole words, anchors, strands, and the search with no k."""

import math
import pickle

import pytest

import bitrex


def test_a_whole_word_leaves_the_space_beside_it():
    assert bitrex.sub("Hansen", "[X]", "Mr Hanse came", max_cost=1) == "Mr [X]came"
    assert (
        bitrex.sub("Hansen", "[X]", "Mr Hanse came", max_cost=1, whole_words=True) == "Mr [X] came"
    )
    assert [m.name for m in bitrex.PatternSet(["cat", "at"], whole_words=True).finditer("cat")] == [
        "cat"
    ]
    assert [m.span() for m in bitrex.shortest("a.*b", "aab ab", whole_words=True)] == [
        (0, 3),
        (4, 6),
    ]


@pytest.mark.parametrize(("anchor", "starts"), [("start", [0, 3]), ("end", [1, 3]), ("both", [3])])
def test_an_anchor(anchor, starts):
    found = bitrex.finditer("a|b", "ab\nb", anchor=anchor, lines=True)
    assert [m.start() for m in found] == starts


def test_the_minus_strand():
    m = bitrex.search("GGATTC", "ccgaatccaa", both_strands=True)
    assert (m.span(), m.strand, m[0], m.word) == ((2, 8), "-", "gaatcc", "GGATTC")
    assert repr(m).endswith("cost=0, strand='-'>") and bitrex.search("a", "a").strand == "+"
    p = bitrex.compile("G(GA)TTCA", both_strands=True, max_cost=1)
    m = p.best("éTGAGTCC")
    assert (m.span(), m.span(1), m[1], m.cigar) == ((1, 8), (5, 7), "TC", "3=1X3=")
    assert m.edits == (("wrong", 4, 5, "C", "T", 1),)
    assert p.sub(r"<\g<0>|\g<word>>", "éTGAGTCC") == "é<TGAGTCC|TGAATCC>"
    assert p.match("AATGAATCC").span() == (2, 9) and p.fullmatch("TGAATCC").strand == "-"
    with pytest.raises(ValueError, match="strand"):
        p.ends("A")
    with pytest.raises(ValueError, match="leave out both_strands"):
        bitrex.compile("C-x(2)", syntax="prosite", both_strands=True)


def test_a_match_in_a_buffer_keeps_its_strand():
    m = bitrex.search(b"G(GA)TTCA", bytearray(b"AAAATGAGTCCAAAA"), both_strands=True, max_cost=1)
    assert (m.span(), m.span(1), m.cigar) == ((4, 11), (8, 10), "3=1X3=")


def test_a_column_has_the_strand():
    sites = bitrex.PatternSet({"one": "GGATTC"}, both_strands=True)
    table = sites.best_each(["GGATTC", "N", "GAATCC"]).to_pydict()
    assert (table["strand"], table["name"]) == (["+", None, "-"], ["one", None, "one"])
    assert "strand" not in bitrex.compile("a").find_each(["a"]).to_pydict()


def test_iupac_reads_u_as_t():
    assert bitrex.findall("GGACTACNV", "GGACUACCA", syntax="iupac") == ["GGACUACCA"]
    assert bitrex.PatternSet(["ctac"], syntax="iupac").best("GGAcuacCA")[0].word == "ctac"


def test_the_closest_match_with_no_limit():
    assert bitrex.best("harbour", "the old harbor wall", max_cost=math.inf)[0] == "harbor"
    p = bitrex.compile("harbour", max_cost=math.inf)
    assert p.findall("arbor, harbor, harbur") == ["harbor", "harbur"]
    assert (p.fullmatch("x" * 30).cost, p.search("")) == (30, None)
    towns = bitrex.PatternSet(["Sevilla", "Córdoba"], max_cost=math.inf)
    assert towns.fullmatch_each(["Cordova", "Svl"]).to_pydict()["cost"] == [2, 4]
    for wrong in [{"error_rate": 0.1}, {"engine": "thompson"}]:
        with pytest.raises(ValueError):
            bitrex.compile("a", max_cost=math.inf, **wrong)
    with pytest.raises(TypeError, match="max_cost"):
        bitrex.compile("a", max_cost=-math.inf)


def test_best_and_winners_take_pos_and_endpos():
    text = "é cat, é cot, é cxx"
    p, pets = bitrex.compile(r"\bcat", max_cost=2), bitrex.PatternSet(["cat", "co"], max_cost=1)
    m = p.best(text, 7)
    assert (m.span(), m.pos, p.best(text, 14, 18).span(), p.best(text, 9, 2)) == (
        (9, 12),
        7,
        (16, 18),
        None,
    )
    assert [m.span() for m in pets.best(text, pos=7, endpos=14)] == [(9, 11)]
    assert [(m.name, m.span()) for m in pets.winners(text, 1, 6)] == [("cat", (2, 5))]
    assert pets.best(text, 9, 2) == [] == list(pets.winners(text, 9, 2))


@pytest.mark.parametrize(
    "price", [{"swap": 1}, {"costs": bitrex.Costs(2)}, {"error_rate": 0.3}, {"max_cost": 0}]
)
def test_a_price_that_k_cannot_pay_keeps_the_empty_matches(price):
    assert bitrex.findall("a*", "b", **price) == ["", ""]


def test_the_keywords_pickle():
    keywords = {"whole_words": True, "anchor": "end", "both_strands": True, "max_cost": math.inf}
    for built in [bitrex.compile("GGATTC", **keywords), bitrex.PatternSet(["GGATTC"], **keywords)]:
        [m] = pickle.loads(pickle.dumps(built)).finditer("GAATC GAATCC")
        assert (m.span(), m.strand, m.cost) == ((0, 5), "-", 1)
