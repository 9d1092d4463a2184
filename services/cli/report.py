"""`footfall report`."""

import csv
import json
import logging
import sys
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from rich.cells import cell_len

from ..analysis.report import Report, report_of
from ..analysis.spreadsheets import as_cell
from ..metrics.worker import PROXY_HINT
from ..model.errors import FootfallError
from ..model.graphs import Day
from ..store.sites import existing_site
from .console import printable
from .deployment import Deployment

log = logging.getLogger(__name__)

_TOTALS = ("views", "visitors", "sessions")
# Each list of a report: its name in the `kind` column of CSV, and its heading in a table.
_SECTIONS = {
    "concepts": ("concept", "Concepts"),
    "concept_pairs": ("concept_pair", "Pairs of concepts"),
    "pages": ("page", "Pages"),
    "transitions": ("transition", "Transitions"),
}
_RANKED_BY = ("gross_interest", "gross_users", "views", "count")
_CSV_COLUMNS = (
    *("day", "kind", "page", "from", "to", "name", "a", "b", *_TOTALS, "entries", "exits"),
    *("mean_view_seconds", "count", "presence", "consultation", "gross_interest", "pages"),
    *("shared_pages", "gross_users", "net_users", "net_interest_a", "net_interest_b"),
)
_WIDEST_COLUMN = 60  # a longer cell pushes its own row out, and is never cut


def print_report(deployment: Deployment) -> None:
    settings = deployment.settings
    with deployment.store(create=False) as store:
        site = existing_site(store, settings.site).name
        with store.reading(site) as reader:
            days = _chosen(reader.days(), settings.day, site)
        for note in notes_on(days):
            log.warning("%s", note)
        reports = (report_of(store, site, day.day) for day in days if day.views or settings.day)
        {"table": _print_tables, "json": _print_json, "csv": _print_csv}[settings.format](reports)


def notes_on(days: list[Day]) -> Iterator[str]:
    """What a reader of these days' figures should know."""
    if automated := sum(day.automated_trails for day in days):
        limit = days[-1].max_trail_requests
        yield (
            f"Automated trails, of over {limit:,} requests in a day, are left out: {automated:,}. "
            + PROXY_HINT
        )
    if stale := sum(day.stale for day in days):
        yield f"Days that the metrics worker has yet to recompute after a change: {stale:,}."


def _chosen(days: list[Day], wanted: str | None, site: str) -> list[Day]:
    if wanted is None:
        return days
    if wanted == "latest":
        chosen = [day for day in days if day.views][-1:]
    else:
        try:
            calendar_day = date.fromisoformat(wanted)
        except ValueError:
            raise FootfallError(f"--day: {wanted!r} is no day such as 2026-04-01") from None
        chosen = [day for day in days if day.day == calendar_day]
    if not chosen:
        has = f"its days run from {days[0].day} to {days[-1].day}" if days else "it has no days yet"
        raise FootfallError(f"{site} has nothing for {wanted}: {has}")
    return chosen


def _print_json(reports: Iterable[Report]) -> None:
    """A day at a time, so that a year need not fit in memory."""
    print('{"days": [', end="")
    for number, report in enumerate(reports):
        print("," if number else "", json.dumps(report), sep="\n", end="")
    print("\n]}")


def _print_csv(reports: Iterable[Report]) -> None:
    writer = csv.DictWriter(sys.stdout, _CSV_COLUMNS)
    writer.writeheader()
    for report in reports:
        writer.writerow({"kind": "day"} | {name: report[name] for name in ("day", *_TOTALS)})
        for section, (kind, _) in _SECTIONS.items():
            for row in report[section]:
                cells = {name: as_cell(value) for name, value in row.items()}
                writer.writerow({"day": report["day"], "kind": kind} | cells)


def _print_tables(reports: Iterable[Report]) -> None:
    for number, report in enumerate(reports):
        totals = ", ".join(f"{name} {report[name]:,}" for name in _TOTALS)
        print("\n" * bool(number) + f"{report['day']}: {totals}")
        for section, (_, heading) in _SECTIONS.items():
            if rows := report[section]:
                rank = next(name for name in _RANKED_BY if name in rows[0])
                print(f"\n{heading}", *table(sorted(rows, key=lambda row: -row[rank])), sep="\n")


def table(rows: list[dict[str, Any]]) -> Iterator[str]:
    """Plain columns. Rich takes seconds over the tens of thousands of rows of a busy day."""
    is_text = [isinstance(value, str) for value in rows[0].values()]
    cells = [[name.replace("_", " ") for name in rows[0]]]
    cells += [[_shown(value) for value in row.values()] for row in rows]
    widths = [
        min(_WIDEST_COLUMN, max(map(cell_len, column))) for column in zip(*cells, strict=True)
    ]
    for line in cells:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        padded = (
            c + gap if text else gap + c for c, gap, text in zip(line, gaps, is_text, strict=True)
        )
        yield ("  " + "  ".join(padded)).rstrip()


def _shown(value: str | float | None) -> str:
    if isinstance(value, str):
        return printable(value)
    return "-" if value is None else f"{value:,}" if isinstance(value, int) else f"{value:,.2f}"
