"""What each kernel does to every word of a batch, for any grid within the limits.

The ghost `word` is arbitrary. If it is the one that was sent, it comes back. And if it is the one that comes
back, it is right. Every statement also holds the goals of the run: that it is safe, and ends.
"""

from typing import Any, NamedTuple

import numpy as np

from diffvt._kernels.cells import ONES
from diffvt._kernels.jit import FAILED
from diffvt._numbers import MAX_N
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import lookup
from diffvt_proofs.symbolic.kernels.source import Edits
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Integer, Or, Table, between
from diffvt_proofs.theorems.semantics import Seq, bound, either, everywhere
from diffvt_proofs.theorems.semantics.kernels import MOST, SYMBOL
from diffvt_proofs.theorems.semantics.kernels.memory import Followed, View, suffix
from diffvt_proofs.theorems.semantics.kernels.runner import term
from diffvt_proofs.theorems.semantics.kernels.tasks import Task
from diffvt_proofs.theorems.statements.kernels.cells import Checks, Damage, Each, Word, formula_of, holds
from diffvt_proofs.theorems.statements.kernels.grids import IN_PLANES, PLANES, ROWS, WHOLE, Grid, Place, Shape


class KernelJob(NamedTuple):
    name: str
    shape: Shape | None = None
    output: str | None = None
    """Of a decoder: "codewords" or "messages"."""

    def __str__(self) -> str:
        cases = ", ".join(str(case) for case in self[1:] if case)
        return f"{self.name} ({cases})" if cases else self.name


class _Declared(Task):
    """The means of declaring a kernel's arguments. A script gets the statement's terms, and never this."""

    def __init__(self, name: str, edits: Edits) -> None:
        super().__init__(name, "lanes" in name, edits)
        runner, self.row = self.runner, Followed()
        self.size = runner.unknown("words", runner.lanes if runner.on_lanes else 0, MOST)
        self.longest = runner.constant("tiles", "LONGEST") if runner.on_lanes else MAX_N
        self.q = 256 if runner.on_lanes else 65536
        self.each_word(self.size, self.row)

    def integer(self, path: str, low: int, high: int) -> Expr:
        self.arguments[path] = self.runner.unknown(path.rpartition(".")[2], low, high)
        return self.runner.integer(self.arguments[path])

    def length(self, path: str, low: int) -> Any:
        """The words' n. No scratch array may have more than 4n + LANES rows."""
        n = self.arguments[path] = self.runner.unknown("n", low, MAX_N)
        self.runner.most_rows = 4 * n + self.runner.lanes
        return n

    def table(self, name: str, *shape: Any) -> Seq:
        """Integers that all words share."""
        memory = self.runner.memory(np.int64, Followed(0) if shape[1:] else None, name.rpartition(".")[2])
        self.arguments[name] = View(memory, shape, (None, 1)[-len(shape) :])
        return Seq(self.runner.integer(shape[-1]), suffix(memory.read))

    def rows(self, name: str, *width: Any, written: bool = False, dtype: Any = None) -> Any:
        """The followed word's row: as it is at first, or if it is written, at last."""
        kind = dtype or (np.uint8 if self.runner.on_lanes else SYMBOL)
        memory = self.runner.memory(kind, self.row, name, not width)
        self.arguments[name] = View(memory, (self.size, *width), (None, 1)[: 1 + len(width)])
        first = self.runner.variables(self.arguments)[name]
        if not written:
            return first
        last: Any = (Table if width else Integer)(f"{name}.after")
        self.written.append(name)
        self.later.append(last)
        return Seq(first.length, last) if width else last

    def suppose(self, *claims: Any) -> None:
        for claim in claims:
            self.ledger.suppose(formula_of(claim), table=claim.of.table if isinstance(claim, Each) else None)

    def suppose_each(self, variables: list[Expr], within: Expr, *claims: Any) -> list[Expr]:
        self.suppose(*(formulas := [formula_of(claim, variables, within) for claim in claims]))
        return formulas


def kernel_task(job: KernelJob, edits: Edits) -> Task:
    task, kinds = _Declared(job.name, edits), {"label": Labels, "encode": Encodes, "decode": Decodes}
    alone = {"shifted.label": ShiftedLabels, "sums.totals": Totals}
    kind: Any = alone.get(job.name) or kinds[job.name.partition(".")[2]]
    tree = task.runner.constant(*job.name.split(".")).args[2]
    if [each.arg for each in tree.args.args] != kind.parameters.split():  # Calls go by position.
        raise Undecided(f"the parameters of {job.name} are not: {kind.parameters}")
    task.statement = kind(task, job)
    return task


class Totals:
    """That it is safe, and no more."""

    parameters = "words out"

    def __init__(self, given: _Declared, job: KernelJob) -> None:
        given.rows("words", given.length("n", 0))
        given.rows("out", written=True, dtype=np.int64)


class ShiftedLabels:
    """That it is safe on one row, and no more."""

    parameters = "words rule labels"

    def __init__(self, given: _Declared, job: KernelJob) -> None:
        q = given.integer("rule.q", 2, given.q)
        ranges = {"t": (1, 1), "first": (0, 0), "period": (1, MAX_N + 2), "unit": (1, given.q)}
        for name, ends in (ranges | {"sum_modulus": (1, given.q + 1)}).items():
            given.integer(f"rule.{name}", *ends)
        words = given.rows("words", given.length("n", 1))
        given.rows("labels", 2, written=True, dtype=np.int64)
        self.word = Word(given.ledger.table("word"), words.length, q)
        given.suppose(*holds(words, self.word, words.length))


class OnGrid:
    """The argument `grid`. The hypotheses `on_rows` and `on_cells` have blanks for the row and plane."""

    def __init__(self, given: _Declared, job: KernelJob) -> None:
        assert job.shape
        self.shape, self.several = shape, several = job.shape, job.shape.layout != WHOLE
        runner, ledger, on_lanes = given.runner, given.ledger, given.runner.on_lanes
        n, most_planes = runner.integer(given.length("grid.n", 1)), 8 if on_lanes else PLANES
        t = given.integer("grid.t", 1 + (shape.layout == ROWS), MAX_N if several else 1)
        planes = given.integer("grid.planes", 1, most_planes if shape.layout == IN_PLANES else 1)
        q = given.integer("grid.q", 2, 2 if shape.binary else given.q)
        slack = given.integer("grid.slack", 0, 0 if several else MAX_N)
        a = 0 if several else ledger.variable("a")
        self.grid = grid = Grid(shape.kind, shape.sub, n, t, planes, q, slack, a, ledger.table("offset"))
        self.split = given.integer("grid.split", 0, MAX_N)
        self.listed = given.table("grid.checks", runner.unknown("checks", 0, 2 * MAX_N))
        given.arguments |= {"grid.kind": shape.kind, "grid.sub": shape.sub}
        given.suppose(
            grid.hypotheses(shape.burst),
            n + slack <= given.longest * t + (not on_lanes and shape.kind == ONES),
            n >= (1 + on_lanes) * t,
            grid.alphabet <= runner.integer(runner.top) + 1,
            self.split <= self.listed.length,
        )
        if grid.in_planes:
            given.suppose(Or(t > 1, planes > 1))
            runner.known["several"] = 1
        self.k, self.word = grid.offset(t), Word(ledger.table("word"), n, grid.alphabet)
        self.on_rows, self.on_cells, self._indices = list[Expr](), list[Expr](), [bound(), bound()]
        self._any = self._place(*self._indices)

    def _place(self, row: Expr, plane: Expr) -> Place:
        return Place(self.grid, row if self.several else 0, plane if self.grid.in_planes else 0, self.word)

    def checks(self, row: Expr) -> Checks:
        """The row's part of `grid.checks`. The longer rows have the first."""
        size = self.grid.cell(row).n
        long = size * self.grid.t >= self.grid.n if self.several else True
        first, end = either(long, 0, self.split), either(long, self.split, self.listed.length)
        return Checks(suffix(self.listed.table, first), end - first, size)

    def _suppose_encoded(self, given: _Declared) -> None:
        """`grid.checks` lists each row's checks, and the word is the encoding of the ghost `message`."""
        grid, place, checks = self.grid, self._any, self.checks(self._any.row)
        self.message = Word(given.ledger.table("message"), self.k, grid.alphabet)
        given.suppose(between(1, self.k, grid.n), grid.offset(0) == 0)
        listed = checks.bounded, grid.shares(place.row, checks), Each(None, checks.ordered)
        self.on_rows = given.suppose_each(self._indices[:1], between(0, place.row, grid.t), *listed)
        encoded = place.encodes(place.encoding(self.message, checks))
        self.on_cells = given.suppose_each(self._indices, place.exists, *encoded)


class Labels(OnGrid):
    """The ghost `place` is any cell."""

    parameters = "words grid labels"

    def __init__(self, given: _Declared, job: KernelJob) -> None:
        super().__init__(given, job)
        n, t, planes = (given.arguments[f"grid.{name}"] for name in ("n", "t", "planes"))
        self.place = self._place(given.ledger.variable("row"), given.ledger.variable("plane"))
        given.suppose(self.place.exists, *holds(given.rows("words", n), self.word, self.grid.n))
        given.ensures = [self.is_labelled(given.rows("labels", t * planes, written=True, dtype=np.int64))]

    def is_labelled(self, labels: Seq) -> Expr:
        place = self.place
        return labels(place.row * self.grid.planes + place.plane) == place.cell.label(place.word)


class Encodes(OnGrid):
    """If the ghost word is the encoding of the message, that is what is written."""

    parameters = "messages grid a words"

    def __init__(self, given: _Declared, job: KernelJob) -> None:
        super().__init__(given, job)
        self._suppose_encoded(given)
        given.suppose(*holds(given.rows("messages", term(self.k, 1, MAX_N)), self.message, self.k))
        given.arguments["a"] = term(self.grid.a, 0, 2 * given.q * given.longest)
        given.ensures = [is_equal(given.rows("words", given.arguments["grid.n"], written=True), self.word)]


class Decodes(OnGrid):
    """`sent` says that the ghost word is a codeword whose ball holds the read.

    For codewords, `contained` says whether it is a codeword at all. For messages, it is the ghost message's.
    """

    parameters = "reads grid labels out status"

    def __init__(self, given: _Declared, job: KernelJob) -> None:
        super().__init__(given, job)
        grid, runner, new, burst = self.grid, given.runner, given.ledger.variable, self.shape.burst
        n, t, planes = (given.arguments[f"grid.{name}"] for name in ("n", "t", "planes"))
        self.whole, change = job.output == "codewords", runner.unknown("change", -burst, burst)
        total = lookup([t * each for each in range(-burst, burst + 1)], change + burst)
        self.change, self.total = runner.integer(change), runner.integer(total)
        runner.known |= {"whole": int(self.whole), "change": change}
        self.reads, labels = reads, _ = given.rows("reads", n + total), given.table("labels", 1, t * planes)
        self.sent, self.contained = new("sent") > 0, new("contained") > 0
        self.truth = Damage(self.word, reads, new("origin"), self.total, self.shape.sub)
        self.stray = new("row"), new("plane")
        given.suppose(Each(labels, lambda i: labels(i) == grid.a), grid.has(*self.stray))
        given.suppose(Each(reads, lambda k: reads(k) < grid.alphabet))
        given.suppose(*self.truth.claims(self.sent), Implies(self.sent, self.contained))
        if self.whole:
            member = self._any.membership(self.contained, *self.stray)
            self.on_cells = given.suppose_each(self._indices, self._any.exists, member)
        else:
            self._suppose_encoded(given)
        out = given.rows("out", n if self.whole else term(self.k, 1, MAX_N), written=True)
        status = given.rows("status", written=True, dtype=np.uint8)
        given.later.append(place := Integer("place.found"))
        given.ensures = list(map(formula_of, self.outcome(out, status, place)))

    def outcome(self, out: Seq, status: Expr, place: Expr) -> list[Any]:
        """A read that does not fail has an error at some `place`, which leads from the result to it."""
        target, fine = self.word if self.whole else self.message, status != FAILED
        error, equal = self.truth._replace(place=place), is_equal(out, target)

        def is_symbol(k: Expr) -> Expr:
            return Implies(between(0, k, target.length), If(fine, out(k) < self.grid.alphabet, out(k) == 0))

        return [
            status <= FAILED,
            Implies(self.sent, And(fine, equal)),
            Each(out, is_symbol),
            Implies(And(fine, equal), And(not self.whole or self.contained, status == error.status)),
            *error.claims(And(fine, equal)),
        ]


def is_equal(array: Seq, word: Word) -> Expr:
    return everywhere(word.length, lambda k: array(k) == word(k))
