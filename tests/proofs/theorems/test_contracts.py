"""The proof of the kernels for every n: what must break it, and what its hypotheses say of the library."""

import os
from dataclasses import replace

import numpy as np
import pytest

import diffvt
from diffvt._kernels.cells import ONES
from diffvt._kernels.tiles import LONGEST
from diffvt_proofs.analysis.sizes.descriptors import definition
from diffvt_proofs.core.checks import INDUCTION, ROUND_TRIP
from diffvt_proofs.core.results import Undecided, Verdict
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.run.plan import plan
from diffvt_proofs.run.runner import run
from diffvt_proofs.symbolic.kernels.source import Edited, shipped_text
from diffvt_proofs.theorems import kernel_jobs as jobs
from diffvt_proofs.theorems.logic import Failed
from diffvt_proofs.theorems.scripts.kernels.contract import CONTRACTS
from diffvt_proofs.theorems.semantics.kernels.typed import Typist
from diffvt_proofs.theorems.statements.kernels.links import cell_kind
from diffvt_spec.compose import Composed, Stacked
from diffvt_spec.diff_vt import DiffVT

pytestmark = pytest.mark.xdist_group("induction")

SLOW = [
    ("lanes-too-long", "tiles.pack"),
    ("stretch-too-long", "tiles."),
    ("block-offset-dropped", "words.tally (0): the invariant of tally.start is kept"),
]


def edited(module, old, new):
    name = f"diffvt._kernels.{module}"
    assert shipped_text(name).count(old) == 1
    return ((name, shipped_text(name).replace(old, new)),)


@pytest.mark.parametrize(
    ("name", "obligation"),
    [
        *SLOW * bool(os.environ.get("DIFFVT_DEEP")),
        ("sum-narrowed", "tiles.tally (0): no value is lost at diffvt/_kernels/tiles.py"),
        ("last-tile-shifted", "grid_lanes.encode (Diff-VT in one cell): no word is left out"),
    ],
)
def test_a_fault_breaks_a_named_obligation_and_is_refuted(name, obligation):
    (result,) = run(plan(f"diff-vt/{name}", None, INDUCTION).checks, 1)
    assert result.verdict == Verdict.REFUTED
    assert result.counterexample["obligation"].startswith(obligation)
    assert result.counterexample["n"] >= 150


def test_a_control_is_not_caught_by_a_proof_that_is_stale(monkeypatch):
    monkeypatch.setitem(CONTRACTS, "grid_lanes.encode", lambda c: c.no_such_clause)
    monkeypatch.setattr(jobs, "_PROVED", {})
    (check,) = plan("diff-vt/last-tile-shifted", None, INDUCTION).checks
    with pytest.raises(Undecided, match="stale"):
        engine_for(check).run(replace(check, control=True), 0)


def test_a_fault_at_one_odd_length_is_refuted_at_the_solvers_values():
    (check,) = plan("diff-vt", None, INDUCTION, [ROUND_TRIP]).checks
    odd = Edited("diff-vt", "diffvt._kernels.grid", "status[b] = verdict", "status[b] = verdict or n == 777")
    found = engine_for(check).run(replace(check, build=odd), 1).counterexample
    assert found["n"] == 777
    assert "the result of the turn at diffvt/_kernels/grid.py:" in found["obligation"]


def test_a_broken_obligation_alone_refutes_nothing(monkeypatch):
    monkeypatch.setattr("diffvt_proofs.theorems.refuting.kernels.LONGEST", 12)
    (check,) = plan("diff-vt", None, INDUCTION, [ROUND_TRIP]).checks
    harmless = Edited(
        "diff-vt",
        "diffvt._kernels.grid_lanes",
        "done = min(start, len(words) - LANES)",
        "done = sorted((start, len(words) - LANES))[0]",
    )
    (result,) = run([replace(check, build=harmless)], 1)
    assert result.verdict == Verdict.UNDECIDED
    assert "sorted, but a search found no counterexample" in result.reason


def test_planes_by_name_gets_the_proof_of_every_error_model():
    proofs = [
        check for check in plan("planes").checks if (check.method, check.property) == (INDUCTION, ROUND_TRIP)
    ]
    assert {str(check.code.errors) for check in proofs} == {"upto:2", "edit", "burst:2"}


def test_a_wrong_spec_breaks_the_link_to_it():
    class Reversed(DiffVT):
        def gamma(self, x):
            return x

    with pytest.raises((Failed, Undecided)):
        jobs.decide([Reversed(n=1, q=4)], (), 60)


@pytest.mark.parametrize(
    ("new", "doubt"),
    [
        (
            "target[uint64(at + i)] = source[uint64(start + i)] - source[0]",
            "sub of uint8 and uint8 has the type uint64",
        ),
        ("target[uint64(at + i)] = uint64(i) < at", "lt of uint64 and int64"),
        ("target[uint64(at + i)] = uint64(i) if at else at", "float64"),
        ("target[uint64(at + i)] = ~source[0]", "invert"),
        ("target[uint64(at + i)] = int64(source[0]) - int64(source[1])", None),
    ],
)
def test_an_operation_that_numba_types_otherwise_is_noticed(new, doubt):
    typist = Typist(edited("checks", "target[uint64(at + i)] = source[uint64(start + i)]", new))
    typist.kernel("checks.transfer", np.zeros(1, np.uint8), 0, np.zeros(1, np.uint8), 0, 0)
    doubts = list(typist.doubts())
    assert any(doubt in found for found in doubts) if doubt else not doubts


def cells_of(spec):
    rows = spec.inner.parts if isinstance(spec, Composed) else [spec]
    return [row.parts if isinstance(row, Stacked) else [row] for row in rows]


@pytest.mark.parametrize(
    "n", [*range(4, 40), 254, 255, 1000, LONGEST, LONGEST + 1, 3 * LONGEST, 3 * LONGEST + 1]
)
def test_the_library_passes_the_arguments_that_the_proof_supposes(n):
    for text in (
        *(f"diff-vt:n={n},q=5,a=3,N={n + 7}", f"diff-vt:n={n},q=300", f"vt:n={n},a=2", f"vt:n={n},sub=1"),
        *(f"rows:n={n},q=3,t=3", f"planes:n={n},q=8,errors=burst:4", f"planes:n={n},q=4,errors=burst:3+sub"),
    ):
        code = diffvt.code(text)
        grid, rows = code._grid, cells_of(spec := definition(text))
        assert (grid.n, grid.t, grid.planes, grid.q) == (n, len(rows), len(rows[0]), rows[0][0].q)
        assert (grid.kind, grid.sub) == cell_kind(spec)
        assert code._coset_label.tolist() == [list(spec.coset)] == [[code._residue] * len(spec.coset)]
        for cell, *_ in rows:
            listed = grid.checks[: grid.split] if cell.n * grid.t >= n else grid.checks[grid.split :]
            period = 2 * cell.n if grid.sub else cell.n + grid.slack
            assert listed.tolist() == sorted(cell.checks)
            assert cell.moduli == (period * (1 if grid.kind == ONES else grid.q),)
        assert code._fits_lanes == (code.q <= 256 and 2 * grid.t <= n <= LONGEST * grid.t - grid.slack)
