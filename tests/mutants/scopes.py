"""What each mutant is run on: trials, which are quick, and then a proof."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from diffvt_proofs.bounded.kernels import samples
from diffvt_proofs.bounded.kernels.exact import MEDIUM, SMALL
from diffvt_proofs.bounded.kernels.goals import Setting
from diffvt_proofs.core.checks import MATCHES, SMT, Check
from diffvt_proofs.core.scopes import parse_target
from diffvt_proofs.core.trials import Trial
from diffvt_proofs.run.plan import plan
from diffvt_proofs.theorems.kernel_jobs import kernel_jobs
from diffvt_proofs.theorems.statements.kernels.links import shapes
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.errors import ErrorModel
from diffvt_spec.interleaved import Planes, Rows
from diffvt_spec.vt import VT

UNDER_CONTRACT = ("balls", "cells", "checks", "grid", "grid_lanes", "lanes", "tiles", "words")
"""The modules whose functions the proofs for every n run."""

PROVED_CODES = ("diff-vt", "vt", "rows", "planes")
_PROVED = (
    DiffVT(n=1, q=4),
    VT(n=1),
    Rows(n=1, q=4, t=1),
    *(Planes(n=2, q=4, errors=ErrorModel.parse(e)) for e in ("upto:2", "edit")),
)
_SHAPES = dict.fromkeys(shape for code in _PROVED for shape in shapes(code))
PROOFS = [job for shape in _SHAPES for on_lanes in (False, True) for job in kernel_jobs(shape, on_lanes)]

SHORT = [
    *("diff-vt:n=4,q=3", "vt:n=5,sub=1", "diff-svt:n=4,q=2,P=2", "rll:n=8,q=2,ell=5"),
    *("planes:n=5,q=2,errors=upto:2", "planes:n=4,q=2,errors=edit", "burst:n=6,q=2,t=2,ell=2"),
    *("diff-svt:n=12,q=2,P=1", "tight-burst:n=41,q=3,t=3", "tenengolts:n=18,q=3", "upto2:n=30,q=4"),
    *("diff-vt:n=1,q=3", "diff-vt:n=2,q=2", "diff-vt:n=5,q=4", "diff-vt:n=7,q=3", "diff-vt:n=9,q=2"),
    *("diff-vt:n=8,q=5,N=11,p=3", "diff-vt-systematic:n=9,q=4", "vt:n=1", "vt:n=3,sub=1", "vt:n=7"),
    *("vt:n=8,sub=1", "tenengolts:n=2,q=3", "tenengolts:n=6,q=3", "tenengolts:n=13,q=4", "svt:n=6,q=3,P=2"),
    *("diff-svt:n=3,q=4,P=2", "diff-svt:n=6,q=3,P=3", "tight-svt:n=9,q=3,P=4", "rll:n=2,q=2,ell=2"),
    *("rll:n=5,q=2,ell=1", "rll:n=7,q=4,ell=3", "rll:n=13,q=3,ell=4", "rll:n=11,q=2,ell=5"),
    *("burst:n=11,q=2,t=2,ell=2", "burst:n=16,q=2,t=1", "burst:n=12,q=3,t=2,ell=1", "upto2:n=7,q=4,ell=3"),
    *("upto:n=9,q=2,t=1,delta=3", "upto:n=12,q=2,t=2,delta=7", "upto:n=16,q=2,t=2,delta=6"),
    *("rows:n=9,q=3,t=2", "rows:n=14,q=2,t=3", "planes:n=7,q=4,errors=upto:2"),
    *("planes:n=3,q=8,errors=edit", "planes:n=7,q=4,errors=edit", "planes:n=11,q=2,errors=burst:4"),
    *("planes:n=11,q=2,errors=burst:2+sub", "marker:n=16,q=3,errors=edit", "marker:n=16,q=2,errors=upto:2"),
    *("planes:n=2,q=2,errors=upto:2", "planes:n=3,q=2,errors=upto:2", "rows:n=6,q=3,t=2"),
    *("upto2:n=6,q=3,ell=3", "upto2:n=5,q=255,ell=3"),
    "certified:n=11,q=2,errors=upto:2+sub,salt=1,checks=7",
    "certified:n=9,q=3,errors=burst:2,salt=1,checks=5,strict=1",
    "certified:n=9,q=4,errors=edit,salt=1,checks=5",
    "certified:n=17,q=2,errors=single,salt=2,checks=8",
]
"""Run with small blocks, vectors and tiles, on both paths."""

EDGE = ["diff-vt:n=255,q=256", "planes:n=255,q=2,errors=edit"]
"""Just too long for one stretch of the lanes. These are the long trials of a changed constant."""

LONG = [
    *EDGE,
    *("diff-vt:n=254,q=256", "diff-vt:n=254,q=2", "diff-vt:n=600,q=65536"),
    *("diff-vt:n=70,q=200", "vt:n=600,sub=1", "rll:n=90,q=2", "rll:n=200,q=3,ell=7", "tenengolts:n=80,q=5"),
    *("tenengolts:n=40,q=65536", "rows:n=254,q=256,t=1", "planes:n=254,q=2,errors=upto:2"),
    *("planes:n=254,q=2,errors=edit", "planes:n=6,q=256,errors=edit", "marker:n=90,q=300,errors=edit"),
    *("upto2:n=90,q=6", "certified:n=40,q=2,errors=upto:2+sub"),
    "certified:n=20,q=16,errors=single",
]
"""Run with blocks and vectors of the shipped sizes, which they cross, and with sums near their limits."""

ON_LANES = ("diff-vt", "vt", "rows", "planes", "marker", "tenengolts")


class Probe(NamedTuple):
    target: str
    setting: Setting
    trial: Trial


@cache
def check(target: str) -> Check:
    return plan(*parse_target(target), SMT, [MATCHES], budget=float("inf")).checks[0]


def probes(target: str) -> Iterator[Probe]:
    code, on_lanes = check(target).code, check(target).name in ON_LANES
    runs = [(Setting(2, SMALL), 10), (Setting(5, SMALL), 4)]
    if target in LONG:
        runs = [(Setting(1), 3), *[(Setting(4, (("ROUNDS", 1),)), 1)] * (on_lanes and code.q <= 256)]
    elif target == "diff-vt:n=5,q=4":
        runs += [(Setting(17, MEDIUM), 1), (Setting(65), 1)]
    elif target in ("rows:n=6,q=3,t=2", "planes:n=3,q=2,errors=upto:2"):
        runs.append((Setting(17, MEDIUM), 2))
    for setting, count in runs:
        for trial in samples.trials(code, setting.rows, count):
            yield Probe(target, setting, trial)
