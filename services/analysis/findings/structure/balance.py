"""A concept that is much written about and little read (`unread`), or the reverse (`sought`)."""

from collections.abc import Collection
from typing import Any, Literal

import polars as pl

from ....model.days import bounds_of
from ..finding import Finding
from .chance import LEVEL, binomial
from .phrases import counted, figure, page_causes, percent
from .scope import Scope
from .sums import Sums

FEWEST_CONCEPTS = 3  # or none of them is typical
FEWEST_VISITORS = 15  # that a sought concept had, or that an unread one should have had
FEWEST_PAGES = 5  # of an unread concept
TIMES_TYPICAL = 3  # between its interest and the median concept's
TIMES_SHARE = 2  # between its shares of the writing and of the reading
_MOST_EACH = 2


def imbalances(scope: Scope, sums: Sums, not_sought: Collection[str]) -> list[Finding]:
    presence, interest, visitors = map(pl.col, ("presence", "gross_interest", "visitors"))
    written, read, typical, expected = map(pl.col, ("written", "read", "typical", "expected"))
    # Against the median, or one much-read concept would make all the others unread.
    concepts = sums.concepts.filter(presence > 0).with_columns(
        written=presence / presence.sum(),
        read=pl.col("consultation") / pl.col("consultation").sum(),
        typical=interest.median(),
        expected=(presence * (visitors / presence).median()).clip(0, sums.visitors),
    )
    if len(concepts) < FEWEST_CONCEPTS or not concepts["consultation"].sum():
        return []
    unread = concepts.filter(
        presence > presence.median(),
        interest * TIMES_TYPICAL <= typical,
        read * TIMES_SHARE <= written,
        expected >= FEWEST_VISITORS,
    ).sort(read - written, "name")
    sought = concepts.filter(
        written <= written.mean(),
        read >= read.mean(),
        interest >= typical * TIMES_TYPICAL,
        read >= written * TIMES_SHARE,
        visitors >= FEWEST_VISITORS,
        ~pl.col("name").is_in(list(not_sought)),
    ).sort(written - read, "name")
    return [*_strongest(scope, sums, "unread", unread), *_strongest(scope, sums, "sought", sought)]


def _strongest(
    scope: Scope, sums: Sums, kind: Literal["unread", "sought"], concepts: pl.DataFrame
) -> list[Finding]:
    found: list[Finding] = []
    for concept in concepts.iter_rows(named=True):
        # The expectation is a count too, so the two are compared as equals.
        had, due = concept["visitors"], round(concept["expected"])
        p_value = binomial(had if kind == "sought" else due, had + due, 0.5, 2 * len(sums.names))
        if p_value <= LEVEL and len(found) < _MOST_EACH:
            found += filter(None, [_finding(scope, sums, kind, concept, p_value)])
    return found


def _finding(
    scope: Scope,
    sums: Sums,
    kind: Literal["unread", "sought"],
    concept: dict[str, Any],
    p_value: float,
) -> Finding | None:
    name, written, read = concept["name"], concept["written"], concept["read"]
    start, end = bounds_of(sums.last, scope.site.zone)
    known = [page for page in scope.pages.values() if page.counts_on(sums.last, end)]
    pages = sum(
        any(name in edition.frequencies for edition, _ in page.editions_between(start, end))
        for page in known
    )
    consultation = sums.consultation(name)
    pages = max(pages, int((consultation > 0).sum()))
    if not scope.has_text:
        # Addresses tell how many pages there are, and nothing of how much they say.
        written = pages / max(len(known), 1)
        read = int(sums.pages["views"].filter(consultation > 0).sum()) / sums.views
    less, more = (read, written) if kind == "unread" else (written, read)
    if less * TIMES_SHARE > more or (kind == "unread" and pages < FEWEST_PAGES):
        return None

    if scope.has_text:
        sentence = {
            "unread": f"Much is written about {name}, but little is read",
            "sought": f"Little is written about {name}, but much is read",
        }[kind] + f": it has {percent(written)} of the writing and {percent(read)} of the reading."
        size = f"It is mentioned {counted(concept['presence'], 'time')}, on "
    else:
        sentence = {
            "unread": f"{name} has many pages, but they are little read",
            "sought": f"{name} has few pages, but they are much read",
        }[kind] + f": {percent(written)} of the known pages get {percent(read)} of the views."
        size = "It is in the address of "
    causes = page_causes(sums.pages["page"], consultation, float(consultation.sum()))
    return Finding(
        kind,
        sentence,
        (
            f"{size}{counted(pages, 'page')}, which had {concept['visitors']:,} "
            f"of the {sums.visitors:,} visitors.",
            f"Its interest, or views for each mention, is {figure(concept['gross_interest'])}; "
            f"a typical concept's is {figure(concept['typical'])}.",
            *sums.caveats,
        ),
        scope.view("concepts", concept=name),
        p_value,
        min(more - less, 1),
        concepts=(name,),
        causes=causes if kind == "sought" else (),
        figures={
            "written_share": written,
            "read_share": read,
            "pages": pages,
            "visitors": concept["visitors"],
            "gross_interest": concept["gross_interest"],
            "typical_interest": concept["typical"],
        },
    )
