"""Input that the library must refuse, or for which a read must fail."""

from collections.abc import Iterator
from dataclasses import fields, replace
from itertools import chain
from random import Random
from typing import Any, TypeAlias

import numpy as np

import diffvt
from diffvt import Status
from diffvt._input import FEW, no_symbol
from diffvt._kernels.lanes import LANES
from diffvt._numbers import MAX_N, MAX_Q
from diffvt_proofs.bounded.sample.tables import Member, Table, as_array, as_flat_array, as_list, mismatch
from diffvt_proofs.core.results import Counterexample
from diffvt_spec.code import Code

Refusal: TypeAlias = tuple[str, Any, Any, dict[str, Any]]
"""What is wrong, the call, its argument and its options."""

UNSOUND = {
    "vt": ("n=8,q=3", "n=8,sub=2"),
    "diff-vt": ("n=8,q=4,p=2", "n=8,q=9,p=3", "n=8,q=4,N=7"),
    "burst": ("n=40,q=2,t=2,ell=5,P=5", "n=8,q=2,t=9"),
    "tight-burst": ("n=40,q=2,t=2,ell=5,P=5", "n=8,q=2,t=9"),
    "upto2": ("n=40,q=4,ell=6,P=5", "n=40,q=2", "n=300,q=5,construction=8", "n=20,q=4,construction=8"),
    "upto": ("n=40,q=4,t=2,delta=8,P=15", "n=40,q=4,t=2,delta=3", "n=8,q=2,t=9"),
    "rows": ("n=8,q=2,t=9",),
    "planes": (
        "n=20,q=6,errors=edit",
        "n=3,q=4,errors=burst:4",
        *(
            f"n=20,q=4,errors={errors}"
            for errors in ("single", "burst:3", "upto:4", "upto:2+sub", "indels:2")
        ),
    ),
    "marker": ("n=90,q=4,errors=indels:2",),
    "certified": (
        "n=90,q=4,errors=indels:2",
        "n=90,q=257,errors=single",
        "n=90,q=256,errors=single,checks=7",
    ),
    "constrained": ("n=90,q=3,over=diff-vt,gc=40/60",),
}
"""Parameters just outside those for which a code is known to work."""


def unrefused(error: Any, what: str, call: Any, *arguments: Any, **options: Any) -> Counterexample | None:
    """Unless the call raises that error."""
    try:
        call(*arguments, **options)
    except error:
        return None
    return {"problem": f"{call.__name__} does not refuse {what}"}


def foreign_symbols(table: Table, seed: int, impl: diffvt.Code) -> Counterexample | None:
    """A read with a foreign symbol fails, and its neighbours do not. Every other call refuses one."""
    if not (length := len(table.rows[0])):
        return None
    random = Random(seed)
    wide = FEW // length + LANES
    # Most of the changes leave a symbol's low bits as they were.
    for kind, change in (
        *((kind, None) for kind in ("u1", "i2", "u2", "i4", "u8")),
        *(("i1", -(2**7)), ("i2", -(2**8)), ("u2", 2**8), ("i4", -(2**16)), ("u4", 2**16), ("i8", -1)),
        *(("i8", 2**32), ("i8", -(2**32)), ("u8", 2**63), ("object", 2**64), ("object", -(2**64))),
    ):
        for count in (3, wide) if kind != "object" else (3,):
            drawn, b = table.drawn(count, seed), random.choice((0, count // 2, count - 1))
            rows, i = np.array(drawn.rows.tolist()), random.choice((0, length // 2, length - 1))
            value = impl.q if change is None else -1 if change == -1 else int(rows[b, i]) + change
            fits = kind == "object" or np.iinfo(kind).min <= value <= np.iinfo(kind).max >= rows.max()
            if not fits or 0 <= value < impl.q:
                continue
            rows = rows.astype(kind)
            rows[b, i] = value
            if found := _with_foreign_row(impl, drawn._replace(rows=np.fromiter(rows, object)), b, value):
                return found
    return None


def _with_foreign_row(impl: diffvt.Code, table: Table, b: int, value: int) -> Counterexample | None:
    call, what = getattr(impl, table.call), f"the symbol {value} of type {table.rows[b].dtype}"
    if table.call in ("encode", "contains"):
        batch = unrefused(ValueError, f"{what} in a batch", call, np.array(table.rows.tolist()))
        return batch or unrefused(ValueError, what, call, table.rows[b])
    table.expected[0][b], table.expected[1][b], table.sources[b] = no_symbol(impl.q), Status.FAILED, None
    window = None if table.windows is None else table.windows[b]
    routes = (as_array, as_flat_array, *[as_list] * (len(table.rows) < LANES))
    found = mismatch(impl, [(route, table) for route in routes])
    return found or unrefused(ValueError, what, call, table.rows[b], window=window)


def bad_arguments(member: Member, impl: diffvt.Code) -> Counterexample | None:
    code, x = member.coset, np.array(member.word)
    refusals = chain(_parameters(code, impl), _words(code, x, impl), _batches(code, x, impl))
    found = (unrefused((ValueError, TypeError), *refusal, **options) for *refusal, options in refusals)
    return next(filter(None, found), None)


def _parameters(code: Code, impl: diffvt.Code) -> Iterator[Refusal]:
    wrong: list[tuple[str, Any]] = [("q", 1), ("q", MAX_Q + 1), ("n", 0), ("n", MAX_N + 1)]
    for name in sorted({field.name for field in fields(impl)} - {"errors", "over", "gc", "residues"}):
        wrong += [(name, value) for value in (-1, 2**40, 1.5)]
    for name, modulus in zip(code.residue_names, code.residue_moduli, strict=False):
        wrong += [(name, value) for value in (-1, modulus)]
    for i, modulus in enumerate(code.moduli if code.residue_names == ("residues",) else ()):
        wrong += [("residues", (*[0] * i, value)) for value in (-1, modulus)]
    for name, value in wrong:
        yield f"{name}={value}", replace, impl, {name: value}
    for text in UNSOUND.get(impl._name, ()):
        yield f"{impl._name}:{text}", diffvt.code, f"{impl._name}:{text}", {}


def _words(code: Code, x: Any, impl: Any) -> Iterator[Refusal]:
    yield "a batch", impl.containing, [x, x], {}
    yield "a batch", impl.correct, [x], {}
    for call, length in ((impl.contains, code.n), (impl.containing, code.n), (impl.encode, code.k)):
        for shape in ((length + 1,), (2 * length,), (2, length + 1), (1, 1, length), ()):
            yield f"the shape {shape}", call, np.zeros(shape, int), {}
    for call, word in ((impl.contains, x), (impl.correct, x), (impl.correct_batch, x[None])):
        yield from (("floats", call, value, {}) for value in (word + 0.0, (word + 0.5).tolist()))
        yield from (("text", call, value, {}) for value in ("0" * code.n, bytes(code.n)))
    for kind in ("i1", "i2", "i4"):
        for rows in (1, FEW // code.n + 1):
            yield f"-1 of type {kind}", impl.contains, np.full((rows, code.n), -1, kind), {}
    if not code.k:
        yield "to run with no encoder", impl.decode, x, {}
        yield "to run with no encoder", impl.decode_batch, [x], {}


def _batches(code: Code, x: Any, impl: Any) -> Iterator[Refusal]:
    n, short, call = code.n, x[code.errors.t :], impl.correct_batch
    yield "one read", call, x, {}
    yield "three dimensions", call, x[None, None], {}
    yield "offsets into a 2-D array", call, x[None], {"offsets": [0, n]}
    falling = [0, n, n - 1, 2 * n], np.array([n, 0], np.uint64)
    for offsets in ([-1, n], [0, 2 * n + 1], *falling, [], [[0, n]], [0.0, n]):
        yield f"the offsets {offsets}", call, np.tile(x, 2), {"offsets": offsets}
    for window in (None, -1, n + 1, 2**8 * n, 0.5, [0, 0, 0], [0, -1]) if code.window_size else (0,):
        yield f"window={window}", impl.correct, short, {"window": window}
        for reads in (np.array([short, short]), [x, short]):
            yield f"window={window}", call, reads, {"window": window}
