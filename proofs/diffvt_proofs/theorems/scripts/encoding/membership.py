"""Every message encodes to a word of the code. A composed code takes this from the theorems of its parts."""

from collections.abc import Iterator
from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, Implies, Theorem, between, instance, number
from diffvt_proofs.theorems.scripts.arithmetic import tidy
from diffvt_proofs.theorems.scripts.context import Context, Lemma
from diffvt_proofs.theorems.scripts.encoding.layouts import InPlanes, InRows
from diffvt_proofs.theorems.scripts.encoding.parts import part_theorem, positions_of, steps_of
from diffvt_proofs.theorems.scripts.numerals import numerals
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.spec.values import Seq
from diffvt_proofs.theorems.semantics.symbols import power, quot, rem
from diffvt_proofs.theorems.statements.encoders import EXPONENT, EncoderMembership
from diffvt_proofs.theorems.statements.meanings import belongs, in_range, is_word
from diffvt_spec.compose import Composed, Stacked
from diffvt_spec.interleaved import Planes
from diffvt_spec.runs import LimitedVT
from diffvt_spec.words import ceil_log


def membership(statement: EncoderMembership, bench: Workbench) -> None:
    if isinstance(bench.code, Composed):
        alphabet, member = ComposedEncoder(statement, bench).conclude()
    else:
        positions = positions_of(bench)
        bench.meet(statement, "scope", "meanings")
        bench.reach(statement, len(statement.hypotheses))
        alphabet, member = steps_of(bench, positions, statement.message).prove()
        bench.meet(statement, "encoding")
    goal, context = statement.goal, bench.context.hiding_all()
    bench.theorems.append(
        context.show_all(goal.name, lambda k: instance(goal.formula, k), lambda k: [alphabet(k), member])
    )


def know_the_planes(bench: Workbench) -> None:
    """With q = 2ʲ, there are j planes."""
    q, log = bench.q, bench.spec(ceil_log, bench.q, 2)
    facts = (
        *(numerals(bench.library).least(q, 2, e) for e in (EXPONENT, log)),
        bench.arithmetic.powers_grow(EXPONENT, log, 2),
    )
    bench.know(bench.context.show("the planes spell q symbols", power(2, log) == q, *facts))


class ComposedEncoder:
    """A code of interleaved rows. Making one shows that its encoder runs without error."""

    def __init__(self, statement: Any, bench: Workbench) -> None:
        self.bench, self.spec, spec, code = bench, bench.spec, bench.spec, bench.code
        bench.learn(quot, bench.arithmetic.signs)
        bench.meet(
            statement, *(["scope", "meanings"] if isinstance(statement, EncoderMembership) else ["room"])
        )
        bench.reach(statement, len(statement.hypotheses))
        self.k, self.inner, self.output = spec.get(code, "k"), spec.get(code, "inner"), statement.output
        self.scope, self.t = And(self.k > 0, in_range(spec, code)), tidy(spec(len, self.inner.parts))
        if isinstance(code, Planes):
            know_the_planes(bench)
        bench.know(bench.context.show("there is a row", between(1, number(self.t), bench.n + 1)))
        self.ends = spec.origin(self.inner, self.output).names["ends"]
        self.shares = self._shares(self.ends) if isinstance(self.ends, Seq) else None
        bench.meet(statement, "encoding", using=self.at)

    def conclude(self) -> tuple[Lemma, Theorem]:
        """The encoding is a word, and belongs to the code."""
        bench = self.bench

        def row(context: Context, part: Any, word: Seq, k: Expr) -> tuple[Lemma, Theorem]:
            return self._encoded(context.knowing(*self.at(k)), part, word)

        return InRows(bench, bench.context, self.inner, self.output, row).prove()

    def _shares(self, ends: Seq) -> Lemma:
        """Each row's share of the message lies within it."""
        context = self.bench.context.hiding(quot)

        def ordered(r: Expr, earlier: Expr) -> Expr:
            later = Implies(between(0, earlier, r + 1), ends.at(earlier - 1) <= ends.at(r - 1))
            return Implies(r <= self.t, And(ends.at(r - 1) >= 0, later))

        def within(r: Expr) -> Expr:
            return Implies(between(0, r, self.t), And(ends.at(r - 1) >= 0, ends.at(r) <= ends.at(self.t - 1)))

        grows = context.induct(
            "the rows' shares of the message follow each other",
            ordered,
            lambda r, _: [self.bench.arithmetic.before(r - 1, self.t, 0, self.bench.n)],
        )
        return context.show_all(
            "each share lies in the message", within, lambda r: [grows(r, 0), grows(self.t, r + 1)]
        )

    def at(self, k: Expr) -> Iterator[Theorem]:
        """What is known of the rows 0, k and k + 1, and of the row that holds position k."""
        row, place = rem(k, self.t), quot(k, self.t)
        yield from map(self.shares, (0, k, k + 1)) if self.shares else ()
        yield from self.bench.context.at(self.scope, k)
        yield self.bench.arithmetic.before(row, self.t, place, self.bench.n)

    def _encoded(self, context: Context, code: Any, x: Seq) -> tuple[Lemma, Theorem]:
        """x came from the part's `encode`. It is a word, and belongs to the part."""
        bench, spec = self.bench, self.spec
        if isinstance(code, Stacked):
            return InPlanes(bench, context, code, x, lambda *plane: self._encoded(*plane[:3])).prove()
        if isinstance(code, LimitedVT):
            message = spec.origin(code.base, x).arguments["message"]
            _, limited = self._encoded(context.titled("the limiter"), spec.get(code, "limiter"), message)
            alphabet, member = self._encoded(context, code.base, x)
            facts = (
                limited,
                member,
                part_theorem(bench.library, code.base).keeps_runs_short(context, code, message),
            )
            return alphabet, context.show(
                "the runs are short and the label is right", belongs(spec, code, x), *facts
            )
        member = part_theorem(bench.library, code).belongs(
            context, code, spec.origin(code, x).arguments["message"]
        )
        return context.show_all("the output is a word", is_word(x, code)), member
