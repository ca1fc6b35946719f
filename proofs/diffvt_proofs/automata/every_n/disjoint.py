"""Disjoint balls at every length from the code's own on."""

import json
from dataclasses import replace
from itertools import islice
from math import inf
from random import Random
from time import monotonic
from typing import Any

from diffvt_proofs import checker
from diffvt_proofs.automata.every_n import words
from diffvt_proofs.automata.every_n.search import Finding, search, statement_of
from diffvt_proofs.automata.trellis.disjoint import DisjointByTrellis
from diffvt_proofs.bounded.exhaustive.disjoint import DisjointBySearch
from diffvt_proofs.core import replay
from diffvt_proofs.core.checks import AUTOMATON, DISJOINT, Check, Engine, parameter_text, power
from diffvt_proofs.core.estimates import is_one_stretch
from diffvt_proofs.core.results import Outcome, Undecided
from diffvt_proofs.usercode.as_machines import Reading, read, read_code
from diffvt_proofs.usercode.codes import UserCode, as_user_code
from diffvt_proofs.usercode.cosets import OneCoset, defined
from diffvt_proofs.usercode.labels import proviso
from diffvt_proofs.usercode.process import Stuck
from diffvt_proofs.usercode.syndrome import Syndrome
from diffvt_spec.words import Word

FEW_WORDS = 1 << 10
"""Lengths with no more words are searched first. Most wrong labels fail there."""

COMPARED_WORDS = 1 << 14

TRIES, STRIDE = 3, 8
"""If the machine fails where the function may not, so many lengths are decided alone before each new try."""

SAMPLED_SYMBOLS = 2_000_000


class DisjointByAutomaton(Engine):
    property = DISJOINT
    method = AUTOMATON

    def applies(self, check: Check) -> bool:
        return check.code.errors.has_shapes and not as_user_code(check.code).is_listed

    def scope(self, check: Check) -> str:
        return _scope(check, "")

    def size(self, check: Check) -> str:
        return "an automaton"

    def cost(self, check: Check) -> float:
        return 0.5

    def prepare(self) -> None:
        DisjointBySearch().prepare()

    def run(self, check: Check, shard: int) -> Outcome:
        lengths = _Lengths(check)
        try:
            outcome = lengths.decide()
        except _Refuted as refuted:
            found = refuted.args[0]
            outcome = Outcome(lengths.cases, {"n": len(found["words"][0]), **found})
        except Stuck:
            raise
        except Undecided as reason:
            held = (
                f"; it holds from n={check.code.n} to {lengths.n - 1:,}" if lengths.n > check.code.n else ""
            )
            outcome = Outcome(0, reason=f"{reason}{held}")
        return replace(outcome, remarks=lengths.remarks)


class _Refuted(Exception):
    """It holds a counterexample of the least length."""


def _reading(code: UserCode) -> Reading:
    reading = read(code.function, code.q, code.n) if isinstance(code, Syndrome) else read_code(defined(code))
    dropped = ("the choice of one coset was left out",) if isinstance(code, OneCoset) else ()
    return replace(reading, dropped=reading.dropped + dropped)


def _scope(check: Check, qualifier: str) -> str:
    rest = (part for part in parameter_text(check.code).split(", ") if not part.startswith("n="))
    return ", ".join([f"every n ≥ {check.code.n}{qualifier}", *rest])


class _Lengths:
    """Every length of the range below `n` is known to hold."""

    def __init__(self, check: Check) -> None:
        self.check, self.code, self.n = check, as_user_code(check.code), check.code.n
        self.deadline, self.cases, self.has_pair = monotonic() + check.timeout, 0, False
        self.empty: list[int] = []
        self.unchecked: list[int] = []
        """Lengths that hold only by the search's word. A proof has to decide them after all."""

        self.remarks: dict[str, Any] = {}

    def _at(self, n: int) -> UserCode:
        return replace(self.code, n=n)

    def decide(self) -> Outcome:
        """Raises `_Refuted` or `Undecided`, unless it is proved."""
        code = self.code
        try:
            reading = _reading(code)
            self._show(reading, reading.from_n)
            if not is_one_stretch(code.errors):
                raise Undecided(f"the automaton takes one burst or one swap, and {code.errors} allows more")
        finally:
            while power(code.q, self.n) <= FEW_WORDS:
                self._one_length()
        if reading.to_n is not None and reading.to_n < code.n:
            raise Undecided(f"NumPy's integers could overflow beyond n={reading.to_n:,}")
        self._show(reading, start := self._start(reading))
        for _ in range(TRIES if reading.machines else 0):
            finding = self._search(reading, start)
            if finding.certificate:
                return self._proved(reading, start, finding.certificate)
            self.unchecked += range(self.n, int(finding.holds_below))
            self.n = max(self.n, int(finding.holds_below))
            if finding.words and (found := replay.colliding(self._at(len(finding.words[0])), *finding.words)):
                raise _Refuted(found)
            reason = finding.reason or ""
            if finding.words:
                causes = "; ".join(filter(None, (*reading.dropped, finding.reason)))
                reason = f"words of length {len(finding.words[0])} collide, but only as it was read: {causes}"
            try:
                for _ in range(STRIDE):
                    self._one_length()
            except Undecided as error:
                raise error if isinstance(error, Stuck) else Undecided(reason) from None
            if not finding.words:
                break
            start = self.n
        raise Undecided(reason if reading.machines else f"every word is left out from n={start} on")

    def _show(self, reading: Reading, start: int) -> None:
        """At shorter lengths the function may be another."""
        self.remarks["formula"] = reading.formula + f", for n ≥ {start}" * (start > self.code.n)

    def _start(self, reading: Reading) -> int:
        """The least length of the range from which the machines are the function. It decides the rest."""
        start = max(reading.from_n, self.code.n)
        while self.n < start:
            self._one_length()
        while start > self.code.n and power(self.code.q, start - 1) <= COMPARED_WORDS:
            if not words.agrees(reading.machines, self._at(start - 1)):
                break
            start -= 1
        return start

    def _search(self, reading: Reading, start: int) -> Finding:
        statement = statement_of(reading.machines, str(self.code.errors), self.code.window_size, start)
        finding = search(statement, self.deadline - monotonic())
        self.cases += finding.nodes
        return finding

    def _one_length(self) -> None:
        self._require(self.n)
        self.n += 1

    def _require(self, n: int) -> None:
        if monotonic() > self.deadline:
            raise Undecided(f"the time limit of {self.check.timeout:g} s ran out")
        check = replace(self.check, code=self._at(n))
        is_short = power(self.code.q, n) <= COMPARED_WORDS
        engine, cases = DisjointBySearch() if is_short else DisjointByTrellis(), 0
        if is_short and engine.cost(check) == inf:
            raise Undecided(f"{self.code.errors} has too many ways to go wrong")
        for shard in range(engine.shards(check)):
            if (outcome := engine.run(check, shard)).counterexample:
                raise _Refuted(outcome.counterexample)
            cases += outcome.cases
            self.has_pair |= (outcome.largest or 0) > 1
        self.empty += [] if cases else [n]

    def _proved(self, reading: Reading, start: int, certificate: dict[str, Any]) -> Outcome:
        text = json.dumps(certificate, separators=(",", ":"))
        try:
            checker.need(len(text) <= checker.MAX_BYTES, "it is too large")
            checker.check(json.loads(text))
        except (checker.Malformed, checker.Rejected) as error:
            raise Undecided(f"the checker does not accept the proof that was found: {error}") from None
        for n in self.unchecked:
            self._require(n)
        is_ample = not reading.dropped and any(map(words.admits_many, reading.machines))
        if not (self.has_pair or is_ample or self._finds_pair(reading, start)):
            self.n = self.code.n
            raise Undecided("no coset of two words was found at any length, so a proof would say nothing")
        empty = [f"n={n}" for n in sorted(self.empty) if n < start] + [
            words.empty_lengths(reading.machines, start)
        ]
        where = "any n" if reading.dropped else " and ".join(filter(None, empty))
        qualifier = f" up to {reading.to_n:,}" if reading.to_n else ""
        qualifier += f" (trivially at {where} where every word is left out)" if where else ""
        notes = [f"the proof is of larger cosets ({text})" for text in reading.dropped]
        if (note := proviso(reading.skipped)) and not reading.dropped:
            notes.append(note)
        if reading.to_n:
            notes.append("beyond that length, NumPy's integers could overflow")
        if start > self.code.n:
            notes.append(f"the certificate starts at n={start}, and shorter lengths were decided one by one")
        note = "; ".join(notes) or None
        self.remarks |= {"scope": _scope(self.check, qualifier), "note": note, "certificate": text}
        return Outcome(self.cases or 1)

    def _finds_pair(self, reading: Reading, start: int) -> bool:
        """Two words with one label, by plain calls."""
        lengths = [*range(start, start + 12), *range(start + 24, start + 28), *range(start + 60, start + 64)]
        for n in lengths:
            code, rng, seen = self._at(n), Random(0), dict[Any, Any]()
            sources = [machine.words(n, rng) for machine in reading.machines]
            for source in [*sources, code.sample_inputs(rng)] if reading.dropped else sources:
                tried = set[Word]()
                for count, x in enumerate(islice(source, min(4000, SAMPLED_SYMBOLS // n))):
                    if monotonic() > self.deadline or count > 20 * len(tried):  # It only repeats itself.
                        break
                    if (key := code.key(x)) is not None and seen.setdefault(key, x) != x:
                        return True
                    tried.add(x)
        return False
