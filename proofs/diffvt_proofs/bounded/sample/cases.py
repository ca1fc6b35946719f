"""An engine whose sample is a list of cases. The spec's part of a case is done before the library's."""

from collections.abc import Callable, Iterator
from random import Random
from typing import Any, NamedTuple
from unittest.mock import patch

import diffvt
from diffvt_proofs.core.checks import SAMPLE, Check, Engine
from diffvt_proofs.core.failures import failure
from diffvt_proofs.core.results import Counterexample, Outcome
from diffvt_spec.code import Code

THREADS = 3
"""They get shares of unequal size, whatever the machine."""


class Case(NamedTuple):
    what: str
    coset: Code
    rows: int
    """How many words it has."""

    test: Callable[[diffvt.Code], Counterexample | None]

    def counterexample(self, build: Callable[[Code], diffvt.Code]) -> Counterexample | None:
        try:
            found = self.test(build(self.coset))
        except Exception as error:
            found = {"problem": f"the library {failure(error)}"}
        return found and found | {"case": self.what, "coset": list(self.coset.coset)}


class ByCases(Engine):
    method = SAMPLE
    stands_in = True

    def applies(self, check: Check) -> bool:
        return check.build is not None and not check.decoder and not check.encoder

    def size(self, check: Check) -> str:
        return f"a few words of {check.code.n:,} symbols"

    def cases(self, check: Check, random: Random) -> Iterator[Case]:
        raise NotImplementedError

    def run(self, check: Check, shard: int) -> Outcome:
        assert check.build
        random, rows = seeded(check), 0
        while not rows or rows < check.cases:
            for case in self.cases(check, random):
                if found := case.counterexample(check.build):
                    return Outcome(rows, found)
                rows += case.rows
        return Outcome(rows)


def on_threads() -> Any:
    """A worker of the verifier's has only one."""
    return patch("numba.config.NUMBA_NUM_THREADS", THREADS)


def seeded(check: Check) -> Random:
    return Random(f"{check.seed} {check.code.n} {check.code.q}")
