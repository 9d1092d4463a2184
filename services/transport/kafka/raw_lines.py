"""Reading a topic of log lines that belongs to someone else: no group, no commit, no creation."""

from collections.abc import Mapping
from contextlib import closing, suppress
from typing import Any, NamedTuple

from kafka import (
    IsolationLevel,
    KafkaAdminClient,
    KafkaConsumer,
    OffsetSpec,
    TopicPartition,
    errors,
)

from ...model.errors import FootfallError
from .cluster import REQUEST_SECONDS, Brokers
from .security import UNSECURED, Security


class Record(NamedTuple):
    partition: int
    offset: int
    value: bytes


class Extent(NamedTuple):
    identity: str  # another for a topic that is deleted and created again
    starts: dict[int, int]
    ends: dict[int, int]


class RawLines:
    """Raises `UnavailableError` while Kafka is away, and may be called again after that."""

    def __init__(
        self, servers: str, topic: str, connect_seconds: float, security: Security = UNSECURED
    ) -> None:
        self._brokers, self._topic = Brokers(servers, connect_seconds, security=security), topic
        self._seconds = connect_seconds
        self._consumer: Any = None
        self._positions: dict[int, int] = {}

    def extent(self) -> Extent:
        """What the topic holds now. Unlike `fetch`, this notices that Kafka is away."""
        topic = self._topic
        with (
            self._brokers.explaining(),
            closing(self._brokers.connect(KafkaAdminClient, self._seconds)) as admin,
        ):
            self._seconds = self._brokers.reconnect_seconds
            (found,) = admin.describe_topics([topic])
            if found["error_code"] == errors.UnknownTopicOrPartitionError.errno:
                raise FootfallError(f"Kafka at {self._brokers.servers} has no topic {topic}")
            if found["error_code"]:
                raise errors.for_code(found["error_code"])(topic)
            places = [TopicPartition(topic, number) for number in range(len(found["partitions"]))]

            def offsets(which: object) -> dict[int, int]:
                asked = dict.fromkeys(places, which)
                told = admin.list_partition_offsets(asked, IsolationLevel.READ_COMMITTED)
                return {place.partition: at.offset for place, at in told.items()}

            starts, ends = offsets(OffsetSpec.EARLIEST), offsets(OffsetSpec.LATEST)
        return Extent(f"{found.get('topic_id') or self._brokers.servers} {topic}", starts, ends)

    def fetch(
        self, positions: Mapping[int, int], seconds: float
    ) -> tuple[list[Record], dict[int, int]] | None:
        """The next records of these partitions, and where each then stands.

        None if a position is no longer within its partition.
        """
        places = {number: TopicPartition(self._topic, number) for number in positions}
        if self._positions and not places.keys() <= self._positions.keys():
            self.close()  # it would not know a new partition for minutes
        with self._brokers.explaining():
            consumer, known, self._positions = self._connected(), self._positions, {}
            if known.keys() != places.keys():
                consumer.assign(list(places.values()))
                known = {}
            for number, offset in positions.items():
                if known.get(number) != offset:
                    consumer.seek(places[number], offset)
            try:
                fetched = consumer.poll(1000 * seconds)
            except (errors.OffsetOutOfRangeError, errors.LogTruncationError):
                return None
            except (errors.UnsupportedCodecError, errors.CorruptRecordError) as error:
                raise FootfallError(
                    f"cannot unpack the records of the topic {self._topic}: {error}"
                ) from error
            # Not the last record's offset: the marks and the aborted records of transactions count.
            after = {n: consumer.position(at, 1000 * REQUEST_SECONDS) for n, at in places.items()}
        records = [
            Record(record.partition, record.offset, record.value)
            for batch in fetched.values()
            for record in batch
            if record.value is not None
        ]
        self._positions = {n: positions[n] if at is None else at for n, at in after.items()}
        return records, dict(self._positions)

    def close(self) -> None:
        consumer, self._consumer, self._positions = self._consumer, None, {}
        if consumer is not None:
            with suppress(Exception):
                consumer.close(autocommit=False, timeout_ms=1000)

    def _connected(self) -> Any:
        if self._consumer is None:
            self._consumer = self._brokers.connect(
                KafkaConsumer,
                self._seconds,
                enable_auto_commit=False,
                auto_offset_reset="none",  # a silent jump would hide what retention has eaten
                allow_auto_create_topics=False,
                isolation_level="read_committed",
                max_poll_records=10_000,
                fetch_max_wait_ms=200,
                fetch_max_bytes=4_000_000,
                metrics_enabled=False,
            )
        return self._consumer
