"""Words, the sums over their marks, and the code of a cell. `diffvt._kernels.cells` explains the terms."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from diffvt._kernels.cells import ASCENTS, ONES, TURNS
from diffvt_proofs.theorems.contracts.contract import Call, contract
from diffvt_proofs.theorems.contracts.formulas import count, either
from diffvt_proofs.theorems.contracts.memory import Contents
from diffvt_proofs.theorems.contracts.proof import Claim, Each
from diffvt_proofs.theorems.induction.deduction import Lemma
from diffvt_proofs.theorems.semantics.formulas import And, If, Implies, Or
from diffvt_proofs.theorems.semantics.theory import Fact, Term, Theory, between


class Word:
    """Symbols below q, with zeros outside. It has those of `at` where they are symbols; or else any."""

    def __init__(
        self, theory: Theory, name: str, length: Term, q: Term, at: Callable[[Term], Term] | None = None
    ) -> None:
        self.theory, self.length, self.q = theory, length, q
        self.function = x = theory.function(name)
        self._made: dict[Any, Any] = {}

        def definition(k: Term) -> Term:
            symbol = x(k) if at is None else at(k)
            return x(k) == If(And(between(0, k, length), between(0, symbol, q)), symbol, 0)

        theory.define(x, definition)

    def __call__(self, k: Term) -> Term:
        return self.function(k)

    def derived(self, kind: Callable[..., Any], *key: Any) -> Any:
        """`kind(self, *key)`, with the same symbols each time."""
        if (kind, *key) not in self._made:
            self._made[kind, *key] = kind(self, *key)
        return self._made[kind, *key]

    def sums(self, kind: int) -> "Sums":
        return self.derived(Sums, kind)


def is_mark(kind: int, here: Term, after: Term) -> Term:
    return here != 0 if kind == ONES else here < after if kind == ASCENTS else here != after


class Sums:
    """From position k on: the sum of the symbols, the number of marks, and Σ(i + 1) over them."""

    def __init__(self, word: Word, kind: int) -> None:
        self.word, self.kind = word, kind
        self.total, self.count, self.weight = map(word.theory.function, ("total", "count", "weight"))

    def mark(self, k: Term) -> Term:
        return is_mark(self.kind, self.word(k), self.word(k + 1))

    def step(self, k: Term) -> Fact:
        """The definition, at k."""
        terms = (
            (self.total, self.word(k)),
            (self.count, count(self.mark(k))),
            (self.weight, If(self.mark(k), k + 1, 0)),
        )
        return Fact(And([f(k) == either(k < self.word.length, f(k + 1) + more, 0) for f, more in terms]))


class Weighted:
    """`prefix(k)` is Syn of the first k symbols."""

    def __init__(self, theory: Theory, at: Callable[[Term], Term]) -> None:
        self.at, self.prefix = at, theory.function("syn")

    def step(self, k: Term) -> Fact:
        return Fact(self.prefix(k) == either(k > 0, self.prefix(k - 1) + k * self.at(k - 1), 0))


@dataclass(frozen=True, eq=False)
class Cell:
    n: Term
    q: Term
    kind: int
    sub: int
    period: Term

    @property
    def unit(self) -> Term:
        return 1 if self.kind == ONES else self.q

    @property
    def modulus(self) -> Term:
        return self.unit * self.period

    @property
    def exists(self) -> Term:
        period = (
            self.period >= self.n
            if self.kind == ASCENTS
            else self.period == (2 * self.n if self.sub else self.n + 1)
        )
        return And(self.n >= 1, self.q >= 2, self.kind == ASCENTS or self.q == 2, period)

    def allows(self, change: Term) -> Term:
        """Whether a read may be that much longer."""
        pairs = And(self.kind == ASCENTS, self.q == 2, self.period == self.n, self.n >= 2)
        return And(between(-2, change, 3), Or(between(-1, change, 2), pairs))

    def syndrome(self, word: Word) -> Term:
        sums = word.sums(self.kind)
        return sums.weight(0) if self.kind == ONES else sums.total(0) + self.q * sums.weight(0)

    def label(self, word: Word) -> Term:
        return word.theory.rem(self.syndrome(word), self.modulus)

    def weighed(self, word: Word) -> Weighted:
        """The word of which the spec takes Syn: Diff of this one, or for VT, itself."""
        return word.derived(_weighed, self.kind)


def difference(here: Term, after: Term, q: Term) -> Term:
    return If(here < after, here - after + q, here - after)


def _weighed(x: Word, kind: int) -> Weighted:
    return Weighted(x.theory, x if kind == ONES else lambda k: difference(x(k), x(k + 1), x.q))


def holds(array: Contents, word: Word, length: Term) -> list[Claim]:
    """The array starts with that much of the word."""
    return [
        array.length >= length,
        Each(array, lambda k: Implies(between(0, k, length), array(k) == word(k))),
    ]


def ghost_word(c: Call, name: str, length: Term, q: Term) -> Word:
    word = c.ghost(name, lambda: Word(c.theory, name, length, q))
    c.requires(c.proving or And(word.length == length, word.q == q))
    return word


def any_word(c: Call, name: str, length: Term | None = None) -> Word:
    """Over any alphabet, and unless that is given, of any length."""
    new = c.theory.variable
    word = c.ghost(name, lambda: Word(c.theory, name, new("length") if length is None else length, new("q")))
    c.requires(word.length >= 0, word.q >= 2, length is None or word.length == length)
    return word


def cell_argument(c: Call) -> Cell:
    kind, sub = c.case("cell.kind", (ASCENTS, ONES)), c.case("cell.sub", (0, 1))
    n = c.integer("cell.n", 1 + c.on_lanes, c.longest)
    q = c.integer("cell.q", 2, 2 if kind == ONES else c.largest + 1)
    c.case("cell.unit", [int(kind == ONES)], base=None if kind == ONES else "cell.q")
    cell = Cell(n, q, kind, sub, c.integer("cell.period", 1, c.longest * (1 + (kind == ONES))))
    c.requires(cell.exists, q <= c.top + 1, kind == ONES or not sub)
    if c.proving:
        c.passes(cell=cell)
    return cell


def ghost_cell(c: Call) -> Cell:
    (kind, sub), new = (
        c.choice(lambda: [(c.session.ghosts["cell"].kind, c.session.ghosts["cell"].sub)]),
        c.theory.variable,
    )
    cell = c.ghost("cell", lambda: Cell(new("n"), 2 if kind == ONES else new("q"), kind, sub, new("period")))
    c.requires(cell.exists)
    return cell


@contract()
def stretch(c: Call) -> Lemma:
    """What the symbols from a to b can add to the sums."""
    word = any_word(c, "word")
    kind, largest, longest = c.choice(lambda: [(c.session.ghosts["kind"], c.largest, c.longest + 2)])
    sums = word.sums(kind)
    c.requires(word.q <= largest + 1, word.length <= longest)

    def bounded(a: Term, b: Term) -> Term:
        limits = (sums.total, largest), (sums.count, 1), (sums.weight, longest)
        return Implies(
            And(a >= 0, a <= b), And([between(0, f(a) - f(b), most * (b - a) + 1) for f, most in limits])
        )

    if c.proving:
        lemma = c.proof.induct(
            "each symbol adds little",
            lambda d, a: bounded(a, a + d),
            lambda d, a: [sums.step(a + d - 1), sums.step(a + d)],
        )
    return c.ensures_all(bounded, lambda a, b: [lemma(b - a, a)])


@contract()
def telescoping(c: Call) -> None:
    """The sums over the marks give the spec's syndrome."""
    cell = ghost_cell(c)
    x = ghost_word(c, "word", cell.n, cell.q)
    sums, y, q, product = x.sums(cell.kind), cell.weighed(x), cell.q, c.arithmetic.product

    def so_far(k: Term) -> Term:
        weight = sums.weight(0) - sums.weight(k)
        whole = weight if cell.kind == ONES else sums.total(0) - sums.total(k) - k * x(k) + q * weight
        return Implies(k <= cell.n, y.prefix(k) == whole)

    def using(k: Term) -> Iterator[Fact]:
        yield from (y.step(k), sums.step(k - 1))
        options = (0, 1) if cell.kind == ONES else (x(k - 1) - x(k) + more for more in (0, q))
        yield from (product(k, y.at(k - 1), k, option) for option in options)
        yield from (product(q, sums.weight(k - 1), q, sums.weight(k) + more) for more in (0, k))

    if c.proving:
        last = c.proof.induct("the differences telescope", so_far, using)(cell.n)
        c.proof.use(
            last,
            sums.step(cell.n),
            product(q, sums.weight(cell.n), q, 0),
            product(cell.n, x(cell.n), cell.n, 0),
        )
    c.ensures(y.prefix(cell.n) == cell.syndrome(x))


@contract()
def turns(c: Call) -> None:
    """Of bits, the sums over the turns follow from those over the ascents."""
    x = any_word(c, "word")
    c.requires(x.q == 2)
    up, either_way = x.sums(ASCENTS), x.sums(TURNS)

    def related(k: Term) -> Term:
        weight = up.total(k) + If(x(k) == 1, k, 0) + 2 * up.weight(k)
        return And(either_way.count(k) == x(k) + 2 * up.count(k), either_way.weight(k) == weight)

    if c.proving:
        c.proof.use(
            c.proof.descend("turns alternate", x.length, related, lambda k: [up.step(k), either_way.step(k)])(
                0
            )
        )
    c.ensures(related(0))
