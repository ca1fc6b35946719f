"""The checker stands alone, accepts what was stored, and accepts nothing false."""

import ast
import copy
import json
import os
import random
import shutil
import subprocess
import sys
from collections import Counter
from itertools import product
from pathlib import Path

import pytest

import machines
from diffvt_proofs import checker
from diffvt_proofs.automata.every_n import search
from diffvt_proofs.core.machine import Machine, Step
from diffvt_spec.other_errors import parse_errors

GOLDEN = {path.stem: path for path in sorted(Path(__file__).with_name("golden").glob("*.json"))}
ANYTHING = [None, None, 1, 0]


def golden(name):
    return json.loads(GOLDEN[name].read_text())


def is_accepted(certificate):
    try:
        checker.check(certificate)
    except (checker.Rejected, checker.Malformed):
        return False
    return True


def test_what_was_stored_is_accepted():
    """These files never change."""
    assert len(GOLDEN) == 6
    for path in GOLDEN.values():
        checker.check_file(str(path))


def test_it_is_one_short_file_that_runs_anywhere(tmp_path):
    source = Path(shutil.copy(checker.__file__, tmp_path)).read_text()
    imports = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert {getattr(i, "module", i.names[0].name).split(".")[0] for i in imports} <= sys.stdlib_module_names
    assert len(source.splitlines()) <= 400
    false = golden("vt")
    false["statement"]["moduli"] = [[1, 0]]
    for status, text in enumerate([json.dumps(golden("vt")), json.dumps(false), "{}"]):
        (tmp_path / "proof.json").write_text(text)
        command = [sys.executable, "-I", "-S", "checker.py", "proof.json"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert (done.returncode, "Traceback" in done.stderr) == (status, False)


@pytest.mark.parametrize("errors", machines.ERRORS)
def test_the_graph_holds_just_the_pairs_that_share_a_read(errors):
    """By the spec's own balls, and by the brute force of these tests."""
    model = parse_errors(errors)
    for q, n, window in [(2, 1, None), (3, 3, None), (2, 5, None), (2, 5, 1), (2, 5, 2), (2, 6, 4)]:
        s = checker.Statement(q, str(model), window, 1, [0], [[[0, []]] * (q + 1)], [])
        found = set()
        for part in checker.parts_of(s):
            nodes, edges = checker.word_pairs(s, part, 10**5, checker.Work())
            paths = {(0, (), ())} if nodes else set()
            for _ in range(n + 1):
                paths = {(j, (*x, a), (*y, b)) for i, x, y in paths for j, (a, b, _) in edges[i]}
            found |= {(x[:-1], y[:-1]) for i, x, y in paths if nodes[i][0] == checker.END}
        windows = [range(w, w + window) for w in range(n + 1)] if window else [None]
        balls = {
            x: {(w, r) for w in windows for r in model.ball(x, q, w)} for x in product(range(q), repeat=n)
        }
        assert found == {(x, y) for x in balls for y in balls if x < y and not balls[x].isdisjoint(balls[y])}
        assert found == machines.confusable(machines.ERRORS[errors], n, q, window)


def test_it_knows_every_name_of_one_burst():
    for text in ("edits:1", "edits:1+sub", "indels:1+sub", "upto:1 or subs:1", "dels:1+sub or burst:0/1"):
        assert checker.read_errors(str(parse_errors(text))) == checker.read_errors("edit")


def places(value, path=()):
    yield path
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in keys:
        yield from places(value[key], (*path, key))


def at(value, path):
    return at(value[path[0]], path[1:]) if path else value


def changed(value, path, new):
    if not path:
        return new
    value = copy.copy(value)
    value[path[0]] = changed(value[path[0]], path[1:], new)
    return value


def neighbours(statement):
    """Every statement that differs in one place."""
    for path in places(statement):
        old = at(statement, path)
        if path == ("errors",):
            news = list(machines.ERRORS)
        elif path == ("window",):
            news = [None, *range(1, 8)]
        elif path[:1] == ("machine",) and len(path) == 3:
            news = [step for row in statement["machine"] for step in row]
        else:
            news = [old - 2, old - 1, old + 1, 0] if type(old) is int else []
        yield from (changed(statement, path, new) for new in news if new != old)


def is_false(statement):
    try:
        s = checker.read_statement(statement)
    except checker.Malformed:
        return False
    for start in s.starts:
        order = [start, *range(len(s.machine))]
        rows = [[step and Step(step[0] + 1, step[1]) for step in s.machine[i]] for i in order]
        label = Machine(s.q, rows, s.moduli).label
        if machines.least_failure(label, s.errors, s.q, range(s.from_n, 8 if s.q == 2 else 5), s.window):
            return True
    return False


@pytest.mark.parametrize("name", GOLDEN)
def test_no_change_that_makes_the_statement_false_is_accepted(name):
    certificate, rng = golden(name), random.Random(0)
    others = list(neighbours(certificate["statement"]))
    false = list(filter(is_false, rng.sample(others, min(len(others), 120))))
    assert len(false) >= 10
    for statement in false:
        roomy = [{**part, "most_nodes": 2 * part["most_nodes"]} for part in certificate["proof"]]
        assert not is_accepted({**certificate, "statement": statement, "proof": roomy}), statement


def test_no_change_to_the_proof_saves_a_false_statement():
    """2n − 4 has the graph of 2n − 3, so only the invariants can tell."""
    false = changed(golden("weight"), ("statement", "moduli", 0, 1), -4)
    for path in list(places(false["proof"]))[:: 1 if os.environ.get("DIFFVT_DEEP") else 5]:
        old = at(false["proof"], path)
        news = (
            [old - 1, old + 1, None]
            if type(old) is int
            else [[], old[1:], old[:-1]]
            if type(old) is list
            else [0]
        )
        for new in news:
            assert not is_accepted(changed(false, ("proof", *path), new)), (path, new)


def forged(machine, errors, from_n, finish):
    """The cases that really hold, and for each that does not, what `finish` makes of its nodes."""
    statement = search.statement_of([machine], errors, None, from_n)
    s, proof = checker.read_statement(statement), []
    for part in (search._Part(s, each, checker.Work(), float("inf")) for each in checker.parts_of(s)):
        part.try_to_close(8, 1, 10_000)
        proof.append(part.proof())
        for claims in part.open:
            if sets := finish(1 + len(claims)):
                nodes = [0] * len(part.graph.nodes)
                proof[-1]["cases"].append({"slopes": list(map(list, claims)), "sets": sets, "nodes": nodes})
    return {"format": 1, "statement": statement, "proof": proof}


@pytest.mark.parametrize(
    ("finish", "fault"),
    [
        (lambda size: None, "cover"),
        (lambda size: [[]], "start"),
        (lambda size: [[[[0, 0, 1, 0]] * size]], "edge"),
        (lambda size: [[[ANYTHING] * size]], "collision"),
    ],
)
@pytest.mark.parametrize("machine", [machines.vt(1, 0), machines.vt(0, 7), machines.vt(2, -3)])
def test_each_rule_stops_a_forgery(machine, finish, fault):
    with pytest.raises(checker.Rejected, match=fault):
        checker.check(forged(machine, "single", 2, finish))


def test_a_weighted_residue_cannot_be_held():
    """Σ(1 − i)·xᵢ has the g of a plain sum, and yet misses a change in the first symbol."""
    plain, weighted = (
        machines.machine(2, [(0, 5)], lambda _, s, f=f: (None, [(f * s, s, 0)])) for f in (0, -1)
    )
    certificate = search.search(search.statement_of([plain], "subs:1", 1, 1), 60).certificate
    assert is_accepted(certificate)
    with pytest.raises(checker.Rejected, match="held"):
        checker.check({**certificate, "statement": search.statement_of([weighted], "subs:1", 1, 1)})


def test_spans_are_the_sets_that_they_stand_for():
    rng, seen = random.Random(0), Counter()

    def span():
        m, low = rng.randint(1, 4), rng.randint(-6, 6)
        ends = rng.choice([low, low, -checker.inf]), rng.choice([low, low + rng.randint(-1, 9), checker.inf])
        return *ends, m, rng.randrange(m)

    def members(span):
        return {v for v in range(-50, 50) if span[0] <= v <= span[1] and v % span[2] == span[3]}

    for a, b in ((span(), span()) for _ in range(5000)):
        seen.update(inside=checker.inside(a, b), apart=checker.apart(a, b))
        assert not checker.inside(a, b) or members(a) <= members(b)
        assert not checker.apart(a, b) or members(a).isdisjoint(members(b))
        assert {v + 3 for v in members(a) if abs(v) < 30} <= members(checker.moved(a, 3))
    assert min(seen.values()) > 200


def test_a_value_of_any_type_anywhere_is_refused_in_words():
    certificate, rng = golden("weight"), random.Random(0)
    paths = list(places(certificate))
    for path in [path for path in paths if path[:1] != ("proof",) or len(path) < 5] + rng.sample(paths, 30):
        for new in (True, 1.5, "x", {}, 10**40):
            with pytest.raises(checker.Malformed):
                checker.check(changed(certificate, path, new))


@pytest.mark.parametrize(
    "text", ["", "\udcff", "[" * 10**6, "9" * 10**6, '{"format": 1, "format": 1}', " " * 2001, "NaN"], ids=len
)
def test_what_is_no_certificate(text, tmp_path, monkeypatch):
    monkeypatch.setattr(checker, "MAX_BYTES", 2000 if text.isspace() else 10**7)
    (path := tmp_path / "proof.json").write_text(text, errors="surrogateescape")
    with pytest.raises(checker.Malformed, match="bytes" if text.isspace() else None):
        checker.check_file(str(path))


def test_a_small_file_cannot_ask_for_much_work(monkeypatch):
    certificate = golden("weight")
    with pytest.raises(checker.Malformed, match="burst"):
        checker.check(changed(certificate, ("statement", "errors"), "burst:1000000/1"))
    with pytest.raises(checker.Rejected, match="too many nodes"):
        checker.check(changed(certificate, ("statement", "errors"), "burst:16/1"))
    monkeypatch.setattr(checker.Work, "left", 500)
    with pytest.raises(checker.Malformed, match="too many steps"):
        checker.check(certificate)


def test_work_that_is_certain_to_come_is_refused_before_it_is_done(monkeypatch):
    """The first symbols of 256 lead to more ways than the limit allows."""
    followed, onward = [], checker.onward
    monkeypatch.setattr(checker, "onward", lambda *given: followed.append(given) or onward(*given))
    s = checker.Statement(256, "single", None, 1, [0], [[[0, []]] * 257], [])
    with pytest.raises(checker.Malformed, match="too many steps"):
        checker.word_pairs(s, checker.parts_of(s)[0], checker.MAX_NODES, checker.Work())
    assert len(followed) == 1
