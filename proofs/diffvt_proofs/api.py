"""The verifier, from Python. Importing this loads none of the engines; the first call does."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import islice
from operator import index
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from diffvt_proofs.core.results import INTERRUPTED, Result, Results, Verdict
from diffvt_proofs.core.scopes import parse_lengths

if TYPE_CHECKING:
    from diffvt_proofs.automata.codec.code import Built


def verify(
    code: str | None = None,
    *,
    syndrome: Callable[..., Any] | None = None,
    codebook: Iterable[Iterable[int] | str] | None = None,
    encoder: Callable[..., Any] | None = None,
    decoder: Callable[..., Any] | None = None,
    encoder_command: str | None = None,
    decoder_command: str | None = None,
    batch: bool = False,
    n: int | Iterable[int] | str | None = None,
    q: int | Iterable[int] | None = None,
    k: int | None = None,
    message_q: int | None = None,
    errors: str | None = None,
    window: int | None = None,
    ball: Callable[..., Any] | None = None,
    list_size: int | None = None,
    reads: int | None = None,
    set: Mapping[str, Any] | None = None,
    least: str | None = None,
    certificate: str | PathLike[str] | None = None,
    unique: bool = False,
    method: str | None = None,
    properties: Sequence[str] = (),
    seed: int = 0,
    cases: int | None = None,
    timeout: float = 120.0,
    budget: float = 3600.0,
    workers: int | None = None,
) -> list[Result]:
    """Check a code, as `diffvt verify` does.

    Args:
        code: A code of the library, by name and with any parameters, such as "burst:t=2".
        syndrome: f(x, q), which gives a word's coset label, or None to leave the word out.
        codebook: Words: sequences of integers; or DNA, such as "ACGT" or "ACGT+TTGA", which needs `errors`
            and is compared as in a table. A repeat is a collision, unless `unique` drops it.
        encoder: e(message, n, q), which gives a word for each message of `k` symbols. The symbols are below
            `message_q`, which is q by default. With `syndrome`, all its words must have one label.
            With `code`, it must give that code's own codewords.
        decoder: g(read, n, q, a), which gives the codeword; or with `encoder`, g(read, n, q), the message.
            It must fail, by None or an exception, on a read that lies in no ball.
        encoder_command, decoder_command: Either as a program that filters lines, such as "./dvt {n} {q} {a}".
        batch: The decoder takes a 2-D array of reads, and gives a row for each.
        n, q: One integer each, or several. Every combination is checked. n="4.." is every length from 4 on.
        errors: An error model, such as "single" or "dels:1 then subs:1".
        window: The decoder is told this many positions that hold the error.
        set: Keyword arguments for the syndrome. A list or a range gives each of its values in turn.
        least: The name of a keyword argument that is a modulus, whose least working value is wanted.
        certificate: A file for the proof over an open range. It is written only if that is found.
        ball: b(x, q), which gives exactly the reads that x can become, in place of `errors`.
        list_size: Check that no read lies in more than this many balls of a coset.
        reads: Check that any two balls of a coset share fewer than this many reads.
        method: "exhaustive", "smt", "trellis", "automaton", "induction", or "sample" with its `seed` and its
            least number of `cases`. By default, the strongest that can finish.
        properties: The names of the properties to check, if not all that apply.
        timeout: Seconds for one solver query, or one call of your function.
        budget: A scope that is estimated to take more seconds of one core is refused.
        workers: Processes; by default one for each core.

    Returns:
        A `Result` for each property and each n and q, shortest words first. A notebook shows them as a table.

    Raises:
        ValueError, TypeError: The request is bad or too large to finish, or a syndrome or a ball raises.

    >>> [result] = verify(syndrome=lambda x, q: sum(x) % q, n=2, q=2)
    >>> result.verdict.value, result.counterexample
    ('refuted', {'words': [[0, 1], [1, 0]], 'read': [0]})
    """
    from diffvt_proofs.run import Request, alphabet, answer, named_scope, run
    from diffvt_proofs.usercode.functions import Function
    from diffvt_proofs.usercode.words import Words

    if not isinstance(code, str | None):
        raise TypeError(
            f"code must be a name such as 'diff-vt', got {code!r:.60}; a function goes in syndrome="
        )
    if all(source is None for source in (code, syndrome, codebook, encoder, encoder_command)):
        raise ValueError("say which code to check: give its name, a syndrome, an encoder or a codebook")
    if workers is not None and index(workers) < 1:
        raise ValueError(f"workers must be positive, got {workers}")
    name, grid = named_scope(code, n=_values("n", n), q=_values("q", q))
    words = None if codebook is None else Words.of(codebook, alphabet(grid))
    f, e, g, b = (None if given is None else Function(given) for given in (syndrome, encoder, decoder, ball))
    request = Request(
        name=name,
        grid=grid,
        syndrome=f,
        codebook=words.unique() if words and unique else words,
        encoder=e,
        k=k,
        message_q=message_q,
        decoder=g,
        encoder_command=encoder_command,
        decoder_command=decoder_command,
        batch=batch,
        errors=errors,
        window=window,
        settings={
            key: each if isinstance(each, list | range) else [each] for key, each in (set or {}).items()
        },
        least=least,
        certificate=certificate is not None,
        ball=b,
        list_size=list_size,
        reads=reads,
        method=method,
        properties=[properties] if isinstance(properties, str) else properties,
        seed=seed,
        cases=cases,
        timeout=timeout,
        budget=budget,
    )
    results = answer(request, partial(run, workers=workers)).results
    if any(result.reason == INTERRUPTED for result in results):
        raise KeyboardInterrupt
    if certificate is not None and results[0].certificate and results[0].verdict == Verdict.PROVED:
        Path(certificate).write_text(results[0].certificate)
    return Results(results)


def assert_proved(code: str | None = None, **arguments: Any) -> None:
    """Call `verify`, and raise AssertionError unless everything is proved. Undecided and tested are not.

    >>> assert_proved("diff-vt", n=range(2, 6), q=3)
    """
    __tracebackhide__ = True
    _require(verify(code, **arguments), Verdict.PROVED)


def assert_tested(code: str | None = None, **arguments: Any) -> None:
    """Call `verify`, and raise AssertionError unless everything is proved or tested.

    >>> assert_tested("vt", n=150, method="sample")
    """
    __tracebackhide__ = True
    _require(verify(code, **arguments), Verdict.PROVED, Verdict.TESTED)


def build(
    syndrome: Callable[..., Any],
    n: int,
    q: int = 4,
    errors: str = "single",
    label: Any = None,
    *,
    timeout: float = 120.0,
) -> "Built":
    """Prove that a label's cosets are codes, and make one of them a code with the library's calls.

    Args:
        syndrome: f(x, q), as for `verify`. The code keeps any constraint that it has.
        n, q, errors, timeout: As for `verify`, with one length and one alphabet.
        label: The coset. By default the largest, and of several the one whose first word is least.

    Returns:
        A `diffvt.Code` that also has `size` and `label`. It encodes a message, read as a number in base q, as
        the coset's word of that rank in lexicographic order. k is ⌊log_q size⌋.

    Raises:
        ValueError: The balls were not proved disjoint, and the text has any counterexample; no word has the
            label; or the tables would take more than 1 GiB.

    >>> code = build(lambda x, q: sum(i * s for i, s in enumerate(x, 1)) % (len(x) + 1), n=4, q=2)
    >>> code.label, code.size, code.encode([1, 0]).tolist(), code.decode([1, 0, 1]).tolist()
    (0, 4, [1, 0, 0, 1], [1, 0])
    """
    from diffvt._numbers import MAX_N, MAX_Q, integer
    from diffvt_proofs.run import Request, building, run
    from diffvt_proofs.usercode.functions import Function

    grid = {"n": [integer("n", n, 1, MAX_N)], "q": [integer("q", q, 2, MAX_Q)]}
    return building.build(
        Request(grid=grid, syndrome=Function(syndrome), errors=errors, timeout=timeout), label, run
    )


def _require(results: list[Result], *verdicts: Verdict) -> None:
    __tracebackhide__ = True
    if failed := [result for result in results if result.verdict not in verdicts]:
        worst = min(failed, key=lambda result: result.verdict != Verdict.REFUTED)
        raise AssertionError(str(worst))


def _values(name: str, value: Any) -> Sequence[int] | None:
    from diffvt_proofs.run.plan import MAX_INSTANCES

    if value is None:
        return None
    if name == "n" and isinstance(value, str):
        return parse_lengths(name, value)
    try:
        items = islice(value, MAX_INSTANCES + 1) if isinstance(value, Iterable) else [value]
        values = sorted({index(item) for item in items})
    except TypeError:
        raise TypeError(f"{name} must be an integer or a range of integers, got {value!r:.60}") from None
    if not values:
        raise ValueError(f"{name} must hold at least one value, got {value!r:.60}")
    return values
