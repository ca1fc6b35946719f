"""Calls that a composed code makes of its parts, replaced by terms.

Each function is first run on arbitrary parameters, and shown to end without error. Its result is then an
unknown function of the parameters, about which only its lower bound is kept.
"""

from collections.abc import Callable
from typing import Any

from z3 import ArithRef

from diffvt_proofs.theorems.induction.encoding.positions import Positions
from diffvt_proofs.theorems.induction.numerals import numerals
from diffvt_proofs.theorems.induction.scope import requirements
from diffvt_proofs.theorems.induction.setting import Setting, family, varying
from diffvt_proofs.theorems.semantics.formulas import And, Implies
from diffvt_proofs.theorems.semantics.theory import Function, Term
from diffvt_proofs.theorems.semantics.values import scalar
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.runs import longest_stretch
from diffvt_spec.shifted import DiffSVT
from diffvt_spec.vt import VT


def install(setting: Setting) -> None:
    spec = setting.spec
    spec.stand_ins |= numerals(setting).stand_ins(spec)
    for kind in (DiffVT, VT, DiffSVT):
        spec.stand_in(kind, "k", lambda part: _message_length(setting, part))
    spec.stand_ins[longest_stretch] = lambda part, inner_ell: _longest_stretch(setting, part, inner_ell)


def general_setting(setting: Setting, part: Any) -> Setting:
    general = setting.general(part)
    install(general)
    return general


def _call(setting: Setting, part: Any, prove: Callable[[Positions], Function], *more: Term) -> Term:
    checks = setting.once((Positions, family(part)), lambda: Positions(general_setting(setting, part)))
    symbol = setting.once((prove, family(part)), lambda: prove(checks))
    setting.spec.demand(And(requirements(setting.theory, part)))
    return symbol(*(getattr(part, name) for name in varying(part)), *more)


def _message_length(setting: Setting, part: Any) -> Any:
    return NotImplemented if part is setting.code else _call(setting, part, _natural_k)


def _longest_stretch(setting: Setting, part: Any, inner_ell: Term) -> Term:
    if part is setting.code:
        return NotImplemented
    setting.spec.demand(scalar(inner_ell) >= 0)
    return _call(setting, part, _positive_stretch, inner_ell)


def _bounded_below(general: Setting, name: str, more: int, lowest: int) -> Function:
    """A symbol for the result. Where the call is not allowed, it is taken to be `lowest`."""
    symbol = general.theory.function(name, len(varying(general.code)) + more)
    general.theory.define(symbol, lambda *arguments: symbol(*arguments) >= lowest)
    return symbol


def _natural_k(checks: Positions) -> Function:
    checks.context.show("k is not negative", checks.k >= 0, checks.few)
    return _bounded_below(checks.setting, "k", 0, 0)


def _positive_stretch(checks: Positions) -> Function:
    general = checks.setting
    inner_ell = general.theory.variable("inner_ell")
    result, loop = (
        general.spec(longest_stretch, general.code, inner_ell),
        general.spec.loops["longest_stretch"],
    )
    grows = general.context.induct("longest_stretch only grows", lambda t: loop.only(ArithRef, t) > inner_ell)
    general.context.show(
        "longest_stretch is positive", Implies(inner_ell >= 0, result >= 1), grows(general.n)
    )
    general.finish()
    return _bounded_below(general, "longest_stretch", 1, 1)
