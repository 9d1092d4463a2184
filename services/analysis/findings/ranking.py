"""Which findings make the short list, and in what order."""

from collections import Counter
from collections.abc import Iterable
from math import prod

from .finding import Finding

MOST_NEWS, MOST_STANDING = 10, 10
MOST_OF_A_STANDING_KIND = 3
# What is left of a finding's weight for each one above it of its kind, or about its subject.
# Two findings about one page mostly tell the same story.
_LEFT = {"kind": 0.3, "concept": 0.3, "page": 0.05}


def shortlist(findings: Iterable[Finding]) -> list[Finding]:
    """News comes first: a standing fact was just as true yesterday. Any order gives one list."""
    ordered = sorted(findings, key=lambda f: (-f.weight, f.p_value, f.sentence, f.kind))
    news = _varied([f for f in ordered if f.is_news], MOST_NEWS, MOST_NEWS)
    standing = [f for f in ordered if not f.is_news]
    return news + _varied(standing, MOST_STANDING, MOST_OF_A_STANDING_KIND)


def _varied(waiting: list[Finding], most: int, most_of_a_kind: int) -> list[Finding]:
    chosen: list[Finding] = []
    said: Counter[tuple[str, str]] = Counter()

    def worth(finding: Finding) -> float:
        return finding.weight * prod(_LEFT[theme[0]] ** said[theme] for theme in _themes(finding))

    while waiting and len(chosen) < most:
        chosen.append(best := max(waiting, key=worth))
        said.update(_themes(best))
        waiting = [f for f in waiting if f is not best and said["kind", f.kind] < most_of_a_kind]
    return chosen


def _themes(finding: Finding) -> list[tuple[str, str]]:
    """The main page counts too: one popular page lifts itself and every concept that it holds."""
    pages = finding.pages or [cause.name for cause in finding.causes if cause.kind == "page"]
    return [
        ("kind", finding.kind),
        *(("concept", name) for name in finding.concepts[:1]),
        *(("page", page) for page in pages[:1]),
    ]
