r"""Python's `re`, in time linear in the text.

It has the functions, flags and objects of `re`, and gives `re`'s results. It refuses, when they are
compiled, only backreferences, conditionals, atomic groups, possessive repeats and `LOCALE`.

>>> import bitrex.re as re
>>> re.match(r"(\w+)=(.*?)$", "a=b\n").groups()
('a', 'b')
>>> re.match(r"(a+)+b", "a" * 100) is None
True
"""

import operator
import re as _re
from collections.abc import Callable, Iterator
from re import (
    ASCII,
    DEBUG,
    DOTALL,
    IGNORECASE,
    LOCALE,
    MULTILINE,
    NOFLAG,
    UNICODE,
    VERBOSE,
    A,
    I,
    L,
    M,
    RegexFlag,
    S,
    U,
    X,
    error,
    escape,
)
from typing import TYPE_CHECKING, Any, AnyStr, TypeAlias

from bitrex._native import ReMatch as Match
from bitrex._native import RePattern as Pattern
from bitrex.re import _template
from bitrex.re._scanner import Scanner
from bitrex.re._translate import translate

if TYPE_CHECKING:
    from bitrex._native import _Text

__all__ = [
    "ASCII",
    "DEBUG",
    "DOTALL",
    "IGNORECASE",
    "LOCALE",
    "MULTILINE",
    "NOFLAG",
    "UNICODE",
    "VERBOSE",
    "A",
    "I",
    "L",
    "M",
    "Match",
    "Pattern",
    "PatternError",
    "RegexFlag",
    "S",
    "Scanner",
    "U",
    "X",
    "compile",
    "error",
    "escape",
    "findall",
    "finditer",
    "fullmatch",
    "match",
    "purge",
    "search",
    "split",
    "sub",
    "subn",
]

PatternError = error

_Source: TypeAlias = AnyStr | Pattern[AnyStr] | _re.Pattern[AnyStr]
_Replacement: TypeAlias = AnyStr | Callable[[Match[AnyStr]], AnyStr]

_MOST_CACHED = 512
_cache: dict[tuple[type, object, int], Pattern[Any]] = {}


def compile(pattern: _Source[AnyStr], flags: int = 0) -> Pattern[AnyStr]:
    """Compiles a pattern. One from `re.compile` brings its own flags."""
    try:
        return _cache[type(pattern), pattern, flags]
    except KeyError:
        pass
    if isinstance(pattern, (Pattern, _re.Pattern)):
        if flags:
            raise ValueError("cannot process flags argument with a compiled pattern")
        return pattern if isinstance(pattern, Pattern) else compile(pattern.pattern, pattern.flags)
    if not isinstance(pattern, (str, bytes)):
        raise TypeError("first argument must be string or compiled pattern")
    compiled = translate(pattern, int(operator.index(flags)))
    if not flags & DEBUG:
        # Taking the keys at once is safe while other threads compile.
        for oldest in [*_cache][:-_MOST_CACHED]:
            _cache.pop(oldest, None)
        _cache[type(pattern), pattern, flags] = compiled
    return compiled


def purge() -> None:
    """Empties the caches of patterns and templates."""
    _cache.clear()
    _template.parse.cache_clear()


def search(pattern: _Source[AnyStr], string: "_Text", flags: int = 0) -> Match[AnyStr] | None:
    """The first match in the string, or `None`."""
    return compile(pattern, flags).search(string)


def match(pattern: _Source[AnyStr], string: "_Text", flags: int = 0) -> Match[AnyStr] | None:
    """The match at the start of the string, or `None`."""
    return compile(pattern, flags).match(string)


def fullmatch(pattern: _Source[AnyStr], string: "_Text", flags: int = 0) -> Match[AnyStr] | None:
    """The whole string as a match, or `None`."""
    return compile(pattern, flags).fullmatch(string)


def finditer(pattern: _Source[AnyStr], string: "_Text", flags: int = 0) -> Iterator[Match[AnyStr]]:
    """An iterator over the matches that don't overlap."""
    return compile(pattern, flags).finditer(string)


def findall(pattern: _Source[AnyStr], string: "_Text", flags: int = 0) -> list[Any]:
    """The text of each match; or of its group, if the pattern has one; or a tuple of its groups."""
    return compile(pattern, flags).findall(string)


def split(
    pattern: _Source[AnyStr], string: "_Text", maxsplit: int = 0, flags: int = 0
) -> list[AnyStr | Any]:
    """The pieces between the matches, with the groups of each match in its place."""
    return compile(pattern, flags).split(string, maxsplit)


def sub(
    pattern: _Source[AnyStr],
    repl: _Replacement[AnyStr],
    string: "_Text",
    count: int = 0,
    flags: int = 0,
) -> AnyStr:
    """The string with its matches replaced by a template, or by what a function makes of each."""
    return compile(pattern, flags).sub(repl, string, count)


def subn(
    pattern: _Source[AnyStr],
    repl: _Replacement[AnyStr],
    string: "_Text",
    count: int = 0,
    flags: int = 0,
) -> tuple[AnyStr, int]:
    """What `sub` gives, and the number of matches that it replaced."""
    return compile(pattern, flags).subn(repl, string, count)
