"""Instances of every code, and ways to damage their words."""

import numpy as np

import diffvt
from diffvt_proofs.analysis.sizes.descriptors import definition

SAMPLES = [
    "vt:n=30,a=7",
    "vt:n=32,a=41,sub=1",
    "tenengolts:n=33,q=2,a=5,b=1",
    "tenengolts:n=34,q=4,a=20,b=3",
    "tenengolts:n=20,q=300,a=19,b=299",
    "tenengolts-systematic:n=20,q=3",
    "diff-vt:n=30,q=4,a=77",
    "diff-vt:n=12,q=5,a=61,N=20,p=3",
    "diff-vt:n=9,q=257,a=2000",
    "diff-vt-systematic:n=20,q=4",
    "svt:n=20,q=4,P=5,a=2,b=3,c=1",
    "diff-svt:n=40,q=3,P=3,a=7,b=3",
    "rll:n=40,q=2",
    "rll:n=20,q=4,ell=4",
    "burst:n=301,q=2,t=2,a1=9,a2=33,b=2",
    "burst:n=20,q=4,t=3,ell=2",
    "upto2:n=48,q=4,residues=11",
    "upto2:n=44,q=6",
    "upto2:n=20,q=5",
    "upto:n=24,q=4,t=2",
    "upto:n=21,q=2,t=3",
    "rows:n=32,q=3,t=3",
    "planes:n=30,q=4,errors=upto:2",
    "planes:n=20,q=8,errors=edit",
    "planes:n=31,q=2,errors=burst:4",
    "planes:n=21,q=4,errors=burst:2+sub",
    "tight-svt:n=20,q=3,P=5,a=14,b=1",
    "tight-svt:n=16,q=4,P=8,a=9",
    "tight-burst:n=50,q=4,t=2,a1=3,a2=5,b=1",
    "marker:n=40,q=4,errors=upto:3",
    "marker:n=30,q=3,errors=upto:2+sub",
    "marker:n=30,q=5,errors=burst:2",
    "certified:n=26,q=2,errors=upto:2+sub,strict=1",
    "certified:n=16,q=3,errors=burst:2",
    "constrained:n=30,q=4,over=diff-vt/a=7,max_run=3,gc=40/60,salt=4",
    "constrained:n=24,q=3,over=marker/errors=edit,max_run=4,salt=4",
]


def spec_of(code):
    """The definition with the same parameters."""
    return definition(str(code))


def hard_messages(k, q):
    """Constant and period-2 messages, which make the longest runs."""
    pairs = dict.fromkeys([(0, 0), (q - 1, q - 1), (1, 1), (0, 1), (1, 0), (0, q - 1), (q // 2, 0)])
    return np.array([np.resize(pair, k) for pair in pairs])


def some_codeword(code, rng):
    """A code of the same family, one of its words, and the message if it has an encoder."""
    if code.k:
        message = rng.integers(code.q, size=code.k)
        return code, code.encode(message), message
    for _ in range(100_000):
        word = rng.integers(code.q, size=code.n)
        try:
            return code.containing(word), word, None
        except ValueError:
            continue
    raise AssertionError(f"found no codeword of {code}")


def every_error(code, word, rng):
    """(read, place) for each kind, size and place of error. New symbols are random, or repeat old ones."""
    word, spec = np.array(word, np.int64), spec_of(code)
    for size in spec.errors.sizes if spec.errors.t else ():
        for i in range(code.n + 1):
            if i + size <= code.n:
                yield np.concatenate((word[:i], word[i + size :])), i
                yield np.concatenate((word[: i + size], word[i:])), i
            yield np.concatenate((word[:i], rng.integers(code.q, size=size), word[i:])), i
    for i in range(code.n if spec.errors.sub else 0):
        yield np.concatenate((word[:i], [(word[i] + rng.integers(1, code.q)) % code.q], word[i + 1 :])), i


def windows_for(code, places, rng):
    """A window around each place, or None if the code takes none."""
    size = spec_of(code).window_size
    return None if size is None else np.maximum(np.array(places) - rng.integers(size, size=len(places)), 0)


def assert_survives_every_error(code, word, message, rng):
    pairs = list(every_error(code, word, rng))
    reads, window = [read for read, _ in pairs], windows_for(code, [place for _, place in pairs], rng)
    corrected = code.correct_batch(reads, window=window)
    assert (corrected.status == diffvt.Status.CORRECTED).all()
    assert (corrected.codewords == word).all()
    if message is not None:
        decoded = code.decode_batch(reads, window=window)
        assert (decoded.status == diffvt.Status.CORRECTED).all()
        assert (decoded.messages == message).all()
