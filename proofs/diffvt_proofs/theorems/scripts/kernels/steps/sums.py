"""The steps that add up a word."""

from typing import Any

import numpy as np

from diffvt._kernels.cells import ASCENTS, ONES, TURNS
from diffvt_proofs.theorems.logic import And, Expr, Implies, between
from diffvt_proofs.theorems.scripts.context import Lemma
from diffvt_proofs.theorems.scripts.kernels.contract import Clauses, contract, ghost_table
from diffvt_proofs.theorems.scripts.kernels.lemmas.words import any_word, step, stretch
from diffvt_proofs.theorems.scripts.kernels.proof import Claim
from diffvt_proofs.theorems.semantics.spec.values import greatest, least
from diffvt_proofs.theorems.statements.kernels.cells import Each, Weighted, holds


def _tallied(c: Clauses) -> tuple[Any, Expr, Lemma]:
    kind, length = c.case("kind", (ASCENTS, ONES)), c.integer("length", 0, c.longest + 2)
    read = any_word(c, "read", length)
    c.requires(*holds(c.array("x"), read, length + 1))
    c.requires(read.q <= c.largest + 1)
    sums = read.sums(kind)
    bounded = c.lemma(stretch, word=read, kind=kind)
    c.proof.use(step(c, sums, length), bounded(0, length))
    return sums, length, bounded


@contract("words.tally")
def tally(c: Clauses) -> None:
    sums, length, bounded = _tallied(c)
    most, block = c.longest + 2, c.constant("checks", "BLOCK")
    ranges = {"total": (0, c.largest * most), "count": (0, most), "weight": (0, most * most)}

    @c.invariant("start", "", None, **ranges)
    def _(v: Any) -> list[Claim]:
        s = least(v.start, length)
        return [bounded(0, s), *(getattr(v, f) == getattr(sums, f)(0) - getattr(sums, f)(s) for f in ranges)]

    @c.invariant(
        "i", block_total=(0, c.largest * block), block_count=(0, block), block_weight=(0, block * block - 1)
    )
    def _(v: Any) -> list[Claim]:
        a, b = v.start, v.start + v.i
        return [
            step(c, sums, b - 1),
            bounded(a, b),
            v.block_total == sums.total(a) - sums.total(b),
            v.block_count == sums.count(a) - sums.count(b),
            v.block_weight + a * v.block_count == sums.weight(a) - sums.weight(b),
            v.block_weight <= greatest(block * v.i - 1, 0),
        ]

    total, marks, weight = c.run(*ranges.values()).result
    c.ensures(total == sums.total(0), marks == sums.count(0), weight == sums.weight(0))


@contract("tiles.tally")
def tally_on_lanes(c: Clauses) -> None:
    sums, length, bounded = _tallied(c)
    q, span = c.integer("q", 2, 256), c.constant("tiles", "SPAN")
    c.vector("syndromes", np.uint32, written=True)
    c.vector("counts", np.uint16, written=True)

    def syndrome(s: Expr) -> Expr:
        weight = sums.weight(0) - sums.weight(s)
        return weight if sums.kind == ONES else sums.total(0) - sums.total(s) + q * weight

    @c.invariant("start")
    def _(v: Any) -> list[Claim]:
        s, end = least(v.start, length), least(v.start + span, length)
        small = c.arithmetic.monotone(q, 256, sums.weight(0) - sums.weight(end))
        return [bounded(0, end), small, v.syndromes == syndrome(s), v.counts == sums.count(0) - sums.count(s)]

    @c.invariant("i")
    def _(v: Any) -> list[Claim]:
        a, b = v.i + 1, least(v.start + span, length)
        return [
            step(c, sums, a - 1),
            bounded(a - 1, b),
            c.arithmetic.product(q, v.weight + v.start * v.count, q, sums.weight(v.start) - sums.weight(b)),
            v.total == sums.total(a) - sums.total(b),
            v.count == sums.count(a) - sums.count(b),
            v.weight + a * v.count == sums.weight(a) - sums.weight(b),
            v.weight <= span * (b - a),
        ]

    after = c.run()
    c.ensures(after.syndromes == syndrome(length), after.counts == sums.count(0))


@contract("words.marks")
def marks(c: Clauses) -> None:
    read, width = any_word(c, "read"), c.integer("size", 0, 128)
    start, kind = c.integer("start", 0, c.longest + 2), c.case("kind", (ASCENTS, ONES, TURNS))
    c.requires(*holds(c.array("x"), read, start + width + 1), start + width <= read.length)
    sums = read.sums(kind)

    @c.invariant("i", count=(0, 128))
    def _(v: Any) -> list[Claim]:
        return [
            step(c, sums, start + v.i - 1),
            v.count <= v.i,
            v.count == sums.count(start) - sums.count(start + v.i),
        ]

    c.ensures(c.run((0, 128)).result == sums.count(start) - sums.count(start + width))


@contract("checks.syndrome")
def syndrome(c: Clauses) -> None:
    y, n, block = c.array("y"), c.integer("n", 0, c.longest), c.constant("checks", "BLOCK")
    ghost = c.ghost("weighted", lambda: Weighted(ghost_table("weighted")))
    c.requires(y.length >= n, Each(y, lambda k: Implies(between(0, k, n), y(k) == ghost.at(k)), c.why))
    each = c.largest * c.longest

    @c.invariant("start", result=(0, each * c.longest))
    def _(v: Any) -> list[Claim]:
        s = least(v.start, n)
        return [step(c, ghost, 0), v.result == ghost.prefix(s), v.result <= each * s]

    @c.invariant("i", part=(0, c.largest * block), weight=(0, c.largest * block * block))
    def _(v: Any) -> list[Claim]:
        k = v.start + v.i
        gained = ghost.prefix(k) - ghost.prefix(v.start)
        return [
            step(c, ghost, k),
            c.arithmetic.product(k, y(k - 1), k, ghost.at(k - 1)),
            *(
                c.arithmetic.monotone(factor, most, y(k - 1))
                for factor, most in ((v.i, block), (k, c.longest))
            ),
            v.start * v.part + v.weight == gained,
            And(v.part <= c.largest * v.i, v.weight <= c.largest * block * v.i, gained <= each * v.i),
        ]

    c.ensures(c.run((0, each * c.longest)).result == ghost.prefix(n))


@contract("checks.total")
def total(c: Clauses) -> None:
    """That it is safe, and no more."""
    n, block = c.integer("n", 0, c.longest), c.constant("checks", "BLOCK")
    c.requires(c.array("y").length >= n)
    c.invariant("start", result=(0, c.largest * c.longest))(
        lambda v: [v.result <= c.largest * least(v.start, n)]
    )
    c.invariant("i", part=(0, c.largest * block))(lambda v: [v.part <= c.largest * v.i])
    c.run((0, c.largest * c.longest))
