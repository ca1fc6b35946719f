"""A grid's parameters, its cells, and what a word's being a codeword or an encoding says of each cell.

The kernels' proofs suppose `hypotheses`, `shares`, `membership` and `encodes`. `links` shows them of the
spec.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from diffvt._kernels.cells import ASCENTS
from diffvt_proofs.theorems.contracts.ghosts.bits import Bits
from diffvt_proofs.theorems.contracts.ghosts.encodings import Checks, Encoding
from diffvt_proofs.theorems.contracts.ghosts.words import Cell, Word
from diffvt_proofs.theorems.contracts.proof import Claim, Each
from diffvt_proofs.theorems.semantics.formulas import And, If, Implies
from diffvt_proofs.theorems.semantics.theory import Term, Theory, between

WHOLE, ROWS, IN_PLANES = "one cell", "rows", "rows of planes"


@dataclass(frozen=True, eq=False)
class Grid:
    theory: Theory
    bits: Bits
    kind: int
    sub: int
    n: Term
    t: Term
    planes: Term
    q: Term
    slack: Term
    a: Term
    offset: Callable[[Term], Term]
    """Where the share of each row starts in a message. That of row t is k."""

    @property
    def in_planes(self) -> bool:
        return not isinstance(self.planes, int)

    @property
    def alphabet(self) -> Term:
        return self.bits.power(self.planes) if self.in_planes else self.q

    def index(self, row: Term, position: Term) -> Term:
        """How many symbols of the row lie before a position."""
        return position if isinstance(self.t, int) else self.theory.quot(position - row + self.t - 1, self.t)

    def cell(self, row: Term) -> Cell:
        size = self.index(row, self.n)
        return Cell(size, self.q, self.kind, self.sub, 2 * size if self.sub else size + self.slack)

    def shift(self, plane: Term) -> Term:
        return If(self.planes == 1, -1, self.planes - 1 - plane) if self.in_planes else -1

    def cut(self, whole: Any, first: Term, stride: Term, length: Term, plane: Term) -> Word:
        shift = self.shift(plane)
        return Word(
            self.theory, "cell", length, self.q, lambda i: self.bits.plane(whole(first + i * stride), shift)
        )

    def shares(self, row: Term, checks: Checks) -> Term:
        """The row carries as much of the message as its checks leave room for."""
        start, end = self.offset(row), self.offset(row + 1)
        return And(
            start >= 0,
            end == start + checks.n - checks.length,
            end <= self.offset(self.t),
            self.offset(0) == 0,
        )

    def hypotheses(self, most_change: int) -> Term:
        """Reads are at most that much longer or shorter in each row."""
        cell = self.cell(0)
        several = self.in_planes or not isinstance(self.t, int)
        plain = (
            And(self.a == 0, self.slack == 0, self.kind == ASCENTS or bool(self.sub))
            if several
            else between(0, self.a, cell.modulus)
        )
        return And(
            self.t >= 1,
            self.n >= most_change * self.t,
            self.slack >= 0,
            plain,
            several or cell.exists,
            most_change < 2 or And(self.q == 2, self.slack == 0),
        )


class Place:
    """One cell of a grid, with its share of a word, and with the checks that its row is given."""

    def __init__(self, grid: Grid, row: Term, plane: Term, word: Word) -> None:
        self.grid, self.row, self.plane, self.whole, self.cell = grid, row, plane, word, grid.cell(row)
        self.word = grid.cut(word, row, grid.t, self.cell.n, plane)

    def membership(self, contained: Term, row: Term, plane: Term) -> Term:
        """A codeword has the label in each cell. Another word lacks it in that row and plane."""
        member = self.cell.label(self.word) == self.grid.a
        return And(
            Implies(contained, member), Implies(And(self.row == row, self.plane == plane, member), contained)
        )

    def encoding(self, message: Word, checks: Checks) -> Encoding:
        grid, cell = self.grid, self.cell
        share = grid.cut(message, grid.offset(self.row), 1, cell.n - checks.length, self.plane)
        return Encoding(grid.theory, cell, checks, share, grid.a)

    def encodes(self, made: Encoding) -> list[Claim]:
        """The word is the encoding of the message."""
        return [
            self.cell.label(made.word) == self.grid.a,
            *(Each(word, lambda i: self.word(i) == made.word(i)) for word in (self.word, made.word)),
        ]
