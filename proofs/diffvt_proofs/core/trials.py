"""Compare the library with the spec on one batch. Each counterexample to the library comes from here."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from diffvt import EncodeError, Status
from diffvt._input import no_symbol, symbol_type
from diffvt_proofs.core.calls import CallKind, Results, Windows, as_given
from diffvt_proofs.core.failures import KernelFault
from diffvt_proofs.core.results import Counterexample
from diffvt_spec.code import Code
from diffvt_spec.words import Word

STATUS_NAMES = {member.value: member.name for member in Status}

Answer = dict[str, Any]
"""What each call should give for one row. A decoder gives its symbols and then the name of a status."""


@dataclass(frozen=True)
class Trial:
    """`rows` are messages if `encoding`, else reads. Reads of mixed lengths go as one flat array."""

    coset: Code
    rows: tuple[Word, ...]
    encoding: bool = False
    window: int | None = None
    known: tuple[Answer, ...] = ()
    """The answers, where the spec's search of the ball would take too long. Calls left out are only run."""

    kind: CallKind | None = None
    """How the rows are handed over, if not as they are."""

    @cached_property
    def answers(self) -> tuple[Answer, ...]:
        found = {row: self._answer(row) for row in set(() if self.known else self.rows)}
        return self.known or tuple(found[row] for row in self.rows)

    def _answer(self, row: Word) -> Answer:
        code = self.coset
        if self.encoding:
            return {"encode": list(code.encode(row)) if code.accepts(row) else None}
        word = code.correct(row, self.window)
        source = word if code.searched is code else code.searched.correct(row, self.window)
        return answer(code, row, word, source)

    def outputs(self, impl: Any) -> dict[str, list[Any]]:
        lengths, run = set(map(len, self.rows)), self.kind.run if self.kind else as_given
        rows = np.array(self.rows, symbol_type(impl.q)) if len(lengths) == 1 else self.rows
        calls = ["encode"] if self.encoding else calls_on(self.coset, *lengths)
        try:
            return {call: _listed(run(impl, call, rows, self.window)) for call in calls}
        except EncodeError:
            return {"encode": [None] * len(self.rows)}

    def counterexample(self, impl: Any) -> Counterexample | None:
        """The first bad index, cast or store, or the first row on which the library and the spec differ."""
        where: Counterexample = {"coset": list(self.coset.coset)}
        where |= {"rows": len(self.rows)} if self.rows[1:] else {}
        where |= {} if self.window is None else {"window": self.window}
        name, q = "message" if self.encoding else "read", self.coset.q
        try:
            outputs = self.outputs(impl)
        except KernelFault as fault:
            row = max(self.rows, key=any)
            others = {"batch": list(map(list, self.rows))} if len(set(filter(any, self.rows))) > 1 else {}
            return {name: list(row), "problem": f"{fault} at {fault.place}", **where, **others}
        for call, results in outputs.items():
            for row, got, answers in zip(self.rows, results, self.answers, strict=True):
                if got != (expected := answers.get(call, got)):
                    word = {} if self.encoding else {"word": _symbols(answers.get("correct"), q)}
                    if call in ("correct", "decode"):
                        alike = _symbols(got, q) == _symbols(expected, q)
                        got, expected = ((r[-1] if alike else _symbols(r, q)) for r in (got, expected))
                    called = f"{call}, on {self.kind.name}" if self.kind else call
                    return {
                        **word,
                        name: list(row),
                        "got": got,
                        "expected": expected,
                        "call": called,
                        **where,
                    }
        return None


def calls_on(code: Code, *lengths: int) -> list[str]:
    """The calls that take a batch of reads of these lengths."""
    return ["correct", *["decode"] * (code.k > 0), *["contains"] * (lengths == (code.n,))]


def suspect(
    impl: Any, kind: CallKind, call: str, rows: Any, window: Windows, expected: Results
) -> int | None:
    """The first row that does not give what an engine expects. A `Trial` has to confirm it."""
    for got, wanted in zip(kind.run(impl, call, rows, window), expected, strict=True):
        if not np.array_equal(got, wanted):
            return int(np.nonzero(got != wanted)[0][0])
    return None


def answer(code: Code, read: Word, word: Word | None, source: Word | None) -> Answer:
    """The answers for a read, given the words that `correct` and `decode` should start from."""

    def result(x: Word | None, symbols: Word | None, width: int) -> list[Any]:
        if symbols is None:
            return [*[no_symbol(code.q)] * width, Status.FAILED.name]
        return [*symbols, Status(int(x != read)).name]

    message = code.extract(source) if source is not None and code.k and code.is_encoded(source) else None
    found = {"correct": result(word, word, code.n), "decode": result(source, message, code.k)}
    return {**found, "contains": bool(code.contains(read))}


def _listed(results: Results) -> list[Any]:
    rows, *status = (result.tolist() for result in results)
    return [[*row, STATUS_NAMES.get(s, s)] for row, s in zip(rows, *status, strict=True)] if status else rows


def _symbols(result: list[Any] | None, q: int) -> list[int] | None:
    """A decoder's result without its status. A failure is None, provided that its row is marked as one."""
    return None if not result or set(result) == {no_symbol(q), Status.FAILED.name} else result[:-1]
