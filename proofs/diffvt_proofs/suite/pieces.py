"""Parts of the library that are no codes of their own, dressed as codes so that the engines can run them."""

from dataclasses import dataclass
from functools import cached_property

import diffvt
from diffvt._codes.composed import Composed
from diffvt._codes.upto import SecondRow
from diffvt._errors import Errors
from diffvt._piece import Piece
from diffvt_proofs.core.checks import parameters
from diffvt_spec.code import Code


@dataclass(frozen=True, repr=False)
class _SecondRowAlone(Composed):
    """Construction 8, told its window by the caller and not by a first row."""

    n: int
    q: int
    P: int

    _name = "upto2-second-row"

    def _check_parameters(self) -> None:
        if not self.k:
            raise ValueError(f"{self} has no room for a message")

    @property
    def _errors(self) -> Errors:
        return Errors("upto", 2)

    @property
    def _window_size(self) -> int:
        return self.P

    @property
    def _coset(self) -> tuple[int, ...]:
        return (0,) * len(self._moduli)

    @cached_property
    def _inner(self) -> Piece:
        return SecondRow(self.n, self.q, self.P)


def second_row(code: Code) -> diffvt.Code:
    return _SecondRowAlone(**parameters(code))
