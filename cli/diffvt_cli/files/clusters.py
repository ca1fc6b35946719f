"""Read a file as clusters, each the reads of one strand, and decode them: the work of `decode --clusters`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from diffvt import Code, Status
from diffvt._clusters import MAX_READS
from diffvt._types import Symbols
from diffvt_cli.exits import UsageError
from diffvt_cli.files.convert import Job
from diffvt_cli.files.notation import GAPS, Notation
from diffvt_cli.files.records import BLANKS, LINE, NAME, NAME_END, Records
from diffvt_cli.files.source import Source
from diffvt_cli.files.words import Batch, read_batches
from diffvt_cli.files.writers import Results

_BATCH_CLUSTERS = 256
_SEPARATORS = "a blank line or a line of = signs"
_NO_READ = re.compile(rb"\d|^[^A-Za-z]*$")
"""Such as `Cluster 7` or `-----`. Taken for a read, it would join the clusters on each side of it."""
_BASES = np.array([min("ACGT".find(chr(c).upper().replace("U", "T")) % 5, 4) for c in range(256)], np.uint8)


@dataclass
class Cluster:
    line: int
    name: bytes | None
    notation: Notation
    reads: list[Symbols] = field(default_factory=list)


@dataclass(frozen=True)
class ClusterBatch(Batch):
    """To the writers, each cluster is a record with its name and its first line."""

    clusters: list[list[Symbols]]


def strand_name(name: bytes) -> bytes:
    """The first word of a record's name, up to its last slash.

    >>> strand_name(b"strand7/2 length=149")
    b'strand7'
    """
    return re.split(rb"\s", name.strip(), maxsplit=1)[0].rsplit(b"/", 1)[0]


def read_clusters(source: Source, q: int) -> Iterator[Cluster]:
    """Blank lines make no empty cluster. Two lines of = signs do, so that each cluster keeps its place."""
    cluster, seen, ruled = None, dict[bytes, int](), False
    for batch in read_batches(source, q):
        records = batch.records
        for i, row in enumerate(records.table.tolist()):
            name = strand_name(records.text[row[NAME] : row[NAME_END]].tobytes()) if records.named else None
            rule = not records.named and not records.word(i).strip(b"= ")
            if cluster and (rule or row[BLANKS] or name != cluster.name):
                yield cluster
                cluster = None
            if rule and ruled:
                yield Cluster(row[LINE], None, batch.notation)
            if ruled := rule:
                continue
            if cluster is None:
                cluster = Cluster(row[LINE], name, batch.notation)
                if name is not None and seen.setdefault(name, cluster.line) != cluster.line:
                    cause = f"this read belongs to the cluster at line {seen[name]}, but others lie between"
                    raise batch.fault(i, f"{cause}; sort the records by name")
            if len(cluster.reads) == MAX_READS:
                ends = "a new name" if records.named else _SEPARATORS
                raise source.fault(
                    cluster.line, f"this cluster has over {MAX_READS:,} reads; {ends} ends one"
                )
            cluster.reads.append(_read(batch, i))
    if cluster:
        yield cluster


def _read(batch: Batch, i: int) -> Symbols:
    """In DNA, a letter such as N is an unknown base. Any other misspelt read is empty, and so left out."""
    if batch.faults[i] >= 0 and batch.notation.dna:
        word = batch.records.word(i)
        if not batch.records.named and _NO_READ.search(word):
            raise batch.fault(i, f"this line is not a read; only {_SEPARATORS} ends a cluster")
        text = np.frombuffer(word, np.uint8)
        return _BASES[text[~GAPS[text]]]
    return batch.symbols[batch.offsets[i] : batch.offsets[i + 1]]


def _batches(source: Source, q: int, n: int) -> Iterator[Batch]:
    stream = read_clusters(source, q)
    while clusters := list(islice(stream, _BATCH_CLUSTERS)):
        names = [cluster.name or b"" for cluster in clusters]
        table = np.zeros((len(clusters), BLANKS + 1), np.int64)
        table[:, LINE] = [cluster.line for cluster in clusters]
        table[:, NAME_END] = np.cumsum(list(map(len, names)))
        table[1:, NAME] = table[:-1, NAME_END]
        records = Records(
            np.frombuffer(bytearray().join(names), np.uint8), table, clusters[0].name is not None
        )
        nothing = np.empty(0, np.int64)
        reads = [cluster.reads for cluster in clusters]
        yield ClusterBatch(source, records, clusters[0].notation, nothing, nothing, nothing, reads)


def decoding_clusters(code: Code, codewords: bool, options: dict[str, float]) -> Job:
    """`options` are the keyword arguments of `decode_clusters`."""
    labels, product = tuple(status.name.lower() for status in Status), "codeword" if codewords else "message"
    try:
        code.correct_clusters([], **options)
    except ValueError as error:
        raise UsageError(str(error)) from None

    def run(batch: Batch) -> Results:
        assert isinstance(batch, ClusterBatch)
        out = (code.correct_clusters if codewords else code.decode_clusters)(batch.clusters, **options)

        def reason(i: int) -> str:
            count = sum(len(read) > 0 for read in batch.clusters[i])
            if count == 0:
                return "the cluster has no read that can be used"
            reads = f"{count:,} read{'s' * (count != 1)}"
            return f"the best {product} for {reads} has confidence {out.confidence[i] // 0.001 / 1000:g}"

        words = getattr(out, f"{product}s")
        return Results(
            batch, words, out.status, labels, out.status == Status.FAILED.value, reason, out.confidence
        )

    return Job(code, "Decoding", product, labels, run, _batches)
