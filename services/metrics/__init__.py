"""Merge requests into trails, and keep each day's graphs up to date."""
