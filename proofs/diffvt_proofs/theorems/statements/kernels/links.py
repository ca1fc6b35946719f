"""What `batches` supposes of a ball, a codeword and an encoding is true of the spec's."""

from collections.abc import Iterator
from typing import Any

from diffvt._kernels.cells import ASCENTS, ONES
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Not, Or, between, choose, number, substitute
from diffvt_proofs.theorems.logic.terms import collected
from diffvt_proofs.theorems.semantics import Seq, Spec, Whole, arguments_of, either, general, sequence
from diffvt_proofs.theorems.semantics.symbols import each_position
from diffvt_proofs.theorems.statements import Statement, belongs, claim_contains, is_word
from diffvt_proofs.theorems.statements.kernels.cells import Checks, Damage, Each, Word, formula_of
from diffvt_proofs.theorems.statements.kernels.grids import IN_PLANES, PLANES, ROWS, WHOLE, Grid, Place, Shape
from diffvt_proofs.theorems.statements.meanings import INSERTION, NONE, SUBSTITUTION, claim_ball
from diffvt_proofs.theorems.statements.statement import Hypothesis, each_coset, in_whole_bits
from diffvt_spec.code import Code
from diffvt_spec.compose import Composed
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.interleaved import Planes
from diffvt_spec.vt import VT
from diffvt_spec.words import ceil_log


def cell_kind(code: Code) -> tuple[int, int]:
    """The kind of mark, and whether substitutions count."""
    return ONES if code.errors.sub or isinstance(code, VT) else ASCENTS, int(code.errors.sub)


def shapes(code: Code) -> list[Shape]:
    """Between them, they cover every grid of the code's class and error model."""
    (kind, sub), planes = cell_kind(code), isinstance(code, Planes)
    layouts = [WHOLE, IN_PLANES if planes else ROWS] if isinstance(code, Composed) else [WHOLE]
    return [Shape(each, kind, sub, planes or kind == ONES, 1 + (planes and not sub)) for each in layouts]


class KernelsMeanTheSpec(Statement):
    fixed = ("p",)

    @classmethod
    def scope(cls, sample: Code) -> list[Hypothesis]:
        limits = Hypothesis("within the limits, kernel source", more=_limits)
        unscaled = [Hypothesis("p=1")] if isinstance(sample, DiffVT) else []
        return [*in_whole_bits(super().scope(sample), sample), *unscaled, *each_coset(sample), limits]

    def state(self, sample: Code) -> None:
        claim_contains(self)
        self.shape, self.stage, new = shapes(sample)[-1], "grid", self.unknowns
        self.grid = grid = self._grid()
        self.runs()
        self.claim("the grid exists", And(grid.hypotheses(self.shape.burst), grid.alphabet == self.q))
        self.claim("the grid exists", between(1, number(grid.planes), PLANES + 1))
        self.any_word = Word(new.table("word"), self.n, self.q)
        self.row = 0 if isinstance(grid.t, int) else new.variable("row")
        self.plane = new.variable("plane") if grid.in_planes else 0
        self._balls()
        self._membership()
        self._encoder()

    def _grid(self, offset: Any = None) -> Grid:
        spec, code, (layout, kind, sub, *_) = self.spec, self.code, self.shape
        if layout == WHOLE:
            slack = 1 - sub if kind == ONES else If(code.N.given, code.N.value, self.n) - self.n
            return Grid(kind, sub, self.n, 1, 1, self.q, slack, code.a, offset)
        t = collected(spec(len, spec.get(code, "inner").parts))
        planes, q = (spec(ceil_log, self.q, 2), 2) if layout == IN_PLANES else (1, self.q)
        return Grid(kind, sub, self.n, t, planes, q, 0, 0, offset)

    def _balls(self) -> None:
        """The spec's errors are the `Damage`s in which each row changes by at most the shape's burst."""
        word, n, k = self.any_word, self.n, self.unknowns.variable("k")
        sizes = [self.grid.t * size for size in range(1, self.shape.burst + 1)]
        for edit in claim_ball(self, Whole(n, word.table), None):
            read = Seq(edit.read.length, self.unknowns.table("read"))
            j = -1 if edit.kind == NONE else edit.i
            damage = Damage(word, read, j, read.length - n, self.shape.sub)
            is_new = between(j, k, j + {SUBSTITUTION: 1, INSERTION: edit.size}.get(edit.kind, 0))
            placed = between(0, j, n) if edit.kind == SUBSTITUTION else damage.fits == edit.condition
            same = Or(Not(between(0, k, read.length)), is_new, damage.at(k) == (read(k) == edit.read.at(k)))
            sized = Or(edit.kind in (NONE, SUBSTITUTION), *(edit.size == size for size in sizes))
            exact = Implies(edit.condition, And(damage.fits, placed, same))
            self.claim(f"the same reads: {edit.kind}", And(sized, exact, edit.kind == SUBSTITUTION or placed))

    def _membership(self) -> None:
        """A codeword has the label in each cell, and any other word lacks it in some cell."""
        self.contained = contained = belongs(self.spec, self.code, Whole(self.n, self.any_word.table))
        self.runs()
        self.stage, place = "membership", Place(self.grid, self.row, self.plane, self.any_word)
        lacks = And(place.exists, Not(place.is_member))
        self.claim("a codeword has the label in each cell", Implies(contained, Not(lacks)))
        unknown = [index for index in (self.row, self.plane) if not isinstance(index, int)]
        self.stray = [f() for f in choose("stray", [], unknown, lacks)] if unknown else []
        somewhere = substitute(lacks, zip(unknown, self.stray, strict=True))
        self.claim("any other word lacks it in some cell", Or(contained, somewhere))

    def _encoder(self) -> None:
        """If a cell's checks list the set of its code, the spec's encoding is the `Encoding` there."""
        spec, code, new, self.stage = self.spec, self.code, self.unknowns, "room"
        self.suppose((k := spec.get(code, "k")) > 0)
        self.stage, self.message = "encoding", self.word("message", k)
        self.output, part = spec.method(code, "encode", self.message), code
        if isinstance(code, Composed):
            ends = sequence(spec.origin(part := spec.get(code, "inner"), self.output).names["ends"])
            grid = self._grid(lambda row: either(row > 0, ends.at(row - 1), 0))
            for index in (self.row, self.plane)[: 1 + grid.in_planes]:
                part = sequence(part.parts).at(index) if isinstance(part.parts, Seq) else part.parts[index]
        else:
            grid = self._grid(lambda row: k if row else 0)
        x = spec.whole(sequence(self.output))
        self.runs()
        self.place = place = Place(grid, self.row, self.plane, Word(x.table, self.n, self.q))
        self.stage, checks = "cells", Checks(new.table("check"), new.variable("checks"), place.cell.n)
        self.made = place.encoding(Word(self.message.table, k, self.q), checks)

        def is_the_word(i: Expr) -> Expr:
            return And(is_word(x, code)(i), Implies(between(0, i, self.n), x.at(i) == place.whole(i)))

        given, shares = listed(spec, part, checks), (grid.shares(self.row, checks), grid.offset(grid.t) == k)
        for claim in (*place.encodes(self.made), *shares, Each(None, is_the_word)):
            self.claim("the encoding is the cell's", formula_of(claim), place.exists, *given)


def listed(spec: Spec, part: Any, checks: Checks) -> list[Expr]:
    """The checks list the part's set in order. That runs without error, since its k is computed from it."""
    own = part if part is spec.code else general(part)
    has = Spec(own, spec.unknowns, spec.summaries).get(own, "checks").has
    pairs = [] if part is spec.code else list(zip(arguments_of(own), arguments_of(part), strict=True))

    def lists(k: Expr) -> Expr:
        return Implies(between(0, k, checks.n), substitute(has(k + 1), pairs) == checks.holds(k))

    return [checks.bounded, formula_of(Each(None, checks.ordered)), each_position(lists)]


def _limits(statement: Statement) -> Iterator[Expr]:
    if isinstance(statement.code, Planes):
        yield statement.spec(ceil_log, statement.q, 2) <= PLANES
        yield statement.n >= statement.code.errors.t
