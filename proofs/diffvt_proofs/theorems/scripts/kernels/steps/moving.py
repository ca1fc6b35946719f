"""The steps that move symbols without computing with them."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from diffvt._numbers import MAX_N
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, Table, Theorem, between, instance
from diffvt_proofs.theorems.scripts.context import Lemma, no_hints
from diffvt_proofs.theorems.scripts.kernels.contract import Clauses, contract
from diffvt_proofs.theorems.scripts.kernels.guide import Proving
from diffvt_proofs.theorems.scripts.kernels.proof import Claim
from diffvt_proofs.theorems.semantics.kernels.contracts import MOST
from diffvt_proofs.theorems.semantics.kernels.memory import SYMBOL, Contents
from diffvt_proofs.theorems.semantics.spec.values import either
from diffvt_proofs.theorems.semantics.symbols import quot, rem
from diffvt_proofs.theorems.statements.kernels.cells import Each
from diffvt_proofs.theorems.statements.kernels.grids import PLANES, bit, high, two_to


@contract("checks.transfer")
def transfer(c: Clauses) -> None:
    source, target = c.array("source"), c.array("target", written=True)
    start, at, size = (c.integer(name, -MOST, MOST) for name in ("start", "at", "count"))
    c.requires(
        Or(size <= 0, And(start >= 0, at >= 0, start + size <= source.length, at + size <= target.length))
    )

    def copied(now: Contents, done: Expr) -> Each:
        return Each(now, lambda k: now(k) == If(between(at, k, at + done), source(k - at + start), target(k)))

    c.invariant("i")(lambda v: [copied(v.target, v.i)])
    c.ensures(copied(c.run().target, size))


@contract("words.clear")
def clear(c: Clauses) -> None:
    c.array("x", written=True, dtype=np.uint8 if c.on_lanes else SYMBOL)

    def zeros(x: Contents, done: Expr) -> Each:
        return Each(x, lambda k: Implies(between(0, k, done), x(k) == 0))

    c.invariant("i")(lambda v: [zeros(v.x, v.i)])
    x = c.run().x
    c.ensures(zeros(x, x.length))


def _row(c: Clauses, whole: str, written: bool) -> tuple[Contents, Expr, Expr, Expr, Lemma]:
    """The arguments that name the symbols first + i·stride of a word, for i below the length."""
    word, first = c.array(whole, written), c.integer("first", 0, MAX_N)
    stride, length = (
        c.integer("stride", 1, 1 if c.is_plainly("stride", 1) else MAX_N),
        c.integer("length", 0, MAX_N + 2),
    )
    inside = c.requires_all(lambda i: Implies(between(0, i, length), first + i * stride < word.length), c.why)
    return word, first, stride, length, inside


@contract("cells.digit")
def digit(c: Clauses) -> None:
    mask = c.case("mask", (0, *(1 << e for e in range(8 if c.on_lanes else PLANES))))
    symbol = c.integer("symbol", 0, c.largest)
    shift = -1 if c.cases[0] == 0 else c.unknown("shift")
    c.requires(
        mask == either(shift < 0, 0, two_to(shift)), c.proof.unfold(two_to(shift)), between(-1, shift, PLANES)
    )
    c.requires(mask <= c.top, c.array("x").length >= 0)
    result = c.run((0, c.largest)).result
    c.ensures(
        c.proof.unfold(high(symbol, shift), high(symbol, shift + 1)),
        result <= symbol,
        result == bit(symbol, shift),
    )


@contract("words.take", "tiles.take")
def take(c: Clauses) -> None:
    """The ghost `shift` says which plane the mask picks."""
    word, first, stride, length, inside = _row(c, "tile" if c.on_lanes else "word", False)
    plain = c.is_plainly("mask", 0)
    mask, shift = c.integer("mask", 0, 0 if plain else c.largest), -1 if plain else c.unknown("shift")
    c.requires(c.array("x", written=True).length >= length + (not c.on_lanes))
    if not plain:
        c.requires(
            c.proof.unfold(two_to(shift)),
            between(-1, shift, PLANES),
            mask == If(shift < 0, 0, two_to(shift)),
            mask <= c.top,
        )

    def taken(x: Contents, done: Expr) -> Each:
        return Each(x, lambda i: Implies(between(0, i, done), x(i) == bit(word(first + i * stride), shift)))

    if c.proving:
        c.proof.use(inside(length - 1), c.arithmetic.product(stride, length - 1, 1, length - 1))
    c.invariant("i")(lambda v: [inside(v.i), taken(v.x, v.i)])
    x = c.run().x
    c.ensures(
        taken(x, length)._replace(using=lambda i: [c.arithmetic.product(stride, i, 1, i)]),
        c.on_lanes or x(length) == 0,
    )


@contract("words.put", "tiles.put")
def put(c: Clauses) -> None:
    whole, exact = "tile" if c.on_lanes else "word", c.arithmetic.exact
    word, first, stride, length, inside = _row(c, whole, True)
    x, lower = c.array("x"), c.integer("lower", 0, 0 if c.is_plainly("lower", 0) else 1)

    def symbol(k: Expr, i: Expr) -> Expr:
        return either(lower == 0, x(i), 2 * word(k) + x(i))

    c.requires(x.length >= length)
    fits = c.requires_all(
        lambda i: Implies(between(0, i, length), symbol(first + i * stride, i) <= c.top), c.why
    )

    def written(now: Contents, done: Expr, using: Any = no_hints) -> Each:
        def at(k: Expr) -> Expr:
            plain = isinstance(stride, int)
            i = k - first if plain else quot(k - first, stride)
            in_row = And(plain or rem(k - first, stride) == 0, between(0, i, done))
            return now(k) == If(in_row, symbol(k, i), word(k))

        return Each(now, at, using)

    @c.invariant("i")
    def _(v: Any) -> list[Claim]:
        def using(k: Expr) -> list[Theorem]:
            row = c.arithmetic.product(stride, quot(k - first, stride), stride, v.i - 1)
            return [] if isinstance(stride, int) else [exact(k - first, stride, v.i - 1), row]

        return [
            inside(v.i),
            fits(v.i),
            *[exact(v.i * stride, stride, v.i)] * (not isinstance(stride, int)),
            written(getattr(v, whole), v.i, using),
        ]

    if c.proving:
        c.proof.use(inside(length - 1), c.arithmetic.product(stride, length - 1, 1, length - 1))
    c.ensures(
        written(
            getattr(c.run(), whole),
            length,
            lambda k: (
                []
                if isinstance(stride, int)
                else [
                    exact(k - first, stride, k - first),
                    c.arithmetic.product(stride, k - first, 1, k - first),
                ]
            ),
        )
    )


@contract("lanes.shuffle", "lanes.unshuffle")
def shuffle(c: Clauses) -> Lemma:
    source, quarter = c.array("source", dtype=np.uint8), c.integer("quarter", 0, MOST)
    c.requires(source.length >= 4 * quarter, c.array("target", True, np.uint8).length >= 4 * quarter)

    def moved(target: Contents, done: Expr, i: Expr) -> Expr:
        mixed, dealt = (target, source) if c.name == "lanes.shuffle" else (source, target)
        return Implies(
            between(0, i, done), And([mixed(4 * i + j) == dealt(j * quarter + i) for j in range(4)])
        )

    item = Table.variable("item")  # Asking for item(i) calls up what the invariant says of i.
    c.invariant("i")(
        lambda v: [
            Each(Contents(item, 0), partial(moved, v.target, v.i), lambda i: [c.proof.mention(item(i))])
        ]
    )
    target = c.run().target
    return c.ensures_all(lambda i: moved(target, quarter, i), lambda i: [c.proof.mention(item(i))])


@contract("lanes.load", "lanes.store")
def transpose(c: Clauses) -> None:
    """Its contract is fixed. Each round of its own proof moves a symbol as one shuffle does."""
    loads = c.name == "lanes.load"
    if not isinstance(c, Proving):
        c.requires(True)
        after = c.run()
        c.ensures(Each(after.tile if loads else after.words, lambda i: True))
        return
    c.requires(c.brief.requires[0])
    rounds, lanes, length = list[Lemma](), c.constant("lanes", "LANES"), c.arguments.width
    for step in ("shuffle", "unshuffle"):
        c.hook("after", step)(lambda _, step=step: rounds.append(c.session.results[step]))
    c.run()

    def moves(lane: int, i: Expr) -> Iterator[Theorem]:
        scale, rest, origin = lanes, lane, 0  # The symbol lies at origin·length + scale·i + rest.
        for moved in rounds[::-1] if loads else rounds:
            scale, origin = scale // 4, origin // 4
            yield moved(origin * length + scale * i + rest // 4)
            rest, origin = rest // 4, origin + rest % 4 * lanes // 4

    i, goals = c.proof.context.variable("i"), c.brief.conclusions([])
    c.proof.settle()
    facts = (fact for lane in range(lanes) for fact in moves(lane, i))
    every_lane = c.proof.context.show("what it ensures", And([instance(goal, i) for goal in goals]), *facts)
    c.proof.bench.theorems += [
        c.proof.logic.generalise([i], fact) for fact in c.proof.logic.conjuncts(every_lane)
    ]
