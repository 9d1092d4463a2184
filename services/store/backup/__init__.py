"""Backups: one site in one file, from either store and into either."""
