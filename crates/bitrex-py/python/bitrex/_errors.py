"""What the package raises."""

import re


class error(re.error, ValueError):
    """A pattern, a template or a cost matrix is malformed, or passes a limit.

    As a `re.error`, it has `msg` and `pattern`; and `pos`, `lineno` and `colno` where the fault is
    in one place.
    """

    __module__ = "bitrex"


class PatternWarning(UserWarning):
    """A pattern means something else than its writer is likely to think."""

    __module__ = "bitrex"


class LazyWarning(PatternWarning):
    """A lazy repetition, which shortens a match in `re`, doesn't here."""

    __module__ = "bitrex"


LAZY = (
    "a lazy repetition does not give a shorter match, since matches are leftmost-longest: use "
    "ties='first' or bitrex.re; or with edits, write a class that stops, as in <[^>]*>"
)
