"""Regular-expression search, exactly or with errors allowed, with the calls of `re`.

>>> import bitrex
>>> m = bitrex.search(r"(?P<name>Lundberg), \\d+", "Dr Lundbrg, 41", max_cost=2)
>>> m.span(), m["name"], m.cost, m.cigar
((3, 14), 'Lundbrg', 1, '5=1D6=')

`compile` lists the keywords. `PatternSet` searches for many patterns at once, and both search
the columns of data frames. `bitrex.re` gives just the results of `re`.
"""

from re import ASCII, DOTALL, IGNORECASE, MULTILINE, NOFLAG, UNICODE, VERBOSE, A, I, M, S, U, X

from bitrex._alignment import Alignment, Edit
from bitrex._costs import Costs
from bitrex._dialect import escape
from bitrex._errors import LazyWarning, PatternWarning, error
from bitrex._functions import (
    best,
    compile,
    ends,
    findall,
    finditer,
    fullmatch,
    match,
    purge,
    search,
    shortest,
    split,
    sub,
    subn,
)
from bitrex._keywords import Keywords
from bitrex._native import VERSION, Columns, Match
from bitrex._pattern import Pattern, PatternSet

__version__ = VERSION

__all__ = [
    "ASCII",
    "DOTALL",
    "IGNORECASE",
    "MULTILINE",
    "NOFLAG",
    "UNICODE",
    "VERBOSE",
    "A",
    "Alignment",
    "Columns",
    "Costs",
    "Edit",
    "I",
    "Keywords",
    "LazyWarning",
    "M",
    "Match",
    "Pattern",
    "PatternSet",
    "PatternWarning",
    "S",
    "U",
    "X",
    "best",
    "compile",
    "ends",
    "error",
    "escape",
    "findall",
    "finditer",
    "fullmatch",
    "match",
    "purge",
    "search",
    "shortest",
    "split",
    "sub",
    "subn",
]
