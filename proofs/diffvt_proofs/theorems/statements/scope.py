"""Which parameters a proof leaves unknown, what it supposes of them, and the words for both."""

from dataclasses import fields, replace
from math import gcd
from typing import Any

import z3

from diffvt_proofs.core.checks import DISJOINT, MEMBERSHIP, ROUND_TRIP, parameters
from diffvt_proofs.theorems.logic import Expr, Table, between
from diffvt_proofs.theorems.semantics.spec.objects import build, values_of
from diffvt_proofs.theorems.semantics.spec.values import Maybe, Seq
from diffvt_proofs.theorems.semantics.symbols import inverse, rem
from diffvt_spec.baselines import Schoeny, Wang
from diffvt_spec.burst import Burst
from diffvt_spec.code import Code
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


def unknown_parameters(code: Code, fixed: tuple[str, ...] = ()) -> list[str]:
    """The parameters that a proof leaves unknown, besides the residues."""
    free = {field.name for field in fields(code) if field.init} - set(fixed)
    free -= {"p"} if isinstance(code, Levenshtein) else set()
    free -= {"construction"} if getattr(code, "construction", None) else set()
    bursts = isinstance(code, Planes) and code.errors.kind == "burst"
    return [name for name in _WORDS if name in free] + ["errors"] * bursts


def range_in_words(code: Code, name: str) -> str:
    if name == "errors":
        return "burst:T+sub for every T ≤ n" if code.errors.sub else "burst:T for every even T ≤ n"
    return _WORDS[name] + (f" ≥ {_lowest(code, name)}" if isinstance(code, UpTo2) and name in "nq" else "")


def _lowest(code: Any, name: str) -> int:
    return {"n": 1, "q": 2}.get(name, 1) + (isinstance(code, UpTo2) and name in "nq")


def in_range_of(code: Any, name: str) -> list[Expr]:
    """What those words say."""
    value = getattr(code, name)
    value = value.value if isinstance(value, Maybe) else value
    match name:
        case "t":
            return [value >= 1, value <= code.n]
        case "N":
            return [value >= code.n]
        case "p":  # Coprime to q means invertible mod q.
            found = inverse_of_p(code)
            return (
                [] if isinstance(found, int) else [between(0, found, code.q), rem(value * found, code.q) == 1]
            )
        case "errors":
            return [between(1, value.t, code.n + 1), value.sub or rem(value.t, 2) == 0]
        case "construction":
            return [between(7, value, 9)]
    return [value >= _lowest(code, name)]


def requirements(part: Any) -> list[Expr]:
    """The same of a part, for each parameter that it is given."""
    given = [name for name, value in values_of(part).items() if name in _WORDS and value is not None]
    return [condition for name in given for condition in in_range_of(part, name)]


def inverse_of_p(code: Any) -> Expr:
    p = getattr(code, "p", 1)
    return 1 if isinstance(p, int) and p == 1 else inverse(p, code.q)


def variant(code: Code) -> list[str]:
    """What tells the proofs of one class apart, for the name of a file."""
    free = (*unknown_parameters(code), *code.residue_names)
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
    values = {name: None if name in optional else plain.get(name) for name in unknown_parameters(sample)}
    if "errors" in values:
        values["errors"] = replace(sample.errors, t=2)
    return replace(sample, **values)


def with_unknowns(sample: Code, fixed: tuple[str, ...]) -> Any:
    """The sample's class, with an unknown for each parameter. One that may be left out may be so here."""
    optional = {field.name for field in fields(sample) if field.default is None}
    values = values_of(sample)
    for name in unknown_parameters(sample, fixed):
        if name == "errors":
            errors = sample.errors
            values[name] = build(type(errors), **values_of(errors) | {"t": z3.Int("T")})
        else:
            unknown = z3.Int(name)
            values[name] = Maybe(z3.Bool(f"{name}_given"), unknown) if name in optional else unknown
    for name in sample.residue_names:
        unknown = z3.Int(name)  # For a tuple of residues, this is its length.
        values[name] = Seq(unknown, Table.variable("residue")) if name == "residues" else unknown
    return build(type(sample), **values)
