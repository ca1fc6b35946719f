"""Check positions, the encoder of a cell, and how its codewords are told from the others."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from diffvt._kernels.cells import ONES
from diffvt_proofs.theorems.contracts.contract import Call, contract
from diffvt_proofs.theorems.contracts.formulas import count, either, least
from diffvt_proofs.theorems.contracts.ghosts.words import (
    Cell,
    Weighted,
    Word,
    ghost_cell,
    ghost_word,
    telescoping,
)
from diffvt_proofs.theorems.contracts.proof import Each
from diffvt_proofs.theorems.induction.deduction import Lemma
from diffvt_proofs.theorems.semantics.formulas import And, If, Implies, Not, Or
from diffvt_proofs.theorems.semantics.theory import Fact, Term, Theory, between


class Checks:
    """Ascending positions from 1 to n. Making one supposes that, so only a hypothesis of the theorem may."""

    def __init__(self, c: Call, at: Callable[[Term], Term], length: Term, n: Term) -> None:
        self.at, self.length, self.n = at, length, n
        self.rank, self.skip = c.theory.function("rank"), c.theory.function("skip")
        """The number of checks among the first k positions, and before symbol i of the message."""

        def ascending(i: Term, j: Term) -> Term:
            room = And(at(i) > i, at(j) - at(i) >= j - i, n - at(j) >= length - 1 - j)
            return Implies(And(i >= 0, i <= j, j < length), room)

        c.proof.assume([between(0, length, n + 1)])
        self.ascending = c.proof.assume_all(ascending)

    def holds(self, k: Term) -> Term:
        """Whether index k, which is position k + 1, is a check."""
        return And(self.rank(k) < self.length, self.at(self.rank(k)) == k + 1)

    def before(self, j: Term) -> Term:
        return either(j > 0, self.at(j - 1), 0)


class Listing(NamedTuple):
    checks: Checks
    ranks: Lemma
    skips: Lemma

    def near(self, j: Term) -> list[Fact]:
        return [self.checks.ascending(j - 1, j), *(self.checks.ascending(i, i) for i in (j - 1, j))]

    def at(self, k: Term, *indices: Term) -> list[Fact]:
        """What there is to know of index k, and how it lies to the checks around these."""
        rank = self.checks.rank(k)
        return [*self.near(rank), *(self.ranks(j - less, k) for j in (rank, *indices) for less in (0, 1))]

    def next_to(self, k: Term) -> list[Fact]:
        """The rank grows at a check."""
        rank = self.checks.rank(k)
        return [
            *self.at(k),
            self.checks.ascending(rank, rank + 1),
            *(self.ranks(rank + more, k + 1) for more in (-1, 0, 1)),
        ]


def ghost_checks(c: Call, n: Term) -> Listing:
    checks = c.ghost("checks", lambda: Checks(c, c.theory.function("check"), c.theory.variable("checks"), n))
    c.requires(c.proving or checks.n == n)
    return Listing(checks, *c.lemma(counting, checks=checks))


def checks_argument(c: Call, n: Term) -> Listing:
    array = c.array("checks", dtype=np.int64)
    if c.proving:
        c.passes(checks=Checks(c, array, array.length, n))
    checks = c.session.ghosts["checks"]
    c.requires(array.length == checks.length, checks.n == n)
    c.requires_all(lambda j: Implies(between(0, j, array.length), array(j) == checks.at(j)))
    return Listing(checks, *c.lemma(counting, checks=checks))


@contract()
def counting(c: Call) -> tuple[Lemma, Lemma]:
    """The checks that `rank` and `skip` count are the first ones."""
    new = c.theory.variable
    checks = c.ghost("checks", lambda: Checks(c, c.theory.function("check"), new("checks"), new("n")))

    def lemma(counted: Any, place: Callable[[Term], Term]) -> Lemma:
        below = c.theory.function("below", 2)

        def first(j: Term, k: Term, number: Term, among: Term) -> Term:
            return And(
                between(0, number, among + 1), Implies(between(0, j, among), (place(j) <= k) == (j < number))
            )

        def so_far(among: Term, j: Term, k: Term) -> Term:
            return Implies(among <= checks.length, first(j, k, below(among, k), among))

        def using(among: Term, j: Term, k: Term) -> list[Fact]:
            step = below(among, k) == either(among > 0, below(among - 1, k) + count(place(among - 1) <= k), 0)
            return [Fact(step), *(checks.ascending(i, among - 1) for i in (j, below(among - 1, k)))]

        if c.proving:
            c.proof.settle()
            shown = c.proof.context.induct(
                "the first are counted", so_far, using, lambda among, j, k: [(below(among, k), k)]
            )
        return c.ensures_all(
            lambda j, k: first(j, k, counted(k), checks.length),
            lambda j, k: [Fact(counted(k) == below(checks.length, k)), shown(checks.length, j, k)],
        )

    return lemma(checks.rank, checks.at), lemma(checks.skip, lambda j: checks.at(j) - j - 1)


class Encoding:
    """The spec's encoder, check by check. `left(j)` is what the checks from j on leave of the deficit."""

    def __init__(self, theory: Theory, cell: Cell, checks: Checks, message: Word, a: Term) -> None:
        self.theory, self.cell, self.checks, self.message, self.a = theory, cell, checks, message, a
        self.spread, self.filled, self.left = map(theory.function, ("spread", "filled", "left"))
        theory.define(
            self.spread, lambda k: self.spread(k) == If(checks.holds(k), 0, message(k - checks.rank(k)))
        )
        theory.define(
            self.filled,
            lambda k: self.filled(k) == If(checks.holds(k), self.digit(checks.rank(k)), self.spread(k)),
        )
        self.weighted, self.word = Weighted(theory, self.spread), Word(theory, "encoding", cell.n, cell.q)
        self.deficit = theory.rem(a - self.weighted.prefix(cell.n), cell.modulus)

    def quotient(self, j: Term) -> Term:
        return self.theory.quot(self.left(j + 1), self.checks.at(j))

    def digit(self, j: Term) -> Term:
        return least(self.quotient(j), self.cell.q - 1)

    def step(self, j: Term) -> Fact:
        later = self.left(j + 1) - self.digit(j) * self.checks.at(j)
        return Fact(self.left(j) == If(j < self.checks.length, later, self.deficit))

    def symbol(self, k: Term) -> Fact:
        """The definition of `word`."""
        after = 0 if self.cell.kind == ONES else self.word(k + 1)
        return Fact(
            Implies(
                between(0, k, self.cell.n),
                self.word(k) == self.theory.rem(self.filled(k) + after, self.cell.q),
            )
        )


def ghost_encoding(c: Call, cell: Cell, checks: Checks, a: Term | None = None) -> Encoding:
    def arbitrary() -> Encoding:
        message = Word(c.theory, "message", cell.n - checks.length, cell.q)
        return Encoding(c.theory, cell, checks, message, c.theory.variable("a") if a is None else a)

    made = c.ghost("encoding", arbitrary)
    theirs, message = made.cell, made.message
    c.requires(
        made.checks is checks,
        theirs.kind == cell.kind,
        a is None or made.a == a,
        between(0, made.a, cell.modulus),
    )
    c.requires(theirs.n == cell.n, theirs.q == cell.q, theirs.period == cell.period)
    c.requires(message.length == cell.n - checks.length, message.q == cell.q)
    return made


@contract()
def greedy(c: Call) -> tuple[Lemma, Lemma]:
    """The encoder writes symbols, as large as the deficit allows, and the label sees what it wrote."""
    cell = ghost_cell(c)
    listing = ghost_checks(c, cell.n)
    checks, arithmetic = listing.checks, c.arithmetic
    made = ghost_encoding(c, cell, checks)

    def spent(j: Term) -> Term:
        full = Or(made.left(j) < checks.at(j), made.digit(j) == cell.q - 1)
        return Implies(
            between(0, j, checks.length + 1),
            And(
                between(0, made.left(j), made.deficit + 1),
                Or(j == checks.length, And(made.digit(j) >= 0, full)),
            ),
        )

    def using(j: Term) -> list[Fact]:
        check, quotient = checks.at(j), made.quotient(j)
        orders = (
            arithmetic.monotone(*pair, check)
            for pair in ((made.digit(j), quotient), (0, made.digit(j)), (quotient, 0))
        )
        return [made.step(j), checks.ascending(j, j), *orders]

    def seen(k: Term) -> Term:
        return Implies(between(0, k, cell.n), cell.weighed(made.word).at(k) == made.filled(k))

    def unwrapped(k: Term) -> list[Fact]:
        sums = (arithmetic.near(made.filled(k) + after, cell.q) for after in (0, made.word(k + 1)))
        return [made.symbol(k), rounds(checks.rank(k)), *listing.at(k), *sums]

    if c.proving:
        c.proof.use(arithmetic.above_sum(cell.unit, cell.period))
        rounds = c.proof.descend("the deficit is spent", checks.length, spent, using)
    return c.ensures_all(spent, lambda j: [rounds(j)]), c.ensures_all(seen, unwrapped)


class Reading:
    """What a decoder finds in a word: what its first j checks add, and whether each was filled greedily."""

    def __init__(self, word: Word, cell: Cell, checks: Checks) -> None:
        self.cell, self.checks, self.y = cell, checks, cell.weighed(word).at
        self.digit = word.theory.function("digit")
        word.theory.define(self.digit, lambda j: self.digit(j) == self.y(checks.at(j) - 1))
        self.added, self.greedy = word.theory.function("added"), word.theory.function("greedy", boolean=True)

    def step(self, j: Term) -> Fact:
        check, digit, earlier = self.checks.at(j - 1), self.digit(j - 1), self.added(j - 1)
        greedy = And(self.greedy(j - 1), Or(earlier < check, digit == self.cell.q - 1))
        return Fact(
            And(
                self.added(j) == either(j > 0, earlier + digit * check, 0),
                self.greedy(j) == Or(j <= 0, greedy),
            )
        )

    def valid(self, j: Term) -> Term:
        return And(self.greedy(j), self.added(j) < self.cell.modulus)

    def message(self, i: Term) -> Term:
        return self.y(i + self.checks.skip(i))


def ghost_reading(c: Call, cell: Cell, checks: Checks) -> tuple[Word, Reading]:
    word = ghost_word(c, "word", cell.n, cell.q)
    reading = c.ghost("reading", lambda: Reading(word, cell, checks))
    c.requires(
        reading.y is cell.weighed(word).at,
        reading.checks is checks,
        reading.cell.q == cell.q,
        reading.cell.period == cell.period,
    )
    return word, reading


class _Setting:
    """What the two lemmas about a reading share."""

    def __init__(self, c: Call) -> None:
        self.cell = cell = ghost_cell(c)
        self.listing = ghost_checks(c, cell.n)
        self.checks = checks = self.listing.checks
        self.made, (self.word, self.reading) = ghost_encoding(c, cell, checks), ghost_reading(c, cell, checks)
        if c.proving:
            self.rounds, self.seen = c.lemma(greedy, cell=cell)

    def check(self, j: Term) -> list[Fact]:
        """Check j is at the index of that rank."""
        k = self.checks.at(j) - 1
        return [*self.listing.near(j), *self.listing.at(k, j), self.seen(k), self.rounds(j)]


@contract()
def is_read_back(c: Call) -> Lemma:
    """The encoder's word is valid, and holds the message."""
    s = _Setting(c)
    made, reading, checks, skips = s.made, s.reading, s.checks, s.listing.skips
    c.requires(Each(s.word, lambda k: s.word(k) == made.word(k), c.why))

    def so_far(j: Term) -> Term:
        return Implies(
            j <= checks.length, And(reading.greedy(j), reading.added(j) == made.left(j) - made.left(0))
        )

    def using(j: Term) -> list[Fact]:
        same = c.arithmetic.product(
            reading.digit(j - 1), checks.at(j - 1), made.digit(j - 1), checks.at(j - 1)
        )
        return [reading.step(j), made.step(j - 1), s.rounds(0), *s.check(j - 1), same]

    def placed(i: Term) -> list[Fact]:
        j = checks.skip(i)
        return [skips(j - 1, i), skips(j, i), *s.listing.near(j), *s.listing.at(i + j, j), s.seen(i + j)]

    if c.proving:
        whole = c.proof.induct("the checks add what the encoder spent", so_far, using)(checks.length)
        c.proof.use(
            whole, s.rounds(0), s.rounds(checks.length), c.arithmetic.above_sum(s.cell.unit, s.cell.period)
        )
    c.ensures(reading.valid(checks.length))
    return c.ensures_all(
        lambda i: Implies(between(0, i, made.message.length), reading.message(i) == made.message(i)), placed
    )


@contract()
def is_encoded(c: Call) -> Lemma:
    """A valid word with the label, which holds the message, is the encoder's."""
    s = _Setting(c)
    cell, made, reading, checks, listing, arithmetic = (
        s.cell,
        s.made,
        s.reading,
        s.checks,
        s.listing,
        c.arithmetic,
    )
    n, m, y = cell.n, checks.length, cell.weighed(s.word)
    c.requires(reading.valid(m), cell.label(s.word) == made.a)
    holds_it = c.requires_all(
        lambda i: Implies(between(0, i, n - m), reading.message(i) == made.message(i)), c.why
    )

    def in_message(k: Term) -> list[Fact]:
        j = checks.rank(k)
        return [*listing.at(k), *(listing.skips(j - less, k - j) for less in (0, 1)), holds_it(k - j)]

    def splits(k: Term) -> Term:
        return Implies(k <= n, y.prefix(k) == made.weighted.prefix(k) + reading.added(checks.rank(k)))

    def split(k: Term) -> list[Fact]:
        j, same = checks.rank(k - 1), arithmetic.product
        terms = (
            same(k, y.at(k - 1), checks.at(j), reading.digit(j)),
            *(same(k, made.spread(k - 1), k, v) for v in (0, y.at(k - 1))),
        )
        return [
            y.step(k),
            made.weighted.step(k),
            reading.step(j + 1),
            reading.step(0),
            *listing.next_to(k - 1),
            free(k - 1),
            *terms,
        ]

    def refilled(j: Term) -> Term:
        return And(
            reading.greedy(j), made.left(j) == reading.added(j), Or(j == m, made.digit(j) == reading.digit(j))
        )

    def refill(j: Term) -> list[Fact]:
        check, digit = checks.at(j), reading.digit(j)
        divided = (
            arithmetic.exact(made.left(j + 1), check, digit),
            arithmetic.monotone(made.quotient(j), digit, check),
        )
        return [
            made.step(j),
            reading.step(j + 1),
            positive(j),
            checks.ascending(j, j),
            *divided,
            arithmetic.product(made.digit(j), check, digit, check),
        ]

    if c.proving:
        c.lemma(telescoping, cell=cell)
        c.proof.settle()
        free = c.proof.context.show_all(
            "the other positions hold the message",
            lambda k: Implies(And(between(0, k, n), Not(checks.holds(k))), y.at(k) == made.spread(k)),
            in_message,
        )
        positive = c.proof.induct(
            "the checks add nothing negative",
            lambda j: Implies(j <= m, reading.added(j) >= 0),
            lambda j: [
                reading.step(j),
                checks.ascending(j - 1, j - 1),
                arithmetic.monotone(0, reading.digit(j - 1), checks.at(j - 1)),
            ],
        )
        whole = c.proof.induct("the syndrome is the message's and the checks'", splits, split)(n)
        laps = c.theory.quot(cell.syndrome(s.word), cell.modulus)
        facts = (
            whole,
            positive(m),
            *listing.at(n, m),
            *listing.near(m),
            arithmetic.exact(made.a - made.weighted.prefix(n), cell.modulus, -laps),
        )
        c.proof.show("the checks add the deficit", *facts, made.deficit == reading.added(m))
        digits = c.proof.descend("the encoder writes the same checks", m, refilled, refill)
        equal = c.proof.descend(
            "and so the same word",
            n,
            lambda k: s.word(k) == made.word(k),
            lambda k: [s.seen(k), free(k), digits(checks.rank(k)), *listing.at(k)],
        )
    return c.ensures_all(lambda k: Implies(between(0, k, n), s.word(k) == made.word(k)), lambda k: [equal(k)])
