"""What the classes of a pattern hold, by the running Python's own tables of Unicode.

A class is the ascending edges of its ranges of code points: `[a-c]` is `(97, 100)`.
"""

import array
import bisect
import functools
import re
import sys
from collections.abc import Iterable
from typing import TypeAlias

Class: TypeAlias = tuple[int, ...]
Range: TypeAlias = tuple[int, int]

# Unicode has no letter, digit or space beyond its first four planes.
PLANES_WITH_LETTERS = 0x40000
IN_ASCII: dict[str, Class] = {
    "d": (48, 58),
    "s": (9, 14, 32, 33),
    "w": (48, 58, 65, 91, 95, 96, 97, 123),
}


def joined(ranges: Iterable[Range]) -> Class:
    """The class of some ranges, each of which is a start and an end that it doesn't hold."""
    edges: list[int] = []
    for start, end in sorted(ranges):
        if edges and start <= edges[-1]:
            edges[-1] = max(edges[-1], end)
        else:
            edges += (start, end)
    return tuple(edges)


def ranges_of(own: Class) -> Iterable[Range]:
    """The ranges of a class."""
    return zip(own[::2], own[1::2], strict=True)


def negated(own: Class, is_bytes: bool) -> Class:
    """All the bytes or the code points that a class doesn't hold."""
    return tuple(sorted({*own} ^ {0, 0x100 if is_bytes else sys.maxunicode + 1}))


@functools.cache
def category(letter: str, is_unicode: bool) -> Class:
    r"""`\d`, `\s` or `\w`, by its letter."""
    if not is_unicode:
        return IN_ASCII[letter]
    return tuple(edge for run in re.finditer(rf"\{letter}+", _characters()) for edge in run.span())


def in_any_case(own: Class, is_unicode: bool) -> Class:
    """A class with the other cases of its letters."""
    letters, cases = _cases(is_unicode)
    ranges = [*ranges_of(own)]
    for start, end in ranges_of(own):
        held = letters[bisect.bisect_left(letters, start) : bisect.bisect_left(letters, end)]
        ranges += ((case, case + 1) for letter in held for case in cases[letter])
    return joined(ranges)


def _characters() -> str:
    codes = array.array("I", range(PLANES_WITH_LETTERS))
    return codes.tobytes().decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")


@functools.cache
def _cases(is_unicode: bool) -> tuple[list[int], dict[int, list[int]]]:
    """The letters that have a case, ascending; and for each, all that it matches.

    `re` compares small letters, and takes two of them as one if they have the same capital. So
    the dotted capital I, the dotless small one, `I` and `i` all match each other.
    """
    characters = _characters() if is_unicode else bytes(range(128)).decode()
    blocks = (characters[at : at + 256] for at in range(0, len(characters), 256))
    alike: dict[str, list[int]] = {}
    for letter in "".join(block for block in blocks if block.lower() != block.upper()):
        alike.setdefault(letter.lower()[0].upper(), []).append(ord(letter))
    cases = {letter: own for own in alike.values() if len(own) > 1 for letter in own}
    return sorted(cases), cases
