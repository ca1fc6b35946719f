"""One error between a word and a read, what it adds to the syndrome, and that a read has one source."""

from functools import partial
from typing import Any

from diffvt._kernels.cells import ASCENTS, ONES, TURNS
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Integer, Or, Theorem, between
from diffvt_proofs.theorems.scripts import Hint, Lemma, facts, unfolded
from diffvt_proofs.theorems.scripts.arithmetic import near, product
from diffvt_proofs.theorems.scripts.balls.disjoint import SameRead
from diffvt_proofs.theorems.scripts.context import mention
from diffvt_proofs.theorems.scripts.kernels import Clauses
from diffvt_proofs.theorems.scripts.kernels.lemmas.words import allows, differences, step, telescoping, turns
from diffvt_proofs.theorems.scripts.lemmas import agree_below, weighed
from diffvt_proofs.theorems.semantics import Seq, Whole, build, quot
from diffvt_proofs.theorems.statements.kernels import Cell, Damage, Sums, Word, count
from diffvt_proofs.theorems.statements.kernels.cells import is_mark
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.vt import VT, Levenshtein
from diffvt_spec.words import syn


class Bursts:
    """What a burst at each place of a read adds to the syndrome. With `skip`, so many were inserted."""

    def __init__(self, read: Word, kind: int, skip: int) -> None:
        self.read, self.kind, self.skip, self.sums = read, kind, skip, read.sums(kind)

    @staticmethod
    def of(read: Word, cell: Cell, change: int) -> "Bursts":
        return Bursts(read, TURNS if abs(change) == 2 else cell.kind, max(change, 0))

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

    def fits(self, symbol: Expr, amount: Expr, period: Expr, j: Expr) -> Expr:
        first, last = self.ends(j, symbol)
        match = self.skip == 0 or self.kind == ONES or self.residue(first, last) == symbol
        gap, inside = self.amount(j, first, last) - amount, between(0, j, self.read.length - self.skip + 1)
        return And(inside, match, Or(gap == 0, gap == period, gap == 2 * period))


def _error(c: Clauses, cell: Cell, change: int, word: str, place: str) -> Damage:
    error = Damage(c.word(word, cell.n, cell.q), c.ghosts["read"], c.ghost(place), change, cell.sub)
    c.requires(*error.claims())
    return error


def effect(c: Clauses) -> tuple[Expr, Expr]:
    """The longer word's syndrome, or at full length the read's, is greater by residue + unit·amount."""
    cell, change = c.cell(), c.choice(lambda: c.proof.ghosts["change"])
    c.requires(allows(cell, change))
    bursts, size = Bursts.of(c.word("read", cell.n + change, cell.q), cell, change), abs(change)
    word, read, j, *_ = _error(c, cell, change, "word", "place")
    short, long = (read, word) if change < 0 else (word, read)
    flip = If(read(j) == word(j), 0, If(read(j) > word(j), j + 1, -j - 1))
    residue = bursts.residue(long(j), long(j + size - 1)) if change else 0
    amount = c.proof.named(bursts.amount(j, long(j), long(j + size - 1)) if change else flip)
    if c.proving:
        a, b = short.sums(bursts.kind), long.sums(bursts.kind)
        c.proof.use(_burst(c, a, b, j, size) if change else _flip(c, a, b, j))
        for each in (short, long) if bursts.kind == TURNS else ():
            c.lemma(turns, word=each)
        if bursts.kind == ASCENTS:
            c.proof.use(product(cell.q, b.weight(0), cell.q, a.weight(0) + amount))
    c.ensures(cell.syndrome(long) == cell.syndrome(short) + residue + cell.unit * amount)
    return residue, amount


def _burst(c: Clauses, a: Sums, b: Sums, j: Expr, size: int) -> Hint:
    def moved(k: Expr) -> Expr:
        same = And(b.total(k + size) == a.total(k), b.count(k + size) == a.count(k))
        return Implies(k >= j, And(same, b.weight(k + size) == a.weight(k) + size * a.count(k)))

    def kept(k: Expr) -> Expr:
        pairs = (b.total, a.total), (b.weight, a.weight)
        return Implies(k < j, And([f(k) - g(k) == f(0) - g(0) for f, g in pairs]))

    def steps(k: Expr, more: int = 0) -> Hint:
        return step(a, k), step(b, k + more)

    right = c.proof.context.descend("later marks move", a.word.length, moved, partial(steps, more=size))
    left = c.proof.context.induct("earlier marks stay", kept, lambda k: steps(k - 1))
    return right(j), left(j - 1), step(a, j - 1), [step(b, j + i) for i in range(-1, size)]


def _flip(c: Clauses, a: Sums, b: Sums, j: Expr) -> Hint:
    def gap(k: Expr) -> Expr:
        change = If(k <= j, b.word(j) - a.word(j), 0)
        weight = If(change == 0, 0, If(change > 0, j + 1, -j - 1))
        return And(b.total(k) - a.total(k) == change, b.weight(k) - a.weight(k) == weight)

    return c.proof.context.descend(
        "the others agree", a.word.length, gap, partial(step, a), partial(step, b)
    )(0)


def same_syndrome(spec: Any, context: Any, y: Seq, mine: Any, agree: Lemma) -> Theorem:
    """The spec's Syn of y is that of a `Weighted` word that agrees with it."""
    return context.induct(
        "the syndromes agree",
        lambda k: Implies(k <= y.length, spec(syn, y.prefix(k)) == mine.prefix(k)),
        lambda k: (unfolded(mine.prefix(k)), agree(k - 1)),
    )(y.length)


def same_label(c: Clauses, cell: Cell, part: Any, word: Word, seen: Seq, why: Hint = ()) -> Any:
    """Of `seen`, which has the word's symbols, the spec gives the cell's label, and weighs the same word."""
    spec, mine, seen = c.proof.bench.spec, differences(cell, word), c.proof.bench.spec.whole(seen)
    y, (label,) = weighed(c.proof.bench, seen, part), spec.method(part, "label", seen)

    def unwrapped(k: Expr) -> Hint:
        return facts(why, k), facts(why, k + 1), near(word(k) - word(k + 1), cell.q), near(mine.at(k), cell.q)

    c.lemma(telescoping, cell=cell, word=word)
    context = c.proof.context.hiding(quot)
    symbols = context.show_all("it weighs the same symbols", agree_below(cell.n, y.at, mine.at), unwrapped)
    plain = context if y is seen else context.hiding(quot, y.table)
    sums = same_syndrome(spec, plain, Seq(cell.n, y.at), mine, symbols)
    return context.show("the labels agree", label == cell.label(word), sums), symbols


def one_source(c: Clauses) -> Lemma:
    """Two words of a cell code that share a read are equal. This is the theorem of the spec's code."""
    cell, size = c.cell(), c.choice(lambda: abs(c.proof.ghosts["change"]))
    change = c.ghost("change") if size else 0
    c.requires(allows(cell, change), Or(change == size, change == -size))
    read = c.word("read", cell.n + change, cell.q)
    u, v = _error(c, cell, change, "word", "place"), _error(c, cell, change, "sent", "origin")
    c.requires(cell.label(u.word) == cell.label(v.word))
    equal = _by_theorem(c, cell, size, u, v) if c.proving and (size or cell.sub) else ()
    return c.ensures_all(lambda k: u.word(k) == v.word(k), lambda k: mention(read(k)), equal)


def _by_theorem(c: Clauses, cell: Cell, size: int, u: Damage, v: Damage) -> Hint:
    own = (Levenshtein, {}) if size == 2 else (DiffVT, {"q": cell.q, "N": cell.period})
    kind, more = (VT, {"sub": cell.sub}) if cell.kind == ONES else own
    part, (x, y) = (
        build(kind, n=cell.n, a=Integer("a"), **more),
        (Whole(cell.n, e.word.table) for e in (u, v)),
    )
    labels = same_label(c, cell, part, u.word, x)[0], same_label(c, cell, part, v.word, y)[0]
    words = SameRead(c.proof.bench, part, x, y, labels, lambda k: mention(u.read(k)))
    if not size:
        return words.after_substitutions(c.proof.context, u.place, v.place)
    cases = {True: u.change < 0, False: u.change >= 0}.items()
    return [words.after_bursts(c.proof.context, size, u.place, v.place, *case) for case in cases]
