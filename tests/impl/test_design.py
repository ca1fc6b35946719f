import numpy as np
import pytest

import diffvt
from samples import assert_survives_every_error

MODELS = ["single", "edit", "burst:2", "burst:3", "burst:2+sub", "upto:2", "upto:3", "upto:3+sub"]


def room(descriptor):
    try:
        return diffvt.code(descriptor).k
    except ValueError:
        return 0


def designed_room(n, q, errors, certified=False):
    try:
        return diffvt.design(n, q, errors, certified).k
    except ValueError:
        return 0


@pytest.mark.parametrize(
    ("errors", "certified", "most"),
    [
        ("single", False, (5, 5, 6)),
        ("edit", False, (8, 9, 10)),
        ("upto:2", False, (8, 9, 10)),
        ("burst:3", False, (12, 12, 15)),
        ("burst:4", False, (14, 16, 18)),
        ("upto:3", False, (22, 24, 26)),
        ("upto:4", False, (32, 35, 39)),
        ("upto:4+sub", True, (15, 15, 16)),
        ("upto:8+sub", True, (19, 19, 20)),
    ],
)
def test_redundancy_on_dna_strands(errors, certified, most):
    rng = np.random.default_rng(0)
    for n, redundancy in zip((110, 150, 300), most, strict=True):
        code = diffvt.design(n=n, q=4, errors=errors, certified=certified)
        assert (code.n, code.q, code.errors, code.redundancy) == (n, 4, errors, redundancy)
        message = rng.integers(4, size=code.k)
        assert_survives_every_error(code, code.encode(message), message, rng)


@pytest.mark.parametrize("q", [2, 3, 4, 6, 256, 257])
@pytest.mark.parametrize("errors", MODELS)
def test_it_works_from_the_smallest_length_that_it_names(q, errors):
    least = next(n for n in range(1, 200) if designed_room(n, q, errors))
    with pytest.raises(ValueError, match=f"the smallest n that does is {least}$"):
        diffvt.design(least - 1, q, errors)
    rng = np.random.default_rng(0)
    for n in (least, least + 1, least + 2, 70):
        code = diffvt.design(n, q, errors)
        assert code.errors == errors
        assert not isinstance(code, diffvt.Certified)
        message = rng.integers(q, size=code.k)
        assert_survives_every_error(code, code.encode(message), message, rng)


@pytest.mark.parametrize(("q", "certified"), [(2, False), (3, False), (4, False), (4, True)])
@pytest.mark.parametrize("errors", MODELS)
def test_k_finds_the_shortest_code(q, errors, certified):
    rooms = [designed_room(n, q, errors, certified) for n in range(1, 120)]
    for k in (1, 2, 11, 12, 13, 28, 40):
        code = diffvt.design(k=k, q=q, errors=errors, certified=certified)
        assert code.n == 1 + next(i for i, most in enumerate(rooms) if most >= k)
        assert code == diffvt.design(code.n, q, errors, certified)


@pytest.mark.parametrize("q", [2, 3, 4, 8, 256])
@pytest.mark.parametrize("errors", ["single", "burst:2", "burst:4", "upto:2"])
def test_no_registered_encoder_does_better(q, errors):
    t = errors[-1] if errors != "single" else 1
    rivals = [f"planes:errors={errors}", f"marker:errors={errors}"]
    rivals += (
        ["upto2:"] if errors == "upto:2" else [f"{name}:t={t}" for name in ("burst", "tight-burst", "rows")]
    )
    if errors == "single":
        rivals += ["vt:", "diff-vt:", "tenengolts:", "diff-vt-systematic:", "tenengolts-systematic:"]
    for n in sorted({int(1.9**j) + step for j in range(5, 22) for step in (0, 1)} | {10**6}):
        best = max(room(f"{rival},n={n},q={q}".replace(":,", ":")) for rival in rivals)
        assert designed_room(n, q, errors) == best


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "exactly one of n and k"),
        ({"n": 20, "k": 10}, "exactly one of n and k"),
        ({"n": 20, "errors": "indels:2"}, "errors must be one burst"),
        ({"n": 20, "errors": "burst"}, "errors must be single"),
        ({"n": 10**7 + 1}, "n must be between"),
        ({"k": 10**7}, "within the limits"),
        ({"n": 10**6, "errors": "upto:65"}, "within the limits"),
        ({"n": 20, "q": 1}, "q must be between"),
    ],
)
def test_a_bad_request_is_explained(arguments, message):
    with pytest.raises(ValueError, match=message):
        diffvt.design(**arguments)


def test_beyond_its_limit_the_certified_code_gives_way():
    assert isinstance(diffvt.design(4096, 4, "upto:4", certified=True), diffvt.Certified)
    assert diffvt.design(4097, 4, "upto:4", certified=True) == diffvt.design(4097, 4, "upto:4")


def test_a_length_with_no_room_is_refused_without_a_search(monkeypatch):
    monkeypatch.setattr(diffvt.Marker, "k", property(lambda code: pytest.fail("k was searched for")))
    with pytest.raises(ValueError, match="the smallest n that has is 1991"):
        diffvt.Marker(n=1990, q=65536, errors="upto:64")
