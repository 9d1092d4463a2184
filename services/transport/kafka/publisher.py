"""Publishing requests as records, each to the partition of its visitors."""

import threading
import time
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

import polars as pl
from kafka import errors

from ...model.errors import FootfallError, UnavailableError
from .. import records
from .admin import Admin
from .cluster import Cluster
from .producer import DELIVERY_SECONDS, abandon, open_producer

_MAX_UNSENT_BYTES = 4_000_000  # the producer has no bound of its own


@dataclass(eq=False)
class _Parcel:
    """One published frame."""

    unsent: int  # records
    future: Future[None] = field(default_factory=Future)


class _Connection:
    """A producer and its unacknowledged parcels. The first failure fails them all, and ends it."""

    def __init__(self, cluster: Cluster, admin: Admin, seconds: float) -> None:
        self._cluster = cluster
        self._partitions = admin.ensure_topic(cluster.topic, cluster.partitions, seconds)
        self._producer = open_producer(cluster, seconds)
        self._changed = threading.Condition()
        self._parcels: set[_Parcel] = set()
        self._unsent_bytes = 0
        self.failure: FootfallError | None = None

    def send(self, requests: pl.DataFrame) -> Future[None]:
        blocks = [
            (partition, record)
            for (partition,), rows in requests.group_by(pl.col("visitor") % self._partitions)
            for record in records.encode(rows, self._cluster.site)
        ]
        parcel = _Parcel(len(blocks))
        parcel.future.set_running_or_notify_cancel()
        with self._changed:
            self._parcels.add(parcel)
        try:
            for partition, record in blocks:
                self._make_room(len(record))
                sent = self._producer.send(self._cluster.topic, record, partition=partition)
                sent.add_callback(self._acknowledged, parcel, len(record))
                sent.add_errback(self._fail)
        except (errors.KafkaError, FootfallError) as error:
            self._fail(error)
        return parcel.future

    def close(self) -> None:
        self._fail(UnavailableError("the publisher was closed"))
        abandon(self._producer)

    def _make_room(self, size: int) -> None:
        with self._changed:
            if not self._changed.wait_for(
                lambda: self.failure or self._unsent_bytes < _MAX_UNSENT_BYTES, DELIVERY_SECONDS + 5
            ):
                raise errors.KafkaTimeoutError
            if self.failure:
                raise self.failure
            self._unsent_bytes += size

    def _acknowledged(self, parcel: _Parcel, size: int, _metadata: Any) -> None:
        with self._changed:
            self._unsent_bytes -= size
            parcel.unsent -= 1
            self._changed.notify_all()
            if parcel.unsent or parcel not in self._parcels:
                return
            self._parcels.remove(parcel)
        parcel.future.set_result(None)

    def _fail(self, error: Exception) -> None:
        with self._changed:
            self.failure = self.failure or (
                error if isinstance(error, FootfallError) else self._cluster.explain(error)
            )
            parcels, self._parcels = self._parcels, set()
            self._changed.notify_all()
        for parcel in parcels:
            parcel.future.set_exception(self.failure)


class KafkaPublisher:
    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        self._admin = Admin(cluster)
        self._unreachable: tuple[float, FootfallError] | None = None
        self._connection = self._connect(cluster.connect_seconds)

    def publish(self, requests: pl.DataFrame) -> Future[None]:
        outcome: Future[None] = Future()
        if requests.is_empty():
            outcome.set_result(None)
        elif self._connection.failure and (error := self._reconnect()):
            outcome.set_exception(error)
        else:
            outcome = self._connection.send(requests)
        return outcome

    def wait_until_stored(self, stop: threading.Event) -> bool:
        with self._cluster.explaining():
            ends = self._admin.end_offsets()
            while True:
                committed = self._admin.committed_offsets()
                if all(committed.get(partition, 0) >= end for partition, end in ends.items()):
                    return True
                if stop.wait(0.1):
                    return False

    def close(self) -> None:
        self._connection.close()
        self._admin.close()

    def _connect(self, seconds: float) -> _Connection:
        try:
            with self._cluster.explaining():
                return _Connection(self._cluster, self._admin, seconds)
        finally:
            self._admin.close()

    def _reconnect(self) -> FootfallError | None:
        # Frames are published again in a row, and should not each wait for the same dead broker.
        if self._unreachable and time.monotonic() < self._unreachable[0]:
            return self._unreachable[1]
        self._connection.close()
        try:
            self._connection = self._connect(self._cluster.reconnect_seconds)
        except FootfallError as error:
            self._unreachable = (time.monotonic() + 1, error)
            return error
        return None
