"""The routes of each view, beyond its cached layout."""
