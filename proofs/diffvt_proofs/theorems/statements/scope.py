"""Which parameters a proof leaves unknown, what it supposes of them, and the words for both."""

from dataclasses import fields
from math import gcd
from typing import Any, NamedTuple

from diffvt_proofs.core.checks import DISJOINT, MEMBERSHIP, ROUND_TRIP
from diffvt_proofs.theorems.logic import And, Condition, Expr, Integer, Table, between, number
from diffvt_proofs.theorems.semantics import Seq, Spec, changed, rem, values_of
from diffvt_proofs.theorems.semantics.spec.library import every, mapped
from diffvt_proofs.theorems.semantics.spec.values import Maybe
from diffvt_proofs.theorems.semantics.symbols import inverse
from diffvt_spec.baselines import Schoeny, Wang
from diffvt_spec.burst import Burst
from diffvt_spec.code import Code
from diffvt_spec.interleaved import Planes
from diffvt_spec.runs import Limited
from diffvt_spec.upto import SecondRow, UpTo2
from diffvt_spec.vt import Levenshtein

_LOWEST = {"n": 1, "q": 2}
_WORDS = {
    "n": "every n",
    "q": "every q",
    "t": "every t ≤ n",
    "ell": "every ℓ",
    "P": "every P",
    "N": "every N ≥ n",
    "p": "every p coprime to q",
    "construction": "either construction",
}


def unknown_parameters(code: Code, fixed: tuple[str, ...] = ()) -> list[str]:
    """The parameters that a proof leaves unknown, besides the residues."""
    free = {field.name for field in fields(code) if field.init} - set(fixed)
    free -= {"p"} if isinstance(code, Levenshtein) else set()
    free -= {"construction"} if getattr(code, "construction", None) else set()
    bursts = isinstance(code, Planes) and code.errors.kind == "burst"
    return [name for name in _WORDS if name in free] + (["errors"] if bursts else [])


class Covered(NamedTuple):
    """The values of one parameter that a proof covers: in a scope's words, and as formulas."""

    name: str

    def in_words(self, code: Code) -> str:
        if self.name == "errors":
            return "burst:T+sub for every T ≤ n" if code.errors.sub else "burst:T for every even T ≤ n"
        is_higher = isinstance(code, UpTo2) and self.name in _LOWEST
        return _WORDS[self.name] + (f" ≥ {_LOWEST[self.name] + 1}" if is_higher else "")

    def holds(self, code: Any) -> list[Expr]:
        value = value.value if isinstance(value := getattr(code, self.name), Maybe) else value
        match self.name:
            case "n" | "q":
                return [value >= _LOWEST[self.name] + isinstance(code, UpTo2)]
            case "t":
                return [value >= 1, value <= code.n]
            case "N":
                return [value >= code.n]
            case "p" if not isinstance(found := inverse_of_p(code), int):  # Coprime means invertible mod q.
                return [between(0, found, code.q), rem(value * found, code.q) == 1]
            case "errors":
                return [between(1, value.t, code.n + 1), value.sub or rem(value.t, 2) == 0]
            case "construction":
                return [between(7, value, 9)]
        return [value >= 1]


def requirements(part: Any) -> list[Expr]:
    """The same of a part, for each parameter that it is given."""
    given = [name for name, value in values_of(part).items() if name in _WORDS and value is not None]
    return [condition for name in given for condition in Covered(name).holds(part)]


def in_range(spec: Spec, code: Any) -> Expr:
    """Each residue that a parameter chooses lies below its modulus."""

    def below(names: tuple[str, ...], part: Any) -> Expr:
        pairs = zip(names, spec.get(part, "moduli") if names else (), strict=False)
        return And(True, *(between(0, number(spec.get(code, name)), modulus) for name, modulus in pairs))

    if not isinstance(code, Burst):
        return below(code.residue_names, code)
    (first,), others = spec.get(code, "inner").parts.blocks
    return And(below(("a1",), first), every(spec, mapped(spec, others, lambda row: below(("a2", "b"), row))))


def inverse_of_p(code: Any) -> Expr:
    p = getattr(code, "p", 1)
    return 1 if isinstance(p, int) and p == 1 else inverse(p, code.q)


def margin(code: Code) -> int:
    """How far P must exceed ℓ. An error starts at one place in all planes, but not in all rows."""
    return 0 if isinstance(code, UpTo2 | Wang) else 1


def in_scope(code: Any, property: str = DISJOINT) -> bool:
    """Whether a plain code meets the hypotheses of its proof."""
    given = {name: value for name, value in vars(code).items() if value is not None}
    if any(given.get(name, 1) < 1 for name in ("t", "ell", "P")) or gcd(given.get("p", 1), code.q) != 1:
        return False
    if not given.get("t", 1) <= code.n <= given.get("N", code.n):
        return False
    if isinstance(code, Planes):
        errors, whole_bits = code.errors, property not in (MEMBERSHIP, ROUND_TRIP) or code.q.bit_count() == 1
        bursts = errors.kind == "burst" and (errors.sub or errors.t % 2 == 0) and errors.t <= code.n
        return whole_bits and (bool(bursts) or str(errors) == "upto:2")
    if isinstance(code, UpTo2) and not (code.n >= 2 and code.q >= 3 and code.construction in (None, 7, 8)):
        return False
    rows = code.inner.parts if isinstance(code, UpTo2) else [code]
    if not all(row.k for row in rows if isinstance(row, SecondRow)):
        return False
    if property == MEMBERSHIP or not isinstance(code, Burst | Schoeny | UpTo2 | Wang) or code.P is None:
        return True
    inner: Any = code.inner
    return all(part.ell + margin(code) <= code.P for part in inner.parts if isinstance(part, Limited))


def with_unknowns(sample: Code, fixed: tuple[str, ...]) -> Any:
    """The sample's class, with an unknown for each parameter. One that may be left out may be so here."""
    optional = {field.name for field in fields(sample) if field.default is None}
    values: dict[str, Any] = {}
    for name in unknown_parameters(sample, fixed):
        if name == "errors":
            values[name] = changed(sample.errors, t=Integer("T"))
        else:
            unknown = Integer(name)
            values[name] = Maybe(Condition(f"{name}_given"), unknown) if name in optional else unknown
    for name in sample.residue_names:
        unknown = Integer(name)  # For a tuple of residues, this is its length.
        values[name] = Seq(unknown, Table("residue")) if name == "residues" else unknown
    return changed(sample, **values)
