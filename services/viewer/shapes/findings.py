"""The findings of a period."""

from typing import Literal

from ...analysis.findings.finding import Kind
from .base import Shape, Versioned


class FindingCause(Shape):
    kind: Literal["page", "referrer"]
    name: str
    """The page, or the referrer's host. Empty for views without a referrer."""
    share: float
    """The part of the finding that it accounts for, from 0 to 1."""


class Finding(Shape):
    kind: Kind
    sentence: str
    evidence: list[str]
    """Short sentences, with the counts that it rests on."""
    view: dict[str, str]
    """The page's parameters that show it, without `site`."""
    link: str
    """The same with `site`, as an address relative to the page."""
    p_value: float
    """Corrected for the comparisons that were made."""
    weight: float
    """About the part of the period's views or visitors that it concerns."""
    concepts: list[str]
    """Those that it is about, the subject first."""
    pages: list[str]
    causes: list[FindingCause]
    """The largest first."""
    figures: dict[str, float]
    """The evidence, for programs. Its names depend on the kind."""


class Findings(Versioned):
    views: int
    """The page views that the findings rest on."""
    findings: list[Finding]
    """The most telling first."""
    left_out: int
    """Findings that passed their tests, but not into the short list."""
    notes: list[str]
    """What could not be looked for, and why."""
