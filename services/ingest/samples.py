"""The first lines of a log, for a look at it before it is read."""

import io
from contextlib import suppress
from pathlib import Path

import polars as pl

from ..model.settings import Settings
from .compression import unpacked
from .lines import LINES, Splitter
from .readers import READ_ERRORS, chunks_of
from .sources import Source
from .streams import peek


def sample_of(source: Source, size: int, settings: Settings | None = None) -> pl.DataFrame:
    """A frame of `LINES`, from the first `size` bytes of the uncompressed content.

    A stream keeps them for the ingest that follows. Of a file that cannot be read, it gives what
    there is: the failure is reported when the file is ingested. A missing broker or topic
    raises `FootfallError`; `settings` give its TLS and SASL.
    """
    if source.topic:
        from .topics import first_lines  # Kafka's client is slow to import

        return (
            first_lines(source.topic, size, settings) if source.topic.servers else LINES.to_frame()
        )
    if source.path is None or source.is_stream:
        start, is_all = peek(source, size)
    else:
        start, is_all = _start_of(source.path, size)
    splitter = Splitter()
    lines = splitter.feed(start)
    return lines.vstack(splitter.unfinished()).rechunk() if is_all else lines


def _start_of(path: Path, size: int) -> tuple[bytes, bool]:
    start = b""
    with suppress(*READ_ERRORS), io.FileIO(path) as file:
        start = next(chunks_of(unpacked(file.read), size + 1))
    return start[:size], len(start) <= size
