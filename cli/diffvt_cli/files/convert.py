"""Stream a file through a code: the work of `encode` and `decode`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from diffvt import Code, EncodeError, Status
from diffvt_cli.files.output import open_outputs
from diffvt_cli.files.records import BLANKS
from diffvt_cli.files.source import Source, open_source
from diffvt_cli.files.words import Batch, read_batches
from diffvt_cli.files.writers import JsonWriter, ReportWriter, Results, TextWriter, Writer
from diffvt_cli.progress import progress_bar


@dataclass(frozen=True)
class Job:
    """`run` gives each word one of the `labels` and a `product`, which is "message" or "codeword"."""

    code: Code
    title: str
    product: str
    labels: tuple[str, ...]
    run: Callable[[Batch], Results]
    read: Callable[[Source, int, int], Iterator[Batch]] = read_batches


@dataclass
class Summary:
    counts: dict[str, int] = field(default_factory=dict)
    first_failure: str | None = None
    blanks: int = 0

    @property
    def blank_lines(self) -> str:
        return f"; {self.blanks:,} blank line{'s' * (self.blanks != 1)}" if self.blanks else ""

    def add(self, results: Results) -> None:
        self.blanks += int(results.batch.records.table[:, BLANKS].sum())
        for value, label in enumerate(results.labels):
            self.counts[label] += int(np.count_nonzero(results.status == value))
        if self.first_failure is None and results.failed.any():
            i = int(results.failed.argmax())
            self.first_failure = f"line {results.batch.lines[i]}: {results.reason(i)}"


def convert(
    job: Job, path: Path | None, out: Path | None, as_json: bool, report: Path | None = None
) -> Summary:
    summary = Summary(dict.fromkeys(job.labels, 0))
    with (
        open_source(path) as source,
        open_outputs([out, report] if report else [out], [path]) as (output, *reports),
    ):
        writer = JsonWriter(output, str(job.code), job.product) if as_json else TextWriter(output)
        writers: list[Writer] = [writer, *map(ReportWriter, reports)]
        size = source.identity.st_size if source.identity else None
        with progress_bar(job.title, size, hidden=output.is_terminal) as show:
            for batch in job.read(source, job.code.q, job.code.n):
                results = job.run(batch)
                summary.add(results)
                for each in writers:
                    each.write(results)
                show(source.position, f"{sum(summary.counts.values()):,} words")
        for each in writers:
            each.finish(summary.counts | ({"blank": summary.blanks} if summary.blanks else {}))
    return summary


def encoding(code: Code) -> Job:
    labels = ("encoded",)

    def run(batch: Batch) -> Results:
        batch.require(code.k)
        messages = batch.symbols.reshape(-1, code.k)
        try:
            words = code.encode(messages)
        except EncodeError:  # Find out which message was refused.
            for i, message in enumerate(messages):
                try:
                    code.encode(message)
                except EncodeError as error:
                    raise batch.fault(i, str(error)) from None
            raise
        status = np.zeros(len(batch), np.uint8)
        return Results(batch, words, status, labels, status != 0, str)

    return Job(code, "Encoding", "codeword", labels, run)


def decoding(code: Code, codewords: bool, window: int | None) -> Job:
    labels = tuple(status.name.lower() for status in Status)

    def run(batch: Batch) -> Results:
        start = window if code._window_size is None or window is not None else _any_window(code, batch)
        if codewords:
            corrected = code.correct_batch(batch.symbols, offsets=batch.offsets, window=start)
            words, status = corrected.codewords, corrected.status
        else:
            decoded = code.decode_batch(batch.symbols, offsets=batch.offsets, window=start)
            words, status = decoded.messages, decoded.status
        status[batch.faults >= 0] = Status.FAILED
        return Results(
            batch, words, status, labels, status == Status.FAILED.value, lambda i: reason(batch, i)
        )

    def reason(batch: Batch, i: int) -> str:
        length = int(batch.offsets[i + 1] - batch.offsets[i])
        if length == 0:
            return batch.complaint(i) or "the read is empty"
        if code.errors == "none":
            return "this is no codeword, and the code corrects no errors"
        if not code._errors.allows(length - code.n):
            return f"{code.errors} errors cannot turn {code.n} symbols into {length}"
        return f"no {'codeword' if codewords else 'message'} gives this read under {code.errors} errors"

    return Job(code, "Decoding", "codeword" if codewords else "message", labels, run)


def _any_window(code: Code, batch: Batch) -> int:
    """Without --window, a code that needs one can still take the reads for which it makes no difference."""
    for i, length in enumerate(batch.lengths.tolist()):
        if length and length != code.n and code._errors.allows(length - code.n):
            need = f"--window I, the first of the {code._window_size} positions that hold the error"
            raise batch.fault(i, f"to correct this read, {code} needs {need}")
    return 0
