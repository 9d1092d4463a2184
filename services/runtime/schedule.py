"""Periodic jobs, on APScheduler."""

import logging
from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial

from apscheduler.events import EVENT_JOB_ERROR, JobExecutionEvent
from apscheduler.schedulers.background import BackgroundScheduler

from .lifecycle import Lifecycle, StoppedError

# It logs every skipped run, and every failure with a traceback; failures are raised here instead.
logging.getLogger("apscheduler").setLevel(logging.CRITICAL)


def run_on_schedule(
    lifecycle: Lifecycle, jobs: dict[str, tuple[float, Callable[[], object]]]
) -> None:
    """Run each named job now, and then every so many seconds, until the process stops.

    A job never overlaps itself, and is repeated while a server is away. Any other failure stops
    the process, and is raised.
    """
    errors: list[BaseException] = []

    def failed(event: JobExecutionEvent) -> None:
        if not isinstance(event.exception, StoppedError):
            errors.append(event.exception)
        lifecycle.stop.set()

    scheduler = BackgroundScheduler(timezone=UTC)
    scheduler.add_listener(failed, EVENT_JOB_ERROR)
    for name, (seconds, job) in jobs.items():
        scheduler.add_job(
            partial(lifecycle.retrying, name, job),
            "interval",
            name=name,
            seconds=seconds,
            next_run_time=datetime.now(UTC),
            misfire_grace_time=None,
            coalesce=True,
        )
    scheduler.start()
    lifecycle.stop.wait()
    scheduler.shutdown()
    if errors:
        raise errors[0]
