"""The steps that add up a word."""

from typing import Any

from diffvt._kernels.cells import ASCENTS, ONES, TURNS
from diffvt_proofs.theorems.logic import Expr, between
from diffvt_proofs.theorems.scripts import Lemma, unfolded
from diffvt_proofs.theorems.scripts.arithmetic import monotone, product
from diffvt_proofs.theorems.scripts.kernels import Claim, Clauses, contract, ghost_table
from diffvt_proofs.theorems.scripts.kernels.lemmas.words import step, stretch
from diffvt_proofs.theorems.scripts.lemmas import agree_below
from diffvt_proofs.theorems.semantics import greatest, least
from diffvt_proofs.theorems.statements.kernels import Each, Sums, Weighted, holds


def _tallied(c: Clauses) -> tuple[Sums, Expr, Lemma]:
    kind, length = c.case("kind", (ASCENTS, ONES)), c.integer("length", 0, c.longest + 2)
    read = c.any_word("read", length if c.on_lanes else None)
    c.requires(*holds(c.array("x"), read, length + 1), read.q <= c.largest + 1)
    c.requires(between(length, read.length, c.longest + 3))
    sums, bounded = read.sums(kind), c.lemma(stretch, word=read, kind=kind)
    c.proof.use(step(sums, length), step(sums, length + 1), bounded(0, length))
    return sums, length, bounded


def _between(sums: Sums, a: Expr, b: Expr, total: Expr, count: Expr, weight: Expr) -> list[Claim]:
    """These are the sums from a to b."""
    pairs = (total, sums.total), (count, sums.count), (weight, sums.weight)
    return [value == f(a) - f(b) for value, f in pairs]


@contract("words.tally")
def tally(c: Clauses) -> None:
    (sums, length, bounded), most, block = _tallied(c), c.longest + 2, c.constant("checks", "BLOCK")
    totals, counts, weights = (0, c.largest * most), (0, most), (0, most * most)
    ranges = (0, c.largest * block), (0, block), (0, block * block - 1)

    @c.invariant("start", total=totals, count=counts, weight=weights)
    def _(v: Any) -> list[Claim]:
        end = least(v.start, length)
        return [bounded(0, end), *_between(sums, 0, end, v.total, v.count, v.weight)]

    @c.invariant("i", block_total=ranges[0], block_count=ranges[1], block_weight=ranges[2])
    def _(v: Any) -> list[Claim]:
        a, b = v.start, v.start + v.i
        summed = _between(sums, a, b, v.block_total, v.block_count, v.block_weight + a * v.block_count)
        return [step(sums, b - 1), bounded(a, b), *summed, v.block_weight <= greatest(block * v.i - 1, 0)]

    c.ensures(*_between(sums, 0, length, *c.run(totals, counts, weights).result))


@contract("tiles.tally")
def tally_on_lanes(c: Clauses) -> None:
    (sums, length, bounded), q, span = _tallied(c), c.integer("q", 2, 256), c.constant("tiles", "SPAN")
    c.vector("syndromes", "uint32", written=True)
    c.vector("counts", "uint16", written=True)

    def syndrome(s: Expr) -> Expr:
        weight = sums.weight(0) - sums.weight(s)
        return weight if sums.kind == ONES else sums.total(0) - sums.total(s) + q * weight

    @c.invariant("start")
    def _(v: Any) -> list[Claim]:
        s, end = least(v.start, length), least(v.start + span, length)
        small = monotone(q, 256, sums.weight(0) - sums.weight(end))
        return [bounded(0, end), small, v.syndromes == syndrome(s), v.counts == sums.count(0) - sums.count(s)]

    @c.invariant("i")
    def _(v: Any) -> list[Claim]:
        a, b = v.i + 1, least(v.start + span, length)
        whole = product(q, v.weight + v.start * v.count, q, sums.weight(v.start) - sums.weight(b))
        summed = _between(sums, a, b, v.total, v.count, v.weight + a * v.count)
        return [step(sums, a - 1), bounded(a - 1, b), whole, *summed, v.weight <= span * (b - a)]

    after = c.run()
    c.ensures(after.syndromes == syndrome(length), after.counts == sums.count(0))


@contract("words.marks")
def marks(c: Clauses) -> None:
    read, width = c.any_word("read"), c.integer("size", 0, 128)
    start, sums = c.integer("start", 0, c.longest + 2), read.sums(c.case("kind", (ASCENTS, ONES, TURNS)))
    c.requires(*holds(c.array("x"), read, start + width + 1), start + width <= read.length)

    @c.invariant("i", count=(0, 128))
    def _(v: Any) -> list[Claim]:
        counted = v.count == sums.count(start) - sums.count(start + v.i)
        return [step(sums, start + v.i - 1), v.count <= v.i, counted]

    c.ensures(c.run((0, 128)).result == sums.count(start) - sums.count(start + width))


@contract("checks.syndrome")
def syndrome(c: Clauses) -> None:
    y, n, block = c.array("y"), c.integer("n", 0, c.longest), c.constant("checks", "BLOCK")
    ghost, each = c.ghost("weighted", lambda: Weighted(ghost_table("weighted"))), c.largest * c.longest
    c.requires(y.length >= n, Each(y, agree_below(n, y, ghost.at), c.why))

    @c.invariant("start", result=(0, each * c.longest))
    def _(v: Any) -> list[Claim]:
        s = least(v.start, n)
        return [unfolded(ghost.prefix(0)), v.result == ghost.prefix(s), v.result <= each * s]

    @c.invariant("i", part=(0, c.largest * block), weight=(0, c.largest * block * block))
    def _(v: Any) -> list[Claim]:
        gained = ghost.prefix(k := v.start + v.i) - ghost.prefix(v.start)
        small = v.part <= c.largest * v.i, v.weight <= c.largest * block * v.i, gained <= each * v.i
        return [unfolded(ghost.prefix(k)), v.start * v.part + v.weight == gained, *small]

    c.ensures(c.run((0, each * c.longest)).result == ghost.prefix(n))


@contract("checks.total")
def total(c: Clauses) -> None:
    """That it is safe, and no more."""
    n, block, totals = c.integer("n", 0, c.longest), c.constant("checks", "BLOCK"), (0, c.largest * c.longest)
    c.requires(c.array("y").length >= n)
    c.invariant("start", result=totals)(lambda v: [v.result <= c.largest * least(v.start, n)])
    c.invariant("i", part=(0, c.largest * block))(lambda v: [v.part <= c.largest * v.i])
    c.run(totals)
