"""Reading a file, plain or gzipped, from where its content was left."""

import gzip
import io
import os
import time
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from . import readers
from .checkpoints import Checkpoint, Checkpoints, digest_of
from .lines import LINES, WINDOW, Splitter
from .readers import GZIP_MAGIC, READ_ERRORS, Reader, chunks_of

SETTLE_SECONDS = 1.0  # a copy or an archive that changed more recently may still be in the making


class FileReader(Reader):
    def __init__(
        self,
        path: Path,
        checkpoints: Checkpoints,
        *,
        patient: bool = False,
        only_if_known: bool = False,
    ):
        """A patient reader leaves a copy that is being written for a later call of `blocks`."""
        super().__init__(str(path))
        self._file = io.FileIO(path)
        self._checkpoints = checkpoints
        self._patient = patient
        self._only_if_known = only_if_known
        self._archive: str | None = None

    def close(self) -> None:
        self._file.close()

    def status(self) -> os.stat_result:
        return os.fstat(self._file.fileno())

    @property
    def bytes_done(self) -> int:
        """Of the file as it lies on disk."""
        return self._file.tell() if self._archive else self.splitter.position

    def blocks(self) -> Iterator[pl.DataFrame]:
        if not self._is_unchanged():
            self._start_over()
        if self.splitter.position == 0 and _read_at(self._file, 0, 2) == GZIP_MAGIC:
            yield from self._archived_blocks()
        elif self.splitter.position or self._resume(self._file):
            yield from self._plain_blocks()

    def reached(self) -> Checkpoint | None:
        done = self.splitter
        if done.overflowed or not done.offset:
            return None
        return Checkpoint(
            offset=done.offset,
            lines=done.lines,
            head=digest_of(done.head),
            tail=digest_of(done.tail),
            archive=self._archive if self.ended and not done.pending else None,
        )

    def _plain_blocks(self) -> Iterator[pl.DataFrame]:
        # Only as far as it goes now, so that a busy file cannot keep the others waiting.
        end = self.status().st_size
        while (left := end - self.splitter.position) > 0:
            chunk = _read_at(self._file, self.splitter.position, min(left, readers.BLOCK_BYTES))
            # Checked after the read: a chunk of new content must never get the old offsets.
            if not chunk or not self._is_unchanged():
                return
            yield self.splitter.feed(chunk)

    def _archived_blocks(self) -> Iterator[pl.DataFrame]:
        if self._is_in_the_making():
            return
        # An archive ends with a checksum of its content, so this tells it from others unopened.
        size = self.status().st_size
        first, last = (_read_at(self._file, at, WINDOW) for at in (0, max(size - WINDOW, 0)))
        self._archive = digest_of(b"%d %b%b" % (size, first, last))
        if known := self._checkpoints.of_archive(self._archive):
            self.skipped, self.parses, self.ended = known.offset, True, True
            return
        self._file.seek(0)
        with gzip.GzipFile(fileobj=self._file) as content:
            if self._resume(content):
                content.seek(self.splitter.position)
                for chunk in chunks_of(content, readers.BLOCK_BYTES):
                    yield self.splitter.feed(chunk)
        self.ended = True
        yield LINES.to_frame()  # for the checkpoint that names the archive

    def _resume(self, content: io.FileIO | gzip.GzipFile) -> bool:
        """Go to the furthest checkpoint that the content bears out. False means: do not read."""
        head, found = b"", None
        try:
            head = _read_at(content, 0, WINDOW)
            for checkpoint in self._checkpoints.starting_with(head):
                size = min(checkpoint.offset, WINDOW)
                tail = _read_at(content, checkpoint.offset - size, size)
                if len(tail) < size and size == WINDOW and self._is_in_the_making():
                    return False
                if digest_of(tail) == checkpoint.tail:
                    found = checkpoint, tail
        except READ_ERRORS:
            if not isinstance(content, gzip.GzipFile):
                raise
            content.rewind()  # reading will meet the damage again, and report it
        if found is None:
            return not self._only_if_known
        self.checkpoint, tail = found
        offset = self.skipped = self.checkpoint.offset
        self.splitter = Splitter(offset, self.checkpoint.lines, head[:offset], tail)
        self.parses = True
        return True

    def _is_unchanged(self) -> bool:
        """Whether the file still holds what was read from it."""
        done = self.splitter
        latest = done.tail + done.pending
        return (
            _read_at(self._file, 0, len(done.head)) == done.head
            and _read_at(self._file, done.position - len(latest), len(latest)) == latest
        )

    def _start_over(self) -> None:
        """The old checkpoint stays known, for the copy that may have been made."""
        self.splitter, self.checkpoint, self.parses, self.refused = Splitter(), None, False, 0

    def _is_in_the_making(self) -> bool:
        return self._patient and abs(time.time() - self.status().st_ctime) < SETTLE_SECONDS


def _read_at(content: io.FileIO | gzip.GzipFile, offset: int, size: int) -> bytes:
    content.seek(offset)
    return content.read(size)
