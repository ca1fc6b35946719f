"""How far a word or a message has been put together from its cells."""

from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Theorem, between
from diffvt_proofs.theorems.scripts.kernels.batches.kernel import Kernel
from diffvt_proofs.theorems.scripts.kernels.proof import All
from diffvt_proofs.theorems.semantics.kernels.memory import Contents
from diffvt_proofs.theorems.semantics.symbols import quot, rem
from diffvt_proofs.theorems.statements.kernels.cells import Each, Word
from diffvt_proofs.theorems.statements.kernels.grids import high, two_to


class Filling:
    """An array that `put` fills cell by cell, and whether it agrees with a target as far as it is filled."""

    def __init__(self, kernel: Kernel, target: Word, in_rows: bool) -> None:
        self.kernel, self.grid, self.target, self.in_rows = kernel, kernel.grid, target, in_rows
        self._earlier: dict[Any, All] = {}

    def _lead(self, k: Expr, row: Expr, plane: Expr) -> Expr:
        """How many planes of symbol k are there."""
        grid = self.grid
        if self.in_rows:
            return If((own := rem(k, grid.t)) < row, grid.planes, If(own == row, plane, 0))
        return If(k < grid.offset(row), grid.planes, If(k < grid.offset(row + 1), plane, 0))

    def symbols(self, array: Contents, row: Expr, plane: Expr) -> Each:
        def small(k: Expr) -> Expr:
            lead = self._lead(k, row, plane)
            limit = two_to(lead) if self.grid.in_planes else self.grid.q
            return Implies(And(between(0, k, self.target.length), lead > 0), array(k) < limit)

        return Each(array, small, self._place)

    def agrees(self, array: Contents, row: Expr, plane: Expr) -> All:
        """It is tied to what was first said of the same contents."""
        grid, proof = self.grid, self.kernel.proof

        def right(k: Expr, row: Expr, plane: Expr) -> Expr:
            lead, symbol = self._lead(k, row, plane), self.target(k)
            return Implies(
                lead > 0, array(k) == (high(symbol, grid.planes - lead) if grid.in_planes else symbol)
            )

        now = proof.everywhere(self.target.length, right, row, plane)
        if (earlier := self._earlier.setdefault(array.table.term.get_id(), now)) is not now:
            proof.use(earlier.at(now.witness), now.at(earlier.witness))
        return now

    def _index(self, k: Expr) -> Expr:
        return quot(k, self.grid.t) if self.in_rows else k - self.grid.offset(self.kernel.at.row)

    def _position(self, i: Expr) -> Expr:
        row = self.kernel.at.row
        return row + i * self.grid.t if self.in_rows else self.grid.offset(row) + i

    def _place(self, k: Expr) -> list[Theorem]:
        """Whether position k is in the present cell, and where."""
        if self.kernel.at is None:
            return []
        kernel, i, arithmetic = self.kernel, self._index(k), self.kernel.c.arithmetic
        facts = kernel.split_up(self.target(k))
        if self.in_rows:
            row, t = kernel.at.row, self.grid.t
            facts += [
                *(arithmetic.exact(k - row, t, i - less) for less in (0, 1)),
                arithmetic.signs(k, t),
                kernel.proof.context.unfolded(i),
                kernel.before(row, i, self.grid.n),
            ]
        return facts

    def put(self, before: Contents, after: Contents, cell: All) -> None:
        """The array agrees after a cell is put just if it did before, and so does the cell."""
        kernel, at = self.kernel, self.kernel.at
        old, new = self.agrees(before, at.row, at.plane), self.agrees(after, at.row, at.plane + 1)
        k = self._position(cell.witness)
        forwards = old.at(new.witness), cell.at(self._index(new.witness)), *self._place(new.witness)
        kernel.proof.show(
            "a right cell keeps the word right", *forwards, Implies(And(old.holds, cell.holds), new.holds)
        )
        kernel.proof.show(
            "a wrong word stays wrong",
            new.at(old.witness),
            *self._place(old.witness),
            Implies(new.holds, old.holds),
        )
        placed = kernel.in_row(cell.witness) if self.in_rows else []
        kernel.proof.show(
            "a wrong cell makes it wrong",
            new.at(k),
            old.at(k),
            *placed,
            *kernel.split_up(self.target(k)),
            Implies(new.holds, cell.holds),
        )

    def finished(self, array: Contents, result: Contents) -> All:
        """Whether the result, which is the array unless it has failed, is the target."""
        kernel, whole = self.kernel, self.agrees(array, self.grid.t, 0)
        equal = kernel.proof.everywhere(self.target.length, lambda k: result(k) == self.target(k))
        kernel.proof.use(whole.at(equal.witness), equal.at(whole.witness))
        for k in (equal.witness, whole.witness) if self.grid.in_planes else ():
            kernel.proof.use(kernel.halves(self.target(k), 0))
        return equal
