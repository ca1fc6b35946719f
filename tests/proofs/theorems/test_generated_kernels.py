"""The rules for loops and calls, on small random steps, against what Numba makes of the same source.

A plain run notes the states at the head of each loop, and the calls. Those lists are the invariants and the
contract, so the proof must accept Numba's result and refuse any other.
"""

import inspect
import os
import re
from collections import defaultdict
from random import Random

import numba
import numpy as np
import pytest

from diffvt_proofs.theorems import kernel_jobs as jobs
from diffvt_proofs.theorems.logic import And, Failed, Or
from diffvt_proofs.theorems.scripts.kernels.contract import CONTRACTS
from step_proofs import step_jobs

SIZE, MOST = 3, 99
HEADING = "from diffvt._kernels.jit import step\n"


class Writer:
    def __init__(self, seed):
        self.random, self.counters = Random(seed), iter("ijklmpqrstuvw")

    def value(self, names):
        left, right = (
            self.random.choice([*names, f"x[{self.random.choice(names)} % {SIZE}]", "2"]) for _ in "lr"
        )
        return self.random.choice(
            ["({} + {} + 1) % 7", "({} - 2 * {}) % 5", "min({}, {})", "({} + {}) // 3"]
        ).format(left, right)

    def block(self, names, depth, in_loop):
        return [
            line for _ in range(self.random.randint(2, 3)) for line in self.statement(names, depth, in_loop)
        ]

    def statement(self, names, depth, in_loop):
        pick, value = self.random.choice, self.value(names)
        test = f"{pick(names)} {pick(['<', '==', '>='])} {value}"
        kind = pick(
            ["set", "store", "call", *["leave"] * in_loop, *["if", "for", "for", "while"] * (depth < 2)]
        )
        if kind in ("set", "store", "call"):
            new = f"g(x, {value})" if kind == "call" else value
            return [f"x[{pick(names)} % {SIZE}] = {new}" if kind == "store" else f"{pick('ab')} = {new}"]
        if kind == "leave":
            return [f"if {test}:", f"    {pick(['break', 'continue', 'return a'])}"]
        if kind == "if":
            yes, no = (indented(self.block(names, 2, in_loop)) for _ in "yn")
            return [f"if {test}:", *yes, "else:", *no]
        i = next(self.counters)
        body = indented(self.block([*names, i], depth + 1, True))
        if kind == "for":
            return [
                f"for {i} in range({pick(['n', '1, n, 2', 'n, -1, -1', 'n, 0, -2', 'a', 'b, n'])}):",
                *body,
            ]
        return [f"{i} = 0", f"while {i} < {pick('nab')} and {i} < 4:", f"    {i} += 1", *body]

    def source(self):
        g = [f"x[v % {SIZE}] = {self.value(['v'])}", f"return {self.value(['v'])}"]
        f = ["a, b = n, 1", *self.block(["a", "b", "n"], 0, False), "return a + b"]
        lines = [
            "@step",
            "def g(x: int, v: int):",
            *indented(g),
            "@step",
            "def f(x: int, n: int):",
            *indented(f),
        ]
        return "\n".join(lines) + "\n"


def indented(lines):
    return [f"    {line}" for line in lines]


def traced(source, x, n):
    """For each loop, by its variable, the states at its head; and under "g", the calls."""
    states = defaultdict(list)

    def note(name, variables):
        states[name].append({**variables, "x": list(variables["x"])})
        return True

    def turns(name, values, variables):
        for value in values:
            note(name, variables() | {name: value})
            yield value
        note(name, variables() | {name: values.start + len(values) * values.step})

    def step(function):
        def call(x, v):
            before, result = list(x), function(x, v)
            states[function.__name__].append((before, v, list(x), result))
            return result

        return call

    text = re.sub(r"for (\w) in (range.*):", r"for \1 in turns('\1', \2, frame_of()):", source)
    text = re.sub(r"while (\w)", r"while note('\1', locals()) and \1", text)
    scope = {"step": step, "note": note, "turns": turns, "frame_of": variables_of_the_caller}
    exec(text, scope)
    scope["f"](list(x), n)
    return states


def variables_of_the_caller():
    frame = inspect.currentframe().f_back
    return lambda: dict(frame.f_locals)


def has(array, values):
    return And([array(k) == value for k, value in enumerate(values)])


def contracts(source, states, x, n, result, after):
    def g(c):
        array, v = c.array("x", True, "int64"), c.integer("v", -MOST, MOST)
        calls = [(And(has(array, old), v == given), new, got) for old, given, new, got in states["g"]]
        c.requires(array.length == SIZE, Or(False, *(call for call, _, _ in calls)))
        now = c.run((-MOST, MOST))
        c.ensures(Or(False, *(And(call, has(now.x, new), now.result == got) for call, new, got in calls)))

    def f(c):
        array = c.array("x", True, "int64")
        c.requires(array.length == SIZE, has(array, x), c.integer("n", 0, 9) == n)
        outer = []
        for indent, kind, i in re.findall(r"^( +)(for|while) (\w)", source, re.M):
            outer = [*(each for each in outer if each[0] < indent), (indent, i)]
            names = ["a", "b", *(name for _, name in outer)]

            def invariant(v, i=i, names=names):
                seen = [
                    And(has(v.x, s["x"]), *(getattr(v, name) == s[name] for name in names)) for s in states[i]
                ]
                return [Or(False, *seen)]

            ranges = dict.fromkeys("ab" + i * (kind == "while"), (-MOST, MOST))
            c.invariant(i, "x", lambda v, i=i: 4 - getattr(v, i), **ranges)(invariant)
        now = c.run((-MOST, MOST))
        c.ensures(now.result == result, has(now.x, after))

    return {"sums.f": f, "sums.g": g}


@pytest.mark.parametrize("seed", range(100 if os.environ.get("DIFFVT_DEEP") else 4))
def test_the_proof_accepts_numbas_result_and_no_other(monkeypatch, seed):
    writer = Writer(seed)
    source, n = writer.source(), writer.random.randint(2, 5)
    x, scope = [writer.random.randrange(7) for _ in range(SIZE)], {"step": numba.njit}
    exec(source, scope)
    result, states = scope["f"](after := np.array(x), n), traced(source, x, n)

    def prove(result, after):
        for name, contract in contracts(source, states, x, n, result, after).items():
            monkeypatch.setitem(CONTRACTS, name, contract)
        jobs.decide(step_jobs("sums.f"), (("diffvt._kernels.sums", HEADING + source),), 60)

    prove(result, after.tolist())
    with pytest.raises(Failed, match="what it ensures"):
        prove(result + seed % 2, (after + (seed + 1) % 2 * np.eye(SIZE, dtype=int)[seed % SIZE]).tolist())
