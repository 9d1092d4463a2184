"""A synthetic site and its traffic."""
