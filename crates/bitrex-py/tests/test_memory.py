"""Address space, and cycles of references."""

import gc
import subprocess
import sys
import weakref

import pytest

import bitrex


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_little_address_space_is_reserved():
    program = """
def pages():
    return int(open("/proc/self/statm").read().split()[0])
import mmap
before = pages()
import bitrex
assert bitrex.search("colour", "a color", max_cost=1)
print((pages() - before) * mmap.PAGESIZE >> 20)
"""
    assert int(subprocess.check_output([sys.executable, "-c", program])) < 150


class Str(str):
    pass


class Bytes(bytes):
    pass


class Buffer(bytearray):
    def __hash__(self):
        return 0


def started(matches):
    next(matches)
    return matches


HOLDERS = {
    "a match of it": lambda own, a: bitrex.search(a, own),
    "several matches of it": lambda own, a: list(bitrex.finditer(a, own)),
    "the best matches in it": lambda own, a: bitrex.PatternSet([a]).best(own),
    "an iterator over it": lambda own, a: bitrex.finditer(a, own),
    "a started iterator over it": lambda own, a: started(bitrex.PatternSet([a]).winners(own)),
    "a set with it as a name": lambda own, a: bitrex.PatternSet({own: a}),
    "a match of that set": lambda own, a: bitrex.PatternSet({own: a}).best(a),
    "an iterator of that set": lambda own, a: bitrex.PatternSet({own: a}).finditer(a),
}


@pytest.mark.parametrize("holder", HOLDERS)
@pytest.mark.parametrize(
    "own", [Str("a a é"), Bytes(b"a a"), Buffer(b"a a")], ids=lambda own: type(own).__name__
)
def test_a_cycle_is_collected_and_no_sooner(own, holder):
    own, witness = type(own)(own), set()
    gone = weakref.ref(witness)
    own.held = HOLDERS[holder](own, "a" if isinstance(own, str) else b"a"), witness
    del witness
    gc.collect()
    assert gone() is own.held[1]
    del own
    gc.collect()
    assert gone() is None


def test_a_cycle_through_a_pattern_is_collected():
    source = Str("a")
    source.held = [bitrex.Pattern(source).search("a"), towns := bitrex.PatternSet([source])]
    assert len(towns.best_each(["a"])) == 1
    gone = weakref.ref(source)
    del source, towns
    gc.collect()
    assert gone() is None
