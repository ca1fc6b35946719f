"""The kernels that encode, and those that compute labels."""

from typing import Any

from diffvt_proofs.theorems.logic import Expr, Implies
from diffvt_proofs.theorems.scripts.kernels import Claim, Proving, all_of, contract
from diffvt_proofs.theorems.scripts.kernels.batches.kernel import Filling, Kernel, is_past


@contract("grid.label", "grid_lanes.label")
def label(c: Proving) -> None:
    """The cell that the statement asks about gets its label in its turn, and no later cell overwrites it."""
    kernel, given, asked = Kernel(c), c.brief.statement, c.brief.statement.place

    def enter() -> None:
        c.passes(read=kernel.here.word, why=kernel.in_row)
        c.proof.learn(kernel.here.word, (kernel.in_row, kernel.bits_of(given.word)))

    def so_far(v: Any, row: Expr, plane: Expr) -> list[Claim]:
        return [Implies(is_past((asked.row, asked.plane), row, plane), given.is_labelled(v.labels))]

    kernel.on_each_cell(enter, "take", "weigh")
    kernel.over_cells("x syndromes counts" if c.on_lanes else "x", so_far)
    c.run(outcome=lambda _: ([], [True]))


@contract("grid.encode", "grid_lanes.encode")
def encode(c: Proving) -> None:
    kernel, target = Kernel(c), "word" if c.on_lanes else "words"
    word, filling, several = kernel.given.word, Filling(kernel, kernel.given.word, True), kernel.given.several

    @c.hook("after", "put")
    def _(v: Any) -> None:
        if several:
            cell = all_of(kernel.here.cell.n, lambda i: c.proof.called.x(i) == kernel.here.word(i))
            filling.put(c.proof.ghosts["before"], v[target], cell)

    def so_far(v: Any, row: Expr, plane: Expr) -> list[Claim]:
        array, done = v[target], v.done == kernel.grid.offset(row)
        return [done, filling.symbols(array, row, plane), filling.agrees(array, row, plane).holds]

    def outcome(v: Any) -> tuple[list[Expr], list[Claim]]:
        if several:
            return [], [filling.finished(c.proof.ghosts["before"] if c.on_lanes else v.words, v.words).holds]
        equal = all_of(word.length, lambda k: v.words(k) == word(k))
        return [], [equal.holds]

    kernel.on_each_cell(lambda: kernel.know_the_share(kernel.encoding()), "take", "pack")
    c.hook("before", "put", "store")(lambda v: c.passes(why=kernel.in_row, before=v[target]))
    kernel.over_cells(f"{target} y part", so_far)
    c.run(outcome=outcome)


@contract("shifted.label", "sums.totals")
def only_safe(c: Proving) -> None:
    c.passes(read=getattr(c.brief.statement, "word", None))
    c.run()
