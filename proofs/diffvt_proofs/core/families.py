"""What the verifier needs to know about a code, and the scopes that the suites take."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields
from itertools import chain, repeat
from typing import Any, TypeAlias

import diffvt
from diffvt._numbers import MAX_N, MAX_Q, integer
from diffvt_proofs.core.checks import parameters
from diffvt_spec.code import Code
from diffvt_spec.errors import ErrorModel

MAX_T = 10_000
"""For a code that is verified, since it has a part for each of its t rows."""

Grid: TypeAlias = Mapping[str, Sequence[Any]]
"""The values of each parameter. The scope is every combination."""


@dataclass(frozen=True)
class Job:
    """One method over one grid. With no properties named, it takes all that apply."""

    method: str
    properties: tuple[str, ...]
    grid: Grid
    cosets: int


def job(method: str, *properties: str, cosets: int = 512, **grid: Any) -> Job:
    values = {key: value if isinstance(value, range | tuple) else (value,) for key, value in grid.items()}
    return Job(method, properties, values, cosets)


def span(first: int, last: int) -> range:
    return range(first, last + 1)


@dataclass(frozen=True)
class Implementation:
    """Builds the shipped code that a definition describes, through its public descriptor."""

    name: str

    def __call__(self, code: Code) -> diffvt.Code:
        texts = {k: "/".join(map(str, v)) if isinstance(v, tuple) else v for k, v in parameters(code).items()}
        return diffvt.code(f"{self.name}:" + ",".join(f"{key}={text}" for key, text in texts.items()))


@dataclass(frozen=True)
class Family:
    name: str
    definition: type[Code]
    standard: Sequence[Job]
    """Its part of a bare `diffvt verify`."""

    deep: Sequence[Job] = ()
    """What `--deep` adds."""

    extremes: Sequence[Job] = ()
    """The samples that naming the code adds. So does `--deep`."""

    defaults: Mapping[str, Any] = field(default_factory=lambda: {"q": 4})
    """Values for the parameters that a scope leaves out."""

    build: Callable[[Code], diffvt.Code] | None = None
    decoder: Callable[..., Any] | None = None
    encoder: Any = None
    adapt: Callable[[Code], Code] | None = None
    """Makes a user's code out of the definition."""

    cosets: int = 512
    """How many cosets an implementation is run in, when the user gives the scope."""

    faulty: bool = False
    """It is wrong on purpose, to show that a check can fail."""

    @property
    def parameters(self) -> dict[str, Any]:
        """The definition's parameters, each with its default or `MISSING`."""
        return {item.name: item.default for item in fields(self.definition) if item.init}

    def require(self, given: Collection[str], example: Callable[[str], str]) -> None:
        """Raise ValueError unless these are parameters of the definition, and all that it needs."""
        for key in given:
            if key not in self.parameters:
                raise ValueError(
                    f"{self.name} has no parameter {key!r}: it takes {', '.join(self.parameters)}"
                )
        for key, default in self.parameters.items():
            if default is MISSING and key not in given:
                raise ValueError(f"{self.name} needs a value or a range for {key}, as in {example(key)}")

    def make(self, arguments: Mapping[str, Any], most_t: int = MAX_T) -> Code:
        """The definition with these parameters. `errors` may be given as text."""
        arguments = {key: value for key, value in arguments.items() if value is not None}
        if isinstance(arguments.get("errors"), str):
            arguments["errors"] = ErrorModel.parse(arguments["errors"])
            integer("the T of errors", arguments["errors"].t, 1, most_t)
        highest = {"n": MAX_N, "q": MAX_Q, "t": min(arguments["n"], most_t), "ell": MAX_N, "P": MAX_N}
        for key in (key for key in highest if key in arguments):
            integer(key, arguments[key], 1 + (key == "q"), highest[key])
        code = self.definition(**arguments)
        if named := [name for name in code.residue_names if name in arguments]:
            if len(code.coset) > len(code.moduli):
                raise ValueError(
                    f"{named[0]} must be at most {len(code.moduli)} numbers, got {len(code.coset)}"
                )
            names = chain(code.residue_names, repeat(named[-1]))
            for name, residue, modulus in zip(names, code.coset, code.moduli, strict=False):
                integer(name, residue, 0, modulus - 1)
        return code

    def definition_of(self, shipped: diffvt.Code) -> Code:
        """The inverse of `build`."""
        return self.make({key: getattr(shipped, key) for key in self.parameters}, MAX_N)
