"""A code's `ball`, `contains` and `encode`, in terms of the cells of its grid."""

from collections.abc import Callable
from functools import partial
from typing import Any

from diffvt._kernels.cells import ASCENTS, ONES
from diffvt_proofs.theorems.contracts.contract import Call, contract
from diffvt_proofs.theorems.contracts.formulas import either
from diffvt_proofs.theorems.contracts.ghosts.bits import PLANES, bits_of, halving
from diffvt_proofs.theorems.contracts.ghosts.encodings import Checks
from diffvt_proofs.theorems.contracts.ghosts.errors import Error, same_label
from diffvt_proofs.theorems.contracts.ghosts.grids import Grid, Place
from diffvt_proofs.theorems.contracts.ghosts.words import Word
from diffvt_proofs.theorems.contracts.links.cells import cite_encoder_link, link_encoder
from diffvt_proofs.theorems.contracts.memory import Contents
from diffvt_proofs.theorems.contracts.proof import Each
from diffvt_proofs.theorems.induction.encoding import citing
from diffvt_proofs.theorems.induction.encoding.layouts import InPlanes, InRows
from diffvt_proofs.theorems.induction.encoding.membership import ComposedEncoder, suppose_a_power_of_two
from diffvt_proofs.theorems.induction.meanings import (
    INSERTION,
    NONE,
    SUBSTITUTION,
    ball,
    belongs,
    confirm_contains,
    in_range,
)
from diffvt_proofs.theorems.induction.numerals import numerals
from diffvt_proofs.theorems.semantics.formulas import And, If, Implies, Not, Or
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between
from diffvt_proofs.theorems.semantics.values import Seq, sequence, unsupported
from diffvt_spec.code import Code
from diffvt_spec.compose import Composed
from diffvt_spec.interleaved import Planes
from diffvt_spec.vt import VT
from diffvt_spec.words import ceil_log


def cell_kind(code: Code) -> tuple[int, int]:
    """The kind of mark, and whether substitutions count."""
    sub = int(code.errors.sub)
    return ONES if sub or isinstance(code, VT) else ASCENTS, sub


@contract()
def definition(c: Call) -> None:
    sample, setting = c.choice(list), c.proof.setting
    confirm_contains(setting)
    (_Composed if isinstance(sample, Composed) else _Whole)(c, sample).prove()


class _Link:
    def __init__(self, c: Call, sample: Code) -> None:
        self.c, self.proof, self.setting, self.spec = c, c.proof, c.proof.setting, c.proof.setting.spec
        self.code, self.n, self.bits, (self.kind, self.sub) = (
            self.setting.code,
            self.setting.n,
            bits_of(c),
            cell_kind(sample),
        )
        self.burst = 2 if isinstance(sample, Planes) and not self.sub else 1

    def balls(self, grid: Grid, word: Word) -> None:
        """The spec's errors are the `Error`s whose rows change by at most `burst`."""
        theory, n, sizes = self.c.theory, self.n, [grid.t * size for size in range(1, self.burst + 1)]
        for error in ball(self.setting, Seq(n, word.function), None):
            read, j = (
                Contents(theory.function("read"), error.read.length),
                -1 if error.kind == NONE else error.i,
            )
            mine = Error(word, read, j, read.length - n, self.sub)
            fresh = 1 if error.kind == SUBSTITUTION else error.size if error.kind == INSERTION else 0
            placed = between(0, j, n) if error.kind == SUBSTITUTION else mine.fits == error.condition
            k = theory.variable("k")
            same = Or(
                Not(between(0, k, read.length)),
                between(j, k, j + fresh),
                mine.at(k) == (read(k) == error.read.at(k)),
            )
            sized = Or(error.kind in (NONE, SUBSTITUTION), *(error.size == size for size in sizes))
            self.proof.show(
                f"the same reads: {error.kind}",
                sized,
                Implies(error.condition, And(mine.fits, placed, same)),
                error.kind == SUBSTITUTION or placed,
            )


class _Whole(_Link):
    """Diff-VT or VT."""

    def prove(self) -> None:
        c, proof, setting, code, n = self.c, self.proof, self.setting, self.code, self.n
        proof.assume([in_range(self.spec, code)])
        slack = 1 - self.sub if self.kind == ONES else If(code.N.given, code.N.value, n) - n
        grid = Grid(
            c.theory,
            self.bits,
            self.kind,
            self.sub,
            n,
            1,
            1,
            setting.q,
            slack,
            code.a,
            lambda row: row and self.spec.get(code, "k"),
        )
        proof.show("the grid exists", grid.hypotheses(1))
        place = Place(grid, 0, 0, Word(c.theory, "word", n, setting.q))
        word = Seq(n, place.whole.function)
        self.balls(grid, place.whole)
        with proof.aside():
            label, _ = same_label(c, place.cell, code, place.word, word)
            proof.show(
                "a codeword is one with the label",
                label,
                place.membership(belongs(self.spec, code, word), 0, 0),
            )
        setting.finish()
        proved = citing.prove_encoder(setting)
        place = Place(grid, 0, 0, Word(c.theory, "word", n, setting.q, proved.steps.output.at))
        checks = Checks(c, c.theory.function("check"), c.theory.variable("checks"), n)
        made = place.encoding(
            Word(c.theory, "message", proved.message.length, setting.q, proved.message.at), checks
        )
        label, equal = link_encoder(c, proved, made)
        proof.learn(made.word, lambda k: [equal(k)])
        proof.demand("the encoding is the cell's", [label, grid.shares(0, checks), *place.encodes(made)])


class _Composed(_Link):
    """Rows, or rows of planes."""

    def prove(self) -> None:
        c, proof, setting, spec = self.c, self.proof, self.setting, self.spec
        self.inner, in_planes = spec.get(self.code, "inner"), isinstance(self.code, Planes)
        setting.context.learn(c.theory.quot, c.arithmetic.signs)
        setting.finish()
        self.t, self.planes = spec(len, self.inner.parts), spec(ceil_log, setting.q, 2) if in_planes else 1
        if in_planes:
            self._count_planes()
        grid = self._grid(lambda _: 0)
        proof.show(
            "the grid exists",
            grid.hypotheses(self.burst),
            grid.alphabet == setting.q,
            between(1, self.planes, PLANES + 1),
        )
        word = Word(c.theory, "word", self.n, setting.q)
        self.balls(grid, word)
        self._membership(grid, word)
        self._encoder()

    def _grid(self, offset: Callable[[Term], Term]) -> Grid:
        q = self.setting.q if isinstance(self.planes, int) else 2
        return Grid(
            self.c.theory, self.bits, self.kind, self.sub, self.n, self.t, self.planes, q, 0, 0, offset
        )

    def _count_planes(self) -> None:
        c, proof, bits, shifted = self.c, self.proof, self.bits, numerals(self.setting).shifted
        suppose_a_power_of_two(self.setting)
        proof.assume([self.planes <= PLANES, self.n >= self.code.errors.t])
        halves, doubles = c.lemma(halving)
        powers = proof.induct(
            "the powers of 2",
            lambda e: Implies(e <= PLANES, c.theory.power(2, e) == bits.power(e)),
            lambda e: [doubles(e - 1), doubles(e)],
        )
        proof.use(powers(self.planes))
        shifts = proof.induct(
            "the spec's digits are the bits",
            lambda e, s: Implies(And(e <= PLANES, s >= 0), shifted(s, 2, e) == bits.high(s, e)),
            lambda e, s: [halves(s, e - 1), halves(s, e)],
        )

        def same(s: Term, plane: Term) -> Term:
            digit = c.theory.rem(shifted(s, 2, self.planes - 1 - plane), 2)
            exists = And(between(0, s, self.setting.q), between(0, plane, self.planes))
            return Implies(exists, digit == bits.plane(s, self._grid(lambda _: 0).shift(plane)))

        def using(s: Term, plane: Term) -> list[Fact]:
            e = self.planes - 1 - plane
            halved = c.arithmetic.exact(bits.high(s, e), 2, bits.high(s, e + 1))
            return [shifts(e, s), halves(s, e), halves(s, e + 1), halved]

        self.same_bit = proof.context.show_all("the spec's planes are the cells'", same, using)

    def _bit(self, symbol: Term, plane: Term) -> list[Fact]:
        return [] if isinstance(self.planes, int) else [self.same_bit(symbol, plane)]

    def _any_place(self) -> tuple[Term, ...]:
        return tuple(
            0 if isinstance(size, int) else self.c.theory.variable(name)
            for name, size in (("row", self.t), ("plane", self.planes))
        )

    def _within(self, row: Term, plane: Term) -> Term:
        return And(between(0, row, self.t), between(0, plane, self.planes))

    def _part(self, word: Seq, row: Term, plane: Term) -> tuple[Any, Seq]:
        """The spec's code for a cell, and its view of the word."""
        spec, code = self.spec, self.inner
        for index in (row, plane)[: 2 - isinstance(self.planes, int)]:
            code, word = spec.item(code.parts, index), spec.item(spec.method(code, "views", word), index)
        return code, word

    def _seen(self, place: Place, i: Term) -> list[Fact]:
        """Why the spec's view has symbol i of the cell."""
        arithmetic, position = self.c.arithmetic, place.row + i * self.t
        return [
            arithmetic.before(place.row, self.t, i, self.n),
            arithmetic.monotone(0, i, self.t),
            *self._bit(place.whole(position), place.plane),
        ]

    def _membership(self, grid: Grid, word: Word) -> None:
        proof, context, whole = self.proof, self.proof.context, Seq(self.n, word.function)
        contained = belongs(self.spec, self.code, whole)
        self.setting.finish()
        witnesses = iter(sorted(context.witnesses(contained), key=lambda witness: witness.get_id()))
        stray = tuple(0 if isinstance(size, int) else next(witnesses) for size in (self.t, self.planes))
        proof.show("some cell of any other word is named", Or(contained, self._within(*stray)))
        for named, (row, plane) in ((True, stray), (False, self._any_place())):
            with proof.aside(self._within(row, plane)):
                place = Place(grid, row, plane, word)
                part, view = self._part(whole, row, plane)
                proof.show(
                    "the cell exists", *self._seen(place, 0), place.cell.exists, part.n == place.cell.n
                )
                label, _ = same_label(self.c, place.cell, part, place.word, view, partial(self._seen, place))
                rows = context.at(contained, row)
                planes = [
                    fact
                    for known in (contained, *(fact.formula for fact in rows))
                    for fact in context.at(known, plane)
                ]
                member = Implies(contained, place.cell.label(place.word) == 0)
                claim = place.membership(contained, *stray) if named else member
                proof.show("a codeword has the label in each cell", label, *rows, *planes, claim)
                self.spec.demands.clear()  # They were met for all cells, when `contains` ran.

    def _encoder(self) -> None:
        c, proof, setting, spec = self.c, self.proof, self.setting, self.spec
        encoder = ComposedEncoder(setting)
        x = encoder.run()
        ends = sequence(encoder.ends)
        grid = self._grid(lambda row: either(row > 0, ends.at(row - 1), 0))
        word, message = (
            Word(c.theory, "word", words.length, setting.q, words.at) for words in (x, encoder.message)
        )
        alphabet, _ = encoder.conclude(x)
        row, plane = self._any_place()
        proof.assume([self._within(row, plane)])
        proof.use(*encoder.at(row), *encoder.at(row - 1))
        place, layouts, code, output = Place(grid, row, plane, word), [], self.inner, x
        for kind, index in ((InRows, row), (InPlanes, plane))[: 2 - isinstance(self.planes, int)]:
            layout = kind(setting, proof.context, code, output, lambda *_: unsupported("a theorem here"))
            (outputs,) = layout.outputs
            layouts.append(partial(layout.laid, outputs=outputs, k=index))
            code, output = spec.item(code.parts, index), outputs.part(index)
        proof.show("the cell exists", *self._seen(place, 0), place.cell.exists)
        made = place.encoding(
            message, Checks(c, c.theory.function("check"), c.theory.variable("checks"), place.cell.n)
        )
        share, first = spec.origin(code, output).arguments["message"], grid.offset(row)
        label, equal = cite_encoder_link(
            c, code, sequence(share), output, made, lambda i: self._bit(message(first + i), plane)
        )

        def laid(i: Term) -> list[Fact]:
            proof.settle()
            return [
                equal(i),
                alphabet(row + i * self.t),
                *self._seen(place, i),
                *(fact for lay in layouts for fact in lay(proof.context, m=i)),
            ]

        member, symbols, _ = place.encodes(made)
        assert isinstance(symbols, Each)
        proof.show(
            "the encoding is the cell's",
            label,
            grid.shares(row, made.checks),
            grid.offset(self.t) == encoder.k,
            member,
            Each(symbols.of, symbols.statement, laid),
        )
