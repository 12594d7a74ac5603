"""From a pattern and flags as `re` takes them to the syntax of the engines.

Most patterns pass unchanged. The others are cut into tokens, of which a few are spelt anew.
"""

import operator
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, AnyStr

from bitrex._errors import error
from bitrex._tokens import ASCII, VERBOSE, Token, as_text, tokens

IGNORECASE, MULTILINE, DOTALL, UNICODE = int(re.I), int(re.M), int(re.S), int(re.U)
INLINE = {"i": IGNORECASE, "m": MULTILINE, "s": DOTALL, "x": VERBOSE}

# A pattern that has none of this needs no new spelling.
RESPELT = re.compile(r"[\[{]|\\[ZNuU0-7<>\x80-\U0010ffff]|\(\?[a-zV#-]|[*+?]\+")
SAME = {r"\Z": r"\z", r"\<": "<", r"\>": ">", "{": r"\{"}
SAME_IN_CLASS = {**SAME, r"\b": r"\x08", **{mark: f"\\{mark}" for mark in "[]&~#-"}}
OCTAL = re.compile(r"\\(?:0[0-7]{0,2}|[0-3][0-7]{2})")
OCTAL_IN_CLASS = re.compile(r"\\(?:[0-7]{1,2}|[0-3][0-7]{2})")
# No text holds a surrogate, and the engines have no way to write one.
SURROGATE = re.compile(r"\\(?:u|U0000)[dD][89a-fA-F][0-9a-fA-F]{2}")
NOTHING = "[a&&b]"
IN_ASCII = {
    r"\w": "[[:word:]]",
    r"\W": "[[:^word:]]",
    r"\d": "[[:digit:]]",
    r"\D": "[[:^digit:]]",
    r"\s": "[[:space:]]",
    r"\S": "[[:^space:]]",
    r"\b": r"(?-u:\b)",
    r"\B": r"(?-u:\B)",
    r"\m": r"(?-u:\<)",
    r"\M": r"(?-u:\>)",
}


def escape(pattern: AnyStr) -> AnyStr:
    """The pattern that matches just this text. It is what `re.escape` gives."""
    return re.escape(pattern)


def check_flags(flags: int, is_bytes: bool, syntax: str | None) -> int:
    """The flags as a plain number, unless they don't suit the pattern."""
    try:
        flags = int(operator.index(flags))
    except TypeError:
        raise TypeError(f"flags: expected an integer, got {type(flags).__name__!r}") from None
    if unknown := flags & ~(IGNORECASE | MULTILINE | DOTALL | VERBOSE | ASCII | UNICODE):
        raise ValueError(f"the flags are I, M, S, X, A and U, not {re.RegexFlag(unknown)!r}")
    if flags & UNICODE and (is_bytes or flags & ASCII):
        raise ValueError("cannot use the UNICODE flag with a bytes pattern or the ASCII flag")
    if flags & (MULTILINE | DOTALL | VERBOSE) and syntax in ("textbook", "prosite"):
        raise ValueError(f"the flags M, S and X mean nothing in syntax={syntax!r}")
    return flags


def flags_of(compiled: re.Pattern[Any], syntax: str | None) -> int:
    """The flags of a pattern from `re.compile`, less those that change no match."""
    if syntax not in (None, "regex"):
        raise ValueError(f"a pattern from re.compile is a regex, and not in syntax={syntax!r}")
    return compiled.flags & ~(UNICODE | int(re.DEBUG))


def translate(pattern: str | bytes, flags: int, syntax: str | None) -> tuple[str, str | None]:
    """The text that the engines read, with the flags written into it, and its syntax."""
    if isinstance(pattern, str):
        text, is_plain = pattern, not flags & ~UNICODE
    else:
        text, is_plain = pattern.decode("latin-1"), pattern.isascii() and not flags
    if syntax == "literal":
        # The literal syntax would read a byte above 0x7F as a character.
        is_text = isinstance(pattern, str) or pattern.isascii()
        return (text, syntax) if is_text else translate(re.escape(bytes(text, "latin-1")), 0, None)
    if is_plain and not RESPELT.search(text):
        return text, syntax
    return "".join(new for _, new in _respelt(pattern, flags, syntax)), syntax


def translate_all(
    patterns: Sequence[Any], flags: Mapping[int, int], syntax: str | None
) -> tuple[Sequence[str], str | None]:
    """Translates the patterns of a set, which share one syntax.

    `flags` has the flags of some of them, by index. The others are strings that need no change.
    """
    if not flags:
        return patterns, syntax
    each = {index: translate(patterns[index], own, syntax) for index, own in flags.items()}
    texts = list(patterns)
    for index, (text, _) in each.items():
        texts[index] = text
    if regexes := {index for index, (_, own) in each.items() if own != syntax}:
        return [text if n in regexes else escape(text) for n, text in enumerate(texts)], None
    return texts, syntax


def place_of(offset: int, pattern: str | bytes, flags: int, syntax: str | None) -> int:
    """The index in a pattern of an offset in the UTF-8 of its translation."""
    for place, new in _respelt(pattern, flags, syntax):
        if offset < len(new.encode()):
            is_same = isinstance(pattern, bytes) or pattern.startswith(new, place)
            return place + len(new.encode()[:offset].decode(errors="ignore")) * is_same
        offset -= len(new.encode())
    return len(pattern)


def _respelt(pattern: str | bytes, flags: int, syntax: str | None) -> Iterator[tuple[int, str]]:
    """The index of each token, and its new spelling."""
    is_bytes, text = isinstance(pattern, bytes), as_text(pattern)
    if syntax in ("literal", "textbook", "prosite"):
        yield 0, text
        return
    if letters := "".join(letter for letter, flag in INLINE.items() if flags & flag):
        yield 0, f"(?{letters})"
    for token in tokens(text, flags):
        try:
            yield token.place, (_in_class if token.is_in_class else _outside)(token, is_bytes)
        except ValueError as fault:
            raise error(str(fault), pattern, token.place) from None


def _outside(token: Token, is_bytes: bool) -> str:
    """The new spelling of a token that is in no class."""
    text = token.text
    if token.is_comment:
        return ""
    if text.startswith("(?"):
        on, dash, off = text[2:-1].replace("a", "").partition("-")
        letters = "".join([*dict.fromkeys(on), dash, *dict.fromkeys(off)])
        return f"(?{letters}{text[-1]}".replace("(?)", "")
    if text[0] in "*+?{" and text[1:].endswith("+"):
        raise ValueError("possessive repetitions are not supported, and no search backtracks")
    if text.startswith("{,"):
        return "{0" + text[1:]
    return SAME.get(text) or _symbol(text, token, is_bytes)


def _in_class(token: Token, is_bytes: bool) -> str:
    """The new spelling of a member or a range. The engines have operators where `re` has none."""
    if token.ends is None:
        return token.text
    ends = list(token.ends)
    if len(ends) == 2 and not is_bytes:
        match [bool(SURROGATE.fullmatch(end)) for end in ends]:
            case [True, True]:
                return NOTHING
            case [True, False]:
                ends[0] = r"\uE000"
            case [False, True]:
                ends[1] = r"\uD7FF"
    return "-".join(
        end and (SAME_IN_CLASS.get(end) or _symbol(end, token, is_bytes)) for end in ends
    )


def _symbol(text: str, token: Token, is_bytes: bool) -> str:
    """The new spelling of a character or an escape, which is a whole token or a range's end."""
    if token.flags & ASCII and not is_bytes and text in IN_ASCII:
        return IN_ASCII[text]
    if not is_bytes and SURROGATE.fullmatch(text):
        return NOTHING
    code = _code(text, token, is_bytes)
    return text if code is None else f"\\x{code:02X}" if code < 256 else f"\\x{{{code:X}}}"


def _code(text: str, token: Token, is_bytes: bool) -> int | None:
    """The code of a character or an escape, if the engines need it in hexadecimal."""
    if (OCTAL_IN_CLASS if token.is_in_class else OCTAL).fullmatch(text):
        return int(text[1:], 8)
    if text.startswith(r"\N{") and not is_bytes:
        try:
            return ord(unicodedata.lookup(text[3:-1]))
        except (KeyError, TypeError):
            raise ValueError(f"undefined character name {text[3:-1]!r}") from None
    is_wide = not text[-1].isascii() and (is_bytes or text[0] == "\\")
    # Under X the engines skip all of Unicode's white space, in a class too.
    keeps_space = token.flags & VERBOSE and (token.is_in_class or not text.isascii())
    return ord(text[-1]) if is_wide or (keeps_space and text.isspace()) else None
