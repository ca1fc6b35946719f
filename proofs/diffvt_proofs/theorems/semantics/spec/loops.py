"""A loop with an unknown number of rounds: each variable that it changes is a recursion on the round."""

from collections.abc import Callable
from typing import Any, TypeAlias

from diffvt_proofs.theorems.logic import And, Expr, Function, Not, Or, Table, between, choose, number, recurse
from diffvt_proofs.theorems.semantics.spec.machine import Machine
from diffvt_proofs.theorems.semantics.spec.values import Members, Seq, scalar, sequence, unsupported
from diffvt_proofs.theorems.semantics.symbols import bound

State: TypeAlias = dict[str, Any]
Round: TypeAlias = Callable[[Expr, State], Any]


class Loop:
    """`advance(t, state)` runs round t, counted from 0. The loop ends before the first round that `stops`,
    or after `rounds` of them, which is None for a `while`.

    A list must keep its length, unless it is one of those that the body appends to (`growing`).
    """

    def __init__(
        self, machine: Machine, first: State, advance: Round, stops: Any, rounds: Expr, growing: set[str]
    ) -> None:
        first = {name: sequence(each) if isinstance(each, tuple) else each for name, each in first.items()}
        self._machine, self._first, self._stops, self._rounds = machine, first, stops, rounds
        self._place = machine.place
        self.functions = self._recursions(advance, growing)
        """Of the round. A growing list has a second one, under the name `len(...)`."""
        t, k = machine.unknowns.variable("round"), bound()
        self.end = choose("rounds", [], [k], And(k >= 0, self.stopped(k)))[0]() if stops else rounds
        """The number of rounds that run."""
        runs = between(0, t, self.end)
        if stops:
            tested = And(between(0, t, self.end + 1), rounds is None or t < rounds)
            with machine.assuming(tested), machine.state(streams=[]):
                runs = And(runs, Not(stops(t, self.state(t))))
        with machine.assuming(runs), machine.state(streams=[]):
            after = advance(t, self.state(t))
            for name, value in first.items():
                if isinstance(value, Seq) and name not in growing:
                    machine.demand(after[name].length == value.length)

    def state(self, t: Expr) -> State:
        """The variables before round t."""
        return self._values({name: f(number(t)) for name, f in self.functions.items()})

    @property
    def number(self) -> Function:
        """Its one variable that is a number, as a function of the round."""
        return self.functions[self._name(False)]

    @property
    def table(self) -> Function:
        """The same of its one list or set."""
        return self.functions[self._name(True)]

    def items(self, t: Expr) -> Any:
        return self.state(t)[self._name(True)]

    def _name(self, has_items: bool) -> str:
        found = [name for name, value in self._first.items() if isinstance(value, Seq | Members) == has_items]
        return found[0] if len(found) == 1 else unsupported(f"other variables in the loop of {self._place}")

    def stopped(self, t: Expr) -> Expr:
        with self._machine.repeating(self._place):
            t = number(t)
            return Or(self._rounds is not None and t >= self._rounds, self._stops(t, self.state(t)))

    def _values(self, terms: State) -> State:
        def value(name: str, first: Any) -> Any:
            if isinstance(first, Seq):
                return Seq(terms.get(f"len({name})", first.length), terms[name])
            return Members(lambda v: terms[name](v) == 1) if isinstance(first, Members) else terms[name]

        return {name: value(name, first) for name, first in self._first.items()}

    def _recursions(self, advance: Round, growing: set[str]) -> dict[str, Function]:
        """Run one round from any state. Its demands are taken afterwards, for the states that occur."""
        t, k, lists = bound(), bound(), [name for name in self._first if name in growing]
        before: State = {
            name: Table() if isinstance(first, Seq | Members) else bound()
            for name, first in self._first.items()
        }
        before |= {f"len({name})": bound() for name in lists}

        def terms(state: State) -> list[Expr]:
            def read(value: Any, first: Any) -> Expr:
                if isinstance(first, Members):
                    return value.has(k)
                return scalar(value.at(k) if isinstance(first, Seq) else value)

            items = [read(state[name], first) for name, first in self._first.items()]
            return list(map(number, items + [state[name].length for name in lists]))

        with self._machine.repeating(self._place):
            first, later = terms(self._first), terms(advance(t, self._values(before)))
            states = list(zip(before.values(), first, later, strict=True))
            return dict(zip(before, recurse(self._place, [], t, k, states), strict=True))
