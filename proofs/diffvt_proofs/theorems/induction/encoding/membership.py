"""Every message encodes to a word of the code. A composed code takes this from the theorems of its parts."""

from collections.abc import Iterator
from typing import Any

from diffvt_proofs.theorems.induction.deduction import Context, Lemma
from diffvt_proofs.theorems.induction.encoding import citing
from diffvt_proofs.theorems.induction.encoding.layouts import InPlanes, InRows
from diffvt_proofs.theorems.induction.meanings import belongs, confirm_contains, in_range, is_word
from diffvt_proofs.theorems.induction.numerals import numerals
from diffvt_proofs.theorems.induction.setting import Setting
from diffvt_proofs.theorems.semantics.formulas import And, Implies
from diffvt_proofs.theorems.semantics.theory import Fact, Term, between, number
from diffvt_proofs.theorems.semantics.values import Seq
from diffvt_spec.compose import Composed, Stacked
from diffvt_spec.interleaved import Planes
from diffvt_spec.runs import LimitedVT
from diffvt_spec.words import ceil_log


def membership(setting: Setting) -> None:
    confirm_contains(setting)
    if isinstance(setting.code, Composed):
        encoder = ComposedEncoder(setting)
        x = encoder.run()
        citing.conclude(setting, x, *encoder.conclude(x))
    else:
        citing.prove_encoder(setting)


def suppose_a_power_of_two(setting: Setting) -> None:
    q, power = setting.q, setting.theory.power
    j, log = setting.theory.variable("j"), setting.spec(ceil_log, q, 2)
    context = setting.context.given(j >= 0, q == power(2, j))
    facts = (
        *(numerals(setting).least(q, 2, e) for e in (j, log)),
        setting.arithmetic.powers_grow(j, log, 2),
    )
    setting.context = context.knowing(context.show("the planes spell q symbols", power(2, log) == q, *facts))


class ComposedEncoder:
    """A code of interleaved rows."""

    def __init__(self, setting: Setting) -> None:
        self.setting, self.spec, self.theory = setting, setting.spec, setting.theory
        spec, code = self.spec, setting.code
        citing.install(setting)
        setting.context.learn(self.theory.quot, setting.arithmetic.signs)
        self.k = spec.get(code, "k")
        self.scope = And(self.k > 0, in_range(spec, code))
        setting.finish()  # Only now is k known to be the spec's, and fit to be in a hypothesis.
        setting.context = setting.context.given(self.scope)
        if isinstance(code, Planes):
            suppose_a_power_of_two(setting)
        self.inner = spec.get(code, "inner")
        self.t = spec(len, self.inner.parts)
        setting.context = setting.context.knowing(setting.context.show("there is a row", number(self.t) >= 1))

    def run(self) -> Seq:
        """The encoding of an arbitrary message, shown to be made without error."""
        setting, spec = self.setting, self.spec
        self.message = setting.word("message", self.k)
        x = spec.method(setting.code, "encode", self.message)
        self.ends = spec.origin(self.inner, x).names["ends"]
        self.shares = self._shares(self.ends) if isinstance(self.ends, Seq) else None
        setting.finish(self.at)
        return x

    def conclude(self, x: Seq) -> tuple[Lemma, Fact]:
        """That encoding is a word, and belongs to the code."""
        setting = self.setting

        def row(context: Context, part: Any, word: Seq, k: Term) -> tuple[Lemma, Fact]:
            return self._encoded(context.knowing(*self.at(k)), part, word)

        return InRows(setting, setting.context, self.inner, x, row).prove()

    def _shares(self, ends: Seq) -> Lemma:
        """Each row's share of the message lies within it."""
        context = self.setting.context.hiding(self.theory.quot)

        def ordered(r: Term, earlier: Term) -> Term:
            later = Implies(between(0, earlier, r + 1), ends.at(earlier - 1) <= ends.at(r - 1))
            return And(ends.at(r - 1) >= 0, later)

        def within(r: Term) -> Term:
            return Implies(between(0, r, self.t), And(ends.at(r - 1) >= 0, ends.at(r) <= ends.at(self.t - 1)))

        grows = context.induct("the rows' shares of the message follow each other", ordered)
        return context.show_all(
            "each share lies in the message", within, lambda r: [grows(r, 0), grows(self.t, r + 1)]
        )

    def at(self, k: Term) -> Iterator[Fact]:
        """What is known of the rows 0, k and k + 1, and of the row that holds position k."""
        row, place = self.theory.rem(k, self.t), self.theory.quot(k, self.t)
        yield from map(self.shares, (0, k, k + 1)) if self.shares else ()
        yield from self.setting.context.at(self.scope, k)
        yield self.setting.arithmetic.before(row, self.t, place, self.setting.n)

    def _encoded(self, context: Context, code: Any, x: Seq) -> tuple[Lemma, Fact]:
        """x came from the part's `encode`. It is a word, and belongs to the part."""
        setting, spec = self.setting, self.spec
        if isinstance(code, Stacked):
            return InPlanes(setting, context, code, x, lambda *plane: self._encoded(*plane[:3])).prove()
        if isinstance(code, LimitedVT):
            message = spec.origin(code.base, x).arguments["message"]
            _, limited = self._encoded(context.titled("the limiter"), spec.get(code, "limiter"), message)
            alphabet, member = self._encoded(context, code.base, x)
            facts = limited, member, citing.cite_stretches(setting, context, code, message)
            return alphabet, context.show(
                "the runs are short and the label is right", belongs(spec, code, x), *facts
            )
        member = citing.cite_encoder(setting, context, code, spec.origin(code, x).arguments["message"])
        return context.show_all("the output is a word", is_word(x, code)), member
