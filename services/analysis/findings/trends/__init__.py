"""Concepts and pages that rose or fell against their own history. See `docs/views/findings.md`."""

from collections.abc import Callable
from functools import cache, partial

from ....model.periods import Period
from ....store.port import Store
from ..finding import Finding
from .causes import Causes
from .changes import Change, Comparison
from .coverage import Coverage
from .echoes import across_days, events_of
from .mix import corroborated
from .series import read_traffic
from .windows import HISTORY_DAYS, LEAST_HISTORY, history_of, windows_of
from .wording import finding_of

__all__ = ["history_of", "rises_and_falls", "why_no_trends"]

_DAYS_EXPLAINED = 8  # of a range: those with the largest changes
_SUSPECTS_EXAMINED = 16


def rises_and_falls(store: Store, site: str, period: Period, now: float) -> list[Finding]:
    """The weightiest first. `now` is in seconds since 1970."""
    # No snapshot: a batch that lands between two reads moves no figure enough to matter.
    with store.reading(site) as reader:
        stored = reader.days()
        windows = windows_of(stored, period)
        if not windows:
            return []
        state = reader.site()
        wanted = {day for window in windows for day in (*window.history, *window.days)}
        days = [day for day in stored if day.day in wanted]
        traffic = read_traffic(reader, state, days, Coverage(reader, state, stored, now))

        # A range as a whole gets half of the allowance for chance, and its days share the rest.
        singles = [window for window in windows if len(window.days) == 1]
        spans = [Comparison(traffic, window, 2) for window in windows if window not in singles]
        daily = [Comparison(traffic, window, len(singles) * (1 + len(spans))) for window in singles]
        causes = cache(partial(Causes, reader, state))
        changes = _changes([*spans, *daily], causes)
        daily.sort(key=lambda day: -max((change.size for change in changes[day]), default=0))
        events = [
            event
            for comparison in [*spans, *daily[:_DAYS_EXPLAINED]]
            if changes[comparison]
            for event in events_of(changes[comparison], comparison, causes(comparison), site)
        ]
    findings = [finding_of(event, site, period) for event in across_days(events)]
    return sorted(findings, key=lambda finding: -finding.weight)


def _changes(
    comparisons: list[Comparison], causes: Callable[[Comparison], Causes]
) -> dict[Comparison, list[Change]]:
    """Those that their size proves, and the likeliest others if their referrers bear them out."""
    changes = {comparison: list(comparison.changes) for comparison in comparisons}
    suspects = [(suspect, it) for it in comparisons for suspect in it.suspects]
    for suspect, comparison in sorted(suspects, key=lambda it: it[0].p_value)[:_SUSPECTS_EXAMINED]:
        if change := corroborated(suspect, causes(comparison)):
            changes[comparison].append(change)
    return changes


def why_no_trends(store: Store, site: str, period: Period, now: float) -> str | None:
    """A sentence, if the period has requests but too short a history to tell a rise or a fall."""
    with store.reading(site) as reader:
        stored = reader.days()
    if windows_of(stored, period) or not any(day.day in period for day in stored):
        return None
    return (
        f"It is too early to tell rises and falls: they need {LEAST_HISTORY} earlier days of "
        f"traffic within {HISTORY_DAYS // 7} weeks."
    )
