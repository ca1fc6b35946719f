"""A code whose parameters are unknowns, under the hypotheses on them, with one run of the spec."""

from collections.abc import Callable
from copy import copy
from typing import Any, TypeVar

import z3

from diffvt_proofs.theorems.induction.arithmetic import Arithmetic
from diffvt_proofs.theorems.induction.deduction import Context, Hints, Lemma, Obligation, no_hints
from diffvt_proofs.theorems.induction.scope import requirements, with_unknowns
from diffvt_proofs.theorems.semantics.formulas import And, Implies
from diffvt_proofs.theorems.semantics.interpreter import Spec
from diffvt_proofs.theorems.semantics.objects import build, require_plain, values_of
from diffvt_proofs.theorems.semantics.theory import Term, Theory, between
from diffvt_proofs.theorems.semantics.values import Seq, unsupported
from diffvt_spec.code import Code

Result = TypeVar("Result")


class Setting:
    def __init__(self, sample: Code, sink: Callable[[Obligation], None], fixed: tuple[str, ...] = ()) -> None:
        """The sample gives the class, and the values of the parameters that are `fixed` or not numbers."""
        require_plain(type(sample))
        self.theory = Theory()
        self.bare = Context(self.theory, sink)
        """Where nothing is supposed."""
        self.arithmetic = Arithmetic(self.bare)
        self._shown: dict[object, Any] = {}
        self._start(with_unknowns(self.theory, sample, fixed), self.bare)

    def _start(self, code: Any, context: Context) -> None:
        self.code, self.spec = code, Spec(self.theory, limit=code.n)
        self.n, self.q = code.n, self.spec.get(code, "q")
        self.words: list[Seq] = []
        self.context = context.given(*requirements(self.theory, code))

    def general(self, part: Any) -> "Setting":
        """The setting of a theorem about all codes like this part of a composed code."""
        values = values_of(part) | {name: self.theory.parameter(name) for name in varying(part)}
        other = copy(self)
        other._start(build(type(part), **values), self.bare.titled(type(part).__name__.strip("_")))
        return other

    def once(self, key: object, prove: Callable[[], Result]) -> Result:
        """What `prove` returned the first time that any setting of this proof asked for the key."""
        if key not in self._shown:
            self._shown[key] = prove()
        return self._shown[key]

    def word(self, name: str, length: Term) -> Seq:
        """An arbitrary word."""
        x, q = self.theory.function(name), self.q
        self.context = self.context.given_all(x, lambda k: between(0, x(k), q))
        self.words.append(Seq(length, x))
        return self.words[-1]

    def finish(self, using: Hints = no_hints) -> None:
        finish(self.spec, self.context, using)


def finish(spec: Spec, context: Context, using: Hints = no_hints) -> None:
    """Show that the runs so far end, raise nothing, and stay within what the model describes.

    `using(k)` helps with the demands of a comprehension at its arbitrary position k.
    """
    by_place: dict[str, list[Term]] = {}
    for place, formula in spec.demands.values():
        by_place.setdefault(place, []).append(formula)
    spec.demands.clear()
    for place, formulas in by_place.items():
        goal = And(formulas)
        facts = [fact for k in context.mentioned(goal, spec.arbitrary) for fact in using(k)]
        context.show(f"{place or 'the statement'} runs without error", goal, *facts)


def varying(part: Any) -> list[str]:
    """The fields that a theorem about the part leaves unknown. The others keep their plain values."""
    values = values_of(part)
    if not all(value is None or isinstance(value, int | z3.ArithRef) for value in values.values()):
        unsupported(f"a {type(part).__name__} as a part")
    always = ("n", *part.residue_names)
    return [name for name, value in values.items() if name in always or isinstance(value, z3.ArithRef)]


def family(part: Any) -> tuple[Any, ...]:
    """Parts with one family have one `general` setting."""
    free = varying(part)
    return type(part), tuple((name, value) for name, value in values_of(part).items() if name not in free)


def agree(a: Seq, b: Seq, k: Term) -> Term:
    return Implies(between(0, k, a.length), a.at(k) == b.at(k))


def same_result(
    context: Context, name: str, function: Callable[[Seq], Any], words: tuple[Seq, Seq], using: Hints
) -> tuple[Lemma, Lemma]:
    """Show that two words are equal. A function of the spec then gives both one word, or one condition."""
    a, b = words
    equal = context.show_all(f"{name} are equal", lambda k: And(a.length == b.length, agree(a, b, k)), using)
    first, second = map(function, words)
    if isinstance(first, Seq):
        return equal, context.cite(
            lambda k: And(first.length == second.length, agree(first, second, k)), equal(0)
        )
    return equal, context.cite(lambda: first == second, equal(0))
