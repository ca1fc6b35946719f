"""Work out the verdict on each claim."""

import json
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

from diffvt_proofs.claims.evidence import Evidence, Found
from diffvt_proofs.claims.records import Claim, Finding
from diffvt_proofs.core.results import Result, Undecided, Verdict


@dataclass(frozen=True, kw_only=True)
class Audited(Result):
    """`cases` adds up the words, parameter sets, solver queries and limits of all the evidence."""

    claim: str
    finding: Finding
    statement: str
    recorded: Verdict
    note: str | None
    also: tuple[str, ...]
    brief: tuple[str, str] | None
    figures: tuple[str, ...]
    repair: "Audited | None"

    def changes(self) -> "list[Audited]":
        """This result and its repair, where the verdict is not the one on record."""
        return [part for part in (self, self.repair) if part and part.verdict != part.recorded]

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"brief": self.brief, "repair": self.repair and self.repair.to_json()}


def audit(claims: Sequence[Claim], progress: Callable[[float, str], None] | None = None) -> list[Audited]:
    """One result for each claim. Evidence that several claims share is worked out once."""
    known: dict[Callable[[], Found], Found] = {}
    results = []
    for done, claim in enumerate(claims):
        if progress:
            progress(done / len(claims), f"{claim.place} {claim.property}")
        results.append(_decide(claim, known))
    return results


def _decide(claim: Claim, known: dict[Callable[[], Found], Found]) -> Audited:
    start = time.perf_counter()
    for evidence in claim.evidence:
        if evidence.find not in known:
            known[evidence.find] = _find(evidence)
    outcomes = [known[evidence.find] for evidence in claim.evidence]
    counterexample = next((f.counterexample for f in outcomes if f.counterexample is not None), None)
    reason = next((f.reason for f in outcomes if f.reason), None if outcomes else "there is no evidence")
    premises = [(e, known[e.find]) for e in claim.evidence if e.is_premise]
    if failed := [e for e, found in premises if found.reason or found.counterexample is not None]:
        verdict, reason, counterexample = Verdict.UNDECIDED, f"a premise fails: {_scope(failed[:1])}", None
    elif counterexample is not None:
        verdict, reason = Verdict.REFUTED, None
    else:
        verdict = Verdict.UNDECIDED if reason else Verdict.PROVED
    return Audited(
        code=claim.code,
        property=claim.property,
        method="+".join(dict.fromkeys(evidence.method for evidence in claim.evidence)),
        scope=_scope(claim.evidence),
        verdict=verdict,
        cases=sum(found.cases for found in outcomes),
        seconds=round(time.perf_counter() - start, 3),
        counterexample=json.loads(json.dumps(counterexample)),  # Words become lists, as in other results.
        reason=reason,
        claim=claim.place,
        finding=_finding(claim, verdict),
        statement=claim.statement,
        recorded=claim.recorded,
        note=claim.note,
        also=claim.also,
        brief=claim.brief,
        figures=tuple(figure for found in outcomes for figure in found.figures),
        repair=_decide(claim.repair, known) if claim.repair else None,
    )


def _scope(evidence: Sequence[Evidence]) -> str:
    parts = groupby(evidence, lambda each: f"{each.part}: " * bool(each.part))
    return "; ".join(name + "; ".join(dict.fromkeys(each.scope for each in group)) for name, group in parts)


def _finding(claim: Claim, verdict: Verdict) -> Finding:
    if verdict != Verdict.PROVED:
        return claim.if_refuted if verdict == Verdict.REFUTED else Finding.UNCHECKED
    complete = {each.part for each in claim.evidence if each.is_complete}
    return Finding.HOLDS if all(each.part in complete for each in claim.evidence) else Finding.CHECKED


def _find(evidence: Evidence) -> Found:
    try:
        found = evidence.find()
    except Undecided as reason:
        return Found(0, reason=str(reason))
    if found.cases or found.reason or found.counterexample is not None:
        return found
    return replace(found, reason="the scope holds no case")
