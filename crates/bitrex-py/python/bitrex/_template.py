"""The templates of `re.sub`, cut into pieces."""

import functools
import re

from bitrex._errors import error

ESCAPE = re.compile(r"\\(?:g(?:<([^>]*)(>?))?|(0[0-7]{0,2}|[0-7]{3})|([0-9]{1,2})|(.?))", re.S)
CONTROLS = dict(zip("abfnrtv\\", "\a\b\f\n\r\t\v\\", strict=True))


@functools.lru_cache(512)
def pieces(template: str | bytes, groups: int | None) -> tuple[bytes | int | str, ...]:
    """Text as bytes, and groups by number or name. `groups` is their count, if that is known."""
    is_bytes = isinstance(template, bytes)
    text = template.decode("latin-1") if isinstance(template, bytes) else template
    encoding = "latin-1" if is_bytes else "utf-8"
    found: list[bytes | int | str] = []
    copied = 0
    for escape in ESCAPE.finditer(text):
        found.append(text[copied : escape.start()].encode(encoding))
        try:
            piece = _read(escape, encoding)
        except ValueError as fault:
            raise error(str(fault), template, escape.start()) from None
        if isinstance(piece, int) and piece > (groups if groups is not None else 1 << 31):
            raise error(f"invalid group reference {piece}", template, escape.start() + 1)
        found.append(piece)
        copied = escape.end()
    found.append(text[copied:].encode(encoding))
    return tuple(piece for piece in found if piece != b"")


def _read(escape: re.Match[str], encoding: str) -> bytes | int | str:
    name, closing, octal, number, other = escape.groups()
    if octal:
        if int(octal, 8) > 0o377:
            raise ValueError(f"octal escape value {escape[0]} outside of range 0-0o377")
        return chr(int(octal, 8)).encode(encoding)
    if number:
        return int(number)
    if other is not None:
        if other not in CONTROLS and (not other or (other.isascii() and other.isalpha())):
            raise ValueError(f"bad escape {escape[0] if other else '(end of pattern)'}")
        return CONTROLS.get(other, escape[0]).encode(encoding)
    if not name or not closing:
        raise ValueError(r"a group must be named as in \g<name> or \g<1>")
    if name.isascii() and name.isdecimal():
        return int(name)
    if not name.isidentifier():
        raise ValueError(f"bad character in group name {name!r}")
    return str(name)
