"""Having a site's records consumed again, for a store that has gone back in time."""

from contextlib import closing

from kafka import KafkaAdminClient

from ...model.errors import FootfallError, UnavailableError
from .cluster import Cluster


def rewind(cluster: Cluster) -> None:
    """Delete the consumer group. The next worker then starts at the oldest record."""
    with (
        cluster.explaining(),
        closing(cluster.connect(KafkaAdminClient, cluster.reconnect_seconds)) as client,
    ):
        outcome = client.delete_groups([cluster.group])[cluster.group]
    if outcome in ("OK", "GroupIdNotFoundError"):
        return
    if outcome == "NonEmptyGroupError":
        raise UnavailableError(
            f"metrics workers are consuming {cluster.site.name} from Kafka at {cluster.servers}. "
            "Stop them, so that the restore can finish."
        )
    kind = FootfallError if "Authorization" in outcome else UnavailableError
    raise kind(f"cannot delete the consumer group {cluster.group} at {cluster.servers}: {outcome}")
