"""The steps that find one error in a cell and undo it."""

from functools import partial
from typing import Any, NamedTuple

from diffvt._kernels.cells import ASCENTS, ONES, TURNS
from diffvt._kernels.jit import CLEAN, CORRECTED, FAILED
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, between
from diffvt_proofs.theorems.scripts import Hint, Lemma
from diffvt_proofs.theorems.scripts.arithmetic import monotone, offsets, product
from diffvt_proofs.theorems.scripts.kernels import Claim, Clauses, contract
from diffvt_proofs.theorems.scripts.kernels.lemmas.errors import Bursts, effect, one_source
from diffvt_proofs.theorems.scripts.kernels.lemmas.words import allows, cell_argument, step, stretch, turns
from diffvt_proofs.theorems.scripts.lemmas import agree_below
from diffvt_proofs.theorems.semantics import greatest, least, quot, rem
from diffvt_proofs.theorems.statements.kernels import Cell, Damage, Each, Word, count, holds


class Diagnosis(NamedTuple):
    symbol: Expr
    amount: Expr
    explains: Lemma
    """Of a syndrome that differs from the read's by residue + unit·amount: when it has the label."""


@contract("cells.diagnose")
def diagnose(c: Clauses) -> Diagnosis:
    cell, change, most = cell_argument(c), c.case("length", range(-2, 3), base="cell.n"), c.longest + 2
    syndrome = c.integer("syndrome", 0, (c.largest + 1) * most * (most + 1))
    marks, head = c.integer("count", 0, max(most, 65535)), c.integer("head", 0, c.largest)
    label = c.integer("label", 0, 2 * (c.largest + 1) * most)
    c.requires(allows(cell, change), label < cell.modulus)
    symbol, amount = c.run((0, c.largest), (0, 2 * most)).result
    unit, period, modulus, sign = cell.unit, cell.period, cell.modulus, -1 if change < 0 else 1
    residue = 0 if cell.kind == ONES else symbol % 2 if change == -2 else symbol
    second = count(And(change == -2, amount > head + 2 * marks))
    guess = count(amount > marks) if cell.kind == ONES else residue + 2 * second
    if c.proving:
        rounds, excess = (f(syndrome + modulus - label, modulus) for f in (quot, rem))
        laps, off = c.proof.named(rounds - 1 + count(And(change < 0, excess > 0))), residue + unit * amount
        cases = (product(modulus, laps, modulus, rounds - less) for less in (0, 1))
        c.proof.show("the offset's parts", *cases, syndrome - label == sign * off + modulus * laps)
        c.proof.use(monotone(period, amount, unit))
    c.ensures(symbol == guess, between(0, residue, unit), amount < period)

    def explains(other: Expr, their_residue: Expr, their_amount: Expr) -> Expr:
        related = other == syndrome - sign * (their_residue + unit * their_amount)
        possible = And(related, between(0, their_residue, unit), between(-period, their_amount, 3 * period))
        same = And(their_residue == residue, Or([their_amount == amount + w * period for w in range(-1, 3)]))
        return Implies(possible, (rem(other, modulus) == label) == same)

    def each_lap(other: Expr, their_residue: Expr, their_amount: Expr) -> Hint:
        mine, theirs = (residue, amount), (their_residue, their_amount)
        return offsets(other, label, laps, unit, period, *(theirs + mine if change < 0 else mine + theirs))

    return Diagnosis(symbol, amount, c.ensures_all(explains, each_lap))


def _symbol_exists(bursts: Bursts, symbol: Expr) -> Expr:
    return between(0, symbol, 4 if bursts.kind == TURNS and not bursts.skip else bursts.read.q)


@contract("words.search")
def search(c: Clauses) -> Expr:
    """No place that it has passed fits. The ghost `place` is any one."""
    kind, skip = c.case("kind", (ASCENTS, ONES, TURNS)), c.case("skip", range(3))
    last, symbol = c.integer("last", 0, c.longest), c.integer("symbol", 0, c.largest)
    amount, period = c.integer("amount", 0, 2 * c.longest + 4), c.integer("period", 1, 2 * c.longest)
    read, origin, short = c.any_word("read", last + skip), c.ghost("place"), c.constant("words", "SHORT")
    bursts = Bursts(read, kind, skip)
    c.requires(*holds(c.array("read"), read, read.length + 1), _symbol_exists(bursts, symbol))
    c.requires(read.q <= c.top + 1, kind == ASCENTS or read.q == 2)
    sums, bounded = bursts.sums, c.lemma(stretch, word=read, kind=kind)
    fits, counts = partial(bursts.fits, symbol, amount, period), (0, c.longest + 1)

    def so_far(j: Expr, marks: Expr) -> list[Claim]:
        counted = Implies(j >= 0, marks == sums.count(j + skip))
        return [counted, marks <= last - j, Implies(fits(origin), origin <= j)]

    @c.invariant("j", measure=lambda v: v.j + 1, j=(-1, c.longest), untried=(0, c.longest), count=counts)
    def _(v: Any) -> list[Claim]:
        end, here = v.j + skip, origin + skip - (skip > 0)  # An inserted burst's own mark is the read's.
        hints = [step(sums, read.length), step(sums, here), bounded(origin + skip, end)]
        hints += [bounded(end - size, stop) for size in (v.long, short) for stop in (here, end)]
        return [*hints, *so_far(v.j, v.count)]

    c.invariant("i", count=counts)(lambda v: [step(sums, v.i + skip), *so_far(v.i, v.count)])
    place = c.run((-1, c.longest)).result
    c.ensures(Implies(place >= 0, fits(place)), Implies(fits(origin), place >= 0))
    return place


@contract("tiles.search")
def search_on_lanes(c: Clauses) -> Expr:
    cell = cell_argument(c)
    change, nowhere = c.case("length", (-2, -1, 1, 2), base="cell.n"), c.constant("tiles", "NOWHERE")
    read, origin, skip = c.word("read", cell.n + change, cell.q), c.ghost("place"), max(change, 0)
    symbol, amount = c.vector("symbols", "uint8"), c.vector("amounts", "int32", written=True)
    c.vector("places", "uint16", written=True)
    bursts, end = Bursts.of(read, cell, change), read.length - skip + 1
    c.requires(allows(cell, change), *holds(c.array("read"), read, read.length + 1))
    c.requires(_symbol_exists(bursts, symbol), between(0, amount, cell.period))
    sums, bounded = bursts.sums, c.lemma(stretch, word=read, kind=bursts.kind)
    fits = partial(bursts.fits, symbol, amount, cell.period)

    @c.invariant("stop")
    def _(v: Any) -> list[Claim]:
        return [
            *(step(sums, read.length), step(sums, read.length - 1), bounded(v.stop - 1 + skip, read.length)),
            Implies(v.stop > 0, v.amounts == amount - sums.count(v.stop - 1 + skip)),
            Or(v.places == end, fits(v.places)),
            Implies(And(fits(origin), origin >= v.stop), v.places < end),
        ]

    @c.invariant("scan.j")
    def _(v: Any) -> list[Claim]:
        return [
            *(step(sums, v.j + skip), bounded(v.j + skip, read.length - 1)),
            v.count < v.stop - v.j,
            Implies(v.j >= 0, v.count == sums.count(v.j + skip) - sums.count(v.stop - 1 + skip)),
            Or(v.spot == nowhere, fits(v.start + v.spot)),
            Implies(And(fits(origin), between(v.j + 1, origin, v.stop)), v.spot != nowhere),
        ]

    place = c.run().places
    c.ensures(Or(place == end, fits(place)), Implies(fits(origin), place < end))
    return If(place < end, place, -1)


class Mended(NamedTuple):
    error: Damage
    """Its word is the result."""
    status: Expr
    explains: Lemma
    recovers: Lemma


@contract("words.mend", "tiles.mend")
def mend(c: Clauses) -> Mended:
    """The result fails, or is a word with the label whose ball holds the read.

    If `hit`, then the ghost `sent` is such a word, and is the result.
    """
    cell, change, along = cell_argument(c), c.case("length", range(-2, 3), base="cell.n"), not c.on_lanes
    n, source, word = cell.n, c.array("read", written=c.on_lanes), c.array("word", written=True)
    read, hit = c.word("read", n + change, cell.q), c.flag("hit")
    truth = Damage(c.word("sent", n, cell.q), read, c.ghost("origin"), change, cell.sub)
    label = c.integer("label", 0, 2**48) if along else c.vector("labels", "uint32")
    before = CLEAN if along else c.vector("status", "uint8", written=True)
    c.requires(allows(cell, change), label < cell.modulus, before <= FAILED, word.length > n - c.on_lanes)
    c.requires(*holds(source, read, read.length), (word if along else source).length > read.length)
    c.requires(along or source.length >= n, *truth.claims(hit), Implies(hit, cell.label(truth.word) == label))
    own: Any = c.proving and _Mending(c, cell, truth, hit)
    after = c.run((CLEAN, FAILED)) if along else c.run()
    result, status = Word(after.word.table, n, cell.q), c.exists("status", lambda: own.status())
    error = Damage(result, read, c.exists("place", lambda: own.place(status)), change, cell.sub)
    found = status != FAILED
    c.ensures(after.result == status if along else greatest(before, status) == after.status)
    c.ensures(*holds(after.word, result, n + along))
    c.ensures(Implies(hit, found), keep=True)
    c.ensures(Implies(found, And(error.fits, status == error.status)))
    explains = c.ensures_all(lambda k: Implies(found, error.at(k)))
    if own:
        own.apply(found, result, error.place)
    c.ensures(Implies(found, cell.label(result) == label), keep=True)
    equal = own and c.lemma(one_source, hit, change=change, word=result, place=error.place)
    recovers = c.ensures_all(lambda k: Implies(hit, result(k) == truth.word(k)), equal)
    return Mended(error, status, explains, recovers)


class _Mending:
    """The true error fits the diagnosis, so the search finds a place. Any place that fits gives the label."""

    def __init__(self, c: Clauses, cell: Cell, truth: Damage, hit: Expr) -> None:
        self.c, self.cell, self.truth, self.hit, self.change = c, cell, truth, hit, truth.change
        self.bursts = Bursts.of(truth.read, cell, self.change)
        c.hook("before", "diagnose")(self._bound)
        c.hook("after", "diagnose")(self._diagnosed)

        @c.invariant("splice.i")
        def _(v: Any) -> list[Claim]:
            def source(k: Expr) -> Expr:
                return v.read(If(k < v.places, k, greatest(k + self.change, 0)))

            return [Each(v.word, agree_below(v.i, v.word, source))]

    def _bound(self, _: Any) -> None:
        c, read = self.c, self.truth.read
        if self.bursts.kind == TURNS:
            c.lemma(turns, word=read)
        self.bounds = c.lemma(stretch, word=read, kind=self.bursts.kind)

    def apply(self, when: Expr, word: Word, place: Expr) -> None:
        """What the diagnosis says of a word that this error leads from."""
        c, end = self.c, self.truth.read.length
        parts = c.lemma(effect, when, change=self.change, word=word, place=place)
        c.proof.use(self.diagnosis.explains(self.cell.syndrome(word), *parts))
        c.proof.use(self.bounds(place + self.bursts.skip, end), step(self.bursts.sums, end))

    def _diagnosed(self, _: Any) -> None:
        c, j, self.diagnosis = self.c, self.truth.place, self.c.proof.results["diagnose"]
        fits = partial(self.bursts.fits, self.diagnosis.symbol, self.diagnosis.amount, self.cell.period)
        self.flipped = least(self.diagnosis.amount, self.cell.period - self.diagnosis.amount) - 1
        self.apply(self.hit, self.truth.word, j)
        if self.change < 0:
            c.proof.use(self.bounds(0, j + more) for more in (-1, 0, 1))
        if self.change == -2:  # The burst that the decoder looks for may lie one place from the true one.
            c.proof.use(step(self.bursts.sums, at) for at in (j - 1, j))
            j = c.proof.named(If(fits(j), j, If(fits(j - 1), j - 1, j + 1)))
        if self.change:
            c.proof.show("the true error fits the diagnosis", Implies(self.hit, fits(j)))
        c.passes(place=j)

    def status(self) -> Expr:
        if self.change:
            return If(self.c.proof.results["search"] >= 0, CORRECTED, FAILED)
        (symbol, amount, _), n, bit = self.diagnosis, self.cell.n, self.truth.read(self.flipped)
        flips = And(bool(self.cell.sub), Or(amount == n, (bit == 1) == (amount < n)))
        clean = And(amount == 0, self.cell.kind == ONES or symbol == 0)
        return If(clean, CLEAN, If(flips, CORRECTED, FAILED))

    def place(self, status: Expr) -> Expr:
        return self.c.proof.results["search"] if self.change else If(status == CLEAN, -1, self.flipped)
