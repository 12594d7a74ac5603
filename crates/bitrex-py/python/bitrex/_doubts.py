"""Finding patterns that mean something else here than their writer is likely to think."""

import re

from bitrex._tokens import BUDGET, COUNT, VERBOSE, as_text, tokens

BLANK = (
    "it is empty or blank, so with edits it matches in every text, and wins wherever no other "
    "pattern does better: drop it, at index {index}, to end this warning"
)

ANY_BUDGET = re.compile(BUDGET, re.A)
REPETITION = re.compile(rf"[*+?]|{COUNT}", re.A)
# What is left of a template such as `\b(?:{cell})\b` when the cell is blank.
ONLY_OPERATORS = re.compile(r"(?:\\?\s|\\[AbBzZ]|[$^|)]|\((?:\?(?:P?<\w+>|[a-z-]*[:)]))?)*")


def of_brace(pattern: str | bytes, flags: int, syntax: str | None) -> str | None:
    """The warning for the first budget that may be meant as text, which it is in `re`.

    `10\\^{-3}` and `page_{i}` are such. A budget after a group, or with `<`, is taken as meant.
    """
    text = as_text(pattern)
    if "{" not in text or syntax not in (None, "regex") or not ANY_BUDGET.search(text):
        return None
    follows_group = False
    for token in tokens(text, flags):
        if token.is_comment or (token.flags & VERBOSE and token.text.isspace()):
            continue
        if token.is_in_class:
            follows_group = False
        elif ANY_BUDGET.fullmatch(token.text):
            if not follows_group and "<" not in token.text:
                return (
                    f"{token.text} at position {token.place} allows edits in the item before it, "
                    f"though re reads it as text: to match the braces, write \\{token.text}; or to "
                    "allow the edits without this warning, put the item in a group"
                )
        elif not REPETITION.fullmatch(token.text):
            follows_group = token.text == ")"
    return None


def is_blank(pattern: str | bytes, syntax: str | None) -> bool:
    """Whether a pattern names no symbol but white space."""
    text = as_text(pattern)
    return not text.strip() if syntax == "literal" else bool(ONLY_OPERATORS.fullmatch(text))
