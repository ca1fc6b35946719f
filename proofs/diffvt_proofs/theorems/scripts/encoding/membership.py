"""Every message encodes to a word of the code. A composed code takes this from the theorems of its parts."""

from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, Implies, Theorem, between, collected, instance, number
from diffvt_proofs.theorems.scripts import Context, Hint, Lemma, Workbench, holds_at
from diffvt_proofs.theorems.scripts.arithmetic import powers_grow, precedes, signs
from diffvt_proofs.theorems.scripts.encoding.layouts import InPlanes, InRows
from diffvt_proofs.theorems.scripts.encoding.parts import encoder_of, part_theorem
from diffvt_proofs.theorems.scripts.numerals import below_the_log
from diffvt_proofs.theorems.semantics import Seq, power, quot, rem
from diffvt_proofs.theorems.statements import belongs, in_range, is_word
from diffvt_proofs.theorems.statements.encoders import EncoderMembership
from diffvt_proofs.theorems.statements.statement import EXPONENT
from diffvt_spec.compose import Composed, Stacked
from diffvt_spec.interleaved import Planes
from diffvt_spec.runs import LimitedVT
from diffvt_spec.words import ceil_log


def membership(statement: EncoderMembership, bench: Workbench) -> None:
    encoder = ComposedEncoder if isinstance(bench.code, Composed) else basic_encoder
    shown, goal = encoder(statement, bench, "scope", "meanings"), statement.goal
    context, hints = bench.context.hiding_all(), (shown.alphabet, shown.member)
    bench.theorems.append(context.show_all(goal.name, lambda k: instance(goal.formula, k), hints))


def basic_encoder(statement: Any, bench: Workbench, *stages: str) -> Any:
    """The proof for a code with no parts. It meets these stages first, and then that the encoder runs."""
    prove = encoder_of(bench)
    bench.meet(statement, *stages)
    bench.reach(statement)
    shown = prove(statement.message)
    bench.meet(statement, "encoding")
    return shown


def know_the_planes(bench: Workbench) -> None:
    """With q = 2ʲ, there are j planes."""
    q, log = bench.q, bench.spec(ceil_log, bench.q, 2)
    hints = below_the_log(q, 2, EXPONENT), below_the_log(q, 2, log), powers_grow(EXPONENT, log, 2)
    bench.know(bench.context.show("the planes spell q symbols", power(2, log) == q, hints))


class ComposedEncoder:
    """The same for a code of interleaved rows."""

    def __init__(self, statement: Any, bench: Workbench, *stages: str) -> None:
        self.bench, spec, code = bench, bench.spec, bench.code
        bench.learn(quot, signs)
        bench.meet(statement, *stages)
        bench.reach(statement)
        inner, self.scope = spec.get(code, "inner"), And(spec.get(code, "k") > 0, in_range(spec, code))
        self.t, ends = collected(spec(len, inner.parts)), spec.origin(inner, statement.output).names["ends"]
        if isinstance(code, Planes):
            know_the_planes(bench)
        bench.know(bench.context.show("there is a row", between(1, number(self.t), bench.n + 1)))
        self.shares = self._shares(ends) if isinstance(ends, Seq) else None
        bench.meet(statement, "encoding", using=self.at)
        self.alphabet, self.member = InRows(bench, bench.context, inner, statement.output).prove(
            lambda context, part, x, k: self._encoded(context.knowing(self.at(k)), part, x)
        )

    def _shares(self, ends: Seq) -> Lemma:
        """Each row's share of the message lies within it."""
        context, t = self.bench.context.hiding(quot), self.t

        def ordered(r: Expr, earlier: Expr) -> Expr:
            later = Implies(between(0, earlier, r + 1), ends.at(earlier - 1) <= ends.at(r - 1))
            return Implies(r <= t, And(ends.at(r - 1) >= 0, later))

        def within(r: Expr) -> Expr:
            return Implies(between(0, r, t), And(ends.at(r - 1) >= 0, ends.at(r) <= ends.at(t - 1)))

        grows = context.induct("the rows' shares follow each other", ordered)
        return context.show_all("each lies in the message", within, lambda r: (grows(r, 0), grows(t, r + 1)))

    def at(self, k: Expr) -> Hint:
        """What is known of the rows 0, k and k + 1, and of the row that holds position k."""
        shares, t = map(self.shares, (0, k, k + 1)) if self.shares else (), self.t
        return shares, holds_at(self.scope, k), precedes(rem(k, t), t, quot(k, t), self.bench.n)

    def _encoded(self, context: Context, code: Any, x: Seq, _: Expr = 0) -> tuple[Lemma, Theorem]:
        """x came from the part's `encode`. It is a word, and belongs to the part."""
        spec = self.bench.spec
        if isinstance(code, Stacked):
            return InPlanes(self.bench, context, code, x).prove(self._encoded)
        if not isinstance(code, LimitedVT):
            member = part_theorem(code).belongs(context, code, spec.origin(code, x).arguments["message"])
            return context.show_all("the output is a word", is_word(x, code)), member
        message = spec.origin(code.base, x).arguments["message"]
        _, limited = self._encoded(context.titled("the limiter"), spec.get(code, "limiter"), message)
        alphabet, member = self._encoded(context, code.base, x)
        hints = limited, member, part_theorem(code.base).keeps_runs_short(context, code, message)
        return alphabet, context.show("short runs and the right label", belongs(spec, code, x), hints)
