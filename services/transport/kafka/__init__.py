"""The distributed transport: a Kafka topic and a consumer group for each site."""

from ...model.site import Site
from ..port import Consumer, Publisher
from .cluster import Cluster
from .consumer import KafkaConsumer
from .publisher import KafkaPublisher
from .security import UNSECURED, Security


class KafkaTransport:
    """Each publisher and consumer has its own connections, and creates the topic if it is missing.

    `partitions` applies to a new topic. `connect_seconds` is how long they try to reach `servers`.
    """

    def __init__(
        self,
        servers: str,
        site: Site,
        partitions: int,
        connect_seconds: float,
        session_seconds: float = 10,
        security: Security = UNSECURED,
    ) -> None:
        self._cluster = Cluster(
            servers, connect_seconds, site, partitions, session_seconds, security=security
        )

    def publisher(self) -> Publisher:
        return KafkaPublisher(self._cluster)

    def consumer(self) -> Consumer:
        return KafkaConsumer(self._cluster)
