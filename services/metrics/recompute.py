"""Recomputing a stale day from its trails, while new lines keep arriving."""

import time
from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl

from ..model import trails
from ..model.graphs import PAGES, Day
from ..store.port import Reader, Store, Writer
from .update import apply_difference, empty_counts

# A day that was written to this recently will be again before a recount without the lock is done.
_LIVE_SECONDS = 10


def recompute(store: Store, site: str, day: date) -> None:
    """A quiet day is counted without the lock, and saved if it has not changed meanwhile."""
    with store.writing(site) as writer:
        before = writer.day(day)
        if before is None or not before.stale:
            return
        before = _adopt_rules(writer, before)
        if time.time() - before.updated < _LIVE_SECONDS:
            _save(writer, *_count_concepts(writer, before))
            return
    with store.reading(site) as reader:
        counted = _count_concepts(reader, before)
    with store.writing(site) as writer:
        if writer.day(day) == before:
            _save(writer, *counted)


def _adopt_rules(writer: Writer, was: Day) -> Day:
    """Count the page graph by the site's present rules."""
    site = writer.site()
    day = replace(was, **site.rules.model_dump())
    if day == was:
        return was
    limit = day.max_trail_requests
    for frame in writer.all_trails(day.day):
        day = apply_difference(writer, site, was, day, frame, frame)
        flipped = frame.filter(
            trails.is_automated(limit) != trails.is_automated(was.max_trail_requests)
        ).with_columns(counted=trails.is_counted(limit))
        writer.save_trails(day.day, flipped, flipped["visitor"].unique().to_list())
    day = replace(day, version=day.version + 1)
    writer.save_day(day)
    return day


def _count_concepts(reader: Reader, day: Day) -> tuple[Day, pl.DataFrame, pl.DataFrame]:
    counts, pages = empty_counts(reader.site(), day.day), reader.pages()
    rows = reader.rows(PAGES, day.day)
    viewed = set(rows["page"])
    holdings = counts.holdings(page for page in pages if page.page in viewed)
    views = holdings.column(rows, "views")
    counts.add_presence(pages)
    counts.add_views(holdings, views, np.sign(views))
    for frame in reader.all_trails(day.day):
        counts.add_visitors(holdings, frame.filter(trails.is_counted(day.max_trail_requests)))
    return replace(day, views_with_text=int(views[holdings.has_text].sum())), *counts.rows()


def _save(writer: Writer, day: Day, concepts: pl.DataFrame, pairs: pl.DataFrame) -> None:
    writer.save_concept_rows(day.day, concepts, pairs)
    writer.save_day(replace(day, stale=False, version=day.version + 1))
