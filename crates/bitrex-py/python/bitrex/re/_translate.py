"""From a pattern to the steps that the native half builds an expression from.

`re`'s own parser reads the pattern, so the syntax and its errors are those of the running Python.
The steps are in postfix order, and `src/re/tree.rs` lists them.
"""

import functools
import re
import sys
from re import _parser  # type: ignore[attr-defined]
from typing import Any, AnyStr, TypeAlias

from bitrex import _native
from bitrex.re import _classes
from bitrex.re._classes import Class

Step: TypeAlias = tuple[str, int | None, int | None]

IGNORECASE, LOCALE, MULTILINE, DOTALL, UNICODE = map(int, (re.I, re.L, re.M, re.S, re.U))
KINDS_OF_TEXT = UNICODE | LOCALE | int(re.A)

REFUSED = {
    "GROUPREF": "backreferences",
    "GROUPREF_EXISTS": "conditionals",
    "ATOMIC_GROUP": "atomic groups",
    "POSSESSIVE_REPEAT": "possessive repeats",
}
CATEGORIES = {"DIGIT": "d", "SPACE": "s", "WORD": "w"}
# Each anchor without the flag M, and with it.
ANCHORS = {
    "AT_BEGINNING": ("text start", "line start"),
    "AT_BEGINNING_STRING": ("text start", "text start"),
    "AT_END": ("dollar", "line end"),
    "AT_END_STRING": ("text end", "text end"),
}
NEWLINE: Class = (10, 11)
LONGEST_LOOK_BEHIND = (1 << 32) - 1


def translate(pattern: AnyStr, flags: int) -> "_native.RePattern[AnyStr]":
    """Compiles a pattern, or raises what `re` would, or `re.error` for what only `re` has."""
    tree = _parser.parse(pattern, flags)
    flags |= tree.state.flags
    writer: _Writer = _Writer(pattern, may_be_empty=tree.getwidth()[0] == 0)
    writer.sequence(tree, flags)
    try:
        return _native.re_pattern(
            pattern, flags, tree.state.groupdict, writer.steps, [*writer.classes]
        )
    except _native.Refusal as refusal:
        raise re.error(f"the pattern is too large: {refusal}", pattern) from None


def shown(pattern: "_native.RePattern[Any]") -> str:
    """The `repr` of a pattern."""
    flags = pattern.flags & ~UNICODE
    names = [f"re.{flag.name}" for flag in sorted(re.RegexFlag) if flags & flag]
    unknown = flags & ~sum(re.RegexFlag)
    names += [hex(unknown)] if unknown else []
    return f"bitrex.re.compile({pattern.pattern!r:.200}{', ' * bool(names)}{'|'.join(names)})"


class _Writer:
    """Walks the parser's tree."""

    def __init__(self, pattern: str | bytes, may_be_empty: bool) -> None:
        self.pattern, self.may_be_empty = pattern, may_be_empty
        self.is_bytes = not isinstance(pattern, str)
        self.steps: list[Step] = []
        self.classes: dict[Class, int] = {}

    def add(self, name: str, first: int | None = None, second: int | None = None) -> None:
        self.steps.append((name, first, second))

    def index(self, own: Class) -> int:
        return self.classes.setdefault(own, len(self.classes))

    def sequence(self, items: Any, flags: int) -> None:
        if flags & LOCALE:
            raise re.error("re.LOCALE is not supported", self.pattern)
        # This is one function, so that it takes a pattern as deep as the parser does.
        for operator, argument in items:
            match operator.name:
                case "LITERAL" | "NOT_LITERAL" | "IN" | "ANY" as name:
                    members = tuple(argument) if name == "IN" else ((operator, argument),)
                    self.add("class", self.index(_class(members, flags, self.is_bytes)))
                case "AT":
                    self.anchor(argument.name, flags)
                case "BRANCH":
                    for branch in argument[1]:
                        self.sequence(branch, flags)
                    self.add("union", len(argument[1]))
                case "FAILURE":
                    self.add("union", 0)
                case "SUBPATTERN":
                    group, on, off, body = argument
                    kept = flags & ~KINDS_OF_TEXT if on & KINDS_OF_TEXT else flags
                    self.sequence(body, (kept | on) & ~off)
                    if group is not None:
                        self.add("group")
                case "MAX_REPEAT" | "MIN_REPEAT" as name:
                    least, most, body = argument
                    self.sequence(body, flags)
                    most = None if most == _parser.MAXREPEAT else most
                    self.add("greedy" if name == "MAX_REPEAT" else "lazy", least, most)
                case "ASSERT" | "ASSERT_NOT" as name:
                    first = len(self.steps)
                    self.sequence(argument[1], flags)
                    if argument[0] < 0:
                        self.behind(
                            argument[1].getwidth(), ("group", None, None) in self.steps[first:]
                        )
                    negation = "not " * (name == "ASSERT_NOT")
                    self.add(negation + ("behind" if argument[0] < 0 else "ahead"))
                case name:
                    what = REFUSED.get(name, f"{name} items")
                    reason = f"{what} are not supported, since no search here backtracks"
                    raise re.error(reason, self.pattern)
        self.add("concat", len(items))

    def anchor(self, name: str, flags: int) -> None:
        if name in ANCHORS:
            self.add(ANCHORS[name][bool(flags & MULTILINE)])
            return
        words = self.index(_classes.category("w", True)) if flags & UNICODE else None
        self.add("boundary" if name == "AT_BOUNDARY" else "no boundary", words)
        if name == "AT_NON_BOUNDARY" and self.may_be_empty and sys.version_info < (3, 14):
            # There `\B` doesn't hold in an empty string: this adds `(?!\A\Z)`.
            self.steps += [("text start", None, None), ("text end", None, None)]
            self.steps += [("concat", 2, None), ("not ahead", None, None), ("concat", 2, None)]

    def behind(self, widths: tuple[int, int], has_groups: bool) -> None:
        """Follows the body of a look-behind.

        `re` steps back and reads the body from left to right, which shows in its groups. So for a
        body of n symbols, `(?<=body)` becomes `(?<=(?=body).{n})`.
        """
        if widths[0] > LONGEST_LOOK_BEHIND:
            raise re.error("looks too much behind")
        if widths[0] != widths[1]:
            raise re.error("look-behind requires fixed-width pattern")
        if has_groups:
            self.add("ahead")
            self.add("class", self.index(_classes.negated((), self.is_bytes)))
            self.add("greedy", widths[0], widths[0])
            self.add("concat", 2)


@functools.lru_cache(1024)
def _class(members: tuple[tuple[Any, Any], ...], flags: int, is_bytes: bool) -> Class:
    """The class of the members of a pair of brackets, or of one item that takes a symbol."""
    is_unicode, is_negated = bool(flags & UNICODE), False
    named: list[_classes.Range] = []
    categories: list[_classes.Range] = []
    for operator, argument in members:
        is_negated |= operator.name in ("NEGATE", "NOT_LITERAL")
        match operator.name:
            case "ANY":
                return _classes.negated(() if flags & DOTALL else NEWLINE, is_bytes)
            case "LITERAL" | "NOT_LITERAL":
                named.append((argument, argument + 1))
            case "RANGE":
                named.append((argument[0], argument[1] + 1))
            case "CATEGORY":
                own = _classes.category(CATEGORIES[argument.name.rpartition("_")[2]], is_unicode)
                own = _classes.negated(own, is_bytes) if "_NOT_" in argument.name else own
                categories += _classes.ranges_of(own)
    own = _classes.joined(named)
    own = _classes.in_any_case(own, is_unicode) if flags & IGNORECASE else own
    own = _classes.joined([*_classes.ranges_of(own), *categories])
    return _classes.negated(own, is_bytes) if is_negated else own
