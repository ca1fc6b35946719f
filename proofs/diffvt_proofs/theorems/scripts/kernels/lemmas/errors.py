"""One error between a word and a read, what it adds to the syndrome, and that a read has one source."""

from functools import partial
from typing import Any

import z3

from diffvt._kernels.cells import ASCENTS, ONES, TURNS
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, Theorem, between
from diffvt_proofs.theorems.scripts.balls.arguments import equal_words
from diffvt_proofs.theorems.scripts.balls.cases import Case, Shift, TwoPlaces
from diffvt_proofs.theorems.scripts.balls.instances import by_its_theorem
from diffvt_proofs.theorems.scripts.context import Context, Hints, Lemma, no_hints
from diffvt_proofs.theorems.scripts.kernels.contract import Clauses
from diffvt_proofs.theorems.scripts.kernels.lemmas.words import (
    allows,
    differences,
    ghost_cell,
    ghost_word,
    step,
    telescoping,
    turns,
)
from diffvt_proofs.theorems.scripts.kernels.proof import Claim
from diffvt_proofs.theorems.scripts.lemmas import weighed
from diffvt_proofs.theorems.semantics.spec.objects import build
from diffvt_proofs.theorems.semantics.spec.values import Seq, Whole
from diffvt_proofs.theorems.semantics.symbols import quot
from diffvt_proofs.theorems.statements.kernels.cells import Cell, Damage, Each, Word, count, is_mark
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.vt import VT, Levenshtein
from diffvt_spec.words import syn


def with_hints(claims: list[Claim], using: Hints) -> list[Claim]:
    return [claim._replace(using=using) if isinstance(claim, Each) else claim for claim in claims]


def burst_kind(cell: Cell, change: int) -> int:
    return TURNS if abs(change) == 2 else cell.kind


class Bursts:
    """What a burst at each place of a read adds to the syndrome. With `skip`, so many were inserted."""

    def __init__(self, read: Word, kind: int, skip: int) -> None:
        self.read, self.kind, self.skip, self.sums = read, kind, skip, read.sums(kind)

    def amount(self, j: Expr, first: Expr, last: Expr) -> Expr:
        left, right, mark = self.read(j - 1), self.read(j + self.skip), partial(is_mark, self.kind)
        inner = count(mark(first, last)) if self.kind == TURNS else 0
        far = count(mark(left, first)) + inner + count(mark(last, right)) > count(mark(left, right))
        return self.sums.count(j + self.skip) + count(mark(last, right)) + If(far, j, 0)

    def residue(self, first: Expr, last: Expr) -> Expr:
        return first if self.kind == ASCENTS else 0 if self.kind == ONES else count(first != last)

    def ends(self, j: Expr, symbol: Expr) -> tuple[Expr, Expr]:
        """The burst's first and last symbol, as the decoder takes them to be."""
        if self.skip:
            return self.read(j), self.read(j + self.skip - 1)
        if self.kind != TURNS:
            return symbol, symbol
        last = If(symbol > 1, 1 - self.read(j), self.read(j))
        return If(symbol % 2 == 1, 1 - last, last), last

    def fits(self, j: Expr, symbol: Expr, amount: Expr, period: Expr) -> Expr:
        first, last = self.ends(j, symbol)
        match = self.skip == 0 or self.kind == ONES or self.residue(first, last) == symbol
        gap = self.amount(j, first, last) - amount
        return And(
            between(0, j, self.read.length - self.skip + 1),
            match,
            Or(gap == 0, gap == period, gap == 2 * period),
        )


def _change(c: Clauses) -> int:
    return c.choice(lambda: c.session.ghosts["change"])


def _error(c: Clauses, cell: Cell, change: int, word: str, place: str) -> Damage:
    read = c.session.ghosts["read"]
    error = Damage(ghost_word(c, word, cell.n, cell.q), read, c.unknown(place), change, cell.sub)
    c.requires(*error.claims())
    return error


def effect(c: Clauses) -> tuple[Expr, Expr]:
    """The longer word's syndrome, or at full length the read's, is greater by residue + unit·amount."""
    cell, change = ghost_cell(c), _change(c)
    c.requires(allows(cell, change))
    read = ghost_word(c, "read", cell.n + change, cell.q)
    word, _, j, *_ = _error(c, cell, change, "word", "place")
    (short, long), size, kind = (
        (read, word) if change < 0 else (word, read),
        abs(change),
        burst_kind(cell, change),
    )
    bursts, first, last = Bursts(read, kind, max(change, 0)), long(j), long(j + size - 1)
    flip = If(read(j) == word(j), 0, If(read(j) > word(j), j + 1, -j - 1))
    residue = bursts.residue(first, last) if change else 0
    amount = c.proof.named(bursts.amount(j, first, last) if change else flip)
    if c.proving:
        a, b = short.sums(kind), long.sums(kind)
        (_burst if change else _flip)(c, a, b, j, size)
        for each in (short, long) if kind == TURNS else ():
            c.lemma(turns, word=each)
        if kind == ASCENTS:
            c.proof.show("the weights differ by the amount", b.weight(0) == a.weight(0) + amount)
            c.proof.use(c.arithmetic.product(cell.q, b.weight(0), cell.q, a.weight(0) + amount))
    c.ensures(cell.syndrome(long) == cell.syndrome(short) + residue + cell.unit * amount)
    return residue, amount


def _burst(c: Clauses, a: Any, b: Any, j: Expr, size: int) -> None:
    def moved(k: Expr) -> Expr:
        same = And(b.total(k + size) == a.total(k), b.count(k + size) == a.count(k))
        return Implies(k >= j, And(same, b.weight(k + size) == a.weight(k) + size * a.count(k)))

    def constant(k: Expr) -> Expr:
        return Implies(
            k < j, And([f(k) - g(k) == f(0) - g(0) for f, g in ((b.total, a.total), (b.weight, a.weight))])
        )

    right = c.proof.descend(
        "after the burst, the marks move",
        a.word.length,
        moved,
        lambda k: [step(c, a, k), step(c, b, k + size)],
    )
    left = c.proof.induct("before it, they stay", constant, lambda k: [step(c, a, k - 1), step(c, b, k - 1)])
    c.proof.use(right(j), left(j - 1), step(c, a, j - 1), *(step(c, b, j + i) for i in range(-1, size)))


def _flip(c: Clauses, a: Any, b: Any, j: Expr, _: int) -> None:
    def gap(k: Expr) -> Expr:
        change = If(k <= j, b.word(j) - a.word(j), 0)
        weight = If(change == 0, 0, If(change > 0, j + 1, -j - 1))
        return And(b.total(k) - a.total(k) == change, b.weight(k) - a.weight(k) == weight)

    c.proof.use(
        c.proof.descend(
            "the other symbols agree", a.word.length, gap, lambda k: [step(c, a, k), step(c, b, k)]
        )(0)
    )


def spec_cell(cell: Cell, size: int, a: Expr) -> Any:
    """The spec's code that the cell is."""
    if cell.kind == ONES:
        return build(VT, n=cell.n, a=a, sub=cell.sub)
    return (
        build(Levenshtein, n=cell.n, a=a)
        if size == 2
        else build(DiffVT, n=cell.n, q=cell.q, a=a, N=cell.period)
    )


def same_label(
    c: Clauses, cell: Cell, part: Any, word: Word, seen: Seq, why: Any = no_hints
) -> tuple[Theorem, Lemma]:
    """Of `seen`, which has the word's symbols, the spec gives the cell's label, and weighs the same word."""
    bench, mine = c.proof.bench, differences(cell, word)
    seen = bench.spec.whole(seen)
    y, near = weighed(bench, seen, part), c.arithmetic.near

    def agree(k: Expr) -> Expr:
        return Implies(between(0, k, cell.n), y.at(k) == mine.at(k))

    def unwrapped(k: Expr) -> list[Theorem]:
        return [*why(k), *why(k + 1), near(word(k) - word(k + 1), cell.q), near(mine.at(k), cell.q)]

    c.lemma(telescoping, cell=cell, word=word)
    c.proof.settle()
    symbols = c.proof.context.hiding(quot).show_all("the spec weighs the same symbols", agree, unwrapped)
    sums = c.proof.context.hiding(quot, *([] if y is seen else [y.table])).induct(
        "and gets the same sum",
        lambda k: Implies(k <= cell.n, bench.spec(syn, y.prefix(k)) == mine.prefix(k)),
        lambda k: [step(c, mine, k), symbols(k - 1), c.arithmetic.product(k, y.at(k - 1), k, mine.at(k - 1))],
    )
    (label,) = bench.spec.method(part, "label", seen)
    labels = c.proof.context.hiding(quot).show("the labels agree", label == cell.label(word), sums(cell.n))
    return labels, symbols


def one_source(c: Clauses) -> Lemma:
    """Two words of a cell code that share a read are equal. This is the theorem of the spec's code."""
    cell, size = ghost_cell(c), c.choice(lambda: abs(c.session.ghosts["change"]))
    change = c.unknown("change") if size else 0
    c.requires(allows(cell, change), Or(change == size, change == -size))
    ghost_word(c, "read", cell.n + change, cell.q)
    first, second = _error(c, cell, change, "word", "place"), _error(c, cell, change, "sent", "origin")
    u, v = first.word, second.word
    c.requires(cell.label(u) == cell.label(v))
    lemmas = _by_theorem(c, cell, size, first, second) if c.proving and (size or cell.sub) else []
    return c.ensures_all(
        lambda k: u(k) == v(k), lambda k: [c.proof.mention(first.read(k)), *(lemma(k) for lemma in lemmas)]
    )


def _by_theorem(c: Clauses, cell: Cell, size: int, *errors: Damage) -> list[Lemma]:
    bench, change, read = c.proof.bench, errors[0].change, errors[0].read
    part = spec_cell(cell, size, z3.Int("a"))
    words = [Whole(cell.n, error.word.table) for error in errors]
    labels = [
        same_label(c, cell, part, error.word, seen)[0] for error, seen in zip(errors, words, strict=True)
    ]

    def equal(context: Context, order: int, difference: Shift | TwoPlaces) -> Lemma:
        def mentioned(k: Expr) -> list[Theorem]:
            return [c.proof.mention(read(k + more)) for more in (0, -size, size)]

        u, v = words[::order]
        return by_its_theorem(
            Case.shown(bench, context, part, (u, v), difference, labels, symbols=mentioned), equal_words
        )

    def in_order(i: Expr, j: Expr, order: int, lost: bool) -> Lemma:
        """Between two deletions the word with the later one lags. Between two insertions it leads."""
        shift, order = Shift(size, i, j + size * lost), order if lost else -order
        return c.proof.context.supposing(
            And(i <= j, (change < 0) == lost), lambda inner: equal(inner, order, shift)
        )

    c.proof.settle()
    i, j = (error.place for error in errors)
    if not size:
        return [equal(c.proof.context, 1, TwoPlaces(i, j))]
    return [in_order(*places, lost) for places in ((i, j, 1), (j, i, -1)) for lost in (False, True)]
