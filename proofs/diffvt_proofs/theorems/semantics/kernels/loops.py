"""The three rules for a loop whose number of turns is unknown: over lanes, over a batch, and any other."""

import ast
from collections.abc import Callable
from typing import Any

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.arithmetic import bounds_of
from diffvt_proofs.symbolic.kernels.dialect import assigned
from diffvt_proofs.symbolic.kernels.evaluator import Span
from diffvt_proofs.symbolic.terms import Term, in_order, key, truth
from diffvt_proofs.theorems.logic import And, Expr, If, Not, Unproved
from diffvt_proofs.theorems.logic.terms import substitute, substitute_all
from diffvt_proofs.theorems.semantics.kernels.ledger import LoopPlan, NoInvariant, require_data
from diffvt_proofs.theorems.semantics.kernels.memory import Followed, suffix
from diffvt_proofs.theorems.semantics.kernels.runner import Runner, reading


class LoopRunner(Runner):
    batch: tuple[str, Any, Followed, Callable[[str], None]] | None = None
    """Until it has run, a kernel's loop over its words: its name, their number, the row, what sets goals."""

    def loop(self, statement: Any, over: Any) -> None:
        if isinstance(statement, ast.For) and ast.unparse(statement.iter) == "range(LANES)":
            return self._over_lanes(statement, over)
        name = _name(self.frame.function.__name__, self.copy.definition(self.frame.function), statement)
        if self.batch and name == self.batch[0]:
            self._over_batch(statement, over, *self.batch[1:])
            self.batch = None
        elif (plan := self.ledger.ask("plan", name)) is not None:
            require_data(plan, LoopPlan)
            self._cut(statement, over, name, plan)
        elif Term in map(type, over or [self._goes_on(statement)]):
            raise NoInvariant(f"the loop {name} at {self.place()}")
        else:
            super().loop(statement, over)

    def _goes_on(self, statement: ast.While) -> Any:
        with self.writing_only(()):
            return self.holds(statement.test)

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

    def _over_batch(self, statement: ast.For, over: Span, size: Any, row: Followed, conclude: Any) -> None:
        """The last turn that touches a row leaves the claims true of it, and some turn touches each."""
        width, integer, place = self.lanes if self.on_lanes else 1, self.integer, self.place(statement.lineno)
        if (key(over.start), key(over.step)) != (0, width):
            raise Undecided("the loop over the batch does not go through it in order")
        self.ledger.demand(f"the loop at {place} reaches the end", integer(over.stop) >= integer(size))
        start = width * self.unknown("turn", 0, int(bounds_of(over.stop)[1]) // width)
        with self.ledger.aside(integer(start) < integer(over.stop)):
            self._scramble_all()
            self._one_turn(statement, start)
            conclude(f"the result of the turn at {place}")
            if set(in_order(self.lane, {})) & set(in_order(first := row.index - self.lane, {})):
                raise Undecided("the lanes do not hold neighbouring words in order")
            first, start, size = integer(first), integer(start), integer(size)
            end = If(start + width < size, start + width, size)
            self.ledger.demand("no word is left out", And(first <= start, end <= first + width))
        self._scramble_all()
        self.forget(assigned(statement))
        self._fixed = list(self.memories)

    def _scramble_all(self) -> None:
        for memory in self.memories:
            if memory not in self._fixed:
                self.scramble(memory, "scratch")

    def _cut(self, statement: Any, over: Any, name: str, plan: LoopPlan) -> None:
        """Show the invariant now, and after a turn from any state that meets it. Go on from such a state."""
        frame, ledger, guard = self.frame, self.ledger, self.guard
        invariant = _Invariant(self, statement, name, plan)
        invariant.demand("holds at first", over and over.start)
        self.forget(assigned(statement))
        for memory, contents in invariant.contents.items():
            self.may_write(memory)
            self.fill(memory, contents, self.reached)
        frame.names |= {each: self.in_range(invariant.numbers[each], *ends) for each, ends in plan.ranges}
        index = over and self._position(over, invariant.numbers[statement.target.id])
        ledger.ask("resume", name, ledger.note_hypotheses(invariant.formulas, self.reached))
        goes_on = self._goes_on(statement) if over is None else _before(index, over)
        head, reads = dict(frame.names), {memory: memory.read for memory in invariant.contents}

        def turn() -> None:
            outer, frame.breaks, frame.continues = (frame.breaks, frame.continues), [], []
            if over:
                self.assign(statement.target, index)
            with self.writing_only(invariant.contents):
                self.block(statement.body)
            self.join([*frame.continues, (self.guard, frame.names)])
            if key(self.guard) != 0:
                invariant.demand("is kept", over and index + over.step, falls=over is None)
            breaks[:], (frame.breaks, frame.continues) = frame.breaks, outer

        breaks: list[tuple[Any, Any]] = []
        if any(isinstance(node, ast.Break | ast.Return) for node in ast.walk(statement)):
            self.guard = guard & goes_on
            turn()
            ledger.suppose(Not(self.reached))  # That path is one of those that the invariant stands for.
            self.join([*breaks, (guard & (1 - goes_on), head)])
            return
        if key(guard & goes_on) != 0:
            with ledger.aside(self.formula(guard & goes_on)):
                self.guard = 1
                turn()
        self.guard, frame.names = guard, head
        for memory, read in reads.items():
            memory.read = read
        ledger.suppose(Not(self.formula(goes_on)), self.reached)

    def _position(self, over: Span, variable: Expr) -> Any:
        """Any value that the loop's variable has at the start of a turn, or would have after the last."""
        sign, (low, high) = (1 if over.step > 0 else -1), bounds_of(over.start)
        far = int(bounds_of(over.stop)[sign > 0]) + over.step - sign
        ends = (low, max(high, far)) if sign > 0 else (min(low, far), high)
        index = self.in_range(variable, *map(int, ends))
        gone, previous = (index - over.start) * sign, _before(index - over.step, over)
        possible = (gone >= 0) & (gone % abs(over.step) == 0) & ((gone == 0) | previous)
        self.ledger.suppose(self.formula(possible), self.reached)
        return index


class _Invariant:
    """A script gives it once, for a state of fresh variables. Every use is an instance of those formulas."""

    def __init__(self, runner: LoopRunner, statement: Any, name: str, plan: LoopPlan) -> None:
        self._runner, self._name, self._ranges, self._before = (
            runner,
            name,
            plan.ranges,
            runner.variables(runner.frame.names),
        )
        self._line = statement.lineno
        self._index = [ast.unparse(statement.target)] if isinstance(statement, ast.For) else []
        self.numbers = {each: runner.ledger.variable(each) for each in (*dict(plan.ranges), *self._index)}
        if len(self.numbers) < len(plan.ranges) + len(self._index):
            raise Unproved(f"a variable of the loop {name} has two ranges")
        items = (node for node in ast.walk(statement) if isinstance(node, ast.Subscript))
        stores = (ast.unparse(node.value) for node in items if isinstance(node.ctx, ast.Store))
        names = {each: value for each, value in runner.frame.names.items() if each not in assigned(statement)}
        arrays = {names[each].memory: each for each in (*stores, *plan.writes) if each in names}
        self.contents = {memory: runner.contents(memory, each) for memory, each in arrays.items()}
        reads = {memory: reading(held) for memory, held in self.contents.items()}
        state = runner.variables(names, reads, before=self._before, **self.numbers)
        formulas, measure = runner.ledger.ask("invariant", name, state)
        *self.formulas, self._measure = runner.ledger.admitted([*formulas, measure])

    def demand(self, what: str, index: Any, falls: bool = False) -> None:
        """Of the present state, with this value of the loop's variable."""
        runner, ledger = self._runner, self._runner.ledger
        name = f"the invariant of {self._name} {what} at {runner.place(self._line)}"
        names = runner.frame.names | dict.fromkeys(self._index, index)
        for each, ends in self._ranges:
            ledger.demand(name, runner.within(names[each], *ends), runner.reached)
        pairs = [(variable, runner.integer(names[each])) for each, variable in self.numbers.items()]
        pairs += [(held, m.read(0) if m.single else suffix(m.read)) for m, held in self.contents.items()]
        goals = ledger.note_goals(name, substitute_all(self.formulas, pairs), runner.reached)
        ledger.ask("establish", self._name, name, goals, runner.variables(names, before=self._before))
        if falls:
            ends = And(self._measure >= 0, substitute(self._measure, pairs) < self._measure)
            runner.demand(f"the loop {self._name} ends", ends, self._line)


def _before(index: Any, over: Span) -> Any:
    return truth(index < over.stop if over.step > 0 else index > over.stop)


def _name(function: str, tree: ast.FunctionDef, loop: ast.stmt) -> str:
    """A loop goes by its function and its first variable, with a prime for each earlier loop on that."""

    def variable(node: Any) -> str:
        head = node.target if isinstance(node, ast.For) else node.test
        return min((n for n in ast.walk(head) if isinstance(n, ast.Name)), key=lambda n: n.col_offset).id

    loops = [node for node in ast.walk(tree) if isinstance(node, ast.For | ast.While)]
    earlier = [node for node in loops if variable(node) == variable(loop) and node.lineno < loop.lineno]
    return f"{function}.{variable(loop)}" + "'" * len(earlier)
