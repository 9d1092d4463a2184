"""Reading a log as blocks of lines: what files and streams have in common."""

import gzip
import io
import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterator

import polars as pl

from .checkpoints import Checkpoint
from .lines import Splitter

BLOCK_BYTES = 4 * 1024 * 1024
GZIP_MAGIC = b"\x1f\x8b"
READ_ERRORS = (OSError, EOFError, zlib.error)


class Reader(ABC):
    def __init__(self, name: str):
        self.name = name
        self.splitter = Splitter()
        self.checkpoint: Checkpoint | None = None  # the latest
        self.context: str | None = None  # what earlier lines tell about later ones
        self.skipped = 0  # bytes that a checkpoint saved reading
        self.parses = False  # whether any line has
        self.refused = 0  # lines that have not
        self.ended = False  # for good: nothing will be appended

    @abstractmethod
    def blocks(self) -> Iterator[pl.DataFrame]:
        """Frames of `LINES`, as far as the log goes now. Raises one of `READ_ERRORS`."""

    @abstractmethod
    def close(self) -> None: ...

    @property
    def bytes_done(self) -> int:
        return self.splitter.position

    def reached(self) -> Checkpoint | None:
        """The place after the last block, if a later run could resume from it."""
        return None


def chunks_of(content: io.BufferedIOBase, size: int) -> Iterator[bytes]:
    """Chunks of about `size` bytes. What lies before the damage in an archive still comes out."""
    pieces: list[bytes] = []
    held = 0
    try:
        while piece := content.read1(size - held):
            pieces.append(piece)
            held += len(piece)
            if held >= size:
                chunk, pieces, held = b"".join(pieces), [], 0
                yield chunk
    except READ_ERRORS:
        yield b"".join(pieces)
        raise
    yield b"".join(pieces)


def is_damage(error: Exception) -> bool:
    return isinstance(error, EOFError | gzip.BadGzipFile | zlib.error)


def failure_of(name: str, error: Exception) -> str:
    if isinstance(error, EOFError):
        return f"{name} is a truncated gzip file; it was read as far as it goes"
    if is_damage(error):
        return f"{name} is a corrupt gzip file; it was read up to the damage"
    return f"cannot read {name}: {getattr(error, 'strerror', None) or error}"
