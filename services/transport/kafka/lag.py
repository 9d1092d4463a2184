"""Measuring how far a metrics worker is behind."""

import threading
from collections.abc import Callable, Collection
from contextlib import closing, suppress

from kafka import errors

from ...model.errors import FootfallError
from ...runtime import telemetry
from .admin import Admin
from .cluster import Cluster

SECONDS = 2.0


class LagMeter:
    """It has a thread of its own, since the lag matters most while the worker is held up."""

    def __init__(self, cluster: Cluster, partitions: Callable[[], Collection[int]]) -> None:
        self._cluster, self._partitions = cluster, partitions
        self._gauge = telemetry.CONSUMER_LAG.labels(cluster.site.name)
        self._closed = threading.Event()
        threading.Thread(target=self._run, name="kafka-lag", daemon=True).start()

    def close(self) -> None:
        self._closed.set()

    def _run(self) -> None:
        with closing(Admin(self._cluster)) as admin:
            while not self._closed.wait(SECONDS):
                # The last figure stands while Kafka is away, which the worker itself reports.
                with suppress(errors.KafkaError, OSError, FootfallError):
                    ends, stored = admin.end_offsets(), admin.committed_offsets()
                    lags = (ends.get(n, 0) - stored.get(n, 0) for n in self._partitions())
                    self._gauge.set(sum(max(0, lag) for lag in lags))
