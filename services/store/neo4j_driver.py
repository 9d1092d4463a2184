"""Connecting to Neo4j, with or without TLS."""

from pathlib import Path

from neo4j import Driver, GraphDatabase
from neo4j.exceptions import ConfigurationError

from ..model.errors import FootfallError


def open_driver(uri: str, user: str, password: str, ca: Path | None = None) -> Driver:
    try:
        return GraphDatabase.driver(
            uri,
            auth=(user, password),
            connection_timeout=5,
            connection_acquisition_timeout=10,
            notifications_min_severity="OFF",
            telemetry_disabled=True,
        )
    except (ConfigurationError, ValueError) as error:
        raise FootfallError(f"{uri!r} is no Neo4j address such as bolt://host:7687") from error
