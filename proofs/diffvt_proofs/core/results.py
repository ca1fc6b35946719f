"""Verdicts, and the records that carry them."""

from dataclasses import KW_ONLY, asdict, dataclass, field
from enum import StrEnum
from typing import Any, TypeAlias

from diffvt_proofs.core.drawing import draw

Counterexample: TypeAlias = dict[str, Any]

MAX_COSETS = 1 << 14
"""The most labels whose words are counted across shards."""

MAX_PAIRS = 2_000_000
"""The most colliding pairs of a codebook that are counted or listed."""

CONTROL = "fault-is-caught"
"""The property of a control: its deliberate fault is refuted, and the counterexample replays."""

INTERRUPTED = "interrupted"


class Verdict(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    TESTED = "tested"
    """A seeded sample found nothing. Only the method `sample` gives this."""


class Undecided(BaseException):
    """A check cannot be finished, for the reason given.

    It is no `Exception`, so that a function under test cannot swallow it.
    """


class UserCodeError(ValueError):
    """A user's file or syndrome is unusable. That is bad input, and no verdict on a code."""


class NeedsList(UserCodeError):
    """A user's function, named by its digest, fails on a tuple as one written for lists does."""


@dataclass(frozen=True)
class Outcome:
    """What one shard of a check found: a counterexample, a reason why it gave up, or neither."""

    cases: int
    counterexample: Counterexample | None = None
    reason: str | None = None
    seconds: float = 0.0
    cosets: dict[str, int] | None = None
    """How many of the shard's own words have each label, if it counts them."""

    largest: int | None = None
    """The size of the largest coset, if the shard sees it whole."""

    note: str | None = None


@dataclass(frozen=True)
class Result:
    """The verdict on one property of one code, over one scope.

    `cases` counts words, messages or reads for a search or a sample, states for the trellis, and solver
    queries otherwise. `reason` says why a check is undecided. `error_model` gives the errors in plain words,
    `largest_coset` the size of the largest coset that a search of your code met, and `note` anything that
    limits what the verdict is worth. `str(result)` draws the counterexample.
    """

    code: str
    property: str
    method: str
    scope: str
    verdict: Verdict
    cases: int
    seconds: float
    counterexample: Counterexample | None = None
    reason: str | None = None
    _: KW_ONLY
    error_model: str | None = None
    largest_coset: int | None = None
    note: str | None = None
    _drawing: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def __str__(self) -> str:
        return "\n  ".join(described(self) + [f"errors: {self.error_model}"] * bool(self.error_model))

    def to_json(self) -> dict[str, Any]:
        """The fields, as `--json` prints them. The last three are left out where they are None."""
        optional = ("error_model", "largest_coset", "note")
        return {k: v for k, v in asdict(self).items() if k[0] != "_" and (v is not None or k not in optional)}


def described(result: Result) -> list[str]:
    """A heading with the reason or the note, and then the lines of the counterexample."""
    heading = f"{result.property} of {result.code} is {result.verdict} ({result.method}; {result.scope})"
    if result.counterexample or result.reason or result.note:
        heading = f"{heading}: {result.reason or result.note or ''}".rstrip()
    return [heading, *(result._drawing or draw(result.counterexample or {}))]
