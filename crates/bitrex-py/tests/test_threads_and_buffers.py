"""Long searches, threads, signals, and texts that can change."""

import array
import mmap
import random
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import drawn
import pytest

import bitrex

BASES = drawn.text(random.Random(1), 100_000, 100_000, "ACGT")


def slow():
    """A pattern and a text that would take many minutes."""
    return bitrex.compile(f"(?:{BASES[:9_000]})+N{{9}}", max_cost=1, kernel="paper"), BASES * 300


@pytest.mark.parametrize(
    "call",
    [
        lambda p, text: p.search(text),
        lambda p, text: next(p.finditer(text)),
        lambda p, text: p.sub("", text),
        lambda p, text: p.fullmatch_each([BASES[:9_000] * 3_000] * 99, threads=1),
        lambda p, text: p.best_each([text] * 3, threads=2),
        lambda p, text: p.find_each([text[:100]] * 3_000_000),
    ],
)
def test_ctrl_c_ends_a_search_that_another_thread_outlives(call, request):
    # A job that a shell starts in the background ignores SIGINT, and Python then leaves it so.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    p, text = slow()
    # The timer can only fire if the search has released the interpreter.
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        call(p, text)
    timer.join()
    assert p.fullmatch(BASES[:9_000] + "N" * 8).cost == 1


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs an interval timer")
@pytest.mark.parametrize("call", ["alignment", "ends", "best", "to_pydict"])
def test_signals_are_heeded_while_a_long_list_is_made(call, request):
    text = "AC" * 300_000
    m, letters = bitrex.fullmatch("(?:AC)+", text, max_cost=1), bitrex.PatternSet(["A", "C"])
    hits = letters.find_each([text])
    make = {
        "alignment": lambda: m.alignment,
        "ends": lambda: m.re.ends(text),
        "best": lambda: letters.best(text),
        "to_pydict": lambda: hits.to_pydict(),
    }[call]
    blocks = sys.getallocatedblocks()

    def stop_midway(_, frame):
        # A list that is finished has an object for each of the text's symbols, or more.
        if (
            frame.f_code is make.__code__
            and 0.1 < (sys.getallocatedblocks() - blocks) / len(text) < 0.9
        ):
            raise KeyboardInterrupt
        signal.setitimer(signal.ITIMER_REAL, 0.000_1)

    before = signal.signal(signal.SIGALRM, stop_midway)
    request.addfinalizer(lambda: signal.signal(signal.SIGALRM, before))
    request.addfinalizer(lambda: signal.setitimer(signal.ITIMER_REAL, 0))
    with pytest.raises(KeyboardInterrupt):
        signal.setitimer(signal.ITIMER_REAL, 0.000_1)
        make()


def test_threads_share_a_pattern_and_a_set():
    texts = [BASES[start:] for start in range(0, 40_000, 1_000)]
    words = [BASES[at : at + 14] for at in range(0, 90_000, 900)]
    for searcher in (
        bitrex.compile("GATTACA+GG", max_cost=1),
        bitrex.PatternSet(words, max_cost=1),
    ):

        def search(text, searcher=searcher):
            return [(m.span(), m.cigar) for m in searcher.finditer(text)]

        with ThreadPoolExecutor(6) as pool:
            found = list(pool.map(search, texts))
        assert found == list(map(search, texts)) and all(found)


def test_a_buffer_may_change_during_a_search():
    versions = BASES.encode() * 5, BASES[::-1].encode() * 3
    p, buffer, done = bitrex.compile(b"GA(TT)ACA+GG", max_cost=1), bytearray(), threading.Event()
    right = [[(m.span(), m[1], m.cigar) for m in p.finditer(text)] for text in versions]

    def change():
        while not done.is_set():
            for version in versions:
                buffer[:] = version

    buffer[:] = versions[0]
    writer = threading.Thread(target=change)
    writer.start()
    try:
        for _ in range(10):
            assert [(m.span(), m[1], m.cigar) for m in p.finditer(buffer)] in right
    finally:
        done.set()
        writer.join()


def test_a_match_outlives_its_buffer(tmp_path):
    p, path = bitrex.compile(rb"\b(ne+dle)\b", max_cost=1), tmp_path / "text"
    path.write_bytes(b"hay neddle hay")
    with path.open("r+b") as file:
        for access in (mmap.ACCESS_READ, mmap.ACCESS_WRITE):
            with mmap.mmap(file.fileno(), 0, access=access) as mapped:
                found = [p.search(mapped, 2), *p.finditer(mapped)]
            assert [(m.span(1), m[1], m.cost) for m in found] == [((4, 10), b"neddle", 1)] * 2
    buffer = bytearray(b"a needle")
    m = p.search(buffer)
    buffer.clear()
    assert (m[1], m.cigar, m.string) == (b"needle", "6=", buffer)


@pytest.mark.parametrize(
    "text",
    [
        memoryview(b"..a needle")[2:],
        memoryview(bytearray(b"a needle")).toreadonly(),
        memoryview(b"a.. ..n..e..e..d..l..e")[::3],
        array.array("H", b"a needle"),
    ],
)
def test_any_buffer_is_bytes(text):
    assert bitrex.search(b"needle", text).span() == (2, 8)
    assert bitrex.split(b" ", text) == [b"a", b"needle"]
