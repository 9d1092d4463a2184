"""Cached drawings."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Layout:
    view: str  # such as "concepts"
    period: str  # a day, as 2026-04-01
    stamp: str  # names what it was drawn from and how; another stamp means another drawing
    drawn: float  # when, in seconds since 1970
    body: str  # JSON
