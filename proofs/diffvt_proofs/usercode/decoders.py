"""A user's decoder g(read, n, q, a) or encoder e(message, n, q), called with what it asks for."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from inspect import Parameter
from math import inf
from typing import Any, ClassVar

import numpy as np

from diffvt_proofs.core.results import UserCodeError
from diffvt_proofs.usercode.codes import is_own
from diffvt_proofs.usercode.commands import Command
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.reader.arrays import Array
from diffvt_proofs.usercode.reader.integers import is_integer, number
from diffvt_proofs.usercode.reader.sequences import List, Optional
from diffvt_spec.code import Code
from diffvt_spec.words import Word

PARAMETERS = ("window", "t", "P", "N", "p", "k")
"""Passed by keyword to a function that names them."""


@dataclass(frozen=True)
class Coder:
    """An encoder, and what a decoder shares with one."""

    function: Function
    has_one_coset: bool = True
    """It may then be a method of an object that knows the code, and take the word alone."""

    takes: ClassVar[str] = "message"

    def __call__(self, read: Word, code: Code, window: int | None = None) -> Any:
        return self.told(code, window)(read)

    def told(self, code: Code, window: int | None) -> Callable[[Any], Any]:
        """The function of a word, or of a batch, alone."""
        rest, options = self._arguments(code, window)
        is_plain = all(type(value) is int for value in rest)

        def call(given: Any) -> Any:
            try:
                return self.function(given, *rest if is_plain else map(_copied, rest), **options)
            except ImportError as error:  # That says nothing of the function, only of the installation.
                raise UserCodeError(f"{self.function.name} raised {type(error).__name__}: {error}") from None

        return call

    @property
    def is_command(self) -> bool:
        return isinstance(self.function.function, Command)

    @property
    def is_batched(self) -> bool:
        return self.function.container is np.ndarray

    def command_line(self, code: Code, window: int | None) -> tuple[str, ...]:
        residues = dict(zip(code.residue_names or "a", _residues(code) or (0,), strict=True))
        values = {name: window if name == "window" else _parameter(code, name) for name in PARAMETERS}
        return self.function.function({"n": code.n, "q": code.q, **residues, **values})

    def _arguments(self, code: Code, window: int | None) -> tuple[tuple[Any, ...], dict[str, Any]]:
        """Each residue is an argument; or they come as one, which is 0 if there is none; or not at all."""
        named, places, fewest, most = self._signature
        options = {}
        for name, needed in named.items():
            value = window if name == "window" else _parameter(code, name)
            # A default gives way only to a window, or to a parameter of a code of the library.
            if (needed and name == "window") or (
                value is not None and (needed or name == "window" or not is_own(code))
            ):
                options[name] = value
        coset, sizes = _residues(code), (code.n, code.q)
        forms = [(*sizes, *coset), (*sizes, coset or 0), sizes]
        if self.has_one_coset and fewest == 1 and not {"n", "q"} & {place.name for place in places}:
            forms.insert(0, ())
        # After a required residue, a default under another name may be the next residue, or a setting.
        is_in_doubt = fewest > 3 and any(
            place.default is not place.empty and place.name != name
            for place, name in zip(places[3:], code.residue_names, strict=False)
        )
        for rest in forms if not is_in_doubt else ():
            with suppress(TypeError):
                self.function.signature.bind(None, *rest, **options)
                if fewest <= 1 + len(rest) <= most:
                    return rest, options
        wanted = ", ".join([self.takes, "n", "q", *(code.residue_names or "a" * bool(code.coset))])
        raise UserCodeError(f"{self.function.name} must take ({wanted}), but takes {self.function.signature}")

    @cached_property
    def _signature(self) -> tuple[dict[str, bool], list[Parameter], int, float]:
        """The keywords that it names and whether it needs each; the other places; how many may be filled."""
        named, places, is_open, takes_any = {}, list[Parameter](), True, False
        for place, (name, parameter) in enumerate(self.function.signature.parameters.items()):
            needed = parameter.default is parameter.empty
            is_keyword = parameter.kind is parameter.KEYWORD_ONLY
            if parameter.kind is parameter.VAR_POSITIONAL:
                takes_any = is_open
            elif name in PARAMETERS and (is_keyword or place >= (1 if name == "window" else 3)):
                named[name] = needed
            elif isinstance(parameter.default, bool | str | float):  # A setting, and no place for a number.
                is_open = False
            elif is_open and parameter.kind <= parameter.POSITIONAL_OR_KEYWORD:
                places.append(parameter)
        fewest = sum(place.default is place.empty for place in places)
        return (named, places, max(fewest, 3), inf) if takes_any else (named, places, fewest, len(places))


@dataclass(frozen=True)
class Decoder(Coder):
    gives_message: bool = False
    """It is held to a code of the library, and gives the message in place of the codeword."""

    takes = "read"

    def on_symbols(self, read: Word, code: Code, window: int | None = None) -> Any:
        """The result as a tuple of terms, or None if it is not a sequence of integers."""
        rest, options = self._arguments(code, window)
        got = self.function.on_symbols(read, *rest, **options)
        got = got.resolved() if type(got) is Optional else got
        return (
            tuple(map(number, got))
            if isinstance(got, tuple | List | Array) and all(map(is_integer, got))
            else None
        )


def gives_message(decoder: Any) -> bool:
    """A control's decoder is a plain function, and gives the codeword."""
    return isinstance(decoder, Decoder) and decoder.gives_message


def _residues(code: Code) -> tuple[Any, ...]:
    return tuple(getattr(code, name) for name in code.residue_names) or code.coset


def _parameter(code: Code, name: str) -> Any:
    """The value that is in force, also where the code has left it to its default; None if it has none."""
    if value := getattr(code, name, None):
        return value
    if name == "N":
        return code.n if hasattr(code, "N") else None
    if name == "t":
        return getattr(code.errors, "t", None)
    if name == "k":
        return None if is_own(code) else 0
    parts = [code.inner] if hasattr(code, "inner") else getattr(code, "parts", ())
    return next(filter(None, (_parameter(part, name) for part in parts if name == "P")), None)


def _copied(label: Any) -> Any:
    """A decoder may change its label, and the next call must not see that."""
    if type(label) in (list, tuple):
        return type(label)(map(_copied, label))
    return label.copy() if isinstance(label, set | np.ndarray) else label
