"""The steps that find one error in a cell and undo it."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from diffvt._kernels.cells import ASCENTS, ONES, TURNS
from diffvt._kernels.jit import CLEAN, CORRECTED, FAILED
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, Theorem, between
from diffvt_proofs.theorems.scripts.context import Lemma
from diffvt_proofs.theorems.scripts.kernels.contract import Clauses, contract
from diffvt_proofs.theorems.scripts.kernels.lemmas.errors import Bursts, burst_kind, effect, one_source
from diffvt_proofs.theorems.scripts.kernels.lemmas.words import (
    allows,
    any_word,
    cell_argument,
    ghost_word,
    step,
    stretch,
    turns,
)
from diffvt_proofs.theorems.scripts.kernels.proof import Claim
from diffvt_proofs.theorems.semantics.spec.values import greatest, least
from diffvt_proofs.theorems.semantics.symbols import quot, rem
from diffvt_proofs.theorems.statements.kernels.cells import Cell, Damage, Each, Word, count, holds


class Diagnosis(NamedTuple):
    symbol: Expr
    amount: Expr
    explains: Lemma
    """Of a syndrome that differs from the read's by residue + unit·amount: when it has the label."""


@contract("cells.diagnose")
def diagnose(c: Clauses) -> Diagnosis:
    cell, arithmetic = cell_argument(c), c.arithmetic
    change, most = c.case("length", range(-2, 3), base="cell.n"), c.longest + 2
    syndrome = c.integer("syndrome", 0, (c.largest + 1) * most * (most + 1))
    marks, head = c.integer("count", 0, max(most, 65535)), c.integer("head", 0, c.largest)
    label = c.integer("label", 0, 2 * (c.largest + 1) * most)
    c.requires(allows(cell, change), label < cell.modulus)
    symbol, amount = c.run((0, c.largest), (0, 2 * most)).result
    unit, period, modulus, sign = cell.unit, cell.period, cell.modulus, -1 if change < 0 else 1
    residue = 0 if cell.kind == ONES else symbol % 2 if change == -2 else symbol
    guess = (
        count(amount > marks)
        if cell.kind == ONES
        else residue + 2 * count(And(change == -2, amount > head + 2 * marks))
    )
    if c.proving:
        rounds, excess = (f(syndrome + modulus - label, modulus) for f in (quot, rem))
        laps = c.proof.named(rounds - 1 + count(And(change < 0, excess > 0)))
        cases = (arithmetic.product(modulus, laps, modulus, rounds - less) for less in (0, 1))
        off = residue + unit * amount
        c.proof.show(
            "the parts of the offset",
            between(0, residue, unit),
            between(0, off, modulus),
            *cases,
            syndrome - label == sign * off + modulus * laps,
        )
        c.proof.use(arithmetic.monotone(period, amount, unit))
    c.ensures(symbol == guess, between(0, residue, unit), amount < period)

    def explains(other: Expr, their_residue: Expr, their_amount: Expr) -> Expr:
        related = other == syndrome - sign * (their_residue + unit * their_amount)
        possible = And(related, between(0, their_residue, unit), between(-period, their_amount, 3 * period))
        same = And(their_residue == residue, Or([their_amount == amount + w * period for w in range(-1, 3)]))
        return Implies(possible, (rem(other, modulus) == label) == same)

    def using(other: Expr, their_residue: Expr, their_amount: Expr) -> Iterator[Theorem]:
        w = sign * (laps - quot(other, modulus))
        yield arithmetic.last_digit(their_amount, their_residue, amount + period * w, residue, unit)
        for lap in range(-2, 4):
            yield from (arithmetic.monotone(w, lap, period), arithmetic.monotone(lap, w, period))
        for lap in range(-1, 3):
            yield arithmetic.product(unit, their_amount, unit, amount + lap * period)
            yield arithmetic.exact(other, modulus, laps - sign * lap)

    return Diagnosis(symbol, amount, c.ensures_all(explains, using))


def _symbol_exists(bursts: Bursts, symbol: Expr) -> Expr:
    return between(0, symbol, 4 if bursts.kind == TURNS and not bursts.skip else bursts.read.q)


@contract("words.search")
def search(c: Clauses) -> Expr:
    kind, skip = c.case("kind", (ASCENTS, ONES, TURNS)), c.case("skip", range(3))
    last, symbol = c.integer("last", 0, c.longest), c.integer("symbol", 0, c.largest)
    amount, period = c.integer("amount", 0, 2 * c.longest + 4), c.integer("period", 1, 2 * c.longest)
    read, origin, short = (any_word(c, "read", last + skip), c.unknown("place"), c.constant("words", "SHORT"))
    bursts = Bursts(read, kind, skip)
    c.requires(
        *holds(c.array("read"), read, read.length + 1),
        _symbol_exists(bursts, symbol),
        read.q <= c.top + 1,
        kind == ASCENTS or read.q == 2,
    )
    sums, bounded = bursts.sums, c.lemma(stretch, word=read, kind=kind)

    def fits(j: Expr) -> Expr:
        return bursts.fits(j, symbol, amount, period)

    def so_far(j: Expr, marks: Expr) -> list[Claim]:
        return [
            Implies(j >= 0, marks == sums.count(j + skip)),
            marks <= last - j,
            Implies(fits(origin), origin <= j),
        ]

    ranges = {"j": (-1, c.longest), "untried": (0, c.longest), "count": (0, c.longest + 1)}

    @c.invariant("j", "", lambda v: v.j + 1, **ranges)
    def _(v: Any) -> list[Claim]:
        end, here = v.j + skip, origin + skip - (skip > 0)  # An inserted burst's own mark is the read's.
        around = [step(c, sums, here), bounded(here, end), bounded(origin + skip, end)]
        for start in (end - v.long, end - short):
            around += [bounded(start, here), bounded(start, end)]
        return [
            step(c, sums, read.length),
            *(around if v.is_head else ()),
            v.j <= last,
            *so_far(v.j, v.count),
        ]

    @c.invariant("i", count=(0, c.longest + 1))
    def _(v: Any) -> list[Claim]:
        return [step(c, sums, v.i + skip), *so_far(v.i, v.count)]

    place = c.run((-1, c.longest)).result
    c.ensures(Implies(place >= 0, fits(place)), Implies(fits(origin), place >= 0))
    return place


@contract("tiles.search")
def search_on_lanes(c: Clauses) -> Expr:
    cell = cell_argument(c)
    change, nowhere = c.case("length", (-2, -1, 1, 2), base="cell.n"), c.constant("tiles", "NOWHERE")
    read, origin, skip = ghost_word(c, "read", cell.n + change, cell.q), c.unknown("place"), max(change, 0)
    symbol, amount = c.vector("symbols", np.uint8), c.vector("amounts", np.int32, written=True)
    c.vector("places", np.uint16, written=True)
    bursts, end = Bursts(read, burst_kind(cell, change), skip), read.length - skip + 1
    c.requires(allows(cell, change), *holds(c.array("read"), read, read.length + 1))
    c.requires(_symbol_exists(bursts, symbol), between(0, amount, cell.period))
    sums, bounded = bursts.sums, c.lemma(stretch, word=read, kind=bursts.kind)

    def fits(j: Expr) -> Expr:
        return bursts.fits(j, symbol, amount, cell.period)

    @c.invariant("stop")
    def _(v: Any) -> list[Claim]:
        return [
            *(step(c, sums, read.length - less) for less in (0, 1)),
            bounded(v.stop - 1 + skip, read.length),
            Implies(v.stop > 0, v.amounts == amount - sums.count(v.stop - 1 + skip)),
            Or(v.places == end, fits(v.places)),
            Implies(And(fits(origin), origin >= v.stop), v.places < end),
        ]

    @c.invariant("scan.j")
    def _(v: Any) -> list[Claim]:
        return [
            step(c, sums, v.j + skip),
            *([bounded(v.j + skip, read.length - 1)] if v.is_head else []),
            v.count < v.stop - v.j,
            Implies(v.j >= 0, v.count == sums.count(v.j + skip) - sums.count(v.stop - 1 + skip)),
            Or(v.spot == nowhere, fits(v.start + v.spot)),
            Implies(And(fits(origin), between(v.j + 1, origin, v.stop)), v.spot != nowhere),
        ]

    place = c.run().places
    c.ensures(Or(place == end, fits(place)), Implies(fits(origin), place < end))
    return If(place < end, place, -1)


class Mended(NamedTuple):
    error: Damage
    """Its word is the result."""
    status: Expr
    explains: Lemma
    recovers: Lemma


@contract("words.mend", "tiles.mend")
def mend(c: Clauses) -> Mended:
    """The result fails, or is a word with the label whose ball holds the read.

    If `hit`, then the ghost `sent` is such a word, and is the result.
    """
    cell = cell_argument(c)
    change = c.case("length", range(-2, 3), base="cell.n")
    n, source, word = cell.n, c.array("read", written=c.on_lanes), c.array("word", written=True)
    read, hit = ghost_word(c, "read", n + change, cell.q), c.flag("hit")
    truth = Damage(ghost_word(c, "sent", n, cell.q), read, c.unknown("origin"), change, cell.sub)
    label = c.vector("labels", np.uint32) if c.on_lanes else c.integer("label", 0, 2**48)
    before = c.vector("status", np.uint8, written=True) if c.on_lanes else CLEAN
    c.requires(allows(cell, change), label < cell.modulus, before <= FAILED, word.length > n - c.on_lanes)
    c.requires(
        *holds(source, read, read.length + (not c.on_lanes)),
        source.length > read.length,
        source.length >= n * c.on_lanes,
    )
    c.requires(*truth.claims(hit), Implies(hit, cell.label(truth.word) == label))
    proof = _Mending(c, cell, truth, hit) if c.proving else None
    after = c.run(*[(CLEAN, FAILED)] * (not c.on_lanes))
    result = Word(after.word.table, n, cell.q)
    status = c.exists("status", lambda: proof.status(after))  # type: ignore[union-attr]
    error = Damage(result, read, c.exists("place", lambda: proof.place(status)), change, cell.sub)  # type: ignore[union-attr]
    found = status != FAILED
    c.ensures(greatest(before, status) == after.status if c.on_lanes else after.result == status)
    c.ensures(*holds(after.word, result, n + (not c.on_lanes)))
    c.ensures(Implies(hit, found), keep=True)
    c.ensures(Implies(found, And(error.fits, status == error.status)))
    explains = c.ensures_all(lambda k: Implies(found, error.at(k)))
    if proof:
        proof.sound(error, found)
    c.ensures(Implies(found, cell.label(result) == label), keep=True)
    equal: Any = proof and c.lemma(one_source, hit, change=change, word=result, place=error.place)
    return Mended(
        error,
        status,
        explains,
        c.ensures_all(lambda k: Implies(hit, result(k) == truth.word(k)), lambda k: [equal(k)]),
    )


class _Mending:
    """The true error fits the diagnosis, so the search finds a place. Any place that fits gives the label."""

    def __init__(self, c: Clauses, cell: Cell, truth: Damage, hit: Expr) -> None:
        self.c, self.cell, self.truth, self.hit, self.change = c, cell, truth, hit, truth.change
        self.bursts = Bursts(truth.read, burst_kind(cell, self.change), max(self.change, 0))
        c.hook("before", "diagnose")(self._bound)
        c.hook("after", "diagnose")(self._diagnosed)

        @c.invariant("splice.i")
        def _(v: Any) -> list[Claim]:
            def copied(k: Expr) -> Expr:
                return Implies(
                    between(0, k, v.i), v.word(k) == v.read(If(k < v.places, k, greatest(k + self.change, 0)))
                )

            return [Each(v.word, copied)]

    def _bound(self, _: Any) -> None:
        c, read = self.c, self.truth.read
        c.proof.use(c.arithmetic.monotone(self.cell.q, c.largest + 1, read.sums(self.cell.kind).weight(0)))
        if self.bursts.kind == TURNS:
            c.lemma(turns, word=read)
        self.bounded = c.lemma(stretch, word=read, kind=self.bursts.kind)

    def _apply(self, when: Expr, word: Word, place: Expr) -> None:
        """What the diagnosis says of a word that this error leads from."""
        c, read, skip = self.c, self.truth.read, self.bursts.skip
        parts = c.lemma(effect, when, change=self.change, word=word, place=place)
        c.proof.use(self.diagnosis.explains(self.cell.syndrome(word), *parts))
        c.proof.use(self.bounded(place + skip, read.length), step(c, self.bursts.sums, read.length))

    def _diagnosed(self, _: Any) -> None:
        c, j = self.c, self.truth.place
        self.diagnosis = c.session.results["diagnose"]
        self._apply(self.hit, self.truth.word, j)
        if self.change < 0:
            c.proof.use(*(self.bounded(0, j + more) for more in (-1, 0, 1)))
        if self.change == -2:  # The burst that the decoder looks for may lie one place from the true one.
            c.proof.use(*(step(c, self.bursts.sums, at) for at in (j - 1, j)))
            j = c.proof.named(If(self._fits(j), j, If(self._fits(j - 1), j - 1, j + 1)))
        if self.change:
            c.proof.show("the true error fits the diagnosis", Implies(self.hit, self._fits(j)))
        c.passes(place=j)

    def _fits(self, j: Expr) -> Expr:
        return self.bursts.fits(j, self.diagnosis.symbol, self.diagnosis.amount, self.cell.period)

    @cached_property
    def _flipped(self) -> Expr:
        amount = self.diagnosis.amount
        return least(amount, self.cell.period - amount) - 1

    def status(self, after: Any) -> Expr:
        if self.change:
            return If(self.c.session.results["search"] >= 0, CORRECTED, FAILED)
        (symbol, amount, _), n = self.diagnosis, self.cell.n
        flips = And(
            bool(self.cell.sub), Or(amount == n, (self.truth.read(self._flipped) == 1) == (amount < n))
        )
        return If(
            And(amount == 0, self.cell.kind == ONES or symbol == 0), CLEAN, If(flips, CORRECTED, FAILED)
        )

    def place(self, status: Expr) -> Expr:
        return self.c.session.results["search"] if self.change else If(status == CLEAN, -1, self._flipped)

    def sound(self, error: Damage, found: Expr) -> None:
        self._apply(found, error.word, error.place)
