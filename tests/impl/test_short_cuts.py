"""Choices that change no result, but on which the speed or a proof rests. Work is counted, not timed."""

import sys
import threading
from functools import partial, wraps
from inspect import signature
from math import prod

import numpy as np
import pytest
from numba import config

import diffvt
from diffvt import _clusters, _input, _threads
from diffvt._codes import certified
from diffvt._codes.radix import conversion
from diffvt._codes.shifted_rows import ShiftedRows
from diffvt._kernels import grid_lanes, locator, runs, shifted, shifted_lanes
from diffvt._kernels.lanes import LANES
from diffvt._kernels.tiles import LONGEST
from diffvt._types import Flags, Integers
from samples import SAMPLES, some_codeword

ONE_OF_EACH = {descriptor.partition(":")[0]: descriptor for descriptor in reversed(SAMPLES)}


def calls_to(monkeypatch, owner, name):
    """The arguments of each call from now on."""
    calls, function = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *given: (calls.append(given), function(*given))[1])
    return calls


def watch_the_kernels(monkeypatch):
    """A kernel is compiled anew for each type and layout, and its bounds hold for those that it names."""

    def check(name, value, kind):
        if hasattr(value, "_fields"):
            for field, part in value._asdict().items():
                check(f"{name}.{field}", part, type(value).__annotations__[field])
        elif isinstance(value, np.ndarray):
            assert value.flags.c_contiguous, name
            assert value.dtype == np.int64 or kind != Integers, name
            assert value.dtype != bool or kind == Flags, name

    def watched(kernel, *arguments):
        for (name, parameter), value in zip(signature(kernel).parameters.items(), arguments, strict=True):
            check(f"{kernel.__name__}: {name}", value, parameter.annotation)
        seen.append(kernel)
        return kernel(*arguments)

    seen = []
    for module in [module for name, module in sys.modules.items() if name.startswith("diffvt.")]:
        for name, item in list(vars(module).items()):
            if getattr(item, "targetoptions", {}).get("nogil"):
                monkeypatch.setattr(module, name, wraps(item)(partial(watched, item)))
    return seen


@pytest.mark.parametrize("descriptor", [*ONE_OF_EACH.values(), "marker:n=30,q=3,errors=upto:2+sub"])
def test_a_kernel_gets_the_types_that_it_names_in_c_order(descriptor, monkeypatch):
    code, word, message = some_codeword(diffvt.code(descriptor), np.random.default_rng(0))
    seen, code = watch_the_kernels(monkeypatch), diffvt.code(str(code))
    t, window = code._errors.t, np.zeros(6, np.uint64) if code._window_size else None
    reads = [word, word[t:], np.append(word[:t], word)] * 2
    offsets = np.cumsum([0, *map(len, reads)]).repeat(2)[::2]
    for call in (code.correct_batch, *[code.decode_batch] * (code.k > 0)):
        assert call(reads, window=window).status.max() < diffvt.Status.FAILED
        call(np.concatenate(reads).repeat(2)[::2], window=window, offsets=offsets)
    if code.k:
        code.encode([message] * 2)
    assert seen


def test_a_kernel_gets_no_flags_for_symbols_and_no_foreign_symbol(monkeypatch):
    watch_the_kernels(monkeypatch)
    code, calls = diffvt.VT(4), calls_to(monkeypatch, diffvt.VT, "_mend")
    code.correct_batch(np.ones(3, bool), offsets=[0, 3])
    code.correct_batch(np.array([[1, 0, 7], [-1, 0, 1]]))
    assert max(reads.max() for _, reads, *_ in calls) == 1


def test_the_limiter_has_scratch_as_long_as_a_message(monkeypatch):
    calls = calls_to(monkeypatch, runs, "limit")
    diffvt.RunLimiter(12, 4).encode([0] * 11)
    assert [scratch.shape for *_, scratch, _ in calls] == [(11,)]


def test_the_locator_has_a_cell_for_each_place_and_one_for_the_end(monkeypatch):
    """Compiled code would write past the end of its scratch unseen."""
    code, calls = diffvt.UpTo(12, 2, 2), calls_to(monkeypatch, locator, "locate")
    code.correct_batch([[0] * 10, [0] * 14])
    assert [(scratch.shape, spans.shape) for *_, scratch, spans in calls] == [
        ((2, 11), (1, 2)),
        ((2, 15), (1, 2)),
    ]


@pytest.mark.parametrize("checks", [9, 40])
def test_the_estimate_of_a_quotient_looks_at_16_bits_of_the_prime(checks):
    field = diffvt.Certified(90, 2, "single", checks=checks)._field
    assert (field.modulus >> field.shift).bit_length() == min(checks, 16)


def test_the_kernels_for_clusters_get_their_types_and_their_room(monkeypatch):
    code = diffvt.DiffVT(30, 4)
    word = code.encode([0, 3, 1, 2, 2] * 5 + [1])
    watch_the_kernels(monkeypatch)
    searches, judged = calls_to(monkeypatch, _clusters, "search"), calls_to(monkeypatch, type(code), "_mend")
    code.correct_clusters([[word[1:], 3 - word[::-1]], np.array([word[3:]] * 2)])
    assert {words.shape[1] for _, words, *_ in judged} == {29, 30, 31}
    for _, _, n, model, width, _, lattice in searches:
        assert {len(array) for array in lattice} == {2 * width * (n + 1) + 1}
        assert (len(model.ahead), model.ahead.dtype) == (31, np.float32)


@pytest.mark.parametrize(
    ("descriptor", "has_lanes"),
    [
        ("diff-vt:n=1,q=4", False),
        ("diff-vt:n=2,q=4", True),
        ("rows:n=3,q=4,t=2", False),
        (f"diff-vt:n=9,q=256,N={LONGEST}", True),
        (f"diff-vt:n=9,q=256,N={LONGEST + 1}", False),
        (f"vt:n={LONGEST}", False),
        (f"vt:n={LONGEST},sub=1", True),
        ("planes:n=9,q=512,errors=edit", True),
        (f"planes:n={LONGEST + 1},q=512,errors=edit", False),
    ],
)
def test_the_lanes_take_every_batch_that_their_proof_covers_and_no_other(descriptor, has_lanes, monkeypatch):
    code, calls = diffvt.code(descriptor), calls_to(monkeypatch, grid_lanes, "label")
    for rows in (LANES - 1, LANES):
        code.contains(np.zeros((rows, code.n), np.uint8))
        assert bool(calls) == (has_lanes and rows == LANES)


@pytest.mark.parametrize(
    ("n", "t", "q", "period", "has_lanes"),
    [
        (4, 2, 256, LONGEST, True),
        (4, 1, 4, 2, False),
        (5, 3, 4, 2, False),
        (6, 3, 4, 2, True),
        (4, 2, 257, 2, False),
        (4, 2, 4, LONGEST + 1, False),
        (2 * LONGEST, 2, 4, 2, True),
        (2 * LONGEST + 1, 2, 4, 2, False),
    ],
)
def test_the_lanes_take_the_shifted_rows_that_they_are_meant_for(n, t, q, period, has_lanes):
    piece = ShiftedRows(n, shifted.Rule(t, 0, q, period, 1, q + 1), (0, 0), None)
    chosen = [piece._kernels(range(rows)) for rows in (LANES - 1, LANES)]
    assert chosen == [shifted, shifted_lanes if has_lanes else shifted]


def chunks(rows, n):
    found = []
    _threads.for_chunks(
        lambda chunk: found.append((chunk.stop - chunk.start, threading.get_ident())), rows, n
    )
    return found


def test_a_chunk_is_as_many_whole_tiles_as_fit_a_million_symbols(monkeypatch):
    monkeypatch.setattr(config, "NUMBA_NUM_THREADS", 1)
    step = 2**20 // 150 // LANES * LANES
    assert [rows for rows, _ in chunks(2 * step, 150)] == [step, step]


def test_a_thread_is_started_for_each_two_million_symbols(monkeypatch):
    monkeypatch.setattr(config, "NUMBA_NUM_THREADS", 8)
    assert [len({thread for _, thread in chunks(rows, 2**10)}) for rows in (2**12 - 1, 2**12)] == [1, 2]


def test_after_an_error_only_the_rows_before_it_are_still_done(monkeypatch):
    """The threads run one after another here: the second share, the third, and then the first."""

    def work(chunk):
        done.append(chunk.start)
        if chunk.start == 2:
            raise KeyError

    done = []
    monkeypatch.setattr(config, "NUMBA_NUM_THREADS", 3)
    monkeypatch.setattr(threading.Thread, "start", threading.Thread.run)
    monkeypatch.setattr(threading.Thread, "join", lambda _: None)
    with pytest.raises(KeyError):
        _threads.for_chunks(work, 6, 2**21)
    assert done == [2, 0, 1]


@pytest.mark.parametrize(
    ("old", "new", "sizes"),
    [
        ([2] * 130, [4, 3], [62, 60, 8]),
        ([2**31, 2**31, 2**31, 2, 2**31, 2**30], [2], [2, 2, 2]),
        ([3, 2**31, 2**31], [5, 6, 8, 1, 2**16], [2, 1]),
        ([2] * 130, [], [62, 62, 6]),
    ],
)
def test_a_change_of_radix_gathers_all_the_digits_that_fit_62_bits(old, new, sizes):
    how, ends = conversion(old, new), np.cumsum(sizes)
    groups = {end - 1: prod(old[end - size : end]) for end, size in zip(ends, sizes, strict=True)}
    assert how.old.tolist() == [[radix, groups.get(i, 0)] for i, radix in enumerate(old)]
    assert how.new.tolist() == [[radix, {2**j: j for j in range(17)}.get(radix, 0)] for radix in new]


def test_reads_of_integers_are_joined_without_a_look_at_each(monkeypatch):
    calls = calls_to(monkeypatch, _input, "integers")
    diffvt.VT(4).correct_batch([[1, 0, 1], [1, 0, 0, 1]])
    assert not calls


def test_a_type_that_holds_only_symbols_is_not_searched_for_others():
    class Unread(np.ndarray):
        argmax = max = None

    assert _input.in_alphabet(np.zeros(9, np.uint8).view(Unread), 256)
    assert _input.in_alphabet(np.zeros(9, np.uint16).view(Unread), 65536)


def test_without_a_multiplier_nothing_is_multiplied():
    words = np.zeros((1, 9), np.uint8)
    assert diffvt.DiffVT(9, 4)._scaled(words, 1) is words


def test_the_certified_encoder_stops_when_every_message_has_its_word(monkeypatch):
    code, calls = diffvt.Certified(26, 2, "single"), calls_to(monkeypatch, certified, "scramble")
    code.encode(np.eye(code.k, dtype=np.uint8))
    assert min(len(messages) for messages, *_ in calls) > 0


def test_few_messages_try_more_and_more_salts_at_once_and_many_try_one(monkeypatch):
    code = diffvt.Constrained(128, 4, "diff-vt", gc=(0, 38), salt=5)
    calls = calls_to(monkeypatch, type(code), "_try")
    for rows, tries in ((1, 16), (256, 5), (1025, 1)):
        calls.clear()
        code._attempt(np.zeros((rows, code.k), np.uint8))
        assert len(calls[0][1]) == rows * tries


@pytest.mark.parametrize(
    ("spoil", "tried"),
    [
        (lambda word: word, ["message"]),
        (lambda word: word ^ (np.arange(20) == 0), ["message"]),
        (lambda word: word[1:], ["checksum"]),
        (lambda word: word[:-1], ["checksum", "message"]),
    ],
)
def test_a_systematic_code_tries_the_likelier_case_first(spoil, tried, monkeypatch):
    code = diffvt.DiffVTSystematic(20, 4)
    word = code.encode([1, 2] * 7)
    calls = {name: calls_to(monkeypatch, type(code), f"_by_{name}") for name in ("checksum", "message")}
    code.correct_batch([spoil(word)])
    assert [name for name in calls if calls[name]] == tried
