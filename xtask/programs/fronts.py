"""Python's part of the test in tests/suite/fronts.rs: cases come in as JSON, and hits go out."""

import json
import math
import pickle
import sys
from typing import Any

import bitrex


def hits_of(case: dict[str, Any]) -> list[list[Any]]:
    """The hits of one case, with offsets in bytes."""
    keywords, text = dict(case["keywords"]), case["text"]
    if keywords.get("max_cost") == "inf":
        keywords["max_cost"] = math.inf
    if "costs" in keywords:
        keywords["costs"] = bitrex.Costs(*keywords["costs"])
    flags = bitrex.I if case["ignores_case"] else 0
    if case["is_set"]:
        built = bitrex.PatternSet(case["patterns"], flags, **keywords)
    else:
        built = bitrex.compile(case["patterns"][0], flags, **keywords)
    found = getattr(pickle.loads(pickle.dumps(built)), case["call"])(text)

    def in_bytes(span: tuple[int, int]) -> list[int] | None:
        """On a circle, a span may end in the second turn."""
        return None if span[0] < 0 else [len((text * 2)[:at].encode()) for at in span]

    return [
        [in_bytes(m.span()), m.strand, m.index or 0, m.cost, m.cigar, m.word, in_bytes(m.span(1))]
        for m in found
        if m.end() > m.start()
    ]


json.dump([hits_of(case) for case in json.load(sys.stdin)], sys.stdout)
