"""What stands out in a period, in plain sentences that are held to statistics."""

import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any
from urllib.parse import urlencode

from ...model.graphs import Day
from ...model.periods import Period
from ...model.site import Site
from ...store.port import Store
from .finding import Cause, Finding
from .ranking import shortlist
from .structure import structural_findings
from .trends import rises_and_falls, why_no_trends

__all__ = ["Cause", "Finding", "Findings", "findings_of"]

FORMAT = 1


@dataclass(frozen=True, slots=True)
class Findings:
    site: str
    period: Period
    views: int  # that they rest on
    findings: tuple[Finding, ...]  # the most telling first
    notes: tuple[str, ...]  # what could not be looked for, and why
    left_out: int = 0  # that passed their tests, but not into the short list

    def view_of(self, finding: Finding) -> dict[str, str]:
        """It always names its days: a link must not move on with `latest`."""
        return {"day": str(self.period), **finding.view}

    def link_to(self, finding: Finding) -> str:
        """Relative to the viewer's page."""
        return f"?{urlencode({'site': self.site, **self.view_of(finding)})}"

    def as_layout(self) -> dict[str, Any]:
        """As JSON, for the API and the command."""
        return {
            "format": FORMAT,
            "views": self.views,
            "findings": [
                asdict(finding) | {"view": self.view_of(finding), "link": self.link_to(finding)}
                for finding in self.findings
            ],
            "left_out": self.left_out,
            "notes": list(self.notes),
        }


def findings_of(store: Store, site: str, period: Period, now: float | None = None) -> Findings:
    """`now`, in seconds since 1970, tells how much of the period has passed."""
    now = time.time() if now is None else now
    with store.reading(site) as reader:
        stored, days = reader.site(), [day for day in reader.days() if day.day in period]
    found = [*rises_and_falls(store, site, period, now), *structural_findings(store, site, period)]
    chosen = shortlist(found)
    notes = filter(None, [why_no_trends(store, site, period, now), *_notes(stored, days)])
    views = sum(day.views for day in days)
    return Findings(site, period, views, tuple(chosen), tuple(notes), len(found) - len(chosen))


def _notes(site: Site, days: list[Day]) -> Iterator[str]:
    if not site.vocabulary.concepts:
        yield "The site has no concepts, so only its pages were looked at."
    if any(day.stale for day in days):
        yield "The figures are being recomputed after a change to concepts, text or rules."
