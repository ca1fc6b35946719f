"""What each kernel does to every word of a batch, for any grid within the limits.

The ghost `word` is arbitrary. If it is the one that was sent, it comes back. And if it is the one that comes
back, it is right. Every statement also holds the goals of the run: that it is safe, and ends.
"""

from collections.abc import Iterable
from inspect import signature
from typing import Any, NamedTuple

import numpy as np
import z3

from diffvt._kernels.cells import ONES
from diffvt._kernels.jit import FAILED
from diffvt._numbers import MAX_N
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import lookup
from diffvt_proofs.symbolic.kernels.source import Edits
from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Or, Table, between, for_all
from diffvt_proofs.theorems.semantics.kernels.contracts import MOST
from diffvt_proofs.theorems.semantics.kernels.memory import SYMBOL, Contents, Followed, View, suffix
from diffvt_proofs.theorems.semantics.kernels.runner import Variables
from diffvt_proofs.theorems.semantics.kernels.tasks import Task
from diffvt_proofs.theorems.semantics.kernels.translation import term
from diffvt_proofs.theorems.semantics.spec.values import either
from diffvt_proofs.theorems.semantics.symbols import bound, everywhere
from diffvt_proofs.theorems.statements.kernels.cells import Checks, Damage, Each, Word, holds
from diffvt_proofs.theorems.statements.kernels.grids import IN_PLANES, PLANES, ROWS, WHOLE, Grid, Place


class Shape(NamedTuple):
    """The grids that one proof covers."""

    layout: str
    kind: int
    sub: int
    binary: bool
    burst: int
    """The most symbols that an error takes from a row."""

    def __str__(self) -> str:
        if self.kind == ONES:
            return f"VT{' with sub' if self.sub else ''} in {self.layout}"
        return f"{'Levenshtein' if self.burst == 2 else 'Diff-VT'} in {self.layout}"


class KernelJob(NamedTuple):
    name: str
    shape: Shape | None = None
    output: str | None = None
    """Of a decoder: "codewords" or "messages"."""

    def __str__(self) -> str:
        cases = ", ".join(str(case) for case in self[1:] if case)
        return self.name + f" ({cases})" * bool(cases)


def kernel_task(job: KernelJob, edits: Edits) -> tuple[Task, "Batch"]:
    task = Task(job.name, "lanes" in job.name, edits)
    kinds = {
        "shifted.label": ShiftedLabels,
        "sums.totals": Totals,
        "label": Labels,
        "encode": Encodes,
        "decode": Decodes,
    }
    kind = kinds.get(job.name) or kinds[job.name.partition(".")[2]]
    tree = task.runner.constant(*job.name.split(".")).args[2]
    if [
        parameter.arg for parameter in tree.args.args
    ] != kind.parameters.split():  # They are passed by position.
        raise Undecided(f"the parameters of {job.name} are not: {kind.parameters}")
    return task, kind(_Declarations(task), job)


class _Declarations:
    def __init__(self, task: Task) -> None:
        self.task, self.runner, self.row = task, task.runner, Followed()
        self.size = self.runner.unknown("words", self.runner.lanes if self.runner.on_lanes else 0, MOST)
        task.each_word(self.size, self.row)

    def integer(self, path: str, low: int, high: int) -> Expr:
        self.task.arguments[path] = value = self.runner.unknown(path.rpartition(".")[2], low, high)
        return self.runner.translation.integer(value)

    def length(self, path: str, low: int) -> Any:
        """The words' n. No scratch array may have more than 4n + LANES rows."""
        n = self.task.arguments[path] = self.runner.unknown("n", low, MAX_N)
        self.runner.most_rows = 4 * n + self.runner.lanes
        return n

    def table(self, name: str, *shape: Any) -> Contents:
        """Integers that all words share."""
        memory = self.runner.memory(
            np.int64, Followed(0) if len(shape) == 2 else None, name.rpartition(".")[2]
        )
        self.task.arguments[name] = View(memory, shape, (None, 1)[-len(shape) :])
        return Contents(memory.table(), self.runner.translation.integer(shape[-1]))

    def rows(self, name: str, *width: Any, written: bool = False, dtype: Any = None) -> Any:
        """The followed word's row: as it is at first, or if it is written, at last."""
        kind = dtype or (np.uint8 if self.runner.on_lanes else SYMBOL)
        memory = self.runner.memory(kind, self.row, name, not width)
        self.task.arguments[name] = View(memory, (self.size, *width), (None, 1)[: 1 + len(width)])
        first = getattr(Variables(self.runner, self.task.arguments), name)
        if not written:
            return first
        last = Table.variable(f"{name}.after") if width else z3.Int(f"{name}.after")
        self.task.written.append(name)
        self.task.later.append(last.term if width else last)
        return Contents(last, first.length) if width else last

    def suppose(self, *claims: Any) -> None:
        for claim in claims:
            table = claim.of.table if isinstance(claim, Each) else None
            self.task.ledger.suppose(formula_of(claim), table=table)

    def ensure(self, *claims: Any) -> None:
        self.task.ensures += map(formula_of, claims)

    def word(self, name: str, length: Expr, q: Expr) -> Word:
        return Word(self.task.ledger.table(name), length, q)


def formula_of(claim: Any) -> Expr:
    if not isinstance(claim, Each):
        return claim
    variables = [bound() for _ in signature(claim.statement).parameters]
    return for_all(variables, claim.statement(*variables))


class Batch:
    """A script may read a statement's terms. What it does with them cannot change the statement."""

    parameters: str

    def __init__(self, given: _Declarations, job: KernelJob) -> None:
        self.on_lanes = given.runner.on_lanes
        self.longest: int = given.runner.constant("tiles", "LONGEST") if self.on_lanes else MAX_N
        self.largest = 255 if self.on_lanes else 65535


class Totals(Batch):
    """That it is safe, and no more."""

    parameters = "words out"

    def __init__(self, given: _Declarations, job: KernelJob) -> None:
        super().__init__(given, job)
        given.rows("words", given.length("n", 0))
        given.rows("out", written=True, dtype=np.int64)


class ShiftedLabels(Batch):
    """That it is safe on one row, and no more."""

    parameters = "words rule labels"

    def __init__(self, given: _Declarations, job: KernelJob) -> None:
        super().__init__(given, job)
        q = given.integer("rule.q", 2, self.largest + 1)
        ranges = {"t": (1, 1), "first": (0, 0), "period": (1, MAX_N + 2), "unit": (1, self.largest + 1)}
        for name, ends in (ranges | {"sum_modulus": (1, self.largest + 2)}).items():
            given.integer(f"rule.{name}", *ends)
        words = given.rows("words", given.length("n", 1))
        given.rows("labels", 2, written=True, dtype=np.int64)
        self.word = given.word("word", words.length, q)
        given.suppose(*holds(words, self.word, words.length))


class OnGrid(Batch):
    """The argument `grid`. The hypotheses `on_rows` and `on_cells` have blanks for the row and plane."""

    def __init__(self, given: _Declarations, job: KernelJob) -> None:
        super().__init__(given, job)
        assert job.shape
        self.shape, self.several, ledger = shape, several, _ = (
            job.shape,
            job.shape.layout != WHOLE,
            given.task.ledger,
        )
        n = given.runner.translation.integer(given.length("grid.n", 1))
        t = given.integer("grid.t", 1 + (shape.layout == ROWS), MAX_N if several else 1)
        planes = given.integer(
            "grid.planes", 1, (8 if self.on_lanes else PLANES) if shape.layout == IN_PLANES else 1
        )
        q = given.integer("grid.q", 2, 2 if shape.binary else self.largest + 1)
        slack, a = (
            given.integer("grid.slack", 0, 0 if several else MAX_N),
            0 if several else ledger.variable("a"),
        )
        self.grid = grid = Grid(shape.kind, shape.sub, n, t, planes, q, slack, a, ledger.table("offset"))
        self.split = given.integer("grid.split", 0, MAX_N)
        self.listed = given.table("grid.checks", given.runner.unknown("checks", 0, 2 * MAX_N))
        given.task.arguments |= {"grid.kind": shape.kind, "grid.sub": shape.sub}
        given.suppose(
            grid.hypotheses(shape.burst),
            n + slack <= self.longest * t + (not self.on_lanes and shape.kind == ONES),
            n >= (1 + self.on_lanes) * t,
            grid.alphabet <= given.runner.translation.integer(given.runner.top) + 1,
            self.split <= self.listed.length,
        )
        if grid.in_planes:
            given.suppose(Or(t > 1, planes > 1))
            given.runner.known["several"] = 1
        self.k, self.word = grid.offset(t), given.word("word", n, grid.alphabet)
        self.on_rows: list[Expr] = []
        self.on_cells: list[Expr] = []

    def checks(self, row: Expr) -> Checks:
        """The row's part of `grid.checks`. The longer rows have the first."""
        size = self.grid.cell(row).n
        long = size * self.grid.t >= self.grid.n if self.several else True
        first, end = either(long, 0, self.split), either(long, self.split, self.listed.length)
        return Checks(suffix(self.listed.table, first), end - first, size)

    def _any_place(self) -> tuple[list[Expr], Place]:
        row, plane = bound(), bound()
        return [row, plane], Place(
            self.grid, row if self.several else 0, plane if self.grid.in_planes else 0, self.word
        )

    def _suppose(
        self, given: _Declarations, variables: list[Expr], within: Expr, claims: Iterable[Any]
    ) -> list[Expr]:
        formulas = []
        for claim in claims:
            more = [bound() for _ in signature(claim.statement).parameters] if isinstance(claim, Each) else []
            formulas.append(
                for_all([*variables, *more], Implies(within, claim.statement(*more) if more else claim))
            )
        given.suppose(*formulas)
        return formulas

    def _suppose_encoded(self, given: _Declarations) -> None:
        """`grid.checks` lists each row's checks, and the word is the encoding of the ghost `message`."""
        grid, (variables, place) = self.grid, self._any_place()
        self.message, checks = given.word("message", self.k, grid.alphabet), self.checks(place.row)
        given.suppose(between(1, self.k, grid.n), grid.offset(0) == 0)
        listed = checks.bounded, grid.shares(place.row, checks), Each(None, checks.ordered)
        self.on_rows = self._suppose(given, variables[:1], between(0, place.row, grid.t), listed)
        self.on_cells = self._suppose(
            given, variables, place.exists, place.encodes(place.encoding(self.message, checks))
        )


class Labels(OnGrid):
    """The ghost `place` is any cell."""

    parameters = "words grid labels"

    def __init__(self, given: _Declarations, job: KernelJob) -> None:
        super().__init__(given, job)
        grid, arguments, new = self.grid, given.task.arguments, given.task.ledger.variable
        self.place = Place(
            grid, new("row") if self.several else 0, new("plane") if grid.in_planes else 0, self.word
        )
        given.suppose(self.place.exists, *holds(given.rows("words", arguments["grid.n"]), self.word, grid.n))
        labels = given.rows(
            "labels", arguments["grid.t"] * arguments["grid.planes"], written=True, dtype=np.int64
        )
        given.ensure(self.is_labelled(labels))

    def is_labelled(self, labels: Contents) -> Expr:
        place = self.place
        return labels(place.row * self.grid.planes + place.plane) == place.cell.label(place.word)


class Encodes(OnGrid):
    """If the ghost word is the encoding of the message, that is what is written."""

    parameters = "messages grid a words"

    def __init__(self, given: _Declarations, job: KernelJob) -> None:
        super().__init__(given, job)
        self._suppose_encoded(given)
        given.suppose(*holds(given.rows("messages", term(self.k, 1, MAX_N)), self.message, self.k))
        given.task.arguments["a"] = term(self.grid.a, 0, 2 * (self.largest + 1) * self.longest)
        given.ensure(is_equal(given.rows("words", given.task.arguments["grid.n"], written=True), self.word))


class Decodes(OnGrid):
    """`sent` says that the ghost word is a codeword whose ball holds the read.

    For codewords, `contained` says whether it is a codeword at all. For messages, it is the ghost message's.
    """

    parameters = "reads grid labels out status"

    def __init__(self, given: _Declarations, job: KernelJob) -> None:
        super().__init__(given, job)
        grid, arguments, new, burst = (
            self.grid,
            given.task.arguments,
            given.task.ledger.variable,
            self.shape.burst,
        )
        self.whole, change = job.output == "codewords", given.runner.unknown("change", -burst, burst)
        total = lookup([arguments["grid.t"] * each for each in range(-burst, burst + 1)], change + burst)
        self.change, self.total = map(given.runner.translation.integer, (change, total))
        given.runner.known |= {"whole": int(self.whole), "change": change}
        self.reads = reads = given.rows("reads", arguments["grid.n"] + total)
        labels = given.table("labels", 1, arguments["grid.t"] * arguments["grid.planes"])
        self.sent, self.contained, self.stray = (
            new("sent") > 0,
            new("contained") > 0,
            (new("row"), new("plane")),
        )
        self.truth = Damage(self.word, reads, new("origin"), self.total, self.shape.sub)
        given.suppose(
            Each(labels, lambda i: labels(i) == grid.a),
            Each(reads, lambda k: reads(k) < grid.alphabet),
            *self.truth.claims(self.sent),
            Implies(self.sent, self.contained),
            grid.has(*self.stray),
        )
        if self.whole:
            variables, place = self._any_place()
            self.on_cells = self._suppose(
                given, variables, place.exists, [place.membership(self.contained, *self.stray)]
            )
        else:
            self._suppose_encoded(given)
        out = given.rows("out", arguments["grid.n"] if self.whole else term(self.k, 1, MAX_N), written=True)
        status = given.rows("status", written=True, dtype=np.uint8)
        given.task.later.append(place_found := z3.Int("place.found"))
        given.ensure(*self.outcome(out, status, place_found))

    def outcome(self, out: Contents, status: Expr, place: Expr) -> list[Any]:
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


def is_equal(array: Contents, word: Word) -> Expr:
    return everywhere(word.length, lambda k: array(k) == word(k))
