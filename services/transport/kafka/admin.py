"""Creating topics, and reading offsets from outside the consumer group."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from kafka import KafkaAdminClient, OffsetSpec, TopicPartition, errors

from .cluster import REQUEST_SECONDS, Cluster

T = TypeVar("T")


class Admin:
    """Connects when it is needed, and again after any failure. Raises kafka-python's errors."""

    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        self._client: Any = None

    def ensure_topic(self, topic: str, partitions: int, seconds: float) -> int:
        """Create the topic unless it exists. Returns how many partitions it has."""

        def ensure() -> int:
            try:
                return len(self._partitions(topic))
            except errors.UnknownTopicOrPartitionError:
                with suppress(errors.TopicAlreadyExistsError):
                    self._client.create_topics({topic: {"num_partitions": partitions}})
            self._client.wait_for_topics([topic], 1000 * REQUEST_SECONDS)
            return len(self._partitions(topic))

        return self._ask(ensure, seconds)

    def end_offsets(self) -> dict[int, int]:
        def ends() -> dict[int, int]:
            latest = dict.fromkeys(self._partitions(self._cluster.topic), OffsetSpec.LATEST)
            found = self._client.list_partition_offsets(latest)
            return {place.partition: end.offset for place, end in found.items()}

        return self._ask(ends, self._cluster.reconnect_seconds)

    def committed_offsets(self) -> dict[int, int]:
        """Fails if the broker, the topic or the group's coordinator is gone."""

        def committed() -> dict[int, int]:
            group, places = self._cluster.group, self._partitions(self._cluster.topic)
            found = self._client.list_group_offsets({group: places})[group]
            return {place.partition: max(0, at.offset) for place, at in found.items()}

        return self._ask(committed, self._cluster.reconnect_seconds)

    def close(self) -> None:
        client, self._client = self._client, None
        if client is not None:
            with suppress(Exception):
                client.close()

    def _partitions(self, topic: str) -> list[TopicPartition]:
        (found,) = self._client.describe_topics([topic])
        if found["error_code"]:
            raise errors.for_code(found["error_code"])(topic)
        return [TopicPartition(topic, number) for number in range(len(found["partitions"]))]

    def _ask(self, question: Callable[[], T], seconds: float) -> T:
        """The client repeats nothing itself, and never forgets a coordinator that has moved."""
        deadline = time.monotonic() + seconds
        while True:
            try:
                if self._client is None:
                    left = max(0.1, deadline - time.monotonic())
                    self._client = self._cluster.connect(KafkaAdminClient, left)
                return question()
            except (errors.KafkaError, OSError) as error:
                self.close()
                if isinstance(error, errors.AuthorizationError) or time.monotonic() >= deadline:
                    raise
                time.sleep(0.1)
