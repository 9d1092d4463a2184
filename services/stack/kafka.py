"""A Kafka of one node, which is both broker and controller."""

import logging

from kafka import KafkaAdminClient
from kafka.errors import KafkaError

from .server import Server

# It logs every attempt to reach a broker that is still starting.
logging.getLogger("kafka").setLevel(logging.CRITICAL + 1)

# A fixed list of voters, unlike a stored one, lets the controller move to another port.
_SETTINGS = """\
process.roles=broker,controller
node.id=1
controller.quorum.voters=1@127.0.0.1:{controller}
listeners=PLAINTEXT://127.0.0.1:{kafka},CONTROLLER://127.0.0.1:{controller}
advertised.listeners=PLAINTEXT://127.0.0.1:{kafka},CONTROLLER://127.0.0.1:{controller}
controller.listener.names=CONTROLLER
log.dirs=data
auto.create.topics.enable=false
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
group.initial.rebalance.delay.ms=0
group.min.session.timeout.ms=1000
"""

_LOGGING = """\
appender.out.type=Console
appender.out.name=out
appender.out.layout.type=PatternLayout
appender.out.layout.pattern=%d %p %m%n
rootLogger.level=WARN
rootLogger.appenderRef.out.ref=out
"""
_LOGGED = "-Dlog4j2.configurationFile=log4j2.properties"


class Kafka(Server):
    name = "Kafka"
    artifacts = (
        "org.apache.kafka:kafka_2.13:4.3.2",
        "org.apache.logging.log4j:log4j-slf4j-impl:2.26.1",
        "org.apache.logging.log4j:log4j-core:2.26.1",
    )

    @property
    def address(self) -> str:
        return f"127.0.0.1:{self.port}"

    def _prepare(self) -> None:
        settings = self._settings(_SETTINGS.format_map(self._state.ports))
        (self.home / "server.properties").write_text(settings)
        (self.home / "log4j2.properties").write_text(_LOGGING)
        if not (self.home / "data" / "meta.properties").exists():
            cluster = f"--cluster-id={self._state.cluster_id}"
            self._run_tool(
                _LOGGED, "kafka.tools.StorageTool", "format", cluster, "-c", "server.properties"
            )

    def _arguments(self) -> list[str]:
        return ["-Xmx512m", _LOGGED, "kafka.Kafka", "server.properties"]

    def _answers(self) -> bool:
        try:
            with KafkaAdminClient(
                bootstrap_servers=self.address, bootstrap_timeout_ms=2000, request_timeout_ms=2000
            ) as admin:
                cluster = admin.describe_cluster()
        except (KafkaError, OSError):
            return False
        return bool(cluster["brokers"]) and cluster["cluster_id"] == self._state.cluster_id
