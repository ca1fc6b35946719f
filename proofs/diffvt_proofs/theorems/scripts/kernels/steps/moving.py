"""The steps that move symbols without computing with them."""

from functools import partial
from typing import Any

from diffvt._numbers import MAX_N
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, Table, between, instance
from diffvt_proofs.theorems.scripts import Hint, Lemma, logic, unfolded
from diffvt_proofs.theorems.scripts.arithmetic import exact
from diffvt_proofs.theorems.scripts.context import mention
from diffvt_proofs.theorems.scripts.kernels import Claim, Clauses, Proving, contract
from diffvt_proofs.theorems.scripts.lemmas import agree_below
from diffvt_proofs.theorems.semantics import Seq, either, quot, rem
from diffvt_proofs.theorems.semantics.kernels import MOST
from diffvt_proofs.theorems.statements.kernels import PLANES, Each, bit, high, two_to


@contract("checks.transfer")
def transfer(c: Clauses) -> None:
    source, target = c.array("source"), c.array("target", written=True)
    start, at, size = (c.integer(name, -MOST, MOST) for name in ("start", "at", "count"))
    inside = And(start >= 0, at >= 0, start + size <= source.length, at + size <= target.length)
    c.requires(Or(size <= 0, inside))

    def copied(now: Seq, done: Expr) -> Each:
        return Each(now, lambda k: now(k) == If(between(at, k, at + done), source(k - at + start), target(k)))

    c.invariant("i")(lambda v: [copied(v.target, v.i)])
    c.ensures(copied(c.run().target, size))


@contract("words.clear")
def clear(c: Clauses) -> None:
    length = c.array("x", written=True, dtype="uint8" if c.on_lanes else None).length

    def zeros(x: Seq, done: Expr) -> Each:
        return Each(x, agree_below(done, x, lambda _: 0))

    c.invariant("i")(lambda v: [zeros(v.x, v.i)])
    c.ensures(zeros(c.run().x, length))


def _row(c: Clauses, whole: str, written: bool) -> tuple[Seq, Expr, Expr, Expr, Lemma]:
    """The arguments that name the symbols first + i·stride of a word, for i below the length."""
    word, first = c.array(whole, written), c.integer("first", 0, MAX_N)
    stride = c.integer("stride", 1, 1 if c.is_plainly("stride", 1) else MAX_N)
    length = c.integer("length", 0, MAX_N + 2)
    inside = c.requires_all(lambda i: Implies(between(0, i, length), first + i * stride < word.length), c.why)
    if c.proving:
        c.proof.use(inside(length - 1))
    return word, first, stride, length, inside


def _picks(c: Clauses, mask: Expr, is_whole: bool) -> Expr:
    """The ghost `shift` says which plane the mask picks. It is −1 for the whole symbol."""
    if is_whole:
        return -1
    shift = c.ghost("shift")
    picks = mask == If(shift < 0, 0, two_to(shift))
    c.requires(unfolded(two_to(shift)), between(-1, shift, PLANES), picks, mask <= c.top)
    return shift


@contract("cells.digit")
def digit(c: Clauses) -> None:
    mask = c.case("mask", (0, *(1 << e for e in range(8 if c.on_lanes else PLANES))))
    symbol, shift, _ = c.integer("symbol", 0, c.largest), _picks(c, mask, c.cases[0] == 0), c.array("x")
    result, bits = c.run((0, c.largest)).result, unfolded(high(symbol, shift), high(symbol, shift + 1))
    c.ensures(bits, result == bit(symbol, shift))


@contract("words.take", "tiles.take")
def take(c: Clauses) -> None:
    word, first, stride, length, inside = _row(c, "tile" if c.on_lanes else "word", False)
    is_whole = c.is_plainly("mask", 0)
    shift = _picks(c, c.integer("mask", 0, 0 if is_whole else c.largest), is_whole)
    c.requires(c.array("x", written=True).length >= length + (not c.on_lanes))

    def taken(x: Seq, done: Expr) -> Each:
        return Each(x, agree_below(done, x, lambda i: bit(word(first + i * stride), shift)))

    c.invariant("i")(lambda v: [inside(v.i), taken(v.x, v.i)])
    x = c.run().x
    c.ensures(taken(x, length), c.on_lanes or x(length) == 0)


@contract("words.put", "tiles.put")
def put(c: Clauses) -> None:
    whole = "tile" if c.on_lanes else "word"
    word, first, stride, length = _row(c, whole, True)[:4]
    x, lower = c.array("x"), c.integer("lower", 0, 0 if c.is_plainly("lower", 0) else 1)
    plain = isinstance(stride, int)

    def symbol(k: Expr, i: Expr) -> Expr:
        return either(lower == 0, x(i), 2 * word(k) + x(i))

    def small(i: Expr) -> Expr:
        return Implies(between(0, i, length), symbol(first + i * stride, i) <= c.top)

    def written(now: Seq, done: Expr, *hints: Hint) -> Each:
        def at(k: Expr) -> Expr:
            i = k - first if plain else quot(k - first, stride)
            in_row = And(plain or rem(k - first, stride) == 0, between(0, i, done))
            return now(k) == If(in_row, symbol(k, i), word(k))

        return Each(now, at, () if plain else hints)

    @c.invariant("i")
    def _(v: Any) -> list[Claim]:
        so_far = written(v[whole], v.i, lambda k: exact(k - first, stride, v.i - 1))
        return [fits(v.i), so_far]

    c.requires(x.length >= length)
    fits = c.requires_all(small, c.why)
    c.ensures(written(c.run()[whole], length))


@contract("lanes.shuffle", "lanes.unshuffle")
def shuffle(c: Clauses) -> Lemma:
    source, quarter = c.array("source", dtype="uint8"), c.integer("quarter", 0, MOST)
    c.requires(source.length >= 4 * quarter, c.array("target", True, "uint8").length >= 4 * quarter)

    def moved(target: Seq, done: Expr, i: Expr) -> Expr:
        mixed, dealt = (target, source) if c.name == "lanes.shuffle" else (source, target)
        four = [mixed(4 * i + j) == dealt(j * quarter + i) for j in range(4)]
        return Implies(between(0, i, done), And(four))

    item = Seq(0, Table("item"))  # Mentioning item(i) calls up what the invariant says of i.
    c.invariant("i")(lambda v: [Each(item, partial(moved, v.target, v.i), lambda i: mention(item(i)))])
    return c.ensures_all(partial(moved, c.run().target, quarter), lambda i: mention(item(i)))


@contract("lanes.load", "lanes.store")
def transpose(c: Clauses) -> None:
    """Its contract is fixed. Each round of its own proof moves a symbol as one shuffle does."""
    loads = c.name == "lanes.load"
    c.requires(True)
    if not isinstance(c, Proving):
        return c.ensures(Each(c.run()["tile" if loads else "words"], lambda i: True))
    rounds, lanes, length = list[Lemma](), c.constant("lanes", "LANES"), c.arguments.width
    for step in ("shuffle", "unshuffle"):
        c.hook("after", step)(lambda _, step=step: rounds.append(c.proof.results[step]))
    c.run()

    def moves(lane: int) -> Hint:
        scale, rest, origin = lanes, lane, 0  # The symbol lies at origin·length + scale·i + rest.
        for moved in rounds[::-1] if loads else rounds:
            scale, origin = scale // 4, origin // 4
            yield moved(origin * length + scale * i + rest // 4)
            rest, origin = rest // 4, origin + rest % 4 * lanes // 4

    i, goals = c.proof.context.unknowns.variable("i"), c.brief.conclusions([])
    whole = And([instance(goal, i) for goal in goals])
    each_lane = logic().conjuncts(c.proof.context.show(c.after.ensured, whole, map(moves, range(lanes))))
    c.proof.bench.theorems.extend(logic().generalise([i], fact) for fact in each_lane)
