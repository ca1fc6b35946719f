"""Which argument shows that the two words of a case are equal, by the class of its code."""

from diffvt_proofs.theorems.scripts.balls.cases import Case, Shift, TwoPlaces
from diffvt_proofs.theorems.scripts.balls.diff_vt import diff_vt_deletions
from diffvt_proofs.theorems.scripts.balls.instances import by_its_theorem
from diffvt_proofs.theorems.scripts.balls.levenshtein import levenshtein_deletions
from diffvt_proofs.theorems.scripts.balls.markers import by_marker
from diffvt_proofs.theorems.scripts.balls.parts import by_planes, by_rows
from diffvt_proofs.theorems.scripts.balls.signatures import by_signature
from diffvt_proofs.theorems.scripts.balls.vt import substitutions, vt_deletions
from diffvt_proofs.theorems.scripts.context import Lemma
from diffvt_proofs.theorems.scripts.lemmas import weighed
from diffvt_proofs.theorems.semantics.spec.values import unsupported
from diffvt_spec.compose import Composed, Interleaved, Joint, Stacked
from diffvt_spec.runs import Limited
from diffvt_spec.shifted import SVT
from diffvt_spec.tenengolts import Tenengolts
from diffvt_spec.upto import SecondRow


def equal_words(case: Case) -> Lemma:
    code = case.code
    if isinstance(code, Composed):
        return equal_words(case.seen_by(case.bench.spec.get(code, "inner")))
    if isinstance(code, Limited):
        return equal_words(case.seen_by(code.base))
    if isinstance(code, Interleaved):
        return by_rows(case, equal_words)
    if isinstance(code, Stacked):
        return by_planes(case, equal_words)
    if isinstance(code, Joint):  # The strides: part s − 1 has s rows, for a burst of s.
        return equal_words(case.seen_by(code.parts[case.difference.size - 1]))
    if isinstance(code, SecondRow):
        return by_marker(case, equal_words)
    return _basic(case) if code is case.bench.code else by_its_theorem(case, _basic)


def _basic(case: Case) -> Lemma:
    """A code with no parts. A shift that is narrower than its size is a smaller one, or none."""
    shift = case.difference
    if isinstance(shift, TwoPlaces):
        return substitutions(case)
    if not isinstance(shift.size, int) or shift.size > 2:
        unsupported("a burst of more than two symbols in one part")
    signed = isinstance(case.code, Tenengolts | SVT)
    wide = case.supposing(
        shift.width >= shift.size, lambda c: by_signature(c, _basic) if signed else deletions(c)
    )
    narrow = case.supposing(shift.width == 1, _single) if shift.size == 2 else case.symbols
    return case.conclude(lambda m: [wide(m), narrow(m), case.symbols(m)])


def deletions(case: Case) -> Lemma:
    """A code with one syndrome. The shift is at least as wide as its size."""
    if case.difference.size == 2:
        return levenshtein_deletions(case)
    return vt_deletions(case) if weighed(case.bench, case.u) is case.u else diff_vt_deletions(case)


def _single(case: Case) -> Lemma:
    shift, words = Shift(1, case.difference.start, case.difference.stop), (case.u, case.v)
    single = Case.shown(
        case.bench, case.context, case.code, words, shift, [case.alike], (), lambda k: [case.symbols(k)]
    )
    return by_its_theorem(single, _basic)
