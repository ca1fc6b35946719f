"""The steps that say whether one error leads from a word to a read."""

from typing import Any, NamedTuple

from diffvt._kernels.jit import CLEAN, FAILED
from diffvt._numbers import MAX_N
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, between
from diffvt_proofs.theorems.scripts import Lemma
from diffvt_proofs.theorems.scripts.kernels import Claim, Clauses, contract, with_hints
from diffvt_proofs.theorems.scripts.lemmas import agree_below
from diffvt_proofs.theorems.semantics import Seq, greatest, least, recursion
from diffvt_proofs.theorems.semantics.kernels import MOST, Number
from diffvt_proofs.theorems.statements.kernels import Damage, Each, count


@contract("balls.agreement")
def agreement(c: Clauses) -> None:
    x, z, width = c.array("x"), c.array("z"), c.constant("words", "WIDTH")
    i, j, backwards = c.integer("i", -MOST, MOST), c.integer("j", -MOST, MOST), c.case("backwards", (0, 1))
    c.requires(i >= 0, j >= 0, i + width <= x.length, j + width <= z.length)

    def distance(k: Expr) -> Expr:
        return width - 1 - k if backwards else k

    def so_far(size: Expr, done: Expr) -> list[Claim]:
        def agrees(p: Expr) -> Expr:
            return Implies(And(between(0, p - j, done), distance(p - j) < size), z(p) == x(p - j + i))

        return [Each(z, agrees), Or(size == width, x(i + distance(size)) != z(j + distance(size)))]

    c.invariant("k", count=(0, width))(lambda v: so_far(v.count, v.k))
    c.ensures(*so_far(c.run((0, width)).result, width))


@contract("balls.burst_starts")
def burst_starts(c: Clauses) -> tuple[Expr, Expr]:
    word, read = c.array("word"), c.array("read")
    n, m, shorter = word.length, read.length, least(word.length, read.length)

    def heads(head: Expr, seen: Expr) -> list[Claim]:
        agree, end = Each(read, agree_below(head, read, word)), least(seen, shorter)
        return [agree, head <= end, Implies(head < end, read(head) != word(head))]

    def tails(tail: Expr, seen: Expr) -> list[Claim]:
        agree = Each(read, lambda k: Implies(between(m - tail, k, m), read(k) == word(k - m + n)))
        end = least(seen, shorter)
        return [agree, tail <= end, Implies(tail < end, read(m - 1 - tail) != word(n - 1 - tail))]

    c.invariant("i", head=(0, MOST), tail=(0, MOST))(lambda v: [*heads(v.head, v.i), *tails(v.tail, v.i)])
    c.invariant("start", head=(0, MOST))(lambda v: heads(v.head, v.start))
    c.invariant("start'", tail=(0, MOST))(lambda v: tails(v.tail, v.start))
    first, last = c.run((0, MOST), (0, MOST)).result
    c.ensures(*heads(last, shorter), *tails(shorter - first, shorter), first <= shorter)
    return first, last


class Judged(NamedTuple):
    error: Damage
    explains: Lemma


def _truth(c: Clauses, word: Seq, read: Seq, sub: int) -> Damage:
    """If `hit`, there is such an error at `origin`."""
    truth = Damage(word, read, c.ghost("origin"), read.length - word.length, sub)
    c.requires(*with_hints(truth.claims(c.flag("hit")), c.why))
    return truth


def _judged(c: Clauses, error: Damage, status: Expr, allowed: Expr) -> Judged:
    found = status != FAILED
    c.ensures(Implies(And(c.ghosts["hit"], allowed), found))
    c.ensures(Implies(found, And(allowed, error.fits, status == error.status)))
    return Judged(error, c.ensures_all(lambda k: Implies(found, error.at(k))))


@contract("balls.explain")
def explain(c: Clauses) -> Judged:
    """With no window."""
    word, read = c.array("word"), c.array("read")
    truth = _truth(c, word, read, c.case("sub", (0, 1)))
    c.integer("start", 0, 0)
    c.requires(c.integer("stop", 0, MOST) >= word.length + read.length)
    status = c.run((CLEAN, FAILED)).result

    def place() -> Expr:
        first, last = c.proof.results["burst_starts"]
        return If(truth.change != 0, first, If(last == word.length, -1, last))

    return _judged(c, truth._replace(place=c.exists("place", place)), status, True)


@contract("tiles.judge")
def judge(c: Clauses) -> Judged:
    n, most = c.integer("n", 0, MAX_N), 2 * MAX_N
    change, sub = c.number(Number("length", ((-most, -1), (0, 0), (1, most)), "n")), c.case("sub", (0, 1))
    word, read, before = c.array("word"), c.array("read"), c.vector("status", "uint8", written=True)
    c.requires(between(0, length := n + change, most + 1), word.length >= n, read.length >= length)
    truth = _truth(c, Seq(n, word.table), Seq(length, read.table), sub)
    head = recursion("head", 0, lambda i, earlier: If(And(earlier == i, word(i) == read(i)), i + 1, earlier))

    @c.invariant("i")
    def _(v: Any) -> list[Claim]:
        h, gained = head(v.i), greatest(length - n, 0)

        def explained(k: Expr) -> Expr:
            shifted = between(h + gained + (sub and isinstance(change, int)), k, v.i + gained)
            after = Implies(And(v.hit != 0, shifted), read(k) == word(k - truth.change))
            return And(agree_below(h, read, word)(k), after)

        heads = between(0, h, v.i + 1), v.same == count(h == v.i), Or(h == v.i, read(h) != word(h))
        return [*heads, Each(read, explained), Implies(c.ghosts["hit"], v.hit != 0)]

    status, last = c.run().status, head(least(n, length))
    place = c.exists("place", lambda: If(And(truth.change == 0, last == n), -1, last))
    return _judged(c, truth._replace(place=place), status, before != FAILED)
