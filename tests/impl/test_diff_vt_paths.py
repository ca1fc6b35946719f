"""Diff-VT's tuned kernels give what the spec gives, on both sides of every boundary in them."""

from math import gcd

import numpy as np
import pytest

from diffvt import DiffVT, Status
from diffvt._kernels import grid, grid_lanes
from diffvt._kernels.checks import BLOCK
from diffvt._kernels.lanes import LANES
from diffvt._kernels.tiles import LONGEST, SPAN
from diffvt._kernels.words import WIDTH
from diffvt_spec.diff_vt import DiffVT as Spec

ALPHABETS = (2, 3, 4, 5, 256, 257, 65536)
EDGES = (16, 32, WIDTH, 2 * WIDTH, SPAN, BLOCK, 2 * SPAN, 2 * BLOCK)
LENGTHS = sorted({1, 2, 3, 4, 7, 37, 150, 1025} | {edge + i for edge in EDGES for i in (-1, 0, 1, 2)})


def patterns(rng, length, q, randoms):
    """Constant, rising, falling, alternating and random words."""
    i = np.arange(length)
    fixed = [0 * i, 0 * i + q - 1, i % q, -i % q, i % 2 * (q - 1), np.minimum(i, q - 1)]
    return np.array(fixed + list(rng.integers(q, size=(randoms, length)))).reshape(-1, length)


def on_both_paths(call, rows):
    """The results for the rows, which must not depend on their lane, nor on whether lanes are used."""
    order = np.arange(max(len(rows), 2 * LANES) + 3) % len(rows)
    few = [call(rows[i : i + LANES - 1]) for i in range(0, len(rows), LANES - 1)]
    results = [np.concatenate(parts) for parts in zip(*few, strict=True)]
    for many, result in zip(call(rows[order]), results, strict=True):
        np.testing.assert_array_equal(many, result[order])
    return results


def corrected(code, reads):
    return on_both_paths(lambda rows: tuple(vars(code.correct_batch(rows)).values()), reads)


def decoded(code, reads):
    return on_both_paths(lambda rows: tuple(vars(code.decode_batch(rows)).values()), reads)


def search(spec, read):
    """`spec.correct`, without trying all q symbols: Σx is known mod q, and that fixes the missing one."""
    if len(read) >= spec.n:
        near = {read} if len(read) == spec.n else {read[:i] + read[i + 1 :] for i in range(len(read))}
    else:
        symbol = (spec.a * pow(spec.p, -1, spec.q) - sum(read)) % spec.q
        near = {(*read[:i], symbol, *read[i:]) for i in range(spec.n)}
    return next(filter(spec.contains, near), None)


def check_reads(code, spec, reads, expected):
    success = Status.CLEAN if reads.shape[1] == code.n else Status.CORRECTED
    words, status = corrected(code, reads)
    assert words.tolist() == [list(x or [np.iinfo(words.dtype).max] * code.n) for x in expected]
    assert status.tolist() == [success if x else Status.FAILED for x in expected]
    if code.k:
        known = {x: spec.extract(x) for x in set(expected) - {None}}
        known = {x: message for x, message in known.items() if spec.encode(message) == x}
        messages, status = decoded(code, reads)
        assert messages.tolist() == [
            list(known.get(x, [np.iinfo(words.dtype).max] * code.k)) for x in expected
        ]
        assert status.tolist() == [success if x in known else Status.FAILED for x in expected]


def variants(rng, n, q):
    """The plain code, and one with another N and p."""
    yield {"n": n, "q": q, "a": int(rng.integers(q * n))}
    p = next(p for p in range(max(1, q // 2), q) if gcd(p, q) == 1)
    yield {"n": n, "q": q, "a": q * (n + 1) - 1, "N": n + 1 + int(rng.integers(n)), "p": p}


@pytest.mark.parametrize("q", ALPHABETS)
def test_labels_and_codewords(q):
    rng = np.random.default_rng(q)
    for arguments in (arguments for n in LENGTHS for arguments in variants(rng, n, q)):
        code, spec = DiffVT(**arguments), Spec(**arguments)
        words = patterns(rng, code.n, q, 2).astype(np.uint8 if q <= 256 else np.uint16)
        (labels,) = on_both_paths(lambda rows, code=code: [code._labels(rows)], words)
        assert labels.tolist() == [list(spec.label(tuple(x))) for x in words.tolist()]
        assert code.k == spec.k
        if code.k:
            messages = patterns(rng, code.k, q, 2)
            (words,) = on_both_paths(lambda rows, code=code: [code.encode(rows)], messages)
            assert words.tolist() == [list(spec.encode(tuple(m))) for m in messages.tolist()]
            back, made = on_both_paths(code._extract, words)
            assert made.all()
            np.testing.assert_array_equal(back, messages)


@pytest.mark.parametrize("q", ALPHABETS)
def test_errors_at_the_ends_and_at_every_boundary(q):
    rng = np.random.default_rng(q)
    for n in LENGTHS:
        places = {0, 1, n // 2, n - 1, n} | {edge + i for edge in EDGES for i in (-1, 0)}
        places = sorted(i for i in places if i <= n)
        for arguments in variants(rng, n, q):
            for x in map(tuple, rng.permutation(patterns(rng, n, q, 2))[: 8 if n < 20 else 3].tolist()):
                spec = Spec(**arguments).with_coset(Spec(**arguments).label(x))
                code = DiffVT(**arguments | {"a": spec.a})
                shorter = [x[:i] + x[i + 1 :] for i in places if i < n]
                longer = [(*x[:i], s, *x[i:]) for i in places for s in (0, q - 1, int(rng.integers(q)))]
                for reads in ([x], shorter, longer):
                    check_reads(code, spec, np.array(reads, np.int64), [x] * len(reads))


@pytest.mark.parametrize("q", ALPHABETS)
def test_arbitrary_reads(q):
    rng = np.random.default_rng(q)
    failures = 0
    for n in (2, 3, 7, 17, 33, WIDTH + 1, SPAN, BLOCK + 2):
        for arguments in variants(rng, n, q):
            code, spec = DiffVT(**arguments), Spec(**arguments)
            for length in (n - 1, n, n + 1):
                reads = patterns(rng, length, q, 20) if n < 100 else rng.integers(q, size=(2, length))
                expected = [search(spec, tuple(read)) for read in reads.tolist()]
                check_reads(code, spec, reads, expected)
                failures += expected.count(None)
    assert failures > 100


@pytest.mark.parametrize(
    "arguments",
    [
        {"n": 7, "q": 2},
        {"n": 4, "q": 3},
        {"n": 3, "q": 5},
        {"n": 2, "q": 4},
        {"n": 4, "q": 3, "N": 5, "p": 2},
    ],
    ids=str,
)
def test_every_read_in_every_coset(arguments):
    n, q = arguments["n"], arguments["q"]
    for a in range(Spec(**arguments).moduli[0]):
        code, spec = DiffVT(**arguments, a=a), Spec(**arguments, a=a)
        for length in (n - 1, n, n + 1):
            reads = list(np.ndindex((q,) * length))
            check_reads(code, spec, np.array(reads), [spec.correct(read) for read in reads])


@pytest.mark.parametrize(("n", "q"), [(SPAN - 1, 256), (SPAN, 256), (SPAN + 1, 256), (BLOCK + 1, 65536)])
def test_an_insertion_that_wraps_the_syndrome(n, q):
    """In a read that rises all the way, one symbol is worth qn or more."""
    read = tuple(range(q - n - 1, q))
    for i in (0, 1, n // 2, n):
        x = read[:i] + read[i + 1 :]
        (a,) = Spec(n=n, q=q).label(x)
        check_reads(DiffVT(n, q, a), Spec(n=n, q=q, a=a), np.array([read]), [x])


@pytest.mark.parametrize("q", [2, 256, 65536])
def test_the_largest_sums(q):
    """With every difference q − 1 the syndrome is as large as it gets, and has a closed form."""
    n = 10**7
    code = DiffVT(n, q, a=q * n - 1)
    x = (np.arange(-n, 0, dtype=np.int32) % q).astype(np.uint8 if q <= 256 else np.uint16)
    coset = code.containing(x)
    assert coset.a == (q - 1) * n * (n + 1) // 2 % (q * n)
    assert code.containing(np.full_like(x, q - 1)).a == (q - 1) * n
    for read in (x[1:], x[:-1], np.insert(x, 0, 0), np.insert(x, n, q - 1), np.delete(x, n // 3)):
        assert np.array_equal(coset.correct(read), x)
    message = np.full(code.k, q - 1, x.dtype)
    word = code.encode(message)
    y = -np.diff(word.astype(np.int32), append=0) % q
    assert int(y @ np.arange(1, n + 1)) % (q * n) == code.a
    assert np.array_equal(code.decode(word[:-1]), message)


@pytest.mark.parametrize("n", [LONGEST, LONGEST + 1])
@pytest.mark.parametrize("q", [2, 256])
def test_the_fullest_lanes(n, q):
    for x in map(tuple, patterns(np.random.default_rng(q), n, q, 1).tolist()):
        spec = Spec(n=n, q=q).with_coset(Spec(n=n, q=q).label(x))
        for reads in (
            [x[1:], x[:-1], x[:999] + x[1000:]],
            [(q - 1, *x), (*x, q - 1), (*x[:999], 0, *x[999:])],
        ):
            check_reads(DiffVT(n, q, spec.a), spec, np.array(reads), [x] * len(reads))


def test_the_paths_meet_where_these_tests_assume():
    batch = np.zeros((LANES, LONGEST), np.uint8)
    assert DiffVT(LONGEST, 256)._kernels(batch) is grid_lanes
    assert DiffVT(LONGEST, 256)._kernels(batch[1:]) is grid
    assert DiffVT(LONGEST, 4, N=LONGEST + 1)._kernels(batch) is grid
    assert (2**16 - 1) * BLOCK * (BLOCK + 1) // 2 < 2**32


def test_read_only_and_strided_batches():
    code = DiffVT(37, 4)
    messages = np.random.default_rng(0).integers(4, size=(2 * LANES, code.k), dtype=np.uint8)
    messages.flags.writeable = False
    words = code.encode(messages)
    np.testing.assert_array_equal(code.encode(np.asfortranarray(messages)[::-1]), words[::-1])
    np.testing.assert_array_equal(code.decode_batch(words[:, 1:]).messages, messages)


@pytest.mark.parametrize("kind", ["u1", "i8", ">i2"])
def test_a_flat_batch_equals_its_reads_one_by_one(kind):
    rng = np.random.default_rng(0)
    code = DiffVT(37, 4)
    words = code.encode(rng.integers(4, size=(10 * LANES, code.k)))
    reads = [[x, x[1:], np.insert(x, 9, 1), x[2:], x[:0], x + 1][rng.integers(6)] for x in words]
    reads.append(np.zeros(100_000, np.uint8))
    flat = np.concatenate(reads).astype(kind)
    out = code.decode_batch(flat, offsets=np.cumsum([0, *map(len, reads)]))
    alone = [code.decode_batch(read[None]) for read in reads]
    assert out.messages.tolist() == [one.messages[0].tolist() for one in alone]
    assert out.status.tolist() == [one.status[0] for one in alone]
    assert set(out.status.tolist()) == set(Status)
