"""The steps that move symbols without computing with them."""

from functools import partial
from typing import Any

import numpy as np

from diffvt._numbers import MAX_N
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.terms import key
from diffvt_proofs.theorems.contracts.contract import MOST, Call, contract
from diffvt_proofs.theorems.contracts.formulas import either
from diffvt_proofs.theorems.contracts.ghosts.bits import PLANES, bits_of
from diffvt_proofs.theorems.contracts.memory import SYMBOL, Array, Contents
from diffvt_proofs.theorems.contracts.proof import Claim, Each
from diffvt_proofs.theorems.contracts.runner import Variables
from diffvt_proofs.theorems.induction.deduction import Lemma, no_hints
from diffvt_proofs.theorems.semantics.formulas import And, If, Implies, Or
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between


@contract("checks.transfer")
def transfer(c: Call) -> None:
    source, target = c.array("source"), c.array("target", written=True)
    start, at, size = (c.integer(name, -MOST, MOST) for name in ("start", "at", "count"))
    c.requires(
        Or(size <= 0, And(start >= 0, at >= 0, start + size <= source.length, at + size <= target.length))
    )

    def copied(now: Contents, done: Term) -> Each:
        return Each(now, lambda k: now(k) == If(between(at, k, at + done), source(k - at + start), target(k)))

    c.invariant("i")(lambda v: [copied(v.target, v.i)])
    c.ensures(copied(c.run().target, size))


@contract("words.clear")
def clear(c: Call) -> None:
    c.array("x", written=True, dtype=np.uint8 if c.on_lanes else SYMBOL)

    def zeros(x: Contents, done: Term) -> Each:
        return Each(x, lambda k: Implies(between(0, k, done), x(k) == 0))

    c.invariant("i")(lambda v: [zeros(v.x, v.i)])
    x = c.run().x
    c.ensures(zeros(x, x.length))


def _row(c: Call, whole: str, written: bool) -> tuple[Contents, Term, Term, Term, Lemma]:
    """The arguments that name the symbols first + i·stride of a word, for i below the length."""
    word, first = c.array(whole, written), c.integer("first", 0, MAX_N)
    stride, length = (
        c.integer("stride", 1, 1 if c.is_plainly("stride", 1) else MAX_N),
        c.integer("length", 0, MAX_N + 2),
    )
    inside = c.requires_all(lambda i: Implies(between(0, i, length), first + i * stride < word.length), c.why)
    return word, first, stride, length, inside


@contract("cells.digit")
def digit(c: Call) -> None:
    mask = c.case("mask", (0, *(1 << e for e in range(8 if c.on_lanes else PLANES))))
    symbol, bits = c.integer("symbol", 0, c.largest), bits_of(c)
    shift = mask.bit_length() - 1 if isinstance(mask, int) else c.session.ghosts["shift"]
    c.requires(
        mask == either(shift < 0, 0, bits.power(shift)), bits.tabulated(shift), between(-1, shift, PLANES)
    )
    c.requires(mask <= c.top, c.array("x").length >= 0)
    result = c.run((0, c.largest)).result
    c.ensures(
        *(bits.defined(symbol, shift + more) for more in (0, 1) if c.proving and mask),
        result <= symbol,
        result == bits.plane(symbol, shift),
    )


@contract("words.take", "tiles.take")
def take(c: Call) -> None:
    """The ghost `shift` says which plane the mask picks."""
    word, first, stride, length, inside = _row(c, "tile" if c.on_lanes else "word", False)
    plain, bits = c.is_plainly("mask", 0), bits_of(c)
    mask, shift = c.integer("mask", 0, 0 if plain else c.largest), -1 if plain else c.unknown("shift")
    c.requires(c.array("x", written=True).length >= length + (not c.on_lanes))
    if not plain:
        c.requires(
            bits.tabulated(shift),
            between(-1, shift, PLANES),
            mask == If(shift < 0, 0, bits.power(shift)),
            mask <= c.top,
        )

    def taken(x: Contents, done: Term) -> Each:
        return Each(
            x, lambda i: Implies(between(0, i, done), x(i) == bits.plane(word(first + i * stride), shift))
        )

    if c.proving:
        c.proof.use(inside(length - 1), c.arithmetic.product(stride, length - 1, 1, length - 1))
    c.invariant("i")(lambda v: [inside(v.i), taken(v.x, v.i)])
    x = c.run().x
    c.ensures(
        taken(x, length)._replace(using=lambda i: [c.arithmetic.product(stride, i, 1, i)]),
        c.on_lanes or x(length) == 0,
    )


@contract("words.put", "tiles.put")
def put(c: Call) -> None:
    whole, theory, exact = "tile" if c.on_lanes else "word", c.theory, c.arithmetic.exact
    word, first, stride, length, inside = _row(c, whole, True)
    x, lower = c.array("x"), c.integer("lower", 0, 0 if c.is_plainly("lower", 0) else 1)

    def symbol(k: Term, i: Term) -> Term:
        return either(lower == 0, x(i), 2 * word(k) + x(i))

    c.requires(x.length >= length)
    fits = c.requires_all(
        lambda i: Implies(between(0, i, length), symbol(first + i * stride, i) <= c.top), c.why
    )

    def written(now: Contents, done: Term, using: Any = no_hints) -> Each:
        def at(k: Term) -> Term:
            plain = isinstance(stride, int)
            i = k - first if plain else theory.quot(k - first, stride)
            in_row = And(plain or theory.rem(k - first, stride) == 0, between(0, i, done))
            return now(k) == If(in_row, symbol(k, i), word(k))

        return Each(now, at, using)

    @c.invariant("i")
    def _(v: Any) -> list[Claim]:
        def using(k: Term) -> list[Fact]:
            row = c.arithmetic.product(stride, theory.quot(k - first, stride), stride, v.i - 1)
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
def shuffle(c: Call) -> Lemma:
    source, quarter = c.array("source", dtype=np.uint8), c.integer("quarter", 0, MOST)
    c.requires(source.length >= 4 * quarter, c.array("target", True, np.uint8).length >= 4 * quarter)

    def moved(target: Contents, done: Term, i: Term) -> Term:
        mixed, dealt = (target, source) if c.name == "lanes.shuffle" else (source, target)
        return Implies(
            between(0, i, done), And([mixed(4 * i + j) == dealt(j * quarter + i) for j in range(4)])
        )

    item = c.theory.function("item")  # Asking for item(i) calls up what the invariant says of i.
    c.invariant("i")(
        lambda v: [Each(Contents(item, 0), partial(moved, v.target, v.i), lambda i: [Fact(item(i) == 0)])]
    )
    target = c.run().target
    return c.ensures_all(lambda i: moved(target, quarter, i), lambda i: [Fact(item(i) == 0)])


@contract("lanes.load", "lanes.store")
def transpose(c: Call) -> None:
    """Its own proof keeps all the lanes. A call sees the followed one."""
    runner, loads = c.runner, c.name == "lanes.load"
    lanes = runner.lanes
    if c.proving:
        width = runner.unknown("width", 0, 2 * MAX_N)
        c.arguments["words"] = Array(runner.memory(np.uint8), (lanes, width), (width, 1))
        for name in ("tile", "spare"):
            c.arguments[name] = Array(
                runner.memory(np.uint8), (runner.unknown("rows", 0, MOST), lanes), (lanes, 1)
            )
            c.takes(name, written=True)
    else:
        batch = c.arguments["words"]
        if batch.strides != (None, 1) or key(batch.shape[0]) != lanes or np.dtype(batch.dtype) != np.uint8:
            raise Undecided(f"{c.name} gets other than one word of bytes for each lane")
        width = batch.at(runner.lane).shape[0]
        c.array("tile", written=True)
        c.array("spare", written=True)
    c.takes("words", not loads)
    before, length = Variables(runner, c.arguments), runner.formulas.integer(width)
    c.requires(before.tile.length >= length, before.spare.length >= length, length <= 2 * MAX_N)
    rounds: list[Lemma] = []
    for step in ("shuffle", "unshuffle"):
        c.hook("after", step)(lambda _, step=step: rounds.append(c.session.results[step]))
    after = c.run()
    words, tile = (before.words, after.tile) if loads else (after.words, before.tile)
    if not c.proving:
        c.ensures(
            Each(tile if loads else words, lambda i: Implies(between(0, i, length), words(i) == tile(i)))
        )
        return
    i = c.theory.variable("i")
    for lane in range(lanes):
        scale, rest, origin = lanes, lane, 0  # The symbol lies at origin·length + scale·i + rest.
        for moves in rounds[::-1] if loads else rounds:
            scale, origin = scale // 4, origin // 4
            c.proof.use(moves(origin * length + scale * i + rest // 4))
            rest, origin = rest // 4, origin + rest % 4 * lanes // 4
        c.ensures(Implies(between(0, i, length), words(lane * length + i) == tile(lanes * i + lane)))
