"""What the proofs of the codes with one syndrome share: u without a burst at i is v without one at j ≥ i.

y is the word whose syndrome the label takes: the word itself for a binary VT code, and else its Diff, or Γ.
An error takes a *carry* from the sum of y.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Theorem, between
from diffvt_proofs.theorems.scripts import Context, Hint, Lemma, facts, unfolded
from diffvt_proofs.theorems.scripts.arithmetic import apart, flips, monotone, product
from diffvt_proofs.theorems.scripts.balls.cases import Case
from diffvt_proofs.theorems.scripts.lemmas import in_alphabet, weighed
from diffvt_proofs.theorems.semantics import Seq, quot
from diffvt_proofs.theorems.statements import agree, window_size, without
from diffvt_spec.words import syn


class Side(NamedTuple):
    name: str
    x: Seq
    y: Seq


class Pair:
    """The two words of a case, whose label is made from Syn(y) and perhaps the sum of y."""

    def __init__(self, case: Case) -> None:
        self.case, self.context, self.bench = case, case.context, (bench := case.bench)
        self.sides = [Side(name, x, weighed(bench, x)) for name, x in (("u", case.u), ("v", case.v))]
        self.differential, self.P = self.sides[0].y is not case.u, window_size(bench.code)
        self.unit = bench.q if self.differential else 1
        """What an error takes from the sum of y, if it takes anything and is not at the start."""
        for side in self.sides if self.differential else ():
            self.context = in_alphabet(bench, self.context, f"y({side.name})", side.y)
        self.modulus = bench.spec.get(bench.code, "moduli")[0]
        self.reach = bench.q * (bench.n if self.P is None else self.P) if self.differential else self.modulus
        self._wide = self.context.show("the modulus is large enough", self.modulus >= self.reach)

    def syn(self, y: Seq, k: Expr) -> Expr:
        return self.bench.spec(syn, y.prefix(k))

    def sum(self, y: Seq, k: Expr) -> Expr:
        return self.bench.spec(sum, y.prefix(k))

    def equal_if_close(self, context: Context, *bounds: Hint) -> Theorem:
        """The syndromes are congruent, and by these bounds closer than the modulus. So they are equal."""
        a, b = (self.syn(side.y, self.bench.n) for side in self.sides)
        close = context.show("the syndromes are close", And(a - b < self.reach, b - a < self.reach), bounds)
        congruent = self.case.alike, self._wide, apart(a, b, self.modulus)
        return context.show("the syndromes are equal", a == b, close, congruent)

    def one_carry(self) -> Theorem:
        """A shifted code's second residue tells two sums apart if they differ by a carry."""
        unit, (a, b) = self.unit, (self.sum(side.y, self.bench.n) for side in self.sides)
        hints = self.case.alike, flips(a, b, unit), flips(b, a, unit), apart(a, b, unit + 1)
        context = self.context.hiding(quot, *(side.y.table for side in self.sides))
        return context.show("the sums are not a carry apart", And(a != b + unit, b != a + unit), hints)


class Loss(NamedTuple):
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


Relation: TypeAlias = tuple[Lemma, Theorem]
"""A `Loss`'s `y_of_read` and `carry`. Each code shows them, given a word, its error's position and carry."""


class SharedRead(Pair):
    def __init__(self, case: Case, relation: Callable[..., Relation]) -> None:
        super().__init__(case)
        bench, (size, i, stop) = self.bench, case.difference
        self.size, self.i, self.j = size, i, stop - size
        read, other = bench.spec(tuple, without(case.u, i, size)), without(case.v, self.j, size)
        symbols = case.symbols, lambda k: case.symbols(k + size)
        shared = self.context.show_all("both words give one read", lambda k: agree(read, other, k), symbols)
        self.read = Side("read", read, weighed(bench, read))
        context = in_alphabet(bench, self.context.learn(read.table, shared), "y(read)", self.read.y)
        u, v = self.sides
        self.context = context.hiding(*(side.y.table for side in (u, v, self.read) if self.differential))
        self.losses = self._loss(u, i, relation), self._loss(v, self.j, relation)
        self.floor = self.context.induct("a sum over y(read) holds each of its terms", self._floor)
        self.ceiling = self.context.induct("a sum over y(read) gains at most q − 1 a term", self._ceiling)

    def equal_syndromes(self) -> Theorem:
        """With a window, both errors carry or neither."""
        context = self.context if self.P is None else self.context.knowing(self.one_carry())
        return self.equal_if_close(context, self.sizes())

    def equal_y(self, *hints: Hint) -> Lemma:
        """The hints get m and m − size, and say what y(read) is there, if that lies between the errors."""

        def at(m: Expr) -> Hint:
            of_read = (loss.y_of_read(m - back) for loss in self.losses for back in range(self.size + 1))
            return facts(hints, m, m - self.size), of_read

        return self.context.show_all("y(u) = y(v)", lambda m: agree(self.sides[0].y, self.sides[1].y, m), at)

    def _loss(self, side: Side, i: Expr, relation: Callable[..., Relation]) -> Loss:
        """Compare y of the word with y of the read, position by position."""
        syn, total, size, unit = self.syn, self.sum, self.size, self.unit
        long, short, end, context = side.y, self.read.y, self.bench.n - size, self.context.titled(side.name)
        lost = [long.at(i + offset) for offset in range(size)]
        carry = sum(lost) + If(i > 0, long.at(i - 1) - short.at(i - 1), 0)
        (y_of_read, possible), carries = relation(self, context, side, i, carry), And(i > 0, carry != 0)

        def rest(k: Expr) -> Expr:
            weighted = sum(weight * symbol for weight, symbol in enumerate(lost, start=1))
            return weighted + size * (total(short, k) - total(short, i))

        def after(k: Expr) -> Expr:
            falls = syn(long, k + size) - syn(short, k) == If(carries, unit * i, 0) + rest(k)
            return And(falls, total(long, k + size) - total(short, k) == carry)

        def so_far(k: Expr) -> Expr:
            before = And(syn(long, k) == syn(short, k), total(long, k) == total(short, k))
            return Implies(k <= end, If(k < i, before, after(k)))

        def one_more(k: Expr) -> Hint:
            merged = sum(long.at(k + at) for at in range(-1, size))
            yield (unfolded(syn(long, k + at), total(long, k + at)) for at in range(1, size))
            for symbol in (long.at(k - 1), long.at(k - 1 + size), merged, merged - unit):
                yield product(k, short.at(k - 1), k, symbol)
            yield y_of_read(k - 1), possible, product(unit, k, unit, i)

        sums = context.induct("partial sums", so_far, one_more)
        effect = context.show("the effect", And(after(end), possible.formula), sums(end), possible)
        return Loss(i, carries, rest(end), y_of_read, possible, effect)

    def _stretch(self, start: Expr, end: Expr) -> tuple[Expr, Expr]:
        """Whether start..end − 1 are positions of y(read), and the sum over them."""
        z = self.read.y
        return And(start >= 0, start <= end, end <= z.length), self.sum(z, end) - self.sum(z, start)

    def _floor(self, end: Expr, start: Expr, at: Expr) -> Expr:
        (inside, total), term = self._stretch(start, end), self.read.y.at(at)
        single = Implies(And(end == start + 1, at == start), total == term)
        return Implies(inside, And(total >= 0, Implies(between(start, at, end), total >= term), single))

    def _ceiling(self, end: Expr, start: Expr, at: Expr) -> Expr:
        (inside, total), q = self._stretch(start, end), self.bench.q
        most = q * end - q * start - (end - start)
        sharper = Implies(between(start, at, end), total <= most - (q - 1) + self.read.y.at(at))
        return Implies(inside, And(total <= most, sharper))

    def sums_between(self, lemmas: Iterable[Lemma], *places: Expr) -> Hint:
        """Bounds on the sum of y(read) between the errors, with its last term apart."""
        i, j = self.i, self.j
        return self.floor(j, j - 1, j - 1), [bound(j - 1, i, at) for bound in lemmas for at in places]

    def sizes(self) -> Hint:
        """What bounds the difference of the syndromes."""
        i, j, n, q, P = self.i, self.j, self.bench.n, self.bench.q, self.P
        yield (loss.effect for loss in self.losses)
        yield self.sums_between([self.floor, self.ceiling], j - 1)
        if self.differential:
            yield (monotone(a, b, q) for a, b in ((0, i), (i, j), (j, n) if P is None else (j - i, P)))
