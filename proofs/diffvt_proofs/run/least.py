"""The least modulus for which a label's cosets are codes: at one length, or as αn + β at every length.

Each smaller one is ruled out by two words that collide, and the answer is proved as any label is.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from math import log2
from time import monotonic
from typing import Any, TypeAlias

from diffvt_proofs.automata.trellis.counts import LabelCounts
from diffvt_proofs.automata.trellis.labels import Labels
from diffvt_proofs.automata.trellis.moduli import HUGE, Sieve
from diffvt_proofs.core.checks import AUTOMATON, DISJOINT, EXHAUSTIVE, SAMPLE, TRELLIS, power
from diffvt_proofs.core.results import INTERRUPTED, Result, Undecided, Verdict
from diffvt_proofs.core.scopes import Onward
from diffvt_proofs.run.emptiness import EMPTY, PERHAPS_EMPTY
from diffvt_proofs.run.requests import Request, plan_request
from diffvt_proofs.usercode import process
from diffvt_proofs.usercode.arguments import Linear, given, named
from diffvt_proofs.usercode.functions import guarded, on_lists_if_needed
from diffvt_proofs.usercode.syndrome import Syndrome

Ask: TypeAlias = Callable[[Request], Result]

FEW_WORDS = 1 << 14
MAX_TRIED = 1000
"""The most moduli that are checked one at a time."""

MAX_BETA = 64
LONG_LENGTHS = (120, 121)
"""They exceed any β that is tried, so they rule out every α that is too small."""

COUNTED_LENGTH, COUNTING_SECONDS, COUNTING_BYTES = 150, 5.0, 1 << 30


def least_moduli(request: Request, name: str, ask: Ask) -> list[Result]:
    """A result for each n and q. `ask` gives the verdict on a plain request."""
    r = request
    others = r.encoder or r.decoder or r.list_size or r.reads or set(r.properties) - {DISJOINT}
    if not r.syndrome or others or r.method == SAMPLE:
        raise ValueError("least needs a syndrome, and a proof of its disjoint balls alone")
    is_open = isinstance(r.grid.get("n"), Onward)
    method = r.method or (AUTOMATON if is_open else EXHAUSTIVE if r.ball else TRELLIS)
    results: list[Result] = []
    for check in plan_request(replace(r, syndrome=given(r.syndrome, {name: HUGE}), method=method)).checks:
        assert isinstance(check.code, Syndrome)
        code = replace(check.code, function=replace(r.syndrome, timeout=r.timeout))
        grid = {"n": r.grid["n"] if is_open else [code.n], "q": [code.q]}
        search = _Search(replace(r, grid=grid), code, name, ask)
        result = search.every_length() if is_open else search.one_length()
        results.append(replace(result, seconds=round(monotonic() - search.start, 3)))
        if result.reason == INTERRUPTED:
            break
    return results


class _Search:
    def __init__(self, request: Request, code: Syndrome, name: str, ask: Ask) -> None:
        self.request, self.code, self.name, self._ask = request, code, name, ask
        self.start, self.results = monotonic(), dict[Any, Result]()

    def _result(self, value: int | Linear) -> Result:
        if value not in self.results:
            function = given(self.code.function, {self.name: value})
            self.results[value] = named(
                self._ask(replace(self.request, syndrome=function)), {self.name: value}
            )
        return self.results[value]

    def _call(self, task: Callable[..., Any], n: int, *rest: Any) -> Any:
        """None if it cannot be done."""
        try:
            with suppress(Undecided):
                return on_lists_if_needed(
                    lambda c: guarded(task, c, self.name, *rest), replace(self.code, n=n)
                )
        finally:
            process.stop()

    def _is_spent(self) -> bool:
        return len(self.results) >= MAX_TRIED or monotonic() > self.start + self.request.budget

    def one_length(self) -> Result:
        name, r, code = self.name, self.request, self.code
        refuted, is_hopeless = self._call(_sieved, code.n, r.timeout, None) or (set(), False)
        if refuted and not r.method and power(code.q, code.n) > FEW_WORDS:
            self.request = replace(r, method=TRELLIS)
        value = 1
        while value in refuted or (result := self._result(value)).verdict == Verdict.REFUTED:
            if value not in refuted and self._is_spent():
                return _given_up(result, f"no {name} up to {value:,} works, and no more were tried")
            value += 1
            if value == MAX_TRIED and is_hopeless and (result := self._result(HUGE)).counterexample:
                why = f"two words that share a read have the same sums before {name} is applied"
                return replace(result, note=f"no modulus {name} works, since {why}")
        if result.verdict != Verdict.PROVED and result.reason not in (EMPTY, PERHAPS_EMPTY):
            return replace(result, note=f"every smaller {name} fails" if value > 1 else None)
        return self._explained(value, value - 1 or None, code.n, "")

    def every_length(self) -> Result:
        name, first, most = self.name, self.code.n, max(32, 4 * self.code.q)
        every = [
            Linear(a, b) for a in range(most + 1) for b in range(max(-MAX_BETA, 1 - a * first), MAX_BETA + 1)
        ]
        tried = f"αn + β with 0 ≤ α ≤ {most} and |β| ≤ {MAX_BETA} that is positive from n={first} on"
        left, open_ones = every, []
        for n in dict.fromkeys([*(max(first, n) for n in LONG_LENGTHS), *range(first, first + 4)]):
            left = self._sparing(left, n)
        while left and (result := self._result(left[0])).verdict != Verdict.PROVED:
            open_ones += [] if result.counterexample else [left[0]]
            if result.reason == INTERRUPTED or len(open_ones) > 2:
                return replace(
                    self._result(open_ones[0]), note=f"every {name} that was tried before it fails"
                )
            if self._is_spent():
                return _given_up(result, f"no {name} up to {left[0]} works, and no more were tried")
            left = self._sparing(left[1:], result.counterexample["n"]) if result.counterexample else left[1:]
        if not left:
            result = self._result(open_ones[0] if open_ones else every[-1])
            return replace(result, note=f"no other {name} works, of each {tried}")
        doubt = f", though {' and '.join(map(str, open_ones))} could not be decided" if open_ones else ""
        smaller = max((value for value in every if value < left[0] and value not in open_ones), default=None)
        result = self._explained(left[0], smaller, max(first, COUNTED_LENGTH), f" of each {tried}{doubt}")
        ranges = {"alpha": [0, most], "beta": [-MAX_BETA, MAX_BETA], "undecided": list(map(list, open_ones))}
        return replace(result, tried=ranges)

    def _sparing(self, values: list[Linear], n: int) -> list[Linear]:
        refuted, _ = self._call(_sieved, n, self.request.timeout, {v.at(n) for v in values}) or (set(), False)
        return [value for value in values if value.at(n) not in refuted]

    def _explained(self, value: Any, smaller: Any, n: int, among: str) -> Result:
        result, name = self._result(value), self.name
        notes = [f"the least {name}{among} is {value}"]
        changes: dict[str, Any] = {"least": {name: _plain(value)}}
        for length in range(n, n + 4) if isinstance(value, Linear) else [n]:
            if size := result.largest_coset or self._call(_largest, length, value):
                bits = round(length * log2(self.code.q) - log2(size), 8)
                changes["redundancy"] = {"n": length, "bits": bits}
                notes.append(f"at n={length} its best coset has {bits:.3f} bits of redundancy")
                break
        notes += filter(None, [result.note])
        if smaller is not None and (failure := self._result(smaller)).counterexample:
            changes |= {"ruled_out": {name: _plain(smaller), **failure.counterexample}}
            changes |= {"_drawing": failure._drawing}
            notes.append(f"{name}={smaller} fails:")
        return replace(result, note="; ".join(notes), **changes)


def _plain(value: Any) -> Any:
    return list(value) if isinstance(value, Linear) else value


def _given_up(result: Result, reason: str) -> Result:
    return replace(result, verdict=Verdict.UNDECIDED, reason=reason, counterexample=None, _drawing=())


def _with(code: Syndrome, name: str, value: Any) -> Syndrome:
    return replace(code, function=given(code.function, {name: value}))


def _sieved(code: Syndrome, name: str, seconds: float, moduli: Iterable[int] | None) -> tuple[set[int], bool]:
    """The moduli that are refuted, by default up to the first that may work; and whether none can."""
    sieve = Sieve(lambda modulus: _with(code, name, modulus), seconds)
    if moduli is None:
        moduli = range(1, MAX_TRIED if sieve.rules_out_all else sieve.first_spared())
    return sieve.refuted(moduli), sieve.rules_out_all


def _largest(code: Syndrome, name: str, value: Any) -> int:
    """The size of the largest coset, or 0 if that takes long to count."""
    counts = LabelCounts(Labels(_with(code, name, value)).whole())
    if counts.seconds > COUNTING_SECONDS or counts.bytes_of(every_table=False) > COUNTING_BYTES:
        return 0
    return max((size for _, _, size in counts.cosets(counts.first())), default=0)
