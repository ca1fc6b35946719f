"""Put the outcomes of one check's shards together."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from diffvt_proofs.core.checks import SAMPLE, Check, parameter_text
from diffvt_proofs.core.results import CONTROL, INTERRUPTED, MAX_COSETS, Outcome, Result, Verdict
from diffvt_proofs.run.checkpoints import Reached
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.run.remarks import explained

NO_WORD = "the code is empty, so the scope holds no case"


@dataclass
class CheckState:
    """Outcomes are folded in shard order, so that timing cannot change the result."""

    check: Check
    folded: int = 0
    total: Outcome = field(default_factory=lambda: Outcome(0, cosets={}))
    early: dict[int, Outcome] = field(default_factory=dict)
    started: bool = False
    lost: str | None = None
    """Why the remaining shards were given up."""

    passed: Reached | None = None
    """The shards from the first on that found nothing and gave up on nothing."""

    @cached_property
    def shards(self) -> int:
        engine = engine_for(self.check)
        return engine.shards(self.check) if engine else 0

    @property
    def settled(self) -> bool:
        return self.started and (self.folded == self.shards or self.total.counterexample is not None)

    @property
    def is_over(self) -> bool:
        return self.settled or self.lost is not None

    def resume(self, reached: Reached) -> None:
        self.folded, self.passed = reached.shards, reached
        self.total = Outcome(
            reached.cases, seconds=reached.seconds, cosets=reached.cosets, largest=reached.largest
        )

    def add(self, shard: int, outcome: Outcome) -> None:
        self.early[shard] = outcome
        while not self.settled and self.folded in self.early:
            total = self.total = _joined(self.total, self.early.pop(self.folded))
            self.folded += 1
            if total.reason is None and not (total.counterexample or total.note or total.remarks):
                self.passed = Reached(self.folded, total.cases, total.seconds, total.cosets, total.largest)

    def result(self) -> Result:
        check, total, engine = self.check, self.total, engine_for(self.check)
        outcomes = (total, *(self.early[shard] for shard in sorted(self.early)))
        counterexample = next(
            (outcome.counterexample for outcome in outcomes if outcome.counterexample), None
        )
        reason = None
        if counterexample:
            verdict = Verdict.REFUTED
        elif not self.settled:
            verdict, reason = Verdict.UNDECIDED, self.lost or INTERRUPTED
        elif total.reason is not None or not total.cases:
            verdict, reason = (
                Verdict.UNDECIDED,
                total.reason or (NO_WORD if engine else check.too_large or "the scope holds no case"),
            )
        else:
            verdict = Verdict.TESTED if check.method == SAMPLE else Verdict.PROVED
        scope = engine.scope(check) if engine else parameter_text(check.code)
        names = (check.name, check.property, check.method, scope)
        result = Result(
            *names, verdict, total.cases, round(total.seconds, 3), counterexample, reason, note=total.note
        )
        result, largest = replace(result, **total.remarks or {}), total.largest
        if largest is None and total.cosets and verdict == Verdict.PROVED:
            largest = max(total.cosets.values())
        return _as_control(result) if check.control else explained(result, check, largest)


def _joined(old: Outcome, new: Outcome) -> Outcome:
    cosets = None
    if old.cosets is not None and new.cosets is not None:
        cosets = old.cosets | {name: old.cosets.get(name, 0) + size for name, size in new.cosets.items()}
    return Outcome(
        old.cases + new.cases,
        new.counterexample,
        None if new.counterexample else new.reason if old.reason is None else old.reason,
        old.seconds + new.seconds,
        cosets if cosets is not None and len(cosets) <= MAX_COSETS else None,
        new.largest if old.largest is None else old.largest,
        old.note or new.note,
        old.remarks or new.remarks,
    )


def _as_control(result: Result) -> Result:
    result = replace(result, property=CONTROL, counterexample=None, formula=None)
    if result.verdict == Verdict.REFUTED:
        return replace(result, verdict=Verdict.PROVED)
    if result.verdict != Verdict.UNDECIDED:
        return replace(
            result, verdict=Verdict.REFUTED, reason="the engine passed a code that is wrong on purpose"
        )
    return result
