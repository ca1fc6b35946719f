"""`diffvt encode`."""

import sys

from diffvt_cli.files.arguments import AsJson, Descriptor, InputFile, OutputFile, named_code


def encode(
    descriptor: Descriptor, file: InputFile = None, output: OutputFile = None, as_json: AsJson = False
) -> None:
    """Turn messages into codewords.

    Each line or record holds one message: digits, separated numbers or DNA letters. The codewords come out in
    the same form.
    """
    from diffvt_cli.files.convert import convert, encoding

    code = named_code(descriptor, encoder=True)
    summary = convert(encoding(code), file, output, as_json)
    count = summary.counts["encoded"]
    print(f"{count:,} message{'s' * (count != 1)} encoded{summary.blank_lines}", file=sys.stderr)
