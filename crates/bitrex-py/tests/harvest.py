"""Real patterns, taken from the Python files that are installed here, and texts that they match."""

import ast
import contextlib
import functools
import operator
import re
import sysconfig
import warnings
from pathlib import Path
from re import _parser

CALLS = {"compile", "search", "match", "fullmatch", "findall", "finditer", "split", "sub", "subn"}
LITERAL_CALL = re.compile(rb"\bre\.(?:%s)\(\s*[rb]*['\"]" % "|".join(CALLS).encode())
FILLERS = "abcxyzXYZ019 _-./:\n\té"


def patterns(folders=("stdlib", "purelib"), largest=100_000):
    """The literal patterns and flags of the calls of `re` in files up to a size, each once."""
    found = {}
    for path in sorted({p for own in folders for p in Path(sysconfig.get_path(own)).rglob("*.py")}):
        source = path.read_bytes() if path.stat().st_size <= largest else b""
        if not LITERAL_CALL.search(source):
            continue
        with contextlib.suppress(SyntaxError, ValueError), warnings.catch_warnings(action="ignore"):
            for call in filter(is_call, ast.walk(ast.parse(source))):
                with contextlib.suppress(re.error, ValueError, OverflowError):
                    pattern, flags = call.args[0].value, flags_of(call)
                    found[type(pattern), pattern, flags] = re.compile(pattern, flags)
    return list(found.values())


def is_call(node):
    match node:
        case ast.Call(ast.Attribute(ast.Name("re"), name), [ast.Constant(str() | bytes()), *_]):
            return name in CALLS
    return False


def flags_of(call):
    names = (node.attr for node in ast.walk(call) if isinstance(node, ast.Attribute))
    flags = (re.RegexFlag[name] for name in names if name in re.RegexFlag.__members__)
    return int(functools.reduce(operator.or_, flags, 0) & ~re.DEBUG)


def word(rng, compiled):
    """A string that a pattern is likely to match. Assertions are left to chance."""
    with warnings.catch_warnings(action="ignore"):
        text = spell(rng, _parser.parse(compiled.pattern, compiled.flags))
    return like(compiled, text)


def like(compiled, text):
    """The text in the pattern's own type."""
    return text if isinstance(compiled.pattern, str) else text.encode("latin-1", "replace")


def spell(rng, items):
    return "".join(spell_item(rng, operator.name, argument) for operator, argument in items)


def spell_item(rng, name, argument):
    match name:
        case "LITERAL":
            return chr(argument)
        case "RANGE":
            return chr(rng.randint(*argument))
        case "CATEGORY" if "NOT" not in argument.name:
            return rng.choice({"D": "0123456789", "S": "   \t", "W": "etaoinS_1"}[argument.name[9]])
        case "IN" if argument[0][0].name != "NEGATE":
            return spell(rng, [rng.choice(argument)])
        case "IN" | "ANY" | "NOT_LITERAL" | "CATEGORY":
            return rng.choice(FILLERS[:12] if rng.random() < 0.9 else FILLERS)
        case "BRANCH":
            return spell(rng, rng.choice(argument[1]))
        case "SUBPATTERN":
            return spell(rng, argument[3])
        case "MAX_REPEAT" | "MIN_REPEAT":
            least, most, body = argument
            rounds = min(rng.randint(least, min(most, least + 4)), 300)
            return "".join(spell(rng, body) for _ in range(rounds))
    return ""
