"""The entry point: the commands put together, and what their failures come to."""

import gc
import io
import sys
from importlib.metadata import version
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from ..model.errors import FootfallError
from ..runtime.lifecycle import StoppedError
from .commands import concepts, everyday, operations
from .console import cause_of, fail


class _Commands(TyperGroup):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _untype_help(self, ctx)
        return super().parse_args(ctx, args)


def _untype_help(command: Any, context: Any) -> None:
    """Typer writes `<bool>` beside --help, as if it took a value."""
    command.get_help_option(context).metavar = ""
    for below in getattr(command, "commands", {}).values():
        _untype_help(below, context)


app = typer.Typer(
    cls=_Commands, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)
app.add_typer(everyday.app)
app.add_typer(concepts.app, name="concepts")
app.add_typer(operations.app)


def _print_version(wanted: bool) -> None:
    if wanted:
        print("footfall", version("footfall"))
        raise typer.Exit


@app.callback()
def footfall(
    _version: Annotated[
        bool,
        typer.Option("--version", metavar="", callback=_print_version, help="Print the version."),
    ] = False,
) -> None:
    """See which topics draw interest on a web site, from its access logs.

    Start with `footfall run access.log`, or with `footfall demo` if no log is at hand.
    """


def _with_shared_flags_last(arguments: list[str]) -> list[str]:
    """Every command takes --data and --config, so they may also stand before it."""
    at = 0
    while at < len(arguments) and arguments[at].partition("=")[0] in ("--data", "--config"):
        at += 1 if "=" in arguments[at] else 2
    return [*arguments[at:], *arguments[:at]]


def main() -> None:
    # A batch makes tuples by the hundred thousand, none in a cycle. And workers are threads that
    # are in and out of Polars all the time: each return would wait 5 ms for a busy neighbour.
    gc.set_threshold(100_000, 20, 20)
    sys.setswitchinterval(0.001)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(_with_shared_flags_last(sys.argv[1:]), prog_name="footfall")
    except FootfallError as error:
        fail(str(error))
        sys.exit(1)
    except StoppedError:
        fail("interrupted. Nothing is lost: the same command carries on from here.")
        sys.exit(130)
    except OSError as error:  # a full disk, say, wherever it strikes
        fail(cause_of(error))
        sys.exit(1)
    except SystemExit as end:
        # Typer and Rich take `--help | head` for a failure.
        if not isinstance(end.__context__, BrokenPipeError):
            raise
