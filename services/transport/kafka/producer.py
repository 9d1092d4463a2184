"""A producer whose sends end, one way or the other, in a known time."""

from contextlib import suppress
from typing import Any

from kafka import KafkaProducer

from .cluster import REQUEST_SECONDS, Cluster

DELIVERY_SECONDS = REQUEST_SECONDS + 5


def open_producer(cluster: Cluster, seconds: float) -> Any:
    return cluster.connect(
        KafkaProducer,
        seconds,
        acks="all",
        enable_idempotence=False,  # a repeated record changes nothing, and order does not matter
        delivery_timeout_ms=1000 * DELIVERY_SECONDS,
        max_block_ms=1000 * REQUEST_SECONDS,
        allow_auto_create_topics=False,
        metrics_enabled=False,
    )


def abandon(producer: Any) -> None:
    """Close it without waiting for what is unsent."""
    # `close` alone flushes first, and leaves the producer running if that times out.
    with suppress(Exception):
        producer._sender.force_close()
        producer._sender.join(2)
        producer.close(timeout=0)
