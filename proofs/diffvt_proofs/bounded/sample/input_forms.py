"""One code, given its rows in every form and number that the library takes, and in some that it refuses."""

from collections.abc import Iterator
from dataclasses import fields, replace
from functools import partial
from itertools import islice, product
from random import Random
from typing import Any
from unittest.mock import patch

import numpy as np
from numpy.typing import NDArray

import diffvt
from diffvt import Status
from diffvt._input import FEW, no_symbol, symbol_type
from diffvt._kernels.lanes import LANES
from diffvt._numbers import MAX_N, MAX_Q
from diffvt._threads import CHUNK_SYMBOLS, THREAD_SYMBOLS
from diffvt_proofs.bounded.sample.cases import ByCases, Case, unrefused
from diffvt_proofs.bounded.sample.library import encoding
from diffvt_proofs.bounded.sample.tables import (
    Dress,
    Member,
    Route,
    Table,
    as_array,
    as_array_of_arrays,
    as_flat_array,
    as_list,
    as_single_words,
    mismatch,
    reads_of,
    strays,
    tables,
)
from diffvt_proofs.core.calls import as_given
from diffvt_proofs.core.checks import FORMS, Check
from diffvt_proofs.core.results import Counterexample, Undecided
from diffvt_spec.certified import Certified
from diffvt_spec.code import Code

THREADS = 3
"""They get shares of unequal size, whatever the machine."""

SIZES = (1, 2, *(size + more for size in (LANES, 2 * LANES, 2**8) for more in (-1, 0, 1)))
TYPES = ("i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", ">i2", ">u2", ">i8", "bool", "object")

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


def _typed(kind: str, array: NDArray[Any]) -> NDArray[Any]:
    """An array whose values do not fit the type stays as it is."""
    cast = array.astype(kind)
    return cast if np.array_equal(cast, array) else array


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    return np.frombuffer(array.tobytes(), array.dtype).reshape(array.shape)


DRESSES: dict[str, Dress] = {
    "read-only arrays": _read_only,
    "strided arrays": lambda array: np.repeat(array, 2, axis=-1)[..., ::2],
    "reversed arrays": lambda array: np.flip(np.flip(array).copy()),
    "arrays in Fortran's order": np.asfortranarray,
    "lists": lambda array: array.tolist(),
    **{f"arrays of {np.dtype(kind)}": partial(_typed, kind) for kind in TYPES},
}


def most_rows(n: int) -> int:
    """More than 16 bits can count, unless fewer fill every thread. It divides among them with a remainder."""
    return min(70_000, THREAD_SYMBOLS // n * 10 // 3 // THREADS * THREADS + THREADS + 1)


class FormsBySample(ByCases):
    property = FORMS

    def cover(self, check: Check) -> str:
        rows = most_rows(check.code.n)
        threads = min(THREADS, rows * check.code.n // THREAD_SYMBOLS)
        batches = f"up to {rows:,} rows" + (f" on {threads} threads" if threads > 1 else "")
        return f"types, layouts, bad input, {batches}, seed {check.seed}"

    def cost(self, check: Check) -> float:
        return (1 + check.code.n * 1e-3) * max(1, check.cases / most_rows(check.code.n))

    def cases(self, check: Check, random: Random) -> Iterator[Case]:
        members = _members(check, random)
        code, seed = members[0].coset, random.getrandbits(32)
        reads = [read for member in members for read in reads_of(member, 6, random)]
        whole = list(tables(code, members, [*reads, *strays(members[0])]))
        mixed = [table for table in whole if table.call in ("correct", "decode")]
        alike = [part for table in tables(code, members, reads) for part in table.by_length()]

        few: list[tuple[Route, Table]] = [
            *((as_array, table.drawn(count, seed + count)) for table in alike for count in (3, LANES + 1)),
            *((as_single_words, table.drawn(2, seed)) for table in alike),
            *((as_list, table.drawn(8, seed)) for table in whole),
            *((as_array_of_arrays, table.drawn(5, seed)) for table in mixed),
            *((as_flat_array, table.drawn(count, seed)) for table in mixed for count in (1, 12, 4 * LANES)),
        ]
        for name, dress in DRESSES.items():
            yield Case(name, code, _count(few), partial(mismatch, calls=few, form=dress))
        yield from _of_bits(check, random)
        routes: list[tuple[Route, Table]] = [
            *((as_array, table) for table in alike),
            *((route, table) for table in mixed for route in (as_flat_array, as_list)),
        ]
        sized = [(route, table.drawn(size, seed + size)) for size in SIZES for route, table in routes]
        yield Case("batches of many sizes", code, _count(sized), partial(mismatch, calls=sized))
        yield Case("empty batches", code, 1, partial(_empty, whole))
        for table in alike:
            yield Case("foreign symbols", code, 8 * LANES, partial(_foreign, table, seed))
        yield Case("bad arguments", code, 1, partial(_bad_arguments, code, members[0]))

        # Each call once as an array. The last also flat: with one length, and with all.
        last, most = mixed[-1], most_rows(code.n)
        large: list[tuple[Route, Table]] = [
            *((as_array, next(table for table in alike if table.call == each.call)) for each in whole),
            (as_flat_array, alike[-1]),
            (as_flat_array, last),
        ]
        for route, table in large:
            yield Case(
                f"a large batch for {table.call}", code, most, partial(_large, route, table, most, seed)
            )
        if (step := CHUNK_SYMBOLS // code.n // LANES * LANES) and step < most:
            yield Case(
                "a chunk and one row", code, step + 1, partial(_large, as_flat_array, last, step + 1, seed)
            )
        yield Case("a foreign symbol in a large batch", code, most, partial(_late_foreign, most))


def _count(calls: list[tuple[Route, Table]]) -> int:
    return sum(len(table.rows) for _, table in calls)


def _members(check: Check, random: Random) -> list[Member]:
    """Five words of one coset, so that a row in another's place shows. Without an encoder, one."""
    assert check.build
    code = check.code
    words = (tuple(random.choices(range(code.q), k=code.k or code.n)) for _ in range(300))
    if code.k:
        coset = code.with_coset(tuple(map(random.randrange, code.residue_moduli)))
        return [
            Member(coset, encoding(check.build(coset), coset, message), message)
            for message in islice(words, 5)
        ]
    for word in words:
        if (coset := code.with_coset(code.label(word))).contains(word):
            return [Member(coset, word, None)]
    raise Undecided("the sample found no codeword")


def _of_bits(check: Check, random: Random) -> Iterator[Case]:
    """Zeros and ones fit types that are narrower than the alphabet's."""
    assert check.build
    code, members = check.code, []
    message, word = (tuple(random.choices((0, 1), k=length)) for length in (code.k, code.n))
    if code.k:
        members.append(Member(code, encoding(check.build(code), code, message), message))
    if not isinstance(code, Certified) and (coset := code.with_coset(code.label(word))).contains(word):
        members.append(Member(coset, word, None))
    for member, kind in product(members, ("bool", "i1", "u1")):
        reads = [
            read for read in reads_of(member, 6, random) if member.message or read.symbols.max(initial=0) < 2
        ]
        known = [t for t in tables(member.coset, [member], reads) if member.message or t.call != "decode"]
        calls = [
            (route, part) for t in known for part in t.by_length() for route in (as_array, as_single_words)
        ]
        calls += [(as_flat_array, table) for table in known if table.call == "correct"]
        test = partial(mismatch, calls=calls, form=partial(_typed, kind))
        yield Case(f"bits as {np.dtype(kind)}", member.coset, len(reads), test)


def _on_threads() -> Any:
    return patch("numba.config.NUMBA_NUM_THREADS", THREADS)


def _large(route: Route, table: Table, count: int, seed: int, impl: diffvt.Code) -> Counterexample | None:
    with _on_threads():
        return mismatch(impl, [(route, table.drawn(count, seed))])


def _late_foreign(count: int, impl: diffvt.Code) -> Counterexample | None:
    """It lies in the last thread's share."""
    words = np.zeros((count, impl.n), symbol_type(impl.q) if impl.q < no_symbol(impl.q) else np.int32)
    words[-1, -1] = impl.q
    with _on_threads():
        return unrefused(
            ValueError, f"the symbol {impl.q} in the last of {count:,} rows", impl.contains, words
        )


def _empty(whole: list[Table], impl: diffvt.Code) -> Counterexample | None:
    for table in whole:
        batches: list[tuple[Any, dict[str, Any]]] = [(np.zeros((0, len(table.rows[0])), np.uint8), {})]
        if table.call in ("correct", "decode"):
            batches += [([], {}), (np.zeros(0), {}), ([1], {"offsets": [1]}), (np.zeros((0, 0), int), {})]
        for rows, flat in batches:
            got = [(part.shape, part.dtype) for part in as_given(impl, table.call, rows, None, **flat)]
            if got != (expected := [(part[:0].shape, part.dtype) for part in table.expected]):
                return {"call": f"{table.call}, on no rows", "got": str(got), "expected": str(expected)}
    return None


def _foreign(table: Table, seed: int, impl: diffvt.Code) -> Counterexample | None:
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


def _bad_arguments(code: Code, member: Member, impl: diffvt.Code) -> Counterexample | None:
    n, x, bad = code.n, np.array(member.word), (ValueError, TypeError)
    flat, short = np.tile(x, 2), x[code.errors.t :]
    refusals: list[tuple[str, Any, tuple[Any, ...], dict[str, Any]]] = [
        ("q=65,537", replace, (impl,), {"q": MAX_Q + 1}),
        ("q=1", replace, (impl,), {"q": 1}),
        ("n=10,000,001", replace, (impl,), {"n": MAX_N + 1}),
        ("n=0", replace, (impl,), {"n": 0}),
        ("a batch", impl.containing, ([x, x],), {}),
        ("a batch", impl.correct, ([x],), {}),
        ("one read", impl.correct_batch, (x,), {}),
        ("three dimensions", impl.correct_batch, (x[None, None],), {}),
        ("offsets into a 2-D array", impl.correct_batch, (x[None],), {"offsets": [0, n]}),
    ]
    for offsets in (
        [-1, n],
        [0, 2 * n + 1],
        [0, n, n - 1, 2 * n],
        np.array([n, 0], np.uint64),
        [],
        [[0, n]],
        [0.0, n],
    ):
        refusals.append((f"the offsets {offsets}", impl.correct_batch, (flat,), {"offsets": offsets}))
    for call, length in ((impl.contains, n), (impl.containing, n), (impl.encode, code.k)):
        for shape in ((length + 1,), (2 * length + (not length),), (2, length + 1), (1, 1, length), ()):
            refusals.append((f"the shape {shape}", call, (np.zeros(shape, int),), {}))
    for call, word in ((impl.contains, x), (impl.correct, x), (impl.correct_batch, x[None])):
        refusals += [("floats", call, (value,), {}) for value in (word + 0.0, (word + 0.5).tolist())]
        refusals += [("text", call, (value,), {}) for value in ("0" * n, bytes(n))]
    for kind in ("i1", "i2", "i4"):
        for shape in ((n,), (FEW // n + 1, n)):
            refusals.append((f"-1 of type {kind}", impl.contains, (np.full(shape, -1, kind),), {}))
    for name in sorted({field.name for field in fields(impl)} - {"errors", "over", "gc", "residues"}):
        refusals += [(f"{name}={value}", replace, (impl,), {name: value}) for value in (-1, 2**40, 1.5)]
    for text in UNSOUND.get(impl._name, ()):
        refusals.append((f"{impl._name}:{text}", diffvt.code, (f"{impl._name}:{text}",), {}))
    for name, modulus in zip(code.residue_names, code.residue_moduli, strict=False):
        for value in (-1, modulus):
            refusals.append(
                (f"{name}={value}", replace, (impl,), {name: (value,) if name == "residues" else value})
            )
    windows = (None, -1, n + 1, 2**8 * n, 0.5, [0, 0, 0], [0, -1]) if code.window_size else (0,)
    for window in windows:
        refusals.append((f"window={window}", impl.correct, (short,), {"window": window}))
        for reads in (np.array([short, short]), [x, short]):
            refusals.append((f"window={window}", impl.correct_batch, (reads,), {"window": window}))
    if not code.k:
        refusals += [
            ("to run with no encoder", impl.decode, (x,), {}),
            ("to run with no encoder", impl.decode_batch, ([x],), {}),
        ]
    found = (unrefused(bad, what, call, *arguments, **options) for what, call, arguments, options in refusals)
    return next(filter(None, found), None) or _without_windows(member, impl)


def _without_windows(member: Member, impl: diffvt.Code) -> Counterexample | None:
    """Reads of full length need none, in any code."""
    x = list(member.word)
    got = [impl.correct(x), *(impl.correct_batch(batch).codewords[0] for batch in ([x], np.array([x])))]
    return None if np.array_equal(got, [x] * 3) else {"word": x, "read": x, "got": np.array(got).tolist()}
