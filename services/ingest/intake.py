"""Taking a log's blocks through the steps and into the outbox, and accounting for each line."""

import logging
import re
import time
from collections.abc import Callable, Mapping
from threading import Event

import polars as pl

from ..runtime import telemetry
from . import combined, tally
from .lines import MAX_LINE_BYTES, Splitter
from .outbox import Outbox
from .readers import READ_ERRORS, Reader
from .steps import Batch, Steps

log = logging.getLogger(__name__)

# A batch is published when it has this many blocks, or this much is left of them after screening.
BATCH_BLOCKS, BATCH_BYTES, BATCH_LINES = 16, 8 * 1024 * 1024, 100_000
SAMPLES = 5  # lines of one log that are warned about in a minute


class Intake:
    def __init__(self, site: str, steps: Steps, outbox: Outbox, stop: Event):
        self.tally = tally.Tally()
        self.site = site
        self._steps = steps
        self._outbox = outbox
        self._stop = stop
        self._sampled: dict[str, int] = {}
        self._sampled_since = time.monotonic()

    def read(self, reader: Reader, on_block: Callable[[], None] = lambda: None) -> Exception | None:
        """Read as far as the log goes now, or until stopped. Returns the error that ended it."""
        blocks, error = reader.blocks(), None
        batch, taken, size = Batch(), 0, 0
        while True:
            try:
                block = next(blocks)
            except StopIteration:
                break
            except READ_ERRORS as caught:
                error = caught
                break
            screened = self._steps.screen(block)
            batch.extend(screened)
            taken, size = taken + 1, size + int(screened.rows["text"].str.len_bytes().sum())
            if taken >= BATCH_BLOCKS or size >= BATCH_BYTES or batch.rows.height >= BATCH_LINES:
                self._send(reader, batch)
                batch, taken, size = Batch(), 0, 0
            on_block()
            if self._stop.is_set():
                break
        if taken:
            self._send(reader, batch)
        return error

    def take_last_line(self, reader: Reader) -> None:
        """Deal with a line that lacks its newline. No checkpoint passes it, as it may yet grow."""
        line = reader.splitter.unfinished()
        if line.is_empty():
            return
        text = line["text"][0]
        before = Splitter().feed(reader.splitter.tail)
        if text is None or not text.strip() or combined.is_whole(line, before):
            self._outbox.send(self._finish(reader, self._steps.screen(line)), None, None)
            return
        self._count(1, 0, {tally.UNFINISHED: 1})
        reader.refused += not combined.starts_a_line(text)
        log.warning(
            "%s, line %d: the last line has no newline and may be cut short; it is left for later",
            reader.name,
            line["number"][0],
        )

    def _send(self, reader: Reader, batch: Batch) -> None:
        requests = self._finish(reader, batch)
        # Without a checkpoint, a file in which nothing parses fails the next run as well.
        old, new = reader.checkpoint, reader.reached() if reader.parses else None
        self._outbox.send(requests, old, new if new != old else None)
        reader.checkpoint = new or old

    def _finish(self, reader: Reader, batch: Batch) -> pl.DataFrame:
        self._steps.finish(batch)
        self._count(batch.read, batch.rows.height, batch.dropped)
        reader.refused += batch.refused.height
        reader.parses |= batch.read > batch.refused.height + batch.dropped[tally.BLANK]
        if batch.refused.height:
            self._sample(reader.name, batch.refused.sort("number"))
        return batch.rows

    def _count(self, read: int, kept: int, dropped: Mapping[str, int]) -> None:
        self.tally.count(read, kept, dropped)
        for outcome, lines in {"kept": kept, **dropped}.items():
            telemetry.LINES.labels(self.site, outcome).inc(lines)

    def _sample(self, name: str, lines: pl.DataFrame) -> None:
        if time.monotonic() - self._sampled_since > 60:
            self._sampled, self._sampled_since = {}, time.monotonic()
        for text, number in lines.select("text", "number").head(SAMPLES + 1).rows():
            said = self._sampled[name] = self._sampled.get(name, 0) + 1
            if said == SAMPLES + 1:
                log.warning("%s: more lines are unparseable; they are only counted", name)
            elif said <= SAMPLES and text is None:
                log.warning("%s, line %d: longer than %d bytes", name, number, MAX_LINE_BYTES)
            elif said <= SAMPLES:
                log.warning("%s, line %d: unparseable, shaped like %s", name, number, _shape(text))


def nothing_parses(reader: Reader) -> str | None:
    """The failure of a log that has lines, but none in a known format."""
    if reader.parses or not reader.refused:
        return None
    return (
        f"nothing in {reader.name} parses: it is no access log in the common or combined format,"
        " plain or gzipped"
    )


def _shape(text: str) -> str:
    """Only the punctuation: in a line that does not parse, any word could be personal."""
    shape = re.sub(r"[^ -/:-@\[-`{-~]+", lambda w: "0" if w[0].isdigit() else "x", text[:2000])
    return shape if len(shape) <= 120 else f"{shape[:120]}…"
