"""Reading standard input or a pipe, plain or gzipped. A stream has no checkpoints."""

import gzip
import io
import queue
import stat
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import polars as pl

from .readers import GZIP_MAGIC, READ_ERRORS, Reader
from .sources import Source

_PIECE_BYTES = 64 * 1024  # what a pipe holds
_PIECES = 128


class StreamReader(Reader):
    """Opening and reading can block for ever, so a thread does both."""

    def __init__(self, source: Source, *, wait: float = 0.0, reopen: bool = False):
        """`blocks` waits so long for more. With `reopen`, a named pipe can have many writers."""
        super().__init__(source.name)
        self._pieces: queue.Queue[bytes | Exception] = queue.Queue(_PIECES)
        self._wait = wait
        self._closed = False
        reopen = reopen and source.status is not None and stat.S_ISFIFO(source.status.st_mode)
        threading.Thread(target=self._pump, args=(source.path, reopen), daemon=True).start()

    def close(self) -> None:
        self._closed = True

    def blocks(self) -> Iterator[pl.DataFrame]:
        deadline = time.monotonic() + self._wait
        pieces: list[bytes] = []
        error: Exception | None = None
        size = 0
        with suppress(queue.Empty):
            while size < _PIECES * _PIECE_BYTES and not self.ended:
                piece = self._pieces.get(timeout=max(deadline - time.monotonic(), 0))
                if isinstance(piece, Exception):
                    error, self.ended = piece, True
                else:
                    pieces.append(piece)
                    size += len(piece)
                    self.ended = not piece
        if size:
            yield self.splitter.feed(b"".join(pieces))
        if error:
            raise error

    def _pump(self, path: Path | None, reopen: bool) -> None:
        try:
            self._copy(path)
            while reopen and not self._closed:
                time.sleep(0.1)  # a pipe without a name opens at once, and is at its end
                self._copy(path)
            self._hand_over(b"")
        except READ_ERRORS as error:
            self._hand_over(error)

    def _copy(self, path: Path | None) -> None:
        with _opened(path) as stream:
            # A pipe may give one byte at first, and no log starts with this one.
            is_gzip = stream.peek(1)[:1] == GZIP_MAGIC[:1]
            content = gzip.GzipFile(fileobj=stream) if is_gzip else stream
            while not self._closed and (piece := content.read1(_PIECE_BYTES)):
                self._hand_over(piece)

    def _hand_over(self, piece: bytes | Exception) -> None:
        while not self._closed:
            with suppress(queue.Full):
                return self._pieces.put(piece, timeout=0.2)
        return None


def _opened(path: Path | None) -> io.BufferedReader:
    # Not sys.stdin itself: Python aborts at exit if a thread is still blocked in that.
    return io.BufferedReader(io.FileIO(0, closefd=False) if path is None else io.FileIO(path))
