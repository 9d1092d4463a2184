"""Where trails, graphs and drawings are kept: Neo4j, or SQLite."""
