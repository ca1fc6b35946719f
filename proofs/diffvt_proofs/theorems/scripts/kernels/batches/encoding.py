"""The kernels that encode, and those that compute labels."""

from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, Implies, Or
from diffvt_proofs.theorems.scripts.kernels.batches.filling import Filling
from diffvt_proofs.theorems.scripts.kernels.batches.kernel import Kernel
from diffvt_proofs.theorems.scripts.kernels.contract import contract
from diffvt_proofs.theorems.scripts.kernels.guide import Proving
from diffvt_proofs.theorems.scripts.kernels.proof import Claim


@contract("grid.label", "grid_lanes.label")
def label(c: Proving) -> None:
    """The cell that the statement asks about gets its label in its turn, and no later cell overwrites it."""
    kernel = Kernel(c)
    grid, asked, arithmetic = kernel.grid, kernel.statement.place, c.arithmetic

    def enter() -> None:
        at, period = kernel.at, kernel.at.cell.period
        c.passes(read=at.word, why=kernel.in_row)
        c.proof.use(arithmetic.monotone(grid.q, c.largest + 1, period), arithmetic.above_sum(grid.q, period))
        if grid.in_planes:
            c.proof.use(arithmetic.monotone(asked.row, at.row, grid.planes))
        c.proof.learn(
            at.word, lambda i: [*kernel.in_row(i), *kernel.split_up(kernel.word(at.row + i * grid.t))]
        )

    def so_far(v: Any, row: Expr, plane: Expr) -> list[Claim]:
        passed = Or(asked.row < row, And(asked.row == row, asked.plane < plane))
        return [Implies(passed, kernel.statement.is_labelled(v.labels))]

    kernel.on_each_cell(enter, "take", "weigh")
    kernel.over_cells("x syndromes counts" if c.on_lanes else "x", so_far)
    c.session.outcome = lambda _: ([], [True])
    c.run()


@contract("grid.encode", "grid_lanes.encode")
def encode(c: Proving) -> None:
    kernel = Kernel(c)
    grid, word, filling = kernel.grid, kernel.word, Filling(kernel, kernel.word, True)
    message, target = kernel.statement.message, "word" if c.on_lanes else "words"

    def enter() -> None:
        made = kernel.encoding()
        c.proof.learn(made.message, lambda i: kernel.split_up(message(grid.offset(kernel.at.row) + i)))

    kernel.on_each_cell(enter, "take", "pack")

    @c.hook("before", "put")
    def _(v: Any) -> None:
        c.passes(why=lambda i: [*kernel.in_row(i)], before=getattr(v, target))

    @c.hook("after", "put")
    def _(v: Any) -> None:
        if kernel.several:
            cell = c.proof.everywhere(kernel.at.cell.n, lambda i: v.called.x(i) == kernel.at.word(i))
            filling.put(c.session.ghosts["before"], getattr(v, target), cell)

    def so_far(v: Any, row: Expr, plane: Expr) -> list[Claim]:
        array = getattr(v, target)
        return [
            v.done == grid.offset(row),
            filling.symbols(array, row, plane),
            filling.agrees(array, row, plane).holds,
        ]

    def outcome(v: Any) -> tuple[list[Expr], list[Claim]]:
        if kernel.several:
            return [], [
                filling.finished(c.session.ghosts["filled"] if c.on_lanes else v.words, v.words).holds
            ]
        equal = c.proof.everywhere(word.length, lambda k: v.words(k) == word(k))
        return [], [c.proof.mention(kernel.at.word(equal.witness)), equal.holds]

    c.hook("before", "store")(lambda v: c.passes(filled=v.word))
    kernel.over_cells("word y part" if c.on_lanes else "words y part", so_far)
    c.session.outcome = outcome
    c.run()


@contract("shifted.label", "sums.totals")
def only_safe(c: Proving) -> None:
    c.passes(read=getattr(c.brief.statement, "word", None))
    c.run()
