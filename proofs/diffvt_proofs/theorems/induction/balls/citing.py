"""Prove a code's theorem for arbitrary words, and apply it to the words of a case."""

from collections.abc import Callable
from typing import Any, TypeAlias

from diffvt_proofs.theorems.induction.balls.cases import Case, Difference, Shift, TwoPlaces, alike
from diffvt_proofs.theorems.induction.deduction import Lemma
from diffvt_proofs.theorems.induction.scope import requirements
from diffvt_proofs.theorems.induction.setting import Setting, family
from diffvt_proofs.theorems.semantics.formulas import And
from diffvt_proofs.theorems.semantics.theory import Fact, number
from diffvt_proofs.theorems.semantics.values import Seq

Argument: TypeAlias = Callable[[Case], Lemma]
"""Shows that the words of a case are equal."""


def cite(case: Case, argument: Argument) -> Lemma:
    """The words are equal, by the theorem about the case's code. The argument proves that, once."""
    setting, code, kind = case.setting, case.code, _kind(case.difference)
    if code is setting.code:
        key, words = (id(code), kind), (case.u, case.v)
        premise = setting.once(key, lambda: _prove(setting, words, case.difference, argument))
    else:
        general, words = setting.once((cite, family(code)), lambda: _general(setting, code))
        setting.once((id(general.code), kind), lambda: _prove(general, words, case.difference, argument))
        premise = case.context.show("the parameters are in range", And(requirements(setting.theory, code)))
    return case.context.cite(case.equal, premise, case.alike, case.symbols(0))


def _kind(difference: Difference) -> str:
    return f"shift by {number(difference.size)}" if isinstance(difference, Shift) else "two places"


def _general(setting: Setting, part: Any) -> tuple[Setting, tuple[Seq, Seq]]:
    general = setting.general(part)
    words = general.word("u", general.n), general.word("v", general.n)
    alike(general.spec, general.code, *words)
    general.finish()
    return general, words


def _prove(setting: Setting, words: tuple[Seq, Seq], like: Difference, argument: Argument) -> Fact:
    """The theorem for any difference like this one. The result marks the hypotheses that it rests on."""
    if not all(word in setting.words for word in words):
        raise ValueError("a theorem must be about arbitrary words")
    first, second = map(setting.theory.variable, ("start", "stop") if isinstance(like, Shift) else "ij")
    difference = Shift(like.size, first, second) if isinstance(like, Shift) else TwoPlaces(first, second)
    case = Case.supposed(setting, setting.context.titled(_kind(like)), *words, difference)
    equal = argument(case)
    case.context.hiding_all().show_all("the theorem", case.equal, lambda k: [equal(k)])
    return setting.context.cite(lambda: True)()
