"""What the proofs of the codes with one syndrome share: u without a burst at i is v without one at j ≥ i.

y is the word whose syndrome the label takes. An error takes a *carry* from the sum of y.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Theorem, between
from diffvt_proofs.theorems.scripts.balls.cases import Case
from diffvt_proofs.theorems.scripts.balls.pair import Pair, Side, labelled
from diffvt_proofs.theorems.scripts.context import Context, Hints, Lemma
from diffvt_proofs.theorems.scripts.lemmas import in_alphabet
from diffvt_proofs.theorems.statements.meanings import without
from diffvt_proofs.theorems.statements.statement import agree


@dataclass(frozen=True)
class Loss:
    """The error at position i of one word. Syn(y) falls by `rest`, and if it `carries` by i carries."""

    i: Expr
    carries: Expr
    rest: Expr
    y_of_read: Lemma
    """At any position: y(read), in terms of y of the word."""

    carry: Theorem
    """What the carry can be."""

    effect: Theorem
    """By how much the error lowers Syn(y) and the sum of y."""


Relation: TypeAlias = Callable[["SharedRead", Context, Side, Expr, Expr], tuple[Lemma, Theorem]]
"""Given a word, the position of its error and its carry: a `Loss`'s `y_of_read` and `carry`."""


class SharedRead:
    def __init__(self, case: Case, relation: Relation) -> None:
        self.pair, self.bench, shift = Pair(case), case.bench, case.difference
        self.size, self.i, self.j = size, i, j = shift.size, shift.start, shift.stop - shift.size
        context, read = self.pair.case.context, self.bench.spec(tuple, without(case.u, i, size))
        shared = context.show_all(
            "both words give one read",
            lambda k: agree(read, without(case.v, j, size), k),
            lambda k: [case.symbols(k), case.symbols(k + size)],
        )
        context = context.learn(read.table, shared)
        self.read = labelled(self.bench, "read", read)
        context = in_alphabet(self.bench, context, "y(read)", self.read.y)
        opaque = [side.y.table for side in (*self.pair.sides, self.read) if self.pair.differential]
        self.context = context.hiding(*opaque)
        self.losses = [
            self._loss(side, at, relation) for side, at in zip(self.pair.sides, (i, j), strict=True)
        ]
        self.floor = self.context.induct("a sum over y(read) holds each of its terms", self._floor)
        self.ceiling = self.context.induct("a sum over y(read) gains at most q − 1 a term", self._ceiling)

    def equal_syndromes(self) -> Theorem:
        """They are congruent, and closer than the modulus. With a window, both errors carry or neither."""
        pair, context = self.pair, self.context
        if pair.P is not None:
            context = context.knowing(pair.one_carry(context))
        return pair.equal_syndromes(
            context, context.show("the syndromes are close", pair.close, *self.sizes())
        )

    def equal_y(self, using: Hints) -> Lemma:
        """`using(m, m − size)` says what y(read) is at those positions, if they lie between the errors."""
        u, v = self.pair.sides

        def hints(m: Expr) -> Iterator[Theorem]:
            yield from using(m, m - self.size)
            yield from (loss.y_of_read(m - back) for loss in self.losses for back in range(self.size + 1))

        return self.context.show_all("y(u) = y(v)", lambda m: agree(u.y, v.y, m), hints)

    def _loss(self, side: Side, i: Expr, relation: Relation) -> Loss:
        """Compare y of the word with y of the read, position by position."""
        bench, syn, total, size, unit = self.bench, self.pair.syn, self.pair.sum, self.size, self.pair.unit
        context = self.context.titled(side.name)
        long, short, end = side.y, self.read.y, bench.n - size
        lost = [long.at(i + offset) for offset in range(size)]
        carry = sum(lost) + If(i > 0, long.at(i - 1) - short.at(i - 1), 0)
        y_of_read, possible = relation(self, context, side, i, carry)
        carries = And(i > 0, carry != 0)
        jump = If(carries, unit * i, 0)

        def rest(k: Expr) -> Expr:
            weighted = sum(weight * symbol for weight, symbol in enumerate(lost, start=1))
            return weighted + size * (total(short, k) - total(short, i))

        def after(k: Expr) -> Expr:
            return And(
                syn(long, k + size) - syn(short, k) == jump + rest(k),
                total(long, k + size) - total(short, k) == carry,
            )

        def invariant(k: Expr) -> Expr:
            before = And(syn(long, k) == syn(short, k), total(long, k) == total(short, k))
            return Implies(k <= end, If(k < i, before, after(k)))

        def using(k: Expr) -> Iterator[Theorem]:
            yield from (y_of_read(k - 1), possible)
            yield from (
                bench.context.unfolded(f(long, k + at)) for f in (syn, total) for at in range(1, size)
            )
            product, merged = bench.arithmetic.product, sum(long.at(k + at) for at in range(-1, size))
            for symbol in (long.at(k - 1), long.at(k - 1 + size), merged, merged - unit):
                yield product(k, short.at(k - 1), k, symbol)
            yield product(unit, k, unit, i)

        sums = context.induct("partial sums", invariant, using)
        effect = context.show("the effect", And(after(end), possible.formula), sums(end), possible)
        return Loss(i, carries, rest(end), y_of_read, possible, effect)

    def _stretch(self, start: Expr, end: Expr) -> tuple[Expr, Expr]:
        """Whether start..end − 1 are positions of y(read), and the sum over them."""
        z = self.read.y
        return And(start >= 0, start <= end, end <= z.length), self.pair.sum(z, end) - self.pair.sum(z, start)

    def _floor(self, end: Expr, start: Expr, at: Expr) -> Expr:
        (inside, total), term = self._stretch(start, end), self.read.y.at(at)
        exact = And(
            Implies(end == start, total == 0), Implies(And(end == start + 1, at == start), total == term)
        )
        return Implies(inside, And(total >= 0, Implies(between(start, at, end), total >= term), exact))

    def _ceiling(self, end: Expr, start: Expr, at: Expr) -> Expr:
        (inside, total), q = self._stretch(start, end), self.bench.q
        most = q * end - q * start - (end - start)
        sharper = Implies(between(start, at, end), total <= most - (q - 1) + self.read.y.at(at))
        return Implies(inside, And(total <= most, sharper))

    def sums_between(self, lemmas: Iterable[Lemma], *places: Expr) -> list[Theorem]:
        """Bounds on the sum of y(read) between the errors, with its last term apart."""
        i, j = self.i, self.j
        return [self.floor(j, j - 1, j - 1), *(lemma(j - 1, i, at) for lemma in lemmas for at in places)]

    def sizes(self) -> list[Theorem]:
        """What bounds the difference of the syndromes."""
        i, j, n, P = self.i, self.j, self.bench.n, self.pair.P
        ordered = [(0, i), (i, j), (j, n) if P is None else (j - i, P)] if self.pair.differential else []
        return [
            *(fact for loss in self.losses for fact in (loss.effect, loss.y_of_read(loss.i - 1))),
            *self.sums_between([self.floor, self.ceiling], j - 1),
            *(self.bench.arithmetic.monotone(a, b, self.bench.q) for a, b in ordered),
        ]
