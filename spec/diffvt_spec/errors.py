"""Error models and their balls (Definition 1, with bursts allowed at both ends of the word)."""

import re
from dataclasses import dataclass
from itertools import product

from diffvt_spec.words import Word


def deletions(x: Word, t: int, window: range | None = None) -> set[Word]:
    """What a burst of t deletions can leave. With a window, the deleted positions all lie in it."""
    return {x[:i] + x[i + t :] for i in _starts(len(x), t, window)}


def insertions(x: Word, t: int, q: int, window: range | None = None) -> set[Word]:
    """What a burst of t insertions can make. With a window, the new symbols all land in it."""
    bursts = list(product(range(q), repeat=t))
    return {x[:i] + burst + x[i:] for i in _starts(len(x) + t, t, window) for burst in bursts}


def substitutions(x: Word, q: int) -> set[Word]:
    """What overwriting one symbol can make."""
    return {(*x[:i], symbol, *x[i + 1 :]) for i in range(len(x)) for symbol in range(q)}


def _starts(length: int, t: int, window: range | None) -> list[int]:
    return [i for i in range(length - t + 1) if window is None or (i in window and i + t - 1 in window)]


class Errors:
    """What can happen to a word. `str` gives the text that names it."""

    has_shapes = True
    """The errors do not depend on the symbols, so the ball of one word of distinct symbols shows them all."""

    def ball(self, x: Word, q: int, window: range | None = None) -> set[Word]:
        """The reads that x can become. Only the library's own models take a window."""
        raise NotImplementedError

    def in_words(self) -> str:
        raise NotImplementedError


@dataclass(frozen=True)
class ErrorModel(Errors):
    """A burst of exactly t ("burst"), a burst of at most t ("upto"), or at most t anywhere ("indels").

    With `sub`, one substitution may happen instead.
    """

    kind: str
    t: int
    sub: bool = False

    @staticmethod
    def parse(text: str) -> "ErrorModel":
        """Read `single`, `burst:T`, `upto:T` or `indels:T`, each with an optional `+sub`, or `edit`."""
        pattern = r"(?:single|(burst|upto|indels):([1-9][0-9]{0,7}))(\+sub)?"
        match = re.fullmatch(pattern, "single+sub" if text in ("edit", "edits:1") else text)
        if not match:
            raise ValueError(
                "errors must be single, edit, burst:T, upto:T or indels:T with T ≥ 1, "
                f"optionally followed by +sub, got {text!r}"
            )
        t = int(match[2] or 1)
        return ErrorModel(match[1] if t > 1 else "burst", t, bool(match[3]))

    def __str__(self) -> str:
        if self.t == 0:
            return "none"
        if self.t == 1:
            return "edit" if self.sub else "single"
        return f"{self.kind}:{self.t}" + "+sub" * self.sub

    def in_words(self) -> str:
        if self.t < 2:
            return (
                "no error"
                if self.t == 0
                else "one deletion or one insertion" + ", or else one substitution" * self.sub
            )
        text = {
            "burst": f"one burst of exactly {self.t} deletions, or of exactly {self.t} insertions",
            "upto": f"one burst of at most {self.t} deletions, or of at most {self.t} insertions",
            "indels": f"at most {self.t} deletions and insertions in all, anywhere",
        }[self.kind]
        return text + ", or else one substitution and nothing more" * self.sub

    @property
    def sizes(self) -> range:
        """The lengths that a burst can have."""
        return range(self.t if self.kind == "burst" else 1, self.t + 1)

    def ball(self, x: Word, q: int, window: range | None = None) -> set[Word]:
        """The word itself, and every read that these errors can turn it into."""
        reads = {x}
        if self.kind == "indels":
            for _ in range(self.t):
                reads |= {r for y in reads for r in deletions(y, 1) | insertions(y, 1, q)}
        else:
            for size in self.sizes:
                reads |= deletions(x, size, window) | insertions(x, size, q, window)
        return reads | substitutions(x, q) if self.sub else reads


SINGLE = ErrorModel("burst", 1)
