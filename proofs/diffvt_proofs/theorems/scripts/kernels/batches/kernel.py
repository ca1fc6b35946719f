"""What the proofs of the grid's kernels know while they work on a row, and on a cell."""

from collections.abc import Callable
from functools import partial
from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, Theorem, between
from diffvt_proofs.theorems.scripts import Hint, Lemma, unfolded
from diffvt_proofs.theorems.scripts.arithmetic import doubles, exact, halves, monotone, precedes
from diffvt_proofs.theorems.scripts.kernels import All, Proving, all_of
from diffvt_proofs.theorems.semantics import Seq, quot, rem
from diffvt_proofs.theorems.semantics.kernels import MOST
from diffvt_proofs.theorems.statements.kernels import Each, Encoding, Place, Word, high, two_to


def is_past(cell: tuple[Expr, Expr], row: Expr, plane: Expr) -> Expr:
    """Whether the loops have been through the cell, once they are at this row and plane."""
    return Or(cell[0] < row, And(cell[0] == row, cell[1] < plane))


class Kernel:
    def __init__(self, c: Proving) -> None:
        self.c, self.given, self.grid = c, c.brief.statement, (grid := c.brief.statement.grid)
        self.here: Any = None
        """The cell that is being worked on."""
        if grid.in_planes:
            c.proof.use(unfolded(two_to(grid.planes)))
        if self.given.several:
            c.proof.show("no row is longer than the word", quot(grid.n, grid.t) <= grid.n)
            c.proof.bench.context = c.proof.context.hiding(quot)

    def on_each_cell(self, enter: Callable[[], None], *steps: str) -> None:
        """`enter` is called at the first of these steps that works on a cell."""

        @self.c.hook("before", *steps)
        def _(v: Any) -> None:
            if self.here is None:
                row, plane = (v.row, v.plane) if self.given.several else (0, 0)
                self.here = Place(self.grid, row, plane, self.given.word)
                self._know_the_plane(row, plane)
                enter()

        self.c.hook("before", "cell_of")(lambda v: self._know_the_row(v.row if self.given.several else 0))

    def _know_the_row(self, row: Expr) -> None:
        c, given, n, t, size = self.c, self.given, self.grid.n, self.grid.t, self.grid.cell(row).n
        c.proof.show("the row exists", between(0, row, t))
        if given.several:
            places = [precedes(row, t, i, n) for i in (0, 1, quot(n, t) + 1, c.longest, n)]
            fewest = max(given.shape.burst, 1 + c.on_lanes)
            bounds = size >= fewest, size <= quot(n, t) + 1, size <= c.longest, size <= n
            c.proof.show("the row has room", *places, monotone(1, t, n), unfolded(quot(n, t)), *bounds)
        if given.on_rows:
            bounded, shares, ordered = map(c.proof.supposed, given.on_rows)
            c.proof.use(bounded(row), shares(row))
            c.passes(checks=given.checks(row), ascending=partial(ordered, row))

    def _know_the_plane(self, row: Expr, plane: Expr) -> None:
        c, grid = self.c, self.grid
        c.proof.show("the plane exists", between(0, plane, grid.planes))
        c.passes(shift=grid.shift(plane), why=())
        if grid.in_planes:
            c.proof.use(doubles(plane), unfolded(two_to(plane + 1)))

    def in_row(self, i: Expr, *ends: Expr) -> list[Theorem]:
        """Where symbol i of the present row lies."""
        if not self.given.several:
            return []
        row, t = self.here.row, self.grid.t
        order = (precedes(row, t, i, end) for end in (self.grid.n, *ends))
        return [monotone(0, i, t), *(exact(first + i * t, t, i) for first in (0, row)), *order]

    def split_up(self, symbol: Expr) -> list[Theorem]:
        """The symbol's bit in the present plane, under those before it."""
        e = self.grid.planes - self.here.plane
        return [halves(symbol, e - 1), halves(symbol, e)] if self.grid.in_planes else []

    def bits_of(self, whole: Any) -> Hint:
        """The same for symbol i of the present row."""
        return lambda i: self.split_up(whole(self.here.row + i * self.grid.t))

    def know_the_share(self, made: Encoding) -> None:
        first = self.grid.offset(self.here.row)
        self.c.proof.learn(made.message, lambda i: self.split_up(self.given.message(first + i)))

    def on_the_cell(self) -> list[Lemma]:
        """The statement's hypotheses on the present cell."""
        hypotheses = map(self.c.proof.supposed, self.given.on_cells)
        return [partial(each, self.here.row, self.here.plane) for each in hypotheses]

    def encoding(self) -> Encoding:
        proof, (label, symbols) = self.c.proof, self.on_the_cell()
        self.c.passes(encoding=(made := self.here.encoding(self.given.message, proof.ghosts["checks"])))
        proof.use(label)
        proof.learn(self.here.word, symbols)
        proof.learn(made.word, symbols)
        return made

    def over_cells(self, writes: str, claims: Callable[..., Any], **ranges: Any) -> None:
        """The invariant of both loops, given the row and the number of its planes that are done."""
        done: dict[str, Any] = {} if self.c.name.endswith("label") else {"done": (-MOST, MOST)}
        if self.given.several:
            self.c.invariant("row", writes, **ranges, **done)(lambda v: claims(v, v.row, 0))
        if self.grid.in_planes:
            self.c.invariant("plane", writes, **ranges)(lambda v: claims(v, v.row, v.plane))


class Filling:
    """An array that `put` fills cell by cell, and whether it agrees with a target as far as it is filled."""

    def __init__(self, kernel: Kernel, target: Word, in_rows: bool) -> None:
        self.kernel, self.grid, self.target, self.in_rows = kernel, kernel.grid, target, in_rows
        self.proof, self._earlier = kernel.c.proof, dict[Any, All]()

    def _lead(self, k: Expr, row: Expr, plane: Expr) -> Expr:
        """How many planes of symbol k are there."""
        grid = self.grid
        if self.in_rows:
            return If((own := rem(k, grid.t)) < row, grid.planes, If(own == row, plane, 0))
        return If(k < grid.offset(row), grid.planes, If(k < grid.offset(row + 1), plane, 0))

    def symbols(self, array: Seq, row: Expr, plane: Expr) -> Each:
        def small(k: Expr) -> Expr:
            lead = self._lead(k, row, plane)
            limit = two_to(lead) if self.grid.in_planes else self.grid.q
            return Implies(And(between(0, k, self.target.length), lead > 0), array(k) < limit)

        return Each(array, small, self._place)

    def agrees(self, array: Seq, row: Expr, plane: Expr) -> All:
        """It is tied to what was first said of the same contents."""

        def right(k: Expr, row: Expr, plane: Expr) -> Expr:
            lead, symbol = self._lead(k, row, plane), self.target(k)
            so_far = high(symbol, self.grid.planes - lead) if self.grid.in_planes else symbol
            return Implies(lead > 0, array(k) == so_far)

        now = all_of(self.target.length, right, row, plane)
        if (earlier := self._earlier.setdefault(array.table, now)) is not now:
            self.proof.use(earlier.at(now.witness), now.at(earlier.witness))
        return now

    def _index(self, k: Expr) -> Expr:
        return quot(k, self.grid.t) if self.in_rows else k - self.grid.offset(self.kernel.here.row)

    def _place(self, k: Expr) -> list[Theorem]:
        """Whether position k is in the present cell, and where."""
        if self.kernel.here is None:
            return []
        row, n, t, i = self.kernel.here.row, self.grid.n, self.grid.t, self._index(k)
        facts = self.kernel.split_up(self.target(k))
        if self.in_rows:
            facts += exact(k - row, t, i), exact(k - row, t, i - 1), unfolded(i), precedes(row, t, i, n)
        return facts

    def put(self, before: Seq, after: Seq, cell: All) -> None:
        """The array agrees after a cell is put just if it did before, and so does the cell."""
        kernel, at, show, i = self.kernel, self.kernel.here, self.proof.show, cell.witness
        old, new = self.agrees(before, at.row, at.plane), self.agrees(after, at.row, at.plane + 1)
        k = at.row + i * self.grid.t if self.in_rows else self.grid.offset(at.row) + i
        hints = [old.at(new.witness), cell.at(self._index(new.witness)), *self._place(new.witness)]
        show("a right cell keeps the word right", *hints, Implies(And(old.holds, cell.holds), new.holds))
        hints = [new.at(old.witness), *self._place(old.witness)]
        show("a wrong word stays wrong", *hints, Implies(new.holds, old.holds))
        hints = [new.at(k), *kernel.split_up(self.target(k)), *(kernel.in_row(i) if self.in_rows else ())]
        show("a wrong cell makes it wrong", old.at(k), *hints, Implies(new.holds, cell.holds))

    def finished(self, array: Seq, result: Seq) -> All:
        """Whether the result, which is the array unless it has failed, is the target."""
        whole = self.agrees(array, self.grid.t, 0)
        equal = all_of(self.target.length, lambda k: result(k) == self.target(k))
        self.proof.use(whole.at(equal.witness), equal.at(whole.witness))
        self.proof.use(halves(self.target(each.witness), 0) for each in (equal, whole) if self.grid.in_planes)
        return equal
