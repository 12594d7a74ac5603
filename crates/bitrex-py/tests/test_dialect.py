"""The spellings of `re`, drawn at random; and the places where the manual says the two differ."""

import pickle
import random
import re
import warnings

import pytest
import regex

import bitrex

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")

# No letter here folds to one across the edge of ASCII, nor is in `\w` or `\s` for one side alone.
SYMBOLS = "\0\1\2\7\b\t\n\v !#$&()*+,-./0189:<=>?ABZ[\\]^_`abz{|}~\x7f\x85\xa0×Éé"
WIDE = "€\u2003東\ud7ff\ue000😀"
ESCAPES = r"\1 \01 \12 \18 \101 \0 \08 \377 \x2d \x5D \xe9 \a \b \t \n \v \d \D \s \S \w \W"
WIDE_ESCAPES = [r"\u20ac", r"\U0001F600", r"\N{HYPHEN-MINUS}", r"\ud800", r"\uDFFF", r"\uffff"]


def member(rng, symbols):
    escapes = ESCAPES.split() + WIDE_ESCAPES * (symbols != SYMBOLS)
    plain = rng.choice(symbols)
    return rng.choice(["-", "-", rng.choice("][^&~|"), plain, "\\" + plain, rng.choice(escapes)])


def drawn_class(rng, symbols):
    return f"[{''.join(member(rng, symbols) for _ in range(rng.randint(1, 6)))}]"


def drawn_row(rng, symbols):
    pieces = r"(?#\)[) (?ii:a) (?a:\w) (?x:\ #)\n) (?-x:#) {2} {,1} {,} {1,x} {٣} {} \A \Z \B"
    pieces = [piece.replace(r"\n", "\n") for piece in re.split(r"(?<!\\) ", pieces)]
    kinds = [lambda: member(rng, symbols)] * 3 + [lambda: rng.choice(pieces), lambda: "#\\\n"]
    return "".join(rng.choice(kinds)() for _ in range(rng.randint(1, 3)))


def compare(draw, is_bytes, seed, count):
    """Checks each drawn pattern that `re` takes, and returns how many of them matched a text."""
    rng, symbols, matched = random.Random(seed), SYMBOLS + WIDE * (not is_bytes), 0

    def own(text):
        return text.encode("latin-1", "replace") if is_bytes else text

    for _ in range(count):
        pattern, flags = own(draw(rng, symbols)), rng.choice([0, 0, re.X, re.A, re.I, re.X | re.A])
        try:
            theirs = re.compile(pattern, flags)
        except re.error:
            continue
        # The manual says that `a*+` is refused, and that `$` differs before a last newline.
        if draw is drawn_row and re.search(own(r"[*+?}]\+|\$."), pattern, re.S):
            continue
        ours = bitrex.compile(pattern, flags)
        texts = list(symbols)
        if draw is drawn_row:
            # The pattern's own letters, since texts at random would seldom match.
            letters = (pattern.decode("latin-1") if is_bytes else pattern).replace("\\", "")
            texts += [letters, *("".join(rng.choices(letters or "a", k=2)) for _ in range(9))]
        found = [[text for text in texts if p.fullmatch(own(text))] for p in (ours, theirs)]
        assert found[0] == found[1], (pattern, flags)
        matched += bool(found[0])
    return matched


@pytest.mark.filterwarnings("ignore::bitrex.LazyWarning")
@pytest.mark.parametrize("is_bytes", [False, True])
@pytest.mark.parametrize("draw", [drawn_class, drawn_row])
def test_random_spellings(draw, is_bytes):
    assert compare(draw, is_bytes, 1, 3_000) > 500


@pytest.mark.parametrize(
    ("pattern", "text", "right"),
    [
        ("[]-a]", "^_-", "^_"),
        ("[^]-a]", "^_-", "-"),
        ("[a-z--9]", "b-.5,", "b-.5"),
        (r"\€\d", "€5", "€5"),
        (r"[\1]", "1\1", "\1"),
        (r"[\u0080-\uDBFF]|[\uDC00-\uDFFF]", "aé\ue000", "é"),
        (r"[^\x00-\uD7FF\uE000-\uFFFF]", "a\ud7ff\ue000😀", "😀"),
        (r"[[:alpha:]-9]", "a-.9", "a-9"),
        (r"[\p{Greek}\pN\x{61}-\x{62}]", "αβ1abc", "αβ1ab"),
        (r"(?a)[\s-a-c]", " -b.", " -b"),
    ],
)
def test_a_class_or_an_escape(pattern, text, right):
    assert "".join(bitrex.findall(pattern, text)) == right


@pytest.mark.parametrize(
    "pattern", [r"[\8]", r"[\400]", r"[\w-a]", r"[a-\d]", "[a--]", "[]", "[a-"]
)
def test_a_class_that_re_refuses(pattern):
    for module in (re, bitrex):
        with pytest.raises(re.error):
            module.compile(pattern)


@pytest.mark.parametrize("flags", [0, re.I, re.M | re.S, re.X, re.A, re.I | re.X])
def test_a_pattern_from_re_brings_its_flags(flags):
    text = "Ab\né\nab\nc\na b\nc"
    for theirs in (re.compile(r"^a b.\w", flags), re.compile(rb"(a) b.\w", flags)):
        own = text if isinstance(theirs.pattern, str) else text.encode()
        assert bitrex.compile(theirs) == bitrex.compile(theirs.pattern, flags)
        assert bitrex.findall(theirs, own) == theirs.findall(own)
        both = bitrex.PatternSet({"re": theirs, "plain": own[-1:].upper()})
        for searcher in (both, pickle.loads(pickle.dumps(both))):
            found = [(m.name, m.span()) for m in searcher.finditer(own)]
            assert found == [("re", m.span()) for m in theirs.finditer(own)]


def test_a_pattern_from_re_takes_keywords():
    colour = re.compile("colour", re.I)
    assert bitrex.search(colour, "a COLOR", max_cost=1).span() == (2, 7)
    assert [m.name for m in bitrex.PatternSet([(colour, 1)]).winners("COLOR")] == ["colour"]
    with pytest.raises(ValueError, match="flags argument with a compiled pattern"):
        bitrex.compile(colour, re.M)
    with pytest.raises(ValueError, match="not in syntax='literal'"):
        bitrex.PatternSet([colour], syntax="literal")
    with pytest.raises(bitrex.error, match="backreferences") as raised:
        bitrex.PatternSet([re.compile(r"(a)\1", re.I | re.M)])
    assert raised.value.pos == 3


@pytest.mark.parametrize(
    "pattern", [r"10\^{-3}", "page_{i}", rb"x_{e}", r"\d+{+1}", "(a)[)]{#2}", r"\){i,d}", "a{~1}"]
)
def test_a_brace_that_re_reads_as_text_warns(pattern):
    for call in (bitrex.compile, bitrex.compile, lambda p: bitrex.PatternSet([p])):
        with pytest.warns(bitrex.PatternWarning, match=r"write \\\{") as caught:
            call(pattern)
        assert [warning.filename for warning in caught] == [__file__]


def test_a_brace_still_makes_a_part():
    with pytest.warns(bitrex.PatternWarning, match="{-3} at position 4"):
        assert bitrex.fullmatch(r"10\^{-3}", "10").cost == 1
    with warnings.catch_warnings(action="error"):
        assert bitrex.fullmatch(r"10\^\{-3}", "10^{-3}")
        for meant in ["(ab){~1}", "(?:ab)+{i}", "a{e<=1}", "[a{i}]", "a{2}{x}", "(?x)(a) {e} #{i}"]:
            bitrex.compile(meant)
        bitrex.compile("a{i}", syntax="literal")
        bitrex.compile("AN{-1}", syntax="iupac")


@pytest.mark.parametrize(
    ("pattern", "text", "other", "matches_here"),
    [
        ("(?i)i", "İ", re, False),
        ("(?i)i", "ı", re, False),
        ("(?ai)é", "É", re, True),
        (r"\w", "²", re, False),
        (r"\w", "½", re, False),
        (r"\w", "\u0301", re, True),
        (r"\w", "‿", re, True),
        (r"\s", "\x1c", re, False),
        ("[[:alpha:]]", "é", regex, False),
    ],
)
def test_the_differences_in_the_manual(pattern, text, other, matches_here):
    assert bool(bitrex.fullmatch(pattern, text)) == matches_here
    assert bool(other.fullmatch(pattern, text)) != matches_here


def test_a_loop_takes_no_last_empty_round():
    assert (bitrex.match("(a*)+", "aa")[1], re.match("(a*)+", "aa")[1]) == ("aa", "")
