"""What the jobs of `python.py` are, and what they draw their patterns and texts from."""

import random
import re
from collections.abc import Callable
from pathlib import Path

Call = Callable[[], int]
# Its name, its peer, the two calls, and whether their counts must be equal.
Job = tuple[str, str, Call, Call, bool]


class Source:
    """One corpus to draw from."""

    def __init__(self, path: str, seed: int) -> None:
        self.rng = random.Random(seed)
        text = Path(path).read_bytes()[: 3 << 20].decode(errors="ignore")
        # One stray character would make a whole English page count as not ASCII.
        stray = sum(not symbol.isascii() for symbol in text[:100_000]) < 1_000
        self.text = text.encode("ascii", "ignore").decode() if stray else text

    def page(self, size: int, text: str = "") -> str:
        start = self.rng.randrange(len(text or self.text) - size + 1)
        return (text or self.text)[start : start + size]

    def words(self, text: str, count: int) -> list[str]:
        return self.rng.sample(re.findall(r"\b[^\W\d_]{8,14}\b", text), count)

    def damaged(self, word: str, edits: int) -> str:
        for at in self.rng.choices(range(len(word) - edits), k=edits):
            new = self.rng.choice(word)
            word = word[:at] + self.rng.choice(["", new, new, new + word[at]]) + word[at + 1 :]
        return word

    def fields(self, word: str, count: int) -> list[str]:
        """Of 24 characters. One in eight holds a damaged copy of the word."""

        def field(number: int) -> str:
            copy = self.damaged(word, number // 8 % 4) if number % 8 == 0 else ""
            return copy + self.page(max(24 - len(copy), 0))

        return self.rng.sample([field(number) for number in range(count)], count)
