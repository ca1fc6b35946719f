"""The steps that turn a message into a codeword of a cell, and back."""

from collections.abc import Callable
from typing import Any

import numpy as np

from diffvt._kernels.jit import FAILED
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Not, Or, Theorem, between
from diffvt_proofs.theorems.scripts.context import no_hints
from diffvt_proofs.theorems.scripts.kernels.contract import Clauses, contract
from diffvt_proofs.theorems.scripts.kernels.lemmas.encodings import (
    Listing,
    checks_argument,
    ghost_encoding,
    ghost_reading,
    greedy,
    start_of,
)
from diffvt_proofs.theorems.scripts.kernels.lemmas.words import cell_argument, difference, ghost_word, step
from diffvt_proofs.theorems.scripts.kernels.proof import Claim
from diffvt_proofs.theorems.semantics.kernels.memory import Contents
from diffvt_proofs.theorems.semantics.spec.values import greatest, least
from diffvt_proofs.theorems.semantics.symbols import quot
from diffvt_proofs.theorems.statements.kernels.cells import Each, Encoding, holds


@contract("words.integrate", "tiles.integrate")
def integrate(c: Clauses) -> None:
    """The ghost `word` is the result."""
    n, q, y = c.integer("n", 1, c.longest), c.integer("q", 2, c.largest + 1), c.array("y", written=True)
    x, width = ghost_word(c, "word", n, q), c.constant("words", "WIDTH")

    def spans(now: Contents, reach: Callable[[Expr], Expr], using: Any = no_hints) -> Each:
        """Each symbol is the sum of that many differences."""
        return Each(
            now, lambda k: Implies(between(0, k, n), now(k) == difference(x(k), x(k + reach(k)), q)), using
        )

    c.requires(y.length >= n, q <= c.top + 1, spans(y, lambda _: 1, c.why))
    if c.on_lanes:
        c.invariant("i")(lambda v: [v.total == x(v.i + 1), spans(v.y, lambda k: If(k > v.i, n, 1))])
    else:
        c.invariant("i")(lambda v: [spans(v.y, lambda k: If(k < v.i, 2 * v.reach, v.reach))])
        c.invariant("stop")(lambda v: [spans(v.y, lambda k: If(k >= v.stop, n, width))])

        def adding(v: Any, start: Expr, stop: Expr) -> list[Claim]:
            return [spans(v.y, lambda k: If(Or(k >= stop, between(start, k, start + v.i)), n, width))]

        c.invariant("i'")(lambda v: adding(v, v.stop - width, v.stop))
        c.invariant("i''")(lambda v: adding(v, 0, least(n % width, n - width)))
    c.ensures(*holds(c.run().y, x, n))


@contract("words.differentiate")
def differentiate(c: Clauses) -> None:
    n, q = c.integer("n", 1, c.longest), c.integer("q", 2, c.largest + 1)
    x = ghost_word(c, "word", n, q)
    c.requires(q <= c.top + 1, *holds(c.array("x"), x, n + 1), c.array("y", written=True).length >= n)

    def done(y: Contents, end: Expr) -> Each:
        return Each(y, lambda k: Implies(between(0, k, end), y(k) == difference(x(k), x(k + 1), q)))

    c.invariant("i")(lambda v: [done(v.y, v.i)])
    c.ensures(done(c.run().y, n))


@contract("words.pack", "tiles.pack")
def pack(c: Clauses) -> None:
    cell = cell_argument(c)
    listing = checks_argument(c, cell.n)
    made = ghost_encoding(c, cell, listing.checks, c.integer("a", 0, 2 * (c.largest + 1) * c.longest))
    c.requires(
        *holds(c.array("message"), made.message, made.message.length),
        c.array("y", written=True).length >= cell.n,
    )
    using = (_OnLanes if c.on_lanes else _Along)(c, listing, made).filled if c.proving else no_hints
    y = c.run().y
    c.ensures(holds(y, made.word, cell.n)[1]._replace(using=using))


class _Packing:
    def __init__(self, c: Clauses, listing: Listing, made: Encoding) -> None:
        self.c, self.listing, self.made, self.checks, self.n = c, listing, made, listing.checks, made.cell.n
        self.rounds, self.seen = c.lemma(greedy)
        c.proof.use(
            c.arithmetic.above_sum(made.cell.unit, made.cell.period), *listing.near(self.checks.length)
        )
        c.passes(word=made.word, weighted=made.weighted, why=self.filled)

    def filled(self, k: Expr) -> list[Theorem]:
        return [self.seen(k), *self.listing.at(k, self.checks.length)]

    def topping_up(self, y: Contents, j: Expr, amount: Expr, zeros: bool) -> list[Claim]:
        """The checks after j are written. The others hold zeros, or anything."""
        c, made, checks = self.c, self.made, self.checks

        def symbol(k: Expr) -> Expr:
            waits = And(checks.holds(k), checks.rank(k) <= j)
            return Implies(between(0, k, self.n), If(waits, not zeros or y(k) == 0, y(k) == made.filled(k)))

        facts = step(c, made, j + 1), self.rounds(j), self.rounds(j + 1), *self.listing.near(j + 1)
        return [
            *facts,
            amount == made.left(j + 1),
            Each(y, symbol, lambda k: self.listing.at(k, j + 1, checks.length)),
        ]


class _Along(_Packing):
    def __init__(self, c: Clauses, listing: Listing, made: Encoding) -> None:
        super().__init__(c, listing, made)

        @c.invariant("spread.j", writes="y", done=(0, c.longest))
        def _(v: Any) -> list[Claim]:
            laid = Each(
                v.y,
                lambda k: Implies(between(0, k, v.done), v.y(k) == made.spread(k)),
                lambda k: listing.at(k, v.j - 1),
            )
            return [*listing.near(v.j), v.done == start_of(self.checks, v.j), laid]

        @c.invariant("top_up.j", amount=(0, 2 * (c.largest + 1) * c.longest))
        def _(v: Any) -> list[Claim]:
            return self.topping_up(v.y, v.j, v.amount, True)


class _OnLanes(_Packing):
    def __init__(self, c: Clauses, listing: Listing, made: Encoding) -> None:
        super().__init__(c, listing, made)
        n, checks, arithmetic, cell, prefix = (
            self.n,
            self.checks,
            c.arithmetic,
            made.cell,
            made.weighted.prefix,
        )

        def laid(v: Any, end: Expr, j: Expr) -> list[Claim]:
            def symbol(k: Expr) -> Expr:
                return Implies(And(between(0, k, end), Not(checks.holds(k))), v.y(k) == made.spread(k))

            last = made.spread(end - 1)
            terms = (arithmetic.product(end, last, end, value) for value in (0, v.message(end - 1 - j)))
            facts = step(c, made.weighted, end), *listing.at(end - 1, j), *terms
            sums = v.amounts == prefix(end), v.amounts <= c.largest * c.longest * end
            return [
                *facts,
                arithmetic.monotone(end, c.longest, last),
                *sums,
                Each(v.y, symbol, lambda k: listing.at(k, j)),
            ]

        @c.invariant("j", done=(0, c.longest + 1))
        def _(v: Any) -> list[Claim]:
            ended = v.done == If(v.j > checks.length, n + 1, start_of(checks, v.j))
            return [*listing.near(v.j), ended, *laid(v, least(v.done, n), v.j - 1)]

        @c.invariant("i")
        def _(v: Any) -> list[Claim]:
            return [arithmetic.monotone(v.i + 1, c.longest, v.message(v.i - v.j)), *laid(v, v.i, v.j)]

        def is_power(value: Expr) -> Expr:
            return Or([value == 1 << e for e in range(8)])

        @c.invariant("highest", measure=lambda v: 256 - v.highest, highest=(1, 128))
        def _(v: Any) -> list[Claim]:
            return [is_power(v.highest), v.highest < cell.q]

        @c.invariant("j'")
        def _(v: Any) -> list[Claim]:
            laps = quot(prefix(n) + cell.modulus - made.a, cell.modulus)
            negated = (arithmetic.exact(made.a - prefix(n), cell.modulus, more - laps) for more in (0, 1))
            return [*negated, *self.topping_up(v.y, v.j, v.amounts, False)]

        @c.invariant("bit", measure=lambda v: v.bit, bit=(0, 128))
        def _(v: Any) -> list[Claim]:
            check, digit, quotient = checks.at(v.j), made.digit(v.j), made.quotient(v.j)
            orders = (
                arithmetic.monotone(*pair, check)
                for pair in ((v.digits + v.bit, quotient), (quotient, v.digits + v.bit), (v.bit, 128))
            )
            return [
                *([*orders, arithmetic.product(v.digits, check, digit, check)] if v.is_head else []),
                And(Or(v.bit == 0, is_power(v.bit)), v.bit < cell.q),
                between(v.digits, digit, v.digits + greatest(2 * v.bit, 1)),
                v.amounts == made.left(v.j + 1) - v.digits * check,
            ]


@contract("words.unpack", "tiles.unpack")
def unpack(c: Clauses) -> None:
    cell = cell_argument(c)
    n, listing = cell.n, checks_argument(c, cell.n)
    checks, k = listing.checks, n - listing.checks.length
    word, reading = ghost_reading(c, cell, checks)
    c.requires(*holds(c.array("x", written=not c.on_lanes), word, n + 1))
    c.requires(
        c.array("message", written=True).length > k if c.on_lanes else c.array("y", written=True).length >= n
    )
    before = c.vector("status", np.uint8, written=True) if c.on_lanes else None
    each = c.largest * c.longest

    def gathered(message: Contents, end: Expr, j: Expr) -> Each:
        def using(i: Expr) -> list[Theorem]:
            return [listing.skips(j - 1, i), listing.skips(j, i)]

        return Each(message, lambda i: Implies(between(0, i, end), message(i) == reading.message(i)), using)

    def added(j: Expr, amount: Expr) -> list[Claim]:
        check, digit = checks.at(j), reading.digit(j)
        bounds = c.arithmetic.monotone(0, digit, check), c.arithmetic.monotone(digit, c.largest, check)
        return [
            step(c, reading, j),
            *listing.near(j),
            *bounds,
            amount == reading.added(j),
            amount <= each * j,
        ]

    @c.invariant("gather.j", writes="message", done=(0, c.longest))
    def _(v: Any) -> list[Claim]:
        return [
            *listing.near(v.j),
            v.done == start_of(checks, v.j),
            gathered(v.message, v.done - v.j, v.j - 1),
        ]

    @c.invariant("is_topped_up.j", amount=(0, each * c.longest), greedy=(0, 1))
    def _(v: Any) -> list[Claim]:
        same = c.arithmetic.product(
            v.y(checks.at(v.j) - 1), checks.at(v.j), reading.digit(v.j), checks.at(v.j)
        )
        return [same, *added(v.j, v.amount), (v.greedy == 1) == reading.greedy(v.j)]

    @c.invariant("j", done=(0, c.longest))
    def _(v: Any) -> list[Claim]:
        j = least(v.j, checks.length)
        ended = v.done == If(v.j > checks.length, n, start_of(checks, v.j))
        check = checks.at(v.j - 1)
        same = c.arithmetic.product(v.message(check - v.j), check, reading.digit(j - 1), checks.at(j - 1))
        status = v.status == If(reading.valid(j), before, FAILED)
        return [same, ended, *added(j, v.amounts), status, gathered(v.message, v.done - j, v.j - 1)]

    @c.invariant("i")
    def _(v: Any) -> list[Claim]:
        def symbol(i: Expr) -> Expr:
            return Implies(
                between(0, i, v.i - v.j),
                v.message(i) == If(i < v.done - v.j, v.before.message(i), reading.y(i + v.j)),
            )

        return [Each(v.message, symbol)]

    if c.proving:
        c.proof.use(c.arithmetic.above_sum(cell.unit, cell.period), *listing.near(checks.length))
    after, valid = c.run(*[(0, 1)] * (not c.on_lanes)), reading.valid(checks.length)
    c.ensures(after.status == If(valid, before, FAILED) if c.on_lanes else (after.result == 1) == valid)
    c.ensures(gathered(after.message if c.on_lanes else after.x, k, checks.length))
