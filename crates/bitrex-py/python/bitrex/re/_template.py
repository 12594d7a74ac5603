"""The templates of `sub` and `expand`, as `re`'s own parser reads them."""

import functools
import sys
from re import _parser  # type: ignore[attr-defined]
from typing import Any

from bitrex import _native


@functools.lru_cache(512, typed=True)
def parse(pattern: "_native.RePattern[Any]", template: str | bytes) -> _native.ReTemplate:
    """Cuts a template into text and the numbers of groups."""
    if sys.version_info >= (3, 12):
        pieces = _parser.parse_template(template, pattern)
    else:
        groups, pieces = _parser.parse_template(template, pattern)
        for place, number in groups:
            pieces[place] = number
    return _native.ReTemplate(
        [own.encode("utf-8", "surrogatepass") if isinstance(own, str) else own for own in pieces]
    )
