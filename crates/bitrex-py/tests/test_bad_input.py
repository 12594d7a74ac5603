"""Each kind of bad input raises what `re` would, with the cause."""

import math
import re
import warnings

import pytest

import bitrex


@pytest.mark.parametrize(
    "call",
    [
        lambda module: module.search("a", b"a"),
        lambda module: module.search(b"a", "a"),
        lambda module: module.findall("a", bytearray(b"a")),
        lambda module: module.search("a", None),
        lambda module: module.finditer(b"a", 7),
        lambda module: module.compile(7),
        lambda module: module.search("(a)", "a").group(2),
        lambda module: module.search("(a)", "a")["name"],
        lambda module: module.search("(a)", "a").span(-1),
        lambda module: module.sub("a", r"\g<name>", "a"),
    ],
)
def test_the_exception_and_the_message_of_re(call):
    with pytest.raises((TypeError, IndexError)) as theirs:
        call(re)
    with pytest.raises(theirs.type, match=re.escape(str(theirs.value))):
        call(bitrex)


@pytest.mark.parametrize(
    ("pattern", "flags", "pos", "cause"),
    [
        ("é東(😀", 0, 2, "unclosed group"),
        ("é\\Z\\w{,2}\n[b-a]", re.A | re.M, 11, "invalid character class range"),
        (b"\xff\xfe)", 0, 2, "unopened group"),
        (r"(a)\1", 0, 3, "backreferences"),
        ("[a+]+b*+", 0, 6, "possessive"),
        (r"a\N{NO SUCH}", 0, 1, "undefined character name"),
        ("(?<=é)a(?=b", re.S, 7, "unclosed group"),
        ("a{100001}", 0, None, r"over the limit of 100000 \(raise limit_positions\)"),
        ("(" * 300 + ")" * 300, 0, None, "raise limit_depth"),
    ],
)
def test_an_error_has_the_place(pattern, flags, pos, cause):
    with pytest.raises(bitrex.error, match=cause) as raised:
        bitrex.compile(pattern, flags)
    assert isinstance(raised.value, ValueError) and isinstance(raised.value, re.error)
    assert (raised.value.pattern, raised.value.pos) == (pattern, pos)


@pytest.mark.parametrize(
    ("keywords", "kind", "cause"),
    [
        ({"max_cots": 1}, TypeError, "max_cots: there is no such keyword"),
        ({"max_cost": -1}, ValueError, "max_cost: -1 is negative"),
        ({"max_cost": 1.5}, TypeError, "max_cost"),
        ({"max_cost": [1]}, TypeError, "max_cost"),
        ({"max_cost": 10**50}, ValueError, "max_cost"),
        ({"max_cost": 70_000}, bitrex.error, "raise limit_cost"),
        ({"max_cost": 1, "error_rate": 0.1}, ValueError, "not both"),
        ({"error_rate": 1}, bitrex.error, "below 1"),
        ({"overhang": math.nan}, bitrex.error, "finite"),
        ({"swap": 0.5}, ValueError, "swap: a cost is a whole number"),
        ({"costs": {"a": 1}}, TypeError, "costs"),
        ({"ties": "last"}, ValueError, "ties: 'last' is none of 'longest'"),
        ({"engine": "bille", "max_cost": 1}, ValueError, "exact matches only"),
        ({"group_size": 2}, ValueError, "needs engine='dual-pa'"),
        ({"tables": 0}, bitrex.error, "table"),
        ({"limit_memory": 10}, bitrex.error, "raise limit_memory"),
        ({"flags": re.L}, ValueError, "the flags are"),
        ({"flags": "i"}, TypeError, "str"),
    ],
)
def test_a_bad_keyword_is_named(keywords, kind, cause):
    with pytest.raises(kind, match=cause):
        bitrex.compile("abc", **keywords)


def test_a_limit_can_be_raised():
    assert bitrex.fullmatch("a{100001}", "a" * 100_001, limit_positions=200_000)
    assert bitrex.fullmatch("(" * 3000 + "a" + ")" * 3000, "a", limit_depth=7000)[3000] == "a"


@pytest.mark.parametrize(
    "call",
    [
        lambda text: bitrex.search("a", text),
        lambda text: bitrex.compile(text),
        lambda text: bitrex.sub("a", text, "a"),
        lambda text: bitrex.sub("a", lambda _: text, "a"),
        lambda text: bitrex.PatternSet([text]),
        lambda text: bitrex.compile("a").best_each([text]),
    ],
)
def test_a_lone_surrogate_has_its_place(call):
    with pytest.raises(UnicodeEncodeError, match="position 1: surrogates not allowed"):
        call("a\udc80")


def test_a_set_names_the_pattern_at_fault():
    with pytest.raises(bitrex.error, match="the pattern 'bad': unclosed group at position 1"):
        bitrex.PatternSet({"good": "a", "bad": "é("})
    with pytest.raises(TypeError, match="the pattern b'b': expected str, got bytes"):
        bitrex.PatternSet(["a", b"b"])
    with pytest.raises(TypeError, match="got one pattern"):
        bitrex.PatternSet("abc")
    with pytest.raises(ValueError, match="own max_cost: -1 is negative"):
        bitrex.PatternSet([("a", -1)])


def test_bad_costs_and_replacements():
    for call, kind, cause in [
        (lambda: bitrex.Costs(-1), ValueError, "whole number"),
        (lambda: bitrex.Costs(" a\nb 2"), TypeError, "goes in matrix="),
        (lambda: bitrex.Costs(pairs={("a", "b", "c"): 1}), ValueError, "is no pair"),
        (lambda: bitrex.Costs(pairs={("a", "a"): 1}), ValueError, "stands for itself"),
        (lambda: bitrex.Costs(matrix=" a\nb 1.5"), bitrex.error, "line 2, column 2"),
        (lambda: bitrex.sub("a", b"b", "a"), TypeError, "must be a str"),
        (lambda: bitrex.sub("a", lambda _: 7, "a"), TypeError, "the replacement"),
        (lambda: bitrex.shortest("a*", "a"), ValueError, "empty string"),
        (lambda: bitrex.shortest("ab", "a", max_cost=1), ValueError, "exact matches only"),
        (lambda: bitrex.search(bitrex.compile("a"), "a", re.I), ValueError, "compiled pattern"),
    ]:
        with pytest.raises(kind, match=cause):
            call()


def test_a_lazy_repetition_warns_where_it_would_matter():
    for _ in range(2):
        with pytest.warns(bitrex.LazyWarning, match="ties='first'") as caught:
            assert bitrex.findall("<.+?>", "<a><b>") == ["<a><b>"]
        assert caught[0].filename == __file__
    with pytest.warns(bitrex.LazyWarning, match="'tag'"):
        bitrex.PatternSet({"word": "a?", "tag": "<.+?>"})
    with warnings.catch_warnings(action="error"):
        assert bitrex.findall("<.+?>", "<a><b>", ties="shortest") == ["<a>", "<b>"]
        assert bitrex.findall(r"(\d+?)(\d*)-", "123-") == [("1", "23")]
