"""The sums over a word's marks, and the syndrome that they make."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from diffvt._kernels.cells import ASCENTS, ONES, TURNS
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, Theorem, between
from diffvt_proofs.theorems.scripts.context import Lemma
from diffvt_proofs.theorems.scripts.kernels.contract import Clauses, ghost_number, ghost_table
from diffvt_proofs.theorems.semantics.symbols import tabulated
from diffvt_proofs.theorems.statements.kernels.cells import Cell, Encoding, Sums, Weighted, Word, schematic


def step(c: Clauses, thing: Any, k: Expr) -> Theorem:
    """The recursion that defines it, at k."""
    match thing:
        case Sums():
            return c.proof.unfold(thing.total(k), thing.count(k), thing.weight(k))
        case Weighted():
            return c.proof.unfold(thing.prefix(k))
        case Encoding():
            return c.proof.unfold(thing.left(k))
    return c.proof.unfold(thing.added(k), thing.greedy(k))


def allows(cell: Cell, change: Expr) -> Expr:
    """Whether a read may be that much longer."""
    pairs = And(cell.kind == ASCENTS, cell.q == 2, cell.period == cell.n, cell.n >= 2)
    return And(between(-2, change, 3), Or(between(-1, change, 2), pairs))


def difference(here: Expr, after: Expr, q: Expr) -> Expr:
    return If(here < after, here - after + q, here - after)


@lru_cache(maxsize=64)
def _differences(x: Word, kind: int) -> Weighted:
    if kind == ONES:
        return Weighted(x.table)
    return Weighted(
        schematic(lambda q: tabulated("differences", lambda k: difference(x(k), x(k + 1), q)), x.q)
    )


def differences(cell: Cell, word: Word) -> Weighted:
    """The word of which the spec takes Syn: Diff of this one, or for VT, itself."""
    return _differences(word, cell.kind)


def ghost_word(c: Clauses, name: str, length: Expr, q: Expr) -> Word:
    return c.ghost(name, lambda: Word(ghost_table(name), length, q))


def any_word(c: Clauses, name: str, length: Expr | None = None) -> Word:
    """Over any alphabet, and unless that is given, of any length."""
    word = ghost_word(
        c, name, ghost_number(f"{name}.length") if length is None else length, ghost_number(f"{name}.q")
    )
    c.requires(word.length >= 0, word.q >= 2)
    return word


def cell_argument(c: Clauses) -> Cell:
    kind, sub = c.case("cell.kind", (ASCENTS, ONES)), c.case("cell.sub", (0, 1))
    n = c.integer("cell.n", 1 + c.on_lanes, c.longest)
    q = c.integer("cell.q", 2, 2 if kind == ONES else c.largest + 1)
    c.case("cell.unit", [int(kind == ONES)], base=None if kind == ONES else "cell.q")
    cell = Cell(n, q, kind, sub, c.integer("cell.period", 1, c.longest * (1 + (kind == ONES))))
    c.requires(cell.exists, q <= c.top + 1, kind == ONES or not sub)
    if c.own:
        c.passes(cell=cell)
    return cell


def ghost_cell(c: Clauses) -> Cell:
    kind, sub = c.choice(lambda: (c.session.ghosts["cell"].kind, c.session.ghosts["cell"].sub))
    new = ghost_number
    cell = c.ghost("cell", lambda: Cell(new("n"), 2 if kind == ONES else new("q"), kind, sub, new("period")))
    c.requires(cell.exists)
    return cell


def stretch(c: Clauses) -> Lemma:
    """What the symbols from a to b can add to the sums."""
    word = any_word(c, "word")
    kind, largest, longest = c.choice(lambda: (c.session.ghosts["kind"], c.largest, c.longest + 2))
    sums = word.sums(kind)
    c.requires(word.q <= largest + 1, word.length <= longest)

    def bounded(a: Expr, b: Expr) -> Expr:
        limits = (sums.total, largest), (sums.count, 1), (sums.weight, longest)
        return Implies(
            And(a >= 0, a <= b), And([between(0, f(a) - f(b), most * (b - a) + 1) for f, most in limits])
        )

    if c.proving:
        lemma = c.proof.induct(
            "each symbol adds little",
            lambda d, a: bounded(a, a + d),
            lambda d, a: [step(c, sums, a + d - 1), step(c, sums, a + d)],
        )
    return c.ensures_all(bounded, lambda a, b: [lemma(b - a, a)])


def telescoping(c: Clauses) -> None:
    """The sums over the marks give the spec's syndrome."""
    cell = ghost_cell(c)
    x = ghost_word(c, "word", cell.n, cell.q)
    sums, y, q, product = x.sums(cell.kind), differences(cell, x), cell.q, c.arithmetic.product

    def so_far(k: Expr) -> Expr:
        weight = sums.weight(0) - sums.weight(k)
        whole = weight if cell.kind == ONES else sums.total(0) - sums.total(k) - k * x(k) + q * weight
        return Implies(k <= cell.n, y.prefix(k) == whole)

    def using(k: Expr) -> Iterator[Theorem]:
        yield from (step(c, y, k), step(c, sums, k - 1))
        options = (0, 1) if cell.kind == ONES else (x(k - 1) - x(k) + more for more in (0, q))
        yield from (product(k, y.at(k - 1), k, option) for option in options)
        yield from (product(q, sums.weight(k - 1), q, sums.weight(k) + more) for more in (0, k))

    if c.proving:
        last = c.proof.induct("the differences telescope", so_far, using)(cell.n)
        c.proof.use(
            last,
            step(c, sums, cell.n),
            product(q, sums.weight(cell.n), q, 0),
            product(cell.n, x(cell.n), cell.n, 0),
        )
    c.ensures(y.prefix(cell.n) == cell.syndrome(x))


def turns(c: Clauses) -> None:
    """Of bits, the sums over the turns follow from those over the ascents."""
    x = any_word(c, "word")
    c.requires(x.q == 2)
    up, either_way = x.sums(ASCENTS), x.sums(TURNS)

    def related(k: Expr) -> Expr:
        weight = up.total(k) + If(x(k) == 1, k, 0) + 2 * up.weight(k)
        return And(either_way.count(k) == x(k) + 2 * up.count(k), either_way.weight(k) == weight)

    if c.proving:
        c.proof.use(
            c.proof.descend(
                "turns alternate", x.length, related, lambda k: [step(c, up, k), step(c, either_way, k)]
            )(0)
        )
    c.ensures(related(0))
