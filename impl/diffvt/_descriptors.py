"""Descriptors: the text that names a code."""

import re
from dataclasses import MISSING, fields
from typing import Any

from diffvt._code import Code
from diffvt._codes.burst import Burst, TightBurst
from diffvt._codes.certified import Certified
from diffvt._codes.diff_vt import DiffVT
from diffvt._codes.interleaved import Planes, Rows
from diffvt._codes.marker import Marker
from diffvt._codes.runs import RunLimiter
from diffvt._codes.shifted import SVT, DiffSVT, TightSVT
from diffvt._codes.systematic import DiffVTSystematic, TenengoltsSystematic
from diffvt._codes.tenengolts import Tenengolts
from diffvt._codes.upto import UpTo, UpTo2
from diffvt._codes.vt import VT

_PAPER = (
    VT,
    Tenengolts,
    TenengoltsSystematic,
    DiffVT,
    DiffVTSystematic,
    SVT,
    DiffSVT,
    RunLimiter,
    Burst,
    UpTo2,
    UpTo,
)
_BEYOND = Rows, Planes, TightSVT, TightBurst, Marker, Certified
PLAIN: dict[str, type[Code]] = {cls._name: cls for cls in (*_PAPER, *_BEYOND)}
"""The codes that wrap no other."""


def parse(descriptor: str, codes: dict[str, type[Code]]) -> Code:
    if not isinstance(descriptor, str):
        raise TypeError(f"descriptor must be text such as 'diff-vt:n=150,q=4', got {descriptor!r}")
    name, _, rest = (part.strip() for part in descriptor.partition(":"))
    if name not in codes:
        raise ValueError(f"unknown code {name!r}: the codes are {', '.join(codes)}")
    known = {field.name: field for field in fields(codes[name]) if field.init}
    arguments: dict[str, Any] = {}
    for item in rest.split(",") if rest else ():
        key, _, text = (part.strip() for part in item.partition("="))
        if key not in known:
            raise ValueError(f"{name} has no parameter {key!r}: it takes {', '.join(known)}")
        if key in arguments:
            raise ValueError(f"{key} is given twice in {descriptor!r}")
        arguments[key] = _value(key, text, known[key].default)
    missing = [key for key, field in known.items() if field.default is MISSING and key not in arguments]
    if missing:
        example = ",".join([*filter(None, [rest]), *(f"{key}=…" for key in missing)])
        raise ValueError(f"{name} needs {' and '.join(missing)}, as in {name}:{example}")
    return codes[name](**arguments)


def _value(key: str, text: str, default: Any) -> Any:
    if key in ("errors", "over"):
        return text
    parts = text.split("/") if isinstance(default, tuple) else [text]
    if not all(re.fullmatch(r"-?[0-9]{1,30}", part) for part in parts):
        kind = "integers separated by /" if isinstance(default, tuple) else "an integer"
        raise ValueError(f"{key} must be {kind}, got {text!r}")
    return tuple(map(int, parts)) if isinstance(default, tuple) else int(text)
