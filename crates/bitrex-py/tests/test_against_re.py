"""Exact search beside `re`, wherever the two must agree."""

import random
import re

import drawn
import pytest

import bitrex

ENGINES = ["auto", "thompson", "glushkov", "dual-pa", "bille", "approx"]


def leftmost_longest(pattern, flags, text, pos, endpos):
    """The spans by their definition, with `re` to say whether one matches."""
    spans, start, text = [], pos, text[:endpos]
    while start < len(text):
        for end in range(len(text), start, -1):
            rest = rf"(?=(?s:.){{{len(text) - end}}}\Z)"
            whole = rest.encode() if isinstance(text, bytes) else rest
            if re.compile(pattern + whole, flags).match(text, start):
                spans.append((start, end))
                start = end - 1
                break
        start += 1
    return spans


def facts(m):
    if m is None:
        return None
    each = range(m.re.groups + 1)
    return (
        (m.regs, m.groups(), m.groups("-"), m.groupdict(), m.lastindex, m.lastgroup),
        ([(m.start(n), m.end(n), m.span(n), m[n]) for n in each], m.group(), m.group(0, 0)),
        (m.pos, m.endpos, m.string),
    )


@pytest.mark.parametrize("is_bytes", [False, True])
@pytest.mark.parametrize("engine", ENGINES)
def test_random_patterns(engine, is_bytes):
    rng, compared = random.Random(f"{engine}{is_bytes}"), 0
    symbols = "abA\xe9\xff " if is_bytes else drawn.SYMBOLS + "É"

    def own(text):
        return text.encode("latin-1") if is_bytes else text

    for _ in range(150):
        flags = rng.choice([0, 0, re.I, re.S, re.M, re.A])
        edges = [["", "", r"\b", "^"], ["", "", r"\b", r"\Z", "(?m:$)"]]
        pattern = own(drawn.solid(rng, 3, symbols).join(map(rng.choice, edges)))
        theirs, ours = re.compile(pattern, flags), bitrex.compile(pattern, flags, engine=engine)
        assert (ours.groups, ours.groupindex) == (theirs.groups, theirs.groupindex)
        template = own(r"<\g<0>\né" + r"\1" * bool(ours.groups) + ">")
        for _ in range(8):
            text = own(drawn.text(rng, 0, 10, symbols + "\n"))
            scope = sorted(rng.choices(range(len(text) + 1), k=2)) if rng.random() < 0.4 else []
            spans = leftmost_longest(pattern, flags, text, *(scope or [0, len(text)]))
            assert [m.span() for m in ours.finditer(text, *scope)] == spans, (pattern, text)
            assert facts(ours.fullmatch(text, *scope)) == facts(theirs.fullmatch(text, *scope))
            if [m.span() for m in theirs.finditer(text, *scope)] != spans:
                continue
            compared += bool(spans)
            answers = [
                (
                    [facts(m) for m in p.finditer(text, *scope)],
                    [facts(call(text, *scope)) for call in (p.search, p.match)],
                    p.findall(text, *scope),
                    scope or [p.split(text), p.split(text, 1), p.subn(template, text, 2)],
                    scope or p.sub(lambda m, t=template: m.expand(t) * 2, text),
                )
                for p in (ours, theirs)
            ]
            assert answers[0] == answers[1], (pattern, text, scope)
    assert compared > 200


def test_a_long_text_of_every_width():
    rng = random.Random(1)
    text = drawn.text(rng, 200_000, 200_000)
    theirs, ours = re.compile("(é東)+(😀)?a"), bitrex.compile("(é東)+(😀)?a")
    assert [m.regs for m in ours.finditer(text)] == [m.regs for m in theirs.finditer(text)]
    assert ours.split(text) == theirs.split(text) and len(ours.findall(text)) > 500
    # Forwards and backwards from the place before, and then in another text of that length.
    for own in (text, text[::-1]):
        for pos in [rng.randrange(len(text)) for _ in range(200)]:
            scope = pos, pos + rng.randrange(3_000)
            assert facts(ours.search(own, *scope)) == facts(theirs.search(own, *scope))


@pytest.mark.parametrize("scope", [(-5, 99), (3, 2), (99, 99), (0, -1), (2, 2), (1, 4)])
@pytest.mark.parametrize("pattern", ["b*", r"\Z", "é"])
def test_a_scope_is_clamped(pattern, scope):
    theirs, ours = re.compile(pattern), bitrex.compile(pattern)
    for call in ("search", "fullmatch"):
        assert facts(getattr(ours, call)("aébé", *scope)) == facts(
            getattr(theirs, call)("aébé", *scope)
        )


@pytest.mark.parametrize(
    ("pattern", "flags"),
    [
        ("a [ #]b  # a comment (with [marks\n (c)", re.X),
        ("(?x) a [ ]b", 0),
        ("(?x:a [ ]b) c", 0),
        (r"a(?#note)\040b|[\b]|\0|\101", 0),
        (r"\w+\s[\d\W]\b", re.A),
        (r"[]a]{,2}c|[^]a]\Z", 0),
        (r"[[(]|x{|\<|[a&&b]\~", 0),
        (r"(a(b?))|( )()", 0),
        (r"\N{LATIN SMALL LETTER E WITH ACUTE}|\u00c9", 0),
        (r"(?a)\w+", 0),
        (r"(?a:\w)\w|\é|[+--]|[--/]|{}|{x}", 0),
        ("^b.c$", re.M | re.S),
    ],
)
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_the_spellings_of_re(pattern, flags):
    text = "a bc a#bc é1 ٣x \b\0 ]ac A x{ <[ &~ a b c\nb\nc\nÉ"
    found = [[facts(m) for m in module.finditer(pattern, text, flags)] for module in (bitrex, re)]
    assert found[0] == found[1] != []


@pytest.mark.parametrize(
    "template",
    [r"\2\1", r"\g<x>0\g<2>", r"\0\07\101\1\\\&\é", r"\a\b\f\n\r\t\v", "", r"\g<01>"],
)
def test_templates(template):
    assert bitrex.sub("(?P<x>a)(b)?", template, "ab a") == re.sub("(?P<x>a)(b)?", template, "ab a")


@pytest.mark.parametrize("template", [r"\3", r"\q", "\\", r"\g<x", r"\g", r"\g<a b>", r"\777"])
def test_bad_templates(template):
    for module in (re, bitrex):
        with pytest.raises(re.error):
            module.sub("(a)(b)", template, "no match")


def test_escaped_text_matches_itself():
    text = "".join(map(chr, range(0x180)))
    for flags in (0, re.X):
        assert bitrex.fullmatch(bitrex.escape(text), text, flags)
        assert bitrex.fullmatch(bitrex.escape(bytes(range(256))), bytes(range(256)), flags)
    assert bitrex.fullmatch(bytes(range(256)), bytes(range(256)), syntax="literal")
    words = bitrex.PatternSet([b"a.", b"\xff."], syntax="literal")
    assert [m.name for m in words.finditer(b"ab a. \xffb \xff.")] == [b"a.", b"\xff."]
