"""The engines agree with a dictionary of whole balls, on labelings that are only just right or wrong."""

import random
import time
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import combinations, product
from math import inf
from typing import Any

import pytest

from diffvt_proofs import verify
from diffvt_proofs.bounded.exhaustive import disjoint, distances, walk
from diffvt_proofs.bounded.exhaustive.patterns import read_count
from diffvt_proofs.core.checks import DISJOINT, EXHAUSTIVE, LIST_SIZE, RECONSTRUCTION, SMT, Check
from diffvt_proofs.core.estimates import error_count
from diffvt_proofs.core.shape_graph import graph_of
from diffvt_proofs.core.shapes import shapes_of
from diffvt_proofs.run.emptiness import EMPTY
from diffvt_proofs.run.runner import run
from diffvt_proofs.usercode import process
from diffvt_proofs.usercode.codes import UserCode
from diffvt_spec.code import Code
from diffvt_spec.errors import ErrorModel
from diffvt_spec.other_errors import parse_errors

MODELS = [
    "single",
    "edit",
    "burst:2",
    "burst:3+sub",
    "upto:2",
    "upto:3+sub",
    "indels:2",
    "indels:2+sub",
    "indels:3",
]
OTHERS = [
    *("dels:1", "dels:2", "subs:1", "subs:2", "edits:1", "edits:2", "free:1", "free:2", "swap"),
    *("burst:2/1", "burst:1/2", "burst:0/1", "burst:3/0", "dels:1 or swap", "dels:1 then subs:1", "swap+sub"),
    *("dels:1 then swap", "swap then swap", "burst:0/1 then dels:2 or burst:2/2", "free:1 then dels:1"),
]
SIZES = [(1, 2), (1, 5), (2, 2), (2, 3), (3, 2), (3, 3), (4, 2), (4, 3), (6, 2)]


@pytest.fixture(params=[4, 1 << 20], ids=["many shards", "one shard"])
def block_words(request, monkeypatch):
    monkeypatch.setattr(disjoint, "BLOCK_WORDS", request.param)
    disjoint._parts.cache_clear()
    yield
    disjoint._parts.cache_clear()


@pytest.fixture(scope="module", autouse=True)
def balls_forgotten():
    yield
    balls_of.cache_clear()


@cache
def balls_of(model, n, q, P=None):
    """Each ball holds pairs of a window and a read."""
    windows = [None] if P is None else [range(i, i + P) for i in range(n + 1)]
    ball = parse_errors(model).ball
    return {x: {(w, read) for w in windows for read in ball(x, q, w)} for x in product(range(q), repeat=n)}


def tight_labels(balls, rng):
    """A greedy colouring in random order, with a few words left out."""
    labels, covered = {}, []
    for x in rng.sample(sorted(balls), len(balls)):
        if not labels or rng.random() < 0.9:
            free = (i for i, reads in enumerate(covered) if reads.isdisjoint(balls[x]))
            labels[x] = next(free, len(covered))
            covered += [set()] * (labels[x] == len(covered))
            covered[labels[x]] |= balls[x]
    return labels


def labelings(balls, rng, count):
    """A right labeling; then two words alone in a coset, so that no other clash can hide a missed one."""
    labels = tight_labels(balls, rng)
    yield labels
    for _ in range(count):
        yield labels | dict.fromkeys(rng.sample(sorted(balls), 2), -1)


def judge(result, balls, labels):
    owners = {}
    right = all(owners.setdefault((labels[x], read), x) == x for x in labels for read in balls[x])
    assert result.verdict == ("proved" if right else "refuted"), (result, labels)
    if not right:
        x, y = map(tuple, result.counterexample["words"])
        assert x != y
        assert labels[x] == labels[y]
        assert tuple(result.counterexample["read"]) in {read for _, read in balls[x] & balls[y]}
    elif result.method == EXHAUSTIVE:
        assert result.cases == len(labels)
        assert result.code == "table" or result.largest_coset == max(Counter(labels.values()).values())


@dataclass(frozen=True, kw_only=True, eq=False)
class Labelled(UserCode):
    """Labels from a table. It needs no process of its own, so thousands of them are quick."""

    labels: Any = field(repr=False)

    __eq__, __hash__ = object.__eq__, object.__hash__

    def admits(self, x):
        return x in self.labels

    def label(self, x):
        return (self.labels.get(x, 0),)


def decided(method, model, n, q, labels, prop=DISJOINT, bound=1):
    code = Labelled(n=n, q=q, model=parse_errors(model), labels=labels)
    return run([Check("labelled", prop, method, code, bound=bound)], 1)[0]


@pytest.mark.parametrize("model", MODELS + OTHERS)
def test_search_of_a_labeling(model, block_words):
    rng = random.Random(model)
    for n, q in SIZES:
        balls = balls_of(model, n, q)
        for labels in labelings(balls, rng, 3):
            judge(decided(EXHAUSTIVE, model, n, q, labels), balls, labels)


@pytest.mark.parametrize("model", MODELS + OTHERS)
def test_solver_on_a_syndrome(model, monkeypatch):
    monkeypatch.setattr(process.now, "in_copy", True)  # A new process for each label would double the time.
    rng = random.Random(model)
    for n, q in [(1, 3), (2, 2), (4 if model in MODELS else 3, 2)]:
        balls = balls_of(model, n, q)
        for labels in labelings(balls, rng, 1):
            scope = {"n": n, "q": q, "errors": model, "method": SMT, "workers": 1}
            [result] = verify(syndrome=lambda x, q, labels=labels: labels.get(x), **scope)
            if len(set(labels.values())) == len(labels):
                assert (result.verdict, result.reason) == ("undecided", EMPTY)
            else:
                judge(result, balls, labels)


def largest_list_and_overlap(balls, labels):
    sources = Counter((labels[x], read) for x in labels for read in balls[x])
    shared = (len(balls[x] & balls[y]) for x, y in combinations(labels, 2) if labels[x] == labels[y])
    return max(sources.values()), max(shared, default=0)


def judge_bounds(decide, balls, labels):
    """Each property holds at its tightest bound, and is refuted by real words and reads just past it."""
    longest, overlap = largest_list_and_overlap(balls, labels)
    assert decide(LIST_SIZE, longest).verdict == decide(RECONSTRUCTION, overlap + 1).verdict == "proved"
    for prop, bound, counts in (
        (LIST_SIZE, longest - 1, (longest, 1)),
        (RECONSTRUCTION, overlap, (2, overlap)),
    ):
        if bound:
            found = decide(prop, bound).counterexample
            words, reads = (
                set(map(tuple, found["words"])),
                set(map(tuple, found.get("reads") or [found["read"]])),
            )
            assert (len(words), len(reads), len({labels[x] for x in words})) == (*counts, 1)
            assert all((None, read) in balls[x] for x in words for read in reads)


@pytest.mark.parametrize("model", MODELS + OTHERS)
def test_lists_and_reconstruction(model, monkeypatch):
    rng = random.Random(model)
    for n, q in [(1, 3), (2, 3), (5, 2)]:
        monkeypatch.setattr(walk, "SHARD_READS", q**n * error_count(parse_errors(model), n, q) / 2.5)
        balls = balls_of(model, n, q)
        labels = {x: rng.randrange(4) for x in balls if rng.random() < 0.9}
        judge_bounds(partial(decided, EXHAUSTIVE, model, n, q, labels), balls, labels)


@pytest.mark.parametrize("seed", range(4))
def test_any_ball(seed, monkeypatch):
    """The balls are arbitrary: not symmetric, and without their own word."""
    monkeypatch.setattr(walk, "SHARD_BALLS", 6)
    rng, words = random.Random(seed), list(product(range(2), repeat=4))
    reads = [read for length in (0, 2, 5) for read in product(range(2), repeat=length)]
    balls = {x: {(None, read) for read in rng.sample(reads, 5)} for x in words}
    scope = {"ball": lambda x, q: (list(read) for _, read in balls[x]), "q": 2, "workers": 1}
    for labels in labelings(balls, rng, 2):
        judge(verify(syndrome=lambda x, q, labels=labels: labels.get(x), n=4, **scope)[0], balls, labels)
    labels, option = {x: rng.randrange(2) for x in words}, {LIST_SIZE: "list_size", RECONSTRUCTION: "reads"}
    judge_bounds(
        lambda prop, bound: verify(syndrome=lambda x, q: labels[x], n=4, **scope, **{option[prop]: bound})[0],
        balls,
        labels,
    )
    [result] = verify(codebook=words, **scope)
    assert result.counterexample["pairs"] == sum(bool(balls[x] & balls[y]) for x, y in combinations(words, 2))


@pytest.fixture(params=[inf, 0], ids=["by walking", "by pairs"])
def either_engine(request, monkeypatch):
    monkeypatch.setattr(distances.DisjointByDistance, "_seconds", lambda self, check: request.param)


@pytest.mark.parametrize(
    "model",
    ["single", "edit", "upto:2", "burst:3", "indels:2", "edits:2", "dels:2", "subs:1", "swap", "burst:2/1"],
)
def test_words_of_different_lengths(model, either_engine):
    rng, ball, seen = random.Random(model), parse_errors(model).ball, set()
    for count in (2, 2, 2, 2, 3, 3, 5, 40):
        words = [tuple(rng.choices(range(3), k=rng.randint(1, 8 - count // 10))) for _ in range(count)]
        [result] = verify(codebook=words, q=3, errors=model, workers=1)
        pairs = sum(bool(ball(x, 3) & ball(y, 3)) for x, y in combinations(words, 2))
        assert (result.counterexample or {"pairs": 0})["pairs"] == pairs
        seen.add(result.verdict)
    assert seen == {"proved", "refuted"}


@pytest.mark.parametrize("model", MODELS + OTHERS)
def test_the_graph_holds_exactly_the_shapes_of_the_spec(model):
    def paths(node):
        return [(i, *rest) for i, child in node.edges for rest in paths(child)] or [()]

    errors = parse_errors(model)
    for n in range(1, 8):
        found = [path for start in graph_of(errors, n).values() for path in paths(start)]
        assert sorted(found) == sorted(shapes_of(errors, n))


@pytest.mark.parametrize(
    ("model", "n"), [("subs:5", 24), ("free:3", 24), ("dels:6", 60), ("swap then subs:3", 600)]
)
def test_few_words_with_balls_too_large_to_list(model, n):
    """The last word is within the errors of a read of the first, which no ball could be listed to show."""
    rng, t = random.Random(0), int(model[-1])
    words = [rng.choices(range(4), k=n) for _ in range(6)]
    assert verify(codebook=words, errors=model, workers=1)[0].verdict == "proved"
    changed = t if "dels" in model else 2 * t
    close = [(s + 1) % 4 if i in range(0, 3 * changed, 3) else s for i, s in enumerate(words[0])]
    [result] = verify(codebook=[*words, close], errors=model, workers=1)
    assert (result.counterexample["words"], result.counterexample["pairs"]) == ([words[0], close], 1)


@pytest.mark.parametrize("model", MODELS + OTHERS)
def test_a_codebook(model, either_engine, monkeypatch):
    monkeypatch.setattr(distances, "SHARD_PAIRS", 3)
    rng = random.Random(model)
    for n, q in [*SIZES[::2], (4, 3)]:
        monkeypatch.setattr(walk, "SHARD_READS", read_count(parse_errors(model), n, q, model in MODELS))
        balls = balls_of(model, n, q)
        coset = [x for x, label in tight_labels(balls, rng).items() if label == 0]
        for words in [
            coset,
            [*coset, rng.choice(sorted(balls))],
            *(rng.sample(sorted(balls), 2) for _ in range(6)),
        ]:
            [result] = verify(codebook=words, q=q, errors=model, unique=True, workers=1)
            if len(set(words)) == 1:
                assert result.verdict == "undecided"
                continue
            judge(result, balls, dict.fromkeys(words, 0))
            pairs = sum(bool(balls[x] & balls[y]) for x, y in combinations(set(words), 2))
            assert (result.counterexample or {"pairs": 0})["pairs"] == pairs


@pytest.mark.parametrize("model", ["single", "edit", "upto:2"])
def test_solver_on_a_codebook(model):
    rng, balls = random.Random(model), balls_of(model, 5, 2)
    for words in (rng.sample(sorted(balls), 2) for _ in range(5)):
        [result] = verify(codebook=words, q=2, errors=model, method=SMT, workers=1)
        judge(result, balls, dict.fromkeys(words, 0))


@dataclass(frozen=True, kw_only=True)
class Table(Code):
    model: str
    P: int
    entries: tuple

    errors = property(lambda self: ErrorModel.parse(self.model))
    window_size = property(lambda self: self.P)

    def admits(self, x):
        return x in dict(self.entries)

    def label(self, x):
        return (dict(self.entries).get(x, 0),)


@pytest.mark.parametrize(
    ("model", "P"), [("single", 1), ("single", 2), ("edit", 3), ("burst:2", 1), ("burst:2", 3), ("upto:3", 4)]
)
def test_search_within_windows(model, P, block_words):
    rng = random.Random(P)
    for n, q in [(1, 2), (2, 3), (3, 2), (5, 2)]:
        balls = balls_of(model, n, q, P)
        for labels in labelings(balls, rng, 6):
            code = Table(n=n, q=q, model=model, P=P, entries=tuple(labels.items()))
            judge(run([Check("table", DISJOINT, EXHAUSTIVE, code)], 1)[0], balls, labels)
    for labels in labelings(balls := balls_of(model, 3, 2, P), rng, 1):
        code = replace(code, n=3, entries=tuple(labels.items()))
        judge(run([Check("table", DISJOINT, SMT, code)], 1)[0], balls, labels)


@pytest.mark.parametrize(("n", "q"), [(1, 65536), (2, 300), (3, 127), (3, 129)])
def test_large_alphabets(n, q):
    [result] = verify("diff-vt", n=n, q=q, properties=[DISJOINT], workers=1)
    assert (result.verdict, result.cases) == ("proved" if n > 1 else "undecided", q**n)
    [result] = verify(syndrome=lambda x, q: sum(x) % (q - 1), n=n, q=q, workers=1)
    assert result.verdict == "refuted"


@pytest.mark.parametrize("model", ["single", "edit", "burst:8", "upto:4+sub", "indels:2", "indels:9"])
def test_one_close_pair_among_long_words(model, monkeypatch):
    monkeypatch.setattr(distances, "KERNEL_SECONDS", 0)
    rng = random.Random(0)
    words = [rng.choices(range(4), k=150) for _ in range(300)]
    assert verify(codebook=words, errors=model, workers=1)[0].cases == 300
    t = ErrorModel.parse(model).t
    close = words[7][:40] + words[7][40 + t : 120] + [1] * t + words[7][120:]
    [result] = verify(codebook=[*words, close], errors=model, workers=1)
    assert result.counterexample["words"] == [words[7], close]


@pytest.mark.parametrize(
    "scope",
    [
        {"n": 30},
        {"n": 10_000_000},
        {"n": 3, "q": 65536},
        {"n": 14, "errors": "burst:12"},
        {"n": 24, "q": 2, "errors": "indels:9"},
        {"n": 8, "errors": "upto:99999999"},
        {"n": 150, "method": SMT},
        {"n": 20, "errors": "indels:6", "method": SMT},
        {"n": 3, "errors": "burst:30", "decoder": lambda read, n, q, a: read},
    ],
)
def test_what_cannot_finish_is_refused(scope):
    with pytest.raises(ValueError, match=r"too large to finish|may add at most"):
        verify(syndrome=lambda x, q: sum(x) % q, **{"method": EXHAUSTIVE, **scope})


@pytest.mark.parametrize("method", [EXHAUSTIVE, SMT])
@pytest.mark.parametrize("errors", ["indels:40", "burst:40", "upto:40+sub"])
def test_errors_far_longer_than_the_word(errors, method):
    scope = {"n": 4, "errors": errors, "method": method, "workers": 1}
    assert verify(syndrome=lambda x, q: x, **scope)[0].reason == EMPTY
    assert verify(syndrome=lambda x, q: x[1:], **scope)[0].verdict == "refuted"


def test_a_slow_function_is_refused():
    def slow(x, q, *_):
        time.sleep(0.03)
        return 0

    with pytest.raises(ValueError, match=r"4\^10 words at \d+ ms a call"):
        verify(syndrome=slow, n=10)
    with pytest.raises(ValueError, match="ms a call"):
        verify("diff-vt", decoder=slow, n=7, method=EXHAUSTIVE)
