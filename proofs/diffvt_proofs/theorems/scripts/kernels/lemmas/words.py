"""The sums over a word's marks, and the syndrome that they make."""

from functools import lru_cache, partial

from diffvt._kernels.cells import ASCENTS, ONES, TURNS
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, Theorem, between
from diffvt_proofs.theorems.scripts import Hint, Lemma, unfolded
from diffvt_proofs.theorems.scripts.arithmetic import product
from diffvt_proofs.theorems.scripts.kernels import Clauses
from diffvt_proofs.theorems.statements.kernels import Cell, Sums, Weighted, Word
from diffvt_proofs.theorems.statements.kernels.cells import table_of


def step(sums: Sums, k: Expr) -> Theorem:
    """What position k adds to each."""
    return unfolded(sums.total(k), sums.count(k), sums.weight(k))


def allows(cell: Cell, change: Expr) -> Expr:
    """Whether a read may be that much longer."""
    pairs = And(cell.kind == ASCENTS, cell.q == 2, cell.period == cell.n, cell.n >= 2)
    return And(between(-2, change, 3), Or(between(-1, change, 2), pairs))


def difference(here: Expr, after: Expr, q: Expr) -> Expr:
    return If(here < after, here - after + q, here - after)


@lru_cache(maxsize=64)
def differences(cell: Cell, x: Word) -> Weighted:
    """The word of which the spec takes Syn: Diff of this one, or for VT, itself."""
    if cell.kind == ONES:
        return Weighted(x.table)
    return Weighted(table_of("differences", lambda q, k: difference(x(k), x(k + 1), q), x.q))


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


def stretch(c: Clauses) -> Lemma:
    """What the symbols from a to b can add to the sums."""
    word = c.any_word("word")
    kind, largest, longest = c.choice(lambda: (c.proof.ghosts["kind"], c.largest, c.longest + 2))
    sums = word.sums(kind)
    c.requires(word.q <= largest + 1, word.length <= longest)

    def bounded(a: Expr, b: Expr) -> Expr:
        limits = (sums.total, largest), (sums.count, 1), (sums.weight, longest)
        small = [between(0, f(a) - f(b), most * (b - a) + 1) for f, most in limits]
        return Implies(And(a >= 0, a <= b), And(small))

    def added(d: Expr, a: Expr) -> Hint:
        return step(sums, a + d - 1), step(sums, a + d)

    shown = c.proving and c.proof.context.induct("each adds little", lambda d, a: bounded(a, a + d), added)
    return c.ensures_all(bounded, lambda a, b: shown(b - a, a))


def telescoping(c: Clauses) -> None:
    """The sums over the marks give the spec's syndrome."""
    cell = c.cell()
    n, q, x = cell.n, cell.q, c.word("word", cell.n, cell.q)
    sums, y = x.sums(cell.kind), differences(cell, x)

    def so_far(k: Expr) -> Expr:
        weight = sums.weight(0) - sums.weight(k)
        whole = weight if cell.kind == ONES else sums.total(0) - sums.total(k) - k * x(k) + q * weight
        return Implies(k <= n, y.prefix(k) == whole)

    def one_term(k: Expr) -> Hint:
        symbols = (0, 1) if cell.kind == ONES else (x(k - 1) - x(k) + more for more in (0, q))
        yield unfolded(y.prefix(k)), step(sums, k - 1), (product(k, y.at(k - 1), k, each) for each in symbols)
        yield (product(q, sums.weight(k - 1), q, sums.weight(k) + more) for more in (0, k))

    if c.proving:
        c.proof.use(c.proof.context.induct("the differences telescope", so_far, one_term)(n), step(sums, n))
    c.ensures(y.prefix(n) == cell.syndrome(x))


def turns(c: Clauses) -> None:
    """Of bits, the sums over the turns follow from those over the ascents."""
    x = c.any_word("word")
    c.requires(x.q == 2)
    up, both = x.sums(ASCENTS), x.sums(TURNS)

    def related(k: Expr) -> Expr:
        weight = up.total(k) + If(x(k) == 1, k, 0) + 2 * up.weight(k)
        return And(both.count(k) == x(k) + 2 * up.count(k), both.weight(k) == weight)

    if c.proving:
        steps = partial(step, up), partial(step, both)
        c.proof.use(c.proof.context.descend("turns alternate", x.length, related, steps)(0))
    c.ensures(related(0))
