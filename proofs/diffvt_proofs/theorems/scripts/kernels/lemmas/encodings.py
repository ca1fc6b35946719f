"""Check positions, the encoder of a cell, and how its codewords are told from the others."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import z3

from diffvt_proofs.theorems.logic import And, Expr, Function, Implies, Not, Or, Theorem, between, recurse
from diffvt_proofs.theorems.scripts.context import Lemma
from diffvt_proofs.theorems.scripts.kernels.contract import Clauses, ghost_number, ghost_table
from diffvt_proofs.theorems.scripts.kernels.lemmas.words import (
    differences,
    ghost_cell,
    ghost_word,
    step,
    telescoping,
)
from diffvt_proofs.theorems.semantics.spec.values import either
from diffvt_proofs.theorems.semantics.symbols import bound, quot, recursion, tabulated
from diffvt_proofs.theorems.statements.kernels.cells import (
    Cell,
    Checks,
    Each,
    Encoding,
    Word,
    count,
    schematic,
)


def skips(checks: Checks) -> Function:
    """How many of the first j checks lie before symbol i of the message, as a function of i and j."""
    i = bound()
    return recursion("skip", 0, lambda j, before: before + count(checks.at(j) - j - 1 <= i), i)


def start_of(checks: Checks, j: Expr) -> Expr:
    """Where the stretch of the message before check j starts."""
    return either(j > 0, checks.at(j - 1), 0)


class Listing(NamedTuple):
    checks: Checks
    ascending: Lemma
    ranks: Lemma
    skips: Lemma

    def near(self, j: Expr) -> list[Theorem]:
        return [self.ascending(j - 1, j), *(self.ascending(i, i) for i in (j - 1, j))]

    def at(self, k: Expr, *indices: Expr) -> list[Theorem]:
        """What there is to know of index k, and how it lies to the checks around these."""
        rank = self.checks.rank(k)
        return [*self.near(rank), *(self.ranks(j - less, k) for j in (rank, *indices) for less in (0, 1))]

    def next_to(self, k: Expr) -> list[Theorem]:
        """The rank grows at a check."""
        rank = self.checks.rank(k)
        return [
            *self.at(k),
            self.ascending(rank, rank + 1),
            *(self.ranks(rank + more, k + 1) for more in (-1, 0, 1)),
        ]


def listing_of(c: Clauses, checks: Checks, ascending: Lemma) -> Listing:
    return Listing(checks, ascending, *c.lemma(counting, checks=checks, ascending=ascending))


def _in_order(c: Clauses, checks: Checks) -> Lemma:
    """A caller passes the lemma `ascending` with its checks."""
    theirs: Any = c.session.ghosts.get("ascending")
    c.requires(checks.bounded)
    own = c.requires_all(checks.ordered, lambda i, j: [theirs(i, j)])
    if c.own:
        c.passes(checks=checks, ascending=own)
    return own or theirs


def _any_checks(c: Clauses, n: Expr) -> Checks:
    return c.ghost("checks", lambda: Checks(ghost_table("checks"), ghost_number("checks"), n))


def ghost_checks(c: Clauses, n: Expr) -> Listing:
    checks = _any_checks(c, n)
    return listing_of(c, checks, _in_order(c, checks))


def checks_argument(c: Clauses, n: Expr) -> Listing:
    array = c.array("checks", dtype=np.int64)
    checks = Checks(array.table, array.length, n) if c.own else c.session.ghosts["checks"]
    if not c.own:
        c.proof.settle()
        c.proof.use(c.proof.context.equal_tables("the argument lists the checks", array.table, checks.at))
        c.proof.show("it lists them all", And(array.length == checks.length, n == checks.n))
    return listing_of(c, checks, _in_order(c, checks))


def counting(c: Clauses) -> tuple[Lemma, Lemma]:
    """The checks that `rank` and `skips` count are the first ones."""
    checks = _any_checks(c, ghost_number("n"))
    ascending = _in_order(c, checks)

    def lemma(below: Function, place: Callable[[Expr], Expr]) -> Lemma:
        def first(j: Expr, k: Expr, among: Expr) -> Expr:
            counted = below(k, among)
            return And(
                between(0, counted, among + 1),
                Implies(between(0, j, among), (place(j) <= k) == (j < counted)),
            )

        def using(among: Expr, j: Expr, k: Expr) -> list[Theorem]:
            return [
                c.proof.unfold(below(k, among)),
                *(ascending(i, among - 1) for i in (j, below(k, among - 1))),
            ]

        if c.proving:
            c.proof.settle()
            shown = c.proof.context.induct(
                "the first are counted",
                lambda among, j, k: Implies(among <= checks.length, first(j, k, among)),
                using,
                lambda among, j, k: [(below(k, among), k)],
            )
        return c.ensures_all(
            lambda j, k: first(j, k, checks.length), lambda j, k: [shown(checks.length, j, k)]
        )

    return lemma(checks.below, checks.at), lemma(skips(checks), lambda j: checks.at(j) - j - 1)


def ghost_encoding(c: Clauses, cell: Cell, checks: Checks, a: Expr | None = None) -> Encoding:
    def arbitrary() -> Encoding:
        message = Word(ghost_table("message"), cell.n - checks.length, cell.q)
        return Encoding(cell, checks, message, ghost_number("a") if a is None else a)

    made = c.ghost("encoding", arbitrary)
    c.requires(between(0, made.a, cell.modulus))
    return made


def greedy(c: Clauses) -> tuple[Lemma, Lemma]:
    """The encoder writes symbols, as large as the deficit allows, and the label sees what it wrote."""
    cell = ghost_cell(c)
    listing = ghost_checks(c, cell.n)
    checks, arithmetic = listing.checks, c.arithmetic
    made = ghost_encoding(c, cell, checks)

    def spent(j: Expr) -> Expr:
        full = Or(made.left(j) < checks.at(j), made.digit(j) == cell.q - 1)
        return Implies(
            between(0, j, checks.length + 1),
            And(
                between(0, made.left(j), made.deficit + 1),
                Or(j == checks.length, And(made.digit(j) >= 0, full)),
            ),
        )

    def using(j: Expr) -> list[Theorem]:
        check, quotient = checks.at(j), made.quotient(j)
        orders = (
            arithmetic.monotone(*pair, check)
            for pair in ((made.digit(j), quotient), (0, made.digit(j)), (quotient, 0))
        )
        return [step(c, made, j), listing.ascending(j, j), *orders]

    def seen(k: Expr) -> Expr:
        return Implies(between(0, k, cell.n), differences(cell, made.word).at(k) == made.filled(k))

    def unwrapped(k: Expr) -> list[Theorem]:
        sums = (arithmetic.near(made.filled(k) + after, cell.q) for after in (0, made.word(k + 1)))
        return [
            c.proof.unfold(made.symbol(k), made.symbol(k + 1)),
            rounds(checks.rank(k)),
            *listing.at(k),
            *sums,
        ]

    if c.proving:
        c.proof.use(arithmetic.above_sum(cell.unit, cell.period))
        rounds = c.proof.descend("the deficit is spent", checks.length, spent, using)
    return c.ensures_all(spent, lambda j: [rounds(j)]), c.ensures_all(seen, unwrapped)


class Reading:
    """What a decoder finds in a word: what its first j checks add, and whether each was filled greedily."""

    def __init__(self, word: Word, cell: Cell, checks: Checks) -> None:
        self.cell, self.checks, self.y = cell, checks, differences(cell, word).at
        self.digit, self._skips = tabulated("digit", lambda j: self.y(checks.at(j) - 1)), skips(checks)
        self.added = recursion("added", 0, lambda j, before: before + self.digit(j) * checks.at(j))

        def is_greedy(q: Expr) -> Function:
            j, before = bound(), z3.Bool("before")
            later = And(before, Or(self.added(j) < checks.at(j), self.digit(j) == q - 1))
            return recurse("greedy", [], j, bound(), [(before, True, later)])[0]

        self.greedy: Function = schematic(is_greedy, cell.q)

    def skip(self, i: Expr) -> Expr:
        return self._skips(i, self.checks.length)

    def valid(self, j: Expr) -> Expr:
        return And(self.greedy(j), self.added(j) < self.cell.modulus)

    def message(self, i: Expr) -> Expr:
        return self.y(i + self.skip(i))


def ghost_reading(c: Clauses, cell: Cell, checks: Checks) -> tuple[Word, Reading]:
    word = ghost_word(c, "word", cell.n, cell.q)
    return word, Reading(word, cell, checks)


class _ReadWord:
    """What the two lemmas about a reading share."""

    def __init__(self, c: Clauses) -> None:
        self.cell = cell = ghost_cell(c)
        self.listing = ghost_checks(c, cell.n)
        self.checks = checks = self.listing.checks
        self.made, (self.word, self.reading) = ghost_encoding(c, cell, checks), ghost_reading(c, cell, checks)
        if c.proving:
            self.rounds, self.seen = c.lemma(greedy, cell=cell)

    def check(self, j: Expr) -> list[Theorem]:
        """Check j is at the index of that rank."""
        k = self.checks.at(j) - 1
        return [*self.listing.near(j), *self.listing.at(k, j), self.seen(k), self.rounds(j)]


def is_read_back(c: Clauses) -> Lemma:
    """The encoder's word is valid, and holds the message."""
    s = _ReadWord(c)
    made, reading, checks, skipped = s.made, s.reading, s.checks, s.listing.skips
    c.requires(Each(s.word, lambda k: s.word(k) == made.word(k), c.why))

    def so_far(j: Expr) -> Expr:
        return Implies(
            j <= checks.length, And(reading.greedy(j), reading.added(j) == made.left(j) - made.left(0))
        )

    def using(j: Expr) -> list[Theorem]:
        same = c.arithmetic.product(
            reading.digit(j - 1), checks.at(j - 1), made.digit(j - 1), checks.at(j - 1)
        )
        return [step(c, reading, j), step(c, made, j - 1), s.rounds(0), *s.check(j - 1), same]

    def placed(i: Expr) -> list[Theorem]:
        j = reading.skip(i)
        return [skipped(j - 1, i), skipped(j, i), *s.listing.near(j), *s.listing.at(i + j, j), s.seen(i + j)]

    if c.proving:
        whole = c.proof.induct("the checks add what the encoder spent", so_far, using)(checks.length)
        c.proof.use(
            whole, s.rounds(0), s.rounds(checks.length), c.arithmetic.above_sum(s.cell.unit, s.cell.period)
        )
    c.ensures(reading.valid(checks.length))
    return c.ensures_all(
        lambda i: Implies(between(0, i, made.message.length), reading.message(i) == made.message(i)), placed
    )


def is_encoded(c: Clauses) -> Lemma:
    """A valid word with the label, which holds the message, is the encoder's."""
    s = _ReadWord(c)
    cell, made, reading, checks, listing, arithmetic = (
        s.cell,
        s.made,
        s.reading,
        s.checks,
        s.listing,
        c.arithmetic,
    )
    n, m, y = cell.n, checks.length, differences(cell, s.word)
    c.requires(reading.valid(m), cell.label(s.word) == made.a)
    holds_it = c.requires_all(
        lambda i: Implies(between(0, i, n - m), reading.message(i) == made.message(i)), c.why
    )

    def in_message(k: Expr) -> list[Theorem]:
        j = checks.rank(k)
        return [*listing.at(k), *(listing.skips(j - less, k - j) for less in (0, 1)), holds_it(k - j)]

    def splits(k: Expr) -> Expr:
        return Implies(k <= n, y.prefix(k) == made.weighted.prefix(k) + reading.added(checks.rank(k)))

    def split(k: Expr) -> list[Theorem]:
        j, same = checks.rank(k - 1), arithmetic.product
        terms = (
            same(k, y.at(k - 1), checks.at(j), reading.digit(j)),
            *(same(k, made.spread(k - 1), k, v) for v in (0, y.at(k - 1))),
        )
        return [
            step(c, y, k),
            step(c, made.weighted, k),
            step(c, reading, j + 1),
            step(c, reading, 0),
            *listing.next_to(k - 1),
            free(k - 1),
            *terms,
        ]

    def refilled(j: Expr) -> Expr:
        return And(
            reading.greedy(j), made.left(j) == reading.added(j), Or(j == m, made.digit(j) == reading.digit(j))
        )

    def refill(j: Expr) -> list[Theorem]:
        check, digit = checks.at(j), reading.digit(j)
        divided = (
            arithmetic.exact(made.left(j + 1), check, digit),
            arithmetic.monotone(made.quotient(j), digit, check),
        )
        return [
            step(c, made, j),
            step(c, reading, j + 1),
            positive(j),
            listing.ascending(j, j),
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
                step(c, reading, j),
                listing.ascending(j - 1, j - 1),
                arithmetic.monotone(0, reading.digit(j - 1), checks.at(j - 1)),
            ],
        )
        whole = c.proof.induct("the syndrome is the message's and the checks'", splits, split)(n)
        laps = quot(cell.syndrome(s.word), cell.modulus)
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
