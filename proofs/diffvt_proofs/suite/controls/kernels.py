"""Kernels that are wrong on purpose: the shipped source, with one phrase changed."""

from diffvt_proofs.core.checks import INDUCTION, MATCHES, NO_OVERFLOW, ROUND_TRIP, SAFETY, SMT
from diffvt_proofs.core.families import Family, job
from diffvt_proofs.suite.controls import control
from diffvt_proofs.symbolic.kernels.source import Edited
from diffvt_spec.diff_vt import DiffVT


def _changed(name: str, broken: str, module: str, old: str, new: str, n: int = 3, q: int = 3) -> Family:
    build = Edited("diff-vt", f"diffvt._kernels.{module}", old, new)
    return control(f"diff-vt/{name}", DiffVT, broken, SMT, {"n": n, "q": q}, build=build)


def _unproved(name: str, module: str, old: str, new: str, deep: bool = True) -> Family:
    """It breaks an obligation of the proof for every n, and the search that follows refutes it."""
    jobs, build = [job(INDUCTION, ROUND_TRIP, n=1)], Edited("diff-vt", f"diffvt._kernels.{module}", old, new)
    return Family(f"diff-vt/{name}", DiffVT, [] if deep else jobs, jobs * deep, build=build, faulty=True)


KERNEL_CONTROLS = (
    _unproved("lanes-too-long", "tiles", "LONGEST = 4000", "LONGEST = 6000"),
    _unproved("stretch-too-long", "tiles", "SPAN = 254", "SPAN = 300"),
    _unproved("block-offset-dropped", "words", "start * int64(block_count) + ", ""),
    _unproved(
        "sum-narrowed",
        "tiles",
        "np.uint8), local(LANES, np.uint16)\n        for i",
        "np.uint8), local(LANES, np.uint8)\n        for i",
    ),
    _unproved(
        "last-tile-shifted",
        "grid_lanes",
        "done = min(start, len(words) - LANES)",
        "done = max(min(start, len(words) - LANES - 1), 0)",
        deep=False,
    ),
    _changed(
        "kernel-wrong-symbol",
        ROUND_TRIP,
        "words",
        "(kind, symbol, word[j], word)",
        "(kind, 0, word[j], word)",
    ),
    _changed("kernel-guesses", MATCHES, "cells", "if amount == 0 and (symbol", "if amount < 2 and (symbol"),
    _changed("kernel-index-below-zero", SAFETY, "words", "= read[uint64(max(j - 1, 0))]", "= read[j - 1]"),
    _changed(
        "kernel-overlap",
        SAFETY,
        "words",
        "differentiate(x, cell.n, cell.q, y)",
        "differentiate(x, cell.n, cell.q, x)",
    ),
    _changed(
        "kernel-narrow-sum",
        NO_OVERFLOW,
        "tiles",
        "modulus = local(LANES, np.uint32)",
        "modulus = local(LANES, np.uint8)",
        n=4,
        q=64,
    ),
    _changed("kernel-flat-batch", ROUND_TRIP, "ragged", "next_rank[g] += 1", "next_rank[g] += 0", n=1),
    _changed(
        "kernel-narrow-block",
        NO_OVERFLOW,
        "words",
        "block_total = uint32(int64",
        "block_total = uint16(int64",
        n=60,
        q=65_536,
    ),
    _changed("kernel-block-too-long", SAFETY, "words", "min(BLOCK, length - start)", "BLOCK", n=300, q=300),
)
