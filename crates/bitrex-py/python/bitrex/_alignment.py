"""How a match lines up with a word of the pattern, and a drawing of that."""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, AnyStr, Generic, Literal, NamedTuple

from bitrex._native import Match

# With the labels, a row fits 80 columns.
ROW_WIDTH = 70


class Edit(NamedTuple, Generic[AnyStr]):
    """One column of an alignment. `text` is empty if it is missing, and `word` if it is extra.

    `start` and `end` are offsets in the string. A swap has two columns, and the first has its cost.
    On the minus strand, `text` is the complement of the string's symbol. Under `fold`, a column
    is of one folded symbol: the first for a ligature has all of it, and the second has no text.
    """

    kind: Literal["same", "wrong", "extra", "missing", "swapped"]
    start: int
    end: int
    text: AnyStr
    word: AnyStr
    cost: int


@dataclass(frozen=True)
class Alignment(Generic[AnyStr]):
    """A cheapest way to turn a match into a word of the pattern. `str` draws it.

    `overhang` counts the symbols of the word that hang over the text's edges, before the match and
    after it. They have no columns.
    """

    columns: tuple[Edit[AnyStr], ...]
    word: AnyStr
    cigar: str
    cost: int
    overhang: tuple[int, int]

    @property
    def edits(self) -> tuple[Edit[AnyStr], ...]:
        """The columns in which the text and the word differ."""
        return tuple(column for column in self.columns if column.kind != "same")

    def __str__(self) -> str:
        """`|` is the same symbol, `*` a wrong one, `><` a swap, `.` overhang and `-` a gap."""
        blocks, used = [["text     ", "         ", "pattern  "]], 0
        for cells in self._cells():
            width = max(map(_width, cells))
            if used + width > ROW_WIDTH:
                blocks.append(["text     ", "         ", "pattern  "])
                used = 0
            used += width
            for row, cell in enumerate(cells):
                blocks[-1][row] += cell + " " * (width - _width(cell))
        return "\n".join(row.rstrip() for block in blocks for row in block)

    def _cells(self) -> Iterator[tuple[str, str, str]]:
        (before, after), word, mark = self.overhang, self.word, ""
        yield from (("", ".", _visible(word[at : at + 1])) for at in range(before))
        for column in self.columns:
            marks = {"same": "|", "wrong": "*", "swapped": "<" if mark == ">" else ">"}
            mark = marks.get(column.kind, " ")
            text = "-" if column.kind == "missing" else _visible(column.text)
            yield text, mark, "-" if column.kind == "extra" else _visible(column.word)
        hung = range(len(word) - after, len(word))
        yield from (("", ".", _visible(word[at : at + 1])) for at in hung)


def of_match(
    match: Match[AnyStr], columns: Iterable[tuple[Any, ...]], overhang: tuple[int, int]
) -> Alignment[AnyStr]:
    """`columns` has the fields of each `Edit`."""
    return Alignment(edits_of(columns), match.word, match.cigar, match.cost, overhang)


def edits_of(columns: Iterable[tuple[Any, ...]]) -> tuple[Edit[Any], ...]:
    """An `Edit` for each tuple of its fields."""
    return tuple(Edit(*column) for column in columns)


def _visible(symbol: str | bytes) -> str:
    """What one column has, in a form that takes room on the screen."""
    text = symbol.decode("latin-1") if isinstance(symbol, bytes) else symbol
    is_plain = text.isascii() or (isinstance(symbol, str) and not _is_mark(text[0]))
    return text if is_plain and text.isprintable() else ascii(text)[1:-1]


def _is_mark(symbol: str) -> bool:
    return unicodedata.category(symbol)[0] == "M"


def _width(cell: str) -> int:
    symbols = (symbol for symbol in cell if not _is_mark(symbol))
    return sum(1 + (unicodedata.east_asian_width(symbol) in "WF") for symbol in symbols)
