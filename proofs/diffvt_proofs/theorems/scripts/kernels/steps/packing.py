"""The steps that turn a message into a codeword of a cell, and back."""

from collections.abc import Callable
from functools import partial
from typing import Any

from diffvt._kernels.jit import FAILED
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Not, Or, between
from diffvt_proofs.theorems.scripts import Hint, unfolded
from diffvt_proofs.theorems.scripts.arithmetic import exact, monotone, product
from diffvt_proofs.theorems.scripts.kernels import Claim, Clauses, contract, with_hints
from diffvt_proofs.theorems.scripts.kernels.lemmas.encodings import Listing, Reading, checks_argument, greedy
from diffvt_proofs.theorems.scripts.kernels.lemmas.words import cell_argument, difference
from diffvt_proofs.theorems.scripts.lemmas import agree_below
from diffvt_proofs.theorems.semantics import Seq, greatest, least, quot
from diffvt_proofs.theorems.statements.kernels import Each, Encoding, holds


@contract("words.integrate", "tiles.integrate")
def integrate(c: Clauses) -> None:
    """The ghost `word` is the result."""
    n, q, y = c.integer("n", 1, c.longest), c.integer("q", 2, c.largest + 1), c.array("y", written=True)
    x, width = c.word("word", n, q), c.constant("words", "WIDTH")

    def spans(now: Seq, reach: Callable[[Expr], Expr], *hints: Hint) -> Each:
        """Each symbol is the sum of that many differences."""
        return Each(now, agree_below(n, now, lambda k: difference(x(k), x(k + reach(k)), q)), hints)

    def adding(v: Any, start: Expr, stop: Expr) -> list[Claim]:
        return [spans(v.y, lambda k: If(Or(k >= stop, between(start, k, start + v.i)), n, width))]

    c.requires(y.length >= n, q <= c.top + 1, spans(y, lambda _: 1, c.why))
    if c.on_lanes:
        c.invariant("i")(lambda v: [v.total == x(v.i + 1), spans(v.y, lambda k: If(k > v.i, n, 1))])
    else:
        c.invariant("i")(lambda v: [spans(v.y, lambda k: If(k < v.i, 2 * v.reach, v.reach))])
        c.invariant("stop")(lambda v: [spans(v.y, lambda k: If(k >= v.stop, n, width))])
        c.invariant("i'")(lambda v: adding(v, v.stop - width, v.stop))
        c.invariant("i''")(lambda v: adding(v, 0, least(n % width, n - width)))
    c.ensures(*holds(c.run().y, x, n))


@contract("words.differentiate")
def differentiate(c: Clauses) -> None:
    n, q = c.integer("n", 1, c.longest), c.integer("q", 2, c.largest + 1)
    x = c.word("word", n, q)
    c.requires(q <= c.top + 1, *holds(c.array("x"), x, n + 1), c.array("y", written=True).length >= n)

    def done(y: Seq, end: Expr) -> Each:
        return Each(y, agree_below(end, y, lambda k: difference(x(k), x(k + 1), q)))

    c.invariant("i")(lambda v: [done(v.y, v.i)])
    c.ensures(done(c.run().y, n))


@contract("words.pack", "tiles.pack")
def pack(c: Clauses) -> None:
    cell = cell_argument(c)
    listing = checks_argument(c, cell.n)
    made = listing.encoding(c, cell, c.integer("a", 0, 2 * (c.largest + 1) * c.longest))
    c.requires(*holds(c.array("message"), made.message, made.message.length))
    c.requires(c.array("y", written=True).length >= cell.n)
    filled = _packing(c, listing, made) if c.proving else ()
    c.ensures(with_hints(holds(c.run().y, made.word, cell.n), filled)[1])


def _packing(c: Clauses, listing: Listing, made: Encoding) -> Hint:
    """The message is spread, and then the checks are filled from the last."""
    checks, cell, (rounds, seen) = listing.checks, made.cell, c.lemma(greedy)
    filled = seen, lambda k: listing.at(k, checks.length)
    c.proof.use(listing.near(checks.length))
    c.passes(word=made.word, weighted=made.weighted, why=filled)

    def topping_up(y: Seq, j: Expr, amount: Expr) -> list[Claim]:
        """The checks after j are written. The others hold zeros, or on lanes anything."""

        def symbol(k: Expr) -> Expr:
            waits, zero = And(checks.holds(k), checks.rank(k) <= j), c.on_lanes or y(k) == 0
            return Implies(between(0, k, cell.n), If(waits, zero, y(k) == made.filled(k)))

        hints = unfolded(made.left(j + 1)), rounds(j), rounds(j + 1), *listing.near(j + 1)
        symbols = Each(y, symbol, lambda k: listing.at(k, j + 1, checks.length))
        return [*hints, amount == made.left(j + 1), symbols]

    @c.invariant("spread.j", writes="y", done=(0, c.longest))
    def _(v: Any) -> list[Claim]:
        laid = Each(v.y, agree_below(v.done, v.y, made.spread), lambda k: listing.at(k, v.j - 1))
        return [*listing.near(v.j), v.done == listing.start(v.j), laid]

    amounts = 0, 2 * (c.largest + 1) * c.longest
    c.invariant("top_up.j", amount=amounts)(lambda v: topping_up(v.y, v.j, v.amount))
    if c.on_lanes:
        _packing_on_lanes(c, listing, made, topping_up)
    return filled


def _packing_on_lanes(c: Clauses, listing: Listing, made: Encoding, topping_up: Callable[..., Any]) -> None:
    """The syndrome is summed as the message is spread, and each check is found bit by bit."""
    n, checks, cell, prefix = made.cell.n, listing.checks, made.cell, made.weighted.prefix

    def laid(v: Any, end: Expr, j: Expr) -> list[Claim]:
        def symbol(k: Expr) -> Expr:
            return Implies(And(between(0, k, end), Not(checks.holds(k))), v.y(k) == made.spread(k))

        last = made.spread(end - 1)
        terms = (product(end, last, end, value) for value in (0, v.message(end - 1 - j)))
        hints = unfolded(prefix(end)), *listing.at(end - 1, j), *terms, monotone(end, c.longest, last)
        sums = v.amounts == prefix(end), v.amounts <= c.largest * c.longest * end
        return [*hints, *sums, Each(v.y, symbol, lambda k: listing.at(k, j))]

    def is_power(value: Expr) -> Expr:
        return Or([value == 1 << e for e in range(8)])

    @c.invariant("j", done=(0, c.longest + 1))
    def _(v: Any) -> list[Claim]:
        ended = v.done == If(v.j > checks.length, n + 1, listing.start(v.j))
        return [*listing.near(v.j), ended, *laid(v, least(v.done, n), v.j - 1)]

    c.invariant("i")(lambda v: laid(v, v.i, v.j))

    @c.invariant("highest", measure=lambda v: 256 - v.highest, highest=(1, 128))
    def _(v: Any) -> list[Claim]:
        return [is_power(v.highest), v.highest < cell.q]

    @c.invariant("j'")
    def _(v: Any) -> list[Claim]:
        laps = quot(prefix(n) + cell.modulus - made.a, cell.modulus)
        negated = (exact(made.a - prefix(n), cell.modulus, more - laps) for more in (0, 1))
        return [*negated, *topping_up(v.y, v.j, v.amounts)]

    @c.invariant("bit", measure=lambda v: v.bit, bit=(0, 128))
    def _(v: Any) -> list[Claim]:
        check, digit, quotient, more = checks.at(v.j), made.digit(v.j), made.quotient(v.j), v.digits + v.bit
        return [
            *(monotone(a, b, check) for a, b in ((more, quotient), (quotient, more), (v.bit, 128))),
            product(v.digits, check, digit, check),
            And(Or(v.bit == 0, is_power(v.bit)), v.bit < cell.q),
            between(v.digits, digit, v.digits + greatest(2 * v.bit, 1)),
            v.amounts == made.left(v.j + 1) - v.digits * check,
        ]


@contract("words.unpack", "tiles.unpack")
def unpack(c: Clauses) -> None:
    cell = cell_argument(c)
    n, listing, each = cell.n, checks_argument(c, cell.n), c.largest * c.longest
    checks, m, k = listing.checks, listing.checks.length, n - listing.checks.length
    reading, room = Reading(c.word("word", n, cell.q), cell, checks), c.array("message", True).length
    c.requires(*holds(c.array("x"), reading.word, n + 1))
    c.requires(room >= k + c.on_lanes, c.on_lanes or c.array("y", True).length >= n)
    before = c.vector("status", "uint8", written=True) if c.on_lanes else None

    def gathered(message: Seq, end: Expr, j: Expr) -> Each:
        return Each(message, agree_below(end, message, reading.message), partial(listing.skipping, j))

    def added(j: Expr, amount: Expr) -> list[Claim]:
        return [reading.step(j), *listing.near(j), amount == reading.added(j), amount <= each * j]

    @c.invariant("gather.j", writes="message", done=(0, c.longest))
    def _(v: Any) -> list[Claim]:
        return [*listing.near(v.j), v.done == listing.start(v.j), gathered(v.message, v.done - v.j, v.j - 1)]

    @c.invariant("is_topped_up.j", amount=(0, each * c.longest), greedy=(0, 1))
    def _(v: Any) -> list[Claim]:
        return [*added(v.j, v.amount), (v.greedy == 1) == reading.greedy(v.j)]

    @c.invariant("j", done=(0, c.longest))
    def _(v: Any) -> list[Claim]:
        j, ended = least(v.j, m), v.done == If(v.j > m, n, listing.start(v.j))
        status = v.status == If(reading.valid(j), before, FAILED)
        return [ended, *added(j, v.amounts), status, gathered(v.message, v.done - j, v.j - 1)]

    @c.invariant("i")
    def _(v: Any) -> list[Claim]:
        def symbol(i: Expr) -> Expr:
            return If(i < v.done - v.j, v.before.message(i), reading.y(i + v.j))

        return [Each(v.message, agree_below(v.i - v.j, v.message, symbol))]

    if c.proving:
        c.proof.use(listing.near(m))
    after, valid = c.run() if c.on_lanes else c.run((0, 1)), reading.valid(m)
    c.ensures(after.status == If(valid, before, FAILED) if c.on_lanes else (after.result == 1) == valid)
    c.ensures(gathered(after.message, k, m))
