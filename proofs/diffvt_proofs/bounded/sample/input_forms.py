"""One code, given its rows in every form and number that the library takes, and in some that it refuses."""

from collections.abc import Iterator
from functools import partial
from itertools import islice, product
from random import Random
from typing import Any

import numpy as np
from numpy.typing import NDArray

import diffvt
from diffvt._input import no_symbol, symbol_type
from diffvt._kernels.lanes import LANES
from diffvt._threads import CHUNK_SYMBOLS, THREAD_SYMBOLS
from diffvt_proofs.bounded.sample.cases import THREADS, ByCases, Case, on_threads
from diffvt_proofs.bounded.sample.library import encoding
from diffvt_proofs.bounded.sample.refusals import bad_arguments, foreign_symbols, unrefused
from diffvt_proofs.bounded.sample.storage import uses_in_storage
from diffvt_proofs.bounded.sample.tables import (
    Dress,
    Member,
    Read,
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

SIZES = (1, 2, *(size + more for size in (LANES, 2 * LANES, 2**8) for more in (-1, 0, 1)))
TYPES = ("i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", ">i2", ">u2", ">i8", "bool", "object")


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
        sizes = (*SIZES, code.n)  # A square batch shows rows that are taken for columns.
        sized = [(route, table.drawn(size, seed + size)) for size in sizes for route, table in routes]
        yield Case("batches of many sizes", code, _count(sized), partial(mismatch, calls=sized))
        yield Case("empty batches", code, 1, partial(_empty, whole))
        for table in alike:
            yield Case("foreign symbols", code, 8 * LANES, partial(foreign_symbols, table, seed))
        yield Case("bad arguments", code, 1, partial(bad_arguments, members[0]))
        yield Case("no window", code, 3, partial(_without_windows, members[0]))

        yield from uses_in_storage(members[0], 29)

        # Each call once as an array. The last is also flat: with one length, all, and foreign symbols.
        most, step = most_rows(code.n), CHUNK_SYMBOLS // code.n // LANES * LANES
        *_, spoilt = tables(code, members, [*reads, *_spoilt(reads[0], code.q)])
        large: list[tuple[Route, Table, int]] = [
            *((as_array, next(t for t in alike if t.call == each.call), most) for each in whole),
            *((as_flat_array, table, most) for table in (alike[-1], mixed[-1], spoilt)),
            (as_flat_array, mixed[-1], min(step + 1, most)),
        ]
        for route, table, count in large:
            yield Case("a large batch", code, count, partial(_large, route, table, count, seed))
        yield Case("a foreign symbol in a large batch", code, most, partial(_late_foreign, most))


def _spoilt(read: Read, q: int) -> Iterator[Read]:
    if q <= no_symbol(q):
        yield Read(np.r_[read.symbols[:-1], q].astype(read.symbols.dtype), read.window, None)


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


def _large(route: Route, table: Table, count: int, seed: int, impl: diffvt.Code) -> Counterexample | None:
    with on_threads():
        return mismatch(impl, [(route, table.drawn(count, seed))])


def _late_foreign(count: int, impl: diffvt.Code) -> Counterexample | None:
    """It lies in the last thread's share."""
    words = np.zeros((count, impl.n), symbol_type(impl.q) if impl.q < no_symbol(impl.q) else np.int32)
    words[-1, -1] = impl.q
    with on_threads():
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


def _without_windows(member: Member, impl: diffvt.Code) -> Counterexample | None:
    """Reads of full length need none, in any code."""
    x = list(member.word)
    got = [impl.correct(x), *(impl.correct_batch(batch).codewords[0] for batch in ([x], np.array([x])))]
    return None if np.array_equal(got, [x] * 3) else {"word": x, "read": x, "got": np.array(got).tolist()}
