"""`footfall report`."""

import csv
import json
import logging
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import Any, TypeVar

from rich.cells import cell_len

from ..analysis.report import Report, report_of
from ..analysis.spreadsheets import as_cell
from ..metrics.worker import PROXY_HINT
from ..model.errors import FootfallError
from ..model.graphs import Day
from ..model.periods import MAX_DAYS, Period
from ..store.sites import existing_site
from .console import printable
from .deployment import Deployment

log = logging.getLogger(__name__)

T = TypeVar("T")

HTML_DAYS = 28  # whole weeks, so that no weekday weighs more than another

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
    printers: dict[str, Callable[[Deployment], None]] = {
        "table": partial(_print_days, _print_tables),
        "json": partial(_print_days, _print_json),
        "csv": partial(_print_days, _print_csv),
        "html": _print_html,
    }
    printer_for("report", deployment.settings.format, printers)(deployment)


def _print_days(printer: Callable[[Iterable[Report]], None], deployment: Deployment) -> None:
    settings = deployment.settings
    with deployment.store(create=False) as store:
        site = existing_site(store, settings.site).name
        with store.reading(site) as reader:
            days = chosen_days(reader.days(), settings.day, site)
        with until_the_reader_leaves():
            for note in notes_on(days):
                log.warning("%s", note)
            printer(
                report_of(store, site, day.day) | ({"frozen": True} if day.frozen else {})
                for day in days
                if day.views or settings.day
            )


def _print_html(deployment: Deployment) -> None:
    if sys.stdout.isatty():
        raise FootfallError(
            "the report is a web page, so send it to a file: "
            "footfall report --format html > report.html"
        )
    from ..viewer.report import html_report  # slow to import, and only this format needs it

    settings = deployment.settings
    with deployment.store(create=False) as store:
        site = existing_site(store, settings.site).name
        with store.reading(site) as reader:
            period, notes = _html_period(reader.days(), settings.day, site)
        for note in notes:
            log.warning("%s", note)
        page = html_report(store, site, period, settings, notes).encode()
    with until_the_reader_leaves():
        sys.stdout.buffer.write(page)  # UTF-8, whatever the locale
        sys.stdout.flush()
        log.info("the report of %s for %s takes %s kB", site, period, f"{len(page) // 1000:,}")


def _html_period(stored: list[Day], wanted: str | None, site: str) -> tuple[Period, list[str]]:
    """With what its reader should know."""
    days = chosen_days(stored, wanted, site)
    if not (viewed := [day.day for day in days if day.views]):
        when = f"for {wanted}" if wanted else "yet"
        raise FootfallError(f"{site} has no views {when}; `footfall check LOG` tells why")
    last, notes = viewed[-1], []
    first = next(day for day in viewed if wanted or (last - day).days < HTML_DAYS)
    if first > viewed[0]:
        notes.append(
            f"This covers the last {HTML_DAYS} days of those stored, which begin on {viewed[0]}. "
            "--day chooses others."
        )
    if len(period := Period(first, last)) > MAX_DAYS:
        raise FootfallError(f"--day: a report covers at most {MAX_DAYS} days, and not {period}")
    return period, [*notes, *notes_on([day for day in days if day.day in period])]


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
    if frozen := sum(day.frozen for day in days):
        yield f"Frozen days, whose trails were deleted and which edits do not reach: {frozen:,}."


def chosen_days(days: list[Day], wanted: str | None, site: str) -> list[Day]:
    """Those of a day or a range, where `latest` is the last day with views. All, if not given."""
    if wanted is None:
        return days
    ends, chosen = wanted.split(".."), []
    latest = next((str(day.day) for day in reversed(days) if day.views), "")
    if latest or "latest" not in ends:
        first, last = (_day_of(latest if end == "latest" else end) for end in (ends[0], ends[-1]))
        if len(ends) > 2 or last < first:
            raise FootfallError(f"--day: {wanted!r} is no range such as 2026-04-01..2026-04-07")
        chosen = [day for day in days if first <= day.day <= last]
    if not chosen:
        has = f"its days run from {days[0].day} to {days[-1].day}" if days else "it has no days yet"
        raise FootfallError(f"{site} has nothing for {wanted}: {has}")
    return chosen


def _day_of(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise FootfallError(f"--day: {text!r} is no day such as 2026-04-01") from None


def printer_for(command: str, wanted: str, printers: Mapping[str, T]) -> T:
    """`format` is one setting for all commands, and each has only some of its values."""
    if wanted not in printers:
        raise FootfallError(
            f"--format: {command} cannot write {wanted}; choose from {', '.join(printers)}"
        )
    return printers[wanted]


@contextmanager
def until_the_reader_leaves() -> Iterator[None]:
    """`| head` has had what it wanted, which is no failure."""
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        # Or Python would fail again as it flushes on its way out.
        nowhere = os.open(os.devnull, os.O_WRONLY)
        if os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno()):  # 2>&1 | head
            os.dup2(nowhere, sys.stderr.fileno())
        os.dup2(nowhere, sys.stdout.fileno())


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
        frozen = " (frozen)" if "frozen" in report else ""
        print("\n" * bool(number) + f"{report['day']}{frozen}: {totals}")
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
