"""`footfall export` as GraphML and as Parquet."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from polars.exceptions import ComputeError

from ..analysis.graphml import graphml_lines
from ..analysis.parquet import write_tables
from ..analysis.period_graphs import GRAPHS
from ..model.errors import FootfallError
from ..model.graphs import Day
from ..model.periods import Period
from ..store.port import Store
from ..store.sites import existing_site
from .deployment import Deployment
from .report import chosen_days, notes_on, until_the_reader_leaves

log = logging.getLogger(__name__)


def write_graphml(deployment: Deployment, file: Path) -> None:
    """`-` is standard output."""
    name = deployment.settings.graph
    if file.is_dir():
        raise FootfallError(f"cannot write {file}: it is a folder")
    with _chosen(deployment) as (store, site, days):
        graph = GRAPHS[name](store, site, [day.day for day in days])
        if name == "flows":
            _tell_of_missing_flows(days)
    lines = graphml_lines(graph, {"site": site, "period": _span(days), "graph": name})
    if str(file) == "-":
        with until_the_reader_leaves():
            sys.stdout.buffer.writelines(line.encode() for line in lines)
    elif file.exists() and not file.is_file():  # a pipe or a device, which must not be replaced
        with file.open("w", encoding="utf-8") as stream:
            stream.writelines(lines)
    else:
        with _in_place_of(file) as draft, draft.open("w", encoding="utf-8") as stream:
            stream.writelines(lines)
    counts = f"{len(graph.nodes):,} nodes and {len(graph.edges):,} edges"
    log.info("wrote the %s of %s to %s: %s", name, _span(days), file, counts)


def write_parquet(deployment: Deployment, folder: Path) -> None:
    if str(folder) == "-" or (folder.exists() and not folder.is_dir()):
        raise FootfallError(f"cannot write to {folder}: Parquet needs a folder, for several files")
    with _chosen(deployment) as (store, site, days), _in_place_of(folder) as draft:
        draft.mkdir()
        _tell_of_missing_flows(days)
        try:
            write_tables(store, site, days, draft)
        except ComputeError as error:  # how Polars tells of a full disk
            raise FootfallError(f"cannot write {folder}: {error}") from error
    log.info("wrote the tables of %s to %s", _span(days), folder)


@contextmanager
def _chosen(deployment: Deployment) -> Iterator[tuple[Store, str, list[Day]]]:
    with deployment.store(create=False) as store:
        site = existing_site(store, deployment.settings.site).name
        with store.reading(site) as reader:
            days = chosen_days(reader.days(), deployment.settings.day, site)
        if not days:
            raise FootfallError(f"{site} has no days yet, so there is nothing to export")
        for note in notes_on(days):
            log.warning("%s", note)
        yield store, site, days


def _tell_of_missing_flows(days: list[Day]) -> None:
    if without := sum(day.frozen and not day.has_flows for day in days):
        log.warning("Days without flows, frozen before Footfall counted them: %s.", f"{without:,}")


def _span(days: list[Day]) -> str:
    return str(Period(days[0].day, days[-1].day))


@contextmanager
def _in_place_of(named: Path) -> Iterator[Path]:
    """A path to write a file or a folder at. Nothing else changes until it is complete.

    A folder that is there keeps its other files.
    """
    target = named.resolve()
    merges = target.is_dir()
    try:
        with TemporaryDirectory(prefix=".export-", dir=target if merges else target.parent) as room:
            yield (draft := Path(room, "draft"))
            files = list(draft.iterdir()) if draft.is_dir() else [draft]
            for file in files:
                with file.open("r+b") as written:
                    os.fsync(written.fileno())
            if merges:
                for file in files:
                    file.replace(target / file.name)
            else:
                draft.replace(target)
    except OSError as error:
        raise FootfallError(f"cannot write {named}: {error.strerror or error}") from error
