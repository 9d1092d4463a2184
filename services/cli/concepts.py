"""`footfall concepts export` and `footfall concepts import`."""

import logging
import shutil
import sys
import time
from functools import partial
from pathlib import Path

from rich import progress
from rich.console import Console

from ..metrics.concepts_file import concepts_as_toml, import_concepts, read_concepts
from ..metrics.index import reindex
from ..metrics.recompute import recompute
from ..model.errors import FootfallError
from ..model.graphs import Day
from ..model.settings import Settings
from ..model.site import Site
from ..runtime.lifecycle import Lifecycle, StoppedError
from ..store.port import Store
from ..store.sites import existing_site, find_site, join_site
from .deployment import Deployment

log = logging.getLogger(__name__)

_STREAM = Path("-")
_LOG_SECONDS = 5  # between lines of progress, where there is no terminal for a bar


def export_file(deployment: Deployment, path: Path) -> None:
    with deployment.store(create=False) as store:
        site = existing_site(store, deployment.settings.site)
    # As bytes: TOML is UTF-8, whatever the locale.
    content = concepts_as_toml(site.vocabulary.concepts).encode()
    if path == _STREAM:
        sys.stdout.buffer.write(content)
        return
    try:
        _replace(path, content)
    except OSError as error:
        raise FootfallError(f"cannot write {path}: {error.strerror}") from error
    log.info("wrote %d concept(s) of %s to %s", len(site.vocabulary.concepts), site.name, path)


def import_file(deployment: Deployment, path: Path) -> None:
    settings, lifecycle = deployment.settings, deployment.lifecycle
    concepts = read_concepts(Path("/dev/stdin") if path == _STREAM else path, may_be_empty=True)
    is_followed = settings.concepts is not None and settings.concepts.resolve() == path.resolve()
    with deployment.store(create=bool(settings.site)) as store:
        site = deployment.connecting("store", partial(_site, store, settings)).name
        lifecycle.retrying(
            "store", partial(import_concepts, store, site, concepts, is_followed=is_followed)
        )
        days = lifecycle.retrying("recompute", partial(_recompute, store, site, lifecycle))
    print(f"{site} now has {len(concepts):,} concept(s), counted on {days:,} stored day(s).")


def _replace(path: Path, content: bytes) -> None:
    """In one step, since a worker that follows the file must never read half of it."""
    if path.exists() and not path.is_file():
        path.write_bytes(content)  # a pipe or a device
        return
    path = path.resolve()
    draft = path.with_name(f".{path.name}.draft")
    try:
        draft.write_bytes(content)
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _site(store: Store, settings: Settings) -> Site:
    """Concepts may come before the first log."""
    if settings.site and not find_site(store, settings.site):
        log.warning("%s is new to the store", settings.site)
        return join_site(store, settings.site, settings, None, ingests=False)
    return existing_site(store, settings.site)


def _recompute(store: Store, site: str, lifecycle: Lifecycle) -> int:
    """Returns the number of days, once none is stale. A metrics worker may be at it too."""
    console, logged = Console(stderr=True), -float("inf")
    with progress.Progress(
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    ) as bar:
        task = bar.add_task("Counting terms", total=None)
        while not lifecycle.stop.is_set():
            reindex(store, site)
            days = _days(store, site)
            if not (stale := [day.day for day in days if day.stale]):
                return len(days)
            done = len(days) - len(stale)
            bar.update(task, description="Recomputing days", completed=done, total=len(days))
            if bar.disable and time.monotonic() - logged >= _LOG_SECONDS:
                log.info("recomputing day %d of %d", done + 1, len(days))
                logged = time.monotonic()
            recompute(store, site, stale[-1])
    raise StoppedError


def _days(store: Store, site: str) -> list[Day]:
    with store.reading(site) as reader:
        return reader.days()
