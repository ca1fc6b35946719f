"""The library in a fresh process, with a kernel cache that is cold, contested or out of reach."""

import os
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import diffvt

ONE_KERNEL = """
import diffvt
print(diffvt.__file__, diffvt.VT(4).contains([[1, 0, 0, 1], [1, 0, 1, 1]]).tolist())
"""


def python(script, **options):
    return subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True, **options)


@pytest.fixture
def cold(tmp_path):
    """A copy of the package with no cache, and an environment that imports it."""
    shutil.copytree(
        Path(diffvt.__file__).parent, tmp_path / "diffvt", ignore=shutil.ignore_patterns("__pycache__")
    )
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"}
    return {**environment, "PYTHONPATH": str(tmp_path)}


def test_two_cold_starts_at_once_leave_a_cache_that_works(cold, tmp_path):
    expected = f"{tmp_path / 'diffvt' / '__init__.py'} [True, False]\n"
    for process in [python(ONE_KERNEL, env=cold) for _ in range(2)]:
        assert process.communicate()[0] == expected
    cached = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}
    assert python(ONE_KERNEL, env=cold).communicate()[0] == expected
    assert cached == {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")} != {}


def test_it_works_where_no_cache_can_be_written(cold, tmp_path):
    # A file in the place of each folder stops even the superuser.
    for folder in [path for path in tmp_path.rglob("*") if path.is_dir()]:
        (folder / "__pycache__").touch()
    (tmp_path / "home").touch()
    cold |= {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": str(tmp_path / "home")}
    assert python(ONE_KERNEL, env=cold).communicate()[0].endswith("[True, False]\n")
    assert not list(tmp_path.rglob("*.nbc"))


def test_it_works_where_the_cache_does_not_fit(cold, tmp_path):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))"
    cold |= {"PYTHONDONTWRITEBYTECODE": "1"}
    assert python(limit + ONE_KERNEL, env=cold).communicate()[0].endswith("[True, False]\n")
    assert not list(tmp_path.rglob("*.nb[ci]"))


def test_a_used_code_unpickles_in_a_fresh_process():
    code = diffvt.Rows(12, 4, 2)
    word = code.encode([1] * code.k).tolist()
    script = f"import pickle; print(pickle.loads({pickle.dumps(code)!r}).decode({word[2:]}).tolist())"
    assert python(script).communicate()[0] == f"{[1] * code.k}\n"


@pytest.mark.parametrize(
    ("statement", "absent"),
    [
        ("import diffvt", "z3 sympy diffvt_spec"),
        ("from diffvt_cli.main import run; run(['--help']); run(['verify', '--help'])", "numba z3 sympy"),
        ("from diffvt_spec import baselines, burst, certified, marker, upto", "numpy diffvt"),
    ],
)
def test_heavy_libraries_stay_unloaded(statement, absent):
    script = f"import sys; {statement}; print([name for name in {absent.split()} if name in sys.modules])"
    assert python(script).communicate()[0].endswith("[]\n")
