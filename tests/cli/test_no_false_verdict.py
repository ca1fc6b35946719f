"""The verifier checks exactly what it was given, or says why not. It tidies and guesses nothing."""

import functools
import json
import multiprocessing
import os
import random
import signal
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

import numpy as np
import pytest

import diffvt
from commands import command
from diffvt_proofs import assert_proved, verify
from diffvt_spec.diff_vt import DiffVT
from diffvt_spec.errors import SINGLE
from diffvt_spec.vt import VT

SYNDROME = "def f(x, q):\n    return sum(i * s for i, s in enumerate(x, 1)) % (len(x) + 1)\n"
LOOPS = (
    "import numba, numpy as np, os, pathlib\n"
    "@numba.njit\n"
    "def spin(x):\n"
    "    while x[0] >= 0:\n"
    "        x[0] = (x[0] + 1) % 7\n"
    "    return x\n"
    "def g(read, n, q, a):\n"
    "    spin(np.array([-1]))\n"
    "    pathlib.Path('spinning').write_text(str(os.getpid()))\n"
    "    return spin(np.array([1]))\n"
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "path", list(sys.path))


def results(*arguments):
    ran = command("verify", *arguments, "--json", "--workers", 1)
    assert ran.out, ran.err
    return json.loads(ran.out)["results"]


def started(*arguments, **options):
    line = [sys.executable, "-m", "diffvt_cli", "verify", *map(str, arguments)]
    return subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def vt_syndrome(x, q):
    return sum(i * s for i, s in enumerate(x, 1)) % (len(x) + 1)


def verdicts(*arguments, **options):
    return [result.verdict for result in verify(*arguments, **{"workers": 1, **options})]


def test_a_repeated_word_is_a_collision_unless_it_is_dropped_on_request():
    Path("words.fa").write_text(">a\nAACC\n>a\nAACC\n>c\nGGTT\n")
    (result,) = results("--codebook", "words.fa", "--errors", "single")
    assert (result["verdict"], result["counterexample"]["names"]) == ("refuted", ["a", "a"])
    assert results("--codebook", "words.fa", "--errors", "single", "--unique")[0]["verdict"] == "proved"
    with pytest.raises(AssertionError):
        assert_proved(codebook=[(0, 0, 1, 1), (0, 0, 1, 1)])
    assert_proved(codebook=[(0, 0, 1, 1), (0, 0, 1, 1), (1, 1, 0, 0)], unique=True)


@pytest.mark.parametrize(
    "text", ["AAAAAA,CCCCCC\nAAAAAC,GGGGGG\n", '["AAAA","AAAC"]\n', "AAAA AAAC\n", "1,0110\n2,0111\n"]
)
def test_fields_are_not_joined_into_one_word(text):
    Path("words.txt").write_text(text)
    assert command("verify", "--codebook", "words.txt", "--errors", "edit").status in (1, 2)


def test_a_decoder_gets_one_type_of_read():
    def needs(for_deletions, for_insertions):
        def decoder(read, n, q, a):
            assert len(read) == n or isinstance(read, for_deletions if len(read) < n else for_insertions)
            return VT(n=n, a=a).correct(tuple(read))

        return verify("vt", decoder=decoder, n=4, workers=1)[0]

    assert needs(list, tuple).verdict == needs(tuple, list).verdict == "refuted"
    for kind in (list, tuple):
        result = needs(kind, kind)
        assert (result.verdict, f"{kind.__name__}s" in result.scope) == ("proved", True)


def test_a_decoder_that_fails_quietly_on_a_tuple_is_not_refuted():
    def decoder(read, n, q, a):
        words = ([j >> i & 1 for i in range(n)] for j in range(2**n))
        coset = (c for c in words if vt_syndrome(c, q) == a)
        return next((c for c in coset if read in [list(y) for y in SINGLE.ball(tuple(c), q)]), None)

    assert verdicts("vt", decoder=decoder, n=4) == ["proved"] * 2


def test_a_syndrome_or_ball_that_is_quietly_another_on_tuples_is_not_proved():
    def syndrome(x, q):
        return 0 if x[:2] == [1, 1] else vt_syndrome(x, q)

    def ball(x, q):
        return [x, *([[1, 0, *x[2:]], [0, 0, *x[2:]][:1]] if x[:2] == [0, 1] else [])]

    for parts in ({"syndrome": syndrome}, {"syndrome": vt_syndrome, "ball": ball}):
        (result,) = verify(**parts, n=6, q=2, workers=1)
        assert (result.verdict, "treat both alike" in result.reason) == ("undecided", True)
    assert verdicts(syndrome=lambda x, q: (str(x[:0]), vt_syndrome(x, q)), n=4, q=2) == ["proved"]


@pytest.mark.parametrize(
    "is_wrong", [lambda x, a: a == 0 and sum(x) > 9, lambda x, a: bytes(60) in bytes(x).strip(b"\0")]
)
def test_a_sample_has_the_usual_coset_and_long_runs(is_wrong):
    def decoder(read, n, q, a):
        word = diffvt.VT(n, a).correct(read).tolist()
        return None if is_wrong(word, a) or is_wrong([1 - bit for bit in word], -1) else word

    assert verdicts("vt", decoder=decoder, n=150, method="sample") == ["refuted"] * 2


def test_two_files_may_not_import_different_neighbours_of_one_name():
    for place in ("one", "two"):
        Path(place).mkdir()
        Path(place, "mycodes.py").write_text(SYNDROME)
        Path(place, "check.py").write_text("def f(x, q):\n    import mycodes\n")
    ran = command("verify", "--syndrome", "one/check.py:f", "--ball", "two/check.py:f", "--n", 3)
    assert (ran.status, "rename it" in ran.err) == (2, True)


def test_a_decoder_gets_the_label_as_it_was_returned():
    def decoder(read, n, q, a):
        return VT(n=n, a=a[0]).correct(tuple(read)) if isinstance(a, list) else None

    assert verdicts(syndrome=lambda x, q: [vt_syndrome(x, q)], decoder=decoder, n=4, q=2) == ["proved"] * 3


def test_a_decoder_gets_the_values_of_parameters_that_were_left_out():
    def decoder(read, n, q, a, N):
        return DiffVT(n=n, q=q, a=a, N=N + 0).correct(tuple(read))

    assert verdicts("diff-vt", decoder=decoder, n=3, q=3) == ["proved"] * 2


def test_a_neighbour_wins_over_an_installed_module():
    for place, text in (("installed", SYNDROME), ("mine", SYNDROME.replace("(len(x) + 1)", "3"))):
        Path(place).mkdir()
        Path(place, "mycodes.py").write_text(text)
    Path("mine/check.py").write_text("from mycodes import f\n")
    sys.path.insert(0, str(Path("installed").resolve()))
    assert results("--syndrome", "mine/check.py:f", "--n", 6, "--q", 2)[0]["verdict"] == "refuted"


def test_a_compiled_function_still_imports_afterwards():
    Path("mine.py").write_text(
        "import numba\n@numba.njit(cache=True)\ndef add(a, b):\n    return a + b\n"
        + SYNDROME.replace("len(x) + 1", "add(len(x), 1)")
    )
    assert results("--syndrome", "mine.py:f", "--n", 4, "--q", 2)[0]["verdict"] == "proved"
    subprocess.run([sys.executable, "-c", "import mine; assert mine.add(1, 2) == 3"], check=True)


def test_a_compiled_decoder_that_loops_is_undecided():
    Path("mine.py").write_text(LOOPS)
    for result in results("vt", "--decoder", "mine.py:g", "--n", 3, "--timeout", 2):
        assert (result["verdict"], "2 s on [" in result["reason"]) == ("undecided", True)


def test_a_compiled_decoder_that_loops_ends_with_the_run():
    Path("mine.py").write_text(LOOPS)
    process, sign = started("vt", "--decoder", "mine.py:g", "--n", 3), Path("spinning")
    while not (sign.exists() and sign.read_text()):
        assert process.poll() is None, process.communicate()
        time.sleep(0.05)
    process.send_signal(signal.SIGTERM)
    process.communicate(timeout=40)  # The pipes close only when the looping process has gone too.
    assert process.returncode not in (0, 1)


def test_the_time_limit_acts_while_an_alarm_is_taken():
    def decoder(read, n, q, a):
        while True:
            pass

    before = signal.signal(signal.SIGALRM, lambda *_: None)
    signal.setitimer(signal.ITIMER_REAL, 1000)
    try:
        assert verdicts("vt", decoder=decoder, n=3, timeout=0.3) == ["undecided"] * 2
        assert signal.getitimer(signal.ITIMER_REAL)[0] > 0
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


@pytest.mark.parametrize("method", ["smt", "trellis"])
def test_the_time_limit_acts_on_a_syndrome_that_runs_on_terms(method):
    def syndrome(x, q):
        while x[0] >= 0:
            pass

    assert verdicts(syndrome=syndrome, n=3, q=2, method=method, timeout=0.3) == ["undecided"]


def test_no_time_limit():
    for method in ("exhaustive", "smt", "trellis"):
        assert verdicts(syndrome=vt_syndrome, n=5, q=2, method=method, timeout=float("inf")) == ["proved"]


def in_a_worker(n):
    return verdicts(syndrome=vt_syndrome, n=n, q=2, workers=2)


def test_a_worker_of_a_pool_uses_one_core():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply(in_a_worker, [10]) == ["proved"]


def test_libraries_on_the_path_are_not_taken_for_the_users_own():
    Path("mine.py").write_text("import numpy as np\n" + SYNDROME.replace("len(x)", "np.size(x)"))
    Path("libraries").symlink_to(sysconfig.get_path("purelib"))
    path = os.pathsep.join([str(Path("libraries").resolve()), *sys.path])
    scope = ["--syndrome", "mine.py:f", "--n", 9, "--q", 2, "--workers", 2]
    process = started(*scope, env=os.environ | {"PYTHONPATH": path})
    _, err = process.communicate()
    assert (process.returncode, "one core" in err) == (0, False)


@pytest.mark.parametrize("error", [MemoryError, ZeroDivisionError])
def test_no_crash_reads_as_a_refutation(error, monkeypatch):
    def crash(*arguments, **options):
        raise error

    monkeypatch.setattr("diffvt_proofs.run.answers.plan_request", crash)
    assert command("verify", "vt", "--n", 3).status in (2, 3)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("burst:t=5000000 --n 10000000", 2),
        ("--syndrome mine.py:f --errors indels:10 --n 11 --q 2", 1),
        ("--syndrome mine.py:f --n 4 --errors burst:99999999", 2),
        ("--syndrome mine.py:f --n 150 --errors edits:100", 2),
        ("--syndrome mine.py:f --n 30 --method exhaustive --budget 1e30", 2),
        ("--syndrome mine.py:f --n 22 --method exhaustive --budget 1e30", 2),
        ("--encoder mine.py:f --n 9 --k 10000000", 2),
        ("vt --decoder mine.py:f --n 10000000", 2),
    ],
)
def test_a_vast_request_is_refused_or_finishes(arguments, status):
    Path("mine.py").write_text(SYNDROME)
    ran = command("verify", *arguments.split())
    assert (ran.status, "Traceback" in ran.err) == (status, False)


def test_a_proof_says_how_large_a_coset_is():
    Path("mine.py").write_text(SYNDROME + "def g(x, q):\n    return x\n")
    assert results("--syndrome", "mine.py:f", "--n", 7, "--q", 2)[0]["largest_coset"] == 16
    empty = ["--syndrome", "mine.py:g", "--n", 4, "--q", 2]
    assert results(*empty)[0]["largest_coset"] == 1
    assert "no coset has two words" in " ".join(command("verify", *empty).out.lower().split())
    assert (
        "no such error" in results(*empty[2:], "--syndrome", "mine.py:f", "--errors", "burst:9/1")[0]["note"]
    )


def test_an_error_is_drawn_as_the_model_makes_it():
    Path("words.txt").write_text("1101000\n1000011\n")
    out = command("verify", "--codebook", "words.txt", "--errors", "indels:2").out
    rows = [line for line in out.splitlines() if line.startswith(("  word", "  read"))]
    assert "".join(filter(str.isdigit, rows[1])) == "10000"
    assert [row.count("[") for row in rows] == [2, 0, 2]


@pytest.mark.parametrize("method", ["exhaustive", "smt", "trellis", "sample"])
@pytest.mark.parametrize("n", [6, 20])
def test_a_proof_about_no_two_words_is_undecided(n, method):
    def numeral(x, q):
        return sum(2**i * s for i, s in enumerate(x))

    if (n, method) != (20, "trellis"):  # Its table would be as long as the numeral.
        (result,) = verify(syndrome=numeral, n=n, q=2, method=method, workers=1)
        assert (result.verdict, result.reason) == (
            "undecided",
            "no coset has two words, so the proof is empty",
        )


def test_short_lengths_keep_their_verdicts_beside_longer_ones():
    assert verdicts(syndrome=vt_syndrome, n=1, q=2) == verdicts(codebook=[(0, 1, 1)]) == ["undecided"]
    assert verdicts("vt", n=1, properties=["disjoint-balls"]) == ["undecided"]
    assert verdicts(syndrome=vt_syndrome, n=[1, 2], q=2) == ["proved"] * 2
    assert verdicts(syndrome=lambda x, q: None if x[1:] else x[0], n=[1, 2], q=2) == ["undecided"] * 2


def test_no_property_is_dropped_for_its_size():
    with pytest.raises(AssertionError, match=r"round-trip of diff-vt/printed-rule is refuted \(sample"):
        assert_proved("diff-vt/printed-rule", n=150, q=4)


def test_a_fault_in_the_source_is_not_looked_for_in_the_compiled_library():
    ran = command("verify", "diff-vt/kernel-guesses", "--n", 3, "--method", "exhaustive")
    assert (ran.status, "lies in the kernels' source" in ran.err) == (2, True)
    assert verdicts("diff-vt/kernel-guesses", n=3, q=3, properties=["matches-spec"]) == ["refuted"]


def test_a_coset_above_the_bound_is_no_code():
    Path("mine.py").write_text(SYNDROME + "def g(x, q):\n    return sum(x) % 2\n")
    size = ("size", "--n", 10, "--q", 2, "--syndrome")
    ran = command(*size, "mine.py:g")
    assert (ran.status, "more words than any code can have" in ran.err) == (1, True)
    assert command(*size, "mine.py:f").status == 0


@pytest.mark.parametrize("workers", [1, 2])
def test_a_seeded_table_is_the_one_that_the_user_would_draw(workers):
    modulus = functools.cache(lambda: 7 if random.random() == random.Random(1).random() else 99)
    random.seed(1)
    assert verdicts(syndrome=lambda x, q: vt_syndrome(x, q) % modulus(), n=8, q=2, workers=workers) == [
        "refuted"
    ]


def test_a_ball_may_yield_one_list_again_and_again():
    def ball(x, q):
        y = list(x)
        for i in range(len(x)):
            y[i] = 1 - x[i]
            yield y
            y[i] = x[i]

    assert verdicts(syndrome=lambda x, q: sum(x) % 2, ball=ball, n=4, q=2) == ["refuted"]
    with pytest.raises(ValueError, match="collection of reads"):
        verify(syndrome=vt_syndrome, ball=lambda x, q: "0110", n=4, q=2)


@pytest.mark.parametrize("name", ["window", "k", "t"])
@pytest.mark.parametrize(("default", "verdict"), [(5, "proved"), (2, "refuted")])
def test_a_decoder_keeps_its_defaults(name, default, verdict):
    Path("mine.py").write_text(
        f"{SYNDROME}def g(read, n, q, a, {name}={default}):\n"
        f"    words = [read[:i] + (s,) + read[i:] for i in range(n)[:{name}] for s in (0, 1)]\n"
        "    return next(x for x in [read, *words] if len(x) == n and f(x, q) == a)\n"
    )
    scope = "--syndrome mine.py:f --decoder mine.py:g --n 5 --q 2 --errors dels:1 --property round-trip"
    assert [result["verdict"] for result in results(*scope.split())] == [verdict]


@pytest.mark.parametrize(
    "spelt",
    [
        bytes,
        lambda x: "".join("ACGT"[s] for s in x),
        lambda x: bytes(b"acgu"[s] for s in x),
        lambda x: "".join(map(str, x)),
        lambda x: " ".join(map(str, x)),
        lambda x: list(map(str, x)),
        lambda x: np.array(x, float),
    ],
)
def test_a_word_is_a_word_in_any_form(spelt):
    def doubled(message, n, q):
        return spelt([s for s in message for _ in range(2)])

    def padded(message, n, q):
        return spelt([*message, 0, 0])

    scope = {"k": 2, "n": 4, "errors": "dels:1"}
    assert verdicts(encoder=doubled, **scope) == ["proved", "proved"]
    assert verdicts(encoder=padded, **scope) == ["refuted", "proved"]
