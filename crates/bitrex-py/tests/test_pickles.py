import copy
import math
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

import bitrex

TEXT = "Codroba, 0slo, Sevila"


def objects():
    costs = bitrex.Costs(2, math.inf, pairs={("0", "O"): 0}, matrix="#!defaults wrong=2\n  l\n- 1")
    return [
        costs,
        bitrex.compile(r"(?P<town>córdoba)", bitrex.I, max_cost=1, swap=1, ignore_accents=True),
        bitrex.PatternSet({1: "Oslo", "es": ("Sevilla", 1)}, costs=costs),
        bitrex.PatternSet([b"Sevilla", (b"Oslo", 1)], error_rate=0.2),
    ]


def check(restored):
    costs, pattern, named, listed = restored
    assert (costs, pattern) == tuple(objects()[:2]) and hash(pattern) == hash(objects()[1])
    assert pattern.search(TEXT)["town"] == "Codroba"
    assert [(m.name, m.cost) for m in named.winners(TEXT)] == [(1, 0), ("es", 1)]
    assert [m.name for m in listed.winners(TEXT.encode())] == [b"Oslo", b"Sevilla"]


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_every_protocol(protocol):
    check(pickle.loads(pickle.dumps(objects(), protocol)))


def test_version_1_opens():
    """Never change the fixture."""
    check(pickle.loads((Path(__file__).parent / "fixtures/version-1.pickle").read_bytes()))


def test_a_later_version_is_refused():
    later = pickle.dumps(bitrex.compile("a"), 0).replace(b"I1\n", b"I2\n")
    with pytest.raises(pickle.UnpicklingError, match=r"version 2.*upgrade"):
        pickle.loads(later)


def test_another_process_searches():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(objects()[1].findall, TEXT).result() == ["Codroba"]


def test_copies_reprs_and_the_cache():
    check(copy.deepcopy(objects()))
    p = bitrex.compile("a", bitrex.I | bitrex.M, max_cost=1, costs=bitrex.Costs(wrong=2))
    assert eval(repr(p)) is p is bitrex.compile(p) and p != bitrex.compile("a")
    bitrex.purge()
    assert eval(repr(p)) is not p and eval(repr(p)) == p
