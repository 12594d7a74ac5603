"""What each edit costs."""

from collections.abc import Mapping
from typing import Any, Self

from bitrex import _native, _pickles
from bitrex._errors import error


class Costs(_native.Costs):
    """The cost of each edit: a whole number from 0 up, or `math.inf` for a forbidden one.

    An `extra` symbol is in the text only, a `missing` one is in the pattern only, and a `wrong`
    one stands in the text where the pattern has another. Each costs 1 by default. A `swap` of two
    neighbours is forbidden by default. `False` forbids any of the four. `gap_open` is added
    once for each run of extra symbols, and once for each run of missing ones.

    `pairs` gives costs by `(symbol in the text, symbol in the pattern)`, where `""` is no symbol.
    Both may also be strings of up to four symbols, as in `("rn", "m")`.
    `matrix` is the text of a cost matrix, which the other arguments override. `str` gives one.

    >>> import bitrex
    >>> costs = bitrex.Costs(3, 3, 3, pairs={("0", "O"): 1, ("-", ""): 0})
    >>> bitrex.fullmatch("OSLO", "0S-L0", costs=costs, max_cost=2).cost
    2
    >>> bitrex.Costs(matrix=str(costs)) == costs
    True
    """

    __module__ = "bitrex"
    _given: dict[str, Any]

    def __new__(
        cls,
        extra: float | None = None,
        missing: float | None = None,
        wrong: float | None = None,
        *,
        swap: float | None = None,
        gap_open: float | None = None,
        pairs: Mapping[tuple[str, str], float] | Mapping[tuple[bytes, bytes], float] | None = None,
        matrix: str | None = None,
    ) -> Self:
        if isinstance(extra, str):
            raise TypeError("extra: expected a number; the text of a matrix goes in matrix=")
        if not isinstance(matrix, str | None):
            raise TypeError(f"matrix: expected its text as a str, got {type(matrix).__name__!r}")
        try:
            listed: dict[Any, float] = dict(pairs or {})
        except (TypeError, ValueError) as fault:
            raise TypeError(f"pairs: expected a dict, got {type(pairs).__name__!r}") from fault
        each = [(*_symbols(pair), cost) for pair, cost in listed.items()]
        try:
            self = super().__new__(cls, matrix, (extra, missing, wrong, swap, gap_open), each)
        except _native.Refusal as refusal:
            raise error(f"the cost matrix: {refusal.args[0]}") from None
        given = {"extra": extra, "missing": missing, "wrong": wrong, "swap": swap}
        all_given = {**given, "gap_open": gap_open, "pairs": listed or None, "matrix": matrix}
        self._given = {name: value for name, value in all_given.items() if value is not None}
        return self

    def __repr__(self) -> str:
        return f"bitrex.Costs({', '.join(f'{k}={v!r}' for k, v in self._given.items())})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _pickles.reduced("Costs", (), self._given)


def _symbols(pair: object) -> tuple[str, str]:
    if isinstance(pair, tuple):
        match [one.decode("latin-1") if isinstance(one, bytes) else one for one in pair]:
            case [str(text), str(pattern)]:
                return text, pattern
    raise ValueError(
        f"{pair!r} is no pair: write what the text has and what the pattern has, "
        "as in ('0', 'O') or ('rn', 'm'), or ('-', '') for an extra symbol"
    )
