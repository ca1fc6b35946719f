"""Not in the paper: the errors that other papers and barcode designs speak of. Each ball holds its word."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from itertools import product

from diffvt_spec.errors import ErrorModel, Errors
from diffvt_spec.words import Word

MAX_PARTS = 32


def _counted(count: int, noun: str) -> str:
    return f"one {noun}" if count == 1 else f"{count} {noun}s"


@dataclass(frozen=True)
class Replace(Errors):
    t: int
    s: int

    def ball(self, x: Word, q: int, window: range | None = None) -> set[Word]:
        bursts = list(product(range(q), repeat=self.s))
        return {x} | {x[:i] + new + x[i + self.t :] for i in range(len(x) - self.t + 1) for new in bursts}

    def in_words(self) -> str:
        return (
            f"a stretch of {_counted(self.t, 'symbol')} replaced by {_counted(self.s, 'symbol')} of any value"
        )

    def __str__(self) -> str:
        return f"burst:{self.t}/{self.s}"


@dataclass(frozen=True)
class Swap(Errors):
    def ball(self, x: Word, q: int, window: range | None = None) -> set[Word]:
        return {x} | {(*x[:i], x[i + 1], x[i], *x[i + 2 :]) for i in range(len(x) - 1)}

    def in_words(self) -> str:
        return "two neighbours exchanged"

    def __str__(self) -> str:
        return "swap"


STEPS = {"dels": Replace(1, 0), "subs": Replace(1, 1), "edits": ErrorModel("burst", 1, sub=True)}


@dataclass(frozen=True)
class AtMost(Errors):
    """One of `STEPS`, up to t times."""

    kind: str
    t: int

    def ball(self, x: Word, q: int, window: range | None = None) -> set[Word]:
        reads, newest = {x}, {x}
        for _ in range(self.t):
            if not (newest := {read for y in newest for read in STEPS[self.kind].ball(y, q)} - reads):
                break
            reads |= newest
        return reads

    def in_words(self) -> str:
        noun = {"dels": "deletion", "subs": "substitution", "edits": "edit"}[self.kind]
        mix = " (deletions, insertions and substitutions, in any mix)" * (self.kind == "edits")
        return f"at most {_counted(self.t, noun)}{mix}"

    def __str__(self) -> str:
        return f"{self.kind}:{self.t}"


@dataclass(frozen=True)
class Free(Errors):
    """A barcode at the start of a longer read, whose end is not known."""

    t: int

    def ball(self, x: Word, q: int, window: range | None = None) -> set[Word]:
        cut = {read[: len(x)] for read in AtMost("edits", self.t).ball(x, q)}
        return {read + pad for read in cut for pad in product(range(q), repeat=len(x) - len(read))}

    def in_words(self) -> str:
        return f"{AtMost('edits', self.t).in_words()}, then cut or padded on the right to the word's length"

    def __str__(self) -> str:
        return f"free:{self.t}"


@dataclass(frozen=True)
class Either(Errors):
    first: Errors
    second: Errors
    text: str

    def ball(self, x: Word, q: int, window: range | None = None) -> set[Word]:
        return self.first.ball(x, q) | self.second.ball(x, q)

    def in_words(self) -> str:
        return f"{self.first.in_words()}; or else {self.second.in_words()}"

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Then(Errors):
    first: Errors
    second: Errors

    def ball(self, x: Word, q: int, window: range | None = None) -> set[Word]:
        return {read for y in self.first.ball(x, q) for read in self.second.ball(y, q)}

    def in_words(self) -> str:
        return f"[{self.first.in_words()}], and after that [{self.second.in_words()}]"

    def __str__(self) -> str:
        return f"{self.first} then {self.second}"


def parse_errors(text: str) -> Errors:
    """Any model. `+sub` belongs to the one before it, and `then` binds tighter than `or`.

    >>> parse_errors("dels:1 then subs:1 or swap").in_words()
    '[at most one deletion], and after that [at most one substitution]; or else two neighbours exchanged'
    """
    if len(text.split()) >= 2 * MAX_PARTS:
        raise ValueError(f"errors must be made of at most {MAX_PARTS} models")
    options = [
        reduce(Then, (_one(part, text) for part in re.split(r"\s+then\s+", option)))
        for option in re.split(r"\s+or\s+", text.strip())
    ]
    return reduce(lambda first, second: Either(first, second, f"{first} or {second}"), options)


def _one(part: str, text: str) -> Errors:
    name = part.removesuffix("+sub")
    if name == "swap":
        model: Errors = Swap()
    elif match := re.fullmatch(r"(dels|subs|edits|free):([1-9][0-9]{0,7})", name):
        model = Free(int(match[2])) if match[1] == "free" else AtMost(match[1], int(match[2]))
    elif (match := re.fullmatch(r"burst:([0-9]{1,8})/([0-9]{1,8})", name)) and any(map(int, match.groups())):
        model = Replace(int(match[1]), int(match[2]))
    else:
        with suppress(ValueError):
            return ErrorModel.parse(part)
        raise ValueError(
            "errors must be single, edit, burst:T, upto:T, indels:T, dels:T, subs:T, edits:T, free:T, "
            "burst:T/S or swap, with T ≥ 1 and perhaps +sub, or such models joined by 'or' and 'then', "
            f"got {text!r}"
        )
    return model if name == part else Either(model, AtMost("subs", 1), f"{model}+sub")
