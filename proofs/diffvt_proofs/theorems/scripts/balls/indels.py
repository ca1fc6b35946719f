"""The theorem of a code with one syndrome: u without a burst at i is v without a burst at j ≥ i.

The burst has one symbol, or two if the code is binary and differential (Levenshtein's code).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, Theorem, between
from diffvt_proofs.theorems.scripts.balls.cases import Case
from diffvt_proofs.theorems.scripts.balls.pair import Pair, Side, labelled
from diffvt_proofs.theorems.scripts.context import Hints, Lemma
from diffvt_proofs.theorems.scripts.lemmas import after_deletion, in_alphabet
from diffvt_proofs.theorems.statements.meanings import without
from diffvt_proofs.theorems.statements.scope import inverse_of_p
from diffvt_proofs.theorems.statements.statement import agree
from diffvt_spec.words import diff


def deletions(case: Case) -> Lemma:
    """The shift must be at least as wide as its size."""
    return _Deletions(case).prove()


@dataclass(frozen=True)
class _Error:
    """The error at position i of one word. It changes Syn(y) by `rest`, plus i·q (or i) if it `carries`."""

    i: Expr
    carries: Expr
    rest: Expr
    shape: Lemma
    seam: Theorem
    summary: Theorem


class _Deletions:
    def __init__(self, case: Case) -> None:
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
        self.errors = [self._error(side, at) for side, at in zip(self.pair.sides, (i, j), strict=True)]
        self.floor = self.context.induct("a sum over y(read) holds each of its terms", self._floor)
        self.ceiling = self.context.induct("a sum over y(read) gains at most q − 1 a term", self._ceiling)

    def prove(self) -> Lemma:
        pair, context = self.pair, self.context
        if pair.P is not None:
            context = context.knowing(pair.one_carry(context))
        close = context.show("the syndromes are close", pair.close, *self._sizes())
        same_y = self._same_y(pair.equal_syndromes(context, close))
        return self._same_word(same_y) if pair.differential else same_y

    def _error(self, side: Side, i: Expr) -> _Error:
        """Compare y of the word with y of the read, position by position."""
        bench, syn, total, size, unit = (
            self.bench,
            self.pair.syn,
            self.pair.sum,
            self.size,
            self.pair.unit,
        )
        context = self.context.titled(side.name)
        long, short, end = side.y, self.read.y, bench.n - size
        lost = [long.at(i + offset) for offset in range(size)]
        carry = sum(lost) + If(i > 0, long.at(i - 1) - short.at(i - 1), 0)
        if self.pair.differential:
            shape = after_deletion(bench, context, side.x, self.read.x, i, size)
            wraps = bench.arithmetic.near(long.at(i - 1) + sum(lost), unit)
            seam = context.show("the carry", Or(i == 0, carry == 0, carry == unit), shape(i - 1), wraps)
        else:
            shape = context.show_all("one symbol is lost", lambda k: agree(short, without(long, i, 1), k))
            seam = context.show("the carry", carry == long.at(i), shape(i - 1))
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
            yield from (shape(k - 1), seam)
            yield from (
                bench.context.unfolded(f(long, k + at)) for f in (syn, total) for at in range(1, size)
            )
            product, merged = bench.arithmetic.product, sum(long.at(k + at) for at in range(-1, size))
            for symbol in (long.at(k - 1), long.at(k - 1 + size), merged, merged - unit):
                yield product(k, short.at(k - 1), k, symbol)
            yield product(unit, k, unit, i)

        sums = context.induct("partial sums", invariant, using)
        summary = context.show("the summary", And(after(end), seam.formula), sums(end), seam)
        return _Error(i, carries, rest(end), shape, seam, summary)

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

    def _between(self, lemmas: list[Lemma], *places: Expr) -> list[Theorem]:
        """Bounds on the sum of y(read) between the errors, with its last term apart."""
        i, j = self.i, self.j
        return [self.floor(j, j - 1, j - 1), *(lemma(j - 1, i, at) for lemma in lemmas for at in places)]

    def _sizes(self) -> list[Theorem]:
        i, j, n, P = self.i, self.j, self.bench.n, self.pair.P
        ordered = [(0, i), (i, j), (j, n) if P is None else (j - i, P)] if self.pair.differential else []
        return [
            *(fact for error in self.errors for fact in (error.summary, error.shape(error.i - 1))),
            *self._between([self.floor, self.ceiling], j - 1),
            *(self.bench.arithmetic.monotone(a, b, self.bench.q) for a, b in ordered),
        ]

    def _same_y(self, equal_syndromes: Theorem) -> Lemma:
        """Equal syndromes leave y(read) so plain between the errors that either error gives the same y."""
        (u, v), (first, second) = self.pair.sides, self.errors
        facts = [equal_syndromes, first.summary, second.summary]
        if self.size == 2:
            plain = self._one_bit(facts)
        elif self.pair.differential:
            plain = self._no_carry(equal_syndromes)
        else:
            plain = partial(self._with_sums, facts, [self.floor, self.ceiling])

        def using(m: Expr) -> Iterator[Theorem]:
            near = [m - offset for offset in range(self.size + 1)]
            yield from plain(m, m - self.size)
            yield from (error.shape(k) for error in self.errors for k in near)

        return self.context.show_all("y(u) = y(v)", lambda m: agree(u.y, v.y, m), using)

    def _with_sums(self, facts: list[Theorem], lemmas: list[Lemma], *places: Expr) -> list[Theorem]:
        return [*facts, *self._between(lemmas, *places)]

    def _no_carry(self, equal_syndromes: Theorem) -> Hints:
        """After this step nothing is multiplied by q."""
        first, second = self.errors
        level = And(
            first.rest == second.rest,
            first.carries == second.carries,
            Implies(first.carries, self.i == self.j),
        )
        cancel = self.context.show("the carries cancel", level, equal_syndromes, *self._sizes())
        return partial(self._with_sums, [cancel, first.seam, second.seam], [self.floor])

    def _one_bit(self, facts: list[Theorem]) -> Hints:
        """Levenshtein's code: y(read) has one bit between the errors, and each takes two more of it."""
        (u, v), z, i, j = self.pair.sides, self.read.y, self.i, self.j
        bit, lemmas = If(self.errors[1].carries, 1, 0), [self.floor, self.ceiling]
        apart = And(
            *(y.at(k) == bit for y, k in ((u.y, i), (u.y, i + 1), (v.y, j - 1), (v.y, j))),
            v.y.at(j + 1) == z.at(j - 1),
            Implies(i > 0, u.y.at(i - 1) == z.at(i - 1)),
        )
        together = And([Implies(k >= 0, u.y.at(k) == v.y.at(k)) for k in (i - 1, i, i + 1)])
        seams = self.context.show(
            "both errors take two equal bits from y",
            If(i < j, apart, together),
            *self._with_sums(facts, lemmas, j - 1),
        )
        level = self.context.show_all(
            "y(read) is constant between the errors",
            lambda m: Implies(between(i, m, j - 1), z.at(m) == bit),
            lambda m: self._with_sums(facts, lemmas, m),
        )
        return lambda *places: [seams, *map(level, places)]

    def _same_word(self, same_y: Lemma) -> Lemma:
        bench, (u, v), n, q = self.bench, self.pair.sides, self.bench.n, self.bench.q
        inverse = inverse_of_p(bench.code)

        def using(k: Expr) -> Iterator[Theorem]:
            m = n - 1 - k
            yield same_y(m)
            for side in self.pair.sides:
                difference, after = bench.spec(diff, side.x, q).at(m), If(k > 0, side.x.at(m + 1), 0)
                yield from (bench.arithmetic.near(a, q) for a in (side.x.at(m) - after, difference))
                if not isinstance(inverse, int):
                    yield bench.arithmetic.cancel(inverse, bench.code.p, difference, side.y.at(m), q)
                    yield bench.arithmetic.congruent(inverse, u.y.at(m), v.y.at(m), q)

        context = self.context.hiding()
        backwards = context.induct("y determines the word", lambda k: agree(u.x, v.x, n - 1 - k), using)
        return lambda m: backwards(n - 1 - m)
