"""A statement about a code whose parameters are unknowns: goals, under the hypotheses of its scope."""

from collections.abc import Callable, Iterable
from typing import Any, ClassVar, NamedTuple

from diffvt_proofs.core.checks import every_coset, parameters
from diffvt_proofs.theorems.logic import And, Expr, Goal, Implies, Integer, Table, between, checked
from diffvt_proofs.theorems.logic.terms import variables_of
from diffvt_proofs.theorems.semantics import Seq, Spec, Unknowns, Whole, power, require_plain, unsupported
from diffvt_proofs.theorems.semantics.symbols import each_position
from diffvt_proofs.theorems.statements.scope import Covered, in_range, unknown_parameters, with_unknowns
from diffvt_spec.code import Code
from diffvt_spec.compose import Composed
from diffvt_spec.interleaved import Planes

EXPONENT = Integer("exponent")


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
    state: Callable[[Code], None]
    """A subclass runs the spec here, and `claim`s the goals."""

    @classmethod
    def scope(cls, sample: Code) -> list[Hypothesis]:
        """The sample gives the class, and the values of the parameters that are `fixed` or not numbers."""
        free = unknown_parameters(sample, cls.fixed)
        rest = [name for name in parameters(sample) if name not in (*free, *sample.residue_names)]
        given = [Hypothesis(f"{name}={getattr(sample, name)}") for name in rest]
        return [*(Hypothesis(Covered(name).in_words(sample), name) for name in free), *given]

    def __init__(self, sample: Code, branch: bool | None = None) -> None:
        """Where the spec branches on a parameter, the theorem is one statement for each `branch`."""
        require_plain(type(sample))
        self.code, self.unknowns = with_unknowns(sample, self.fixed), Unknowns()
        self.spec = spec = Spec(self.code, self.unknowns)
        self.n, self.q, scope = self.code.n, spec.get(self.code, "q"), self.scope(sample)
        self.ranges = [c for h in scope if h.parameter for c in Covered(h.parameter).holds(self.code)]
        if isinstance(residues := vars(self.code).get("residues"), Seq):
            self.ranges.append(residues.length >= 0)
        self.hypotheses, self.goals, self.stage = list(self.ranges), dict[str, list[Goal]](), "scope"
        self.alphabets: dict[Expr, Table] = {}
        """For each hypothesis that a word has symbols of the alphabet, that word."""
        if isinstance(self.code, Composed):
            with spec.state(branch=branch):
                spec.get(self.code, "inner")
        if spec.taken is not None:
            if not all(str(each).isidentifier() for each in variables_of(spec.taken)):
                unsupported("a branch on more than the parameters")
            self.suppose(spec.taken)
        for hypothesis in scope:
            self.suppose(*hypothesis.more(self))
        self.state(sample)

    def suppose(self, *hypotheses: Expr) -> None:
        """A term is known to be the spec's, and fit for a hypothesis, only once its run is without error."""
        if hypotheses:
            self.runs()
            self.hypotheses += hypotheses

    def word(self, name: str, length: Expr) -> Whole:
        """An arbitrary word."""
        x = self.unknowns.table(name)
        self.hypotheses.append(alphabet := each_position(lambda k: between(0, x(k), self.q)))
        self.alphabets[alphabet] = x
        return Whole(length, x)

    def claim(self, name: str, formula: Expr, *hypotheses: Expr) -> Goal:
        goal = Goal(name, tuple(map(checked, (*self.hypotheses, *hypotheses))), checked(formula))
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


def reworded(scope: list[Hypothesis], parameter: str, words: str, more: Any) -> list[Hypothesis]:
    """The scope with a further hypothesis on one parameter."""
    return [Hypothesis(words, parameter, more) if each.parameter == parameter else each for each in scope]


def in_whole_bits(scope: list[Hypothesis], sample: Code) -> list[Hypothesis]:
    if not isinstance(sample, Planes):
        return scope
    return reworded(scope, "q", "every q = 2ʲ", lambda self: [EXPONENT >= 0, self.q == power(2, EXPONENT)])


def each_coset(sample: Code) -> list[Hypothesis]:
    if not sample.residue_names:
        return []
    return [Hypothesis(every_coset(sample), more=lambda self: [in_range(self.spec, self.code)])]


def agree(a: Seq, b: Seq, k: Expr) -> Expr:
    return Implies(between(0, k, a.length), a.at(k) == b.at(k))
