"""The two scanners that `re` has and doesn't document."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, AnyStr, Generic

from bitrex import _native
from bitrex.re._translate import translate


class PatternScanner(Generic[AnyStr]):
    """What `Pattern.scanner` gives. Once a call has found nothing, no later one finds anything."""

    def __init__(
        self, pattern: "_native.RePattern[AnyStr]", string: Any, pos: int, endpos: int | None
    ) -> None:
        self.pattern: _native.RePattern[AnyStr] = pattern
        self._string, self._endpos = string, endpos
        self._pos: int | None = pos
        self._follows_empty = False

    def _later(self, pos: int) -> "Iterator[_native.ReMatch[AnyStr]]":
        """The matches from an offset on, but for an empty one that has been given."""
        found = self.pattern.finditer(self._string, pos, self._endpos)
        return itertools.islice(found, self._follows_empty, None)

    def _take(self, found: "_native.ReMatch[AnyStr] | None") -> "_native.ReMatch[AnyStr] | None":
        self._pos = found.end() if found else None
        self._follows_empty = found is not None and found.start() == found.end()
        return found

    def search(self) -> "_native.ReMatch[AnyStr] | None":
        """The next match."""
        return None if self._pos is None else self._take(next(self._later(self._pos), None))

    def match(self) -> "_native.ReMatch[AnyStr] | None":
        """The match that starts where the last one ended."""
        if self._pos is None:
            return None
        if not self._follows_empty:
            return self._take(self.pattern.match(self._string, self._pos, self._endpos))
        found = next(self._later(self._pos), None)
        return self._take(found if found and found.start() == self._pos else None)


class Scanner:
    """A tokenizer. Each entry of the lexicon is a pattern, and a token or a function for one."""

    def __init__(self, lexicon: Sequence[tuple[Any, Any]], flags: int = 0) -> None:
        self.lexicon = lexicon
        self._entries: dict[int | None, int] = {}
        number, phrases = 1, []
        for index, (phrase, _) in enumerate(lexicon):
            self._entries[number] = index
            number += 1 + translate(phrase, int(flags)).groups
            phrases.append(("(%s)" if isinstance(phrase, str) else b"(%s)") % phrase)
        bar: Any = b"|" if phrases and isinstance(phrases[0], bytes) else "|"
        self.scanner = translate(bar.join(phrases), int(flags))

    def scan(self, string: AnyStr) -> tuple[list[Any], AnyStr]:
        """The tokens at the start of a string, and what is left of it."""
        tokens, done = [], 0
        while (found := self.scanner.match(string, done)) and found.end() > done:
            token = self.lexicon[self._entries[found.lastindex]][1]
            if callable(token):
                self.match = found
                token = token(self, found[0])
            tokens += [] if token is None else [token]
            done = found.end()
        return tokens, string[done:]
