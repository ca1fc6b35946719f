"""Check positions, the encoder of a cell, and how its codewords are told from the others."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from diffvt_proofs.theorems.logic import And, Expr, Function, Implies, Not, Or, Theorem, between
from diffvt_proofs.theorems.scripts import Hint, Lemma, unfolded
from diffvt_proofs.theorems.scripts.arithmetic import exact, near, product
from diffvt_proofs.theorems.scripts.kernels import Clauses, ghost_number, ghost_table
from diffvt_proofs.theorems.scripts.kernels.lemmas.words import differences, telescoping
from diffvt_proofs.theorems.scripts.lemmas import agree_below
from diffvt_proofs.theorems.semantics import bound, either, quot, recursion, tabulated
from diffvt_proofs.theorems.statements.kernels import Cell, Checks, Each, Encoding, Word, count
from diffvt_proofs.theorems.statements.kernels.cells import schematic


def skips(checks: Checks) -> Function:
    """How many of the first j checks lie before symbol i of the message, as a function of i and j."""
    i = bound()
    return recursion("skip", 0, lambda j, before: before + count(checks.at(j) - j - 1 <= i), i)


class Listing(NamedTuple):
    """Checks, with the lemmas that they ascend, and that `rank` and `skips` count the first of them."""

    checks: Checks
    ascending: Lemma
    ranks: Lemma
    skips: Lemma

    def encoding(self, c: Clauses, cell: Cell, a: Expr) -> Encoding:
        """A ghost, of any message."""
        message = Word(ghost_table("message"), cell.n - self.checks.length, cell.q)
        made = c.ghost("encoding", lambda: Encoding(cell, self.checks, message, a))
        c.requires(between(0, made.a, cell.modulus))
        return made

    def start(self, j: Expr) -> Expr:
        """Where the stretch of the message before check j starts."""
        return either(j > 0, self.checks.at(j - 1), 0)

    def near(self, j: Expr) -> list[Theorem]:
        return [self.ascending(j - 1, j), *(self.ascending(i, i) for i in (j - 1, j))]

    def at(self, k: Expr, *indices: Expr) -> list[Theorem]:
        """What there is to know of index k, and how it lies to the checks around these."""
        rank = self.checks.rank(k)
        return [*self.near(rank), *(self.ranks(j - less, k) for j in (rank, *indices) for less in (0, 1))]

    def skipping(self, j: Expr, i: Expr) -> Hint:
        """How symbol i of the message lies to check j, and the one before."""
        return self.skips(j - 1, i), self.skips(j, i)

    def next_to(self, k: Expr) -> Hint:
        """The rank grows at a check."""
        j = self.checks.rank(k)
        return self.at(k), self.ascending(j, j + 1), [self.ranks(j + more, k + 1) for more in (-1, 0, 1)]


def listing_of(c: Clauses, checks: Checks, ascending: Lemma) -> Listing:
    return Listing(checks, ascending, *c.lemma(counting, checks=checks, ascending=ascending))


def _in_order(c: Clauses, checks: Checks) -> Lemma:
    """A caller passes the lemma `ascending` with its checks."""
    theirs = c.proof.ghosts.get("ascending")
    c.requires(checks.bounded)
    own = c.requires_all(checks.ordered, theirs)
    if c.own:
        c.passes(checks=checks, ascending=own)
    return own or theirs


def _any_checks(c: Clauses, n: Expr) -> Checks:
    return c.ghost("checks", lambda: Checks(ghost_table("checks"), ghost_number("checks"), n))


def checks_argument(c: Clauses, n: Expr) -> Listing:
    array = c.array("checks", dtype="int64")
    checks = Checks(array.table, array.length, n) if c.own else c.proof.ghosts["checks"]
    if not c.own:
        c.proof.use(c.proof.context.equal_tables("the argument lists the checks", array.table, checks.at))
        c.proof.show("it lists them all", And(array.length == checks.length, n == checks.n))
    return listing_of(c, checks, _in_order(c, checks))


def counting(c: Clauses) -> tuple[Lemma, Lemma]:
    """The checks that `rank` and `skips` count are the first ones."""
    checks = _any_checks(c, ghost_number("n"))
    ascending = _in_order(c, checks)

    def of(below: Function, place: Callable[[Expr], Expr]) -> Lemma:
        def first(j: Expr, k: Expr, among: Expr) -> Expr:
            counted = Implies(between(0, j, among), (place(j) <= k) == (j < below(k, among)))
            return And(between(0, below(k, among), among + 1), counted)

        shown = c.proving and c.proof.context.induct(
            "the first are counted",
            lambda m, j, k: Implies(m <= checks.length, first(j, k, m)),
            lambda m, j, k: (unfolded(below(k, m)), [ascending(i, m - 1) for i in (j, below(k, m - 1))]),
            also=lambda m, j, k: [(below(k, m), k)],
        )
        return c.ensures_all(lambda j, k: first(j, k, checks.length), lambda j, k: shown(checks.length, j, k))

    return of(checks.below, checks.at), of(skips(checks), lambda j: checks.at(j) - j - 1)


def _any_encoding(c: Clauses) -> tuple[Cell, Listing, Encoding]:
    checks = _any_checks(c, (cell := c.cell()).n)
    listing = listing_of(c, checks, _in_order(c, checks))
    return cell, listing, listing.encoding(c, cell, ghost_number("a"))


def greedy(c: Clauses) -> tuple[Lemma, Lemma]:
    """The encoder writes symbols, as large as the deficit allows, and the label sees what it wrote."""
    cell, listing, made = _any_encoding(c)
    checks = listing.checks

    def spent(j: Expr) -> Expr:
        full = And(made.digit(j) >= 0, Or(made.left(j) < checks.at(j), made.digit(j) == cell.q - 1))
        within = between(0, made.left(j), made.deficit + 1)
        return Implies(between(0, j, checks.length + 1), And(within, Or(j == checks.length, full)))

    def unwrapped(k: Expr) -> Hint:
        sums = (near(made.filled(k) + after, cell.q) for after in (0, made.word(k + 1)))
        return unfolded(made.symbol(k), made.symbol(k + 1)), rounds(checks.rank(k)), listing.at(k), sums

    hints = lambda j: unfolded(made.left(j)), lambda j: listing.ascending(j, j)
    rounds = c.proving and c.proof.context.descend("the deficit is spent", checks.length, spent, hints)
    seen = agree_below(cell.n, differences(cell, made.word).at, made.filled)
    return c.ensures_all(spent, rounds), c.ensures_all(seen, unwrapped)


class Reading:
    """What a decoder finds in a word: what its first j checks add, and whether each was filled greedily."""

    def __init__(self, word: Word, cell: Cell, checks: Checks) -> None:
        self.word, self.cell, self.checks, self.y = word, cell, checks, differences(cell, word).at
        self.digit, self._skips = tabulated("digit", lambda j: self.y(checks.at(j) - 1)), skips(checks)
        self.added = recursion("added", 0, lambda j, before: before + self.digit(j) * checks.at(j))

        def so_far(j: Expr, before: Expr, q: Expr) -> Expr:
            return count(And(before == 1, Or(self.added(j) < checks.at(j), self.digit(j) == q - 1)))

        self._greedy = schematic(lambda q: recursion("greedy", 1, partial(so_far, q=q)), cell.q)

    def greedy(self, j: Expr) -> Expr:
        return self._greedy(j) == 1

    def step(self, j: Expr) -> Theorem:
        return unfolded(self.added(j), self._greedy(j))

    def skip(self, i: Expr) -> Expr:
        return self._skips(i, self.checks.length)

    def valid(self, j: Expr) -> Expr:
        return And(self.greedy(j), self.added(j) < self.cell.modulus)

    def message(self, i: Expr) -> Expr:
        return self.y(i + self.skip(i))


def is_read_back(c: Clauses) -> Lemma:
    """The encoder's word is valid, and holds the message."""
    cell, listing, made = _any_encoding(c)
    checks, m, word = listing.checks, listing.checks.length, c.word("word", cell.n, cell.q)
    reading = Reading(word, cell, checks)
    c.requires(Each(word, lambda k: word(k) == made.word(k), c.why))

    def so_far(j: Expr) -> Expr:
        return Implies(j <= m, And(reading.greedy(j), reading.added(j) == made.left(j) - made.left(0)))

    def one_check(after: Expr) -> Hint:
        j, check = after - 1, checks.at(after - 1)
        yield reading.step(after), unfolded(made.left(j)), rounds(0), listing.near(j), seen(check - 1)
        yield listing.at(check - 1, j), product(reading.digit(j), check, made.digit(j), check)

    def placed(i: Expr) -> Hint:
        j = reading.skip(i)
        return listing.skipping(j, i), listing.at(i + j, j), seen(i + j)

    if c.proving:
        rounds, seen = c.lemma(greedy)
        whole = c.proof.context.induct("the checks add what the encoder spent", so_far, one_check)
        c.proof.use(whole(m), rounds(0), rounds(m))
    c.ensures(reading.valid(m))
    return c.ensures_all(agree_below(made.message.length, reading.message, made.message), placed)


def is_encoded(c: Clauses) -> Lemma:
    """A valid word with the label, which holds the message, is the encoder's."""
    cell, listing, made = _any_encoding(c)
    n, checks, m, word = cell.n, listing.checks, listing.checks.length, c.word("word", cell.n, cell.q)
    reading, y, spread = Reading(word, cell, checks), differences(cell, word), made.weighted
    c.requires(reading.valid(m), cell.label(word) == made.a)
    holds_it = c.requires_all(agree_below(n - m, reading.message, made.message), c.why)
    if not c.proving:
        return c.ensures_all(agree_below(n, word, made.word))

    def is_spread(k: Expr) -> Expr:
        return Implies(And(between(0, k, n), Not(checks.holds(k))), y.at(k) == made.spread(k))

    def in_message(k: Expr) -> Hint:
        j = checks.rank(k)
        return listing.at(k), listing.skipping(j, k - j), holds_it(k - j)

    def no_loss(j: Expr) -> Expr:
        return Implies(j <= m, reading.added(j) >= 0)

    def splits(k: Expr) -> Expr:
        return Implies(k <= n, y.prefix(k) == spread.prefix(k) + reading.added(checks.rank(k)))

    def one_term(k: Expr) -> Hint:
        j = checks.rank(k - 1)
        yield unfolded(y.prefix(k), spread.prefix(k)), reading.step(j + 1), reading.step(0)
        yield listing.next_to(k - 1), free(k - 1), product(k, y.at(k - 1), checks.at(j), reading.digit(j))

    def refilled(j: Expr) -> Expr:
        same = Or(j == m, made.digit(j) == reading.digit(j))
        return And(reading.greedy(j), made.left(j) == reading.added(j), same)

    def one_check(j: Expr) -> Hint:
        yield unfolded(made.left(j)), reading.step(j + 1), positive(j), listing.ascending(j, j)
        yield exact(made.left(j + 1), checks.at(j), reading.digit(j))

    _, seen = c.lemma(greedy)
    c.lemma(telescoping)
    context = c.proof.context
    free = context.show_all("the other positions hold the message", is_spread, in_message)
    positive = context.induct("the checks add nothing negative", no_loss, reading.step)
    whole = context.induct("the syndrome is the message's and the checks'", splits, one_term)(n)
    laps = exact(made.a - spread.prefix(n), cell.modulus, -quot(cell.syndrome(word), cell.modulus))
    hints = whole, positive(m), *listing.at(n, m), laps
    c.proof.show("the checks add the deficit", *hints, made.deficit == reading.added(m))
    digits = c.proof.context.descend("the encoder writes the same checks", m, refilled, one_check)
    symbols = seen, free, lambda k: digits(checks.rank(k)), listing.at
    equal = c.proof.context.descend("and so the same word", n, lambda k: word(k) == made.word(k), symbols)
    return c.ensures_all(agree_below(n, word, made.word), equal)
