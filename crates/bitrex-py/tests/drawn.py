"""Patterns and texts drawn by a seed."""

# Characters of one to four bytes.
SYMBOLS = "abé東😀 "


def text(rng, least, most, symbols=SYMBOLS):
    return "".join(rng.choices(symbols, k=rng.randint(least, most)))


def damaged(rng, word, edits, symbols=SYMBOLS):
    for _ in range(edits):
        at, new = rng.randrange(len(word) + 1), rng.choice(symbols)
        head, tail = word[:at], word[at:]
        word = head + rng.choice([new + tail, tail[1:], new + tail[1:], tail[1::-1] + tail[2:]])
    return word


def solid(rng, depth, symbols=SYMBOLS, groups=True):
    """A pattern that can't match the empty string."""
    kind = rng.randrange(8 if depth else 2)
    if kind == 0:
        return rng.choice(symbols)
    if kind == 1:
        pair = "".join(rng.sample(symbols, 2))
        return rng.choice([".", r"\w", r"\S", f"[{pair}]", f"[^{pair}]"])
    one, other = (solid(rng, depth - 1, symbols, groups) for _ in range(2))
    opening = rng.choice(["(", f"(?P<g{rng.getrandbits(40)}>", "(?:"]) if groups else "(?:"
    if kind == 2:
        return f"{opening}{one}|{other})"
    if kind == 3:
        return f"{opening}{one}){rng.choice(['+', '{2}', '{1,3}'])}"
    if kind == 4:
        return f"{one}{opening}{other}){rng.choice(['?', '*', '{,2}'])}"
    return f"{opening}{one}){other}" if kind == 5 else one + other
