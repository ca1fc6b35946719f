"""How far apart two words can be that the locator of Remark 5 cannot tell from each other."""

from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from diffvt_proofs.bounded.exhaustive.blocks import word_at, words_at
from diffvt_proofs.claims.evidence import NO_CASE, Found
from diffvt_proofs.core.replay import confirmed
from diffvt_proofs.core.results import Counterexample
from diffvt_proofs.symbolic.lanes import evaluate
from diffvt_spec.errors import deletions
from diffvt_spec.locator import Locator
from diffvt_spec.radix import number
from diffvt_spec.words import Word


def confined(code: Locator, width: int) -> Found:
    """Words with one label that a burst of at most t turns into one read differ within `width` positions.

    A word is held as the bits of a number, and a label, a read and a word share 63 bits: n is at most 27.
    """
    n, words, widest = code.n, _dense_words(code.n, code.t, code.delta), 0
    if not len(words):
        return NO_CASE
    labels = evaluate(lambda x: (number(code.label(x), code.moduli),), words_at(words, 2, n), 2)[:, 0]
    for size in range(1, code.t + 1):
        keys = _sorted_keys(words, labels, n, size)
        starts = np.flatnonzero(np.diff(keys >> n, prepend=-1))
        varying: NDArray[Any] = np.bitwise_or.reduceat(keys, starts) ^ np.bitwise_and.reduceat(keys, starts)
        starts, varying = starts[varying > 0], varying[varying > 0]
        stretches = varying // (varying & -varying)  # From the first bit that varies to the last.
        if (too_wide := np.flatnonzero(stretches >> width)).size:
            key = int(keys[starts[too_wide[0]]]) >> n
            sources = sorted(word_at(i, 2, n) for i in (keys[keys >> n == key] % 2**n).tolist())
            read = word_at(key % 2**n, 2, n - size)
            return Found(len(words), confirmed(_replayed(code, sources, read, width)))
        widest = max(widest, int(stretches.max(initial=0)).bit_length())
    return Found(len(words), figures=(f"At δ={code.delta}, n={n}, the widest stretch is {widest}",))


@lru_cache(maxsize=32)
def _dense_words(n: int, t: int, delta: int) -> NDArray[np.int64]:
    """Every word that the locator admits: one that is a bit shorter, extended so that its last window is."""
    if n <= delta:
        words, code = np.arange(2**n), Locator(n=n, q=2, t=t, delta=delta)
        return words[evaluate(lambda x: (code.admits(x),), words_at(words, 2, n), 2)[:, 0] == 1]
    shorter = _dense_words(n - 1, t, delta)
    words = np.concatenate([shorter, shorter | 1 << (n - 1)])
    return words[np.isin(words >> (n - delta), _dense_words(delta, t, delta))]


def _sorted_keys(words: NDArray[np.int64], labels: NDArray[np.int64], n: int, size: int) -> NDArray[np.int64]:
    """Label, read and word as one number, so that sorting brings together the words that may be confused."""
    parts, before = [], np.full_like(words, -1)
    for i in range(n - size + 1):
        reads = words & ((1 << i) - 1) | words >> (i + size) << i
        parts.append(((labels << n | reads) << n | words)[reads != before])
        before = reads
    keys = np.concatenate(parts)
    keys.sort()
    return keys


def _replayed(code: Locator, sources: list[Word], read: Word, width: int) -> Counterexample | None:
    for x, y in combinations(sources, 2):
        differing = [i for i in range(code.n) if x[i] != y[i]]
        spread, size = differing[-1] - differing[0] + 1, code.n - len(read)
        alike = code.admits(x) and code.admits(y) and code.label(x) == code.label(y)
        if alike and read in deletions(x, size) & deletions(y, size) and spread > width:
            return {"words": [x, y], "read": read, "stretch": spread}
    return None
