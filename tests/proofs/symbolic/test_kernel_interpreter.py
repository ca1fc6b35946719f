"""The two runners of the kernels' source against compiled execution, and what they must notice."""

import pkgutil
import re
from dataclasses import replace

import numpy as np
import pytest

from diffvt import Status, _kernels
from diffvt._kernels import lanes, words
from diffvt._registry import CODES as SHIPPED
from diffvt_proofs.bounded.kernels import samples
from diffvt_proofs.bounded.kernels.exact import SMALL, inputs
from diffvt_proofs.bounded.kernels.goals import Run, Setting
from diffvt_proofs.core.checks import MATCHES, NO_OVERFLOW, SAFETY, SMT
from diffvt_proofs.core.results import Undecided, Verdict
from diffvt_proofs.core.scopes import parse_target
from diffvt_proofs.core.trials import Trial
from diffvt_proofs.run.engines import engine_for
from diffvt_proofs.run.plan import plan, suite
from diffvt_proofs.run.runner import run
from diffvt_proofs.suite import FAMILIES
from diffvt_proofs.symbolic.bits import BitSolver
from diffvt_proofs.symbolic.kernels.checked import checked_copy
from diffvt_proofs.symbolic.kernels.source import Edited, shipped_text
from diffvt_proofs.symbolic.substitution import Substitution
from diffvt_proofs.symbolic.terms import in_order
from mutants import steps


def planned(target, prop=MATCHES):
    return plan(*parse_target(target), SMT, [prop], budget=float("inf")).checks[0]


def test_the_copy_runs_the_code_that_numba_compiles():
    copy = checked_copy()
    assert copy.module(words.__name__).mend.__code__ == words.mend.py_func.__code__
    assert copy.module(lanes.__name__).load.__code__ == lanes.load.py_func.__code__


def test_every_size_of_a_block_is_shrunk():
    modules = (f"{_kernels.__name__}.{module.name}" for module in pkgutil.iter_modules(_kernels.__path__))
    constants = {name for m in modules for name in re.findall(r"^([A-Z_]+) = [0-9]+$", shipped_text(m), re.M)}
    assert constants - {"LONGEST", "NOWHERE", "CHOICES", "FARTHEST"} == set(dict(SMALL))


def test_sizes_shrink_in_every_module_that_imports_them():
    copy = checked_copy(SMALL)
    assert copy.module(f"{_kernels.__name__}.tiles").LANES == 4
    assert (copy.module(words.__name__).BLOCK, copy.module(words.__name__).WIDTH) == (3, 2)
    assert (lanes.LANES, words.BLOCK, words.WIDTH) == (64, 256, 64)


@pytest.mark.parametrize(
    ("target", "rows"),
    [
        ("diff-vt:n=7,q=4", 2),
        ("diff-vt:n=7,q=4", 5),
        ("diff-vt:n=4,q=300,N=6,p=7", 1),
        ("vt:n=7,sub=1", 1),
        ("tight-svt:n=4,q=3,P=2", 1),
        ("rll:n=8,q=2,ell=5", 1),
        ("planes:n=4,q=4,errors=upto:2", 1),
        ("planes:n=4,q=4,errors=edit", 4),
        ("marker:n=10,q=2,errors=edit", 1),
        ("upto:n=5,q=2,t=2,delta=5", 1),
    ],
)
def test_the_symbolic_run_gives_what_compiled_code_gives(target, rows):
    check, random = planned(target), np.random.default_rng(1)
    code, seen = check.code, set()
    for group in inputs(code):
        symbolic = Run(check, group, Setting(rows, SMALL), BitSolver(60))
        results = [v for call in symbolic.results.values() for row in call for v in row]
        memory = [a for v in results for a in in_order(v, {}) if str(a.arguments[0]).startswith("memory")]
        for _ in range(6):
            batch = tuple(map(tuple, random.integers(code.q, size=(rows, symbolic.length)).tolist()))
            if group and code.k and random.random() < 0.5:
                x = code.encode(batch[0][: code.k])
                batch = (tuple(x[i - 1] for i in group.shapes[-1]), *batch[1:])
            coset = code.with_coset(code.label((*batch[0], *[0] * code.n)[: code.n]))
            unknowns = (*sum(symbolic.batch, ()), *symbolic.residues)
            value = Substitution(unknowns, (*sum(batch, ()), *coset.coset[: len(symbolic.residues)]))
            value.done |= dict.fromkeys(memory, 1)
            compiled = Trial(coset, batch, group is None, group and group.window).outputs(check.build(coset))
            for call, expected in compiled.items():
                got = [list(map(value, row)) for row in symbolic.results[call]]
                if call in ("correct", "decode"):
                    got = [[*row[:-1], Status(row[-1]).name] for row in got]
                    seen.update(row[-1] for row in got)
                    # A kernel leaves zeros in a failed row, and the Python around it then marks the row.
                    mark = 255 if code.q <= 256 else 65535
                    got = [[s or mark for s in row] if row[-1] == "FAILED" else row for row in got]
                assert got == ([[flag] for flag in expected] if call == "contains" else expected)
    assert seen - {"FAILED"}


@pytest.mark.parametrize(
    "target",
    [
        "diff-vt:n=63,q=4",
        "diff-vt:n=254,q=256",
        "diff-vt:n=255,q=2",
        "diff-vt:n=257,q=5",
        "diff-vt:n=513,q=65536",
        "vt:n=513,sub=1",
        "rows:n=254,q=256,t=1",
        "planes:n=254,q=4,errors=edit",
        "planes:n=255,q=2,errors=upto:2",
    ],
)
def test_compiled_code_matches_the_spec_on_samples_across_the_real_blocks(target):
    check = planned(target)
    for rows in (2, lanes.LANES + 1):
        for trial in samples.trials(check.code, rows, count=2 if rows == 2 else 1):
            assert trial.counterexample(check.build(trial.coset)) is None


@pytest.mark.parametrize(
    "target",
    [
        "diff-vt:n=9,q=4",
        "rows:n=9,q=3,t=2",
        "upto2:n=6,q=4,ell=3",
        "certified:n=9,q=2,errors=single,salt=1,checks=5",
    ],
)
def test_the_checked_run_gives_what_compiled_code_gives(target):
    check, copy = planned(target), checked_copy(SMALL)
    for trial in samples.trials(check.code, 5):
        compiled = check.build(trial.coset)
        assert trial.outputs(copy.twin(compiled)) == trial.outputs(compiled)


def outcome(target, prop, module, old, new):
    build = Edited(target.partition(":")[0], f"{_kernels.__name__}.{module}", old, new)
    return run([replace(planned(target, prop), build=build)], 1)[0]


@pytest.mark.parametrize(
    ("module", "old", "new", "reason"),
    [
        ("words", "reach *= 2", "reach *= 1", "may never end"),
        ("words", "word[length] = 0", "word[length] = sorted(word)[0]", "no symbolic form"),
        ("words", "no such phrase", "", "exactly once"),
    ],
)
def test_what_cannot_be_run_is_undecided(module, old, new, reason):
    result = outcome("diff-vt:n=3,q=3", SAFETY, module, old, new)
    assert result.verdict == Verdict.UNDECIDED
    assert reason in result.reason


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("result += start * int64(part)", "result += 2 * start * int64(part)"),
        ("BLOCK = 256", "BLOCK = 512"),
    ],
)
def test_a_sum_whose_range_is_too_wide_at_the_limits_is_not_proved(old, new):
    build = Edited("diff-vt", f"{_kernels.__name__}.checks", old, new)
    check = replace(planned("diff-vt:n=10000000,q=65536", NO_OVERFLOW), build=build)
    with pytest.raises(Undecided, match="fails, but a search found no counterexample"):
        engine_for(check).run(check, 0)


@pytest.mark.parametrize("module", steps.CASES)
def test_steps_pass_their_cases(module):
    assert steps.broken(module) is None


def test_a_wrong_step_is_found():
    name = f"{_kernels.__name__}.locator"
    edited = shipped_text(name).replace("count % 4 == 0 and", "count % 4 == 0 or")
    assert steps.broken("locator", ((name, edited),)).function == "locate"


@pytest.mark.parametrize("name", sorted(set(SHIPPED) - {"certified", "constrained"}))
def test_every_shipped_code_has_a_proof_of_its_kernels(name):
    assert (MATCHES, SMT) in {(check.property, check.method) for check in suite(FAMILIES[name], deep=True)}
