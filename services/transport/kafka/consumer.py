"""Consuming records as batches of requests."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import polars as pl

from ...model.errors import FootfallError
from ...model.requests import REQUESTS
from .. import records
from .admin import Admin
from .backlog import Backlog
from .cluster import Cluster
from .dead_letters import DeadLetters, place_of
from .lag import LagMeter
from .member import Member

_POLL_SECONDS = 1.0
_LULL_SECONDS = 0.02  # with no record for this long, all that was waiting has arrived
_LINGER_SECONDS = 0.1  # under steady traffic there is no lull
_PROBE_SECONDS = 2.0


class KafkaConsumer:
    """After any failure it starts afresh from the last commit, so that nothing is skipped."""

    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        self._admin = Admin(cluster)
        self._dead_letters = DeadLetters(cluster, self._admin)
        self._member: Member | None = None
        self._backlog = Backlog()
        self._polled: dict[int, int] = {}  # the offsets to commit
        self._owes_rows = False  # whether the caller holds requests that it has not committed
        self._heard = 0.0
        with self._connected(cluster.connect_seconds):
            pass
        self._lag = LagMeter(cluster, self._partitions)

    def poll(self, limit: int) -> pl.DataFrame:
        with self._connected(self._cluster.reconnect_seconds) as member:
            deadline = time.monotonic() + _POLL_SECONDS
            while True:
                if not member.settled:
                    self._forget()
                if member.settle(max(0, deadline - time.monotonic())):
                    self._gather(member, limit, deadline)
                if member.settled or time.monotonic() >= deadline:
                    break
            if not member.settled or not self._backlog:
                self._probe()
                return REQUESTS.to_frame()
            requests, offsets = self._backlog.take(limit)
        self._polled |= offsets
        self._owes_rows |= not requests.is_empty()
        if not self._owes_rows:  # only dead letters, and a caller need not commit an empty batch
            self.commit()
        return requests

    def commit(self) -> None:
        with self._connected(self._cluster.reconnect_seconds) as member:
            # Once partitions have moved, these offsets could undo another worker's commit.
            if member.settled:
                member.commit(self._polled)
        self._polled, self._owes_rows = {}, False

    def close(self) -> None:
        self._lag.close()
        self._disconnect()

    def _partitions(self) -> set[int]:
        return member.partitions if (member := self._member) else set()

    def _disconnect(self) -> None:
        member, self._member = self._member, None
        if member is not None:
            member.close()
        self._dead_letters.close()
        self._admin.close()
        self._forget()

    @contextmanager
    def _connected(self, seconds: float) -> Iterator[Member]:
        cluster = self._cluster
        try:
            with cluster.explaining():
                if self._member is None:
                    self._admin.ensure_topic(cluster.topic, cluster.partitions, seconds)
                    self._member = Member(cluster, seconds)
                    self._heard = time.monotonic()
                yield self._member
        except BaseException:
            self._disconnect()
            raise

    def _forget(self) -> None:
        self._backlog, self._polled, self._owes_rows = Backlog(), {}, False

    def _gather(self, member: Member, limit: int, deadline: float) -> None:
        """Fetch until each partition has given its share of `limit`, or all that it has."""
        if not self._backlog:
            self._fetch(member, max(_LULL_SECONDS, deadline - time.monotonic()), set())
            if not self._backlog:
                return
        began, flowing = time.monotonic(), True
        while member.settled:
            behind = member.behind()
            sated = self._backlog.sated(limit, behind)
            spent = time.monotonic() - began
            if not (
                (behind - sated and spent < _POLL_SECONDS) or (flowing and spent < _LINGER_SECONDS)
            ):
                return
            flowing = self._fetch(member, _LULL_SECONDS, sated)

    def _fetch(self, member: Member, seconds: float, paused: set[int]) -> bool:
        fetched = member.fetch(seconds, paused)
        for record in fetched:
            self._backlog.add(record.partition, record.offset, self._decode(record))
            self._heard = time.monotonic()
        return bool(fetched)

    def _decode(self, record: Any) -> pl.DataFrame:
        try:
            return records.decode(record.value or b"", self._cluster.site)
        except records.UnusableRecordError as error:
            self._dead_letters.add(record, str(error))
            return REQUESTS.to_frame()
        except records.NewerRecordError as error:
            raise FootfallError(f"cannot read the record at {place_of(record)}: {error}") from None

    def _probe(self) -> None:
        """To the client, a dead broker looks like a quiet one."""
        if time.monotonic() - self._heard >= _PROBE_SECONDS:
            self._admin.committed_offsets()
            self._heard = time.monotonic()
