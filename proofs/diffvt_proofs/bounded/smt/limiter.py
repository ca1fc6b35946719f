"""The run-length limiter's loop has no formula, so z3 proves its steps and takes its output as unknown."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.solver import Solver
from diffvt_proofs.symbolic.substitution import Substitution
from diffvt_proofs.symbolic.terms import word
from diffvt_spec import runs
from diffvt_spec.logic import all_of, equal
from diffvt_spec.words import Word, diff, undiff


def in_alphabet(x: Word, q: int) -> Any:
    return all_of((symbol >= 0) & (symbol < q) for symbol in x)


class Limiter:
    """Stands in for `limit_runs`. `facts` hold of what it returns, if `requirements` hold of its input."""

    def __init__(self) -> None:
        self.facts: Any = 1
        self.requirements: list[Any] = []
        self._uses: list[tuple[int, int, int]] = []

    def __call__(self, message: Word, q: int, ell: int) -> Word:
        x = word(f"limited{len(self._uses)}_", len(message) + 1, q)
        self._uses.append((len(x), q, ell))
        self.requirements.append(in_alphabet(message, q))
        self.facts &= runs.is_limited(x, ell)
        return x

    @contextmanager
    def standing_in(self, solver: Solver) -> Iterator[None]:
        """On leaving, what the stand-in took for granted is proved of the real function."""
        with patch.object(runs, "limit_runs", self):
            yield
        for use in set(self._uses):
            _limits(solver, *use)


def _limits(solver: Solver, n: int, q: int, ell: int) -> None:
    """The loop of `limit_runs` ends, with a word of length n that has no run longer than ℓ.

    Each cut keeps the length and the alphabet, and leaves fewer zeros. When none is left to make, no stretch
    of ℓ + 1 symbols is constant. The loop that joins these steps is not run on symbols, only on the message
    that needs the most cuts.
    """

    def prove(name: str, claim: Any, given: Any = 1, at: Word = ()) -> None:
        # Steps look alike wherever they lie, so with the symbols `at` renamed, most are one query.
        rename = Substitution(at, word("stretch", len(at), q))
        if not solver.witness(rename(given)):
            raise Undecided(f"the lemma that {name} has contradictory assumptions")
        if solver.witness(rename(given & (1 - claim))):
            raise Undecided(f"the lemma that {name} fails")

    y = word("y", n, q)
    is_zero = {id(symbol): symbol == 0 for symbol in y}
    for i, run in enumerate(runs.zero_runs(y, ell)):
        after = runs.cut(y, i, q, ell)
        before, now = Counter(map(id, y)), Counter(map(id, after))
        lost = sum(is_zero[symbol] for symbol in (before - now).elements())
        new = tuple(symbol for symbol in after if now[id(symbol)] > before[id(symbol)])
        progress = (len(after) == n) & in_alphabet(new, q) & (sum(symbol == 0 for symbol in new) < lost)
        prove("a cut makes progress", progress, run, y[i : i + ell])
    x = undiff(y, q)
    prove("Diff inverts Diff⁻¹", len(x) == n and in_alphabet(x, q) & equal(diff(x, q), y))
    x, short = word("x", n, q), []
    for i, run in enumerate(runs.zero_runs(diff(x, q), ell)[: max(n - ell, 0)]):
        short.append(runs.is_limited(stretch := x[i : i + ell + 1], ell))
        prove("a long run in x is a run of zeros in Diff(x)", run | short[-1], at=stretch)
    prove(
        "a word is limited if each stretch is",
        len(short) == max(n - ell, 0) and runs.is_limited(x, ell),
        all_of(short),
    )
    x = runs.limit_runs((0,) * (n - 1), q, ell)
    prove("the loop makes every cut", len(x) == n and in_alphabet(x, q) & runs.is_limited(x, ell))
