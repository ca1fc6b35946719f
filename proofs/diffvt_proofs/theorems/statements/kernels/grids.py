"""A grid's parameters, its cells, and what a word's being a codeword or an encoding says of each cell."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from diffvt._kernels.cells import ASCENTS, ONES
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Integer, between, define
from diffvt_proofs.theorems.semantics import either, quot
from diffvt_proofs.theorems.statements.kernels.cells import Cell, Checks, Each, Encoding, Word, table_of

WHOLE, ROWS, IN_PLANES = "one cell", "rows", "rows of planes"
PLANES = 16


class Shape(NamedTuple):
    """The grids that one proof covers."""

    layout: str
    kind: int
    sub: int
    binary: bool
    burst: int
    """The most symbols that an error takes from a row."""

    def __str__(self) -> str:
        name = "VT" if self.kind == ONES else "Levenshtein" if self.burst == 2 else "Diff-VT"
        return f"{name}{' with sub' if self.sub else ''} in {self.layout}"


def _by_plane(e: Expr, entry: Callable[[int], Expr]) -> Expr:
    found = entry(PLANES)
    for i in reversed(range(PLANES)):
        found = either(e == i, entry(i), found)
    return found


_S, _E = map(Integer, ("s", "e"))
high = define("high", [_S, _E], _by_plane(_E, lambda i: _S / (1 << i)))
"""A symbol without its last e bits."""

two_to = define("two_to", [_E], _by_plane(_E, lambda i: 1 << i))


def bit(s: Expr, e: Expr) -> Expr:
    """Bit e of the symbol; or for e = −1, the whole symbol."""
    return s if isinstance(e, int) and e < 0 else either(e < 0, s, high(s, e) - 2 * high(s, e + 1))


@dataclass(frozen=True, eq=False)
class Grid:
    kind: int
    sub: int
    n: Expr
    t: Expr
    planes: Expr
    q: Expr
    slack: Expr
    a: Expr
    offset: Callable[[Expr], Expr]
    """Where the share of each row starts in a message. That of row t is k."""

    @property
    def in_planes(self) -> bool:
        return not isinstance(self.planes, int)

    @property
    def alphabet(self) -> Expr:
        return two_to(self.planes) if self.in_planes else self.q

    def index(self, row: Expr, position: Expr) -> Expr:
        """How many symbols of the row lie before a position."""
        return position if isinstance(self.t, int) else quot(position - row + self.t - 1, self.t)

    def cell(self, row: Expr) -> Cell:
        size = self.index(row, self.n)
        return Cell(size, self.q, self.kind, self.sub, 2 * size if self.sub else size + self.slack)

    def shift(self, plane: Expr) -> Expr:
        return If(self.planes == 1, -1, self.planes - 1 - plane) if self.in_planes else -1

    def cut(self, whole: Any, first: Expr, stride: Expr, length: Expr, plane: Expr) -> Word:
        def symbol(first: Expr, stride: Expr, i: Expr) -> Expr:
            return bit(whole(first + i * stride), self.shift(plane))

        return Word(table_of("cell", symbol, first, stride), length, self.q)

    def has(self, row: Expr, plane: Expr) -> Expr:
        return And(between(0, row, self.t), between(0, plane, self.planes))

    def shares(self, row: Expr, checks: Checks) -> Expr:
        """The row carries as much of the message as its checks leave room for."""
        start, end = self.offset(row), self.offset(row + 1)
        inside = And(self.offset(0) == 0, start >= 0, end <= self.offset(self.t))
        return And(inside, end == start + checks.n - checks.length)

    def hypotheses(self, most_change: int) -> Expr:
        """Reads are at most that much longer or shorter in each row."""
        if self.in_planes or not isinstance(self.t, int):
            cells = And(self.a == 0, self.slack == 0, self.kind == ASCENTS or bool(self.sub))
        else:
            cells = And(between(0, self.a, self.cell(0).modulus), self.cell(0).exists)
        pairs = most_change < 2 or And(self.q == 2, self.slack == 0)
        return And(self.t >= 1, self.n >= most_change * self.t, self.slack >= 0, cells, pairs)


class Place:
    """One cell of a grid, with its share of a word, and with the checks that its row is given."""

    def __init__(self, grid: Grid, row: Expr, plane: Expr, word: Word) -> None:
        self.grid, self.row, self.plane, self.whole, self.cell = grid, row, plane, word, grid.cell(row)
        self.word = grid.cut(word, row, grid.t, self.cell.n, plane)
        self.exists, self.is_member = grid.has(row, plane), self.cell.label(self.word) == grid.a

    def membership(self, contained: Expr, row: Expr, plane: Expr) -> Expr:
        """A codeword has the label in each cell. Another word lacks it in that row and plane."""
        is_stray = And(self.row == row, self.plane == plane)
        return And(Implies(contained, self.is_member), Implies(And(is_stray, self.is_member), contained))

    def encoding(self, message: Word, checks: Checks) -> Encoding:
        grid, cell = self.grid, self.cell
        share = grid.cut(message, grid.offset(self.row), 1, cell.n - checks.length, self.plane)
        return Encoding(cell, checks, share, grid.a)

    def encodes(self, made: Encoding) -> list[Any]:
        """The word is the encoding of the message."""
        same = Each(self.word, lambda i: self.word(i) == made.word(i))
        return [self.cell.label(made.word) == self.grid.a, same]
