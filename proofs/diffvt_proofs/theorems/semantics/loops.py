"""A loop with an unknown number of rounds: each variable that it changes is a recursion on the round."""

from collections.abc import Callable
from typing import Any, TypeAlias

import z3

from diffvt_proofs.theorems.semantics.formulas import And, If, Implies, Not, Or
from diffvt_proofs.theorems.semantics.machine import Call, Dependent, Machine
from diffvt_proofs.theorems.semantics.theory import Fact, Function, Term, between, number
from diffvt_proofs.theorems.semantics.values import Members, Seq, scalar, sequence, unsupported

State: TypeAlias = dict[str, Any]


class Loop:
    """`advance(t, state)` runs round t, counted from 0. The loop ends before the first round that `stops`,
    or after `rounds` of them, which is None for a `while`.

    A list must keep its length, unless it is one of those that the body appends to (`growing`).
    """

    def __init__(
        self,
        machine: Machine,
        first: State,
        advance: Callable[[Term, State], State],
        stops: Callable[[Term, State], Term] | None,
        rounds: Term,
        growing: set[str],
    ) -> None:
        machine.defining("a loop")
        if machine.looping:
            raise Dependent("a loop inside another")
        first = {
            name: sequence(value) if isinstance(value, tuple) else value for name, value in first.items()
        }
        self._machine, self._first, self._stops, self._rounds = machine, first, stops, rounds
        self._advance, self._place = advance, machine.place
        self._functions = {name: self._recursion(name, value) for name, value in first.items()}
        self._lengths = {name: self._length(name) for name in first if name in growing}
        self._repeats: dict[tuple[Any, int], tuple[Term, Any, dict[str, Call]]] = {}
        self.end: Term = rounds if stops is None else machine.theory.variable("rounds")
        """The number of rounds that run. Nothing is known of it until `ends` has a round that stops."""
        t = machine.theory.variable("round")
        runs = between(0, t, self.end)
        if stops is not None:
            tested = And(between(0, t, self.end + 1), rounds is None or t < rounds)
            with machine.assuming(tested), machine.state(looping=True):
                runs = And(runs, Not(stops(t, self.state(t))))
        with machine.assuming(runs), machine.state(looping=True):
            after = advance(t, self.state(t))
            for name, value in first.items():
                if isinstance(value, Seq) and name not in growing:
                    machine.demand(after[name].length == value.length)

    def state(self, t: Term) -> State:
        """The variables before round t."""
        return {name: self._value(name, t) for name in self._first}

    def only(self, kind: type, t: Term) -> Any:
        """The loop's one variable of a kind (`Seq`, `Members`, or `z3.ArithRef` for a number)."""
        found = [value for value in self.state(t).values() if isinstance(value, kind)]
        return found[0] if len(found) == 1 else unsupported(f"other variables in the loop of {self._place}")

    def symbol(self, kind: type) -> Function:
        """The function of the round (and the position) behind `only`."""
        (name,) = (name for name, value in self.state(0).items() if isinstance(value, kind))
        return self._functions[name]

    def stopped(self, t: Term) -> Term:
        assert self._stops
        return Or(self._rounds is not None and t >= self._rounds, self._again(self._stops, t))

    def ends(self, t: Term) -> Fact:
        """If round t would stop, the loop has ended by then, at a round that stops."""
        ended = And(between(0, self.end, t + 1), self.stopped(self.end))
        return Fact(Implies(And(t >= 0, self.stopped(t)), ended))

    def calls(self, t: Term) -> dict[str, Call]:
        """The calls that round t makes, for a proof to refer to."""
        self._again(self._advance, t)
        return self._repeats[self._advance, z3.simplify(number(t)).get_id()][2]

    def _again(self, part: Callable[[Term, State], Any], t: Term) -> Any:
        """Run part of round t for a definition. Its demands were taken for every round at the start."""
        t = z3.simplify(number(t))
        if (part, t.get_id()) not in self._repeats:
            with self._machine.state(place=self._place, guards=[False], looping=True, calls={}):
                self._repeats[part, t.get_id()] = t, part(t, self.state(t)), self._machine.calls
        return self._repeats[part, t.get_id()][1]

    def _length(self, name: str) -> Function:
        return self._machine.theory.recursion(
            f"{name}_length",
            self._first[name].length,
            lambda t, _: self._again(self._advance, t - 1)[name].length,
        )

    def _value(self, name: str, t: Term) -> Any:
        first, f = self._first[name], self._functions[name]
        if isinstance(first, Seq):
            return Seq(self._lengths[name](t) if name in self._lengths else first.length, lambda k: f(t, k))
        return Members(lambda v: f(t, v)) if isinstance(first, Members) else f(t)

    def _recursion(self, name: str, first: Any) -> Function:
        theory = self._machine.theory
        f = theory.function(name, 1 + isinstance(first, Seq | Members), boolean=isinstance(first, Members))

        def read(value: Any, *position: Term) -> Term:
            if isinstance(first, Members):
                return value.has(*position)
            return number(scalar(value.at(*position) if position else value))

        def definition(t: Term, *position: Term) -> Term:
            later = self._again(self._advance, t - 1)[name]
            return f(t, *position) == If(t > 0, read(later, *position), read(first, *position))

        theory.define(f, definition, recursive=True)
        return f
