"""The family of a code that takes another code as a parameter."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import diffvt
from diffvt._constrained import descriptor_of
from diffvt_proofs.core.families import MAX_T, Family
from diffvt_spec.code import Code


@dataclass(frozen=True)
class Named:
    """Makes a definition at any n and q, and prints as the text that named it."""

    text: str
    code: Code = field(repr=False)

    def __call__(self, n: int, q: int) -> Code:
        return replace(self.code, n=n) if q == self.code.q else replace(self.code, n=n, q=q)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Wrapper(Family):
    """Its parameter `over` is text, and names a shipped code of one of the `families`."""

    families: tuple[Family, ...] = ()

    def make(self, arguments: Mapping[str, Any], most_t: int = MAX_T) -> Code:
        text = str(arguments["over"])
        shipped = diffvt.code(descriptor_of(text, arguments["n"], arguments["q"]))
        family = next((family for family in self.families if family.name == shipped._name), None)
        if family is None:
            raise ValueError(f"over must name another code, got {text!r}")
        return super().make({**arguments, "over": Named(text, family.definition_of(shipped))}, most_t)
