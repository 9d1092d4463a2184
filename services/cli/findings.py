"""`footfall findings`."""

import csv
import json
import logging
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial

from ..analysis.findings import Findings, findings_of
from ..analysis.spreadsheets import as_cell
from ..model.errors import FootfallError
from ..model.graphs import Day
from ..model.periods import MAX_DAYS, Period
from ..model.settings import Settings
from ..store.sites import existing_site
from .console import printable
from .deployment import Deployment
from .report import chosen_days, printer_for, until_the_reader_leaves
from .serving import PORTS
from .summary import some

log = logging.getLogger(__name__)

_RECENT_DAYS = 7
_WIDEST = 100
_CSV_COLUMNS = (
    *("period", "rank", "kind", "sentence", "evidence", "concepts", "pages", "causes"),
    *("p_value", "weight", "link"),
)


def print_findings(deployment: Deployment) -> None:
    settings = deployment.settings
    printers: dict[str, Callable[[Findings], None]] = {
        "table": partial(_print_list, settings),
        "json": _print_json,
        "csv": _print_csv,
    }
    printer = printer_for("findings", settings.format, printers)
    with deployment.store(create=False) as store:
        site = existing_site(store, settings.site).name
        with store.reading(site) as reader:
            days = reader.days()
        if not any(day.views for day in days):
            raise FootfallError(f"{site} has no views yet; `footfall check LOG` tells why")
        found = findings_of(store, site, _period(days, settings.day or "latest", site))
    with until_the_reader_leaves():
        printer(found)
        if settings.format == "table" and not found.findings:
            _offer_more_days(found.period, days)


def when(period: Period) -> str:
    return f"on {period}" if len(period) == 1 else f"from {period.first} to {period.last}"


def nothing_stands_out(found: Findings) -> str:
    return (
        f"Nothing stands out {when(found.period)}: what differs in {some(found.views, 'view')} "
        "is small, or could be chance."
    )


def wrapped(text: str, lead: str = "") -> str:
    """For a terminal. In a file or a pipe a sentence stays on one line, where grep finds it."""
    if not sys.stdout.isatty():
        return lead + printable(text)
    return textwrap.fill(
        printable(text),
        min(_WIDEST, shutil.get_terminal_size().columns),
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _period(days: list[Day], wanted: str, site: str) -> Period:
    """As it was asked for, empty days included, so that the viewer gives the same findings."""
    chosen_days(days, wanted, site)  # refuses what is no period, or one without requests
    latest = max(day.day for day in days if day.views)
    ends = [latest if end == "latest" else date.fromisoformat(end) for end in wanted.split("..")]
    if len(period := Period(ends[0], ends[-1])) > MAX_DAYS:
        raise FootfallError(f"--day: the range {wanted} is longer than {MAX_DAYS} days")
    return period


def _print_list(settings: Settings, found: Findings) -> None:
    print(*_lines(found, _viewer_address(settings)), sep="\n")


def _lines(found: Findings, viewer: str) -> Iterator[str]:
    if found.findings:
        count, views = some(len(found.findings), "finding"), some(found.views, "view")
        yield f"{found.site} {when(found.period)}: {count} in {views}."
    else:
        yield wrapped(nothing_stands_out(found))
    for rank, finding in enumerate(found.findings, 1):
        yield ""
        yield wrapped(finding.sentence, f"{rank:>2}. ")
        yield from (wrapped(line, "    - ") for line in finding.evidence)
        yield f"    {viewer}{found.link_to(finding)}"
    if found.findings:
        lesser = f"Lesser findings left out: {found.left_out:,}. " if found.left_out else ""
        yield f"\n{lesser}The links open while `footfall viewer` or `footfall run` is running."
    yield from map(wrapped, found.notes)


def _offer_more_days(period: Period, days: list[Day]) -> None:
    recent = [day.day for day in days if 0 <= (period.last - day.day).days < _RECENT_DAYS]
    if recent and recent[0] < period.first:
        print(f"More days may show more: --day {Period(recent[0], period.last)}")


def _viewer_address(settings: Settings) -> str:
    host = "localhost" if settings.host in ("0.0.0.0", "::", "") else settings.host
    return f"http://{f'[{host}]' if ':' in host else host}:{settings.port or PORTS['viewer']}/"


def _print_json(found: Findings) -> None:
    print(json.dumps({"site": found.site, "period": str(found.period)} | found.as_layout()))


def _print_csv(found: Findings) -> None:
    for note in found.notes:
        log.warning("%s", note)
    writer = csv.writer(sys.stdout)
    writer.writerow(_CSV_COLUMNS)
    for rank, finding in enumerate(found.findings, 1):
        causes = (f"{cause.name or 'no referrer'} ({cause.share:.0%})" for cause in finding.causes)
        row = (
            *(str(found.period), rank, finding.kind, finding.sentence, " ".join(finding.evidence)),
            *("; ".join(names) for names in (finding.concepts, finding.pages, causes)),
            *(finding.p_value, finding.weight, found.link_to(finding)),
        )
        writer.writerow(map(as_cell, row))
