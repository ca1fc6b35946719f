"""The command line. Commands import the heavy libraries only when they run, so that `--help` is quick."""

import gc
import os
import signal
import sys
import traceback
from importlib.metadata import version
from typing import Annotated

import typer

from diffvt_cli.commands.claims import claims
from diffvt_cli.commands.compare import compare
from diffvt_cli.commands.decode import decode
from diffvt_cli.commands.design import design
from diffvt_cli.commands.encode import encode
from diffvt_cli.commands.simulate import simulate
from diffvt_cli.commands.size import size
from diffvt_cli.commands.vectors import vectors
from diffvt_cli.commands.verify import verify
from diffvt_cli.exits import ENDINGS, Exit, UsageError, forgiving, printable
from diffvt_cli.spelling import spell_what_cannot_be_encoded

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command()(verify)
app.command()(claims)
app.command()(vectors)
app.command()(encode)
app.command()(decode)
app.command()(design)
app.command()(simulate)
app.command()(size)
app.command()(compare)


@app.callback(invoke_without_command=True)
def root(
    context: typer.Context,
    show_version: Annotated[bool, typer.Option("--version", help="Print the version and exit.")] = False,
) -> None:
    """Codes that correct deletions and insertions, with machine-checked evidence that they do."""
    if show_version:
        print(f"diffvt {version('diffvt')}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help(), file=sys.stderr)
        raise typer.Exit(Exit.USAGE)


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit status. Bad usage or input gives one line, not a traceback."""
    try:
        return int(app(arguments, prog_name="diffvt", standalone_mode=False) or Exit.OK)
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except SystemExit as error:
        if not isinstance(error.__context__, BrokenPipeError):  # Typer turns a closed pipe into status 1.
            raise
        return Exit.PIPE_CLOSED
    except UsageError as error:
        message = str(error)
    except OSError as error:  # Such as a full disk under standard output.
        message = ": ".join(str(part) for part in (error.filename, error.strerror or error) if part)
    except MemoryError:
        message = "out of memory"
    except BaseException as error:
        if not hasattr(error, "format_message"):  # Typer does not export the base class of its usage errors.
            traceback.print_exc()
            print("diffvt: this is a fault of diffvt's, and nothing is decided", file=sys.stderr)
            return Exit.UNDECIDED  # Python's own status, 1, would say that something is refuted.
        message = error.format_message()
    print(f"diffvt: {printable(message)}", file=sys.stderr)
    return Exit.USAGE


def main() -> None:
    if sys.stdout is None:
        print("diffvt: standard output is closed", file=sys.stderr)
        sys.exit(Exit.USAGE)
    sys.stderr = forgiving(sys.stderr)
    spell_what_cannot_be_encoded()
    # Leave by an exception, as Ctrl-C does, so that unfinished files are removed.
    for number in ENDINGS:
        if signal.getsignal(number) != signal.SIG_IGN:  # As under nohup.
            signal.signal(number, lambda number, frame: sys.exit(128 + number))
    # Numba's imports make many objects that live to the end. Searching them for garbage, as they load and
    # again at exit, would double the time of a short command.
    gc.set_threshold(50_000)
    status = run(sys.argv[1:])
    gc.freeze()
    try:
        sys.stdout.flush()
    except OSError as error:
        os.dup2(
            os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno()
        )  # Or Python would try again as it exits.
        if isinstance(error, BrokenPipeError):
            status = Exit.PIPE_CLOSED
        elif status != Exit.USAGE:
            print(f"diffvt: cannot write standard output: {error.strerror}", file=sys.stderr)
            status = Exit.USAGE
    sys.exit(status)
