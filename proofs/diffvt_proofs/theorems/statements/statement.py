"""A statement about a code whose parameters are unknowns: goals, under the hypotheses of its scope."""

from collections.abc import Callable, Iterable
from typing import Any, ClassVar, NamedTuple

from diffvt_proofs.core.checks import parameters
from diffvt_proofs.theorems.logic import And, Expr, Goal, Implies, Table, between, for_all, variables_of
from diffvt_proofs.theorems.semantics.spec.interpreter import Spec
from diffvt_proofs.theorems.semantics.spec.objects import require_plain
from diffvt_proofs.theorems.semantics.spec.values import Seq, Whole, unsupported
from diffvt_proofs.theorems.semantics.symbols import Unknowns, bound
from diffvt_proofs.theorems.statements.scope import (
    in_range_of,
    range_in_words,
    unknown_parameters,
    with_unknowns,
)
from diffvt_spec.code import Code
from diffvt_spec.compose import Composed


class Hypothesis(NamedTuple):
    """A phrase of a result's scope, and what it lets the statement suppose."""

    words: str
    parameter: str | None = None
    """It lies in its range."""

    more: Callable[[Any], Iterable[Expr]] = lambda _: ()
    """Given the statement. It may run the spec."""


class Statement:
    """`goals` has them by stage, in the order in which their hypotheses grow."""

    fixed: ClassVar[tuple[str, ...]] = ()
    """Parameters that keep the sample's value."""

    @classmethod
    def scope(cls, sample: Code) -> list[Hypothesis]:
        """The sample gives the class, and the values of the parameters that are `fixed` or not numbers."""
        free = unknown_parameters(sample, cls.fixed)
        rest = [name for name in parameters(sample) if name not in (*free, *sample.residue_names)]
        return [
            *(Hypothesis(range_in_words(sample, name), name) for name in free),
            *(Hypothesis(f"{name}={getattr(sample, name)}") for name in rest),
        ]

    def __init__(self, sample: Code, branch: bool | None = None) -> None:
        """Where the spec branches on a parameter, the theorem is one statement for each `branch`."""
        require_plain(type(sample))
        self.code, self.unknowns = with_unknowns(sample, self.fixed), Unknowns()
        self.spec = spec = Spec(self.code, self.unknowns)
        self.n, self.q, scope = self.code.n, spec.get(self.code, "q"), self.scope(sample)
        self.ranges = [c for each in scope if each.parameter for c in in_range_of(self.code, each.parameter)]
        if isinstance(residues := vars(self.code).get("residues"), Seq):
            self.ranges.append(residues.length >= 0)
        self.hypotheses, self.goals, self.stage = list(self.ranges), dict[str, list[Goal]](), "scope"
        self.alphabets: dict[int, Table] = {}
        """For each hypothesis that a word has symbols of the alphabet, that word."""
        if isinstance(self.code, Composed):
            with spec.state(branch=branch):
                spec.get(self.code, "inner")
            if spec.taken is not None and not all(
                str(each).isidentifier() for each in variables_of(spec.taken)
            ):
                unsupported("a branch on more than the parameters")
            self.suppose(*([] if spec.taken is None else [spec.taken]))
        for hypothesis in scope:
            self.suppose(*hypothesis.more(self))

    def suppose(self, *hypotheses: Expr) -> None:
        """A term is known to be the spec's, and fit for a hypothesis, only once its run is without error."""
        if hypotheses:
            self.runs()
            self.hypotheses += hypotheses

    def word(self, name: str, length: Expr) -> Whole:
        """An arbitrary word."""
        x, k = self.unknowns.table(name), bound()
        self.hypotheses.append(alphabet := for_all([k], between(0, x(k), self.q)))
        self.alphabets[alphabet.get_id()] = x
        return Whole(length, x)

    def claim(self, name: str, formula: Expr, *hypotheses: Expr) -> Goal:
        goal = Goal.of(name, (*self.hypotheses, *hypotheses), formula)
        self.goals.setdefault(self.stage, []).append(goal)
        return goal

    def runs(self, spec: Spec | None = None) -> None:
        """The runs so far end, raise nothing, and stay within what the model describes."""
        spec = spec or self.spec
        for name, formula in by_function(spec.demands.values()):
            self.claim(name, formula)
        spec.demands.clear()


def by_function(demands: Iterable[tuple[str, Expr]]) -> list[tuple[str, Expr]]:
    found: dict[str, list[Expr]] = {}
    for place, formula in demands:
        found.setdefault(f"{place or 'the statement'} runs without error", []).append(formula)
    return [(name, And(formulas)) for name, formulas in found.items()]


def reworded(
    scope: list[Hypothesis], parameter: str, words: str, more: Callable[[Any], Any]
) -> list[Hypothesis]:
    """The scope with a further hypothesis on one parameter."""
    return [Hypothesis(words, parameter, more) if each.parameter == parameter else each for each in scope]


def each_position(statement: Callable[[Expr], Expr]) -> Expr:
    k = bound()
    return for_all([k], statement(k))


def agree(a: Seq, b: Seq, k: Expr) -> Expr:
    return Implies(between(0, k, a.length), a.at(k) == b.at(k))
