"""What the library's estimates give on seeded input, as recorded. No spec says what they should be.

A change to the model of the channel, or to a search, shows here. If it is meant, and `make bench` finds
the decoder of clusters no worse, record the new values: `python tests/impl/test_recorded.py`.
"""

import json
from functools import partial
from pathlib import Path
from random import Random

import numpy as np
import pytest

import diffvt
from diffvt import _clusters
from diffvt._kernels import lattice, orient

RECORDED = Path(__file__).with_name("recorded.json")


def noisy(word, q, errors, random):
    read = list(word)
    for _ in range(errors):
        i, (lost, new) = random.randrange(len(read)), random.choice(((1, 0), (0, 1), (1, 1), (2, 0), (0, 2)))
        read[i : i + lost] = random.choices(range(q), k=new)
    return read


def searched(kernels, n, q, reads, errors, width, cut, change=0):
    """The lattice's size and likelihoods, and its best words. One read is `change` symbols too long."""
    random = Random(n * q)
    word = random.choices(range(q), k=n)
    listed = [noisy(word, q, errors, random) for _ in range(reads)]
    listed[0] = [q, *random.choices(range(q), k=max(change, 0)), *listed[0][1 + max(-change, 0) :]]
    flat, offsets = np.concatenate(listed).astype(np.int32), np.cumsum([0, *map(len, listed)])
    size, model = 2 * width * (n + 1) + 1, _clusters.channel_model(n, q, (0.03, 0.02, 0.05))
    found = kernels.Lattice(*np.zeros((4, size), np.int64), *np.zeros((2, size)))
    end, total, kept = kernels.search(flat, offsets, n, model, width, cut, found)
    words, shares = np.zeros((12, n), np.uint8 if q <= 256 else np.uint16), np.zeros(12)
    count = kernels.best_paths(found, end, 1e-3, words, shares) if end else 0
    return [
        end,
        count,
        int(found.last.max()),
        int(found.symbol.sum()),
        float(total),
        float(kept),
        float(found.best.sum()),
        *shares.tolist(),
        *words[0].tolist(),
    ]


def oriented(kernels):
    """Reads that share stretches on both sides of the least that turns one, and unknown symbols."""
    word = Random(0).choices(range(4), k=60)
    back = [3 - base for base in word[::-1]]
    reads = [word[:40], back[20:36], back[20:37], [*back[:9], 4, *back[10:]], back[:21], word[30:], [4] * 30]
    reads += [[*back[20:29], 4, *back[30:46]], [0] * 20, [3] * 17, [3] * 16, word[:20] + back[20:39]]
    found = []
    for listed in (reads, reads[:2], reads[::-1]):
        flat = np.concatenate(listed).astype(np.int32)
        found += [int(kernels.orient(flat, np.cumsum([0, *map(len, listed)]))), *flat.tolist()]
    return found


def decoded(descriptor, reads, errors, shared=0, turned=False):
    """The status, and the log of the odds, for six clusters. Their strand has `shared` errors itself."""
    code, random = diffvt.code(descriptor), Random(reads)
    clusters = []
    for word in code.encode([random.choices(range(code.q), k=code.k) for _ in range(6)]).tolist():
        strand = noisy(word, code.q, shared, random)
        cluster = [noisy(strand, code.q, random.randint(0, errors), random) for _ in range(reads)]
        clusters.append([[3 - base for base in cluster[0][::-1]], *cluster[1:]] if turned else cluster)
    out = code.decode_clusters(clusters, 0.6)
    confidence = np.clip(out.confidence, 1e-9, 1 - 1e-9)
    return [*out.status.tolist(), *np.log(confidence / (1 - confidence)).tolist()]


def modelled():
    """The chances that the last symbol, and the last 600, give each length of read."""
    ahead = _clusters.channel_model(600, 4, (0.03, 0.2, 0.05)).ahead
    return np.log([*ahead[0, 265:271], *ahead[-1, ::32]]).tolist()


def found(descriptor, change):
    """What the first search makes of two reads, for strands that are `change` symbols too long."""
    code, random = diffvt.code(descriptor), Random(0)
    word = code.encode(random.choices(range(code.q), k=code.k)).tolist()
    (cluster,) = _clusters._checked([[noisy(word, code.q, 2, random) for _ in range(2)]], code.q)
    decoder = _clusters.ClusterDecoder(code, code._correct_into, code.n, 0, (0.03, 0.02, 0.05))
    finding = decoder._find(cluster, code.n + change, _clusters.EFFORTS[0])
    return [finding.doubt, finding.whole, *finding.scores.values()]


def constrained(descriptor):
    code = diffvt.code(descriptor)
    return [code.salt, float(np.log(max(code.refusal_chance, 1e-300)))]


OF_KERNELS = {
    "search, q=4": lambda kernels: searched(kernels[0], 8, 4, 2, 1, 3, 6.0),
    "orient": lambda kernels: oriented(kernels[1]),
    "search, q=2, merging": lambda kernels: searched(kernels[0], 12, 2, 1, 1, 8, 9.0),
    "search, q=16": lambda kernels: searched(kernels[0], 4, 16, 2, 1, 2, 4.0),
    "search, q=17": lambda kernels: searched(kernels[0], 7, 17, 2, 1, 3, 7.0),
    "search, q=300": lambda kernels: searched(kernels[0], 7, 300, 4, 2, 2, 9.0),
    "search, nine reads": lambda kernels: searched(kernels[0], 5, 3, 9, 1, 2, 20.0),
    "search, no known symbol": lambda kernels: searched(kernels[0], 3, 300, 1, 0, 2, 5.0, -3),
    "search, every choice": lambda kernels: searched(kernels[0], 4, 300, 5, 1, 2, 9.0, 20),
    "search, every edge": lambda kernels: searched(kernels[0], 12, 18, 1, 1, 4, 12.0),
    "search, a close cut": lambda kernels: searched(kernels[0], 8, 4, 3, 2, 2, 0.5),
    "search, a long read": lambda kernels: searched(kernels[0], 16, 4, 2, 1, 3, 5.0, 9),
    "search, a short read": lambda kernels: searched(kernels[0], 22, 3, 2, 1, 4, 8.0, -7),
    "search, 120 reads": lambda kernels: searched(kernels[0], 2, 4, 120, 0, 2, 5.0),
    "search, far apart": lambda kernels: searched(kernels[0], 3, 2, 200, 0, 2, 900.0),
}
"""Each takes the modules `lattice` and `orient`, which `make mutants` runs as plain Python."""

CASES = {
    **{name: partial(case, (lattice, orient)) for name, case in OF_KERNELS.items()},
    "the model": modelled,
    "one symbol": lambda: diffvt.DiffVT(1, 4).correct_clusters([[[1, 0]], [[1]]]).confidence.tolist(),
    **{f"a finding, {change:+}": partial(found, "vt:n=24", change) for change in (0, 1)},
    **{
        f"{descriptor}, {arguments}": partial(decoded, descriptor, *arguments)
        for descriptor, *arguments in (
            ("diff-vt:n=30,q=4", 1, 1),
            ("diff-vt:n=30,q=4", 2, 3),
            ("diff-vt:n=30,q=4", 3, 2, 1),
            ("diff-vt:n=40,q=4", 4, 2, 0, True),
            ("diff-vt:n=20,q=300", 3, 1),
            ("vt:n=24", 12, 4),
            ("rll:n=20,q=3", 2, 1),
            ("planes:n=30,q=4,errors=upto:2", 4, 2, 1),
            ("marker:n=30,q=5,errors=upto:3", 2, 2, 1),
            ("marker:n=40,q=2,errors=upto:3", 3, 2, 0, True),
            ("diff-vt:n=20,q=3", 3, 2, 0, True),
            ("diff-vt:n=20,q=3", 7, 5, 2),
            ("diff-vt:n=30,q=4", 6, 12),
            ("planes:n=30,q=4,errors=edit", 2, 2),
            ("planes:n=30,q=4,errors=edit", 1, 3),
            ("certified:n=24,q=4,errors=edit", 2, 2),
            ("constrained:n=30,q=4,over=diff-vt,max_run=4", 2, 2),
        )
    },
    **{
        descriptor: partial(constrained, f"constrained:{descriptor}")
        for descriptor in (
            "n=30,q=4,over=diff-vt,max_run=3",
            "n=30,q=2,over=diff-vt,max_run=4",
            "n=30,q=2,over=diff-vt,max_run=3",
            "n=20,q=4,over=diff-vt,gc=50/50,salt=1",
            "n=20,q=4,over=diff-vt,max_run=2,salt=4",
        )
    },
}


def is_as_recorded(name, values):
    """The kernels sum 32-bit floats in an order that depends on the processor."""
    return values == pytest.approx(json.loads(RECORDED.read_text(encoding="utf-8"))[name], rel=2e-4, abs=2e-4)


@pytest.mark.parametrize("name", CASES)
def test_it_is_as_recorded(name):
    assert is_as_recorded(name, CASES[name]())


if __name__ == "__main__":
    rows = (
        f"{json.dumps(name)}: {json.dumps([round(v, 6) for v in case()])}" for name, case in CASES.items()
    )
    RECORDED.write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")
