"""The theorem of an encoder with no parts, and its use for a part of a composed code.

The hypotheses are `allowed`. The conclusion is that the output is a word, and belongs to the code.
"""

from dataclasses import dataclass
from typing import Any

from diffvt_proofs.theorems.induction.deduction import Context, Lemma
from diffvt_proofs.theorems.induction.encoding.filling import Encoder
from diffvt_proofs.theorems.induction.encoding.limiter import Limiter
from diffvt_proofs.theorems.induction.encoding.positions import Positions
from diffvt_proofs.theorems.induction.encoding.stretches import Stretches, keeps_runs_short
from diffvt_proofs.theorems.induction.meanings import belongs, in_range, is_word
from diffvt_proofs.theorems.induction.scope import requirements
from diffvt_proofs.theorems.induction.setting import Setting, family
from diffvt_proofs.theorems.induction.stand_ins import general_setting
from diffvt_proofs.theorems.semantics.formulas import And, Implies
from diffvt_proofs.theorems.semantics.machine import Dependent
from diffvt_proofs.theorems.semantics.objects import build, values_of
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between
from diffvt_proofs.theorems.semantics.values import Seq, sequence, unsupported
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.runs import RunLimiter
from diffvt_spec.shifted import DiffSVT
from diffvt_spec.vt import VT


@dataclass(frozen=True)
class Proved:
    setting: Setting
    message: Seq
    steps: Encoder | Limiter
    alphabet: Lemma
    member: Fact


def prove_encoder(setting: Setting) -> Proved:
    spec, code = setting.spec, setting.code
    positions = None if isinstance(code, RunLimiter) else Positions(setting)
    parameters = _parameters(setting, code)
    setting.finish()  # Only now is k known to be the spec's, and fit to be in a hypothesis.
    setting.context = setting.context.given(parameters)
    message = setting.word("message", spec.get(code, "k"))
    steps = Encoder(positions, message) if positions else Limiter(setting, message)
    alphabet, member = steps.prove()
    conclude(setting, steps.output, alphabet, member)
    setting.finish()
    return Proved(setting, message, steps, alphabet, member)


def conclude(setting: Setting, x: Seq, alphabet: Lemma, member: Fact) -> None:
    setting.context.hiding_all().show_all(
        "the theorem",
        lambda k: And(is_word(x, setting.code)(k), belongs(setting.spec, setting.code, x)),
        lambda k: [alphabet(k), member],
    )


def _parameters(setting: Setting, code: Any) -> Term:
    """The coset exists, and there is room for a message. A row of VT or plain Diff-VT may have none."""
    always = isinstance(code, VT) or (isinstance(code, DiffVT) and code.N is None)
    return And(in_range(setting.spec, code), always or setting.spec.get(code, "k") > 0)


def _allowed(setting: Setting, part: Any, message: Seq) -> Term:
    k = setting.theory.variable("k")
    symbols = Implies(between(0, k, message.length), between(0, message.at(k), part.q))
    sized = message.length == setting.spec.get(part, "k")
    return And(*requirements(setting.theory, part), _parameters(setting, part), sized, symbols)


def theorem(setting: Setting, part: Any) -> Proved:
    return setting.once((Proved, family(part)), lambda: prove_encoder(general_setting(setting, part)))


def install(setting: Setting) -> None:
    """Let a part's `encode` return an unknown word of its alphabet, which is all that a run needs."""
    spec, theory = setting.spec, setting.theory

    def encode(part: Any, message: Any) -> Seq:
        if spec.generic or spec.looping:
            raise Dependent("an encoder inside a comprehension")
        theorem(setting, part)
        spec.demand(_allowed(setting, part, sequence(message)))
        x = theory.function("encoded")
        theory.define(x, lambda k: Implies(part.q >= 1, between(0, x(k), part.q)))
        return Seq(part.n, x)

    for kind in (DiffVT, VT, DiffSVT, RunLimiter):
        spec.stand_in(kind, "encode", encode)


def cite_encoder(setting: Setting, context: Context, part: Any, message: Seq) -> Fact:
    """The part's encoding of the message belongs to it."""
    theorem(setting, part)
    allowed = context.show("the encoder's hypotheses hold", _allowed(setting, part, message))
    x = setting.spec.method(part, "encode", message)
    return context.cite(lambda: belongs(setting.spec, part, x), allowed)()


def cite_stretches(setting: Setting, context: Context, code: Any, message: Seq) -> Fact:
    """Lemma 6 for a `LimitedVT`, whose base encodes the message."""

    def hypotheses(code: Any) -> Term:
        return And(code.n == code.base.n, code.q == code.base.q, code.ell >= 1, code.inner_ell >= 1)

    def prove() -> Fact:
        proved = theorem(setting, code.base)
        general, base = proved.setting, proved.setting.code
        unknown = {name: setting.theory.parameter(name) for name in ("ell", "inner_ell")}
        around = build(type(code), **values_of(code) | unknown | {"n": base.n, "q": base.q, "base": base})
        general.context = general.context.given(hypotheses(around))
        assert isinstance(proved.steps, Encoder)
        stretches = Stretches(proved.steps, proved.message, around)
        general.finish()
        return general.context.hiding_all().show("Lemma 6", stretches.goal, stretches.prove())

    fixed = {k: v for k, v in values_of(code).items() if k not in ("n", "q", "base", "ell", "inner_ell")}
    if not all(isinstance(value, int) for value in fixed.values()):
        unsupported(f"a {type(code).__name__} with further unknowns")
    setting.once((Stretches, type(code), *fixed.items(), family(code.base)), prove)
    premises = And(hypotheses(code), _allowed(setting, code.base, message))
    allowed = context.show("the hypotheses of Lemma 6 hold", premises)
    x = setting.spec.method(code.base, "encode", message)
    return context.cite(lambda: keeps_runs_short(setting.spec, code, message, x), allowed)()
