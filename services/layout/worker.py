"""The layout worker: keeps a drawing of every view of every day in the store."""

import json
import logging
import math
import threading
import time
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from ..model.errors import UnavailableError
from ..model.layouts import Layout
from ..model.settings import Settings
from ..runtime import telemetry
from ..runtime.lifecycle import Lifecycle
from ..runtime.schedule import run_on_schedule
from ..store.port import Reader, Store
from .views import VIEWS, View

log = logging.getLogger(__name__)

_RETRY_SECONDS = 60.0


def run_layout(
    store: Store,
    site: str | None,
    seconds: float,
    lifecycle: Lifecycle,
    settings: Settings | None = None,
) -> None:
    """Draw what has changed, every so many seconds, for one site or all. It need not exist yet."""
    worker = _Worker(store, site, settings or Settings(), turn_seconds=seconds, stop=lifecycle.stop)
    run_on_schedule(lifecycle, {"layout": (seconds, worker.catch_up)})


def draw_changed(store: Store, site: str | None, settings: Settings | None = None) -> None:
    """Draw what has changed, once. A drawing that fails is logged, not raised."""
    _Worker(store, site, settings or Settings()).catch_up()


@dataclass(frozen=True)
class _Task:
    site: str
    view: View[Any]
    day: date
    stamp: str


@dataclass
class _Worker:
    store: Store
    site: str | None
    settings: Settings
    turn_seconds: float = math.inf
    stop: threading.Event = field(default_factory=threading.Event)
    failed: dict[_Task, float] = field(default_factory=dict)  # when each may be tried again

    def catch_up(self) -> None:
        """Sites take turns, and each turn starts at the newest day: a backlog delays no one."""
        now = time.monotonic()
        self.failed = {task: retry for task, retry in self.failed.items() if retry > now}
        behind = True
        while behind and not self.stop.is_set():
            sites = [site.name for site in self.store.sites() if self.site in (None, site.name)]
            finished = [self._take_turn(site, self.turn_seconds / len(sites)) for site in sites]
            behind = not all(finished)

    def _take_turn(self, site: str, seconds: float) -> bool:
        """Whether the site's last changed day was reached."""
        deadline = time.monotonic() + seconds
        for done, task in enumerate(self._changed(site)):
            # A turn always gets past one day's views, or a busy today would starve the backlog.
            if self.stop.is_set() or (done > len(VIEWS) and time.monotonic() > deadline):
                return False
            self._attempt(task)
        return True

    def _changed(self, site: str) -> list[_Task]:
        with self.store.reading(site) as reader:
            days = reader.days()
            stamps = {name: reader.layout_stamps(name) for name in VIEWS}
        tasks = (
            _Task(site, view, day.day, view.stamp(day, self.settings))
            for day in reversed(days)
            for view in VIEWS.values()
            if stamps[view.name].get(day.day.isoformat()) != view.stamp(day, self.settings)
        )
        return [task for task in tasks if task not in self.failed]

    def _attempt(self, task: _Task) -> None:
        labels = task.site, task.view.name
        try:
            with telemetry.LAYOUT_SECONDS.labels(*labels).time():
                _draw(self.store, task, self.settings)
        except UnavailableError:
            raise
        except Exception:
            log.exception("cannot draw the %s of %s for %s", task.view.name, task.site, task.day)
            telemetry.LAYOUT_FAILURES.labels(*labels).inc()
            self.failed[task] = time.monotonic() + _RETRY_SECONDS


def _draw(store: Store, task: _Task, settings: Settings) -> None:
    view = task.view
    day, figures = store.snapshot(
        task.site, [task.day], lambda reader: (reader.day(task.day), view.read(reader, task.day))
    )
    if day is None:
        return
    with store.reading(task.site) as reader:
        previous = _nearest(reader, view.name, task.day)
    drawing = view.draw(figures, view.body_of(previous) if previous else None, settings)
    body = {"format": view.format, "version": day.version} | drawing
    text = json.dumps(body, separators=(",", ":"), allow_nan=False)
    # Stamped by the snapshot's version, which may be later than the one that was found changed.
    layout = Layout(view.name, day.day.isoformat(), view.stamp(day, settings), time.time(), text)
    store.save_layout(task.site, layout)


def _nearest(reader: Reader, view: str, day: date) -> Layout | None:
    """The day's own drawing, or else that of the nearest day which has one."""
    if own := reader.layout(view, day.isoformat()):
        return own
    drawn = sorted(map(date.fromisoformat, reader.layout_stamps(view)))
    nearest = min(drawn, key=lambda other: abs(other - day), default=None)
    return reader.layout(view, nearest.isoformat()) if nearest else None
