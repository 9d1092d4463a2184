"""The commands. Each imports what it runs, so that the others and --help start quickly."""

import gc
import io
import shlex
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from ..model.errors import FootfallError
from ..model.settings import Settings
from ..runtime.lifecycle import Lifecycle, StoppedError
from .console import fail
from .deployment import Deployment, make_data_folder, started
from .options import CHECK, DEMO, EVERY_COMMAND, STORE, SUGGEST, WORKER, with_settings

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
concepts = typer.Typer(
    no_args_is_help=True, help="Suggest concepts, and move them to and from a file."
)
app.add_typer(concepts, name="concepts")

Logs = Annotated[
    list[str],
    typer.Argument(metavar="LOG", help="A file, a quoted glob, a folder, -, or kafka:TOPIC."),
]
_WORKERS, _OPERATIONS = "One worker each", "Operations"


def _print_version(wanted: bool) -> None:
    if wanted:
        print("footfall", version("footfall"))
        raise typer.Exit


@app.callback()
def footfall(
    _version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """See which topics draw interest on a web site, from its access logs."""


@app.command()
@with_settings(*DEMO)
def demo(settings: Settings) -> None:
    """Show a synthetic site with two weeks of traffic, and more arriving."""
    from .demo import run_demo

    with suppress(StoppedError):
        run_demo(settings)


@app.command()
@with_settings(*CHECK)
def check(settings: Settings, logs: Logs) -> None:
    """Show how logs would be read: their format, their site, and what is dropped and why."""
    from .check import check_logs

    check_logs(settings, logs)


@app.command("import")
@with_settings(*WORKER)
def import_(settings: Settings, logs: Logs) -> None:
    """Read logs to their end, update the graphs, and print a summary."""
    from .importing import PATIENCE_SECONDS, import_logs

    with started(settings, PATIENCE_SECONDS) as deployment:
        import_logs(deployment, logs)


@app.command()
@with_settings(*WORKER)
def run(settings: Settings, logs: Logs) -> None:
    """Follow logs, run every worker, and serve the viewer."""
    from . import serving

    with started(settings) as deployment, suppress(StoppedError):
        serving.run(deployment, logs)


@app.command()
@with_settings(*STORE, "day", "format")
def report(settings: Settings) -> None:
    """Print every figure of the stored days."""
    from .report import print_report

    print_report(Deployment(settings, Lifecycle()))


@app.command()
@with_settings(*STORE, "day", "format")
def findings(settings: Settings) -> None:
    """Say what stands out on a day, or in a range of days."""
    from .findings import print_findings

    print_findings(Deployment(settings, Lifecycle()))


@app.command()
@with_settings(*STORE, "format")
def query(
    settings: Settings,
    expression: Annotated[
        str,
        typer.Argument(
            metavar="EXPRESSION",
            help="Days and ranges, joined by + - :: -. .- except, and filter(g, visits >= 10).",
        ),
    ],
) -> None:
    """Work out an expression of the web graph algebra, such as '2026-04-08 - 2026-04-01'."""
    from .query import print_query

    print_query(Deployment(settings, Lifecycle()), expression)


@app.command(rich_help_panel=_OPERATIONS)
@with_settings(*WORKER)
def doctor(
    settings: Settings,
    logs: Annotated[
        list[str] | None, typer.Argument(metavar="[LOG]", help="Logs to check as well.")
    ] = None,
) -> None:
    """Check the settings, the files, the servers and their versions. It changes nothing."""
    from .doctor import examine

    examine(Deployment(settings, Lifecycle()), logs or [])


@app.command(rich_help_panel=_OPERATIONS)
@with_settings(*STORE, "day", "format", "graph")
def export(
    settings: Settings,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Where to write.")],
) -> None:
    """Back a site up to a file; or, with --format graphml or parquet, write out its graphs."""
    deployment = Deployment(settings, Lifecycle())
    if settings.format == "graphml" or file.suffix.lower() == ".graphml":
        from .datasets import write_graphml

        write_graphml(deployment, file)
    elif settings.format == "parquet" or file.suffix.lower() == ".parquet":
        from .datasets import write_parquet

        write_parquet(deployment, file)
    else:
        from .backups import back_up

        back_up(deployment, file)


@app.command(rich_help_panel=_OPERATIONS)
@with_settings(*STORE)
def restore(
    settings: Settings,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="What `footfall export` wrote.")],
) -> None:
    """Put a backed-up site into this store, whether it came from SQLite or Neo4j."""
    from .backups import restore_from
    from .importing import PATIENCE_SECONDS

    with started(settings, PATIENCE_SECONDS) as deployment:
        restore_from(deployment, file)


@concepts.command("suggest")
@with_settings(*SUGGEST)
def concepts_suggest(
    settings: Settings,
    logs: Annotated[
        list[str] | None,
        typer.Argument(metavar="[LOG]", help="Logs whose URLs stand in for a site's text."),
    ] = None,
) -> None:
    """Print a concepts file made from the site's own text. It changes nothing."""
    from .suggestions import print_suggestions

    print_suggestions(Deployment(settings, Lifecycle()), logs or [])


@concepts.command("export")
@with_settings(*STORE)
def concepts_export(
    settings: Settings,
    file: Annotated[
        Path, typer.Argument(metavar="[FILE]", help="The file to write, or - for standard output.")
    ] = Path("-"),
) -> None:
    """Write the stored concepts as a concepts file."""
    from .concepts import export_file

    export_file(Deployment(settings, Lifecycle()), file)


@concepts.command("import")
@with_settings(*STORE)
def concepts_import(
    settings: Settings,
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A concepts file, or - for standard input.")
    ],
) -> None:
    """Replace the stored concepts with a file's, and recompute every day."""
    from .concepts import import_file
    from .importing import PATIENCE_SECONDS

    with started(settings, PATIENCE_SECONDS) as deployment:
        import_file(deployment, file)


@app.command()
@with_settings(*EVERY_COMMAND, "drawing")
def draw(settings: Settings) -> None:
    """Draw graphs: one in JSON on each line of standard input, one drawing on each of output."""
    from .draw import draw_lines

    draw_lines(settings)


@app.command(rich_help_panel=_OPERATIONS)
@with_settings(*EVERY_COMMAND)
def stack(settings: Settings) -> None:
    """Run a local Kafka and Neo4j from their jars, until interrupted."""
    from ..stack.servers import AbortedError, Stack

    make_data_folder(settings.data)
    with started(settings) as deployment, suppress(AbortedError):
        stop = deployment.lifecycle.stop
        with Stack(settings.data, stop) as servers:
            print(
                f"Kafka is at {servers.env['FOOTFALL_KAFKA']}, "
                f"and Neo4j at {servers.env['FOOTFALL_NEO4J']}. To use them from another shell:",
                f"  set -a; . {shlex.quote(str(settings.data.resolve() / 'stack.env'))}; set +a",
                sep="\n",
                flush=True,
            )
            servers.wait(stop)


@app.command(rich_help_panel=_WORKERS)
@with_settings(*WORKER)
def ingest(settings: Settings, logs: Logs) -> None:
    """Follow logs, and publish their page requests to Kafka."""
    from . import serving

    with started(settings) as deployment, suppress(StoppedError):
        serving.ingest(deployment, logs)


@app.command(rich_help_panel=_WORKERS)
@with_settings(*WORKER)
def metrics(settings: Settings) -> None:
    """Merge requests from Kafka into the graphs in Neo4j."""
    from . import serving

    with started(settings) as deployment, suppress(StoppedError):
        serving.metrics(deployment)


@app.command(rich_help_panel=_WORKERS)
@with_settings(*WORKER)
def layout(settings: Settings) -> None:
    """Keep a drawing of every day in the store."""
    from . import serving

    with started(settings) as deployment, suppress(StoppedError):
        serving.layout(deployment)


@app.command(rich_help_panel=_WORKERS)
@with_settings(*WORKER)
def viewer(settings: Settings) -> None:
    """Serve the page and the API."""
    from . import serving

    with started(settings) as deployment, suppress(StoppedError):
        serving.viewer(deployment)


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
        fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        sys.exit(1)
