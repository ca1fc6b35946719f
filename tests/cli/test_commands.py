"""A decoder in another language: the example in C, bugs planted in it, and the vectors that catch them."""

import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import diffvt
from commands import command
from samples import SAMPLES

SOURCE = (Path(__file__).parents[2] / "examples" / "c" / "dvt.c").read_text()
needs_cc = pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")

FAIL = "if (!correct(read, length, word)) print(word, 0);"


def on_failure(statement):
    return FAIL, FAIL.replace("print(word, 0);", statement)


AT_ANY_LENGTH = {
    "skips the syndrome check": (" || !fits(weighted(read, n))", ""),
    "checks the sum of the symbols alone": ("!fits(weighted(read, n))", "(weighted(read, n) - a) % q"),
    "guesses": (
        "return 0;\n}\n\nstatic int correct",
        "return !!memcpy(word, read, 4 * n);}static int correct",
    ),
    "crashes on a bad read": on_failure("*(volatile int *)0 = 0;"),
    "aborts on a long read": (
        "return remove_one(read, word)",
        "return remove_one(read, word) || (abort(), 0)",
    ),
    "hangs on a bad read": on_failure("for (;;);"),
    "never tries the start": ("at = n - 1; at >= 0;", "at = n - 1; at > 0;"),
    "mistakes the end": ("int next = at < n ? read[at + 1] : 0;", "int next = at < n ? read[at + 1] : 1;"),
    "prints no line for a failure": on_failure("continue;"),
    "prints a remark for a failure": on_failure('puts("no codeword");'),
    "prints two lines for a failure": on_failure('puts("?\\n?");'),
    "exits on a bad read": on_failure("return 1;"),
    "keeps state": ("n - 1), later = 0;", "n - 1); static long later;"),
}
IN_MESSAGES = {
    "stores the message in another order": ("return k;", "memmove(message + 1, message, 4); return k;"),
    "takes words that no message gives": ("if (step(word, n, i - 1) != check) return 0;", ""),
}
WHEN_LONG = {
    "sums in 14 bits": ("    return sum;", "    return sum % 16384;"),
    "keeps a place in 7 bits": ("word[at] = lost;", "word[at & 127] = lost;"),
}
BUGS = AT_ANY_LENGTH | IN_MESSAGES | WHEN_LONG


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


def build(old="", new=""):
    assert not old or SOURCE.count(old) == 1
    Path("dvt.c").write_text(SOURCE.replace(old, new) if old else SOURCE)
    subprocess.run(["cc", "-w", "-o", "dvt", "dvt.c"], check=True)


def verified(line, *scope, code="diff-vt", role="decoder"):
    ran = command("verify", code, f"--{role}-command", line, *scope, "--json", "--workers", 1)
    assert ran.out, ran.err
    return ran.status, json.loads(ran.out)["results"]


@pytest.fixture(scope="module")
def vectors():
    return json.loads(command("vectors", "diff-vt:n=150,q=4").out)


def conforms(vectors, field):
    """What a port's own tests would do."""
    cases, line = vectors["decode"], ["./dvt", "150", "4", "0", *["message"] * (field == "message")]
    reads, wanted = (
        "".join(" ".join(map(str, c[key] or "?")) + "\n" for c in cases) for key in ("read", field)
    )
    try:
        return subprocess.run(line, input=reads, capture_output=True, text=True, timeout=1).stdout == wanted
    except subprocess.TimeoutExpired:
        return False


@needs_cc
@pytest.mark.parametrize("gives", ["", "message"])
def test_the_example_is_right(gives, vectors):
    build()
    status, results = verified(f"./dvt {{n}} {{q}} {{a}} {gives}", "--n", "2..5,150")
    assert (status, {result["verdict"] for result in results}) == (0, {"proved", "tested"})
    assert {result["property"] for result in results} == {"round-trip", "matches-spec"}
    assert conforms(vectors, gives or "word")


@needs_cc
@pytest.mark.parametrize("bug", BUGS)
def test_a_planted_bug_is_reported_with_a_read(bug, vectors):
    build(*BUGS[bug])
    line = "./dvt {n} {q} {a}" + " message" * (bug in IN_MESSAGES)
    for n in [5, 150][bug in WHEN_LONG : 2 - ("hangs" in bug)]:
        status, (_, result) = verified(line, "--n", n, "--timeout", 1 if "hangs" in bug else 60)
        if "hangs" in bug:
            read = json.loads(result["reason"].partition(" on ")[2].partition(" (")[0])
            assert (status, diffvt.DiffVT(n, 4).correct_batch([read]).status[0]) == (3, diffvt.Status.FAILED)
            continue
        shown = result["counterexample"]
        assert (status, len(shown["read"]) in (n - 1, n, n + 1)) == (1, True)
        assert ("earlier calls" in shown.get("remark", "")) == (bug == "keeps state"), shown
        assert shown.get("signal") == {"crashes": "SIGSEGV", "aborts": "SIGABRT"}.get(bug.split()[0])
    assert not conforms(vectors, "message" if bug in IN_MESSAGES else "word")


@needs_cc
def test_a_program_is_started_once_for_each_coset():
    build()
    assert verified("sh -c 'echo {a} >> started; exec ./dvt {n} {q} {a}'", "--n", 2)[0] == 0
    assert sorted(Path("started").read_text().split()) == list("01234567")


@needs_cc
@pytest.mark.parametrize(
    "after",
    [
        "| tac | tac",
        "| sed 's/$/ \\r/'",
        "| tr -d ' '",
        "| tr -d ' ' | tr 0123 ACGT",
        "| head -c -1; exit 1",
        "; printf ' '",
    ],
)
def test_a_program_may_buffer_and_spell_as_it_likes(after, monkeypatch):
    monkeypatch.setattr("diffvt_proofs.usercode.commands.UNANSWERED", 100)
    build()
    assert verified("sh -c " + shlex.quote("./dvt {n} {q} 0 " + after), "--n", 4, code="diff-vt:a=0")[0] == 0


@needs_cc
@pytest.mark.parametrize(
    ("script", "text"),
    [
        ("./dvt 4 4 0 | head -n 100", "input line 101"),
        ("echo ready; ./dvt 4 4 0", "more than one word"),
        ("./dvt 4 4 0; echo done", "more than one word"),
        ("./dvt 0", "usage: dvt"),
        ("yes", "more than one word"),
        ("cat /dev/zero", "more than one word"),
    ],
)
def test_a_program_that_breaks_the_protocol_is_refuted(script, text):
    build()
    status, (_, result) = verified("sh -c " + shlex.quote(script), "--n", 4, code="diff-vt:a=0")
    assert (status, text in str(result["counterexample"]["got"])) == (1, True), result


@needs_cc
def test_a_program_that_stops_is_shown_the_first_read_that_it_left():
    build()
    script = "cat > given.$$; ./dvt 4 4 0 < given.$$ | head -n 20"
    scope = ["--n", 4, "--property", "matches-spec"]
    _, (result,) = verified("sh -c " + shlex.quote(script), *scope, code="diff-vt:a=0")
    runs = [path.read_text().splitlines() for path in Path().glob("given.*")]
    assert " ".join(map(str, result["counterexample"]["read"])) == max(runs, key=len)[20]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--decoder-command", "./absent"], "cannot run ./absent: No such file"),
        (["--decoder-command", "cat '"], "no closing quotation"),
        (["--decoder-command", " "], "it is empty"),
        (["--decoder-command", "cat {b}"], "gives only {n} {q} {a}"),
        (["--decoder-command", "cat", "--batch"], "needs a decoder that is a function"),
        (["--decoder-command", "cat", "--method", "smt"], "use --method exhaustive"),
    ],
)
def test_a_bad_command_is_one_line(arguments, message):
    ran = command("verify", "diff-vt", "--n", 4, *arguments)
    assert (ran.status, message in ran.err, ran.err.count("\n")) == (2, True, 1), ran.err


def test_diffvts_own_commands_pass():
    own = f"{shlex.quote(sys.executable)} -m diffvt_cli %s diff-vt:n={{n}},q={{q}},a={{a}}"
    scope = ["--n", 5, "--encoder-command", own % "encode"]
    status, results = verified(own % "decode", *scope, code="diff-vt:a=7")
    assert (status, [result["verdict"] for result in results]) == (0, ["proved"] * 3)


def test_an_encoder_of_ones_own_may_be_a_command():
    scope = ["--k", 2, "--n", 4, "--errors", "dels:1"]
    assert command("verify", "--encoder-command", r"sed -E 's/([0-9])/\1 \1/g'", *scope).status == 0
    assert command("verify", "--encoder-command", "sed 's/$/ 0 0/'", *scope).status == 1


@pytest.mark.parametrize("descriptor", ["diff-vt:n=150,q=4", *SAMPLES[1::3]])
def test_the_library_gives_what_the_vectors_say(descriptor):
    code, ran = diffvt.code(descriptor), command("vectors", descriptor)
    if ran.status:
        assert any(why in ran.err for why in ("no random word", "two balls deep")), ran.err
        return
    found = json.loads(ran.out)
    assert (found["format"], diffvt.code(found["code"])) == (1, code)
    assert all(code.encode(case["message"]).tolist() == case["word"] for case in found["encode"])
    assert {"clean", "failed"} <= {case["status"] for case in found["decode"]}
    for case in found["decode"]:
        out = code.correct_batch([case["read"]], window=case.get("window"))
        assert diffvt.Status(out.status[0]).name.lower() == case["status"], case
        assert case["word"] in (None, out.codewords[0].tolist())
        if code.k:
            out = code.decode_batch([case["read"]], window=case.get("window"))
            assert case["message"] == (None if out.status[0] == 2 else out.messages[0].tolist())


def test_vectors_are_seeded():
    first, again, other = (command("vectors", "vt:n=20", "--seed", seed).out for seed in (0, 0, 1))
    assert first == again != other
