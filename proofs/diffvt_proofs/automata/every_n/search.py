"""Look for a certificate that a machine's cosets are codes at every length, or for the shortest collision."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from math import inf
from time import monotonic
from typing import Any

import numpy as np

from diffvt_proofs import checker
from diffvt_proofs.automata.every_n.extremes import as_weights, heaviest
from diffvt_proofs.automata.every_n.invariants import Case, Graph, Invariant, Walk
from diffvt_proofs.checker import Claim, Statement
from diffvt_proofs.core.machine import Machine
from diffvt_proofs.core.results import Undecided
from diffvt_spec.words import Word

SMALL_MODULUS = 64
MAX_WRAPS = 100
MAX_HORIZON, MAX_BOXES = 2048, 200_000
"""The most lengths that have bounds of their own; and that times the nodes."""

MAX_CASES = 5_000
MAX_POINTS, MAX_LENGTH = 4_000_000, 20_000
"""What the walks for the shortest collision may hold in all, which is about 0.6 GB; and their steps."""

ROUNDS = ((8, 1, 50_000, 12), (12, 4, 200_000, 60), (24, 12, 300_000, 300), (64, 60, 400_000, inf))
"""For each try: a walk's bound, period and most points; and how many lengths are then searched exactly."""


@dataclass(frozen=True)
class Finding:
    """A certificate; or two words that the machine confuses; or a reason why there is neither."""

    nodes: int
    holds_below: float
    """Every length of the range below this has been seen to hold, though with no certificate."""

    certificate: dict[str, Any] | None = None
    words: tuple[Word, Word] | None = None
    reason: str | None = None


def statement_of(machines: Sequence[Machine], errors: str, window: int | None, from_n: int) -> dict[str, Any]:
    """As the certificate has it. The machines stand side by side, each with residues of its own."""
    moduli = [list(modulus) for machine in machines for modulus in machine.moduli]
    starts, rows, before = list[int](), list[Any](), 0
    for machine in machines:
        starts.append(len(rows))
        after = len(moduli) - before - len(machine.moduli)
        for row in machine.steps:
            padded = (step and [*[(0, 0, 0)] * before, *step.weights, *[(0, 0, 0)] * after] for step in row)
            rows.append(
                [
                    step and [starts[-1] + step.target, list(map(list, weights or ()))]
                    for step, weights in zip(row, padded, strict=True)
                ]
            )
        before += len(machine.moduli)
    return Statement(machines[0].q, errors, window, from_n, starts, rows, moduli)._asdict()


def search(statement: dict[str, Any], seconds: float) -> Finding:
    deadline, work = monotonic() + seconds, checker.Work()
    try:
        s = checker.read_statement(statement)
        parts = [_Part(s, part, work, deadline) for part in checker.parts_of(s)]
    except (checker.Malformed, checker.Rejected, Undecided) as error:
        return Finding(0, statement["from_n"], reason=f"the automaton is out of reach: {error}")
    nodes, n = sum(len(part.graph.nodes) for part in parts), 0
    walks = {(part, claims): None for part in parts for claims in part.open}
    exact = cache(lambda part, claims: Walk(part.case(claims), s.from_n))
    for bound, period, most, lengths in ROUNDS:
        for part in parts:
            part.try_to_close(bound, period, most)
        while walks := {key: None for key in walks if key[1] in key[0].open}:
            if n > s.from_n + lengths:
                break
            points = sum(len(exact(*key).parents) for key in walks)
            if monotonic() > deadline or points > MAX_POINTS or n > MAX_LENGTH:
                reason = "neither a proof nor a collision was found" + f" up to n={n - 1:,}" * (n > s.from_n)
                return Finding(
                    nodes, max(n, s.from_n), reason="; ".join(filter(None, (reason, _ignored(parts))))
                )
            for part, claims in walks:
                walk = exact(part, claims)
                walk.step()
                if walk.collision:
                    return Finding(nodes, n, words=walk.words(), reason=_ignored(parts) or None)
                if not walk.newest:
                    part.close(claims, walk.invariant())
            n += 1
    proof = [part.proof() for part in parts]
    return Finding(nodes, inf, {"format": 1, "statement": statement, "proof": proof})


def _ignored(parts: list["_Part"]) -> str:
    residues = sorted({r + 1 for part in parts if part.open for r in part.unbounded})
    names = " and ".join(map(str, residues))
    return f"residue {names} was left out, as one error can change any number of its terms" if names else ""


class _Part:
    """The proof for two errors. `open` holds the choices of a slope for each residue that no case covers."""

    def __init__(self, s: Statement, part: Any, work: checker.Work, deadline: float) -> None:
        self.statement, self.deadline = s, deadline
        work.met = 0
        pairs = checker.word_pairs(s, part, checker.MAX_NODES, work)
        gaps = [mark[2] for out in pairs[1] for _, mark in out]
        varying = [r for r in range(len(s.moduli)) if any(any(gap[r]) for gap in gaps)]
        kept = [r for r in varying if _has_few_sums(s, pairs, r, (0, 2))]
        self.unbounded = [r for r in varying if r not in kept]
        self.held = [r for r in kept if checker.is_plain(s, r) and _has_few_sums(s, pairs, r, (1,))]
        self.counted = [r for r in kept if r not in self.held]
        self.graph = Graph(s, checker.with_sums(s, pairs, self.held, self.counted, checker.MAX_NODES, work))
        self.most_nodes = work.met
        self.case = cache(lambda claims: Case(self.graph, claims))
        self.cases: dict[tuple[Claim, ...], Invariant] = {}
        slopes = [list(self._slopes(r)) if self.graph.ends else [] for r in self.counted]
        if np.prod(list(map(len, slopes)), dtype=float) > MAX_CASES:
            raise Undecided(f"the residues can wrap around in more than {MAX_CASES:,} ways")
        self.open = {claims: None for claims in product(*slopes) if self.case(claims).goals}

    def _slopes(self, r: int) -> Iterator[Claim]:
        """Those that the bounds on the residue's own counter do not rule out."""
        totals = {dict(self.graph.nodes[end][1])[r] for end in self.graph.ends}
        if alpha := self.statement.moduli[r][0]:
            low, high = (self._tail(r, totals, sign) for sign in (-1, 1))
            totals = {c for total in totals for c in range(low + 1 + (total - low - 1) % alpha, high, alpha)}
        return ((r, "=", c) for c in sorted(totals) if not self._by_bounds((r, "=", c)))

    def _tail(self, r: int, totals: set[int], sign: int) -> int:
        """A slope that the bounds rule out, with all beyond it."""
        alpha = self.statement.moduli[r][0]
        for c in sorted({sign * total + k * alpha for total in totals for k in range(MAX_WRAPS)}):
            if self._by_bounds((r, ">=" if sign > 0 else "<=", sign * c)):
                return sign * c
        raise Undecided(f"residue {r + 1} can wrap around its modulus more than {MAX_WRAPS} times")

    def _by_bounds(self, claim: Claim) -> bool:
        """The farthest horizon is the strongest, and the nearest that does gives the smallest certificate."""
        if monotonic() > self.deadline:
            raise Undecided("the time ran out")
        case = self.case((claim,))
        farthest = min(self.statement.from_n, MAX_HORIZON, MAX_BOXES // len(self.graph.nodes))
        if strongest := case.by_bounds(farthest):
            nearer = (case.by_bounds(h) for h in (0, 2, 8, 32, 128, 512) if h < farthest)
            self.cases[claim,] = next(filter(None, nearer), strongest)
        return bool(strongest)

    def try_to_close(self, bound: int, period: int, most: int) -> None:
        """By one residue if that is enough, since it then closes many choices at once."""
        from_n = self.statement.from_n
        singles = dict.fromkeys((claim,) for claims in self.open for claim in claims)
        for claims in singles | self.open:
            if not claims or not any(set(claims) <= set(other) for other in self.open):
                continue
            walk = Walk(self.case(claims), min(from_n, 2 * bound), bound, period)
            while (
                walk.newest
                and not walk.collision
                and len(walk.parents) < most
                and monotonic() < self.deadline
            ):
                walk.step()
            if not (walk.newest or walk.collision):
                self.close(claims, walk.invariant())

    def close(self, claims: tuple[Claim, ...], invariant: Invariant) -> None:
        self.cases[claims] = invariant
        self.open = {other: None for other in self.open if not set(claims) <= set(other)}

    def proof(self) -> dict[str, Any]:
        cases = [_written(claims, invariant) for claims, invariant in self.cases.items()]
        return {"most_nodes": self.most_nodes, "held": self.held, "counted": self.counted, "cases": cases}


def _written(claims: tuple[Claim, ...], invariant: Invariant) -> dict[str, Any]:
    places: dict[Any, int] = {}
    nodes = [places.setdefault(tuple(boxes), len(places)) for boxes in invariant]
    span = cache(lambda span: [None if abs(end) == inf else end for end in span])
    sets = [[list(map(span, box)) for box in boxes] for boxes in places]
    return {"slopes": list(map(list, claims)), "sets": sets, "nodes": nodes}


def _is_bounded(pairs: checker.Graph, r: int, term: int) -> bool:
    """Whether the differences of f, g or h add up to 0 around every cycle."""
    edges = [(i, j, mark[2][r][term]) for i, out in enumerate(pairs[1]) for j, mark in out]
    if not any(edge[2] for edge in edges):
        return True
    (sources, targets), weights = np.array([e[:2] for e in edges]).T, as_weights([e[2] for e in edges])
    start = np.zeros(len(pairs[0]))
    return all(heaviest(start, sources, targets, sign * weights).max() < inf for sign in (1, -1))


def _has_few_sums(s: Statement, pairs: checker.Graph, r: int, terms: tuple[int, ...]) -> bool:
    """Whether a node can hold the sums of these differences: 0 for f, 1 for g and 2 for h."""
    alpha, beta = s.moduli[r]
    return (alpha == 0 and 0 < beta <= SMALL_MODULUS) or all(_is_bounded(pairs, r, term) for term in terms)
