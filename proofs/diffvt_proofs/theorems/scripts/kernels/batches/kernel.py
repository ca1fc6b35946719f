"""What the proofs of the grid's kernels know while they work on a row, and on a cell."""

from collections.abc import Callable
from functools import partial
from typing import Any

from diffvt_proofs.theorems.logic import Expr, Theorem, between
from diffvt_proofs.theorems.scripts.context import Lemma, no_hints
from diffvt_proofs.theorems.scripts.kernels.guide import Proving
from diffvt_proofs.theorems.scripts.kernels.lemmas.bits import halving
from diffvt_proofs.theorems.scripts.kernels.proof import Claim
from diffvt_proofs.theorems.semantics.kernels.contracts import MOST
from diffvt_proofs.theorems.semantics.symbols import quot
from diffvt_proofs.theorems.statements.kernels.batches import Labels
from diffvt_proofs.theorems.statements.kernels.cells import Encoding
from diffvt_proofs.theorems.statements.kernels.grids import Place, two_to


class Kernel:
    def __init__(self, c: Proving) -> None:
        self.c, self.proof, self.statement = c, c.proof, c.brief.statement
        self.shape, self.several, self.grid = (
            self.statement.shape,
            self.statement.several,
            self.statement.grid,
        )
        self.word = self.statement.word
        if self.grid.in_planes:
            c.proof.use(c.proof.unfold(two_to(self.grid.planes)))
            self.halves, self.doubles = c.lemma(halving)
        if self.several:
            n, t, fewest = self.grid.n, self.grid.t, quot(self.grid.n, self.grid.t)
            c.proof.show("no row is longer than the word", c.arithmetic.monotone(1, t, fewest), fewest <= n)
            c.proof.bench.context = c.proof.context.hiding(quot)
        self.at: Any = None
        """The cell that is being worked on."""

    def on_each_cell(self, enter: Callable[[], None], *steps: str) -> None:
        """Clauses `enter` at the first of these steps that works on a cell."""

        def hook(v: Any) -> None:
            if self.at is None:
                self.at = Place(self.grid, v.row, v.plane, self.word)
                self._know_the_plane(v.row, v.plane)
                enter()

        self.c.hook("before", "cell_of")(lambda v: self._know_the_row(v.row))
        for step in steps:
            self.c.hook("before", step)(hook)

    def _know_the_row(self, row: Expr) -> None:
        c, grid, size = self.c, self.grid, self.grid.cell(row).n
        c.proof.show("the row exists", between(0, row, grid.t))
        if self.several:
            fewest = quot(grid.n, grid.t)
            places = [self.before(row, i, grid.n) for i in (0, 1, fewest + 1, c.longest, grid.n)]
            places.append(c.arithmetic.monotone(1, grid.t, grid.n))
            bounds = (
                size >= max(self.shape.burst, 1 + c.on_lanes),
                size <= fewest + 1,
                size <= c.longest,
                size <= grid.n,
            )
            c.proof.show("the row has room", *places, c.proof.context.unfolded(fewest), *bounds)
        if self.statement.on_rows:
            bounded, shares, ordered = map(c.proof.supposed, self.statement.on_rows)
            c.proof.use(bounded(row), shares(row))
            c.passes(checks=self.statement.checks(row), ascending=partial(ordered, row))

    def _know_the_plane(self, row: Expr, plane: Expr) -> None:
        c, grid = self.c, self.grid
        c.proof.show("the plane exists", between(0, plane, grid.planes))
        c.passes(shift=grid.shift(plane), why=no_hints)
        if grid.in_planes:
            column = c.arithmetic.monotone(row, grid.t, grid.planes)
            c.proof.use(
                self.doubles(plane), self.doubles(plane + 1), c.proof.unfold(two_to(plane + 1)), column
            )

    def before(self, row: Expr, i: Expr, position: Expr) -> Theorem:
        return self.c.arithmetic.before(row, self.grid.t, i, position)

    def in_row(self, i: Expr, *ends: Expr) -> list[Theorem]:
        """Where symbol i of the present row lies."""
        if not self.several:
            return []
        row, t, arithmetic = self.at.row, self.grid.t, self.c.arithmetic
        return [
            arithmetic.monotone(0, i, t),
            *(arithmetic.exact(first + i * t, t, i) for first in (0, row)),
            *(self.before(row, i, end) for end in (self.grid.n, *ends)),
        ]

    def split_up(self, symbol: Expr) -> list[Theorem]:
        """The symbol's bit in the present plane, under those before it."""
        if not self.grid.in_planes:
            return []
        e = self.grid.planes - self.at.plane
        return [self.halves(symbol, e - 1), self.halves(symbol, e)]

    def on_the_cell(self) -> list[Lemma]:
        """The statement's hypotheses on the present cell."""
        return [
            partial(self.proof.supposed(each), self.at.row, self.at.plane) for each in self.statement.on_cells
        ]

    def encoding(self) -> Encoding:
        made, (label, symbols) = (
            self.at.encoding(self.statement.message, self.c.session.ghosts["checks"]),
            self.on_the_cell(),
        )
        self.proof.use(label())
        for word in (self.at.word, made.word):
            self.proof.bench.learn(word.table, symbols)
        self.c.passes(encoding=made)
        return made

    def over_cells(
        self,
        writes: str,
        claims: Callable[[Any, Expr, Expr], list[Claim]],
        **ranges: tuple[int, int],
    ) -> None:
        """The invariant of both loops, given the row and the number of its planes that are done."""
        done = {} if isinstance(self.statement, Labels) else {"done": (-MOST, MOST)}
        if self.several:
            self.c.invariant("row", writes, None, **ranges, **done)(lambda v: claims(v, v.row, 0))
        if self.grid.in_planes:
            self.c.invariant("plane", writes, None, **ranges)(lambda v: claims(v, v.row, v.plane))
