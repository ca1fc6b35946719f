"""Which parameters a proof leaves unknown, what it supposes of them, and the words for both."""

from dataclasses import fields, replace
from math import gcd
from typing import Any

import z3

from diffvt_proofs.core.checks import DISJOINT, MEMBERSHIP, ROUND_TRIP, parameters
from diffvt_proofs.theorems.semantics.objects import build, values_of
from diffvt_proofs.theorems.semantics.theory import Term, Theory, between, number
from diffvt_proofs.theorems.semantics.values import Maybe, Seq
from diffvt_spec.baselines import Schoeny, Wang
from diffvt_spec.burst import Burst
from diffvt_spec.code import Code
from diffvt_spec.compose import Composed
from diffvt_spec.interleaved import Planes
from diffvt_spec.runs import Limited
from diffvt_spec.upto import SecondRow, UpTo2
from diffvt_spec.vt import Levenshtein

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


def unknowns(code: Code, fixed: tuple[str, ...] = ()) -> list[str]:
    """The parameters that a proof leaves unknown, besides the residues."""
    free = {field.name for field in fields(code) if field.init} - set(fixed)
    free -= {"p"} if isinstance(code, Levenshtein) else set()
    free -= {"construction"} if getattr(code, "construction", None) else set()
    bursts = isinstance(code, Planes) and code.errors.kind == "burst"
    return [name for name in _WORDS if name in free] + ["errors"] * bursts


def scope(code: Code, fixed: tuple[str, ...], property: str) -> list[str]:
    words = dict(_WORDS)
    if isinstance(code, Planes) and property in (MEMBERSHIP, ROUND_TRIP):
        words["q"] = "every q = 2ʲ"
    if isinstance(code, Composed) and property != MEMBERSHIP:
        words["P"] = "every P > ℓ" if margin(code) else "every P ≥ ℓ"
    if isinstance(code, UpTo2):
        words |= {"n": "every n ≥ 2", "q": "every q ≥ 3"}
    if isinstance(code, Planes):
        words["errors"] = "burst:T+sub for every T ≤ n" if code.errors.sub else "burst:T for every even T ≤ n"
    free = unknowns(code, fixed)
    rest = {k: v for k, v in parameters(code).items() if k not in (*free, *code.residue_names)}
    return [*(words[name] for name in free), *(f"{name}={value}" for name, value in rest.items())]


def variant(code: Code) -> list[str]:
    """What tells the proofs of one class apart, for the name of a file."""
    free = (*unknowns(code), *code.residue_names)
    fixed = [
        f"{name}{value}".removeprefix("errors")
        for name, value in parameters(code).items()
        if name not in free
    ]
    return [*fixed, "sub" if code.errors.sub else "burst"] if "errors" in free else fixed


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
        errors, whole_bits = (
            code.errors,
            property not in (MEMBERSHIP, ROUND_TRIP) or code.q & (code.q - 1) == 0,
        )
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


def roomy(sample: Any) -> Any:
    """A plain code of the sample's class, so long that it ought to have room for a message."""
    plain = {"n": 1000, "q": 4, "t": 2, "ell": None, "P": 3, "N": None, "p": 1}
    optional = {field.name for field in fields(sample) if field.default is None}
    values = {name: None if name in optional else plain.get(name) for name in unknowns(sample)}
    if "errors" in values:
        values["errors"] = replace(sample.errors, t=2)
    return replace(sample, **values)


def with_unknowns(theory: Theory, sample: Code, fixed: tuple[str, ...]) -> Any:
    """The sample's class, with an unknown for each parameter. One that may be left out may be so here."""
    optional = {field.name for field in fields(sample) if field.default is None}
    values = values_of(sample)
    for name in unknowns(sample, fixed):
        if name == "errors":
            errors = sample.errors
            values[name] = build(type(errors), **values_of(errors) | {"t": theory.parameter("T")})
        else:
            unknown = theory.parameter(name)
            values[name] = Maybe(z3.Bool(f"{name}_given"), unknown) if name in optional else unknown
    for name in sample.residue_names:
        unknown = theory.parameter(name)  # For a tuple of residues, this is its length.
        values[name] = Seq(unknown, theory.function("residue")) if name == "residues" else unknown
    return build(type(sample), **values)


def requirements(theory: Theory, code: Any) -> list[Term]:
    """The hypotheses on a code's parameters."""
    given = {k: v.value if isinstance(v, Maybe) else v for k, v in values_of(code).items() if v is not None}
    lowest = {"n": 1, "q": 2, "t": 1, "ell": 1, "P": 1} | (
        {"n": 2, "q": 3} if isinstance(code, UpTo2) else {}
    )
    found = [given[name] >= low for name, low in lowest.items() if name in given]
    if "t" in given:
        found.append(given["t"] <= code.n)
    if "N" in given:
        found.append(given["N"] >= code.n)
    if not isinstance(inverse := inverse_of_p(theory, code), int):  # Coprime to q means invertible mod q.
        found += [between(0, inverse, code.q), theory.rem(code.p * inverse, code.q) == 1]
    if "errors" in given and not isinstance(size := code.errors.t, int):
        found += [between(1, size, code.n + 1), code.errors.sub or theory.rem(size, 2) == 0]
    if "construction" in given:
        found.append(between(7, number(given["construction"]), 9))
    if "residues" in given:
        found.append(code.residues.length >= 0)
    return found


def inverse_of_p(theory: Theory, code: Any) -> Term:
    p = getattr(code, "p", 1)
    return 1 if isinstance(p, int) and p == 1 else theory.inverse(p, code.q)
