"""Two words of one coset whose balls share a read are equal.

This module goes through every pair of errors, and reduces each to the code's theorem in `arguments`.
"""

from diffvt_proofs.theorems.logic import Expr, Goal, Theorem
from diffvt_proofs.theorems.scripts.balls.arguments import equal_words
from diffvt_proofs.theorems.scripts.balls.cases import Case, Shift, TwoPlaces
from diffvt_proofs.theorems.scripts.balls.instances import by_its_theorem
from diffvt_proofs.theorems.scripts.context import Context, Lemma
from diffvt_proofs.theorems.scripts.workbench import Workbench
from diffvt_proofs.theorems.semantics.symbols import quot
from diffvt_proofs.theorems.statements.balls import DisjointBalls
from diffvt_proofs.theorems.statements.meanings import DELETION, INSERTION, SUBSTITUTION, Edit
from diffvt_proofs.theorems.statements.statement import agree


def disjoint(statement: DisjointBalls, bench: Workbench) -> None:
    bench.learn(quot, lambda a, m: bench.arithmetic.signs(a, m))
    bench.meet(statement, "scope", "meanings", "lengths")
    bench.theorems += [_shared_read(statement, bench, *meeting) for meeting in statement.meetings]


def _shared_read(
    statement: DisjointBalls, bench: Workbench, first: Edit, second: Edit, goal: Goal
) -> Theorem:
    context, words = bench.context.given(first.condition, second.condition).titled(goal.name), statement.words
    labels, read = map(context.logic.assume, goal.hypotheses[-2:])

    def by_theorem(context: Context, order: int, difference: Shift | TwoPlaces) -> Lemma:
        pair = words if order > 0 else (words[1], words[0])
        case = Case.shown(
            bench,
            context,
            bench.code,
            pair,
            difference,
            [labels],
            symbols=lambda k: [read(k + step) for step in (0, -first.size, first.size)],
        )
        return by_its_theorem(case, equal_words)

    def in_order(i: Expr, j: Expr, order: int) -> Lemma:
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
    return context.show_all(
        "the words are equal", lambda k: agree(*words, k), lambda k: [lemma(k) for lemma in lemmas]
    )
