"""The vocabulary: requests, trails, graphs, concepts, settings. No I/O."""
