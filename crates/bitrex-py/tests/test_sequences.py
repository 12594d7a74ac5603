"""Circles, every span, and Biopython's sequences."""

import pickle
import random
import re

import drawn
import pytest
from Bio.Restriction import EcoRI
from Bio.Seq import MutableSeq, Seq

import bitrex


@pytest.mark.parametrize("kind", [str, bytes, bytearray])
def test_a_match_across_the_origin(kind):
    like = str if kind is str else str.encode
    site = bitrex.compile(like("(GAA)(T)(TTC)"), circular=True, max_cost=1)
    text = "TCCCCCCCGAAT" if kind is str else kind(b"TCCCCCCCGAAT")
    m = pickle.loads(pickle.dumps(site)).search(text)
    assert (m.span(), m.span(3), m[0], m[3]) == ((8, 15), (12, 15), like("GAATTCC"), like("TCC"))
    assert (m.word, m.expand(like(r"\3\1")), m.cost) == (like("GAATTTC"), like("TCCGAA"), 1)
    assert [(edit.start, edit.text) for edit in m.edits] == [(13, like("C"))]
    assert site.findall(text) == [m.groups()] and "GAATTCC" in repr(m)
    table = site.find_each([text], include=["groups"]).to_pydict()
    assert (table["end"], table["text"], table["groups"][0]["3"]) == ([15], [m[0]], m[3])


def test_offsets_on_a_circle_count_characters():
    rng = random.Random(1)
    for _ in range(200):
        text, pattern = drawn.text(rng, 1, 9), f"({rng.choice(drawn.SYMBOLS)}).?(.)"
        built = bitrex.compile(pattern, circular=True, overlapping="all")
        arcs = [(start, start + n) for start in range(len(text)) for n in range(len(text) + 1)]
        expected = [m for arc in arcs if (m := re.compile(pattern).fullmatch(text * 2, *arc))]
        for found in (built.finditer(text), built.finditer(text + "é!", 0, len(text))):
            assert [(m.regs, m[0], m[2]) for m in found] == [(m.regs, m[0], m[2]) for m in expected]
        assert built.find_each([text]).to_pydict()["end"] == [m.end() for m in expected]


def test_sites_are_those_of_biopython_from_any_origin():
    rng, site = random.Random(2), bitrex.compile(EcoRI.site, circular=True)
    plasmid = "".join(drawn.text(rng, 5, 20, "ACGT") + EcoRI.site for _ in range(3))
    for cut in range(len(plasmid)):
        turned = Seq(plasmid[cut:] + plasmid[:cut])
        # It gives the place of the base after the cut, counted from 1.
        cuts = sorted((m.start() + 1) % len(plasmid) + 1 for m in site.finditer(turned))
        assert cuts == sorted(EcoRI.search(turned, linear=False))


def test_what_needs_an_edge_is_refused_on_a_circle():
    site = bitrex.compile("GAATTC", circular=True)
    for call in (
        site.split,
        site.ends,
        lambda it: site.sub("", it),
        lambda it: site.sub_each("", [it]),
    ):
        with pytest.raises(ValueError, match="circular=True"):
            call("TTCGAA")
    for keywords in ({"anchor": "start"}, {"overhang": 0.5}, {"lines": True}):
        with pytest.raises(ValueError, match="leave out circular"):
            bitrex.compile("GAATTC", circular=True, **keywords)


def test_every_span():
    products = pickle.loads(pickle.dumps(bitrex.compile("GGC.{1,9}TTC", overlapping="all")))
    assert [m.span() for m in products.finditer("GGCAATTCAATTC")] == [(0, 8), (0, 13)]
    assert next(bitrex.finditer("A+", "A" * 1_000_000, overlapping="all")).span() == (0, 1)
    with pytest.raises(TypeError, match="or 'all'"):
        bitrex.compile("A", overlapping="every")


@pytest.mark.parametrize("kind", [Seq, MutableSeq])
def test_a_sequence_is_a_text_a_cell_or_a_pattern(kind):
    read = kind("ccgaatccaa")
    assert bitrex.search("GGATTC", read, both_strands=True)[0] == "gaatcc"
    assert bitrex.search(b"gaat", read)[0] == b"gaat"
    assert bitrex.sub(kind("gaat"), "-", read) == "cc-ccaa"
    for patterns in ([kind("gaat")], {"gaat": kind("gaat")}, [(kind("gaat"), 1)]):
        assert bitrex.PatternSet(patterns).best_each([read, None]).to_pydict()["name"] == [
            "gaat",
            None,
        ]
    with pytest.raises(TypeError, match="expected a list of texts"):
        bitrex.compile("a").best_each(read)
    with pytest.raises(TypeError, match="got one pattern"):
        bitrex.PatternSet(read)
