"""The hypotheses that speak of a composed code's parts: its window is wide enough, and it has room."""

from typing import Any

from diffvt_proofs.theorems.induction.scope import margin
from diffvt_proofs.theorems.induction.setting import Setting
from diffvt_proofs.theorems.semantics.formulas import Implies
from diffvt_proofs.theorems.semantics.values import Blocks, Maybe, Seq
from diffvt_spec.compose import Composed, Joint
from diffvt_spec.runs import Limited
from diffvt_spec.upto import SecondRow


def suppose_a_code(setting: Setting) -> None:
    """Each is supposed only once the terms in it are known to be the spec's."""
    spec, code = setting.spec, setting.code
    setting.context.learn(setting.theory.quot, lambda a, m: setting.arithmetic.signs(a, m))
    inner = spec.get(code, "inner") if isinstance(code, Composed) else code
    parts = _listed(inner.parts) if isinstance(inner, Joint) else [inner]
    hypotheses = [spec.get(part, "k") > 0 for part in parts if isinstance(part, SecondRow)]
    if isinstance(
        construction := vars(code).get("construction"), Maybe
    ):  # The default must find room itself.
        hypotheses = [Implies(construction.given, room) for room in hypotheses]
    if spec.taken is not None:
        hypotheses.append(spec.taken)
    spec.branch = None
    setting.finish()
    ell, P = vars(code).get("ell"), vars(code).get("P")
    for part in parts:
        if isinstance(part, Limited) and isinstance(ell, Maybe) and isinstance(P, Maybe):
            setting.context.show("the limit is the given ℓ", Implies(ell.given, part.ell == ell.value))
            hypotheses.append(Implies(P.given, P.value >= part.ell + margin(code)))
    setting.context = setting.context.given(*hypotheses)
    if isinstance(residues := vars(code).get("residues"), Seq):
        setting.context = setting.context.given(residues.length <= spec(len, spec.get(code, "moduli")))


def _listed(parts: Any) -> list[Any]:
    """The parts that stand alone, and not in a row of unknown length."""
    if isinstance(parts, Blocks):
        return [part for block in _listed(parts.blocks) for part in _listed(block)]
    return list(parts) if isinstance(parts, tuple) else []
