"""Output is written whole or not at all, however the command ends."""

import gzip
import os
import resource
import shlex
import signal
import subprocess
import sys
import time

import pytest

from commands import command

CODE = "diff-vt:n=10,q=3"
DECODE = [sys.executable, "-c", "from diffvt_cli.main import main; main()", "decode", CODE]
MANY = b"112222100\n" * 300_000


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "out"
    path.write_text("old\n")
    return path


def untouched(old):
    return list(old.parent.iterdir()) == [old] and old.read_text() == "old\n"


def test_a_file_is_replaced_through_its_link_and_keeps_its_mode(old):
    old.chmod(0o600)
    link = old.with_name("link")
    link.symlink_to(old)
    assert command("encode", CODE, "-o", link, stdin="220011")[:2] == (0, "")
    assert (old.read_text(), old.stat().st_mode & 0o777, link.is_symlink()) == ("1121222100\n", 0o600, True)


@pytest.mark.skipif(os.geteuid() != 0, reason="only the superuser can give a file away")
@pytest.mark.parametrize("may_give_away", [True, False])
def test_a_file_keeps_its_owner_and_group(old, may_give_away, monkeypatch):
    def refuse(*arguments):
        raise PermissionError

    os.chown(old, 1234, 5678)
    if not may_give_away:
        monkeypatch.setattr("os.chown", refuse)
    assert command("encode", CODE, "-o", old, stdin="220011").status == 0
    assert (old.read_text(), old.stat().st_uid, old.stat().st_gid) == ("1121222100\n", 1234, 5678)
    assert list(old.parent.iterdir()) == [old]


def test_a_report_replaces_no_input(tmp_path):
    files = {
        "words.txt": "0011\n0111\n",
        "ball.py": "from pathlib import Path\nimport near\n"
        "Path(__file__).with_name('rates.csv').read_text()\n"
        "def ball(x, q): return [x[1:]]",
        "near.py": "",
        "rates.csv": "1,2",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    ball = f"{tmp_path / 'ball.py'}:ball"
    for name in files:
        ran = command(
            "verify", "--codebook", tmp_path / "words.txt", "--ball", ball, "--report", tmp_path / name
        )
        assert (ran.status, "is also the input" in ran.err) == (2, True), name
    with (tmp_path / "words.txt").open() as piped:
        verify = [*DECODE[:3], "verify", "--codebook", "-", "--report", piped.name]
        assert subprocess.run(verify, stdin=piped, check=False).returncode == 2
    assert {name: (tmp_path / name).read_text() for name in files} == files


@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
def test_a_lost_remark_changes_neither_the_status_nor_the_output(redirection):
    line = f"{shlex.join(DECODE)} {redirection}"
    ran = subprocess.run(line, shell=True, input=b"112222100", stdout=subprocess.PIPE, check=False)
    assert (ran.returncode, ran.stdout) == (0, b"220011\n")


def test_the_name_asks_for_compression(tmp_path):
    command("encode", CODE, "-o", tmp_path / "out.gz", stdin="220011")
    assert gzip.decompress((tmp_path / "out.gz").read_bytes()) == b"1121222100\n"


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        command("encode", CODE, "-o", tmp_path / "pipe", stdin="220011")
        assert pipe.read() == b"1121222100\n"


def test_an_open_stream_is_added_to_and_not_replaced(old):
    with old.open("a") as log:
        command("encode", CODE, "-o", f"/dev/fd/{log.fileno()}", stdin="220011")
    assert old.read_text() == "old\n1121222100\n"


def test_any_command_reports_a_full_disk(monkeypatch):
    def full(*arguments):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("diffvt_cli.report.simulation.table", full)
    assert command("simulate", CODE, "--trials", 1) == (2, "", "diffvt: No space left on device\n")


def test_a_late_fault_leaves_the_old_file(old):
    cut_short = gzip.compress(MANY)[:-20]
    status, _, err = command("decode", CODE, "-o", old, "--report", old.with_name("r"), stdin=cut_short)
    assert (status, "cut short" in err, untouched(old)) == (2, True, True)


@pytest.mark.parametrize("option", ["-o", "--report"])
def test_the_input_is_never_overwritten(old, option):
    link = old.with_name("link")
    link.hardlink_to(old)
    for name in (old, link):
        assert "is also the input" in command("decode", CODE, old, option, name).err
    assert old.read_text() == link.read_text() == "old\n"


def test_a_redirected_input_is_not_appended_to(old):
    with old.open() as source, old.open("a") as sink:
        assert subprocess.run(DECODE, stdin=source, stdout=sink, check=False).returncode == 2
    assert untouched(old)


def test_outputs_that_cannot_be_written(old):
    assert "both go to" in command("decode", CODE, "-o", old, "--report", old).err
    assert "both go to standard output" in command("decode", CODE, "--report", "-").err
    assert "Is a directory" in command("decode", CODE, "-o", old.parent).err
    assert "No such file" in command("decode", CODE, "-o", old, "--report", old.parent / "no" / "r").err
    assert untouched(old)


def test_a_disk_that_fills_up(old):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1_500_000, 1_500_000))

    ran = subprocess.run([*DECODE, "-o", old], input=MANY, capture_output=True, preexec_fn=limit, check=False)
    assert (ran.returncode, ran.stderr.decode()) == (2, f"diffvt: cannot write {old}: File too large\n")
    assert untouched(old)


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    ran = subprocess.run(DECODE, input=b"112222100", stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (ran.returncode, ran.stderr) == (141, b"")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_leaves_the_old_file(old, number):
    def heed_it():  # A job in the background inherits "ignore".
        signal.signal(number, signal.SIG_DFL)

    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*DECODE, "-o", old], preexec_fn=heed_it, **pipes) as process:
        process.stdin.write(MANY)
        process.stdin.flush()
        while process.poll() is None and not any(p.stat().st_size for p in old.parent.glob(".*.part")):
            time.sleep(0.01)
        process.send_signal(number)
        _, err = process.communicate(timeout=60)
    assert (process.returncode, err, untouched(old)) == (128 + number, b"", True)


def test_a_terminal_gets_a_progress_bar(tmp_path):
    controller, terminal = os.openpty()
    environment = os.environ | {"TERM": "xterm"}
    subprocess.run(
        [*DECODE, "-o", tmp_path / "out"], input=MANY, stderr=terminal, env=environment, check=True
    )
    os.close(terminal)
    with open(controller, "rb", buffering=0) as screen:
        assert b"Decoding" in screen.read(4096)
