"""From a pattern and flags as `re` takes them to the syntax of the engines.

Most patterns pass unchanged. The others are cut into tokens, of which a few are spelt anew.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import AnyStr, NamedTuple

from bitrex._errors import error

IGNORECASE, MULTILINE, DOTALL = int(re.I), int(re.M), int(re.S)
VERBOSE, ASCII, UNICODE = int(re.X), int(re.A), int(re.U)
INLINE = {"m": MULTILINE, "s": DOTALL, "x": VERBOSE}

# A pattern that has none of this needs no new spelling.
RESPELT = re.compile(r"[\[{]|\\[ZN0-7<>]|\(\?[a-z-]*[#ax]|[*+?]\+")
ESCAPE = r"\\[pPxN]\{[^}]*\}|\\0[0-7]{0,2}|\\[0-3][0-7]{2}|\\."
FLAGS = r"\(\?([a-zA-Z]*)(?:-([a-zA-Z]*))?([:)])"
# A count, or what may be a budget. Any other brace stands for itself.
BRACES = r"\{(?:\d+,?\d*|,\d*)\}\+?|\{[-+#~<=idse\d, ]*[-+#~idse][-+#~<=idse\d, ]*(?::[^}]*)?\}"
OUTSIDE = re.compile(
    rf"{ESCAPE}|\(\?#[^)]*\)|{FLAGS}|{BRACES}|[*+?]\+|\[\^?\]?|[0-9A-Za-z|.]+|.", re.S
)
INSIDE = re.compile(rf"{ESCAPE}|\[:\^?[a-z]+:\]|--|.", re.S)
SAME = {r"\Z": r"\z", r"\<": "<", r"\>": ">", "{": r"\{"}
SAME_IN_CLASS = {**SAME, r"\b": r"\x08", **{mark: f"\\{mark}" for mark in "[&~#"}}
IN_ASCII = {
    r"\w": "[[:word:]]",
    r"\W": "[[:^word:]]",
    r"\d": "[[:digit:]]",
    r"\D": "[[:^digit:]]",
    r"\s": "[[:space:]]",
    r"\S": "[[:^space:]]",
    r"\b": r"(?-u:\b)",
    r"\B": r"(?-u:\B)",
}


def escape(pattern: AnyStr) -> AnyStr:
    """The pattern that matches just this text. It is what `re.escape` gives."""
    return re.escape(pattern)


def check_flags(flags: int, is_bytes: bool, syntax: str | None) -> int:
    """The flags as a plain number, unless they don't suit the pattern."""
    flags = int.__index__(flags)
    if unknown := flags & ~(IGNORECASE | MULTILINE | DOTALL | VERBOSE | ASCII | UNICODE):
        raise ValueError(f"the flags are I, M, S, X, A and U, not {re.RegexFlag(unknown)!r}")
    if flags & UNICODE and (is_bytes or flags & ASCII):
        raise ValueError("cannot use the UNICODE flag with a bytes pattern or the ASCII flag")
    if flags & (MULTILINE | DOTALL | VERBOSE) and syntax in ("textbook", "prosite"):
        raise ValueError(f"the flags M, S and X mean nothing in syntax={syntax!r}")
    return flags


def translate(pattern: str | bytes, flags: int, syntax: str | None) -> tuple[str, str | None]:
    """The text that the engines read, and its syntax."""
    if isinstance(pattern, str):
        text, is_plain = pattern, not flags & ~(IGNORECASE | UNICODE)
    else:
        text, is_plain = pattern.decode("latin-1"), pattern.isascii() and not flags & ~IGNORECASE
    if syntax == "literal":
        # The literal syntax would read a byte above 0x7F as a character.
        is_text = isinstance(pattern, str) or pattern.isascii()
        return (text, syntax) if is_text else translate(re.escape(bytes(text, "latin-1")), 0, None)
    if is_plain and not RESPELT.search(text):
        return text, syntax
    return "".join(new for _, new in _respelt(pattern, flags, syntax)), syntax


def translate_all(
    patterns: Sequence[str | bytes], flags: int, syntax: str | None
) -> tuple[list[str], str | None]:
    """The same for the patterns of a set, which share one syntax."""
    each = [translate(pattern, flags, syntax) for pattern in patterns]
    if any(own != syntax for _, own in each):
        return [text if own is None else escape(text) for text, own in each], None
    return [text for text, _ in each], syntax


def place_of(offset: int, pattern: str | bytes, flags: int, syntax: str | None) -> int:
    """The index in a pattern of an offset in the UTF-8 of its translation."""
    for place, new in _respelt(pattern, flags, syntax):
        if offset < len(new.encode()):
            is_same = isinstance(pattern, bytes) or pattern.startswith(new, place)
            return place + len(new.encode()[:offset].decode(errors="ignore")) * is_same
        offset -= len(new.encode())
    return len(pattern)


def closing_order(pattern: str | bytes, flags: int) -> list[int]:
    """The numbers of the groups, in the order in which they close."""
    text = pattern if isinstance(pattern, str) else pattern.decode("latin-1")
    order: list[int] = []
    opened: list[int] = []
    count = 0
    for place, token, is_inside, _ in _tokens(text, flags):
        if token[0] == "(" and token[-1] != ")" and not is_inside:
            captures = text.startswith(("(?P<", "(?<"), place) or not text.startswith("(?", place)
            count += captures
            opened.append(count * captures)
        elif token == ")" and not is_inside and opened:
            order.append(opened.pop())
    return [number for number in order if number]


class Token(NamedTuple):
    """A piece of a pattern, with the flags X and A as they stand there. A comment is one piece."""

    place: int
    text: str
    is_in_class: bool
    flags: int


def _tokens(text: str, flags: int) -> Iterator[Token]:
    def named(letters: str | None) -> int:
        return VERBOSE * ("x" in (letters or "")) | ASCII * ("a" in (letters or ""))

    outer: list[int] = []
    place, is_inside = 0, False
    while found := (INSIDE if is_inside else OUTSIDE).match(text, place):
        token = found[0]
        if token == "#" and flags & VERBOSE and not is_inside:
            end = text.find("\n", place)
            token = text[place:] if end < 0 else text[place:end]
        yield Token(place, token, is_inside, flags)
        place += len(token)
        if is_inside or token[0] == "[":
            is_inside = token != "]"
        elif token == "(" or found[3]:
            outer += [flags] * (found[3] != ")")
            flags = (flags | named(found[1])) & ~named(found[2])
            flags &= ~(ASCII * ("u" in (found[1] or "")))
        elif token == ")" and outer:
            flags = outer.pop()


def _respelt(pattern: str | bytes, flags: int, syntax: str | None) -> Iterator[tuple[int, str]]:
    """The index of each token, and its new spelling."""
    is_bytes = isinstance(pattern, bytes)
    text = pattern.decode("latin-1") if isinstance(pattern, bytes) else pattern
    if syntax in ("literal", "textbook", "prosite"):
        yield 0, text
        return
    if letters := "".join(letter for letter, flag in INLINE.items() if flags & flag):
        yield 0, f"(?{letters})"
    opens_class = False
    for token in _tokens(text, flags):
        try:
            yield token.place, _spelling(token, is_bytes, opens_class)
        except ValueError as fault:
            raise error(str(fault), pattern, token.place) from None
        opens_class = token.text in ("[", "[^") and not token.is_in_class


def _spelling(token: Token, is_bytes: bool, is_first_in_class: bool) -> str:
    _, text, is_in_class, flags = token
    if new := (SAME_IN_CLASS if is_in_class else SAME).get(text):
        return new
    if flags & ASCII and not is_bytes and text in IN_ASCII:
        return IN_ASCII[text]
    if text == "--":
        return r"\--" if is_first_in_class else r"-\-"
    if text.startswith("(?#") or (text[0] == "#" and flags & VERBOSE):
        return ""
    if text.startswith("(?"):
        return text.replace("a", "").replace("(?)", "")
    if text[0] in "*+?{" and text[1:].endswith("+"):
        raise ValueError("possessive repetitions are not supported, and no search backtracks")
    if text.startswith("{,"):
        return "{0" + text[1:]
    code = _code(text, is_bytes, bool(flags & VERBOSE) and (is_in_class or not text.isascii()))
    return text if code is None else f"\\x{code:02X}" if code < 256 else f"\\x{{{code:X}}}"


def _code(text: str, is_bytes: bool, keeps_space: bool) -> int | None:
    """The symbol that a token stands for, if the engines need it in hexadecimal."""
    if text.startswith("\\0") or (text[0] == "\\" and len(text) == 4 and text[1:].isdigit()):
        return int(text[1:], 8)
    if text.startswith(r"\N{") and not is_bytes:
        try:
            return ord(unicodedata.lookup(text[3:-1]))
        except (KeyError, TypeError):
            raise ValueError(f"undefined character name {text[3:-1]!r}") from None
    is_wide = not text[-1].isascii() and (is_bytes or text[0] == "\\")
    return ord(text[-1]) if is_wide or (keeps_space and text.isspace()) else None
