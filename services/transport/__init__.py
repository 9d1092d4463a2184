"""How requests travel from ingest to metrics: Kafka, or a queue in one process."""
