"""A user's decoder g(read, n, q, a) or encoder e(message, n, q), called with what it asks for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from diffvt_proofs.core.results import UserCodeError
from diffvt_proofs.symbolic.terms import Term
from diffvt_proofs.usercode.codes import is_own
from diffvt_proofs.usercode.commands import Command
from diffvt_proofs.usercode.functions import Function
from diffvt_proofs.usercode.values import Value, is_integer, number
from diffvt_proofs.usercode.vectors import Vector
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
        named, fewest, most = self._signature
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
        if self.has_one_coset and fewest == 1 and not {"n", "q"} & set(self.function.signature.parameters):
            forms.insert(0, ())
        for rest in forms:
            if fewest <= 1 + len(rest) <= most and all(k in options or not need for k, need in named.items()):
                return rest, options
        wanted = ", ".join([self.takes, "n", "q", *(code.residue_names or "a" * bool(code.coset))])
        raise UserCodeError(f"{self.function.name} must take ({wanted}), but takes {self.function.signature}")

    @cached_property
    def _signature(self) -> tuple[dict[str, bool], int, int]:
        """The keywords that it names and whether it needs each, and how many other arguments it can take."""
        named, fewest, most = {}, 0, 0
        for place, (name, parameter) in enumerate(self.function.signature.parameters.items()):
            needed = parameter.default is parameter.empty
            if parameter.kind is parameter.VAR_POSITIONAL:
                most += 100
            elif name in PARAMETERS and (place >= 3 or parameter.kind is parameter.KEYWORD_ONLY):
                named[name] = needed
            elif parameter.kind is parameter.KEYWORD_ONLY:
                fewest += 1000 * needed
            elif parameter.kind is not parameter.VAR_KEYWORD:
                fewest, most = fewest + needed, most + 1
        return named, fewest if most < 100 else max(fewest, 3), most


@dataclass(frozen=True)
class Decoder(Coder):
    gives_message: bool = False
    """It is held to a code of the library, and gives the message in place of the codeword."""

    takes = "read"

    def on_symbols(self, read: Word, code: Code, window: int | None = None) -> Any:
        """The result as a tuple of terms, or None if it is not a sequence of integers."""
        rest, options = self._arguments(code, window)
        got = self.function.on_symbols(_wrapped(read), *(_wrapped(_copied(v)) for v in rest), **options)
        return (
            tuple(map(number, got))
            if isinstance(got, tuple | list | Vector) and all(map(is_integer, got))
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


def _wrapped(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_wrapped, value))
    return Value(value) if isinstance(value, Term) else value
