"""Rows whose answers the spec gives at any length, and the ways to hand them to the library."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

import diffvt
from diffvt import Status
from diffvt._input import no_symbol, symbol_type
from diffvt_proofs.core import replay
from diffvt_proofs.core.calls import Results, as_given
from diffvt_proofs.core.results import Counterexample
from diffvt_spec.code import Code
from diffvt_spec.words import Word

Dress: TypeAlias = Callable[[NDArray[Any]], Any]
"""Gives an array's values in another form."""


class Member(NamedTuple):
    """A codeword. It has no message if the encoder does not make it."""

    coset: Code
    word: Word
    message: Word | None


class Read(NamedTuple):
    symbols: NDArray[Any]
    window: int
    source: Member | None
    """The codeword whose ball holds it."""


class Table(NamedTuple):
    """The rows for one call, of any lengths, and what the call must give for them."""

    call: str
    rows: NDArray[np.object_]
    windows: NDArray[np.int64] | None
    expected: Results
    sources: NDArray[np.object_]

    def take(self, picked: Any) -> "Table":
        windows = None if self.windows is None else self.windows[picked]
        expected = tuple(part[picked] for part in self.expected)
        return Table(self.call, self.rows[picked], windows, expected, self.sources[picked])

    def drawn(self, count: int, seed: int) -> "Table":
        """So many rows in random order, with each as often as any other."""
        return self.take(
            np.random.default_rng(seed).permutation(max(count, len(self.rows)))[:count] % len(self.rows)
        )

    def by_length(self) -> list["Table"]:
        lengths = np.array(list(map(len, self.rows)))
        return [self.take(lengths == length) for length in np.unique(lengths)]


def reads_of(member: Member, count: int, random: Random) -> Iterator[Read]:
    """The word, and each kind of error at `count` places.

    Two words that differ in one symbol share a deletion. So in a code that corrects deletions, a
    substitution never gives a codeword.
    """
    code, errors = member.coset, member.coset.errors
    x = np.array(member.word, symbol_type(code.q))
    yield Read(x, random.randint(0, code.n), member)
    sizes = errors.sizes if errors.t else ()
    for size in sizes if len(sizes) <= 4 else (1, *random.sample(sizes[1:-1], 2), errors.t):
        for lost, new in ((size, 0), (0, size)):
            for i in _places(code.n - lost, errors.t, random)[:count]:
                # A new symbol that repeats its neighbour is the hardest to place.
                repeated = np.resize(x[max(i - new, 0) : max(i, 1)], new)
                burst = random.choice((repeated, *[np.array(random.choices(range(code.q), k=new))] * 2))
                first = max(0, i + size - (code.window_size or size))
                window = random.choice((first, i, random.randint(first, i)))
                yield Read(np.concatenate([x[:i], burst.astype(x.dtype), x[i + lost :]]), window, member)
    for i in _places(code.n - 1, errors.t, random)[: count if errors.t else 0]:
        changed = x.copy()
        changed[i] = (int(x[i]) + random.choice((1, code.q // 2, random.randrange(1, code.q)))) % code.q
        yield Read(changed, i, member if errors.sub else None)


def _places(last: int, t: int, random: Random) -> list[int]:
    """The ends, and where a place in the word or in one of t rows outgrows 16 or 8 bits; hardest first."""
    edges = [place - before for size in (2**16, 2**8) for place in (size * t, size) for before in (0, 1)]
    spread = [random.randint(0, max(last, 0)) for _ in range(4)]
    places = (last, 0, spread[0], last - last // 50, *edges, 1, last - 1, *spread[1:])
    return [place for place in dict.fromkeys(places) if 0 <= place <= last]


def strays(member: Member, *more: int) -> Iterator[Read]:
    """Reads that begin as the word does, of lengths that its errors cannot give. `more` are added to n."""
    code, t = member.coset, member.coset.errors.t
    x = np.array(member.word, symbol_type(code.q))
    for change in dict.fromkeys((-code.n, -t - 1, 1 - t, -1, 1, t - 1, t + 1, 2 * t, *more)):
        if change and abs(change) not in code.errors.sizes and code.n + change >= 0:
            yield Read(np.tile(x, 2 + change // code.n)[: code.n + change], 0, None)


def tables(code: Code, members: Sequence[Member], reads: Sequence[Read]) -> Iterator[Table]:
    """One for each call that the code has."""
    kind = symbol_type(code.q)
    words = {id(member): np.array(member.word, kind) for member in members}
    messages = {id(member): np.array(member.message, kind) for member in members if member.message}
    if made := [member for member in members if member.message]:
        rows, expected = ([found[id(member)] for member in made] for found in (messages, words))
        yield Table("encode", objects(rows), None, (np.array(expected),), objects([None] * len(made)))
    is_clean = np.array([np.array_equal(read.symbols, words.get(id(read.source), [-1])) for read in reads])
    symbols, sources = objects(read.symbols for read in reads), objects(read.source for read in reads)
    whole = np.array([len(read.symbols) == code.n for read in reads])
    yield Table("contains", symbols, None, (is_clean,), sources).take(whole)
    windows = np.array([read.window for read in reads], np.int64) if code.window_size else None
    for call, found, width in (("correct", words, code.n), ("decode", messages, code.k)):
        if width:
            failed = np.full(width, no_symbol(code.q), kind)
            out = np.array([found.get(id(read.source), failed) for read in reads])
            status = np.where(is_clean, Status.CLEAN, Status.CORRECTED).astype(np.uint8)
            status[[id(read.source) not in found for read in reads]] = Status.FAILED
            yield Table(call, symbols, windows, (out, status), sources)


def objects(items: Iterable[Any]) -> NDArray[np.object_]:
    return np.fromiter(items, object)


def _windows(table: Table, dress: Dress) -> Any:
    return None if table.windows is None else dress(table.windows)


def as_array(impl: diffvt.Code, table: Table, dress: Dress) -> Any:
    """The rows must have one length."""
    rows = np.concatenate(table.rows.tolist()).reshape(len(table.rows), len(table.rows[0]))
    return as_given(impl, table.call, dress(rows), _windows(table, dress))


def as_flat_array(impl: diffvt.Code, table: Table, dress: Dress) -> Any:
    """With an even number of reads, the array holds more than them at both ends."""
    spare, rows = np.zeros(0 if len(table.rows) % 2 else 3, table.rows[0].dtype), table.rows.tolist()
    flat, offsets = np.concatenate([spare, *rows, spare]), np.cumsum([len(spare), *map(len, rows)])
    return as_given(impl, table.call, dress(flat), _windows(table, dress), offsets=dress(offsets))


def as_list(impl: diffvt.Code, table: Table, dress: Dress) -> Any:
    return as_given(impl, table.call, [dress(row) for row in table.rows], _windows(table, dress))


def as_array_of_arrays(impl: diffvt.Code, table: Table, dress: Dress) -> Any:
    return as_given(impl, table.call, objects(map(dress, table.rows)), _windows(table, dress))


def as_single_words(impl: diffvt.Code, table: Table, dress: Dress) -> Any:
    """One word has no status, so a word that does not fail is given the one that is expected."""
    call, rows = getattr(impl, table.call), [dress(row) for row in table.rows]
    if table.call in ("encode", "contains"):
        return (list(map(call, rows)),)
    out, status = [], np.minimum(table.expected[1], np.uint8(Status.CORRECTED))
    for b, window in enumerate([None] * len(rows) if table.windows is None else _windows(table, dress)):
        try:
            out.append(call(rows[b], window=window))
        except diffvt.DecodeError:
            out.append(np.full_like(table.expected[0][b], no_symbol(impl.q)))
            status[b] = Status.FAILED
    return out, status


Route: TypeAlias = Callable[[diffvt.Code, Table, Dress], Any]


def mismatch(
    impl: diffvt.Code, calls: Iterable[tuple[Route, Table]], form: Dress = np.asarray
) -> Counterexample | None:
    """The first call that changes its input, or gives a wrong result or one of the wrong type.

    Results are read last of all, so that one which shares memory with an input or a later result shows.
    """
    given, done = list[tuple[Any, NDArray[Any]]](), list[tuple[str, Table, Any]]()

    def dress(array: NDArray[Any]) -> Any:
        given.append((form(array.copy()), array))
        return given[-1][0]

    for route, table in calls:
        name = f"{table.call}, {route.__name__.replace('_', ' ')}, with B={len(table.rows):,}"
        done.append((name, table, route(impl, table, dress)))
        for value, original in given:
            if not np.array_equal(value, original):
                return {"call": name, "problem": "the call changes its input"}
            if isinstance(value, np.ndarray) and value.flags.writeable:
                value.fill(1)
        given.clear()
    for name, table, results in done:
        for got, expected in zip(map(np.asarray, results), table.expected, strict=True):
            if (got.shape, got.dtype) != (expected.shape, expected.dtype):
                wanted = f"{expected.dtype} of shape {expected.shape}"
                return {"call": name, "got": f"{got.dtype} of shape {got.shape}", "expected": wanted}
            if not np.array_equal(got, expected):
                b = int(np.nonzero(got != expected)[0][0])
                return _shown(table.take([b]), got[b]) | {"call": name, "row": b}
    return None


def _shown(table: Table, got: NDArray[Any]) -> Counterexample:
    """For a table of one row. The spec confirms that the word can become the read."""
    row, source = table.rows[0].tolist(), table.sources[0]
    window = None if table.windows is None else int(table.windows[0])
    found: Counterexample = {"message": row} if table.call == "encode" else {"word": None, "read": row}
    if source:
        found["word"] = list(source.word)
        replay.confirmed(found if replay.reaches(source.coset, source.word, tuple(row), window) else None)
    if got.dtype == np.uint8 and not got.ndim:
        found |= {
            "got": int(got),
            "expected": f"{table.expected[1][0]}, which is {Status(table.expected[1][0]).name}",
        }
    else:
        found |= {"got": got.tolist(), "expected": table.expected[0][0].tolist()}
    return found if window is None else found | {"window": window}
