"""A user's function with some of its keyword arguments filled in."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from diffvt_proofs.core.results import Result
from diffvt_proofs.core.scopes import linear
from diffvt_proofs.usercode.functions import Function
from diffvt_spec.words import Word


class Linear(NamedTuple):
    """An argument that is αn + β for a word of length n."""

    alpha: int
    beta: int

    def at(self, n: int) -> int:
        return self.alpha * n + self.beta

    def __str__(self) -> str:
        return linear(*self)


def given(function: Function, values: Mapping[str, Any]) -> Function:
    if not values:
        return function
    called, digest = filled(function.function, values), f"{function.digest}:{values!r}"
    return replace(function, function=called, digest=digest, arguments=(*function.arguments, *values.items()))


def filled(function: Callable[..., Any], values: Mapping[str, Any]) -> Callable[..., Any]:
    for name, value in values.items():
        function = (
            _by_length(function, name, *value)
            if isinstance(value, Linear)
            else partial(function, **{name: value})
        )
    return function


def _by_length(function: Callable[..., Any], name: str, alpha: int, beta: int) -> Callable[..., Any]:
    def label(x: Word, q: int) -> Any:
        return function(x, q, **{name: alpha * len(x) + beta})

    return label


def named(result: Result, values: Mapping[str, Any]) -> Result:
    """Its scope says what the arguments were."""
    texts = (
        f"{name}={value if isinstance(value, Linear) else repr(value)}" for name, value in values.items()
    )
    return replace(result, scope=", ".join([result.scope, *texts]))
