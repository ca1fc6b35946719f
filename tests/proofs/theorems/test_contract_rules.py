"""Edits that make a kernel wrong. The proof for every n must refuse each, or break on it."""

import pytest

from diffvt._kernels.cells import ASCENTS
from diffvt_proofs.core.results import Undecided
from diffvt_proofs.symbolic.kernels.source import shipped_text
from diffvt_proofs.theorems import kernel_jobs as jobs
from diffvt_proofs.theorems.logic import Failed
from diffvt_proofs.theorems.statements.kernels.links import shapes
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.interleaved import Rows
from step_proofs import step_jobs

pytestmark = pytest.mark.xdist_group("induction")

(SHAPE,) = shapes(DiffVT(n=1, q=4))
ENCODE, DECODE, _, LABEL = jobs.kernel_jobs(SHAPE, False)
LABEL_ROWS = jobs.kernel_jobs(shapes(Rows(n=6, q=4, t=2))[1], False)[3]
DECODE_ON_LANES = jobs.kernel_jobs(SHAPE, True)[1]
ENCODE_ROWS = jobs.kernel_jobs(shapes(Rows(n=6, q=4, t=2))[1], False)[0]
CLEAR, TRANSFER, INTEGRATE = ("words.clear",), ("checks.transfer",), ("tiles.integrate", True)
PACK = ("tiles.pack", True, ASCENTS, 0, 0)

# Phrases of the kernels. In an edit, ... stands for the phrase that it replaces.
BATCH = "    for b in range(len(messages)):\n"
ZERO = "        x[uint64(i)] = 0\n"
TOTAL = "    total = local(LANES, np.uint8)\n"
TICK = "@step\ndef tick(z):\n    z[0] += 1\n    return 0\n\n\n..."
CLEARING = "def clear(x: Symbols) -> None:\n"

REFUSED = {
    "a statement that no path reaches": (
        CLEAR,
        {ZERO: "...    return\n    yield\n"},
        "no symbolic form: .*yield",
    ),
    "a renamed variable": (
        ("words.search", False, ASCENTS, 0),
        {"untried, count = last, last, 0": "untried, tally = last, last, 0"},
        r"stale: the invariant of the loop search\.j, in .*steps/mending\.py:\d+, needs a variable 'count'",
    ),
    "another lane": (INTEGRATE, {"add_mod(total[lane],": "add_mod(total[0],"}, "depends on another's"),
    "another row": (ENCODE, {"else messages[b],": "else messages[0],"}, "depends on another's"),
    "a value from the last lane": (
        INTEGRATE,
        {"            total[lane] = y": "            q += 0\n..."},
        "no symbolic form: q",
    ),
    "a value from the last word": (
        DECODE,
        {"verdict, done = CLEAN, 0\n": "done = 0\n        if b == 0:\n            verdict = CLEAN\n"},
        "verdict",
    ),
    "a variable with a constant's name": (
        DECODE,
        {"    for b in range(len(reads)):": "    CLEAN = 0\n...", "status[b] =": "... CLEAN ="},
        "no symbolic form: CLEAN",
    ),
    "no loop over the batch": (ENCODE, {BATCH: "    return\n..."}, "never goes"),
    "a tile's step for each lane": (DECODE_ON_LANES, {"    mend(part,": "    ..."}, "is called for each"),
    "an overlap": (ENCODE, {"pack(message,": "pack(y,"}, "overlaps another argument"),
    "a write to the input": (TRANSFER, {"target[uint64(at + i)] =": "source[0] = ..."}, "to be unchanged"),
    "a write in a loop's test": (
        PACK,
        {
            "@disjoint_step\ndef pack(": TICK,
            "    while 2 * highest": "    z = local(1, np.int64)\n... + tick(z)",
        },
        "to be unchanged",
    ),
    "a new loop": (
        CLEAR,
        {"i in range(len(x)):\n" + ZERO: "k in range(len(x)):\n        x[k] = 0\n"},
        r"stale: .* in .*steps/moving\.py:\d+, needs an invariant for the loop clear\.k",
    ),
    "recursion": (
        CLEAR,
        {CLEARING: "...    if len(x) > 1000:\n        clear(x)\n        return\n"},
        "rests on itself",
    ),
    "a result that the contract lacks": (CLEAR, {ZERO: "...    return 1\n"}, "returns other values"),
    "parameters in another order": (
        ENCODE,
        {"messages: Symbols, grid: Grid, a: int, words": "words: Symbols, grid: Grid, a: int, messages"},
        "parameters of grid.encode",
    ),
    "a test of the symbols' type": (
        ENCODE,
        {BATCH: "    if words.dtype == np.uint16:\n        return\n..."},
        "in place of an integer",
    ),
    "an array as a condition": (
        CLEAR,
        {CLEARING: "...    if not x:\n        return\n"},
        "in place of an integer",
    ),
    "a loop over a tuple": (
        ("lanes.shuffle", True),
        {"range(4):\n            target[uint64(4": "(0, 4):\n            target[uint64(4"},
        r"no symbolic form: \(0, 4\)",
    ),
    "a range as a value": (
        CLEAR,
        {ZERO: "        x[uint64(i)] = range(0, 9, 0)[2]\n"},
        "no symbolic form: range",
    ),
    "strides": (CLEAR, {ZERO: "        x[uint64(i * x.strides[0])] = 0\n"}, "no symbolic form: x.strides"),
    "a function from elsewhere": (
        CLEAR,
        {
            "WIDTH = 64": "from random import getrandbits\n...",
            ZERO: "        x[uint64(i)] = getrandbits(0)\n",
        },
        "no symbolic form: getrandbits",
    ),
    "a local array from the last turn": (
        INTEGRATE,
        {
            TOTAL: "    for k in range(2):\n        new = local(LANES, np.uint8)\n"
            "        total = total if k else new\n"
        },
        "no symbolic form: total",
    ),
    "a local array as a result": (
        INTEGRATE,
        {
            "@disjoint_step\ndef integrate(": "@step\ndef new():\n    return local(LANES, np.uint8)\n\n\n...",
            TOTAL: "    total = new()\n",
        },
        "in place of an integer",
    ),
    "an output that is replaced": (DECODE, {"status[b] = verdict": "status = verdict"}, "argument status"),
    "a field that the contract lacks": (
        ("words.pack", False, ASCENTS, 0, 0),
        {"spread(message, checks": "...[cell.first_check : cell.end_check]"},
        "in place of an integer",
    ),
    "a new array in a step": (
        INTEGRATE,
        {TOTAL: "    total = np.zeros(LANES, np.uint8)\n"},
        "np.zeros in a step",
    ),
    "two steps with one name": (CLEAR, {CLEARING: "def clear(x):\n    pass\n\n\n@step\n..."}, "defined once"),
    "a step called by an old name": (
        CLEAR,
        {CLEARING: "def old(x):\n    pass\n\n\nkept, old = old, put\n\n\n@step\n...    kept(x)\n"},
        "words.old is given to another step",
    ),
    "a name given to another step": (CLEAR, {ZERO: "...\n\nclear = put\n"}, "given to another step"),
}

BROKEN = {
    "a label in 32 bits": (
        LABEL,
        {"weigh(x, cell.n, cell)[0],": "weigh(x, cell.n, cell)[0] % 2**32,"},
        "the result",
    ),
    "one place for all labels": (
        LABEL_ROWS,
        {"labels[b, row * grid.planes + plane] =": "labels[b, 0] ="},
        "label.row is kept",
    ),
    "scratch that grows with the batch": (
        ENCODE,
        {"size = grid.n // grid.t + 2 if several else 0": "size = grid.n + 1 + len(words)"},
        r"scratch memory is linear in n at diffvt/_kernels/grid\.py:\d+",
    ),
    "a word left out": (ENCODE, {"range(len(messages))": "range(len(messages) - 1)"}, "reaches the end"),
    "an endless loop": (PACK, {"highest *= 2": "highest *= 1"}, "the loop pack.highest ends"),
    "an index too far": (CLEAR, {"range(len(x))": "range(len(x) + 1)"}, "indices"),
    "the wrong tile": (
        ("lanes.load", True),
        {"tile if left % 2 else spare": "spare if left % 2 else tile"},
        "what it ensures",
    ),
    "a row too many": (
        ENCODE_ROWS,
        {"words[b], 0\n        for row in range(grid.t": "... + (grid.n // grid.t > 1000)"},
        "the row exists",
    ),
    "a plane too many": (
        ENCODE_ROWS,
        {"grid.planes):\n                if several:\n                    take(messages": "-1, ..."},
        "the plane exists",
    ),
    "a side effect in an index": (
        INTEGRATE,
        {
            "@disjoint_step\ndef integrate(": TICK,
            TOTAL: "...    z = local(2, np.int64)\n    z[tick(z) + 1] += 0\n    z[3 - z[0]] = 0\n",
        },
        "indices",
    ),
    "an empty batch": (
        ENCODE,
        {
            BATCH: "    z = np.zeros(1, np.int64)\n    z[0] = 9\n...        z[0] = 0\n",
            "\n\n@kernel\ndef decode": "    np.zeros(1, np.int64)[z[0]] = 1\n...",
        },
        "indices",
    ),
    "no result on one path": (
        CLEAR,
        {
            CLEARING: "def zero(i):\n    if i < 1000:\n        return 0\n\n\n@step\n...",
            ZERO: "        x[uint64(i)] = zero(i)\n",
        },
        "indices",
    ),
}


def prove(job, changes):
    """The job is a kernel's, or the arguments of `step_jobs`."""
    name = f"diffvt._kernels.{job[0].partition('.')[0]}"
    text = shipped_text(name)
    for old, new in changes.items():
        assert text.count(old) == 1
        text = text.replace(old, new.replace("...", old))
    jobs.decide([job] if isinstance(job, jobs.KernelJob) else step_jobs(*job), ((name, text),), 60)


@pytest.mark.parametrize(("job", "changes", "reason"), REFUSED.values(), ids=REFUSED)
def test_what_the_rules_do_not_cover_is_undecided(job, changes, reason):
    with pytest.raises(Undecided, match=reason):
        prove(job, changes)


@pytest.mark.parametrize(("job", "changes", "obligation"), BROKEN.values(), ids=BROKEN)
def test_each_kind_of_obligation_can_fail(job, changes, obligation):
    with pytest.raises(Failed, match=obligation):
        prove(job, changes)


def test_a_cast_in_a_constant_is_refused_since_numpy_would_wrap_it():
    with pytest.raises(TypeError, match="not callable"):
        prove(CLEAR, {"WIDTH = 64": "WIDTH = (uint8(64) << 2) >> 2"})


def test_a_kernel_that_numba_cannot_type_is_undecided():
    name = "diffvt._kernels.sums"
    edits = ((name, shipped_text(name).replace("out[b] = total", "out[b < 0] = total")),)
    with pytest.raises(Undecided, match=r"Numba cannot type sums\.totals"):
        jobs.check_types(frozenset({"sums.totals"}), edits)


def test_a_kernel_must_compile_for_a_batch_that_is_read_only():
    name = "diffvt._kernels.sums"
    never = "if b < 0:\n            words[b, 0] = 0\n        out[b] = total"
    edits = ((name, shipped_text(name).replace("out[b] = total", never)),)
    with pytest.raises(Undecided, match=r"Numba cannot type sums\.totals at diffvt/_kernels/sums\.py:\d+"):
        jobs.check_types(frozenset({"sums.totals"}), edits)
