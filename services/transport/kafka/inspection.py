"""Looking at a cluster without changing it: no topic is created, and no group is joined."""

from contextlib import suppress
from dataclasses import dataclass

from kafka import KafkaAdminClient, OffsetSpec, TopicPartition, errors
from kafka.admin import ConfigResource, ConfigResourceType

from .cluster import Brokers


@dataclass(frozen=True)
class TopicFacts:
    name: str
    starts: dict[int, int]
    ends: dict[int, int]
    replicas: int  # of the partition that has fewest
    is_in_sync: bool
    retention_hours: float | None  # None if there is no limit, or this user may not see it
    is_compacted: bool


class Inspector:
    """Raises `FootfallError`."""

    def __init__(self, brokers: Brokers) -> None:
        self._explaining = brokers.explaining
        with self._explaining():
            self._admin = brokers.connect(KafkaAdminClient, brokers.connect_seconds)

    def brokers(self) -> tuple[int, str]:
        """How many there are, and the release that the first one's protocol tells of."""
        with self._explaining():
            found = self._admin.describe_cluster()["brokers"]
            version = self._admin.get_broker_version_data(found[0]["broker_id"])
        return len(found), version.broker_version_str

    def topic(self, name: str) -> TopicFacts | None:
        with self._explaining():
            (found,) = self._admin.describe_topics([name])
            if found["error_code"] == errors.UnknownTopicOrPartitionError.errno:
                return None
            if found["error_code"]:
                raise errors.for_code(found["error_code"])(name)
            partitions, settings = found["partitions"], self._settings(name)
            starts = self._offsets(name, len(partitions), OffsetSpec.EARLIEST)
            ends = self._offsets(name, len(partitions), OffsetSpec.LATEST)
        retention = int(settings.get("retention.ms", -1))
        return TopicFacts(
            name,
            starts,
            ends,
            replicas=min(len(p["replica_nodes"]) for p in partitions),
            is_in_sync=all(len(p["isr_nodes"]) == len(p["replica_nodes"]) for p in partitions),
            retention_hours=retention / 3_600_000 if retention >= 0 else None,
            is_compacted="compact" in settings.get("cleanup.policy", ""),
        )

    def committed(self, group: str, topic: TopicFacts) -> dict[int, int]:
        """The group's offsets, for the partitions where it has one."""
        places = [TopicPartition(topic.name, number) for number in topic.ends]
        with self._explaining():
            try:
                found = self._admin.list_group_offsets({group: places})[group]
            except errors.CoordinatorNotAvailableError:  # no group has used this cluster yet
                return {}
        return {place.partition: at.offset for place, at in found.items() if at.offset >= 0}

    def close(self) -> None:
        with suppress(Exception):
            self._admin.close()

    def _offsets(self, topic: str, partitions: int, which: object) -> dict[int, int]:
        asked = {TopicPartition(topic, number): which for number in range(partitions)}
        found = self._admin.list_partition_offsets(asked)
        return {place.partition: at.offset for place, at in found.items()}

    def _settings(self, topic: str) -> dict[str, str]:
        with suppress(errors.AuthorizationError):
            asked = [ConfigResource(ConfigResourceType.TOPIC, topic)]
            found = self._admin.describe_configs(asked, config_filter="all")["topic"][topic]
            return {name: setting["value"] for name, setting in found.items()}
        return {}
