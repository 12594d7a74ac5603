"""The calls of a pattern as functions, with a cache of compiled patterns as in `re`."""

import functools
import re
import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, AnyStr, TypeAlias, Unpack

from bitrex import _frames
from bitrex._errors import LAZY, LazyWarning, PatternWarning
from bitrex._keywords import Keywords, freeze
from bitrex._native import Match
from bitrex._pattern import Pattern

if TYPE_CHECKING:
    from bitrex._native import _Text

Text: TypeAlias = "_Text"

_cached = functools.lru_cache(512, typed=True)(Pattern)


def _compiled(
    pattern: AnyStr | Pattern[AnyStr] | re.Pattern[AnyStr],
    flags: int,
    keywords: Keywords,
    warns: bool = True,
) -> Pattern[AnyStr]:
    if isinstance(pattern, Pattern):
        if flags or keywords:
            raise ValueError("cannot process flags or keywords with a compiled pattern")
        return pattern
    if not isinstance(pattern, (str, bytes)):
        pattern = _frames.as_pattern(pattern)
    if "fold" in keywords:
        freeze(keywords)
    compiled: Pattern[Any] | None
    try:
        given: Any = keywords
        compiled = _cached(pattern, flags, **given)
    except TypeError:
        compiled = None
    # The cache can only say that some argument has no hash.
    compiled = compiled or Pattern(pattern, flags, **keywords)
    if warns and compiled._lazy is not None:
        warnings.warn(LAZY, LazyWarning, stacklevel=3)
    if compiled._brace is not None:
        warnings.warn(compiled._brace, PatternWarning, stacklevel=3)
    return compiled


def compile(
    pattern: AnyStr | Pattern[AnyStr] | re.Pattern[AnyStr],
    flags: int = 0,
    **keywords: Unpack[Keywords],
) -> Pattern[AnyStr]:
    """Compiles a pattern. The flags are `I`, `M`, `S`, `X` and `A`, as in `re`.

    A pattern from `re.compile` brings its own flags, and may be given keywords.

    With none of the keywords the search is exact, but for parts such as `(?:GATTACA){e<=1}`.

    max_cost: k, the greatest cost of a match. With `math.inf`, each call gives only what costs
        least in its text, whatever that costs.
    error_rate: in its place, a share of the pattern's shortest word, from 0 to below 1.
    costs: what each edit costs, as `Costs`. By default each costs 1.
    swap: the cost of two neighbours in the other order, which is forbidden by default.
    overhang: lets the word run off the text's edges, at this cost for each symbol.
    ties: which of equally cheap matches comes first: "longest", "shortest" or "fewest-gaps".
        With "first", an exact search gives the match that Perl would, and lazy repetitions work.
    overlapping: lets matches overlap. With "all", every substring within k is a match.
    ignore_accents: a letter matches all that have its base letter, and marks are skipped.
    fold: any of "letters", "space" and "punctuation". Such differences, as between a ligature and
        its letters or a line break and a space, then cost nothing.
    whole_words: no word character stands directly before or after a match.
    anchor: a match lies at the "start" or the "end" of the text, or at "both".
    both_strands: also searches the reverse complement, and ignores case. See `Match.strand`.
    circular: the text is a circle, and a match that crosses its origin ends above its length.
    syntax: "regex", "literal", "iupac", "prosite" or "textbook".
    lines: searches each line as if it were the whole text.
    engine: "auto", "thompson", "glushkov", "dual-pa", "bille", "approx" or "shortest".
    kernel: "auto"; "paper", for the published algorithm alone; "streams" or "lanes".
    simd: the widest vectors to use: "auto", "avx512", "avx2", "neon" or "none".
    tables, group_size, cluster_size: the papers' t, K and x.
    limit_positions, limit_depth, limit_memory, limit_cost: what building may take.

    `False` turns `swap`, `overhang` or `error_rate` off, whereas a cost of 0 makes the edit free.

    Raises `error` if the pattern is malformed or passes a limit.
    """
    return _compiled(pattern, flags, keywords)


def purge() -> None:
    """Empties the cache of compiled patterns."""
    _cached.cache_clear()


def search(
    pattern: AnyStr | Pattern[AnyStr] | re.Pattern[AnyStr],
    string: Text,
    flags: int = 0,
    **keywords: Unpack[Keywords],
) -> Match[AnyStr] | None:
    """The first match, or `None`: see `Pattern.search` and `compile`."""
    return _compiled(pattern, flags, keywords).search(string)


def match(
    pattern: AnyStr | Pattern[AnyStr] | re.Pattern[AnyStr],
    string: Text,
    flags: int = 0,
    **keywords: Unpack[Keywords],
) -> Match[AnyStr] | None:
    """The match at the start of the string, or `None`: see `Pattern.match` and `compile`."""
    return _compiled(pattern, flags, keywords).match(string)


def fullmatch(
    pattern: AnyStr | Pattern[AnyStr] | re.Pattern[AnyStr],
    string: Text,
    flags: int = 0,
    **keywords: Unpack[Keywords],
) -> Match[AnyStr] | None:
    """The whole string as a match, or `None`: see `Pattern.fullmatch` and `compile`."""
    return _compiled(pattern, flags, keywords).fullmatch(string)


def best(
    pattern: AnyStr | Pattern[AnyStr] | re.Pattern[AnyStr],
    string: Text,
    flags: int = 0,
    **keywords: Unpack[Keywords],
) -> Match[AnyStr] | None:
    """The cheapest match, or `None`: see `Pattern.best` and `compile`."""
    return _compiled(pattern, flags, keywords).best(string)


def finditer(
    pattern: AnyStr | Pattern[AnyStr] | re.Pattern[AnyStr],
    string: Text,
    flags: int = 0,
    **keywords: Unpack[Keywords],
) -> Iterator[Match[AnyStr]]:
    """An iterator over the matches: see `Pattern.finditer` and `compile`."""
    return _compiled(pattern, flags, keywords).finditer(string)


def findall(
    pattern: AnyStr | Pattern[AnyStr] | re.Pattern[AnyStr],
    string: Text,
    flags: int = 0,
    **keywords: Unpack[Keywords],
) -> list[Any]:
    """The text of each match, or of its groups: see `Pattern.findall` and `compile`."""
    return _compiled(pattern, flags, keywords).findall(string)


def ends(
    pattern: AnyStr | Pattern[AnyStr] | re.Pattern[AnyStr],
    string: Text,
    flags: int = 0,
    **keywords: Unpack[Keywords],
) -> list[tuple[int, int]]:
    """Each offset where a match ends, with its least cost: see `Pattern.ends` and `compile`."""
    return _compiled(pattern, flags, keywords).ends(string)


def shortest(
    pattern: AnyStr | Pattern[AnyStr] | re.Pattern[AnyStr],
    string: Text,
    flags: int = 0,
    **keywords: Unpack[Keywords],
) -> Iterator[Match[AnyStr]]:
    """The matches that have no other inside them: see `Pattern.shortest` and `compile`."""
    return _compiled(pattern, flags, keywords, warns=False).shortest(string)


def sub(
    pattern: AnyStr | Pattern[AnyStr] | re.Pattern[AnyStr],
    repl: AnyStr | Callable[[Match[AnyStr]], AnyStr],
    string: Text,
    count: int = 0,
    flags: int = 0,
    **keywords: Unpack[Keywords],
) -> AnyStr:
    """The string with its matches replaced: see `Pattern.sub` and `compile`."""
    return _compiled(pattern, flags, keywords).sub(repl, string, count)


def subn(
    pattern: AnyStr | Pattern[AnyStr] | re.Pattern[AnyStr],
    repl: AnyStr | Callable[[Match[AnyStr]], AnyStr],
    string: Text,
    count: int = 0,
    flags: int = 0,
    **keywords: Unpack[Keywords],
) -> tuple[AnyStr, int]:
    """The same, and the number of matches replaced: see `Pattern.subn` and `compile`."""
    return _compiled(pattern, flags, keywords).subn(repl, string, count)


def split(
    pattern: AnyStr | Pattern[AnyStr] | re.Pattern[AnyStr],
    string: Text,
    maxsplit: int = 0,
    flags: int = 0,
    **keywords: Unpack[Keywords],
) -> list[AnyStr | Any]:
    """The pieces between the matches: see `Pattern.split` and `compile`."""
    return _compiled(pattern, flags, keywords).split(string, maxsplit)
