"""Bytes in, blocks of whole lines out, each line with its exact place in the file."""

import numpy as np
import polars as pl

MAX_LINE_BYTES = 64 * 1024
WINDOW = 16 * 1024  # how much of a file's content it is recognised by, at each end

LINES = pl.Schema({"text": pl.String(), "offset": pl.Int64(), "number": pl.Int64()})
"""A block. `text` is null where the line is too long. Numbers start at 1."""

# No part of a line: a byte-order mark, and the hole that a writer leaves in a truncated file.
_PADDING = "\0\ufeff"


class Splitter:
    """How the bytes are cut into chunks has no effect on the lines that come out."""

    def __init__(self, offset: int = 0, lines: int = 0, head: bytes = b"", tail: bytes = b""):
        self.offset = offset  # bytes that are dealt with
        self.lines = lines  # and the lines in them
        self.head = head  # the first `WINDOW` of those bytes
        self.tail = tail  # and the last
        self.pending = b""  # what follows them: a line that waits for its end
        self.overflowed = False  # whether that line's start was thrown away

    @property
    def position(self) -> int:
        return self.offset + len(self.pending)

    def feed(self, chunk: bytes) -> pl.DataFrame:
        """The lines that this chunk completes."""
        end = chunk.rfind(b"\n") + 1
        block = LINES.to_frame()
        if end:
            data = b"".join((self.pending, memoryview(chunk)[:end]))
            block = self._block(data)
            self._advance(data)
            self.lines += block.height
            self.pending, self.overflowed = b"", False
        waiting = self.pending + chunk[end:]
        self.pending = waiting.lstrip(b"\0")
        if len(self.pending) > MAX_LINE_BYTES:
            self.pending, self.overflowed = b"", True
        self._advance(waiting[: len(waiting) - len(self.pending)])
        return block

    def unfinished(self) -> pl.DataFrame:
        """The line that has no end yet, if there is one. It goes on waiting."""
        if not self.pending and not self.overflowed:
            return LINES.to_frame()
        return self._block(self.pending + b"\n")

    def _advance(self, data: bytes) -> None:
        self.offset += len(data)
        self.head += data[: WINDOW - len(self.head)]
        self.tail = (self.tail + data[-WINDOW:])[-WINDOW:]

    def _block(self, data: bytes) -> pl.DataFrame:
        text, sizes = _split(data)
        offsets = (sizes + 1).cum_sum() - sizes + (self.offset - 1)
        if b"\r" in data:
            text = text.str.strip_chars_end("\r")
        if b"\0" in data:
            hole = text.str.len_bytes().cast(pl.Int64)
            hole -= text.str.strip_chars_start("\0").str.len_bytes()
            offsets, sizes = offsets + hole, sizes - hole
        if b"\0" in data or b"\xef" in data:
            text = text.str.strip_chars_start(_PADDING)
        too_long = sizes > MAX_LINE_BYTES
        if self.overflowed:
            too_long[0] = True
        if too_long.any():
            text = text.set(too_long, None)
        numbers = pl.int_range(self.lines + 1, self.lines + 1 + len(text), eager=True)
        return pl.DataFrame({"text": text, "offset": offsets, "number": numbers})


def _split(data: bytes) -> tuple[pl.Series, pl.Series]:
    """Each line's text, and its size in the file without the newline."""
    try:
        text = pl.Series([data]).cast(pl.String).str.split("\n")[0][:-1]
        return text, text.str.len_bytes().cast(pl.Int64)
    except (pl.exceptions.ComputeError, pl.exceptions.InvalidOperationError):
        # Stray bytes become \xHH, as most servers would have written them.
        text = pl.Series([data.decode(errors="backslashreplace")]).str.split("\n")[0][:-1]
        ends = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))
        return text, pl.Series(np.diff(ends, prepend=-1) - 1, dtype=pl.Int64)
