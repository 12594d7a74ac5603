"""Patterns and sets of patterns. Their searches are those of the native classes."""

import functools
import operator
import re
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, AnyStr, Self, TypeAlias, Unpack

from bitrex import _dialect, _doubts, _frames, _native, _pickles, _template, _tokens
from bitrex._errors import LAZY, LazyWarning, PatternWarning, error
from bitrex._keywords import Keywords, freeze

Source: TypeAlias = AnyStr | re.Pattern[AnyStr]
Entry: TypeAlias = Source[AnyStr] | tuple[Source[AnyStr], int]


class Pattern(_native.Pattern[AnyStr]):
    """A compiled pattern, as `compile` gives it. It can be pickled, and shared between threads."""

    __module__ = "bitrex"
    _source: AnyStr
    _flags: int
    _keywords: Keywords
    # The warning that a brace in it deserves, if any.
    _brace: str | None

    def __new__(cls, pattern: Source[AnyStr], flags: int = 0, **keywords: Unpack[Keywords]) -> Self:
        if isinstance(pattern, re.Pattern):
            if flags:
                raise ValueError("cannot process flags argument with a compiled pattern")
            flags = _dialect.flags_of(pattern, keywords.get("syntax"))
            pattern = pattern.pattern
        if not isinstance(pattern, (str, bytes)):
            pattern = _frames.as_pattern(pattern)
        if not isinstance(pattern, (str, bytes)):
            raise TypeError("first argument must be string or compiled pattern")
        freeze(keywords)
        is_bytes, syntax = isinstance(pattern, bytes), keywords.get("syntax")
        flags = _dialect.check_flags(flags, is_bytes, syntax) if flags != 0 else 0
        inline = flags & ~_dialect.IGNORECASE
        text, read_as = _dialect.translate(pattern, inline, syntax)
        given: Any = keywords if read_as == syntax else {**keywords, "syntax": read_as}
        try:
            self = super().__new__(cls, text, is_bytes, flags & _dialect.IGNORECASE > 0, given)
        except _native.Refusal as refusal:
            raise _explained(refusal, "", pattern, inline, syntax) from None
        self._source, self._flags, self._keywords = pattern, flags, keywords
        self._brace = _doubts.of_brace(pattern, flags, syntax)
        return self

    @property
    def pattern(self) -> AnyStr:
        """What it was compiled from."""
        return self._source

    @property
    def flags(self) -> int:
        """The flags that it was given."""
        return self._flags

    def _pieces(self, template: object) -> tuple[bytes | int | str, ...]:
        found = _template.pieces(_same_kind(template, self._source), self.groups)
        for name in found:
            if isinstance(name, str) and name != "word" and name not in self.groupindex:
                raise IndexError(f"unknown group name {name!r}")
        return found

    def _last_index(self, spans: tuple[tuple[int, int], ...], _: int) -> int | None:
        return _last_index(spans, self._source, self._flags)

    def _key(self) -> tuple[object, ...]:
        # `swap=False` is not `swap=0`, though the two values are equal.
        keywords = frozenset((k, v, str(v) == "False") for k, v in self._keywords.items())
        return type(self._source), self._source, self._flags, keywords

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pattern) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"bitrex.compile({self._source!r:.200}{_arguments(self._flags, self._keywords)})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _pickles.reduced("Pattern", (self._source, self._flags), {**self._keywords})

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _: object) -> Self:
        return self


class PatternSet(_native.PatternSet[AnyStr]):
    """Many patterns at once. Each gives just what it would give alone, and `Match.name` says which.

    In a dict the keys are the names. In a list or a column each pattern is its own. In place of a
    pattern, `(pattern, max_cost)` gives one a k of its own. The flags and keywords are those of
    `compile`, and a pattern from `re.compile` adds its own flags. A set can be pickled, and shared
    between threads.

    >>> import bitrex
    >>> names = bitrex.PatternSet(["Maria", "Maria Lundberg"], max_cost=1)
    >>> [(m.name, m.cost) for m in names.winners("Dr Maria Lundbrg")]
    [('Maria Lundberg', 1)]
    """

    __module__ = "bitrex"
    _sources: tuple[AnyStr, ...]
    _own_costs: dict[int, int]
    _own_flags: dict[int, int]
    _names: tuple[Any, ...]
    _flags: int
    _keywords: Keywords

    def __new__(
        cls,
        patterns: "Mapping[Any, Entry[AnyStr]] | Iterable[Entry[AnyStr]] | _native._Arrow",
        flags: int = 0,
        **keywords: Unpack[Keywords],
    ) -> Self:
        if isinstance(patterns, (str, bytes, re.Pattern, Pattern)) or _frames.is_sequence(patterns):
            raise TypeError("expected a dict or a list of patterns, got one pattern")
        freeze(keywords)
        is_dict, syntax = isinstance(patterns, Mapping), keywords.get("syntax")
        entries = _frames.cells_of(patterns.values() if isinstance(patterns, Mapping) else patterns)
        own_costs, own_flags = {}, {}
        unusual = _native.unusual_entries(entries)
        for index in unusual:
            entry = entries[index]
            if isinstance(entry, tuple) and len(entry) == 2:
                entry, own_costs[index] = entry
            if isinstance(entry, re.Pattern):
                entry, own_flags[index] = entry.pattern, _dialect.flags_of(entry, syntax)
            entries[index] = entry if isinstance(entry, (str, bytes)) else _frames.as_pattern(entry)
        sources = tuple(entries)
        names = tuple(patterns) if isinstance(patterns, Mapping) else sources
        is_bytes = _are_bytes(sources, unusual, names if is_dict else None)
        flags = _dialect.check_flags(flags, is_bytes, syntax)
        inline = flags & ~_dialect.IGNORECASE
        each = dict.fromkeys(range(len(sources)) if inline else unusual, inline)
        for index, own in own_flags.items():
            each[index] |= _dialect.check_flags(own, is_bytes, syntax) & ~flags
        texts, read_as = _dialect.translate_all(sources, each, syntax)
        ignores_case, given = flags & _dialect.IGNORECASE > 0, {**keywords, "syntax": read_as}
        try:
            self = super().__new__(cls, texts, own_costs, names, is_bytes, ignores_case, given)
        except _native.Refusal as refusal:
            if (index := refusal.args[2]) is None:
                raise error(refusal.args[0]) from None
            place = f"the pattern {names[index]!r:.80}: "
            raise _explained(refusal, place, sources[index], each.get(index, 0), syntax) from None
        self._sources, self._names, self._flags, self._keywords = sources, names, flags, keywords
        self._own_costs, self._own_flags = own_costs, own_flags
        self._warn(unusual)
        return self

    def _warn(self, unusual: list[int]) -> None:
        """Gives each kind of warning once, for the first pattern that deserves it."""

        def warn(index: int, doubt: str, kind: type[Warning] = PatternWarning) -> None:
            warnings.warn(f"the pattern {self._names[index]!r}: {doubt}", kind, stacklevel=4)

        syntax, max_cost = self._keywords.get("syntax"), self._keywords.get("max_cost")
        if self._lazy is not None:
            warn(self._lazy, LAZY, LazyWarning)
        for index in unusual:
            if doubt := _doubts.of_brace(self._sources[index], self._flags_of(index), syntax):
                warn(index, doubt)
                break
        for index in unusual:
            source = self._sources[index]
            if self._own_costs.get(index, max_cost) and _doubts.is_blank(source, syntax):
                warn(index, _doubts.BLANK.format(index=index))
                break

    def _flags_of(self, index: int) -> int:
        return self._flags | self._own_flags.get(index, 0)

    @property
    def names(self) -> tuple[Any, ...]:
        """The name of each pattern."""
        return self._names

    @property
    def patterns(self) -> tuple[AnyStr, ...]:
        """What each was compiled from."""
        return self._sources

    @property
    def flags(self) -> int:
        """The flags that it was given."""
        return self._flags

    def _pieces(self, template: object) -> tuple[bytes | int | str, ...]:
        return _template.pieces(_same_kind(template, self._sources[0] if self else ""), None)

    def _last_index(self, spans: tuple[tuple[int, int], ...], index: int) -> int | None:
        return _last_index(spans, self._sources[index], self._flags_of(index))

    def _name_as_text(self, index: int) -> str | bytes:
        name = self._names[index]
        if isinstance(self._sources[index], bytes):
            return name if isinstance(name, bytes) else str(name).encode()
        return _as_str(name)

    def _name_cells(self) -> list[int] | list[str]:
        if all(map(_is_int64, self._names)):
            return list(map(operator.index, self._names))
        return [_as_str(name) for name in self._names]

    def __len__(self) -> int:
        return len(self._sources)

    def __repr__(self) -> str:
        return f"bitrex.PatternSet(<{len(self)} patterns>{_arguments(self._flags, self._keywords)})"

    def __reduce__(self) -> tuple[Any, ...]:
        entries: list[object] = list(self._sources)
        for index, flags in self._own_flags.items():
            entries[index] = re.compile(self._sources[index], flags)
        for index, cost in self._own_costs.items():
            entries[index] = (entries[index], cost)
        is_list = self._names is self._sources
        patterns = entries if is_list else dict(zip(self._names, entries, strict=True))
        return _pickles.reduced("PatternSet", (patterns, self._flags), {**self._keywords})

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, _: object) -> Self:
        return self


def _are_bytes(
    sources: tuple[object, ...], unusual: list[int], names: tuple[object, ...] | None
) -> bool:
    """Whether a set's patterns are bytes. They must all be strings, or all be bytes."""
    kind = bytes if sources and isinstance(sources[0], bytes) else str
    for index in unusual if kind is str else range(len(sources)):
        if isinstance(source := sources[index], kind):
            continue
        if _frames.is_null(source):
            which = f"at index {index}" if names is None else repr(names[index])
            raise TypeError(f"the pattern {which} is missing ({source}): drop the blank cells")
        name, found = (names or sources)[index], type(source).__name__
        raise TypeError(f"the pattern {name!r}: expected {kind.__name__}, got {found}")
    return kind is bytes


def _is_int64(name: Any) -> bool:
    """Whether a name is an integer, Python's or NumPy's, that a column can hold."""
    try:
        return not isinstance(name, bool) and -(1 << 63) <= operator.index(name) < 1 << 63
    except TypeError:
        return False


def _explained(
    refusal: _native.Refusal, prefix: str, pattern: str | bytes, flags: int, syntax: str | None
) -> error:
    cause, offset, _ = refusal.args
    place = None if offset is None else _dialect.place_of(offset, pattern, flags, syntax)
    return error(prefix + cause, pattern, place)


def _same_kind(template: object, pattern: str | bytes) -> str | bytes:
    if isinstance(pattern, str) and isinstance(template, str):
        return template
    if isinstance(pattern, bytes) and isinstance(template, (bytes, bytearray, memoryview)):
        return bytes(template)
    kind = "a str" if isinstance(pattern, str) else "bytes"
    raise TypeError(f"the replacement must be {kind} or a function, not {type(template).__name__}")


def _as_str(name: object) -> str:
    return name.decode(errors="backslashreplace") if isinstance(name, bytes) else str(name)


def _arguments(flags: int, keywords: Keywords) -> str:
    shown = [repr(re.RegexFlag(flags)).replace("re.", "bitrex.")] if flags else []
    shown += [f"{name}={value!r}" for name, value in keywords.items()]
    return "".join(f", {argument}" for argument in shown)


_closing_order = functools.lru_cache(512)(_tokens.closing_order)


def _last_index(spans: tuple[tuple[int, int], ...], pattern: str | bytes, flags: int) -> int | None:
    """Of the groups that end last, the one that closes last in the pattern."""
    end = max((end for _, end in spans[1:]), default=-1)
    order = reversed(_closing_order(pattern, flags) if end >= 0 else [])
    return next((n for n in order if n < len(spans) and spans[n][1] == end), None)
