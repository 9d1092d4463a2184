"""Standard error: warnings and progress. Results go to standard output."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress
from rich.console import Console

# Text from logs and pages must not steer the terminal, nor forge a line.
_CONTROLS = {code: f"\\x{code:02x}" for code in (*range(0x20), *range(0x7F, 0xA0))}
_CONTROLS_BUT_NEWLINE = _CONTROLS | {ord("\n"): "\n"}


def printable(text: str, *, lines: bool = False) -> str:
    return text.translate(_CONTROLS_BUT_NEWLINE if lines else _CONTROLS)


def fail(message: str) -> None:
    print(f"error: {printable(message, lines=True)}", file=sys.stderr)


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        level = f"{record.levelname.lower()}: " if record.levelno != logging.INFO else ""
        stamp = time.strftime("%H:%M:%S" if sys.stderr.isatty() else "%Y-%m-%dT%H:%M:%S%z")
        # Looked up each time: the progress bar puts its own stream there, to print above itself.
        print(stamp, level + printable(self.format(record), lines=True), file=sys.stderr)


def configure_logging(level: str) -> None:
    logging.basicConfig(level="WARNING", format="%(message)s", handlers=[_Handler()], force=True)
    logging.getLogger("footfall").setLevel(level.upper())


@contextmanager
def progress_bar(task: str, afterwards: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function of the bytes done and the bytes in all (0 if unknown)."""
    console = Console(stderr=True)
    with progress.Progress(
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.DownloadColumn(),
        progress.TimeRemainingColumn(),
        console=console,
        transient=True,
        refresh_per_second=5,
        redirect_stdout=False,
        disable=not console.is_terminal,
    ) as bar:
        only = bar.add_task(task, total=None)

        def update(done: int, total: int) -> None:
            now = afterwards if done >= total > 0 else task
            bar.update(only, description=now, completed=done, total=total or None)

        yield update
