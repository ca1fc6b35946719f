"""`diffvt verify`."""

import sys
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile
from typing import TYPE_CHECKING, Annotated, Any

import typer

from diffvt_cli.exits import UsageError, printable

if TYPE_CHECKING:
    from diffvt_proofs.run import Checkpoints, Plan, Request
    from diffvt_proofs.usercode import Words


def _option(metavar: str, text: str, *names: str, **limits: Any) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, **limits)


def _flag(name: str, text: str) -> Any:
    return typer.Option(name, help=text)


def verify(
    code: Annotated[
        str | None,
        typer.Argument(
            metavar="CODE",
            help="A code, with any parameters besides n and q: diff-vt, or burst:t=2..3.",
            show_default=False,
        ),
    ] = None,
    n: Annotated[
        str | None, _option("RANGE", "Lengths: 8, 2..10 or 150,1024; or 4.. for every n from 4.", "--n")
    ] = None,
    q: Annotated[str | None, _option("RANGE", "Alphabet sizes; 4 if left out.", "--q")] = None,
    syndrome: Annotated[
        str | None,
        _option("FILE:NAME", "Your own code: f(x, q) gives a coset label, or None to leave x out."),
    ] = None,
    codebook: Annotated[
        str | None, _option("FILE", "Your own code: lines, FASTA or a table of words.")
    ] = None,
    columns: Annotated[
        list[str] | None,
        _option("NAME", "The table's column, by name or number from 1. Twice for a dual index.", "--column"),
    ] = None,
    group: Annotated[
        str | None,
        _option("COLUMN", "Compare rows only if they agree there. Default: the lane; or none.", "--group"),
    ] = None,
    join: Annotated[bool, _flag("--join", "Read the columns as one stretch that shares the errors.")] = False,
    pool: Annotated[bool, _flag("--pool", "Take each cell of the columns as a word of its own.")] = False,
    unique: Annotated[bool, _flag("--unique", "Drop a sample's repeats, which otherwise collide.")] = False,
    report: Annotated[
        Path | None, _option("FILE", "List every colliding pair of the codebook there.")
    ] = None,
    encoder: Annotated[
        str | None,
        _option("FILE:NAME", "e(message, n, q) gives a word: of your own code, or the same as CODE's."),
    ] = None,
    k: Annotated[int | None, _option("K", "The length of the encoder's messages.", "--k")] = None,
    message_q: Annotated[int | None, _option("Q", "The alphabet of its messages; q if left out.")] = None,
    decoder: Annotated[
        str | None,
        _option(
            "FILE:NAME",
            "g(read, n, q, a) gives the codeword; with --encoder, g(read, n, q) gives the message.",
        ),
    ] = None,
    encoder_command: Annotated[
        str | None, _option("COMMAND", "The encoder as a program, which turns each line into a line.")
    ] = None,
    decoder_command: Annotated[
        str | None,
        _option(
            "COMMAND", "The decoder as a program, such as './dvt {n} {q} {a}'. It prints ? for a failure."
        ),
    ] = None,
    batch: Annotated[bool, _flag("--batch", "The decoder takes a 2-D array of reads.")] = False,
    errors: Annotated[
        str | None,
        _option(
            "MODEL",
            "single, edit, burst:T, upto:T, indels:T, dels:T, subs:T, edits:T, free:T, burst:T/S or swap; "
            "or several, as in 'A or B' and 'A then B'. If left out, single; but DNA needs a model.",
        ),
    ] = None,
    window: Annotated[
        int | None, _option("P", "The decoder is told P positions that hold the error.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        _option("NAME=VALUES", "A keyword argument of the syndrome: P=4 or M=290..300. Repeatable.", "--set"),
    ] = None,
    least: Annotated[str | None, _option("NAME", "Find the least value of this argument, a modulus.")] = None,
    certificate: Annotated[
        Path | None, _option("FILE", "Write the proof for an open range there, for diffvt check.")
    ] = None,
    ball: Annotated[
        str | None,
        _option("FILE:NAME", "Your own errors: b(x, q) gives exactly the reads that x can become."),
    ] = None,
    list_size: Annotated[
        int | None, _option("L", "Check that no read lies in more than L balls of a coset.")
    ] = None,
    reads: Annotated[
        int | None, _option("N", "Check that two balls of a coset share fewer than N reads.")
    ] = None,
    method: Annotated[
        str | None,
        _option(
            "METHOD",
            "exhaustive, smt, trellis (one long n), automaton or induction (every n), or sample (a test). "
            "If left out, a scope is searched; what is too large for that is proved otherwise, or sampled.",
            "--method",
        ),
    ] = None,
    properties: Annotated[
        list[str] | None,
        _option(
            "NAME",
            "disjoint-balls, encoder-membership, round-trip, matches-spec, list-size, reconstruction, "
            "kernel-safety, no-overflow, lemma-1 or lemma-2. Repeatable.",
            "--property",
        ),
    ] = None,
    deep: Annotated[bool, _flag("--deep", "Add the larger scopes to the suite.")] = False,
    seed: Annotated[int, _option("N", "The same seed gives the same samples.", min=0)] = 0,
    cases: Annotated[int | None, _option("N", "The least size of a sample.")] = None,
    timeout: Annotated[
        float, _option("SECONDS", "For one solver query, or one call of your function.", min=0.001)
    ] = 120.0,
    budget: Annotated[
        float,
        _option("SECONDS", "Refuse a scope estimated to take more seconds of one core than this.", min=0),
    ] = 3600.0,
    workers: Annotated[
        int | None, _option("N", "Processes; one for each core if left out.", min=1, max=1024)
    ] = None,
    export_to: Annotated[
        Path | None, _option("DIR", "Write the induction obligations there, as SMT-LIB.", "--export")
    ] = None,
    scheduler: Annotated[str | None, _option("ADDRESS", "Run on the workers of this Dask scheduler.")] = None,
    checkpoint: Annotated[
        Path | None,
        _option("DIR", "Where a run keeps what it needs to resume; your cache folder if left out."),
    ] = None,
    fresh: Annotated[
        bool, _flag("--fresh", "Start again, and do not resume a run that was stopped.")
    ] = False,
    resume: Annotated[
        bool,
        _flag(
            "--resume", "Resume a run of your own functions. You vouch that nothing they read has changed."
        ),
    ] = False,
    every: Annotated[
        bool, _flag("--all", "Print every scope of the suite, in place of its summary.")
    ] = False,
    as_json: Annotated[bool, _flag("--json", "Print one JSON object in place of the table.")] = False,
) -> int:
    """Prove or refute the properties of a code.

    With no arguments, run the standard suite. The exit status is 0 if everything is proved or tested, 1 if
    something is refuted, and otherwise 3 if something is undecided.
    """
    from diffvt_cli.files.output import open_outputs
    from diffvt_cli.progress import progress_bar
    from diffvt_cli.report import collisions, overview, verdicts
    from diffvt_cli.report.redirect import output_to_stderr
    from diffvt_proofs.core import parse_lengths, parse_settings, parse_values
    from diffvt_proofs.run import Request, WorkerError, alphabet, answer, export, named_scope, run
    from diffvt_proofs.usercode import Loader

    start = time.perf_counter()
    if scheduler is not None and workers is not None:
        raise UsageError("--workers counts processes on this machine, so it does not go with --scheduler")
    if fresh and resume:
        raise UsageError("choose one of --fresh and --resume")
    if codebook is None and (columns or group is not None or join or pool or unique or report):
        raise UsageError("--column, --group, --join, --pool, --unique and --report need --codebook")
    if report and (
        list_size or reads or method == "sample" or "disjoint-balls" not in (properties or ["disjoint-balls"])
    ):
        raise UsageError(
            "--report lists the pairs of words that share a read, so it needs disjoint-balls to be checked"
        )
    if "-" in (str(report), str(certificate)):
        raise UsageError("--report and --certificate need a file, since the verdict goes to standard output")

    def planned(plan: "Plan") -> None:
        if export_to is not None:
            _note(f"Wrote {export(plan.checks, export_to)} obligations to {export_to}")
        for text in plan.notes:
            _note(text)

    with output_to_stderr(), Loader() as loader, ExitStack() as stack:
        try:
            ranges = {
                key: None if text is None else parse(f"--{key}", text)
                for key, text, parse in (("n", n, parse_lengths), ("q", q, parse_values))
            }
            name, grid = named_scope(code, **ranges)
            choices = (tuple(columns or ()), group, join, pool, unique, "n" in grid)
            words = None if codebook is None else _words(codebook, alphabet(grid), *choices)
            f, e, g, b = (
                None if given is None else loader.load(given) for given in (syndrome, encoder, decoder, ball)
            )
            named = (word for line in (encoder_command, decoder_command) for word in (line or "").split())
            inputs = [*map(str, loader.files), *named, *([codebook] if codebook else [])]
            outputs = stack.enter_context(
                open_outputs([path for path in (report, certificate) if path], inputs)
            )
            request = Request(
                name=name,
                grid=grid,
                syndrome=f,
                codebook=words,
                codebook_name=codebook or "",
                encoder=e,
                k=k,
                message_q=message_q,
                decoder=g,
                encoder_command=encoder_command,
                decoder_command=decoder_command,
                batch=batch,
                errors=errors,
                window=window,
                settings=parse_settings(settings or ()),
                least=least,
                certificate=certificate is not None,
                ball=b,
                list_size=list_size,
                reads=reads,
                method=method,
                properties=properties or (),
                deep=deep,
                seed=seed,
                cases=cases,
                timeout=timeout,
                budget=budget,
            )
            checkpoints = _checkpoints(request, checkpoint, resume or (False if fresh else None))
            with progress_bar("Verifying", 1) as show:
                runner = partial(
                    run,
                    workers=workers,
                    progress=lambda done, check: show(
                        done, f"{check.name} {check.property} n={check.code.n}"
                    ),
                    scheduler=scheduler,
                    checkpoints=checkpoints,
                )
                found = answer(request, runner, planned, collisions=bool(report))
        except (ValueError, WorkerError) as error:
            raise UsageError(str(error)) from None
        if words and outputs and found.collisions is not None:
            collisions.write(outputs[0], words, found.collisions)
        elif report:
            outputs.pop().discard()
            _note(f"{report} is not written, since the pairs were not all found.")
        if certificate and (text := found.results[0].certificate) and found.results[0].verdict == "proved":
            outputs[-1].write(text.encode())
        elif certificate:
            outputs.pop().discard()
            kept = " The file of that name is from an earlier run." if Path(certificate).is_file() else ""
            _note(f"{certificate} is not written, since nothing is proved.{kept}")
    is_suite = not (code or f or e or encoder_command or words or method or properties)
    if as_json:
        verdicts.print_json(found.results)
    else:
        (overview.print_overview if is_suite and not every else verdicts.print_table)(found.results)
    verdicts.print_summary(found.results, time.perf_counter() - start)
    return verdicts.exit_status(found.results)


def _note(text: str) -> None:
    print(printable(text), file=sys.stderr)


def _words(path: str, *choices: Any) -> "Words":
    from diffvt_cli.files.codebook import read_codebook
    from diffvt_cli.files.table_words import Choices

    words, notes = read_codebook(path, Choices(*choices))
    for text in notes:
        _note(text)
    return words


def _checkpoints(request: "Request", folder: Path | None, resume: bool | None) -> "Checkpoints | None":
    """The suite has none, so that its verdicts always come from the run that prints them."""
    from diffvt_proofs.run import Checkpoints, default_folder

    if not (request.grid or request.codebook):
        if folder is not None:
            raise UsageError("the suite always runs afresh, so --checkpoint needs a scope such as --n 14")
        return None
    if folder is not None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            TemporaryFile(dir=folder).close()
        except OSError as error:
            raise UsageError(f"cannot keep checkpoints in {folder}: {error.strerror}") from None
    return Checkpoints((folder or default_folder()).absolute(), resume, _note)
