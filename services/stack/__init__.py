"""A local Kafka and Neo4j, run from their jars."""
