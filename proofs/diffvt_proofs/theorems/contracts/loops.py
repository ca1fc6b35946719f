"""The three rules for a loop whose number of turns is unknown: over lanes, over a batch, and any other."""

import ast
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.symbolic.kernels.dialect import assigned
from diffvt_proofs.symbolic.kernels.interpreter import Span
from diffvt_proofs.symbolic.terms import Term, in_order, key, truth
from diffvt_proofs.theorems.contracts.memory import Followed
from diffvt_proofs.theorems.contracts.proof import Claim
from diffvt_proofs.theorems.contracts.runner import Runner, Variables
from diffvt_proofs.theorems.semantics.formulas import And, If, Not


@dataclass(frozen=True)
class Invariant:
    claims: Callable[[Any], Iterable[Claim]]
    ranges: dict[str, tuple[int, int]] = field(default_factory=dict)
    """The variables that go from one turn to the next. Any others that the loop sets are forgotten."""
    writes: tuple[str, ...] = ()
    """The arrays that its calls change."""
    measure: Callable[[Any], Any] | None = None
    """Of a `while`: it falls in each turn, and is not negative."""


@dataclass(frozen=True)
class EachWord:
    """A loop over the words of a batch. Each turn must make `claims` true of its own, from any scratch."""

    size: Any
    row: Followed
    claims: Callable[[Any], Iterable[Claim]]


class LoopRunner(Runner):
    """`loops` says what each loop is cut by. One over the batch is taken out once it has run."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.loops: dict[str, Invariant | EachWord] = {}

    def loop(self, statement: Any, over: Any) -> None:
        if isinstance(statement, ast.For) and ast.unparse(statement.iter) == "range(LANES)":
            return self._over_lanes(statement, over)
        name = _name(self.frame.function.__name__, self.copy.definition(self.frame.function), statement)
        match self.loops.get(name):
            case Invariant() as invariant:
                self._cut(statement, over, name, invariant)
            case EachWord() as batch:
                self._over_batch(statement, over, batch)
                del self.loops[name]
            case _ if over and Term in map(type, over):
                raise Undecided(f"the loop {name} has no invariant")
            case _:
                super().loop(statement, over)

    def _one_turn(self, statement: ast.For, value: Any) -> None:
        """No variable comes from the turn before, or goes to the next."""
        self.forget(assigned(statement))
        exits = self._exits()
        self.assign(statement.target, value)
        self.block(statement.body)
        if self._exits() != exits:
            raise Undecided("a loop over words is left early")

    def _over_lanes(self, statement: ast.For, over: Span) -> None:
        if self.in_lane or not self.on_lanes or tuple(map(key, over)) != (0, self.lanes, 1):
            raise Undecided("a loop over the lanes is out of place")
        self.in_lane = True
        self._one_turn(statement, self.lane)
        self.in_lane = False
        self.forget(assigned(statement))

    def _over_batch(self, statement: ast.For, over: Span, batch: EachWord) -> None:
        """The last turn that touches a row leaves the claims true of it, and some turn touches each."""
        width, integer = self.lanes if self.on_lanes else 1, self.formulas.integer
        if (key(over.start), key(over.step)) != (0, width):
            raise Undecided("the loop over the batch does not go through it in order")
        self.proof.demand(
            "the loop reaches the end of the batch", [integer(over.stop) >= integer(batch.size)]
        )
        start = width * self.unknown("turn", 0, int(bounds_of(over.stop)[1]) // width)
        with self.proof.aside(integer(start) < integer(over.stop)):
            self._scramble_all()
            self._one_turn(statement, start)
            self.proof.demand("the result", batch.claims(self.variables()))
            if self.on_lanes and set(in_order(self.lane, {})) & set(
                in_order(batch.row.index - self.lane, {})
            ):
                raise Undecided("the lanes do not hold neighbouring words in order")
            first, start, size = integer(batch.row.index - self.lane), integer(start), integer(batch.size)
            end = If(start + width < size, start + width, size)
            self.proof.demand("no word is left out", [And(first <= start, end <= first + width)])
        self._scramble_all()
        self.forget(assigned(statement))
        self._fixed = list(self.memories)

    def _scramble_all(self) -> None:
        for memory in self.memories:
            if memory not in self._fixed:
                self.scramble(memory, "scratch")

    def _cut(self, statement: Any, over: Any, name: str, invariant: Invariant) -> None:
        """Show the invariant now, and after a turn from any state that meets it. Go on from such a state."""
        frame, proof, guard, before = self.frame, self.proof, self.guard, self.variables()
        claims = partial(self._claims, statement, invariant, before)
        proof.demand(
            f"the invariant of {name} holds at first", claims(over and over.start, False), self.reached
        )
        stores = (
            n.value
            for n in ast.walk(statement)
            if isinstance(n, ast.Subscript) and isinstance(n.ctx, ast.Store)
        )
        names = dict.fromkeys([*map(ast.unparse, stores), *invariant.writes])
        self.forget(assigned(statement))
        written = {frame.names[array].memory: array for array in names if array in frame.names}
        for memory, array in written.items():
            self.scramble(memory, array)
        frame.names |= {
            variable: self.unknown(variable, *ends) for variable, ends in invariant.ranges.items()
        }
        index = over and self._position(over, statement.target.id)
        proof.assume(claims(index, True), self.reached)
        with self.writing_only(()):
            goes_on = self.holds(statement.test) if over is None else _before(index, over)
        head, reads = dict(frame.names), {memory: memory.read for memory in written}

        def turn() -> None:
            outer, frame.breaks, frame.continues = (frame.breaks, frame.continues), [], []
            measure = over is None and invariant.measure(self.variables())  # type: ignore[misc]
            if over:
                self.assign(statement.target, index)
            with self.writing_only(written):
                self.block(statement.body)
            self.join([*frame.continues, (self.guard, frame.names)])
            if key(self.guard) != 0:
                proof.demand(
                    f"the invariant of {name} is kept",
                    claims(over and index + over.step, False),
                    self.reached,
                )
                if over is None:
                    now = invariant.measure(self.variables())  # type: ignore[misc]
                    proof.demand(f"the loop {name} ends", [And(measure >= 0, now < measure)], self.reached)
            breaks[:], (frame.breaks, frame.continues) = frame.breaks, outer

        breaks: list[tuple[Any, Any]] = []
        if any(isinstance(node, ast.Break | ast.Return) for node in ast.walk(statement)):
            self.guard = guard & goes_on
            turn()
            proof.assume([Not(self.reached)])  # That path is one of those that the invariant stands for.
            self.join([*breaks, (guard & (1 - goes_on), head)])
            return
        if key(guard & goes_on) != 0:
            with proof.aside(self.formulas.holds(guard & goes_on)):
                self.guard = 1
                turn()
        self.guard, frame.names = guard, head
        for memory, read in reads.items():
            memory.read = read
        proof.assume([Not(self.formulas.holds(goes_on))], self.reached)

    def _position(self, over: Span, name: str) -> Any:
        """Any value that the loop's variable has at the start of a turn, or would have after the last."""
        sign, (low, high) = (1 if over.step > 0 else -1), bounds_of(over.start)
        far = int(bounds_of(over.stop)[sign > 0]) + over.step - sign
        index = self.unknown(
            name, int(min(low, far) if sign < 0 else low), int(max(high, far) if sign > 0 else high)
        )
        gone, previous = (index - over.start) * sign, _before(index - over.step, over)
        possible = (gone >= 0) & (gone % abs(over.step) == 0) & ((gone == 0) | previous)
        self.proof.assume([self.formulas.holds(possible)], self.reached)
        return index

    def _claims(
        self, statement: Any, invariant: Invariant, before: Variables, index: Any, head: bool
    ) -> list[Claim]:
        names = self.frame.names | ({} if index is None else {statement.target.id: index})
        ranges = (
            truth((names[name] >= low) & (names[name] <= high))
            for name, (low, high) in invariant.ranges.items()
        )
        return [
            *map(self.formulas.holds, ranges),
            *invariant.claims(Variables(self, names, before=before, is_head=head)),
        ]


def _before(index: Any, over: Span) -> Any:
    return truth(index < over.stop if over.step > 0 else index > over.stop)


def _name(function: str, tree: ast.FunctionDef, loop: ast.AST) -> str:
    """A loop goes by its function and its first variable, with a prime for each earlier loop on that."""

    def variable(node: Any) -> str:
        head = node.target if isinstance(node, ast.For) else node.test
        return min((n for n in ast.walk(head) if isinstance(n, ast.Name)), key=lambda n: n.col_offset).id

    loops = [node for node in ast.walk(tree) if isinstance(node, ast.For | ast.While)]
    earlier = [node for node in loops if variable(node) == variable(loop) and node.lineno < loop.lineno]  # type: ignore[attr-defined]
    return f"{function}.{variable(loop)}" + "'" * len(earlier)
