"""The types of the keywords that `compile` and `PatternSet` take."""

from collections.abc import Collection, Iterable
from typing import Any, Literal, TypeAlias, TypedDict

from bitrex._costs import Costs

Fold: TypeAlias = Literal["letters", "space", "punctuation"]


class Keywords(TypedDict, total=False):
    """The keywords of `compile`, which describes them. One that is `None` counts as not given."""

    max_cost: float | None
    error_rate: float | None
    costs: Costs | None
    swap: float | None
    overhang: float | None
    ties: Literal["longest", "shortest", "fewest-gaps", "first"]
    overlapping: bool | Literal["all"]
    ignore_accents: bool
    fold: Fold | Collection[Fold] | None
    whole_words: bool
    anchor: Literal["start", "end", "both"] | None
    both_strands: bool
    circular: bool
    syntax: Literal["regex", "literal", "textbook", "iupac", "prosite"]
    lines: bool
    engine: Literal["auto", "thompson", "glushkov", "dual-pa", "bille", "approx", "shortest"]
    kernel: Literal["auto", "paper", "streams", "lanes"]
    simd: Literal["auto", "avx512", "avx2", "neon", "none"]
    tables: int | None
    group_size: int | None
    cluster_size: int | None
    limit_positions: int | None
    limit_depth: int | None
    limit_memory: int | None
    limit_cost: int | None


def freeze(keywords: Keywords) -> None:
    """Makes a list of folds a tuple, which has a hash and can't change afterwards."""
    given: Any = keywords.get("fold")
    if isinstance(given, Iterable) and not isinstance(given, (str, bytes)):
        keywords["fold"] = tuple(given)
