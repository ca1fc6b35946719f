"""`diffvt vectors`."""

import json
import sys
from typing import Annotated

import typer

from diffvt_cli.exits import UsageError
from diffvt_cli.files.arguments import Descriptor, OutputFile, named_code


def vectors(
    descriptor: Descriptor,
    output: OutputFile = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The same seed gives the same cases.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="The output is JSON in any case.")] = False,
) -> None:
    """Write conformance cases for a port, as JSON.

    They come from the spec: hard messages with their codewords, each kind of error at both ends and inside
    runs, and reads that must fail.
    """
    from diffvt_cli.files.output import open_outputs
    from diffvt_proofs.analysis.vectors import vectors

    name = str(named_code(descriptor, encoder=False))
    with open_outputs([output]) as (out,):
        try:
            found = vectors(name, seed)
        except ValueError as error:
            raise UsageError(str(error)) from None
        # One case to a line, for a reader and for `diff`.
        cases = {
            key: ",".join(f"\n{json.dumps(case)}" for case in found[key]) for key in ("encode", "decode")
        }
        head = json.dumps({key: value for key, value in found.items() if key not in cases})[:-1]
        out.write((head + "".join(f', "{key}": [{text}\n]' for key, text in cases.items()) + "}\n").encode())
    print(f"{len(found['encode'])} cases to encode, and {len(found['decode'])} to decode", file=sys.stderr)
