"""Two words of one coset whose balls share a read are equal.

This module goes through every pair of errors, and reduces each to the code's theorem in `arguments`.
"""

from itertools import product

from diffvt_proofs.theorems.induction import meanings
from diffvt_proofs.theorems.induction.balls.arguments import equal_words
from diffvt_proofs.theorems.induction.balls.cases import Case, Shift, TwoPlaces, alike
from diffvt_proofs.theorems.induction.balls.citing import cite
from diffvt_proofs.theorems.induction.balls.hypotheses import suppose_a_code
from diffvt_proofs.theorems.induction.deduction import Context, Lemma
from diffvt_proofs.theorems.induction.meanings import DELETION, INSERTION, SUBSTITUTION, Error
from diffvt_proofs.theorems.induction.setting import Setting, agree
from diffvt_proofs.theorems.semantics.formulas import And, Implies
from diffvt_proofs.theorems.semantics.theory import Term
from diffvt_proofs.theorems.semantics.values import Seq, unsupported


def disjoint(setting: Setting) -> None:
    spec, code = setting.spec, setting.code
    suppose_a_code(setting)
    meanings.confirm_contains(setting)
    u, v = words = setting.word("u", setting.n), setting.word("v", setting.n)
    window = None if meanings.window_size(code) is None else setting.theory.variable("window")
    balls = [meanings.ball(setting, x, window) for x in words]
    one_coset = And(alike(spec, code, u, v), alike(spec, code, v, u))
    setting.finish()
    unequal = []
    for (a, first), (b, second) in product(*map(enumerate, balls)):
        if first.unknowns & second.unknowns:
            unsupported("one choice of error for two words")
        if a == b or not {first.kind, second.kind} & {DELETION, INSERTION}:
            _shared_read(setting, words, one_coset, first, second)
        else:
            both = And(first.condition, second.condition)
            unequal.append(Implies(both, first.read.length != second.read.length))
    setting.context.show("other pairs of errors give reads of different lengths", And(unequal))


def _shared_read(
    setting: Setting, words: tuple[Seq, Seq], one_coset: Term, first: Error, second: Error
) -> None:
    title = " and ".join(dict.fromkeys((first.kind, second.kind)))
    context, labels = setting.context.given(first.condition, second.condition).assume(lambda: one_coset)
    context, read = context.titled(title).assume(lambda k: agree(first.read, second.read, k))

    def by_theorem(context: Context, order: int, difference: Shift | TwoPlaces) -> Lemma:
        pair = words if order > 0 else (words[1], words[0])
        case = Case.shown(
            setting,
            context,
            setting.code,
            pair,
            difference,
            [labels()],
            symbols=lambda k: [read(k + step) for step in (0, -first.size, first.size)],
        )
        return cite(case, equal_words)

    def in_order(i: Term, j: Term, order: int) -> Lemma:
        """Between two deletions the word with the later one lags. Between two insertions it leads."""
        if first.kind == DELETION:
            return context.supposing(
                i <= j, lambda c: by_theorem(c, order, Shift(first.size, i, j + first.size))
            )
        return context.supposing(i <= j, lambda c: by_theorem(c, -order, Shift(first.size, i, j)))

    if first.kind in (DELETION, INSERTION):
        lemmas = [in_order(first.i, second.i, 1), in_order(second.i, first.i, -1)]
    elif SUBSTITUTION in (first.kind, second.kind):
        lemmas = [by_theorem(context, 1, TwoPlaces(first.i, second.i))]
    else:
        lemmas = [read]
    context.show_all(
        "the words are equal", lambda k: agree(*words, k), lambda k: [lemma(k) for lemma in lemmas]
    )
