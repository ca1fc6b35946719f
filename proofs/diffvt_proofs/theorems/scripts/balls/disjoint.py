"""Two words of one coset whose balls share a read are equal.

Each pair of errors reduces to the code's theorem. `equal_words` picks the argument for that, by its class.
"""

from typing import Any

from diffvt_proofs.theorems.logic import And, Expr, Goal, Theorem
from diffvt_proofs.theorems.scripts import Context, Hint, Lemma, Workbench, assume
from diffvt_proofs.theorems.scripts.arithmetic import signs
from diffvt_proofs.theorems.scripts.balls.cases import Case, Shift, TwoPlaces, by_its_theorem
from diffvt_proofs.theorems.scripts.balls.diff_vt import diff_vt_deletions
from diffvt_proofs.theorems.scripts.balls.levenshtein import levenshtein_deletions
from diffvt_proofs.theorems.scripts.balls.markers import by_marker
from diffvt_proofs.theorems.scripts.balls.parts import by_planes, by_rows
from diffvt_proofs.theorems.scripts.balls.signatures import by_signature
from diffvt_proofs.theorems.scripts.balls.vt import substitutions, vt_deletions
from diffvt_proofs.theorems.scripts.lemmas import weighed
from diffvt_proofs.theorems.semantics import Seq, quot, unsupported
from diffvt_proofs.theorems.statements import agree
from diffvt_proofs.theorems.statements.balls import DisjointBalls
from diffvt_proofs.theorems.statements.meanings import DELETION, INSERTION, SUBSTITUTION, Edit
from diffvt_spec.compose import Composed, Interleaved, Joint, Stacked
from diffvt_spec.runs import Limited
from diffvt_spec.shifted import SVT
from diffvt_spec.tenengolts import Tenengolts
from diffvt_spec.upto import SecondRow


def disjoint(statement: DisjointBalls, bench: Workbench) -> None:
    def meet(first: Edit, second: Edit, goal: Goal) -> Theorem:
        context = bench.context.given(first.condition, second.condition).titled(goal.name)
        labels, read = map(assume, goal.hypotheses[-2:])
        words = SameRead(bench, bench.code, *statement.words, labels, read)
        equal: Hint = read
        if first.kind in (DELETION, INSERTION):
            equal = words.after_bursts(context, first.size, first.i, second.i, first.kind == DELETION)
        elif SUBSTITUTION in (first.kind, second.kind):
            equal = words.after_substitutions(context, first.i, second.i)
        return context.show_all("the words are equal", lambda k: agree(*statement.words, k), equal)

    bench.learn(quot, signs)
    bench.meet(statement, "scope", "meanings", "lengths")
    bench.theorems += [meet(*meeting) for meeting in statement.meetings]


class SameRead:
    """An error at i in u and one at j in v give one read. `read` says so of a position."""

    def __init__(self, bench: Workbench, code: Any, u: Seq, v: Seq, labels: Hint, read: Lemma) -> None:
        self.bench, self.code, self.u, self.v, self.labels, self.read = bench, code, u, v, labels, read

    def _equal(self, context: Context, size: Expr, *words_and_difference: Any) -> Lemma:
        def symbols(k: Expr) -> Hint:
            return [self.read(k + step) for step in (0, -size, size)]

        case = Case.shown(self.bench, context, (self.code, *words_and_difference), self.labels, symbols)
        return by_its_theorem(case, equal_words)

    def after_substitutions(self, context: Context, i: Expr, j: Expr) -> Lemma:
        return self._equal(context, 0, self.u, self.v, TwoPlaces(i, j))

    def after_bursts(self, context: Context, size: Expr, i: Expr, j: Expr, lost: bool, *when: Expr) -> Hint:
        """Between two deletions the word with the later one lags. Between two insertions it leads."""

        def in_order(u: Seq, v: Seq, i: Expr, j: Expr) -> Lemma:
            shifted = (u, v, Shift(size, i, j + size)) if lost else (v, u, Shift(size, i, j))
            return context.supposing(And(i <= j, *when), lambda inner: self._equal(inner, size, *shifted))

        return [in_order(self.u, self.v, i, j), in_order(self.v, self.u, j, i)]


def equal_words(case: Case) -> Lemma:
    match code := case.code:
        case Composed():
            return equal_words(case.seen_by(case.bench.spec.get(code, "inner")))
        case Limited():
            return equal_words(case.seen_by(code.base))
        case Interleaved():
            return by_rows(case, equal_words)
        case Stacked():
            return by_planes(case, equal_words)
        case Joint():  # The strides: part s − 1 has s rows, for a burst of s.
            return equal_words(case.seen_by(code.parts[case.difference.size - 1]))
        case SecondRow():
            return by_marker(case, equal_words)
    return _basic(case) if code is case.bench.code else by_its_theorem(case, _basic)


def _basic(case: Case) -> Lemma:
    """A code with no parts. A shift that is narrower than its size is a smaller one, or none."""
    if isinstance(shift := case.difference, TwoPlaces):
        return substitutions(case)
    if not isinstance(shift.size, int) or shift.size > 2:
        unsupported("a burst of more than two symbols in one part")

    def single(case: Case) -> Lemma:
        return by_its_theorem(case.seen_by(case.code, Shift(1, shift.start, shift.stop)), _basic)

    wide = case.supposing(shift.width >= shift.size, deletions)
    narrow = case.supposing(shift.width == 1, single) if shift.size == 2 else ()
    return case.conclude(wide, narrow, case.symbols)


def deletions(case: Case) -> Lemma:
    """The shift is at least as wide as its size."""
    if isinstance(case.code, Tenengolts | SVT):
        return by_signature(case, _basic)
    if case.difference.size == 2:
        return levenshtein_deletions(case)
    return vt_deletions(case) if weighed(case.bench, case.u) is case.u else diff_vt_deletions(case)
