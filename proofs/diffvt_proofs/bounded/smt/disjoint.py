"""Disjoint balls: one query for each way to confuse two words."""

from typing import Any

from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import DISJOINT, SMT, Check, Engine, cosets_and_windows
from diffvt_proofs.core.results import Counterexample, Outcome
from diffvt_proofs.core.shapes import Confusion, confusion_count, confusions, shape_seconds
from diffvt_proofs.symbolic.bits import BitSolver
from diffvt_proofs.symbolic.paths import paths
from diffvt_proofs.symbolic.solver import Solver
from diffvt_proofs.symbolic.terms import key, word
from diffvt_proofs.usercode.codes import as_user_code
from diffvt_spec.code import Code
from diffvt_spec.errors import ErrorModel
from diffvt_spec.logic import differ, equal

QUERIES_PER_SHARD = 40


class DisjointBySolver(Engine):
    property = DISJOINT
    method = SMT

    def applies(self, check: Check) -> bool:
        return as_user_code(check.code).takes_terms

    def cover(self, check: Check) -> str:
        return cosets_and_windows(check.code)

    def size(self, check: Check) -> str:
        return f"about {confusion_count(check.code):,.0f} queries on words of {check.code.n} symbols"

    def cost(self, check: Check) -> float:
        code = check.code
        words = as_user_code(code).input_count if as_user_code(code).is_listed else 0
        queries = confusion_count(code)
        pruning = 0 if isinstance(code.errors, ErrorModel) else queries * queries * 2e-8
        return (
            shape_seconds(code)
            + pruning
            + queries * ((code.n / 16) ** 3 * 0.03 + code.n * (words + 3) * 2e-4)
        )

    def shards(self, check: Check) -> int:
        return max(1, -(-len(confusions(check.code)) // QUERIES_PER_SHARD))

    def run(self, check: Check, shard: int) -> Outcome:
        code, solver = check.code, BitSolver(check.timeout)
        if not has_words(solver, code):
            return Outcome(0)
        if as_user_code(code).is_listed and (x := as_user_code(code).listed().first_repeat()):
            return Outcome(
                0, {"words": [list(x), list(x)], "read": list(x)}
            )  # The queries take words that differ.
        for confusion in confusions(code)[shard :: self.shards(check)]:
            if counterexample := _collision(solver, code, confusion):
                return Outcome(solver.queries, counterexample)
        return Outcome(solver.queries)


def has_words(solver: Solver, code: Code) -> bool:
    """Whether the assumptions can be met at all. If the code admits no word, nothing has been proved."""
    found = paths(solver, lambda: code.admits(word("x", code.n, code.q)))
    return any(solver.witness(path & admitted) for path, admitted in found)


def _collision(solver: Solver, code: Code, confusion: Confusion) -> Counterexample | None:
    # y reuses the variables of x wherever the common read ties them, so their labels share terms.
    x, spare = (word(name, code.n, code.q) for name in "xy")
    tied = {j: x[i - 1] for i, j in confusion.links}
    y = tuple(tied.get(j, spare[j - 1]) for j in range(1, code.n + 1))

    def collide() -> Any:
        admitted = code.admits(x) & code.admits(y)
        return key(admitted) != 0 and admitted & differ(x, y) & equal(code.label(x), code.label(y))

    for path, condition in paths(solver, collide):
        if value := solver.witness(path & condition):
            u, v = tuple(map(value, x)), tuple(map(value, y))
            pairs = zip(confusion.first, confusion.second, strict=True)
            read = tuple(u[i - 1] if i else v[j - 1] if j else 0 for i, j in pairs)
            return replay.confirmed(replay.collision(code, u, v, read, confusion.group.window))
    return None
