"""Rows for a user's decoder or encoder, with what each should give."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from diffvt_proofs.core.replay import Raised
from diffvt_proofs.core.results import UserCodeError
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_spec.code import Code
from diffvt_spec.words import Word

NOTHING = -1
"""Fills a row of `wanted` after its word. So a row of it says that the call must fail."""


def row_type(q: int) -> np.dtype[Any]:
    return np.min_scalar_type(-q)


@dataclass(frozen=True, eq=False)
class Batch:
    """Reads or messages of one length, for one coset and one window."""

    code: Code
    member: Word | None
    """A word of the coset, or None if `code` is the coset. A user's label is never sent, but made anew."""

    rows: NDArray[Any]
    window: int | None = None
    wanted: NDArray[Any] | None = None
    """None asks for every answer."""

    @staticmethod
    def of(
        code: Code, member: Word | None, rows: Sequence[Word], window: int | None = None, wanted: Word = ()
    ) -> "Batch":
        """All the rows should give the same."""
        alike = np.tile(np.array(wanted, np.int32), (len(rows), 1)) if wanted else None
        return Batch(code, member, np.array(rows, None if rows[0] else int), window, alike)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, part: slice) -> "Batch":
        return replace(self, rows=self.rows[part], wanted=None if self.wanted is None else self.wanted[part])

    @property
    def coset(self) -> Code:
        if self.member is None or as_user_code(self.code).is_listed:
            return self.code
        if sent := as_user_code(self.code).send(self.member):
            return sent.coset
        raise UserCodeError(f"the syndrome gave {list(self.member)!s:.200} a label, and then left it out")


def answer_in(wanted: list[int]) -> list[int] | None:
    """The word in a row of `wanted`."""
    return wanted if wanted[-1] != NOTHING else wanted[: wanted.index(NOTHING)] or None


def is_failure(got: Any) -> bool:
    return got is None or isinstance(got, Raised)


def is_right(got: Any, answer: list[int] | None) -> bool:
    return is_failure(got) if answer is None else got == answer


class Surprise(NamedTuple):
    """What a row gave, if it is not the wanted answer: a list of ints, None, or what went wrong."""

    batch: Batch
    row: int
    got: Any

    @property
    def given(self) -> Word:
        return tuple(self.batch.rows[self.row].tolist())

    @property
    def answer(self) -> list[int] | None:
        return None if self.batch.wanted is None else answer_in(self.batch.wanted[self.row].tolist())


class Crashed(str):
    """How the code under test ended without an answer."""


class Broken(Exception):
    """It ended, or hung if `status` is None, on some row of the `suspects`. It had `answered` so many."""

    def __init__(self, suspects: list[Batch], status: int | None, how: str = "", answered: int = 0) -> None:
        self.suspects, self.status, self.how, self.answered = suspects, status, how, answered
