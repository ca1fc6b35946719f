"""`--scheduler`, on a Dask cluster that listens on the loopback interface alone."""

import decimal
import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import psutil
import pytest

from awkward import FILES, by_brute_force, requests
from commands import command
from diffvt_proofs.run import cluster, sending
from diffvt_proofs.run.requests import Request, plan_request
from diffvt_proofs.usercode import Loader, process
from searches import PROVED, SEARCH, reached, scratch, started, until, verdicts

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses signals")

LOOPBACK = ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", "--no-dashboard"]


folder = pytest.fixture(scratch, autouse=True, name="folder")


@pytest.fixture(autouse=True)
def loopback_alone(monkeypatch):
    """Given no host, Dask would look up the route to a public one."""

    def own_address(host, *_, **__):
        assert host == "127.0.0.1"
        return host

    monkeypatch.setattr(distributed.utils, "_get_ip", own_address)


@pytest.fixture
def local(folder):
    """A scheduler in this process, with no worker."""
    options = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", scheduler_port=0, scheduler_kwargs=options
    ) as made:
        yield made


def start_workers(stack, local, folder, count, prelude=""):
    """They start in an empty folder."""
    (folder / "elsewhere").mkdir()
    os.chdir(folder / "elsewhere")
    arguments = [
        "-c",
        f"{prelude}\nfrom distributed.cli.dask_worker import main; main()",
        local.scheduler_address,
        "--nthreads=1",
        "--no-nanny",
    ]
    for _ in range(count):
        stack.enter_context(started(*arguments, *LOOPBACK, "--local-directory", "."))
    os.chdir(folder)
    until(lambda: len(local.scheduler.workers) == count)


def test_a_killed_worker_changes_nothing_and_a_foreign_one_is_refused(local, folder, monkeypatch):
    def kill_midway():
        os.kill(psutil.Process(reached(folder)).parent().ppid(), signal.SIGKILL)  # The worker, not a copy.
        (folder / "stall").unlink()

    address = ["--scheduler", local.scheduler_address]
    with ExitStack() as stack:
        start_workers(stack, local, folder, 2)
        (folder / "stall").touch()
        killed = stack.enter_context(ThreadPoolExecutor(1)).submit(kill_midway)
        ran = command(*SEARCH, *address)
        killed.result()
        assert (ran.status, verdicts(ran.out)) == (0, PROVED)
        assert (len(local.scheduler.workers), len(list(folder.glob("reached-*")))) == (1, 2)

        wrong = ["verify", "diff-vt/modulus-qn-1", "--n", 11, "--property", "disjoint-balls"]
        assert command(*wrong, *address).out == command(*wrong, "--workers", 1).out != ""

        # Each shard carries the fingerprint, which is what catches a worker that joins later.
        monkeypatch.setattr(sending, "fingerprint", lambda: "other")
        ran = command(*SEARCH, *address)
        assert (ran.status, ran.out, "cannot be trusted" in ran.err) == (2, "", True)


def test_every_way_of_running_a_function_gives_the_plain_verdict(local, folder, monkeypatch):
    for name, text in FILES.items():
        (folder / name).write_text(text)
    ways = [["--workers", 1], ["--workers", 2], ["--scheduler", local.scheduler_address]]
    cases = list(requests(seed=0))
    plain = by_brute_force(cases)
    with ExitStack() as stack:
        start_workers(stack, local, folder, 1)
        for (function, n), is_right in zip(cases, plain, strict=True):
            for way in ways:
                with decimal.localcontext(), np.printoptions():  # The files change these.
                    ran = command("verify", "--syndrome", function, "--n", n, "--q", 2, *way)
                assert ran.status == (0 if is_right else 1), (function, n, way, ran)

        monkeypatch.setenv("MODULUS", "3")  # The worker has started without it.
        ran = command("verify", "--syndrome", "environment.py:f", "--n", 6, "--q", 2, *ways[2])
        assert (ran.status, "other answers on a worker" in ran.err) == (2, True)
    assert min(plain.count(True), plain.count(False)) >= len(plain) // 3


@pytest.mark.parametrize("name", ["imports_late.py", "reads_a_file.py"])
@pytest.mark.parametrize("theirs", [None, "M = 99"])
def test_a_worker_that_lacks_the_files_is_sent_them(name, theirs, folder):
    for file, text in FILES.items():
        (folder / file).write_text(text)
    with Loader() as loader:
        request = Request(syndrome=loader.load(f"{name}:f"), grid={"n": [6, 7], "q": [2]})
        parcels = [sending.parcel(check, f"{name} {theirs}") for check in plan_request(request).checks]
    for file in FILES:
        (folder / file).write_text(theirs) if theirs else (folder / file).unlink()
    try:
        assert [bool(sending.run_sent(parcel, 0).counterexample) for parcel in parcels] == [False, True]
    finally:
        process.stop()


def test_a_worker_with_another_library_is_named(local, folder):
    with ExitStack() as stack:
        start_workers(stack, local, folder, 1, "import z3; z3.get_version_string = lambda: '4.0'")
        ran = command(*SEARCH, "--scheduler", local.scheduler_address)
        assert (ran.status, ran.out, ran.err.count("\n")) == (2, "", 1)
        assert f"{next(iter(local.scheduler.workers))} has different code" in ran.err


def test_a_cluster_with_no_worker_is_undecided(local, monkeypatch):
    monkeypatch.setattr(cluster, "IDLE_SECONDS", 0.5)
    ran = command(*SEARCH, "--scheduler", local.scheduler_address)
    assert (ran.status, verdicts(ran.out)) == (
        3,
        [("undecided", 0, "the cluster had no worker for 0.5 s")] * 2,
    )


def test_a_lost_scheduler_is_undecided(local):
    with ThreadPoolExecutor(1) as pool:
        closed = pool.submit(lambda: until(lambda: local.scheduler.tasks) and local.close())
        ran = command(*SEARCH, "--scheduler", local.scheduler_address)
        closed.result()
    assert (ran.status, verdicts(ran.out)) == (3, [("undecided", 0, "the scheduler was lost")] * 2)


def test_a_scheduler_that_is_not_there(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        for address in (f"tcp://127.0.0.1:{closed.getsockname()[1]}", "nonsense://", ""):
            ran = command("verify", "diff-vt", "--n", 3, "--scheduler", address)
            assert (ran.status, ran.err.count("\n"), "scheduler" in ran.err) == (2, 1, True)


def test_without_dask(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    ran = command("verify", "diff-vt", "--n", 3, "--scheduler", "tcp://127.0.0.1:1")
    assert (ran.status, "diffvt[cluster]" in ran.err) == (2, True)
