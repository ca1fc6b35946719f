"""The arguments of a kernel, as unknowns."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from diffvt._kernels.cells import ONES
from diffvt._numbers import MAX_N
from diffvt_proofs.theorems.contracts.contract import MOST, Call
from diffvt_proofs.theorems.contracts.formulas import either
from diffvt_proofs.theorems.contracts.ghosts.bits import PLANES, bits_of, halving
from diffvt_proofs.theorems.contracts.ghosts.encodings import Checks, Encoding
from diffvt_proofs.theorems.contracts.ghosts.grids import IN_PLANES, ROWS, WHOLE, Grid, Place
from diffvt_proofs.theorems.contracts.ghosts.words import Word
from diffvt_proofs.theorems.contracts.loops import EachWord
from diffvt_proofs.theorems.contracts.memory import SYMBOL, Array, Contents, Followed
from diffvt_proofs.theorems.contracts.proof import Claim
from diffvt_proofs.theorems.induction.deduction import no_hints
from diffvt_proofs.theorems.semantics.formulas import Or
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between


class Shape(NamedTuple):
    """The grids that one proof covers."""

    layout: str
    kind: int
    sub: int
    binary: bool
    burst: int
    """The most symbols that an error takes from a row."""

    def __str__(self) -> str:
        name = (
            "VT" + " with sub" * self.sub
            if self.kind == ONES
            else "Levenshtein"
            if self.burst == 2
            else "Diff-VT"
        )
        return f"{name} in {self.layout}"


class Batch:
    """Declares a kernel's arrays."""

    def __init__(self, c: Call) -> None:
        self.c, self.row = c, Followed()
        self.size = c.runner.unknown("words", c.runner.lanes if c.on_lanes else 0, MOST)

    def table(self, name: str, *shape: Any) -> Contents:
        """Integers that all words share."""
        one_row = Followed(0) if len(shape) == 2 else None
        memory = self.c.runner.memory(np.int64, one_row, name.rpartition(".")[2])
        self.c.arguments[name] = Array(memory, shape, (None, 1)[-len(shape) :])
        return Contents(memory.read, self.c.runner.formulas.integer(shape[-1]))

    def rows(self, name: str, *width: Any, written: bool = False, dtype: Any = None) -> Any:
        memory = self.c.runner.memory(dtype or (np.uint8 if self.c.on_lanes else SYMBOL), self.row, name)
        self.c.arguments[name] = Array(memory, (self.size, *width), (None, 1)[: 1 + len(width)])
        return self.c.takes(name, written)

    def each_word(self, claims: Callable[[Any], list[Claim]]) -> None:
        loop = f"{self.c.name.partition('.')[2]}.{'start' if self.c.on_lanes else 'b'}"
        self.c.runner.loops[loop] = EachWord(self.size, self.row, claims)


class Kernel(Batch):
    """The arguments that all kernels of the grid have, and what is known while one works on a cell."""

    def __init__(self, c: Call, shape: Shape) -> None:
        super().__init__(c)
        self.shape, self.proof = shape, c.proof
        self.several, self.bits = shape.layout != WHOLE, bits_of(c)
        n, t = (
            c.integer("grid.n", 1, MAX_N),
            c.integer("grid.t", 1 + (shape.layout == ROWS), MAX_N if self.several else 1),
        )
        planes = c.integer(
            "grid.planes", 1, (8 if c.on_lanes else PLANES) if shape.layout == IN_PLANES else 1
        )
        q = c.integer("grid.q", 2, 2 if shape.binary else c.largest + 1)
        slack = c.integer("grid.slack", 0, 0 if self.several else MAX_N)
        a, offset = 0 if self.several else c.theory.variable("a"), c.theory.function("offset")
        self.grid = grid = Grid(c.theory, self.bits, shape.kind, shape.sub, n, t, planes, q, slack, a, offset)
        self.split = c.integer("grid.split", 0, MAX_N)
        self.listed = self.table("grid.checks", c.runner.unknown("checks", 0, 2 * MAX_N))
        c.arguments |= {"grid.kind": shape.kind, "grid.sub": shape.sub}
        within = n + slack <= c.longest * t + (not c.on_lanes and shape.kind == ONES)
        c.requires(
            grid.hypotheses(max(shape.burst, 1)),
            within,
            n >= (1 + c.on_lanes) * t,
            grid.alphabet <= c.top + 1,
            self.split <= self.listed.length,
        )
        if grid.in_planes:
            c.requires(Or(t > 1, planes > 1), self.bits.tabulated(planes))
            c.runner.known["several"] = 1
            self.halves, self.doubles = c.lemma(halving)
        if self.several:
            c.proof.setting.context = c.proof.context.hiding(c.theory.quot)
        self.k, self.word = offset(t), Word(c.theory, "word", n, grid.alphabet)
        self.at: Any = None
        """The cell that is being worked on."""

    def on_each_cell(self, with_message: bool, enter: Callable[[], None], *steps: str) -> None:
        """Call `enter` at the first of these steps that works on a cell."""

        def hook(v: Any) -> None:
            if self.at is None:
                self.at = Place(self.grid, v.row, v.plane, self.word)
                self._know_the_plane(v.row, v.plane)
                enter()

        self.c.hook("before", "cell_of")(lambda v: self._know_the_row(v.row, with_message))
        for step in steps:
            self.c.hook("before", step)(hook)

    def _know_the_row(self, row: Term, with_message: bool) -> None:
        c, grid, size, listed = self.c, self.grid, self.grid.cell(row).n, self.listed
        c.proof.show("the row exists", between(0, row, grid.t))
        if self.several:
            fewest = c.theory.quot(grid.n, grid.t)
            places = (self.before(row, i, grid.n) for i in (0, 1, fewest + 1, c.longest))
            bounds = size >= max(self.shape.burst, 1 + c.on_lanes), size <= fewest + 1, size <= c.longest
            c.proof.show("the row has room", *places, c.theory.unfolded(fewest), *bounds)
        if with_message:  # The hypothesis is that the row's part of `grid.checks` lists its check positions.
            long = size * grid.t >= grid.n
            first, end = either(long, 0, self.split), either(long, self.split, listed.length)
            self.checks = Checks(c, lambda j: listed(first + j), end - first, size)
            c.proof.assume([grid.shares(row, self.checks)])

    def _know_the_plane(self, row: Term, plane: Term) -> None:
        c, grid = self.c, self.grid
        c.proof.show("the plane exists", between(0, plane, grid.planes))
        c.passes(shift=grid.shift(plane), why=no_hints)
        if grid.in_planes:
            column = c.arithmetic.monotone(row, grid.t, grid.planes)
            c.proof.use(self.doubles(plane), self.doubles(plane + 1), self.bits.tabulated(plane + 1), column)

    def before(self, row: Term, i: Term, position: Term) -> Fact:
        return self.c.arithmetic.before(row, self.grid.t, i, position)

    def in_row(self, i: Term, *ends: Term) -> list[Fact]:
        """Where symbol i of the present row lies."""
        if not self.several:
            return []
        row, t, arithmetic = self.at.row, self.grid.t, self.c.arithmetic
        return [
            arithmetic.monotone(0, i, t),
            *(arithmetic.exact(first + i * t, t, i) for first in (0, row)),
            *(self.before(row, i, end) for end in (self.grid.n, *ends)),
        ]

    def split_up(self, symbol: Term) -> list[Fact]:
        """The symbol's bit in the present plane, under those before it."""
        if not self.grid.in_planes:
            return []
        e = self.grid.planes - self.at.plane
        return [self.halves(symbol, e - 1), self.halves(symbol, e)]

    def encoding(self, message: Word) -> Encoding:
        made = self.at.encoding(message, self.checks)
        self.proof.assume(self.at.encodes(made))
        self.c.passes(checks=made.checks, encoding=made)
        return made

    def over_cells(
        self, writes: str, claims: Callable[[Any, Term, Term], list[Claim]], **ranges: Any
    ) -> None:
        """The invariant of both loops, given the row and the number of its planes that are done."""
        if self.several:
            self.c.invariant("row", writes, done=(-MOST, MOST), **ranges)(lambda v: claims(v, v.row, 0))
        if self.grid.in_planes:
            self.c.invariant("plane", writes, **ranges)(lambda v: claims(v, v.row, v.plane))
