"""Pickles. One holds what its object was built from, so it opens on any processor.

It is a call of `restore` with a version, the name of a class, and that class's arguments and
keywords. So this module's name and that function's are part of the format.
"""

import importlib
import pickle
from typing import Any

import bitrex

VERSION = 1


def reduced(kind: str, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> tuple[Any, ...]:
    """What `__reduce__` returns."""
    return restore, (VERSION, kind, arguments, keywords)


def restore(version: int, *fields: Any) -> Any:
    """Builds a pickled object again."""
    if version != VERSION:
        raise pickle.UnpicklingError(
            f"this pickle is of version {version}, and bitrex {bitrex.__version__} reads version "
            f"{VERSION}: upgrade bitrex"
        )
    kind, arguments, keywords = fields
    if kind == "re.Pattern":
        return importlib.import_module("bitrex.re").compile(*arguments)
    classes = {"Costs": bitrex.Costs, "Pattern": bitrex.Pattern, "PatternSet": bitrex.PatternSet}
    return classes[kind](*arguments, **{k: _accepted(k, v) for k, v in keywords.items()})


def _accepted(keyword: str, value: Any) -> Any:
    """A stored value in a type that its keyword accepts. Pickles may hold looser types."""
    if keyword == "overlapping" and isinstance(value, str) and value == "all":
        return value
    if keyword in ("overlapping", "ignore_accents", "lines"):
        return value if value is None or isinstance(value, int) else bool(value)
    if keyword.startswith("limit_") or keyword in ("tables", "group_size", "cluster_size"):
        return int(value) if isinstance(value, bool) else value
    if keyword == "pairs":
        return {pair: cost or 0 for pair, cost in value.items()}
    return value
