"""Starting a site that has never had concepts on suggested ones, once enough is known."""

import logging
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ...model.concepts import Concept
from ...model.errors import UnavailableError
from ...model.settings import Settings
from ...model.site import Site
from ...store.port import Store
from ..fetching.ledger import load_ledger
from . import Corpus, corpus_of, suggest_concepts

log = logging.getLogger(__name__)

_QUIET_SECONDS = 2
_GROWTH = 0.02  # more new views than this share, and a backlog is still being read
_BACKLOG_REQUESTS = 25_000
_FETCHED_PAGES = 500
# Of URLs: the fewest views and concepts to start on. Any one pair will do.
_ENOUGH_AT_END = ((30, 3),)
_ENOUGH_IN_BACKLOG = ((100, 3),)
_ENOUGH_LIVE = ((200, 8), (1000, 3))


def awaits_suggestions(site: Site) -> bool:
    """Those from URLs give way once to those from text, unless someone has touched them."""
    if site.concepts_given or site.concepts_file_digest:
        return False
    if site.suggested_from is None:
        return not site.vocabulary.concepts
    return site.suggested_from == "urls" and site.scanned is not None


class Starter:
    """One worker's. Of several that race, the first to take the site's lock wins."""

    def __init__(self, store: Store, site: str, settings: Settings) -> None:
        self._store, self._site, self._settings = store, site, settings
        self._is_off = not settings.suggest or settings.concepts is not None
        self._views, self._quiet_since, self._stored_at = 0, time.monotonic(), -math.inf
        self._enough: tuple[tuple[int, int], ...] = _ENOUGH_IN_BACKLOG
        self._tried: object = None
        self._barren: int | None = None  # the hash of a corpus that gave nothing
        self._rest_until = -math.inf

    @contextmanager
    def storing(self, requests: int) -> Iterator[None]:
        """Round the write of a batch, during which the store only seems quiet."""
        if requests <= min(_BACKLOG_REQUESTS, _GROWTH * self._views):
            yield
            return
        self._stored_at = math.inf
        try:
            yield
        finally:
            self._stored_at = time.monotonic()

    def after_scan(self) -> None:
        """A document root tells all there is to know, before the first request."""
        site = self._waiting()
        if site and site.scanned is not None and self._settings.docroot:
            self._attempt(site, ())

    def at_end(self) -> None:
        """All logs have been read, and all pages fetched."""
        if site := self._waiting():
            self._tried = None if self._settings.fetch or site.scanned is None else self._tried
            self._attempt(site, _ENOUGH_AT_END)

    def look(self) -> None:
        """For a worker that runs on, to call every second or so."""
        site = self._waiting()
        if site is None or time.monotonic() < self._rest_until:
            return
        if site.scanned is not None and not self._settings.fetch:
            if self._settings.docroot or self._is_fetched(site):
                self._attempt(site, ())
        elif self._is_quiet() and (not self._settings.fetch or self._is_fetched(site)):
            self._attempt(site, self._enough)
            self._enough = _ENOUGH_LIVE if self._views else self._enough

    def _waiting(self) -> Site | None:
        if self._is_off:
            return None
        with self._store.reading(self._site) as reader:
            site = reader.site()
        return site if awaits_suggestions(site) else None

    def _stored_views(self) -> int:
        with self._store.reading(self._site) as reader:
            return sum(day.views for day in reader.days())

    def _is_quiet(self) -> bool:
        """By the store as well, since other workers may be the ones with the backlog."""
        views, now = self._stored_views(), time.monotonic()
        if views > (1 + _GROWTH) * self._views:
            self._quiet_since = now
        self._views = views
        return now - max(self._quiet_since, self._stored_at) >= _QUIET_SECONDS

    def _is_fetched(self, site: Site) -> bool:
        if site.scanned is None:
            return False
        ledger = load_ledger(self._store, self._site)
        pages = ledger.pages.values()
        if sum(1 for entry in pages if entry.digest) >= _FETCHED_PAGES:
            return True
        # Without --fetch, the crawl is another process's, or there never was one.
        is_waiting = self._settings.fetch and not all(entry.due for entry in pages)
        return not (ledger.is_first_scan or is_waiting)

    def _attempt(self, site: Site, enough: tuple[tuple[int, int], ...]) -> None:
        state = site.scanned, self._stored_views() if site.scanned is None else 0
        if state == self._tried:
            return
        began = time.monotonic()
        try:
            corpus = corpus_of(self._store, self._site)
            concepts = self._suggested(corpus)
        except UnavailableError:
            raise
        except Exception as error:  # counting goes on without concepts
            self._is_off = True
            log.warning("could not suggest concepts for %s: %r", self._site, error)
            log.debug("where suggesting failed", exc_info=True)
            return
        is_enough = any(state[1] >= views and len(concepts) >= count for views, count in enough)
        if is_enough if corpus.by_url else len(concepts) >= 2:
            self._save(concepts, by_url=corpus.by_url)
        else:
            self._rest_until = began + 10 * (time.monotonic() - began)
        self._tried = state

    def _suggested(self, corpus: Corpus) -> tuple[Concept, ...]:
        content = hash(corpus.documents)
        concepts = () if content == self._barren else suggest_concepts(corpus)
        self._barren = None if concepts else content
        return concepts

    def _save(self, concepts: tuple[Concept, ...], *, by_url: bool) -> None:
        with self._store.writing(self._site) as writer:
            site = writer.site()
            if not awaits_suggestions(site) or by_url != (site.scanned is None):
                return
            vocabulary = site.vocabulary.model_copy(update={"concepts": concepts})
            update = {"vocabulary": vocabulary, "suggested_from": "urls" if by_url else "text"}
            writer.save_site(site.model_copy(update=update))
        if site.suggested_from:
            log.info(
                "%s now has page text, so %d concepts suggested from it replace the untouched "
                "ones from its URLs",
                *(site.name, len(concepts)),
            )
        else:
            log.info(
                "%s starts on %d concepts suggested from its %s; the viewer's editor or "
                "--concepts changes them",
                *(site.name, len(concepts), "URLs" if by_url else "text"),
            )
