"""The kernels that encode, and those that compute labels."""

from typing import Any

import numpy as np

from diffvt._numbers import MAX_N
from diffvt_proofs.theorems.contracts.batches.filling import Filling
from diffvt_proofs.theorems.contracts.batches.kernel import Batch, Kernel
from diffvt_proofs.theorems.contracts.contract import Call, contract
from diffvt_proofs.theorems.contracts.formulas import term
from diffvt_proofs.theorems.contracts.ghosts.words import Word, holds
from diffvt_proofs.theorems.contracts.proof import Claim, Each
from diffvt_proofs.theorems.semantics.formulas import Implies
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between


@contract("grid.label", "grid_lanes.label")
def label(c: Call) -> None:
    """Of one cell."""
    c.in_order("words grid labels")
    kernel = Kernel(c, c.choice(list))
    words, grid = kernel.rows("words", c.given("grid.n")), kernel.grid
    kernel.rows("labels", 1, written=True, dtype=np.int64)
    c.requires(*holds(words, kernel.word, grid.n))
    c.passes(read=kernel.word)
    kernel.each_word(lambda v: [v.labels(0) == grid.cell(0).label(kernel.word)])
    c.proof.use(
        c.arithmetic.monotone(grid.q, c.largest + 1, grid.cell(0).period),
        c.arithmetic.above_sum(grid.q, grid.cell(0).period),
    )
    c.run()


@contract("grid.encode", "grid_lanes.encode")
def encode(c: Call) -> None:
    """If the ghost word is the encoding of a message, that is what is written."""
    c.in_order("messages grid a words")
    kernel = Kernel(c, c.choice(list))
    grid, word, filling = kernel.grid, kernel.word, Filling(kernel, kernel.word, True)
    message = Word(c.theory, "message", kernel.k, grid.alphabet)
    c.requires(between(1, kernel.k, grid.n), grid.offset(0) == 0)
    c.requires(*holds(kernel.rows("messages", term(kernel.k, 1, MAX_N)), message, kernel.k))
    c.arguments["a"] = term(grid.a, 0, 2 * (c.largest + 1) * c.longest)
    kernel.rows("words", c.given("grid.n"), written=True)
    target = "word" if c.on_lanes else "words"

    def enter() -> None:
        made = kernel.encoding(message)
        c.proof.learn(made.message, lambda i: kernel.split_up(message(grid.offset(kernel.at.row) + i)))

    kernel.on_each_cell(True, enter, "take", "pack")

    @c.hook("before", "put")
    def _(v: Any) -> None:
        c.passes(why=lambda i: [*kernel.in_row(i)], before=getattr(v, target))

    @c.hook("after", "put")
    def _(v: Any) -> None:
        if kernel.several:
            cell = c.proof.everywhere(kernel.at.cell.n, lambda i: v.called.x(i) == kernel.at.word(i))
            filling.put(c.session.ghosts["before"], getattr(v, target), cell)

    def so_far(v: Any, row: Term, plane: Term) -> list[Claim]:
        array = getattr(v, target)
        return [
            v.done == grid.offset(row),
            filling.symbols(array, row, plane),
            filling.agrees(array, row, plane).holds,
        ]

    def result(v: Any) -> list[Claim]:
        if kernel.several:
            return [filling.finished(c.session.ghosts["filled"] if c.on_lanes else v.words, v.words).holds]
        return [
            Each(
                v.words,
                lambda k: Implies(between(0, k, grid.n), v.words(k) == word(k)),
                lambda k: [Fact(kernel.at.word(k) >= 0)],
            )
        ]

    c.hook("before", "store")(lambda v: c.passes(filled=v.word))
    kernel.over_cells("word y part" if c.on_lanes else "words y part", so_far)
    kernel.each_word(result)
    c.run()


@contract("shifted.label")
def shifted_label(c: Call) -> None:
    """That it is safe on one row, and no more."""
    c.in_order("words rule labels")
    batch, n = Batch(c), c.runner.unknown("n", 1, MAX_N)
    q = c.integer("rule.q", 2, c.largest + 1)
    for name, low, high in (
        ("t", 1, 1),
        ("first", 0, 0),
        ("period", 1, MAX_N + 2),
        ("unit", 1, c.largest + 1),
        ("sum_modulus", 1, c.largest + 2),
    ):
        c.integer(f"rule.{name}", low, high)
    words = batch.rows("words", n)
    batch.rows("labels", 2, written=True, dtype=np.int64)
    c.passes(read=Word(c.theory, "word", words.length, q))
    c.requires(*holds(words, c.session.ghosts["read"], words.length))
    batch.each_word(lambda _: [])
    c.run()


@contract("sums.totals")
def totals(c: Call) -> None:
    """Likewise."""
    c.in_order("words out")
    batch = Batch(c)
    batch.rows("words", c.runner.unknown("n", 0, MAX_N))
    batch.rows("out", written=True, dtype=np.int64)
    batch.each_word(lambda _: [])
    c.run()
