"""Cutting a pattern into tokens, as `re` does."""

import re
from collections.abc import Iterator
from typing import NamedTuple

VERBOSE, ASCII = int(re.X), int(re.A)

# The escapes that are longer than two characters, and read alike in a class and outside one.
LONG_ESCAPE = r"\\[pPxuUN]\{[^}]*\}|\\x[\da-fA-F]{2}|\\u[\da-fA-F]{4}|\\U[\da-fA-F]{8}"
ESCAPE = rf"{LONG_ESCAPE}|\\0[0-7]{{0,2}}|\\[0-3][0-7]{{2}}|\\."
FLAGS = r"\(\?((?:V[01]|[a-zA-Z])*)(?:-([a-zA-Z]*))?([:)])"
COUNT = r"\{(?:\d+,?\d*|,\d*)\}\+?"
# What may be the budget of a part. A brace that is neither this nor a count stands for itself.
BUDGET = r"\{(?=[<=\d, ]*[-+#~idse])[-+#~<=idse\d, ]*(?::[^}]*)?\}"
OUTSIDE = re.compile(
    rf"{ESCAPE}|\(\?#(?:\\.|[^\\)])*\)|{FLAGS}|{COUNT}|{BUDGET}|[*+?]\+|\[\^?|[0-9A-Za-z|.]+|.",
    re.S | re.A,
)
GROUP = re.compile(r"\((?!\?)|\(\?P?<(?![=!])")
COMMENT = re.compile(r"#(?:\\.|[^\n])*", re.S)

POSIX = "alnum|alpha|ascii|blank|cntrl|digit|graph|lower|print|punct|space|upper|word|xdigit"
MEMBER = rf"{LONG_ESCAPE}|\\[0-7]{{1,3}}|\\[pP][A-Za-z]|\\.|."
# A named class; or a member, with the other end if it starts a range. `\w` starts none.
INSIDE = re.compile(
    rf"\[:\^?(?:{POSIX}):\]|(\\[dDsSwW])-(?!\])()|({MEMBER})(?:-(?!\])({MEMBER}))?", re.S | re.A
)


class Token(NamedTuple):
    """A piece of a pattern, with the flags X and A as they stand there.

    A comment is one piece, and so is a range. In a class, `ends` has one member or both ends of a
    range. It is `None` for `[:alpha:]` and for the closing bracket.
    """

    place: int
    text: str
    flags: int
    is_in_class: bool = False
    ends: tuple[str, ...] | None = None

    @property
    def is_comment(self) -> bool:
        """Whether it is `(?#…)`, or under X runs from `#` to the end of the line."""
        marks = ("(?#", "#") if self.flags & VERBOSE else ("(?#",)
        return not self.is_in_class and self.text.startswith(marks)


def as_text(pattern: str | bytes) -> str:
    """The pattern with one character for each of its symbols."""
    return pattern if isinstance(pattern, str) else pattern.decode("latin-1")


def tokens(text: str, flags: int) -> Iterator[Token]:
    """All of a pattern, even of a malformed one."""

    def named(letters: str | None) -> int:
        return VERBOSE * ("x" in (letters or "")) | ASCII * ("a" in (letters or ""))

    outer: list[int] = []
    place = 0
    while found := (flags & VERBOSE and COMMENT.match(text, place)) or OUTSIDE.match(text, place):
        token = found[0]
        yield Token(place, token, flags)
        place = found.end()
        if token[0] == "[":
            for member in _members(text, place, flags):
                yield member
                place += len(member.text)
        elif token == "(" or (token[0] == "(" and found[3]):
            outer += [flags] * (found[3] != ")")
            flags = (flags | named(found[1])) & ~named(found[2])
            flags &= ~(ASCII * ("u" in (found[1] or "")))
        elif token == ")" and outer:
            flags = outer.pop()


def _members(text: str, first: int, flags: int) -> Iterator[Token]:
    """The tokens of a class after its opening. A bracket that comes first doesn't close it."""
    place = first
    while found := INSIDE.match(text, place):
        if text[place] == "]" and place > first:
            yield Token(place, "]", flags, True)
            return
        ends = tuple(end for end in found.groups() if end is not None)
        yield Token(place, found[0], flags, True, ends or None)
        place = found.end()


def closing_order(pattern: str | bytes, flags: int) -> list[int]:
    """The numbers of the groups, in the order in which they close."""
    text = as_text(pattern)
    order: list[int] = []
    opened: list[int] = []
    count = 0
    for place, token, _, is_in_class, _ in tokens(text, flags):
        if token[0] == "(" and token[-1] != ")" and not is_in_class:
            captures = bool(GROUP.match(text, place))
            count += captures
            opened.append(count * captures)
        elif token == ")" and not is_in_class and opened:
            order.append(opened.pop())
    return [number for number in order if number]
