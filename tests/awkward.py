"""Syndromes that a pickled copy, another thread or a careless fork turns into other functions.

Each is VT's with a modulus that is kept somewhere awkward, and so is right up to some length.
"""

import subprocess
import sys
from random import Random

SOURCES = """
# helper.py
M = 1000
def label(x):
    return SUM % M
# environment.py
import os
M = int(os.environ.get("MODULUS", 7))
def f(x, q):
    return SUM % M
# sets_it.py
import helper
def f(x, q):
    helper.M = 7
    return helper.label(x)
# imports_late.py
import helper
helper.M = 7
def f(x, q):
    from helper import label
    return label(x)
# rounds.py
import decimal
decimal.getcontext().prec = 1
def f(x, q):
    return SUM % (7 if +decimal.Decimal(66) == 70 else 99)
# prints.py
import numpy as np
np.set_printoptions(precision=7)
def f(x, q):
    return SUM % np.get_printoptions()["precision"]
# reads_a_file.py
with open("modulus.txt") as file:
    M = int(file.read())
f = lambda x, q: SUM % M
# holds_a_lock.py
import threading
def make(lock, labels):
    return lambda x, q: lock and labels[SUM % 7]
f = make(threading.Lock(), [object() for _ in range(7)])
# threads.py
import numba, numpy as np
@numba.njit("int64(int64[:])", parallel=True)
def total(x):
    s = 0
    for i in numba.prange(len(x)):
        s += (i + 1) * x[i]
    return s
total(np.ones(9, np.int64))
def f(x, q):
    return total(np.array(x)) % 7
""".replace("SUM", "sum(i * s for i, s in enumerate(x, 1))")
FILES = {"modulus.txt": "7", **dict(part.split("\n", 1) for part in SOURCES.split("# ")[1:])}

BRUTE_FORCE = """
import importlib, itertools, sys
name, _, function = sys.argv[1].partition(".py:")
f = getattr(importlib.import_module(name), function)
for n in map(int, sys.argv[2:]):
    words = itertools.product((0, 1), repeat=n)
    reads = [(f(x, 2), read) for x in words for read in {x[:i] + x[i + 1 :] for i in range(n)}]
    print(len(set(reads)) == len(reads))
"""


def requests(seed):
    """Each function at a length where it is right, and at one where it is wrong."""
    random = Random(seed)
    for name in list(FILES)[2:]:
        yield from ((f"{name}:f", random.choice(lengths)) for lengths in ((4, 5, 6), (7, 8)))


def by_brute_force(cases):
    """Whether each code corrects a deletion, by a plain loop in a fresh interpreter."""
    found = []
    for function in dict.fromkeys(function for function, _ in cases):
        lengths = [str(n) for other, n in cases if other == function]
        out = subprocess.check_output(
            [sys.executable, "-B", "-c", BRUTE_FORCE, function, *lengths], text=True
        )
        found += [word == "True" for word in out.split()]
    return found
