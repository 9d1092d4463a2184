"""Standard error: warnings and progress. Results go to standard output."""

import json
import logging
import re
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from rich import progress
from rich.console import Console

from ..model.errors import FootfallError

# Text from logs and pages must not steer the terminal, nor forge a line.
_CONTROLS = {code: f"\\x{code:02x}" for code in (*range(0x20), *range(0x7F, 0xA0))}
_CONTROLS_BUT_NEWLINE = _CONTROLS | {ord("\n"): "\n"}
_CREDENTIALS = re.compile(r"(?<=://)[^\s/]*@|(?<=://)[^\s/:]*:(?!\d*/)\S{0,200}@")

_as_json = False


def write_json(wanted: bool) -> None:
    """From now on, each message is a JSON object on a line of its own."""
    global _as_json
    _as_json = wanted


def without_credentials(text: str) -> str:
    """Hides the user and password of any URI."""
    return _CREDENTIALS.sub("***@", text)


def printable(text: str, *, lines: bool = False) -> str:
    return text.translate(_CONTROLS_BUT_NEWLINE if lines else _CONTROLS)


def cause_of(error: OSError) -> str:
    return f"{error.filename}: {error.strerror}" if error.filename else str(error)


def all_of(failures: Iterable[str]) -> FootfallError:
    """One error, which `fail` prints as a line for each."""
    return FootfallError("\n       ".join(failures))


def fail(message: str) -> None:
    if _as_json:
        _write(_json_line(time.time(), "error", "footfall", message=message))
    else:
        _write(f"error: {printable(without_credentials(message), lines=True)}")


def _write(line: str) -> None:
    # Looked up each time: the progress bar puts its own stream there, to print above itself.
    print(f"{line}\n", end="", file=sys.stderr, flush=True)  # in one write, among threads


def _json_line(when: float, level: str, logger: str, **texts: str) -> str:
    stamp = datetime.fromtimestamp(when, UTC).isoformat(timespec="milliseconds")
    said = {name: without_credentials(text) for name, text in texts.items()}
    return json.dumps({"time": stamp, "level": level, "logger": logger, **said})


class _Handler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _write(self._json(record) if _as_json else self._text(record))

    def _json(self, record: logging.LogRecord) -> str:
        texts = {"message": record.getMessage().rstrip()}
        if record.exc_info:
            texts["exception"] = logging.Formatter().formatException(record.exc_info)
        return _json_line(record.created, record.levelname.lower(), record.name, **texts)

    def _text(self, record: logging.LogRecord) -> str:
        level = f"{record.levelname.lower()}: " if record.levelno != logging.INFO else ""
        stamp = time.strftime("%H:%M:%S" if sys.stderr.isatty() else "%Y-%m-%dT%H:%M:%S%z")
        return f"{stamp} {level}{printable(without_credentials(self.format(record)), lines=True)}"


def configure_logging(level: str) -> None:
    logging.basicConfig(level="WARNING", format="%(message)s", handlers=[_Handler()], force=True)
    logging.getLogger("footfall").setLevel(level.upper())
    if _as_json:
        # What Python would print by itself.
        logging.captureWarnings(True)
        sys.excepthook = lambda _kind, error, _trace: _log_crash(error)
        threading.excepthook = lambda crash: _log_crash(crash.exc_value)
        sys.unraisablehook = lambda crash: _log_crash(crash.exc_value)


def _log_crash(error: BaseException | None) -> None:
    if not isinstance(error, SystemExit):
        logging.getLogger("footfall").critical("unexpected error", exc_info=error)


class Bar:
    def __init__(self, drawn: progress.Progress, task: str) -> None:
        self._drawn, self._task = drawn, drawn.add_task(task, total=None)
        self.is_shown = not drawn.disable

    def show(self, done: int, total: int, task: str | None = None) -> None:
        """`total` is 0 if unknown."""
        self._drawn.update(self._task, description=task, completed=done, total=total or None)


@contextmanager
def progress_bar(task: str, *, of_bytes: bool = False) -> Iterator[Bar]:
    """Shown only on a terminal, and never among JSON."""
    console = Console(stderr=True)
    with progress.Progress(
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.DownloadColumn() if of_bytes else progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=console,
        transient=True,
        refresh_per_second=5,
        redirect_stdout=False,
        disable=_as_json or not console.is_terminal,
    ) as drawn:
        yield Bar(drawn, task)
