"""`build` agrees with the sorted coset on every message, and with decoding by search on every read."""

import os
import pickle
import random
from functools import partial
from itertools import count, groupby, product
from pathlib import Path

import numpy as np
import pytest

import diffvt
import labels
from diffvt import Status
from diffvt_proofs import build
from diffvt_proofs.automata.codec import building
from diffvt_spec.other_errors import parse_errors

DEEP = os.environ.get("DIFFVT_DEEP") == "1"
MODELS = [
    "single",
    "edit",
    "upto:2",
    "burst:2/1",
    "burst:1/2",
    "dels:1 or swap",
    "swap+sub",
    "dels:2",
    "subs:2",
]


def assert_is_the_coset(code, words):
    q, errors, messages = code.q, parse_errors(code.errors), list(product(range(code.q), repeat=code.k))
    assert q**code.k <= code.size == len(words) < q ** (code.k + 1)
    every = list(product(range(q), repeat=code.n))
    assert code.contains(every).tolist() == [x in words for x in every]
    sent = {read: rank for rank, x in enumerate(words) for read in errors.ball(x, q)}
    reads = [read for length in range(code.n + 3) for read in product(range(q), repeat=length)]
    statuses = [
        Status.CLEAN if r in words else Status.CORRECTED if r in sent else Status.FAILED for r in reads
    ]
    out = code.correct_batch(reads)
    assert out.status.tolist() == statuses
    assert list(map(tuple, out.codewords[out.status != Status.FAILED])) == [
        words[sent[r]] for r in reads if r in sent
    ]
    if code.k:
        assert list(map(tuple, code.encode(messages))) == words[: len(messages)]
        out, good = code.decode_batch(reads), [sent.get(r, len(words)) < len(messages) for r in reads]
        assert out.status.tolist() == [
            s if ok else Status.FAILED for s, ok in zip(statuses, good, strict=True)
        ]
        assert list(map(tuple, out.messages[good])) == [
            messages[sent[r]] for r, ok in zip(reads, good, strict=True) if ok
        ]


@pytest.mark.parametrize("errors", MODELS)
def test_random_labels(errors):
    rng, done = random.Random(errors), 0
    while done < (30 if DEEP else 1):
        (n, q), label = rng.choice([(6, 2), (7, 2), (4, 3)]), labels.random_label(rng)
        family = (partial(label, M=M) for M in range(rng.randint(2, 12), 60, 5))
        f = next((f for f in family if labels.is_disjoint(f, n, q, parse_errors(errors))), None)
        if not f or max(map(len, (cosets := labels.cosets(f, n, q)).values()), default=0) < 2:
            continue
        wanted = rng.choice([None, None, rng.choice(list(cosets))])
        code, done = build(f, n, q, errors, wanted), done + 1
        assert code.label == (max(cosets, key=lambda key: len(cosets[key])) if wanted is None else wanted)
        assert_is_the_coset(code, cosets[code.label])


def test_a_function_that_cannot_be_read_is_listed():
    f = eval("lambda x, q: f'{vt(x, q)}'", {"vt": labels.vt})
    assert_is_the_coset(build(f, 6, 2), labels.cosets(f, 6, 2)["0"])
    assert build(f, 6, 2, label="3").size == 9


@pytest.fixture(scope="module")
def strands():
    return build(labels.short_runs, n=150, q=4)


def test_a_working_length(strands):
    code, rng = strands, np.random.default_rng(0)
    assert isinstance(code, diffvt.Code)
    messages = np.vstack([rng.integers(0, 4, (200, code.k)), [0] * code.k, [3] * code.k])
    words = code.encode(messages)
    assert {labels.short_runs(x, 4) for x in words.tolist()} == {code.label}
    assert max(len(list(run)) for x in words for _, run in groupby(x)) == 3
    assert words[np.lexsort(messages.T[::-1])].tolist() == sorted(words.tolist())
    reads = [np.delete(x, i % 150) if i % 2 else np.insert(x, i % 151, i % 4) for i, x in zip(count(), words)]
    assert (code.decode_batch(reads).messages == messages).all()
    with pytest.raises(diffvt.DecodeError):
        code.decode(words[0][2:])


def test_ranks_run_on_across_limbs():
    """31 digits make a limb. No word of the coset lies between those of two neighbouring messages."""
    code = build(labels.diff_vt, n=40, q=4)
    first, second = code.encode(
        [[0] * (code.k - 33) + tail for tail in ([1, 0] + [3] * 31, [1, 1] + [0] * 31)]
    )
    start, stop = (int("".join(map(str, x)), 4) for x in (first, second))
    between = [list(map(int, np.base_repr(v, 4).zfill(40))) for v in range(start, stop + 1)]
    assert code.contains(between).sum() == 2


def test_what_was_stored_stays_the_same(strands):
    """The codewords and the pickle never change."""
    golden = Path(__file__).with_name("golden")
    message, word = (list(map(int, line)) for line in (golden / "built.txt").read_text().split())
    assert strands.encode(message).tolist() == word
    stored = pickle.loads(bytes.fromhex((golden / "built.hex").read_text()))
    assert stored == build(labels.vt, 6, 2)
    assert_is_the_coset(stored, labels.cosets(labels.vt, 6, 2)[0])
    assert pickle.loads(pickle.dumps(strands)).decode(word[1:]).tolist() == message
    assert len({strands, pickle.loads(pickle.dumps(strands))}) == 1


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ({"errors": "edit"}, r"(?s)refuted.*word.*read.*word"),
        ({"errors": "edit", "n": 150}, r"(?s)refuted.*word.*read.*word"),
        ({"label": 99}, "no word of length 8 the label 99"),
        ({"errors": "burst:16/1", "n": 200}, "guesses"),
        ({"n": 0}, "n must"),
        ({"errors": "many"}, "errors must"),
    ],
)
def test_what_is_refused(arguments, text):
    with pytest.raises(ValueError, match=text):
        build(**{"syndrome": labels.vt, "n": 8, "q": 2, **arguments})


def test_a_table_past_the_limit_is_refused_with_its_size(monkeypatch):
    monkeypatch.setattr(building, "tables_of", None)
    with pytest.raises(ValueError, match=r"would take [0-9.]+ GiB, and the limit is 1"):
        build(lambda x, q: (labels.diff_vt(x, q), labels.vt(x, q, 997)), 150, 4)
