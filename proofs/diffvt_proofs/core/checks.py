"""A check is a property, a code, a scope and a method. An engine splits it into shards and decides each."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import MISSING, dataclass, fields
from typing import Any, ClassVar, NamedTuple

import diffvt
from diffvt_proofs.core.results import Outcome
from diffvt_spec.code import Code
from diffvt_spec.words import Word

DISJOINT = "disjoint-balls"
MEMBERSHIP = "encoder-membership"
ROUND_TRIP = "round-trip"
MATCHES = "matches-spec"
CALLS = "public-calls"
FORMS = "input-forms"
LIST_SIZE = "list-size"
RECONSTRUCTION = "reconstruction"
SAFETY = "kernel-safety"
NO_OVERFLOW = "no-overflow"
LEMMA_1 = "lemma-1"
LEMMA_2 = "lemma-2"

EXHAUSTIVE = "exhaustive"
SMT = "smt"
INDUCTION = "induction"
TRELLIS = "trellis"
AUTOMATON = "automaton"
SAMPLE = "sample"


@dataclass(frozen=True)
class Check:
    name: str
    property: str
    method: str
    code: Code
    """The definition, whose parameters are the scope. Engines go through its cosets."""

    build: Callable[[Code], diffvt.Code] | None = None
    """Makes the implementation of a coset. None if the check concerns the definition alone."""

    decoder: Callable[..., Any] | None = None
    """A function to check in place of the implementation. It takes a read, the coset and any window."""

    encoder: Any = None
    """A user's encoder, which should give the definition's codewords."""

    control: bool = False
    """The code is wrong on purpose, and the check holds if the engine refutes it."""

    cosets: int = 512
    """An implementation is run in every coset up to this many, else in this many of the largest."""

    timeout: float = 120.0
    """Seconds for one solver query."""

    seed: int = 0
    cases: int = 0
    """The least size of a sample."""

    bound: int = 1
    """L for `list-size`, and N for `reconstruction`."""

    too_large: str | None = None
    """Why no method takes it. It then ends as undecided."""


class Pairs(NamedTuple):
    """Each row of `numbers` holds two words, counted from 0, and `reads` gives what each part shares."""

    numbers: Any
    reads: Iterable[Sequence[Word]]
    is_complete: bool


class Engine(ABC):
    """Decides one property by one method. `run` depends on its arguments alone, so shards run anywhere."""

    property: ClassVar[str]
    method: ClassVar[str]
    share_of_a_range: ClassVar[float] = 1.0
    """Below 1 for a slow engine, which then takes only the small end of a range unless it is asked for."""

    stands_in: ClassVar[bool] = False
    """It runs only if its property is named, or is too large for any proof."""

    def applies(self, check: Check) -> bool:
        """Whether the check has any case: an encoder to run, say."""
        return True

    def scope(self, check: Check) -> str:
        return ", ".join(part for part in (parameter_text(check.code), self.cover(check)) if part)

    def errors(self, check: Check) -> str:
        return check.code.errors.in_words()

    def cover(self, check: Check) -> str:
        """Which cosets the check takes."""
        return every_coset(check.code) if check.code.residue_moduli else ""

    @abstractmethod
    def size(self, check: Check) -> str:
        """The scope's size in words, for a refusal."""

    @abstractmethod
    def cost(self, check: Check) -> float:
        """Rough seconds on one core. It must be quick to compute for any n."""

    def prepare(self) -> None:  # noqa: B027
        """Load what every shard needs, so that the processes which run a user's code inherit it."""

    def obstacle(self, check: Check) -> str | None:
        """Why the check would be undecided from the start, if that is known."""
        return None

    def shards(self, check: Check) -> int:
        return 1

    def bundle(self, shard: int) -> str | None:
        """Shards in one bundle repeat much of each other's work, unless one process runs them all."""
        return None

    @abstractmethod
    def run(self, check: Check, shard: int) -> Outcome:
        """Decide one shard. May raise `Undecided`."""

    def pairs(self, check: Check) -> Pairs | None:
        """Every two words of a list that share a read, if the engine can name them all."""
        return None


def parameters(code: Code) -> dict[str, Any]:
    """The parameters that differ from their defaults."""
    values = ((field, getattr(code, field.name)) for field in fields(code) if field.init and field.repr)
    return {
        field.name: value for field, value in values if field.default is MISSING or value != field.default
    }


def parameter_text(code: Code) -> str:
    return getattr(code, "scope", None) or ", ".join(
        f"{key}={value}" for key, value in parameters(code).items() if key not in code.residue_names
    )


def every_coset(code: Code) -> str:
    named = 0 < len(code.residue_names) == len(code.moduli) <= 2 and "residues" not in code.residue_names
    return "every " + (" and ".join(code.residue_names) if named else "coset")


def cosets_and_windows(code: Code) -> str:
    """The cover of a check that leaves out no coset and no window."""
    return ", ".join([every_coset(code)] * bool(code.moduli) + ["every window"] * bool(code.window_size))


def power(q: int, n: int) -> float:
    """qⁿ for a cost estimate: instant for any n, and capped far beyond anything that can finish."""
    return float(min(q ** min(max(n, 0), 400), 10**120))
