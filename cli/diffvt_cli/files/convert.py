"""Stream a file through a code: the work of `encode` and `decode`."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from diffvt import Code, EncodeError, Status
from diffvt_cli.files import writers
from diffvt_cli.files.output import open_outputs
from diffvt_cli.files.records import BLANKS
from diffvt_cli.files.source import Source, open_source
from diffvt_cli.files.words import Batch, read_batches
from diffvt_cli.files.writers import Results
from diffvt_cli.progress import progress_bar


@dataclass(frozen=True)
class Job:
    """`run` gives each word one of the `labels` and a `product`, which is "message" or "codeword"."""

    code: Code
    product: str
    run: Callable[[Batch], Results]
    read: Callable[[Source, int, int], Iterator[Batch]] = read_batches
    title: str = "Decoding"
    labels: tuple[str, ...] = tuple(status.name.lower() for status in Status)


@dataclass
class Summary:
    counts: dict[str, int]
    first_failure: str | None = None
    blanks: int = 0

    @property
    def blank_lines(self) -> str:
        return f"; {self.blanks:,} blank line{'s' * (self.blanks != 1)}" if self.blanks else ""

    def add(self, results: Results) -> None:
        self.blanks += int(results.batch.records.table[:, BLANKS].sum())
        for value, label in enumerate(self.counts):
            self.counts[label] += int(np.count_nonzero(results.status == value))
        if self.first_failure is None and results.failed.any():
            i = int(results.failed.argmax())
            self.first_failure = f"line {results.batch.lines[i]}: {results.reason(i)}"


def convert(
    job: Job, path: Path | None, out: Path | None, as_json: bool, report: Path | None = None
) -> Summary:
    """JSON is one object, written piece by piece, with one result to a line."""
    summary, opening = (
        Summary(dict.fromkeys(job.labels, 0)),
        f'{{"code": {json.dumps(str(job.code))}, "results": [',
    )
    with (
        open_source(path) as source,
        open_outputs([out, report] if report else [out], [path]) as (output, *reports),
    ):
        size = source.identity.st_size if source.identity else None
        with progress_bar(job.title, size, hidden=output.is_terminal) as show:
            for results in map(job.run, job.read(source, job.code.q, job.code.n)):
                summary.add(results)
                if as_json:
                    lines = writers.json_lines(results, job.labels, job.product)
                    output.write(f"{opening or ','}\n{lines}".encode())
                else:
                    writers.write_text(output, results)
                for table in reports:
                    writers.write_report(table, results, job.labels, is_first=bool(opening))
                opening = ""
                show(source.position, f"{sum(summary.counts.values()):,} words")
        if as_json:
            counts = summary.counts | ({"blank": summary.blanks} if summary.blanks else {})
            output.write(f'{opening}\n], "summary": {json.dumps(counts)}}}\n'.encode())
        if reports and opening:
            writers.write_rows(reports[0], [writers.COLUMNS])
    return summary


def encoding(code: Code) -> Job:
    def run(batch: Batch) -> Results:
        batch.require(code.k)
        messages = batch.symbols.reshape(-1, code.k)
        try:
            return Results(batch, code.encode(messages), np.zeros(len(batch), np.uint8), str)
        except EncodeError:  # Find out which message was refused.
            for i, message in enumerate(messages):
                try:
                    code.encode(message)
                except EncodeError as error:
                    raise batch.fault(i, str(error)) from None
            raise

    return Job(code, "codeword", run, title="Encoding", labels=("encoded",))


def decoding(code: Code, codewords: bool, window: int | None) -> Job:
    product = "codeword" if codewords else "message"

    def run(batch: Batch) -> Results:
        start = window if code._window_size is None or window is not None else _any_window(code, batch)
        work = code.correct_batch if codewords else code.decode_batch
        out = work(batch.symbols, offsets=batch.offsets, window=start)
        out.status[batch.faults >= 0] = Status.FAILED
        return Results(batch, getattr(out, f"{product}s"), out.status, lambda i: reason(batch, i))

    def reason(batch: Batch, i: int) -> str:
        length = int(batch.offsets[i + 1] - batch.offsets[i])
        if length == 0:
            return batch.complaint(i) or "the read is empty"
        if code.errors == "none":
            return "this is no codeword, and the code corrects no errors"
        if not code._errors.allows(length - code.n):
            return f"{code.errors} errors cannot turn {code.n} symbols into {length}"
        return f"no {product} gives this read under {code.errors} errors"

    return Job(code, product, run)


def _any_window(code: Code, batch: Batch) -> int:
    """Without --window, a code that needs one can still take the reads for which it makes no difference."""
    for i, length in enumerate(batch.lengths.tolist()):
        if length and length != code.n and code._errors.allows(length - code.n):
            need = f"--window I, the first of the {code._window_size} positions that hold the error"
            raise batch.fault(i, f"to correct this read, {code} needs {need}")
    return 0
