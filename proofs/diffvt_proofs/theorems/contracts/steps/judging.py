"""The steps that say whether one error leads from a word to a read."""

from typing import Any, NamedTuple

import numpy as np

from diffvt._kernels.jit import CLEAN, FAILED
from diffvt._numbers import MAX_N
from diffvt_proofs.theorems.contracts.contract import MOST, Call, contract
from diffvt_proofs.theorems.contracts.formulas import count, greatest, least
from diffvt_proofs.theorems.contracts.ghosts.errors import Error
from diffvt_proofs.theorems.contracts.memory import Contents
from diffvt_proofs.theorems.contracts.proof import Claim, Each
from diffvt_proofs.theorems.induction.deduction import Lemma
from diffvt_proofs.theorems.semantics.formulas import And, If, Implies, Or
from diffvt_proofs.theorems.semantics.theory import Term, between


@contract("balls.agreement")
def agreement(c: Call) -> None:
    x, z, width = c.array("x"), c.array("z"), c.runner.constant("words", "WIDTH")
    i, j, backwards = c.integer("i", -MOST, MOST), c.integer("j", -MOST, MOST), c.case("backwards", (0, 1))
    c.requires(i >= 0, j >= 0, i + width <= x.length, j + width <= z.length)

    def so_far(size: Term, done: Term) -> list[Claim]:
        def distance(k: Term) -> Term:
            return width - 1 - k if backwards else k

        def agrees(p: Term) -> Term:
            return Implies(And(between(0, p - j, done), distance(p - j) < size), z(p) == x(p - j + i))

        return [Each(z, agrees), Or(size == width, x(i + distance(size)) != z(j + distance(size)))]

    c.invariant("k", count=(0, width))(lambda v: so_far(v.count, v.k))
    c.ensures(*so_far(c.run((0, width)).result, width))


@contract("balls.burst_starts")
def burst_starts(c: Call) -> tuple[Term, Term]:
    word, read = c.array("word"), c.array("read")
    n, length = word.length, read.length
    shorter = least(n, length)

    def heads(head: Term, stopped: Term) -> list[Claim]:
        agree = Each(read, lambda k: Implies(between(0, k, head), read(k) == word(k)))
        return [agree, head <= shorter, Implies(stopped, read(head) != word(head))]

    def tails(tail: Term, stopped: Term) -> list[Claim]:
        agree = Each(
            read, lambda k: Implies(between(length - tail, k, length), read(k) == word(k - length + n))
        )
        return [agree, tail <= shorter, Implies(stopped, read(length - 1 - tail) != word(n - 1 - tail))]

    @c.invariant("i", head=(0, MOST), tail=(0, MOST))
    def _(v: Any) -> list[Claim]:
        return [v.head <= v.i, v.tail <= v.i, *heads(v.head, v.head < v.i), *tails(v.tail, v.tail < v.i)]

    c.invariant("start", head=(0, MOST))(lambda v: [v.head == least(v.start, shorter), *heads(v.head, False)])
    c.invariant("start'", tail=(0, MOST))(
        lambda v: [v.tail == least(v.start, shorter), *tails(v.tail, False)]
    )
    first, last = c.run((0, MOST), (0, MOST)).result
    c.ensures(*heads(last, last < shorter), *tails(shorter - first, first > 0), first <= shorter)
    return first, last


class Judged(NamedTuple):
    error: Error
    explains: Lemma


def _truth(c: Call, word: Contents, read: Contents, sub: int) -> Error:
    """If `hit`, there is such an error at `origin`."""
    truth = Error(word, read, c.unknown("origin"), read.length - word.length, sub)
    c.requires(*truth.claims(c.flag("hit"), c.why))
    return truth


def _judged(c: Call, error: Error, status: Term, allowed: Term) -> Judged:
    found = status != FAILED
    c.ensures(Implies(And(c.session.ghosts["hit"], allowed), found))
    c.ensures(Implies(found, And(allowed, error.fits, status == error.status)))
    return Judged(error, c.ensures_all(lambda k: Implies(found, error.at(k))))


@contract("balls.explain")
def explain(c: Call) -> Judged:
    """With no window."""
    word, read = c.array("word"), c.array("read")
    truth = _truth(c, word, read, c.case("sub", (0, 1)))
    c.integer("start", 0, 0)
    c.requires(c.integer("stop", 0, MOST) >= word.length + read.length)
    status = c.run((CLEAN, FAILED)).result

    def place() -> Term:
        first, last = c.session.results["burst_starts"]
        return If(truth.change != 0, first, If(last == word.length, -1, last))

    return _judged(c, truth._replace(place=c.exists("place", place)), status, True)


@contract("tiles.judge")
def judge(c: Call) -> Judged:
    sign, n = c.choice(lambda: (-1, 0, 1)), c.integer("n", 0, MAX_N)
    if c.proving:  # Every length is of one of these three kinds.
        c.arguments["length"] = c.given("n") + sign * c.runner.unknown("size", 1, 2 * MAX_N)
    length, sub = c.runner.formulas.integer(c.given("length")), c.case("sub", (0, 1))
    word, read, before = c.array("word"), c.array("read"), c.vector("status", np.uint8, written=True)
    c.requires(between(0, length, 2 * MAX_N + 1), word.length >= n, read.length >= length)
    word, read = Contents(word.read, n), Contents(read.read, length)
    truth, gained = _truth(c, word, read, sub), greatest(length - n, 0)
    head = c.theory.recursion(
        "head", 0, lambda i, earlier: If(And(earlier == i - 1, word(i - 1) == read(i - 1)), i, earlier)
    )

    @c.invariant("i")
    def _(v: Any) -> list[Claim]:
        h = head(v.i)

        def explained(k: Term) -> Term:
            shifted = between(h + gained + (sub and not sign), k, v.i + gained)
            return And(
                Implies(between(0, k, h), read(k) == word(k)),
                Implies(And(v.hit != 0, shifted), read(k) == word(k - truth.change)),
            )

        complete = Implies(c.session.ghosts["hit"], v.hit != 0)
        return [
            between(0, h, v.i + 1),
            v.same == count(h == v.i),
            v.hit <= 1,
            Or(h == v.i, read(h) != word(h)),
            Each(read, explained),
            complete,
        ]

    status, h = c.run().status, head(least(n, length))
    error = truth._replace(place=c.exists("place", lambda: If(And(truth.change == 0, h == n), -1, h)))
    c.ensures(status <= FAILED)
    return _judged(c, error, status, before != FAILED)
