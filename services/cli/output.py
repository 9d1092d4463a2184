"""Standard output: the results. Warnings and progress go to standard error."""

import os
import shutil
import sys
import textwrap
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from rich.cells import cell_len

from ..model.errors import FootfallError
from .console import printable

T = TypeVar("T")

_WIDEST_TEXT = 100
_WIDEST_COLUMN = 60  # a longer cell pushes its own row out, and is never cut


def printer_for(command: str, wanted: str, printers: Mapping[str, T]) -> T:
    """`format` is one setting for all commands, and each has only some of its values."""
    if wanted not in printers:
        raise FootfallError(
            f"--format: {command} cannot write {wanted}; choose from {', '.join(printers)}"
        )
    return printers[wanted]


@contextmanager
def until_the_reader_leaves() -> Iterator[None]:
    """`| head` has had what it wanted, which is no failure."""
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        # Or Python would fail again as it flushes on its way out.
        nowhere = os.open(os.devnull, os.O_WRONLY)
        if os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno()):  # 2>&1 | head
            os.dup2(nowhere, sys.stderr.fileno())
        os.dup2(nowhere, sys.stdout.fileno())


def say(*lines: str) -> None:
    """At once. A command that has more to do than to print goes on without a reader."""
    with until_the_reader_leaves():
        for line in lines:
            print(line)


def some(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def wrapped(text: str, lead: str = "") -> str:
    """For a terminal. In a file or a pipe a sentence stays on one line, where grep finds it."""
    if not sys.stdout.isatty():
        return lead + printable(text)
    return textwrap.fill(
        printable(text),
        min(_WIDEST_TEXT, shutil.get_terminal_size().columns),
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )


def table(rows: list[dict[str, Any]]) -> Iterator[str]:
    """Plain columns. Rich takes seconds over the tens of thousands of rows of a busy day."""
    is_text = [isinstance(value, str) for value in rows[0].values()]
    cells = [[name.replace("_", " ") for name in rows[0]]]
    cells += [[_shown(value) for value in row.values()] for row in rows]
    widths = [
        min(_WIDEST_COLUMN, max(map(cell_len, column))) for column in zip(*cells, strict=True)
    ]
    for line in cells:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        padded = (
            c + gap if text else gap + c for c, gap, text in zip(line, gaps, is_text, strict=True)
        )
        yield ("  " + "  ".join(padded)).rstrip()


def _shown(value: str | float | None) -> str:
    if isinstance(value, str):
        return printable(value)
    return "-" if value is None else f"{value:,}" if isinstance(value, int) else f"{value:,.2f}"
