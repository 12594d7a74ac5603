"""`bitrex.re` beside `re`, on patterns drawn by a seed and on those of the installed library."""

import copy
import mmap
import os
import pickle
import random
import re
import warnings

import harvest
import pytest

import bitrex.re

# Letters with odd cases, numbers that are no digits, odd spaces, and lone surrogates.
SYMBOLS = "aab\n AİıiKſ²é\x1c東😀\ud800\udfff\u0801"
BYTES = "aab\n A\xe9\xff_"
ANCHORS = ["^", "$", "$", r"\A", r"\Z", r"\b", r"\B"]
REPEATS = ["*", "+", "?", "{2}", "{,2}", "{1,3}", "{2,}", "{0}"]
PATTERNS = int(os.environ.get("BITREX_RE_PATTERNS", "1500"))


def symbol(rng, symbols):
    one, other = sorted(rng.sample(symbols, 2))
    named = [".", r"\w", r"\W", r"\s", r"\S", r"\d", f"[{one}-{other}]", rf"[^{one}\d]"]
    return rng.choice(named) if rng.random() < 0.4 else rng.choice(symbols[: rng.choice([3, 99])])


def drawn(rng, depth, symbols):
    kind = rng.randrange(11 if depth else 4)
    if kind < 4:
        return symbol(rng, symbols) if kind else rng.choice([*ANCHORS, "", "", "{"])
    one, other = (drawn(rng, depth - 1, symbols) for _ in range(2))
    opening = rng.choice(["(", "(", f"(?P<g{rng.getrandbits(40)}>", "(?:", "(?i:", "(?s-i:"])
    if kind < 6:
        return f"{opening}{one}){rng.choice(REPEATS)}{rng.choice(['', '', '?'])}{other}"
    if kind == 6:
        return f"{opening}{one}|{other})"
    if kind == 7:
        return f"(?{rng.choice('=!')}{one}){other}"
    if kind == 8:
        body = f"{opening}{symbol(rng, symbols)}){{{rng.randint(1, 2)}}}"
        return f"{other}(?<{rng.choice('=!')}{body})"
    return one + other


def facts(m):
    if m is None:
        return None
    each = range(m.re.groups + 1)
    return (
        (m.regs, m.groups(), m.groups("-"), m.groupdict(), m.lastindex, m.lastgroup),
        ([(m.start(n), m.end(n), m.span(n), m[n]) for n in each], m.group(), m.group(0, 0)),
        (m.pos, m.endpos, m.string),
    )


def results(compiled, text, scope):
    template = harvest.like(compiled, r"<\g<0>\né" + r"\1" * bool(compiled.groups) + ">")
    scanner = compiled.scanner(text, *scope)
    return {
        "search": facts(compiled.search(text, *scope)),
        "match": facts(compiled.match(text, *scope)),
        "fullmatch": facts(compiled.fullmatch(text, *scope)),
        "finditer": [facts(m) for m in compiled.finditer(text, *scope)],
        "findall": compiled.findall(text, *scope),
        "split": (compiled.split(text), compiled.split(text, 1)),
        "sub": (compiled.subn(template, text), compiled.sub(lambda m: m[0] * 2, text, 2)),
        "expand": [m.expand(template) for m in compiled.finditer(text)],
        "scanner": [m and m.regs for m in (scanner.search(), scanner.match(), scanner.match())],
    }


def compare(rng, theirs, texts):
    ours = bitrex.re.compile(theirs.pattern, theirs.flags)
    for name in ("pattern", "flags", "groups", "groupindex"):
        assert getattr(ours, name) == getattr(theirs, name)
    for text in texts:
        scope = sorted(rng.choices(range(len(text) + 1), k=2)) if rng.random() < 0.3 else []
        assert results(ours, text, scope) == results(theirs, text, scope), (theirs, text, scope)


@pytest.mark.parametrize("is_bytes", [False, True])
def test_drawn_patterns(is_bytes):
    rng, matched = random.Random(f"{PATTERNS}{is_bytes}"), 0
    symbols = BYTES if is_bytes else SYMBOLS
    for _ in range(PATTERNS):
        pattern, flags = drawn(rng, 3, symbols), rng.choice([0, 0, re.I, re.S, re.M, re.A | re.I])
        theirs = re.compile(pattern.encode("latin-1") if is_bytes else pattern, flags)
        alphabets = [symbols[: rng.choice([3, 5, 99])] for _ in range(4)]
        texts = ["".join(rng.choices(own, k=rng.randrange(9))) for own in alphabets]
        texts = [*(harvest.like(theirs, text) for text in texts), harvest.word(rng, theirs)]
        compare(rng, theirs, texts)
        matched += bool(theirs.search(texts[0]))
    assert PATTERNS / 4 < matched < PATTERNS


@pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")
def test_the_patterns_of_the_installed_library():
    rng, compared = random.Random(1), 0
    for theirs in harvest.patterns():
        words = [harvest.word(rng, theirs)[:30] for _ in range(3)]
        texts = [*words, words[0] + harvest.like(theirs, "\n"), words[1][1:] + words[2]]
        try:
            compare(rng, theirs, texts)
            compared += 1
        except re.error as refusal:
            assert "not supported" in refusal.msg, theirs
    assert compared > 300


def test_every_character_has_the_classes_and_cases_that_re_gives_it():
    every = "".join(map(chr, range(0x110000)))
    for pattern in (r"\w+", r"\d+", r"\s+", r"\b.", r"(?i)[^\Wa-z]+", r"(?ai)[K-S]"):
        assert bitrex.re.findall(pattern, every) == re.findall(pattern, every)
    cased = "".join(letter for letter in every if letter.lower() != letter.upper())
    for letter in cased:
        assert bitrex.re.findall(letter, cased, re.I) == re.findall(letter, cased, re.I)


@pytest.mark.parametrize(
    ("pattern", "name"),
    [
        (r"(a)\1", "backreferences"),
        ("(a)?(?(1)b|c)", "conditionals"),
        ("(?>a*)b", "atomic groups"),
        ("a*+b", "possessive repeats"),
        (b"(?L)a", "LOCALE"),
        (b"a(?L:b)", "LOCALE"),
        ("(?:a{60000}){60000}", "too large"),
    ],
)
def test_what_is_refused_is_named(pattern, name):
    re.compile(pattern)
    with pytest.raises(re.error, match=name) as raised:
        bitrex.re.compile(pattern)
    assert raised.value.pattern == pattern


def test_no_pattern_takes_exponential_or_quadratic_time():
    text = "a" * 200_000
    assert bitrex.re.match("(a+)+b", text) is None
    assert bitrex.re.findall("(a)(?=.*x)", text + "x") == [*text]
    assert bitrex.re.sub("(a)(?=.*x)|a.*y", r"\1", text + "x") == text + "x"


def test_a_pattern_pickles_copies_and_prints():
    compiled = bitrex.re.compile("(?P<n>é+?)$", re.I)
    opened = pickle.loads(pickle.dumps(compiled))
    assert opened == compiled and hash(opened) == hash(compiled) and opened.match("É\n")["n"] == "É"
    assert copy.deepcopy(compiled) is compiled is bitrex.re.compile(compiled)
    assert compiled == bitrex.re.compile(re.compile("(?P<n>é+?)$", re.I)) != bitrex.re.compile("é")
    assert repr(compiled) == "bitrex.re.compile('(?P<n>é+?)$', re.IGNORECASE)"
    assert repr(compiled.search("xé")) == "<bitrex.re.Match object; span=(1, 2), match='é'>"


def test_it_has_the_names_of_re():
    assert set(re.__all__) - {"template"} <= set(bitrex.re.__all__)
    for ours, theirs in [(bitrex.re.Pattern, re.Pattern), (bitrex.re.Match, re.Match)]:
        assert {n for n in dir(ours) if n[0] != "_"} == {n for n in dir(theirs) if n[0] != "_"}


@pytest.mark.parametrize("module", [bitrex.re, bitrex])
@pytest.mark.parametrize("body", [rb"\w{3}", rb"\w+"])
def test_the_groups_in_a_buffer_see_as_far_as_look_around_does(module, body, tmp_path):
    pattern, text = rb"(?<=(\d\d)-)=(?=-(%s))" % body, b"...12-=-abc..."
    (tmp_path / "text").write_bytes(text)
    with open(tmp_path / "text", "rb") as file, warnings.catch_warnings(action="error"):
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        for buffer in (bytearray(text), memoryview(text), mapped):
            found = module.search(pattern, buffer)
            assert (found.groups(), found.regs) == ((b"12", b"abc"), ((6, 7), (3, 5), (8, 11)))
