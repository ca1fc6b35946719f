"""Take a code of the spec apart into independent rows and planes, and count each in the way that suits it."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice, product
from math import gcd, prod
from typing import Any

import numpy as np

from diffvt_proofs.analysis.sizes import constraints, formulas, tables
from diffvt_proofs.analysis.sizes.constraints import Constraint, Weights
from diffvt_proofs.analysis.sizes.labelled import by_trellis
from diffvt_proofs.analysis.sizes.limits import BUDGET, MAX_T, TooLarge, afford, check_length
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_spec.certified import Certified
from diffvt_spec.code import Code, Label
from diffvt_spec.compose import Composed, Interleaved, Joint, Stacked
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.locator import Locator
from diffvt_spec.runs import Limited, RunLimiter
from diffvt_spec.shifted import SVT, DiffSVT, TightSVT
from diffvt_spec.systematic import Systematic
from diffvt_spec.tenengolts import Tenengolts
from diffvt_spec.vt import VT


@dataclass(frozen=True)
class Census:
    """The sizes of a code's cosets; or, where they are too costly to count, a lower bound on the largest."""

    moduli: Label
    largest: int = field(repr=False)  # Python refuses to print an integer of more than 4,300 digits.
    """The size of the largest coset if `exact`. Otherwise some coset has at least this many words."""

    best: Label | None = None
    """The label of a largest coset, if `exact`."""

    obstacle: str | None = None
    """Why the count is not exact."""

    _size: Callable[[Label], int] | None = field(default=None, repr=False, compare=False)

    @property
    def exact(self) -> bool:
        return self.obstacle is None

    def size(self, label: Label) -> int:
        """The number of words with the label. Raises `TooLarge` unless `exact`."""
        if len(label) != len(self.moduli) or not all(
            0 <= r < m for r, m in zip(label, self.moduli, strict=True)
        ):
            raise ValueError(f"label must hold one residue below each of {self.moduli}, got {label}")
        if self._size is None:
            raise TooLarge(f"the coset cannot be counted exactly: {self.obstacle}")
        return self._size(tuple(label))


def census(code: Code, budget: float = BUDGET) -> Census:
    """Count the cosets of a code of the spec.

    A row or plane that would take more than `budget` estimated seconds gets the pigeonhole bound: the words
    that meet its constraint, shared among its labels. Raises `TooLarge` if there is not even that.
    """
    check_length(code.n, code.q)
    if code.errors.t > MAX_T:
        raise TooLarge(f"t must be at most {MAX_T:,} for a size, got {code.errors.t:,}")
    if isinstance(code, Composed) and _in_spec(code):
        return census(code.inner, budget)
    if isinstance(code, Interleaved) or (isinstance(code, Stacked) and prod(code.radices) == code.q):
        return _independent(code, budget)
    try:
        return _exact(code, budget)
    except TooLarge as obstacle:
        try:
            admitted = _admitted(code, budget)
        except TooLarge:
            raise TooLarge(f"this code has no bound on its size, and no exact count: {obstacle}") from None
        return Census(code.moduli, -(-admitted // prod(code.moduli)), obstacle=str(obstacle))


def _in_spec(code: Code) -> bool:
    """A subclass from elsewhere may have changed the label, so nothing is assumed about it."""
    return type(code).__module__.startswith("diffvt_spec.")


def _independent(code: Joint, budget: float) -> Census:
    """Any choice of a word for each part makes one word of the whole, so the sizes multiply."""
    repeats = Counter(code.parts)
    found = {part: census(part, budget) for part in repeats}
    largest = prod(found[part].largest ** times for part, times in repeats.items())
    if obstacle := next((each.obstacle for each in found.values() if not each.exact), None):
        return Census(code.moduli, largest, obstacle=obstacle)

    def size(label: Label) -> int:
        residues = iter(label)
        cosets = Counter((part, tuple(islice(residues, len(part.moduli)))) for part in code.parts)
        return prod(found[part].size(own) ** times for (part, own), times in cosets.items())

    return Census(code.moduli, largest, sum((found[part].best or () for part in code.parts), ()), _size=size)


def _exact(code: Code, budget: float) -> Census:
    if not _in_spec(code):
        return _enumerated(code, budget)
    if found := _by_formula(code, budget):
        return found
    try:
        if isinstance(code, Joint) and _is_strides(code):
            afford(
                code.n * code.q ** min(len(code.parts) + 1, 64) * min(prod(code.moduli), 10**18) / 1e9, budget
            )
            return _from_sizes(code, by_trellis(as_user_code(code), budget))
        table = _table(code, budget)
    except TooLarge as obstacle:
        try:
            return _enumerated(code, budget)
        except TooLarge:
            raise obstacle from None
    if table is None:
        return _enumerated(code, budget)
    best = tuple(map(int, np.unravel_index(table.argmax(), table.shape)))
    return _counted(code, lambda label: int(table[label]), best)


def _counted(code: Code, size: Callable[[Label], int], best: Label) -> Census:
    return Census(code.moduli, size(best), best, _size=size)


def _by_formula(code: Code, budget: float) -> Census | None:
    n, q = code.n, code.q
    match code:
        case DiffVT() | VT() if code.moduli == (q * n,) and _is_bijective(code):
            return _counted(code, lambda label: formulas.diff_vt(n, q, *label), (0,))
        case VT():
            return _counted(code, lambda label: formulas.vt(n, *label), (0,))
        case Tenengolts():
            return _counted(code, lambda label: formulas.tenengolts(n, q, *label), (n * (n - 1) // 2 % n, 0))
        case Systematic() if code.k:
            return _counted(code, lambda _: q**code.k, ())
        case RunLimiter():
            words = constraints.short_runs(q, code.limit).exactly(n, budget)
            return _counted(code, lambda _: words, ())
    return None


def _is_bijective(code: Code) -> bool:
    """Whether the syndrome is taken of a vector that ranges over all words as x does."""
    return not isinstance(code, DiffVT) or gcd(code.p, code.q) == 1


def _table(code: Code, budget: float) -> tables.Table | None:
    n, q, moduli = code.n, code.q, code.moduli
    match code:
        case TightSVT():
            return tables.weighted(n, q, (moduli[0], 2 * q), budget).reshape(-1, 2, q).sum(axis=2)
        case DiffVT() | DiffSVT() if _is_bijective(code):
            return tables.weighted(n, q, moduli, budget)
        case SVT():
            return tables.ascents(n, q, moduli, None, budget)
        case Limited(base=Tenengolts() as base, period=1) if _in_spec(base):
            return tables.ascents(n, q, moduli, code.ell, budget)
        case Limited(base=DiffVT() as base) if _in_spec(base) and _is_bijective(base):
            if code.period == 1:
                return tables.run_limited(n, q, moduli[0], code.ell, budget)
            if code.period == 2 == q:
                return tables.period_limited(n, moduli[0], code.ell, budget)
    return None


def _is_strides(code: Joint) -> bool:
    return type(code) is Joint and all(
        type(rows) is Interleaved and [type(row) for row in rows.parts] == [DiffSVT] * s
        for s, rows in enumerate(code.parts, start=1)
    )


def _enumerated(code: Code, budget: float) -> Census:
    """For short words whose labels are tied together in a way that no table follows."""
    if code.n > 64 or code.q**code.n > 2**22:
        raise TooLarge(f"it would mean listing all {code.q}^{code.n} words")
    if isinstance(code, Certified | Systematic) and not code.k:
        raise TooLarge(f"n={code.n} leaves this code no room for a message")
    afford(code.q**code.n * code.n * (2 + len(code.moduli)) / 1e6, budget)
    return _from_sizes(
        code, Counter(code.label(x) for x in product(range(code.q), repeat=code.n) if code.admits(x))
    )


def _from_sizes(code: Code, sizes: Counter[Any]) -> Census:
    best = max(sorted(sizes), key=sizes.__getitem__, default=(0,) * len(code.moduli))
    return _counted(code, sizes.__getitem__, best)


def _admitted(code: Code, budget: float) -> int:
    """A lower bound on the number of words that lie in some coset."""
    found = _constraints(code, (1, 1))
    if len(found) > 1:
        raise TooLarge("two constraints on one word")
    return found[0].at_least(code.n, budget) if found else code.q**code.n


def _constraints(code: Code, weights: Weights) -> list[Constraint]:
    match code:
        case _ if not _in_spec(code):
            pass
        case RunLimiter():
            return [constraints.short_runs(code.q, code.limit)]
        case Limited(period=1) if weights == (1, 1):
            return [constraints.short_runs(code.q, code.ell)]
        case Limited(period=2, q=2):
            return [constraints.short_alternations(weights, code.ell)]
        case Locator():
            return [constraints.dense(weights, code.t, code.delta)]
        case Stacked():
            return [c for i, part in enumerate(code.parts) for c in _constraints(part, _bit_weights(code, i))]
        case Joint():
            inner = [c for part in code.parts for c in _constraints(part, weights)]
            if not (inner and isinstance(code, Interleaved)):
                return inner
        case _ if type(code).admits is Code.admits:
            return []
    raise TooLarge("a constraint that has no count")


def _bit_weights(code: Stacked, plane: int) -> Weights:
    """How many of the q symbols have a 0 in the plane, and how many do not."""
    place, radix = prod(code.radices[plane + 1 :]), code.radices[plane]
    zeros = sum(symbol // place % radix == 0 for symbol in range(code.q))
    return zeros, code.q - zeros
