"""Searches that are interrupted, killed or lose a worker, and what the next run may trust.

`communicate` returns only when every process that holds the pipes has ended, so it also finds orphans.
"""

import os
import shutil
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

import diffvt_spec
from commands import command
from diffvt_proofs.run import checkpoints, fingerprint
from diffvt_proofs.run.checkpoints import Checkpoints, Reached
from diffvt_proofs.run.plan import plan
from diffvt_proofs.run.runner import run
from diffvt_proofs.usercode.loading import Loader
from searches import PROVED, SEARCH, diffvt, reached, scratch, started, until, verdicts

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses signals")


folder = pytest.fixture(scratch, autouse=True, name="folder")


def saved(folder):
    return [path for path in folder.glob("cache/diffvt/checkpoints/*") if "draft" not in path.name]


def test_a_killed_run_resumes_and_leaves_no_worker(folder):
    (folder / "stall").touch()
    with diffvt(*SEARCH, "--workers", 2) as process:
        reached(folder)
        until(lambda: len(saved(folder)) == 2)
        process.kill()
        process.communicate(timeout=60)
    (folder / "stall").unlink()
    with diffvt(*SEARCH, "--workers", 1, "--resume") as process:
        out, err = process.communicate(timeout=120)
    assert (process.returncode, verdicts(out), "Resuming after" in err) == (0, PROVED, True)
    assert not saved(folder)


@pytest.mark.parametrize(("workers", "number"), [(2, signal.SIGINT), (1, signal.SIGTERM)])
def test_a_signal_reports_what_was_decided(workers, number, folder):
    (folder / "stall").touch()
    with diffvt(*SEARCH, "--workers", workers) as process:
        reached(folder)
        until(lambda: len(saved(folder)) == 2)
        os.killpg(process.pid, number)
        out, err = process.communicate(timeout=60)
    first, (verdict, cases, reason) = verdicts(out)
    assert (process.returncode, first, verdict, reason) == (3, PROVED[0], "undecided", "interrupted")
    assert 0 < cases < PROVED[1][1]
    assert [line[:12] for line in err.splitlines() if line != "chatter"] == ["Interrupted:"]


def test_ctrl_c_stops_a_solver_query():
    checks = plan("diff-vt", {"n": [24]}, "smt", ["disjoint-balls"]).checks
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT))
    try:
        timer.start()
        [result] = run(checks, 1)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert (result.verdict, result.reason) == ("undecided", "interrupted")


def test_a_users_function_starts_afresh_unless_it_is_asked_to_resume(folder):
    """Its file is the same, but what it reads may not be."""
    (folder / "stall").touch()
    with diffvt(*SEARCH, "--workers", 1) as process:
        reached(folder)
        os.killpg(process.pid, signal.SIGINT)
        process.communicate(timeout=60)
    (folder / "stall").unlink()
    assert saved(folder)
    with diffvt(*SEARCH, "--workers", 1) as process:
        out, err = process.communicate(timeout=120)
    assert (verdicts(out), "Starting afresh" in err, "Resuming" in err) == (PROVED, True, False)


def test_a_worker_that_dies_is_replaced(folder, capfd):
    (folder / "crash-once").touch()
    ran = command(*SEARCH, "--workers", 2)
    assert (ran.status, verdicts(ran.out)) == (0, PROVED)
    assert not (folder / "crash-once").exists()
    assert set(capfd.readouterr().err.split()) <= {"chatter"}


def test_a_shard_that_always_kills_its_worker_is_undecided(folder, capfd):
    (folder / "crash").touch()
    ran = command(*SEARCH, "--workers", 2)
    assert (ran.status, "worker process dies" in verdicts(ran.out)[1][2]) == (3, True)
    assert "Traceback" not in capfd.readouterr().err


@pytest.fixture
def halted(folder):
    """Stops a search of 16 shards after three. Gives a function that runs it and counts the shards taken."""
    checks, store = plan("diff-vt", {"n": [12]}, "exhaustive", ["disjoint-balls"]).checks, folder / "store"

    def finish(stop_after=None, **options):
        steps = []

        def progress(done, check):
            steps.append(done)
            if len(steps) == stop_after:
                raise KeyboardInterrupt

        [result] = run(checks, 1, progress, checkpoints=Checkpoints(store, **options))
        assert stop_after or (result.verdict, result.cases) == ("proved", 4**12)
        return len(steps)

    finish(stop_after=3)
    return finish


def test_only_the_remaining_shards_run(halted):
    assert halted() == 13
    assert halted(stop_after=16) == 16


def test_a_fresh_run_takes_every_shard(halted):
    assert halted(resume=False) == 16


def test_changed_code_is_not_trusted(halted, monkeypatch):
    monkeypatch.setattr(checkpoints, "fingerprint", lambda: "other")
    assert halted() == 16


def test_damaged_checkpoints_are_ignored(folder):
    [check], store = (
        plan("diff-vt", {"n": [12]}, "exhaustive", ["disjoint-balls"]).checks,
        Checkpoints(folder / "store"),
    )
    store.save(check, 16, Reached(3, 300, 0.5))
    [path] = store.folder.iterdir()
    whole = path.read_bytes()
    assert store.load(replace(check, timeout=1), 16) == Reached(3, 300, 0.5)
    assert store.load(check, 64) is store.load(replace(check, code=replace(check.code, N=13)), 16) is None
    for damaged in [
        *(whole[:i] for i in range(len(whole))),
        whole.replace(b"[3", b"[9"),
        b"\xff\0",
        b"{}",
        b"7",
    ]:
        path.write_bytes(damaged)
        assert store.load(check, 16) is None


def test_runs_can_share_a_folder(folder):
    [check] = plan("diff-vt", {"n": [12]}, "exhaustive", ["disjoint-balls"]).checks

    def work(shards):
        store = Checkpoints(folder / "store", note=pytest.fail)
        for _ in range(50):
            store.save(check, 16, Reached(shards, 100 * shards, 0.0))
            found = store.load(check, 16)
            assert found.cases == 100 * found.shards

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(1, 5)))


def test_a_folder_that_cannot_be_written_stops_nothing(folder):
    notes, [check] = [], plan("diff-vt", {"n": [4]}, "exhaustive", ["disjoint-balls"]).checks
    store = Checkpoints(folder / "mine.py" / "store", note=notes.append)
    for _ in range(2):
        store.save(check, 1, Reached(1, 1, 0.0))
    assert len(notes) == 1


@pytest.mark.parametrize("changed", ["user.py", "early.py", "late/part.py"])
def test_the_digest_covers_what_a_file_depends_on(changed, folder):
    (folder / "late").mkdir()
    files = {
        "user.py": "import early\ndef f(x, q):\n    from late import part\n",
        "early.py": "",
        "late/part.py": "",
    }

    def digest():
        for name, text in files.items():
            (folder / name).write_text(text)
        with Loader() as loader:
            return loader.load("user.py:f").digest

    before = digest()
    assert digest() == before
    files[changed] += "2\n"
    assert digest() != before


def test_the_fingerprint_covers_sources_and_libraries(folder, monkeypatch):
    copy = Path(shutil.copytree(Path(diffvt_spec.__file__).parent, folder / "diffvt_spec"))
    monkeypatch.setattr(diffvt_spec, "__file__", str(copy / "__init__.py"))
    seen = [fingerprint.fingerprint.__wrapped__()]
    assert seen == [fingerprint.fingerprint()]
    (copy / "words.py").write_text("")
    seen.append(fingerprint.fingerprint.__wrapped__())
    monkeypatch.setattr(fingerprint.numba, "__version__", "0")
    assert len({*seen, fingerprint.fingerprint.__wrapped__()}) == 3


def test_the_search_needs_no_writable_folder(folder):
    """A file in the place of each cache folder stops even root from writing there."""
    import diffvt_proofs

    copy = folder / "install" / "diffvt_proofs"
    shutil.copytree(Path(diffvt_proofs.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "bounded" / "exhaustive" / "__pycache__").touch()
    script = (
        f"import sys; sys.path.insert(0, {str(copy.parent)!r}); import diffvt_proofs; "
        "diffvt_proofs.assert_proved(syndrome=lambda x, q: x[0] == x[1] or x, n=2); "
        "print(diffvt_proofs.__file__)"
    )
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(folder / "mine.py"))
    with started("-c", script, **nowhere) as process:
        out, err = process.communicate(timeout=120)
    assert (process.returncode, err, out.startswith(str(copy))) == (0, "", True)
