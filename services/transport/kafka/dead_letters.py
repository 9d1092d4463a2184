"""Setting aside records that cannot be used."""

import logging
from typing import Any

from ...runtime import telemetry
from .admin import Admin
from .cluster import Cluster
from .producer import DELIVERY_SECONDS, abandon, open_producer

log = logging.getLogger(__name__)

_MAX_BYTES = 1_000_000  # more than any record of ours, and leaves room for the headers


class DeadLetters:
    """Its topic is created with the first of them."""

    def __init__(self, cluster: Cluster, admin: Admin) -> None:
        self._cluster = cluster
        self._admin = admin
        self._producer: Any = None
        self._count = telemetry.DEAD_LETTERS.labels(cluster.site.name)

    def add(self, record: Any, reason: str) -> None:
        """Returns once Kafka holds the copy, with the headers `reason`, `source` and `bytes`."""
        cluster, value = self._cluster, record.value or b""
        if self._producer is None:
            self._admin.ensure_topic(cluster.dead_letters, 1, cluster.reconnect_seconds)
            self._producer = open_producer(cluster, cluster.reconnect_seconds)
        headers = {"reason": reason, "source": place_of(record), "bytes": str(len(value))}
        self._producer.send(
            cluster.dead_letters,
            value[:_MAX_BYTES],
            headers=[(name, text.encode()) for name, text in headers.items()],
        ).get(DELIVERY_SECONDS + 5)
        self._count.inc()
        log.error(
            "moved the record at %s to %s: %s", place_of(record), cluster.dead_letters, reason
        )

    def close(self) -> None:
        producer, self._producer = self._producer, None
        if producer is not None:
            abandon(producer)


def place_of(record: Any) -> str:
    return f"{record.topic}, partition {record.partition}, offset {record.offset}"
