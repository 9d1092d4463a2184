"""One membership of a site's consumer group: joining, fetching and committing."""

import logging
import threading
import time
from collections.abc import Collection
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import Any

from kafka import (
    ConsumerRebalanceListener,
    KafkaConsumer,
    OffsetAndMetadata,
    TopicPartition,
    errors,
)

from ...runtime import telemetry
from .cluster import REQUEST_SECONDS, Cluster

log = logging.getLogger(__name__)

_BATCH_SECONDS = 300  # how long the group waits for a worker that is alive, but does not poll

_OUT_OF_PLACE = (
    errors.NoOffsetForPartitionError,
    errors.OffsetOutOfRangeError,
    errors.LogTruncationError,
)
_OUT_OF_GROUP = (
    errors.CommitFailedError,
    errors.RebalanceInProgressError,
    errors.IllegalGenerationError,
    errors.UnknownMemberIdError,
)


class _Notes(ConsumerRebalanceListener):  # type: ignore[misc]
    """Called on the client's I/O thread, where nothing may block."""

    joining = True
    placed = False  # whether positions have been set since the last join

    def on_partitions_revoked(self, _revoked: object) -> None:
        self.joining, self.placed = True, False

    def on_partitions_assigned(self, _assigned: object) -> None:
        self.joining, self.placed = False, False


class Member:
    """Whenever it is not `settled`, forget what was fetched: reading resumes at the last commit.

    Raises kafka-python's errors, and is of no more use after one.
    """

    def __init__(self, cluster: Cluster, seconds: float) -> None:
        self._topic, self._session_seconds = cluster.topic, cluster.session_seconds
        self._lost = telemetry.RECORDS_LOST.labels(cluster.site.name)
        self._notes = _Notes()
        self._closing = threading.Event()
        self._settling: Future[None] | None = None
        self._next: dict[int, int] = {}  # the offset to be fetched, for each partition of ours
        self._client = cluster.connect(
            KafkaConsumer,
            seconds,
            group_id=cluster.group,
            enable_auto_commit=False,
            auto_offset_reset="none",  # a silent jump would hide what retention has eaten
            allow_auto_create_topics=False,
            session_timeout_ms=round(1000 * cluster.session_seconds),
            heartbeat_interval_ms=min(1000, round(250 * cluster.session_seconds)),
            max_poll_interval_ms=round(1000 * max(_BATCH_SECONDS, cluster.session_seconds)),
            max_poll_records=2000,
            fetch_max_wait_ms=200,  # a partition that is resumed waits this long at most
            fetch_max_bytes=8_000_000,
            metadata_max_age_ms=30_000,
            metrics_enabled=False,
        )
        self._client.subscribe([cluster.topic], listener=self._notes)

    @property
    def settled(self) -> bool:
        return self._settling is None and self._notes.placed

    @property
    def partitions(self) -> set[int]:
        """Those that it was last given. Any thread may ask."""
        return set(self._next.copy())

    def settle(self, seconds: float) -> bool:
        """Wait that long to be `settled`. The work goes on meanwhile, and after."""
        if not self.settled:
            settling = self._settling or self._start_settling()
            if wait([settling], seconds).done:
                self._settling = None
                settling.result()
        return self.settled

    def fetch(self, seconds: float, paused: Collection[int]) -> list[Any]:
        """The records that arrive first, from partitions that are not paused."""
        self._client.pause(*self._places(paused))
        self._client.resume(*self._places(self._next.keys() - paused))
        fetched = self._poll(seconds)
        if not self._notes.placed:
            self._start_settling()
            return []
        for record in fetched:
            self._next[record.partition] = record.offset + 1
        return fetched

    def behind(self) -> set[int]:
        """The partitions that had more records when they were last fetched."""
        return {
            place.partition
            for place in self._places(self._next)
            if (self._client.highwater(place) or 0) > self._next[place.partition]
        }

    def commit(self, offsets: dict[int, int]) -> None:
        marks = [OffsetAndMetadata(offset, "", -1) for offset in offsets.values()]
        try:
            self._client.commit(dict(zip(self._places(offsets), marks, strict=True)))
        except _OUT_OF_GROUP:
            log.info("partitions of %s are moving; the last batch will be read again", self._topic)
            self._notes.placed = False

    def close(self) -> None:
        self._closing.set()
        if self._settling:
            wait([self._settling], 1.5)
        with suppress(Exception):
            self._client.close(autocommit=False, timeout_ms=1000)

    def _places(self, partitions: Collection[int]) -> list[TopicPartition]:
        return [TopicPartition(self._topic, partition) for partition in partitions]

    def _poll(self, seconds: float) -> list[Any]:
        try:
            fetched = self._client.poll(1000 * seconds)
        except _OUT_OF_PLACE:
            self._notes.placed = False
            return []
        return [record for records in fetched.values() for record in records]

    def _start_settling(self) -> Future[None]:
        """The client loses a join that ends between two polls, so a thread polls without a gap."""
        settling = self._settling = Future[None]()

        def run() -> None:
            try:
                self._join()
            except BaseException as error:
                settling.set_exception(error)
            else:
                settling.set_result(None)

        threading.Thread(target=run, name="kafka-join", daemon=True).start()
        return settling

    def _join(self) -> None:
        deadline = time.monotonic() + _BATCH_SECONDS + 3 * self._session_seconds
        while not self._notes.placed and not self._closing.is_set():
            if time.monotonic() > deadline:
                raise errors.RebalanceInProgressError
            if not self._notes.joining:
                self._place()
            # After a lost commit in `_place`, this poll is what joins again.
            if not self._notes.placed:
                self._poll(1)

    def _place(self) -> None:
        """Go to the committed offsets, and say so if records there are gone."""
        places = list(self._client.assignment())
        firsts = self._client.beginning_offsets(places)
        ends = self._client.end_offsets(places)
        self._next, moved = {}, {}
        for place in places:
            at = self._client.committed(place, timeout_ms=1000 * REQUEST_SECONDS) or 0
            if not firsts[place] <= at <= ends[place]:
                self._report_loss(place.partition, at, firsts[place])
                at = moved[place.partition] = firsts[place]
            self._client.seek(place, at)
            self._next[place.partition] = at
        self._notes.placed = True
        self.commit(moved)
        log.debug("reading %s from %s", self._topic, self._next)

    def _report_loss(self, partition: int, committed: int, first: int) -> None:
        if committed < first:
            what = f"Kafka's retention has deleted {first - committed} unread records"
        else:
            what = "Kafka has lost its latest records"
        self._lost.inc(max(1, first - committed))  # of the latest, no one knows how many
        log.error(
            "%s of %s, partition %d. Import the logs of that time again: nothing counts twice.",
            what,
            self._topic,
            partition,
        )
