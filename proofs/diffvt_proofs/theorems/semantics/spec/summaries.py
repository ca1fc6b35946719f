"""Calls that become one symbol, so that a composed code's terms stay small.

Such a function is run once, on unknown arguments. Its result and the condition that it runs without error
become two definitions, and each call is an instance of those. Nothing is supposed of either.
"""

import inspect
from collections.abc import Callable
from typing import Any, NamedTuple

from diffvt_proofs.theorems.logic import And, Expr, If, Implies, Integer, Not, Table, between, number
from diffvt_proofs.theorems.logic.definitions import Function, choose, define
from diffvt_proofs.theorems.logic.terms import plain, substitute, variables_of
from diffvt_proofs.theorems.semantics.spec.objects import changed, values_of
from diffvt_proofs.theorems.semantics.spec.values import Seq, Whole, scalar, sequence, unsupported
from diffvt_proofs.theorems.semantics.symbols import bound
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.radix import digits, floor_log
from diffvt_spec.runs import RunLimiter, longest_stretch
from diffvt_spec.shifted import DiffSVT
from diffvt_spec.vt import VT
from diffvt_spec.words import ceil_log


class CallSummary(NamedTuple):
    name: str
    part: Any
    """The code that it is a call of, if any, with a variable for each of its `varying` fields."""
    variables: list[Any]
    result: Any
    """In terms of the variables. It is a number or a word."""
    demands: list[tuple[str, Expr]]
    value: Function
    runs: Function
    """Whether the demands hold, for all values of their further unknowns."""
    witnesses: list[tuple[Expr, Expr]]
    """For each further unknown, its value where a demand fails."""


def varying(part: Any) -> list[str]:
    """The fields that a theorem about the part leaves unknown. The others keep their plain values."""
    values = values_of(part)
    if not all(value is None or isinstance(value, int | Integer) for value in values.values()):
        unsupported(f"a {type(part).__name__} as a part")
    always = ("n", *part.residue_names)
    return [name for name, value in values.items() if name in always or isinstance(value, Integer)]


def family(part: Any) -> tuple[Any, ...]:
    """Parts of one family have one `general` form."""
    free = varying(part)
    return id(type(part)), tuple((name, value) for name, value in values_of(part).items() if name not in free)


def general(part: Any) -> Any:
    return changed(part, **{name: Integer(name) for name in varying(part)})


def arguments_of(part: Any) -> list[Expr]:
    return [number(getattr(part, name)) for name in varying(part)]


class Summaries:
    """`machine(code)` makes an interpreter for a run on unknown arguments."""

    def __init__(self, machine: Callable[[Any], Any]) -> None:
        self._machine, self.made = machine, dict[Any, CallSummary]()

    def call(self, spec: Any, function: Any, arguments: tuple[Any, ...]) -> Any:
        """The result; or NotImplemented, if the function is to be run as any other."""
        if function in (ceil_log, floor_log):
            return self._apply(spec, self.logarithm(function), *map(number, map(scalar, arguments)))
        if function is digits and not isinstance(arguments[1], tuple):
            radices, k = sequence(arguments[1]), spec.unknowns.variable("k")
            radix, length = number(plain(radices.at(0))), plain(radices.length)
            spec.demand(Implies(between(0, k, length), radices.at(k) == radix))
            return Seq(length, self._apply(spec, self.digits(), number(scalar(arguments[0])), radix, length))
        if not arguments or arguments[0] is spec.code:
            return NotImplemented
        part, *rest = arguments
        if function is longest_stretch:
            ell = Integer("inner_ell")
            stretch = self._summary("longest_stretch", part, [ell], lambda run: run(function, run.code, ell))
            return self._apply(spec, stretch, *arguments_of(part), number(scalar(*rest)))
        if _inherits(part, "k", function, (DiffVT, VT, DiffSVT)):
            k = self._summary("k", part, [], lambda run: run.get(run.code, "k"))
            return self._apply(spec, k, *arguments_of(part))
        if _inherits(part, "encode", function, (DiffVT, VT, DiffSVT, RunLimiter)):
            message = spec.whole(sequence(*rest))
            spec.demand(message.length == spec.get(part, "k"))
            return Whole(part.n, self._apply(spec, self.encode(part), *arguments_of(part), message.table))
        return NotImplemented

    def logarithm(self, function: Any) -> CallSummary:
        n, q = map(Integer, ("n", "q"))
        return self._summary(function.__name__, None, [n, q], lambda spec: spec.inline(function, n, q))

    def digits(self) -> CallSummary:
        """Where all radices are equal."""
        a, radix, length = map(Integer, ("a", "radix", "length"))

        def run(spec: Any) -> Seq:
            result = sequence(spec.inline(digits, a, Seq(length, lambda _: radix)))
            spec.demand(result.length == length)
            return result

        return self._summary("digits", None, [a, radix, length], run)

    def encode(self, part: Any) -> CallSummary:
        """Of a message of length k. It counts as an error if the result is not a word of length n."""
        message = Table("message")

        def run(spec: Any) -> Seq:
            n, q, k = spec.code.n, spec.code.q, spec.unknowns.variable("k")
            x = sequence(spec.method(spec.code, "encode", Seq(spec.get(spec.code, "k"), message)))
            with spec.state(place="encode"):
                spec.demand(And(x.length == n, Implies(between(0, k, n), between(0, x.at(k), q))))
            return Seq(n, lambda k: If(And(between(0, k, n), between(0, x.at(k), q)), x.at(k), 0))

        return self._summary("encode", part, [message], run)

    def _apply(self, spec: Any, summary: CallSummary, *arguments: Any) -> Any:
        spec.demand(summary.runs(*arguments))
        return summary.value(*arguments)

    def _summary(self, name: str, part: Any, more: list[Any], run: Callable[[Any], Any]) -> CallSummary:
        if (key := (name, part and family(part))) not in self.made:
            spec = self._machine(part and general(part))
            variables, result, k = [*(arguments_of(spec.code) if part else ()), *more], run(spec), bound()
            body = (result.at(k), k) if isinstance(result, Seq) else (number(scalar(result)),)
            demands, known = list(spec.demands.values()), set(variables)
            safe = And([formula for _, formula in demands])
            further = [each for each in variables_of(safe) if each not in known]
            chosen = choose("fault", variables, further, Not(safe)) if further else []
            witnesses = [(each, f(*variables)) for each, f in zip(further, chosen, strict=True)]
            value = define(name, variables, *body)
            runs = define(f"{name}_runs", variables, substitute(safe, witnesses))
            if value.parameters or runs.parameters:
                unsupported(f"a result of {name} that depends on more than its arguments")
            self.made[key] = CallSummary(name, spec.code, variables, result, demands, value, runs, witnesses)
        return self.made[key]


def _inherits(part: Any, name: str, function: Any, kinds: tuple[type, ...]) -> bool:
    """Whether the function is the member of one of these classes, and the part's class keeps it."""
    if not isinstance(part, kinds):
        return False
    member = inspect.getattr_static(type(part), name)
    return getattr(member, "fget", member) is function and any(member is vars(kind)[name] for kind in kinds)
