"""Verdicts, and the records that carry them."""

from dataclasses import KW_ONLY, asdict, dataclass, field, fields
from enum import StrEnum
from typing import Any, TypeAlias

from diffvt_proofs.core.display import COLUMNS, as_html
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
    remarks: dict[str, Any] | None = None
    """Other fields of the result, by name."""


@dataclass(frozen=True)
class Result:
    """The verdict on one property of one code, over one scope.

    `cases` counts words, messages or reads for a search or a sample, states for the trellis, and solver
    queries otherwise. `reason` says why a check is undecided. `error_model` gives the errors in plain words,
    `largest_coset` the size of the largest coset that a search of your code met, and `note` anything that
    limits what the verdict is worth. `str(result)` draws the counterexample.

    Over an open range, `formula` is the label as it was understood, and `certificate` the text that
    `diffvt check` reads. docs/every-length.md has the fields that `least` adds.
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
    formula: str | None = None
    least: dict[str, Any] | None = None
    ruled_out: Counterexample | None = None
    redundancy: dict[str, Any] | None = None
    tried: dict[str, Any] | None = None
    certificate: str | None = field(default=None, repr=False)
    _drawing: tuple[str, ...] = field(default=(), repr=False, compare=False)

    def __str__(self) -> str:
        given = {"label": self.formula, "errors": self.error_model}
        return "\n  ".join(described(self) + [f"{name}: {text}" for name, text in given.items() if text])

    def __repr__(self) -> str:
        return f"<{_heading(self)}>"

    def _repr_html_(self) -> str:
        return Results([self])._repr_html_()

    def to_json(self) -> dict[str, Any]:
        """The fields, as `--json` prints them. Those after `reason` are left out where they are None."""
        optional = {item.name for item in fields(self) if item.kw_only}
        shown = {k: v for k, v in asdict(self).items() if k not in ("certificate", "_drawing")}
        return {k: v for k, v in shown.items() if v is not None or k not in optional}


class Results(list[Result]):
    """A list that a notebook shows as a table, with the shortest counterexample to each property."""

    def _repr_html_(self) -> str:
        remarks = [f"Errors: {result.error_model}." for result in self if result.error_model]
        remarks += [f"The label, as it was understood: {result.formula}" for result in self if result.formula]
        firsts: dict[tuple[str, ...], Result] = {}
        for result in self:
            if why := "refuted" if result.counterexample else result.reason or result.note:
                firsts.setdefault((result.property, result.code, why), result)
        remarks += ["\n  ".join(described(result)) for result in firsts.values()]
        return as_html(
            ([getattr(result, name) for name in COLUMNS] for result in self), dict.fromkeys(remarks)
        )


def _heading(result: Result) -> str:
    return f"{result.property} of {result.code} is {result.verdict} ({result.method}; {result.scope})"


def described(result: Result) -> list[str]:
    """A heading with the reason or the note, and then the lines of the counterexample."""
    heading = _heading(result)
    if result.counterexample or result.reason or result.note:
        heading = f"{heading}: {result.reason or result.note or ''}".rstrip()
    return [heading, *(result._drawing or draw(result.counterexample or {}))]
