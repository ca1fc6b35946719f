"""A code's `ball`, `contains` and `encode`, in terms of the cells of its grid."""

from functools import partial
from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, Goal, Implies, Theorem, between, instance
from diffvt_proofs.theorems.scripts.context import Hints, Lemma
from diffvt_proofs.theorems.scripts.encoding.filling import Encoder
from diffvt_proofs.theorems.scripts.encoding.layouts import InPlanes, InRows
from diffvt_proofs.theorems.scripts.encoding.membership import ComposedEncoder, know_the_planes
from diffvt_proofs.theorems.scripts.encoding.positions import Positions
from diffvt_proofs.theorems.scripts.kernels.contract import Clauses, Session
from diffvt_proofs.theorems.scripts.kernels.lemmas.bits import halving
from diffvt_proofs.theorems.scripts.kernels.lemmas.errors import same_label
from diffvt_proofs.theorems.scripts.kernels.links.cells import link_a_part, link_encoder
from diffvt_proofs.theorems.scripts.kernels.proof import Proof
from diffvt_proofs.theorems.scripts.numerals import shifted
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.spec.values import Seq, Whole, sequence, unsupported
from diffvt_proofs.theorems.semantics.symbols import power, quot, rem
from diffvt_proofs.theorems.statements.kernels.cells import Each
from diffvt_proofs.theorems.statements.kernels.grids import PLANES, Place, bit, high, two_to
from diffvt_proofs.theorems.statements.kernels.links import KernelsMeanTheSpec
from diffvt_spec.compose import Composed


def link(statement: KernelsMeanTheSpec, bench: Workbench) -> None:
    bench.context = bench.context.titled("definition")
    c = Clauses(Session(Proof(bench), False, lambda *_: 0), "definition")
    (_Composed if isinstance(bench.code, Composed) else _Whole)(c, statement).prove()


class _Link:
    def __init__(self, c: Clauses, statement: KernelsMeanTheSpec) -> None:
        self.c, self.proof, self.bench, self.statement = c, c.proof, c.proof.bench, statement
        self.spec, self.code, self.n, self.grid = statement.spec, statement.code, statement.n, statement.grid

    def meet(self, goal: Goal, *hints: Theorem, using: Hints | None = None) -> None:
        """With `using`, the goal has a blank."""
        claim = goal.formula if using is None else Each(None, lambda i: instance(goal.formula, i), using)
        with self.proof.aside():
            self.proof.demand(goal.name, [*hints, claim])

    def take_the_checks(self) -> list[Theorem]:
        """That the cell exists, and that its checks are bounded, ordered and listed."""
        exists, *given = map(self.proof.supposed, self.statement.goals["cells"][0].hypotheses[-4:])
        self.proof.use(exists, given[0])
        return given

    def conclude(self, alphabet: Lemma, using: Hints) -> None:
        label, symbols, shares, whole, is_a_word = self.statement.goals["cells"]
        for goal in (label, shares, whole):
            self.meet(goal)
        self.meet(symbols, using=using)
        self.meet(is_a_word, using=lambda i: [alphabet(i)])


class _Whole(_Link):
    """Diff-VT or VT."""

    def prove(self) -> None:
        c, bench, statement = self.c, self.bench, self.statement
        bench.meet(statement, "scope", "meanings", "grid")
        place, word = Place(self.grid, 0, 0, statement.any_word), Whole(self.n, statement.any_word.table)
        with self.proof.aside():
            label, _ = same_label(c, place.cell, self.code, place.word, word)
            for goal in statement.goals["membership"]:
                self.meet(goal, label)
        positions = Positions(bench)
        bench.meet(statement, "room")
        bench.reach(statement, len(statement.hypotheses))
        steps = Encoder(positions, statement.message)
        proved = steps.prove()
        bench.meet(statement, "encoding")
        _, ascending, listed = self.take_the_checks()
        label, equal = link_encoder(c, steps, proved, statement.made, ascending, listed)
        self.proof.use(label)
        self.conclude(proved[0], lambda i: [equal(i), proved[0](i)])


class _Composed(_Link):
    """Rows, or rows of planes."""

    def prove(self) -> None:
        bench, statement, self.inner = self.bench, self.statement, self.spec.get(self.code, "inner")
        self.t, self.planes = self.grid.t, self.grid.planes
        bench.learn(quot, self.c.arithmetic.signs)
        bench.meet(statement, "scope", "meanings")
        bench.reach(statement, len(statement.goals["grid"][0].supposed))
        if self.grid.in_planes:
            self._count_planes()
        bench.meet(statement, "grid")
        self._membership()
        self._encoder()

    def _count_planes(self) -> None:
        c, proof = self.c, self.proof
        know_the_planes(self.bench)
        halves, doubles = c.lemma(halving)
        powers = proof.induct(
            "the powers of 2",
            lambda e: Implies(e <= PLANES, power(2, e) == two_to(e)),
            lambda e: [doubles(e - 1), doubles(e)],
        )
        proof.use(powers(self.planes))
        shifts = proof.induct(
            "the spec's digits are the bits",
            lambda e, s: Implies(And(e <= PLANES, s >= 0), shifted(s, 2, e) == high(s, e)),
            lambda e, s: [halves(s, e - 1), halves(s, e)],
        )

        def same(s: Expr, plane: Expr) -> Expr:
            digit = rem(shifted(s, 2, self.planes - 1 - plane), 2)
            exists = And(between(0, s, self.bench.q), between(0, plane, self.planes))
            return Implies(exists, digit == bit(s, self.grid.shift(plane)))

        def using(s: Expr, plane: Expr) -> list[Theorem]:
            e = self.planes - 1 - plane
            halved = c.arithmetic.exact(high(s, e), 2, high(s, e + 1))
            return [shifts(e, s), halves(s, e), halves(s, e + 1), halved]

        self.same_bit = proof.context.show_all("the spec's planes are the cells'", same, using)

    def _bit(self, symbol: Expr, plane: Expr) -> list[Theorem]:
        return [] if isinstance(self.planes, int) else [self.same_bit(symbol, plane)]

    def _part(self, word: Seq, row: Expr, plane: Expr) -> tuple[Any, Seq]:
        """The spec's code for a cell, and its view of the word."""
        spec, code = self.spec, self.inner
        for index in (row, plane)[: 2 - isinstance(self.planes, int)]:
            code, word = (
                spec.item(code.parts, index),
                spec.whole(spec.item(spec.method(code, "views", word), index)),
            )
        return code, word

    def _seen(self, place: Place, i: Expr) -> list[Theorem]:
        """Why the spec's view has symbol i of the cell."""
        arithmetic, position = self.c.arithmetic, place.row + i * self.t
        return [
            arithmetic.before(place.row, self.t, i, self.n),
            arithmetic.monotone(0, i, self.t),
            *self._bit(place.whole(position), place.plane),
        ]

    def _label(self, row: Expr, plane: Expr) -> Theorem:
        """Where the cell exists, the spec's label of its part is the cell's."""
        word = self.statement.any_word
        place, (part, view) = (
            Place(self.grid, row, plane, word),
            self._part(Whole(self.n, word.table), row, plane),
        )
        with self.proof.aside(place.exists):
            self.proof.show(
                "the cell exists", *self._seen(place, 0), place.cell.exists, part.n == place.cell.n
            )
            label, _ = same_label(self.c, place.cell, part, place.word, view, partial(self._seen, place))
        return self.proof.logic.discharge(place.exists, label)

    def _membership(self) -> None:
        """`contains` asks about one cell, chosen to be one that lacks the label if there is any."""
        statement, context = self.statement, self.proof.context
        contained, (each_cell, some_cell) = statement.contained, statement.goals["membership"]
        rows = context.at(contained, statement.row)
        planes = [
            f
            for known in (contained, *(row.formula for row in rows))
            for f in context.at(known, statement.plane)
        ]
        self.meet(each_cell, self._label(statement.row, statement.plane), *rows, *planes)
        asked = context.witnesses(contained)
        row, plane = 0 if isinstance(self.t, int) else asked[0], asked[-1] if self.grid.in_planes else 0
        self.meet(some_cell, self._label(row, plane), context.chosen(statement.stray[0], *asked))

    def _encoder(self) -> None:
        c, proof, bench, spec, statement = self.c, self.proof, self.bench, self.spec, self.statement
        encoder, place, row, plane = (
            ComposedEncoder(statement, bench),
            statement.place,
            statement.row,
            statement.plane,
        )
        alphabet, _ = encoder.conclude()
        given = self.take_the_checks()
        proof.use(*encoder.at(row), *encoder.at(row - 1))
        layouts, code, output = [], self.inner, statement.output
        for kind, index in ((InRows, row), (InPlanes, plane))[: 1 + self.grid.in_planes]:
            layout = kind(bench, proof.context, code, output, lambda *_: unsupported("a theorem here"))
            (outputs,) = layout.outputs
            layouts.append(partial(layout.laid, outputs=outputs, k=index))
            code, output = spec.item(code.parts, index), outputs.part(index)
        proof.show("the cell exists", *self._seen(place, 0), place.cell.exists)
        share, first = spec.origin(code, output).arguments["message"], place.grid.offset(row)
        equal = link_a_part(
            c,
            code,
            sequence(share),
            statement.made,
            given,
            lambda i: self._bit(statement.message.at(first + i), plane),
        )

        def laid(i: Expr) -> list[Theorem]:
            facts = (fact for lay in layouts for fact in lay(proof.context, m=i))
            return [equal(i), alphabet(row + i * self.t), *self._seen(place, i), *facts]

        self.conclude(alphabet, laid)
