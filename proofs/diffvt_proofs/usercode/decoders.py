"""A user's decoder, g(read, n, q, a), called with what it asks for."""

import inspect
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from diffvt_proofs.core.results import UserCodeError
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.reader.arrays import Array
from diffvt_proofs.usercode.reader.integers import is_integer, number
from diffvt_proofs.usercode.reader.sequences import List, Optional
from diffvt_spec.code import Code
from diffvt_spec.words import Word

PARAMETERS = ("window", "t", "P", "N", "p", "k")
"""Passed by keyword to a decoder that names them."""


@dataclass(frozen=True)
class Decoder:
    function: Function

    def __call__(self, read: Word, code: Code, window: int | None = None) -> Any:
        residues, options = self._arguments(code, window)
        try:
            return self.function(read, code.n, code.q, *map(_copied, residues), **options)
        except ImportError as error:  # That says nothing of the decoder, only of the installation.
            raise UserCodeError(f"{self.function.name} raised {type(error).__name__}: {error}") from None

    def on_symbols(self, read: Word, code: Code, window: int | None = None) -> Any:
        """The result as a tuple of terms, or None if it is not a sequence of integers."""
        residues, options = self._arguments(code, window)
        got = self.function.on_symbols(read, code.n, code.q, *residues, **options)
        got = got.resolved() if type(got) is Optional else got
        return (
            tuple(map(number, got))
            if isinstance(got, tuple | List | Array) and all(map(is_integer, got))
            else None
        )

    def _arguments(self, code: Code, window: int | None) -> tuple[tuple[Any, ...], dict[str, Any]]:
        """Each residue is an argument; or they come as one, which is 0 if there is none; or not at all."""
        named, fewest, most = self._signature
        options = {k: window if k == "window" else _parameter(code, k) for k in named}
        options = {k: value for k, value in options.items() if k == "window" or value is not None}
        coset = tuple(getattr(code, name) for name in code.residue_names) or code.coset
        for residues in (coset, (coset or 0,), ()):
            if fewest <= 3 + len(residues) <= most and all(
                k in options or not needed for k, needed in named.items()
            ):
                return residues, options
        wanted = ", ".join(["read", "n", "q", *(code.residue_names or "a" * bool(code.coset))])
        raise UserCodeError(f"{self.function.name} must take ({wanted}), but takes {self._text}")

    @cached_property
    def _text(self) -> inspect.Signature:
        try:
            return inspect.signature(self.function.function)
        except (TypeError, ValueError):  # A compiled function may not say.
            return inspect.signature(lambda *arguments: None)

    @cached_property
    def _signature(self) -> tuple[dict[str, bool], int, int]:
        """The keywords that it names and whether it needs each, and how many other arguments it can take."""
        named, fewest, most = {}, 0, 0
        for place, (name, parameter) in enumerate(self._text.parameters.items()):
            needed = parameter.default is parameter.empty
            if parameter.kind is parameter.VAR_POSITIONAL:
                most += 100
            elif place >= 3 and name in PARAMETERS:
                named[name] = needed
            elif parameter.kind is parameter.KEYWORD_ONLY:
                fewest += 1000 * needed
            elif parameter.kind is not parameter.VAR_KEYWORD:
                fewest, most = fewest + needed, most + 1
        return named, fewest, most


def _parameter(code: Code, name: str) -> Any:
    """The value that is in force, also where the code has left it to its default; None if it has none."""
    if (value := getattr(code, name, None)) is not None:
        return value
    if name == "N":
        return code.n if hasattr(code, "N") else None
    if name == "t":
        return getattr(code.errors, "t", None)
    parts = [code.inner] if hasattr(code, "inner") else getattr(code, "parts", ())
    return next(filter(None, (_parameter(part, name) for part in parts if name == "P")), None)


def _copied(label: Any) -> Any:
    """A decoder may change its label, and the next call must not see that."""
    if type(label) in (list, tuple):
        return type(label)(map(_copied, label))
    return label.copy() if isinstance(label, set | np.ndarray) else label
