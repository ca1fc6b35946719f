"""Seeded random labels, written as Python source in the styles that people use."""

import linecache
from itertools import count
from textwrap import dedent, indent

HEAD = """\
import functools, itertools, operator
from itertools import accumulate, groupby, pairwise
import numpy as np
"""
_files = count()


def defined(source, name="f"):
    """The function, from a file that exists only in the cache of lines."""
    text, path, scope = HEAD + dedent(source), f"source{next(_files)}.py", {}
    linecache.cache[path] = (len(text), None, text.splitlines(keepends=True), path)
    exec(compile(text, path, "exec"), scope)
    return scope[name]


def function(body):
    return defined(f"def f(x, q):\n{indent(dedent(body), '    ')}\n")


# Each makes the sequence y.
SEQUENCES = {
    "symbols": [
        "y = x",
        "y = list(x)",
        "y = [s for s in x]",
        "y = x[::-1][::-1]",
        "y = np.array(x).tolist()",
    ],
    "differences": [
        "y = [(x[i] - x[i + 1]) % q for i in range(n - 1)] + [x[-1]]",
        "y = tuple((a - b) % q for a, b in zip(x, (*x[1:], 0)))",
        "y = [(a - b) % q for a, b in pairwise(list(x) + [0])]",
        "y = (-np.diff(x, append=0) % q).tolist()",
        "y = []\nfor i in range(n):\n    y.append((x[i] - (x[i + 1] if i + 1 < n else 0)) % q)",
        "y = [0] * n\nfor i in range(n - 1):\n    y[i] = (x[i] - x[i + 1]) % q\ny[-1] = x[-1]",
        "y = list(map(lambda a, b: (a - b) % q, x, itertools.chain(x[1:], [0])))",
    ],
    "ascents": [
        "y = [int(b >= a) for a, b in zip(x, x[1:])]",
        "y = [1 if x[i] >= x[i - 1] else 0 for i in range(1, n)]",
        "y = []\nfor a, b in pairwise(x):\n    if b < a:\n        y.append(0)\n    else:\n"
        "        y.append(1)",
        "y = (np.diff(x) >= 0).astype(int).tolist()",
        "def up(a, b):\n    if a <= b:\n        return 1\n    return 0\ny = list(map(up, x, x[1:]))",
    ],
    "other": [
        "y = [a ^ b for a, b in zip(x, x[1:])] + [x[-1]]",
        "y = [(x[i] - x[i - 1]) % q for i in range(n)]",
        "y = [(0, 2, 1, 3)[s] for s in x]",
        "y = [{0: 1, 1: 0, 2: 3, 3: 2}[s] for s in x]",
        "y = [s & 1 for s in x]",
        "y = x[::-1]",
        "y = [max(x[i : i + 2]) for i in range(n - 1)]",
        "y, last = [], None\nfor s in x:\n    y += [int(s != last)]\n    last = s",
    ],
}
# Each sets r to the sum of (i + c)·y[i] mod m.
WEIGHTED = [
    "r = sum((i + {c}) * v for i, v in enumerate(y)) % m",
    "r = sum(i * v for i, v in enumerate(y, start={c})) % m",
    "r = sum([(i + {c}) * y[i] for i in range(len(y))]) % m",
    "r = 0\nfor i, v in enumerate(y, {c}):\n    r += i * v\nr %= m",
    "r = 0\nfor i in range(len(y)):\n    r = (r + (i + {c}) * y[i]) % m",
    "r, w = 0, {c}\nfor v in y:\n    if v:\n        r += w * v\n    w += 1\nr = r % m",
    "r = 0\nfor i, v in enumerate(y):\n    if v == 0:\n        continue\n    r += (i + {c}) * v\nr %= m",
    "r = i = 0\nwhile i < len(y):\n    r += (i + {c}) * y[i]\n    i += 1\nr %= m",
    "r = int(np.dot(np.arange(len(y)) + {c}, np.array(y, dtype=int))) % m",
    "r = int(np.sum(np.array(y, int) * np.arange({c}, len(y) + {c})) % m)",
    "r = sum(map(operator.mul, range({c}, len(y) + {c}), y)) % m",
    "r = functools.reduce(lambda t, p: t + p[0] * p[1], enumerate(y, {c}), 0) % m",
    "r = (sum(accumulate(reversed(y))) + ({c} - 1) * sum(y)) % m",
    "r = (sum(sum(y[i:]) for i in range(len(y))) + ({c} - 1) * sum(y)) % m",
    "def syn(z, first, *, mod):\n    return sum(i * v for i, v in enumerate(z, first)) % mod\n"
    "r = functools.partial(syn, mod=m)(y, {c})",
]
RANKS = [
    "r = sum(accumulate(int(a != b) for a, b in pairwise((0, *x)))) % m",
    "r = rank = last = 0\nfor s in x:\n    if s != last:\n        rank += 1\n    r += rank\n"
    "    last = s\nr %= m",
    "ranks = [0]\nfor i in range(1, n):\n    ranks.append(ranks[-1] + (x[i] != x[i - 1]))\n"
    "r = sum(ranks) % m",
    "ranks = [0] * n\nfor i in range(1, n):\n    ranks[i] = ranks[i - 1] + (x[i] != x[i - 1])\n"
    "r = sum(ranks) % m",
    "r = int(np.cumsum(np.diff(x, prepend=0) != 0).sum()) % m",
]
# Each sets t, which is below k.
SMALL = [
    "t = sum(x) % {k}",
    "t = x.count(1) % {k}",
    "t = sum(x[::2]) % {k}",
    "t = sum(x[1::2]) % {k}",
    "t = 0\nfor s in x:\n    t = (t + s) % {k}",
    "t = functools.reduce(operator.xor, x) % {k}",
    "t = len([s for s in x if s > 0]) % {k}",
    "t = sum(a != b for a, b in pairwise(x)) % {k}",
    "sums = [0, 0]\nfor i, s in enumerate(x):\n    sums[i % 2] += s\nt = sums[0] % {k}",
    "t = 0\nfor w, s in zip((1, 2), x):\n    t += w * s\nt %= {k}",
    "t = x[0] % {k}",
    "t = sum((-1) ** i * s for i, s in enumerate(x)) % {k}",
    "t = 0\nfor i, s in enumerate(x):\n    if i and s > before:\n        t += 1\n    before = s\nt %= {k}",
    "t = x[-1] % {k}",
]
CONSTRAINTS = [
    "if n % 2:\n    return None",
    "if any(len(set(x[i : i + 3])) == 1 for i in range(n - 2)):\n    return None",
    "if any(tuple(x[i : i + 3]) == (0, 1, 0) for i in range(n)):\n    return None",
    "if x[0] == x[-1]:\n    return None",
    "for i in range(n - {k}):\n    same = True\n    for j in range(i, i + {k}):\n"
    "        if x[j] != x[j + 1]:\n            same = False\n    if same:\n        return None",
    "if sum(x) % 2 == 1:\n    return None",
    "if any(x[i] == x[i + 1] == x[i + 2] for i in range(n - 2)):\n    return None",
    "if max(len(list(g)) for _, g in groupby(x)) > {k}:\n    return None",
    "run = 1\nfor a, b in pairwise(x):\n    run = run + 1 if a == b else 1\n    if run > {k}:\n"
    "        return None",
    "def fine(z):\n    for i in range(len(z) - 1):\n        if z[i : i + 2] == (1, 1):\n"
    "            return False\n"
    "    return True\nif not fine(tuple(x)):\n    return None",
    "best = run = 0\nfor s in x:\n    run = 0 if s else run + 1\n    best = max(best, run)\n"
    "if best > {k}:\n    return None",
]


def random_label(random):
    """A body, q and the errors. Most are known codes with a nudged modulus, so either verdict is likely."""
    kind, q, errors, alpha, beta, k = random.choice(
        [
            ("symbols", 2, "single", 1, 1, 0),
            ("symbols", 2, "edit", 2, 0, 0),
            ("symbols", 2, "burst:2/1", 2, -1, 4),
            ("symbols", 2, "swap", 0, 3, 0),
            ("differences", 2, "upto:2", 2, 0, 0),
            ("differences", 2, "single", 2, 0, 0),
            ("differences", 3, "single", 3, 0, 0),
            ("ascents", 3, "single", 1, 0, 3),
            ("ranks", 2, "upto:2", 2, 0, 0),
            ("other", 2, random.choice(["single", "burst:2", "edit", "dels:1 or swap"]), 2, 1, 2),
        ]
    )
    if random.random() < 0.45:
        alpha, beta = max(0, alpha - 1), max(beta, 0) + random.randint(1, 8)
    else:
        alpha, beta = alpha + (random.random() < 0.2), beta + random.choice([0, 0, 0, 1, 2, -1])
    lines = ["n = len(x)", random.choice(["m = {} * n + {}", "m = {1} + len(x) * {0}"]).format(alpha, beta)]
    if random.random() < 0.3:
        lines.append(random.choice(CONSTRAINTS).format(k=random.randint(2, 3)))
    if kind == "ranks":
        lines.append(random.choice(RANKS))
    else:
        lines.append(random.choice(SEQUENCES[kind]))
        lines.append(random.choice(WEIGHTED).format(c=random.choice([1, 1, 1, 1, 0, 2])))
    if k or random.random() < 0.2:
        small = SMALL[0] if k and random.random() < 0.6 else random.choice(SMALL)
        lines.append(small.format(k=(k := k or random.randint(2, 4))))
        lines.append(
            random.choice(["return r, t", "return [t, r]", f"return r * {k} + t", "return t * m + r"])
        )
    else:
        lines.append(random.choice(["return r", "return (r,)", "return 'coset', r"]))
    return "\n".join(lines), q, errors
