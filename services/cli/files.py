"""Writing the file or the folder that the user names."""

import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ..model.errors import FootfallError
from .output import until_the_reader_leaves

STREAM = Path("-")


def write_text(file: Path, pieces: Iterable[str]) -> None:
    """In UTF-8, whatever the locale. A worker that follows the file never reads half of it."""
    content = (piece.encode() for piece in pieces)
    if file == STREAM:
        with until_the_reader_leaves():
            sys.stdout.buffer.writelines(content)
    elif file.is_dir():
        raise FootfallError(f"cannot write {file}: it is a folder")
    elif file.exists() and not file.is_file():  # a pipe or a device, which must not be replaced
        with _told_of(file), file.open("wb") as stream:
            stream.writelines(content)
    else:
        with in_place_of(file) as draft, draft.open("wb") as stream:
            stream.writelines(content)


@contextmanager
def in_place_of(named: Path) -> Iterator[Path]:
    """A path to write a file or a folder at. Nothing else changes until it is complete.

    A file that is there keeps its permissions, and a folder its other files.
    """
    target = named.resolve()
    merges = target.is_dir()
    beside = target if merges else target.parent
    with _told_of(named), TemporaryDirectory(prefix=".export-", dir=beside) as room:
        yield (draft := Path(room, "draft"))
        files = list(draft.iterdir()) if draft.is_dir() else [draft]
        for file in files:
            with file.open("r+b") as written:
                os.fsync(written.fileno())
        if merges:
            for file in files:
                file.replace(target / file.name)
        else:
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)


@contextmanager
def _told_of(named: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise FootfallError(f"cannot write {named}: {error.strerror or error}") from error
